#![doc = include_str!("../README.md")]
#![no_std]
#![allow(unsafe_code, reason = "the kernels read and write raw words")]

extern crate alloc;

mod edit;
mod engine;
mod gaps;
mod rows;
mod scan;
mod sink;
mod span;

pub use edit::{
    append, append_int, append_zeros, differences, open_positions, remove_positions,
    reverse_each_byte, splice, sum_differences, xor_with,
};
pub use engine::Engine;
pub use gaps::Gaps;
pub use rows::{merge, row, row_len, split};
pub use scan::{
    Moments, common_prefix, common_suffix, equal, first_long_run, moments, read_int,
    read_positions, run_around, run_at, select, weight,
};

use bitvec::{order::Lsb0, slice::BitSlice, vec::BitVec};

/// A borrowed word. Bit `i` is bit `i % 8` of byte `i / 8` on every platform, so
/// `Bits::from_slice(bytes)` views bytes as bits without a copy.
pub type Bits = BitSlice<u8, Lsb0>;

/// An owned word. It dereferences to [`Bits`].
pub type Word = BitVec<u8, Lsb0>;
