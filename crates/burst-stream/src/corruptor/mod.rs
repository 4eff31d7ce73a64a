//! A bad link, for tests and for sizing settings.

pub(crate) mod random;
mod stretches;

use crate::blocks::opening::{Opened, Opening};
use crate::error::StreamError;
use crate::wire::form::BitOrder;
use crate::wire::outlet::Outlet;
use crate::wire::tape::Tape;
use burst_codes::rand::Rng;
use burst_codes::{BuildError, BurstChannel, Word, kernels, seeded_rng};
use random::{LinkErrors, Random};
use std::fmt;
use stretches::Stretches;

/// Puts random errors into bytes, piece by piece, and pads the result with zeros to a whole byte.
///
/// ```
/// use burst_stream::{BitOrder, Corruptor, Decoder, Encoder, LinkErrors};
///
/// let stream = Encoder::with_overhead(0.05)?.encode_all(&[0; 100_000])?;
/// let mut link = Corruptor::at_rate(1.0 / 2000.0, LinkErrors::bytes(), BitOrder::Msb, 1)?;
/// let mut damaged = Vec::new();
/// link.push(&stream, &mut damaged)?;
/// assert!(link.finish(&mut damaged)? > 30);
/// assert_eq!(Decoder::new().decode_all(&damaged)?, [0; 100_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Corruptor {
    places: Places,
    line: Line,
}

enum Places {
    /// A stream's header has yet to tell its stretches.
    Opening(Opening),
    Stretches(Stretches),
    Random(Random),
}

struct Line {
    /// What strikes a stretch.
    channel: Option<Box<dyn BurstChannel>>,
    rng: Box<dyn Rng + Send + Sync>,
    tape: Tape,
    outlet: Outlet,
    /// How far the tape has been passed on.
    position: u64,
    errors: u64,
    damaged: Word,
}

impl Line {
    /// Passes on the bits up to `end`, with a burst if `strike` and it fits.
    fn pass(&mut self, end: u64, strike: bool) {
        let Some(stretch) = self.tape.get(self.position..end).filter(|stretch| !stretch.is_empty())
        else {
            return;
        };
        let burst = self
            .channel
            .as_ref()
            .filter(|_| strike)
            .and_then(|channel| channel.sample(stretch, &mut self.rng).ok());
        let struck =
            burst.is_some_and(|burst| burst.apply_into(stretch, &mut self.damaged).is_ok());
        kernels::append(&mut self.outlet.bits, if struck { &self.damaged } else { stretch });
        self.errors += u64::from(struck);
        self.position = end;
    }
}

impl fmt::Debug for Corruptor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corruptor").field("errors", &self.line.errors).finish_non_exhaustive()
    }
}

impl Corruptor {
    fn new(
        places: Places,
        channel: Option<Box<dyn BurstChannel>>,
        order: BitOrder,
        rng: impl Rng + Send + Sync + 'static,
    ) -> Self {
        let (rng, tape, outlet) = (Box::new(rng), Tape::new(order), Outlet::new(order));
        let line =
            Line { channel, rng, tape, outlet, position: 0, errors: 0, damaged: Word::new() };
        Self { places, line }
    }

    /// For any bytes: `rate` errors a byte on average, each at a place that is independent of the
    /// others. So some blocks take none, and some several. `order` matters only to bursts of bits.
    pub fn at_rate(
        rate: f64,
        errors: LinkErrors,
        order: BitOrder,
        seed: u64,
    ) -> Result<Self, BuildError> {
        let mut rng = seeded_rng(seed);
        Ok(Self::new(Places::Random(Random::new(rate, errors, &mut rng)?), None, order, rng))
    }

    /// For an undamaged stream of either version: one burst in each block, and in each header,
    /// beacon and trailer, in the stream's own bit order.
    pub fn each_block(channel: impl BurstChannel + 'static, seed: u64) -> Self {
        Self::new(
            Places::Opening(Opening::new()),
            Some(Box::new(channel)),
            BitOrder::Msb,
            seeded_rng(seed),
        )
    }

    /// For any bytes: one burst in each stretch of `bytes`, which is at most 16 MiB. Stretches do
    /// not line up with blocks, so now and then a block gets two.
    pub fn every(
        bytes: usize,
        order: BitOrder,
        channel: impl BurstChannel + 'static,
        seed: u64,
    ) -> Result<Self, BuildError> {
        let period =
            8 * BuildError::check_range("the bytes for each burst", bytes, 1..=1 << 24)? as u64;
        let places = Places::Stretches(Stretches::Even { end: period, period, trailer: 0 });
        Ok(Self::new(places, Some(Box::new(channel)), order, seeded_rng(seed)))
    }

    /// Takes the next piece, and appends what is ready to `out`.
    pub fn push(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<(), StreamError> {
        self.advance(bytes, false)?;
        self.line.outlet.drain(out);
        Ok(())
    }

    /// Appends the rest, and returns the number of errors.
    pub fn finish(mut self, out: &mut Vec<u8>) -> Result<u64, StreamError> {
        self.advance(&[], true)?;
        let (end, line) = (self.line.tape.end(), &mut self.line);
        if let Places::Stretches(Stretches::Even { trailer: trailer @ 1.., .. }) = self.places {
            // The padding hides where the trailer begins, to within a byte. That byte is spared.
            line.pass(end.saturating_sub(trailer + 7), true);
            line.pass(end.saturating_sub(trailer), false);
        }
        line.pass(end, matches!(self.places, Places::Stretches(Stretches::Even { .. })));
        line.outlet.close(out);
        Ok(line.errors)
    }

    fn advance(&mut self, bytes: &[u8], ended: bool) -> Result<(), StreamError> {
        let line = &mut self.line;
        match &mut self.places {
            Places::Opening(opening) => {
                let Some(Opened { header, tape, .. }) = opening.push(bytes, ended)? else {
                    // Nothing may be dropped, so the header cannot be waited for beyond the backlog.
                    return if opening.is_full() { Err(StreamError::NoHeader) } else { Ok(()) };
                };
                self.places = Places::Stretches(Stretches::after(&header)?);
                (line.outlet, line.tape) = (Outlet::new(tape.form), tape);
                if let Places::Stretches(Stretches::Units { .. }) = self.places {
                    line.pass(header.place.start, false);
                }
                return self.advance(&[], ended);
            }
            Places::Stretches(stretches) => {
                line.tape.push(bytes);
                while let Some(end) = stretches.next_end(&line.tape, line.position)? {
                    line.pass(end, true);
                }
            }
            Places::Random(random) => {
                line.tape.push(bytes);
                line.errors += random.pass(
                    &line.tape,
                    &mut line.position,
                    ended,
                    &mut line.rng,
                    &mut line.outlet.bits,
                );
            }
        }
        line.tape.forget_before(line.position);
        Ok(())
    }
}
