//! Making a code of what is almost one.

use crate::components::searched::{origins, tries_to_undo};
use crate::error::{BuildError, DecodeError};
use crate::math::noise;
use crate::params::{Build, Params};
use crate::traits::family::{
    MAX_SEED_BITS, REFUSAL, has_syndrome, screened_out_by_any, seed_bits_for,
};
use crate::traits::{BurstCode, Family, Parts, RivalTest};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use burst_bits as kernels;
use core::ops::ControlFlow;
use core::sync::atomic::{AtomicU32, Ordering};

/// Searching for one word's rivals may take 2^this steps.
const COST_LIMIT: u32 = 32;

/// The sample of words takes about this many checksums, within these numbers of words.
const SAMPLED_CHECKSUMS: f64 = (1 << 20) as f64;
const SAMPLE: [u32; 2] = [64, 1024];

/// The sample's words are the streams of noise from this one on, which no scrambler uses.
const FIRST_STREAM: u32 = 1 << 20;

/// The words of `C` that have no *rival*: no other word with the same syndrome, from which the channel can make the same
/// received word. Whatever `C` is, these words form a code for its channel.
///
/// The encoder tries seeds until its word has no rival. [`Matched`](crate::Matched) spends one bit instead, if at most
/// 49.5% of all words have one. As with [`Certified`](crate::Certified), the decoder does not test its answer again.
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
    Fast(Box<dyn RivalTest>),
    Search {
        sample_len: u32,
        /// How many words of the sample have a rival, or `u32::MAX` until that is first needed. An encoder tries a
        /// family at many lengths, and needs this at only one.
        with_rivals: AtomicU32,
    },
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
            Some(test) => Test::Fast(test),
            None => {
                let (length, channel) = (code.length(), code.channel());
                let ball =
                    libm::pow(channel.number_of_bursts(length), channel.most_bursts() as f64);
                let checksums = ball.max(1.0) * tries_to_undo(length, channel)?;
                let cost = libm::log2(checksums * length as f64);
                BuildError::check_cost(
                    "searching for a word's rivals",
                    cost,
                    "bit operations",
                    COST_LIMIT,
                )?;
                let sample_len =
                    ((SAMPLED_CHECKSUMS / checksums) as u32).clamp(SAMPLE[0], SAMPLE[1]);
                Test::Search { sample_len, with_rivals: AtomicU32::new(u32::MAX) }
            }
        };
        Ok(Self {
            code,
            test,
            is_matched: params.hints().is_matched,
            refusal: params.failure_probability_or(REFUSAL)?,
        })
    }

    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        if let Test::Fast(test) = &self.test {
            return test.has_rival(word, scratch);
        }
        let Ok(syndrome) = self.code.syndrome(word) else { return false };
        let (code, channel) = (&self.code, self.code.channel());
        let mut alone = |received: &Bits| {
            let is_other = |other: &Bits| !kernels::equal(other, word);
            let is_shared = is_other(received) && has_syndrome(code, received, &syndrome, scratch)
                || origins(code, channel, received, &syndrome, scratch)
                    .words()
                    .iter()
                    .any(|origin| is_other(origin));
            if is_shared { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        alone(word).is_break() || channel.for_each_in_ball(word, &mut alone).is_break()
    }

    /// About the share of words that have a rival, erring high.
    fn share(&self) -> f64 {
        let (count, with_rivals) = match &self.test {
            Test::Fast(test) => return test.share(),
            Test::Search { sample_len, with_rivals } => (*sample_len, with_rivals),
        };
        if with_rivals.load(Ordering::Relaxed) == u32::MAX {
            let (length, scratch) = (self.code.length(), &mut Scratch::new());
            let embedding = self
                .code
                .constraint()
                .and_then(|constraint| constraint.into_embedding(length))
                .ok();
            let has_rival = |number: &u32| {
                let mut bits = Word::repeat(
                    false,
                    embedding.as_ref().map_or(length, |embedding| embedding.message_len()),
                );
                let len = bits.len();
                kernels::xor_with(&mut bits, len, |index| noise(FIRST_STREAM + number, index));
                let admitted = embedding.as_ref().and_then(|embedding| embedding.embed(&bits).ok());
                self.has_rival(admitted.as_ref().unwrap_or(&bits), scratch)
            };
            with_rivals.store((0..count).filter(has_rival).count() as u32, Ordering::Relaxed);
        }
        // The upper end of Wilson's interval, at two standard deviations.
        let (hits, count) = (f64::from(with_rivals.load(Ordering::Relaxed)), f64::from(count));
        (hits + 2.0 + 2.0 * libm::sqrt(hits * (count - hits) / count + 1.0)) / (count + 4.0)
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
        // Matching uses no seeds, so it is spared the sample here.
        let own = if self.is_matched {
            Some(1)
        } else {
            seed_bits_for(self.screened_out(), self.refusal)
        };
        own.unwrap_or(MAX_SEED_BITS).max(self.code.seed_bits())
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
        let found = match (self.code.correct_into(received, syndrome, word, scratch), &self.test) {
            // The corrector of what is no code may give up on a word that has no rival.
            (
                Err(DecodeError::NoCodeword | DecodeError::WindowTooWide { .. }),
                Test::Search { .. },
            ) => origins(&self.code, self.channel(), received, syndrome, scratch).settle(word),
            (found, _) => found.map(drop),
        };
        // A word that two words of the coset explain comes from neither, since they are rivals.
        found.map_err(|_| DecodeError::NoCodeword)
    }
}
