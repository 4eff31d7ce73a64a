//! The encoder and decoder as `std::io` adapters.

use crate::CHUNK;
use crate::decoder::Decoder;
use crate::encoder::Encoder;
use crate::report::Report;
use std::io::{self, Read, Write};

/// Protects what is written to it. Call [`finish`](Self::finish): a stream without its end is cut off.
///
/// `flush` passes on every full block, but not the one that is being filled. See the crate's example.
#[derive(Debug)]
#[must_use = "a stream is complete only after `finish`"]
pub struct Writer<W> {
    inner: W,
    encoder: Encoder,
    /// Stream bytes from `written` on have yet to go out.
    stream: Vec<u8>,
    written: usize,
}

impl<W: Write> Writer<W> {
    /// Writes the stream of `encoder` to `inner`.
    pub fn new(inner: W, encoder: Encoder) -> Self {
        Self { inner, encoder, stream: Vec::new(), written: 0 }
    }

    /// Keeps its place, so that a write can be tried again after an error such as `WouldBlock`.
    fn send(&mut self) -> io::Result<()> {
        while self.written < self.stream.len() {
            match self.inner.write(&self.stream[self.written..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.written += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.stream.clear();
        self.written = 0;
        Ok(())
    }

    /// Writes the last block and the trailer, flushes, and returns the inner writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.send()?;
        self.encoder.finish(&mut self.stream)?;
        self.inner.write_all(&self.stream)?;
        self.inner.flush()?;
        Ok(self.inner)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.send()?;
        let taken = &data[..data.len().min(CHUNK)];
        self.encoder.push(taken, &mut self.stream)?;
        // The data is taken now, so an error here must wait for the next call, which meets it again.
        let _ = self.send();
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.inner.flush()
    }
}

/// A decoder, and a buffer for its input.
#[derive(Debug)]
pub(crate) struct Intake {
    pub(crate) decoder: Decoder,
    pub(crate) buffer: Vec<u8>,
}

impl Intake {
    pub(crate) fn new(decoder: Decoder) -> Self {
        Self { decoder, buffer: vec![0; CHUNK] }
    }

    /// The result of a read, or `None` if more of the stream is needed. An error comes only after
    /// the bytes before it.
    pub(crate) fn read(&mut self, out: &mut [u8]) -> Option<io::Result<usize>> {
        match self.decoder.read(out) {
            0 if !out.is_empty() => {
                self.decoder.outcome().map(|outcome| outcome.map(|()| 0).map_err(io::Error::from))
            }
            count => Some(Ok(count)),
        }
    }

    /// Decodes `count` bytes of the buffer, or the end if that is 0. The decoder keeps any error.
    pub(crate) fn received(&mut self, count: usize) {
        let _ = match count.min(self.buffer.len()) {
            0 => self.decoder.finish(),
            count => self.decoder.push(&self.buffer[..count]),
        };
    }
}

/// Recovers the file from a stream, which it reads to its end. Damage beyond repair is an error of
/// kind `InvalidData` that holds a [`StreamError`](crate::StreamError). See the crate's example.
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
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(result) = self.intake.read(out) {
                return result;
            }
            let count = self.inner.read(&mut self.intake.buffer)?;
            self.intake.received(count);
        }
    }
}
