//! What an encoder spends.

use burst_codes::{BurstCode, Code, Codec, Family};
use serde::{Serialize, Serializer};
use serde_json::Number;

/// n·log q − k, for messages of k bits in words of n symbols out of q. It serialises as an integer
/// if q is a power of two, and otherwise with its fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spent(f64);

impl Spent {
    /// For words of `length` bits over the alphabet of `family`.
    pub(crate) fn new(family: &dyn Family, length: usize, message_len: usize) -> Self {
        Self(family.alphabet_size().information_in(length) - message_len as f64)
    }

    pub(crate) fn by(code: &Code<impl BurstCode>) -> Self {
        Self::new(code.family(), code.length(), code.message_len())
    }

    /// As [`Code::redundancy`] gives it.
    pub(crate) fn rounded_up(self) -> usize {
        self.0.ceil() as usize
    }

    /// An integer, unless it has a fraction.
    pub(crate) fn number(self) -> Number {
        let fractional = Number::from_f64(self.0).filter(|_| self.0.fract() != 0.0);
        fractional.unwrap_or_else(|| self.rounded_up().into())
    }
}

impl Serialize for Spent {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.number().serialize(to)
    }
}
