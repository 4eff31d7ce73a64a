//! The Reed–Solomon code of a group.
//!
//! It is always the crate's high-rate code. The crate's default picks among codes by their speed,
//! which a stored format cannot follow.

use super::layout::Layout;
use crate::error::StreamError;
use crate::threads::share_out;
use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::rate::{
    DecoderWork, EncoderWork, HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder,
};
use std::ops::Range;

fn sizes(layout: &Layout) -> [usize; 3] {
    [layout.data_shards(), layout.parity_shards(), layout.shard].map(|size| size as usize)
}

/// The code treats each 64 bytes of a shard apart from the others, so threads can take a stripe
/// each.
const STRIPE_STEP: usize = 64;

/// The same bytes of every shard.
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

    /// Fills in the shards of `data` that are not among `known`, which ascend, from the numbered
    /// `parity` shards.
    pub(crate) fn rebuild(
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
        let (steps, bits_each) = (shard.div_ceil(STRIPE_STEP), (8 * STRIPE_STEP * count) as u64);
        let used = share_out(&mut self.decoding, steps, bits_each, |stripe, steps| {
            stripe.bytes = STRIPE_STEP * steps.start..shard.min(STRIPE_STEP * steps.end);
            stripe.failure = decode(stripe).err();
        });
        for stripe in &mut self.decoding[used] {
            stripe.failure.take().map_or(Ok(()), Err)?;
            let missing = (0..count).filter(|index| known.binary_search(index).is_err());
            for (index, own) in missing.zip(stripe.restored.chunks(stripe.bytes.len())) {
                data[index * shard..][stripe.bytes.clone()].copy_from_slice(own);
            }
        }
        Ok(())
    }
}
