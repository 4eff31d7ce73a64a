//! The encoder and decoder as `std::io` adapters.

use crate::decoder::Decoder;
use crate::encoder::Encoder;
use crate::link_decoder::LinkDecoder;
use crate::report::Report;
use crate::wire::CHUNK;
use std::io::{self, ErrorKind, Read, Write};

/// Protects what is written to it. Call [`finish`](Self::finish): a stream without its end is cut
/// off.
///
/// `flush` does what [`Encoder::flush`] does, and passes that on. Any call can be tried again after
/// an error of the inner writer, and goes on where it stopped. See the crate's example.
#[derive(Debug)]
#[must_use = "a stream is complete only after `finish`"]
pub struct Writer<W> {
    inner: W,
    encoder: Encoder,
    /// Stream bytes from `written` on have yet to go out.
    stream: Vec<u8>,
    written: usize,
    /// An error that came after the data of a write had been taken. The next call returns it.
    deferred: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    /// Writes the stream of `encoder` to `inner`.
    pub fn new(inner: W, encoder: Encoder) -> Self {
        Self { inner, encoder, stream: Vec::new(), written: 0, deferred: None }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// Returns the inner writer, and writes nothing more. Unless [`try_finish`](Self::try_finish)
    /// has succeeded, the stream is left cut off.
    pub fn into_inner(self) -> W {
        self.inner
    }

    /// As `flush`, and the parity too: see [`Encoder::flush_parity`].
    pub fn flush_parity(&mut self) -> io::Result<()> {
        self.encoder.flush_parity(&mut self.stream)?;
        self.flush()
    }

    /// Counts what has gone out, so that a write can be tried again after an error such as
    /// `WouldBlock`.
    fn send(&mut self) -> io::Result<()> {
        self.deferred.take().map_or(Ok(()), Err)?;
        while self.written < self.stream.len() {
            match self.inner.write(&self.stream[self.written..]) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => self.written += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.stream.clear();
        self.written = 0;
        Ok(())
    }

    /// Writes the rest of the stream, flushes, and returns the inner writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// As [`finish`](Self::finish), but it can be called again after an error such as `WouldBlock`.
    /// Once it has been called, no more data is taken.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.encoder.end(&mut self.stream)?;
        self.send()?;
        self.inner.flush()
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.send()?;
        let taken = &data[..data.len().min(CHUNK)];
        self.encoder.push(taken, &mut self.stream)?;
        // A writer that is only busy has lost nothing, and may be ready by the next call.
        self.deferred = self.send().err().filter(|error| error.kind() != ErrorKind::WouldBlock);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoder.flush(&mut self.stream)?;
        self.send()?;
        self.inner.flush()
    }
}

/// Whether the other end has gone for good.
fn is_hang_up(error: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, NotConnected, UnexpectedEof};
    /// What a terminal gives once its line is closed or its adapter is pulled.
    const EIO: i32 = 5;
    matches!(
        error.kind(),
        BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected | UnexpectedEof
    ) || cfg!(unix) && error.raw_os_error() == Some(EIO)
}

/// A link's decoder, and a buffer for its input.
#[derive(Debug)]
pub(crate) struct Intake {
    pub(crate) decoder: LinkDecoder,
    pub(crate) buffer: Vec<u8>,
    /// What ended the input. It is returned if the file is not whole, since it is the cause.
    hang_up: Option<io::Error>,
    /// Whether the next stream has been asked for, and has neither begun nor turned out to be
    /// absent.
    is_between_streams: bool,
}

impl Intake {
    pub(crate) fn new(decoder: Decoder) -> Self {
        let decoder = LinkDecoder::new(decoder).follow_restarts();
        Self { decoder, buffer: vec![0; CHUNK], hang_up: None, is_between_streams: false }
    }

    /// The result of a read, or `None` if more of the stream is needed. An error comes only after
    /// the bytes before it.
    pub(crate) fn read(&mut self, out: &mut [u8]) -> Option<io::Result<usize>> {
        self.is_between_streams &= !self.decoder.has_stream();
        match self.decoder.read(out) {
            0 if !out.is_empty() => self.decoder.outcome().map(|outcome| {
                outcome
                    .map(|()| 0)
                    .map_err(|error| self.hang_up.take().unwrap_or_else(|| error.into()))
            }),
            count => Some(Ok(count)),
        }
    }

    /// Turns to the next stream, unless an earlier call has and is still waiting for it.
    pub(crate) fn next_stream(&mut self, decoder: Decoder) {
        if !std::mem::replace(&mut self.is_between_streams, true) {
            self.decoder.next_stream(decoder);
            self.hang_up = None;
        }
    }

    /// Whether there is a next stream, or `None` if more input is needed to tell.
    pub(crate) fn has_next_stream(&mut self) -> Option<bool> {
        let has_stream = self.decoder.has_stream();
        self.is_between_streams = !has_stream && self.decoder.outcome().is_none();
        (!self.is_between_streams).then_some(has_stream)
    }

    /// Decodes what a read into the buffer gave. The decoder keeps its own errors.
    pub(crate) fn received(&mut self, result: io::Result<usize>) -> io::Result<()> {
        match result {
            Ok(0) => self.decoder.finish(),
            Ok(count) => self.decoder.push(&self.buffer[..count.min(CHUNK)]),
            Err(error) if is_hang_up(&error) => {
                self.hang_up = Some(error);
                self.decoder.finish();
            }
            Err(error) => {
                if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock) {
                    self.decoder.time_out();
                }
                return self.decoder.outcome().map(drop).ok_or(error);
            }
        }
        Ok(())
    }
}

/// Recovers the file from a stream. Damage beyond repair is an error of kind `InvalidData` that
/// holds a [`StreamError`](crate::StreamError). See the crate's example.
///
/// It ends when the stream does, or where another begins, and needs no end of input. If data is
/// missing then, and a repeat of the stream could bring it, it reads on until the input ends or
/// times out. At any earlier point a time-out is returned, and the read can be tried again. After a
/// hang-up it uses what has come, and returns the hang-up's error only if that is not the whole
/// file.
///
/// With a decoder that [keeps going](Decoder::keep_going), it follows a live sender that restarts.
#[derive(Debug)]
pub struct Reader<R> {
    inner: R,
    intake: Intake,
}

impl<R: Read> Reader<R> {
    /// Reads the stream from `inner`.
    pub fn new(inner: R, decoder: Decoder) -> Self {
        Self { inner, intake: Intake::new(decoder) }
    }

    /// What has been repaired and lost so far.
    pub fn report(&self) -> &Report {
        self.intake.decoder.report()
    }

    /// Waits for the next stream, which later reads then decode with `decoder`. Returns `false` if
    /// the input ends first. After a time-out it can be called again.
    ///
    /// Read each stream to its end or its error first. A reader takes more input than its stream
    /// has, so a new reader of the same input would miss the start of the next.
    ///
    /// ```
    /// use burst_stream::{Decoder, Encoder, Reader};
    ///
    /// let stream = |file: &str| Encoder::with_overhead(0.05)?.encode_all(file.as_bytes());
    /// let input = [stream("one")?, stream("two")?].concat();
    /// let mut reader = Reader::new(&input[..], Decoder::new());
    /// let mut files = vec![std::io::read_to_string(&mut reader)?];
    /// while reader.next_stream(Decoder::new())? {
    ///     files.push(std::io::read_to_string(&mut reader)?);
    /// }
    /// assert_eq!(files, ["one", "two"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn next_stream(&mut self, decoder: Decoder) -> io::Result<bool> {
        self.intake.next_stream(decoder);
        loop {
            if let Some(has_stream) = self.intake.has_next_stream() {
                return Ok(has_stream);
            }
            match self.take_input() {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => result?,
            }
        }
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// Returns the inner reader. Input that was taken from it after the stream's end is dropped.
    pub fn into_inner(self) -> R {
        self.inner
    }

    fn take_input(&mut self) -> io::Result<()> {
        let result = self.inner.read(&mut self.intake.buffer);
        self.intake.received(result)
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(result) = self.intake.read(out) {
                return result;
            }
            self.take_input()?;
        }
    }
}
