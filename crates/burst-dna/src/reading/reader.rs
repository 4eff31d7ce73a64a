//! The reader, and what it gives.

use super::cluster::Cluster;
use super::clustering::clusters;
use super::decoding::Decoding;
use super::diagnosis::{may_face_backwards, more_reads, without_file, without_pool};
use super::progress::observed;
use super::recognising::{Lengths, Sighting, pools};
use super::reporting;
use super::store::Store;
use crate::bases::{self, Base};
use crate::error::{Cause, PoolError};
use crate::format::{InnerCode, PoolId, StrandCode, tree_code};
use crate::primers::Primers;
use crate::report::Report;
use crate::writing::Observer;
use burst_codes::{BuildError, BurstCode};
use std::fmt;
use std::sync::Arc;

/// So many bases wait to be trimmed on all cores at once.
const BATCH_BASES: usize = 1 << 20;

/// A read counts for so many bases more than it has, so that empty reads fill a batch too.
const READ_OVERHEAD: usize = 16;

/// Gets a file back from the reads of its pool. It needs the primers, if the reads have any, and
/// nothing else. The crate's front page has an example.
///
/// It keeps up to 2^26 reads, at two bits a base, and works on rayon's thread pool. Its result does
/// not depend on the number of threads.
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
        Self {
            primers: None,
            code: tree_code(),
            wanted: None,
            observer: Arc::new(|_, _, _| ()),
            store: Store::default(),
            waiting: Vec::new(),
            waiting_bases: 0,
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

    /// All that survived, with zeros in the holes that the report lists. Unless the file is whole,
    /// no check vouches for any of it. If the report has no size, up to 1% more bytes follow the
    /// file's.
    pub fn survivors(&self) -> &[u8] {
        &self.file
    }

    /// The figures of the run.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl PoolReader {
    /// For reads without primers, of whichever pool is read most deeply.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has the reader look for these primers in each read that is pushed from now on. A read
    /// without them is taken as it is. Either primer may also be spelled as it stands on the other
    /// strand.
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

    /// Has [`finish`](Self::finish) call `observer`, from any thread, with a stage and how much of
    /// it is done.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&str, u64, u64) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Takes one read, in either letter case. An `N` counts as an error. A character that is no
    /// base is refused, and the reader can go on without that read.
    pub fn push(&mut self, read: &str) -> Result<(), PoolError> {
        let bases = bases::parse(read).map_err(PoolError::NoBase)?;
        self.waiting_bases += READ_OVERHEAD + bases.len();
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
        if let Err(error) = self.store_waiting() {
            return Recovery { file: Vec::new(), report: Report::default(), error: Some(error) };
        }
        self.store.merge_repeats();
        let first = self.try_once();
        // Primers of the other strand turn every read backwards, and then no strand decodes.
        if !may_face_backwards(&first.report) || !self.store.forget_directions() {
            return first;
        }
        let second = self.try_once();
        let used = |recovery: &Recovery| recovery.report.reads.used;
        if second.report.whole || used(&second) > 2 * used(&first) { second } else { first }
    }

    fn try_once(&self) -> Recovery {
        let mut file = Vec::new();
        let mut report = Report::default();
        let error = self.recover(&mut file, &mut report).err();
        report.whole = error.is_none();
        if let Some(PoolError::NotRecovered { cause, .. }) = error {
            report.cause = Some(cause);
        }
        Recovery { file, report, error }
    }

    /// Fills in `file` and `report` as far as it gets.
    fn recover(&self, file: &mut Vec<u8>, report: &mut Report) -> Result<(), PoolError> {
        let store = &self.store;
        let clusters = clusters(store, &*self.observer);
        *report = reporting::before_decoding(&clusters, store);

        let pool = self.recognise(&clusters, report)?;
        let code = StrandCode::new(pool.shape, pool.label, pool.shape.family(&self.code)?)?;
        let mut decoding = Decoding::new(store, &code, clusters, &*self.observer);
        let restored = decoding.run()?;

        let strands = reporting::strand_counts(&mut decoding, &restored, pool)?;
        report.pool = Some(pool.label.id());
        report.strands = Some(strands);
        report.size = restored.header.map(|header| header.size as usize);
        report.lost = restored.lost;
        reporting::add_outcomes(report, &decoding, store);
        let inner_code = observed(&self.code, &self.observer, "looking for other pools");
        report.other_pools =
            reporting::other_pools(&decoding, store, &inner_code, pool, report.reads.used);
        *file = restored.file;
        if restored.is_whole {
            return Ok(());
        }

        report.more_reads = more_reads(&decoding, strands, report.reads.total);
        let is_restored = restored.wrong.iter().all(Option::is_some);
        Err(not_recovered(without_file(report, strands, is_restored)))
    }

    /// The pool to decode. If that is not there, `report` gets the pools that are.
    fn recognise(&self, clusters: &[Cluster], report: &mut Report) -> Result<Sighting, PoolError> {
        let store = &self.store;
        let code = observed(&self.code, &self.observer, "recognising the pool");
        let all: Vec<&Cluster> = clusters.iter().collect();
        let found = pools(store, &all, &code, self.wanted, Lengths::Far);
        if let Some(&pool) = found.iter().find(|pool| pool.is(self.wanted)) {
            return Ok(pool);
        }
        report.other_pools = reporting::shares(&found, store.kept());
        Err(not_recovered(without_pool(store, report, self.primers.is_some(), self.wanted)))
    }
}

fn not_recovered((cause, explanation): (Cause, String)) -> PoolError {
    PoolError::NotRecovered { cause, explanation }
}
