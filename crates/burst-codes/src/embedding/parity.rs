//! Setting a weighted sum with a few parity bits.
//!
//! The message is written with zeros at the *parity places*. The word's sum then lacks some value,
//! which the parity places spell in binary. The standard places have the weights 1, 2, 4, and so
//! on:
//!
//! ```text
//! weight    1   2   3   4   5   6   7   8   9
//! holds     p0  p1  m0  p2  m1  m2  m3  p3  m4
//! ```
//!
//! Those stand close together, and can lengthen a run. But any *unit* u that is coprime to the
//! modulus serves as well, with the weights ±u, ±2u, ±4u, and so on. The places then spell the
//! value divided by u, and a good choice of u and of the signs spreads them over the word.

use super::SimpleEmbedding;
use crate::error::{DecodeError, EncodeError};
use crate::math::{ceil_log2, low_bits, sub_mod};
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::Gaps;
use num_integer::Integer;

/// The most parity bits beyond the binary ones that a large modulus may take.
const MAX_EXTRAS: usize = 4096;

/// How many choices of unit and signs the search for spread-out places tries.
const ATTEMPTS: u64 = 2048;

/// The golden section, 0.618…, as a multiple of 2^-32.
const GOLDEN_SECTION: u128 = 0x9e37_79b9;

/// An encoder for Σ i·x_i ≡ residue. The message fills the places that hold no parity, in order.
///
/// Bit j of a number sits at the place of weight ±unit·2^j. Places count from 0 and weigh one more.
#[derive(Debug)]
pub(crate) struct Parity {
    length: usize,
    pub(super) modulus: u64,
    residue: u64,
    /// The place of each bit of the number, from the lowest.
    pub(super) binary: Vec<usize>,
    /// The bits of the number whose places have a minus sign. They are stored inverted.
    pub(super) negated: u64,
    unit_inverse: u64,
    /// Places for what the binary ones cannot reach, heaviest first.
    extras: Vec<usize>,
    pub(super) balance: Option<BalancePlace>,
    /// Whether each place, from the heaviest down, is set if it fits.
    is_greedy: bool,
    gaps: Gaps,
}

/// A place whose weight is the modulus. It adds nothing to the sum, and sets the parity of the
/// number of ones.
#[derive(Clone, Copy, Debug)]
pub(super) struct BalancePlace {
    pub(super) place: usize,
    pub(super) parity: u64,
}

/// The rule that no `stretch` neighbouring bits hold more than `crowd` parity places.
#[derive(Clone, Copy)]
struct Spacing {
    stretch: usize,
    crowd: usize,
}

impl Spacing {
    /// Adds `place` to the ascending `places`, if it is new and keeps the rule. Says whether it
    /// did.
    fn try_add(self, places: &mut Vec<usize>, place: usize) -> bool {
        let Err(index) = places.binary_search(&place) else { return false };
        places.insert(index, place);
        let is_spread = |near: &[usize]| near[self.crowd] - near[0] >= self.stretch;
        if places.windows(self.crowd + 1).all(is_spread) {
            return true;
        }
        places.remove(index);
        false
    }
}

/// The place that has `weight`, if a word of `length` bits has one.
fn place_of_weight(weight: u64, length: usize) -> Option<usize> {
    usize::try_from(weight - 1).ok().filter(|&place| place < length)
}

impl Parity {
    fn with_places(length: usize, modulus: u64, residue: u64, binary: Vec<usize>) -> Self {
        let gaps = Gaps::new(length, binary.iter().copied());
        Self {
            length,
            modulus,
            residue,
            binary,
            negated: 0,
            unit_inverse: 1,
            extras: Vec::new(),
            balance: None,
            is_greedy: false,
            gaps,
        }
    }

    /// Parity at weights 1, 2, 4, …, and then from the far end for as long as the modulus needs.
    pub(crate) fn standard(length: usize, modulus: u64, residue: u64) -> Option<Self> {
        let count = ceil_log2(modulus).min(ceil_log2(length as u64 + 1));
        let binary = (0..count).map(|digit| (1 << digit) - 1).collect();
        let mut parity = Self::with_places(length, modulus, residue, binary);

        // The places so far can spell every value up to `reach`.
        let mut reach = low_bits(count) as u64;
        let free_places = (0..length).rev().filter(|place| !(place + 1).is_power_of_two());
        for place in free_places.take(MAX_EXTRAS) {
            if reach >= modulus - 1 {
                break;
            }
            parity.extras.push(place);
            reach += place as u64 + 1;
        }
        if reach < modulus - 1 {
            return None;
        }
        Some(parity.with_gaps())
    }

    /// The same places, set from the heaviest down. `self` must have the standard places.
    pub(crate) fn greedy(mut self) -> Self {
        self.extras.append(&mut self.binary);
        self.extras.sort_unstable_by(|one, other| other.cmp(one));
        Self { is_greedy: true, ..self }
    }

    /// Brings `gaps` up to date, after places have been added.
    fn with_gaps(self) -> Self {
        let balance = self.balance.map(|balance| balance.place);
        let places = self.binary.iter().chain(&self.extras).copied().chain(balance);
        Self { gaps: Gaps::new(self.length, places), ..self }
    }

    /// The standard places, and a [`BalancePlace`] that gives the number of ones this `parity`.
    pub(crate) fn balanced(length: usize, modulus: u64, residue: u64, parity: u64) -> Option<Self> {
        let place = place_of_weight(modulus, length)?;
        let mut encoder = Self::standard(length, modulus, residue)?;
        encoder.balance = Some(BalancePlace { place, parity });
        Some(encoder.with_gaps())
    }

    /// Places so far apart that no `stretch` neighbouring bits hold more than `crowd` of them.
    pub(crate) fn spread(
        length: usize,
        modulus: u64,
        residue: u64,
        stretch: usize,
        crowd: usize,
    ) -> Option<Self> {
        if ceil_log2(modulus) > crowd * length.div_ceil(stretch) {
            return None;
        }
        // Starting near the golden section of the modulus finds a good unit within a few tries. A
        // small modulus has few units, so each comes round again with other signs preferred.
        let first_unit = ((u128::from(modulus) * GOLDEN_SECTION) >> 32) as u64;
        let spacing = Spacing { stretch, crowd };
        (0..ATTEMPTS).find_map(|attempt| {
            let unit = (first_unit + attempt) % modulus;
            let preferred_signs = attempt / modulus;
            Self::with_unit(length, modulus, residue, unit, preferred_signs, spacing)
        })
    }

    /// Places of the weights ±unit·2^j that keep the `spacing`. The minus sign is tried first where
    /// bit j of `preferred_signs` is set, and a choice is never taken back.
    fn with_unit(
        length: usize,
        modulus: u64,
        residue: u64,
        unit: u64,
        preferred_signs: u64,
        spacing: Spacing,
    ) -> Option<Self> {
        let euclid = i128::from(unit).extended_gcd(&modulus.into());
        if euclid.gcd != 1 {
            return None;
        }
        let unit_inverse = euclid.x.rem_euclid(modulus.into()) as u64;

        let mut binary = Vec::new();
        let mut ascending = Vec::new();
        let mut negated = 0;
        let mut weight = unit;
        for digit in 0..ceil_log2(modulus) {
            let mut try_sign = |is_minus: bool| {
                let signed_weight = if is_minus { modulus - weight } else { weight };
                let place = place_of_weight(signed_weight, length)?;
                spacing.try_add(&mut ascending, place).then_some((place, is_minus))
            };
            let prefers_minus = preferred_signs >> digit & 1 == 1;
            let (place, is_minus) = try_sign(prefers_minus).or_else(|| try_sign(!prefers_minus))?;
            binary.push(place);
            negated |= u64::from(is_minus) << digit;
            weight = 2 * weight % modulus;
        }
        Some(Self { negated, unit_inverse, ..Self::with_places(length, modulus, residue, binary) })
    }

    /// What the parity places have to add to a word with this weighted sum, in their unit.
    #[inline(always)]
    pub(super) fn value_for(&self, sum: u64) -> u64 {
        let lacking = sub_mod(self.residue, sum, self.modulus);
        if self.unit_inverse == 1 && self.negated == 0 {
            return lacking;
        }
        // An inverted bit x at a place of weight -2^j adds x·2^j - 2^j. So the number must be
        // larger by 2^j for each such place, and those add up to `negated`.
        let scaled = u128::from(lacking) * u128::from(self.unit_inverse) + u128::from(self.negated);
        // Dividing 128 bits is slow, and seldom needed.
        match u64::try_from(scaled) {
            Ok(scaled) => scaled % self.modulus,
            Err(_) => (scaled % u128::from(self.modulus)) as u64,
        }
    }

    /// Calls `set` with each parity place and its bit, for the places to add `value` to the sum.
    #[inline]
    fn spell(&self, mut value: u64, mut set: impl FnMut(usize, bool)) {
        for &place in &self.extras {
            let weight = place as u64 + 1;
            // Unless it is greedy, an extra place is set only while the binary ones fall short.
            let is_set =
                if self.is_greedy { value >= weight } else { value >> self.binary.len() != 0 };
            value -= u64::from(is_set) * weight;
            set(place, is_set);
        }
        value ^= self.negated;
        for (digit, &place) in self.binary.iter().enumerate() {
            set(place, value >> digit & 1 == 1);
        }
    }
}

impl SimpleEmbedding for Parity {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.gaps.filled(), self.length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        self.gaps.open(message, word);
        let sums = kernels::moments(word);
        let value = self.value_for(sums.weighted_sum());
        // The kernels leave a word aligned, and its parity places hold zeros.
        let bytes = word.as_raw_mut_slice();
        let mut set = |place: usize, bit: bool| bytes[place / 8] |= u8::from(bit) << (place % 8);
        let mut weight = sums.weight();
        self.spell(value, |place, bit| {
            set(place, bit);
            weight += u64::from(bit);
        });
        if let Some(BalancePlace { place, parity }) = self.balance {
            set(place, weight % 2 != parity);
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let number = kernels::read_positions(word, &self.binary);
        let extra: u64 =
            self.extras.iter().map(|&place| u64::from(word[place]) * (place as u64 + 1)).sum();
        let value = (number ^ self.negated) + extra;
        // Other parity bits give the same sum, but the encoder never writes them.
        let mut as_written = value < self.modulus;
        if as_written && !self.extras.is_empty() {
            self.spell(value, |place, bit| as_written &= word[place] == bit);
        }
        if !as_written {
            return Err(DecodeError::NoMessage);
        }
        self.gaps.close(word, message);
        Ok(())
    }
}
