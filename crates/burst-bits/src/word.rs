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
