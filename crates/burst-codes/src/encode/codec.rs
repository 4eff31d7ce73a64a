//! What a link needs of a code: encode and decode.

use super::batch::{FusedStep, convert_all, no_fused_step};
use crate::channel::{Burst, BurstChannel, Independent, NoBursts};
use crate::error::{BatchError, BuildError, Candidates, DecodeError, EncodeError, LengthError};
use crate::likeliest::SearchSettings;
use crate::word::{Bits, Scratch, Word};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;
use core::fmt::Debug;
use core::mem::take;

/// Gives the message for several reads of one word.
pub type ClusterDecoder<'a> = Box<dyn Fn(&[Word]) -> Result<Word, DecodeError> + Sync + 'a>;

/// Encodes messages of one length as words of another, and decodes what a channel makes of them.
///
/// [`Code`](crate::Code) implements it for every composition. Implement it yourself only for a code
/// that is no [`Family`](crate::Family), to run it in the simulator or on a stream.
pub trait Codec: Debug + Send + Sync {
    /// The length of a sent word, n.
    fn length(&self) -> usize;

    /// The length of a message, k.
    fn message_len(&self) -> usize;

    /// The errors that it always corrects. The default has no bursts.
    fn channel(&self) -> &dyn BurstChannel {
        &NoBursts
    }

    /// As [`encode`](Self::encode), into the caller's buffers.
    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError>;

    /// As [`decode`](Self::decode), into the caller's buffers. After an error `decoded` is empty.
    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError>;

    /// The word to send for `message`.
    fn encode(&self, message: &Bits) -> Result<Word, EncodeError> {
        let mut word = Word::new();
        self.encode_into(message, &mut word, &mut Scratch::new())?;
        Ok(word)
    }

    /// The message whose codeword is `received` or has it in its ball. Damage beyond the channel
    /// gives an error, or the message of another codeword whose ball holds `received`.
    /// [`Code`](crate::Code) says what it checks of that codeword.
    fn decode(&self, received: &Bits) -> Result<Decoded, DecodeError> {
        let mut decoded = Decoded::default();
        self.decode_into(received, &mut decoded, &mut Scratch::new())?;
        Ok(decoded)
    }

    /// Appends the word for each of `messages` to `words`, end to end. Each message must have
    /// exactly k bits. One that cannot be encoded gets n zeros, and is listed in the error. The
    /// other messages are still encoded.
    ///
    /// The words are those of [`encode`](Self::encode). For short words of
    /// [`Exact`](crate::Exact) a batch is faster, since the code sets itself up only once.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    ///
    /// let code = Code::<Exact<U4>>::new(1024)?;
    /// let scratch = &mut Scratch::new();
    /// let data = random_word(3 * code.message_len(), &mut seeded_rng(1));
    /// let messages: Vec<&Bits> = data.chunks(code.message_len()).collect();
    /// let mut sent = Word::new();
    /// code.encode_batch(&messages, &mut sent, scratch)?;
    ///
    /// // The second word loses its first four bits.
    /// let received = [&sent[..1024], &sent[1028..2048], &sent[2048..]];
    /// let mut decoded = Word::new();
    /// code.decode_batch(&received, &mut decoded, scratch)?;
    /// assert_eq!(decoded, data);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn encode_batch(
        &self,
        messages: &[&Bits],
        words: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<EncodeError>> {
        encode_all(self, messages, words, scratch, no_fused_step)
    }

    /// Appends the message of each of the `received` words to `messages`, end to end. A word that
    /// cannot be decoded gets k zeros, and is listed in the error. The other words are still
    /// decoded.
    ///
    /// The messages and the errors are those of [`decode`](Self::decode), which also tells the
    /// codeword and the bursts. [`encode_batch`](Self::encode_batch) has an example.
    fn decode_batch(
        &self,
        received: &[&Bits],
        messages: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<DecodeError>> {
        decode_all(self, received, messages, scratch, no_fused_step)
    }

    /// How the simulator decodes several reads of a word that come from `channel`. The default
    /// decodes each read by itself, and takes the message with the most votes.
    /// [`Code`](crate::Code) finds the [likeliest](crate::Code::likeliest) word.
    fn cluster_decoder(
        &self,
        _channel: &Independent,
        _settings: SearchSettings,
    ) -> Result<ClusterDecoder<'_>, BuildError> {
        Ok(Box::new(|reads| vote(self, reads)))
    }
}

impl<C: Codec + ?Sized> Codec for Box<C> {
    fn length(&self) -> usize {
        (**self).length()
    }

    fn message_len(&self) -> usize {
        (**self).message_len()
    }

    fn channel(&self) -> &dyn BurstChannel {
        (**self).channel()
    }

    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        (**self).encode_into(message, word, scratch)
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        (**self).decode_into(received, decoded, scratch)
    }

    fn encode_batch(
        &self,
        messages: &[&Bits],
        words: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<EncodeError>> {
        (**self).encode_batch(messages, words, scratch)
    }

    fn decode_batch(
        &self,
        received: &[&Bits],
        messages: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), BatchError<DecodeError>> {
        (**self).decode_batch(received, messages, scratch)
    }

    fn cluster_decoder(
        &self,
        channel: &Independent,
        settings: SearchSettings,
    ) -> Result<ClusterDecoder<'_>, BuildError> {
        (**self).cluster_decoder(channel, settings)
    }
}

/// A message, its codeword, and what was repaired.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    pub(super) message: Word,
    pub(super) codeword: Word,
    /// One burst is kept apart from `several`, so that it needs no allocation.
    pub(super) burst: Option<Burst>,
    /// If there are any, they stand in for `burst`.
    pub(super) several: Vec<Burst>,
}

impl Decoded {
    /// The message.
    #[inline]
    pub fn message(&self) -> &Bits {
        &self.message
    }

    /// The message, owned.
    pub fn into_message(self) -> Word {
        self.message
    }

    /// The word that was sent.
    #[inline]
    pub fn codeword(&self) -> &Bits {
        &self.codeword
    }

    /// What turns the codeword into the received word, in this order: nothing if that was intact.
    /// Where a burst could lie at several places, the last of them stands for all.
    #[inline]
    pub fn bursts(&self) -> &[Burst] {
        if self.several.is_empty() { self.burst.as_slice() } else { &self.several }
    }

    /// Fills it in, for a [`Codec`] of your own.
    pub fn set(&mut self, message: &Bits, codeword: &Bits, burst: Option<Burst>) {
        self.clear();
        kernels::append(&mut self.message, message);
        kernels::append(&mut self.codeword, codeword);
        self.burst = burst;
    }

    /// As [`set`](Self::set), for a code that corrects several bursts. They are in the order of
    /// [`bursts`](Self::bursts).
    pub fn set_several(&mut self, message: &Bits, codeword: &Bits, bursts: &[Burst]) {
        self.set(message, codeword, None);
        self.several.extend_from_slice(bursts);
    }

    /// Empties it, keeping its buffers.
    pub fn clear(&mut self) {
        self.message.clear();
        self.codeword.clear();
        self.several.clear();
        self.burst = None;
    }
}

/// [`Codec::encode_batch`], with a `fused` path.
pub(super) fn encode_all(
    code: &(impl Codec + ?Sized),
    messages: &[&Bits],
    words: &mut Word,
    scratch: &mut Scratch,
    fused: impl FusedStep,
) -> Result<(), BatchError<EncodeError>> {
    convert_all(messages, code.length(), words, scratch, fused, |message, words, scratch| {
        scratch.with_word(|word, scratch| {
            code.encode_into(message, word, scratch)?;
            // A user's codec may write a word of the wrong length, which would shift the others.
            LengthError::check(code.length(), word.len())?;
            kernels::append(words, word);
            Ok(())
        })
    })
}

/// [`Codec::decode_batch`], with a `fused` path.
pub(super) fn decode_all(
    code: &(impl Codec + ?Sized),
    received: &[&Bits],
    messages: &mut Word,
    scratch: &mut Scratch,
    fused: impl FusedStep,
) -> Result<(), BatchError<DecodeError>> {
    with_decoded(scratch, |decoded, scratch| {
        convert_all(received, code.message_len(), messages, scratch, fused, |word, out, scratch| {
            code.decode_into(word, decoded, scratch)?;
            if decoded.message.len() != code.message_len() {
                return Err(DecodeError::NoMessage);
            }
            kernels::append(out, &decoded.message);
            Ok(())
        })
    })
}

/// Lends `work` a [`Decoded`] whose two words are buffers of `scratch`.
fn with_decoded<R>(scratch: &mut Scratch, work: impl FnOnce(&mut Decoded, &mut Scratch) -> R) -> R {
    scratch.with_word(|message, scratch| {
        scratch.with_word(|codeword, scratch| {
            let mut decoded =
                Decoded { message: take(message), codeword: take(codeword), ..Decoded::default() };
            let result = work(&mut decoded, scratch);
            *message = decoded.message;
            *codeword = decoded.codeword;
            result
        })
    })
}

/// The message that the most reads decode to, each by itself.
fn vote(code: &(impl Codec + ?Sized), reads: &[Word]) -> Result<Word, DecodeError> {
    let first_read = reads.first().ok_or(DecodeError::NoReads)?;
    let mut votes: Vec<Decoded> = reads.iter().filter_map(|read| code.decode(read).ok()).collect();
    if votes.is_empty() {
        // The first read's error stands for all.
        return code.decode(first_read).map(Decoded::into_message);
    }

    votes.sort_by(|one, other| one.message().cmp(other.message()));
    let mut groups: Vec<&[Decoded]> =
        votes.chunk_by(|one, other| one.message() == other.message()).collect();
    let most = groups.iter().map(|group| group.len()).max().unwrap_or(0);
    groups.retain(|group| group.len() == most);
    if let [winners] = groups[..] {
        return Ok(winners[0].message().to_bitvec());
    }

    let mut tied = Candidates::default();
    for group in groups {
        tied.add(group[0].codeword().to_bitvec());
    }
    Err(DecodeError::Ambiguous(tied))
}
