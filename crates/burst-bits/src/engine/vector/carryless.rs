//! A CRC of any degree by carry-less multiplication.

use crate::divider::Divider;
use crate::engine::division::{self, Steps, Visit};
use crate::word::Bits;
use core::ops::ControlFlow;

/// Arithmetic on pairs of machine words as polynomials. A value of the type proves that the
/// processor has it.
pub(crate) trait Carryless: Copy {
    type Pair: Copy;

    /// Calls `kernel` where these instructions can be inlined. The default is for those that the
    /// whole engine is compiled for.
    #[inline(always)]
    fn compiled<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn pair(number: u128) -> Self::Pair;
    fn number(pair: Self::Pair) -> u128;

    fn and(self, one: Self::Pair, other: Self::Pair) -> Self::Pair;
    fn xor(self, one: Self::Pair, other: Self::Pair) -> Self::Pair;

    /// Shifts by a machine word.
    fn shift_up(self, pair: Self::Pair) -> Self::Pair;
    fn shift_down(self, pair: Self::Pair) -> Self::Pair;

    /// The product of the lower machine words, and that of the upper.
    fn times_lower(self, one: Self::Pair, other: Self::Pair) -> Self::Pair;
    fn times_upper(self, one: Self::Pair, other: Self::Pair) -> Self::Pair;
}

/// The steps of a register by multiplication. `WIDE` is for a degree above 64.
#[derive(Clone, Copy)]
struct Products<'a, C: Carryless, const WIDE: bool> {
    clmul: C,
    folds: &'a [u128; 4],
    inverse: C::Pair,
    modulus: u128,
}

impl<'a, C: Carryless, const WIDE: bool> Products<'a, C, WIDE> {
    #[inline(always)]
    fn new(clmul: C, divider: &'a Divider) -> Self {
        let inverse = C::pair(divider.quotients[1].into());
        let modulus = divider.modulus.times_z(1) << 1 | 1;
        Self { clmul, folds: &divider.folds, inverse, modulus }
    }

    /// The sum of the products of four machine words with the 64 bits of each fold from `half`.
    #[inline(always)]
    fn folded(self, words: [C::Pair; 2], half: u32) -> C::Pair {
        let clmul = self.clmul;
        let fold = |word: usize| u128::from((self.folds[word] >> half) as u64);
        let mut sums = words;
        for (index, sum) in sums.iter_mut().enumerate() {
            let folds = C::pair(fold(2 * index) | fold(2 * index + 1) << 64);
            *sum = clmul.xor(clmul.times_lower(*sum, folds), clmul.times_upper(*sum, folds));
        }
        clmul.xor(sums[0], sums[1])
    }

    #[inline(always)]
    fn pairs(block: &[[u8; 8]; 4]) -> [C::Pair; 2] {
        let halves = block.as_flattened().as_chunks().0;
        [C::pair(u128::from_le_bytes(halves[0])), C::pair(u128::from_le_bytes(halves[1]))]
    }
}

impl<C: Carryless, const WIDE: bool> Steps for Products<'_, C, WIDE> {
    type Held = C::Pair;

    #[inline(always)]
    fn hold(register: u128) -> C::Pair {
        C::pair(register)
    }

    #[inline(always)]
    fn release(held: C::Pair) -> u128 {
        C::number(held)
    }

    #[inline(always)]
    fn stride(self, held: C::Pair, low: u64, high: u128) -> (u64, C::Pair) {
        let clmul = self.clmul;
        let quotient = clmul.times_lower(clmul.xor(held, C::pair(low.into())), self.inverse);
        let modulus_top = (self.modulus >> 64) as u64;
        let upper = if WIDE {
            clmul.times_lower(quotient, C::pair(modulus_top.into()))
        } else {
            // Up to degree 64 the modulus's upper half is 0 or 1.
            clmul.and(quotient, C::pair(modulus_top.wrapping_neg().into()))
        };
        let cleared = clmul.xor(held, clmul.times_lower(quotient, C::pair(self.modulus)));
        let after = clmul.xor(clmul.shift_down(cleared), clmul.xor(upper, C::pair(high)));
        (C::number(quotient) as u64, after)
    }

    /// Each 32 bytes are replaced by a multiple that has the same remainder and lies in the
    /// next 32.
    #[inline(always)]
    fn run(self, register: u128, words: &[[u8; 8]]) -> u128 {
        let ([first, blocks @ ..], rest) = words.as_chunks() else {
            return self.run_singly(register, words);
        };
        let clmul = self.clmul;
        let mut state = Self::pairs(first);
        state[0] = clmul.xor(state[0], C::pair(register));
        for block in blocks {
            let [mut low, mut high] = Self::pairs(block);
            if WIDE {
                let middle = self.folded(state, 64);
                low = clmul.xor(low, clmul.shift_up(middle));
                high = clmul.xor(high, clmul.shift_down(middle));
            }
            state = [clmul.xor(low, self.folded(state, 0)), high];
        }
        let bytes = state.map(|half| C::number(half).to_le_bytes());
        self.run_singly(self.run_singly(0, bytes.as_flattened().as_chunks().0), rest)
    }
}

#[inline(always)]
pub(super) fn divide<C: Carryless>(
    clmul: C,
    divider: &Divider,
    register: u128,
    bits: &Bits,
) -> u128 {
    clmul.compiled(
        #[inline(always)]
        move || match divider.modulus.degree() {
            ..=64 => division::divide(Products::<C, false>::new(clmul, divider), register, bits),
            _ => division::divide(Products::<C, true>::new(clmul, divider), register, bits),
        },
    )
}

#[inline(always)]
pub(super) fn each_fit<C: Carryless>(
    clmul: C,
    divider: &Divider,
    register: u128,
    width: usize,
    fed: [&Bits; 2],
    visit: Visit<'_>,
) -> ControlFlow<()> {
    clmul.compiled(
        #[inline(always)]
        move || match divider.modulus.degree() {
            degree @ ..=64 => {
                let steps = Products::<C, false>::new(clmul, divider);
                division::each_fit((steps, degree), register, width, fed, visit)
            }
            degree => {
                let steps = Products::<C, true>::new(clmul, divider);
                division::each_fit((steps, degree), register, width, fed, visit)
            }
        },
    )
}
