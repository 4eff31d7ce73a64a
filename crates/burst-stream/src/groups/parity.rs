//! The Reed–Solomon code of a group.
//!
//! It is always the crate's high-rate code. The crate's default picks among codes by their speed,
//! which a stored format cannot follow.

use crate::blocks::layout::Layout;
use crate::error::StreamError;
use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::rate::{
    DecoderWork, EncoderWork, HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder,
};

fn sizes(layout: &Layout) -> [usize; 3] {
    [layout.data_shards(), layout.parity_shards(), layout.shard].map(|size| size as usize)
}

/// Buffers that are kept from group to group.
#[derive(Default)]
pub(super) struct Parity {
    encoding: Option<EncoderWork>,
    decoding: Option<DecoderWork>,
}

impl Parity {
    /// The parity shards of `data`, one after the other.
    pub(super) fn of(&mut self, layout: &Layout, data: &[u8]) -> Result<Vec<u8>, StreamError> {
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

    /// Fills in the shards of `data` that are not among `known`, from the numbered `parity` shards.
    pub(super) fn rebuild<'a>(
        &mut self,
        layout: &Layout,
        data: &mut [u8],
        known: impl Iterator<Item = usize>,
        parity: impl Iterator<Item = (usize, &'a [u8])>,
    ) -> Result<(), reed_solomon_simd::Error> {
        let ([count, parity_count, shard], engine) = (sizes(layout), DefaultEngine::new());
        let mut decoder =
            HighRateDecoder::new(count, parity_count, shard, engine, self.decoding.take())?;
        for index in known {
            decoder.add_original_shard(index, &data[index * shard..][..shard])?;
        }
        for (index, bytes) in parity {
            decoder.add_recovery_shard(index, bytes)?;
        }
        for (index, bytes) in decoder.decode()?.restored_original_iter() {
            data[index * shard..][..shard].copy_from_slice(bytes);
        }
        self.decoding = Some(decoder.into_parts().1);
        Ok(())
    }
}
