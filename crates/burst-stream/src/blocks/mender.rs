//! Repairing the blocks between two anchors, from the left and from the right.

use super::bare::{claimed_len, piece_markers};
use super::budget::Budget;
use super::context::Context;
use super::kind::{Edge, Unit, Wanted, Way};
use super::search::Search;
use crate::wire::tape::Tape;

/// A point between two units, and the place of the one that follows.
#[derive(Clone, Debug)]
pub(super) struct Frontier {
    pub(super) edge: Edge,
    pub(super) place: u32,
}

impl Frontier {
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

pub(super) struct Mender {
    pub(super) search: Search,
    /// Each repair earns one, so wide searches stay rare on a link that is hopeless.
    credit: u32,
    /// The repairs since the last anchor.
    chain: u32,
}

impl Mender {
    pub(super) fn new(budget: Budget) -> Self {
        Self { search: Search::new(budget), credit: MOST_CREDIT, chain: 0 }
    }

    pub(super) fn note_anchor(&mut self) {
        self.chain = 0;
    }

    /// The unit that begins at `left`. It ends by `right`, if the next anchor is known.
    pub(super) fn forwards(
        &mut self,
        tape: &Tape,
        context: &Context,
        left: &Frontier,
        right: Option<&Frontier>,
    ) -> Option<Unit> {
        piece(tape, context, left, right)
            .or_else(|| self.block(tape, context, Way::Forwards, left, right))
    }

    /// The block that ends at `right`.
    pub(super) fn backwards(
        &mut self,
        tape: &Tape,
        context: &Context,
        left: &Frontier,
        right: &Frontier,
    ) -> Option<Unit> {
        self.block(tape, context, Way::Backwards, left, Some(right))
    }

    fn block(
        &mut self,
        tape: &Tape,
        Context { layout, coding }: &Context,
        way: Way,
        left: &Frontier,
        right: Option<&Frontier>,
    ) -> Option<Unit> {
        let kind = &coding.blocks;
        let (bits, span) = (kind.bits() as i64, kind.span() as i64);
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
                    && gap.abs_diff(bits) <= kind.span()
                    && left.edge.others.is_empty()
                    && right.edge.others.is_empty()
            });
        // Where every block has a burst, one that looks whole has had it at its very edge.
        let to = far.filter(|_| is_alone && self.chain < 3).map(|far| far.edge.at);
        let wanted = Wanted { place, name: layout.name_at(place)?, way, from, to };
        let unit = kind.repair(tape, wanted, layout, &mut self.search).or_else(|| {
            // A burst at the very edge of the neighbour can leave it looking whole. That is worth
            // a search only where many more blocks hang on this one.
            self.credit = self.credit.checked_sub(WIDE_SEARCH).filter(|_| gap >= 3 * bits)?;
            let from = &Edge::around(near.edge.at, kind.span());
            kind.repair(tape, Wanted { from, ..wanted }, layout, &mut self.search)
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
    tape: &Tape,
    context: &Context,
    left: &Frontier,
) -> Option<(u64, usize)> {
    let reach = context.coding.blocks.span() + 8;
    let start =
        piece_markers(tape, left.edge.at.saturating_sub(reach)..left.edge.at + reach).next()?;
    Some((start, claimed_len(tape, start)?))
}

/// The piece that begins at `left`, with the length that it claims or the one that `right` leaves.
pub(super) fn piece(
    tape: &Tape,
    context: &Context,
    left: &Frontier,
    right: Option<&Frontier>,
) -> Option<Unit> {
    let (Context { layout, coding }, place) = (context, left.place);
    let name = layout.name_at(place).filter(|_| layout.may_have_piece(place))?;
    let repair = |from: &Edge, len| {
        coding.pieces.repair_piece(
            tape,
            Wanted { place, name, way: Way::Forwards, from, to: None },
            len,
        )
    };
    let left_over = right.and_then(|right| right.place.min(layout.length()).checked_sub(place));
    if left_over == Some(0) {
        return None;
    }
    let claimed = piece_by_its_head(tape, context, left);
    claimed
        .and_then(|(start, len)| repair(&Edge::exactly(start), len))
        .or_else(|| repair(&past_padding(&left.edge, Way::Forwards), left_over? as usize))
}
