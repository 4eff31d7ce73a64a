//! Decoding several reads of one word.

use super::{Code, Codec, Decoded};
use crate::channel::Independent;
use crate::error::{BuildError, Candidates, DecodeError};
use crate::likeliest::{Encoder, Likeliest};
use crate::traits::BurstCode;
use crate::word::{Bits, Word};
use alloc::vec::Vec;

impl<F: BurstCode> Code<F> {
    /// The decoder that finds this code's likeliest codeword for reads from `channel`.
    /// [`Likeliest`] has an example.
    pub fn likeliest(&self, channel: &Independent) -> Result<Likeliest<'_>, BuildError> {
        let syndrome = self.syndrome().cloned();
        Likeliest::of_code(
            self,
            self.length(),
            self.message_len(),
            self.family(),
            syndrome,
            channel,
        )
    }
}

impl<F: BurstCode> Encoder for Code<F> {
    fn message_of(&self, word: &Bits) -> Option<Word> {
        if !self.contains(word) {
            return None;
        }
        let decoded = self.decode(word).ok()?;
        decoded.bursts().is_empty().then(|| decoded.into_message())
    }

    fn propose(&self, read: &Bits) -> Option<Word> {
        // Only a decoder for one burst is quick enough to try on every read.
        if self.channel().most_bursts() != 1 {
            return None;
        }
        let decoded = self.decode(read).ok()?;
        // The search finds an intact word by itself.
        (!decoded.bursts().is_empty()).then_some(decoded.codeword)
    }
}

/// The message that the most reads decode to, each by itself.
pub(super) fn vote(code: &(impl Codec + ?Sized), reads: &[Word]) -> Result<Word, DecodeError> {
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
