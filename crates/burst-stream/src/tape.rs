//! Between the bytes of a link and its bits in the order sent.

use burst_codes::{Bits, Word, kernels};
use std::ops::Range;

/// Which bit of a byte the link sends first. A slip of a few bits is a burst only in that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    /// The most significant, as on most radio links and SPI.
    #[default]
    Msb,
    /// The least significant, as on a UART.
    Lsb,
}

impl BitOrder {
    /// Converts between this order and a word's, either way.
    fn convert(self, bytes: &mut [u8]) {
        if self == Self::Msb {
            kernels::reverse_each_byte(bytes);
        }
    }
}

/// The stretch of a stream that is still needed. Positions count bits from the stream's start.
#[derive(Debug)]
pub(crate) struct Tape {
    pub(crate) order: BitOrder,
    bytes: Vec<u8>,
    start: u64,
}

impl Tape {
    pub(crate) fn new(order: BitOrder) -> Self {
        Self { order, bytes: Vec::new(), start: 0 }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        let known = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        self.order.convert(&mut self.bytes[known..]);
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + 8 * self.bytes.len() as u64
    }

    /// Forgets what lies before `position`, once that is at least half of the tape.
    pub(crate) fn forget_before(&mut self, position: u64) {
        let count = (position.clamp(self.start, self.end()) - self.start) as usize / 8;
        if count >= self.bytes.len() / 2 {
            self.bytes.drain(..count);
            self.start += 8 * count as u64;
        }
    }

    pub(crate) fn get(&self, range: Range<u64>) -> Option<&Bits> {
        let index = |position: u64| usize::try_from(position.checked_sub(self.start)?).ok();
        Bits::from_slice(&self.bytes).get(index(range.start)?..index(range.end)?)
    }

    /// Up to 64 bits as a number, the first lowest.
    pub(crate) fn read(&self, position: u64, count: usize) -> Option<u64> {
        self.get(position..position + count as u64).map(|bits| kernels::read_int(bits, 0..count))
    }

    /// The positions in `range` where these 56 bits begin, with 8 more behind them.
    pub(crate) fn find(&self, pattern: u64, range: Range<u64>) -> impl Iterator<Item = u64> {
        let first = (range.start.clamp(self.start, self.end()) - self.start) as usize / 8;
        let last = (range.end.clamp(self.start, self.end()) - self.start).div_ceil(8) as usize;
        let windows = self.bytes[first..].windows(8).take(last.saturating_sub(first));
        let hits = windows.zip((self.start + 8 * first as u64..).step_by(8)).filter_map(
            move |(window, position)| {
                let value = u64::from_le_bytes(window.try_into().ok()?);
                (0..8)
                    .find(|shift| (value >> shift ^ pattern) << 8 == 0)
                    .map(|shift| position + shift)
            },
        );
        hits.filter(move |position| range.contains(position) && position + 64 <= self.end())
    }
}

/// Bits on their way out.
#[derive(Debug)]
pub(crate) struct Outlet {
    pub(crate) order: BitOrder,
    pub(crate) bits: Word,
}

impl Outlet {
    pub(crate) fn new(order: BitOrder) -> Self {
        Self { order, bits: Word::new() }
    }

    /// Moves all whole bytes to `out`.
    pub(crate) fn drain(&mut self, out: &mut Vec<u8>) {
        let (whole, len, known) = (self.bits.len() / 8, self.bits.len(), out.len());
        out.extend_from_slice(&self.bits.as_raw_slice()[..whole]);
        self.order.convert(&mut out[known..]);
        let rest = kernels::read_int(&self.bits, 8 * whole..len);
        self.bits.clear();
        kernels::append_int(&mut self.bits, rest, len % 8);
    }

    /// Pads with zeros to a whole byte, and moves everything to `out`.
    pub(crate) fn close(&mut self, out: &mut Vec<u8>) {
        let padding = self.bits.len().wrapping_neg() % 8;
        kernels::append_zeros(&mut self.bits, padding);
        self.drain(out);
    }
}
