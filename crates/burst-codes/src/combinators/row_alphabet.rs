//! Finding out whether an array deals bits or whole symbols.
//!
//! The locating rows decide. `Vt` is a row of bits whatever alphabet is asked for, and `DiffVt`
//! takes that alphabet. But a row can tell so only once it is built, and its length depends on the
//! answer. So the rows are first built for an array of bits, and again if that was wrong.

use super::rows::check_row_alphabet;
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::traits::Family;
use alloc::vec::Vec;

/// The alphabet of the array, and the locating rows that `build` makes for an array over that.
/// `asked` is the alphabet of the parameters.
pub(super) fn with_locating_rows<R: Family>(
    asked: AlphabetSize,
    mut build: impl FnMut(AlphabetSize) -> Result<Vec<R>, BuildError>,
) -> Result<(AlphabetSize, Vec<R>), BuildError> {
    let alphabet_of = |rows: &[R]| rows.first().map_or(AlphabetSize::BITS, Family::alphabet_size);
    let of_bits = build(AlphabetSize::BITS);
    // A row of symbols may refuse a length that is meant for bits.
    let alphabet_size = of_bits.as_deref().map_or(asked, alphabet_of);
    if alphabet_size == AlphabetSize::BITS {
        return Ok((alphabet_size, of_bits?));
    }
    let rows = build(alphabet_size)?;
    if alphabet_of(&rows) == AlphabetSize::BITS {
        // They are rows of bits after all, so the first error stands.
        of_bits?;
    }
    for row in &rows {
        check_row_alphabet(row, alphabet_size)?;
    }
    Ok((alphabet_size, rows))
}
