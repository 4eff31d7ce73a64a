//! The encoder and decoder over an async link, on any executor.

use crate::decoder::Decoder;
use crate::encoder::Encoder;
use crate::io::Intake;
use crate::report::Report;
use crate::wire::CHUNK;
use std::io;

/// A socket, serial port or radio that carries bytes.
///
/// [`Link`] is the form whose futures are `Send`, for tokio. [`LocalLink`] asks less, for
/// single-threaded executors, and every `Link` is one.
#[trait_variant::make(Link: Send)]
pub trait LocalLink {
    /// Sends all of `bytes`.
    async fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Receives some bytes and returns their number, which is 0 only at the end.
    async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Tells the other end that nothing more will be sent.
    async fn close(&mut self) -> io::Result<()>;
}

/// Protects data and sends it over a link. After an error or a cancelled call, nobody knows how
/// much was taken. Every later call then fails, so the receiver never takes part of a file for all
/// of it.
///
/// ```
/// use burst_stream::{Decoder, Encoder, LocalLink, Receiver, Sender};
/// use std::{collections::VecDeque, io, io::Read};
///
/// struct Loopback(VecDeque<u8>);
///
/// impl LocalLink for Loopback {
///     async fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
///         Ok(self.0.extend(bytes))
///     }
///     async fn receive(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
///         self.0.read(buffer)
///     }
///     async fn close(&mut self) -> io::Result<()> {
///         Ok(())
///     }
/// }
///
/// futures_executor::block_on(async {
///     let mut sender = Sender::new(Loopback(VecDeque::new()), Encoder::with_overhead(0.05)?);
///     sender.write_all(b"over the air").await?;
///     let mut link = sender.finish().await?;
///     link.0.remove(120);
///
///     let mut file = Vec::new();
///     Receiver::new(link, Decoder::new()).read_to_end(&mut file).await?;
///     assert_eq!(file, b"over the air");
///     io::Result::Ok(())
/// })?;
/// # io::Result::Ok(())
/// ```
#[derive(Debug)]
#[must_use = "a stream is complete only after `finish`"]
pub struct Sender<L> {
    link: L,
    encoder: Encoder,
    stream: Vec<u8>,
    /// Set during each call, so that it stays set if the call fails or is cancelled.
    is_broken: bool,
}

impl<L: LocalLink> Sender<L> {
    /// Sends the stream of `encoder` over `link`.
    pub fn new(link: L, encoder: Encoder) -> Self {
        Self { link, encoder, stream: Vec::new(), is_broken: false }
    }

    fn begin(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.is_broken, true) {
            Err(io::Error::other(
                "the stream is broken, since an earlier call failed or was cancelled",
            ))
        } else {
            Ok(())
        }
    }

    async fn send(&mut self) -> io::Result<()> {
        if !self.stream.is_empty() {
            self.link.send(&self.stream).await?;
        }
        self.stream.clear();
        Ok(())
    }

    /// Takes the next chunk of the file, and sends what is ready.
    pub async fn write_all(&mut self, data: &[u8]) -> io::Result<()> {
        self.begin()?;
        for chunk in data.chunks(CHUNK) {
            self.encoder.push(chunk, &mut self.stream)?;
            self.send().await?;
        }
        self.is_broken = false;
        Ok(())
    }

    /// Sends all that has been written: see [`Encoder::flush`].
    pub async fn flush(&mut self) -> io::Result<()> {
        self.begin()?;
        self.encoder.flush(&mut self.stream)?;
        self.send().await?;
        self.is_broken = false;
        Ok(())
    }

    /// Sends the rest of the stream, closes the link, and returns it.
    pub async fn finish(mut self) -> io::Result<L> {
        self.begin()?;
        self.encoder.end(&mut self.stream)?;
        self.send().await?;
        self.link.close().await?;
        Ok(self.link)
    }
}

/// Recovers the file from a link, as a [`Reader`](crate::Reader) does. See [`Sender`] for an
/// example.
#[derive(Debug)]
pub struct Receiver<L> {
    link: L,
    intake: Intake,
}

impl<L: LocalLink> Receiver<L> {
    /// Receives the stream from `link`.
    pub fn new(link: L, decoder: Decoder) -> Self {
        Self { link, intake: Intake::new(decoder) }
    }

    /// Reads some of the file. 0 means that all of it has been read, and is whole.
    pub async fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(result) = self.intake.read(out) {
                return result;
            }
            self.take_input().await?;
        }
    }

    /// Waits for the next stream, as [`Reader::next_stream`](crate::Reader::next_stream) does.
    pub async fn next_stream(&mut self, decoder: Decoder) -> io::Result<bool> {
        self.intake.next_stream(decoder);
        loop {
            if let Some(has_stream) = self.intake.has_next_stream() {
                return Ok(has_stream);
            }
            self.take_input().await?;
        }
    }

    async fn take_input(&mut self) -> io::Result<()> {
        let result = self.link.receive(&mut self.intake.buffer).await;
        self.intake.received(result)
    }

    /// Appends the rest of the file to `file`.
    pub async fn read_to_end(&mut self, file: &mut Vec<u8>) -> io::Result<()> {
        let mut buffer = vec![0; 1 << 16];
        while let count @ 1.. = self.read(&mut buffer).await? {
            file.extend_from_slice(&buffer[..count]);
        }
        Ok(())
    }

    /// What has been repaired and lost so far.
    pub fn report(&self) -> &Report {
        self.intake.decoder.report()
    }
}
