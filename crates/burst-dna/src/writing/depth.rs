//! An estimate of the nanopore reads that a pool needs.

use crate::coverage::Coverage;
use crate::format::{Blocks, Shape};

/// The bits for each base that one, two, three and four nanopore reads leave open. A strand is
/// decoded half of the time if it has that many bits of checks, and `LEAST_CHECKS` more.
const OPEN_BITS: [f64; 4] = [0.53, 0.135, 0.03, 0.0];
const LEAST_CHECKS: f64 = 2.0;

/// The odds of success grow by a factor of e with every so many further bits of checks, times the
/// root of the open bits. The number of a read's errors varies by about its root.
const SCATTER: f64 = 1.45;

/// Some strands fail however many reads they have.
const BEST_SUCCESS: f64 = 0.995;

/// About the chance that a strand of `shape` is decoded from so many nanopore reads. The constants
/// are fitted to simulations, and to replays of real reads.
fn nanopore_success(shape: Shape, reads: usize) -> f64 {
    let open = OPEN_BITS[reads.min(OPEN_BITS.len()) - 1] * shape.length as f64 + LEAST_CHECKS;
    let spare = shape.checks() as f64 - open;
    BEST_SUCCESS / (1.0 + (-spare / (SCATTER * open.sqrt())).exp())
}

/// The mean number of reads for each strand, if each of the `blocks` has so many `positions`.
pub(super) fn nanopore_depth(shape: Shape, blocks: Blocks, positions: usize) -> Option<f64> {
    let share = blocks.data as f64 / positions as f64;
    // The blocks get uneven shares of the strands, and the poorest decides.
    let deviation = (share * (1.0 - share) / positions as f64).sqrt();
    let share = share + deviation * (2.0 * (blocks.count as f64).ln()).sqrt();
    Coverage::USUAL.depth_for(share, &|reads| nanopore_success(shape, reads))
}
