//! The fewest edits that turn a word into a read.
//!
//! This is Ukkonen's method. A *diagonal* k pairs symbol i of the word with symbol i + k of the
//! read. For 0, 1, 2, … edits, the method finds how far along each diagonal so many edits can get.
//! Equal symbols cost nothing, so d edits take about d² steps and one pass over the word.

use crate::alphabet_size::AlphabetSize;
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use core::cmp::Reverse;

/// The most edits that are traced, since the time and the memory grow with their square.
pub(super) const MOST_EDITS: usize = 256;

/// One lost, added or changed symbol. `at` counts the symbols of the word before the edit.
///
/// An edit within a run stands at the end of the run. So reads with the same error have the same
/// edit, unless another error is close by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Edit {
    Changed { at: usize, symbol: u8 },
    Lost { at: usize },
    Added { at: usize, symbol: u8 },
}

impl Edit {
    /// `word` after this edit.
    pub(super) fn apply(self, word: &[u8]) -> Vec<u8> {
        let mut edited = word.to_vec();
        match self {
            Self::Changed { at, symbol } => edited[at] = symbol,
            Self::Lost { at } => drop(edited.remove(at)),
            Self::Added { at, symbol } => edited.insert(at, symbol),
        }
        edited
    }

    /// Edits apply from the greatest of these keys down, so that none moves the place of the next.
    fn place(self) -> (usize, bool) {
        match self {
            Self::Added { at, .. } => (at, false),
            Self::Changed { at, .. } | Self::Lost { at } => (at, true),
        }
    }
}

/// `word` after all of `edits`. Of those that lose or change one symbol, only one is made.
pub(super) fn apply_all(edits: &[Edit], word: &[u8]) -> Vec<u8> {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| Reverse(edit.place()));
    edits.dedup_by(|edit, other| {
        !matches!(edit, Edit::Added { .. }) && edit.place() == other.place()
    });
    edits.iter().fold(word.to_vec(), |word, edit| edit.apply(&word))
}

/// The symbols of `word`, one to a byte.
pub(super) fn unpacked(word: &Bits, alphabet_size: AlphabetSize) -> Vec<u8> {
    alphabet_size.unpack(word).collect()
}

/// The word that has these `symbols`.
pub(super) fn packed(symbols: &[u8], alphabet_size: AlphabetSize) -> Word {
    let mut word = Word::new();
    for &symbol in symbols {
        alphabet_size.push(&mut word, symbol);
    }
    word
}

/// The end of a way through the word and the read.
#[derive(Clone, Copy, Debug)]
struct Reach {
    /// The symbols of the word that the way has passed.
    passed: usize,
    last_edit: Option<Edit>,
}

struct Alignment<'a> {
    word: &'a [u8],
    read: &'a [u8],
    /// For each number of edits d, the furthest reach on each diagonal from −d to d.
    reaches: Vec<Option<Reach>>,
}

impl Alignment<'_> {
    fn reach(&self, edits: usize, diagonal: isize) -> Option<Reach> {
        if diagonal.unsigned_abs() > edits {
            return None;
        }
        // The rows before this one have d² entries in all, and its middle is d entries further on.
        self.reaches[(edits * edits + edits).wrapping_add_signed(diagonal)]
    }

    /// Follows `diagonal` from symbol `start` of the word, for as long as the symbols are equal.
    fn slide(&self, start: usize, diagonal: isize) -> usize {
        let rest_of_read = &self.read[start.wrapping_add_signed(diagonal)..];
        let pairs = self.word[start..].iter().zip(rest_of_read);
        start + pairs.take_while(|(own, other)| own == other).count()
    }

    /// The furthest that one more edit gets on `diagonal`, after so many `edits`.
    fn after_another_edit(&self, edits: usize, diagonal: isize) -> Option<Reach> {
        let changed = self.reach(edits, diagonal).and_then(|Reach { passed: at, .. }| {
            let symbol = *self.read.get(at.wrapping_add_signed(diagonal))?;
            Some((at + 1, Edit::Changed { at, symbol }))
        });
        let lost = self
            .reach(edits, diagonal + 1)
            .map(|Reach { passed: at, .. }| (at + 1, Edit::Lost { at }));
        let added = self.reach(edits, diagonal - 1).and_then(|Reach { passed: at, .. }| {
            let symbol = *self.read.get(at.wrapping_add_signed(diagonal - 1))?;
            Some((at, Edit::Added { at, symbol }))
        });
        let ways = [added, lost, changed].into_iter().flatten();
        let (start, edit) =
            ways.filter(|&(start, _)| start <= self.word.len()).max_by_key(|&(start, _)| start)?;
        Some(Reach { passed: self.slide(start, diagonal), last_edit: Some(edit) })
    }

    /// The edits of the way that ends on `diagonal`, from the last to the first.
    fn trace_back(&self, count: usize, mut diagonal: isize) -> Vec<Edit> {
        let last_edit = |edits| {
            let edit = self.reach(edits, diagonal)?.last_edit?;
            match edit {
                Edit::Changed { .. } => {}
                Edit::Lost { .. } => diagonal += 1,
                Edit::Added { .. } => diagonal -= 1,
            }
            Some(edit)
        };
        (1..=count).rev().map_while(last_edit).collect()
    }
}

/// The fewest edits that turn `word` into `read`, unless that takes more than `most`.
pub(super) fn edits(word: &[u8], read: &[u8], most: usize) -> Option<Vec<Edit>> {
    let mut alignment = Alignment { word, read, reaches: Vec::new() };
    let start = Reach { passed: alignment.slide(0, 0), last_edit: None };
    alignment.reaches.push(Some(start));
    let last_diagonal = read.len() as isize - word.len() as isize;
    for count in 0..=most {
        if alignment.reach(count, last_diagonal).is_some_and(|reach| reach.passed == word.len()) {
            return Some(alignment.trace_back(count, last_diagonal));
        }
        let widest = count as isize + 1;
        for diagonal in -widest..=widest {
            let reach = alignment.after_another_edit(count, diagonal);
            alignment.reaches.push(reach);
        }
    }
    None
}

/// How many different reads have an edit, and how many copies there are of those.
#[derive(Clone, Copy)]
pub(super) struct EditCount {
    pub(super) edit: Edit,
    pub(super) reads: usize,
    pub(super) copies: usize,
}

/// Whether half of all `reads` may have an edit that was `seen` in so many. Errors nearby hide it
/// in some of them, so a little less than half is enough.
pub(super) fn is_common(seen: usize, reads: usize) -> bool {
    5 * seen > 2 * reads
}

/// The count of each edit, the one with the most copies first. `reads` has the edits of each read,
/// and its number of copies.
pub(super) fn count_edits<'a>(reads: impl Iterator<Item = (&'a [Edit], usize)>) -> Vec<EditCount> {
    let mut all: Vec<(Edit, usize)> = Vec::new();
    for (edits, copies) in reads {
        // A read that adds one symbol twice has the same edit twice.
        let different = edits.chunk_by(|one, next| one == next);
        all.extend(different.map(|same| (same[0], copies)));
    }
    all.sort_unstable();
    let count = |same: &[(Edit, usize)]| EditCount {
        edit: same[0].0,
        reads: same.len(),
        copies: same.iter().map(|&(_, copies)| copies).sum(),
    };
    let mut counts: Vec<EditCount> = all.chunk_by(|one, next| one.0 == next.0).map(count).collect();
    counts.sort_by_key(|count| Reverse(count.copies));
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    /// The edit distance, from the whole table of the distances between prefixes.
    fn distance(word: &[u8], read: &[u8]) -> usize {
        let mut row: Vec<usize> = (0..=read.len()).collect();
        for (passed, symbol) in word.iter().enumerate() {
            let mut next = vec![passed + 1];
            for (at, other) in read.iter().enumerate() {
                let paired = row[at] + usize::from(symbol != other);
                next.push(paired.min(row[at + 1] + 1).min(next[at] + 1));
            }
            row = next;
        }
        row[read.len()]
    }

    /// Every word of up to `longest` symbols, each below `symbols`.
    fn all_words(symbols: u32, longest: u32) -> Vec<Vec<u8>> {
        let of_length = |length| {
            let digit = move |number: u32, at| (number / symbols.pow(at) % symbols) as u8;
            (0..symbols.pow(length))
                .map(move |number| (0..length).map(|at| digit(number, at)).collect())
        };
        (0..=longest).flat_map(of_length).collect()
    }

    #[test]
    fn the_edits_are_the_fewest_that_give_the_read() {
        for words in [all_words(2, 7), all_words(3, 5)] {
            for (word, read) in
                words.iter().flat_map(|word| words.iter().map(move |read| (word, read)))
            {
                let fewest = distance(word, read);
                let found = edits(word, read, fewest).expect("so many edits are enough");
                assert_eq!(found.len(), fewest);
                assert_eq!(apply_all(&found, word), *read, "{word:?}: {found:?}");
                assert!(fewest == 0 || edits(word, read, fewest - 1).is_none());
            }
        }
    }
}
