//! Trying each start of the gap in the first row's run against the checksums of the other rows.

use super::{NarrowSymbols, columns_beside};
use crate::channel::Burst;
use crate::combinators::clues::Clues;
use crate::error::{Candidates, DecodeError};
use crate::order::Slipped;
use crate::params::MAX_BURST;
use crate::word::{Bits, Scratch, Syndrome, Window, Word, unpacked};
use alloc::vec::Vec;
use core::ops::Range;

/// What the rows say of the gap.
struct Gap<'a> {
    /// The first row's run, and the symbols that the gap holds.
    clues: Clues,
    /// The same symbols, by row.
    symbols: [u8; MAX_BURST],
    columns: Range<usize>,
    /// For each later row and each of `columns`, 1 if the row's symbol fits there.
    fits: &'a [u8],
}

/// The run around `place` that holds the slipped symbol, in the longer row.
fn run_around(slipped: Slipped<'_>, place: usize) -> Range<usize> {
    let is_alike = |symbol: &&u8| **symbol == slipped.symbol;
    let (before, after) = slipped.received.split_at(place);
    let start = place - before.iter().rev().take_while(is_alike).count();
    start..place + after.iter().take_while(is_alike).count() + usize::from(slipped.is_lost)
}

impl NarrowSymbols {
    /// Sets `word` to the one word of the coset that explains `received`, which has the length that
    /// a burst gives.
    pub(in crate::combinators) fn correct(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Burst, DecodeError> {
        scratch.with_unpacked_rows(self.alphabet_size, received, self.rows(), |by_row, scratch| {
            scratch.with_symbols(|fits, _| {
                let gap = self.ask_rows(by_row, syndrome, fits).ok_or(DecodeError::NoCodeword)?;
                self.try_starts(&gap, received, word)
            })
        })
    }

    /// There is no gap if the first row finds no slip.
    fn ask_rows<'a>(
        &self,
        by_row: &[u8],
        syndrome: &Syndrome,
        fits: &'a mut Vec<u8>,
    ) -> Option<Gap<'a>> {
        let is_lost = by_row.len() < self.length;
        let shorter = self.alphabet_size.bits_for(by_row.len().min(self.length));
        let mut clues = Clues::new(self.rows(), self.alphabet_size, shorter);
        let mut symbols = [0; MAX_BURST];
        let mut damaged = unpacked::rows_of(by_row, self.rows());
        let (&first_residue, later_residues) = syndrome.residues().split_first()?;

        let (slipped, wanted) =
            self.checks(0).compare([first_residue, 0], damaged.next()?, is_lost);
        let place = self.checks(0).locate(slipped, wanted)?;
        let run = run_around(slipped, place);
        let columns = columns_beside(&run);
        clues.add(0, run.into(), slipped.symbol);
        symbols[0] = slipped.symbol;

        fits.resize(self.windows.len() * columns.len(), 0);
        let (pairs, _) = later_residues.as_chunks();
        for (index, (received, &residues)) in damaged.zip(pairs).enumerate() {
            let checks = self.checks(index + 1);
            let (slipped, wanted) = checks.compare(residues, received, is_lost);
            for column in checks.fitting_places(slipped, wanted, columns.clone()) {
                fits[index * columns.len() + column - columns.start] = 1;
            }
            clues.add(index + 1, Window::from(columns.clone()), slipped.symbol);
            symbols[index + 1] = slipped.symbol;
        }
        Some(Gap { clues, symbols, columns, fits })
    }

    /// Whether every later row fits if the gap begins at `start`.
    fn fits_at(&self, gap: &Gap<'_>, start: usize) -> bool {
        let mut of_rows = gap.fits.chunks(gap.columns.len()).zip(1..);
        of_rows.all(|(fits, row)| fits[self.column(start, row) - gap.columns.start] == 1)
    }

    fn try_starts(
        &self,
        gap: &Gap<'_>,
        received: &Bits,
        word: &mut Word,
    ) -> Result<Burst, DecodeError> {
        let length = self.alphabet_size.bits_for(self.length);
        let mut found = None;
        // These stay empty unless there is a second word.
        let mut candidates = Candidates::default();
        // Until the gap passes a differing symbol, further starts give the word that was last
        // found, and the last of those starts stands for all.
        let mut is_new_word = true;
        for start in gap.clues.starts().range().rev() {
            let passed = self.alphabet_size.symbol_at(received, start);
            is_new_word |= passed != Some(gap.symbols[start % self.rows()]);
            if !is_new_word || !self.fits_at(gap, start) {
                continue;
            }
            if found.is_some() {
                candidates.add(word.clone());
            }
            let burst = gap.clues.burst_at(start).undo(received, length, word);
            if found.replace(burst).is_some() {
                candidates.add(word.clone());
            }
            if !candidates.is_complete() {
                break;
            }
            is_new_word = false;
        }
        if !candidates.words().is_empty() {
            return Err(DecodeError::Ambiguous(candidates));
        }
        found.ok_or(DecodeError::NoCodeword)
    }
}
