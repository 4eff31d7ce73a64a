//! The engines, and the choice between them at run time.
//!
//! A target that forbids vector registers, as bare-metal ones may, gets no vector engine.
//! Nor does a big-endian one.

mod arrays;
mod band_groups;
mod band_step;
pub(crate) mod division;
pub(crate) mod gapped;
pub(crate) mod instructions;
pub(crate) mod kernels;
pub(crate) mod naive;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(crate) mod neon;
mod picker;
pub(crate) mod planes;
mod portable;
pub(crate) mod single;
mod symbol_arrays;
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2")),
    allow(unused, reason = "other targets use a part of it, or none")
)]
pub(crate) mod vector;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) mod x86;

use core::sync::atomic::{AtomicU8, Ordering};

/// An implementation of the kernels. All engines give the same results.
///
/// ```
/// use burst_bits::Engine;
///
/// assert!(Engine::Portable.activate());
/// assert_eq!(Engine::active(), Engine::Portable);
/// assert!(Engine::fastest().activate());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Engine {
    /// One bit at a time, straight from the definitions.
    Naive = 1,
    /// 64 bits at a time, on any processor.
    Portable,
    /// AVX2 and BMI2 without `pext` and `pdep`, which AMD microcodes before Zen 3.
    Avx2,
    /// AVX2 and BMI2 with `pext` and `pdep`.
    Avx2Pext,
    /// Vectors of 128 bits on x86-64: SSE4.2, `popcnt` and carry-less multiplication.
    Sse4,
    /// Vectors of 128 bits on 64-bit ARM. CRCs use `pmull` if the processor is found to have it.
    Neon,
}

/// The discriminant of an engine that this processor supports, or 0 before the first call.
static ACTIVE: AtomicU8 = AtomicU8::new(0);

impl Engine {
    /// The engines that this processor can run, slowest first.
    pub fn available() -> &'static [Engine] {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if x86::Avx2::is_supported() {
            return &[Self::Naive, Self::Portable, Self::Sse4, Self::Avx2, Self::Avx2Pext];
        } else if x86::Sse4::is_supported() {
            return &[Self::Naive, Self::Portable, Self::Sse4];
        }
        if cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")) {
            return &[Self::Naive, Self::Portable, Self::Neon];
        }
        &[Self::Naive, Self::Portable]
    }

    /// The engine that is used unless another is activated.
    pub fn fastest() -> Engine {
        match Self::available() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            [.., Self::Avx2Pext] if !x86::Pext::is_fast() => Self::Avx2,
            engines => engines[engines.len() - 1],
        }
    }

    /// The engine in use.
    #[inline]
    pub fn active() -> Engine {
        match ACTIVE.load(Ordering::Relaxed) {
            1 => Self::Naive,
            2 => Self::Portable,
            3 => Self::Avx2,
            4 => Self::Avx2Pext,
            5 => Self::Sse4,
            6 => Self::Neon,
            _ => Self::first_use(),
        }
    }

    #[cold]
    fn first_use() -> Engine {
        let engine = Self::fastest();
        ACTIVE.store(engine as u8, Ordering::Relaxed);
        engine
    }

    /// Makes the whole process use this engine, for benchmarks and tests. Returns `false`, and
    /// changes nothing, if the processor cannot run it.
    #[must_use]
    pub fn activate(self) -> bool {
        let available = Self::available().contains(&self);
        if available {
            ACTIVE.store(self as u8, Ordering::Relaxed);
        }
        available
    }
}

/// Calls a method of [`Kernels`](kernels::Kernels) on the active engine. The arguments are
/// variables.
///
/// A function that does so should not be `#[inline]`, or each crate that calls it would compile the
/// kernel again, and at its own level of optimisation.
macro_rules! dispatch {
    ($($call:tt)*) => {{
        use $crate::engine::*;
        match Engine::active() {
            Engine::Naive => call!(#[inline(never)] naive, naive::Naive, $($call)*),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: an engine becomes active only once the processor is known to support it.
            Engine::Sse4 => unsafe {
                call!(#[target_feature(enable = "sse4.2,popcnt,pclmulqdq")] sse4,
                    vector::engine(x86::Sse4::new()), $($call)*)
            },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: as above.
            Engine::Avx2 => unsafe {
                call!(#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")] avx2,
                    vector::engine(x86::Avx2::new()), $($call)*)
            },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: as above.
            Engine::Avx2Pext => unsafe {
                call!(#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")] avx2_pext,
                    x86::Avx2::new().with_pext(), $($call)*)
            },
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Engine::Neon => call!(#[inline(never)] neon, vector::engine(neon::Neon), $($call)*),
            _ => call!(#[inline(never)] portable, kernels::Portable, $($call)*),
        }
    }};
}
pub(crate) use dispatch;

/// Calls a kernel of one engine through a new function, which has the given attribute and name.
///
/// The kernel is inlined there, and so is compiled for the instructions that the attribute enables.
/// Each argument stays one of its own, whose type is a parameter of the same name. A closure that
/// captured them would pass them through memory, and hide that they do not overlap.
macro_rules! call {
    (#[$how:meta] $name:ident, $engine:expr, $kernel:ident($($argument:ident),*)) => {{
        #[$how]
        #[allow(non_camel_case_types)]
        fn $name<$($argument,)* R>(
            $($argument: $argument,)*
            kernel: impl FnOnce($($argument),*) -> R,
        ) -> R {
            kernel($($argument),*)
        }
        let engine = $engine;
        $name(
            $($argument,)*
            #[inline(always)]
            move |$($argument),*| $crate::engine::kernels::Kernels::$kernel(engine, $($argument),*),
        )
    }};
}
pub(crate) use call;
