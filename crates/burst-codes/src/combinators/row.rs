//! One row of an interleaved code.

use crate::error::Violation;
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome};

/// Either kind of row, so that all rows of an array have one type.
#[derive(Clone, Debug)]
pub(super) enum Row<First, Rest> {
    Locating(First),
    Bounded(Rest),
}

impl<First: Family, Rest: Family> Row<First, Rest> {
    #[inline(always)]
    pub(super) fn family(&self) -> &dyn Family {
        match self {
            Self::Locating(code) => code,
            Self::Bounded(code) => code,
        }
    }
}

impl<First: Family, Rest: Family> Family for Row<First, Rest> {
    crate::forward!(self => self.family(); alphabet_size, moduli, encoding, trellis, parts, prefix_rules, name, standard_row);

    // These two run for every word, so they avoid the dynamic call.
    #[inline]
    fn length(&self) -> usize {
        match self {
            Self::Locating(code) => code.length(),
            Self::Bounded(code) => code.length(),
        }
    }

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        match self {
            Self::Locating(code) => code.checksums(word, out, scratch),
            Self::Bounded(code) => code.checksums(word, out, scratch),
        }
    }
}

impl<First: BurstCode, Rest: BurstCode> Row<First, Rest> {
    fn code(&self) -> &dyn BurstCode {
        match self {
            Self::Locating(code) => code,
            Self::Bounded(code) => code,
        }
    }
}

impl<First: BurstCode, Rest: BurstCode> BurstCode for Row<First, Rest> {
    crate::forward!(self => self.code(); BurstCode);
}
