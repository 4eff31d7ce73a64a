//! Using all that the rows of an interleaved code can do.

use super::Interleaved;
use super::fused_path::summed_encoder;
use crate::channel::{BurstChannel, Bursts, ErrorModel};
use crate::embedding::Embedding;
use crate::error::{BuildError, DecodeError};
use crate::params::{Build, Dim, Dyn, Params};
use crate::traits::{BurstCode, Family, SingleDeletionCode};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::marker::PhantomData;

/// The [`Interleaved`] code `C`, decoded for the error model `M`. Each row corrects its own share
/// of the burst, so the rows must be codes by themselves. Building fails unless they correct all
/// that `M` can do to them.
///
/// It is made for [`Replacing<T, S>`](crate::Replacing), whose burst loses t bits and adds s. That
/// takes t − s rows. If t ≥ 2s, no row suffers more than a (2,1)-burst, so the rows can be
/// [`C21`](crate::C21). With such rows the encoder stays in one coset, and at most lengths it
/// spends a bit or two more than the family's redundancy.
///
/// ```
/// use burst_codes::{Claiming, Replacing, prelude::*};
///
/// let code = Code::<Claiming<Interleaved<C21, C21, U2>, Replacing<U4, U2>>>::new(1024)?;
/// assert_eq!(code.redundancy(), 25);
/// let message = random_word(code.message_len(), &mut seeded_rng(1));
/// let received = Burst::new(500, 4, &parse_word("10")?)?.apply(&code.encode(&message)?)?;
/// assert_eq!(code.decode(&received)?.message(), message);
///
/// assert!(Claiming::<Interleaved<C21, C21, U2>, Replacing<U5, U3>>::new(1024).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Claiming<C, M = Dyn> {
    code: C,
    bursts: Bursts,
    model: PhantomData<M>,
}

impl<First, Rest, B, M> Claiming<Interleaved<First, Rest, B>, M>
where
    First: SingleDeletionCode + BurstCode,
    Rest: SingleDeletionCode + BurstCode,
    B: Dim,
{
    /// What `build` makes, decoded for `bursts`.
    pub fn from_fn(
        length: usize,
        params: &Params,
        bursts: Bursts,
        build: impl FnOnce(usize, &Params) -> Result<Interleaved<First, Rest, B>, BuildError>,
    ) -> Result<Self, BuildError> {
        let code = build(length, params)?;
        BuildError::check_range(
            "the number of bursts that interleaved rows can claim",
            bursts.most_bursts(),
            1..=1,
        )?;
        let rows = code.burst();
        for shape in bursts.shapes() {
            let change = shape.change().unsigned_abs();
            if change != rows {
                return Err(BuildError::Invalid(format!(
                    "a burst that changes the length by {change} needs as many rows, but {} has {rows}",
                    code.name()
                )));
            }
            if !params.is_unchecked() {
                let span = shape.span();
                let left = span - rows;
                code.rows
                    .check_each_corrects(span, format_args!("{span} bits that became {left}"))?;
            }
        }
        Ok(Self { code, bursts, model: PhantomData })
    }
}

impl<First, Rest, B, M> Build for Claiming<Interleaved<First, Rest, B>, M>
where
    First: SingleDeletionCode + BurstCode + Build,
    Rest: SingleDeletionCode + BurstCode + Build,
    B: Dim,
    M: ErrorModel,
{
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, M::bursts(params)?, Build::build)
    }
}

impl<First: SingleDeletionCode, Rest: SingleDeletionCode, B: Dim, M: ErrorModel> Family
    for Claiming<Interleaved<First, Rest, B>, M>
{
    crate::forward!(self => self.code; Family; changes coset_encoder);

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        // Very short rows spend less with an encoder each. A tie goes to the summed encoder.
        let encoders =
            [self.code.coset_encoder(syndrome), summed_encoder(&self.code.rows, syndrome)];
        encoders.into_iter().flatten().max_by_key(|encoder| encoder.message_len())
    }

    fn name(&self) -> String {
        let lost = self.bursts.span();
        let added = lost - self.bursts.longest_slip();
        format!("Claiming<{}, Replacing<U{lost}, U{added}>>", self.code.name())
    }
}

impl<First, Rest, B, M> BurstCode for Claiming<Interleaved<First, Rest, B>, M>
where
    First: SingleDeletionCode + BurstCode,
    Rest: SingleDeletionCode + BurstCode,
    B: Dim,
    M: ErrorModel,
{
    fn channel(&self) -> &dyn BurstChannel {
        &self.bursts
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.code.rows.correct_apart(received, syndrome, word, scratch)
    }
}
