//! One set of kernels for all vectors of 128 or 256 bits. An instruction set that implements
//! [`Simd`](simd::Simd) gets them all, as the engine [`Vectorised`].
//!
//! The operations are our own, since each of these crates would have left much of them to write.
//!
//! - `wide` 1.8 picks its instructions when it is compiled, so on x86-64 it would use only SSE2.
//! - `pulp` 0.22 has no shuffle of bytes and no sum of bytes in its common trait. It wraps those
//!   instructions for each processor apart, so a trait like `Simd` would still be needed.
//! - `fearless_simd` 1.4 comes closest, and has the shuffles. But it has no carry-less product, and
//!   it detects instructions only with `std`. Its levels enable neither `pclmulqdq` for SSE4.2 and
//!   AVX2 nor `pmull`, so the detection, the dispatch and the CRC would all stay here. The rest is
//!   about twenty short operations for each instruction set, against a dependency of 125,000 lines.

pub(super) mod carryless;
mod counters;
mod long_runs;
mod moments;
mod pick;
pub(super) mod quads;
mod rises;
pub(super) mod simd;
mod tally;
mod transpose;
mod vectorised;

pub(crate) use vectorised::{Vectorised, engine};
