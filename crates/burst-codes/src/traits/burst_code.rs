//! A family that corrects the errors of a channel.

use super::family::has_syndrome;
use super::{Family, RivalTest};
use crate::channel::{Burst, BurstChannel, NoBursts, changes};
use crate::error::DecodeError;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::vec::Vec;
use burst_bits as kernels;

/// A family each of whose cosets corrects the errors of a channel. It can be a level of a
/// [`LevelIntersection`](crate::LevelIntersection), and [`Code`](crate::Code) gives it an encoder.
///
/// Implement [`channel`](Self::channel) and [`propose`](Self::propose). Call [`correct`](Self::correct), which
/// succeeds only if the proposal is a codeword with the received word in its ball.
///
/// A code that is only ever decoded [by probability](crate::Likeliest) has no ball, and implements neither:
/// `impl BurstCode for Mine {}` is all that it takes.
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

    /// A fast way to find the words that share a received word with another of their coset, for a family that is only
    /// almost a code.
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
        check_and_correct(self, received, syndrome, word, scratch, |word, scratch| {
            let proposal = match self.propose(received, syndrome, word, scratch) {
                Err(DecodeError::Ambiguous(candidates)) => candidates
                    .filter_map(|word| {
                        let holds = has_syndrome(self, &word, syndrome, scratch);
                        (holds && self.channel().contains(&word, received)).then_some(word)
                    })
                    .settle(word),
                other => other,
            };
            confirm(self, proposal, word, syndrome, scratch)?;
            let (channel, word) = (self.channel(), &**word);
            let first = || channel.explain_all(word, received)?.first().copied();
            channel.explain(word, received).or_else(first).ok_or(DecodeError::NoCodeword)
        })
    }

    /// The word of the coset of `syndrome` that is `received` or has it in its ball.
    fn correct(&self, received: &Bits, syndrome: &Syndrome) -> Result<Correction, DecodeError> {
        syndrome.check(self)?;
        let mut codeword = Word::new();
        let burst = self.correct_into(received, syndrome, &mut codeword, &mut Scratch::new())?;
        let bursts = match self.channel().most_bursts() {
            1 => burst.into_iter().collect(),
            _ => self.channel().explain_all(&codeword, received).unwrap_or_default(),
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
    let several_give = |change| {
        channel.most_bursts() > 1
            && changes(&channel.shapes(), channel.most_bursts()).contains(&change)
    };
    match length_change(code.length(), received.len()) {
        change if channel.shape(change).is_some() || several_give(change) => {
            find(word, scratch).map(Some)
        }
        _ if !channel.has_bursts() => {
            syndrome.check(code).map_err(Into::into).and(Err(DecodeError::NoBall))
        }
        0 => syndrome.check(code).map_err(Into::into).and(Err(DecodeError::NoCodeword)),
        _ => Err(DecodeError::length(code.length(), received.len())),
    }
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
    match found {
        Ok(found) if has_syndrome(family, word, syndrome, scratch) => Ok(found),
        failed => {
            syndrome.check(family)?;
            failed.and(Err(DecodeError::NoCodeword))
        }
    }
}

impl<C: BurstCode + ?Sized> BurstCode for Box<C> {
    crate::forward!(self => (**self); BurstCode);
}

impl<C: BurstCode + ?Sized> BurstCode for &C {
    crate::forward!(self => (**self); BurstCode);
}
