//! A limit on the share of G and C in a strand.

use super::limited::{Limit, Limited};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Build, Dyn, Params};
use crate::traits::{BurstCode, Family, PrefixRule};
use crate::word::Bits;
use alloc::boxed::Box;
use alloc::format;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use typenum::Unsigned;

const BASES: AlphabetSize = AlphabetSize::BASES;

/// The numbers of the two bases. The two bits of each differ, and those of A and of T do not.
const BASE_C: u8 = 0b01;
const BASE_G: u8 = 0b10;

/// The words of `C` in which `Least` to `Most` percent of the bases are G or C. `C` must be
/// [aligned](crate::Aligned) to two bits. [`MaxRun`](crate::MaxRun) has an example, and says how
/// the limit is met.
#[derive(Debug)]
pub struct GcShare<C, Least = Dyn, Most = Dyn>(
    Limited<C, Percentages>,
    PhantomData<fn() -> (Least, Most)>,
);

impl<C: BurstCode, Least, Most> GcShare<C, Least, Most> {
    fn with_limits(code: C, least: usize, most: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the greatest share of G and C", most, 0..=100)?;
        BuildError::check_range("the least share of G and C", least, 0..=most)?;
        if code.channel().alphabet_size() != BASES {
            return Err(BuildError::Invalid(format!(
                "{} is not aligned to bases of two bits, so it has no G and C",
                code.name()
            )));
        }
        let name = format!("GcShare<{}, U{least}, U{most}>", code.name());
        Ok(Self(Limited::new(code, Percentages { least, most }, name)?, PhantomData))
    }
}

impl<C: BurstCode> GcShare<C> {
    /// The code that `build` makes, with limits that are chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        percent: RangeInclusive<usize>,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::with_limits(build(length, params)?, *percent.start(), *percent.end())
    }
}

impl<C: BurstCode + Build, Least: Unsigned, Most: Unsigned> Build for GcShare<C, Least, Most> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_limits(C::build(length, params)?, Least::USIZE, Most::USIZE)
    }
}

impl<C: BurstCode, Least: Debug, Most: Debug> Family for GcShare<C, Least, Most> {
    crate::forward!(self => self.0; Family, name);
}

impl<C: BurstCode, Least: Debug, Most: Debug> BurstCode for GcShare<C, Least, Most> {
    crate::forward!(self => self.0; BurstCode);
}

/// Whether the share of G and C among the bases of `word` lies in this range of percentages.
#[doc(hidden)]
pub fn meets_gc_share(word: &Bits, percent: &RangeInclusive<usize>) -> bool {
    Percentages { least: *percent.start(), most: *percent.end() }.holds(word)
}

#[derive(Clone, Copy, Debug)]
struct Percentages {
    least: usize,
    most: usize,
}

impl Percentages {
    /// The numbers of G and C that a word of `length` bits may have.
    fn counts(self, length: usize) -> RangeInclusive<u64> {
        let bases = BASES.symbols_in(length) as u64;
        (bases * self.least as u64).div_ceil(100)..=bases * self.most as u64 / 100
    }
}

impl Limit for Percentages {
    fn holds(self, word: &Bits) -> bool {
        let count = BASES.unpack(word).filter(|&base| base == BASE_C || base == BASE_G).count();
        self.counts(word.len()).contains(&(count as u64))
    }

    /// The count is binomial, and so nearly normal.
    fn passing_share(self, length: usize) -> f64 {
        let mean = BASES.symbols_in(length) as f64 / 2.0;
        // The chance of a count below this one, less a half. Twice the variance equals the mean.
        let below = |count: f64| libm::erf((count - mean) / libm::sqrt(mean)) / 2.0;
        let (fewest, most) = self.counts(length).into_inner();
        (below(most as f64 + 0.5) - below(fewest as f64 - 0.5)).max(0.0)
    }

    fn prefix_rule(self, length: usize) -> Box<dyn PrefixRule> {
        Box::new(GcRule { bases: BASES.symbols_in(length) as u64, counts: self.counts(length) })
    }
}

/// Stops a word that has too many G and C already, or can no longer get enough. The state is twice
/// their count so far, plus the first bit of the base that is being read.
#[derive(Debug)]
struct GcRule {
    bases: u64,
    counts: RangeInclusive<u64>,
}

impl PrefixRule for GcRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        if position.is_multiple_of(2) {
            return Some(state | u64::from(bit));
        }
        let is_g_or_c = (state & 1 == 1) != bit;
        let count = (state >> 1) + u64::from(is_g_or_c);
        let later_bases = self.bases.checked_sub(position as u64 / 2 + 1)?;
        if count > *self.counts.end() || count + later_bases < *self.counts.start() {
            return None;
        }
        Some(count << 1)
    }
}
