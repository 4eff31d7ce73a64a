//! Exact counting by dynamic programming.

use crate::error::BuildError;
use crate::word::Syndrome;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::AddAssign;
use num_traits::{One, Zero};

/// Two counts for each of this many states still fit in memory.
const MOST_STATES: usize = 1 << 22;

/// Counting may take 2 to this power of additions of machine words.
const LOG2_MOST_ADDITIONS: u32 = 32;

/// Visiting a state costs about as much as this many additions, besides adding its count.
const VISIT_COST: f64 = 8.0;

/// A family as a machine that reads a word bit by bit from state 0. The state that it ends in
/// gives the syndrome, and a missing transition is a broken constraint.
pub trait Trellis: Debug + Send + Sync {
    /// The length of a word.
    fn length(&self) -> usize;

    /// The number of states, or `usize::MAX` if there are more.
    fn states(&self) -> usize;

    /// The state after reading `bit` at `position`, which counts from 0.
    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize>;

    /// Appends the residues of the words that end in `state`.
    fn residues(&self, state: usize, out: &mut Syndrome);

    /// The additions of machine words that one pass over it is worth, when counting exactly.
    fn additions(&self) -> f64 {
        let visits = self.length() as f64 * self.states() as f64;
        let words_in_count = self.length() as f64 / 64.0;
        visits * (words_in_count + VISIT_COST)
    }
}

/// A number type to count words in: `u64`, `u128`, `f64`, or `BigUint` with the `bigint` feature.
pub trait Count:
    Clone + Debug + PartialOrd + Zero + One + for<'a> AddAssign<&'a Self> + Send + Sync
{
    /// The longest words whose number, at most `2^length`, it can hold.
    const MAX_LENGTH: usize;
}

impl Count for u64 {
    const MAX_LENGTH: usize = 63;
}

impl Count for u128 {
    const MAX_LENGTH: usize = 127;
}

impl Count for f64 {
    const MAX_LENGTH: usize = 1023;
}

#[cfg(feature = "bigint")]
impl Count for num_bigint::BigUint {
    const MAX_LENGTH: usize = usize::MAX;
}

/// How many words end in each state. `step` is called after each position, to show progress.
///
/// Refuses more than 2^22 states, and more than 2^32 additions of machine words.
///
/// ```
/// use burst_codes::{count_by_state, prelude::*};
///
/// let trellis = Vt::new(8)?.trellis().expect("VT has one");
/// assert_eq!(count_by_state::<u64>(&*trellis, || ())?[0], 30);
/// # Ok::<(), BuildError>(())
/// ```
pub fn count_by_state<N: Count>(
    trellis: &dyn Trellis,
    mut step: impl FnMut(),
) -> Result<Vec<N>, BuildError> {
    let length = trellis.length();
    let states = trellis.states();
    BuildError::check_range("the length for this number type", length, 0..=N::MAX_LENGTH)?;
    BuildError::check_range("the number of trellis states", states, 1..=MOST_STATES)?;
    let cost = libm::log2(trellis.additions());
    BuildError::check_cost("counting on the trellis", cost, "additions", LOG2_MOST_ADDITIONS)?;

    // How many prefixes end in each state, before and after the next bit. Each count is cleared
    // once it has been passed on, so `following` starts every position at zero.
    let mut counts = alloc::vec![N::zero(); states];
    let mut following = counts.clone();
    counts[0] = N::one();
    for position in 0..length {
        for (state, count) in counts.iter_mut().enumerate() {
            if count.is_zero() {
                continue;
            }
            for bit in [false, true] {
                let Some(next) = trellis.next(position, state, bit) else { continue };
                BuildError::check_range("the trellis's next state", next, 0..=states - 1)?;
                following[next] += count;
            }
            count.set_zero();
        }
        core::mem::swap(&mut counts, &mut following);
        step();
    }
    Ok(counts)
}

pub(crate) fn sum_counts<N: Count>(counts: Vec<N>) -> N {
    counts.into_iter().fold(N::zero(), |sum, count| sum + count)
}

/// Two machines that read the same word. A state is a number of two digits, whose lower digit is
/// the second machine's state.
#[derive(Debug)]
pub(crate) struct Product {
    first: Box<dyn Trellis>,
    second: Box<dyn Trellis>,
    second_states: usize,
}

impl Product {
    pub(crate) fn boxed(first: Box<dyn Trellis>, second: Box<dyn Trellis>) -> Box<dyn Trellis> {
        Box::new(Self { first, second_states: second.states(), second })
    }
}

impl Trellis for Product {
    fn length(&self) -> usize {
        self.first.length()
    }

    fn states(&self) -> usize {
        self.first.states().saturating_mul(self.second_states)
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        let second = self.second.next(position, state % self.second_states, bit)?;
        let first = self.first.next(position, state / self.second_states, bit)?;
        first.checked_mul(self.second_states)?.checked_add(second)
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        self.first.residues(state / self.second_states, out);
        self.second.residues(state % self.second_states, out);
    }
}
