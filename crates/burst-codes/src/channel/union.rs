//! The channel whose ball is the union of the balls of its *members*.

use super::{Burst, BurstChannel, Shape, ball};
use crate::word::Bits;
use alloc::vec::Vec;
use core::ops::ControlFlow;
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

        fn contains(&$this, sent: &$crate::word::Bits, received: &$crate::word::Bits) -> bool {
            $members.any(|member| $crate::channel::union::gives($this, member, sent, received))
        }

        fn for_each_in_ball(
            &$this,
            sent: &$crate::word::Bits,
            visit: &mut dyn FnMut(&$crate::word::Bits) -> core::ops::ControlFlow<()>,
        ) -> core::ops::ControlFlow<()> {
            $crate::channel::union::for_each_in_ball($this, $members, sent, visit)
        }
    };
}
pub(crate) use union_channel;

/// The shape that covers those of all members for this change of length.
#[inline]
pub(crate) fn shape<'a>(
    members: impl Iterator<Item = &'a dyn BurstChannel>,
    change: isize,
) -> Option<Shape> {
    let mut joined: Option<Shape> = None;
    for member in members {
        if let Some(own) = member.shape(change) {
            joined = Some(joined.map_or(own, |others| others.join(own)));
        }
    }
    joined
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

/// Whether `member` takes several bursts, of which `union` has only one.
#[inline]
fn is_cut_to_one_burst(union: &dyn BurstChannel, member: &dyn BurstChannel) -> bool {
    member.most_bursts() > 1 && union.most_bursts() == 1
}

/// Whether `member` brings `received` into the ball that `sent` has in `union`.
#[inline]
pub(crate) fn gives(
    union: &dyn BurstChannel,
    member: &dyn BurstChannel,
    sent: &Bits,
    received: &Bits,
) -> bool {
    member.contains(sent, received)
        && (!is_cut_to_one_burst(union, member) || member.explain(sent, received).is_some())
}

/// Visits the words that each member gives, but for those that an earlier member has given.
pub(crate) fn for_each_in_ball<'a>(
    union: &dyn BurstChannel,
    members: impl Iterator<Item = &'a dyn BurstChannel>,
    sent: &Bits,
    visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let members: Vec<&dyn BurstChannel> = members.collect();
    for (index, &member) in members.iter().enumerate() {
        let is_new = |received: &Bits| {
            !members[..index].iter().any(|&earlier| gives(union, earlier, sent, received))
        };
        let visit_new = &mut ball::only(is_new, visit);
        if is_cut_to_one_burst(union, member) {
            let is_in_ball = |received: &Bits| member.contains(sent, received);
            ball::after_one(member, sent, &mut ball::only(is_in_ball, visit_new))?;
        } else {
            member.for_each_in_ball(sent, visit_new)?;
        }
    }
    ControlFlow::Continue(())
}
