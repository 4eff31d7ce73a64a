//! The Reed–Solomon code across strands.
//!
//! It is always the crate's low-rate code, whose parity does not depend on how much of it there is.
//! So a reader needs to know only the number of data strands.

use super::locator::wrong_points;
use crate::error::PoolError;
use reed_solomon_simd::engine::{DefaultEngine, GF_ORDER};
use reed_solomon_simd::rate::{LowRateDecoder, LowRateEncoder, RateDecoder, RateEncoder};
use std::collections::BTreeMap;

/// What a strand holds, as elements of the field.
pub(crate) type Payload = Box<[u16]>;

/// The most data strands in a block.
const BLOCK: usize = 1 << 14;

/// How strands are dealt to the blocks of the code: strand i has the position ⌊i / `count`⌋ in
/// block i mod `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Blocks {
    pub(crate) count: usize,
    /// The positions of a block that hold data. The later ones hold parity.
    pub(crate) data: usize,
}

/// The crate keeps the low bytes of up to 32 numbers together, and then their high bytes.
fn to_shard(payload: &[u16]) -> Vec<u8> {
    let bytes = |numbers: &[u16]| {
        [0, 8].map(|shift| numbers.iter().map(|number| (number >> shift) as u8).collect::<Vec<_>>())
    };
    payload.chunks(32).flat_map(bytes).flatten().collect()
}

fn of_shard(shard: &[u8]) -> Payload {
    let halves = shard.chunks(64).map(|chunk| chunk.split_at(chunk.len() / 2));
    halves
        .flat_map(|(low, high)| {
            low.iter().zip(high).map(|(&low, &high)| u16::from_le_bytes([low, high]))
        })
        .collect()
}

impl Blocks {
    pub(crate) fn new(data_strands: usize) -> Self {
        let count = data_strands.div_ceil(BLOCK);
        Self { count, data: data_strands.div_ceil(count) }
    }

    /// The strands that hold data, with the padding that fills the blocks.
    pub(crate) fn data_strands(self) -> usize {
        self.count * self.data
    }

    /// The most positions that a block can have.
    pub(crate) fn most_positions(self) -> usize {
        GF_ORDER - self.data.next_power_of_two() + self.data
    }

    /// The payloads at the parity positions of a block with so many `positions`, from those at its
    /// data positions.
    pub(crate) fn parity<'a>(
        self,
        data: impl Iterator<Item = &'a [u16]>,
        payload_len: usize,
        positions: usize,
    ) -> Result<Vec<Payload>, PoolError> {
        let encode = || {
            let mut encoder = LowRateEncoder::new(
                self.data,
                positions - self.data,
                2 * payload_len,
                DefaultEngine::new(),
                None,
            )?;
            data.map(to_shard).try_for_each(|shard| encoder.add_original_shard(shard))?;
            Ok(encoder.encode()?.recovery_iter().map(of_shard).collect())
        };
        encode().map_err(|error: reed_solomon_simd::Error| PoolError::Invalid(error.to_string()))
    }

    /// The payloads at the data positions of a block, and the positions in `known` that were wrong.
    /// Each wrong one needs two known positions more than the data's. Past that, the answer is
    /// `None` or is wrong.
    pub(crate) fn restore(
        self,
        known: &BTreeMap<usize, &[u16]>,
    ) -> Option<(Vec<Payload>, Vec<usize>)> {
        let (payload_len, gap) =
            (known.values().next()?.len(), self.data.next_power_of_two() - self.data);
        let (spare, zeros) = (known.len().checked_sub(self.data)?, vec![0; payload_len]);
        // The code's points between the data and the parity hold zeros.
        let point = |position: usize| if position < self.data { position } else { position + gap };
        let mut points: Vec<(usize, &[u16])> =
            known.iter().map(|(&position, &payload)| (point(position), payload)).collect();
        points.extend((self.data..self.data + gap).map(|point| (point, &zeros[..])));
        let wrong = wrong_points(&points, spare)?;
        let is_wrong = |position: &usize| wrong.binary_search(&point(*position)).is_ok();

        let parity = (known.keys().next_back()? + 1).saturating_sub(self.data).max(1);
        let mut decoder =
            LowRateDecoder::new(self.data, parity, 2 * payload_len, DefaultEngine::new(), None)
                .ok()?;
        for (&position, payload) in known.iter().filter(|(position, _)| !is_wrong(position)) {
            match position.checked_sub(self.data) {
                None => decoder.add_original_shard(position, to_shard(payload)),
                Some(number) => decoder.add_recovery_shard(number, to_shard(payload)),
            }
            .ok()?;
        }
        let restored = decoder.decode().ok()?;
        let payload = |position| {
            restored
                .restored_original(position)
                .map(of_shard)
                .or_else(|| Some((*known.get(&position)?).into()))
        };
        Some((
            (0..self.data).map(payload).collect::<Option<_>>()?,
            known.keys().copied().filter(is_wrong).collect(),
        ))
    }
}
