//! A family that corrects the errors of a channel.

use super::family::has_syndrome;
use super::{Family, RivalTest};
use crate::channel::{Burst, BurstChannel, NoBursts, changes};
use crate::embedding::Embedding;
use crate::error::DecodeError;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;

/// A family each of whose cosets corrects the errors of a channel. It can be a level of a
/// [`LevelIntersection`](crate::LevelIntersection), and [`Code`](crate::Code) gives it an encoder.
///
/// Implement [`channel`](Self::channel) and [`propose`](Self::propose). Call
/// [`correct`](Self::correct), which succeeds only if the proposal is a codeword with the received
/// word in its ball.
///
/// A code that is only ever decoded [by probability](crate::Likeliest) has no ball, and implements
/// neither: `impl BurstCode for Mine {}` is all that it takes.
///
/// ```
/// use burst_codes::prelude::*;
///
/// // Any word that meets the constraint is a codeword of its own coset.
/// let family = Exact::<U3>::new(12)?;
/// let sent = parse_word("011 010 110 001")?;
/// let fixed = family.correct(&parse_word("011 0 10 001")?, &family.syndrome(&sent)?)?;
/// assert_eq!(fixed.codeword(), sent);
/// assert_eq!(fixed.bursts()[0].removed(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not correct a channel's errors by itself",
    label = "expected a `BurstCode`",
    note = "a `SingleDeletionCode` `C` becomes one as `Interleaved<C, C, U1>`; put any other row code in `Interleaved` too, or give a bare checksum a decoder with `Searched`"
)]
pub trait BurstCode: Family {
    /// The errors that it corrects. The default has no bursts.
    fn channel(&self) -> &dyn BurstChannel {
        &NoBursts
    }

    /// Sets `word` to the codeword that `received` should have come from. The library passes only
    /// words that are no codewords, and whose length the channel can give.
    fn propose(
        &self,
        _received: &Bits,
        _syndrome: &Syndrome,
        _word: &mut Word,
        _scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        Err(DecodeError::NoCodeword)
    }

    /// A fast way to find the words that share a received word with another of their coset, for a
    /// family that is only almost a code.
    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        None
    }

    /// As [`correct`](Self::correct), into the caller's buffers. Returns the burst, or the first of
    /// several, unless `received` is intact. After an error the content of `word` is arbitrary.
    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        correct_by_proposal(self, received, syndrome, word, scratch)
    }

    /// Appends the messages of the first of the `received` words, as far as a fused path can decode
    /// them in one go, and returns their number. Each is the message that
    /// [`correct_into`](Self::correct_into) and `encoder` would give.
    #[doc(hidden)]
    fn decode_fused(
        &self,
        _received: &[&Bits],
        _syndrome: &Syndrome,
        _encoder: &dyn Embedding,
        _messages: &mut Word,
        _scratch: &mut Scratch,
    ) -> usize {
        0
    }

    /// The word of the coset of `syndrome` that is `received` or has it in its ball.
    fn correct(&self, received: &Bits, syndrome: &Syndrome) -> Result<Correction, DecodeError> {
        syndrome.check(self)?;
        if !self.alphabet_size().admits(received) {
            return Err(DecodeError::Symbol);
        }
        let mut codeword = Word::new();
        let burst = self.correct_into(received, syndrome, &mut codeword, &mut Scratch::new())?;
        let bursts = if self.channel().most_bursts() == 1 {
            burst.into_iter().collect()
        } else {
            self.channel().explain_all(&codeword, received).unwrap_or_default()
        };
        Ok(Correction { codeword, bursts })
    }
}

/// A codeword, and what happened to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Correction {
    codeword: Word,
    bursts: Vec<Burst>,
}

impl Correction {
    /// The codeword.
    pub fn codeword(&self) -> &Bits {
        &self.codeword
    }

    /// What turns the codeword into the received word, in this order: nothing if that was intact.
    pub fn bursts(&self) -> &[Burst] {
        &self.bursts
    }
}

/// The default of [`BurstCode::correct_into`]: it has `code` propose a word, and checks that word.
pub(crate) fn correct_by_proposal<C: BurstCode + ?Sized>(
    code: &C,
    received: &Bits,
    syndrome: &Syndrome,
    word: &mut Word,
    scratch: &mut Scratch,
) -> Result<Option<Burst>, DecodeError> {
    check_and_correct(code, received, syndrome, word, scratch, |word, scratch| {
        let channel = code.channel();
        let mut proposal = code.propose(received, syndrome, word, scratch);
        if let Err(DecodeError::Ambiguous(candidates)) = proposal {
            // The checks may leave just one of the candidates.
            let checked = candidates.filter_map(|candidate| {
                let holds = has_syndrome(code, &candidate, syndrome, scratch)
                    && channel.contains(&candidate, received);
                holds.then_some(candidate)
            });
            proposal = checked.settle(word);
        }
        confirm(code, proposal, word, syndrome, scratch)?;

        if let Some(burst) = channel.explain(word, received) {
            return Ok(burst);
        }
        let several = channel.explain_all(word, received).unwrap_or_default();
        several.first().copied().ok_or(DecodeError::NoCodeword)
    })
}

/// All of correcting but `find`, which must set its word to a member of the coset and
/// return the burst of the channel that makes `received` of it, or fail.
#[inline]
pub(crate) fn check_and_correct<C: BurstCode + ?Sized>(
    code: &C,
    received: &Bits,
    syndrome: &Syndrome,
    word: &mut Word,
    scratch: &mut Scratch,
    find: impl FnOnce(&mut Word, &mut Scratch) -> Result<Burst, DecodeError>,
) -> Result<Option<Burst>, DecodeError> {
    if has_syndrome(code, received, syndrome, scratch) {
        word.clear();
        kernels::append(word, received);
        return Ok(None);
    }
    let channel = code.channel();
    let change = length_change(code.length(), received.len());
    if can_change_length(channel, change) {
        return find(word, scratch).map(Some);
    }
    if channel.has_bursts() && change != 0 {
        return Err(DecodeError::length(code.length(), received.len()));
    }
    // A malformed syndrome matches no word, so it may be the real cause.
    syndrome.check(code)?;
    Err(if channel.has_bursts() { DecodeError::NoCodeword } else { DecodeError::NoBall })
}

/// Whether one burst of `channel`, or as many as it allows, can change a length by `change`.
#[inline]
fn can_change_length(channel: &dyn BurstChannel, change: isize) -> bool {
    if channel.shape(change).is_some() {
        return true;
    }
    let count = channel.most_bursts();
    count > 1 && changes(&channel.shapes(), count).contains(&change)
}

/// Passes `found` on if `word` has the syndrome. A malformed syndrome matches no word, so it is
/// looked for only after a failure.
#[inline]
pub(crate) fn confirm<F: Family + ?Sized, T>(
    family: &F,
    found: Result<T, DecodeError>,
    word: &Bits,
    syndrome: &Syndrome,
    scratch: &mut Scratch,
) -> Result<T, DecodeError> {
    if found.is_ok() && has_syndrome(family, word, syndrome, scratch) {
        return found;
    }
    syndrome.check(family)?;
    Err(found.err().unwrap_or(DecodeError::NoCodeword))
}

impl<C: BurstCode + ?Sized> BurstCode for Box<C> {
    crate::forward!(self => (**self); BurstCode);
}

impl<C: BurstCode + ?Sized> BurstCode for &C {
    crate::forward!(self => (**self); BurstCode);
}
