//! Bytes in, and bytes out.

use super::{Code, Codec, Decoded};
use crate::error::{BuildError, Candidates, DecodeError, EncodeError, LengthError};
use crate::params::{Build, MAX_LENGTH, Params};
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_core::noise::{STRIDE, mix};

/// A code for packets of a fixed number of bytes, on a link that keeps packets apart.
///
/// After a slip of a few bits, the link fills up the packet's last byte, and the receiver cannot know
/// how many bits are padding. So the decoder tries each number that a burst can leave. If the code is so
/// dense that two of those would often decode, the message gets a few bytes of a hash to tell them apart.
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
    check_len: usize,
    is_msb_first: bool,
}

/// The most that the chance of an ambiguous packet may be, as its estimate has it.
const AMBIGUITY: f64 = 1e-4;

/// The bytes of check that `code` needs, since a wrong amount of padding may decode as well.
fn check_len(code: &dyn Codec) -> usize {
    let shapes = code.channel().shapes();
    let has_rival = shapes
        .windows(2)
        .any(|pair| (pair[0].change() + 7).div_euclid(8) == (pair[1].change() + 7).div_euclid(8));
    let each = code.channel().number_of_bursts(code.length());
    let count = code.channel().most_bursts();
    let bits = count as f64 * libm::log2(each)
        - libm::log2(AMBIGUITY)
        - (code.length() - code.message_len()) as f64;
    if has_rival || count > 1 { (libm::ceil(bits / 8.0) as usize).min(8) } else { 0 }
}

fn hash(message: &[u8]) -> [u8; 8] {
    message.iter().fold(STRIDE, |state, &byte| mix(state ^ u64::from(byte))).to_le_bytes()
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
        let bytes =
            BuildError::check_range("the number of bytes in a packet", bytes, 1..=MAX_LENGTH / 8)?;
        let holding = |bytes: usize| {
            Code::shortest(8 * bytes, 8, |length| Code::from_fn(length, params, &build))
        };
        let bare = holding(bytes)?;
        let check_len = check_len(&bare);
        let code = if check_len == 0 { bare } else { holding(bytes + check_len)? };
        Ok(Self { code, check_len, is_msb_first: false })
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
        LengthError::check(self.code.message_len() - 8 * self.check_len, 8 * message.len())?;
        let checked = [message, &hash(message)[..self.check_len]].concat();
        let word = self.code.encode(Bits::from_slice(&self.reordered(checked)))?;
        Ok(self.reordered(word.into_vec()))
    }

    /// The message that was sent, whatever the bits that fill up the last byte of `received`.
    ///
    /// After one burst of the code's channel it is never wrong. If two amounts of padding give two
    /// messages, it is [`Ambiguous`](DecodeError::Ambiguous). The estimated chance of that is below 10⁻⁴.
    pub fn decode(&self, received: &[u8]) -> Result<Vec<u8>, DecodeError> {
        let bytes = self.reordered(received.into());
        let (bits, sent) = (Bits::from_slice(&bytes), self.code.length());
        let (mut candidates, mut decoded, scratch) =
            (Candidates::default(), Decoded::default(), &mut Scratch::new());
        let mut failure = DecodeError::length(sent, bits.len());
        for length in bits.len().saturating_sub(7)..=bits.len() {
            match self.code.decode_into(&bits[..length], &mut decoded, scratch) {
                Ok(()) => candidates.add(decoded.codeword().to_bitvec()),
                Err(DecodeError::Ambiguous(more)) => candidates.extend(more),
                Err(DecodeError::Length { .. }) => {}
                Err(error) => failure = error,
            }
        }
        // A codeword that the encoder never writes is no rival.
        let candidates = candidates.filter_map(|word| self.message_of(&word).map(|_| word));
        let mut word = Word::new();
        candidates
            .settle(&mut word)
            .map_err(|error| if error == DecodeError::NoCodeword { failure } else { error })?;
        self.message_of(&word).ok_or(DecodeError::NoMessage)
    }

    fn message_of(&self, codeword: &Bits) -> Option<Vec<u8>> {
        let mut message =
            self.reordered(self.code.decode(codeword).ok()?.into_message().into_vec());
        let check = message.split_off(message.len() - self.check_len);
        hash(&message).starts_with(&check).then_some(message)
    }
}
