//! Bytes in, and bytes out.

use super::{Code, Codec, Decoded};
use crate::error::{BuildError, Candidates, DecodeError, EncodeError};
use crate::params::{Build, Params};
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits as kernels;

/// A code for packets of a fixed number of bytes, on a link that keeps packets apart.
///
/// After a slip of a few bits, the link fills up the packet's last byte, and the receiver cannot know
/// how many bits are padding. So the decoder tries each number that a burst can leave.
///
/// ```
/// use burst_codes::prelude::*;
///
/// // Any lost, added or garbled byte, or a slip of 1 to 8 bits.
/// let code = Packet::<Crc<AnyEdit<U8>>>::new(20)?;
/// let mut sent = code.encode(b"twenty bytes of data")?;
/// assert_eq!(sent.len(), 25);
/// sent.remove(7);
/// assert_eq!(code.decode(&sent)?, b"twenty bytes of data");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Packet<F> {
    code: Code<F>,
    is_msb_first: bool,
}

impl<F> Packet<F> {
    /// The shortest code in whole bytes for messages of `bytes` bytes.
    pub fn new(bytes: usize) -> Result<Self, BuildError>
    where
        F: BurstCode + Build,
    {
        Self::from_fn(bytes, &Params::new(), F::build)
    }
}

impl<F: BurstCode> Packet<F> {
    /// As [`new`](Self::new), with settings, for a family that `build` makes at any length.
    pub fn from_fn(
        bytes: usize,
        params: &Params,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<Self, BuildError> {
        let code = Code::shortest(bytes.saturating_mul(8), 8, |length| {
            Code::from_fn(length, params, &build)
        })?;
        Ok(Self { code, is_msb_first: false })
    }

    /// Makes it for a link that sends the highest bit of a byte first, as most radios do. The default is
    /// the lowest, as on a UART. A slip of a few bits is a burst only in the link's own order.
    #[must_use]
    pub fn msb_first(self) -> Self {
        Self { is_msb_first: true, ..self }
    }

    /// The code inside. Its lengths are in bits.
    pub fn code(&self) -> &Code<F> {
        &self.code
    }

    /// Converts between the link's order and a word's, either way.
    fn reordered(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        if self.is_msb_first {
            kernels::reverse_each_byte(&mut bytes);
        }
        bytes
    }

    /// The bytes to send for `message`.
    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, EncodeError> {
        let word = self.code.encode(Bits::from_slice(&self.reordered(message.into())))?;
        Ok(self.reordered(word.into_vec()))
    }

    /// The message that was sent, whatever the bits that fill up the last byte of `received`.
    ///
    /// After one burst of the code's channel it is never wrong. If two amounts of padding give two
    /// messages, it is [`Ambiguous`](DecodeError::Ambiguous). That is rare, but unlike with a known
    /// length it can happen in any code that corrects slips of several sizes.
    pub fn decode(&self, received: &[u8]) -> Result<Vec<u8>, DecodeError> {
        let bytes = self.reordered(received.into());
        let (bits, sent) = (Bits::from_slice(&bytes), self.code.length());
        let (mut candidates, mut decoded, scratch) =
            (Candidates::default(), Decoded::default(), &mut Scratch::new());
        let mut failure = DecodeError::length(sent, bits.len());
        for length in bits.len().saturating_sub(7)..=bits.len() {
            match self.code.decode_into(&bits[..length], &mut decoded, scratch) {
                Ok(()) => candidates.add(decoded.codeword().to_bitvec()),
                Err(DecodeError::Ambiguous(more)) => {
                    more.words().iter().for_each(|word| candidates.add(word.clone()));
                    if !more.is_complete() {
                        candidates.truncate();
                    }
                }
                Err(DecodeError::Length { .. }) => {}
                Err(error) => failure = error,
            }
        }
        // A codeword that the encoder never writes is no rival.
        let candidates = candidates.filter_map(|word| {
            self.code.decode_into(&word, &mut decoded, scratch).ok().map(|()| word)
        });
        let mut word = Word::new();
        candidates
            .settle(&mut word)
            .map_err(|error| if error == DecodeError::NoCodeword { failure } else { error })?;
        Ok(self.reordered(self.code.decode(&word)?.into_message().into_vec()))
    }
}
