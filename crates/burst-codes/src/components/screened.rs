//! A further condition on any code's words, met by the encoder.

use super::{SearchedWindow, Svt, TwoPosition};
use crate::embedding::Constraint;
use crate::error::BuildError;
use crate::traits::family::{REFUSAL, screened_out_by_any, seed_bits_for};
use crate::traits::{BoundedDeletionCode, BurstCode, Family, Parts, SingleDeletionCode};
use crate::word::{Bits, Scratch};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt;

/// The largest share of words that a test may turn away. A word then takes 1,000 tries on average.
const MAX_SCREENED_OUT: f64 = 0.999;

/// The words of `F` that pass a test. The encoder scrambles the message under one seed after
/// another until its word does, so the family itself needs to know nothing about encoding.
///
/// It corrects what `F` does, and its corrector does not apply the test. [`Code`](crate::Code) does
/// when it decodes, so that it answers only with a word that it would send. A bounded row of your
/// own goes inside as a `Box<dyn BoundedDeletionCode>`.
///
/// ```
/// use burst_codes::{Screened, prelude::*};
///
/// // Words with nearly as many ones as zeros. About 60% of all words are not.
/// let is_balanced = |word: &Bits| word.count_ones().abs_diff(word.len() / 2) <= 3;
/// let code = Code::from_fn(200, &Params::new(), |length, params| {
///     Screened::new(Exact::<U4>::build(length, params)?, 0.65, is_balanced)
/// })?;
/// let message = Word::repeat(false, code.message_len());
/// let sent = code.encode(&message)?;
/// assert!(is_balanced(&sent));
/// assert_eq!(code.decode(&sent[4..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Screened<F, T> {
    family: F,
    test: T,
    /// The share of words that this test or the family's own screen turns away.
    screened_out: f64,
    seed_bits: usize,
}

impl<F: Family, T: Fn(&Bits) -> bool + Send + Sync> Screened<F, T> {
    /// The words of `family` for which `test` holds. `screened_out` is about the share of all words
    /// that fail it, erring high, and may be up to 0.999. The seed gets enough bits for a random
    /// message to be refused with a chance below 10⁻¹².
    ///
    /// With the systematic layout, the test sees the body and not the syndrome after it.
    pub fn new(family: F, screened_out: f64, test: T) -> Result<Self, BuildError> {
        let out_of_range = || {
            BuildError::Invalid(format!(
                "the share of words that are screened out is {screened_out}, \
                 but must be from 0 to {MAX_SCREENED_OUT}"
            ))
        };
        if !(0.0..=MAX_SCREENED_OUT).contains(&screened_out) {
            return Err(out_of_range());
        }
        let share = screened_out_by_any([screened_out, family.screened_out()]);
        let needed_bits = seed_bits_for(share, REFUSAL).ok_or_else(out_of_range)?;
        let seed_bits = needed_bits.max(family.seed_bits());
        Ok(Self { family, test, screened_out: share, seed_bits })
    }
}

impl<F: fmt::Debug, T> fmt::Debug for Screened<F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Screened").field("family", &self.family).finish_non_exhaustive()
    }
}

impl<F: Family, T: Fn(&Bits) -> bool + Send + Sync> Family for Screened<F, T> {
    crate::forward!(self => self.family; Family; changes constraint, screen, seed_bits, screened_out);

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(self.family.constraint()?.with_quick_screen())
    }

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        (self.test)(word) && self.family.screen(word, scratch)
    }

    fn seed_bits(&self) -> usize {
        self.seed_bits
    }

    fn screened_out(&self) -> f64 {
        self.screened_out
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Constrained(&self.family)
    }

    fn name(&self) -> String {
        format!("Screened<{}>", self.family.name())
    }
}

impl<F: BurstCode, T: Fn(&Bits) -> bool + Send + Sync> BurstCode for Screened<F, T> {
    crate::forward!(self => self.family; BurstCode);
}

impl<F: SingleDeletionCode, T: Fn(&Bits) -> bool + Send + Sync> SingleDeletionCode
    for Screened<F, T>
{
    crate::forward!(self => self.family; SingleDeletionCode);
}

// One impl for all bounded rows would overlap with that which makes each locating row a bounded
// one.
macro_rules! bounded {
    ($([$($parameter:tt)*] $row:ty,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($parameter)* T> BoundedDeletionCode for Screened<$row, T>
        where
            T: Fn(&Bits) -> bool + Send + Sync,
        {
            crate::forward!(self => self.family; BoundedDeletionCode);
        }
    )*};
}

bounded! {
    [] Svt,
    [] TwoPosition,
    [F: Family,] SearchedWindow<F>,
    ['a,] Box<dyn BoundedDeletionCode + 'a>,
}
