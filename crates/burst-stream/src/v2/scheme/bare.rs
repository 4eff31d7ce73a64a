//! Bare blocks: a shard and its CRC, found at any bit by a rolling CRC.

use super::named_crc::{LazyCode, NamedCrc};
use super::scrambling::scramble;
use super::unit::{BlockScheme, Edge, Series, Unit, Wanted, Way};
use crate::marked::search::BlockSearch;
use crate::threads::Workers;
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

    /// The positions from `from` on at which an undamaged block can begin, if `later` follows it.
    fn starts_before(
        &self,
        later: &Unit,
        from: u64,
        buffer: &BitBuffer,
        of: &Layout,
    ) -> Range<u64> {
        // A block that began a little before another would overlap it.
        let clear_of = |start: u64| from..(start + 1).saturating_sub(self.bits());
        let starts = clear_of(later.start.at);
        if starts.end < from + self.bits() / 2 {
            return starts;
        }
        // It cannot overlap a damaged block either, by more than a burst. Repairing such a block
        // takes far less time than rolling through it.
        match self.damaged_block_before(later, buffer, of) {
            Some(damaged) => clear_of(damaged.start.at + self.span()),
            None => starts,
        }
    }

    /// The block that ends where `later` begins, if it is damaged and can be repaired.
    fn damaged_block_before(&self, later: &Unit, buffer: &BitBuffer, of: &Layout) -> Option<Unit> {
        let place = later.place.checked_sub(of.shard)?;
        let from = &Edge::exactly(later.start.at);
        let wanted =
            Wanted { place, name: of.name_at(place)?, way: Way::Backwards, from, to: None };
        let block = self.crc.repair(buffer, wanted, &self.code, (0, &[]))?;
        // A repair also explains an undamaged block with a few stray bits after it.
        let start = block.start.at;
        self.roll(buffer, start..start + 1, of).is_none().then_some(block)
    }

    /// The first undamaged block that begins in `starts`. The mask rolls along a bit at a time.
    fn roll(&self, buffer: &BitBuffer, starts: Range<u64>, of: &Layout) -> Option<Unit> {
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
    ) -> Option<Unit> {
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
                    && let Some(unit) =
                        self.crc.with_mask(buffer, start..start + length, 0, mask, of)
                {
                    return Some(unit);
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
        bits: &mut Word,
        _: &mut Workers,
    ) -> Result<(), EncodeError> {
        // Each block is scrambled and checked where it lies. One thread does that more quickly than
        // another computes the parity, so sharing the blocks out would only add a copy.
        debug_assert!(bits.len().is_multiple_of(8), "a stream of bare blocks has only whole bytes");
        let mut bytes = std::mem::take(bits).into_vec();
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
        *bits = Word::from_vec(bytes);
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
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        // Most often one block is damaged, or two, and a short search finds the block after them.
        for damaged in 1..=2 {
            let from = starts.start + damaged * self.bits();
            let likely = from..starts.end.min(from + (damaged + 1) * self.span() + 1);
            let Some(later) = self.roll(buffer, likely, of) else { continue };
            let earlier = self.starts_before(&later, starts.start, buffer, of);
            return self.roll(buffer, earlier, of).or(Some(later));
        }
        self.roll(buffer, starts, of)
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
