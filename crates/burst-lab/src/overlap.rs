//! How far the balls of a code's words overlap.
//!
//! Each word of a coset leaves a *mark* for every word that it can be received as. Sorting the
//! marks brings together the words that explain one received word. The largest such *group* is the
//! longest list, and the overlap of two words is the number of groups that hold them both.

use crate::ball::{
    bursts_in_word, check_has_ball, check_keeps_to, for_each_received, listing_steps,
};
use crate::count::cosets::{Cosets, Member};
use crate::lab::{Lab, Stage};
use crate::listed::listed_words;
use crate::numbering::information;
use burst_codes::{Bits, BuildError, BurstChannel, Family, Word, hash_word};
use rayon::prelude::*;
use serde::Serialize;
use std::fmt;

/// The base-2 logarithm of the most steps for listing all balls: some minutes.
const WORK_LIMIT: u32 = 32;

/// The base-2 logarithm of the most marks of one coset. They take up to 40 bytes each.
const MARKS_LIMIT: u32 = 26;

/// The base-2 logarithm of the most pairs of words in all groups: about a minute.
const PAIRS_LIMIT: u32 = 36;

/// Small cosets are measured side by side, as long as they have no more marks than this together.
const MARKS_IN_BATCH: f64 = (1 << 22) as f64;

const JOB: &str = "measuring the overlap";

/// The result of [`Lab::overlap`]. `Display` says what it means, in two sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Overlap {
    largest_overlap: usize,
    longest_list: usize,
}

impl Overlap {
    /// That of a single word, and of any code that corrects the channel.
    const NONE: Self = Self { largest_overlap: 0, longest_list: 1 };

    /// The most received words of one length that two codewords share. So any set of different
    /// reads of one length that is larger than this tells which word was sent.
    pub fn largest_overlap(&self) -> usize {
        self.largest_overlap
    }

    /// The most codewords that explain one received word, which is the longest answer of a list
    /// decoder.
    pub fn longest_list(&self) -> usize {
        self.longest_list
    }

    /// The larger of each figure.
    fn or_worse(self, other: Self) -> Self {
        Self {
            largest_overlap: self.largest_overlap.max(other.largest_overlap),
            longest_list: self.longest_list.max(other.longest_list),
        }
    }
}

impl fmt::Display for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.largest_overlap == 0 {
            return f.write_str("One read always reconstructs a word. No read fits two codewords.");
        }
        write!(
            f,
            "Any {} different reads of one length reconstruct a word. One read fits up to {} \
             codewords.",
            self.largest_overlap + 1,
            self.longest_list
        )
    }
}

/// A received word, and a codeword that can become it. Marks sort by the received word first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    length: u32,
    /// Two hashes of the received word, which stand for it.
    hashes: [u64; 2],
    /// The codeword's index in its coset.
    sent: u32,
}

impl Mark {
    fn has_same_received_word(&self, other: &Self) -> bool {
        self.length == other.length && self.hashes == other.hashes
    }
}

impl Lab {
    /// Measures how far the balls of two words of one coset overlap under `channel`, in the worst
    /// coset of `family`. The family need not correct that channel. A word counts as one of its own
    /// received words.
    ///
    /// ```
    /// use burst_codes::{OneWay, prelude::*};
    /// use burst_lab::Lab;
    ///
    /// // VT corrects one deletion. After two, seven different reads tell the word.
    /// let two_deletions = OneWay::shortening(Bursts::new(Model::Exact, 1)?.times(2)?);
    /// assert_eq!(Lab::new().overlap(&Vt::new(10)?, &two_deletions)?.largest_overlap(), 6);
    /// # Ok::<(), BuildError>(())
    /// ```
    ///
    /// It goes through the words of a [list](burst_codes::WordList) at any length, and otherwise
    /// through all words, up to 2^26 of them. The balls of one coset may have 2^26 words together.
    /// Received words of more than 64 bits are compared by a hash of 128 bits.
    pub fn overlap(
        &self,
        family: &dyn Family,
        channel: &dyn BurstChannel,
    ) -> Result<Overlap, BuildError> {
        check_has_ball(channel, "measure the overlap of")?;
        check_keeps_to(channel, family.alphabet_size())?;
        let listed = listed_words(family);
        let log2_words = match &listed {
            Some(words) => (words.len() as f64).log2(),
            None => Cosets::check(family).map(|()| information(family))?,
        };
        let work = log2_words + listing_steps(channel, family.length())?.log2();
        BuildError::check_cost(JOB, work, "steps", WORK_LIMIT)?;

        let Some(listed) = listed else { return self.overlap_in_cosets(family, channel) };
        let words: Vec<&Bits> = listed.iter().map(|listed| listed.word).collect();
        check_coset_size(family, channel, words.len())?;
        Meter::new(self, channel, words.len()).overlap_of(&words)
    }

    fn overlap_in_cosets(
        &self,
        family: &dyn Family,
        channel: &dyn BurstChannel,
    ) -> Result<Overlap, BuildError> {
        let all = Cosets::of(family, self)?;
        let cosets: Vec<&[Member]> = all.iter().collect();
        let largest = cosets.iter().map(|coset| coset.len()).max().unwrap_or(0);
        let most_marks = check_coset_size(family, channel, largest)?;
        let meter = Meter::new(self, channel, all.words());
        let measure = |coset: &&[Member]| {
            let words: Vec<Word> = coset.iter().map(|member| member.word(family)).collect();
            meter.overlap_of(&words.iter().map(Word::as_bitslice).collect::<Vec<_>>())
        };
        let mut worst = Overlap::NONE;
        for batch in cosets.chunks((MARKS_IN_BATCH / most_marks).ceil() as usize) {
            let measured: Vec<Overlap> = batch.par_iter().map(measure).collect::<Result<_, _>>()?;
            worst = measured.into_iter().fold(worst, Overlap::or_worse);
        }
        Ok(worst)
    }
}

/// A bound on the marks of the largest coset, which has `size` words. It refuses too many, and
/// none.
fn check_coset_size(
    family: &dyn Family,
    channel: &dyn BurstChannel,
    size: usize,
) -> Result<f64, BuildError> {
    if size == 0 {
        let (name, length) = (family.name(), family.length());
        return Err(BuildError::Invalid(format!("{name} admits no word of {length} bits")));
    }
    let marks = size as f64 * bursts_in_word(channel, family.length());
    BuildError::check_cost(JOB, marks.log2(), "received words for one coset", MARKS_LIMIT)?;
    Ok(marks)
}

/// Measures the cosets of one job.
struct Meter<'a> {
    channel: &'a dyn BurstChannel,
    /// The words of all cosets.
    all_words: usize,
    stage: Stage<'a>,
}

impl<'a> Meter<'a> {
    fn new(lab: &'a Lab, channel: &'a dyn BurstChannel, all_words: usize) -> Self {
        Self { channel, all_words, stage: lab.stage("measuring the overlap", all_words as u64) }
    }

    fn overlap_of(&self, coset: &[&Bits]) -> Result<Overlap, BuildError> {
        if coset.len() == 1 {
            self.stage.advance(1);
            return Ok(Overlap::NONE);
        }
        let marks = self.sorted_marks(coset);
        let mut longest_list = 1;
        let mut pairs = 0.0;
        for group in marks.chunk_by(Mark::has_same_received_word) {
            longest_list = longest_list.max(group.len());
            pairs += group.len() as f64 * (group.len() - 1) as f64 / 2.0;
        }
        // The other cosets are taken to have as many pairs for each word.
        let all_pairs = pairs * self.all_words as f64 / coset.len() as f64;
        BuildError::check_cost(JOB, all_pairs.log2(), "comparisons", PAIRS_LIMIT)?;

        let by_length = marks.chunk_by(|one, other| one.length == other.length);
        let overlaps = by_length.map(|marks| self.most_shared(marks, coset.len()));
        Ok(Overlap { largest_overlap: overlaps.max().unwrap_or(0), longest_list })
    }

    fn sorted_marks(&self, coset: &[&Bits]) -> Vec<Mark> {
        let marks_of = |(index, sent): (usize, &&Bits)| {
            let mut marks = Vec::new();
            for_each_received(self.channel, sent, |received| {
                let hashes = [hash_word(received, 0), hash_word(received, 1)];
                marks.push(Mark { length: received.len() as u32, hashes, sent: index as u32 });
            });
            self.stage.advance(1);
            marks
        };
        let mut marks: Vec<Mark> = coset.par_iter().enumerate().flat_map_iter(marks_of).collect();
        marks.par_sort_unstable();
        // A channel of the user's may list a word twice.
        marks.dedup();
        marks
    }

    /// The most groups among the sorted `marks` that two words of a coset of `size` share.
    fn most_shared(&self, marks: &[Mark], size: usize) -> usize {
        // For each word, the later words of each of its groups.
        let mut partners: Vec<Vec<&[Mark]>> = vec![Vec::new(); size];
        for group in marks.chunk_by(Mark::has_same_received_word) {
            for later in 1..group.len() {
                partners[group[later - 1].sent as usize].push(&group[later..]);
            }
        }
        let most_with_one_partner = |counts: &mut Vec<u32>, groups: &Vec<&[Mark]>| {
            self.stage.tick();
            let indices = || groups.iter().copied().flatten().map(|mark| mark.sent as usize);
            for index in indices() {
                counts[index] += 1;
            }
            // Taking the counts leaves zeros for the next word.
            indices().map(|index| std::mem::take(&mut counts[index])).max().unwrap_or(0)
        };
        let with_partners = partners.par_iter().filter(|groups| !groups.is_empty());
        with_partners.map_init(|| vec![0; size], most_with_one_partner).max().unwrap_or(0) as usize
    }
}
