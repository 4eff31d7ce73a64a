//! A point between two units.

use crate::v2::scheme::piece::MAX_PADDING;
use crate::v2::scheme::unit::{Edge, Unit, Way};

/// Where on the link the point lies, and the place of the unit that follows it.
#[derive(Clone, Debug)]
pub(super) struct Boundary {
    pub(super) edge: Edge,
    pub(super) place: u32,
}

impl Boundary {
    pub(super) fn before(unit: &Unit) -> Self {
        Self { edge: unit.start.clone(), place: unit.place }
    }

    pub(super) fn after(unit: &Unit<impl AsRef<[u8]>>) -> Self {
        Self { edge: unit.end.clone(), place: unit.places().end }
    }

    /// The number of bits from here to `right`. It is negative if `right` lies before this
    /// boundary.
    pub(super) fn gap_to(&self, right: &Self) -> i64 {
        right.edge.at as i64 - self.edge.at as i64
    }

    /// This boundary's edge, with the further positions at which the next unit in the direction
    /// `way` may lie if a flush has put padding between the two.
    pub(super) fn past_padding(&self, way: Way) -> Edge {
        let mut edge = self.edge.clone();
        for bits in 1..=MAX_PADDING {
            for at in self.edge.positions() {
                let moved = if way == Way::Forwards { at + bits } else { at.saturating_sub(bits) };
                if edge.positions().all(|known| known != moved) {
                    edge.others.push(moved);
                }
            }
        }
        edge
    }
}
