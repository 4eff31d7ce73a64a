//! The tail that makes any family for t bursts a code:
//! `body ‖ each bit of its syndrome, 2ts + 1 times`.
//!
//! Counted from the word's end, a burst of span s spoils at most s places of such a run, so a
//! majority gives the syndrome. The body may then end at any place that t bursts can move it to.

use crate::alphabet_size::AlphabetSize;
use crate::channel::changes;
use crate::embedding::Radix;
use crate::error::{BuildError, Candidates, DecodeError};
use crate::params::check_count;
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::collections::BTreeSet;

#[derive(Debug)]
pub(super) struct Repeated {
    /// Each copy of a bit is the symbol 0 or 1 of this alphabet.
    unit: AlphabetSize,
    /// How often each bit of the syndrome is sent.
    copies: usize,
    /// Every change of length that the bursts can make together.
    changes: BTreeSet<isize>,
}

impl Repeated {
    /// The tail for `family`, if that corrects more than one burst.
    pub(super) fn of(
        family: &dyn BurstCode,
        unit: AlphabetSize,
    ) -> Result<Option<Self>, BuildError> {
        let channel = family.channel();
        let count = channel.most_bursts();
        check_count(count)?;
        if count <= 1 {
            return Ok(None);
        }
        let copies = 2 * count * unit.symbols_in(channel.span()) + 1;
        Ok(Some(Self { unit, copies, changes: changes(&channel.shapes(), count) }))
    }

    pub(super) fn bit_len(&self, radix: &Radix) -> usize {
        self.unit.bits_for(self.copies) * radix.bit_len()
    }

    /// Appends the runs. Returns `false` if `syndrome` does not fit the `radix`.
    pub(super) fn append(
        &self,
        radix: &Radix,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        scratch.with_word(|packed, scratch| {
            let fits = radix.pack(syndrome, packed, scratch);
            for bit in packed.iter().by_vals() {
                for _ in 0..self.copies {
                    self.unit.push(word, bit.into());
                }
            }
            fits
        })
    }

    /// The syndrome that a majority in each run gives. The runs begin a tail of `tail_len` bits,
    /// which was sent after a body of `body_len`.
    pub(super) fn read_syndrome(
        &self,
        radix: &Radix,
        body_len: usize,
        tail_len: usize,
        received: &Bits,
        scratch: &mut Scratch,
    ) -> Result<Syndrome, DecodeError> {
        let sent_len = body_len + tail_len;
        let change = length_change(sent_len, received.len());
        if received.len() < tail_len || !self.changes.contains(&change) {
            return Err(DecodeError::length(sent_len, received.len()));
        }
        let runs = &received[received.len() - tail_len..][..self.bit_len(radix)];
        let ones_in = |run: &Bits| self.unit.unpack(run).filter(|&symbol| symbol == 1).count();
        let majority = |run: &Bits| 2 * ones_in(run) > self.copies;
        let packed: Word = runs.chunks(self.unit.bits_for(self.copies)).map(majority).collect();

        let mut syndrome = Syndrome::default();
        if !radix.unpack(&packed, &mut syndrome, scratch) {
            return Err(DecodeError::NoCodeword);
        }
        Ok(syndrome)
    }

    /// The bodies with this `syndrome` that can have become the start of `received`, wherever the
    /// damaged body may end. `spare` is overwritten.
    pub(super) fn bodies(
        &self,
        family: &dyn BurstCode,
        received: &Bits,
        syndrome: &Syndrome,
        spare: &mut Word,
        scratch: &mut Scratch,
    ) -> Candidates {
        let mut bodies = Candidates::default();
        for &change in &self.changes {
            let Some(end) = family.length().checked_add_signed(change) else { continue };
            let Some(damaged) = received.get(..end) else { continue };
            match family.correct_into(damaged, syndrome, spare, scratch) {
                Ok(_) => bodies.add(spare.clone()),
                Err(DecodeError::Ambiguous(more)) => bodies.extend(more),
                Err(_) => {}
            }
        }
        bodies
    }
}
