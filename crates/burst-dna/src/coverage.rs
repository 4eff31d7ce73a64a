//! How unevenly a run spreads its reads over the strands, and how many it therefore needs.

use std::array::from_fn;

/// The standard deviation of a strand's share of a pool, over the mean. With this, the sizes of the
/// clusters in the Clustered Nanopore Reads set come out.
pub(crate) const USUAL_SPREAD: f64 = 0.64;

/// The depths that are thought of, and the factor from each to the next.
const DEPTHS: [f64; 2] = [0.01, 1000.0];
const DEPTH_STEP: f64 = 1.005;

/// From this many reads on, more make no difference to a strand.
const PLENTY: usize = 32;

/// A mean over a normal distribution is taken at so many points, so many deviations apart.
const POINTS: usize = 17;
const POINT_STEP: f64 = 0.5;

/// How the strands' shares of a pool are distributed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Distribution {
    Gamma,
    /// At the same spread, far fewer strands are very rare than under the other.
    Lognormal,
}

/// The number of reads that a strand gets, if each read is drawn by the strands' shares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coverage {
    /// Its mean.
    pub(crate) depth: f64,
    /// The standard deviation of a strand's share of the pool, over the mean.
    pub(crate) spread: f64,
    pub(crate) distribution: Distribution,
}

impl Coverage {
    /// One read for each strand, in a run that is as uneven as usual.
    pub(crate) const USUAL: Self =
        Self { depth: 1.0, spread: USUAL_SPREAD, distribution: Distribution::Gamma };

    /// The chance of each number of reads from 0 on. The last is that of [`PLENTY`] or more.
    pub(crate) fn chances(self) -> [f64; PLENTY + 1] {
        let mut chances = match self.distribution {
            Distribution::Gamma => self.negative_binomial(),
            Distribution::Lognormal => self.poisson_lognormal(),
        };
        chances[PLENTY] = (1.0 - chances[..PLENTY].iter().sum::<f64>()).max(0.0);
        chances
    }

    fn negative_binomial(self) -> [f64; PLENTY + 1] {
        let shape = self.spread.powi(-2);
        let ratio = self.depth / (self.depth + shape);
        let mut chances = [(1.0 - ratio).powf(shape); PLENTY + 1];
        for reads in 1..=PLENTY {
            chances[reads] =
                chances[reads - 1] * ratio * (shape + (reads - 1) as f64) / reads as f64;
        }
        chances
    }

    /// This has no closed form, so it is the mean of Poisson's chances at some shares.
    fn poisson_lognormal(self) -> [f64; PLENTY + 1] {
        // The variance of the logarithm of a share.
        let variance = self.spread.powi(2).ln_1p();
        let points: [f64; POINTS] = from_fn(|at| POINT_STEP * (at as f64 - (POINTS / 2) as f64));
        let weights = points.map(|point| (-point * point / 2.0).exp());
        let all: f64 = weights.iter().sum();
        let means =
            points.map(|point| self.depth * (point * variance.sqrt() - variance / 2.0).exp());

        let mut terms: [f64; POINTS] = from_fn(|at| weights[at] / all * (-means[at]).exp());
        from_fn(|reads| {
            let chance = terms.iter().sum();
            let divided = 1.0 / (reads + 1) as f64;
            terms = from_fn(|at| terms[at] * means[at] * divided);
            chance
        })
    }

    /// The share of strands that is decoded, if one with so many reads is with the chance `success`.
    pub(crate) fn decoded_share(self, success: &dyn Fn(usize) -> f64) -> f64 {
        let with_reads = self.chances().into_iter().enumerate().skip(1);
        with_reads.map(|(reads, chance)| chance * success(reads)).sum()
    }

    /// The least mean number of reads at which `share` of the strands is decoded, in a run that is
    /// as uneven as this one.
    pub(crate) fn depth_for(self, share: f64, success: &dyn Fn(usize) -> f64) -> Option<f64> {
        let depths = std::iter::successors(Some(DEPTHS[0]), |depth| Some(depth * DEPTH_STEP));
        depths
            .take_while(|&depth| depth < DEPTHS[1])
            .find(|&depth| Self { depth, ..self }.decoded_share(success) >= share)
    }
}
