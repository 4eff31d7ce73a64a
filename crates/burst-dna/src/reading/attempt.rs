//! One try at the file, from one store of reads.

use super::cluster::Cluster;
use super::clustering::clusters;
use super::decoding::{Decoding, State};
use super::forecast::{Forecast, forecast};
use super::progress::{RECOGNISING, observed};
use super::recognising::{Care, Identity, Survey, recognise};
use super::reporting;
use super::store::Store;
use crate::error::PoolError;
use crate::format::{InnerCode, PoolId, StrandCode};
use crate::report::{ReadCounts, Report};
use crate::writing::Observer;
use std::sync::Arc;

/// What a reader has been told.
pub(super) struct Settings {
    pub(super) code: InnerCode,
    pub(super) wanted: Option<PoolId>,
    pub(super) observer: Arc<Observer>,
}

/// What came of one try.
#[derive(Debug, Default)]
pub(super) struct Attempt {
    /// The file, or what has survived of it.
    pub(super) file: Vec<u8>,
    /// It has no cause of a failure yet.
    pub(super) report: Report,
    pub(super) pool: Option<Identity>,
    /// Whether the parity has restored every block, rightly or not.
    pub(super) is_restored: bool,
    /// It is made only for a failure that has come further than the try before.
    pub(super) forecast: Option<Forecast>,
    /// For each stored read, whether it has given a strand.
    pub(super) is_used: Vec<bool>,
}

impl Attempt {
    /// Tries the reads of `store`. The pool of an `earlier` try is not searched for again.
    pub(super) fn new(
        store: &Store,
        counts: ReadCounts,
        settings: &Settings,
        earlier: &Self,
        care: Care,
    ) -> Result<Self, PoolError> {
        let observer = &*settings.observer;
        let clusters = clusters(store, observer);
        let report = reporting::before_decoding(&clusters, store, counts);
        let mut attempt = Self { report, is_used: vec![false; store.len()], ..Self::default() };

        let inner_code = observed(&settings.code, &settings.observer);
        let tell = || observer(RECOGNISING, 0, 1);
        let mut survey = Survey::new(store, &inner_code, &tell);
        attempt.pool =
            earlier.pool.or_else(|| recognise(&mut survey, &clusters, settings.wanted, care));
        let Some(pool) = attempt.pool else {
            attempt.report.other_pools = reporting::other_pools(&survey, &clusters, store, None);
            return Ok(attempt);
        };
        survey.add(pool);
        if !earlier.report.other_pools.is_empty() {
            survey.complete(&clusters, &|_| true);
        }

        let code = StrandCode::new(pool.shape, pool.label, pool.shape.family(&settings.code)?)?;
        let searched = pool.shape.family_with_any_gc(&settings.code)?;
        let mut decoding = Decoding::new(store, &code, &searched, clusters, observer);
        decoding.set_owners(&survey);
        attempt.decode(&mut decoding, store, pool)?;

        survey.complete(&decoding.clusters, &|number| !decoding.states[number].has_given_strand());
        attempt.report.other_pools =
            reporting::other_pools(&survey, &decoding.clusters, store, Some(pool));
        if let Some(strands) = attempt.report.strands
            && !attempt.report.whole
            && attempt.is_better_than(earlier)
        {
            decoding.set_owners(&survey);
            attempt.forecast = forecast(&decoding, strands, counts.total)?;
        }
        Ok(attempt)
    }

    fn decode(
        &mut self,
        decoding: &mut Decoding,
        store: &Store,
        pool: Identity,
    ) -> Result<(), PoolError> {
        let restored = decoding.run()?;
        let report = &mut self.report;
        report.whole = restored.is_whole;
        report.pool = Some(pool.label.id());
        report.strands = Some(reporting::strand_counts(decoding, &restored, pool)?);
        report.size = restored.header.map(|header| header.size as usize);
        report.lost = restored.lost;
        reporting::add_outcomes(report, decoding, store);

        self.file = restored.file;
        self.is_restored = restored.wrong.iter().all(Option::is_some);
        let used: Vec<&Cluster> = decoding.clusters_in(State::has_given_strand).collect();
        for member in used.iter().flat_map(|cluster| &cluster.members) {
            self.is_used[member.read()] = true;
        }
        Ok(())
    }

    /// Whether it has come further than `other`.
    pub(super) fn is_better_than(&self, other: &Self) -> bool {
        let progress = |Self { report, .. }: &Self| {
            (report.whole, report.strands.map(|strands| strands.decoded), report.other_pools.len())
        };
        progress(self) > progress(other)
    }
}
