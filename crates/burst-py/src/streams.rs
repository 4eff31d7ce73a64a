//! Streams, a chunk at a time. Python does the I/O on the caller's thread, where Ctrl-C can break
//! it off.
//!
//! Python handles a signal just after a call returns, and the call's result is then lost. So no
//! call here returns data or a count that must not be lost: it stores that itself.

use crate::errors::{invalid, stream_error, to_json};
use crate::names;
use crate::running::{in_background, pool, stop_if_abandoned};
use burst_lab::OptimalBlocks;
use burst_stream::{
    BlockCode, Decoder, Encoder, Fault, LinkDecoder, Paced, Protection, StreamError,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyByteArray, PyBytes};
use rayon::ThreadPool;
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most that is decoded in one step.
const CHUNK: usize = 1 << 20;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The threads of all streams. A child of `fork` has none of its parent's, so it gets its own.
fn stream_pool(_holding_the_gil: Python<'_>) -> PyResult<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let (mut known, process) = (locked(&POOL), std::process::id());
    if let Some((_, pool)) = known.as_ref().filter(|(owner, _)| *owner == process) {
        return Ok(Arc::clone(pool));
    }
    // A stream has little use for more threads.
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(4);
    let pool = Arc::new(pool(threads, Arc::default())?);
    // Dropping the parent's pool would signal threads that are not there.
    std::mem::forget(known.replace((process, Arc::clone(&pool))));
    Ok(pool)
}

/// Does `work` on `state`, without the GIL.
fn on_pool<S: Send, T: Send>(
    py: Python<'_>,
    state: &Mutex<S>,
    work: impl FnOnce(&mut S) -> T + Send,
) -> PyResult<T> {
    let pool = stream_pool(py)?;
    Ok(py.detach(|| {
        let state = &mut *locked(state);
        pool.install(|| work(state))
    }))
}

fn decoder(keep_going: bool) -> Decoder {
    let decoder =
        Decoder::new().with_spill(tempfile::spooled_tempfile(0)).with_codes(|name, length| {
            let blocks = OptimalBlocks::from_name(name, Decoder::DEFAULT_BUDGET)?;
            Some(BlockCode::custom(name, length, move |length| blocks.code(length)))
        });
    if keep_going { decoder.keep_going() } else { decoder }
}

#[derive(Debug)]
struct Sending {
    /// `None` once the stream has ended.
    encoder: Option<Encoder>,
    /// The stream's bytes from `sent` on have yet to go out.
    stream: Vec<u8>,
    sent: usize,
    /// Only tells when, and how many, bytes may go.
    pace: Option<Paced<io::Sink>>,
}

impl Sending {
    fn count_sent(&mut self, count: usize) {
        self.sent = self.stream.len().min(self.sent + count);
        if self.sent >= self.stream.len() / 2 {
            self.stream.drain(..std::mem::take(&mut self.sent));
        }
    }
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Sender(Mutex<Sending>);

#[pymethods]
impl Sender {
    #[new]
    fn new(
        overhead: f64,
        b: usize,
        form: (String, String),
        live: bool,
        pace: Option<u64>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        let protection = Protection::new(overhead)
            .with_burst(b)
            .with_wire(names::wire(&form.0)?)
            .with_bit_order(names::bit_order(&form.1)?);
        let encoder = Encoder::with_protection(if live { protection.live() } else { protection })
            .map_err(|error| match error {
            StreamError::Code(cause) => invalid(cause),
            other => invalid(other),
        })?;
        let pace = pace.map(|rate| {
            NonZeroU64::new(rate).ok_or_else(|| invalid("the pace must be at least 1"))
        });
        Ok(Self(Mutex::new(Sending {
            encoder: Some(seed.into_iter().fold(encoder, Encoder::with_seed)),
            stream: Vec::new(),
            sent: 0,
            pace: pace.transpose()?.map(|rate| Paced::new(io::sink(), rate)),
        })))
    }

    #[getter]
    fn unsent(&self, py: Python<'_>) -> usize {
        py.detach(|| {
            let sending = locked(&self.0);
            sending.stream.len() - sending.sent
        })
    }

    fn push(&self, py: Python<'_>, data: &[u8]) -> PyResult<()> {
        let push = |Sending { encoder, stream, .. }: &mut _| {
            encoder.as_mut().ok_or(StreamError::Ended)?.push(data, stream)
        };
        on_pool(py, &self.0, push)?.map_err(invalid)
    }

    fn flush(&self, py: Python<'_>, with_parity: bool) -> PyResult<()> {
        let flush = |Sending { encoder, stream, .. }: &mut _| match encoder {
            Some(encoder) if with_parity => encoder.flush_parity(stream),
            Some(encoder) => encoder.flush(stream),
            None => Ok(()),
        };
        on_pool(py, &self.0, flush)?.map_err(invalid)
    }

    /// A second call does nothing.
    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        let finish = |Sending { encoder, stream, .. }: &mut _| {
            encoder.take().map_or(Ok(()), |encoder| encoder.finish(stream))
        };
        on_pool(py, &self.0, finish)?.map_err(invalid)
    }

    fn abort(&self, py: Python<'_>) {
        py.detach(|| {
            *locked(&self.0) = Sending { encoder: None, stream: Vec::new(), sent: 0, pace: None }
        });
    }

    /// Calls `write` with the next bytes, up to `most`, and returns how many it took. `none_is_all`
    /// says what it means by `None`.
    fn send(&self, write: &Bound<'_, PyAny>, most: usize, none_is_all: bool) -> PyResult<usize> {
        let py = write.py();
        let chunk = py.detach(|| {
            let Sending { stream, sent, pace, .. } = &mut *locked(&self.0);
            let chunk = &stream[*sent..stream.len().min(*sent + most)];
            let allowed = pace.as_mut().map_or(Ok(chunk.len()), |pace| pace.write(chunk));
            allowed.map(|count| chunk[..count].to_vec())
        })?;
        let written = write
            .call1((PyBytes::new(py, &chunk),))
            .and_then(|count| count.extract::<Option<usize>>());
        let count = match &written {
            Ok(count) => count.unwrap_or(if none_is_all { chunk.len() } else { 0 }),
            Err(error) => error
                .value(py)
                .getattr("characters_written")
                .and_then(|count| count.extract())
                .unwrap_or(0),
        };
        py.detach(|| locked(&self.0).count_sent(count.min(chunk.len())));
        written.map(|_| count)
    }
}

/// The file of all of `stream`.
#[pyfunction]
pub fn recover(py: Python<'_>, stream: PyBackedBytes, keep_going: bool) -> PyResult<Vec<u8>> {
    in_background(py, 0, move || {
        let mut link = LinkDecoder::new(decoder(keep_going)).single_stream().follow_restarts();
        let (mut chunks, mut file, mut buffer) = (stream.chunks(CHUNK), Vec::new(), vec![0; CHUNK]);
        loop {
            stop_if_abandoned();
            match (link.read(&mut buffer), link.outcome()) {
                (count @ 1.., _) => file.extend_from_slice(&buffer[..count]),
                (_, Some(Ok(()))) => return Ok(file),
                (_, Some(Err(error))) => return Err(stream_error(&error, link.report(), &file)),
                (_, None) => match chunks.next() {
                    Some(chunk) => link.push(chunk),
                    None => link.finish(),
                },
            }
        }
    })
}

#[derive(Debug)]
struct Receiving {
    link: LinkDecoder,
    /// How many of the report's faults have been looked at for restarts.
    told: usize,
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Receiver(Mutex<Receiving>);

#[pymethods]
impl Receiver {
    #[new]
    fn new(keep_going: bool) -> Self {
        let link = LinkDecoder::new(decoder(keep_going)).follow_restarts();
        Self(Mutex::new(Receiving { link, told: 0 }))
    }

    fn push(&self, py: Python<'_>, chunk: &[u8]) -> PyResult<()> {
        on_pool(py, &self.0, |receiving| receiving.link.push(chunk))
    }

    fn time_out(&self, py: Python<'_>) -> PyResult<()> {
        on_pool(py, &self.0, |receiving| receiving.link.time_out())
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        on_pool(py, &self.0, |receiving| receiving.link.finish())
    }

    /// Appends the next bytes of the file to `ready`. Returns whether there were any, or `None` if
    /// it needs more input to tell.
    fn read(&self, ready: &Bound<'_, PyByteArray>) -> PyResult<Option<bool>> {
        let (py, mut data) = (ready.py(), vec![0; 1 << 16]);
        let count = py.detach(|| {
            let link = &mut locked(&self.0).link;
            match (link.read(&mut data), link.outcome()) {
                (0, None) => Ok(None),
                (0, Some(Err(error))) => Err(stream_error(&error, link.report(), &[])),
                (count, _) => Ok(Some(count)),
            }
        })?;
        ready.call_method1("extend", (PyBytes::new(py, &data[..count.unwrap_or(0)]),))?;
        Ok(count.map(|count| count > 0))
    }

    /// A sentence for each restart since the last call.
    fn new_restarts(&self, py: Python<'_>) -> Vec<String> {
        py.detach(|| {
            let Receiving { link, told } = &mut *locked(&self.0);
            // The lack of an end may yet turn into a restart.
            let news = link.report().faults()[*told..]
                .iter()
                .take_while(|fault| !matches!(fault, Fault::LostFrom(_)));
            *told += news.clone().count();
            news.filter(|fault| matches!(fault, Fault::Restart(_))).map(Fault::to_string).collect()
        })
    }

    fn take_rest(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| locked(&self.0).link.take_rest())
    }

    fn next_stream(&self, py: Python<'_>, keep_going: bool) -> PyResult<()> {
        on_pool(py, &self.0, |receiving| {
            receiving.link.next_stream(decoder(keep_going));
            receiving.told = 0;
        })
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| to_json(locked(&self.0).link.report()))
    }
}
