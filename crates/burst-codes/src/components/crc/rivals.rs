//! Finding the words of a CRC coset that can be confused.

use super::Crc;
use super::several::MultiBurstSearch;
use crate::channel::{BurstChannel, Bursts, ErrorModel, OneWay};
use crate::error::BuildError;
use crate::math::choose;
use crate::params::Model;
use crate::traits::RivalTest;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use core::ops::ControlFlow;

/// Testing a word may take 2^this steps: a few seconds.
const COST_LIMIT: u32 = 32;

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
                "certification covers the exact, at-most and non-consecutive models, not the window model".into(),
            ));
        }
        match bursts.most_bursts() == 1 && bursts.symbol_bits() == 1 {
            true => Self::for_one_burst(length, bursts),
            false => MultiBurstSearch::new(length, bursts, 2 * bursts.most_bursts(), Some(0))
                .map(Self::Distance),
        }
    }

    /// About how many words the search holds against a random one.
    pub(super) fn neighbours(&self, length: usize, bursts: Bursts) -> f64 {
        match self {
            Self::Distance(nearby) => nearby.origins(),
            _ => neighbours(length, &OneWay::shortening(bursts)),
        }
    }

    /// The cheaper for one burst of bits.
    fn for_one_burst(length: usize, bursts: Bursts) -> Result<Self, BuildError> {
        let (shapes, places) = (OneWay::shortening(bursts).shapes(), length as f64);
        let received = OneWay::shortening(bursts).number_of_bursts(length);
        // Both are in nanoseconds, roughly. A step of the limit is a bit of a received word, or a quarter of a nanosecond.
        let decoding = received * (200.0 + places / 12.0);
        let lookup: f64 = shapes
            .iter()
            .map(|shape| 2000.0 + places * (40.0 + 2.0 * libm::exp2(shape.removed() as f64)))
            .sum();
        let check = |steps| {
            BuildError::check_cost("certifying a word", libm::log2(steps), "steps", COST_LIMIT)
        };
        check((received * places).min(4.0 * lookup))?;
        let can_decode = check(received * places).is_ok();
        if can_decode && decoding <= lookup {
            return Ok(Self::Decoding);
        }
        match MultiBurstSearch::new(length, bursts, 2, Some(0)) {
            Err(_) if can_decode => Ok(Self::Decoding),
            trap => trap.map(Self::Lookup),
        }
    }
}

/// About how many words share a received word with a random one, erring high.
///
/// Each pattern of deletions gives a new received word at every other place. Each of those has at
/// most one new origin at each place for each way to fill a window whose first bit is a lost one.
fn neighbours(length: usize, deletions: &dyn BurstChannel) -> f64 {
    let places = length as f64 + 1.0;
    let of_shape = |shape: crate::channel::Shape| {
        let (others, lost) = (shape.removed() - 1, shape.change().unsigned_abs());
        let fills: f64 = (0..lost).map(|count| choose(others, count)).sum();
        places / 2.0 * choose(others, lost - 1) * places * fills
    };
    deletions.shapes().into_iter().map(of_shape).sum()
}

#[derive(Clone, Debug)]
pub(super) struct CrcRivals<M> {
    pub(super) crc: Crc<M>,
    method: RivalSearch,
    share: f64,
}

impl<M: ErrorModel> CrcRivals<M> {
    pub(super) fn new(crc: Crc<M>, method: RivalSearch) -> Self {
        let share = -libm::expm1(
            -method.neighbours(crc.length, crc.bursts) / libm::exp2(crc.degree() as f64),
        );
        Self { crc, method, share }
    }

    fn deletions(&self) -> OneWay<Bursts> {
        OneWay::shortening(self.crc.bursts)
    }

    /// Whether one burst of deletions from each gives the same word. If so, one of the two bursts can
    /// be moved to where the words first differ.
    fn share_a_received_word(&self, first: &Bits, second: &Bits) -> bool {
        let (deletions, mut received, mut is_shared) = (self.deletions(), Word::new(), false);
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
                self.deletions().for_each_in_ball(word, &mut |received| {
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
        let (length, scratch) = (words.clone().next().unwrap().len(), &mut Scratch::new());
        let params = Params::new().with_model(model).with_burst(b).with_degree(degree);
        let crc = Crc::<Dyn>::build(length, &params).unwrap();
        let trap = MultiBurstSearch::new(length, crc.bursts, 2, Some(0)).unwrap();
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
                let (mut word, period) =
                    (random_word(length, &mut seeded_rng(seed)), seed as usize % 24 + 1);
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
