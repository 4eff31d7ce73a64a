//! Streams, a piece at a time. Python does the I/O on the caller's thread, where Ctrl-C can break it off.

use crate::errors::{invalid, judge, to_json};
use crate::names;
use crate::running::{in_background, pool, stop_if_abandoned};
use burst_stream::{Decoder, Encoder, Protection, Reader, StreamError};
use pyo3::exceptions::PyTimeoutError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use rayon::ThreadPool;
use std::io::{self, Cursor, ErrorKind, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most that is taken or handed out in one step.
const PIECE: usize = 1 << 20;

/// A stream has little use for more threads.
fn stream_pool() -> PyResult<ThreadPool> {
    pool(std::thread::available_parallelism().map_or(1, usize::from).min(4), Arc::default())
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn decoder(keep_going: bool) -> Decoder {
    let decoder = Decoder::new().with_spill(Cursor::new(Vec::new()));
    if keep_going { decoder.keep_going() } else { decoder }
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Sender {
    encoder: Mutex<Option<Encoder>>,
    pool: ThreadPool,
}

impl Sender {
    /// What `step` appends to the stream.
    fn step(
        &self,
        py: Python<'_>,
        step: impl FnOnce(&mut Option<Encoder>, &mut Vec<u8>) -> Option<Result<(), StreamError>> + Send,
    ) -> PyResult<Vec<u8>> {
        let mut stream = Vec::new();
        let done = py.detach(|| {
            let encoder = &mut *locked(&self.encoder);
            self.pool.install(|| step(encoder, &mut stream))
        });
        done.unwrap_or(Err(StreamError::Ended)).map(|()| stream).map_err(invalid)
    }
}

#[pymethods]
impl Sender {
    #[new]
    fn new(overhead: f64, b: usize, wire: &str, bit_order: &str, live: bool) -> PyResult<Self> {
        let protection = Protection::new(overhead)
            .with_burst(b)
            .with_wire(names::wire(wire)?)
            .with_bit_order(names::bit_order(bit_order)?);
        let encoder = Encoder::with_protection(if live { protection.live() } else { protection })
            .map_err(|error| match error {
            StreamError::Code(cause) => invalid(cause),
            other => invalid(other),
        })?;
        Ok(Self { encoder: Mutex::new(Some(encoder)), pool: stream_pool()? })
    }

    fn push(&self, py: Python<'_>, data: &[u8]) -> PyResult<Vec<u8>> {
        self.step(py, |encoder, stream| Some(encoder.as_mut()?.push(data, stream)))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, |encoder, stream| Some(encoder.as_mut()?.flush(stream)))
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, |encoder, stream| Some(encoder.take()?.finish(stream)))
    }
}

/// The file of all of `stream`.
#[pyfunction]
pub fn recover(py: Python<'_>, stream: PyBackedBytes, keep_going: bool) -> PyResult<Vec<u8>> {
    in_background(py, 0, move || {
        let (mut decoder, mut file, mut buffer) = (decoder(keep_going), Vec::new(), vec![0; PIECE]);
        for piece in stream.chunks(PIECE).map(Some).chain([None]) {
            stop_if_abandoned();
            // The decoder keeps its outcome.
            let _ = match piece {
                Some(piece) => decoder.push(piece),
                None => decoder.finish(),
            };
            while let count @ 1.. = decoder.read(&mut buffer) {
                file.extend_from_slice(&buffer[..count]);
            }
        }
        decoder.finish().or_else(|error| judge(&error, decoder.report(), &file)).map(|()| file)
    })
}

/// What Python has read from the link.
#[derive(Debug, Default)]
struct Mail {
    bytes: Vec<u8>,
    /// The latest slice of `bytes` that the reader took.
    taken: Range<usize>,
    /// What it gets behind those, once.
    last: Option<io::Result<usize>>,
}

/// Hands out the mail in slices of at most this many bytes. While there is none, it is busy.
#[derive(Debug)]
struct Inbox(Arc<Mutex<Mail>>, usize);

impl Read for Inbox {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mail = &mut *locked(&self.0);
        let (start, most) = (mail.taken.end, self.1.min(buffer.len()));
        match (&mail.bytes[start..]).read(&mut buffer[..most])? {
            0 => mail.last.take().unwrap_or_else(|| Err(ErrorKind::ResourceBusy.into())),
            count => {
                mail.taken = start..start + count;
                Ok(count)
            }
        }
    }
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Receiver {
    reader: Mutex<Reader<Inbox>>,
    mail: Arc<Mutex<Mail>>,
    pool: ThreadPool,
}

#[pymethods]
impl Receiver {
    /// On a link, it takes less than a header at a time, so that it ends before the next stream can be heard.
    #[new]
    fn new(keep_going: bool, is_link: bool) -> PyResult<Self> {
        let mail = Arc::default();
        let inbox = Inbox(Arc::clone(&mail), if is_link { 32 } else { PIECE });
        Ok(Self {
            reader: Mutex::new(Reader::new(inbox, decoder(keep_going))),
            mail,
            pool: stream_pool()?,
        })
    }

    /// Takes what a read of the link gave: nothing at its end, and `None` after a time-out.
    fn feed(&self, piece: Option<&[u8]>) {
        let mail = &mut *locked(&self.mail);
        match piece {
            None => mail.last = Some(Err(ErrorKind::TimedOut.into())),
            Some([]) => mail.last = Some(Ok(0)),
            Some(piece) => {
                mail.bytes.drain(..mail.taken.end);
                mail.bytes.extend_from_slice(piece);
                mail.taken = 0..0;
            }
        }
    }

    /// Gives up what may be the next stream's.
    fn take_rest(&self) -> Vec<u8> {
        let Mail { mut bytes, taken, .. } = std::mem::take(&mut *locked(&self.mail));
        bytes.split_off(taken.start)
    }

    /// The next bytes of the file, nothing at its end, and `None` if it must be fed first.
    fn read(&self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        py.detach(|| {
            let (reader, mut data) = (&mut *locked(&self.reader), vec![0; 1 << 16]);
            let count = match self
                .pool
                .install(|| reader.read(&mut data))
                .map_err(io::Error::downcast::<StreamError>)
            {
                Ok(count) => count,
                Err(Ok(error)) => judge(&error, reader.report(), &[]).map(|()| 0)?,
                Err(Err(error)) if error.kind() == ErrorKind::ResourceBusy => return Ok(None),
                Err(Err(_)) => {
                    return Err(PyTimeoutError::new_err(
                        "the link went quiet before the stream's end; read again to wait longer, or call stop_waiting first",
                    ));
                }
            };
            data.truncate(count);
            Ok(Some(data))
        })
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| to_json(locked(&self.reader).report()))
    }
}
