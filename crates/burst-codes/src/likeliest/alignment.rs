//! The fewest edits that turn a word into a read.
//!
//! This is Ukkonen's method. A *diagonal* k pairs symbol i of the word with symbol i + k of the
//! read. For 0, 1, 2, … edits, the method finds how far along each diagonal so many edits can get.
//! Equal symbols cost nothing, so d edits take about d² steps and one pass over the word.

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

/// So many symbols are compared at once, as the bytes of one number.
const BLOCK: usize = size_of::<u64>();

/// The *reach* of a way through the word and the read is how many symbols of the word it has
/// passed. This stands for the reach where there is no way. It stays negative if 1 is added.
const NO_WAY: isize = isize::MIN / 2;

/// Each row of reaches has so many entries without a way on each side. The next row is one wider,
/// and its ends look one further still.
const MARGIN: usize = 2;

/// Room for the reaches of so many edits is made at once. Few reads have more.
const USUAL_EDITS: usize = 12;

/// Some symbols, with a [`BLOCK`] of zeros after them, so that a block may begin at any of them.
struct Padded(Vec<u8>);

impl Padded {
    fn new(symbols: &[u8]) -> Self {
        Self([symbols, &[0; BLOCK]].concat())
    }

    /// The block that begins at the symbol `start`, which is its lowest byte.
    fn block(&self, start: isize) -> u64 {
        let block = self.0[start as usize..].first_chunk().expect("the padding fills the block");
        u64::from_le_bytes(*block)
    }
}

/// For each kind of edit, the reach just after it. That is negative if the edit is not possible.
#[derive(Clone, Copy)]
struct Ways {
    changed: isize,
    lost: isize,
    added: isize,
}

impl Ways {
    fn furthest(self) -> isize {
        self.changed.max(self.lost).max(self.added)
    }
}

/// The word and the read.
struct Pair {
    word: Padded,
    read: Padded,
    word_len: isize,
    read_len: isize,
}

impl Pair {
    fn new(word: &[u8], read: &[u8]) -> Self {
        Self {
            word: Padded::new(word),
            read: Padded::new(read),
            word_len: word.len() as isize,
            read_len: read.len() as isize,
        }
    }

    /// The diagonal on which the word and the read end together.
    fn last_diagonal(&self) -> isize {
        self.read_len - self.word_len
    }

    /// The reach at which the word or the read ends on `diagonal`.
    fn end_of(&self, diagonal: isize) -> isize {
        self.word_len.min(self.read_len - diagonal)
    }

    /// Follows `diagonal` from the reach `start`, for as long as the symbols are equal.
    #[inline]
    fn slide(&self, start: isize, diagonal: isize) -> isize {
        let end = self.end_of(diagonal);
        let mut reach = start;
        loop {
            let differences = self.word.block(reach) ^ self.read.block(reach + diagonal);
            reach += (differences.trailing_zeros() / u8::BITS) as isize;
            if differences != 0 || reach >= end {
                return reach.min(end);
            }
        }
    }

    /// The ways onto `diagonal` with one more edit. `earlier` has the reaches before that edit, on
    /// the diagonal below, on the same, and on the one above.
    #[inline]
    fn ways_onto(&self, diagonal: isize, earlier: &[isize]) -> Ways {
        let end = self.end_of(diagonal);
        let if_inside = |reach| if reach <= end { reach } else { NO_WAY };
        Ways {
            added: if_inside(earlier[0]),
            changed: if_inside(earlier[1] + 1),
            lost: if_inside(earlier[2] + 1),
        }
    }
}

/// For each number of edits d, a row with the furthest reach on each diagonal from −d to d.
struct Reaches(Vec<isize>);

impl Reaches {
    /// The row for no edits, which has `reach` on the diagonal 0.
    fn new(reach: isize) -> Self {
        let mut rows = Vec::with_capacity(Self::start_of_row(USUAL_EDITS + 1));
        rows.resize(Self::start_of_row(1), NO_WAY);
        rows[Self::index(0, 0)] = reach;
        Self(rows)
    }

    /// Without their margins, the rows before that for d edits have d² entries in all.
    fn start_of_row(edits: usize) -> usize {
        edits * (edits + 2 * MARGIN)
    }

    fn index(edits: usize, diagonal: isize) -> usize {
        (Self::start_of_row(edits) + MARGIN + edits).wrapping_add_signed(diagonal)
    }

    /// The reaches of so many `edits` on `diagonal` and on its two neighbours.
    fn around(&self, edits: usize, diagonal: isize) -> &[isize] {
        &self.0[Self::index(edits, diagonal - 1)..][..3]
    }

    /// Whether so many `edits` get to the end of both the word and the read.
    fn has_arrived(&self, pair: &Pair, edits: usize) -> bool {
        let last = pair.last_diagonal();
        last.unsigned_abs() <= edits && self.0[Self::index(edits, last)] == pair.word_len
    }

    /// Adds the row for so many `edits`. It leaves out the diagonals from which `spare` more edits
    /// could not get to the last.
    fn add_row(&mut self, pair: &Pair, edits: usize, spare: usize) {
        let lowest = (pair.last_diagonal() - spare as isize).max(-(edits as isize));
        let highest = (pair.last_diagonal() + spare as isize).min(edits as isize);
        self.0.resize(Self::start_of_row(edits + 1), NO_WAY);
        let (before, row) = self.0.split_at_mut(Self::index(edits, lowest));
        let earlier = before[Self::index(edits - 1, lowest - 1)..].windows(3);
        for ((diagonal, reach), earlier) in (lowest..highest + 1).zip(row).zip(earlier) {
            let start = pair.ways_onto(diagonal, earlier).furthest();
            if start >= 0 {
                *reach = pair.slide(start, diagonal);
            }
        }
    }

    /// The edits of the way that has arrived with `count` of them, from the last to the first.
    fn trace_back(&self, pair: &Pair, count: usize) -> Vec<Edit> {
        let mut diagonal = pair.last_diagonal();
        let edit_after = |earlier_edits| {
            let ways = pair.ways_onto(diagonal, self.around(earlier_edits, diagonal));
            let reach = ways.furthest();
            let last_read_symbol = |diagonal| pair.read.0[(reach + diagonal - 1) as usize];
            if reach == ways.changed {
                Edit::Changed { at: reach as usize - 1, symbol: last_read_symbol(diagonal) }
            } else if reach == ways.lost {
                diagonal += 1;
                Edit::Lost { at: reach as usize - 1 }
            } else {
                let symbol = last_read_symbol(diagonal);
                diagonal -= 1;
                Edit::Added { at: reach as usize, symbol }
            }
        };
        (0..count).rev().map(edit_after).collect()
    }
}

/// The fewest edits that turn `word` into `read`, unless that takes more than `most`. The edits do
/// not depend on `most`, but a tight limit saves time.
pub(super) fn edits(word: &[u8], read: &[u8], most: usize) -> Option<Vec<Edit>> {
    if word.len().abs_diff(read.len()) > most {
        return None;
    }
    let pair = Pair::new(word, read);
    let mut reaches = Reaches::new(pair.slide(0, 0));
    let mut count = 0;
    while !reaches.has_arrived(&pair, count) {
        count += 1;
        let spare = most.checked_sub(count)?;
        reaches.add_row(&pair, count, spare);
    }
    Some(reaches.trace_back(&pair, count))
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
    fn equal_stretches_may_be_longer_than_a_block() {
        // Zeros are also what the padding holds.
        for length in 0..=3 * BLOCK {
            let word = vec![0; length];
            for at in 0..=length {
                for symbol in [0, 1, u8::MAX] {
                    let read = Edit::Added { at, symbol }.apply(&word);
                    let at = if symbol == 0 { length } else { at };
                    assert_eq!(edits(&word, &read, 1), Some(vec![Edit::Added { at, symbol }]));
                    assert_eq!(edits(&read, &word, 1), Some(vec![Edit::Lost { at }]));
                }
            }
        }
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
                assert_eq!(edits(word, read, MOST_EDITS), Some(found));
                assert!(fewest == 0 || edits(word, read, fewest - 1).is_none());
            }
        }
    }
}
