//! The Reed–Solomon code of a group.
//!
//! It is always the crate's high-rate code. The crate's default picks among codes by their speed,
//! which a stored format cannot follow.

use super::forney::{self, Difference, STEP};
use super::layout::Layout;
use crate::error::StreamError;
use crate::threads::share_out;
use reed_solomon_simd::Error;
use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::engine::utils::xor;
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

/// The parity of a group's data `shards`, which have `len` bytes each, one shard after the other.
fn encode<'a>(
    layout: &Layout,
    len: usize,
    shards: impl Iterator<Item = &'a [u8]>,
    work: &mut Option<EncoderWork>,
) -> Result<Vec<u8>, Error> {
    let [count, parity_count, _] = sizes(layout);
    let engine = DefaultEngine::new();
    let mut encoder = HighRateEncoder::new(count, parity_count, len, engine, work.take())?;
    for shard in shards {
        encoder.add_original_shard(shard)?;
    }
    let mut parity = Vec::with_capacity(parity_count * len);
    for shard in encoder.encode()?.recovery_iter() {
        parity.extend_from_slice(shard);
    }
    *work = Some(encoder.into_parts().1);
    Ok(parity)
}

/// A group that has lost some of its data shards.
struct Damaged<'a> {
    layout: &'a Layout,
    /// All data shards, with zeros in those that are `lost`.
    data: &'a [u8],
    known: &'a [usize],
    lost: &'a [usize],
    /// A numbered parity shard for each lost one.
    parity: &'a [(usize, &'a [u8])],
}

/// The same bytes of every shard. The code treats each [`STEP`] of a shard apart from the others,
/// so threads can take a stripe each.
#[derive(Default)]
struct Stripe {
    encoding: Option<EncoderWork>,
    decoding: Option<DecoderWork>,
    bytes: Range<usize>,
    /// Those bytes of the lost shards, one after the other.
    restored: Vec<u8>,
    failure: Option<Error>,
}

impl Stripe {
    fn restore(&mut self, group: &Damaged) -> Result<(), Error> {
        let lost = group.lost.len();
        if group.parity.len() == lost && forney::serves(lost, group.layout) {
            self.restore_by_formula(group)
        } else {
            self.restore_by_transform(group)
        }
    }

    fn restore_by_formula(&mut self, group: &Damaged) -> Result<(), Error> {
        let len = self.bytes.len();
        let shards = group.data.chunks(group.layout.shard as usize);
        let shards = shards.map(|shard| &shard[self.bytes.clone()]);
        let without_lost = encode(group.layout, len, shards, &mut self.encoding)?;
        let difference = |&(index, came): &(usize, &[u8])| {
            let mut bytes = came[self.bytes.clone()].as_chunks().0.to_vec();
            xor(&mut bytes, without_lost[index * len..][..len].as_chunks().0);
            Difference { index, bytes }
        };
        let differences = group.parity.iter().map(difference).collect();
        self.restored = forney::lost_shards(group.layout, group.lost, differences);
        Ok(())
    }

    fn restore_by_transform(&mut self, group: &Damaged) -> Result<(), Error> {
        let [count, parity_count, shard] = sizes(group.layout);
        let bytes = self.bytes.clone();
        let engine = DefaultEngine::new();
        let mut decoder =
            HighRateDecoder::new(count, parity_count, bytes.len(), engine, self.decoding.take())?;
        for &index in group.known {
            decoder.add_original_shard(index, &group.data[index * shard..][bytes.clone()])?;
        }
        for (index, whole) in group.parity {
            decoder.add_recovery_shard(*index, &whole[bytes.clone()])?;
        }
        self.restored.clear();
        for (_, own) in decoder.decode()?.restored_original_iter() {
            self.restored.extend_from_slice(own);
        }
        self.decoding = Some(decoder.into_parts().1);
        Ok(())
    }
}

/// Buffers that are kept from group to group.
#[derive(Default)]
pub(crate) struct Parity {
    encoding: Option<EncoderWork>,
    stripes: Vec<Stripe>,
}

impl Parity {
    /// The parity shards of `data`, one after the other.
    pub(crate) fn of(&mut self, layout: &Layout, data: &[u8]) -> Result<Vec<u8>, StreamError> {
        let [_, parity_count, shard] = sizes(layout);
        if parity_count == 0 {
            return Ok(Vec::new());
        }
        let whole = data.chunks_exact(shard);
        let mut last = whole.remainder().to_vec();
        last.resize(last.len().next_multiple_of(shard), 0);
        encode(layout, shard, whole.chain(last.chunks(shard)), &mut self.encoding)
            .map_err(|error| StreamError::invalid(&error.to_string()))
    }

    /// Fills in the shards of `data` that are not among `known`, which ascend. Those shards hold
    /// zeros, and there is a numbered `parity` shard for each.
    pub(crate) fn rebuild(
        &mut self,
        layout: &Layout,
        data: &mut [u8],
        known: &[usize],
        parity: &[(usize, &[u8])],
    ) -> Result<(), Error> {
        let [count, _, shard] = sizes(layout);
        let mut ahead = known.iter().peekable();
        let lost: Vec<usize> =
            (0..count).filter(|index| ahead.next_if_eq(&index).is_none()).collect();
        let group = Damaged { layout, data, known, lost: &lost, parity };

        let bits_in_step = (8 * STEP * count) as u64;
        let used =
            share_out(&mut self.stripes, shard.div_ceil(STEP), bits_in_step, |stripe, steps| {
                stripe.bytes = STEP * steps.start..shard.min(STEP * steps.end);
                stripe.failure = stripe.restore(&group).err();
            });
        for stripe in &mut self.stripes[used] {
            stripe.failure.take().map_or(Ok(()), Err)?;
            for (index, own) in lost.iter().zip(stripe.restored.chunks(stripe.bytes.len())) {
                data[index * shard..][stripe.bytes.clone()].copy_from_slice(own);
            }
        }
        Ok(())
    }
}
