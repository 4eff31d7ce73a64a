//! Channels made of other channels.

use super::{Burst, BurstChannel, Shape};
use crate::word::Bits;
use rand::Rng;

/// The methods of a [`BurstChannel`] whose ball is the union of those of `$members`.
macro_rules! union_channel {
    ($this:ident => $members:expr) => {
        fn shape(&$this, change: isize) -> Option<$crate::channel::Shape> {
            $members.filter_map(|member| member.shape(change)).reduce($crate::channel::Shape::join)
        }

        fn bursts_at(&$this, sent: &$crate::word::Bits, change: isize, start: usize, visit: &mut dyn FnMut($crate::channel::Burst)) {
            // A narrower member has more places than the union's shape. The last takes them on.
            let Some(last) = $this.shape(change).and_then(|shape| shape.starts(sent.len()).next_back()) else {
                return;
            };
            for member in $members {
                let end = member.shape(change).map_or(0, |shape| shape.starts(sent.len()).end);
                for start in start..if start == last { end } else { end.min(start.saturating_add(1)) } {
                    member.bursts_at(sent, change, start, visit);
                }
            }
        }

        fn sample_at(&$this, sent: &$crate::word::Bits, change: isize, start: usize, rng: &mut dyn rand::Rng)
            -> Option<$crate::channel::Burst> {
            let mut bursts = $members.filter_map(|member| member.sample_at(sent, change, start, rng))
                .collect::<alloc::vec::Vec<_>>();
            if bursts.len() > 1 {
                return Some(bursts[rand::RngExt::random_range(rng, 0..bursts.len())]);
            }
            bursts.pop()
        }

        fn explain(&$this, sent: &$crate::word::Bits, received: &$crate::word::Bits) -> Option<$crate::channel::Burst> {
            $members.find_map(|member| member.explain(sent, received))
        }

        // Bursts of different members in one word would be more than the union.
        fn most_bursts(&$this) -> usize {
            $members.map(|member| member.most_bursts()).reduce(|_, _| 1).unwrap_or(1)
        }
    };
}
pub(crate) use union_channel;

/// One burst of one channel or of the other.
///
/// ```
/// use burst_codes::{Either, prelude::*};
///
/// let bytes = Either::new(Deletions::exactly(8)?, Deletions::exactly(16)?);
/// assert_eq!(bytes.shapes().len(), 2);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Either<A, B>(A, B);

impl<A, B> Either<A, B> {
    /// The union of two channels.
    pub const fn new(first: A, second: B) -> Self {
        Self(first, second)
    }
}

impl<A: BurstChannel, B: BurstChannel> BurstChannel for Either<A, B> {
    union_channel!(self => [&self.0 as &dyn BurstChannel, &self.1].into_iter());
}

/// Those bursts of a channel that shorten a word, or those that lengthen it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OneWay<C> {
    channel: C,
    sign: isize,
}

impl<C> OneWay<C> {
    /// The bursts of `channel` that lose bits.
    pub fn shortening(channel: C) -> Self {
        Self { channel, sign: -1 }
    }

    /// The bursts of `channel` that add bits.
    pub fn lengthening(channel: C) -> Self {
        Self { channel, sign: 1 }
    }

    fn towards(&self, change: isize) -> Option<&C> {
        (change.signum() == self.sign).then_some(&self.channel)
    }
}

impl<C: BurstChannel> BurstChannel for OneWay<C> {
    fn shape(&self, change: isize) -> Option<Shape> {
        self.towards(change)?.shape(change)
    }

    fn bursts_at(&self, sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        if let Some(channel) = self.towards(change) {
            channel.bursts_at(sent, change, start, visit);
        }
    }

    fn sample_at(
        &self,
        sent: &Bits,
        change: isize,
        start: usize,
        rng: &mut dyn Rng,
    ) -> Option<Burst> {
        self.towards(change)?.sample_at(sent, change, start, rng)
    }

    fn explain(&self, sent: &Bits, received: &Bits) -> Option<Burst> {
        self.towards(crate::word::length_change(sent.len(), received.len()))?
            .explain(sent, received)
    }

    fn most_bursts(&self) -> usize {
        self.channel.most_bursts()
    }
}
