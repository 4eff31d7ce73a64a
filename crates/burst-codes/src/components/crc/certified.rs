//! The CRC code without its confusable words.

use super::several::MultiBurstSearch;
use super::{Crc, degree_for, failure_probability, trap_for};
use crate::channel::{BurstChannel, Bursts, ErrorModel, OneWay};
use crate::error::{BuildError, DecodeError};
use crate::math::choose;
use crate::params::{Build, Dyn, Model, Params, Retry};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use burst_bits as kernels;
use core::ops::ControlFlow;

/// Testing a word may take 2^this steps: a few seconds.
const COST_LIMIT: u32 = 32;

/// At the default degree a random word has at most this many rivals on average: with seeds, and with
/// matching. Then up to 22% or 39% of the words are confusable.
const RIVALS: [f64; 2] = [0.25, 0.5];

/// The most seed bits. They serve while under 99% of all words are confusable.
const MAX_SEED_BITS: usize = 12;

/// The words of a [`Crc`] coset that share no received word with any other word of that coset. They
/// form a zero-error code under the paper's three models, for insertions too by Theorems 1 to 3.
///
/// The encoder scrambles the message under one seed after another until the word is such a one, or
/// spends a single bit if it is [`Matched`](crate::Matched). A try takes about n·2^b steps, or for wide
/// bursts n² for each error pattern, whichever is less. If every seed fails it returns
/// [`EncodeError::Refused`](crate::EncodeError::Refused); the seed is long enough to make that rarer
/// than the [failure probability](Params::with_failure_probability), 10⁻¹² by default.
///
/// For [several](crate::Times) bursts, or [symbols](crate::Aligned), the encoder makes sure that no word of the coset is within 2t
/// bursts of either direction. That takes about (n·2^b)^t steps for each list of their sizes.
///
/// The decoder is [`Crc`]'s. It does not certify its answer again.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::<Certified<UpTo<U8>>>::new(1024)?;
/// assert!(code.redundancy() <= 38);
/// let message = Word::repeat(false, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[7..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Certified<M = Dyn> {
    crc: Crc<M>,
    confusable: f64,
    seed_bits: usize,
    method: RivalSearch,
}

/// How the other words of a coset are searched. For one burst of bits the first two agree.
#[derive(Clone, Debug)]
enum RivalSearch {
    /// Decode each received word.
    Decoding,
    /// List the words that are two bursts away, and see whether one shares a received word.
    Lookup(MultiBurstSearch),
    /// Turn a word away if any is up to 2t bursts away.
    Distance(MultiBurstSearch),
}

impl RivalSearch {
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

impl<M> Certified<M> {
    /// As [`Build::new`]. Being a method of its own lets the compiler say what is wrong with `M`.
    pub fn new(length: usize) -> Result<Self, BuildError>
    where
        M: ErrorModel,
    {
        Build::new(length)
    }
}

impl<M: ErrorModel> Certified<M> {
    /// The code before certification.
    pub fn crc(&self) -> &Crc<M> {
        &self.crc
    }

    /// The estimated chance that the encoder refuses a random message, erring high.
    pub fn refusal_probability(&self) -> f64 {
        libm::pow(self.confusable, libm::exp2(self.seed_bits as f64))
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

impl<M: ErrorModel> Build for Certified<M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let bursts = M::bursts(params)?;
        if bursts.model() == Model::Window {
            return Err(BuildError::Invalid(
                "certification covers the exact, at-most and non-consecutive models, not the window model".into(),
            ));
        }
        let (several, deletions) = (trap_for(length, bursts)?, OneWay::shortening(bursts));
        let method = match several.is_none() && bursts.symbol_bits() == 1 {
            true => RivalSearch::for_one_burst(length, bursts)?,
            false => RivalSearch::Distance(MultiBurstSearch::new(
                length,
                bursts,
                2 * bursts.most_bursts(),
                Some(0),
            )?),
        };
        let neighbours = match &method {
            RivalSearch::Distance(nearby) => nearby.origins(),
            _ => neighbours(length, &deletions),
        };
        let crc = Crc::with_degree(
            length,
            bursts,
            several,
            params.degree().map_or_else(
                || {
                    degree_for(
                        neighbours,
                        RIVALS[usize::from(params.hints.retry == Retry::Matching)],
                        bursts,
                    )
                },
                Ok,
            )?,
        )?;
        let confusable = -libm::expm1(-neighbours / libm::exp2(crc.degree() as f64));
        let (mut code, allowed) =
            (Self { crc, confusable, seed_bits: 1, method }, failure_probability(params, 1e-12)?);
        while code.refusal_probability() > allowed && code.seed_bits < MAX_SEED_BITS {
            code.seed_bits += 1;
        }
        Ok(code)
    }
}

impl<M: ErrorModel> Family for Certified<M> {
    crate::forward!(self => self.crc; sorting, coset_encoder, prefix_rules);

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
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
        flow.is_continue()
    }

    fn seed_bits(&self) -> usize {
        self.seed_bits
    }

    fn screened_out(&self) -> f64 {
        self.confusable
    }
}

impl<M: ErrorModel> BurstCode for Certified<M> {
    fn channel(&self) -> &dyn BurstChannel {
        self.crc.channel()
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // A word that two words of the coset explain comes from neither, since neither is certified.
        self.crc.propose(received, syndrome, word, scratch).map_err(|_| DecodeError::NoCodeword)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::{random_word, seeded_rng};

    /// How many of `words` both methods turn away.
    fn agree(
        model: Model,
        b: usize,
        degree: usize,
        words: impl Iterator<Item = Word> + Clone,
    ) -> usize {
        let (length, scratch) = (words.clone().next().unwrap().len(), &mut Scratch::new());
        let params = Params::new().with_model(model).with_burst(b).with_degree(degree);
        let code = Certified::<Dyn>::build(length, &params).unwrap();
        let trap = MultiBurstSearch::new(length, code.crc.bursts, 2, Some(0)).unwrap();
        let [decoding, lookup] = [RivalSearch::Decoding, RivalSearch::Lookup(trap)]
            .map(|method| Certified { method, ..code.clone() });
        let turned_away = |word: &Word| {
            let passes = decoding.screen(word, scratch);
            assert_eq!(lookup.screen(word, scratch), passes, "{model:?} {b} {degree}: {word}");
            !passes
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
