//! A bad link, for tests.

use crate::blocks::code::BlockCode;
use crate::blocks::opening::{Opened, Opening};
use crate::blocks::record::{Header, MARKER_BITS};
use crate::error::StreamError;
use crate::v1::trailer::Trailer;
use crate::wire::form::BitOrder;
use crate::wire::outlet::Outlet;
use crate::wire::tape::Tape;
use burst_codes::rand::Rng;
use burst_codes::{BuildError, BurstChannel, Word, kernels, seeded_rng};
use std::fmt;

/// Puts random bursts into bytes, piece by piece, and pads the result with zeros to a whole byte.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_stream::{Corruptor, Decoder, Encoder};
///
/// let stream = Encoder::standard()?.encode_all(&[0; 10_000])?;
/// let mut link = Corruptor::each_block(Bursts::new(Model::AtMost, 8)?, 1);
/// let mut damaged = Vec::new();
/// link.push(&stream, &mut damaged)?;
/// assert_eq!(link.finish(&mut damaged)?, 5);
/// assert_eq!(Decoder::new().decode_all(&damaged)?, [0; 10_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Corruptor {
    channel: Box<dyn BurstChannel>,
    rng: Box<dyn Rng + Send + Sync>,
    /// Present until a stream's header has told the sizes below.
    opening: Option<Opening>,
    tape: Tape,
    outlet: Outlet,
    /// The next stretch that gets a burst.
    start: u64,
    end: u64,
    period: u64,
    /// The bits at the end that are a stretch of their own.
    trailer: u64,
    bursts: u64,
    damaged: Word,
}

impl fmt::Debug for Corruptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corruptor").field("channel", &self.channel).finish_non_exhaustive()
    }
}

impl Corruptor {
    fn new(channel: impl BurstChannel + 'static, seed: u64, order: BitOrder, period: u64) -> Self {
        Self {
            channel: Box::new(channel),
            rng: Box::new(seeded_rng(seed)),
            opening: None,
            tape: Tape::new(order),
            outlet: Outlet::new(order),
            start: 0,
            end: period,
            period,
            trailer: 0,
            bursts: 0,
            damaged: Word::new(),
        }
    }

    /// For an undamaged stream: one burst in its header, in each block and in its trailer, in the
    /// stream's own bit order.
    pub fn each_block(channel: impl BurstChannel + 'static, seed: u64) -> Self {
        Self {
            opening: Some(Opening::new()),
            trailer: Trailer::BITS,
            ..Self::new(channel, seed, BitOrder::Msb, 0)
        }
    }

    /// For any bytes: one burst in each stretch of `bytes`, which is at most 16 MiB. Stretches do
    /// not line up with blocks, so now and then a block gets two.
    pub fn every(
        bytes: usize,
        order: BitOrder,
        channel: impl BurstChannel + 'static,
        seed: u64,
    ) -> Result<Self, BuildError> {
        Ok(Self::new(
            channel,
            seed,
            order,
            8 * BuildError::check_range("the bytes for each burst", bytes, 1..=1 << 24)? as u64,
        ))
    }

    /// Takes the next piece, and appends what is ready to `out`.
    pub fn push(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<(), StreamError> {
        self.advance(bytes, false)?;
        self.outlet.drain(out);
        Ok(())
    }

    /// Appends the rest, and returns the number of bursts.
    pub fn finish(mut self, out: &mut Vec<u8>) -> Result<u64, StreamError> {
        self.advance(&[], true)?;
        let end = self.tape.end();
        if self.trailer > 0 {
            // The padding hides where the trailer begins, to within a byte. That byte is spared.
            self.pass(end.saturating_sub(self.trailer + 7), true);
            self.pass(end.saturating_sub(self.trailer), false);
        }
        self.pass(end, true);
        self.outlet.close(out);
        Ok(self.bursts)
    }

    fn advance(&mut self, bytes: &[u8], ended: bool) -> Result<(), StreamError> {
        match &mut self.opening {
            None => self.tape.push(bytes),
            Some(opening) => {
                let Some(Opened { header, tape }) = opening.push(bytes, ended)? else {
                    return Ok(());
                };
                let named = header.body.get(1..).and_then(Header::parse);
                let length = BuildError::check_range(
                    "a block's length n",
                    named.ok_or_else(StreamError::malformed)?.length as usize,
                    1..=BlockCode::MAX_LENGTH,
                )?;
                (self.outlet.order, self.end, self.period) =
                    (tape.order, header.place.end, MARKER_BITS + length as u64);
                (self.tape, self.opening) = (tape, None);
            }
        }
        while self.end + self.trailer <= self.tape.end() {
            self.pass(self.end, true);
            self.end += self.period;
        }
        self.tape.forget_before(self.start);
        Ok(())
    }

    /// Passes on the bits up to `end`, with a burst if `strike` and it fits.
    fn pass(&mut self, end: u64, strike: bool) {
        let Some(stretch) = self.tape.get(self.start..end).filter(|stretch| !stretch.is_empty())
        else {
            return;
        };
        let struck = strike
            && self
                .channel
                .sample(stretch, &mut self.rng)
                .is_ok_and(|burst| burst.apply_into(stretch, &mut self.damaged).is_ok());
        kernels::append(&mut self.outlet.bits, if struck { &self.damaged } else { stretch });
        self.bursts += u64::from(struck);
        self.start = end;
    }
}
