#![doc = include_str!("../README.md")]
#![no_std]
#![allow(unsafe_code, reason = "the kernels read and write raw words")]

extern crate alloc;

mod bands;
#[doc(hidden)]
pub mod crc;
#[doc(hidden)]
pub mod cycle;
mod divider;
mod edit;
mod engine;
#[doc(hidden)]
pub mod forward;
mod gaps;
#[doc(hidden)]
pub mod limbs;
mod moments;
mod row_sums;
mod rows;
mod runs;
mod scan;
mod sink;
mod span;
#[doc(hidden)]
pub mod symbols;
mod word;

pub use edit::{
    append, append_int, append_zeros, differences, open_positions, remove_positions,
    reverse_each_byte, splice, sum_differences, xor_with,
};
pub use engine::Engine;
pub use gaps::Gaps;
pub use moments::Moments;
pub use rows::{merge, row, split};
pub use runs::{run_around, run_at};
pub use scan::{
    common_prefix, common_suffix, equal, first_long_run, moments, read_int, read_positions, select,
    weight,
};
pub use word::{Bits, Word, row_len};
