//! Bare blocks: a shard and its CRC, found at any bit by a rolling CRC.

use super::named_crc::{LazyCode, NamedCrc};
use super::scrambling::scramble;
use super::unit::{BlockScheme, Series, Unit, Wanted};
use crate::marked::format::Workspace;
use crate::marked::search::BlockSearch;
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::{EncodeError, Word, kernels};
use burst_core::polynomial::Divide;
use burst_frame::bare::Sizes;
use burst_frame::name::Name;
use std::ops::Range;
use std::sync::Arc;

/// A series ends once it has so many bytes, so that it stays in the cache.
const SERIES_BYTES: usize = 1 << 14;

/// The kernels write this far past a word's end, and would move a word that has less room.
const SPARE_BITS: usize = 128;

pub(crate) struct BareScheme {
    sizes: Sizes,
    crc: Arc<NamedCrc>,
    /// What a block's first bit adds to its mask once it has been pushed out of the block.
    leaving: u128,
    /// What the register's start adds to the mask.
    opening: u128,
    code: LazyCode,
}

impl BareScheme {
    pub(super) fn new(sizes: Sizes, crc: Arc<NamedCrc>) -> Self {
        let modulus = crc.divider.modulus();
        let past_data = modulus.power_of_z(8 * sizes.shard as u128);
        Self {
            sizes,
            crc,
            leaving: modulus.times_z_to(past_data, sizes.degree),
            opening: modulus.product(modulus.start(), past_data),
            code: LazyCode::new(sizes.shard),
        }
    }

    /// The first of `starts` at which a block is undamaged. The mask rolls along a bit at a time.
    fn roll(&self, buffer: &BitBuffer, starts: Range<u64>, of: &Layout) -> Option<u64> {
        let length = self.bits();
        let end = starts.end.min((buffer.end() + 1).checked_sub(length)?);
        let first = Some(starts.start.max(buffer.start())).filter(|&first| first < end)?;
        // The usual CRC fits a machine word, and rolls faster once the compiler knows that.
        if self.sizes.degree == 64 {
            self.roll_within(buffer, first..end, of, u64::MAX.into())
        } else {
            self.roll_within(buffer, first..end, of, u128::MAX)
        }
    }

    /// As [`roll`](Self::roll), for `starts` whose blocks all lie in the buffer. The mask has no
    /// ones beyond `used_bits`.
    #[inline(always)]
    fn roll_within(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        used_bits: u128,
    ) -> Option<u64> {
        let modulus = self.crc.divider.modulus();
        let length = self.bits();
        // What a step adds, for each value of the bit that leaves and of the bit that comes.
        let added = [[0, modulus.one()], [self.leaving, self.leaving ^ modulus.one()]];
        let mut word = self.crc.mask_in(buffer.get(starts.start..starts.start + length)?, 0);
        for from in starts.clone().step_by(64) {
            let count = (starts.end - from).min(64);
            // No bit comes in after the last start on the buffer.
            let coming = count.min(buffer.end() - from - length);
            let mut front = buffer.read(from, count as usize)?;
            let mut back = buffer.read(from + length, coming as usize)?;
            for start in from..from + count {
                let mask = (word ^ self.opening) & used_bits;
                if of.may_have(Name::from_mask(mask as u64))
                    && self.crc.identify(mask, of).is_some()
                {
                    return Some(start);
                }
                word = modulus.times_z(word & used_bits)
                    ^ added[front as usize & 1][back as usize & 1];
                front >>= 1;
                back >>= 1;
            }
        }
        None
    }
}

impl BlockScheme for BareScheme {
    fn shard(&self) -> usize {
        self.sizes.shard
    }

    fn bits(&self) -> u64 {
        (8 * self.sizes.shard + self.sizes.degree) as u64
    }

    fn span(&self) -> u64 {
        self.sizes.burst as u64
    }

    fn description(&self) -> (bool, Vec<u8>) {
        (false, self.sizes.to_bytes().into())
    }

    fn write(
        &self,
        of: &Layout,
        place: u32,
        shards: &[&[u8]],
        blocks: &mut Word,
        _: &mut Workspace,
    ) -> Result<(), EncodeError> {
        // Blocks are whole bytes, so each is scrambled and checked where it lies.
        let mut bytes = std::mem::take(blocks).into_vec();
        let crc = &self.crc.divider;
        let register = crc.modulus().start();
        for (name, shard) in of.names_from(place).zip(shards) {
            let start = bytes.len();
            bytes.extend_from_slice(shard);
            bytes.resize(start + self.sizes.shard, 0);
            scramble(name, &mut bytes[start..]);
            let check = crc.extend(register, &bytes[start..]) ^ name.mask();
            bytes.extend_from_slice(&check.to_le_bytes()[..self.sizes.degree / 8]);
        }
        *blocks = Word::from_vec(bytes);
        Ok(())
    }

    fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.crc.intact(
            buffer,
            start..start + self.bits(),
            (0, self.crc.divider.modulus().start()),
            of,
        )
    }

    fn series_at(&self, buffer: &BitBuffer, start: u64, place: u32, of: &Layout) -> Option<Series> {
        let shard = self.sizes.shard;
        let register = self.crc.divider.modulus().start();
        let blocks = buffer.get(start..buffer.end())?.chunks_exact(self.bits() as usize);
        let named = blocks.clone().zip(of.names_from(place)).take(SERIES_BYTES.div_ceil(shard));
        let count = named
            .take_while(|&(block, name)| self.crc.mask_in(block, register) == self.crc.mask(name))
            .count();
        if count == 0 {
            return None;
        }

        let mut scrambled = Word::with_capacity(8 * shard * count + SPARE_BITS);
        for block in blocks.take(count) {
            kernels::append(&mut scrambled, &block[..8 * shard]);
        }
        let mut data = scrambled.into_vec();
        for (shard, name) in data.chunks_mut(shard).zip(of.names_from(place)) {
            scramble(name, shard);
        }
        Some(Series { start, place, data })
    }

    fn first_in(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        // Most often one block is damaged, or two. One that began a little earlier would overlap
        // the next.
        let after = |damaged: u64| {
            let from = starts.start + damaged * self.bits();
            let found = self.roll(
                buffer,
                from..starts.end.min(from + (damaged + 1) * self.span() + 1),
                of,
            )?;
            Some(self.roll(buffer, starts.start..found + 1 - self.bits(), of).unwrap_or(found))
        };
        let start = (1..=2).find_map(after).or_else(|| self.roll(buffer, starts.clone(), of))?;
        self.intact_at(buffer, start, of, search)
    }

    fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        _: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.crc.repair(buffer, wanted, &self.code, (0, &[]))
    }
}
