//! How unevenly a run spreads its reads over the strands, and how many it therefore needs.

/// The standard deviation of a strand's share of a pool, over the mean. With this, the sizes of the
/// clusters in the Clustered Nanopore Reads set come out.
pub(crate) const USUAL_SPREAD: f64 = 0.64;

/// No run is thought of that has more reads for each strand.
const MOST_DEPTH: f64 = 1000.0;

/// The share of strands that is decoded at a mean of `depth` reads, if one with so many reads is
/// with the chance `success`. The number of reads is negative binomial.
fn decoded_share(depth: f64, success: &dyn Fn(usize) -> f64) -> f64 {
    /// From this many reads on, more make no difference.
    const PLENTY: usize = 32;
    let shape = USUAL_SPREAD.powi(-2);
    let (ratio, mut chance, mut rest, mut share) =
        (depth / (depth + shape), (shape / (depth + shape)).powf(shape), 1.0, 0.0);
    for reads in 0..PLENTY {
        share += if reads == 0 { 0.0 } else { chance * success(reads) };
        rest -= chance;
        chance *= ratio * (reads as f64 + shape) / (reads + 1) as f64;
    }
    share + rest * success(PLENTY)
}

/// The least mean number of reads at which `share` of the strands is decoded, to within 2%.
pub(crate) fn depth_for(share: f64, success: &dyn Fn(usize) -> f64) -> Option<f64> {
    let depths = std::iter::successors(Some(0.01), |depth| Some(depth * 1.02));
    depths
        .take_while(|&depth| depth < MOST_DEPTH)
        .find(|&depth| decoded_share(depth, success) >= share)
}
