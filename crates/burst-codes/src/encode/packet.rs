//! Bytes in, and bytes out.

use super::{Code, Codec, Decoded};
use crate::error::{BuildError, Candidates, DecodeError, EncodeError, LengthError, Unit};
use crate::params::{Build, MAX_LENGTH, Params};
use crate::traits::BurstCode;
use crate::word::{Bits, Scratch, Word};
use alloc::format;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_core::noise::{STRIDE, mix};

/// A code for packets of a fixed number of bytes, on a link that keeps packets apart.
///
/// After a slip of a few bits, the link fills up the packet's last byte, and the receiver cannot know
/// how many bits are padding. So the decoder tries each number that a burst can leave. If the code is so
/// dense that two of those would often decode, the message gets a few bytes of a hash to tell them apart.
///
/// The hash's usual length comes from an estimate that takes codewords for random words, and aims at one
/// ambiguous packet in 10,000. A code with much structure does worse: after two errors and random padding,
/// packets of two bytes are ambiguous 4 times in 10,000 with `Helberg`, and 6 times in 1,000 with `Scattered<Helberg, U2, U2>`.
/// [`Params::with_hash_len`] asks for a longer hash, and each further byte divides that chance by about 256.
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
    hash_len: usize,
    is_msb_first: bool,
}

/// The chance of an ambiguous packet that the estimate aims at.
const AMBIGUITY: f64 = 1e-4;

/// The bytes of hash that `code` needs, since a wrong amount of padding may decode as well.
fn hash_len(code: &dyn Codec) -> usize {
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
        if !bare.channel().has_bursts() {
            return Err(BuildError::Invalid(format!(
                "{} corrects no burst for certain, so it makes no packets; decode its words by probability",
                bare.family().name()
            )));
        }
        let hash_len = params.hash_len().unwrap_or_else(|| hash_len(&bare));
        BuildError::check_range("the number of bytes in a packet's hash", hash_len, 0..=8)?;
        let code = if hash_len == 0 { bare } else { holding(bytes + hash_len)? };
        Ok(Self { code, hash_len, is_msb_first: false })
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

    /// The bytes of hash that follow the message.
    pub fn hash_len(&self) -> usize {
        self.hash_len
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
        if let Err(mut error) =
            LengthError::check(self.code.message_len() - 8 * self.hash_len, 8 * message.len())
        {
            error.unit = Unit::Bytes;
            return Err(error.into());
        }
        let checked = [message, &hash(message)[..self.hash_len]].concat();
        let word = self.code.encode(Bits::from_slice(&self.reordered(checked)))?;
        Ok(self.reordered(word.into_vec()))
    }

    /// The message that was sent, whatever the bits that fill up the last byte of `received`.
    ///
    /// After one burst of the code's channel it is never wrong. If two amounts of padding give two
    /// messages, it is [`Ambiguous`](DecodeError::Ambiguous).
    pub fn decode(&self, received: &[u8]) -> Result<Vec<u8>, DecodeError> {
        let bytes = self.reordered(received.into());
        let (bits, sent) = (Bits::from_slice(&bytes), self.code.length());
        let (mut candidates, mut decoded, scratch) =
            (Candidates::default(), Decoded::default(), &mut Scratch::new());
        let mut failure = DecodeError::Length { sent, received: bits.len(), unit: Unit::Bytes };
        // A codeword with a wrong hash, or that the encoder never writes, is no rival.
        let mut message = None;
        let mut passes = |decoded: &Decoded| {
            self.without_hash(decoded.message()).map(|found| message = Some(found)).is_some()
        };
        for length in bits.len().saturating_sub(7)..=bits.len() {
            match self.code.decode_into(&bits[..length], &mut decoded, scratch) {
                Ok(()) if passes(&decoded) => candidates.add(decoded.codeword().to_bitvec()),
                Err(DecodeError::Ambiguous(more)) => candidates.extend(more.filter_map(|word| {
                    self.code.decode(&word).is_ok_and(|decoded| passes(&decoded)).then_some(word)
                })),
                Ok(()) => failure = DecodeError::NoMessage,
                Err(DecodeError::Length { .. }) => {}
                Err(error) => failure = error,
            }
        }
        match candidates.settle(&mut Word::new()) {
            Ok(()) | Err(DecodeError::NoCodeword) => message.ok_or(failure),
            Err(error) => Err(error),
        }
    }

    /// The bytes of a decoded message before its hash, if that is right.
    fn without_hash(&self, decoded: &Bits) -> Option<Vec<u8>> {
        let mut bytes = Word::new();
        kernels::append(&mut bytes, decoded);
        let mut message = self.reordered(bytes.into_vec());
        let found = message.split_off(message.len() - self.hash_len);
        hash(&message).starts_with(&found).then_some(message)
    }
}
