//! An estimate of the nanopore reads that a pool needs.

use crate::coverage::{Coverage, USUAL_SPREAD};
use crate::format::{Blocks, Shape};

/// With fewer nanopore reads for each strand, a reader may find too few that are clear enough to
/// recognise the pool by.
const LEAST_DEPTH: f64 = 2.0;

/// About the chance that a strand of `shape` is decoded from so many nanopore reads. Its shape
/// follows replays.
fn nanopore_success(shape: Shape, reads: usize) -> f64 {
    /// The bits that 1, 2, 3 and more reads leave open, for each base.
    const OPEN_BITS: [f64; 5] = [0.52, 0.16, 0.05, 0.02, 0.0];
    let open = OPEN_BITS[reads.min(OPEN_BITS.len()) - 1] * shape.length as f64;
    0.99 / (1.0 + ((open + 5.0 - shape.checks() as f64) / (4.0 + 0.2 * open)).exp())
}

/// The mean number of reads for each strand, if each of the `blocks` has so many `positions`.
pub(super) fn nanopore_depth(shape: Shape, blocks: Blocks, positions: usize) -> Option<f64> {
    let share = blocks.data as f64 / positions as f64;
    // Two standard deviations, so that a small pool too comes back in most runs.
    let share = share + 2.0 * (share * (1.0 - share) / positions as f64).sqrt();
    Coverage::depth_for(share, USUAL_SPREAD, &|reads| nanopore_success(shape, reads))
        .map(|depth| depth.max(LEAST_DEPTH))
}
