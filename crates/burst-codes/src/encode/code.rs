//! A family with an encoder.
//!
//! Building a [`Code`] picks a layout, and has a [plan](super::plan) made for it. Encoding and
//! decoding only carry out that plan.

use super::codec::{decode_all, encode_all};
use super::plan::{Plan, SyndromeSource};
use super::retrying::Retry;
use super::systematic::{Tail, longest_body};
use super::{ClusterDecoder, Codec, Decoded, SHORT, coset_encoder_or_table, for_each_word};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Independent};
use crate::embedding::Embedding;
use crate::error::{BatchError, BuildError, DecodeError, EncodeError};
use crate::likeliest::SearchSettings;
use crate::params::{Build, Params, RunLimitHint, check_length};
use crate::traits::BurstCode;
use crate::traits::family::has_syndrome;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use burst_bits as kernels;
use core::fmt;
use serde::{Deserialize, Serialize};

/// If messages have up to so many bits, a [`Matched`](crate::Matched) code tries each of them when
/// it is built.
const FEW_BITS: usize = 10;

/// A composition with an encoder: what you send data with. Its methods for that are [`Codec`]'s.
///
/// [`new`](Self::new) encodes into the [usual coset](crate::Family::usual_coset) if the family has
/// an encoder for that, and otherwise sends the syndrome after the message; see [`Layout`]. The
/// layout that a composition of this crate gets, and every bit that it writes, stay the same in
/// later releases.
///
/// A decoded word is the one that the encoder writes for its message, with one exception. A
/// family's own [screen](crate::Family::screen), such as a certified code's, takes too long to
/// repeat. So if that is the only test, the word has the right syndrome and carries the message
/// under some seed, but the encoder might have passed it over.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::<Exact<U4>>::new(1024)?;
/// assert_eq!(code.message_len(), 999);
///
/// let mut rng = seeded_rng(1);
/// let message = random_word(999, &mut rng);
/// let sent = code.encode(&message)?;
/// let received = Deletions::exactly(4)?.transmit(&sent, &mut rng)?;
/// assert_eq!(code.decode(&received)?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Code<F> {
    family: F,
    plan: Plan,
    /// Whether a word can take more than one burst. It saves asking the channel for each word.
    has_several: bool,
    /// The family's, for the same reason.
    alphabet_size: AlphabetSize,
}

/// What a sent word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Layout {
    /// A word of one coset of the family: a codeword of the construction itself.
    Coset,
    /// A shorter word of any coset, b zeros, a one, and the word's syndrome in mixed radix. Such
    /// words form a code, but not a coset of the family. If the channel can flip bits, all but the
    /// shorter word is sent twice. For [several bursts](crate::Times), t of span s, there is no
    /// marker, and each bit of the syndrome is sent 2ts + 1 times.
    Systematic,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Coset => "coset",
            Self::Systematic => "systematic",
        })
    }
}

// With the bounds on the methods and not on the block, the compiler says which part fails them.
impl<F> Code<F> {
    /// The code whose sent words have `length` bits. [`for_message`](Self::for_message) starts from
    /// the message's length instead.
    pub fn new(length: usize) -> Result<Self, BuildError>
    where
        F: BurstCode + Build,
    {
        Self::with_params(length, &Params::new())
    }

    /// As [`new`](Self::new), with settings for the parts.
    pub fn with_params(length: usize, params: &Params) -> Result<Self, BuildError>
    where
        F: BurstCode + Build,
    {
        Self::from_fn(length, params, F::build)
    }
}

impl<F: BurstCode> Code<F> {
    /// As [`with_params`](Self::with_params), for a family that `build` makes at any length.
    pub fn from_fn(
        length: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<Self, BuildError> {
        check_length(length)?;
        // The coset layout spends less, so it is tried first. Its encoders need a slightly looser
        // run limit than the paper's.
        let for_coset = params.hinting(|hints| {
            if hints.run_limit == RunLimitHint::Paper {
                hints.run_limit = RunLimitHint::Encodable;
            }
        });
        // If the family cannot be built so, the systematic layout may succeed, or else says why
        // not. An error of the plan is final: a family with an embedding never changes its layout.
        if let Ok(family) = build(length, &for_coset) {
            let syndrome = family.usual_coset();
            if let Some(embedding) = coset_encoder_or_table(&family, &syndrome) {
                let plan = Plan::in_coset(&family, syndrome, embedding)?;
                return Self::following(family, plan);
            }
        }
        Self::systematic_from_fn(length, params, build)
    }

    /// The code with the [systematic](Layout::Systematic) layout and the longest body that fits
    /// `length` bits.
    pub fn systematic_from_fn(
        length: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<Self, BuildError> {
        let (family, tail) = longest_body(length, |body_len| build(body_len, params))?;
        let plan = Plan::systematic(&family, tail)?;
        Self::following(family, plan)
    }

    /// The code with the [systematic](Layout::Systematic) layout whose body is a word of `family`.
    pub fn systematic(family: F) -> Result<Self, BuildError> {
        let tail = Tail::new(&family)?;
        check_length(tail.word_len())?;
        let plan = Plan::systematic(&family, tail)?;
        Self::following(family, plan)
    }

    /// The code that is the coset of `syndrome`, with the family's own encoder for that coset.
    pub fn coset(family: F, syndrome: Syndrome) -> Result<Self, BuildError> {
        syndrome.check(&family)?;
        let embedding = coset_encoder_or_table(&family, &syndrome).ok_or_else(|| {
            BuildError::Invalid(format!(
                "{} has no fast encoder for this coset (a run limit needs to be at least \
                 ⌈log n⌉ + 2, and tables stop at {SHORT} bits); `Code::systematic` takes any family",
                family.name()
            ))
        })?;
        let plan = Plan::in_coset(&family, syndrome, embedding)?;
        Self::following(family, plan)
    }

    /// The code that is the coset of `syndrome`, with an encoder whose words all lie in it.
    pub fn with_embedding(
        family: F,
        syndrome: Syndrome,
        embedding: Box<dyn Embedding>,
    ) -> Result<Self, BuildError> {
        syndrome.check(&family)?;
        let length = family.length();
        BuildError::check_range("the embedding's length", embedding.length(), length..=length)?;
        Self::following(family, Plan::untested(syndrome, embedding)?)
    }

    /// The code that follows `plan`, unless a trial shows that the plan does not work.
    fn following(family: F, plan: Plan) -> Result<Self, BuildError> {
        let has_several = family.channel().most_bursts() > 1;
        let code = Self { alphabet_size: family.alphabet_size(), family, plan, has_several };
        code.check_that_words_suit_channel()?;
        code.check_that_tails_can_pass()?;
        code.check_that_all_messages_match()?;
        Ok(code)
    }

    /// The encoder writes the family's alphabet, so the channel must take all of that.
    fn check_that_words_suit_channel(&self) -> Result<(), BuildError> {
        let of_channel = self.family.channel().alphabet_size();
        if of_channel.is_power_of_two() || of_channel == self.alphabet_size {
            return Ok(());
        }
        Err(BuildError::Invalid(format!(
            "the channel of {} takes {}, but its words are made of {}; put it in `OverAlphabet`",
            self.family.name(),
            of_channel.describe(),
            self.alphabet_size.describe()
        )))
    }

    /// A constraint may [test the whole sent word](crate::Constraint::on_sent_word). Some tails
    /// never pass, such as one with a long marker under a run limit. Encoding any one message shows
    /// that.
    fn check_that_tails_can_pass(&self) -> Result<(), BuildError> {
        let zeros = || Word::repeat(false, self.message_len());
        if self.plan.sent_tests.is_empty() || self.encode(&zeros()).is_ok() {
            return Ok(());
        }
        Err(BuildError::Invalid(format!(
            "{} has no encoder into a coset, and the syndrome that is sent after its word breaks \
             the limits; loosen them, or use a CRC code",
            self.family.name()
        )))
    }

    /// Matching needs half of all words to pass. In a very short code, fewer may do so by chance.
    fn check_that_all_messages_match(&self) -> Result<(), BuildError> {
        let is_matched = matches!(self.plan.body.retry(), Retry::Matching(_));
        if !is_matched || self.message_len() > FEW_BITS {
            return Ok(());
        }
        let mut all_match = true;
        for_each_word(self.message_len(), |_, message| {
            all_match = all_match && self.encode(message).is_ok();
        })?;
        if all_match {
            return Ok(());
        }
        Err(BuildError::Invalid(format!(
            "at {} bits, too few of the words pass for the matching encoder; use longer words, or \
             seeds",
            self.length()
        )))
    }

    pub(super) fn with_message_len(self, bits: usize) -> Self {
        Self { plan: self.plan.with_message_len(bits), ..self }
    }

    /// The family. With the systematic layout it is shorter than the sent word.
    pub fn family(&self) -> &F {
        &self.family
    }

    /// The coset that the words are in, unless the layout is systematic.
    pub fn syndrome(&self) -> Option<&Syndrome> {
        match &self.plan.syndrome {
            SyndromeSource::Fixed(syndrome) => Some(syndrome),
            SyndromeSource::Sent(_) => None,
        }
    }

    /// What a sent word is.
    pub fn layout(&self) -> Layout {
        self.syndrome().map_or(Layout::Systematic, |_| Layout::Coset)
    }

    /// What the encoder spends, n − k. For n symbols out of q it is n·log₂ q − k, rounded up.
    /// [`AlphabetSize::information_in`] gives the first term unrounded.
    pub fn redundancy(&self) -> usize {
        let information = libm::ceil(self.alphabet_size.information_in(self.length())) as usize;
        information - self.message_len()
    }

    /// Whether `word` is a codeword. The encoder need not use them all.
    pub fn contains(&self, word: &Bits) -> bool {
        let scratch = &mut Scratch::new();
        let has_its_syndrome = match &self.plan.syndrome {
            SyndromeSource::Fixed(syndrome) => has_syndrome(&self.family, word, syndrome, scratch),
            SyndromeSource::Sent(tail) => tail.is_word(&self.family, word, scratch),
        };
        has_its_syndrome
            && self.alphabet_size.admits(word)
            && self.plan.sent_tests.pass(word)
            && self.family.screen(&word[..self.family.length()], scratch)
    }

    /// Sets the codeword and the bursts of `decoded`.
    #[inline]
    fn correct(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        if !self.alphabet_size.admits(received) {
            return Err(DecodeError::Symbol);
        }
        let codeword = &mut decoded.codeword;
        let burst = match &self.plan.syndrome {
            SyndromeSource::Fixed(syndrome) => {
                self.family.correct_into(received, syndrome, codeword, scratch)?
            }
            SyndromeSource::Sent(tail) => {
                tail.correct(&self.family, received, codeword, scratch)?
            }
        };
        if self.has_several {
            decoded.burst = None;
            decoded.several = self.channel().explain_all(codeword, received).unwrap_or_default();
        } else {
            decoded.burst = burst;
            decoded.several.clear();
        }
        Ok(())
    }

    /// Sets the message of `decoded` from its codeword.
    #[inline]
    pub(super) fn extract(
        &self,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let Decoded { codeword, message, .. } = decoded;
        let body = codeword.get(..self.family.length()).ok_or(DecodeError::NoCodeword)?;
        let accept = |body: &Bits, scratch: &mut Scratch| {
            scratch.with_syndrome(&[], |syndrome, scratch| {
                self.plan.accepts(&self.family, body, syndrome, scratch)
            })
        };
        self.plan.body.extract(body, message, scratch, accept)?;
        if self.plan.encodes_again && !self.would_send(message, codeword, scratch) {
            return Err(DecodeError::NoMessage);
        }
        Ok(())
    }

    /// Whether `codeword` is the word that the encoder writes for `message`.
    fn would_send(&self, message: &Bits, codeword: &Bits, scratch: &mut Scratch) -> bool {
        scratch.with_word(|again, scratch| {
            self.encode_into(message, again, scratch).is_ok() && kernels::equal(again, codeword)
        })
    }
}

impl<F: BurstCode> Codec for Code<F> {
    fn length(&self) -> usize {
        self.plan.syndrome.word_len(&self.family)
    }

    fn message_len(&self) -> usize {
        self.plan.body.message_len()
    }

    fn channel(&self) -> &dyn BurstChannel {
        self.family.channel()
    }

    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        scratch.with_syndrome(&[], |syndrome, scratch| {
            self.plan.embed(&self.family, message, word, syndrome, scratch)?;
            if let SyndromeSource::Sent(tail) = &self.plan.syndrome
                && !tail.append(syndrome, word, scratch)
            {
                // A family of the user's has given residues that do not fit its moduli.
                syndrome.check(&self.family)?;
            }
            Ok(())
        })
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.correct(received, decoded, scratch)
            .and_then(|()| self.extract(decoded, scratch))
            .inspect_err(|_| decoded.clear())
    }

    fn encode_batch(
        &self,
        messages: &[&Bits],
        words: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<EncodeError>> {
        let fused = self.plan.embedding_alone().and_then(|(_, embedding)| embedding.as_fused());
        let step = |messages: &[&Bits], words: &mut Word, scratch: &mut Scratch| {
            fused.map_or(0, |fused| fused.embed_batch(messages, words, scratch))
        };
        encode_all(self, messages, words, scratch, step)
    }

    fn decode_batch(
        &self,
        received: &[&Bits],
        messages: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<DecodeError>> {
        // A fused path does not look for symbols outside the alphabet.
        let coset = self.plan.embedding_alone().filter(|_| self.alphabet_size.is_power_of_two());
        let step = |received: &[&Bits], messages: &mut Word, scratch: &mut Scratch| {
            let Some((syndrome, embedding)) = coset else { return 0 };
            self.family.decode_fused(received, syndrome, embedding, messages, scratch)
        };
        decode_all(self, received, messages, scratch, step)
    }

    fn cluster_decoder(
        &self,
        channel: &Independent,
        settings: SearchSettings,
    ) -> Result<ClusterDecoder<'_>, BuildError> {
        let decoder = self.likeliest(channel)?.with_settings(settings);
        Ok(Box::new(move |reads| Ok(decoder.decode(reads)?.message().to_bitvec())))
    }
}
