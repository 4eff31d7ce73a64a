//! Channels made of other channels.

use super::{Burst, BurstChannel, Shape, union_channel};
use crate::word::{Bits, length_change};
use rand::Rng;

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
}
