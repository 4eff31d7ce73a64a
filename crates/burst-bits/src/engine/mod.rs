//! The engines, and the choice between them at run time.

mod arrays;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
mod band_groups;
mod band_step;
pub(crate) mod division;
pub(crate) mod gapped;
pub(crate) mod instructions;
pub(crate) mod kernels;
pub(crate) mod naive;
mod picker;
mod portable;
pub(crate) mod single;
mod symbol_arrays;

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
}

/// The discriminant of an engine that this processor supports, or 0 before the first call.
static ACTIVE: AtomicU8 = AtomicU8::new(0);

impl Engine {
    /// The engines that this processor can run, slowest first.
    pub fn available() -> &'static [Engine] {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_supported() {
            return &[Self::Naive, Self::Portable, Self::Avx2, Self::Avx2Pext];
        }
        &[Self::Naive, Self::Portable]
    }

    /// The engine that is used unless another is activated.
    pub fn fastest() -> Engine {
        #[cfg(target_arch = "x86_64")]
        if avx2::is_supported() {
            return if avx2::has_fast_pext() { Self::Avx2Pext } else { Self::Avx2 };
        }
        Self::Portable
    }

    /// The engine in use.
    #[inline]
    pub fn active() -> Engine {
        match ACTIVE.load(Ordering::Relaxed) {
            1 => Self::Naive,
            2 => Self::Portable,
            3 => Self::Avx2,
            4 => Self::Avx2Pext,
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

/// Calls a method of [`Kernels`](kernels::Kernels) on the active engine.
///
/// A function that does so should not be `#[inline]`, or each crate that calls it would compile the
/// kernel again, and at its own level of optimisation.
macro_rules! dispatch {
    ($kernel:ident $arguments:tt) => {{
        use $crate::engine::*;
        match Engine::active() {
            Engine::Naive => call!(naive::Naive, $kernel $arguments),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: an engine becomes active only once the processor is known to support it.
            Engine::Avx2 => call!(unsafe { avx2::Avx2::new() }, $kernel $arguments),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Engine::Avx2Pext => call!(unsafe { avx2::Avx2::new() }.with_pext(), $kernel $arguments),
            _ => call!(kernels::Portable, $kernel $arguments),
        }
    }};
}
pub(crate) use dispatch;

/// Calls a kernel of one engine, compiled for that engine's instructions.
macro_rules! call {
    ($engine:expr, $kernel:ident $arguments:tt) => {{
        use $crate::engine::kernels::Kernels;
        let engine = $engine;
        engine.compiled(
            #[inline(always)]
            move || engine.$kernel $arguments,
        )
    }};
}
pub(crate) use call;
