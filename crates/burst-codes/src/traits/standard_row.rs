//! The row codes that [`Interleaved`](crate::Interleaved) can handle all together.

/// Says that a family is one of the library's rows of weighted sums: [`Vt`](crate::Vt) or
/// [`DiffVt`](crate::DiffVt) with or without a plain run limit, [`Svt`](crate::Svt),
/// [`DiffSvt`](crate::DiffSvt) or [`C21`](crate::C21).
///
/// If all rows of an [`Interleaved`](crate::Interleaved) code are standard, the code works on their
/// sums directly, and never calls their methods. That is faster. Inside
/// [`WithoutRivals`](crate::WithoutRivals) and [`Claiming`](crate::Claiming) it also gives one
/// encoder for all rows, which writes other words than the rows' own encoders and often spends
/// less. Standard rows of symbols always get such an encoder.
///
/// A wrapper around a standard row is not standard, since its own methods must be called. If it
/// changes nothing about the row, it can say so with `forward!(self => self.0; standard_row)`.
///
/// ```
/// use burst_codes::{Screened, prelude::*};
///
/// let row = Svt::with_window(64, 8)?;
/// assert!(row.standard_row().is_some());
/// assert!(Screened::new(row, 0.5, |word| word[0])?.standard_row().is_none());
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StandardRow(pub(crate) RowKind);

/// Which standard row it is, with all that defines that row but its length and its alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    Vt { modulus: u64, run_limit: Option<usize> },
    Svt { window: usize },
    C21,
    DiffVt { run_limit: Option<usize> },
    DiffSvt { window: usize },
}
