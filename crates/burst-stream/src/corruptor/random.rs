//! Errors at random positions.

use crate::wire::bit_buffer::BitBuffer;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Bits, BuildError, BurstChannel, MAX_SPAN, Shape, Word, kernels};
use std::ops::RangeInclusive;

/// What one error of a link does, for [`Corruptor::at_rate`](crate::Corruptor::at_rate).
#[derive(Debug)]
pub struct LinkErrors(Errors);

#[derive(Debug)]
enum Errors {
    Bytes,
    Bursts(Box<dyn BurstChannel>, Vec<Shape>),
    Holes(RangeInclusive<usize>),
}

impl LinkErrors {
    /// A byte is lost, added or garbled, each as often as the others.
    pub fn bytes() -> Self {
        Self(Errors::Bytes)
    }

    /// A burst of `channel` begins at any bit.
    pub fn bursts(channel: impl BurstChannel + 'static) -> Self {
        let shapes = channel.shapes();
        Self(Errors::Bursts(Box::new(channel), shapes))
    }

    /// A number of bytes in a row are lost, as when a buffer overruns. Each of `lengths` is as
    /// likely.
    pub fn holes(lengths: RangeInclusive<usize>) -> Self {
        Self(Errors::Holes(lengths))
    }
}

pub(super) struct Random {
    errors: Errors,
    /// Errors begin at multiples of this many bits, and spare each with a chance of e^`log_spared`.
    step: u64,
    log_spared: f64,
    /// Where the next error begins.
    next: u64,
}

impl Random {
    pub(super) fn new(
        rate: f64,
        errors: LinkErrors,
        rng: &mut dyn Rng,
    ) -> Result<Self, BuildError> {
        if !(0.0..=1.0).contains(&rate) {
            return Err(BuildError::Invalid(format!(
                "the rate is {rate} errors a byte, but must be from 0 to 1"
            )));
        }
        let step = match &errors.0 {
            Errors::Bytes => 8,
            Errors::Bursts(_, shapes) => {
                BuildError::check_range(
                    "the number of the channel's shapes",
                    shapes.len(),
                    1..=usize::MAX,
                )?;
                1
            }
            Errors::Holes(lengths) => {
                let longest =
                    BuildError::check_range("the longest hole", *lengths.end(), 1..=1 << 30)?;
                BuildError::check_range("the shortest hole", *lengths.start(), 1..=longest)?;
                8
            }
        };
        let log_spared = (-rate * step as f64 / 8.0).ln_1p();
        let mut random = Self { errors: errors.0, step, log_spared, next: 0 };
        random.skip_from(0, rng);
        Ok(random)
    }

    fn skip_from(&mut self, position: u64, rng: &mut dyn Rng) {
        let spared = (-rng.random::<f64>()).ln_1p() / self.log_spared;
        self.next = position + self.step * spared.min(1e17) as u64;
    }

    /// Appends the buffer from `position` on to `out`, as far as its damage is known. Returns the
    /// number of errors.
    pub(super) fn pass(
        &mut self,
        buffer: &BitBuffer,
        position: &mut u64,
        ended: bool,
        rng: &mut dyn Rng,
        out: &mut Word,
    ) -> u64 {
        let mut count = 0;
        while let Some(spared) = buffer.get(*position..self.next.min(buffer.end())) {
            kernels::append(out, spared);
            *position += spared.len() as u64;
            let wanted = if self.step == 1 && !ended { MAX_SPAN as u64 } else { 1 };
            let struck = buffer.get(self.next..buffer.end().min(self.next + MAX_SPAN as u64));
            let Some(struck) = struck.filter(|struck| struck.len() as u64 >= wanted) else { break };
            let removed = self.strike(struck, rng, out);
            count += u64::from(removed.is_some());
            *position += removed.unwrap_or(0);
            self.skip_from((*position).max(self.next + self.step), rng);
        }
        count
    }

    /// Appends what an error at the start of `bits` puts in, and returns how many it takes out.
    fn strike(&self, bits: &Bits, rng: &mut dyn Rng, out: &mut Word) -> Option<u64> {
        let (removed, inserted, value) = match &self.errors {
            Errors::Holes(lengths) => (8 * rng.random_range(lengths.clone()), 0, 0),
            Errors::Bytes => match rng.random_range(0..3) {
                0 => (8, 0, 0),
                1 => (0, 8, rng.random()),
                _ => (8, 8, u128::from(kernels::read_int(bits, 0..8) ^ rng.random_range(1..256))),
            },
            Errors::Bursts(channel, shapes) => {
                let change = shapes[rng.random_range(0..shapes.len())].change();
                let burst = channel.sample_at(bits, change, 0, rng)?;
                (burst.removed(), burst.inserted(), burst.inserted_bits())
            }
        };
        kernels::append(out, &Bits::from_slice(&value.to_le_bytes())[..inserted]);
        Some(removed as u64)
    }
}
