//! Building the family that a spec describes, in each of the roles that it can take.
//!
//! The public functions check the whole spec once. The others take it as checked.

use super::combinators::{Built, boxed};
use super::named::{Builder, Standalone};
use super::roles::Role;
use super::variants::{Argument, Spec};
use crate::channel::Bursts;
use crate::combinators::{Claiming, Interleaved};
use crate::components::{Crc, RunLimited};
use crate::encode::Code;
use crate::error::BuildError;
use crate::interleaver::ArrayInterleaver;
use crate::params::{Dyn, Params};
use crate::traits::{BoundedDeletionCode, BurstCode, BurstLocator, SingleDeletionCode};
use alloc::boxed::Box;
use alloc::format;

/// The rows of an `Interleaved` code that `Claiming` can take.
pub(super) struct ClaimableRows {
    first: Box<Spec>,
    rest: Box<Spec>,
    count: usize,
}

impl Spec {
    /// The family at `length` bits.
    pub fn build(&self, length: usize, params: &Params) -> Result<Box<dyn BurstCode>, BuildError> {
        self.check()?;
        self.check_role(Role::Whole)?;
        self.whole(length, params)
    }

    /// Builds this spec as the locating row of an [`Interleaved`] code whose other rows are not
    /// given as a spec.
    #[doc(hidden)]
    pub fn build_locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        self.check()?;
        self.check_role(Role::Locating)?;
        self.locating(length, params)
    }

    /// Builds this spec as a bounded row of an [`Interleaved`] code whose locating row is not given
    /// as a spec.
    #[doc(hidden)]
    pub fn build_bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        self.check()?;
        self.check_role(Role::Bounded)?;
        self.bounded(length, params)
    }

    /// The code whose sent words have `length` bits, with its fast encoder.
    pub fn code(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Code<Box<dyn BurstCode>>, BuildError> {
        Code::from_fn(length, params, |length, params| self.build(length, params))
    }

    /// How to build this spec, if it is a named code.
    fn builder(&self) -> Option<Builder> {
        self.named_code().map(|code| code.builder)
    }

    /// `params`, with the arguments that this spec gives to a named code.
    fn own_params(&self, params: &Params) -> Params {
        let params = params.clone();
        match self.outline().arguments[..] {
            [Argument::Burst(size)] => params.with_burst(size),
            [Argument::Modelled(model, size)] => params.with_model(model).with_burst(size),
            [Argument::Redundancy(bits)] => params.with_redundancy(bits),
            _ => params,
        }
    }

    pub(super) fn whole(&self, length: usize, params: &Params) -> Built {
        if let Some(code) = self.wrapped_code() {
            return self.wrap(length, params, |length, params| code.whole(length, params));
        }
        if let Some(composition) = self.expand() {
            return composition.whole(length, params);
        }
        // `Params` cannot hold this model, so the builder of the named code does not serve.
        if let Self::CrcReplacing(more, fewer) = *self {
            return boxed(Crc::replacing(length, params, more, fewer));
        }
        match self.builder() {
            Some(Builder::Whole(make)) => make(length, &self.own_params(params)),
            Some(_) => Ok(self.standalone(length, params)?),
            None => self.compose(length, params),
        }
    }

    /// Builds a code that can be a row, and is also a burst code by itself.
    pub(super) fn standalone(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn Standalone>, BuildError> {
        match (self, self.builder()) {
            (Self::With(code, settings), _) => code.standalone(length, &params.or(settings)),
            (Self::RunLimited(code), _) => {
                let code = code.standalone(length, params)?;
                Ok(Box::new(RunLimited::<_>::around(code, params)?))
            }
            (_, Some(Builder::Standalone(make))) => make(length, &self.own_params(params)),
            _ => Err(self.wrong_role(Role::Whole)),
        }
    }

    pub(super) fn locating(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn SingleDeletionCode>, BuildError> {
        match (self, self.builder()) {
            (Self::With(code, settings), _) => code.locating(length, &params.or(settings)),
            (Self::RunLimited(code), _) => {
                let code = code.locating(length, params)?;
                Ok(Box::new(RunLimited::<_>::around(code, params)?))
            }
            (_, Some(Builder::Locating(make))) => make(length, &self.own_params(params)),
            _ => Ok(self.standalone(length, params)?),
        }
    }

    pub(super) fn bounded(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BoundedDeletionCode>, BuildError> {
        match (self, self.builder()) {
            (Self::With(code, settings), _) => code.bounded(length, &params.or(settings)),
            (_, Some(Builder::Bounded(make))) => make(length, &self.own_params(params)),
            _ => Ok(Box::new(self.locating(length, params)?)),
        }
    }

    pub(super) fn burst_locator(
        &self,
        length: usize,
        params: &Params,
    ) -> Result<Box<dyn BurstLocator>, BuildError> {
        match (self, self.builder()) {
            (Self::With(code, settings), _) => code.burst_locator(length, &params.or(settings)),
            (_, Some(Builder::BurstLocator(make))) => make(length, params),
            _ => Err(self.wrong_role(Role::BurstLocator)),
        }
    }

    /// The rows of this spec, if it is an `Interleaved` code that `Claiming` can take.
    pub(super) fn claimable_rows(&self) -> Result<ClaimableRows, BuildError> {
        let is_code = |row: &Self| row.can_be(Role::Whole) && row.can_be(Role::Locating);
        match self.expand().unwrap_or_else(|| self.clone()) {
            Self::Interleaved { first, rest, b, pivot: 0 } if is_code(&first) && is_code(&rest) => {
                Ok(ClaimableRows { first, rest, count: b })
            }
            _ => Err(BuildError::Invalid(format!(
                "Claiming takes an Interleaved code whose rows are codes by themselves, \
                 such as Interleaved<C21, C21, U2>, and not {self}"
            ))),
        }
    }

    /// Builds `Claiming` around this spec, for bursts that exchange `more` bits with `fewer`. That
    /// combinator needs the rows themselves, so it cannot be given a boxed code as a wrapper is.
    pub(super) fn claiming(
        &self,
        length: usize,
        params: &Params,
        more: usize,
        fewer: usize,
    ) -> Built {
        let bursts = Bursts::replacing(more, fewer)?.under(params)?;
        let rows = self.claimable_rows()?;
        boxed(Claiming::<_>::from_fn(length, params, bursts, |length, params| {
            Interleaved::<_, _, Dyn>::from_fn(
                length,
                &params.clone().with_burst(rows.count),
                ArrayInterleaver,
                |length, params| rows.first.standalone(length, params),
                |length, params| rows.rest.standalone(length, params),
            )
        }))
    }
}
