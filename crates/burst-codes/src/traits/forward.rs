//! Letting a wrapper answer with the part inside it.

/// Writes the methods of a trait that a wrapper leaves to the part inside it. It goes inside an
/// `impl`.
///
/// Name the trait, and after `changes` the methods whose answers are not the part's. Write those
/// methods yourself, or leave them at their defaults. All others are passed on.
///
/// ```
/// use burst_codes::{forward, prelude::*};
///
/// /// The words of `C`, with their parity as one more checksum.
/// #[derive(Debug)]
/// struct WithParity<C>(C);
///
/// impl<C: Family> Family for WithParity<C> {
///     forward!(self => self.0; Family; changes moduli, checksums);
///
///     fn moduli(&self) -> Vec<u64> {
///         [self.0.moduli(), vec![2]].concat()
///     }
///
///     fn checksums(&self, word: &Bits, out: &mut Syndrome, scratch: &mut Scratch) -> Result<(), Violation> {
///         self.0.checksums(word, out, scratch)?;
///         out.push(word.count_ones() as u64 % 2);
///         Ok(())
///     }
/// }
///
/// assert_eq!(WithParity(Vt::new(7)?).moduli(), [8, 2]);
/// # Ok::<(), BuildError>(())
/// ```
///
/// Some methods describe what another method does, so they would be wrong once that has changed.
/// They keep their defaults too, unless you write them:
///
/// | a wrapper that changes | does not pass on |
/// | --- | --- |
/// | `checksums` | `coset_encoder`, `usual_coset`, `trellis`, `prefix_rules` and `parts`; `run_limited_encoder` and `rival_test`; and `correct_slip`, `correct_within`, `locate_within` and `correct_into`, so that the library checks each answer against the new checksums |
/// | `screen` | `trellis` and `parts` |
/// | `channel` or `propose` | `correct_into` and `rival_test` |
/// | `find_slip` | `correct_slip` |
/// | `find_slip_within` | `correct_within` and `locate_within` |
///
/// The traits are `Family`, `SingleDeletionCode`, `BoundedDeletionCode` and `BurstCode`. A wrapper
/// that changes `checksums` says so for its corrector too. If it only turns words away, then
/// `forward!(self => self.0; BurstCode; changes checksums)` is all that it takes. If it adds a
/// residue, as `WithParity` does, it also changes `propose`, and hands the part the syndrome
/// without that one.
///
/// # Passing on single methods
///
/// Without `changes`, the macro takes a list of traits and methods, and passes on just those. That
/// is the only way to pass on `name` and [`standard_row`](crate::Family::standard_row). The list
/// may also have these groups:
///
/// | group | methods |
/// | --- | --- |
/// | `sorting` | `length`, `alphabet_size`, `moduli` and `checksums` |
/// | `encoding` | `constraint`, `screen`, `seed_bits`, `screened_out`, `coset_encoder` and `usual_coset` |
/// | `counting` | `trellis` |
///
/// ```
/// use burst_codes::{forward, prelude::*};
///
/// #[derive(Debug)]
/// struct Same(Vt);
///
/// impl Family for Same {
///     forward!(self => self.0; Family, name);
/// }
///
/// assert_eq!(Same(Vt::new(7)?).name(), "Vt");
/// # Ok::<(), BuildError>(())
/// ```
#[macro_export]
macro_rules! forward {
    ($this:ident => $inner:expr; $name:ident; changes $($changed:ident),+ $(,)?) => {
        // This writes nothing, but refuses a name that is no method.
        $($crate::__forward!(@unless $changed $changed; $this => $inner);)+
        $crate::__forward!(@imply [$($changed)+] [] $name; $this => $inner);
    };
    ($this:ident => $inner:expr; $($name:ident),+ $(,)?) => {
        $($crate::__forward!(@expand $name; $this => $inner);)+
    };
}

/// The steps of [`forward!`]. Each ends in the receiver and the part, which are passed along as
/// they are.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward {
    // Step 1 moves each changed method from the first list to the second, with all that it implies.
    (@imply [checksums $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* checksums
            coset_encoder usual_coset trellis prefix_rules parts run_limited_encoder rival_test
            correct_slip correct_within locate_within correct_into] $($rest)*);
    };
    (@imply [screen $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* screen trellis parts] $($rest)*);
    };
    (@imply [channel $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* channel correct_into rival_test] $($rest)*);
    };
    (@imply [propose $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* propose correct_into rival_test] $($rest)*);
    };
    (@imply [find_slip $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* find_slip correct_slip] $($rest)*);
    };
    (@imply [find_slip_within $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*]
            [$($changed)* find_slip_within correct_within locate_within] $($rest)*);
    };
    (@imply [$method:ident $($todo:ident)*] [$($changed:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@imply [$($todo)*] [$($changed)* $method] $($rest)*);
    };
    (@imply [] [$($changed:ident)*] $name:ident; $($to:tt)*) => {
        $crate::__forward!(@expand $name $($changed)*; $($to)*);
    };

    // Step 2 turns a trait or a group into its methods. The changed methods follow the name.
    (@expand Family $($rest:tt)*) => {
        $crate::__forward!(@each [sorting encoding counting parts prefix_rules] $($rest)*);
    };
    (@expand sorting $($rest:tt)*) => {
        $crate::__forward!(@each [length alphabet_size moduli checksums] $($rest)*);
    };
    (@expand encoding $($rest:tt)*) => {
        $crate::__forward!(@each [constraint screen seed_bits screened_out coset_encoder usual_coset]
            $($rest)*);
    };
    (@expand counting $($rest:tt)*) => {
        $crate::__forward!(@each [trellis] $($rest)*);
    };
    (@expand SingleDeletionCode $($rest:tt)*) => {
        $crate::__forward!(@each [find_slip widest_range run_limited_encoder correct_slip] $($rest)*);
    };
    (@expand BoundedDeletionCode $($rest:tt)*) => {
        $crate::__forward!(@each [widest_window find_slip_within correct_within locate_within]
            $($rest)*);
    };
    (@expand BurstCode $($rest:tt)*) => {
        $crate::__forward!(@each [channel propose rival_test correct_into] $($rest)*);
    };
    (@expand $method:ident $($rest:tt)*) => {
        $crate::__forward!(@unless $method $($rest)*);
    };
    (@each [$name:ident $($names:ident)*] $($rest:tt)*) => {
        $crate::__forward!(@expand $name $($rest)*);
        $crate::__forward!(@each [$($names)*] $($rest)*);
    };
    (@each [] $($rest:tt)*) => {};

    // Step 3 compares a method with each changed one in turn, and stops if they are the same. A
    // macro can compare two names only by spelling them out.
    (@unless length length $($rest:tt)*) => {};
    (@unless alphabet_size alphabet_size $($rest:tt)*) => {};
    (@unless moduli moduli $($rest:tt)*) => {};
    (@unless checksums checksums $($rest:tt)*) => {};
    (@unless constraint constraint $($rest:tt)*) => {};
    (@unless screen screen $($rest:tt)*) => {};
    (@unless seed_bits seed_bits $($rest:tt)*) => {};
    (@unless screened_out screened_out $($rest:tt)*) => {};
    (@unless coset_encoder coset_encoder $($rest:tt)*) => {};
    (@unless usual_coset usual_coset $($rest:tt)*) => {};
    (@unless trellis trellis $($rest:tt)*) => {};
    (@unless prefix_rules prefix_rules $($rest:tt)*) => {};
    (@unless parts parts $($rest:tt)*) => {};
    (@unless standard_row standard_row $($rest:tt)*) => {};
    (@unless name name $($rest:tt)*) => {};
    (@unless find_slip find_slip $($rest:tt)*) => {};
    (@unless widest_range widest_range $($rest:tt)*) => {};
    (@unless run_limited_encoder run_limited_encoder $($rest:tt)*) => {};
    (@unless correct_slip correct_slip $($rest:tt)*) => {};
    (@unless widest_window widest_window $($rest:tt)*) => {};
    (@unless find_slip_within find_slip_within $($rest:tt)*) => {};
    (@unless correct_within correct_within $($rest:tt)*) => {};
    (@unless locate_within locate_within $($rest:tt)*) => {};
    (@unless channel channel $($rest:tt)*) => {};
    (@unless propose propose $($rest:tt)*) => {};
    (@unless rival_test rival_test $($rest:tt)*) => {};
    (@unless correct_into correct_into $($rest:tt)*) => {};
    (@unless $method:ident $other:ident $($rest:tt)*) => {
        $crate::__forward!(@unless $method $($rest)*);
    };
    (@unless $method:ident; $($to:tt)*) => {
        $crate::__forward!(@write $method $($to)*);
    };

    // Step 4 writes the method.
    (@write length $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn length() -> usize);
    };
    (@write alphabet_size $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn alphabet_size() -> $crate::word::AlphabetSize);
    };
    (@write moduli $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn moduli() -> $crate::traits::__alloc::Vec<u64>);
    };
    (@write checksums $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn checksums(word: &$crate::word::Bits,
            out: &mut $crate::word::Syndrome, scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<(), $crate::error::Violation>);
    };
    (@write constraint $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn constraint()
            -> ::core::result::Result<$crate::embedding::Constraint, $crate::error::BuildError>);
    };
    (@write screen $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn screen(word: &$crate::word::Bits,
            scratch: &mut $crate::word::Scratch) -> bool);
    };
    (@write seed_bits $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn seed_bits() -> usize);
    };
    (@write screened_out $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn screened_out() -> f64);
    };
    (@write coset_encoder $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn coset_encoder(syndrome: &$crate::word::Syndrome)
            -> Option<$crate::traits::__alloc::Box<dyn $crate::embedding::Embedding>>);
    };
    (@write usual_coset $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn usual_coset() -> $crate::word::Syndrome);
    };
    (@write trellis $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn trellis()
            -> Option<$crate::traits::__alloc::Box<dyn $crate::traits::Trellis>>);
    };
    (@write prefix_rules $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn prefix_rules(syndrome: &$crate::word::Syndrome)
            -> $crate::traits::__alloc::Vec<$crate::traits::__alloc::Box<dyn $crate::traits::PrefixRule>>);
    };
    (@write parts $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn parts() -> $crate::traits::Parts<'_>);
    };
    (@write standard_row $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn standard_row() -> Option<$crate::traits::StandardRow>);
    };
    (@write name $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn name() -> $crate::traits::__alloc::String);
    };
    (@write find_slip $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn find_slip(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, scratch: &mut $crate::word::Scratch)
            -> Option<$crate::word::Slip>);
    };
    (@write widest_range $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn widest_range() -> usize);
    };
    (@write run_limited_encoder $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn run_limited_encoder(syndrome: &$crate::word::Syndrome,
            run_limit: usize)
            -> Option<$crate::traits::__alloc::Box<dyn $crate::embedding::Embedding>>);
    };
    (@write correct_slip $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn correct_slip(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<$crate::word::Window,
            $crate::error::DecodeError>);
    };
    (@write widest_window $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn widest_window() -> usize);
    };
    (@write find_slip_within $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn find_slip_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            scratch: &mut $crate::word::Scratch) -> Option<$crate::word::Slip>);
    };
    (@write correct_within $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn correct_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            word: &mut $crate::word::Word, scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<$crate::word::Window, $crate::error::DecodeError>);
    };
    (@write locate_within $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn locate_within(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, window: $crate::word::Window,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<($crate::word::Slip,
            $crate::word::Window), $crate::error::DecodeError>);
    };
    (@write channel $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn channel() -> &dyn $crate::channel::BurstChannel);
    };
    (@write propose $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn propose(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch) -> ::core::result::Result<(),
            $crate::error::DecodeError>);
    };
    (@write rival_test $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn rival_test()
            -> Option<$crate::traits::__alloc::Box<dyn $crate::traits::RivalTest>>);
    };
    (@write correct_into $($to:tt)*) => {
        $crate::__forward!(@fn $($to)*; fn correct_into(received: &$crate::word::Bits,
            syndrome: &$crate::word::Syndrome, word: &mut $crate::word::Word,
            scratch: &mut $crate::word::Scratch)
            -> ::core::result::Result<Option<$crate::channel::Burst>, $crate::error::DecodeError>);
        // This is only a faster way to the answers of `correct_into`, so the two go together.
        $crate::__forward!(@fn $($to)*; fn decode_fused(received: &[&$crate::word::Bits],
            syndrome: &$crate::word::Syndrome, encoder: &dyn $crate::embedding::Embedding,
            messages: &mut $crate::word::Word, scratch: &mut $crate::word::Scratch) -> usize);
    };
    (@write $other:ident $($to:tt)*) => {
        compile_error!(concat!("`forward!` knows no trait, group or method `", stringify!($other), "`"));
    };
    (@fn $this:ident => $inner:expr; fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty) => {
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
