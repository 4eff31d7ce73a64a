//! The kernels for x86-64 with AVX2, BMI2 and carry-less multiplication.

mod clmul;
mod instructions;
mod lanes;
mod pick;
mod rises;
mod transpose;

use super::arrays;
use super::division::Visit;
use super::instructions::Job;
use super::kernels::Kernels;
use super::picker::{Picker, Shifts, TEETH};
use super::portable;
use crate::bands::{Bands, Cluster, Extension};
use crate::divider::Divider;
use crate::moments::Moments;
use crate::row_sums::RowSums;
use crate::span::Span;
use crate::word::{Bits, Word};
use core::arch::x86_64::*;
use core::ops::ControlFlow;
use transpose::by_row_count;

cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt", "pclmulqdq");

pub(crate) fn is_supported() -> bool {
    features::get()
}

pub(crate) fn has_fast_pext() -> bool {
    #[allow(unused_unsafe, reason = "`__cpuid` is a safe function only in recent compilers")]
    // SAFETY: every x86-64 processor has `cpuid`.
    let (vendor, signature) = unsafe { (__cpuid(0), __cpuid(1)) };
    pext_is_fast(&vendor.ebx.to_le_bytes(), signature.eax)
}

/// AMD before Zen 3 (family 19h), and Hygon's copy of Zen, run `pext` and `pdep` in microcode.
fn pext_is_fast(vendor_start: &[u8; 4], signature: u32) -> bool {
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    !matches!(vendor_start, b"Auth" | b"Hygo") || family >= 0x19
}

/// The engine, with either picker.
#[derive(Clone, Copy)]
pub(crate) struct Avx2<P>(P);

impl Avx2<Shifts> {
    /// # Safety
    /// [`is_supported`] is true.
    pub(crate) unsafe fn new() -> Self {
        Self(Shifts)
    }

    pub(crate) fn with_pext(self) -> Avx2<Pext> {
        Avx2(Pext(()))
    }
}

impl<P: Picker> Kernels for Avx2<P> {
    #[inline(always)]
    fn compiled<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
        fn call<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        // SAFETY: an `Avx2` exists only where the processor has these instructions.
        unsafe { call(kernel) }
    }

    #[inline(always)]
    fn picker(self) -> impl Picker {
        self.0
    }

    #[inline(always)]
    fn split(self, bits: &Bits, rows: &mut [Word]) {
        // SAFETY: as in `compiled`.
        unsafe {
            by_row_count!(rows.len(), ROWS => transpose::split::<ROWS>(bits, rows), match rows.len() {
                count @ ..=pick::MAX_STRIDE if bits.len() >= pick::WORTHWHILE * count => {
                    for (index, row) in rows.iter_mut().enumerate() {
                        pick::row(&bits[index..], count, row);
                    }
                }
                _ => arrays::split(self.0, bits, rows),
            });
        }
    }

    #[inline(always)]
    fn merge(self, rows: &[Word], out: &mut Word) {
        by_row_count!(
            rows.len(),
            // SAFETY: as in `compiled`.
            ROWS => unsafe { transpose::merge::<ROWS>(rows, out) },
            arrays::merge(self.0, rows, out)
        );
    }

    #[inline(always)]
    fn row(self, bits: &Bits, stride: usize, out: &mut Word) {
        if stride <= pick::MAX_STRIDE && bits.len() >= pick::WORTHWHILE * stride {
            // SAFETY: as in `compiled`.
            unsafe { pick::row(bits, stride, out) }
        } else {
            arrays::row(self.0, bits, stride, out);
        }
    }

    #[inline(always)]
    fn moments(self, bits: &Bits) -> Moments {
        // SAFETY: as in `compiled`.
        unsafe { moments(bits) }
    }

    #[inline(always)]
    fn first_long_run(self, bits: &Bits, limit: usize) -> Option<usize> {
        // SAFETY: as in `compiled`.
        unsafe { first_long_run(bits, limit) }
    }

    #[inline(always)]
    fn divide(self, divider: &Divider, register: u128, bits: &Bits) -> u128 {
        // SAFETY: as in `compiled`.
        unsafe { clmul::divide(divider, register, bits) }
    }

    #[inline(always)]
    fn each_fit(
        self,
        divider: &Divider,
        register: u128,
        width: usize,
        fed: [&Bits; 2],
        visit: Visit<'_>,
    ) -> ControlFlow<()> {
        // SAFETY: as in `compiled`.
        unsafe { clmul::each_fit(divider, register, width, fed, visit) }
    }

    #[inline(always)]
    fn row_sums(self, row: &[u8]) -> RowSums {
        // SAFETY: as in `compiled`.
        unsafe { rises::row_sums(row) }
    }

    #[inline(always)]
    fn extend_bands(
        self,
        cluster: &Cluster,
        parents: &Bands,
        chosen: &[Extension],
        children: &mut Bands,
    ) {
        // SAFETY: as in `compiled`.
        unsafe { lanes::extend_bands(cluster, parents, chosen, children) }
    }

    #[inline(always)]
    fn run<J: Job>(self, job: J) -> J::Output {
        // SAFETY: as in `compiled`.
        job.run(unsafe { instructions::Vectors::new(self.0) })
    }
}

/// The picker of an engine that has BMI2.
#[derive(Clone, Copy)]
pub(crate) struct Pext(());

impl Picker for Pext {
    const IS_GENERAL: bool = true;

    #[inline(always)]
    fn gather(self, word: u64, stride: usize, first: usize) -> u64 {
        self.extract(word, TEETH[stride][0] << first)
    }

    #[inline(always)]
    fn scatter(self, packed: u64, stride: usize, first: usize) -> u64 {
        self.deposit(packed, TEETH[stride][0] << first)
    }

    #[inline(always)]
    fn extract(self, word: u64, mask: u64) -> u64 {
        // SAFETY: a `Pext` exists only where the processor has BMI2.
        unsafe { _pext_u64(word, mask) }
    }

    #[inline(always)]
    fn deposit(self, packed: u64, mask: u64) -> u64 {
        // SAFETY: as in `extract`.
        unsafe { _pdep_u64(packed, mask) }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the reference covers the 32 bytes, and the load is unaligned.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

/// Asks for memory that will be wanted soon, in this word or the caller's next. A loop with much
/// work for each byte would otherwise leave the memory idle.
#[target_feature(enable = "avx2")]
#[inline]
fn read_ahead(bytes: &[u8], offset: usize) {
    #[allow(unused_unsafe, reason = "`_mm_prefetch` is a safe function only in recent compilers")]
    // SAFETY: a prefetch reads nothing and cannot fault, whatever the address.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(2048 + offset).cast());
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn sum_lanes(lanes: __m256i) -> u64 {
    let halves = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
    _mm_cvtsi128_si64(halves).wrapping_add(_mm_extract_epi64::<1>(halves)) as u64
}

/// For each byte, the sum of what the two tables say of its low and its high nibble.
#[target_feature(enable = "avx2")]
#[inline]
fn look_up(bytes: __m256i, low_table: __m256i, high_table: __m256i) -> __m256i {
    let low = _mm256_and_si256(bytes, _mm256_set1_epi8(15));
    let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
    _mm256_add_epi8(_mm256_shuffle_epi8(low_table, low), _mm256_shuffle_epi8(high_table, high))
}

/// For each nibble, in both halves of a vector: the sum of `first + step * i` over its set bits.
const fn nibble_table(first: u8, step: u8) -> [u8; 32] {
    let mut table = [0; 32];
    let mut cell = 0;
    while cell < 32 * 4 {
        let (nibble, bit) = (cell / 4, cell as u8 % 4);
        table[nibble] += (nibble as u8 >> bit & 1) * (first + step * bit);
        cell += 1;
    }
    table
}

/// The position of each byte's first bit in its vector.
const BYTE_STARTS: [u8; 32] = {
    let mut starts = [0; 32];
    let mut byte = 0;
    while byte < 32 {
        starts[byte] = 8 * byte as u8;
        byte += 1;
    }
    starts
};

/// Nibble tables give each byte's sums, and running totals weigh the vectors as Adler-32 does.
#[derive(Clone, Copy)]
struct Sums {
    weight: __m256i,
    running: __m256i,
    inside: __m256i,
    /// In lanes of 32 bits, which gain under 2^13 a vector.
    byte_starts: __m256i,
}

impl Sums {
    /// This many vectors cannot overflow `byte_starts`.
    const BATCH: usize = 1 << 16;

    #[target_feature(enable = "avx2")]
    #[inline]
    fn new() -> Self {
        let zero = _mm256_setzero_si256();
        Self { weight: zero, running: zero, inside: zero, byte_starts: zero }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn add(&mut self, bytes: __m256i) {
        let (zero, ones_in) = (_mm256_setzero_si256(), load(&const { nibble_table(1, 0) }));
        let ones = look_up(bytes, ones_in, ones_in);
        self.weight = _mm256_add_epi64(self.weight, _mm256_sad_epu8(ones, zero));
        self.running = _mm256_add_epi64(self.running, self.weight);
        let (low, high) =
            (load(&const { nibble_table(1, 1) }), load(&const { nibble_table(5, 1) }));
        self.inside =
            _mm256_add_epi64(self.inside, _mm256_sad_epu8(look_up(bytes, low, high), zero));
        let starts = _mm256_maddubs_epi16(load(&BYTE_STARTS), ones);
        self.byte_starts =
            _mm256_add_epi32(self.byte_starts, _mm256_madd_epi16(starts, _mm256_set1_epi16(1)));
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn end_batch(&mut self) {
        let zero = _mm256_setzero_si256();
        let starts = core::mem::replace(&mut self.byte_starts, zero);
        let pairs = _mm256_add_epi64(
            _mm256_unpacklo_epi32(starts, zero),
            _mm256_unpackhi_epi32(starts, zero),
        );
        self.inside = _mm256_add_epi64(self.inside, pairs);
    }

    /// The moments, once the batches of all these vectors have ended.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn of(self, vectors: usize) -> Moments {
        let weight = sum_lanes(self.weight);
        let rest = sum_lanes(_mm256_sub_epi64(self.inside, _mm256_slli_epi64::<8>(self.running)));
        Moments {
            weight,
            weighted_sum: (256 * vectors as u64).wrapping_mul(weight).wrapping_add(rest),
        }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn moments(bits: &Bits) -> Moments {
    let (span, mut sums) = (Span::new(bits), Sums::new());
    let vectors = span.raw().0.as_chunks::<32>().0;
    for batch in vectors.chunks(Sums::BATCH) {
        for vector in batch {
            read_ahead(vector, 0);
            sums.add(load(vector));
        }
        sums.end_batch();
    }
    portable::moments_after(span, 32 * vectors.len(), sums.of(vectors.len()))
}

/// Skips what is free of long runs 32 bytes at a time, and leaves the rest to the portable scan.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn first_long_run(bits: &Bits, limit: usize) -> Option<usize> {
    if portable::is_sifted(bits, limit) {
        return portable::first_long_run(bits, limit);
    }
    let (bytes, head) = Span::new(bits).raw();
    let mut clear = 0;
    if (1..=32).contains(&limit) && bytes.len() >= 36 {
        let shifts = super::single::doubling_shifts(limit).map(|by| _mm256_set1_epi64x(by as i64));
        let starts = |bytes: &[u8; 32]| {
            let word = load(bytes);
            let changes = _mm256_xor_si256(word, _mm256_srli_epi64::<1>(word));
            shifts.iter().fold(changes, |any, &by| _mm256_or_si256(any, _mm256_srlv_epi64(any, by)))
        };
        // A lane decides the runs that start in its lower half, so two loads cover 32 bytes.
        while let Some(window) = bytes[clear..].first_chunk::<36>()
            && let (Some(even), Some(odd)) = (window.first_chunk(), window.last_chunk())
            && _mm256_testc_si256(
                _mm256_and_si256(starts(even), starts(odd)),
                _mm256_set1_epi64x(u32::MAX.into()),
            ) == 1
        {
            clear += 32;
        }
    }
    portable::first_long_run_from(bits, limit, (8 * clear).saturating_sub(head))
}

#[cfg(test)]
mod tests {
    use super::pext_is_fast;

    #[test]
    fn pext_is_avoided_on_amd_before_zen_3() {
        let (excavator, zen_2, zen_3, zen_5) = (0x0066_0f01, 0x0083_0f10, 0x00a0_0f11, 0x00b4_0f40);
        assert!(!pext_is_fast(b"Auth", excavator));
        assert!(!pext_is_fast(b"Auth", zen_2));
        assert!(!pext_is_fast(b"Hygo", 0x0090_0f01));
        assert!(pext_is_fast(b"Auth", zen_3));
        assert!(pext_is_fast(b"Auth", zen_5));
        assert!(pext_is_fast(b"Genu", 0x0003_06c3));
    }
}
