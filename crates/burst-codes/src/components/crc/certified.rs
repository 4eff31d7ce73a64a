//! The CRC code without its confusable words.

use super::rivals::{CrcRivals, RivalSearch};
use super::{Crc, degree_for, trap_for};
use crate::channel::{BurstChannel, ErrorModel};
use crate::error::{BuildError, DecodeError};
use crate::params::{Build, Dyn, Params};
use crate::traits::family::{REFUSAL, seed_bits_for};
use crate::traits::{BurstCode, Family, RivalTest};
use crate::word::{Bits, Scratch, Syndrome, Word};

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
/// The decoder is [`Crc`]'s. It does not certify its answer again. [`WithoutRivals`](crate::WithoutRivals) takes the same step
/// for any family. Around a `Crc` it uses this test, but leaves the degree as it is.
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
    rivals: CrcRivals<M>,
    seed_bits: usize,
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
        &self.rivals.crc
    }

    /// The estimated chance that the encoder refuses a random message, erring high.
    pub fn refusal_probability(&self) -> f64 {
        libm::pow(self.rivals.share(), libm::exp2(self.seed_bits as f64))
    }
}

impl<M: ErrorModel> Build for Certified<M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let bursts = M::bursts(params)?;
        let several = trap_for(length, bursts)?;
        let method = RivalSearch::new(length, bursts)?;
        let most = RIVALS[usize::from(params.hints().is_matched)];
        let degree = params
            .degree()
            .map_or_else(|| degree_for(method.neighbours(length, bursts), most, bursts), Ok)?;
        let rivals = CrcRivals::new(Crc::with_degree(length, bursts, several, degree)?, method);
        let seed_bits = seed_bits_for(rivals.share(), params.failure_probability_or(REFUSAL)?);
        Ok(Self { rivals, seed_bits: seed_bits.unwrap_or(MAX_SEED_BITS).min(MAX_SEED_BITS) })
    }
}

impl<M: ErrorModel> Family for Certified<M> {
    crate::forward!(self => self.rivals.crc; sorting, coset_encoder, prefix_rules);

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        !self.rivals.has_rival(word, scratch)
    }

    fn seed_bits(&self) -> usize {
        self.seed_bits
    }

    fn screened_out(&self) -> f64 {
        self.rivals.share()
    }
}

impl<M: ErrorModel> BurstCode for Certified<M> {
    fn channel(&self) -> &dyn BurstChannel {
        self.rivals.crc.channel()
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        // A word that two words of the coset explain comes from neither, since neither is certified.
        self.rivals
            .crc
            .propose(received, syndrome, word, scratch)
            .map_err(|_| DecodeError::NoCodeword)
    }
}
