//! The Reed–Solomon code of a group.
//!
//! It is always the crate's high-rate code. The crate's default picks among codes by their speed,
//! which a stored format cannot follow.

use super::forney::{self, Difference, STEP};
use super::layout::Layout;
use crate::error::StreamError;
use crate::threads::share_out;
use reed_solomon_simd::engine::{DefaultEngine, utils::xor};
use reed_solomon_simd::rate::{
    DecoderWork, EncoderWork, HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder,
};
use std::ops::Range;

/// Makes the tables that parity needs, which are otherwise made when they are first used.
pub fn make_parity_tables() {
    DefaultEngine::new();
}

fn sizes(layout: &Layout) -> [usize; 3] {
    [layout.data_shards(), layout.parity_shards(), layout.shard].map(|size| size as usize)
}

/// The numbers below `count` that are not among `known`, which ascend.
fn lost_shards(count: usize, known: &[usize]) -> Vec<usize> {
    let mut known = known.iter().peekable();
    (0..count).filter(|index| known.next_if_eq(&index).is_none()).collect()
}

/// The same bytes of every shard. The code treats each [`STEP`] of a shard apart from the others,
/// so threads can take a stripe each.
#[derive(Default)]
struct Stripe {
    work: Option<DecoderWork>,
    bytes: Range<usize>,
    /// Those bytes of the missing shards, one after the other.
    restored: Vec<u8>,
    failure: Option<reed_solomon_simd::Error>,
}

/// Buffers that are kept from group to group.
#[derive(Default)]
pub(crate) struct Parity {
    encoding: Option<EncoderWork>,
    decoding: Vec<Stripe>,
}

impl Parity {
    /// The parity shards of `data`, one after the other.
    pub(crate) fn of(&mut self, layout: &Layout, data: &[u8]) -> Result<Vec<u8>, StreamError> {
        let ([count, parity, shard], mut bytes) = (sizes(layout), Vec::new());
        if parity == 0 {
            return Ok(bytes);
        }
        let mut encode = || {
            let engine = DefaultEngine::new();
            let mut encoder =
                HighRateEncoder::new(count, parity, shard, engine, self.encoding.take())?;
            let (whole, mut last) =
                (data.chunks_exact(shard), data[data.len() / shard * shard..].to_vec());
            last.resize(last.len().next_multiple_of(shard), 0);
            whole
                .chain(last.chunks(shard))
                .try_for_each(|shard| encoder.add_original_shard(shard))?;
            encoder.encode()?.recovery_iter().for_each(|shard| bytes.extend_from_slice(shard));
            self.encoding = Some(encoder.into_parts().1);
            Ok::<(), reed_solomon_simd::Error>(())
        };
        encode().map_err(|error| StreamError::invalid(&error.to_string()))?;
        Ok(bytes)
    }

    /// Fills in the shards of `data` that are not among `known`, which ascend. Those shards hold
    /// zeros, and there is a numbered `parity` shard for each.
    pub(crate) fn rebuild(
        &mut self,
        layout: &Layout,
        data: &mut [u8],
        known: &[usize],
        parity: &[(usize, &[u8])],
    ) -> Option<()> {
        let [count, _, shard] = sizes(layout);
        let lost = lost_shards(count, known);
        if parity.len() != lost.len() || !forney::serves(lost.len(), layout) {
            return self.rebuild_by_transform(layout, data, known, parity).ok();
        }
        let without_lost = self.of(layout, data).ok()?;
        let difference = |&(index, came): &(usize, &[u8])| {
            let mut bytes = came.as_chunks().0.to_vec();
            xor(&mut bytes, without_lost[index * shard..][..shard].as_chunks().0);
            Difference { index, bytes }
        };
        forney::rebuild(data, &lost, layout, parity.iter().map(difference).collect());
        Some(())
    }

    /// As [`rebuild`](Self::rebuild), with the crate's decoder.
    fn rebuild_by_transform(
        &mut self,
        layout: &Layout,
        data: &mut [u8],
        known: &[usize],
        parity: &[(usize, &[u8])],
    ) -> Result<(), reed_solomon_simd::Error> {
        let [count, parity_count, shard] = sizes(layout);
        let decode = |stripe: &mut Stripe| {
            let (bytes, engine) = (stripe.bytes.clone(), DefaultEngine::new());
            let mut decoder =
                HighRateDecoder::new(count, parity_count, bytes.len(), engine, stripe.work.take())?;
            for &index in known {
                decoder.add_original_shard(index, &data[index * shard..][bytes.clone()])?;
            }
            for (index, whole) in parity {
                decoder.add_recovery_shard(*index, &whole[bytes.clone()])?;
            }
            stripe.restored.clear();
            decoder
                .decode()?
                .restored_original_iter()
                .for_each(|(_, own)| stripe.restored.extend_from_slice(own));
            stripe.work = Some(decoder.into_parts().1);
            Ok(())
        };
        let (steps, bits_each) = (shard.div_ceil(STEP), (8 * STEP * count) as u64);
        let used = share_out(&mut self.decoding, steps, bits_each, |stripe, steps| {
            stripe.bytes = STEP * steps.start..shard.min(STEP * steps.end);
            stripe.failure = decode(stripe).err();
        });
        let lost = lost_shards(count, known);
        for stripe in &mut self.decoding[used] {
            stripe.failure.take().map_or(Ok(()), Err)?;
            for (index, own) in lost.iter().zip(stripe.restored.chunks(stripe.bytes.len())) {
                data[index * shard..][stripe.bytes.clone()].copy_from_slice(own);
            }
        }
        Ok(())
    }
}
