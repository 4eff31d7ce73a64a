//! How many more reads would give the strands that are missing.
//!
//! The sizes of the clusters show how uneven the run is, and how many strands are not in the sample
//! at all. The decoder's results show a strand's chance at each size. Together they tell how many
//! strands a deeper run of the same sample would give.
//!
//! A dense pool needs even its rare strands, and a shallow run hardly shows how rare those are. So
//! the answer is a mean over two distributions of the shares, each weighed by how well it fits.

use super::decoding::{Decoding, LAST_STAGE, MIDDLE_STAGE, State};
use crate::coverage::{Coverage, Distribution, USUAL_SPREAD};
use crate::error::PoolError;
use crate::report::StrandCounts;

/// Clusters are counted in classes, which begin at these sizes.
const FIRST_SIZES: [usize; 9] = [1, 2, 3, 4, 5, 7, 10, 15, 23];

/// So many failed clusters of each class are tried again, to see what more effort would give.
const TRIED_AGAIN: usize = 64;

/// The spreads that are considered are the usual one times each power of this, up to
/// `SPREAD_STEPS` each way.
const SPREAD_FACTOR: f64 = 1.03;
const SPREAD_STEPS: i32 = 42;

/// The share of strands that are in the sample is sought in so many steps, and so is the share of
/// the failed single reads that are the pool's.
const PRESENT_STEPS: usize = 100;
const OWN_STEPS: usize = 8;

/// What a model's misfit rises by for each squared step away from the usual spread, and if any
/// strand is taken to be absent. A shallow run fits many models, and these choose the plainest.
const COST_OF_SPREAD: f64 = 0.005;
const COST_OF_ABSENCE: f64 = 12.0;

/// What it rises by for gamma shares. The sizes of real clusters are nearer to lognormal.
const COST_OF_GAMMA: f64 = 4.0;

/// No more than this multiple of the reads so far is advised.
const MOST_FACTOR: f64 = 200.0;

/// The advice is at least this share of the reads so far.
const LEAST_MORE: f64 = 0.02;

/// What would give the missing strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Forecast {
    MoreReads(u64),
    /// No number of reads would.
    MoreMolecules,
}

/// The clusters of one class.
#[derive(Clone, Copy, Debug, Default)]
struct Class {
    decoded: f64,
    failed: f64,
    /// How many of the failed ones more effort would decode.
    decodable: f64,
    /// The sum of their sizes.
    reads: f64,
}

fn class_of(size: usize) -> usize {
    FIRST_SIZES.partition_point(|&first| first <= size) - 1
}

fn classes(decoding: &Decoding) -> Result<Vec<Class>, PoolError> {
    let mut classes = vec![Class::default(); FIRST_SIZES.len()];
    let mut failed = vec![Vec::new(); FIRST_SIZES.len()];
    for (number, (cluster, state)) in decoding.clusters.iter().zip(&decoding.states).enumerate() {
        let size = cluster.count(decoding.store).copies as usize;
        let class = class_of(size);
        match state {
            State::Decoded => classes[class].decoded += 1.0,
            State::Untried | State::Failed(_) if decoding.may_be_of_pool(cluster) => {
                failed[class].push(number);
            }
            _ => continue,
        }
        classes[class].reads += size as f64;
    }
    for ((class, failed), size) in classes.iter_mut().zip(failed).zip(FIRST_SIZES) {
        // Single reads are slow to fail, and the last stage decodes few more of them.
        let stage = if size == 1 { MIDDLE_STAGE } else { LAST_STAGE };
        class.failed = failed.len() as f64;
        class.decodable = decoding.further_strands(&failed, TRIED_AGAIN, stage)?;
    }
    Ok(classes)
}

/// An explanation of the classes.
struct Model {
    /// The strands that are in the sample.
    present: f64,
    /// The reads of each of those.
    coverage: Coverage,
    /// How many strands have a cluster of each class.
    strands: Vec<f64>,
}

impl Model {
    /// The model in which `own` of the failed single reads are the pool's. The others are of
    /// something else, or too noisy to have joined their clusters.
    fn new(
        classes: &[Class],
        present: f64,
        spread: f64,
        own: f64,
        distribution: Distribution,
    ) -> Self {
        let foreign = (1.0 - own) * classes[0].failed;
        let mut strands: Vec<f64> =
            classes.iter().map(|class| class.decoded + class.failed).collect();
        strands[0] -= foreign;
        let reads = classes.iter().map(|class| class.reads).sum::<f64>() - foreign;
        Self {
            present,
            coverage: Coverage { depth: reads / present, spread, distribution },
            strands,
        }
    }

    /// The deviance of the classes from the model, for a pool of `total` strands.
    fn misfit(&self, total: f64) -> f64 {
        let mut expected = vec![0.0; FIRST_SIZES.len()];
        for (size, chance) in self.coverage.chances().into_iter().enumerate().skip(1) {
            expected[class_of(size)] += self.present * chance;
        }
        let unread = |counts: &[f64]| (total - counts.iter().sum::<f64>()).max(0.0);
        let pairs = self.strands.iter().copied().zip(expected.iter().copied());
        let of_class = |(seen, expected): (f64, f64)| {
            // Half a strand more on both sides keeps an empty class finite.
            let [seen, expected] = [seen + 0.5, expected + 0.5];
            2.0 * (seen * (seen / expected).ln() - seen + expected)
        };
        pairs.chain([(unread(&self.strands), unread(&expected))]).map(of_class).sum()
    }

    /// The best model with this `distribution`, after its misfit with all costs.
    fn best(classes: &[Class], total: f64, distribution: Distribution) -> Option<(f64, Self)> {
        let for_gamma = if distribution == Distribution::Gamma { COST_OF_GAMMA } else { 0.0 };
        let mut best = (f64::INFINITY, None);
        for present_step in 1..=PRESENT_STEPS {
            let present = total * present_step as f64 / PRESENT_STEPS as f64;
            let for_absence = if present_step < PRESENT_STEPS { COST_OF_ABSENCE } else { 0.0 };
            for spread_step in -SPREAD_STEPS..=SPREAD_STEPS {
                let spread = USUAL_SPREAD * SPREAD_FACTOR.powi(spread_step);
                let cost = for_gamma + for_absence + COST_OF_SPREAD * f64::from(spread_step.pow(2));
                for own_step in 0..=OWN_STEPS {
                    let own = own_step as f64 / OWN_STEPS as f64;
                    let model = Self::new(classes, present, spread, own, distribution);
                    let misfit = model.misfit(total) + cost;
                    if misfit < best.0 {
                        best = (misfit, Some(model));
                    }
                }
            }
        }
        Some((best.0, best.1?))
    }

    /// The chance that a strand of each class is decoded.
    fn successes(&self, classes: &[Class]) -> Vec<f64> {
        let mut last = 0.0_f64;
        let of_class = |(class, strands): (&Class, &f64)| {
            // A class that has hardly come yet is taken to do better than the one before, and none
            // to do worse.
            let hoped = last.midpoint(1.0);
            last = last.max((class.decoded + class.decodable + hoped) / (strands + 1.0)).min(1.0);
            last
        };
        classes.iter().zip(&self.strands).map(of_class).collect()
    }

    /// The further reads that would give the `missing` strands, as a share of the reads so far.
    fn further_share(&self, classes: &[Class], missing: f64) -> Option<f64> {
        let successes = self.successes(classes);
        let success = |size: usize| successes[class_of(size)];
        let wanted = self.coverage.decoded_share(&success) + missing / self.present;
        let factor = self.coverage.depth_for(wanted, &success)? / self.coverage.depth;
        (factor < MOST_FACTOR).then(|| (factor - 1.0).max(LEAST_MORE))
    }
}

/// `number`, rounded up to two digits.
fn rounded(number: u64) -> u64 {
    number.next_multiple_of(10_u64.pow(number.max(10).ilog10() - 1))
}

/// What would give the missing `strands`, after so many `reads`.
pub(super) fn forecast(
    decoding: &Decoding,
    strands: StrandCounts,
    reads: u64,
) -> Result<Option<Forecast>, PoolError> {
    let classes = classes(decoding)?;
    let decodable: f64 = classes.iter().map(|class| class.decodable).sum();
    let missing = (strands.missing as f64 - decodable).max(1.0);

    let best = |distribution| Model::best(&classes, strands.total as f64, distribution);
    let (Some(gamma), Some(lognormal)) = (best(Distribution::Gamma), best(Distribution::Lognormal))
    else {
        return Ok(None);
    };
    let [(misfit, better), (other_misfit, other)] =
        if gamma.0 < lognormal.0 { [gamma, lognormal] } else { [lognormal, gamma] };
    let Some(share) = better.further_share(&classes, missing) else {
        return Ok(Some(Forecast::MoreMolecules));
    };
    let other_share = other.further_share(&classes, missing).unwrap_or(share);

    // A deviance is twice the logarithm of a ratio of chances.
    let chance_of_other = 1.0 / (1.0 + ((other_misfit - misfit) / 2.0).exp());
    let mean_share = share * (other_share / share).powf(chance_of_other);
    Ok(Some(Forecast::MoreReads(rounded((mean_share * reads as f64).ceil() as u64))))
}
