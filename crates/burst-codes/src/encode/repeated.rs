//! The tail that makes any family for t bursts a code: `body ‖ each bit of its syndrome, 2ts + 1 times`.
//!
//! Counted from the word's end, a burst of span s spoils at most s places of such a run, so a majority
//! gives the syndrome. The body may then end at any place that t bursts can move it to.

use super::radix::Radix;
use crate::channel::{Burst, changes};
use crate::error::{BuildError, Candidates, DecodeError};
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::collections::BTreeSet;
use burst_bits as kernels;

#[derive(Debug)]
pub(super) struct Repeated {
    copies: usize,
    changes: BTreeSet<isize>,
}

impl Repeated {
    /// The tail for `family`, if that corrects more than one burst.
    pub(super) fn of(family: &dyn BurstCode) -> Result<Option<Self>, BuildError> {
        let (channel, count) = (family.channel(), family.channel().most_bursts());
        crate::params::check_count(count)?;
        Ok((count > 1).then(|| Self {
            copies: 2 * count * channel.span() + 1,
            changes: changes(&channel.shapes(), count),
        }))
    }

    pub(super) fn bit_len(&self, radix: &Radix) -> usize {
        self.copies * radix.bit_len()
    }

    pub(super) fn append(
        &self,
        radix: &Radix,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> bool {
        scratch.with_word(|packed, scratch| {
            let fits = radix.pack(syndrome, packed, scratch);
            packed.iter().by_vals().for_each(|bit| word.resize(word.len() + self.copies, bit));
            fits
        })
    }

    /// Sets `word` to the word that explains `received`. `tail` makes the rest of a word from a
    /// syndrome, and `sent_len` counts that too.
    pub(super) fn correct(
        &self,
        (family, radix, sent_len): (&dyn BurstCode, &Radix, usize),
        tail: &dyn Fn(&Syndrome, &mut Word, &mut Scratch) -> bool,
        received: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let runs = received.len().checked_sub(sent_len - family.length());
        let runs = runs.filter(|_| self.changes.contains(&length_change(sent_len, received.len())));
        let runs = &received[runs.ok_or(DecodeError::length(sent_len, received.len()))?..]
            [..self.bit_len(radix)];
        let packed: Word =
            runs.chunks(self.copies).map(|run| 2 * run.count_ones() > self.copies).collect();
        let (mut syndrome, mut candidates) = (Syndrome::default(), Candidates::default());
        if !radix.unpack(&packed, &mut syndrome, scratch) {
            return Err(DecodeError::NoCodeword);
        }
        for body in self
            .changes
            .iter()
            .filter_map(|&change| received.get(..family.length().checked_add_signed(change)?))
        {
            match family.correct_into(body, &syndrome, word, scratch) {
                Ok(_) => candidates.add(word.clone()),
                Err(DecodeError::Ambiguous(more)) => candidates.extend(more),
                Err(_) => {}
            }
        }
        let channel = family.channel();
        let whole = |mut body: Word| {
            let is_whole = tail(&syndrome, &mut body, scratch);
            (is_whole && (kernels::equal(&body, received) || channel.contains(&body, received)))
                .then_some(body)
        };
        candidates.filter_map(whole).settle(word)?;
        Ok(channel.explain_all(word, received).and_then(|bursts| bursts.first().copied()))
    }
}
