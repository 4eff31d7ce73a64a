//! The streams that come one after another on a link: when each is over, whether it is good, and
//! where the next begins. The adapters, the command and the Python package all leave these
//! decisions to this module.

mod leftovers;
mod waits;

use crate::decoder::Decoder;
use crate::error::StreamError;
use crate::header::search::{BACKLOG, HeaderSearch};
use crate::report::Report;
use crate::scope::{Progress, Scope};
use crate::wire::CHUNK;
use leftovers::Leftovers;
use std::fmt;
use std::time::Duration;
use waits::Waits;

/// A stream gets its input in chunks that begin at this size and double. A decoder reads past its
/// stream's end, and the next decoder reads those bytes again. Doubling keeps their number in
/// proportion to the stream's length.
const FIRST_CHUNK: usize = 1 << 14;

/// What happens to input that has not been looked at yet.
enum Stage {
    /// The input is searched for the first header that is not left over from the previous stream.
    /// If a restart `is_awaited`, the decoder still holds the previous stream, and goes on only if
    /// the header is that of a live stream.
    Seeking { search: Box<HeaderSearch>, leftovers: Leftovers, is_awaited: bool },
    /// The input goes to the decoder.
    Decoding,
    /// The input waits for [`LinkDecoder::next_stream`].
    Over(Leftovers),
}

/// Decodes the streams that come one after another on a link, without I/O and without a clock of
/// its own. [`Reader`](crate::Reader) is a `LinkDecoder` with a `std::io` loop around it.
///
/// A [`Decoder`] takes all of its input for one file. A `LinkDecoder` stops at the end of each
/// stream, or where another begins, and keeps the rest of the input for [the next
/// stream](Self::next_stream).
///
/// ```
/// use burst_stream::{Decoder, Encoder, LinkDecoder};
///
/// let stream = |file: &[u8]| Encoder::with_overhead(0.05)?.encode_all(file);
/// let (mut link, mut buffer) = (LinkDecoder::new(Decoder::new()), [0; 100]);
/// link.push(&[&stream(b"first")?[..1000], b"noise", &stream(b"second")?].concat());
/// for file in ["first", "second"] {
///     let count = link.read(&mut buffer);
///     assert_eq!((&buffer[..count], link.outcome()), (file.as_bytes(), Some(Ok(()))));
///     link.next_stream(Decoder::new());
/// }
/// assert!(!link.has_stream());
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
pub struct LinkDecoder {
    decoder: Decoder,
    scope: Scope,
    follows_restarts: bool,
    stage: Stage,
    /// The input that a later stream may need. The search or the decoder has had its first `fed`
    /// bytes.
    input: Vec<u8>,
    fed: usize,
    /// How many bytes came before `input`, since the last call of `next_stream`.
    dropped: u64,
    is_input_over: bool,
    has_new_input: bool,
    waits: Waits,
}

impl fmt::Debug for LinkDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LinkDecoder").field("report", self.report()).finish_non_exhaustive()
    }
}

impl LinkDecoder {
    /// Reads the first stream with `decoder`, which should have had no input yet.
    pub fn new(mut decoder: Decoder) -> Self {
        decoder.scope = Scope::OneStream;
        Self {
            decoder,
            scope: Scope::OneStream,
            follows_restarts: false,
            stage: Stage::Decoding,
            input: Vec::new(),
            fed: 0,
            dropped: 0,
            is_input_over: false,
            has_new_input: false,
            waits: Waits::default(),
        }
    }

    /// Takes all input for one file, as a [`Decoder`] does, so that another stream is an error. The
    /// stream is then over only at the end of the input or after a wait, or if its live sender
    /// restarts.
    #[must_use]
    pub fn single_stream(mut self) -> Self {
        (self.scope, self.decoder.scope) = (Scope::UntilRestart, Scope::UntilRestart);
        self
    }

    /// Makes a decoder that [keeps going](Decoder::keep_going) carry on when one live stream is cut
    /// off by another. The report then has a [`Fault::Restart`](crate::Fault::Restart).
    #[must_use]
    pub fn follow_restarts(mut self) -> Self {
        self.follows_restarts = true;
        self
    }

    /// Lengthens the waits of [`tick`](Self::tick) to suit a serial line of this speed.
    #[must_use]
    pub fn with_baud(mut self, baud: u32) -> Self {
        self.waits.set_baud(baud);
        self
    }

    /// Takes the next bytes of the link. [`read`](Self::read) the recovered bytes before you push
    /// again.
    pub fn push(&mut self, bytes: &[u8]) {
        self.has_new_input |= !bytes.is_empty();
        for chunk in bytes.chunks(CHUNK) {
            let is_next = matches!(self.stage, Stage::Decoding) && self.fed == self.input.len();
            if is_next && chunk.len() <= self.chunk_len() {
                self.decode_directly(chunk);
            } else {
                self.input.extend_from_slice(chunk);
            }
            self.advance();
        }
    }

    /// Tells the decoder the time, counted from any fixed moment. Call this after each push, and
    /// often while nothing comes.
    ///
    /// A stream that has ended with holes is then over after 2 s of quiet, in which a repeat could
    /// have begun. So is a stream whose file is whole and whose end was lost. If other bytes keep
    /// coming, both kinds are over after 3 s. A [single stream](Self::single_stream) that needs
    /// nothing more waits 250 ms.
    pub fn tick(&mut self, now: Duration) {
        let has_input = std::mem::take(&mut self.has_new_input);
        if !has_input {
            self.note_pause();
        }
        if self.waits.is_over(now, has_input, self.progress(), self.report().blocks()) {
            self.finish();
        }
    }

    /// Says that the link has been quiet for as long as the caller cares to wait, in place of
    /// [`tick`](Self::tick). The stream is then over if it has ended, or if its file is whole.
    pub fn time_out(&mut self) {
        self.note_pause();
        if self.progress() != Progress::Underway {
            self.finish();
        }
    }

    /// Says that no more of this stream will come. The stream then has an [outcome](Self::outcome).
    pub fn finish(&mut self) {
        self.is_input_over = true;
        self.advance();
    }

    /// Moves recovered bytes into `buffer`, and returns their number: 0 if there are none just now.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.decoder.read(buffer)
    }

    /// What has been repaired and lost of this stream so far.
    pub fn report(&self) -> &Report {
        self.decoder.report()
    }

    /// Whether this stream's header has been found, even if it was refused.
    pub fn has_stream(&self) -> bool {
        self.decoder.first_header().is_some()
    }

    /// `None` until the stream is over. Ask once [`read`](Self::read) has given 0. `Ok` means that
    /// the bytes that were read are the whole file. Noise and repeats are only listed in the
    /// report, in both versions.
    pub fn outcome(&self) -> Option<Result<(), StreamError>> {
        let outcome = self.decoder.outcome().filter(|_| matches!(self.stage, Stage::Over(_)))?;
        Some(outcome.or_else(|error| match error {
            StreamError::Damaged(report) if report.is_only_file_whole() => Ok(()),
            error => Err(error),
        }))
    }

    /// Reads the next stream with `decoder`. The current stream is [finished](Self::finish) first,
    /// and its recovered bytes that have not been read are dropped.
    pub fn next_stream(&mut self, mut decoder: Decoder) {
        self.finish();
        decoder.scope = self.scope;
        (self.decoder, self.dropped, self.is_input_over) = (decoder, 0, false);
        self.waits.begin_anew();
        if let Stage::Over(leftovers) = std::mem::replace(&mut self.stage, Stage::Decoding) {
            self.seek(leftovers, false);
        }
        self.advance();
    }

    /// Takes out the input that came after the stream. It is empty until the stream is over.
    pub fn take_rest(&mut self) -> Vec<u8> {
        match self.stage {
            Stage::Over(_) => std::mem::take(&mut self.input),
            _ => Vec::new(),
        }
    }

    fn progress(&self) -> Progress {
        match self.stage {
            Stage::Decoding => self.decoder.progress(),
            _ => Progress::Underway,
        }
    }

    /// A short stream in another wire form may hide in the bytes that seem to be an unfinished
    /// block.
    fn note_pause(&mut self) {
        if let Stage::Decoding = self.stage {
            self.decoder.search_other_forms();
            self.advance();
        }
    }

    fn seek(&mut self, leftovers: Leftovers, is_awaited: bool) {
        self.stage =
            Stage::Seeking { search: Box::new(HeaderSearch::new()), leftovers, is_awaited };
        self.fed = 0;
    }

    fn drop_input(&mut self, count: usize) {
        self.input.drain(..count);
        (self.fed, self.dropped) = (self.fed - count, self.dropped + count as u64);
    }

    /// Keeps at least the last `count` bytes that were fed. Older bytes are dropped only when there
    /// are enough of them to be worth moving the rest.
    fn keep_input(&mut self, count: usize) {
        let needed = count + (self.input.len() - self.fed);
        if self.input.len() >= 2 * needed {
            self.drop_input(self.input.len() - needed);
        }
    }

    /// Goes on until all input has been looked at, or the stream is over.
    fn advance(&mut self) {
        while match self.stage {
            Stage::Seeking { .. } => self.seek_on(),
            Stage::Decoding => self.decode_on(),
            Stage::Over(_) => false,
        } {}
    }

    /// Gives the search a chunk. Returns whether there is more to do.
    fn seek_on(&mut self) -> bool {
        let Stage::Seeking { search, .. } = &mut self.stage else { return true };
        let chunk = self.fed..self.input.len().min(self.fed + FIRST_CHUNK);
        self.fed = chunk.end;
        let found = search.push(&self.input[chunk]);
        if found.is_none() && (self.fed < self.input.len() || !self.is_input_over) {
            self.keep_input(BACKLOG);
            return self.fed < self.input.len();
        }
        let Stage::Seeking { leftovers, is_awaited, .. } =
            std::mem::replace(&mut self.stage, Stage::Decoding)
        else {
            return true;
        };
        match found {
            Some(found) if leftovers.include(&found.header) => {
                let end = found.header.end_in(&found.buffer);
                self.drop_input(self.fed - found.buffer.bytes_from(end, &self.input[..self.fed]));
                self.seek(leftovers, is_awaited);
            }
            Some(found) if is_awaited && found.header.is_live() => {
                self.decoder.restart(self.dropped);
            }
            _ if is_awaited => self.stage = Stage::Over(leftovers),
            _ => {}
        }
        self.fed = 0;
        true
    }

    fn chunk_len(&self) -> usize {
        self.decoder.received().clamp(FIRST_CHUNK as u64, CHUNK as u64) as usize
    }

    /// Gives the decoder `chunk`, and copies only as much of it as a later stream may need.
    fn decode_directly(&mut self, chunk: &[u8]) {
        let _ = self.decoder.push(chunk);
        let needed = self.decoder.outcome().map_or(self.decoder.most_unused(), |_| chunk.len());
        let skipped = chunk.len().saturating_sub(needed);
        if skipped > 0 {
            self.drop_input(self.fed);
            self.dropped += skipped as u64;
        }
        self.input.extend_from_slice(&chunk[skipped..]);
        self.fed = self.input.len();
    }

    /// Gives the decoder a chunk, or ends its stream. Returns whether there is more to do.
    fn decode_on(&mut self) -> bool {
        // The decoder keeps its outcome, so the results of its calls are not needed here.
        if self.decoder.outcome().is_some() {
            self.end_stream();
        } else if self.scope == Scope::OneStream && self.progress() == Progress::Ended {
            let _ = self.decoder.finish();
        } else if self.fed < self.input.len() {
            let chunk = self.fed..self.input.len().min(self.fed + self.chunk_len());
            self.fed = chunk.end;
            let _ = self.decoder.push(&self.input[chunk]);
        } else if self.is_input_over {
            let _ = self.decoder.finish();
        } else {
            self.keep_input(self.decoder.most_unused());
            return false;
        }
        true
    }

    fn end_stream(&mut self) {
        self.drop_input(self.fed - self.decoder.unused_len(&self.input[..self.fed]));
        let leftovers = Leftovers::of(&self.decoder);
        // If the input may hold several streams, a stream that has come to its end is never
        // continued.
        let is_open_ended = self.scope != Scope::OneStream || self.report().length().is_none();
        if self.follows_restarts && is_open_ended && self.decoder.can_restart() {
            self.seek(leftovers, true);
        } else {
            self.stage = Stage::Over(leftovers);
            self.fed = 0;
        }
    }
}
