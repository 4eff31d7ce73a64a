//! The encoder that wastes less than one bit: a message is the rank of its codeword.
//!
//! A coset of a code with rows is every choice of one word from a coset of each row. So each row's
//! coset is put in order, and a message is a number whose digits are the ranks of the rows.

mod cost;
mod embedding;
mod ranked;
mod tables;

use crate::count::exact::{self, cheap_trellis, count_whole};
use crate::count::structure::{Rows, independent_rows};
use crate::lab::Lab;
use burst_codes::{ArrayInterleaver, BuildError, BurstCode, Code, Codebook, Family, Parts};
use embedding::Optimal;
use ranked::RankedCoset;
use rayon::prelude::*;

/// An addition of two long counts takes about this many steps of a nanosecond.
const STEPS_PER_ADDITION: f64 = 4.0;

/// The best coset of `family`, with an encoder for ⌊log |C|⌋ message bits.
///
/// It ranks and unranks through the counting tables, so it takes any run limit, and words up to a
/// few thousand bits. A family without rows or a trellis is listed, up to 24 bits, or up to 2^26
/// words if the size of its alphabet is no power of two.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::optimal_code;
///
/// let code = optimal_code(Exact::<U8>::build(1024, &Params::new().with_run_limit(6))?)?;
/// assert_eq!(code.redundancy(), 36);
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[8..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn optimal_code<F: BurstCode>(family: F) -> Result<Code<F>, BuildError> {
    // A list's own encoder is optimal already, and keeps the order of its words.
    if matches!(family.parts(), Parts::Listed(_)) {
        let syndrome = family.usual_coset();
        return Code::coset(family, syndrome);
    }
    let Some(Rows { families, interleaver }) = rows_of(&family) else {
        return listed_code(family);
    };
    let stride = cost::stride_for(&families)?;
    let cosets: Vec<RankedCoset> =
        families.par_iter().map(|row| RankedCoset::best(*row, stride)).collect::<Result<_, _>>()?;
    let syndrome = cosets.iter().flat_map(|coset| coset.syndrome.residues()).copied().collect();
    let embedding = Optimal::new(family.length(), cosets, interleaver);
    Code::with_embedding(family, syndrome, Box::new(embedding))
}

/// The best coset of a short `family`, encoded by a list of all its words.
fn listed_code<F: BurstCode>(family: F) -> Result<Code<F>, BuildError> {
    let length = family.length() as f64;
    BuildError::check_cost("listing the code", length, "words", Codebook::MAX_LENGTH as u32)?;
    let syndrome = count_whole::<u64>(&family, &Lab::new())?.syndrome;
    let codebook = Codebook::of(&family, &syndrome)?;
    Code::with_embedding(family, syndrome, Box::new(codebook))
}

/// About how many steps of a nanosecond [`optimal_code`] takes to make its tables for `family`.
pub(crate) fn optimal_steps(family: &dyn Family) -> f64 {
    let additions = match rows_of(family) {
        Some(rows) => rows.families.into_iter().map(cost::additions_for).sum(),
        None => exact::cost(family).exp2(),
    };
    STEPS_PER_ADDITION * additions
}

/// The parts of `family` that are ranked one by one, unless the whole goes into a [`Codebook`].
///
/// A family with a trellis is its own row. So is one whose words are few among the patterns of
/// bits, since a codebook would try all those patterns.
fn rows_of(family: &dyn Family) -> Option<Rows<'_>> {
    if let Some(rows) = independent_rows(family) {
        return Some(rows);
    }
    if family.alphabet_size().is_power_of_two() {
        cheap_trellis(family)?;
    }
    Some(Rows { families: vec![family], interleaver: Box::new(ArrayInterleaver) })
}
