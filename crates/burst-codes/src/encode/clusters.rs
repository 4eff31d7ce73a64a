//! Decoding several reads of one word.

use super::{Code, Codec, Decoded};
use crate::channel::Independent;
use crate::error::BuildError;
use crate::likeliest::{Encoder, Likeliest};
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Word};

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
        // A list need not be a code, and its decoder refuses a word that another can become.
        if self.family().parts().list().is_some() {
            let mut decoded = Decoded { codeword: word.to_bitvec(), ..Decoded::default() };
            self.extract(&mut decoded, &mut Scratch::new()).ok()?;
            return Some(decoded.into_message());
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
