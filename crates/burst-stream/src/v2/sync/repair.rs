//! Repairing the blocks between two anchors, from the left and from the right.

use crate::marked::budget::Budget;
use crate::marked::search::BlockSearch;
use crate::v2::scheme::bare::{claimed_len, piece_markers};
use crate::v2::scheme::group_format::GroupFormat;
use crate::v2::scheme::unit::{Edge, Unit, Wanted, Way};
use crate::wire::bit_buffer::BitBuffer;

/// A point between two units, and the place of the one that follows.
#[derive(Clone, Debug)]
pub(super) struct Boundary {
    pub(super) edge: Edge,
    pub(super) place: u32,
}

impl Boundary {
    pub(super) fn before(unit: &Unit) -> Self {
        Self { edge: unit.start.clone(), place: unit.place }
    }

    pub(super) fn behind(unit: &Unit) -> Self {
        Self { edge: unit.end.clone(), place: unit.place + unit.data.len() as u32 }
    }

    /// The bits from here to `right`, which are negative if the two overlap.
    pub(super) fn gap_to(&self, right: &Self) -> i64 {
        right.edge.at as i64 - self.edge.at as i64
    }
}

/// Searching at both ends of a block takes as long as this many repairs from one end, or more.
const WIDE_SEARCH: u32 = 64;

const MOST_CREDIT: u32 = 16 * WIDE_SEARCH;

pub(super) struct GapRepair {
    pub(super) search: BlockSearch,
    /// Each repair earns one, so wide searches stay rare on a link that is hopeless.
    credit: u32,
    /// The repairs since the last anchor.
    chain: u32,
}

impl GapRepair {
    pub(super) fn new(budget: Budget) -> Self {
        Self { search: BlockSearch::new(budget), credit: MOST_CREDIT, chain: 0 }
    }

    pub(super) fn note_anchor(&mut self) {
        self.chain = 0;
    }

    /// The unit that begins at `left`. It ends by `right`, if the next anchor is known.
    pub(super) fn forwards(
        &mut self,
        buffer: &BitBuffer,
        format: &GroupFormat,
        left: &Boundary,
        right: Option<&Boundary>,
    ) -> Option<Unit> {
        piece(buffer, format, left, right)
            .or_else(|| self.block(buffer, format, Way::Forwards, left, right))
    }

    /// The block that ends at `right`.
    pub(super) fn backwards(
        &mut self,
        buffer: &BitBuffer,
        format: &GroupFormat,
        left: &Boundary,
        right: &Boundary,
    ) -> Option<Unit> {
        self.block(buffer, format, Way::Backwards, left, Some(right))
    }

    fn block(
        &mut self,
        buffer: &BitBuffer,
        GroupFormat { layout, schemes }: &GroupFormat,
        way: Way,
        left: &Boundary,
        right: Option<&Boundary>,
    ) -> Option<Unit> {
        let scheme = &schemes.blocks;
        let (bits, span) = (scheme.bits() as i64, scheme.span() as i64);
        let gap = right.map_or(i64::MAX, |right| left.gap_to(right));
        if gap < bits - 3 * span || right.is_some_and(|right| right.place == left.place) {
            return None;
        }
        let (near, far, place) = match way {
            Way::Forwards => (left, right, left.place),
            Way::Backwards => (right?, Some(left), right?.place.checked_sub(layout.shard)?),
        };
        let (is_salted, edge) = (layout.group.salt.is_some(), &near.edge);
        let from = if is_salted { &past_padding(edge, way) } else { edge };
        let is_alone = !is_salted
            && right.is_some_and(|right| {
                right.place == left.place + layout.shard
                    && gap.abs_diff(bits) <= scheme.span()
                    && left.edge.others.is_empty()
                    && right.edge.others.is_empty()
            });
        // Where every block has a burst, one that looks whole has had it at its very edge.
        let to = far.filter(|_| is_alone && self.chain < 3).map(|far| far.edge.at);
        let wanted = Wanted { place, name: layout.name_at(place)?, way, from, to };
        let unit = scheme.repair(buffer, wanted, layout, &mut self.search).or_else(|| {
            // A burst at the very edge of the neighbour can leave it looking whole. That is worth
            // a search only where many more blocks hang on this one.
            self.credit = self.credit.checked_sub(WIDE_SEARCH).filter(|_| gap >= 3 * bits)?;
            let from = &Edge::around(near.edge.at, scheme.span());
            scheme.repair(buffer, Wanted { from, ..wanted }, layout, &mut self.search)
        })?;
        (self.credit, self.chain) =
            (MOST_CREDIT.min(self.credit + 1), self.chain.saturating_add(1));
        Some(unit)
    }
}

/// `edge`, and where the next unit this way may be if a flush has put up to seven bits between.
fn past_padding(edge: &Edge, way: Way) -> Edge {
    let moved = (1..8).map(|bits| match way {
        Way::Forwards => edge.at + bits,
        Way::Backwards => edge.at.saturating_sub(bits),
    });
    Edge { at: edge.at, others: edge.others.iter().copied().chain(moved).collect() }
}

/// Where the piece at `left` begins and the length that it claims, if its marker is whole.
pub(super) fn piece_by_its_head(
    buffer: &BitBuffer,
    format: &GroupFormat,
    left: &Boundary,
) -> Option<(u64, usize)> {
    let reach = format.schemes.blocks.span() + 8;
    let start =
        piece_markers(buffer, left.edge.at.saturating_sub(reach)..left.edge.at + reach).next()?;
    Some((start, claimed_len(buffer, start)?))
}

/// The piece that begins at `left`, with the length that it claims or the one that `right` leaves.
pub(super) fn piece(
    buffer: &BitBuffer,
    format: &GroupFormat,
    left: &Boundary,
    right: Option<&Boundary>,
) -> Option<Unit> {
    let (GroupFormat { layout, schemes }, place) = (format, left.place);
    let name = layout.name_at(place).filter(|_| layout.may_have_piece(place))?;
    let repair = |from: &Edge, len| {
        schemes.pieces.repair_piece(
            buffer,
            Wanted { place, name, way: Way::Forwards, from, to: None },
            len,
        )
    };
    let left_over = right.and_then(|right| right.place.min(layout.length()).checked_sub(place));
    if left_over == Some(0) {
        return None;
    }
    let claimed = piece_by_its_head(buffer, format, left);
    claimed
        .and_then(|(start, len)| repair(&Edge::exactly(start), len))
        .or_else(|| repair(&past_padding(&left.edge, Way::Forwards), left_over? as usize))
}
