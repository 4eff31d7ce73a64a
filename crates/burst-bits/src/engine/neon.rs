//! Vectors of 128 bits on 64-bit ARM.

use super::band_groups::Lanes;
use super::vector::carryless::Carryless;
use super::vector::quads::{Quads, TwoQuads};
use super::vector::simd::{NibbleTables, Simd, operations};
use core::arch::aarch64::*;
use core::mem::transmute;

// Rust counts `pmull` as a part of this feature.
cpufeatures::new!(pmull, "aes");

/// This module is compiled only for targets that always have NEON.
#[derive(Clone, Copy)]
pub(crate) struct Neon;

/// A vector as the kernels hold it. The casts to wider numbers cost nothing.
type Bytes = uint8x16_t;

impl Simd for Neon {
    type Vector = Bytes;

    #[inline(always)]
    fn lanes(self) -> impl Lanes {
        TwoQuads(self)
    }

    #[inline(always)]
    fn carryless(self) -> Option<impl Carryless> {
        pmull::get().then_some(Pmull(()))
    }

    operations! {
        fn splat(self, byte: u8) -> Bytes { vdupq_n_u8(byte) }
        fn and(self, one: Bytes, other: Bytes) -> Bytes { vandq_u8(one, other) }
        fn or(self, one: Bytes, other: Bytes) -> Bytes { vorrq_u8(one, other) }
        fn xor(self, one: Bytes, other: Bytes) -> Bytes { veorq_u8(one, other) }
        fn add_bytes(self, one: Bytes, other: Bytes) -> Bytes { vaddq_u8(one, other) }
        fn count_ones(self, bytes: Bytes) -> Bytes { vcntq_u8(bytes) }
        fn shuffle(self, table: Bytes, indices: Bytes) -> Bytes { vqtbl1q_u8(table, indices) }
        fn total(self, sums: Bytes) -> u32 { vaddvq_u32(vreinterpretq_u32_u8(sums)) }

        fn shift_left(self, words: Bytes, by: usize) -> Bytes {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(words), vdupq_n_s64(by as i64)))
        }

        fn shift_right(self, words: Bytes, by: usize) -> Bytes {
            // A negative count shifts to the right.
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(words), vdupq_n_s64(-(by as i64))))
        }

        fn is_less(self, one: Bytes, other: Bytes) -> Bytes {
            vshrq_n_u8::<7>(vcltq_u8(one, other))
        }

        fn has_bits(self, bytes: Bytes, masks: Bytes) -> u32 {
            // No instruction takes a bit from each byte. So each byte keeps the bit of its place,
            // and three additions of neighbours bring eight of them together.
            let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let mut bits = vandq_u8(vceqq_u8(vandq_u8(bytes, masks), masks), places);
            for _ in 0..3 {
                bits = vpaddq_u8(bits, bits);
            }
            vgetq_lane_u16::<0>(vreinterpretq_u16_u8(bits)).into()
        }

        fn zip(self, one: Bytes, other: Bytes) -> [Bytes; 2] {
            [vzip1q_u8(one, other), vzip2q_u8(one, other)]
        }

        fn look_up(self, bytes: Bytes, tables: &NibbleTables) -> Bytes {
            // Unlike the default, this can shift single bytes, which spares a mask.
            let of_low = vqtbl1q_u8(self.repeat(&tables[0]), vandq_u8(bytes, self.splat(15)));
            let of_high = vqtbl1q_u8(self.repeat(&tables[1]), vshrq_n_u8::<4>(bytes));
            vaddq_u8(of_low, of_high)
        }

        fn add_sums(self, one: Bytes, other: Bytes) -> Bytes {
            vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(one), vreinterpretq_u32_u8(other)))
        }

        fn sum_bytes(self, sums: Bytes, bytes: Bytes) -> Bytes {
            vreinterpretq_u8_u32(vpadalq_u16(vreinterpretq_u32_u8(sums), vpaddlq_u8(bytes)))
        }

        fn sum_products(self, sums: Bytes, bytes: Bytes, weights: Bytes) -> Bytes {
            let lower = vmull_u8(vget_low_u8(bytes), vget_low_u8(weights));
            let pairs = vmlal_high_u8(lower, bytes, weights);
            vreinterpretq_u8_u32(vpadalq_u16(vreinterpretq_u32_u8(sums), pairs))
        }
    }
}

type Floats = float32x4_t;

impl Quads for Neon {
    type Four = Floats;

    operations! {
        fn four(self, numbers: [f32; 4]) -> Floats { transmute(numbers) }
        fn numbers(self, four: Floats) -> [f32; 4] { transmute(four) }
        fn add(self, left: Floats, right: Floats) -> Floats { vaddq_f32(left, right) }
        fn mul(self, left: Floats, right: Floats) -> Floats { vmulq_f32(left, right) }
        fn min(self, left: Floats, right: Floats) -> Floats { vminq_f32(left, right) }
        fn add_neighbours(self, left: Floats, right: Floats) -> Floats { vpaddq_f32(left, right) }

        fn where_equal(self, left: Floats, right: Floats, value: Floats) -> Floats {
            vreinterpretq_f32_u32(vandq_u32(vceqq_f32(left, right), vreinterpretq_u32_f32(value)))
        }

        fn where_at_least(self, left: Floats, right: Floats, value: Floats) -> Floats {
            vreinterpretq_f32_u32(vandq_u32(vcgeq_f32(left, right), vreinterpretq_u32_f32(value)))
        }
    }
}

/// Proves that the processor has `pmull`, which some boards lack.
#[derive(Clone, Copy)]
struct Pmull(());

type Words = uint64x2_t;

impl Carryless for Pmull {
    type Pair = Words;

    #[inline(always)]
    fn compiled<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "aes")]
        fn call<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: `self` proves that the processor has the instruction.
        unsafe { call(kernel) }
    }

    #[inline(always)]
    fn pair(number: u128) -> Words {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute(number) }
    }

    #[inline(always)]
    fn number(pair: Words) -> u128 {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute(pair) }
    }

    operations! {
        fn and(self, one: Words, other: Words) -> Words { vandq_u64(one, other) }
        fn xor(self, one: Words, other: Words) -> Words { veorq_u64(one, other) }
        fn shift_up(self, pair: Words) -> Words { vextq_u64::<1>(vdupq_n_u64(0), pair) }
        fn shift_down(self, pair: Words) -> Words { vextq_u64::<1>(pair, vdupq_n_u64(0)) }

        fn times_lower(self, one: Words, other: Words) -> Words {
            Self::pair(vmull_p64(vgetq_lane_u64::<0>(one), vgetq_lane_u64::<0>(other)))
        }

        fn times_upper(self, one: Words, other: Words) -> Words {
            Self::pair(vmull_high_p64(vreinterpretq_p64_u64(one), vreinterpretq_p64_u64(other)))
        }
    }
}
