//! Working out from the first lines of a file what parts its clusters.
//!
//! Lines of `=` and designs are unmistakable. Otherwise each kind of line that stands between two
//! reads is a candidate, and the reads choose among the candidates: reads are unlike across a true
//! separator, and alike across a stray blank line or comment.

use super::likeness::Neighbours;
use super::line::{Content, Line, NUMBER_SHAPE, Words, shape_of};
use super::separator::{Form, Separator};
use crate::files::unclear::unclear;
use std::io;

/// The most shapes of headings that are tried.
const MOST_SHAPES: usize = 8;

/// The lines between two reads, of which there is at least one.
struct Gap<'a> {
    lines: &'a [Line],
    /// Whether the reads on its two sides are alike.
    is_inside_word: bool,
}

impl Gap<'_> {
    fn is_parted_by(&self, form: &Form) -> bool {
        self.lines.iter().any(|line| form.is_separator(line))
    }
}

/// How a file is to be read.
pub(super) struct Finding {
    pub(super) form: Form,
    /// Set if no separator has been seen between two reads. The form is then a guess, and the reads
    /// must show that they are of one word.
    pub(super) neighbours: Option<Neighbours>,
    /// Whether a blank line stands for a cluster without reads. That is how a program writes an
    /// empty list, if each line is a cluster.
    pub(super) has_blank_clusters: bool,
    pub(super) warning: Option<io::Error>,
}

impl From<Form> for Finding {
    fn from(form: Form) -> Self {
        Self { form, neighbours: None, has_blank_clusters: false, warning: None }
    }
}

/// The first lines of a file.
pub(super) struct Start<'a> {
    lines: &'a [Line],
    words: Words,
    /// Which of the lines have reads.
    read_lines: Vec<usize>,
}

fn is_most(count: usize, all: usize) -> bool {
    2 * count > all
}

impl<'a> Start<'a> {
    pub(super) fn new(lines: &'a [Line], words: Words) -> Self {
        let read_lines = (0..lines.len()).filter(|&at| !lines[at].reads().is_empty()).collect();
        Self { lines, words, read_lines }
    }

    /// The lines above the first read, and all the remaining lines.
    fn split_at_first_read(&self) -> (&'a [Line], &'a [Line]) {
        self.lines.split_at(self.read_lines.first().copied().unwrap_or(self.lines.len()))
    }

    fn gaps(&self) -> Vec<Gap<'a>> {
        let gap = |pair: &[usize]| {
            let before = self.lines[pair[0]].reads().last()?;
            let after = self.lines[pair[1]].reads().first()?;
            let is_inside_word = self.words.are_alike(before, after);
            Some(Gap { lines: &self.lines[pair[0] + 1..pair[1]], is_inside_word })
        };
        self.read_lines.windows(2).filter(|pair| pair[1] > pair[0] + 1).filter_map(gap).collect()
    }

    /// Whether the lines of `*` stand under designs, and not between clusters.
    fn has_designs(&self) -> bool {
        let is_stars = |at: usize| self.lines[at].content == Content::Rule('*');
        let stars: Vec<usize> = (0..self.lines.len()).filter(|&at| is_stars(at)).collect();
        let reads_above = |at: usize| self.read_lines.partition_point(|&line| line < at);
        let Some((&first, others)) = stars.split_first() else { return false };
        if reads_above(first) != 1 {
            return false;
        }
        let is_like_next = |at: usize| {
            let Some(&[design, next]) = self.read_lines[reads_above(at) - 1..].first_chunk() else {
                return false;
            };
            self.words.are_alike(&self.lines[design].reads()[0], &self.lines[next].reads()[0])
        };
        // Raw reads are unlike their design, but that may still have a blank line above it.
        let is_set_apart = |at: usize| {
            let design = self.read_lines[reads_above(at) - 1];
            design > first && self.lines[design - 1].reads().is_empty() && !is_stars(design - 1)
        };
        let with_design = others.iter().filter(|&&at| is_like_next(at) || is_set_apart(at));
        is_like_next(first) || is_most(with_design.count(), others.len())
    }

    /// Whether the numbers say how many reads follow them, and do not number the clusters.
    fn has_counts(&self) -> bool {
        let is_number = |line: &Line| matches!(line.content, Content::Number(_));
        let mut numbers = Vec::new();
        let mut right = 0;
        for lines in self.lines.chunk_by(|_, next| !is_number(next)) {
            let Content::Number(number) = lines[0].content else { continue };
            let reads: usize = lines.iter().map(|line| line.reads().len()).sum();
            numbers.push(number);
            right += usize::from(number == reads as u64);
        }
        let counts_up = numbers.windows(2).all(|pair| pair[1] == pair[0] + 1);
        right == numbers.len() || !counts_up && 2 * right >= numbers.len()
    }

    /// `form`, but with its numbers as counts if they are.
    fn with_counts(&self, form: Form) -> Form {
        if form.shape.as_deref() == Some(NUMBER_SHAPE) && self.has_counts() {
            return Separator::Count.into();
        }
        form
    }

    /// The forms whose headings have one shape, which comes more than once and not only in the
    /// file's title.
    fn headed_forms(&self) -> Vec<Form> {
        let (above, below) = self.split_at_first_read();
        let shapes = |lines: &[Line]| -> Vec<String> {
            lines.iter().filter(|line| line.is_heading()).map(|line| shape_of(&line.text)).collect()
        };
        let (above, below) = (shapes(above), shapes(below));
        let mut forms = Vec::new();
        // Headings that stand only between the clusters, or after each, have none above the first.
        let trailing = below.iter().take(MOST_SHAPES);
        for shape in above.iter().rev().take(MOST_SHAPES).rev().chain(trailing) {
            let count = below.iter().filter(|&other| other == shape).count();
            let least = if above.contains(shape) { 1 } else { 2 };
            // In an alphabet of digits, numbers among the reads are reads that were cut short.
            let is_stray_number = shape == NUMBER_SHAPE && !above.contains(shape);
            let form = self.with_counts(Form::headed(shape.clone()));
            if count >= least && !is_stray_number && !forms.contains(&form) {
                forms.push(form);
            }
        }
        forms
    }

    /// The form for a file that the user says is parted by headings.
    pub(super) fn headings(&self) -> Form {
        let gaps = self.gaps();
        let any = Form::from(Separator::Heading);
        let parts_as_any =
            |form: &Form| gaps.iter().all(|gap| gap.is_parted_by(form) == gap.is_parted_by(&any));
        let forms = self.headed_forms();
        match forms.iter().find(|form| parts_as_any(form)).or(forms.first()) {
            Some(form) if form.separator == Separator::Count => Form::headed(NUMBER_SHAPE.into()),
            Some(form) => form.clone(),
            None => any,
        }
    }

    /// The forms that would part some of the reads, the likeliest first.
    fn candidates(&self, gaps: &[Gap]) -> Vec<Form> {
        let (above, below) = self.split_at_first_read();
        let mut forms = self.headed_forms();
        let parts_some = |form: &Form| gaps.iter().any(|gap| gap.is_parted_by(form));
        let rules = Form::from(Separator::Rule);
        if below.iter().any(|line| rules.is_separator(line)) {
            forms.push(rules);
        }
        let headings = Form::from(Separator::Heading);
        let has_first_heading = above.iter().any(Line::is_heading);
        if parts_some(&headings) && (has_first_heading || !parts_words(&headings, gaps)) {
            forms.push(headings);
        }
        let blanks = Form::from(Separator::Blank);
        if parts_some(&blanks) {
            forms.push(blanks);
        }
        forms
    }

    fn rows(&self) -> impl Iterator<Item = &Line> {
        self.read_lines.iter().map(|&at| &self.lines[at])
    }

    /// Whether most of the labels that come twice in a row have like reads. Otherwise the labels
    /// only number the reads of each cluster.
    fn has_cluster_labels(&self) -> bool {
        let pairs = || self.rows().zip(self.rows().skip(1));
        let repeats = || pairs().filter(|(row, next)| row.label() == next.label());
        let is_stray = |(row, next): &(&Line, &Line)| {
            self.words.are_unrelated(&row.reads()[0], &next.reads()[0])
        };
        let count = repeats().count();
        count > 0 && !is_most(repeats().filter(is_stray).count(), count)
    }

    /// Whether reads that are alike stand in lines that follow each other directly, as they do if
    /// a cluster is wrapped over several lines.
    fn has_wrapped_rows(&self) -> bool {
        let pairs = || self.read_lines.windows(2).filter(|pair| pair[1] == pair[0] + 1);
        let is_wrapped = |pair: &&[usize]| {
            let (row, next) = (&self.lines[pair[0]], &self.lines[pair[1]]);
            row.label().is_none() && self.words.are_alike(&row.reads()[0], &next.reads()[0])
        };
        is_most(pairs().filter(is_wrapped).count(), pairs().count())
    }

    /// Whether every line of reads has other lines above and below it.
    fn has_lone_rows(&self) -> bool {
        self.read_lines.windows(2).all(|pair| pair[1] > pair[0] + 1)
    }

    /// The form for a file in which no separator has been seen between two reads. One may still
    /// come, or be hidden at the end of a read where two files were joined.
    fn guess(&self) -> Form {
        let (above, _) = self.split_at_first_read();
        let last = above.iter().rfind(|line| line.content != Content::Blank);
        match last {
            Some(line) if matches!(line.content, Content::Rule(_)) => Separator::Rule.into(),
            Some(line) if line.is_heading() && shape_of(&line.text).ends_with('0') => {
                self.with_counts(Form::headed(shape_of(&line.text)))
            }
            _ => Separator::Equals.into(),
        }
    }

    pub(super) fn find(&self) -> io::Result<Finding> {
        if self.lines.iter().any(|line| line.content == Content::Rule('=')) {
            return Ok(Form::from(Separator::Equals).into());
        }
        if self.has_designs() {
            return Ok(Form::from(Separator::Design).into());
        }
        let gaps = self.gaps();
        let candidates = self.candidates(&gaps);
        let is_parted = !candidates.is_empty() && (self.has_lone_rows() || self.has_wrapped_rows());
        let long_rows = self.rows().filter(|row| row.reads().len() > 1).count();
        let has_labels = self.rows().next().is_some_and(|row| row.label().is_some());
        if has_labels && !is_most(long_rows, self.read_lines.len()) && self.has_cluster_labels() {
            return Ok(Form::from(Separator::Label).into());
        }
        if long_rows > 0 && !is_parted {
            return Ok(Finding { has_blank_clusters: true, ..Form::from(Separator::Line).into() });
        }
        if !candidates.is_empty() {
            return choose(&candidates, &gaps);
        }
        if has_labels && self.read_lines.len() > 1 {
            return Err(unclear(
                "the file is a table with one read in each row, and no column shows \
                 which reads belong together"
                    .into(),
            ));
        }
        Ok(Finding { neighbours: Some(Neighbours::default()), ..self.guess().into() })
    }
}

/// Whether most of the separators of `form` have like reads on their two sides.
fn parts_words(form: &Form, gaps: &[Gap]) -> bool {
    let parted = || gaps.iter().filter(|gap| gap.is_parted_by(form));
    is_most(parted().filter(|gap| gap.is_inside_word).count(), parted().count())
}

/// The one of the `candidates` that agrees with the reads at the most `gaps`.
fn choose(candidates: &[Form], gaps: &[Gap]) -> io::Result<Finding> {
    let mistakes = |form: &Form| {
        gaps.iter().filter(|gap| gap.is_parted_by(form) == gap.is_inside_word).count()
    };
    let best = candidates.iter().min_by_key(|form| mistakes(form)).unwrap_or(&candidates[0]);
    let differs =
        |other: &&Form| gaps.iter().any(|gap| gap.is_parted_by(best) != gap.is_parted_by(other));
    let rivals = || candidates.iter().filter(differs);
    // A file that was joined from two forms needs both.
    let is_missed = |gap: &Gap| !gap.is_inside_word && !gap.is_parted_by(best);
    let is_as_good = |rival: &&Form| {
        let missed = gaps.iter().filter(|gap| is_missed(gap) && gap.is_parted_by(rival)).count();
        let parted = gaps.iter().filter(|gap| gap.is_parted_by(rival)).count();
        mistakes(rival) == mistakes(best) || is_most(missed, parted)
    };
    if let Some(rival) = rivals().find(is_as_good) {
        return Err(unclear(format!(
            "the clusters could be parted by {} or by {}",
            best.name(),
            rival.name()
        )));
    }
    let mut finding = Finding::from(best.clone());
    // A single blank line or comment is no rival worth a word.
    let is_regular = |form: &&Form| gaps.iter().filter(|gap| gap.is_parted_by(form)).count() > 1;
    // A blank line or a comment may be there by chance, unlike a rule or a numbered heading.
    let is_doubtful =
        |gap: &&Gap| !best.has_empty_clusters() && gap.is_inside_word && gap.is_parted_by(best);
    if let Some(rival) = rivals().find(is_regular) {
        finding.warning = Some(unclear(format!(
            "the clusters are taken to be parted by {}, and not by {}",
            best.name(),
            rival.name()
        )));
    } else if let Some(gap) = gaps.iter().find(is_doubtful) {
        finding.warning = Some(unclear(format!(
            "line {}: {} are taken to part the clusters, though the reads on both sides are alike",
            gap.lines[0].number,
            best.name()
        )));
    }
    Ok(finding)
}
