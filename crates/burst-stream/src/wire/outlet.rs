//! From bits to the bytes of a link.

use super::form::BitOrder;
use burst_codes::{Word, kernels};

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
