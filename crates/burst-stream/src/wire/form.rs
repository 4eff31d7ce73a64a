//! The ways in which a link's bytes can carry bits.

use burst_codes::kernels;
use burst_frame::Wire;
use burst_frame::wire::symbol;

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
    pub(super) fn convert(self, bytes: &mut [u8]) {
        if self == Self::Msb {
            kernels::reverse_each_byte(bytes);
        }
    }
}

/// A wire form, and what the link or the capture did to all of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Form {
    pub(crate) wire: Wire,
    /// The order within the binary form's bytes. Those of a capture are taken highest bit first.
    pub(crate) order: BitOrder,
    pub(crate) is_inverted: bool,
    /// Whether it is a capture with one bit to a byte.
    pub(crate) is_unpacked: bool,
}

impl From<BitOrder> for Form {
    fn from(order: BitOrder) -> Self {
        Self::new(Wire::Binary, order)
    }
}

/// The bits that a byte carries, the first one lowest, and their number.
pub(super) type Meanings = [(u8, u8); 256];

impl Form {
    pub(crate) fn new(wire: Wire, order: BitOrder) -> Self {
        let order = if wire == Wire::Binary { order } else { BitOrder::Lsb };
        Self { wire, order, is_inverted: false, is_unpacked: false }
    }

    /// All that a reader tries.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let packed = [BitOrder::Msb, BitOrder::Lsb].map(Self::from);
        let unpacked = packed.map(|form| Self { is_unpacked: true, ..form });
        let others = [Wire::Escaped, Wire::Text].map(|wire| Self::new(wire, BitOrder::Lsb));
        let upright = packed.into_iter().chain(others).chain(unpacked);
        upright.flat_map(|form| [form, Self { is_inverted: true, ..form }])
    }

    /// Whether every byte carries eight bits.
    pub(crate) fn is_plain(self) -> bool {
        self.wire == Wire::Binary && !self.is_unpacked
    }

    /// What each byte stands for, unless the form is plain.
    pub(super) fn meanings(self) -> Option<Box<Meanings>> {
        let (mut meanings, flip) =
            (Box::new([(0, 0); 256]), u8::from(self.is_inverted).wrapping_neg());
        if self.is_unpacked {
            // Some demodulators keep a flag in the second bit.
            for byte in [0, 1, 2, 3, b'0', b'1', 0xff] {
                meanings[usize::from(byte)] = ((byte ^ flip) & 1, 1);
            }
            return Some(meanings);
        }
        let parity_bit = if self.wire == Wire::Text { 0x80 } else { 0 };
        for bits in 0..=u8::MAX {
            let (byte, count) = symbol(self.wire, bits);
            for byte in [byte, byte | parity_bit] {
                meanings[usize::from(byte ^ flip)] = (bits & u8::MAX >> (8 - count), count);
            }
        }
        (!self.is_plain()).then_some(meanings)
    }
}
