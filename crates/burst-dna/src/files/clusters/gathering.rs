//! Gathering the lines of a file into clusters, once its form is known.

use super::cluster_text::ClusterText;
use super::detection::Finding;
use super::joins;
use super::likeness::Neighbours;
use super::line::{Content, Line, Words};
use super::separator::{Form, Separator};
use crate::files::unclear::unclear;
use std::collections::{HashSet, VecDeque};
use std::fmt::Display;
use std::io;

/// So many warnings are given about single lines.
const MOST_WARNINGS: u64 = 10;

const RUN_TOGETHER: &str = "two reads of different words have run together, as where two files \
                            are joined and the first lacks its last line feed";

/// Which reads of a cluster are kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) most_reads: usize,
    /// In letters.
    pub(super) longest_read: usize,
}

/// The cluster whose lines are coming.
#[derive(Default)]
struct Open {
    cluster: ClusterText,
    /// Its reads so far, whether kept or not.
    count: u64,
    /// The number of reads that its separator states.
    stated_count: Option<u64>,
    label: Option<String>,
    /// Its last read, with that read's line. Unless the next line is one of `*`, it is no design.
    held: Option<(u64, String)>,
}

pub(super) struct Gatherer {
    form: Form,
    words: Words,
    limits: Limits,
    neighbours: Option<Neighbours>,
    has_blank_clusters: bool,
    open: Option<Open>,
    /// Whether the first cluster had no separator above it. They then stand after the clusters.
    has_trailing_separators: bool,
    has_closed_any: bool,
    /// The blank lines since the last read, and their number between the first two clusters.
    blank_lines: Vec<u64>,
    usual_blank_lines: Option<usize>,
    /// The length of the last line of `=`.
    rule_length: Option<usize>,
    labels: HashSet<String>,
    line_warnings: u64,
    pub(super) closed: VecDeque<ClusterText>,
    pub(super) warnings: Vec<io::Error>,
}

impl Gatherer {
    pub(super) fn new(finding: Finding, words: Words, limits: Limits) -> Self {
        Self {
            form: finding.form,
            words,
            limits,
            neighbours: finding.neighbours,
            has_blank_clusters: finding.has_blank_clusters,
            open: None,
            has_trailing_separators: false,
            has_closed_any: false,
            blank_lines: Vec::new(),
            usual_blank_lines: None,
            rule_length: None,
            labels: HashSet::new(),
            line_warnings: 0,
            closed: VecDeque::new(),
            warnings: finding.warning.into_iter().collect(),
        }
    }

    /// The separator, as far as the lines so far show it.
    pub(super) fn separator(&self) -> Separator {
        if self.neighbours.is_some() { Separator::None } else { self.form.separator }
    }

    fn warn(&mut self, line: u64, text: impl Display) {
        self.warn_as(io::Error::other, line, text);
    }

    fn warn_as(&mut self, kind: fn(String) -> io::Error, line: u64, text: impl Display) {
        self.line_warnings += 1;
        let text = match self.line_warnings {
            ..MOST_WARNINGS => format!("line {line}: {text}"),
            MOST_WARNINGS => format!("line {line}: {text}; further such lines get no warning"),
            _ => return,
        };
        self.warnings.push(kind(text));
    }

    pub(super) fn add(&mut self, line: Line) -> io::Result<()> {
        if self.form.is_separator(&line) {
            return self.separate(&line);
        }
        // A single = in a read is a wrong letter, unless that is the file's whole separator.
        let has_stray_sign = self.form.separator == Separator::Equals
            && self.rule_length != Some(1)
            && line.text.matches('=').count() == 1;
        if !has_stray_sign && let Some(parts) = joins::split(&line, &self.form, self.words) {
            self.warn(line.number, "a read and a separator share the line, and are taken apart");
            return parts.into_iter().try_for_each(|part| self.add(part));
        }
        let has_rows = matches!(self.form.separator, Separator::Line | Separator::Label);
        // Above the first read, a row is the table's heading unless it begins with a number.
        let is_row = has_rows && (self.open.is_some() || line.first_cell().parse::<u64>().is_ok());
        match line.content {
            Content::Blank if self.open.is_some() => self.note_blank_line(line.number),
            Content::Blank | Content::Comment => {}
            Content::Rule('=') if self.separator() != Separator::None => {
                self.warn(line.number, format_args!("only {} part the clusters", self.form.name()));
            }
            Content::Rule('*') if self.open.as_ref().is_some_and(|open| open.count == 1) => {
                self.drop_design();
            }
            Content::Rule(_) => {}
            Content::Number(_) | Content::Prose if is_row => {
                self.warn(line.number, "the row has no read");
                self.begin_row(line.number, Some(line.first_cell().into()))?;
            }
            Content::Number(_) if self.open.is_some() => self.add_read(line.number, line.text)?,
            Content::Number(_) | Content::Prose => {
                let start: String = line.text.trim().chars().take(40).collect();
                self.warn(line.number, format_args!("{start:?} is no read, and is left out"));
            }
            // Without a table around it, a short first cell is a group of the read's own letters.
            Content::Reads { label: Some(_), ref reads }
                if self.form.separator == Separator::Equals
                    && reads.len() == 1
                    && self.words.alphabet.parse(&line.text).is_ok() =>
            {
                self.add_read(line.number, line.text)?;
            }
            Content::Reads { label, reads } => {
                if has_rows {
                    self.check_label(line.number, label.as_deref(), &reads);
                    self.begin_row(line.number, label)?;
                }
                self.check_for_joined_rows(line.number, &reads)?;
                for read in reads {
                    self.add_read(line.number, read)?;
                }
            }
        }
        Ok(())
    }

    fn note_blank_line(&mut self, line: u64) {
        if self.has_blank_clusters || self.form.separator == Separator::Blank {
            self.blank_lines.push(line);
        }
    }

    fn begin(&mut self, line: u64) -> &mut Open {
        let cluster = ClusterText { line, ..ClusterText::default() };
        self.open.insert(Open { cluster, ..Open::default() })
    }

    /// Forgets the read that has turned out to be a design, and returns its line.
    fn drop_design(&mut self) -> Option<u64> {
        let open = self.open.as_mut()?;
        let (line, _) = open.held.take()?;
        open.count -= 1;
        Some(line)
    }

    fn separate(&mut self, line: &Line) -> io::Result<()> {
        let has_reads = self.open.as_ref().is_some_and(|open| open.count > 0);
        if has_reads {
            self.neighbours = None;
        }
        let mut start = line.number;
        match self.form.separator {
            Separator::Blank => {
                if self.open.is_some() {
                    self.note_blank_line(line.number);
                }
                return Ok(());
            }
            Separator::Design => {
                start = self.drop_design().unwrap_or(start);
                // The first design has begun a cluster by itself.
                if std::mem::take(&mut self.has_trailing_separators) {
                    self.open.take_if(|open| open.count == 0);
                }
            }
            Separator::Equals => self.check_rule_length(line),
            _ if !has_reads && !self.form.has_empty_clusters() => self.open = None,
            _ => {}
        }
        // A file may begin with the number of its clusters.
        let is_total = |open: &mut Open| open.count == 0 && open.stated_count > Some(0);
        if !self.has_closed_any {
            self.open.take_if(is_total);
        }
        self.close()?;
        let stated_count = match line.content {
            Content::Number(count) if self.form.separator == Separator::Count => Some(count),
            _ => None,
        };
        self.begin(start).stated_count = stated_count;
        Ok(())
    }

    /// A file that ends in an empty cluster, joined to another, has two lines of `=` in one.
    fn check_rule_length(&mut self, line: &Line) {
        let length = line.text.matches('=').count();
        if self.rule_length.replace(length).is_some_and(|last| last > 2 && length == 2 * last) {
            let text = "the line of = is twice as long as the one before, and counts as one. If \
                        two files were joined here, an empty cluster is missing";
            self.warn(line.number, text);
        }
    }

    /// Warns if a label changes between like reads, as it does where one label is misspelled.
    fn check_label(&mut self, line: u64, label: Option<&str>, reads: &[String]) {
        let Some(Open { held: Some((_, before)), label: last, .. }) = &self.open else { return };
        if self.form.separator == Separator::Label
            && label.is_some_and(|label| Some(label) != last.as_deref())
            && reads.first().is_some_and(|read| self.words.are_alike(before, read))
        {
            self.warn(line, "a new label begins a cluster, though its read is like the one before");
        }
    }

    /// Begins the cluster of a row, unless the row belongs to the open one.
    fn begin_row(&mut self, line: u64, label: Option<String>) -> io::Result<()> {
        let blank_lines = std::mem::take(&mut self.blank_lines);
        if self.form.separator == Separator::Label {
            // A spreadsheet with merged cells has the label only in a cluster's first row.
            if self.open.as_ref().is_some_and(|open| label.is_none() || open.label == label) {
                return Ok(());
            }
            if let Some(label) = label.as_ref().filter(|&label| !self.labels.insert(label.clone()))
            {
                return Err(io::Error::other(format!(
                    "line {line}: the label {label:?} has come before; sort the rows, so that the \
                     reads of a cluster are together"
                )));
            }
        }
        self.close()?;
        for blank in blank_lines.into_iter().filter(|_| label.is_none()) {
            let text = "the blank line is taken as a cluster without reads, unless the separator is \
                        given as line";
            self.warn_as(unclear, blank, text);
            self.closed.push_back(ClusterText { line: blank, ..ClusterText::default() });
        }
        self.begin(line).label = label;
        Ok(())
    }

    /// Ends a cluster at the blank lines that have come before a read.
    fn close_at_blank_lines(&mut self) -> io::Result<()> {
        let blank_lines = std::mem::take(&mut self.blank_lines);
        let Some(&first) = blank_lines.first() else { return Ok(()) };
        if *self.usual_blank_lines.get_or_insert(blank_lines.len()) != blank_lines.len() {
            let text = "the number of blank lines changes here. Any number of them is one \
                        separator, so a cluster without reads would be missed";
            self.warn(first, text);
        }
        self.close()
    }

    fn add_read(&mut self, line: u64, read: String) -> io::Result<()> {
        self.close_at_blank_lines()?;
        if let Err(error) = self.words.alphabet.parse(&read) {
            self.warn(line, format_args!("{error}; the read is left out"));
            self.open_for_read(line).count += 1;
            return Ok(());
        }
        if let Some(neighbours) = &mut self.neighbours {
            neighbours.add(&read, self.words);
        }
        self.check_for_join(&read)?;
        let limits = self.limits;
        let words = self.words;
        let open = self.open_for_read(line);
        open.keep_held(limits, words);
        open.held = Some((line, read));
        open.count += 1;
        Ok(())
    }

    fn open_for_read(&mut self, line: u64) -> &mut Open {
        if self.open.is_none() && !self.has_closed_any {
            self.has_trailing_separators = true;
        }
        let cluster = ClusterText { line, ..ClusterText::default() };
        self.open.get_or_insert(Open { cluster, ..Open::default() })
    }

    /// Whether the file begins with a read, so that joining it to another runs two reads together.
    fn can_hide_join(&self) -> bool {
        self.has_trailing_separators || self.form.separator == Separator::Line
    }

    /// Refuses two reads that have run together, if the reads before and after them are of
    /// different words. A sequencer that joins two molecules does not cause that.
    fn check_for_join(&mut self, next: &str) -> io::Result<()> {
        let Some(Open { held: Some((line, read)), cluster, .. }) = &self.open else {
            return Ok(());
        };
        if !self.can_hide_join() || !self.words.ends_in_other_read(read, next) {
            return Ok(());
        }
        let line = *line;
        match cluster.reads.last() {
            None => self.warn(line, format_args!("{RUN_TOGETHER}; a cluster may be missing")),
            Some(before) if self.words.are_alike(before, next) => {}
            Some(_) => return Err(io::Error::other(format!("line {line}: {RUN_TOGETHER}"))),
        }
        Ok(())
    }

    /// Refuses a row whose `reads` change to another word after a cell that is no read. That cell
    /// is the last read of one row and the label of the next.
    fn check_for_joined_rows(&self, line: u64, reads: &[String]) -> io::Result<()> {
        let is_join = |pair: &[String]| {
            self.words.alphabet.parse(&pair[0]).is_err()
                && self.words.are_unrelated(&pair[0], &pair[1])
        };
        if self.form.separator == Separator::Label && reads.len() > 1 {
            return Err(unclear(format!(
                "line {line}: the row has several reads, though the others have one. Either two \
                 files were joined here, or each line is a cluster"
            )));
        }
        let has_label = self.open.as_ref().is_some_and(|open| open.label.is_some());
        if has_label && reads.windows(2).any(is_join) {
            return Err(io::Error::other(format!("line {line}: {RUN_TOGETHER}")));
        }
        Ok(())
    }

    /// Warns if the last read of a cluster has run together with the only read of the next.
    fn check_for_join_at_end(&mut self) {
        let Some(Open { held: Some((line, read)), cluster, .. }) = &self.open else { return };
        let Some(before) = cluster.reads.last() else { return };
        if self.can_hide_join() && self.words.begins_with_other_read(read, before) {
            self.warn(*line, format_args!("{RUN_TOGETHER}; a cluster may be missing"));
        }
    }

    fn close(&mut self) -> io::Result<()> {
        self.check_for_join_at_end();
        let Some(mut open) = self.open.take() else { return Ok(()) };
        if let Some(stated) = open.stated_count.filter(|&stated| stated != open.count) {
            return Err(unclear(format!(
                "line {}: the cluster states {stated} reads, but has {}, so the file is cut off or \
                 joined to another, or its numbers are headings",
                open.cluster.line, open.count
            )));
        }
        open.keep_held(self.limits, self.words);
        self.closed.push_back(open.cluster);
        self.has_closed_any = true;
        Ok(())
    }

    /// Closes the last cluster.
    pub(super) fn finish(&mut self) -> io::Result<()> {
        if let Some(neighbours) = &self.neighbours {
            if neighbours.show_several_clusters() {
                return Err(unclear(
                    "the reads are of several words, but no separator, such as a line of =, parts \
                     them into clusters. They could be meant as one cluster, or as one to a line"
                        .into(),
                ));
            }
            if neighbours.show_another_word() {
                self.warnings.push(unclear(
                    "the file has no separator, so it is one cluster, though some of its reads \
                     are of another word"
                        .into(),
                ));
            }
        }
        let ends_last_cluster = self.has_trailing_separators || !self.form.has_empty_clusters();
        if ends_last_cluster && self.form.separator != Separator::Equals {
            self.open.take_if(|open| open.count == 0 && open.label.is_none());
        }
        self.close()
    }
}

impl Open {
    fn keep_held(&mut self, limits: Limits, words: Words) {
        let Some((_, read)) = self.held.take() else { return };
        if words.letters_in(&read) > limits.longest_read {
            self.cluster.too_long += 1;
        } else if self.cluster.reads.len() < limits.most_reads {
            self.cluster.reads.push(read);
        }
    }
}
