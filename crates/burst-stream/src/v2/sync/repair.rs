//! Repairing the unit next to a boundary. A repair needs the unit's name, which follows from the
//! boundary's place.

use super::boundary::Boundary;
use crate::marked::budget::Budget;
use crate::marked::search::BlockSearch;
use crate::v2::scheme::group_format::GroupFormat;
use crate::v2::scheme::piece::{MAX_PADDING, TailSearch, claimed_len, piece_markers};
use crate::v2::scheme::unit::{Edge, Unit, Wanted, Way};
use crate::wire::bit_buffer::BitBuffer;
use burst_frame::bare::MAX_PIECE;

/// A wide search, in which both ends of a block are unsure, takes at least as long as this many
/// ordinary repairs.
const WIDE_SEARCH: u32 = 64;

/// The credit at the start, and the most that can be saved up. It pays for the wide searches that a
/// short stretch of heavy damage needs.
const MOST_CREDIT: u32 = 16 * WIDE_SEARCH;

/// After this many repairs in a row, every block probably has a burst. A block that looks whole has
/// then had its burst at its very edge, so the position of that edge cannot be trusted.
const LONG_CHAIN: u32 = 3;

/// A stretch in which units are missing. `right` is `None` until the next anchor has been found.
#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    pub(super) buffer: &'a BitBuffer,
    pub(super) format: &'a GroupFormat,
    pub(super) left: &'a Boundary,
    pub(super) right: Option<&'a Boundary>,
}

pub(super) struct BlockRepair {
    pub(super) search: BlockSearch,
    /// Each repair adds one to the credit, and a wide search takes [`WIDE_SEARCH`]. So wide
    /// searches stay rare on a hopeless link.
    credit: u32,
    /// The number of repairs since the last anchor.
    chain: u32,
}

impl BlockRepair {
    pub(super) fn new(budget: Budget) -> Self {
        Self { search: BlockSearch::new(budget), credit: MOST_CREDIT, chain: 0 }
    }

    pub(super) fn note_anchor(&mut self) {
        self.chain = 0;
    }

    /// The block or the piece at the gap's left end.
    pub(super) fn first_unit(&mut self, gap: Gap) -> Option<Unit> {
        (gap.piece_by_head())
            .or_else(|| gap.lone_piece())
            .or_else(|| self.block(gap, Way::Forwards))
            .or_else(|| gap.may_hold_piece().then(|| gap.piece_by_tail(&mut None))?)
    }

    /// The block at the gap's left end, or with [`Way::Backwards`] at its right end.
    pub(super) fn block(&mut self, gap: Gap, way: Way) -> Option<Unit> {
        let Gap { buffer, format: GroupFormat { layout, schemes }, left, right } = gap;
        let scheme = &schemes.blocks;
        let (bits, span) = (scheme.bits() as i64, scheme.span() as i64);
        let width = right.map_or(i64::MAX, |right| left.gap_to(right));
        // The block's own burst and one at each edge can make the gap narrower than a block.
        if width < bits - 3 * span || right.is_some_and(|right| right.place == left.place) {
            return None;
        }
        let (near, far, place) = match way {
            Way::Forwards => (left, right, left.place),
            Way::Backwards => (right?, Some(left), right?.place.checked_sub(layout.shard)?),
        };
        let is_salted = layout.group.salt.is_some();
        let from = if is_salted { &near.past_padding(way) } else { &near.edge };
        let is_alone = !is_salted
            && right.is_some_and(|right| {
                right.place == left.place + layout.shard
                    && width.abs_diff(bits) <= scheme.span()
                    && left.edge.others.is_empty()
                    && right.edge.others.is_empty()
            });
        let to = far.filter(|_| is_alone && self.chain < LONG_CHAIN).map(|far| far.edge.at);
        let wanted = Wanted { place, name: layout.name_at(place)?, way, from, to };
        let unit = scheme.repair(buffer, wanted, layout, &mut self.search).or_else(|| {
            // A burst at the very edge of the neighbouring block can leave that block looking
            // whole, but with a wrong edge. A wide search for the true edge pays only if the gap
            // holds more blocks that depend on this one.
            self.credit = self.credit.checked_sub(WIDE_SEARCH).filter(|_| width >= 3 * bits)?;
            let from = &Edge::around(near.edge.at, scheme.span());
            scheme.repair(buffer, Wanted { from, ..wanted }, layout, &mut self.search)
        })?;
        (self.credit, self.chain) =
            (MOST_CREDIT.min(self.credit + 1), self.chain.saturating_add(1));
        Some(unit)
    }
}

/// The repairs of a unit that is still coming in. Each repair is tried once, as soon as the bits
/// that it needs have come.
#[derive(Default)]
pub(super) struct EarlyRepairs {
    /// Where the buffer ended when a piece was last repaired by its head.
    head_tried_at: u64,
    tail: Option<TailSearch>,
    is_block_tried: bool,
}

impl EarlyRepairs {
    /// Repairs the unit at the gap's left end. That end must be the same in each call.
    pub(super) fn next(&mut self, gap: Gap, blocks: &mut BlockRepair) -> Option<Unit> {
        let GroupFormat { layout, schemes } = gap.format;
        let (known, span) = (gap.buffer.end(), schemes.pieces.span());
        if let Some(end) = gap.first_head().map(|(start, len)| start + schemes.pieces.bits(len))
            && known + span >= end
            && std::mem::replace(&mut self.head_tried_at, known) < known.min(end + span)
            && let Some(unit) = gap.piece_by_head()
        {
            // A piece whose last bytes are still on their way looks like one that lost them.
            return (unit.end.others.is_empty() || known >= end + span).then_some(unit);
        }
        gap.piece_by_tail(&mut self.tail).or_else(|| {
            let has_come = known >= gap.left.edge.at + layout.block_bits + gap.reach();
            let is_due = has_come && !std::mem::replace(&mut self.is_block_tried, true);
            is_due.then(|| blocks.block(gap, Way::Forwards))?
        })
    }
}

/// The repairs of pieces, whose length is not known beforehand.
impl Gap<'_> {
    /// How many bytes of data the gap can hold, or `None` if no piece can be in it.
    fn room(&self) -> Option<usize> {
        let (layout, place) = (&self.format.layout, self.left.place);
        let end = self.right.map_or(u32::MAX, |right| right.place).min(layout.length());
        // If the right end has an earlier place than the left, the stream has jumped back, and the
        // places tell nothing of the gap.
        let room = end.checked_sub(place).unwrap_or(u32::MAX);
        (layout.may_have_piece(place) && room > 0).then_some(room as usize)
    }

    /// Whether the gap can hold a piece. It cannot if its length is just that of whole blocks, each
    /// with a few bursts.
    fn may_hold_piece(&self) -> bool {
        let (layout, pieces) = (&self.format.layout, &self.format.schemes.pieces);
        self.right.is_none_or(|right| {
            let blocks = u64::from(right.place.saturating_sub(self.left.place) / layout.shard);
            let is_aligned = [self.left.place, right.place]
                .iter()
                .all(|place| place.is_multiple_of(layout.shard));
            // A shard that was sent in pieces would be longer than a block, since it would take at
            // least two heads and two checks.
            let is_as_long = self.left.gap_to(right).abs_diff((blocks * layout.block_bits) as i64)
                < pieces.bits(0).saturating_sub(2 * pieces.span());
            !(is_aligned && is_as_long && layout.shard as usize > MAX_PIECE)
        })
    }

    fn repair_piece(&self, place: u32, len: usize, from: &Edge, to: Option<u64>) -> Option<Unit> {
        let name = self.format.layout.name_of(place);
        let wanted = Wanted { place, name, way: Way::Forwards, from, to };
        self.format.schemes.pieces.repair(self.buffer, wanted, len)
    }

    /// How far from a boundary a piece's marker or its end can be, after padding and a burst.
    fn reach(&self) -> u64 {
        self.format.schemes.pieces.span() + MAX_PADDING + 1
    }

    /// The start of the piece at the left end and the length that its head claims, if the piece's
    /// marker is whole.
    fn first_head(&self) -> Option<(u64, usize)> {
        let at = self.left.edge.at;
        let near = piece_markers(self.buffer, at.saturating_sub(self.reach())..at + self.reach());
        let start = near.min_by_key(|start| start.abs_diff(at))?;
        Some((start, claimed_len(self.buffer, start)?))
    }

    /// The piece at the left end, if its head is whole.
    fn piece_by_head(&self) -> Option<Unit> {
        let (start, len) = self.room().and_then(|_| self.first_head())?;
        self.repair_piece(self.left.place, len, &Edge::exactly(start), None)
    }

    /// The piece at the left end, if it is the only one in the gap.
    fn lone_piece(&self) -> Option<Unit> {
        let len = self.right.and(self.room())?;
        self.repair_piece(self.left.place, len, &self.left.past_padding(Way::Forwards), None)
    }

    /// The piece at the left end, if its burst began in its head. `search` remembers which lengths
    /// have been tried.
    fn piece_by_tail(&self, search: &mut Option<TailSearch>) -> Option<Unit> {
        let (pieces, place) = (&self.format.schemes.pieces, self.left.place);
        let limit = self.right.map_or(self.buffer.end(), |right| right.edge.at + self.reach());
        if self.room().is_none() || limit + self.reach() < self.left.edge.at + pieces.bits(1) {
            return None;
        }
        // The previous unit may have lost its last bits and still look whole, if the first bits of
        // this piece equal the lost ones.
        let edges = self.left.edge.positions();
        let starts = edges.clone().min()?.saturating_sub(self.reach())..=edges.max()? + MAX_PADDING;
        let search = search.get_or_insert_with(|| {
            TailSearch::new(pieces, self.format.layout.name_of(place), starts.clone())
        });
        std::iter::from_fn(|| search.next(pieces, self.buffer, limit)).find_map(|(len, end)| {
            let mut from = self.left.past_padding(Way::Forwards);
            let earliest = from.positions().min()?;
            from.others.extend((*starts.start()..earliest).rev());
            self.repair_piece(place, len, &from, Some(end))
        })
    }

    /// The piece at the right end, if either its head or all the rest of it is whole.
    pub(super) fn last_piece(&self, is_before_block: bool) -> Option<Unit> {
        let (GroupFormat { layout, schemes }, right) = (self.format, self.right?);
        let (pieces, end) = (&schemes.pieces, right.place.min(layout.length()));
        let most = self.room()?.min(MAX_PIECE).min(end as usize);
        let width = self.left.gap_to(right) + self.reach() as i64;
        let is_possible =
            |len: usize| (1..=most).contains(&len) && pieces.bits(len) as i64 <= width;
        let earliest = right.edge.at.saturating_sub(pieces.bits(most) + self.reach());
        let by_head = piece_markers(self.buffer, earliest..right.edge.at).find_map(|start| {
            let len = claimed_len(self.buffer, start).filter(|&len| is_possible(len))?;
            let fits = (start + pieces.bits(len)).abs_diff(right.edge.at) <= 2 * self.reach();
            fits.then(|| self.repair_piece(end - len as u32, len, &Edge::exactly(start), None))?
        });
        // Trying every length is slow, and what comes before a block is nearly always another.
        by_head.or_else(|| {
            let ends = Some(right.past_padding(Way::Backwards)).filter(|_| !is_before_block)?;
            let lens = (1..=most).filter(|&len| is_possible(len));
            let (at, len) = ends.positions().find_map(|at| {
                let is_there = |&len: &usize| {
                    let piece = pieces.with_intact_tail(self.buffer, at, len, layout);
                    piece.is_some_and(|piece| piece.place == end - len as u32)
                };
                Some((at, lens.clone().find(is_there)?))
            })?;
            let (place, from) = (end - len as u32, &Edge::exactly(at));
            let name = layout.name_of(place);
            pieces.repair(
                self.buffer,
                Wanted { place, name, way: Way::Backwards, from, to: None },
                len,
            )
        })
    }
}
