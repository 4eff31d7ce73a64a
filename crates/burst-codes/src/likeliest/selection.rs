//! Which reads of a cluster the decoder takes, and how often it counts each.
//!
//! Independent reads seldom have just the same errors. So a damaged read that comes again is a
//! copy, and tells nothing new. Intact reads are equal by nature, and each of those counts.

use super::model::Model;
use super::received::Received;
use super::settings::SearchSettings;
use crate::alphabet_size::AlphabetSize;
use crate::error::DecodeError;
use crate::word::Bits;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::iter::repeat_n;

/// The most reads that the search uses.
const MOST_USED: usize = 32;

/// A cluster of up to this many reads is compared with its answer as a whole. A larger one could
/// not be in bounded time, so there the reads that the search uses stand for all.
const MOST_COMPARED: usize = 128;

/// The decoder stops looking for new reads once it has met this many repeats.
const MOST_REPEATS: usize = 1024;

/// The search leaves out a read whose length is this much less likely than another read's.
const UNLIKELY_LENGTH: f64 = 1e-4;

/// A read is a faulty copy of one that is at least twice as common, if no more symbols than this
/// differ. A sequencer that gives equal reads at all seldom errs, and then changes a symbol.
const MOST_MISCOPIED: usize = 2;

/// A read, and how often the cluster has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repeated<'r> {
    pub(super) read: Received<'r>,
    pub(super) copies: usize,
    length_chance: f64,
}

/// The reads that were taken from a cluster.
pub(super) struct Selection<'r> {
    /// The reads in their order, whatever their lengths.
    pub(super) taken: Vec<Repeated<'r>>,
    /// The search uses only reads whose lengths have a greater chance than this.
    least_chance: f64,
    /// How many of the taken reads have such a length.
    usable: usize,
}

impl<'r> Selection<'r> {
    /// Takes as many of `reads` as the decoder has a use for.
    pub(super) fn new(
        reads: &mut dyn Iterator<Item = Received<'r>>,
        model: &Model,
        settings: SearchSettings,
    ) -> Result<Self, DecodeError> {
        let is_compared_whole = !settings.trusts_channel && reads.size_hint().0 <= MOST_COMPARED;
        let wanted = if is_compared_whole { MOST_COMPARED } else { MOST_USED };
        let mut selection = Self { taken: Vec::new(), least_chance: 0.0, usable: 0 };
        let mut repeats = 0;
        while selection.usable < wanted
            && repeats < MOST_REPEATS
            && let Some(read) = reads.next()
        {
            if !model.alphabet_size.admits(read.word) {
                return Err(DecodeError::Symbol);
            }
            if !settings.trusts_channel
                && let Some(known) =
                    selection.taken.iter_mut().find(|known| read.is_repeat_of(known.read))
            {
                known.copies += 1;
                repeats += usize::from(known.length_chance > 0.0);
            } else {
                selection.take(read, model.length_chance(read), settings);
            }
        }
        if selection.taken.is_empty() {
            return Err(DecodeError::NoReads);
        }
        if selection.usable == 0 {
            return Err(DecodeError::UnlikelyLengths);
        }
        Ok(selection)
    }

    fn take(&mut self, read: Received<'r>, length_chance: f64, settings: SearchSettings) {
        if !settings.trusts_channel && length_chance * UNLIKELY_LENGTH > self.least_chance {
            self.least_chance = length_chance * UNLIKELY_LENGTH;
            self.usable = self.usable_reads().count();
        }
        let is_usable = length_chance > self.least_chance;
        self.usable += usize::from(is_usable);
        if is_usable || self.taken.len() < MOST_COMPARED {
            self.taken.push(Repeated { read, copies: 1, length_chance });
        }
    }

    /// Whether the cluster has more than one read, if only repeats.
    pub(super) fn has_several(&self) -> bool {
        self.taken.len() > 1 || self.taken[0].copies > 1
    }

    /// The copies that a read has even if it came about only once. That is more than 1 if every one
    /// of several reads is repeated.
    pub(super) fn fewest_copies(&self) -> usize {
        if self.taken.len() == 1 {
            return 1;
        }
        self.taken.iter().map(|read| read.copies).min().unwrap_or(1)
    }

    pub(super) fn is_usable(&self, read: &Repeated) -> bool {
        read.length_chance > self.least_chance
    }

    fn usable_reads(&self) -> impl Iterator<Item = Repeated<'r>> {
        self.taken.iter().copied().filter(|read| self.is_usable(read))
    }

    /// The reads for the search, the commonest first. Each comes as often as it counts.
    pub(super) fn for_search(
        &self,
        alphabet_size: AlphabetSize,
        is_codeword: &dyn Fn(&Bits) -> bool,
    ) -> Vec<Received<'r>> {
        let mut reads: Vec<Repeated> = self.usable_reads().collect();
        reads.sort_by_key(|read| Reverse(read.copies));
        // If every read is there ten times, ten copies are worth what one would be.
        let usual_copies = reads[reads.len() / 2].copies;
        let is_intact = |read: Received| read.known_word().is_some_and(is_codeword);

        let mut used = Vec::new();
        for &Repeated { read, copies, .. } in &reads {
            let mut commoner = reads.iter().take_while(|other| other.copies >= 2 * copies);
            let is_faulty_copy = commoner.any(|other| is_near(read, other.read, alphabet_size));
            let times = if reads.len() == 1 { copies } else { (copies / usual_copies).max(1) };
            if times > 1 && is_intact(read) {
                used.extend(repeat_n(read, times.min(MOST_USED)));
            } else if !is_faulty_copy || is_intact(read) {
                used.push(read);
            }
            if used.len() >= MOST_USED {
                break;
            }
        }
        used.truncate(MOST_USED);
        used
    }
}

/// Whether one read could be a faulty copy of the other.
fn is_near(one: Received, other: Received, alphabet_size: AlphabetSize) -> bool {
    let pairs = alphabet_size.unpack(one.word).zip(alphabet_size.unpack(other.word));
    let mut differences = pairs.filter(|(own, others)| own != others);
    one.word.len() == other.word.len() && differences.nth(MOST_MISCOPIED).is_none()
}
