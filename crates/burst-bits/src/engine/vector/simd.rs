//! What the vector kernels need of an instruction set.

use super::carryless::Carryless;
use crate::engine::band_groups::{Arrays, Lanes};

/// The bytes in a *segment*. A vector is one or two of them, and no byte is shuffled out of its
/// own.
pub(crate) const SEGMENT: usize = 16;

/// The bytes in the widest vector.
pub(crate) const WIDEST: usize = 2 * SEGMENT;

/// The bytes that the processor fetches from memory at once.
const CACHE_LINE: usize = 64;

/// Operations on vectors of bytes, for a little-endian processor. A value of the type proves that
/// the processor has them. They are quick only where they are inlined into a function that is
/// compiled for them, so all that calls them is `#[inline(always)]`, closures included.
///
/// Some vectors hold *sums*: numbers of 32 bits, of which only the total matters. So an instruction
/// set may add to whichever of them it reaches most easily.
pub(crate) trait Simd: Copy {
    type Vector: Copy;

    /// The bytes in a vector.
    const BYTES: usize = size_of::<Self::Vector>();

    /// The arithmetic of the forward algorithm.
    #[inline(always)]
    fn lanes(self) -> impl Lanes {
        Arrays
    }

    /// The carry-less multiplication, if this processor has one.
    fn carryless(self) -> Option<impl Carryless>;

    /// Reads segments that begin `apart` bytes after one another.
    ///
    /// # Safety
    /// They are readable.
    #[inline(always)]
    unsafe fn read_apart(self, at: *const u8, _apart: usize) -> Self::Vector {
        const { assert!(Self::BYTES == SEGMENT, "a wider vector must override this") };
        // SAFETY: the caller's promise.
        unsafe { self.read(at) }
    }

    /// Writes segments that begin `apart` bytes after one another.
    ///
    /// # Safety
    /// They are writable.
    #[inline(always)]
    unsafe fn write_apart(self, at: *mut u8, _apart: usize, vector: Self::Vector) {
        const { assert!(Self::BYTES == SEGMENT, "a wider vector must override this") };
        // SAFETY: the caller's promise.
        unsafe { self.write(at, vector) }
    }

    /// Hints that the memory at this address, if there is any, will be read soon.
    #[inline(always)]
    fn prefetch(self, _at: *const u8) {}

    fn splat(self, byte: u8) -> Self::Vector;
    fn and(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;
    fn or(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;
    fn xor(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;

    /// Shifts each machine word by fewer than 64 bits.
    fn shift_left(self, words: Self::Vector, by: usize) -> Self::Vector;
    fn shift_right(self, words: Self::Vector, by: usize) -> Self::Vector;

    /// Adds byte to byte.
    fn add_bytes(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;

    /// 1 where the byte of `one` is less than that of `other`, and 0 elsewhere.
    fn is_less(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;

    /// A bit for each byte, which says whether it has all the ones of its mask.
    fn has_bits(self, bytes: Self::Vector, masks: Self::Vector) -> u32;

    /// For each of the `indices`, which are below 16, that byte of the same segment of `table`.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;

    /// In each segment, takes bytes from the two in turn: their lower halves, and then their upper.
    fn zip(self, one: Self::Vector, other: Self::Vector) -> [Self::Vector; 2];

    fn add_sums(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;

    /// Adds all `bytes` to the `sums`.
    fn sum_bytes(self, sums: Self::Vector, bytes: Self::Vector) -> Self::Vector;

    /// Adds each of the `bytes` times its weight to the `sums`. The weights are at most 64.
    fn sum_products(
        self,
        sums: Self::Vector,
        bytes: Self::Vector,
        weights: Self::Vector,
    ) -> Self::Vector;

    /// The total of the `sums`, which is below 2^32.
    fn total(self, sums: Self::Vector) -> u32;

    /// The number of ones in each byte.
    #[inline(always)]
    fn count_ones(self, bytes: Self::Vector) -> Self::Vector {
        self.look_up(bytes, &const { nibble_tables([1; 8]) })
    }

    /// For each byte, the sum of what the two tables say of its low and its high nibble.
    #[inline(always)]
    fn look_up(self, bytes: Self::Vector, tables: &NibbleTables) -> Self::Vector {
        let low = self.and(bytes, self.splat(15));
        let high = self.and(self.shift_right(bytes, 4), self.splat(15));
        let of_low = self.shuffle(self.repeat(&tables[0]), low);
        let of_high = self.shuffle(self.repeat(&tables[1]), high);
        self.add_bytes(of_low, of_high)
    }

    /// # Safety
    /// A vector's bytes from `at` are readable.
    #[inline(always)]
    unsafe fn read(self, at: *const u8) -> Self::Vector {
        // SAFETY: the caller's promise. Any bytes make a vector.
        unsafe { at.cast::<Self::Vector>().read_unaligned() }
    }

    /// # Safety
    /// A vector's bytes from `at` are writable.
    #[inline(always)]
    unsafe fn write(self, at: *mut u8, vector: Self::Vector) {
        // SAFETY: the caller's promise.
        unsafe { at.cast::<Self::Vector>().write_unaligned(vector) }
    }

    /// The vector that `bytes` begin with.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self::Vector {
        // SAFETY: the slice has that many bytes.
        unsafe { self.read(bytes[..Self::BYTES].as_ptr()) }
    }

    /// The vector that has these bytes in each segment.
    #[inline(always)]
    fn repeat(self, segment: &[u8; SEGMENT]) -> Self::Vector {
        // SAFETY: every segment is read from the array.
        unsafe { self.read_apart(segment.as_ptr(), 0) }
    }

    /// Asks for `len` bytes that lie well after `at`, in this word or the caller's next. A loop
    /// with much work for each byte would otherwise leave the memory idle.
    #[inline(always)]
    fn read_ahead(self, at: *const u8, len: usize) {
        const DISTANCE: usize = 2048;
        for line in 0..len.div_ceil(CACHE_LINE) {
            self.prefetch(at.wrapping_add(DISTANCE + CACHE_LINE * line));
        }
    }
}

/// A value for each low nibble of a byte, and one for each high nibble.
pub(crate) type NibbleTables = [[u8; SEGMENT]; 2];

/// The tables that give a byte the sum of the `values` of its ones.
pub(super) const fn nibble_tables(values: [u8; 8]) -> NibbleTables {
    let mut tables = [[0; SEGMENT]; 2];
    let mut cell = 0;
    while cell < SEGMENT * 8 {
        let (nibble, bit) = (cell / 8, cell % 8);
        if nibble >> (bit % 4) & 1 == 1 {
            tables[bit / 4][nibble] += values[bit];
        }
        cell += 1;
    }
    tables
}

/// Defines methods that are always inlined and may call intrinsics, on a type whose values prove
/// that the processor has the instructions. Their bodies use no pointers, and transmute only plain
/// numbers.
macro_rules! operations {
    ($(fn $name:ident $parameters:tt -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name $parameters -> $result {
            // SAFETY: `self` proves that the processor has the instructions.
            unsafe { $body }
        }
    )*};
}
pub(crate) use operations;
