//! Meeting run limits for one bit of redundancy.
//!
//! The walk starts from the message followed by a flag of ones. While a row has a run that is too
//! long, a step cuts `limit + 1` bits out of it, appends a record of as many bits that says where
//! they stood and what they were, and xors all but the flag's place with a fixed mask. No record
//! ends in the flag, so the start has no predecessor; each step is injective; so the walk never
//! meets a word twice, and ends.
//!
//! ```text
//! the start           | before | the long run | after | flag |
//! after the cut       | before | after | flag | bit | place  |
//! ```
//!
//! The *places* are the columns where a long run can begin, numbered through all the rows.
//!
//! Going back, each step must be the one that the encoder would have taken. The last word has no
//! successor, so it cannot be reached from a cycle, and the way back ends on hostile words too.

use super::{Embedding, LimitedRow, SimpleEmbedding, paper_limit};
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::math::{low_bits, noise};
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits as kernels;

/// Looser limits are met by meeting this one, so that a record fits a machine word.
const LOOSEST: usize = 48;

#[derive(Debug)]
pub(crate) struct Walk {
    length: usize,
    /// The rows that are long enough to break the limit, all with the same limit.
    rows: Vec<LimitedRow>,
    pub(super) limit: usize,
    pub(super) flag_len: usize,
    /// Whether the words that come back may break the limit, and must be searched for a long run.
    distrusts: bool,
}

/// The fixed mask, from bit `64 * index`.
pub(super) fn mask_at(index: usize) -> u64 {
    noise(0, index)
}

/// Where a run that is too long begins.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Place {
    /// An index into the walk's rows.
    row: usize,
    column: usize,
}

/// Whether every place in `rows` has a record that does not end in the flag.
fn has_enough_records(length: usize, rows: &[LimitedRow], limit: usize, flag_len: usize) -> bool {
    let places_in = |row: &LimitedRow| row.length_in(length).saturating_sub(limit) as u64;
    let places: u64 = rows.iter().map(places_in).sum();
    // A place is written in `limit` bits, and one in 2^flag_len of those numbers ends in the flag.
    let other_endings = (1 << flag_len) - 1;
    places << flag_len <= other_endings << limit
}

impl Walk {
    /// A flag of two bits leaves half as many records again as one bit does.
    pub(crate) fn new(
        length: usize,
        rows: &[LimitedRow],
        flag_len: usize,
    ) -> Result<Self, BuildError> {
        let mut rows = rows.to_vec();
        rows.retain(|row| row.limit < row.length_in(length));

        // All records have one length, so all rows take the tightest limit.
        let limit = rows.iter().map(|row| row.limit).fold(LOOSEST, usize::min);
        let distrusts = rows.iter().any(|row| row.limit != limit);
        for row in &mut rows {
            row.limit = limit;
        }

        let fits = |limit: usize| has_enough_records(length, &rows, limit, flag_len);
        if !fits(limit) {
            let needed = (limit..LOOSEST).find(|&limit| fits(limit)).unwrap_or(paper_limit(length));
            return Err(BuildError::RunLimitTooTight { limit, needed });
        }
        let flag_len = if rows.is_empty() { 0 } else { flag_len };
        Ok(Self { length, rows, limit, flag_len, distrusts })
    }

    /// Whether a walk for `rows` changes just the words that break one of their limits.
    pub(crate) fn meets_exactly(rows: &[LimitedRow]) -> bool {
        let Some(first) = rows.first() else { return false };
        first.limit <= LOOSEST && rows.iter().all(|row| row.limit == first.limit)
    }

    /// Sets `word` to the start of a walk, which is the message and the flag.
    #[inline]
    pub(crate) fn start(message: &Bits, flag_len: usize, word: &mut Word) {
        kernels::splice(message, message.len()..message.len(), u128::MAX, flag_len, word);
    }

    /// For use inside a code whose own limit is looser.
    pub(crate) fn distrusting(self) -> Self {
        Self { distrusts: true, ..self }
    }

    fn places_in(&self, row: &LimitedRow) -> usize {
        row.length_in(self.length) - self.limit
    }

    /// The number of `place`, as a record holds it.
    fn number_of(&self, place: Place) -> u64 {
        let earlier_rows = &self.rows[..place.row];
        let earlier: u64 = earlier_rows.iter().map(|row| self.places_in(row) as u64).sum();
        earlier + place.column as u64
    }

    /// The place that has this `number`, if any.
    fn place_of(&self, number: u64) -> Option<Place> {
        let mut column = usize::try_from(number).ok()?;
        for (index, row) in self.rows.iter().enumerate() {
            let places = self.places_in(row);
            if column < places {
                return Some(Place { row: index, column });
            }
            column -= places;
        }
        None
    }

    /// The first long run of the first row that has one.
    fn first_violation(&self, word: &Bits, scratch: &mut Scratch) -> Option<Place> {
        self.rows.iter().enumerate().find_map(|(index, row)| {
            let column = row.first_violation(word, scratch)?;
            Some(Place { row: index, column })
        })
    }

    /// Calls `work` with the positions that a step at `place` cuts out.
    fn with_cut(&self, place: Place, work: impl FnOnce(&[usize])) {
        let mut cut = [0; LOOSEST + 1];
        let cut = &mut cut[..=self.limit];
        for (offset, position) in cut.iter_mut().enumerate() {
            *position = self.rows[place.row].position(place.column + offset);
        }
        work(cut);
    }

    fn mask(&self, word: &mut Word) {
        kernels::xor_with(word, self.message_len(), mask_at);
    }

    /// Whether `word` ends in the flag.
    fn is_start(&self, word: &Bits) -> bool {
        let ending = kernels::read_int(word, self.message_len()..self.length);
        u128::from(ending) == low_bits(self.flag_len)
    }

    /// Sets `next` to the word after a step at `place`.
    fn step(&self, word: &Bits, place: Place, next: &mut Word) {
        let row = &self.rows[place.row];
        let record_len = self.limit + 1;
        if row.stride == 1 {
            kernels::splice(word, place.column..place.column + record_len, 0, 0, next);
        } else {
            next.clear();
            self.with_cut(place, |cut| kernels::remove_positions(word, cut, next));
        }
        let bit = word[row.position(place.column)];
        let record = self.number_of(place) << 1 | u64::from(bit);
        kernels::append_int(next, record, record_len);
        self.mask(next);
    }

    /// Sets `before` to the word whose step gives `word`, and spoils `word`. Fails if there is
    /// none.
    fn step_back(
        &self,
        word: &mut Word,
        before: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.mask(word);
        let record_len = self.limit + 1;
        let record_start = self.length - record_len;
        let record = kernels::read_int(word, record_start..self.length);
        let bit = record & 1 == 1;
        let Some(place) = self.place_of(record >> 1) else {
            return Err(DecodeError::NoMessage);
        };

        let kept = &word[..record_start];
        if self.rows[place.row].stride == 1 {
            let run = u128::from(bit).wrapping_neg();
            kernels::splice(kept, place.column..place.column, run, record_len, before);
        } else {
            self.with_cut(place, |cut| {
                kernels::open_positions(kept, cut, before);
                for &position in cut {
                    before.set(position, bit);
                }
            });
        }

        // The encoder always cuts out the first long run.
        if self.first_violation(before, scratch) != Some(place) {
            return Err(DecodeError::NoMessage);
        }
        Ok(())
    }
}

impl SimpleEmbedding for Walk {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.length - self.flag_len, self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        Self::start(message, self.flag_len, word);
        while let Some(place) = self.first_violation(word, scratch) {
            scratch.with_word(|next, _| {
                self.step(word, place, next);
                word.clear();
                kernels::append(word, next);
            });
        }
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // The way back is sure to end only from a word without a successor.
        let is_start = self.is_start(word);
        if (self.distrusts || !is_start) && self.first_violation(word, scratch).is_some() {
            return Err(DecodeError::NoMessage);
        }
        if is_start {
            kernels::append(message, &word[..self.message_len()]);
            return Ok(());
        }
        scratch.with_rows(2, |pair, scratch| {
            let (current, before) = pair.split_at_mut(1);
            let mut current = &mut current[0];
            let mut before = &mut before[0];
            current.clear();
            kernels::append(current, word);
            while !self.is_start(current) {
                self.step_back(current, before, scratch)?;
                core::mem::swap(&mut current, &mut before);
            }
            kernels::append(message, &current[..self.message_len()]);
            Ok(())
        })
    }
}
