//! The CRC code without its confusable words.

use super::rivals::{CrcRivals, RivalSearch};
use super::{Crc, degree_for, trap_for};
use crate::channel::ErrorModel;
use crate::components::without_rivals::WithoutRivals;
use crate::error::BuildError;
use crate::params::{Build, Dyn, Params};
use crate::traits::family::REFUSAL;
use crate::traits::{BurstCode, Family};
use alloc::boxed::Box;

/// At the default degree a random word has at most this many rivals on average. Then up to 22% of
/// the words are confusable, or with matching up to 39%.
const RIVALS_WITH_SEEDS: f64 = 0.25;
const RIVALS_WITH_MATCHING: f64 = 0.5;

/// The most seed bits. They serve while under 99% of all words are confusable.
const MAX_SEED_BITS: usize = 12;

/// The words of a [`Crc`] coset that share no received word with any other word of that coset. They
/// form a zero-error code under the paper's three models, for insertions too by Theorems 1 to 3.
///
/// It is [`WithoutRivals`](crate::WithoutRivals) around a `Crc` whose degree is just high enough
/// for most words to pass.
///
/// The encoder scrambles the message under one seed after another until the word passes, or spends
/// a single bit if it is [`Matched`](crate::Matched). A try takes about n·2^b steps, or for wide
/// bursts n² for each error pattern, whichever is less. If every seed fails it returns
/// [`EncodeError::Refused`](crate::EncodeError::Refused); the seed is long enough to make that
/// rarer than the [failure probability](Params::with_failure_probability), 10⁻¹² by default.
///
/// For [several](crate::Times) bursts, or [symbols](crate::Aligned), the encoder makes sure that no
/// word of the coset is within 2t bursts of either direction. That takes about (n·2^b)^t steps for
/// each list of their sizes.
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
#[derive(Debug)]
pub struct Certified<M = Dyn> {
    code: WithoutRivals<Crc<M>>,
    seed_bits: usize,
    /// What the test was made from. A clone makes its own test from these.
    method: RivalSearch,
    refusal: f64,
}

impl<M: ErrorModel> Clone for Certified<M> {
    fn clone(&self) -> Self {
        Self::around(self.crc().clone(), self.method.clone(), self.refusal)
    }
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
    fn around(crc: Crc<M>, method: RivalSearch, refusal: f64) -> Self {
        let test = Box::new(CrcRivals::new(crc.clone(), method.clone()));
        let code = WithoutRivals::with_test(crc, test, refusal);
        let seed_bits = code.seed_bits().min(MAX_SEED_BITS);
        Self { code, seed_bits, method, refusal }
    }

    /// The code before certification.
    pub fn crc(&self) -> &Crc<M> {
        self.code.code()
    }

    /// The estimated chance that the encoder refuses a random message, erring high.
    pub fn refusal_probability(&self) -> f64 {
        libm::pow(self.screened_out(), libm::exp2(self.seed_bits as f64))
    }
}

impl<M: ErrorModel> Build for Certified<M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let bursts = M::bursts(params)?;
        let several = trap_for(length, bursts)?;
        let method = RivalSearch::new(length, bursts)?;
        let is_matched = params.hints().is_matched;
        let rivals = if is_matched { RIVALS_WITH_MATCHING } else { RIVALS_WITH_SEEDS };
        let degree = match params.degree() {
            Some(degree) => degree,
            None => degree_for(method.neighbours(length, bursts), rivals, bursts)?,
        };
        let crc = Crc::with_degree(length, bursts, several, degree)?;
        Ok(Self::around(crc, method, params.failure_probability_or(REFUSAL)?))
    }
}

impl<M: ErrorModel> Family for Certified<M> {
    // It is a component, and so shows no parts.
    crate::forward!(self => self.code; Family; changes seed_bits, parts);

    fn seed_bits(&self) -> usize {
        self.seed_bits
    }
}

impl<M: ErrorModel> BurstCode for Certified<M> {
    crate::forward!(self => self.code; BurstCode);
}
