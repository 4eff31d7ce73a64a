//! Working without the GIL, and stopping for Ctrl-C or for an exception in a checksum.
//!
//! The framework's traits cannot fail, so such an exception unwinds the Rust stack as the payload,
//! and is raised again where Python made the call. No panic hook runs.

use crate::errors::invalid;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::OnceCell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// How often Python's signal handlers get to run.
const PATIENCE: Duration = Duration::from_millis(50);

thread_local! {
    /// Whether the caller has stopped waiting for this thread's job.
    static IS_ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Leaves the work that this thread is in, with `error`.
pub fn raise(error: PyErr) -> ! {
    resume_unwind(Box::new(error))
}

/// Leaves the work if nobody waits for it any more.
pub fn stop_if_abandoned() {
    if IS_ABANDONED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        raise(PyKeyboardInterrupt::new_err(()));
    }
}

/// Does `work`, and returns what it [raises](raise).
pub fn caught<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        match payload.downcast::<PyErr>() {
            Ok(error) => Err(*error),
            Err(panic) => resume_unwind(panic),
        }
    })
}

/// Threads for one job or stream, or one for each core if `count` is 0. Rayon's global pool would
/// not survive the `fork` that starts a worker process.
pub fn pool(count: usize, is_abandoned: Arc<AtomicBool>) -> PyResult<ThreadPool> {
    let start = move |_| IS_ABANDONED.with(|flag| drop(flag.set(is_abandoned.clone())));
    ThreadPoolBuilder::new().num_threads(count).start_handler(start).build().map_err(invalid)
}

/// Does `job` on a [`pool`]. After Ctrl-C it returns at once, and the job ends at its next
/// [`stop_if_abandoned`].
pub fn in_background<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    wait_for(py, threads, job, Err)
}

/// As [`in_background`] on all cores, for a job that can end early with a result. The first Ctrl-C
/// only sets `stop`, which asks the job to do that.
pub fn in_background_with_stop<T: Send + 'static>(
    py: Python<'_>,
    stop: &AtomicBool,
    job: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    wait_for(py, 0, job, |error| {
        let is_ctrl_c = error.is_instance_of::<PyKeyboardInterrupt>(py);
        if is_ctrl_c && !stop.swap(true, Ordering::Relaxed) { Ok(()) } else { Err(error) }
    })
}

/// Starts `job` and waits for it. What a signal's handler raises meanwhile goes to `on_signal`, and
/// the job is abandoned if that passes it on.
fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce() -> PyResult<T> + Send + 'static,
    on_signal: impl Fn(PyErr) -> PyResult<()>,
) -> PyResult<T> {
    let (is_abandoned, (sender, mut receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let pool = pool(threads, is_abandoned.clone())?;
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(job)))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(outcome) => {
                return caught(|| outcome.unwrap_or_else(|payload| resume_unwind(payload)));
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(invalid("the job's thread has gone"));
            }
            Err(RecvTimeoutError::Timeout) => {
                let signalled = py.check_signals().or_else(&on_signal);
                signalled.inspect_err(|_| is_abandoned.store(true, Ordering::Relaxed))?;
            }
        }
    }
}

/// Calls `step` with each number below `count`, on this thread.
pub fn each(
    py: Python<'_>,
    count: usize,
    mut step: impl FnMut(usize) -> PyResult<()> + Send,
) -> PyResult<()> {
    each_batch(py, count, |mut numbers| numbers.try_for_each(&mut step))
}

/// As [`each`], with several numbers at a time. A batch cannot be interrupted, so batches begin with
/// one number, and grow only while they are quick.
pub fn each_batch(
    py: Python<'_>,
    count: usize,
    mut step: impl FnMut(Range<usize>) -> PyResult<()> + Send,
) -> PyResult<()> {
    const LARGEST_BATCH: usize = 32;
    const QUICK: Duration = Duration::from_millis(1);
    let mut done = 0;
    let mut size = 1;
    while done < count {
        let for_a_while = || {
            let began = Instant::now();
            let mut spent = Duration::ZERO;
            while spent < PATIENCE && done < count {
                let end = count.min(done + size);
                step(done..end)?;
                done = end;
                let before = std::mem::replace(&mut spent, began.elapsed());
                size = if spent - before < QUICK { LARGEST_BATCH.min(2 * size) } else { 1 };
            }
            Ok(())
        };
        py.detach(|| caught(for_a_while))?;
        py.check_signals()?;
    }
    Ok(())
}
