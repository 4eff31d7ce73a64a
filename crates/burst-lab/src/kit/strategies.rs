//! Messages, codewords and bursts that lean towards the hard cases.

use crate::ball::{MOST_DRAWS, is_left_out};
use burst_codes::rand::Rng;
use burst_codes::{
    Bits, Burst, BurstChannel, Family, LimitedRow, Scratch, Word, format_word, random_word,
    seeded_rng,
};
use proptest::prelude::*;
use std::fmt;
use std::ops::RangeInclusive;

/// The makings of a word: where it changes, and a seed for whatever else is random.
#[derive(Clone)]
pub(super) struct Sketch {
    changes: Vec<bool>,
    seed: u64,
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits, near {}", self.changes.len(), format_word(&self.word(1)))
    }
}

/// Sketches with short, long and endless runs. They shrink to short and constant.
pub(super) fn sketches(lengths: RangeInclusive<usize>) -> impl Strategy<Value = Sketch> + use<> {
    let with_density =
        |density| prop::collection::vec(prop::bool::weighted(density), lengths.clone());
    let changes = prop_oneof![4 => with_density(0.5), 4 => with_density(0.15), 1 => with_density(0.02), 1 => with_density(0.95)];
    (changes, any::<u64>().no_shrink()).prop_map(|(changes, seed)| Sketch { changes, seed })
}

impl Sketch {
    pub(super) fn len(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    /// The word whose bits differ from those `stride` earlier where the sketch says so.
    pub(super) fn word(&self, stride: usize) -> Word {
        self.limited_word(stride, &[])
    }

    /// As [`Self::word`], but a run that has reached its row's limit ends.
    fn limited_word(&self, stride: usize, rows: &[LimitedRow]) -> Word {
        let mut word = Word::new();
        for (position, &change) in self.changes.iter().enumerate() {
            let mut bit =
                change ^ position.checked_sub(stride).is_some_and(|earlier| word[earlier]);
            for row in rows.iter().filter(|row| position % row.rows() == row.row()) {
                let earlier = word.iter().by_vals().rev().skip(row.rows() - 1).step_by(row.rows());
                bit ^= earlier.take_while(|&earlier| earlier == bit).count() >= row.limit();
            }
            word.push(bit);
        }
        word
    }

    /// A word that `family` admits, with its runs at the limit where the sketch has longer ones.
    pub(super) fn codeword(&self, family: &dyn Family) -> Option<Word> {
        let constraint = family.constraint().unwrap_or_default();
        let rows = constraint.limited_rows();
        let stride = rows.get(self.seed as usize % rows.len().max(1)).map_or(1, |row| row.rows());
        let direct = self.limited_word(stride, rows);
        let embedding = constraint.into_embedding(self.len()).ok();
        let (rng, scratch) = (&mut seeded_rng(self.seed), &mut Scratch::new());
        let others = std::iter::once(self.word(1))
            .chain(std::iter::repeat_with(|| random_word(self.len(), rng)).take(64));
        let shaped = others.filter_map(|bits| match &embedding {
            Some(embedding) => embedding.embed(bits.get(..embedding.message_len())?).ok(),
            None => Some(bits),
        });
        std::iter::once(direct)
            .chain(shaped)
            .find(|word| family.syndrome(word).is_ok() && family.screen(word, scratch))
    }
}

/// Messages of `length` bits: random, sparse, constant and periodic ones.
pub fn messages(length: usize) -> impl Strategy<Value = Word> {
    let periodic = prop::collection::vec(any::<bool>(), 1..=16)
        .prop_map(move |period| period.into_iter().cycle().take(length).collect());
    prop_oneof![1 => periodic, 3 => sketches(length..=length).prop_map(|sketch| sketch.word(1))]
}

/// Words that `family` admits, each a codeword of its own coset. Many have runs at the limit.
pub fn codewords<F: Family>(family: F) -> impl Strategy<Value = Word> {
    let length = family.length();
    sketches(length..=length)
        .prop_filter_map("the family admits no word like this one", move |sketch| {
            sketch.codeword(&family)
        })
}

/// A burst that is not yet tied to a channel or a word. It shrinks towards the start.
#[derive(Clone, Copy, Debug)]
pub struct BurstPick {
    shape: prop::sample::Index,
    place: Place,
    pub(super) seed: u64,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    FromStart(usize),
    Anywhere(prop::sample::Index),
    FromEnd(usize),
}

/// Bursts, half of them within a few bits of an end of the word.
pub fn bursts() -> impl Strategy<Value = BurstPick> {
    let place = prop_oneof![
        1 => (0..4_usize).prop_map(Place::FromStart),
        2 => any::<prop::sample::Index>().prop_map(Place::Anywhere),
        1 => (0..4_usize).prop_map(Place::FromEnd),
    ];
    (any::<prop::sample::Index>(), place, any::<u64>()).prop_map(|(shape, place, seed)| BurstPick {
        shape,
        place,
        seed,
    })
}

impl BurstPick {
    /// The burst of `channel` that this is in `sent`, if the channel has any that fits.
    pub fn on(&self, channel: &dyn BurstChannel, sent: &Bits) -> Option<Burst> {
        let mut shapes = channel.shapes();
        shapes.retain(|shape| !shape.starts(sent.len()).is_empty());
        let shape = *shapes.get(self.shape.index(shapes.len().max(1)))?;
        let last = shape.starts(sent.len()).end - 1;
        let start = match self.place {
            Place::FromStart(offset) => offset.min(last),
            Place::Anywhere(index) => index.index(last + 1),
            Place::FromEnd(offset) => last.saturating_sub(offset),
        };
        let rng = &mut seeded_rng(self.seed);
        let wanted =
            channel.sample_at(sent, shape.change(), start - start % shape.symbol_bits(), rng);
        let others = std::iter::from_fn(|| channel.sample(sent, rng).ok()).take(MOST_DRAWS);
        wanted.into_iter().chain(others).find(|&burst| !leaves_ball(channel, sent, burst))
    }
}

/// Whether `burst` is one of the channel's that its ball leaves out.
fn leaves_ball(channel: &dyn BurstChannel, sent: &Bits, burst: Burst) -> bool {
    burst.apply(sent).is_ok_and(|received| is_left_out(channel, sent, &received))
}

/// Those bursts of a [`sweep`] that a code for `channel` must correct.
pub(super) fn sweep_of_ball(
    channel: &dyn BurstChannel,
    sent: &Bits,
    rng: &mut dyn Rng,
) -> Vec<Burst> {
    let mut bursts = sweep(channel, sent, rng);
    bursts.retain(|&burst| !leaves_ball(channel, sent, burst));
    bursts
}

/// A burst of each shape at each place of a short word, or at both ends and 128 other places.
pub(super) fn sweep(channel: &dyn BurstChannel, sent: &Bits, rng: &mut dyn Rng) -> Vec<Burst> {
    let mut bursts = Vec::new();
    for shape in channel.shapes() {
        let places = shape.starts(sent.len()).end.div_ceil(shape.symbol_bits());
        let step = places.div_ceil(128).max(1);
        let offset = rng.next_u32() as usize % step;
        let starts =
            (0..places).filter(|start| start % step == offset || *start < 4 || start + 4 >= places);
        bursts.extend(starts.filter_map(|start| {
            channel.sample_at(sent, shape.change(), start * shape.symbol_bits(), rng)
        }));
    }
    bursts
}
