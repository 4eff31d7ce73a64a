//! The clusters in a file, one after another.

use super::cluster_text::ClusterText;
use super::detection::{Finding, Start};
use super::gathering::{Gatherer, Limits};
use super::line::{Content, Line, Words};
use super::separator::{Form, Separator};
use crate::files::alignments::begins_sam;
use crate::files::gzip::{EndBlock, Unpacked};
use crate::files::lines::Lines;
use crate::files::unclear::{placed, unclear};
use burst_codes::Alphabet;
use std::fmt;
use std::io::{self, Read};

/// The form is worked out from at most about this many bytes. A line counts [`LINE_BYTES`] more
/// than its text, for the memory that it takes.
const MOST_BYTES_AHEAD: usize = 1 << 22;
const LINE_BYTES: usize = 64;

/// Unless it is set, a read may be this many times as long as its word, and have so many more
/// letters. That leaves room for primers and adapters.
const LONGEST_IN_WORDS: usize = 4;
const LONGEST_BEYOND: usize = 1000;

const NOT_PLAIN: &str = "clusters are plain lines, and not FASTA, FASTQ, SAM or BAM";

/// Reads a file of clusters, gzipped or not, in UTF-8 or UTF-16, with any line ends. What the lines
/// hold shows which [`Separator`] parts the clusters. It is an iterator over the clusters, which
/// ends after an error.
///
/// ```
/// use burst_codes::Alphabet;
/// use burst_dna::ClusterFile;
///
/// for text in [
///     "===\nACGTAC\nACGAC\n===\nGGCATT\n",
///     "ACGTAC\nACGAC\n\nGGCATT\n",
///     "CLUSTER 1\nACGTAC\nACGAC\nCLUSTER 2\nGGCATT\n",
///     "ACGTAC,ACGAC\nGGCATT\n",
/// ] {
///     let file = ClusterFile::new(text.as_bytes(), Alphabet::Dna, 6)?;
///     let clusters = file.collect::<Result<Vec<_>, _>>()?;
///     assert_eq!(clusters[0].reads(), ["ACGTAC", "ACGAC"]);
///     assert_eq!(clusters[1].reads(), ["GGCATT"]);
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// An error or a warning of the kind [`InvalidInput`](io::ErrorKind::InvalidInput) says that the
/// file can be read in two ways, and [`with_separator`](Self::with_separator) then decides. An
/// error of the kind [`InvalidData`](io::ErrorKind::InvalidData) says that no line is a read in the
/// alphabet.
pub struct ClusterFile<'a> {
    lines: Lines<'a>,
    end_block: EndBlock,
    words: Words,
    limits: Limits,
    chosen: Option<Separator>,
    /// `None` until the first cluster is asked for.
    gatherer: Option<Gatherer>,
    /// The lines that were read to tell the form.
    ahead: std::vec::IntoIter<Line>,
    has_ended: bool,
}

impl fmt::Debug for ClusterFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClusterFile").field("words", &self.words).finish_non_exhaustive()
    }
}

impl<'a> ClusterFile<'a> {
    /// Reads from `source` the reads of words that have `length` symbols of `alphabet`.
    pub fn new(source: impl Read + 'a, alphabet: Alphabet, length: usize) -> io::Result<Self> {
        let file = Unpacked::new(source).map_err(io::Error::other)?;
        if file.is_bam {
            return Err(io::Error::other(NOT_PLAIN));
        }
        let letters_in_symbol = if alphabet == Alphabet::Bytes { 2 } else { 1 };
        // No code is longer, and the sums below then fit.
        let length = length.min(usize::MAX / 64) * letters_in_symbol;
        let longest_read = LONGEST_IN_WORDS * length + LONGEST_BEYOND;
        Ok(Self {
            end_block: file.end_block.clone(),
            lines: Lines::new(file),
            words: Words { alphabet, length },
            limits: Limits { most_reads: usize::MAX, longest_read },
            chosen: None,
            gatherer: None,
            ahead: Vec::new().into_iter(),
            has_ended: false,
        })
    }

    /// Parts the clusters by `separator`, whatever else the file holds.
    #[must_use]
    pub fn with_separator(mut self, separator: Separator) -> Self {
        self.chosen = Some(separator);
        self
    }

    /// Keeps only the first `count` reads of each cluster.
    #[must_use]
    pub fn with_most_reads(mut self, count: usize) -> Self {
        self.limits.most_reads = count;
        self
    }

    /// Keeps reads of up to this many letters. By default, a read may have four times the letters
    /// of a word, and 1,000 more. In an alphabet of over 10 numbers, each number is one letter.
    #[must_use]
    pub fn with_longest_read(mut self, letters: usize) -> Self {
        self.limits.longest_read = letters;
        self
    }

    /// What has parted the clusters so far, once one has been asked for.
    pub fn separator(&self) -> Option<Separator> {
        self.gatherer.as_ref().map(Gatherer::separator)
    }

    /// What was amiss since the last call, but did not stop the reading, such as a line that is no
    /// read and was left out.
    pub fn take_warnings(&mut self) -> Vec<io::Error> {
        let warnings = self.gatherer.as_mut().map(|gatherer| &mut gatherer.warnings);
        warnings.map(std::mem::take).unwrap_or_default()
    }

    fn read_line(&mut self) -> io::Result<Option<Line>> {
        let number = self.lines.number + 1;
        let text = self.lines.next().map_err(|error| placed(format_args!("line {number}"), &error));
        Ok(text?.map(|text| self.words.line(number, text)))
    }

    fn has_good_read(&self, line: &Line) -> bool {
        line.reads().iter().any(|read| self.words.alphabet.parse(read).is_ok())
    }

    /// The first lines, up to where they settle the form.
    fn first_lines(&mut self) -> io::Result<Vec<Line>> {
        let mut lines = Vec::new();
        let mut bytes = 0;
        // Headings have a shape, which takes more lines to find.
        let mut is_form_known = self.chosen.is_some_and(|chosen| chosen != Separator::Heading);
        let mut has_read = false;
        while !(is_form_known && has_read) && bytes < MOST_BYTES_AHEAD {
            let Some(line) = self.read_line()? else { break };
            bytes += LINE_BYTES + line.text.len();
            is_form_known |= self.chosen.is_none() && line.content == Content::Rule('=');
            has_read = has_read || self.has_good_read(&line);
            lines.push(line);
        }
        Ok(lines)
    }

    /// Refuses a file that is in another format or in another alphabet.
    fn check_start(&self, lines: &[Line]) -> io::Result<()> {
        let is_used = |line: &&Line| !matches!(line.content, Content::Blank | Content::Comment);
        let first = lines.iter().find(is_used).map_or("", |line| line.text.trim_start());
        if first.starts_with('@') || begins_sam(first) {
            return Err(io::Error::other(NOT_PLAIN));
        }
        if first.starts_with('>') && self.chosen.is_none() {
            return Err(unclear(format!(
                "{NOT_PLAIN}, though each line with > could be the heading of a cluster"
            )));
        }
        if lines.iter().any(|line| self.has_good_read(line)) {
            return Ok(());
        }
        let with_reads = lines.iter().filter(|line| !line.reads().is_empty());
        let prose = lines.iter().filter(|line| line.content == Content::Prose);
        for line in with_reads.chain(prose) {
            let text = line.reads().first().unwrap_or(&line.text);
            if let Err(error) = self.words.alphabet.parse(text) {
                let text = format!("line {}: {error}", line.number);
                return Err(io::Error::new(io::ErrorKind::InvalidData, text));
            }
        }
        Ok(())
    }

    fn begin(&mut self) -> io::Result<Gatherer> {
        let lines = self.first_lines()?;
        self.check_start(&lines)?;
        let start = Start::new(&lines, self.words);
        let finding: Finding = match self.chosen {
            None => start.find()?,
            Some(Separator::Heading) => start.headings().into(),
            Some(separator) => Form::from(separator).into(),
        };
        self.ahead = lines.into_iter();
        Ok(Gatherer::new(finding, self.words, self.limits))
    }

    fn read(&mut self, gatherer: &mut Gatherer) -> io::Result<Option<ClusterText>> {
        while gatherer.closed.is_empty() && !self.has_ended {
            let line = match self.ahead.next() {
                Some(line) => Some(line),
                None => self.read_line()?,
            };
            if let Some(line) = line {
                gatherer.add(line)?;
                continue;
            }
            self.has_ended = true;
            gatherer.warnings.extend(self.end_block.warning());
            gatherer.finish()?;
        }
        Ok(gatherer.closed.pop_front())
    }
}

impl Iterator for ClusterFile<'_> {
    type Item = io::Result<ClusterText>;

    fn next(&mut self) -> Option<Self::Item> {
        let gatherer = match self.gatherer.take() {
            Some(gatherer) => Ok(gatherer),
            None if self.has_ended => return None,
            None => self.begin(),
        };
        let cluster = gatherer.and_then(|mut gatherer| {
            let cluster = self.read(&mut gatherer);
            if cluster.is_err() {
                gatherer.closed.clear();
            }
            self.gatherer = Some(gatherer);
            cluster
        });
        self.has_ended |= cluster.is_err();
        cluster.transpose()
    }
}
