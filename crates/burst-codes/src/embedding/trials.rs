//! The part of a constraint that an encoder meets by trying one word after another.

use crate::word::Bits;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

pub(crate) type WordTest = Box<dyn Fn(&Bits) -> bool + Send + Sync>;

/// Tests of a whole sent word. With the systematic layout, that is more than the family sees.
#[derive(Default)]
pub(crate) struct SentTests(pub(super) Vec<WordTest>);

impl fmt::Debug for SentTests {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} tests", self.0.len())
    }
}

impl SentTests {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn pass(&self, word: &Bits) -> bool {
        self.0.iter().all(|test| test(word))
    }
}

/// What an embedding leaves to chance, and how the encoder is to try its words.
#[derive(Debug, Default)]
pub(crate) struct Trials {
    /// The bits of seed that it takes to find a word that the family's checksums admit.
    pub(crate) seed_bits: usize,
    pub(crate) sent_tests: SentTests,
    /// Whether the encoder uses matching in place of seeds.
    pub(crate) is_matched: bool,
    /// Whether some test is quick enough for a decoder to repeat it.
    pub(crate) has_quick_test: bool,
}

impl Trials {
    /// The trials for meeting both.
    pub(super) fn and(mut self, other: Self) -> Self {
        self.seed_bits += other.seed_bits;
        self.sent_tests.0.extend(other.sent_tests.0);
        self.is_matched |= other.is_matched;
        self.has_quick_test |= other.has_quick_test;
        self
    }
}
