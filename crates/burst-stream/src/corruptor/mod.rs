//! A bad link, for tests and for sizing settings.

pub(crate) mod random;
mod stretches;

use crate::error::StreamError;
use crate::header::search::{FoundHeader, HeaderSearch};
use crate::wire::bit_buffer::BitBuffer;
use crate::wire::form::BitOrder;
use crate::wire::writer::WireWriter;
use burst_codes::rand::Rng;
use burst_codes::{BuildError, BurstChannel, Word, kernels, seeded_rng};
use random::{LinkErrors, Random};
use std::fmt;
use stretches::Stretches;

/// Puts random errors into bytes, chunk by chunk, and pads the result with zeros to a whole byte.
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
    schedule: Schedule,
    line: Line,
}

enum Schedule {
    /// A stream's header has yet to tell its stretches.
    Opening(HeaderSearch),
    Stretches(Stretches),
    Random(Random),
}

struct Line {
    /// What strikes a stretch.
    channel: Option<Box<dyn BurstChannel>>,
    rng: Box<dyn Rng + Send + Sync>,
    buffer: BitBuffer,
    wire: WireWriter,
    /// How far the buffer has been passed on.
    position: u64,
    errors: u64,
    damaged: Word,
}

impl Line {
    /// Passes on the bits up to `end`, with a burst if `strike` and it fits.
    fn pass(&mut self, end: u64, strike: bool) {
        let Some(stretch) =
            self.buffer.get(self.position..end).filter(|stretch| !stretch.is_empty())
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
        kernels::append(&mut self.wire.bits, if struck { &self.damaged } else { stretch });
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
        schedule: Schedule,
        channel: Option<Box<dyn BurstChannel>>,
        order: BitOrder,
        rng: impl Rng + Send + Sync + 'static,
    ) -> Self {
        let (rng, buffer, wire) = (Box::new(rng), BitBuffer::new(order), WireWriter::new(order));
        let line =
            Line { channel, rng, buffer, wire, position: 0, errors: 0, damaged: Word::new() };
        Self { schedule, line }
    }

    /// For any bytes: `rate` errors a byte on average, each at a position that is independent of
    /// the others. So some blocks take none, and some several. `order` matters only to bursts of
    /// bits.
    pub fn at_rate(
        rate: f64,
        errors: LinkErrors,
        order: BitOrder,
        seed: u64,
    ) -> Result<Self, BuildError> {
        let mut rng = seeded_rng(seed);
        Ok(Self::new(Schedule::Random(Random::new(rate, errors, &mut rng)?), None, order, rng))
    }

    /// For an undamaged stream of either version: one burst in each block, and in each header,
    /// beacon and trailer, in the stream's own bit order.
    pub fn each_block(channel: impl BurstChannel + 'static, seed: u64) -> Self {
        Self::new(
            Schedule::Opening(HeaderSearch::new()),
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
        let schedule = Schedule::Stretches(Stretches::Even { end: period, period, trailer: 0 });
        Ok(Self::new(schedule, Some(Box::new(channel)), order, seeded_rng(seed)))
    }

    /// Takes the next chunk, and appends what is ready to `out`.
    pub fn push(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<(), StreamError> {
        self.advance(bytes, false)?;
        self.line.wire.drain(out);
        Ok(())
    }

    /// Appends the rest, and returns the number of errors.
    pub fn finish(mut self, out: &mut Vec<u8>) -> Result<u64, StreamError> {
        self.advance(&[], true)?;
        let (end, line) = (self.line.buffer.end(), &mut self.line);
        if let Schedule::Stretches(Stretches::Even { trailer: trailer @ 1.., .. }) = self.schedule {
            // The padding hides where the trailer begins, to within a byte. That byte is spared.
            line.pass(end.saturating_sub(trailer + 7), true);
            line.pass(end.saturating_sub(trailer), false);
        }
        line.pass(end, matches!(self.schedule, Schedule::Stretches(Stretches::Even { .. })));
        line.wire.close(out);
        Ok(line.errors)
    }

    fn advance(&mut self, bytes: &[u8], ended: bool) -> Result<(), StreamError> {
        let line = &mut self.line;
        match &mut self.schedule {
            Schedule::Opening(search) => {
                let Some(FoundHeader { header, buffer, .. }) = search.push(bytes) else {
                    // Nothing may be dropped, so the header cannot be waited for beyond the
                    // backlog.
                    return if ended || search.is_full() {
                        Err(StreamError::NoHeader)
                    } else {
                        Ok(())
                    };
                };
                self.schedule = Schedule::Stretches(Stretches::after(&header)?);
                (line.wire, line.buffer) = (WireWriter::new(buffer.form), buffer);
                if let Schedule::Stretches(Stretches::Units { .. }) = self.schedule {
                    line.pass(header.extent.start, false);
                }
                return self.advance(&[], ended);
            }
            Schedule::Stretches(stretches) => {
                line.buffer.push(bytes);
                while let Some(end) = stretches.next_end(&line.buffer, line.position)? {
                    line.pass(end, true);
                }
            }
            Schedule::Random(random) => {
                line.buffer.push(bytes);
                line.errors += random.pass(
                    &line.buffer,
                    &mut line.position,
                    ended,
                    &mut line.rng,
                    &mut line.wire.bits,
                );
            }
        }
        line.buffer.forget_before(line.position);
        Ok(())
    }
}
