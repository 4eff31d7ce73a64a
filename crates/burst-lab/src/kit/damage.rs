//! The bursts that a word is tried with: one at each place, or several in a row.

use super::failure::{Case, Stop, Verdict, outcome};
use crate::ball::is_left_out;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{AlphabetSize, Bits, Burst, BurstChannel, Shape, Word, kernels};
use std::ops::Range;

/// Decoders go wrong most often within this many places of an end of the word.
pub(super) const NEAR_END: usize = 4;

/// Apart from its ends, a long word gets bursts at no more places than this.
const MOST_PLACES: usize = 128;

/// How many lists of several bursts a word is tried with.
const LISTS: usize = 24;

/// The chance that a list is made as long as the channel allows, which is the hardest case.
const FULL_LIST_CHANCE: f64 = 0.8;

/// A burst of each shape at each place of a short word. A long word gets them near both its ends,
/// and at evenly spaced places between.
pub(super) fn at_each_place(
    channel: &dyn BurstChannel,
    sent: &Bits,
    rng: &mut dyn Rng,
) -> Vec<Burst> {
    let mut bursts = Vec::new();
    for shape in channel.shapes() {
        let places = shape.starts(sent.len()).end.div_ceil(shape.alphabet_size().stored_bits());
        let step = places.div_ceil(MOST_PLACES).max(1);
        let offset = rng.next_u32() as usize % step;
        for place in 0..places {
            let is_near_end = place < NEAR_END || place + NEAR_END >= places;
            if is_near_end || place % step == offset {
                let start = shape.alphabet_size().bits_for(place);
                bursts.extend(channel.sample_at(sent, shape.change(), start, rng));
            }
        }
    }
    bursts
}

/// Those bursts of [`at_each_place`] that a code for `channel` must correct.
pub(super) fn in_ball_at_each_place(
    channel: &dyn BurstChannel,
    sent: &Bits,
    rng: &mut dyn Rng,
) -> Vec<Burst> {
    let mut bursts = at_each_place(channel, sent, rng);
    bursts.retain(|&burst| !leaves_ball(channel, sent, burst));
    bursts
}

/// Whether `burst` is one of the channel's that its ball leaves out.
pub(super) fn leaves_ball(channel: &dyn BurstChannel, sent: &Bits, burst: Burst) -> bool {
    burst.apply(sent).is_ok_and(|received| is_left_out(channel, sent, &received))
}

/// The law that `burst` has made a word over the alphabet, which is `received`.
pub(super) fn check_alphabet(
    sent: &Bits,
    burst: Burst,
    received: &Bits,
    alphabet_size: AlphabetSize,
) -> Verdict {
    let law = "the channel must add only symbols of the alphabet";
    Case::of(sent).with_burst(burst).ensure_equal(law, true, alphabet_size.admits(received))
}

/// Every position where `slip` could have been: its run in the longer of the two words.
pub(super) fn run_of(
    slip: Burst,
    sent: &Bits,
    received: &Bits,
    alphabet_size: AlphabetSize,
) -> Range<usize> {
    let longer = if slip.change() < 0 { sent } else { received };
    run_at(longer, alphabet_size.symbols_in(slip.start()), alphabet_size)
}

/// The run of symbols that holds the one at `position`.
pub(super) fn run_at(word: &Bits, position: usize, alphabet_size: AlphabetSize) -> Range<usize> {
    if alphabet_size == AlphabetSize::BITS {
        return kernels::run_at(word, position);
    }
    let (before, after) = word.split_at(alphabet_size.bits_for(position));
    let own = alphabet_size.unpack(after).next();
    let is_alike = |&symbol: &u8| Some(symbol) == own;
    let start = position - alphabet_size.unpack(before).rev().take_while(is_alike).count();
    start..position + alphabet_size.unpack(after).take_while(is_alike).count()
}

/// `word` with each symbol s turned into q − 1 − s, which for bits flips each.
pub(super) fn complement(word: &Bits, alphabet_size: AlphabetSize) -> Word {
    if alphabet_size.is_power_of_two() {
        return !word.to_bitvec();
    }
    let largest = (alphabet_size.q() - 1) as u8;
    let mirrored = alphabet_size.unpack(word).map(|symbol| largest.saturating_sub(symbol));
    alphabet_size.pack(mirrored).expect("no symbol is above the largest")
}

/// A word after some bursts, one after another.
pub(super) struct Damage {
    bursts: Vec<Burst>,
    pub(super) received: Word,
}

impl Damage {
    /// `sent` after `first`, and then after as many more bursts as `channel` allows, or now and
    /// then fewer.
    pub(super) fn beginning_with(
        first: Burst,
        channel: &dyn BurstChannel,
        sent: &Bits,
        rng: &mut dyn Rng,
    ) -> Self {
        let shapes = channel.shapes();
        let most = channel.most_bursts();
        let count =
            if rng.random_bool(FULL_LIST_CHANCE) { most } else { rng.random_range(1..=most) };
        let mut bursts = vec![first];
        let mut received = first.apply(sent).unwrap_or_default();
        while bursts.len() < count {
            let shape = shapes[rng.random_range(0..shapes.len())];
            let start = next_start(bursts[bursts.len() - 1], shape, received.len(), rng);
            let wanted = channel.sample_at(&received, shape.change(), start, rng);
            let Some(burst) = wanted.or_else(|| channel.sample(&received, rng).ok()) else {
                break;
            };
            let damaged = burst.apply(&received).unwrap_or_default();
            if is_left_out(channel, sent, &damaged) {
                break;
            }
            bursts.push(burst);
            received = damaged;
        }
        Self { bursts, received }
    }

    /// Some words after several bursts, or none if `channel` has only one burst.
    pub(super) fn several(channel: &dyn BurstChannel, sent: &Bits, rng: &mut dyn Rng) -> Vec<Self> {
        if channel.most_bursts() <= 1 {
            return Vec::new();
        }
        let firsts = in_ball_at_each_place(channel, sent, rng);
        let mut damages = Vec::new();
        for _ in 0..LISTS.min(firsts.len()) {
            let first = firsts[rng.random_range(0..firsts.len())];
            damages.push(Self::beginning_with(first, channel, sent, rng));
        }
        damages
    }

    /// A case holds one burst at most. [`Self::shown_in`] adds a longer list to its failure.
    pub(super) fn case<'a>(&self, sent: &'a Bits) -> Case<'a> {
        match self.bursts[..] {
            [only] => Case::of(sent).with_burst(only),
            _ => Case::of(sent),
        }
    }

    /// Adds all the bursts to a failure, unless its case has shown the only one.
    pub(super) fn shown_in(&self, stop: Stop) -> Stop {
        match stop {
            Stop::Broken(failure) if self.bursts.len() > 1 => {
                Stop::Broken(failure.finding_received(&self.received, &self.bursts))
            }
            other => other,
        }
    }

    /// The law that `bursts`, in their order, turn `sent` into the received word.
    pub(super) fn check_explanation(&self, bursts: &[Burst], sent: &Bits) -> Verdict {
        let replayed = bursts.iter().try_fold(sent.to_bitvec(), |word, burst| burst.apply(&word));
        let law = "the reported bursts must give the received word";
        self.case(sent).ensure_word(law, &self.received, outcome(&replayed))
    }
}

/// Where a burst of `shape` begins in a word of `length` bits that has just had the burst `last`.
/// Bursts that touch are the hard cases, and a uniform choice would seldom give them.
fn next_start(last: Burst, shape: Shape, length: usize, rng: &mut dyn Rng) -> usize {
    let wanted = match rng.random_range(0..6) {
        // On the last burst.
        0 => {
            let inside = last.start() + rng.random_range(0..=last.inserted());
            inside.saturating_sub(rng.random_range(0..=shape.removed()))
        }
        // Just after it.
        1 => last.start() + last.inserted(),
        // Just before it.
        2 => last.start().saturating_sub(shape.removed()),
        // At an end of the word.
        3 => [0, usize::MAX][rng.random_range(0..2)],
        _ => rng.random_range(0..=length),
    };
    let start = wanted.min(shape.starts(length).end.saturating_sub(1));
    start - start % shape.alphabet_size().stored_bits()
}
