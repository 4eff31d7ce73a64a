//! From a damaged stream to the file.

use crate::CHUNK;
use crate::blocks::code::{BlockCode, Codes};
use crate::blocks::opening::{Opened, Opening};
use crate::blocks::record::Header;
use crate::error::StreamError;
use crate::file::output::Output;
use crate::report::Report;
use crate::v1::{self, assembly::Assembly, tracker::Tracker};
use std::fmt;

/// Turns a stream back into its file, piece by piece and without I/O. It finds the code and the bit
/// order in the header. Large pieces are decoded on rayon's thread pool.
///
/// After damage beyond repair it reads on, so that its [`Report`] names all that is lost, but it
/// hands out nothing past the first hole unless it is told to [keep going](Self::keep_going).
///
/// ```
/// use burst_stream::{Decoder, Encoder, Fault, StreamError};
///
/// let mut stream = Encoder::standard()?.encode_all(&[1; 20_000])?;
/// stream.drain(5000..5100);
///
/// let (mut decoder, mut file) = (Decoder::new().keep_going(), vec![9; 30_000]);
/// decoder.push(&stream)?;
/// assert!(matches!(decoder.finish(), Err(StreamError::Damaged(_))));
/// assert_eq!(decoder.report().faults(), [Fault::Lost(4055..8110)]);
/// assert_eq!(decoder.read(&mut file), 20_000);
/// assert_eq!((file[4054], file[4055], file[8110]), (1, 0, 1));
/// # Ok::<(), StreamError>(())
/// ```
pub struct Decoder {
    phase: Phase,
    codes: Option<Box<Codes>>,
    outcome: Option<Result<(), StreamError>>,
}

enum Phase {
    Opening(Opening, Box<Output>),
    One(Box<Tracker>, Box<Assembly>),
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("report", self.report()).finish_non_exhaustive()
    }
}

impl Default for Decoder {
    fn default() -> Self {
        let phase = Phase::Opening(Opening::new(), Box::default());
        Self { phase, codes: None, outcome: None }.with_max_hole(Self::DEFAULT_MAX_HOLE)
    }
}

impl Decoder {
    /// How many bytes more than the stream has had may be missing, unless it is set: 256 MiB.
    pub const DEFAULT_MAX_HOLE: u64 = 1 << 28;

    /// A decoder for streams of built-in codes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands out all that survived, with zeros in the holes. The end is an error all the same.
    #[must_use]
    pub fn keep_going(mut self) -> Self {
        self.output().keep_going = true;
        self
    }

    /// Sets how many bytes more than the stream has had may be missing. An index or length that
    /// claims more is refused, so that a small stream cannot fill a disk with zeros.
    #[must_use]
    pub fn with_max_hole(mut self, bytes: u64) -> Self {
        self.output().max_hole = bytes;
        self
    }

    /// Has `codes` make a [custom](BlockCode::custom) code from the name and the block length in a
    /// header, or answer `None`.
    #[must_use]
    pub fn with_codes(
        self,
        codes: impl Fn(&str, usize) -> Option<Result<BlockCode, StreamError>> + Send + Sync + 'static,
    ) -> Self {
        Self { codes: Some(Box::new(codes)), ..self }
    }

    /// Takes the next piece of the stream. [`read`](Self::read) what it gives before the next.
    /// After an error, or the end, further input is ignored and the outcome is repeated.
    pub fn push(&mut self, stream: &[u8]) -> Result<(), StreamError> {
        stream.chunks(CHUNK).try_for_each(|piece| self.advance(piece, false))
    }

    /// Ends the stream. `Ok` means that the bytes handed out, with those still to be
    /// [`read`](Self::read), are the whole file.
    pub fn finish(&mut self) -> Result<(), StreamError> {
        self.advance(&[], true)
    }

    /// Moves recovered bytes into `buffer`, and returns their number: 0 if there are none just now.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.output().read(buffer)
    }

    /// What has been repaired and lost so far.
    pub fn report(&self) -> &Report {
        match &self.phase {
            Phase::Opening(_, out) => &out.report,
            Phase::One(_, assembly) => &assembly.out.report,
        }
    }

    /// The file of a whole stream.
    pub fn decode_all(self, stream: &[u8]) -> Result<Vec<u8>, StreamError> {
        let (mut decoder, mut file, mut buffer) = (self, Vec::new(), [0; 1 << 14]);
        decoder.push(stream)?;
        decoder.finish()?;
        while let count @ 1.. = decoder.read(&mut buffer) {
            file.extend_from_slice(&buffer[..count]);
        }
        Ok(file)
    }

    /// The outcome, once there is one.
    pub(crate) fn outcome(&self) -> Option<Result<(), StreamError>> {
        self.outcome.clone()
    }

    fn output(&mut self) -> &mut Output {
        match &mut self.phase {
            Phase::Opening(_, out) => out,
            Phase::One(_, assembly) => &mut assembly.out,
        }
    }

    fn advance(&mut self, piece: &[u8], ended: bool) -> Result<(), StreamError> {
        if let Some(outcome) = self.outcome() {
            return outcome;
        }
        let outcome = self.feed(piece, ended).and_then(|()| match self.report() {
            report if ended && !report.faults().is_empty() => {
                Err(StreamError::Damaged(Box::new(report.clone())))
            }
            _ => Ok(()),
        });
        if ended || outcome.is_err() {
            self.outcome = Some(outcome.clone());
        }
        outcome
    }

    fn feed(&mut self, piece: &[u8], ended: bool) -> Result<(), StreamError> {
        match &mut self.phase {
            Phase::Opening(opening, _) => match opening.push(piece, ended)? {
                Some(opened) => self.open(opened).and_then(|()| self.feed(&[], ended)),
                None => Ok(()),
            },
            Phase::One(tracker, assembly) => tracker.push(piece, ended, assembly),
        }
    }

    fn open(&mut self, Opened { header, tape }: Opened) -> Result<(), StreamError> {
        let order = tape.order;
        self.phase = match header.body.split_first() {
            Some((&v1::packer::VERSION, body)) => {
                let named = Header::parse(body).ok_or_else(StreamError::malformed)?;
                let code = BlockCode::from_header(named, self.codes.as_deref())?;
                let mut assembly = Assembly::new(std::mem::take(self.output()), code.payload_len());
                let tracker = Tracker::new(code, tape, header.place, &mut assembly);
                Phase::One(Box::new(tracker), Box::new(assembly))
            }
            Some((&version, _)) => return Err(StreamError::Version(version)),
            None => return Err(StreamError::malformed()),
        };
        self.output().report.bit_order = Some(order);
        Ok(())
    }
}
