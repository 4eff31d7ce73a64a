//! A CRC at the end of a word: the last r bits follow from those before.

use super::remainder;
use crate::embedding::SimpleEmbedding;
use crate::error::{DecodeError, EncodeError};
use crate::traits::PrefixRule;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use burst_bits::crc::Divider;
use burst_core::polynomial::{Divide, Modulus};

/// The encoder, which writes the message and then its CRC.
#[derive(Debug)]
pub(super) struct TrailingCheck {
    pub(super) divider: Divider,
    pub(super) message_len: usize,
    /// What moves a word from the zero coset to the wanted one.
    pub(super) offset: u128,
}

impl SimpleEmbedding for TrailingCheck {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.message_len + self.divider.modulus().degree())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let check = remainder(&self.divider, message) ^ self.offset;
        let end = message.len();
        kernels::splice(message, end..end, check, self.divider.modulus().degree(), word);
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        kernels::append(message, &word[..self.message_len]);
        Ok(())
    }
}

/// The same words as a rule for prefixes. The state is the register, xored with what the register
/// holds at first.
#[derive(Debug)]
pub(super) struct TrailingRule {
    pub(super) modulus: Modulus,
    pub(super) message_len: usize,
    /// What moves a word from the zero coset to the wanted one.
    pub(super) offset: u128,
}

impl TrailingRule {
    /// The register must fit into a rule's state.
    pub(super) const MAX_DEGREE: usize = u64::BITS as usize;
}

impl PrefixRule for TrailingRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        let register = u128::from(state) ^ self.modulus.start();
        if position < self.message_len {
            let next = self.modulus.times_z(register ^ u128::from(bit));
            return Some((next ^ self.modulus.start()) as u64);
        }
        // The register stays as the message left it, and each further bit must be one of its bits.
        let index = (position - self.message_len) as u32;
        let expected = (register ^ self.offset).checked_shr(index)? & 1 == 1;
        (bit == expected).then_some(state)
    }

    fn hash_bits(&self, length: usize) -> usize {
        length.saturating_sub(self.message_len)
    }
}
