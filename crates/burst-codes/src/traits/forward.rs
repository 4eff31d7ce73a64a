//! Letting a wrapper answer with the part inside it.

/// Writes trait methods that pass each call on to a part inside `self`. It goes inside an `impl`.
///
/// Name a trait for all its methods, or just those that you do not write yourself:
///
/// | name | methods |
/// | --- | --- |
/// | `Family` | the three groups below, `parts` and `prefix_rules`. `name` stays the wrapper's own unless it is listed. |
/// | `sorting` | `length`, `moduli` and `checksums` |
/// | `encoding` | `constraint`, `screen`, `seed_bits`, `screened_out`, `coset_encoder` and `usual_coset` |
/// | `counting` | `trellis` |
/// | `SingleDeletionCode`, `BoundedDeletionCode`, `BurstCode` | all of that trait's |
/// | any one method | that method |
///
/// A wrapper that changes the checksums or turns words away must not forward `coset_encoder`,
/// `trellis`, `prefix_rules` or `parts`, which describe the part's own cosets, nor a whole corrector trait: forward
/// `find_slip`, `find_slip_within` or `propose` alone, so that the library checks the answer.
///
/// ```
/// use burst_codes::{forward, prelude::*};
///
/// #[derive(Debug)]
/// struct Mine(Vt);
///
/// impl Family for Mine {
///     forward!(self => self.0; Family);
/// }
///
/// impl SingleDeletionCode for Mine {
///     forward!(self => self.0; find_slip);
///
///     fn widest_range(&self) -> usize {
///         self.length()
///     }
/// }
///
/// assert_eq!(Mine(Vt::new(7)?).moduli(), [8]);
/// # Ok::<(), BuildError>(())
/// ```
#[macro_export]
macro_rules! forward {
    ($this:ident => $inner:expr; $($name:ident),+ $(,)?) => {
        $($crate::__forward!($name, $this => $inner);)+
    };
}

/// The methods that one name stands for.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward {
    (Family, $($to:tt)*) => { $crate::forward!($($to)*; sorting, encoding, counting, parts, prefix_rules); };
    (sorting, $($to:tt)*) => { $crate::forward!($($to)*; length, moduli, checksums); };
    (encoding, $($to:tt)*) => {
        $crate::forward!($($to)*; constraint, screen, seed_bits, screened_out, coset_encoder, usual_coset);
    };
    (counting, $($to:tt)*) => { $crate::forward!($($to)*; trellis); };
    (SingleDeletionCode, $($to:tt)*) => {
        $crate::forward!($($to)*; find_slip, widest_range, run_limited_encoder, correct_slip);
    };
    (BoundedDeletionCode, $($to:tt)*) => {
        $crate::forward!($($to)*; widest_window, find_slip_within, correct_within, locate_within);
    };
    (BurstCode, $($to:tt)*) => { $crate::forward!($($to)*; channel, propose, rival_test, correct_into); };
    (length, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn length() -> usize);
    };
    (moduli, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn moduli() -> $crate::traits::__alloc::Vec<u64>);
    };
    (checksums, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn checksums(word: &$crate::word::Bits,
            out: &mut $crate::word::Syndrome, scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<(), $crate::error::Violation>);
    };
    (constraint, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn constraint()
            -> ::core::result::Result<$crate::embedding::Constraint, $crate::error::BuildError>);
    };
    (screen, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn screen(word: &$crate::word::Bits,
            scratch: &mut $crate::word::Scratch) -> bool);
    };
    (seed_bits, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn seed_bits() -> usize);
    };
    (screened_out, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn screened_out() -> f64);
    };
    (coset_encoder, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn coset_encoder(syndrome: &$crate::word::Syndrome)
            -> Option<$crate::traits::__alloc::Box<dyn $crate::embedding::Embedding>>);
    };
    (usual_coset, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn usual_coset() -> $crate::word::Syndrome);
    };
    (trellis, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn trellis()
            -> Option<$crate::traits::__alloc::Box<dyn $crate::traits::Trellis>>);
    };
    (prefix_rules, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn prefix_rules(syndrome: &$crate::word::Syndrome)
            -> $crate::traits::__alloc::Vec<$crate::traits::__alloc::Box<dyn $crate::traits::PrefixRule>>);
    };
    (parts, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn parts() -> $crate::traits::Parts<'_>);
    };
    (standard_row, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn standard_row() -> Option<$crate::traits::StandardRow>);
    };
    (name, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn name() -> $crate::traits::__alloc::String);
    };
    (find_slip, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn find_slip(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, scratch: &mut $crate::word::Scratch)
            -> Option<$crate::word::Slip>);
    };
    (widest_range, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn widest_range() -> usize);
    };
    (run_limited_encoder, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn run_limited_encoder(syndrome: &$crate::word::Syndrome,
            run_limit: usize)
            -> Option<$crate::traits::__alloc::Box<dyn $crate::embedding::Embedding>>);
    };
    (correct_slip, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn correct_slip(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<$crate::word::Window,
            $crate::error::DecodeError>);
    };
    (widest_window, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn widest_window() -> usize);
    };
    (find_slip_within, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn find_slip_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            scratch: &mut $crate::word::Scratch) -> Option<$crate::word::Slip>);
    };
    (correct_within, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn correct_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            word: &mut $crate::word::Word, scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<$crate::word::Window, $crate::error::DecodeError>);
    };
    (locate_within, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn locate_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<($crate::word::Slip,
            $crate::word::Window), $crate::error::DecodeError>);
    };
    (channel, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn channel() -> &dyn $crate::channel::BurstChannel);
    };
    (propose, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn propose(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<(),
            $crate::error::DecodeError>);
    };
    (rival_test, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn rival_test()
            -> Option<$crate::traits::__alloc::Box<dyn $crate::traits::RivalTest>>);
    };
    (correct_into, $($to:tt)*) => {
        $crate::__forward!($($to)*; fn correct_into(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<Option<$crate::channel::Burst>, $crate::error::DecodeError>);
    };
    ($other:ident, $($to:tt)*) => {
        compile_error!(concat!("`forward!` knows no trait, group or method `", stringify!($other), "`"));
    };
    ($this:ident => $inner:expr; fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty) => {
        #[inline]
        fn $name(&$this $(, $argument: $ty)*) -> $result {
            $inner.$name($($argument),*)
        }
    };
}

/// What the macro names, for a caller without `std`.
#[doc(hidden)]
pub mod __alloc {
    pub use alloc::{boxed::Box, string::String, vec::Vec};
}
