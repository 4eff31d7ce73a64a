//! The code of a stream, at the full block's length and at the last block's.

use super::budget::{Budget, Cost};
use super::format::{BlockFormat, OVERHEAD_BYTES};
use crate::error::StreamError;
use crate::header::record::{Header, MAX_NAME};
use burst_codes::{BuildError, CodeSpec, Codec, Spec};
use std::fmt;
use std::sync::Arc;

type Maker = dyn Fn(usize) -> Result<Box<dyn Codec>, BuildError> + Send + Sync;

/// Makes a custom code from its name and its length.
type Codes = dyn Fn(&str, usize) -> Option<Result<BlockCode, StreamError>> + Send + Sync;

/// What a reader brings to the making of a stream's code.
#[derive(Clone, Default)]
pub(crate) struct CodeOptions {
    pub(crate) custom: Option<Arc<Codes>>,
    pub(crate) budget: Budget,
}

/// The code that protects each block. Cloning is cheap.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_stream::{BitOrder, BlockCode, Decoder, Encoder};
///
/// type Mine = Interleaved<RunLimited<Levenshtein>, Svt, U8>;
/// let code = BlockCode::custom("mine", 8192, Code::<Mine>::new)?;
/// let mut stream = Encoder::new(code.clone(), BitOrder::Lsb).encode_all(b"some data")?;
/// stream.remove(100);
///
/// let decoder = Decoder::new().with_codes(move |name, _| (name == "mine").then(|| Ok(code.clone())));
/// assert_eq!(decoder.decode_all(&stream)?, b"some data");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct BlockCode {
    pub(crate) header: Header,
    pub(crate) full: Arc<BlockFormat>,
    make: Arc<Maker>,
}

impl fmt::Debug for BlockCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BlockCode").field(&self.header).finish()
    }
}

impl BlockCode {
    /// The length in bits of the standard code's blocks: 4 KiB.
    pub const STANDARD_LENGTH: usize = 1 << 15;

    /// The longest block in bits: 1 MiB.
    pub const MAX_LENGTH: usize = 1 << 23;

    /// Construction 4 for a burst of 1 to 8 bits in each 4 KiB.
    pub fn standard() -> Result<Self, StreamError> {
        Self::from_spec(&CodeSpec::new(Self::STANDARD_LENGTH, Spec::AtMost(8))?)
    }

    /// A composition of built-in parts, which any [`Decoder`](crate::Decoder) can make from the
    /// header.
    pub fn from_spec(spec: &CodeSpec) -> Result<Self, StreamError> {
        let text = serde_json::to_string(spec.spec())
            .map_err(|error| BuildError::Invalid(error.to_string()))?;
        Self::from_json(text, spec.length(), Budget::UNLIMITED)
    }

    /// The code that a header names.
    pub(crate) fn from_header(header: Header, options: &CodeOptions) -> Result<Self, StreamError> {
        let length = BuildError::check_range(
            "a block's length n",
            header.length as usize,
            1..=Self::MAX_LENGTH,
        )?;
        let code = if header.is_custom {
            let known = options.custom.as_ref().and_then(|codes| codes(&header.text, length));
            known.ok_or(StreamError::UnknownCode(header.text))??
        } else {
            Self::from_json(header.text, length, options.budget)?
        };
        if (code.header.length, code.header.payload) != (header.length, header.payload) {
            return Err(StreamError::Code(BuildError::Invalid(format!(
                "the stream has {} bytes in {length} bits, but the code has {} in {}",
                header.payload, code.header.payload, code.header.length
            ))));
        }
        Ok(code)
    }

    fn from_json(text: String, length: usize, budget: Budget) -> Result<Self, StreamError> {
        let spec: Spec =
            serde_json::from_str(&text).map_err(|error| BuildError::Invalid(error.to_string()))?;
        let cost = Cost::of(&spec)?;
        let make = move |length| budget.build(&spec, cost, length);
        Self::named(text, false, length, cost.steps_per_bit, make)
    }

    /// Any code with blocks of `length` bits. The header carries only `name`, so the reader needs
    /// the same code: see [`Decoder::with_codes`](crate::Decoder::with_codes).
    ///
    /// `make` is also asked for a shorter code for the last block. If it has none, that block is
    /// padded to full length.
    pub fn custom<C: Codec + 'static>(
        name: &str,
        length: usize,
        make: impl Fn(usize) -> Result<C, BuildError> + Send + Sync + 'static,
    ) -> Result<Self, StreamError> {
        Self::named(name.into(), true, length, Cost::CUSTOM_STEPS_PER_BIT, make)
    }

    fn named<C: Codec + 'static>(
        text: String,
        is_custom: bool,
        length: usize,
        steps_per_bit: f64,
        make: impl Fn(usize) -> Result<C, BuildError> + Send + Sync + 'static,
    ) -> Result<Self, StreamError> {
        BuildError::check_range(
            "the length in bytes of the code's name",
            text.len(),
            0..=MAX_NAME,
        )?;
        BuildError::check_range("a block's length n", length, 1..=Self::MAX_LENGTH)?;
        let make = move |length| {
            let codec = make(length)?;
            BuildError::check_range(
                "the length of the code that was made",
                codec.length(),
                length..=length,
            )?;
            Ok(Box::new(codec) as Box<dyn Codec>)
        };
        let codec = make(length)?;
        let message_len = BuildError::check_range(
            "a block's message length k",
            codec.message_len(),
            8 * (OVERHEAD_BYTES + 1)..=length,
        )?;
        let payload = message_len / 8 - OVERHEAD_BYTES;
        let header = Header { length: length as u32, payload: payload as u32, is_custom, text };
        Ok(Self {
            header,
            full: Arc::new(BlockFormat::new(codec, payload, false, steps_per_bit)),
            make: Arc::new(make),
        })
    }

    /// How many bytes of the file a block carries.
    pub fn payload_len(&self) -> usize {
        self.header.payload as usize
    }

    /// The last block's format for `payload` bytes in `length` bits, if that can be.
    pub(crate) fn partial(&self, payload: usize, length: usize) -> Option<BlockFormat> {
        let needed = payload.saturating_add(OVERHEAD_BYTES).saturating_mul(8);
        let codec = (needed..=self.full.codec.length())
            .contains(&length)
            .then(|| (self.make)(length).ok())??;
        (codec.message_len() >= needed)
            .then(|| BlockFormat::new(codec, payload, true, self.full.steps_per_bit))
    }

    /// A short format for a last block of `payload` bytes. A shorter code seldom spends more than
    /// the full one, so the search starts from that redundancy. Whole bytes keep a stream aligned.
    pub(crate) fn shortest_partial(&self, payload: usize) -> Result<BlockFormat, BuildError> {
        let full = self.full.codec.length();
        let least = 8 * (payload + OVERHEAD_BYTES) + full - self.full.codec.message_len();
        let found = (least.next_multiple_of(8)..full)
            .step_by(8)
            .take(64)
            .chain([full])
            .find_map(|length| self.partial(payload, length));
        found.ok_or_else(|| BuildError::Invalid("the code could not be made a second time".into()))
    }
}
