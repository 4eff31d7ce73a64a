//! The tail that makes any family a code: `body ‖ 0^b 1 ‖ syndrome(body) ‖ padding`.
//!
//! The marker is longer than a burst, so a burst leaves the body or the syndrome whole. If the
//! syndrome is whole it corrects the body; if the body is whole it gives the tail again.
//!
//! Only one reading can explain a word. Damage to the body shifts the marker's one, and damage to
//! the syndrome does not. That fails for a burst that keeps the length, or that can write a shifted
//! one of its own. For such a channel the marker and the syndrome are sent twice, so that no burst
//! turns one tail into another. For several bursts, [`Repeated`] takes their place.
//!
//! The tail is made of bits, unless the size of the alphabet is no power of two. Then the marker's
//! zeros and its one are whole symbols, and the syndrome is written in symbols too.

use super::repeated::Repeated;
use super::syndrome_field::SyndromeField;
use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, Shape};
use crate::embedding::Radix;
use crate::error::{BuildError, DecodeError};
use crate::params::check_length;
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use burst_bits as kernels;

/// A family may have only some lengths. They must be at most so far apart, for the next shorter one
/// to be found.
const LONGEST_GAP: usize = 256;

/// The longest family that `build` makes whose words fit `length` bits with their tail, and that
/// tail, padded to fill them.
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
    field: SyndromeField,
    /// Zeros that fill the word up to the length asked for.
    padding: usize,
    /// How often the marker and the syndrome are sent.
    copies: usize,
    /// For several bursts, this stands in for the marker and the syndrome, and `copies` is 0.
    repeated: Option<Repeated>,
}

/// Whether a burst of this `shape` can leave the marker's one where damage to the other part would.
fn can_forge_marker(shape: &Shape) -> bool {
    let can_write_shifted_one = !shape.is_pure() && shape.removed().min(shape.inserted()) > 1;
    shape.change() == 0 || can_write_shifted_one
}

impl Tail {
    pub(super) fn new(family: &dyn BurstCode) -> Result<Self, BuildError> {
        let alphabet_size = family.alphabet_size();
        let unit = if alphabet_size.is_power_of_two() { AlphabetSize::BITS } else { alphabet_size };
        let repeated = Repeated::of(family, unit)?;
        let copies = if repeated.is_some() {
            0
        } else if family.channel().shapes().iter().any(can_forge_marker) {
            2
        } else {
            1
        };
        let tail = Self {
            body_len: family.length(),
            // The symbol 1 is stored as zeros and a one.
            guard: family.channel().span() + unit.stored_bits() - 1,
            field: SyndromeField::new(Radix::new(family.moduli())?, unit)?,
            padding: 0,
            copies,
            repeated,
        };
        let whole_symbols = tail.word_len().next_multiple_of(family.channel().symbol_bits());
        Ok(tail.padded_to(whole_symbols))
    }

    fn padded_to(self, length: usize) -> Self {
        Self { padding: self.padding + length - self.word_len(), ..self }
    }

    /// The length of the body and the tail together.
    #[inline]
    pub(super) fn word_len(&self) -> usize {
        self.body_len + self.tail_len()
    }

    #[inline]
    fn tail_len(&self) -> usize {
        let marked_syndrome = self.guard + 1 + self.field.bit_len();
        let runs = self.repeated.as_ref().map_or(0, |repeated| repeated.bit_len(&self.field.radix));
        self.copies * marked_syndrome + runs + self.padding
    }

    /// Appends the tail. Returns `false` if the syndrome does not fit the family.
    pub(super) fn append(
        &self,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        for _ in 0..self.copies {
            self.append_marker(word);
            if !self.field.write(syndrome, word, scratch) {
                return false;
            }
        }
        if let Some(repeated) = &self.repeated
            && !repeated.append(&self.field.radix, syndrome, word, scratch)
        {
            return false;
        }
        kernels::append_zeros(word, self.padding);
        true
    }

    fn append_marker(&self, word: &mut Word) {
        kernels::append_zeros(word, self.guard);
        kernels::append_int(word, 1, 1);
    }

    /// Appends the tail for one burst, given the `field` that holds its syndrome.
    fn append_with_field(&self, field: &Bits, word: &mut Word) {
        for _ in 0..self.copies {
            self.append_marker(word);
            kernels::append(word, field);
        }
        kernels::append_zeros(word, self.padding);
    }

    /// Appends the tail of the body in `word`, if the family admits it.
    fn complete(&self, family: &dyn BurstCode, word: &mut Word, scratch: &mut Scratch) -> bool {
        scratch.with_syndrome(&[], |syndrome, scratch| {
            family.checksums(word, syndrome, scratch).is_ok()
                && self.append(syndrome, word, scratch)
        })
    }

    /// The burst that makes `received` of `word`, or `None` if they are equal.
    fn explain(
        family: &dyn BurstCode,
        word: &Bits,
        received: &Bits,
    ) -> Result<Option<Burst>, DecodeError> {
        if kernels::equal(word, received) {
            return Ok(None);
        }
        let burst = family.channel().explain(word, received).ok_or(DecodeError::NoCodeword)?;
        Ok(Some(burst))
    }

    /// As [`correct`](Self::correct), if the burst has spared the body.
    fn with_whole_body(
        &self,
        family: &dyn BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let body = received.get(..self.body_len).ok_or(DecodeError::NoCodeword)?;
        word.clear();
        kernels::append(word, body);
        if !self.complete(family, word, scratch) {
            return Err(DecodeError::NoCodeword);
        }
        Self::explain(family, word, received)
    }

    /// As [`correct`](Self::correct), if the burst has spared the syndrome.
    fn with_whole_syndrome(
        &self,
        family: &dyn BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let body_end =
            received.len().checked_sub(self.tail_len()).ok_or(DecodeError::NoCodeword)?;
        // A burst that touched the body ended before the marker's one.
        let marker_one = body_end + self.guard;
        if !received[marker_one] {
            return Err(DecodeError::NoCodeword);
        }
        scratch.with_syndrome(&[], |syndrome, scratch| {
            let packed = &received[marker_one + 1..][..self.field.bit_len()];
            if !self.field.read(packed, syndrome, scratch) {
                return Err(DecodeError::NoCodeword);
            }
            let append_and_explain = |body: &mut Word| {
                self.append_with_field(packed, body);
                Self::explain(family, body, received)
            };
            match family.correct_into(&received[..body_end], syndrome, word, scratch) {
                Ok(_) => append_and_explain(word),
                // The whole word may tell apart what the body alone cannot.
                Err(DecodeError::Ambiguous(bodies)) => {
                    let words = bodies.filter_map(|mut body| {
                        append_and_explain(&mut body).is_ok().then_some(body)
                    });
                    words.settle(word)?;
                    Self::explain(family, word, received)
                }
                Err(_) => Err(DecodeError::NoCodeword),
            }
        })
    }

    /// As [`correct`](Self::correct), for several bursts. It returns the first of them.
    fn by_majority(
        &self,
        repeated: &Repeated,
        family: &dyn BurstCode,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let syndrome = repeated.read_syndrome(
            &self.field.radix,
            self.body_len,
            self.tail_len(),
            received,
            scratch,
        )?;
        let bodies = repeated.bodies(family, received, &syndrome, word, scratch);

        // The body and the tail together must have had no more bursts than the channel allows.
        let channel = family.channel();
        let words = bodies.filter_map(|mut sent| {
            if !self.append(&syndrome, &mut sent, scratch) {
                return None;
            }
            let explains = kernels::equal(&sent, received) || channel.contains(&sent, received);
            explains.then_some(sent)
        });
        words.settle(word)?;
        Ok(channel.explain_all(word, received).and_then(|bursts| bursts.first().copied()))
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
            return self.by_majority(repeated, family, received, word, scratch);
        }
        let change = length_change(self.word_len(), received.len());
        if change != 0 && family.channel().shape(change).is_none() {
            return Err(DecodeError::length(self.word_len(), received.len()));
        }
        match self.with_whole_syndrome(family, received, word, scratch) {
            Err(DecodeError::NoCodeword) => self.with_whole_body(family, received, word, scratch),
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
                matches!(self.with_whole_body(family, word, again, scratch), Ok(None))
            })
    }
}
