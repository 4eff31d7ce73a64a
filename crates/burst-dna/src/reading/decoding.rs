//! Decoding clusters, the easy ones first, until there are enough strands.

use super::channels::broad_channel;
use super::cluster::Cluster;
use super::consensus::QuickConsensus;
use super::finding::{Finder, Found};
use super::progress::Progress;
use super::read_lengths::is_near;
use super::recognising::Survey;
use super::restoring::{Collected, Restored};
use super::store::{Member, Store};
use crate::bases;
use crate::error::PoolError;
use crate::format::StrandCode;
use burst_codes::{Family, Independent, Likeliest, SearchSettings, Word};
use burst_core::noise::mix;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// The effort of each *stage*. Every cluster gets the first before any gets the next. The hard ones
/// take nearly all the time, and the parity can often stand in for them.
const EFFORTS: [usize; 3] = [64, 512, 4096];
pub(super) const FIRST_STAGE: usize = 0;
pub(super) const MIDDLE_STAGE: usize = 1;
pub(super) const LAST_STAGE: usize = EFFORTS.len() - 1;

/// A right strand gains one strand of parity and a wrong one costs one, so even a doubtful strand
/// is worth taking.
const DOUBT: f64 = 0.05;

/// Clusters of this many reads or more count as one size.
const LARGE: usize = 12;

/// In the first stage, clusters of these sizes are parted into `GRADES` lists by how well their
/// reads agree. The best lists take far less time for each strand, and are often enough.
const GRADED_SIZES: RangeInclusive<usize> = 2..=3;
const GRADES: usize = 4;

/// A stage gives up the clusters of one list once it has tried `PATIENCE` of them, and has needed
/// more than `MOST_TRIES_FOR_STRAND` for each strand.
const PATIENCE: usize = 200;
const MOST_TRIES_FOR_STRAND: usize = 50;

/// So few missing strands are always worth a greater effort.
const FEW_STRANDS: usize = 4;

/// The clusters that are decoded between two looks at whether there are enough.
const BATCH: RangeInclusive<usize> = 64..=2048;

/// So many clusters, or reads, are enough to fit the channel.
const SAMPLE: usize = 128;

/// The fit takes so many reads of each strand, up to `SAMPLE` in all. It draws at most so many
/// samples to get its strands.
const FITTED_READS: usize = 2;
const MOST_SAMPLES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Untried,
    /// With the effort of this stage.
    Failed(usize),
    Decoded,
    /// It has given a strand that another cluster had given before.
    Repeated,
    /// It is of another pool.
    Foreign,
}

impl State {
    pub(super) fn has_given_strand(self) -> bool {
        matches!(self, Self::Decoded | Self::Repeated)
    }

    /// Whether `stage` may still decode the cluster.
    fn waits_for(self, stage: usize) -> bool {
        match self {
            Self::Untried => true,
            Self::Failed(earlier) => earlier < stage,
            Self::Decoded | Self::Repeated | Self::Foreign => false,
        }
    }
}

/// A strand that no cluster had given before, with a few of its reads.
struct NewStrand {
    codeword: Word,
    reads: Vec<Member>,
}

pub(super) struct Decoding<'a> {
    pub(super) store: &'a Store,
    code: &'a StrandCode,
    /// The words among which a search looks. They include those of the code.
    searched: &'a dyn Family,
    progress: Progress<'a>,
    pub(super) clusters: Vec<Cluster>,
    pub(super) states: Vec<State>,
    pub(super) collected: Collected,
    /// The channel, once it has been fitted.
    pub(super) channel: Option<Independent>,
    /// The quick consensus under that channel.
    quick_consensus: Option<QuickConsensus>,
    /// The strands beyond the data's that each block needs before the next try at the file.
    margin: usize,
    /// If the run has other pools too, the clusters that are known to be of this one.
    own_among_others: Option<Vec<usize>>,
}

impl<'a> Decoding<'a> {
    pub(super) fn new(
        store: &'a Store,
        code: &'a StrandCode,
        searched: &'a dyn Family,
        clusters: Vec<Cluster>,
        progress: Progress<'a>,
    ) -> Self {
        let states = vec![State::Untried; clusters.len()];
        let collected = Collected::new(code);
        // Two spare strands mend one that is wrong, and about one in a thousand is.
        let margin = 2 + collected.blocks.data / 512;
        Self {
            store,
            code,
            searched,
            progress,
            clusters,
            states,
            collected,
            channel: None,
            quick_consensus: None,
            margin,
            own_among_others: None,
        }
    }

    /// Takes from `survey` which clusters are of this pool, and which are of others.
    pub(super) fn set_owners(&mut self, survey: &Survey) {
        let mut own = Vec::new();
        for (&number, pool) in survey.owners() {
            if pool.shape == self.code.shape && pool.label == self.code.label {
                own.push(number);
            } else {
                self.states[number] = State::Foreign;
            }
        }
        self.own_among_others = self.states.contains(&State::Foreign).then_some(own);
    }

    pub(super) fn clusters_in(
        &self,
        is_wanted: fn(State) -> bool,
    ) -> impl Iterator<Item = &Cluster> {
        let all = self.clusters.iter().zip(&self.states);
        all.filter(move |&(_, &state)| is_wanted(state)).map(|(cluster, _)| cluster)
    }

    /// Whether the reads of `cluster` are about as long as the pool's strands. Those of a control,
    /// such as PhiX, mostly are not.
    pub(super) fn may_be_of_pool(&self, cluster: &Cluster) -> bool {
        let length = self.code.shape.length;
        let fits = |&&member: &&Member| is_near(self.store.length_of(member), length);
        2 * cluster.members.iter().filter(fits).count() >= cluster.members.len()
    }

    /// Decodes clusters until the file is whole, or none is left that is worth a try.
    pub(super) fn run(&mut self) -> Result<Restored, PoolError> {
        let mut earlier_shortfall = self.shortfall();
        self.fit()?;
        for stage in 0..EFFORTS.len() {
            if stage > 0 {
                let shortfall = self.shortfall();
                let gained = earlier_shortfall.saturating_sub(shortfall);
                let missing = shortfall.saturating_sub(self.margin * self.collected.blocks.count);
                // Each stage takes eight times as long as the one before, and gives fewer strands.
                // So the rest are left out if even as many from each would be too few.
                if missing > gained * (EFFORTS.len() - stage) + FEW_STRANDS {
                    break;
                }
                earlier_shortfall = shortfall;
            }

            let decoder = self.decoder(stage)?;
            for numbers in self.waiting_lists(stage) {
                if let Some(restored) = self.decode_list(&decoder, &numbers, stage) {
                    return Ok(restored);
                }
            }
        }
        Ok(self.collected.restore())
    }

    /// About how many more strands the clusters with these `numbers` would give, with the effort
    /// of `stage`. It decodes up to `count` of them, and keeps nothing.
    pub(super) fn further_strands(
        &self,
        numbers: &[usize],
        count: usize,
        stage: usize,
    ) -> Result<f64, PoolError> {
        let is_waiting = |&number: &usize| self.states[number].waits_for(stage);
        let waiting: Vec<usize> = numbers.iter().copied().filter(is_waiting).collect();
        let step = waiting.len().div_ceil(count).max(1);
        let sample: Vec<usize> = waiting.iter().copied().step_by(step).collect();
        let found = self.decode_all(&self.decoder(stage)?, &sample, stage).into_iter().flatten();
        let new = found.filter(|found| !self.collected.has(found.index)).count();
        Ok((new * waiting.len()) as f64 / sample.len().max(1) as f64)
    }

    fn decoder(&self, stage: usize) -> Result<Likeliest<'a>, PoolError> {
        let channel = self.channel.clone().unwrap_or_else(broad_channel);
        let settings = SearchSettings::new().with_doubt(DOUBT)?.with_effort(EFFORTS[stage])?;
        let decoder = Likeliest::in_coset(self.searched, self.code.syndrome.clone(), &channel)?;
        Ok(decoder.with_settings(settings))
    }

    /// Fits the channel to the first clusters that decode.
    fn fit(&mut self) -> Result<(), PoolError> {
        let decoder = self.decoder(FIRST_STAGE)?;
        // The largest clusters may be of something else, so a sample is spread over the larger
        // half.
        let step = (self.clusters.len() / (2 * SAMPLE)).max(1);
        let own = self.own_among_others.clone().unwrap_or_default();
        let mut strands = self.decode_batch(&decoder, &own[..own.len().min(SAMPLE)], FIRST_STAGE);
        for first in 0..step.min(MOST_SAMPLES) {
            let numbers: Vec<usize> = (first..self.clusters.len())
                .step_by(step)
                .take(SAMPLE)
                .filter(|&number| self.states[number] == State::Untried)
                .collect();
            strands.extend(self.decode_batch(&decoder, &numbers, FIRST_STAGE));
            if strands.len() >= SAMPLE / 2 {
                break;
            }
        }

        let mut pairs = Vec::new();
        for strand in &strands {
            for &member in &strand.reads {
                pairs.push((&strand.codeword[..], bases::to_word(&self.store.bases(member))));
            }
        }
        pairs.truncate(SAMPLE);
        self.channel = Independent::fit(pairs.iter().map(|(strand, read)| (*strand, read)), 2).ok();
        let bits = self.code.family.length();
        self.quick_consensus =
            self.channel.as_ref().map(|channel| QuickConsensus::new(bits, channel)).transpose()?;
        Ok(())
    }

    /// The clusters that `stage` may still decode, the largest first.
    pub(super) fn waiting(&self, stage: usize) -> Vec<usize> {
        let is_waiting = |&number: &usize| self.states[number].waits_for(stage);
        let mut numbers: Vec<usize> = (0..self.clusters.len()).filter(is_waiting).collect();
        numbers.sort_by_key(|&number| Reverse(self.clusters[number].size()));
        numbers
    }

    /// The same clusters in lists of one size, the easiest first.
    fn waiting_lists(&self, stage: usize) -> Vec<Vec<usize>> {
        let size_of = |number: &usize| self.clusters[*number].size().min(LARGE);
        let shuffled = |numbers: &[usize]| {
            // Another pool's clusters may all be larger than this pool's, or come first in the run.
            let mut numbers = numbers.to_vec();
            numbers.sort_by_key(|&number| mix(number as u64));
            numbers
        };
        let mut lists = Vec::new();
        for numbers in self.waiting(stage).chunk_by_mut(|one, next| size_of(one) == size_of(next)) {
            if stage == FIRST_STAGE && GRADED_SIZES.contains(&size_of(&numbers[0])) {
                let edits = |&number: &usize| self.clusters[number].edits(self.store);
                numbers.par_sort_by_cached_key(edits);
                lists.extend(numbers.chunks(numbers.len().div_ceil(GRADES)).map(shuffled));
            } else {
                lists.push(shuffled(numbers));
            }
        }
        lists
    }

    /// Decodes the clusters with these numbers, for as long as that pays. Returns the file as soon
    /// as it is whole.
    fn decode_list(
        &mut self,
        decoder: &Likeliest,
        numbers: &[usize],
        stage: usize,
    ) -> Option<Restored> {
        let mut tried = 0;
        let mut decoded = 0;
        // Among many pools, most of the clusters that are left are the others'.
        let may_give_up = stage > 0 || self.own_among_others.is_none();
        while tried < numbers.len() {
            if may_give_up && tried >= PATIENCE && tried > MOST_TRIES_FOR_STRAND * decoded {
                break;
            }
            if let Some(restored) = self.whole_file() {
                return Some(restored);
            }
            // Batches double, so that little is wasted on clusters that are then given up.
            let wanted = self.shortfall().min(tried).clamp(*BATCH.start(), *BATCH.end());
            let batch = &numbers[tried..numbers.len().min(tried + wanted)];
            self.decode_batch(decoder, batch, stage);
            tried += batch.len();
            decoded +=
                batch.iter().filter(|&&number| self.states[number].has_given_strand()).count();
        }
        None
    }

    /// What each of the clusters with these numbers gives. They are decoded on all cores.
    fn decode_all(
        &self,
        decoder: &Likeliest,
        numbers: &[usize],
        stage: usize,
    ) -> Vec<Option<Found>> {
        let needed = self.collected.blocks.data_strands() as u64;
        let collected = self.collected.counts().sum::<usize>() as u64;
        let finder = Finder {
            store: self.store,
            code: self.code,
            blocks: self.collected.blocks,
            quick_consensus: self.quick_consensus.as_ref(),
            decoder,
            defers_doubtful: stage == FIRST_STAGE,
        };
        let decode = |&number: &usize| {
            (self.progress)("decoding strands", collected.min(needed), needed);
            finder.strand_of(&self.clusters[number])
        };
        numbers.par_iter().with_max_len(4).map(decode).collect()
    }

    /// Decodes the clusters with these numbers, and keeps what they give.
    fn decode_batch(
        &mut self,
        decoder: &Likeliest,
        numbers: &[usize],
        stage: usize,
    ) -> Vec<NewStrand> {
        let results = self.decode_all(decoder, numbers, stage);
        let mut new = Vec::new();
        for (&number, result) in numbers.iter().zip(results) {
            match result {
                Some(found) => new.extend(self.collect(number, found)),
                None => self.states[number] = State::Failed(stage),
            }
        }
        new
    }

    /// Keeps what cluster `number` gave.
    fn collect(&mut self, number: usize, found: Found) -> Option<NewStrand> {
        let Found { index, payload, doubt, codeword, own, strays } = found;
        let cluster = Cluster::facing_forwards(own, self.store);
        let is_new = self.collected.add(index, payload, doubt, cluster.size());
        let reads = cluster.sample(FITTED_READS, self.store);
        self.clusters[number] = cluster;
        self.states[number] = if is_new { State::Decoded } else { State::Repeated };
        // Two strands may have been taken for one.
        if !strays.is_empty() {
            self.clusters.push(Cluster::new(strays, self.store));
            self.states.push(State::Untried);
        }
        is_new.then_some(NewStrand { codeword, reads })
    }

    /// The strands of the block that has the fewest.
    fn fewest_strands(&self) -> usize {
        self.collected.counts().min().unwrap_or(0)
    }

    /// The strands that are still to be decoded before the next try at the file.
    fn shortfall(&self) -> usize {
        let blocks = self.collected.blocks;
        (blocks.data + self.margin).saturating_sub(self.fewest_strands()) * blocks.count
    }

    /// The file, if there are enough strands for a try, and the try succeeds.
    fn whole_file(&mut self) -> Option<Restored> {
        if self.shortfall() > 0 {
            return None;
        }
        let restored = self.collected.restore();
        // A try is slow, so the next one waits for twice as many spare strands.
        self.margin = 2 * (self.fewest_strands() - self.collected.blocks.data);
        restored.is_whole.then_some(restored)
    }
}
