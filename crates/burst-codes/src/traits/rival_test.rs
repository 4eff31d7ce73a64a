//! Telling whether a word can be confused with another of its coset.

use crate::word::{Bits, Scratch};
use core::fmt::Debug;

/// A fast test for [`WithoutRivals`](crate::WithoutRivals), which otherwise has to search.
///
/// A *rival* of a word is another word with the same syndrome, from which the channel can make the
/// same received word. A code offers the test through
/// [`BurstCode::rival_test`](crate::BurstCode::rival_test). Its corrector must then find every word
/// that has no rival.
///
/// ```
/// use burst_codes::prelude::*;
///
/// // With so short a CRC, most words have a rival.
/// let crc = Crc::<UpTo<U2>>::build(64, &Params::new().with_degree(8))?;
/// let test = crc.rival_test().expect("the CRC codes have one");
/// assert!(test.share() > 0.9 && test.has_rival(&random_word(64, &mut seeded_rng(1)), &mut Scratch::new()));
/// # Ok::<(), BuildError>(())
/// ```
pub trait RivalTest: Debug + Send + Sync {
    /// Whether `word`, which has the code's length, has a rival. The test may also say so of a few
    /// words that have none.
    fn has_rival(&self, word: &Bits, scratch: &mut Scratch) -> bool;

    /// About the share of all words that have a rival, erring high.
    fn share(&self) -> f64;
}
