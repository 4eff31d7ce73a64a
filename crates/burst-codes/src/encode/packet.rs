//! Bytes in, and bytes out.

use super::{Code, Codec, Decoded};
use crate::channel::Shape;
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
/// After a slip of a few bits, the link fills up the packet's last byte, and the receiver cannot
/// know how many bits are padding. So the decoder tries each number that a burst can leave. If the
/// code is so dense that two of those would often decode, the message gets a few bytes of a hash to
/// tell them apart.
///
/// The hash's usual length comes from an estimate that takes codewords for random words, and aims
/// at one ambiguous packet in 10,000. A code with much structure does worse: after two errors and
/// random padding, packets of two bytes are ambiguous 4 times in 10,000 with `Helberg`, and 6 times
/// in 1,000 with `Scattered<Helberg, U2, U2>`. [`Params::with_hash_len`] asks for a longer hash,
/// and each further byte divides that chance by about 256.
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

/// The bytes in a whole hash. A packet sends the first few.
const FULL_HASH_LEN: usize = size_of::<u64>();

/// The most bits that fill up a last byte.
const MOST_PADDING: usize = 7;

/// The bytes of hash that `code` needs, since a wrong amount of padding may decode as well.
fn needed_hash_len(code: &dyn Codec) -> usize {
    let channel = code.channel();
    let bursts = channel.most_bursts();

    // If each shape of burst leaves a different number of bytes, that number tells the padding.
    let byte_change = |shape: &Shape| (shape.change() + MOST_PADDING as isize).div_euclid(8);
    let shapes = channel.shapes();
    let shapes_collide =
        shapes.windows(2).any(|pair| byte_change(&pair[0]) == byte_change(&pair[1]));
    if !shapes_collide && bursts <= 1 {
        return 0;
    }

    // A random word decodes with a chance of about the size of a ball, over 2^redundancy. Each bit
    // of hash halves that.
    let ball_bits = bursts as f64 * libm::log2(channel.number_of_bursts(code.length()));
    let information = channel.alphabet_size().information_in(code.length());
    let redundancy = information - code.message_len() as f64;
    let bits = ball_bits - libm::log2(AMBIGUITY) - redundancy;
    (libm::ceil(bits / 8.0) as usize).min(FULL_HASH_LEN)
}

fn hash(message: &[u8]) -> [u8; FULL_HASH_LEN] {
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
        let hash_len = params.hash_len().unwrap_or_else(|| needed_hash_len(&bare));
        BuildError::check_range(
            "the number of bytes in a packet's hash",
            hash_len,
            0..=FULL_HASH_LEN,
        )?;
        let code = if hash_len == 0 { bare } else { holding(bytes + hash_len)? };
        Ok(Self { code, hash_len, is_msb_first: false })
    }

    /// Makes it for a link that sends the highest bit of a byte first, as most radios do. The
    /// default is the lowest, as on a UART. A slip of a few bits is a burst only in the link's own
    /// order.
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
        let message_bits = self.code.message_len() - 8 * self.hash_len;
        if let Err(mut error) = LengthError::check(message_bits, 8 * message.len()) {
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
        let bits = Bits::from_slice(&bytes);
        let mut decoded = Decoded::default();
        let mut scratch = Scratch::new();

        let mut readings = Readings::default();
        // The error to give if no amount of padding yields a message.
        let mut failure = DecodeError::Length {
            sent: self.code.length(),
            received: bits.len(),
            unit: Unit::Bytes,
        };
        for length in bits.len().saturating_sub(MOST_PADDING)..=bits.len() {
            match self.code.decode_into(&bits[..length], &mut decoded, &mut scratch) {
                Ok(()) => match self.without_hash(decoded.message()) {
                    Some(message) => {
                        readings.codewords.add(decoded.codeword().to_bitvec());
                        readings.message = Some(message);
                    }
                    None => failure = DecodeError::NoMessage,
                },
                Err(DecodeError::Ambiguous(codewords)) => {
                    self.add_packets(codewords, &mut readings);
                }
                Err(DecodeError::Length { .. }) => {}
                Err(error) => failure = error,
            }
        }
        match readings.codewords.settle(&mut Word::new()) {
            Ok(()) | Err(DecodeError::NoCodeword) => readings.message.ok_or(failure),
            Err(error) => Err(error),
        }
    }

    /// Adds those of the `codewords` that are packets. One with a wrong hash, or that the encoder
    /// never writes, is no rival.
    fn add_packets(&self, codewords: Candidates, readings: &mut Readings) {
        let packets = codewords.filter_map(|codeword| {
            let decoded = self.code.decode(&codeword).ok()?;
            readings.message = Some(self.without_hash(decoded.message())?);
            Some(codeword)
        });
        readings.codewords.extend(packets);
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

/// What a received packet can have been.
#[derive(Default)]
struct Readings {
    codewords: Candidates,
    /// The message of the last of those, which is the answer if there is no other.
    message: Option<Vec<u8>>,
}
