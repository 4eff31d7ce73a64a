//! A CRC as a rule for prefixes: the last r bits of a word follow from those before.

use crate::traits::PrefixRule;
use burst_core::polynomial::Modulus;

/// The state is the register, xored with what it holds at first. So the degree is at most 64.
#[derive(Debug)]
pub(super) struct TrailingRule {
    pub(super) modulus: Modulus,
    pub(super) message_len: usize,
    /// What moves a word from the zero coset to the wanted one.
    pub(super) offset: u128,
}

impl PrefixRule for TrailingRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        let register = u128::from(state) ^ self.modulus.start();
        match position.checked_sub(self.message_len) {
            None => Some(
                (self.modulus.times_z(register ^ u128::from(bit)) ^ self.modulus.start()) as u64,
            ),
            Some(check) => ((register ^ self.offset).checked_shr(check as u32)? & 1
                == u128::from(bit))
            .then_some(state),
        }
    }

    fn hash_bits(&self, length: usize) -> usize {
        length.saturating_sub(self.message_len)
    }
}
