//! Telling regular errors from random ones, by the markers of blocks that are lost.

/// This many blocks are enough to tell.
const SAMPLE: usize = 64;

/// Regular errors change the length of each block alike, but for one error at either end.
const TOLERANCE_BITS: u64 = 16;

/// By how many bits each lost block came longer than it was sent.
#[derive(Default)]
pub(super) struct Slips {
    latest_marker: Option<u64>,
    slips: Vec<i64>,
}

impl Slips {
    /// Notes a marker at this position, in a stream that has one every `block_bits`.
    pub(super) fn note_marker(&mut self, marker: u64, block_bits: u64) {
        let Some(latest) = self.latest_marker.replace(marker) else { return };
        let distance = marker.saturating_sub(latest);
        // The markers in between may have been destroyed.
        let blocks = (distance + block_bits / 2) / block_bits;
        if blocks > 0 && self.slips.len() < SAMPLE {
            self.slips.push((distance / blocks) as i64 - block_bits as i64);
        }
    }

    /// Whether at least half of the blocks slipped otherwise than the typical one.
    pub(super) fn are_irregular(&self) -> bool {
        let mut slips = self.slips.clone();
        slips.sort_unstable();
        let Some(&median) = slips.get(slips.len() / 2) else { return false };
        let others = slips.iter().filter(|slip| slip.abs_diff(median) > TOLERANCE_BITS).count();
        slips.len() > 2 && 2 * others >= slips.len()
    }
}
