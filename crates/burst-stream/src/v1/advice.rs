//! Working out which stream of version 2 would have survived where one of version 1 did not.
//!
//! The lost blocks do not show whether single errors or short holes caused them. The estimate
//! assumes holes, which cost more.

use crate::diagnosis::{Advice, Diagnosis, Symptom};
use crate::report::{Fault, Report};

/// The bytes of the file in a block of the standard code, for which [`OVERHEADS`] was measured.
const STANDARD_PAYLOAD: f64 = 4055.0;

/// The bytes of the shortest block of version 2.
const SHORTEST_BLOCK: f64 = 72.0;

/// The bytes of the file in a group of version 2, and the parity that a short file has for free.
const GROUP: f64 = (2 << 20) as f64;
const ALLOWANCE: f64 = 2048.0;

/// An overhead in percent, the share of standard blocks that may be lost to short holes at that
/// overhead, and the share of a group that may be missing altogether.
const OVERHEADS: [(u32, f64, f64); 5] =
    [(5, 0.15, 0.015), (10, 0.3, 0.03), (25, 0.7, 0.09), (50, 0.8, 0.2), (100, 1.0, 0.35)];

/// The highest overhead rebuilds one hole of this share of a group, since the hole does not grow
/// with the stream.
const LONGEST_HOLE: f64 = 0.65;

/// What a stream of version 1 has lost.
pub(super) struct Damage<'a> {
    pub(super) report: &'a Report,
    /// The bytes of the file in a full block.
    pub(super) payload: f64,
    /// The bits of all blocks as they were sent and as they came, if the trailer was read.
    pub(super) lengths: Option<(u64, u64)>,
    /// Whether the link changed the lengths of the lost blocks by different amounts.
    pub(super) is_irregular: bool,
}

impl Damage<'_> {
    pub(super) fn diagnosis(&self) -> Diagnosis {
        let holes: Vec<f64> = self.holes().collect();
        let lost: f64 = holes.iter().sum();
        let length = lost + self.report.recovered_bytes() as f64;
        let is_unmeasured = self.report.blocks() == self.report.repaired_blocks();
        if is_unmeasured && (length == 0.0 || length > 2.0 * self.payload) {
            return self.without_intact_blocks();
        }
        let longest = holes.iter().copied().fold(0.0, f64::max);
        // Where blocks are seldom lost, a run of lost blocks is one hole.
        let scattered = (lost - longest) / (length - longest + self.payload);
        let hole_share = (longest - ALLOWANCE) / length.min(GROUP);
        if scattered < 0.5 && hole_share > LONGEST_HOLE {
            return Advice::Copies { count: 2 }.into();
        }
        let missing = self.lengths.map_or(0.0, |(sent, came)| 1.0 - came as f64 / sent as f64);
        let missing_elsewhere = missing - longest / length;
        let lost_share = lost / (length + self.payload);
        // The same holes would strike more of the standard blocks, if those are longer.
        let standard_share =
            1.0 - (1.0 - lost_share).powf((STANDARD_PAYLOAD / self.payload).max(1.0));
        // Scattered holes also cost the blocks at their edges, and vary from one run to the next.
        let needed = if holes.len() > 1 { hole_share.max(1.5 * missing) } else { hole_share };
        let fits = |&(_, blocks, hole): &(u32, f64, f64)| standard_share < blocks && needed <= hole;
        if let Some((percent, ..)) = OVERHEADS.into_iter().find(fits) {
            return Advice::Overhead { percent }.into();
        }
        let (highest, _, most_missing) = OVERHEADS[OVERHEADS.len() - 1];
        let shortest_share = 1.0 - (1.0 - scattered).powf(SHORTEST_BLOCK / self.payload);
        if missing_elsewhere > most_missing {
            return Advice::Slower.into();
        }
        if shortest_share > most_missing {
            return Diagnosis { symptom: Some(Symptom::DenseErrors), advice: None };
        }
        Advice::Overhead { percent: highest }.into()
    }

    /// The length of each hole in the file.
    fn holes(&self) -> impl Iterator<Item = f64> {
        self.report.faults().iter().filter_map(|fault| match fault {
            Fault::Lost(bytes) => Some((bytes.end - bytes.start) as f64),
            _ => None,
        })
    }

    /// Only the stream's length tells of the link. Without the trailer, even a few dozen bytes do
    /// not get through, and nor would a block of version 2.
    fn without_intact_blocks(&self) -> Diagnosis {
        let Some((sent, came)) = self.lengths else {
            return Diagnosis { symptom: Some(Symptom::DenseErrors), advice: None };
        };
        let symptom = Symptom::of_dense_errors(sent, came);
        let advice = match symptom.spacing() {
            _ if symptom.is_overrun() => Some(Advice::Slower),
            // Irregular errors may be short holes, which lie much further apart than this spacing.
            Some(spacing) if (spacing as f64) < SHORTEST_BLOCK && !self.is_irregular => None,
            _ => Some(Advice::Overhead { percent: 100 }),
        };
        Diagnosis { symptom: Some(symptom), advice }
    }
}
