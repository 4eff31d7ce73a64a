//! Decoding clusters, the easy ones first, until there are enough strands.

use super::clustering::{Cluster, are_alike};
use super::progress::Progress;
use super::recognising::broad_channel;
use super::restoring::{Collected, Restored};
use super::store::{Member, Store};
use crate::bases;
use crate::error::PoolError;
use crate::format::{Payload, StrandCode};
use burst_codes::{Independent, Likeliest, SearchSettings, Word};
use rayon::prelude::*;

/// Every cluster gets the first effort before any gets the next. The hard ones take nearly all the time, and the parity
/// can often stand in for them.
const EFFORTS: [usize; 3] = [64, 512, 4096];

/// A right strand gains one strand of parity and a wrong one costs one, so even a doubtful one is worth taking.
const DOUBT: f64 = 0.05;

/// Clusters of this many reads or more count as one size.
pub(super) const LARGE: usize = 12;

/// Clusters of one size are given up at an effort once this many have been tried, and under a fiftieth was decoded.
const PATIENCE: usize = 200;

/// So few missing strands are always worth a greater effort.
const FEW_STRANDS: usize = 4;

/// The clusters that are decoded between two looks at whether there are enough.
const BATCH: std::ops::RangeInclusive<usize> = 64..=2048;

/// The channel is fitted to two reads each of this many clusters, and so many clusters tell how the untried would fare.
const SAMPLE: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Untried,
    /// With the effort of this stage.
    Failed(usize),
    Decoded,
}

/// A strand that a cluster gave.
struct Found {
    index: usize,
    payload: Payload,
    doubt: f64,
    codeword: Word,
    /// The cluster's reads, turned forwards: those that are like the strand, and the others.
    own: Vec<Member>,
    strays: Vec<Member>,
}

pub(super) struct Decoding<'a> {
    store: &'a Store,
    code: &'a StrandCode,
    progress: Progress<'a>,
    pub(super) clusters: Vec<Cluster>,
    pub(super) states: Vec<State>,
    pub(super) collected: Collected,
    /// The channel, once it has been fitted.
    pub(super) channel: Option<Independent>,
    /// The strands beyond the data's that each block needs before the next try at the file.
    margin: usize,
}

impl<'a> Decoding<'a> {
    pub(super) fn new(
        store: &'a Store,
        code: &'a StrandCode,
        clusters: Vec<Cluster>,
        progress: Progress<'a>,
    ) -> Self {
        let (states, collected) = (vec![State::Untried; clusters.len()], Collected::new(code));
        Self {
            store,
            code,
            progress,
            clusters,
            states,
            margin: 2 + collected.blocks.data / 512,
            collected,
            channel: None,
        }
    }

    fn decoder(&self, stage: usize) -> Result<Likeliest<'a>, PoolError> {
        let channel = self.channel.clone().unwrap_or_else(broad_channel);
        let settings = SearchSettings::new().with_doubt(DOUBT)?.with_effort(EFFORTS[stage])?;
        Ok(Likeliest::in_coset(&self.code.family, self.code.syndrome.clone(), &channel)?
            .with_settings(settings))
    }

    fn decode(&self, decoder: &Likeliest, cluster: &Cluster) -> Option<Found> {
        cluster.directions().iter().find_map(|&is_turned| {
            let guess = decoder.decode(&cluster.words(self.store, is_turned)).ok()?;
            let (index, payload) = self
                .code
                .decode(guess.codeword())
                .filter(|(index, _)| self.collected.can_have(*index))?;
            let strand = bases::of_word(guess.codeword());
            let members = cluster.members.iter().map(|member| member.turned_if(is_turned));
            let (own, strays): (Vec<Member>, _) = members.partition(|&member| {
                are_alike(&self.store.bases(member), &strand, strand.len() / 4)
            });
            // The search stops as soon as its doubt is low enough. A read that passes every check as it stands leaves none.
            let is_exact = own.iter().any(|&member| self.store.bases(member) == strand);
            Some(Found {
                index,
                payload,
                doubt: if is_exact { 0.0 } else { guess.doubt() },
                codeword: guess.codeword().to_bitvec(),
                own,
                strays,
            })
        })
    }

    /// Decodes the clusters with these numbers. Returns each strand that is new, with some of its reads.
    fn decode_batch(
        &mut self,
        decoder: &Likeliest,
        numbers: &[usize],
        stage: usize,
    ) -> Vec<(Word, Vec<Member>)> {
        let (needed, have) = (
            self.collected.blocks.data_strands() as u64,
            self.collected.counts().sum::<usize>() as u64,
        );
        let decode = |&number: &usize| {
            (self.progress)("decoding strands", have.min(needed), needed);
            self.decode(decoder, &self.clusters[number]).filter(|found| !found.own.is_empty())
        };
        let all: Vec<Option<Found>> = numbers.par_iter().with_max_len(4).map(decode).collect();
        let mut new = Vec::new();
        for (&number, found) in numbers.iter().zip(all) {
            self.states[number] =
                if found.is_some() { State::Decoded } else { State::Failed(stage) };
            let Some(Found { index, payload, doubt, codeword, own, strays }) = found else {
                continue;
            };
            if self.collected.add(index, payload, doubt, own.len()) {
                new.push((codeword, own.iter().take(2).copied().collect()));
            }
            self.clusters[number] = Cluster { members: own.into(), is_forwards: true };
            // Two strands may have been taken for one.
            if !strays.is_empty() {
                self.clusters.push(Cluster::new(strays.into(), self.store));
                self.states.push(State::Untried);
            }
        }
        new
    }

    /// Fits the channel to the first clusters that decode.
    fn fit(&mut self) -> Result<(), PoolError> {
        let (decoder, mut strands) = (self.decoder(0)?, Vec::new());
        // The largest clusters may be of something else, so the sample is spread over the larger half.
        let step = (self.clusters.len() / (2 * SAMPLE)).max(1);
        for first in 0..step.min(8) {
            let numbers: Vec<usize> = (first..self.clusters.len())
                .step_by(step)
                .take(SAMPLE)
                .filter(|&number| self.states[number] == State::Untried)
                .collect();
            strands.extend(self.decode_batch(&decoder, &numbers, 0));
            if strands.len() >= SAMPLE / 2 {
                break;
            }
        }
        let word = |member: &Member| bases::to_word(&self.store.bases(*member));
        let pairs: Vec<(&Word, Word)> = strands
            .iter()
            .flat_map(|(strand, reads)| reads.iter().map(move |read| (strand, word(read))))
            .collect();
        self.channel =
            Independent::fit(pairs.iter().map(|(strand, read)| (&strand[..], read)), 2).ok();
        Ok(())
    }

    /// The strands that are still to be decoded before the next try at the file.
    fn shortfall(&self) -> usize {
        let blocks = self.collected.blocks;
        (blocks.data + self.margin).saturating_sub(self.collected.counts().min().unwrap_or(0))
            * blocks.count
    }

    /// The file, if there are enough strands for a try, and it succeeds.
    fn whole_file(&mut self) -> Option<Restored> {
        let restored = (self.shortfall() == 0).then(|| self.collected.restore())?;
        self.margin = 2 * (self.collected.counts().min().unwrap_or(0) - self.collected.blocks.data);
        restored.is_whole.then_some(restored)
    }

    /// The clusters that `stage` may still decode, the largest first.
    fn waiting(&self, stage: usize) -> Vec<usize> {
        let is_waiting = |number: &usize| match self.states[*number] {
            State::Untried => true,
            State::Failed(earlier) => earlier < stage,
            State::Decoded => false,
        };
        let mut numbers: Vec<usize> = (0..self.clusters.len()).filter(is_waiting).collect();
        numbers.sort_by_key(|&number| std::cmp::Reverse(self.clusters[number].members.len()));
        numbers
    }

    /// Decodes clusters until the file is whole, or none is left that is worth a try.
    pub(super) fn run(&mut self) -> Result<Restored, PoolError> {
        self.fit()?;
        let mut earlier_shortfall = usize::MAX;
        for stage in 0..EFFORTS.len() {
            // Each effort takes eight times as long as the one before, and gives fewer strands. So it is left out
            // if the one before gave less than is still missing.
            let missing =
                self.shortfall().saturating_sub(self.margin * self.collected.blocks.count);
            let gained = std::mem::replace(&mut earlier_shortfall, self.shortfall())
                .saturating_sub(self.shortfall());
            if missing > gained.saturating_add(FEW_STRANDS) {
                break;
            }
            let (decoder, waiting) = (self.decoder(stage)?, self.waiting(stage));
            let size_of = |number: &usize| self.clusters[*number].members.len().min(LARGE);
            let mut sizes: Vec<Vec<usize>> = waiting
                .chunk_by(|one, next| size_of(one) == size_of(next))
                .map(<[_]>::to_vec)
                .collect();
            for numbers in &mut sizes {
                // Another pool's clusters may all be larger than this pool's, or come first in the run.
                numbers.sort_by_key(|&number| burst_core::noise::mix(number as u64));
                let (mut tried, mut decoded) = (0, 0);
                while tried < numbers.len() && (tried < PATIENCE || 50 * decoded >= tried) {
                    if let Some(restored) = self.whole_file() {
                        return Ok(restored);
                    }
                    let count = self
                        .shortfall()
                        .min(tried)
                        .clamp(*BATCH.start(), *BATCH.end())
                        .min(numbers.len() - tried);
                    let batch = &numbers[tried..][..count];
                    self.decode_batch(&decoder, batch, stage);
                    (tried, decoded) = (
                        tried + count,
                        decoded
                            + batch
                                .iter()
                                .filter(|&&number| self.states[number] == State::Decoded)
                                .count(),
                    );
                }
            }
        }
        Ok(self.collected.restore())
    }

    /// About how many more strands the clusters that are left would give. It decodes a sample of them.
    pub(super) fn further_strands(&mut self) -> Result<usize, PoolError> {
        let waiting = self.waiting(1);
        let sample: Vec<usize> =
            waiting.iter().copied().step_by(waiting.len().div_ceil(SAMPLE).max(1)).collect();
        let new = self.decode_batch(&self.decoder(1)?, &sample, 1).len();
        Ok(new * waiting.len() / sample.len().max(1))
    }
}
