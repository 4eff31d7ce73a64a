//! Finding the words of a CRC coset that can be confused.
//!
//! A *rival* of a word is another word of its coset that shares a received word with it. For one
//! burst of bits only deletions are tried, since by the paper's Theorems 1 to 3 (Section III) a
//! code for those corrects the insertions too.

use super::Crc;
use super::several::{MultiBurstSearch, Purpose};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Bursts, ErrorModel, OneWay, Shape, ball};
use crate::error::BuildError;
use crate::math::choose;
use crate::params::Model;
use crate::traits::RivalTest;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use core::ops::ControlFlow;

/// Testing a word may take 2 to this power of steps, which is a few seconds. A step is one bit of a
/// received word, or about a quarter of a nanosecond.
const LOG2_MAX_STEPS: u32 = 32;
const STEPS_PER_NANOSECOND: f64 = 4.0;

/// How the other words of a coset are searched. For one burst of bits the first two agree.
#[derive(Clone, Debug)]
pub(super) enum RivalSearch {
    /// Decode each received word.
    Decoding,
    /// List the words that are two bursts away, and see whether one shares a received word.
    Lookup(MultiBurstSearch),
    /// Turn a word away if any is up to 2t bursts away.
    Distance(MultiBurstSearch),
}

impl RivalSearch {
    pub(super) fn new(length: usize, bursts: Bursts) -> Result<Self, BuildError> {
        if bursts.model() == Model::Window {
            return Err(BuildError::Invalid(
                "certification covers the exact, at-most and non-consecutive models, \
                 not the window model"
                    .into(),
            ));
        }
        if bursts.most_bursts() == 1 && bursts.alphabet_size() == AlphabetSize::BITS {
            return Self::for_one_burst(length, bursts);
        }
        let nearby =
            MultiBurstSearch::new(length, bursts, 2 * bursts.most_bursts(), Purpose::Certifying)?;
        Ok(Self::Distance(nearby))
    }

    /// About how many words the search holds against a random one.
    pub(super) fn neighbours(&self, length: usize, bursts: Bursts) -> f64 {
        match self {
            Self::Distance(nearby) => nearby.origins(),
            _ => neighbours(length, &OneWay::shortening(bursts)),
        }
    }

    /// The cheaper of the two methods for one burst of bits.
    fn for_one_burst(length: usize, bursts: Bursts) -> Result<Self, BuildError> {
        let deletions = OneWay::shortening(bursts);
        let received_words = deletions.number_of_bursts(length);
        let decoding_time = received_words * nanoseconds_to_decode(length);
        let decoding_steps = received_words * length as f64;
        let shapes = deletions.shapes().into_iter();
        let lookup_time: f64 = shapes.map(|shape| nanoseconds_to_look_up(length, shape)).sum();
        let lookup_steps = STEPS_PER_NANOSECOND * lookup_time;

        check_steps(decoding_steps.min(lookup_steps))?;
        let can_decode = check_steps(decoding_steps).is_ok();
        if can_decode && decoding_time <= lookup_time {
            return Ok(Self::Decoding);
        }
        match MultiBurstSearch::new(length, bursts, 2, Purpose::Certifying) {
            Ok(nearby) => Ok(Self::Lookup(nearby)),
            Err(_) if can_decode => Ok(Self::Decoding),
            Err(too_costly) => Err(too_costly),
        }
    }
}

fn check_steps(steps: f64) -> Result<(), BuildError> {
    BuildError::check_cost(Purpose::Certifying.job(), libm::log2(steps), "steps", LOG2_MAX_STEPS)
}

/// Roughly how long it takes to trap a burst in one received word.
fn nanoseconds_to_decode(length: usize) -> f64 {
    const PER_WORD: f64 = 200.0;
    const BITS_PER_NANOSECOND: f64 = 12.0;
    PER_WORD + length as f64 / BITS_PER_NANOSECOND
}

/// Roughly how long it takes to meet the bursts of one shape with those that undo them.
fn nanoseconds_to_look_up(length: usize, shape: Shape) -> f64 {
    const PER_SHAPE: f64 = 2000.0;
    const PER_PLACE: f64 = 40.0;
    const PER_CONTENT: f64 = 2.0;
    let contents = libm::exp2(shape.removed() as f64);
    PER_SHAPE + length as f64 * (PER_PLACE + PER_CONTENT * contents)
}

/// About how many words share a received word with a random one, erring high.
///
/// Each pattern of deletions gives a new received word at every other place. Each of those has at
/// most one new origin at each place for each way to fill a window whose first bit is a lost one.
fn neighbours(length: usize, deletions: &dyn BurstChannel) -> f64 {
    let places = length as f64 + 1.0;
    let of_shape = |shape: Shape| {
        let after_first = shape.removed() - 1;
        let lost = shape.change().unsigned_abs();
        let received_words = places / 2.0 * choose(after_first, lost - 1);
        let fills: f64 = (0..lost).map(|count| choose(after_first, count)).sum();
        received_words * places * fills
    };
    deletions.shapes().into_iter().map(of_shape).sum()
}

/// The rival test of a CRC.
#[derive(Clone, Debug)]
pub(super) struct CrcRivals<M> {
    crc: Crc<M>,
    method: RivalSearch,
    /// About the share of words that have a rival.
    share: f64,
}

impl<M: ErrorModel> CrcRivals<M> {
    pub(super) fn new(crc: Crc<M>, method: RivalSearch) -> Self {
        let share = crc.chance_of_one_in_coset(method.neighbours(crc.length, crc.bursts));
        Self { crc, method, share }
    }

    fn deletions(&self) -> OneWay<Bursts> {
        OneWay::shortening(self.crc.bursts)
    }

    /// Whether one burst of deletions from each gives the same word. If so, one of the two bursts
    /// can be moved to where the words first differ.
    fn share_a_received_word(&self, first: &Bits, second: &Bits) -> bool {
        let deletions = self.deletions();
        let mut received = Word::new();
        let mut is_shared = false;
        let common = kernels::common_prefix(first, second);
        for shape in deletions.shapes() {
            let start = common.min(first.len() - shape.removed());
            for (one, other) in [(first, second), (second, first)] {
                deletions.bursts_at(one, shape.change(), start, &mut |burst| {
                    is_shared |= burst.apply_into(one, &mut received).is_ok()
                        && deletions.contains(other, &received);
                });
            }
        }
        is_shared
    }
}

impl<M: ErrorModel> RivalTest for CrcRivals<M> {
    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        let remainder = super::remainder(&self.crc.divider, word);
        let stop_if =
            |is_rival| if is_rival { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let alone = |other: &Word| stop_if(!kernels::equal(other, word));
        let flow = match &self.method {
            RivalSearch::Decoding => scratch.with_word(|rival, _| {
                ball::after_bursts(&self.deletions(), word, &mut |received| {
                    self.crc.trap(received, remainder, rival, alone)
                })
            }),
            RivalSearch::Lookup(nearby) => {
                self.crc.trap_several(nearby, word, remainder, |other| {
                    stop_if(!kernels::equal(other, word) && self.share_a_received_word(word, other))
                })
            }
            RivalSearch::Distance(nearby) => self.crc.trap_several(nearby, word, remainder, alone),
        };
        flow.is_break()
    }

    fn share(&self) -> f64 {
        self.share
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::{random_word, seeded_rng};
    use crate::params::{Build, Dyn, Params};

    /// How many of `words` both methods turn away.
    fn agree(
        model: Model,
        b: usize,
        degree: usize,
        words: impl Iterator<Item = Word> + Clone,
    ) -> usize {
        let length = words.clone().next().unwrap().len();
        let scratch = &mut Scratch::new();
        let params = Params::new().with_model(model).with_burst(b).with_degree(degree);
        let crc = Crc::<Dyn>::build(length, &params).unwrap();
        let trap = MultiBurstSearch::new(length, crc.bursts, 2, Purpose::Certifying).unwrap();
        let [decoding, lookup] = [RivalSearch::Decoding, RivalSearch::Lookup(trap)]
            .map(|method| CrcRivals::new(crc.clone(), method));
        let turned_away = |word: &Word| {
            let has_rival = decoding.has_rival(word, scratch);
            assert_eq!(
                lookup.has_rival(word, scratch),
                has_rival,
                "{model:?} {b} {degree}: {word}"
            );
            has_rival
        };
        words.filter(turned_away).count()
    }

    const MODELS: [Model; 3] = [Model::Exact, Model::AtMost, Model::NonConsecutive];

    #[test]
    fn lookup_and_decoding_agree_on_every_short_word() {
        for (model, b) in MODELS.into_iter().flat_map(|model| (1..=4).map(move |b| (model, b))) {
            let mut mixed = 0;
            for (length, degree) in [b, b + 1, 7, 10]
                .into_iter()
                .flat_map(|n| (b + 1..=n.max(b + 1)).map(move |r| (n, r)))
            {
                let words = (0..1_u32 << length)
                    .map(|bits| (0..length).map(|at| bits >> at & 1 == 1).collect());
                mixed += usize::from((1..1 << length).contains(&agree(model, b, degree, words)));
            }
            assert!(mixed > 0, "{model:?} {b}");
        }
    }

    #[test]
    fn lookup_and_decoding_agree_on_long_words() {
        for (model, (b, length, degree)) in MODELS
            .into_iter()
            .flat_map(|model| [(2, 300, 17), (4, 200, 19), (7, 90, 20)].map(|sizes| (model, sizes)))
        {
            // A third of the words have a long periodic stretch, where many bursts give one word.
            let words = (0..240).map(|seed| {
                let mut word = random_word(length, &mut seeded_rng(seed));
                let period = seed as usize % 24 + 1;
                for at in (period..length / 2).filter(|_| period <= 8) {
                    let bit = word[at - period];
                    word.set(at, bit);
                }
                word
            });
            assert!((5..235).contains(&agree(model, b, degree, words)), "{model:?} {b}");
        }
    }
}
