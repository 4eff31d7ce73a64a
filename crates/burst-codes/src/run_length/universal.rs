//! One run limit on the first rows of several arrays.

use super::RunLengthConstraint;
use crate::embedding::{Constraint, LimitedRow, paper_limit};
use crate::error::BuildError;
use crate::params::{Build, Dim, Dyn, MAX_BURST, Params, check_length};
use crate::traits::{Product, Trellis};
use crate::word::{Bits, Scratch};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// For each i from 3 to b, the first row of the word's i-row array has no run longer than f: the
/// paper's f(n)-URLL(n, b) constraint (Definition 5). The default is f = N_b = ⌈log(n log b)⌉ + 1.
///
/// [`Build`] reads b from the [`Params`].
///
/// ```
/// use burst_codes::prelude::*;
///
/// let limit = UniversalRunLimit::with_limit(12, 4, 2)?;
/// // Bits 0, 4 and 8 are the first of four rows.
/// let word = parse_word("1000 1010 1000")?;
/// assert_eq!(limit.first_violation(&word, &mut Scratch::new()), Some(0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UniversalRunLimit {
    length: usize,
    rows: Vec<LimitedRow>,
}

/// The lowest level that needs a run limit. The code for one or two deletions has none.
const FIRST_LEVEL: usize = 3;

/// The paper's N_b = ⌈log(n log b)⌉ + 1.
pub(crate) fn universal_limit(length: usize, burst: usize) -> usize {
    paper_limit(libm::ceil(length as f64 * libm::log2(burst as f64)) as usize)
}

impl UniversalRunLimit {
    /// Words of `length` bits, with levels 3 to `burst` and runs of at most `limit`.
    pub fn with_limit(length: usize, burst: usize, limit: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the largest level b", burst, FIRST_LEVEL..=MAX_BURST)?;
        let first_row = |level| LimitedRow::new(0, level, limit);
        let rows = (FIRST_LEVEL..=burst).map(first_row).collect::<Result<_, _>>()?;
        Ok(Self { length: check_length(length)?, rows })
    }

    /// The longest run in a first row.
    pub fn limit(&self) -> usize {
        self.rows[0].limit
    }
}

impl Build for UniversalRunLimit {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let burst = Dyn::value(params)?;
        let limit = params.run_limit().unwrap_or(universal_limit(length, burst));
        Self::with_limit(length, burst, limit)
    }
}

impl RunLengthConstraint for UniversalRunLimit {
    fn length(&self) -> usize {
        self.length
    }

    /// A longer run would take in more than f bits of the three-row array's first row.
    fn longest_run(&self) -> usize {
        self.limit().saturating_mul(FIRST_LEVEL).saturating_add(FIRST_LEVEL - 1)
    }

    fn first_violation(&self, word: &Bits, scratch: &mut Scratch) -> Option<usize> {
        let in_word = |row: &LimitedRow| {
            let column = row.first_violation(word, scratch)?;
            Some(row.position(column))
        };
        self.rows.iter().filter_map(in_word).min()
    }

    fn constraint(&self) -> Constraint {
        Constraint::runs(self.rows.iter().copied())
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        self.rows.iter().map(|row| row.trellis(self.length)).reduce(Product::boxed)
    }
}
