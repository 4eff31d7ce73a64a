//! The CRC code without its confusable words.

use super::several::Trap;
use super::{Crc, degree_for, failure_probability, trap_for};
use crate::channel::{BurstChannel, Bursts, ErrorModel, OneWay};
use crate::error::{BuildError, DecodeError};
use crate::math::choose;
use crate::params::{Build, Dyn, Model, Params};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use burst_bits as kernels;
use core::ops::ControlFlow;

/// Certifying a word may take 2^this steps of the shift register: some seconds.
const COST_LIMIT: u32 = 32;

/// The default degree keeps the share of confusable words below this.
const CONFUSABLE: f64 = 0.25;

/// The most seed bits. They serve while under 99% of all words are confusable.
const MAX_SEED_BITS: usize = 12;

/// The words of a [`Crc`] coset that share no received word with any other word of that coset. They
/// form a zero-error code under the paper's three models, for insertions too by Theorems 1 to 3.
///
/// The encoder scrambles the message under one seed after another until the word is such a one,
/// and each try costs about n² steps for each error pattern. If every seed fails it returns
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
    /// The search for the words that are up to 2t bursts away, unless it is one burst of bits.
    nearby: Option<Trap>,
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
        let is_plain = several.is_none() && bursts.symbol_bits() == 1;
        let nearby = (!is_plain)
            .then(|| Trap::new(length, bursts, 2 * bursts.most_bursts(), Some(0)))
            .transpose()?;
        if is_plain {
            let received: f64 = deletions.shapes().iter().map(|shape| shape.bursts(length)).sum();
            BuildError::check_cost(
                "certifying a word",
                libm::log2(received * length as f64),
                "steps",
                COST_LIMIT,
            )?;
        }
        let neighbours =
            nearby.as_ref().map_or_else(|| neighbours(length, &deletions), Trap::origins);
        let crc = Crc::with_degree(
            length,
            bursts,
            several,
            params.degree().map_or_else(|| degree_for(neighbours, CONFUSABLE, bursts), Ok)?,
        )?;
        let confusable = -libm::expm1(-neighbours / libm::exp2(crc.degree() as f64));
        let (mut code, allowed) =
            (Self { crc, confusable, seed_bits: 1, nearby }, failure_probability(params, 1e-12)?);
        while code.refusal_probability() > allowed && code.seed_bits < MAX_SEED_BITS {
            code.seed_bits += 1;
        }
        Ok(code)
    }
}

impl<M: ErrorModel> Family for Certified<M> {
    crate::forward!(self => self.crc; sorting, coset_encoder);

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        let remainder = super::remainder(&self.crc.divider, word);
        let alone = |rival: &Word| {
            if kernels::equal(rival, word) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        if let Some(nearby) = &self.nearby {
            return self.crc.trap_several(nearby, word, remainder, alone).is_continue();
        }
        let flow = scratch.with_word(|rival, _| {
            self.deletions().for_each_in_ball(word, &mut |received| {
                self.crc.trap(received, remainder, rival, alone)
            })
        });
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
