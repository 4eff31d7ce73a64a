//! The locator of Lenz and Polyanskii, "Optimal Codes Correcting a Burst of Deletions of Variable
//! Length" (2020).
//!
//! The VT sum of the distances between r occurrences is (r + 1)(n + 1) less the sum of their
//! positions. So the syndrome tells by how much the burst has changed that sum. A burst of s bits
//! at the position p moves each later occurrence by s. It can also undo or make a few, all within
//! 2b of p. If the longer word has d occurrences more than the shorter, then d is from −1 to 2, and
//! its sum of positions is greater by
//!
//! ```text
//! s · (the occurrences after the burst) + d · p + e,   with |e| < 2b.
//! ```
//!
//! If d is not 0, that changes by at least a half with each step of p, and places the burst to
//! within 10b. If d is 0, it tells between which two occurrences the burst lies, unless the burst
//! has moved an occurrence that it touched. Then e is between −s and 2s, which leaves three
//! neighbouring occurrences to choose from.

use crate::embedding::Constraint;
use crate::error::{BuildError, Violation};
use crate::math::{ceil_log2, ones, sub_mod};
use crate::params::dim::check_burst;
use crate::params::{Build, Dim, Dyn, Params, check_length};
use crate::traits::family::{MAX_SEED_BITS, REFUSAL, seed_bits_for};
use crate::traits::{BurstLocator, Family};
use crate::word::{Bits, Scratch, Syndrome, Window};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The occurrences are counted modulo 4, since a burst changes their number in one of four ways.
const COUNT_MODULUS: u64 = 4;

/// The most bits on each side of a pattern's middle that are tested in a machine word. The other
/// half of its 64 bits is then left for the places that are tested at once.
const MAX_NEAR_BITS: usize = 16;

/// Locates a burst of up to b bits by the occurrences of a pattern, which is b zeros and then b
/// ones. Its syndrome is their number modulo 4, and the VT sum of the distances between them modulo
/// 2n. The two ends of the word count as the positions 0 and n + 1.
///
/// A codeword must be *dense*: every stretch of δ bits holds an occurrence. The *spacing* δ is
/// b·2^(2b+1)·⌈log n⌉ unless it is set, and nearly all words are then dense. The encoder scrambles
/// its message until the word is. The window is at most 2δ + 7b wide.
///
/// ```
/// use burst_codes::{BurstLocator, PatternLocator, prelude::*};
///
/// let locator = PatternLocator::build(1 << 20, &Params::new().with_burst(2))?;
/// assert_eq!((locator.moduli(), locator.widest_range()), (vec![4, 1 << 21], 2 * 1280 + 14));
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PatternLocator {
    length: usize,
    burst: usize,
    spacing: usize,
}

impl PatternLocator {
    /// For bursts of up to `burst` bits, in words with an occurrence in every `spacing` bits. Those
    /// are at least 2·`burst`.
    pub fn with_spacing(length: usize, burst: usize, spacing: usize) -> Result<Self, BuildError> {
        let pattern_len = 2 * check_burst(burst)?;
        BuildError::check_range("the spacing δ", spacing, pattern_len..=usize::MAX)?;
        Ok(Self { length: check_length(length)?, burst, spacing })
    }

    /// Where each occurrence begins, counted from 0.
    ///
    /// The *middle* of an occurrence is its first one. The bits near a middle are tested for many
    /// places at once, and the rest of a long pattern only where those fit.
    fn occurrences(&self, word: &Bits) -> impl Iterator<Item = usize> {
        let burst = self.burst;
        let near = burst.min(MAX_NEAR_BITS);
        let places = (word.len() + 1).saturating_sub(2 * near);
        let places_at_once = 64 + 1 - 2 * near;
        let start_of_whole = move |middle: usize| {
            let start = middle.checked_sub(burst)?;
            (near == burst || is_pattern(word, start, burst)).then_some(start)
        };
        (0..places)
            .step_by(places_at_once)
            .flat_map(move |from| middles_from(word, from, near))
            .filter_map(start_of_whole)
    }

    fn modulus(&self) -> u64 {
        2 * self.length as u64
    }

    /// The VT sum of the distances, from the number of occurrences and the sum of their positions,
    /// or the other way round.
    fn complement(&self, count: u64, sum: u64) -> u64 {
        sub_mod((count + 1) * (self.length as u64 + 1), sum, self.modulus())
    }

    /// What the syndrome tells of the burst, for a received word whose occurrences begin at
    /// `found`.
    fn change(&self, found: &[u64], is_loss: bool, syndrome: &Syndrome) -> Option<Change> {
        let &[count, distances] = syndrome.residues() else { return None };
        let longer_less_shorter = |of_sent: u64, of_received: u64, modulus: u64| {
            if is_loss {
                sub_mod(of_sent, of_received, modulus) as i64
            } else {
                sub_mod(of_received, of_sent, modulus) as i64
            }
        };

        let found_count = found.len() as u64;
        let mut more = longer_less_shorter(count, found_count, COUNT_MODULUS);
        // The difference is from −1 to 2, so the residue 3 stands for −1.
        if more == 3 {
            more = -1;
        }

        let sent_count = found_count.checked_add_signed(if is_loss { more } else { -more })?;
        let sent_sum = self.complement(sent_count, distances);
        let found_sum = found.iter().map(|start| start + 1).sum();
        let mut growth = longer_less_shorter(sent_sum, found_sum, self.modulus());
        // Unless the longer word has more occurrences, a residue above n stands for a fall.
        if more <= 0 && growth > self.length as i64 {
            growth -= self.modulus() as i64;
        }
        Some(Change { more, growth })
    }

    /// The window for a received word whose occurrences begin at `found`. It covers each start of
    /// the burst at which the formula at the top of this file holds.
    fn window(&self, found: &[u64], received_len: usize, syndrome: &Syndrome) -> Option<Window> {
        let size = received_len.abs_diff(self.length);
        let is_loss = received_len < self.length;
        let Change { more, growth } = self.change(found, is_loss, syndrome)?;
        let shift = size as i64;

        let mut first = None;
        let mut last = 0;
        // The number of occurrences that begin before the burst's end. It only grows.
        let mut before = 0;
        for start in 0..=received_len.min(self.length) {
            let end = if is_loss { start } else { start + size };
            while found.get(before).is_some_and(|&occurrence| occurrence < end as u64) {
                before += 1;
            }
            let after = (found.len() - before) as i64;
            // The formula's e.
            let error = growth - shift * after - more * (start as i64 + 1);
            let fits = if more == 0 {
                let previous = found[..before].last();
                let is_touching = previous.is_some_and(|&at| at as usize + 2 * self.burst > start);
                error == 0 || (is_touching && -shift < error && error < 2 * shift)
            } else {
                error.unsigned_abs() < 2 * self.burst as u64
            };
            if fits {
                first.get_or_insert(start);
                last = start;
            }
        }
        Some((first?..last + size).into())
    }
}

/// How the occurrences in the longer of the sent and the received word differ from those in the
/// shorter.
struct Change {
    /// How many more there are: the formula's d.
    more: i64,
    /// How much greater the sum of their positions is.
    growth: i64,
}

/// The positions that have `near` zeros before them and `near` ones from them on, all within the 64
/// bits that begin at `from`.
#[inline]
fn middles_from(word: &Bits, from: usize, near: usize) -> impl Iterator<Item = usize> {
    let count = 64.min(word.len() - from);
    let bits = kernels::read_int(word, from..from + count);
    let places = count + 1 - 2 * near;
    // Bit k stays set while the zeros and the ones fit from k on.
    let mut fits = u64::MAX >> (64 - places);
    for shift in 0..near {
        fits &= !(bits >> shift) & (bits >> (near + shift));
    }
    ones(fits).map(move |offset| from + offset + near)
}

/// Whether `word` has `burst` zeros and then `burst` ones from `start` on.
fn is_pattern(word: &Bits, start: usize, burst: usize) -> bool {
    let middle = start + burst;
    word[start..middle].not_any() && word.get(middle..middle + burst).is_some_and(Bits::all)
}

impl Build for PatternLocator {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let burst = Dyn::value(params)?;
        let log_length = ceil_log2(length as u64).max(1);
        let power = 2_usize.saturating_pow(2 * burst as u32 + 1);
        Self::with_spacing(length, burst, power.saturating_mul(burst * log_length))
    }
}

impl Family for PatternLocator {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![COUNT_MODULUS, self.modulus()]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let mut count = 0;
        let mut sum = 0;
        self.occurrences(word).for_each(|start| {
            count += 1;
            sum += start as u64 + 1;
        });
        out.push(count % COUNT_MODULUS);
        out.push(self.complement(count, sum));
        Ok(())
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::none().with_quick_screen())
    }

    fn screen(&self, word: &Bits, _: &mut Scratch) -> bool {
        // `from` is the start of the first stretch that holds none of the occurrences so far.
        let step = |from: usize, start: usize| {
            let end = start + 2 * self.burst;
            (end - from <= self.spacing).then_some(start + 1)
        };
        let Some(from) = self.occurrences(word).try_fold(0, step) else { return false };
        word.len() - from < self.spacing
    }

    fn seed_bits(&self) -> usize {
        if self.spacing > self.length {
            return 0;
        }
        seed_bits_for(self.screened_out(), REFUSAL).unwrap_or(MAX_SEED_BITS)
    }

    /// Two occurrences never overlap, so a stretch lacks one less often than if its places were
    /// independent.
    fn screened_out(&self) -> f64 {
        let stretches = (self.length + 1).saturating_sub(self.spacing) as f64;
        let at_one_place = libm::exp2(-2.0 * self.burst as f64);
        let places = (self.spacing - 2 * self.burst + 1) as f64;
        let none_in_stretch = libm::pow(1.0 - at_one_place, places);
        1.0 - libm::pow(1.0 - none_in_stretch, stretches)
    }
}

impl BurstLocator for PatternLocator {
    fn longest_burst(&self) -> usize {
        self.burst
    }

    fn widest_range(&self) -> usize {
        let proven = self.spacing.saturating_mul(2).saturating_add(7 * self.burst);
        proven.min(self.length + self.burst)
    }

    fn locate(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> Option<Window> {
        scratch.with_limbs(|found| {
            found.extend(self.occurrences(received).map(|start| start as u64));
            self.window(found, received.len(), syndrome)
        })
    }
}
