//! From bits to the bytes of a link.

use super::form::Form;
use burst_codes::{Word, kernels};
use burst_frame::Wire;
use burst_frame::wire::Symbols;

/// From so many bytes on, the writer exchanges its buffer for the caller's empty one, and saves a
/// copy.
const WORTH_EXCHANGING: usize = 1 << 20;

/// Bits on their way out.
#[derive(Debug)]
pub(crate) struct WireWriter {
    form: Form,
    symbols: Symbols,
    pub(crate) bits: Word,
    /// Whether the first byte of `bits` has gone out before it was full.
    is_ahead: bool,
}

impl WireWriter {
    pub(crate) fn new(form: impl Into<Form>) -> Self {
        let form = form.into();
        Self { form, symbols: Symbols::new(form.wire), bits: Word::new(), is_ahead: false }
    }

    fn send(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        if self.form.wire == Wire::Binary {
            let known = out.len();
            out.extend_from_slice(bytes);
            return self.form.order.convert(&mut out[known..]);
        }
        for &byte in bytes {
            self.symbols.push(byte, 8, &mut |byte| out.push(byte));
        }
    }

    /// The bits after the last whole byte, and their number.
    fn rest(&self) -> (u8, usize) {
        let len = self.bits.len();
        (kernels::read_int(&self.bits, len / 8 * 8..len) as u8, len % 8)
    }

    /// Moves all whole bytes to `out`.
    pub(crate) fn drain(&mut self, out: &mut Vec<u8>) {
        let (rest, count) = self.rest();
        let whole_len = self.bits.len() / 8;
        let mut bytes = std::mem::take(&mut self.bits).into_vec();
        bytes.truncate(whole_len);
        if whole_len > 0 && std::mem::take(&mut self.is_ahead) {
            bytes.remove(0);
        }
        if self.form.wire == Wire::Binary && out.is_empty() && whole_len >= WORTH_EXCHANGING {
            std::mem::swap(out, &mut bytes);
            self.form.order.convert(out);
        } else {
            self.send(&bytes, out);
        }
        bytes.clear();
        self.bits = Word::from_vec(bytes);
        kernels::append_int(&mut self.bits, rest.into(), count);
    }

    /// Moves everything to `out`, if the next bits are known to be those of `next`.
    pub(crate) fn drain_ahead(&mut self, next: u8, out: &mut Vec<u8>) {
        self.drain(out);
        if let (rest, count @ 1..) = self.rest()
            && !std::mem::replace(&mut self.is_ahead, true)
        {
            self.send(&[rest | next << count], out);
        }
    }

    /// Moves everything to `out`, padded with zeros to a whole byte of the link.
    pub(crate) fn close(&mut self, out: &mut Vec<u8>) {
        self.drain(out);
        let (rest, count) = self.rest();
        self.bits.clear();
        let known = out.len();
        self.symbols.push(rest, count as u8, &mut |byte| out.push(byte));
        self.symbols.flush(&mut |byte| out.push(byte));
        self.form.order.convert(&mut out[known..]);
    }
}
