//! Channels made of other channels.

use super::{Burst, BurstChannel, Shape, ball, union_channel};
use crate::word::{Bits, length_change};
use core::ops::ControlFlow;
use rand::Rng;

/// [`OneWay`] goes through the whole list of its channel only if that has at most this many times
/// its own bursts. A burst of b bits can be added in 2^b ways and lost in one, so the whole list
/// can be far too long.
const MOST_LISTED_FOR_EACH_KEPT: f64 = 16.0;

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
///
/// If the channel states its own ball, the words that it leaves out are left out here too. Words
/// that it adds, and that none of its bursts make, are listed only if it takes one burst and at
/// least one in 16 of its bursts goes the right way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OneWay<C> {
    channel: C,
    /// The sign of the changes of length that are kept.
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

    /// The inner channel, if `change` goes the right way.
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
        let change = length_change(sent.len(), received.len());
        self.towards(change)?.explain(sent, received)
    }

    fn most_bursts(&self) -> usize {
        self.channel.most_bursts()
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        // After several bursts, the length does not tell which way each of them went.
        let went_this_way = match self.most_bursts() {
            1 => self.towards(length_change(sent.len(), received.len())).is_some(),
            _ => ball::is_made_by_bursts(self, sent, received),
        };
        went_this_way && self.channel.contains(sent, received)
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let affordable = MOST_LISTED_FOR_EACH_KEPT * self.number_of_bursts(sent.len());
        if self.most_bursts() > 1 || self.channel.number_of_bursts(sent.len()) > affordable {
            return ball::within(&self.channel, self, sent, visit);
        }
        let went_this_way =
            |received: &Bits| self.towards(length_change(sent.len(), received.len())).is_some();
        self.channel.for_each_in_ball(sent, &mut ball::only(went_this_way, visit))
    }
}
