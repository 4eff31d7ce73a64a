//! Wire forms: which bytes carry a stream's bits.

/// Which bytes a stream may use on its link. A reader finds the form by itself.
///
/// In every form a byte that the link loses, adds or garbles is one burst of at most eight bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wire {
    /// All 256.
    #[default]
    Binary,
    /// None that flow control, a terminal or Telnet eats or translates: no ASCII control character,
    /// and not `91`, `93` or `ff`. It takes 3.6% more bytes.
    Escaped,
    /// Lines of printable ASCII, for a link with seven bits or a text editor. It takes 35% more
    /// bytes.
    Text,
}

const BASE_64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The characters in a line of text.
const LINE: u8 = 76;

/// The byte that carries the first of `bits` in this form, and how many of them it carries.
#[inline]
pub const fn symbol(wire: Wire, bits: u8) -> (u8, u8) {
    match (wire, bits & 0x7f) {
        (Wire::Text, _) => (BASE_64[bits as usize & 0x3f], 6),
        (Wire::Escaped, 0x11) => (0x7c, 7),
        (Wire::Escaped, 0x13) => (0x7d, 7),
        (Wire::Escaped, 0x7f) => (0x7e, 7),
        (Wire::Escaped, ..0x20 | 0x7c..) => (bits | 0x80, 7),
        _ => (bits, 8),
    }
}

/// Turns bits into the bytes of a wire form. In the binary form the first bit is a byte's lowest.
#[derive(Clone, Debug)]
pub struct Symbols {
    wire: Wire,
    /// The bits that wait, the first one lowest, and their number.
    bits: u16,
    count: u8,
    column: u8,
}

impl Symbols {
    pub const fn new(wire: Wire) -> Self {
        Self { wire, bits: 0, count: 0, column: 0 }
    }

    /// Takes up to eight bits. `bits` has zeros above them.
    #[inline]
    pub fn push(&mut self, bits: u8, count: u8, out: &mut impl FnMut(u8)) {
        self.bits |= u16::from(bits) << self.count;
        self.count += count;
        while self.count >= 8 {
            self.send_one(out);
        }
    }

    #[inline]
    fn send_one(&mut self, out: &mut impl FnMut(u8)) {
        let (byte, count) = symbol(self.wire, self.bits as u8);
        (self.bits, self.count) = (self.bits >> count, self.count.saturating_sub(count));
        out(byte);
        self.column += u8::from(self.wire == Wire::Text);
        if self.column == LINE {
            self.end_line(out);
        }
    }

    fn end_line(&mut self, out: &mut impl FnMut(u8)) {
        if core::mem::take(&mut self.column) > 0 {
            out(b'\n');
        }
    }

    /// Sends the bits that wait, with up to seven zeros after them.
    pub fn flush(&mut self, out: &mut impl FnMut(u8)) {
        while self.count > 0 {
            self.send_one(out);
        }
        self.end_line(out);
    }
}
