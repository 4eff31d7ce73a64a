//! From a file to a stream.

use crate::CHUNK;
use crate::blocks::code::BlockCode;
use crate::error::StreamError;
use crate::v1::packer::Packer;
use crate::wire::form::BitOrder;
use crate::wire::outlet::Outlet;
use std::fmt;

/// Turns a file into a stream, piece by piece and without I/O. Large pieces are encoded on rayon's
/// thread pool. The output depends neither on the threads nor on how the file is cut up.
///
/// ```
/// use burst_stream::{Decoder, Encoder};
///
/// let (mut encoder, mut stream) = (Encoder::standard()?, Vec::new());
/// encoder.push(b"one piece, ", &mut stream)?;
/// encoder.push(b"and another", &mut stream)?;
/// encoder.finish(&mut stream)?;
/// assert_eq!(Decoder::new().decode_all(&stream)?, b"one piece, and another");
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
pub struct Encoder {
    packer: Packer,
    outlet: Outlet,
    /// Once a block is missing, no later call may pass.
    failure: Option<StreamError>,
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

impl Encoder {
    /// An encoder for a link that sends bits in `order`.
    pub fn new(code: BlockCode, order: BitOrder) -> Self {
        let mut outlet = Outlet::new(order);
        Self { packer: Packer::new(code, &mut outlet.bits), outlet, failure: None }
    }

    /// The [standard code](BlockCode::standard), most significant bit first.
    pub fn standard() -> Result<Self, StreamError> {
        Ok(Self::new(BlockCode::standard()?, BitOrder::Msb))
    }

    /// Takes the next piece of the file, and appends every block that is now full to `stream`.
    pub fn push(&mut self, data: &[u8], stream: &mut Vec<u8>) -> Result<(), StreamError> {
        for piece in data.chunks(CHUNK) {
            if self.failure.is_none() {
                self.failure = self.packer.push(piece, &mut self.outlet.bits).err();
            }
            self.outlet.drain(stream);
        }
        self.outlet.drain(stream);
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Appends the last block and the trailer.
    pub fn finish(mut self, stream: &mut Vec<u8>) -> Result<(), StreamError> {
        self.push(&[], stream)?;
        self.packer.finish(&mut self.outlet.bits)?;
        self.outlet.close(stream);
        Ok(())
    }

    /// The stream of a whole file.
    pub fn encode_all(mut self, data: &[u8]) -> Result<Vec<u8>, StreamError> {
        let mut stream = Vec::new();
        self.push(data, &mut stream)?;
        self.finish(&mut stream)?;
        Ok(stream)
    }
}
