//! Words, and the small things that go with them.
//!
//! A [`Word`] is a vector of bits, and [`Bits`] a slice of one. A [`Syndrome`] is the values of a
//! word's checksums, a [`Slip`] is one lost or added symbol, and a [`Window`] is the positions
//! where it may have been. A [`Scratch`] lends buffers, so that encoding and decoding allocate
//! nothing. An [`AlphabetSize`] is the number of different symbols that a word is made of, and an
//! [`Alphabet`] writes those symbols as text.

mod alphabet;
mod hash;
mod numbers;
mod scratch;
mod slip;
mod syndrome;
mod text;
pub(crate) mod unpacked;

pub use crate::alphabet_size::AlphabetSize;
pub use alphabet::{Alphabet, Reading, symbols};
pub use burst_bits::{Bits, Word};
#[doc(hidden)]
pub use hash::hash_word;
#[doc(hidden)]
pub use numbers::DigitGroups;
pub use scratch::Scratch;
pub use slip::{Slip, Window};
pub(crate) use slip::{apply_slip, slip_in};
pub use syndrome::Syndrome;
pub use text::{format_word, parse_word};

/// How many bits longer the received word is than the sent one.
#[inline]
pub(crate) fn length_change(sent: usize, received: usize) -> isize {
    received.wrapping_sub(sent) as isize
}
