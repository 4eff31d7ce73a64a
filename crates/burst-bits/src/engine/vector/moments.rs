//! The moments of a word, a vector at a time.

use super::simd::{NibbleTables, Simd, nibble_tables};
use super::tally::{BATCH, Marks, tally};
use crate::engine::portable;
use crate::moments::Moments;
use crate::span::Span;
use crate::word::Bits;

/// How far each bit lies from its byte's last.
const DISTANCES: NibbleTables = nibble_tables([7, 6, 5, 4, 3, 2, 1, 0]);

#[inline(always)]
pub(super) fn moments<S: Simd>(simd: S, bits: &Bits) -> Moments {
    let span = Span::new(bits);
    let (bytes, _) = span.raw();
    let whole = bytes.len() / S::BYTES * S::BYTES;
    let mut sums = Moments::default();
    for (index, batch) in bytes[..whole].chunks(BATCH).enumerate() {
        let own = of_batch(simd, batch);
        sums.weight += own.weight;
        sums.weighted_sum += own.weighted_sum + 8 * (index * BATCH) as u64 * own.weight;
    }
    portable::moments_after(span, whole, sums)
}

/// The moments of the whole vectors among up to [`BATCH`] bytes.
#[inline(always)]
pub(super) fn of_batch(simd: impl Simd, batch: &[u8]) -> Moments {
    tally(
        simd,
        batch,
        8,
        #[inline(always)]
        |at| {
            // SAFETY: `tally` gives the offsets of whole vectors.
            let bytes = unsafe { simd.read(batch.as_ptr().add(at)) };
            Marks { counts: simd.count_ones(bytes), distances: simd.look_up(bytes, &DISTANCES) }
        },
    )
}
