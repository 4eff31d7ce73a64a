//! The locator of Lenz and Polyanskii, "Optimal Codes Correcting a Burst of Deletions of Variable Length" (2020).
//!
//! The VT sum of the distances between r occurrences is (r + 1)(n + 1) less the sum of their positions. So the syndrome
//! tells by how much the burst has changed that sum. A burst of s bits at the position p moves each later occurrence by s. It
//! can also undo or make a few, all within 2b of p. If the longer word has d occurrences more than the shorter, then d is
//! from −1 to 2, and its sum of positions is greater by
//!
//! ```text
//! s · (the occurrences after the burst) + d · p + e,   with |e| < 2b.
//! ```
//!
//! If d is not 0, that changes by at least a half with each step of p, and places the burst to within 10b. If d is 0, it tells
//! between which two occurrences the burst lies, unless the burst has moved an occurrence that it touched. Then e is
//! between −s and 2s, which leaves three neighbouring occurrences to choose from.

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

/// Locates a burst of up to b bits by the occurrences of a pattern, which is b zeros and then b ones. Its syndrome is their
/// number modulo 4, and the VT sum of the distances between them modulo 2n. The two ends of the word count as the positions
/// 0 and n + 1.
///
/// A codeword must be *dense*: every stretch of δ bits holds an occurrence. The *spacing* δ is b·2^(2b+1)·⌈log n⌉ unless it is
/// set, and nearly all words are then dense. The encoder scrambles its message until the word is. The window is at most
/// 2δ + 7b wide.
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
    /// For bursts of up to `burst` bits, in words with an occurrence in every `spacing` bits. Those are at least 2·`burst`.
    pub fn with_spacing(length: usize, burst: usize, spacing: usize) -> Result<Self, BuildError> {
        let spacing = BuildError::check_range(
            "the spacing δ",
            spacing,
            2 * check_burst(burst)?..=usize::MAX,
        )?;
        Ok(Self { length: check_length(length)?, burst, spacing })
    }

    /// Where each occurrence begins, counted from 0.
    fn occurrences(&self, word: &Bits) -> impl Iterator<Item = usize> {
        // A machine word shows where the middle of the pattern fits, or all of a short one.
        let (half, near) = (self.burst, self.burst.min(16));
        let middles_from = move |at: usize| {
            let count = 64.min(word.len() - at);
            let bits = kernels::read_int(word, at..at + count);
            let fits = (0..near).fold(u64::MAX >> (63 + 2 * near - count), |fits, shift| {
                fits & !(bits >> shift) & bits >> (near + shift)
            });
            ones(fits).map(move |offset| at + offset + near)
        };
        let whole = move |middle: usize| {
            let start = middle.checked_sub(half)?;
            (near == half
                || word[start..middle].not_any() && word.get(middle..middle + half)?.all())
            .then_some(start)
        };
        (0..(word.len() + 1).saturating_sub(2 * near))
            .step_by(65 - 2 * near)
            .flat_map(middles_from)
            .filter_map(whole)
    }

    fn modulus(&self) -> u64 {
        2 * self.length as u64
    }

    /// The VT sum of the distances, from the number of occurrences and the sum of their positions, or the other way round.
    fn complement(&self, count: u64, sum: u64) -> u64 {
        sub_mod((count + 1) * (self.length as u64 + 1), sum, self.modulus())
    }

    /// The window for a received word whose occurrences begin at `found`.
    fn window(&self, found: &[u64], received_len: usize, syndrome: &Syndrome) -> Option<Window> {
        let &[count, distances] = syndrome.residues() else { return None };
        let (size, is_loss) = (received_len.abs_diff(self.length), received_len < self.length);
        let (found_count, found_sum) =
            (found.len() as u64, found.iter().map(|start| start + 1).sum());
        let long_less_short = |sent: u64, found: u64, modulus: u64| match is_loss {
            true => sub_mod(sent, found, modulus) as i64,
            false => sub_mod(found, sent, modulus) as i64,
        };
        let more = (long_less_short(count, found_count, 4) + 1) % 4 - 1;
        let sent_count = found_count.checked_add_signed(if is_loss { more } else { -more })?;
        let growth = match long_less_short(
            self.complement(sent_count, distances),
            found_sum,
            self.modulus(),
        ) {
            growth if more <= 0 && growth > self.length as i64 => growth - self.modulus() as i64,
            growth => growth,
        };

        let (mut before, step) = (0, size as i64);
        let fits = |&start: &usize| {
            let end = if is_loss { start } else { start + size };
            before +=
                found[before..].iter().take_while(|&&occurrence| occurrence < end as u64).count();
            let is_touching =
                found[..before].last().is_some_and(|&last| last as usize + 2 * self.burst > start);
            match (more, growth - step * (found.len() - before) as i64 - more * (start as i64 + 1))
            {
                (0, rest) => rest == 0 || is_touching && -step < rest && rest < 2 * step,
                (_, rest) => rest.unsigned_abs() < 2 * self.burst as u64,
            }
        };
        let mut starts = (0..=received_len.min(self.length)).filter(fits);
        let first = starts.next()?;
        Some((first..starts.fold(first, usize::max) + size).into())
    }
}

impl Build for PatternLocator {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let burst = Dyn::value(params)?;
        let factor = burst * ceil_log2(length as u64).max(1);
        Self::with_spacing(
            length,
            burst,
            2_usize.saturating_pow(2 * burst as u32 + 1).saturating_mul(factor),
        )
    }
}

impl Family for PatternLocator {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![4, self.modulus()]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let (count, sum) = self
            .occurrences(word)
            .fold((0, 0), |(count, sum), start| (count + 1, sum + start as u64 + 1));
        out.push(count % 4);
        out.push(self.complement(count, sum));
        Ok(())
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::none().with_cheap_screen())
    }

    fn screen(&self, word: &Bits, _: &mut Scratch) -> bool {
        // `from` is the start of the first stretch that holds none of the occurrences so far.
        let after = |from: usize, start: usize| {
            (start + 2 * self.burst - from <= self.spacing).then_some(start + 1)
        };
        self.occurrences(word)
            .try_fold(0, after)
            .is_some_and(|from| word.len() - from < self.spacing)
    }

    fn seed_bits(&self) -> usize {
        match self.spacing > self.length {
            true => 0,
            false => seed_bits_for(self.screened_out(), REFUSAL).unwrap_or(MAX_SEED_BITS),
        }
    }

    /// Two occurrences never overlap, so a stretch lacks one less often than if its places were independent.
    fn screened_out(&self) -> f64 {
        let stretches = (self.length + 1).saturating_sub(self.spacing) as f64;
        let at_one_place = libm::exp2(-2.0 * self.burst as f64);
        let in_one = libm::pow(1.0 - at_one_place, (self.spacing - 2 * self.burst + 1) as f64);
        1.0 - libm::pow(1.0 - in_one, stretches)
    }
}

impl BurstLocator for PatternLocator {
    fn longest_burst(&self) -> usize {
        self.burst
    }

    fn widest_range(&self) -> usize {
        self.spacing.saturating_mul(2).saturating_add(7 * self.burst).min(self.length + self.burst)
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
