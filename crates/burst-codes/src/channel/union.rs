//! The channel whose ball is the union of the balls of its *members*.

use super::{Burst, BurstChannel, Shape};
use crate::word::Bits;
use alloc::vec::Vec;
use rand::{Rng, RngExt};

/// The methods of a [`BurstChannel`] that is a union. `$members` is an iterator over the members,
/// each a `&dyn BurstChannel`.
macro_rules! union_channel {
    ($this:ident => $members:expr) => {
        fn shape(&$this, change: isize) -> Option<$crate::channel::Shape> {
            $crate::channel::union::shape($members, change)
        }

        fn bursts_at(
            &$this,
            sent: &$crate::word::Bits,
            change: isize,
            start: usize,
            visit: &mut dyn FnMut($crate::channel::Burst),
        ) {
            if let Some(shape) = $this.shape(change) {
                $crate::channel::union::bursts_at($members, shape, sent, start, visit);
            }
        }

        fn sample_at(
            &$this,
            sent: &$crate::word::Bits,
            change: isize,
            start: usize,
            rng: &mut dyn rand::Rng,
        ) -> Option<$crate::channel::Burst> {
            $crate::channel::union::sample_at($members, sent, change, start, rng)
        }

        fn explain(
            &$this,
            sent: &$crate::word::Bits,
            received: &$crate::word::Bits,
        ) -> Option<$crate::channel::Burst> {
            $members.find_map(|member| member.explain(sent, received))
        }

        fn most_bursts(&$this) -> usize {
            $crate::channel::union::most_bursts($members)
        }
    };
}
pub(crate) use union_channel;

/// The shape that covers those of all members for this change of length.
pub(crate) fn shape<'a>(
    members: impl Iterator<Item = &'a dyn BurstChannel>,
    change: isize,
) -> Option<Shape> {
    members.filter_map(|member| member.shape(change)).reduce(Shape::join)
}

/// Visits the members' bursts at `start`, for the union's `shape`.
///
/// A narrower member has more places than that shape. Its further bursts count as those of the
/// shape's last place.
pub(crate) fn bursts_at<'a>(
    members: impl Iterator<Item = &'a dyn BurstChannel>,
    shape: Shape,
    sent: &Bits,
    start: usize,
    visit: &mut dyn FnMut(Burst),
) {
    let Some(last) = shape.starts(sent.len()).next_back() else { return };
    for member in members {
        let Some(own_shape) = member.shape(shape.change()) else { continue };
        let own_end = own_shape.starts(sent.len()).end;
        let end = if start == last { own_end } else { own_end.min(start.saturating_add(1)) };
        for own_start in start..end {
            member.bursts_at(sent, shape.change(), own_start, visit);
        }
    }
}

/// Draws a burst from each member, and then one of those.
pub(crate) fn sample_at<'a>(
    members: impl Iterator<Item = &'a dyn BurstChannel>,
    sent: &Bits,
    change: isize,
    start: usize,
    rng: &mut dyn Rng,
) -> Option<Burst> {
    let mut bursts: Vec<Burst> =
        members.filter_map(|member| member.sample_at(sent, change, start, rng)).collect();
    if bursts.len() <= 1 {
        return bursts.pop();
    }
    Some(bursts[rng.random_range(0..bursts.len())])
}

/// A union of several members takes one burst, since bursts of different members in one word would
/// be more than the union.
pub(crate) fn most_bursts<'a>(mut members: impl Iterator<Item = &'a dyn BurstChannel>) -> usize {
    match (members.next(), members.next()) {
        (Some(only), None) => only.most_bursts(),
        _ => 1,
    }
}
