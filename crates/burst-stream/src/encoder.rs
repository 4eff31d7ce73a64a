//! From a file to a stream.

use crate::error::StreamError;
use crate::marked::code::BlockCode;
use crate::protection::Protection;
use crate::v1;
use crate::v2;
use crate::wire::CHUNK;
use crate::wire::form::{BitOrder, Form};
use crate::wire::writer::WireWriter;
use burst_codes::Word;
use burst_frame::record::SYNC;
use std::fmt;
use std::time::Duration;

/// Turns a file into a stream, chunk by chunk and without I/O. Large chunks are encoded on rayon's
/// thread pool. The output depends neither on the threads nor on how the file is cut up.
///
/// [`with_overhead`](Self::with_overhead) and [`with_protection`](Self::with_protection) write
/// version 2, which has parity. [`new`](Self::new) and [`standard`](Self::standard) write version
/// 1, which has none.
///
/// ```
/// use burst_stream::{Decoder, Encoder};
///
/// let (mut encoder, mut stream) = (Encoder::with_overhead(0.05)?, Vec::new());
/// encoder.push(b"one chunk, ", &mut stream)?;
/// encoder.push(b"and another", &mut stream)?;
/// encoder.finish(&mut stream)?;
/// assert_eq!(Decoder::new().decode_all(&stream)?, b"one chunk, and another");
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
pub struct Encoder {
    packer: Packer,
    wire: WireWriter,
    /// Once a block is missing or the stream has ended, no more data may pass.
    failure: Option<StreamError>,
}

enum Packer {
    One(Box<v1::packer::Packer>),
    Two(Box<v2::write::packer::Packer>),
}

impl Packer {
    fn push(&mut self, data: &[u8], bits: &mut Word) -> Result<(), StreamError> {
        match self {
            Self::One(packer) => packer.push(data, bits),
            Self::Two(packer) => packer.push(data, bits),
        }
    }

    fn finish(&mut self, bits: &mut Word) -> Result<(), StreamError> {
        match self {
            Self::One(packer) => packer.finish(bits),
            Self::Two(packer) => packer.finish(bits),
        }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

impl Encoder {
    /// An encoder that adds at most `overhead` to the file, such as 0.05, and 2 KiB. See
    /// [`Protection`].
    pub fn with_overhead(overhead: f64) -> Result<Self, StreamError> {
        Self::with_protection(Protection::new(overhead))
    }

    /// An encoder with these settings, unless they are out of range or leave no room for parity.
    pub fn with_protection(protection: Protection) -> Result<Self, StreamError> {
        let packer = Packer::Two(Box::new(v2::write::packer::Packer::new(
            protection.planner()?,
            protection.is_live,
        )));
        Ok(Self {
            packer,
            wire: WireWriter::new(Form::new(protection.wire, protection.order)),
            failure: None,
        })
    }

    /// An encoder of version 1, for a link that sends bits in `order`.
    pub fn new(code: BlockCode, order: BitOrder) -> Self {
        let mut wire = WireWriter::new(order);
        Self {
            packer: Packer::One(Box::new(v1::packer::Packer::new(code, &mut wire.bits))),
            wire,
            failure: None,
        }
    }

    /// Version 1 with the [standard code](BlockCode::standard), most significant bit first.
    pub fn standard() -> Result<Self, StreamError> {
        Ok(Self::new(BlockCode::standard()?, BitOrder::Msb))
    }

    /// Makes a stream that is live or flushed the same in every run, for tests. Such a stream
    /// otherwise gets random numbers, by which a receiver tells it from other streams. So give each
    /// stream on a real link its own seed. Call it before the first push.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        if let Packer::Two(packer) = &mut self.packer {
            packer.seed = seed;
        }
        self
    }

    /// Has [`flush`](Self::flush) ask `clock`, and not the system, whether parity is due. The clock
    /// gives the time since any fixed moment. Call it before the first push.
    #[must_use]
    pub fn with_clock(mut self, clock: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        if let Packer::Two(packer) = &mut self.packer {
            packer.clock = Box::new(clock);
        }
        self
    }

    /// Takes the next chunk of the file, and appends what is ready to `stream`. Version 1 holds
    /// back less than a block, and version 2 up to 4 MiB.
    pub fn push(&mut self, data: &[u8], stream: &mut Vec<u8>) -> Result<(), StreamError> {
        for chunk in data.chunks(CHUNK) {
            if self.failure.is_none() {
                self.failure = self.packer.push(chunk, &mut self.wire.bits).err();
            }
            self.wire.drain(stream);
        }
        self.wire.drain(stream);
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Appends all that has been pushed, in a form that the receiver hands on at once. That costs
    /// 11 bytes for each 255 or fewer that do not fill a block, on top of the overhead. A stream
    /// that was flushed differs from run to run, unless it has a [seed](Self::with_seed).
    ///
    /// The parity follows with the first flush that comes 14 s or more after its group's first
    /// data. So flush each second while the link is idle, which costs nothing else, and it follows
    /// within 15 s.
    ///
    /// Version 1 has no short blocks, so there it appends only the last bits of the full ones.
    pub fn flush(&mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        self.send_on(false, stream)
    }

    /// As [`flush`](Self::flush), and the parity too, for a sender that keeps its own time. That
    /// costs about 400 bytes at the least.
    pub fn flush_parity(&mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        self.send_on(true, stream)
    }

    fn send_on(&mut self, with_parity: bool, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        match (&mut self.packer, &self.failure) {
            (_, Some(StreamError::Ended)) => return Ok(()),
            (_, Some(_)) => {}
            // Whatever comes next begins with a marker.
            (Packer::One(_), None) => self.wire.drain_ahead(SYNC[0], stream),
            (Packer::Two(packer), None) => {
                self.failure = packer.flush(with_parity, &mut self.wire.bits).err();
                self.wire.close(stream);
            }
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Appends the rest of the stream.
    pub fn finish(mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        self.end(stream)
    }

    /// As [`finish`](Self::finish). A second call appends nothing.
    pub(crate) fn end(&mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        if self.failure.is_none() {
            let ended = self.packer.finish(&mut self.wire.bits);
            self.failure = Some(ended.err().unwrap_or(StreamError::Ended));
            self.wire.close(stream);
        }
        self.failure.clone().filter(|failure| *failure != StreamError::Ended).map_or(Ok(()), Err)
    }

    /// The stream of a whole file.
    pub fn encode_all(mut self, data: &[u8]) -> Result<Vec<u8>, StreamError> {
        let mut stream = Vec::new();
        self.push(data, &mut stream)?;
        self.finish(&mut stream)?;
        Ok(stream)
    }
}
