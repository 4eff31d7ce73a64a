//! Messages, codewords and bursts that lean towards the hard cases.

use super::damage::{NEAR_END, leaves_ball};
use super::sketch::sketches;
use crate::ball::MOST_DRAWS;
use burst_codes::{Bits, Burst, BurstChannel, Family, Word, seeded_rng};
use proptest::prelude::*;
use proptest::sample::Index;

/// A periodic message has constant rows in an array whose height is a multiple of its period.
const LONGEST_PERIOD: usize = 16;

/// Messages of `length` bits: random, sparse, constant and periodic ones.
pub fn messages(length: usize) -> impl Strategy<Value = Word> {
    let periodic = prop::collection::vec(any::<bool>(), 1..=LONGEST_PERIOD)
        .prop_map(move |period| period.into_iter().cycle().take(length).collect());
    let sketched = sketches(length..=length).prop_map(|sketch| sketch.word());
    prop_oneof![1 => periodic, 3 => sketched]
}

/// Words that `family` admits, each a codeword of its own coset. Many have runs at the limit.
pub fn codewords<F: Family>(family: F) -> impl Strategy<Value = Word> {
    let length = family.length();
    let why_dropped = "the family admits no word like this one";
    sketches(length..=length).prop_filter_map(why_dropped, move |sketch| {
        sketch.over(family.alphabet_size(), length).codeword(&family)
    })
}

/// A burst that is not yet tied to a channel or a word. It shrinks towards the start.
#[derive(Clone, Copy, Debug)]
pub struct BurstPick {
    shape: Index,
    place: Place,
    pub(super) seed: u64,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    FromStart(usize),
    Anywhere(Index),
    FromEnd(usize),
}

/// Bursts, half of them within a few symbols of an end of the word.
pub fn bursts() -> impl Strategy<Value = BurstPick> {
    let place = prop_oneof![
        1 => (0..NEAR_END).prop_map(Place::FromStart),
        2 => any::<Index>().prop_map(Place::Anywhere),
        1 => (0..NEAR_END).prop_map(Place::FromEnd),
    ];
    let fields = (any::<Index>(), place, any::<u64>());
    fields.prop_map(|(shape, place, seed)| BurstPick { shape, place, seed })
}

impl BurstPick {
    /// The burst of `channel` that this is in `sent`, if the channel has any that fits.
    pub fn on(&self, channel: &dyn BurstChannel, sent: &Bits) -> Option<Burst> {
        let mut shapes = channel.shapes();
        shapes.retain(|shape| !shape.starts(sent.len()).is_empty());
        if shapes.is_empty() {
            return None;
        }
        let shape = shapes[self.shape.index(shapes.len())];
        let last = shape.starts(sent.len()).end - 1;
        let alphabet_size = shape.alphabet_size();
        let position = match self.place {
            Place::FromStart(offset) => alphabet_size.bits_for(offset).min(last),
            Place::Anywhere(index) => index.index(last + 1),
            Place::FromEnd(offset) => last.saturating_sub(alphabet_size.bits_for(offset)),
        };
        let start = position - position % alphabet_size.stored_bits();

        // A channel may have no burst at that place, and then any other burst will do.
        let rng = &mut seeded_rng(self.seed);
        let wanted = channel.sample_at(sent, shape.change(), start, rng);
        let others = std::iter::from_fn(|| channel.sample(sent, rng).ok()).take(MOST_DRAWS);
        wanted.into_iter().chain(others).find(|&burst| !leaves_ball(channel, sent, burst))
    }
}
