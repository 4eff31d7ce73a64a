//! Counting the reads of a cluster that fit a codeword.
//!
//! The search explains a read of another word as a stray, at a small cost. So where a cluster mixes
//! two words, it picks either and has little doubt. Only a count of the reads shows such a mixture.

use super::alignment::{Edit, EditCount, MOST_EDITS, count_edits, edits, is_common};
use super::model::Model;
use super::received::Received;
use super::selection::{Repeated, Selection};
use super::settings::SearchSettings;
use super::symbols::unpacked;
use crate::alphabet_size::AlphabetSize;
use crate::error::DecodeError;
use crate::word::Bits;
use alloc::vec::Vec;

/// So many of the commonest edits are tried as the mark of another codeword's reads.
const TRIED_MARKS: usize = 8;

/// How many reads fit a codeword, and how many were compared with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tally {
    fitting: usize,
    reads: usize,
}

impl Tally {
    /// Whether most of the reads are of some other word.
    pub(super) fn is_minority(self) -> bool {
        2 * self.fitting < self.reads
    }

    /// Whether fewer than three reads in five fit. A narrower lead than that may be chance.
    pub(super) fn is_contested(self) -> bool {
        5 * self.fitting < 3 * self.reads
    }

    pub(super) fn share(self) -> f64 {
        self.fitting as f64 / self.reads as f64
    }

    pub(super) fn error(self) -> DecodeError {
        DecodeError::Mixed { fitting: self.fitting, reads: self.reads }
    }
}

/// A read that is only a few edits from the codeword.
struct Close<'r> {
    read: Received<'r>,
    is_usable: bool,
    copies: usize,
    symbols: Vec<u8>,
    edits: Vec<Edit>,
}

impl Close<'_> {
    fn edits_and_copies(&self) -> (&[Edit], usize) {
        (&self.edits, self.copies)
    }
}

/// Some reads that differ from the codeword in the same way, and so may be of a similar codeword.
pub(super) struct Dissent<'r> {
    /// Those of the reads that the search can use.
    pub(super) reads: Vec<Received<'r>>,
    /// The edits that most of the reads have.
    pub(super) edits: Vec<Edit>,
}

/// The reads of a cluster, compared with one codeword.
pub(super) struct Census<'r> {
    pub(super) tally: Tally,
    /// How many reads were compared, if repeats count once.
    different_reads: usize,
    /// An edit with no more copies than this has come about only once.
    fewest_copies: usize,
    close: Vec<Close<'r>>,
    /// The edits of the close reads, the commonest first.
    edit_counts: Vec<EditCount>,
    alphabet_size: AlphabetSize,
}

impl<'r> Census<'r> {
    pub(super) fn new(
        selection: &Selection<'r>,
        codeword: &Bits,
        model: &Model,
        settings: SearchSettings,
    ) -> Self {
        let alphabet_size = model.alphabet_size;
        let word = unpacked(codeword, alphabet_size);
        let mut tally = Tally { fitting: 0, reads: 0 };
        let mut different_reads = 0;
        let mut close = Vec::new();
        for taken @ &Repeated { read, copies, .. } in &selection.taken {
            let is_usable = selection.is_usable(taken);
            let surplus = alphabet_size.symbols_in(read.word.len()).abs_diff(word.len());
            let most_edits = surplus + few_edits(model);
            // A read of a far different length is a fragment or a chain, and says nothing.
            if !is_usable && (3 * surplus > word.len() || most_edits > MOST_EDITS) {
                continue;
            }
            tally.reads += copies;
            different_reads += 1;
            let symbols = unpacked(read.word, alphabet_size);
            if let Some(edits) = edits(&word, &symbols, most_edits.min(MOST_EDITS)) {
                tally.fitting += copies;
                close.push(Close { read, is_usable, copies, symbols, edits });
            } else if is_usable && is_likelier_than_stray(read, codeword, model, settings) {
                tally.fitting += copies;
            }
        }
        let edit_counts = count_edits(close.iter().map(Close::edits_and_copies));
        let fewest_copies = selection.fewest_copies();
        Self { tally, different_reads, fewest_copies, close, edit_counts, alphabet_size }
    }

    /// Whether the reads may be copies of a molecule that differs from the codeword. They may if
    /// they have a common edit, or if most of them are too far from the codeword to tell.
    pub(super) fn may_share_damage(&self) -> bool {
        let is_shared = |count: &EditCount| {
            count.copies > self.fewest_copies && is_common(count.reads, self.close.len())
        };
        2 * self.close.len() < self.different_reads || self.edit_counts.iter().any(is_shared)
    }

    /// The reads that have most edits in common, if they are enough to contest the codeword.
    pub(super) fn dissent(&self) -> Option<Dissent<'r>> {
        // It takes two reads in five to contest, but errors nearby hide an edit in some of those.
        let may_contest = |count: &&EditCount| 3 * count.copies > self.tally.reads;
        let marks = self.edit_counts.iter().take(TRIED_MARKS).filter(may_contest);
        marks.map(|mark| self.dissent_with(mark)).max_by_key(|dissent| dissent.edits.len())
    }

    /// The reads that have the edit `mark`.
    fn dissent_with(&self, mark: &EditCount) -> Dissent<'r> {
        let marked = self.close.iter().filter(|read| read.edits.contains(&mark.edit));
        let counts = count_edits(marked.clone().map(Close::edits_and_copies));
        let shared = counts.iter().filter(|count| 2 * count.copies > mark.copies);
        Dissent {
            reads: marked.filter(|read| read.is_usable).map(|read| read.read).collect(),
            edits: shared.map(|count| count.edit).collect(),
        }
    }

    /// The tally if the reads that are at least as close to `rival` do not count as fitting.
    pub(super) fn tally_without_reads_of(&self, rival: &Bits) -> Tally {
        let rival = unpacked(rival, self.alphabet_size);
        let is_of_rival = |read: &&Close| edits(&rival, &read.symbols, read.edits.len()).is_some();
        let of_rival: usize = self.close.iter().filter(is_of_rival).map(|read| read.copies).sum();
        Tally { fitting: self.tally.fitting - of_rival, ..self.tally }
    }
}

/// So few edits show a read to be of a word: a quarter of the symbols in which two random words
/// differ. The edit distance of random words is more than twice that, in any alphabet.
fn few_edits(model: &Model) -> usize {
    let differing = model.length - model.length / model.alphabet_size.q();
    differing / 4
}

/// The slow test for a read with many edits: whether the channel explains it better than a stray.
fn is_likelier_than_stray(
    read: Received,
    codeword: &Bits,
    model: &Model,
    settings: SearchSettings,
) -> bool {
    let track = [read.track(model.alphabet_size)];
    model.score(&model.cluster(&track, 0.0), codeword) > libm::log2(settings.stray_odds())
}
