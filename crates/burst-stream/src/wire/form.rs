//! The ways in which a link's bytes can carry bits.

use burst_codes::kernels;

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
