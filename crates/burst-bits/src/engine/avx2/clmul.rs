//! A CRC of any degree by carry-less multiplication.

use crate::divider::Divider;
use crate::engine::division::{self, Steps, Visit};
use crate::word::Bits;
use core::arch::x86_64::*;
use core::ops::ControlFlow;

/// Made only in the functions below, which need `pclmulqdq`. `WIDE` is for a degree above 64.
#[derive(Clone, Copy)]
struct Clmul<'a, const WIDE: bool> {
    folds: &'a [u128; 4],
    inverse: __m128i,
    modulus: u128,
}

#[inline(always)]
fn vector(value: u128) -> __m128i {
    // SAFETY: both types are 16 plain bytes.
    unsafe { core::mem::transmute(value) }
}

#[inline(always)]
fn number(vector: __m128i) -> u128 {
    // SAFETY: both types are 16 plain bytes.
    unsafe { core::mem::transmute(vector) }
}

impl<'a, const WIDE: bool> Clmul<'a, WIDE> {
    #[target_feature(enable = "pclmulqdq")]
    #[inline]
    fn new(divider: &'a Divider) -> Self {
        let (inverse, modulus) = (divider.quotients[1].into(), divider.modulus.times_z(1) << 1 | 1);
        Self { folds: &divider.folds, inverse: vector(inverse), modulus }
    }

    /// The product of one half of each. Bit 0 of `HALVES` picks the first's, and bit 4 the
    /// second's.
    #[inline(always)]
    fn times<const HALVES: i32>(self, first: __m128i, second: __m128i) -> __m128i {
        // SAFETY: a `Clmul` exists only where the processor has the instruction.
        unsafe { _mm_clmulepi64_si128::<HALVES>(first, second) }
    }

    /// The sum of the products of four machine words with one half of each fold.
    #[inline(always)]
    fn folded(self, [low, high]: [__m128i; 2], half: u32) -> __m128i {
        let pair = |first: usize| {
            let [one, other] = [first, first + 1].map(|word| (self.folds[word] >> half) as u64);
            vector(u128::from(one) | u128::from(other) << 64)
        };
        xor(
            xor(self.times::<0x00>(low, pair(0)), self.times::<0x11>(low, pair(0))),
            xor(self.times::<0x00>(high, pair(2)), self.times::<0x11>(high, pair(2))),
        )
    }
}

#[inline(always)]
fn xor(one: __m128i, other: __m128i) -> __m128i {
    // SAFETY: every x86-64 processor has SSE2.
    unsafe { _mm_xor_si128(one, other) }
}

#[inline(always)]
fn halves(block: &[[u8; 8]; 4]) -> [__m128i; 2] {
    // SAFETY: both types are 32 plain bytes.
    unsafe { core::mem::transmute(*block) }
}

impl<const WIDE: bool> Steps for Clmul<'_, WIDE> {
    type Held = __m128i;

    #[inline(always)]
    fn hold(register: u128) -> __m128i {
        vector(register)
    }

    #[inline(always)]
    fn release(held: __m128i) -> u128 {
        number(held)
    }

    #[inline(always)]
    fn stride(self, held: __m128i, low: u64, high: u128) -> (u64, __m128i) {
        let (fed, modulus) = (xor(held, vector(low.into())), vector(self.modulus));
        let quotient = self.times::<0x00>(fed, self.inverse);
        // SAFETY: every x86-64 processor has SSE2.
        let after = unsafe {
            // Up to degree 64 the modulus's upper half is 0 or 1.
            let upper = if WIDE {
                self.times::<0x10>(quotient, modulus)
            } else {
                _mm_and_si128(quotient, vector(((self.modulus >> 64) as u64).wrapping_neg().into()))
            };
            let lower = _mm_srli_si128::<8>(xor(held, self.times::<0x00>(quotient, modulus)));
            xor(lower, xor(upper, vector(high)))
        };
        (number(quotient) as u64, after)
    }

    /// Each 32 bytes are replaced by a multiple that has the same remainder and lies in the
    /// next 32.
    #[inline(always)]
    fn run(self, register: u128, words: &[[u8; 8]]) -> u128 {
        let ([first, blocks @ ..], rest) = words.as_chunks() else {
            return self.run_singly(register, words);
        };
        let mut state = halves(first);
        state[0] = xor(state[0], vector(register));
        for block in blocks {
            let mut next = halves(block);
            if WIDE {
                let middle = self.folded(state, 64);
                // SAFETY: every x86-64 processor has SSE2.
                let moved = unsafe { [_mm_slli_si128::<8>(middle), _mm_srli_si128::<8>(middle)] };
                next = [xor(next[0], moved[0]), xor(next[1], moved[1])];
            }
            state = [xor(next[0], self.folded(state, 0)), next[1]];
        }
        let bytes = state.map(|half| number(half).to_le_bytes());
        self.run_singly(self.run_singly(0, bytes.as_flattened().as_chunks().0), rest)
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
pub(crate) fn divide(divider: &Divider, register: u128, bits: &Bits) -> u128 {
    match divider.modulus.degree() {
        ..=64 => division::divide(Clmul::<false>::new(divider), register, bits),
        _ => division::divide(Clmul::<true>::new(divider), register, bits),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
pub(crate) fn each_fit(
    divider: &Divider,
    register: u128,
    width: usize,
    fed: [&Bits; 2],
    visit: Visit<'_>,
) -> ControlFlow<()> {
    match divider.modulus.degree() {
        degree @ ..=64 => {
            division::each_fit((Clmul::<false>::new(divider), degree), register, width, fed, visit)
        }
        degree => {
            division::each_fit((Clmul::<true>::new(divider), degree), register, width, fed, visit)
        }
    }
}
