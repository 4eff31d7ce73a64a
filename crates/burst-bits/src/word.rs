//! Words, and the arrays that they are dealt to.

use bitvec::{order::Lsb0, slice::BitSlice, vec::BitVec};

/// A borrowed word. Bit `i` is bit `i % 8` of byte `i / 8` on every platform, so
/// `Bits::from_slice(bytes)` views bytes as bits without a copy.
pub type Bits = BitSlice<u8, Lsb0>;

/// An owned word. It dereferences to [`Bits`].
pub type Word = BitVec<u8, Lsb0>;

/// The most rows of an array: a column fits one machine word.
pub(crate) const MAX_ROWS: usize = 64;

/// The length of row `index` when `len` bits are dealt to `rows` rows.
#[inline]
pub fn row_len(len: usize, rows: usize, index: usize) -> usize {
    len / rows + usize::from(index < len % rows)
}

/// Each of so many `rows` of an array of bytes, which stand one after another in `by_row`.
#[inline]
pub fn rows_of(by_row: &[u8], rows: usize) -> impl Iterator<Item = &[u8]> {
    let mut rest = by_row;
    (0..rows).map(move |index| {
        let (row, later) = rest.split_at(row_len(by_row.len(), rows, index));
        rest = later;
        row
    })
}
