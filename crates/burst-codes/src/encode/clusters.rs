//! Decoding several reads of one word.

use super::{Code, Codec};
use crate::channel::Independent;
use crate::error::{BuildError, Candidates, DecodeError};
use crate::likeliest::{Encoder, Likeliest};
use crate::traits::BurstCode;
use crate::word::{Bits, Word};
use alloc::vec::Vec;

impl<F: BurstCode> Code<F> {
    /// The decoder that finds this code's likeliest codeword for reads from `channel`. [`Likeliest`] has an example.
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
        let decoded = self.contains(word).then(|| self.decode(word).ok())??;
        decoded.bursts().is_empty().then(|| decoded.into_message())
    }

    fn propose(&self, read: &Bits) -> Option<Word> {
        let is_quick = self.channel().most_bursts() == 1;
        let decoded = is_quick.then(|| self.decode(read).ok())??;
        // The search finds an intact word by itself.
        (!decoded.bursts().is_empty()).then_some(decoded.codeword)
    }
}

/// The message that the most reads decode to, each by itself.
pub(super) fn vote(code: &(impl Codec + ?Sized), reads: &[Word]) -> Result<Word, DecodeError> {
    let mut votes: Vec<_> = reads.iter().filter_map(|read| code.decode(read).ok()).collect();
    votes.sort_by(|one, other| one.message().cmp(other.message()));
    let groups = || votes.chunk_by(|one, other| one.message() == other.message());
    let most = groups().map(<[_]>::len).max();
    match groups().filter(|group| Some(group.len()) == most).collect::<Vec<_>>()[..] {
        [] => code
            .decode(reads.first().ok_or(DecodeError::NoReads)?)
            .map(|decoded| decoded.into_message()),
        [winners] => Ok(winners[0].message().to_bitvec()),
        ref tied => {
            let mut candidates = Candidates::default();
            tied.iter().for_each(|group| candidates.add(group[0].codeword().to_bitvec()));
            Err(DecodeError::Ambiguous(candidates))
        }
    }
}
