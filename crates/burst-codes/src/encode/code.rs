//! A family with an encoder.

use super::retrying::Retrying;
use super::systematic::Tail;
use super::{ClusterDecoder, Codec, Decoded, SHORT, coset_encoder_or_table, for_each_word};
use crate::channel::{BurstChannel, Independent, random_word, seeded_rng};
use crate::embedding::{Embedding, SentTests};
use crate::error::{BuildError, DecodeError, EncodeError};
use crate::likeliest::SearchSettings;
use crate::params::{Build, Params, Retry, check_length};
use crate::traits::BurstCode;
use crate::traits::family::{MAX_SEED_BITS, has_syndrome, screened_out_by_any};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use burst_bits as kernels;
use core::fmt;
use serde::{Deserialize, Serialize};

/// How far apart the lengths of a family may be, for the systematic layout to find the next one down.
const LONGEST_GAP: usize = 256;

/// Up to this length, each message of a matched code is tried when it is built.
const FEW_BITS: usize = 10;

/// A composition with an encoder: what you send data with. Its methods for that are [`Codec`]'s.
///
/// [`new`](Self::new) encodes into the [usual coset](crate::Family::usual_coset) if every part has a fast encoder, and otherwise
/// sends the syndrome after the message; see [`Layout`]. Which one a composition of this crate
/// gets, and every bit that it writes, stay the same in later releases.
///
/// A decoded word is the one that the encoder writes for its message, with one exception. A family's own
/// [screen](crate::Family::screen), such as a certified code's, takes too long to repeat. So if that is the
/// only test, the word has the right syndrome and carries the message under some seed, but the encoder might
/// have passed it over.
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
    body: Retrying,
    form: Form,
    /// Whether the decoder encodes its message again, to see that the encoder would send this word.
    encodes_again: bool,
    /// Whether a word can take more than one burst.
    has_several: bool,
}

#[derive(Debug)]
enum Form {
    Coset(Syndrome),
    Systematic(Tail, SentTests),
}

impl Form {
    /// Whether `body` meets all but the family's screen. With a tail, that sets `syndrome`.
    #[inline]
    fn admits(
        &self,
        family: &(impl BurstCode + ?Sized),
        body: &Bits,
        syndrome: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        let Self::Systematic(tail, tests) = self else { return true };
        syndrome.set(&[]);
        family.checksums(body, syndrome, scratch).is_ok()
            && (tests.is_empty()
                || scratch.with_word(|sent, scratch| {
                    sent.extend_from_bitslice(body);
                    tail.append(syndrome, sent, scratch) && tests.pass(sent)
                }))
    }

    /// The share of the embedding's words that it does not admit, from a fixed sample, and erring high.
    fn failing_share(&self, family: &dyn BurstCode, embedding: &dyn Embedding) -> f64 {
        let samples = ((1 << 26) / embedding.length()).clamp(64, 1 << 14);
        let (rng, syndrome, scratch) =
            (&mut seeded_rng(0), &mut Syndrome::default(), &mut Scratch::new());
        let fails = |_: &usize| {
            let body = embedding.embed(&random_word(embedding.message_len(), rng));
            !body.is_ok_and(|body| self.admits(family, &body, syndrome, scratch))
        };
        let share = (0..samples).filter(fails).count() as f64 / samples as f64;
        // Three standard deviations.
        (share + 1.5 / libm::sqrt(samples as f64)).min(1.0)
    }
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
    /// shorter word is sent twice. For t bursts of span s there is no marker, and each bit of the
    /// syndrome is sent 2ts + 1 times.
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
    /// The code whose sent words have `length` bits. [`for_message`](Self::for_message) starts from the
    /// message's length instead.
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
        // The row-by-row encoder needs a looser run limit than the paper's, and so a wider window.
        let looser = params.hinting(|hints| hints.encodable = true);
        if let Ok(family) = build(check_length(length)?, &looser) {
            let syndrome = family.usual_coset();
            if let Some(embedding) = coset_encoder_or_table(&family, &syndrome) {
                return Self::in_coset(family, syndrome, embedding);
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
        let with_tail = |body_len| {
            let family = build(body_len, params)?;
            Tail::new(&family).map(|tail| (family, tail))
        };
        // A shorter body has no longer a tail, so the answer lies within one tail of `length`.
        let longest_tail = with_tail(check_length(length)?)?.1.word_len() - length;
        let shortest = length.saturating_sub(longest_tail).max(1);
        let (mut low, mut too_long) = (shortest, length);
        while low < too_long {
            let middle = low.midpoint(too_long);
            match with_tail(middle) {
                Ok((_, tail)) if tail.word_len() > length => too_long = middle,
                _ => low = middle + 1,
            }
        }
        // A family that has only some lengths may have none in that range.
        let (family, tail) = (shortest.saturating_sub(LONGEST_GAP).max(1)..too_long)
            .rev()
            .find_map(|body_len| {
                with_tail(body_len).ok().filter(|(_, tail)| tail.word_len() <= length)
            })
            .ok_or(BuildError::NoRoom { length })?;
        Self::with_tail(family, tail.padded_to(length))
    }

    /// The code with the [systematic](Layout::Systematic) layout whose body is a word of `family`.
    pub fn systematic(family: F) -> Result<Self, BuildError> {
        let tail = Tail::new(&family)?;
        check_length(tail.word_len())?;
        Self::with_tail(family, tail)
    }

    fn of(family: F, body: Retrying, form: Form, has_cheap_test: bool) -> Self {
        let encodes_again = has_cheap_test && body.retry() != Retry::Never;
        Self { has_several: family.channel().most_bursts() > 1, family, body, form, encodes_again }
    }

    fn with_tail(family: F, tail: Tail) -> Result<Self, BuildError> {
        let mut constraint = family.constraint()?;
        let tests = constraint.take_sent_tests();
        // The tail is not random, so no estimate says how often it passes.
        let seed_bits = if tests.is_empty() {
            constraint.seed_bits() + family.seed_bits()
        } else {
            MAX_SEED_BITS
        };
        let (is_tested, retry) = (!tests.is_empty(), constraint.retry(seed_bits));
        let has_unknown_share = is_tested || constraint.seed_bits() > 0;
        let has_cheap_test = constraint.has_cheap_test();
        let (length, embedding) = (tail.word_len(), constraint.into_embedding(family.length())?);
        let form = Form::Systematic(tail, tests);
        let body = Retrying::new(embedding, (retry, seed_bits), |embedding| {
            let failing =
                if has_unknown_share { form.failing_share(&family, embedding) } else { 0.0 };
            // The limits on a sent word are part of the family's screen too.
            match is_tested {
                true => failing.max(family.screened_out()),
                false => screened_out_by_any([failing, family.screened_out()].into_iter()),
            }
        });
        let body = body.map_err(|error| match error {
            BuildError::NoRoom { .. } => BuildError::NoRoom { length },
            other => other,
        })?;
        let code = Self::of(family, body, form, has_cheap_test);
        if is_tested && code.encode(&Word::repeat(false, code.message_len())).is_err() {
            return Err(BuildError::Invalid(format!(
                "{} has no encoder into a coset, and the syndrome that is sent after its word breaks the limits; loosen them, or use a CRC code",
                code.family.name()
            )));
        }
        code.with_all_matched()
    }

    /// Passes the code, unless it is so short that by chance under half of its words pass.
    fn with_all_matched(self) -> Result<Self, BuildError> {
        let mut is_whole = true;
        if self.body.retry() == Retry::Matching && self.message_len() <= FEW_BITS {
            for_each_word(self.message_len(), |_, message| {
                is_whole = is_whole && self.encode(message).is_ok()
            })?;
        }
        let length = self.length();
        is_whole.then_some(self).ok_or_else(|| BuildError::Invalid(format!(
            "at {length} bits, too few of the words pass for the matching encoder; use longer words, or seeds"
        )))
    }

    /// The code that is the coset of `syndrome`, with the family's fast encoder.
    pub fn coset(family: F, syndrome: Syndrome) -> Result<Self, BuildError> {
        syndrome.check(&family)?;
        let embedding = coset_encoder_or_table(&family, &syndrome).ok_or_else(|| {
            BuildError::Invalid(format!(
                "{} has no fast encoder for this coset (a run limit needs to be at least ⌈log n⌉ + 2, \
                 and tables stop at {SHORT} bits); `Code::systematic` takes any family",
                family.name()
            ))
        })?;
        Self::in_coset(family, syndrome, embedding)
    }

    fn in_coset(
        family: F,
        syndrome: Syndrome,
        embedding: Box<dyn Embedding>,
    ) -> Result<Self, BuildError> {
        let seed_bits = family.seed_bits();
        let constraint =
            (seed_bits > 0).then(|| family.constraint().ok()).flatten().unwrap_or_default();
        let retry = (constraint.retry(seed_bits), seed_bits);
        let body = Retrying::new(embedding, retry, |_| family.screened_out())?;
        Self::of(family, body, Form::Coset(syndrome), constraint.has_cheap_test())
            .with_all_matched()
    }

    /// The code that is the coset of `syndrome`, with an encoder whose words all lie in it.
    pub fn with_embedding(
        family: F,
        syndrome: Syndrome,
        embedding: Box<dyn Embedding>,
    ) -> Result<Self, BuildError> {
        syndrome.check(&family)?;
        BuildError::check_range(
            "the embedding's length",
            embedding.length(),
            family.length()..=family.length(),
        )?;
        let body = Retrying::new(embedding, (Retry::Never, 0), |_| 0.0)?;
        Ok(Self::of(family, body, Form::Coset(syndrome), false))
    }

    pub(super) fn with_message_len(self, bits: usize) -> Self {
        Self { body: self.body.with_message_len(bits), ..self }
    }

    /// The family. With the systematic layout it is shorter than the sent word.
    pub fn family(&self) -> &F {
        &self.family
    }

    /// The coset that the words are in, unless the layout is systematic.
    pub fn syndrome(&self) -> Option<&Syndrome> {
        match &self.form {
            Form::Coset(syndrome) => Some(syndrome),
            Form::Systematic(..) => None,
        }
    }

    /// What a sent word is.
    pub fn layout(&self) -> Layout {
        self.syndrome().map_or(Layout::Systematic, |_| Layout::Coset)
    }

    /// What the encoder spends, n − k.
    pub fn redundancy(&self) -> usize {
        self.length() - self.message_len()
    }

    /// Whether `word` is a codeword. The encoder need not use them all.
    pub fn contains(&self, word: &Bits) -> bool {
        let scratch = &mut Scratch::new();
        let holds = match &self.form {
            Form::Coset(syndrome) => has_syndrome(&self.family, word, syndrome, scratch),
            Form::Systematic(tail, tests) => {
                tail.is_word(&self.family, word, scratch) && tests.pass(word)
            }
        };
        holds && self.family.screen(&word[..self.family.length()], scratch)
    }

    fn decode_or_spoil(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        decoded.several.clear();
        decoded.burst = match &self.form {
            Form::Coset(syndrome) => {
                self.family.correct_into(received, syndrome, &mut decoded.codeword, scratch)
            }
            Form::Systematic(tail, _) => {
                tail.correct(&self.family, received, &mut decoded.codeword, scratch)
            }
        }?;
        if self.has_several {
            decoded.burst = None;
            decoded.several =
                self.channel().explain_all(&decoded.codeword, received).unwrap_or_default();
        }
        let body = decoded.codeword.get(..self.family.length()).ok_or(DecodeError::NoCodeword)?;
        self.body.extract(body, &mut decoded.message, scratch, |body, scratch| {
            scratch.with_syndrome(&[], |syndrome, scratch| self.accepts(body, syndrome, scratch))
        })?;
        let is_sent = !self.encodes_again
            || scratch.with_word(|again, scratch| {
                self.encode_into(&decoded.message, again, scratch).is_ok()
                    && kernels::equal(again, &decoded.codeword)
            });
        is_sent.then_some(()).ok_or(DecodeError::NoMessage)
    }

    /// Whether the encoder may send `body`.
    #[inline]
    fn accepts(&self, body: &Bits, syndrome: &mut Syndrome, scratch: &mut Scratch) -> bool {
        self.form.admits(&self.family, body, syndrome, scratch)
            && (self.body.retry() == Retry::Never || self.family.screen(body, scratch))
    }
}

impl<F: BurstCode> Codec for Code<F> {
    fn length(&self) -> usize {
        match &self.form {
            Form::Coset(_) => self.family.length(),
            Form::Systematic(tail, _) => tail.word_len(),
        }
    }

    fn message_len(&self) -> usize {
        self.body.message_len()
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
            self.body.embed(message, word, scratch, |body, scratch| {
                self.accepts(body, syndrome, scratch)
            })?;
            match &self.form {
                Form::Systematic(tail, _) if !tail.append(syndrome, word, scratch) => {
                    Ok(syndrome.check(&self.family)?)
                }
                _ => Ok(()),
            }
        })
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.decode_or_spoil(received, decoded, scratch).inspect_err(|_| decoded.clear())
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
