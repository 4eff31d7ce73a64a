//! Making a code of what is almost one.

use super::rival_search::RivalsBySearch;
use super::searched::origins;
use crate::error::{BuildError, DecodeError};
use crate::params::{Build, Params};
use crate::traits::family::{MAX_SEED_BITS, REFUSAL, screened_out_by_any, seed_bits_for};
use crate::traits::{BurstCode, Family, Parts, RivalTest};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;

/// The words of `C` that have no *rival*: no other word with the same syndrome, from which the
/// channel can make the same received word. Whatever `C` is, these words form a code for its
/// channel.
///
/// The encoder tries seeds until its word has no rival. [`Matched`](crate::Matched) spends one bit
/// instead, if at most 49.5% of all words have one. The test is slow, so the decoder does not
/// repeat it on its answer.
///
/// | if `C` is | then |
/// | --- | --- |
/// | [`Interleaved`](crate::Interleaved), with its first row locating | The other rows get narrow windows. With `Vt` and `Svt` rows, the test is linear: see [`ExactCertified`](crate::ExactCertified). |
/// | any other code with a [`RivalTest`] | That test is used. |
/// | anything else, such as a [`Searched`](crate::Searched) checksum | The test is a search, which takes about n²·2^b checksums. More than 2^32 bits of those are refused. The share of words with a rival comes from a fixed sample of 64 to 1024 words. |
///
/// ```
/// use burst_codes::{Checksum, Searched, WithoutRivals, prelude::*};
///
/// // No code for bursts of up to two bits, but most of its words have no rival.
/// let draft = |length, _: &Params| {
///     let cubes = Checksum::new(length, 8191, |word| word.iter_ones().map(|i| (i as u64 + 1).pow(3)).sum())?;
///     Searched::with_channel(cubes, Bursts::new(Model::AtMost, 2)?)
/// };
/// let code = Code::from_fn(40, &Params::new(), |length, params| WithoutRivals::from_fn(length, params, draft))?;
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[2..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct WithoutRivals<C> {
    code: C,
    test: Test,
    is_matched: bool,
    /// The chance with which the encoder may refuse a random message.
    refusal: f64,
}

#[derive(Debug)]
enum Test {
    /// The code's own test.
    Own(Box<dyn RivalTest>),
    Search(RivalsBySearch),
}

impl<C: BurstCode> WithoutRivals<C> {
    /// The words without a rival of what `build` makes.
    pub fn from_fn(
        length: usize,
        params: &Params,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let code = build(length, &params.hinting(|hints| hints.excludes_rivals = true))?;
        if !code.channel().has_bursts() {
            return Err(BuildError::Invalid(format!(
                "{} claims no bursts, so none of its words can have a rival",
                code.name()
            )));
        }
        let test = match code.rival_test() {
            Some(test) => Test::Own(test),
            None => Test::Search(RivalsBySearch::new(&code)?),
        };
        let refusal = params.failure_probability_or(REFUSAL)?;
        Ok(Self { code, test, is_matched: params.hints().is_matched, refusal })
    }

    /// The words of `code` that pass its `test`, for an encoder with seeds.
    pub(super) fn with_test(code: C, test: Box<dyn RivalTest>, refusal: f64) -> Self {
        Self { code, test: Test::Own(test), is_matched: false, refusal }
    }

    pub(super) fn code(&self) -> &C {
        &self.code
    }

    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        match &self.test {
            Test::Own(test) => test.has_rival(word, scratch),
            Test::Search(_) => RivalsBySearch::has_rival(&self.code, word, scratch),
        }
    }

    /// The corrector of what is no code may give up even on a word that has no rival. Then every
    /// way to undo a burst is tried.
    fn correct_or_search(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        match self.code.correct_into(received, syndrome, word, scratch) {
            Err(DecodeError::NoCodeword | DecodeError::WindowTooWide { .. }) => {
                origins(&self.code, self.channel(), received, syndrome, scratch).settle(word)
            }
            found => found.map(drop),
        }
    }

    /// About the share of words that have a rival, erring high.
    fn share(&self) -> f64 {
        match &self.test {
            Test::Own(test) => test.share(),
            Test::Search(search) => search.share(&self.code),
        }
    }
}

impl<C: BurstCode + Build> Build for WithoutRivals<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, C::build)
    }
}

impl<C: BurstCode> Family for WithoutRivals<C> {
    crate::forward!(self => self.code; Family; changes screen, seed_bits, screened_out);

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        word.len() == self.length()
            && self.code.screen(word, scratch)
            && !self.has_rival(word, scratch)
    }

    fn seed_bits(&self) -> usize {
        // Matching needs to know only that there is a screen, and so is spared the slow sample
        // here.
        let own = if self.is_matched {
            1
        } else {
            seed_bits_for(self.screened_out(), self.refusal).unwrap_or(MAX_SEED_BITS)
        };
        own.max(self.code.seed_bits())
    }

    fn screened_out(&self) -> f64 {
        screened_out_by_any([self.share(), self.code.screened_out()])
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Constrained(&self.code)
    }

    fn name(&self) -> String {
        format!("WithoutRivals<{}>", self.code.name())
    }
}

impl<C: BurstCode> BurstCode for WithoutRivals<C> {
    crate::forward!(self => self.code; BurstCode; changes propose);

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let found = match &self.test {
            // A corrector that comes with a test finds every word that has no rival. Its proposal
            // is checked by the caller, so only a failure needs the slower way.
            Test::Own(_) => self
                .code
                .propose(received, syndrome, word, scratch)
                .or_else(|_| self.code.correct_into(received, syndrome, word, scratch).map(drop)),
            Test::Search(_) => self.correct_or_search(received, syndrome, word, scratch),
        };
        // A word that two words of the coset explain comes from neither, since they are rivals.
        found.map_err(|_| DecodeError::NoCodeword)
    }
}
