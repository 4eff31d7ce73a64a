//! Sharing blocks out among threads.

use crate::marked::format::Workspace;
use burst_codes::{EncodeError, Word, kernels};
use rayon::prelude::*;
use std::ops::Range;

/// Less than this is not worth waking a thread for.
const BITS_PER_THREAD: u64 = 1 << 17;

/// Does two jobs on so many bytes, side by side if that is worth it.
pub(crate) fn both<A: Send, B: Send>(
    bytes: usize,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    if 8 * bytes as u64 > BITS_PER_THREAD { rayon::join(one, other) } else { (one(), other()) }
}

/// Splits `jobs` evenly among the threads of the pool, each with a worker that is kept for the next
/// call. A small batch stays on this thread. Returns the workers that were used, in order.
pub(crate) fn share_out<W: Default + Send>(
    workers: &mut Vec<W>,
    jobs: usize,
    bits_each: u64,
    work: impl Fn(&mut W, Range<usize>) + Sync,
) -> Range<usize> {
    let worthwhile = (jobs as u64 * bits_each / BITS_PER_THREAD).min(jobs as u64) as usize;
    let used = if worthwhile > 1 { worthwhile.min(rayon::current_num_threads()) } else { 1 };
    if workers.len() < used {
        workers.resize_with(used, W::default);
    }
    let run = |(index, worker): (usize, &mut W)| {
        work(worker, jobs * index / used..jobs * (index + 1) / used);
    };
    match &mut workers[..used] {
        [only] => run((0, only)),
        several => several.par_iter_mut().enumerate().for_each(run),
    }
    0..used
}

#[derive(Default)]
struct Worker {
    space: Workspace,
    bits: Word,
    failure: Option<EncodeError>,
}

/// The buffers of the threads that encode blocks.
#[derive(Default)]
pub(crate) struct Workers(Vec<Worker>);

impl Workers {
    /// Appends `count` blocks to `bits`. `encode` fills an empty word with the blocks that have some
    /// of those numbers.
    pub(crate) fn encode(
        &mut self,
        count: usize,
        bits_each: u64,
        bits: &mut Word,
        encode: impl Fn(Range<usize>, &mut Word, &mut Workspace) -> Result<(), EncodeError> + Sync,
    ) -> Result<(), EncodeError> {
        let used = share_out(&mut self.0, count, bits_each, |worker, share| {
            worker.bits.clear();
            worker.failure = encode(share, &mut worker.bits, &mut worker.space).err();
        });
        self.0[used].iter_mut().try_for_each(|worker| {
            kernels::append(bits, &worker.bits);
            worker.failure.take().map_or(Ok(()), Err)
        })
    }
}
