//! The molecule that some reads are copies of.
//!
//! Real reads arise in two stages. Writing a word makes a *molecule*, which may have errors, and
//! each read copies the molecule with errors of its own. The molecule need not be a codeword, nor
//! have a codeword's length. So it is found by *polishing*: a first guess takes over one of the
//! reads' common edits after another, for as long as that brings it nearer to the reads.

use super::alignment::{Edit, EditCount, MOST_EDITS, count_edits, edits, is_common};
use super::masses::log_sum;
use super::received::Received;
use super::symbols::{packed, unpacked};
use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Word};
use alloc::vec::Vec;

/// So many of the commonest edits are tried at each step.
const TRIED_EDITS: usize = 3;

/// Polishing stops after so many edits. No code mends a molecule that needs more.
const MOST_STEPS: usize = 64;

/// One more read for an edit makes the edit about 2^this times as likely.
const BITS_OF_READ: f64 = 6.0;

/// A guess at the molecule, and how each read differs from it.
struct Draft {
    symbols: Vec<u8>,
    edits: Vec<Vec<Edit>>,
}

impl Draft {
    /// There is none if a read has too many edits to trace.
    fn new(symbols: Vec<u8>, reads: &[Vec<u8>]) -> Option<Self> {
        let of_read = |read: &Vec<u8>| edits(&symbols, read, MOST_EDITS);
        let edits = reads.iter().map(of_read).collect::<Option<_>>()?;
        Some(Self { symbols, edits })
    }

    fn edit_counts(&self) -> Vec<EditCount> {
        count_edits(self.edits.iter().map(|edits| (&edits[..], 1)))
    }

    /// The base-2 logarithm of the chance that none of the reads' edits belongs in the molecule.
    /// Where the reads are split evenly, as two reads are at each of their errors, that costs a
    /// bit.
    fn log_chance(&self) -> f64 {
        let of_edit = |count: &EditCount| {
            let lead = 2.0 * count.reads as f64 - self.edits.len() as f64;
            -log_sum(0.0, lead * BITS_OF_READ)
        };
        self.edit_counts().iter().map(of_edit).sum()
    }

    /// The draft with one more edit, if that saves the reads at least `gain` edits in all.
    fn improved(&self, reads: &[Vec<u8>], gain: usize) -> Option<Self> {
        let counts = self.edit_counts();
        let mut common =
            counts.iter().take(TRIED_EDITS).filter(|count| is_common(count.reads, reads.len()));
        common.find_map(|count| self.with_edit(count.edit, reads, gain))
    }

    /// The draft with `edit`, if that saves the reads at least `gain` edits in all.
    fn with_edit(&self, edit: Edit, reads: &[Vec<u8>], gain: usize) -> Option<Self> {
        // One edit changes the distance of each read by at most 1. So at best it saves an edit in
        // each, and the `slack` is by how much it may still fall short of that.
        let mut slack = reads.len().checked_sub(gain)?;
        let symbols = edit.apply(&self.symbols);
        let mut all_edits = Vec::with_capacity(reads.len());
        for (read, earlier) in reads.iter().zip(&self.edits) {
            let most_by_slack = (earlier.len() + slack).checked_sub(1)?;
            let most = most_by_slack.min(earlier.len() + 1).min(MOST_EDITS);
            let own_edits = edits(&symbols, read, most)?;
            slack -= own_edits.len() + 1 - earlier.len();
            all_edits.push(own_edits);
        }
        Some(Self { symbols, edits: all_edits })
    }
}

/// The likeliest molecule of some reads.
pub(super) struct Molecule {
    pub(super) word: Word,
    /// The base-2 logarithm of the chance that it is right, roughly.
    pub(super) log_chance: f64,
}

/// The molecule for `reads`, from the first guess `start`. The guess takes over an edit if that
/// saves the reads at least `gain` edits in all.
pub(super) fn polish(
    start: &Bits,
    reads: &[Received],
    alphabet_size: AlphabetSize,
    gain: usize,
) -> Option<Molecule> {
    let reads: Vec<Vec<u8>> = reads.iter().map(|read| unpacked(read.word, alphabet_size)).collect();
    let mut draft = Draft::new(unpacked(start, alphabet_size), &reads)?;
    for _ in 0..MOST_STEPS {
        match draft.improved(&reads, gain) {
            Some(better) => draft = better,
            None => break,
        }
    }
    let word = packed(&draft.symbols, alphabet_size);
    Some(Molecule { word, log_chance: draft.log_chance() })
}
