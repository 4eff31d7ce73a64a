//! Measuring a link by its beacons, for when no block comes through undamaged.
//!
//! A beacon tells its place, so two beacons of a group tell how many bits were sent between them.
//! And one copy of a beacon is nearly as long as the shortest block, so the share of the copies
//! that come tells how such blocks would fare.

use crate::diagnosis::Symptom;
use crate::v2::layout::Layout;
use crate::v2::write::plan::beacons_of;
use std::ops::Range;

/// The latest beacon that was read.
struct Sighting {
    layout: Layout,
    place: u32,
    extent: Range<u64>,
}

impl Sighting {
    fn bits(&self) -> u64 {
        self.extent.end - self.extent.start
    }

    /// How many beacons the group has before the one at its end.
    fn beacons(&self) -> u64 {
        beacons_of(&self.layout, (self.bits() / 8).max(1) as usize) as u64
    }

    /// The bits that were sent from this beacon's start to the start of the one at `place`.
    fn bits_to(&self, place: u32) -> u64 {
        let blocks = u64::from((place - self.place) / self.layout.shard);
        let all_blocks = u64::from(self.layout.end() / self.layout.shard).max(1);
        // The beacons are spread evenly among the blocks.
        let beacons = (blocks * self.beacons() + all_blocks / 2) / all_blocks;
        blocks * self.layout.block_bits + beacons * self.bits()
    }
}

#[derive(Default)]
pub(super) struct BeaconLog {
    latest: Option<Sighting>,
    /// The bits that were sent between beacons that were read, and the bits that came there.
    sent: u64,
    came: u64,
    /// The copies of beacons that were read, and all copies of the groups that those belong to.
    copies_read: u64,
    copies_sent: u64,
}

impl BeaconLog {
    /// Notes one copy of a beacon. A flushed group has no fixed length, and is left out.
    pub(super) fn note(&mut self, layout: Layout, place: u32, extent: Range<u64>) {
        if layout.group.salt.is_some() {
            return;
        }
        let sighting = Sighting { layout, place, extent };
        match self.latest.take().filter(|last| last.layout == layout && last.place <= place) {
            Some(last) => {
                let came = sighting.extent.start.saturating_sub(last.extent.start);
                self.sent = self.sent.saturating_add(last.bits_to(place));
                self.came = self.came.saturating_add(came);
            }
            None => self.copies_sent += 2 * (sighting.beacons() + 1),
        }
        self.copies_read += 1;
        self.latest = Some(sighting);
    }

    /// The share of the beacons' copies that came undamaged. One copy does not count, since without
    /// it there would be no stream to speak of.
    pub(super) fn share_read(&self) -> f64 {
        self.copies_read.saturating_sub(1) as f64 / (self.copies_sent.max(2) - 1) as f64
    }

    /// What the link did to the length of a stream whose input ends at the position `end`.
    pub(super) fn symptom(&self, end: u64) -> Symptom {
        let (sent, came) = self.after_latest(end).unwrap_or_default();
        Symptom::of_dense_errors(self.sent.saturating_add(sent), self.came.saturating_add(came))
    }

    /// The bits that were sent and that came from the latest beacon on, if the input seems to end
    /// where the stream does.
    fn after_latest(&self, end: u64) -> Option<(u64, u64)> {
        let last = self.latest.as_ref()?;
        if !last.layout.is_last() || last.place >= last.layout.end() {
            return None;
        }
        let sent = last.bits_to(last.layout.end()) + last.bits();
        let came = end.saturating_sub(last.extent.start);
        (sent.abs_diff(came) <= sent / 8).then_some((sent, came))
    }
}
