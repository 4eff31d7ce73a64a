//! Units, which are blocks and pieces as a reader finds them, and what a block scheme must do.

use crate::marked::search::BlockSearch;
use crate::threads::Workers;
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::{EncodeError, Word};
use burst_frame::name::Name;
use std::ops::Range;

/// How many bits of its check a repair left unspent. A wrong one is about that unlikely.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Margin(pub(crate) u8);

impl Margin {
    pub(crate) const INTACT: Self = Self(u8::MAX);

    /// The least that is believed without the group's check. With about 2^17 places and lengths
    /// tried, hopeless damage then passes once in 2^31.
    pub(crate) const SURE: Self = Self(48);
}

/// Where one block ends and the next begins. A burst close by leaves several positions possible.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    /// The likeliest position.
    pub(crate) at: u64,
    pub(crate) others: Vec<u64>,
}

impl Edge {
    pub(crate) fn exactly(at: u64) -> Self {
        Self { at, others: Vec::new() }
    }

    /// Anywhere that a burst of `span` bits can have moved `at`.
    pub(crate) fn around(at: u64, span: u64) -> Self {
        Self {
            at,
            others: slips(span).skip(1).filter_map(|by| at.checked_add_signed(by)).collect(),
        }
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = u64> + Clone {
        [self.at].into_iter().chain(self.others.iter().copied())
    }
}

/// Each change of length up to `span` bits: none, then whole bytes, and then the rest.
pub(crate) fn slips(span: u64) -> impl Iterator<Item = i64> + Clone {
    let (bytes, bits) = ((8..=span as i64).step_by(8), (1..=span as i64).filter(|by| by % 8 != 0));
    [0].into_iter().chain(bytes.chain(bits).flat_map(|by| [-by, by]))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Forwards,
    Backwards,
}

/// A block or a piece that was found.
#[derive(Debug)]
pub(crate) struct Unit<Data = Vec<u8>> {
    pub(crate) start: Edge,
    pub(crate) end: Edge,
    pub(crate) place: u32,
    pub(crate) data: Data,
    pub(crate) margin: Margin,
    /// How many bits longer its burst made it, if it had one.
    pub(crate) slip: Option<i64>,
}

impl<Data: AsRef<[u8]>> Unit<Data> {
    /// The undamaged unit at the positions `bits`.
    pub(crate) fn intact(bits: Range<u64>, place: u32, data: Data) -> Self {
        let start = Edge::exactly(bits.start);
        let end = Edge::exactly(bits.end);
        Self { start, end, place, data, margin: Margin::INTACT, slip: None }
    }

    pub(crate) fn places(&self) -> Range<u32> {
        self.place..self.place + self.data.as_ref().len() as u32
    }
}

/// One or more undamaged blocks of neighbouring shards, with nothing between them.
#[derive(Debug)]
pub(crate) struct Series {
    /// The position and the place of the first block.
    pub(crate) start: u64,
    pub(crate) place: u32,
    /// The shards, one after the other.
    pub(crate) data: Vec<u8>,
}

impl Series {
    pub(crate) fn blocks(&self, of: &Layout) -> impl DoubleEndedIterator<Item = Unit<&[u8]>> {
        self.data.chunks(of.shard as usize).enumerate().map(|(index, shard)| {
            let start = self.start + index as u64 * of.block_bits;
            Unit::intact(start..start + of.block_bits, self.place + index as u32 * of.shard, shard)
        })
    }
}

/// A damaged block or piece, of which the name and one end are known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wanted<'a> {
    pub(crate) place: u32,
    pub(crate) name: Name,
    /// It lies this way from this edge.
    pub(crate) way: Way,
    pub(crate) from: &'a Edge,
    /// Its other end, if that is known too.
    pub(crate) to: Option<u64>,
}

/// One way to write a shard as a block, and to find and repair such blocks.
pub(crate) trait BlockScheme: Send + Sync {
    /// A shard's bytes.
    fn shard(&self) -> usize;

    /// A block's bits on the link.
    fn bits(&self) -> u64;

    /// The widest burst that a block survives.
    fn span(&self) -> u64;

    /// Whether it is marked, and the rest of what a beacon says of it.
    fn description(&self) -> (bool, Vec<u8>);

    /// Appends the blocks of `shards`, the first of which is at `place`. A short shard is padded
    /// with zeros.
    fn write(
        &self,
        of: &Layout,
        place: u32,
        shards: &[&[u8]],
        bits: &mut Word,
        workers: &mut Workers,
    ) -> Result<(), EncodeError>;

    /// The undamaged block that begins exactly at `start`.
    fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit>;

    /// The undamaged blocks that follow each other from `start`, if the first has the shard at
    /// `place`. A scheme need not find any, since each is also found by itself.
    fn series_at(
        &self,
        _buffer: &BitBuffer,
        _start: u64,
        _place: u32,
        _of: &Layout,
    ) -> Option<Series> {
        None
    }

    /// The first block that begins in `starts` and tells its own name.
    fn first_in(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit>;

    /// The block that is `wanted`, if it has had at most one burst.
    fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit>;
}
