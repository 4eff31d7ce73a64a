//! Which shards a group has, and their names.

use burst_frame::beacon::Group;
use burst_frame::name::Name;
use std::ops::Range;

/// The most bytes of the file in a group.
pub(crate) const MAX_GROUP: usize = 1 << 22;

/// The most data shards in a group, and the most parity shards.
const MAX_SHARDS: usize = 1 << 15;

/// Whether the format allows these numbers. They bound the memory and the time that a group takes.
pub(crate) fn is_within_limits(length: usize, shard: usize, parity: usize) -> bool {
    let data = length.div_ceil(shard);
    length <= MAX_GROUP
        && data <= MAX_SHARDS
        && parity <= most_parity(data)
        && (data + parity).saturating_mul(shard) <= 10 << 20
        && (parity.next_power_of_two() + data).next_power_of_two().saturating_mul(shard) <= 20 << 20
}

/// The greatest count of parity shards, up to `wanted`, that the format allows such a group. Every
/// group that is written takes its count from here, so a writer never makes what a reader refuses.
pub(crate) fn parity_within_limits(length: usize, shard: usize, wanted: usize) -> Option<usize> {
    let most = wanted.min(most_parity(length.div_ceil(shard)));
    (0..=most).rfind(|&parity| is_within_limits(length, shard, parity))
}

/// The most parity shards that may go with `data` shards.
pub(crate) fn most_parity(data: usize) -> usize {
    if data == 0 { 0 } else { MAX_SHARDS.min(data + 64) }
}

/// A group, cut into shards. A *place* counts bytes from the start of its first shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) group: Group,
    pub(crate) key: u64,
    /// A shard's bytes.
    pub(crate) shard: u32,
    /// A block's bits on the link.
    pub(crate) block_bits: u64,
}

impl Layout {
    pub(crate) fn new(group: Group, shard: usize, block_bits: u64) -> Self {
        Self { group, key: group.key(), shard: shard as u32, block_bits }
    }

    /// Its bytes of the file, or the most that it can have if it is not closed.
    pub(crate) fn length(&self) -> u32 {
        self.group.closing.map_or(MAX_GROUP as u32, |closing| closing.length)
    }

    pub(crate) fn data_shards(&self) -> u32 {
        self.length().div_ceil(self.shard)
    }

    pub(crate) fn parity_shards(&self) -> u32 {
        self.group.closing.map_or(0, |closing| closing.parity.into())
    }

    /// The place after the last shard.
    pub(crate) fn end(&self) -> u32 {
        (self.data_shards() + self.parity_shards()) * self.shard
    }

    pub(crate) fn is_last(&self) -> bool {
        self.group.closing.is_some_and(|closing| closing.is_last)
    }

    /// Whether these places are those of one shard.
    pub(crate) fn is_block(&self, places: &Range<u32>) -> bool {
        places.start.is_multiple_of(self.shard) && places.len() as u32 == self.shard
    }

    pub(crate) fn may_have_piece(&self, place: u32) -> bool {
        self.group.salt.is_some() && place < self.length()
    }

    pub(crate) fn name_of(&self, place: u32) -> Name {
        if place < self.length() {
            Name::of_data(self.key, place)
        } else {
            Name::of_parity(self.key, place, self.parity_shards() as u16)
        }
    }

    /// The names of the shards from the one at `place` on, up to the group's end.
    pub(crate) fn names_from(&self, place: u32) -> impl Iterator<Item = Name> {
        (place..self.end()).step_by(self.shard as usize).map(|place| self.name_of(place))
    }

    /// The name of what begins at `place`, if anything can.
    pub(crate) fn name_at(&self, place: u32) -> Option<Name> {
        let is_shard = place.is_multiple_of(self.shard) && place < self.end();
        (is_shard || self.may_have_piece(place)).then(|| self.name_of(place))
    }

    /// A quick test that each of the group's names passes, and few others.
    #[inline(always)]
    pub(crate) fn may_have(&self, name: Name) -> bool {
        name.0.wrapping_sub(self.key) < 1 << 48
    }

    /// The place of what has this name, of which only the lowest `BITS` are known.
    #[inline]
    pub(crate) fn place_of<const BITS: u32>(&self, name: Name) -> Option<u32> {
        let known = u64::MAX >> (64 - BITS);
        let number = name.0.wrapping_sub(self.key) & known;
        let place = Some(number as u32).filter(|_| number < 1 << 48)?;
        self.name_at(place).filter(|own| (own.0 ^ name.0) & known == 0).map(|_| place)
    }
}
