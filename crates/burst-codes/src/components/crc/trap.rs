//! Finding the words of a CRC coset that explain a received word.
//!
//! One burst is found by *error trapping*. A window as wide as the burst slides along the word. At
//! each place, the sent word is known outside the window, and just one polynomial of a degree below
//! r in the window's place gives the wanted remainder. The window *fits* where that polynomial is
//! short enough to be the window's content. The polynomial at one place follows from that at the
//! place before in a few steps, so the whole takes linear time.
//!
//! [`several`](super::several) has the search for more than one burst.

use super::several::MultiBurstSearch;
use super::{Crc, remainder, remainder_after_zeros, times_z_to};
use crate::channel::{BurstChannel, ErrorModel};
use crate::error::{Candidates, DecodeError};
use crate::word::{Bits, Scratch, Word, length_change};
use burst_bits as kernels;
use burst_core::polynomial::Divide;
use core::ops::ControlFlow;

impl<M: ErrorModel> Crc<M> {
    /// Sets `word` to the only word with the `wanted` remainder that one burst turns into
    /// `received`.
    pub(super) fn correct_one(
        &self,
        received: &Bits,
        wanted: u128,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // The first word goes straight to `word`, so that the usual case allocates nothing.
        let mut is_found = false;
        let mut candidates = Candidates::default();
        let note = |trial: &Word| {
            if is_found {
                candidates.add(word.clone());
                candidates.add(trial.clone());
            } else {
                word.clear();
                kernels::append(word, trial);
                is_found = true;
            }
            continue_while_complete(&candidates)
        };
        let _ = scratch.with_word(|trial, _| self.trap(received, wanted, trial, note));
        if is_found && candidates.words().is_empty() {
            return Ok(());
        }
        candidates.settle(word)
    }

    /// As [`correct_one`](Self::correct_one), for the several bursts of `search`.
    pub(super) fn correct_several(
        &self,
        search: &MultiBurstSearch,
        received: &Bits,
        wanted: u128,
        word: &mut Word,
    ) -> Result<(), DecodeError> {
        let mut candidates = Candidates::default();
        let _ = self.trap_several(search, received, wanted, |trial| {
            if !candidates.words().contains(trial) && self.bursts.contains(trial, received) {
                candidates.add(trial.clone());
            }
            continue_while_complete(&candidates)
        });
        candidates.settle(word)
    }

    /// Visits each word with the `wanted` remainder that one burst turns into `received`. The words
    /// are written into `word`.
    ///
    /// The windows that fit one word are neighbours, and neighbours that both fit give the same
    /// word. So taking the first of each stretch of windows that fit visits each word once.
    pub(super) fn trap(
        &self,
        received: &Bits,
        wanted: u128,
        word: &mut Word,
        mut visit: impl FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let shape = self.bursts.shape(length_change(self.length, received.len()));
        let Some(shape) = shape.and_then(|shape| shape.fitted(self.length)) else {
            return ControlFlow::Continue(());
        };
        // The window covers `missing` bits of the sent word, and `skipped` of the received one.
        let missing = shape.removed();
        let skipped = shape.inserted();
        let zero_filled = remainder_after_zeros(&self.divider, missing, &received[skipped..]);
        let at_start = self.rewound(zero_filled ^ wanted, missing);

        let leaving = &received[..self.length - missing];
        let entering = &received[skipped..];
        let spare = self.degree() - missing;
        self.divider.each_fit(at_start, missing, [leaving, entering], &mut |start, trapped| {
            kernels::splice(received, start..start + skipped, trapped >> spare, missing, word);
            if !self.bursts.contains(word, received) {
                return ControlFlow::Continue(());
            }
            visit(word)
        })
    }

    /// What a window of `width` bits at the start of a word must hold to change the word's
    /// remainder by `difference`.
    #[inline]
    fn rewound(&self, difference: u128, width: usize) -> u128 {
        times_z_to(&self.divider, self.rewind.of(difference), width)
    }

    /// Visits each word with the `wanted` remainder that `search` finds for `received`, some more
    /// than once.
    pub(super) fn trap_several(
        &self,
        search: &MultiBurstSearch,
        received: &Bits,
        wanted: u128,
        mut visit: impl FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let of_zeros = remainder_after_zeros(&self.divider, self.length, Bits::empty());
        search.run(self.divider.modulus(), received, wanted ^ of_zeros, &mut |word| {
            // The search compares only 64 bits of a remainder.
            if remainder(&self.divider, word) != wanted {
                return ControlFlow::Continue(());
            }
            visit(word)
        })
    }
}

/// Stops a search once it has found more words than `candidates` keeps.
fn continue_while_complete(candidates: &Candidates) -> ControlFlow<()> {
    if candidates.is_complete() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
