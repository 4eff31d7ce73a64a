//! How unevenly a run spreads its reads over the strands, and how many it therefore needs.

/// The standard deviation of a strand's share of a pool, over the mean. With this, the sizes of the
/// clusters in the Clustered Nanopore Reads set come out.
pub(crate) const USUAL_SPREAD: f64 = 0.64;

/// The depths that are thought of, and the factor from each to the next.
const DEPTHS: [f64; 2] = [0.01, 1000.0];
const DEPTH_STEP: f64 = 1.005;

/// From this many reads on, more make no difference to a strand.
const PLENTY: usize = 32;

/// The number of reads that a strand gets, which is negative binomial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coverage {
    /// Its mean.
    pub(crate) depth: f64,
    /// The standard deviation of a strand's share of the pool, over the mean.
    pub(crate) spread: f64,
}

impl Coverage {
    /// The chance of each number of reads from 0 on. The last is that of [`PLENTY`] or more.
    pub(crate) fn chances(self) -> [f64; PLENTY + 1] {
        let shape = self.spread.powi(-2);
        let ratio = self.depth / (self.depth + shape);
        let mut chances = [(1.0 - ratio).powf(shape); PLENTY + 1];
        for reads in 1..PLENTY {
            chances[reads] =
                chances[reads - 1] * ratio * (shape + (reads - 1) as f64) / reads as f64;
        }
        chances[PLENTY] = (1.0 - chances[..PLENTY].iter().sum::<f64>()).max(0.0);
        chances
    }

    /// The share of strands that is decoded, if one with so many reads is with the chance `success`.
    pub(crate) fn decoded_share(self, success: &dyn Fn(usize) -> f64) -> f64 {
        let with_reads = self.chances().into_iter().enumerate().skip(1);
        with_reads.map(|(reads, chance)| chance * success(reads)).sum()
    }

    /// The least mean number of reads at which `share` of the strands is decoded.
    pub(crate) fn depth_for(
        share: f64,
        spread: f64,
        success: &dyn Fn(usize) -> f64,
    ) -> Option<f64> {
        let depths = std::iter::successors(Some(DEPTHS[0]), |depth| Some(depth * DEPTH_STEP));
        depths
            .take_while(|&depth| depth < DEPTHS[1])
            .find(|&depth| Self { depth, spread }.decoded_share(success) >= share)
    }
}
