//! The run limit on a whole word.

use super::RunLengthConstraint;
use crate::alphabet_size::AlphabetSize;
use crate::embedding::{Constraint, LimitedRow, usual_limit};
use crate::error::BuildError;
use crate::params::{Build, Params, check_length};
use crate::traits::Trellis;
use crate::word::{Bits, Scratch};
use alloc::boxed::Box;

/// No run is longer than a limit f: the paper's f(n)-RLL(n) constraint (Definition 2). The default
/// is f = ⌈log n⌉ + 1, which costs less than one bit.
///
/// It limits runs of bits, unless it is built [with an alphabet](Params::with_alphabet_size), as
/// [`RunLimited`](crate::RunLimited) builds it for a row of symbols. For n symbols out of q, the
/// default is f = ⌈log_q n⌉ + 1.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(RunLimit::new(256)?.longest_run(), 9);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunLimit {
    length: usize,
    row: LimitedRow,
}

impl RunLimit {
    /// Words of `length` bits with runs of at most `limit`.
    pub fn with_limit(length: usize, limit: usize) -> Result<Self, BuildError> {
        Ok(Self { length: check_length(length)?, row: LimitedRow::new(0, 1, limit)? })
    }
}

impl Build for RunLimit {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_of_runs();
        let symbols = alphabet_size.check_length(length)?;
        let limit = params.run_limit().unwrap_or(usual_limit(symbols, alphabet_size));
        Ok(Self { length, row: LimitedRow::new(0, 1, limit)?.over(alphabet_size) })
    }
}

impl RunLengthConstraint for RunLimit {
    fn is_plain(&self) -> bool {
        true
    }

    fn length(&self) -> usize {
        self.length
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.row.alphabet_size
    }

    fn longest_run(&self) -> usize {
        self.row.limit
    }

    #[inline]
    fn first_violation(&self, word: &Bits, scratch: &mut Scratch) -> Option<usize> {
        self.row.first_violation(word, scratch)
    }

    fn constraint(&self) -> Constraint {
        Constraint::runs([self.row])
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        self.row.is_of_bits().then(|| self.row.trellis(self.length))
    }
}
