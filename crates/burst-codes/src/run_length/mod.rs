//! Limits on the length of runs, which let a row tell where its slip was.
//!
//! [`RunLimit`] is the plain limit, and [`UniversalRunLimit`] holds for several burst sizes at
//! once. Both are a [`RunLengthConstraint`], which `RunLimited` puts on a code. [`RunReplacement`]
//! is the paper's encoder.

mod plain;
mod replacement;
mod rule;
mod trellis;
mod universal;

pub use plain::RunLimit;
pub use replacement::RunReplacement;
pub(crate) use rule::RunRule;
pub use universal::UniversalRunLimit;
pub(crate) use universal::universal_limit;

use crate::alphabet_size::AlphabetSize;
use crate::embedding::Constraint;
use crate::encode::{Codebook, for_each_word};
use crate::error::BuildError;
use crate::traits::{Count, Trellis, count_by_state, sum_counts};
use crate::word::{Bits, Scratch};
use alloc::boxed::Box;
use core::fmt::Debug;

/// The bits of the seed with which an encoder meets a constraint that names no way of its own.
const DEFAULT_SEED_BITS: usize = 8;

/// A set of words of one length whose runs are short.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let limit = RunLimit::with_limit(6, 2)?;
/// assert!(limit.admits(&parse_word("001011")?));
/// assert_eq!(limit.first_violation(&parse_word("010001")?, &mut Scratch::new()), Some(2));
/// assert_eq!(limit.count::<u64>()?, 26);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a run-length constraint",
    label = "expected `RunLimit`, `UniversalRunLimit`, or your own `RunLengthConstraint`"
)]
pub trait RunLengthConstraint: Debug + Send + Sync {
    /// The length of a word in bits.
    fn length(&self) -> usize;

    /// The size of the alphabet whose runs it limits. The default is bits. Positions and the
    /// lengths of runs count symbols of this alphabet.
    fn alphabet_size(&self) -> AlphabetSize {
        AlphabetSize::BITS
    }

    /// No admitted word has a longer run than this.
    fn longest_run(&self) -> usize;

    /// Where in `word` the first run that is too long begins.
    fn first_violation(&self, word: &Bits, scratch: &mut Scratch) -> Option<usize>;

    /// How an encoder can meet it. The default tries up to 256 seeds, which serves a constraint
    /// that most words meet.
    fn constraint(&self) -> Constraint {
        Constraint::retried(DEFAULT_SEED_BITS)
    }

    /// The constraint as a state machine without residues, for counting.
    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        None
    }

    /// Whether it is just a [`RunLimit`]: it admits every word without a run that is longer than
    /// [`longest_run`](Self::longest_run). Only then is a limited row
    /// [standard](crate::StandardRow).
    fn is_plain(&self) -> bool {
        false
    }

    /// Whether `word` has the right length and alphabet, and no violation.
    fn admits(&self, word: &Bits) -> bool {
        word.len() == self.length()
            && self.alphabet_size().admits(word)
            && self.first_violation(word, &mut Scratch::new()).is_none()
    }

    /// The number of admitted words: on the trellis, or else by enumeration, up to 24 bits.
    fn count<N: Count>(&self) -> Result<N, BuildError>
    where
        Self: Sized,
    {
        if let Some(trellis) = self.trellis() {
            let counts = count_by_state(&*trellis, || ());
            // Where the trellis is too large, a short word can still be enumerated.
            if counts.is_ok() || self.length() > Codebook::MAX_LENGTH {
                return counts.map(sum_counts);
            }
        }
        let mut count = N::zero();
        let mut scratch = Scratch::new();
        for_each_word(self.length(), |_, word| {
            if self.alphabet_size().admits(word)
                && self.first_violation(word, &mut scratch).is_none()
            {
                count += &N::one();
            }
        })?;
        Ok(count)
    }
}
