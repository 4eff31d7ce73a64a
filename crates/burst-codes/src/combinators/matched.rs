//! Asking the encoder to spend one bit in place of a seed.

use crate::embedding::Constraint;
use crate::error::BuildError;
use crate::params::{Build, Params};
use crate::traits::{BurstCode, Family};
use alloc::format;
use alloc::string::String;

/// `C`, with the matching encoder. It meets `C`'s [screen](Family::screen), and any constraint that
/// would be [retried](Constraint::retried), for one bit where a seed takes four or more. A
/// [`Certified`](crate::Certified) code inside also takes one degree less, unless its degree is
/// set.
///
/// A message whose word passes is sent as it is, with a flag of 0. Any other is paired with a
/// passing word whose flag is 1, by a walk that the decoder has to repeat backwards. So if a share
/// ε of the words fails, the decoder too tests that share of them, a few times each.
///
/// [`Code`](crate::Code) refuses an ε above 0.495. It lets the walk take so many steps, at least
/// 256, that a random message gives [`EncodeError::Unmatched`](crate::EncodeError::Unmatched) with
/// a chance below 10⁻¹².
///
/// ```
/// use burst_codes::{Matched, prelude::*};
///
/// assert_eq!(Code::<Certified<UpTo<U4>>>::new(1024)?.redundancy(), 30);
/// let code = Code::<Matched<Certified<UpTo<U4>>>>::new(1024)?;
/// assert_eq!(code.redundancy(), 25);
/// let message = random_word(code.message_len(), &mut seeded_rng(1));
/// assert_eq!(code.decode(&code.encode(&message)?[3..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matched<C>(C);

impl<C: Family> Matched<C> {
    /// What `build` makes, with the matching encoder, unless its encoder needs no seed anyway.
    pub fn from_fn(
        length: usize,
        params: &Params,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let code = build(length, &params.hinting(|hints| hints.is_matched = true))?;
        if code.seed_bits() == 0 && code.constraint()?.seed_bits() == 0 {
            return Err(BuildError::Invalid(format!(
                "{} has no test of its words for the matching encoder to meet, as a certified code has",
                code.name()
            )));
        }
        Ok(Self(code))
    }
}

impl<C: Family + Build> Build for Matched<C> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, C::build)
    }
}

impl<C: Family> Family for Matched<C> {
    crate::forward!(self => self.0; Family; changes constraint);

    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(self.0.constraint()?.with_matching())
    }

    fn name(&self) -> String {
        format!("Matched<{}>", self.0.name())
    }
}

impl<C: BurstCode> BurstCode for Matched<C> {
    crate::forward!(self => self.0; BurstCode);
}
