//! Rows that each correct a small replacement, for deletions that are not consecutive.

use super::rows::{Rows, check_array};
use crate::channel::{BurstChannel, Deletions, Either, Insertions, Shape};
use crate::error::{BuildError, DecodeError};
use crate::interleaver::{ArrayInterleaver, Interleaver};
use crate::params::{Build, Dim, Dyn, Params};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// Corrects exactly `B` deletions, or insertions, within `Span` neighbouring bits: one level of
/// Constructions 6 and 7. Each of the `B` rows is a `Row`.
///
/// The bits that survive between the deletions change rows. While `Span` is at most 2`B` a row gets
/// at most one of them, and suffers a (2,1)-burst, which [`C21`](crate::C21) corrects.
///
/// Rows that correct t errors make it correct t bursts. With `Span` = `B`, those are bursts of
/// exactly `B` bits, and the rows can be [`Helberg`](crate::Helberg)'s.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let level = Scattered::<C21, U2, U4>::new(12)?;
/// let sent = parse_word("0110 1001 1100")?;
/// let fixed = level.correct(&parse_word("0110 00 1100")?, &level.syndrome(&sent)?)?;
/// assert_eq!(fixed.codeword(), sent);
/// assert!(Scattered::<C21, U2, U5>::new(12).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scattered<Row: BurstCode, B: Dim, Span = Dyn> {
    rows: Rows<Row, B, ArrayInterleaver>,
    channel: SeveralScattered,
    span: usize,
    marker: PhantomData<Span>,
}

/// The channel, with the number of bursts that the rows allow.
#[derive(Clone, Debug)]
struct SeveralScattered {
    one_burst: Either<Deletions, Insertions>,
    most_bursts: usize,
}

impl BurstChannel for SeveralScattered {
    #[inline]
    fn shape(&self, change: isize) -> Option<Shape> {
        self.one_burst.shape(change)
    }

    fn most_bursts(&self) -> usize {
        self.most_bursts
    }
}

impl<Row: BurstCode, B: Dim, Span: Dim> Scattered<Row, B, Span> {
    fn with_span(
        length: usize,
        params: &Params,
        span: usize,
        mut row: impl FnMut(usize, &Params) -> Result<Row, BuildError>,
    ) -> Result<Self, BuildError> {
        let count = B::value(params)?;
        let one_burst = Deletions::scattered(count, span)?.or_insertions();
        check_array(length, count)?;

        let mut rows = Vec::with_capacity(count);
        for index in 0..count {
            rows.push(row(ArrayInterleaver.row_len(length, count, index), params)?);
        }
        let rows = Rows::new(length, rows, ArrayInterleaver)?;
        if !params.is_unchecked() {
            rows.check_each_corrects(span, format_args!("{count} deletions within {span} bits"))?;
        }

        // Each burst of the word is one in every row, so the word takes as many as its weakest row.
        let by_row = rows.all().iter().map(|row| row.channel().most_bursts());
        let channel = SeveralScattered { one_burst, most_bursts: by_row.min().unwrap_or(1) };
        Ok(Self { rows, channel, span, marker: PhantomData })
    }
}

impl<Row: BurstCode, B: Dim> Scattered<Row, B> {
    /// Makes each row with a function from its length, for a `span` chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        span: usize,
        row: impl FnMut(usize, &Params) -> Result<Row, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::with_span(length, params, span, row)
    }
}

impl<Row: BurstCode + Build, B: Dim, Span: Dim> Build for Scattered<Row, B, Span> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_span(length, params, Span::value(params)?, Row::build)
    }
}

impl<Row: BurstCode, B: Dim, Span: Dim> Family for Scattered<Row, B, Span> {
    crate::forward!(self => self.rows; Family);

    fn name(&self) -> String {
        let rows = self.rows.all();
        format!("Scattered<{}, U{}, U{}>", rows[0].name(), rows.len(), self.span)
    }
}

impl<Row: BurstCode, B: Dim, Span: Dim> BurstCode for Scattered<Row, B, Span> {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.rows.correct_apart(received, syndrome, word, scratch)
    }
}
