//! The instruction sets of x86-64.

mod avx2;
mod pclmul;
mod pext;
mod sse4;

pub(crate) use avx2::Avx2;
pub(crate) use pext::Pext;
pub(crate) use sse4::Sse4;
