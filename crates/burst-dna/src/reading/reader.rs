//! The reader, and what it gives.

use super::clustering::{Cluster, clusters};
use super::decoding::{Decoding, State};
use super::progress::observed;
use super::diagnosis::{may_face_backwards, more_reads, without_file, without_pool};
use super::recognising::{Sighting, pools};
use super::store::Store;
use crate::bases::{self, Base};
use crate::error::{Cause, PoolError};
use crate::format::{InnerCode, PoolId, StrandCode, tree_code};
use crate::primers::Primers;
use crate::report::{ErrorRates, OtherPool, Report, StrandCounts};
use crate::writing::Observer;
use burst_codes::{BuildError, BurstCode};
use std::fmt;
use std::sync::Arc;

/// So many bases wait to be trimmed on all cores at once.
const BATCH_BASES: usize = 1 << 20;

/// Gets a file back from the reads of its pool. It needs the primers, if the reads have any, and nothing else. The crate's
/// front page has an example.
///
/// It keeps up to 2^26 reads, at two bits a base, and works on rayon's thread pool. Its result does not depend on the
/// number of threads.
pub struct PoolReader {
    primers: Option<Primers>,
    code: InnerCode,
    wanted: Option<PoolId>,
    observer: Arc<Observer>,
    store: Store,
    waiting: Vec<Vec<Base>>,
    waiting_bases: usize,
}

impl fmt::Debug for PoolReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PoolReader")
            .field("primers", &self.primers)
            .field("wanted", &self.wanted)
            .finish_non_exhaustive()
    }
}

impl Default for PoolReader {
    fn default() -> Self {
        let (primers, wanted, store, waiting, waiting_bases) = Default::default();
        Self {
            primers,
            code: tree_code(),
            wanted,
            observer: Arc::new(|_, _, _| ()),
            store,
            waiting,
            waiting_bases,
        }
    }
}

/// What came of a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Recovery {
    file: Vec<u8>,
    report: Report,
    error: Option<PoolError>,
}

impl Recovery {
    /// The file, if it has passed its check.
    pub fn into_file(self) -> Result<Vec<u8>, PoolError> {
        self.error.map_or(Ok(self.file), Err)
    }

    /// Why the file is not whole, if it is not.
    pub fn error(&self) -> Option<&PoolError> {
        self.error.as_ref()
    }

    /// All that survived, with zeros in the holes that the report lists. Unless the file is whole, no check vouches for
    /// any of it. If the report has no size, up to 1% more bytes follow the file's.
    pub fn survivors(&self) -> &[u8] {
        &self.file
    }

    /// The figures of the run.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

fn reads_in<'a>(clusters: impl IntoIterator<Item = &'a Cluster>) -> u64 {
    clusters.into_iter().map(|cluster| cluster.members.len() as u64).sum()
}

/// `pools` for the report, if they share so many `reads`.
fn others(pools: &[Sighting], reads: u64) -> Vec<OtherPool> {
    let all: u64 = pools.iter().map(|pool| pool.witnesses as u64).sum();
    let other = |pool: &Sighting| OtherPool {
        pool: pool.label.id(),
        length: pool.shape.length,
        reads: reads * pool.witnesses as u64 / all,
    };
    pools.iter().map(other).collect()
}

impl PoolReader {
    /// For reads without primers, of whichever pool is read most deeply.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the reader look for these primers in each read that is pushed from now on. A read without them is taken as it is.
    /// Either primer may also be spelled as it stands on the other strand.
    #[must_use]
    pub fn with_primers(self, primers: Primers) -> Self {
        Self { primers: Some(primers), ..self }
    }

    /// Asks for one pool among several.
    #[must_use]
    pub fn with_pool(self, pool: PoolId) -> Self {
        Self { wanted: Some(pool), ..self }
    }

    /// For a pool that was written [with this code](crate::PoolWriter::with_code).
    #[must_use]
    pub fn with_code<F: BurstCode + 'static>(
        self,
        build: impl Fn(usize, usize) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            code: Arc::new(move |length, redundancy| Ok(Box::new(build(length, redundancy)?))),
            ..self
        }
    }

    /// Has [`finish`](Self::finish) call `observer`, from any thread, with a stage and how much of it is done.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&str, u64, u64) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Takes one read, in either letter case. An `N` counts as an error. A character that is no base is refused, and the
    /// reader can go on without that read.
    pub fn push(&mut self, read: &str) -> Result<(), PoolError> {
        let bases = bases::parse(read).map_err(PoolError::NoBase)?;
        self.waiting_bases += 16 + bases.len();
        self.waiting.push(bases);
        if self.waiting_bases < BATCH_BASES { Ok(()) } else { self.store_waiting() }
    }

    fn store_waiting(&mut self) -> Result<(), PoolError> {
        self.waiting_bases = 0;
        if let Some(primers) = self.primers.as_mut().filter(|_| self.store.counts.total == 0) {
            *primers = primers.respelled_for(&self.waiting).unwrap_or_else(|| primers.clone());
        }
        self.store.add(std::mem::take(&mut self.waiting), self.primers.as_ref())
    }

    /// Decodes the reads.
    pub fn finish(mut self) -> Recovery {
        let first = self.try_once();
        // Primers of the other strand turn every read backwards, and then no strand decodes.
        if !may_face_backwards(&first.report) || !self.store.forget_directions() {
            return first;
        }
        let second = self.try_once();
        let used = |recovery: &Recovery| recovery.report.reads.used;
        if second.report.whole || used(&second) > 2 * used(&first) { second } else { first }
    }

    fn try_once(&mut self) -> Recovery {
        let (mut file, mut report) = Default::default();
        let error = self.store_waiting().and_then(|()| self.recover(&mut file, &mut report)).err();
        report.whole = error.is_none();
        if let Some(PoolError::NotRecovered { cause, .. }) = error {
            report.cause = Some(cause);
        }
        Recovery { file, report, error }
    }

    fn recover(&self, file: &mut Vec<u8>, report: &mut Report) -> Result<(), PoolError> {
        let (store, progress) = (&self.store, &*self.observer);
        let failure = |(cause, explanation): (Cause, String)| {
            Err(PoolError::NotRecovered { cause, explanation })
        };
        let clusters = clusters(store, progress);
        (report.reads, report.clusters.failed) = (store.counts, clusters.len());
        report.reads.unused = report.reads.total;
        clusters.iter().for_each(|cluster| {
            *report.clusters.sizes.entry(cluster.members.len()).or_default() += 1
        });

        let code = observed(&self.code, &self.observer, "recognising the pool");
        let found = pools(store, &clusters.iter().collect::<Vec<_>>(), &code, self.wanted, true);
        let Some(&pool) =
            found.iter().find(|pool| self.wanted.is_none_or(|wanted| wanted == pool.label.id()))
        else {
            report.other_pools = others(&found, reads_in(&clusters));
            return failure(without_pool(store, report, self.primers.is_some(), self.wanted));
        };
        let code = StrandCode::new(pool.shape, pool.label, pool.shape.family(&self.code)?)?;
        let mut decoding = Decoding::new(store, &code, clusters, progress);
        let restored = decoding.run()?;

        let (blocks, counts): (_, Vec<usize>) =
            (decoding.collected.blocks, decoding.collected.counts().collect());
        let spare = |(count, wrong): (&usize, &Option<usize>)| {
            count.saturating_sub(blocks.data + 2 * wrong.unwrap_or(0))
        };
        let lacking = |(count, wrong): (&usize, &Option<usize>)| {
            blocks.data.saturating_sub(*count).max(usize::from(wrong.is_none()))
        };
        let by_block = || counts.iter().zip(&restored.wrong);
        let mut strands = StrandCounts {
            length: pool.shape.length,
            check_bits: pool.shape.checks(),
            total: restored
                .header
                .map_or_else(
                    || decoding.collected.estimated_total(),
                    |header| header.strands as usize,
                )
                .max(1),
            needed: blocks.data_strands(),
            decoded: counts.iter().sum(),
            wrong: restored.wrong.iter().flatten().sum(),
            missing: if restored.is_whole {
                0
            } else {
                by_block().map(lacking).sum::<usize>().max(1)
            },
            parity_left: 0,
        };
        if restored.is_whole {
            let spare = by_block().map(spare).min().unwrap_or(0) * blocks.count
                + decoding.further_strands()?;
            strands.parity_left = spare.min(strands.total.saturating_sub(strands.needed));
        } else {
            report.more_reads = more_reads(&decoding, strands, report.reads.total);
        }
        (report.pool, report.strands) = (Some(pool.label.id()), Some(strands));
        report.size = restored.header.map(|header| header.size as usize);
        self.describe(&decoding, pool, report);
        (*file, report.lost) = (restored.file, restored.lost);
        let is_restored = restored.wrong.iter().all(Option::is_some);
        if restored.is_whole { Ok(()) } else { failure(without_file(report, strands, is_restored)) }
    }

    /// Adds what became of the clusters, and looks for other pools among those that failed.
    fn describe(&self, decoding: &Decoding, own: Sighting, report: &mut Report) {
        let with_state = |test: fn(State) -> bool| -> Vec<&Cluster> {
            decoding
                .clusters
                .iter()
                .zip(&decoding.states)
                .filter(|&(_, &state)| test(state))
                .map(|(cluster, _)| cluster)
                .collect()
        };
        let (decoded, mut failed) = (
            with_state(|state| state == State::Decoded),
            with_state(|state| matches!(state, State::Failed(_))),
        );
        let untried = with_state(|state| state == State::Untried);
        (report.clusters.decoded, report.clusters.failed, report.clusters.untried) =
            (decoded.len(), failed.len(), untried.len());
        (report.reads.used, report.reads.untried) =
            (reads_in(decoded), reads_in(untried.iter().copied()));
        if report.strands.is_some_and(|strands| strands.missing > 0) {
            // They were given up, with the others of their size.
            (report.clusters.failed, report.clusters.untried, report.reads.untried) =
                (failed.len() + untried.len(), 0, 0);
        }
        report.reads.unused = report.reads.total - report.reads.used - report.reads.untried;
        report.errors = decoding.channel.as_ref().map(|channel| ErrorRates {
            deletion: channel.deletion(),
            insertion: channel.insertion(),
            substitution: channel.substitution(),
            burst_lengths: channel.lengths().into(),
        });

        let code = observed(&self.code, &self.observer, "looking for other pools");
        failed.sort_by_key(|cluster| std::cmp::Reverse(cluster.members.len()));
        let mut found = pools(&self.store, &failed, &code, None, false);
        found.retain(|pool| pool.label != own.label);
        // A cluster of this pool with so many reads would have been decoded, and the untried are shared as the tried were.
        let tried = report.reads.used + reads_in(failed.iter().copied());
        let foreign = reads_in(failed.iter().copied().filter(|cluster| cluster.members.len() > 2))
            .max(found.iter().map(|pool| pool.witnesses as u64).sum());
        report.other_pools = others(&found, foreign * self.store.len() as u64 / tried.max(1));
    }
}
