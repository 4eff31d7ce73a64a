//! Meeting run limits for one bit of redundancy.
//!
//! The walk starts from the message followed by a flag of ones. While a row has a run that is too
//! long, a step cuts `limit + 1` bits out of it, appends a record of as many bits that says where
//! they stood and what they were, and xors all but the flag's place with a fixed mask. No record
//! ends in the flag, so the start has no predecessor; each step is injective; so the walk never
//! meets a word twice, and ends.
//!
//! Going back, each step must be the one that the encoder would have taken. The last word has no
//! successor, so it cannot be reached from a cycle, and the way back ends on hostile words too.

use super::SimpleEmbedding;
use super::{Embedding, LimitedRow, paper_limit};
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

/// A run that is too long: the row's index in the walk, and the column where it begins.
type Place = (usize, usize);

impl Walk {
    /// A flag of two bits leaves half as many records again as one bit does.
    pub(crate) fn new(
        length: usize,
        rows: &[LimitedRow],
        flag_len: usize,
    ) -> Result<Self, BuildError> {
        let binding = |row: &LimitedRow| row.limit < row.length_in(length);
        let limit =
            rows.iter().filter(|row| binding(row)).fold(LOOSEST, |least, row| least.min(row.limit));
        let distrusts = rows.iter().any(|row| binding(row) && row.limit != limit);
        let rows: Vec<_> = rows
            .iter()
            .filter(|row| binding(row))
            .map(|&row| LimitedRow { limit, ..row })
            .collect();
        let fits = |limit: usize| {
            let places: u64 =
                rows.iter().map(|row| row.length_in(length).saturating_sub(limit) as u64).sum();
            places << flag_len <= ((1 << flag_len) - 1) << limit
        };
        if !fits(limit) {
            let needed = (limit..LOOSEST).find(|&limit| fits(limit)).unwrap_or(paper_limit(length));
            return Err(BuildError::RunLimitTooTight { limit, needed });
        }
        Ok(Self {
            length,
            flag_len: if rows.is_empty() { 0 } else { flag_len },
            rows,
            limit,
            distrusts,
        })
    }

    /// For use inside a code whose own limit is looser.
    pub(crate) fn distrusting(self) -> Self {
        Self { distrusts: true, ..self }
    }

    fn places_in(&self, row: &LimitedRow) -> usize {
        row.length_in(self.length) - self.limit
    }

    fn first_violation(&self, word: &Bits, scratch: &mut Scratch) -> Option<Place> {
        self.rows
            .iter()
            .enumerate()
            .find_map(|(index, row)| Some((index, row.first_violation(word, scratch)?)))
    }

    /// Calls `work` with the positions that a step at `place` cuts out.
    fn with_cut(&self, (index, column): Place, work: impl FnOnce(&[usize])) {
        let mut cut = [0; LOOSEST + 1];
        let cut = &mut cut[..=self.limit];
        for (offset, position) in cut.iter_mut().enumerate() {
            *position = self.rows[index].position(column + offset);
        }
        work(cut);
    }

    fn mask(&self, word: &mut Word) {
        kernels::xor_with(word, self.message_len(), mask_at);
    }

    fn is_start(&self, word: &Bits) -> bool {
        u128::from(kernels::read_int(word, self.message_len()..self.length))
            == low_bits(self.flag_len)
    }

    /// Sets `next` to the word after a step at `place`.
    fn step(&self, word: &Bits, place: Place, next: &mut Word) {
        let earlier: u64 = self.rows[..place.0].iter().map(|row| self.places_in(row) as u64).sum();
        let bit = word[self.rows[place.0].position(place.1)];
        if self.rows[place.0].stride == 1 {
            kernels::splice(word, place.1..place.1 + self.limit + 1, 0, 0, next);
        } else {
            next.clear();
            self.with_cut(place, |cut| kernels::remove_positions(word, cut, next));
        }
        kernels::append_int(next, (earlier + place.1 as u64) << 1 | u64::from(bit), self.limit + 1);
        self.mask(next);
    }

    /// Sets `before` to the word whose step gives `word`, which it spoils.
    fn step_back(&self, word: &mut Word, before: &mut Word, scratch: &mut Scratch) -> Option<()> {
        self.mask(word);
        let kept = self.length - self.limit - 1;
        let record = kernels::read_int(word, kept..self.length);
        let mut place = (0, usize::try_from(record >> 1).ok()?);
        while let Some(later) = place.1.checked_sub(self.places_in(self.rows.get(place.0)?)) {
            place = (place.0 + 1, later);
        }
        if self.rows[place.0].stride == 1 {
            kernels::splice(
                &word[..kept],
                place.1..place.1,
                u128::from(record & 1).wrapping_neg(),
                self.limit + 1,
                before,
            );
        } else {
            self.with_cut(place, |cut| {
                kernels::open_positions(&word[..kept], cut, before);
                cut.iter().for_each(|&position| before.set(position, record & 1 == 1));
            });
        }
        (self.first_violation(before, scratch) == Some(place)).then_some(())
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
        kernels::splice(message, message.len()..message.len(), u128::MAX, self.flag_len, word);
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
            let (mut current, mut before) = (&mut current[0], &mut before[0]);
            current.clear();
            kernels::append(current, word);
            while !self.is_start(current) {
                self.step_back(current, before, scratch).ok_or(DecodeError::NoMessage)?;
                core::mem::swap(&mut current, &mut before);
            }
            kernels::append(message, &current[..self.message_len()]);
            Ok(())
        })
    }
}
