//! Setting a weighted sum with a few parity bits.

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

/// An encoder for Σ i·x_i ≡ residue. The message fills the places that hold no parity, in order.
///
/// Bit j of a number sits at the place of weight ±unit·2^j. Places count from 0 and weigh one more.
#[derive(Debug)]
pub(crate) struct Parity {
    length: usize,
    pub(super) modulus: u64,
    residue: u64,
    pub(super) binary: Vec<usize>,
    /// The bits of the number whose places have a minus sign. They are stored inverted.
    pub(super) negated: u64,
    unit_inverse: u64,
    /// Places for what the binary ones cannot reach, heaviest first.
    extras: Vec<usize>,
    /// A place of weight 0, and the parity that it gives the word's weight.
    pub(super) balance: Option<(usize, u64)>,
    /// Whether each place, from the heaviest down, is set if it fits.
    is_greedy: bool,
    gaps: Gaps,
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
        let mut parity =
            Self::with_places(length, modulus, residue, (0..count).map(|j| (1 << j) - 1).collect());
        let mut reach = low_bits(count) as u64;
        for place in
            (0..length).rev().filter(|place| !(place + 1).is_power_of_two()).take(MAX_EXTRAS)
        {
            if reach >= modulus - 1 {
                break;
            }
            parity.extras.push(place);
            reach += place as u64 + 1;
        }
        (reach >= modulus - 1).then(|| parity.with_gaps())
    }

    /// The same places, set from the heaviest down. It takes the standard ones.
    pub(crate) fn greedy(mut self) -> Self {
        self.extras.append(&mut self.binary);
        self.extras.sort_unstable_by(|one, other| other.cmp(one));
        Self { is_greedy: true, ..self }
    }

    fn with_gaps(self) -> Self {
        let places = self
            .binary
            .iter()
            .chain(&self.extras)
            .copied()
            .chain(self.balance.map(|balance| balance.0));
        Self { gaps: Gaps::new(self.length, places), ..self }
    }

    /// The standard places, and the one of weight `modulus`, which sets the parity of the weight.
    pub(crate) fn balanced(length: usize, modulus: u64, residue: u64, parity: u64) -> Option<Self> {
        let place = usize::try_from(modulus - 1).ok().filter(|&place| place < length)?;
        Some(
            Self { balance: Some((place, parity)), ..Self::standard(length, modulus, residue)? }
                .with_gaps(),
        )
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
        let first = ((u128::from(modulus) * 0x9e37_79b9) >> 32) as u64;
        (0..ATTEMPTS).find_map(|attempt| {
            let (unit, preferred) = ((first + attempt) % modulus, attempt / modulus);
            let gcd = i128::from(unit).extended_gcd(&modulus.into());
            if gcd.gcd != 1 {
                return None;
            }
            let (mut binary, mut sorted, mut negated, mut weight) =
                (Vec::new(), Vec::new(), 0, unit);
            for j in 0..ceil_log2(modulus) {
                let free = |weight: u64| {
                    let place = usize::try_from(weight - 1).ok().filter(|&place| place < length)?;
                    let mut with = sorted.clone();
                    with.insert(sorted.binary_search(&place).err()?, place);
                    with.windows(crowd + 1)
                        .all(|near| near[crowd] - near[0] >= stretch)
                        .then_some((place, with))
                };
                let (sign, (place, with)) =
                    [preferred >> j & 1, !preferred >> j & 1].into_iter().find_map(|sign| {
                        Some((sign, free(if sign == 0 { weight } else { modulus - weight })?))
                    })?;
                binary.push(place);
                sorted = with;
                negated |= sign << j;
                weight = 2 * weight % modulus;
            }
            let unit_inverse = gcd.x.rem_euclid(modulus.into()) as u64;
            Some(Self {
                negated,
                unit_inverse,
                ..Self::with_places(length, modulus, residue, binary)
            })
        })
    }

    /// What the parity places have to add to a word with this weighted sum, in their unit.
    #[inline(always)]
    pub(super) fn value_for(&self, sum: u64) -> u64 {
        let mut value = sub_mod(self.residue, sum, self.modulus);
        if self.unit_inverse != 1 || self.negated != 0 {
            let scaled =
                u128::from(value) * u128::from(self.unit_inverse) + u128::from(self.negated);
            value = u64::try_from(scaled).map_or_else(
                |_| (scaled % u128::from(self.modulus)) as u64,
                |scaled| scaled % self.modulus,
            );
        }
        value
    }

    /// Calls `set` with each parity place and its bit, for the places to add `value` to the sum.
    #[inline]
    fn spell(&self, mut value: u64, mut set: impl FnMut(usize, bool)) {
        for &place in &self.extras {
            let is_set =
                if self.is_greedy { value > place as u64 } else { value >> self.binary.len() != 0 };
            value -= u64::from(is_set) * (place as u64 + 1);
            set(place, is_set);
        }
        value ^= self.negated;
        for (j, &place) in self.binary.iter().enumerate() {
            set(place, value >> j & 1 == 1);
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
        let (bytes, mut weight) = (word.as_raw_mut_slice(), sums.weight());
        let mut set = |place: usize, bit: bool| bytes[place / 8] |= u8::from(bit) << (place % 8);
        self.spell(value, |place, bit| {
            set(place, bit);
            weight += u64::from(bit);
        });
        if let Some((place, parity)) = self.balance {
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
        as_written.then(|| self.gaps.close(word, message)).ok_or(DecodeError::NoMessage)
    }
}
