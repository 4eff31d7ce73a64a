//! The tail that makes any family a code: `body ‖ 0^b 1 ‖ syndrome(body) ‖ padding`.
//!
//! The marker is longer than a burst, so a burst leaves the body or the syndrome whole. If the
//! syndrome is whole it corrects the body; if the body is whole it gives the tail again.

use super::radix::Radix;
use crate::traits::length_change;
use crate::{
    Bits, BuildError, Burst, BurstCode, Candidates, DecodeError, Scratch, Syndrome, Word, kernels,
};

#[derive(Debug)]
pub(super) struct Tail {
    body_len: usize,
    /// The zeros before the marker's one.
    guard: usize,
    radix: Radix,
    /// Zeros that fill the word up to the length asked for.
    padding: usize,
    /// Bits are only lost or only added. Then the marker keeps the balls apart, and the first
    /// reading that explains a word is the only one.
    pure: bool,
}

impl Tail {
    pub(super) fn new(family: &impl BurstCode) -> Result<Self, BuildError> {
        let shapes = family.channel().shapes();
        Ok(Self {
            body_len: family.length(),
            guard: shapes.iter().map(|shape| shape.span()).max().unwrap_or(0),
            radix: Radix::new(family.moduli())?,
            padding: 0,
            pure: shapes.iter().all(|shape| shape.is_pure()),
        })
    }

    pub(super) fn padded_to(self, length: usize) -> Self {
        Self { padding: self.padding + length - self.word_len(), ..self }
    }

    #[inline]
    pub(super) fn word_len(&self) -> usize {
        self.body_len + self.guard + 1 + self.radix.bit_len() + self.padding
    }

    /// Appends the tail. Returns `false` if the syndrome does not fit the family.
    pub(super) fn append(
        &self,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        kernels::append_zeros(word, self.guard);
        kernels::append_int(word, 1, 1);
        let fits = self.radix.pack(syndrome, word, scratch);
        kernels::append_zeros(word, self.padding);
        fits
    }

    /// Appends the tail of the body in `word`, if the family admits it.
    fn complete(&self, family: &impl BurstCode, word: &mut Word, scratch: &mut Scratch) -> bool {
        scratch.with_syndrome(&[], |syndrome, scratch| {
            family.checksums(word, syndrome, scratch).is_ok()
                && self.append(syndrome, word, scratch)
        })
    }

    /// `Some` if `received` is `word` or in its ball.
    fn explain(family: &impl BurstCode, word: &Bits, received: &Bits) -> Option<Option<Burst>> {
        if kernels::equal(word, received) {
            Some(None)
        } else {
            family.channel().explain(word, received).map(Some)
        }
    }

    fn with_whole_body(
        &self,
        family: &impl BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Option<Option<Burst>> {
        word.clear();
        kernels::append(word, received.get(..self.body_len)?);
        self.complete(family, word, scratch).then(|| Self::explain(family, word, received))?
    }

    fn with_whole_syndrome(
        &self,
        family: &impl BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        // A burst that touched the body ended before the marker's one.
        let body_end = received.len().checked_sub(self.word_len() - self.body_len);
        let body_end =
            body_end.filter(|end| received[end + self.guard]).ok_or(DecodeError::NoCodeword)?;
        scratch.with_syndrome(&[], |syndrome, scratch| {
            let packed = &received[body_end + self.guard + 1..][..self.radix.bit_len()];
            if !self.radix.unpack(packed, syndrome, scratch) {
                return Err(DecodeError::NoCodeword);
            }
            let finish = |word: &mut Word, scratch: &mut Scratch| {
                self.append(syndrome, word, scratch)
                    .then(|| Self::explain(family, word, received))?
            };
            match family.correct_into(&received[..body_end], syndrome, word, scratch) {
                Ok(_) => finish(word, scratch).ok_or(DecodeError::NoCodeword),
                Err(DecodeError::Ambiguous(bodies)) => Err(DecodeError::Ambiguous(
                    bodies.filter_map(|mut body| finish(&mut body, scratch).map(|_| body)),
                )),
                Err(_) => Err(DecodeError::NoCodeword),
            }
        })
    }

    /// Sets `word` to the whole word, tail included, that explains `received`.
    pub(super) fn correct(
        &self,
        family: &impl BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let change = length_change(self.word_len(), received.len());
        if change != 0 && family.channel().shape(change).is_none() {
            return Err(DecodeError::length(self.word_len(), received.len()));
        }
        let mut candidates = Candidates::default();
        match self.with_whole_syndrome(family, received, word, scratch) {
            Ok(burst) if self.pure || burst.is_none() => return Ok(burst),
            Ok(_) => candidates.add(word.clone()),
            Err(DecodeError::Ambiguous(found)) => candidates = found,
            Err(_) => {
                return self
                    .with_whole_body(family, received, word, scratch)
                    .ok_or(DecodeError::NoCodeword);
            }
        }
        if self.with_whole_body(family, received, word, scratch).is_some() {
            candidates.add(word.clone());
        }
        candidates.settle(word)?;
        Self::explain(family, word, received).ok_or(DecodeError::NoCodeword)
    }

    /// Whether `word` is a body that the family admits, with its own tail.
    pub(super) fn is_word(
        &self,
        family: &impl BurstCode,
        word: &Bits,
        scratch: &mut Scratch,
    ) -> bool {
        word.len() == self.word_len()
            && scratch.with_word(|again, scratch| {
                self.with_whole_body(family, word, again, scratch) == Some(None)
            })
    }
}
