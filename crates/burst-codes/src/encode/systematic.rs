//! The tail that makes any family a code: `body ‖ 0^b 1 ‖ syndrome(body) ‖ padding`.
//!
//! The marker is longer than a burst, so a burst leaves the body or the syndrome whole. If the
//! syndrome is whole it corrects the body; if the body is whole it gives the tail again.
//!
//! Only one reading can explain a word. Damage to the body shifts the marker's one, and damage to
//! the syndrome does not. That fails for a burst that keeps the length, or that can write a shifted
//! one of its own. For such a channel the marker and the syndrome are sent twice, so that no burst
//! turns one tail into another. For several bursts, [`Repeated`] takes their place.

use super::radix::Radix;
use super::repeated::Repeated;
use crate::channel::{Burst, Shape};
use crate::error::{BuildError, DecodeError};
use crate::params::check_length;
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use burst_bits as kernels;

/// A family may have only some lengths. They must be at most so far apart, for the next shorter one to
/// be found.
const LONGEST_GAP: usize = 256;

/// The longest family that `build` makes whose words fit `length` bits with their tail, and that tail,
/// padded to fill them.
pub(super) fn longest_body<F: BurstCode>(
    length: usize,
    build: impl Fn(usize) -> Result<F, BuildError>,
) -> Result<(F, Tail), BuildError> {
    let with_tail = |body_len| {
        let family = build(body_len)?;
        Tail::new(&family).map(|tail| (family, tail))
    };
    // A shorter body never has a longer tail, so the answer lies within one tail of `length`.
    let (_, longest_tail) = with_tail(check_length(length)?)?;
    let shortest = length.saturating_sub(longest_tail.word_len() - length).max(1);

    // A binary search finds the shortest body that is too long.
    let mut low = shortest;
    let mut too_long = length;
    while low < too_long {
        let middle = low.midpoint(too_long);
        if with_tail(middle).is_ok_and(|(_, tail)| tail.word_len() > length) {
            too_long = middle;
        } else {
            low = middle + 1;
        }
    }

    for body_len in (shortest.saturating_sub(LONGEST_GAP).max(1)..too_long).rev() {
        if let Ok((family, tail)) = with_tail(body_len)
            && tail.word_len() <= length
        {
            return Ok((family, tail.padded_to(length)));
        }
    }
    Err(BuildError::NoRoom { length })
}

#[derive(Debug)]
pub(super) struct Tail {
    body_len: usize,
    /// The zeros before the marker's one.
    guard: usize,
    radix: Radix,
    /// Zeros that fill the word up to the length asked for.
    padding: usize,
    /// How often the marker and the syndrome are sent.
    copies: usize,
    repeated: Option<Repeated>,
}

impl Tail {
    pub(super) fn new(family: &dyn BurstCode) -> Result<Self, BuildError> {
        let shapes = family.channel().shapes();
        let can_forge = |shape: &Shape| {
            shape.change() == 0 || !shape.is_pure() && shape.removed().min(shape.inserted()) > 1
        };
        let repeated = Repeated::of(family)?;
        let tail = Self {
            body_len: family.length(),
            guard: family.channel().span(),
            radix: Radix::new(family.moduli())?,
            padding: 0,
            copies: if repeated.is_some() {
                0
            } else {
                1 + usize::from(shapes.iter().any(can_forge))
            },
            repeated,
        };
        let whole_symbols = tail.word_len().next_multiple_of(family.channel().symbol_bits());
        Ok(tail.padded_to(whole_symbols))
    }

    fn padded_to(self, length: usize) -> Self {
        Self { padding: self.padding + length - self.word_len(), ..self }
    }

    #[inline]
    pub(super) fn word_len(&self) -> usize {
        let runs = self.repeated.as_ref().map_or(0, |repeated| repeated.bit_len(&self.radix));
        self.body_len + runs + self.copies * (self.guard + 1 + self.radix.bit_len()) + self.padding
    }

    /// Appends the tail. Returns `false` if the syndrome does not fit the family.
    pub(super) fn append(
        &self,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        let fits = (0..self.copies).all(|_| {
            kernels::append_zeros(word, self.guard);
            kernels::append_int(word, 1, 1);
            self.radix.pack(syndrome, word, scratch)
        });
        let fits = fits
            && self
                .repeated
                .iter()
                .all(|repeated| repeated.append(&self.radix, syndrome, word, scratch));
        kernels::append_zeros(word, self.padding);
        fits
    }

    /// Appends the tail of the body in `word`, if the family admits it.
    fn complete(&self, family: &dyn BurstCode, word: &mut Word, scratch: &mut Scratch) -> bool {
        scratch.with_syndrome(&[], |syndrome, scratch| {
            family.checksums(word, syndrome, scratch).is_ok()
                && self.append(syndrome, word, scratch)
        })
    }

    /// `Some` if `received` is `word` or in its ball.
    fn explain(family: &dyn BurstCode, word: &Bits, received: &Bits) -> Option<Option<Burst>> {
        if kernels::equal(word, received) {
            Some(None)
        } else {
            family.channel().explain(word, received).map(Some)
        }
    }

    fn with_whole_body(
        &self,
        family: &dyn BurstCode,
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
        family: &dyn BurstCode,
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
                Err(DecodeError::Ambiguous(bodies)) => {
                    bodies
                        .filter_map(|mut body| finish(&mut body, scratch).map(|_| body))
                        .settle(word)?;
                    Self::explain(family, word, received).ok_or(DecodeError::NoCodeword)
                }
                Err(_) => Err(DecodeError::NoCodeword),
            }
        })
    }

    /// Sets `word` to the whole word, tail included, that explains `received`.
    pub(super) fn correct(
        &self,
        family: &dyn BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        if let Some(repeated) = &self.repeated {
            let tail = |syndrome: &Syndrome, word: &mut Word, scratch: &mut Scratch| {
                self.append(syndrome, word, scratch)
            };
            return repeated.correct(
                (family, &self.radix, self.word_len()),
                &tail,
                received,
                word,
                scratch,
            );
        }
        let change = length_change(self.word_len(), received.len());
        if change != 0 && family.channel().shape(change).is_none() {
            return Err(DecodeError::length(self.word_len(), received.len()));
        }
        match self.with_whole_syndrome(family, received, word, scratch) {
            Err(DecodeError::NoCodeword) => {
                self.with_whole_body(family, received, word, scratch).ok_or(DecodeError::NoCodeword)
            }
            settled => settled,
        }
    }

    /// Whether `word` is a body that the family admits, with its own tail.
    pub(super) fn is_word(
        &self,
        family: &dyn BurstCode,
        word: &Bits,
        scratch: &mut Scratch,
    ) -> bool {
        word.len() == self.word_len()
            && scratch.with_word(|again, scratch| {
                self.with_whole_body(family, word, again, scratch) == Some(None)
            })
    }
}
