//! Working out which setting would have saved a file.

use super::beacon_log::BeaconLog;
use crate::diagnosis::{Advice, Diagnosis, Symptom};
use crate::report::Report;
use crate::v2::layout::Layout;
use crate::v2::sync::event::Tail;
use crate::v2::write::plan::Plan;
use burst_codes::MAX_BURST;
use burst_frame::bare::{SHARD_STEP, STANDARD_BURST};
use std::ops::Range;

/// The overheads that are advised, in percent.
const OVERHEADS: [u32; 17] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100];

/// Fewer surviving blocks than this tell nothing of the rate of errors.
const SMALLEST_SAMPLE: usize = 8;

/// With this many holes, the link makes holes regularly, and the advice must allow for more.
const MANY_HOLES: u64 = 4;

/// With more copies than this, a far slower line would deliver the file sooner.
const MOST_COPIES: u32 = 16;

/// Errors at random leave fewer repaired blocks than this for each intact one. With more, the
/// errors are regular, and the few intact blocks are flukes that do not count.
const REPAIRED_PER_INTACT: u64 = 16;

/// The bytes of the shortest block: one step of a shard, and its check.
const SHORTEST_BLOCK: u64 = SHARD_STEP as u64 + 8;

/// The bytes of one copy of a beacon, if the blocks are bare.
const BEACON_COPY: u64 = 53;

/// The share of blocks that are intact and the share that can be repaired, if a block takes `mean`
/// errors on average, at random places.
fn survivors(mean: f64) -> (f64, f64) {
    let (none, one) = ((-mean).exp(), mean * (-mean).exp());
    // A block with one error is lost too if, on each side, a block beyond repair lies between it
    // and the nearest intact block.
    let blocked = 1.0 - none / (1.0 - one);
    (none, one * (1.0 - blocked * blocked))
}

fn survival(mean: f64) -> f64 {
    survivors(mean).0 + survivors(mean).1
}

/// A closed group that could not be solved.
#[derive(Clone, Copy)]
struct Failure {
    layout: Layout,
    lost_shards: usize,
}

impl Failure {
    fn shards(&self) -> usize {
        (self.layout.data_shards() + self.layout.parity_shards()) as usize
    }

    fn lost_share(&self) -> f64 {
        self.lost_shards as f64 / self.shards().max(1) as f64
    }
}

/// What was seen of the damage.
#[derive(Default)]
pub(crate) struct Adviser {
    /// The group that lost the greatest share of its shards.
    worst: Option<Failure>,
    lost_bytes: u64,
    /// Entry i counts the lost bytes of the file that may be due to a burst of i + 1 bytes, which
    /// was too wide.
    wide_bursts: [u64; MAX_BURST / 8],
    /// The bits that are missing before the first block.
    late_start: u64,
    /// The other holes: their number, their bits in all, and the bits of the longest.
    holes: u64,
    hole_bits: u64,
    longest_hole: u64,
    lacks_group: bool,
    tail: Option<Tail>,
    beacons: BeaconLog,
    /// The group's offset and the place of the first unit or beacon that was read.
    first_heard: Option<(u64, u32)>,
    /// The bits of a block in the latest beacon's group, and the bytes of its shard.
    block_bits: u64,
    shard: u32,
}

impl Adviser {
    pub(super) fn note_heard(&mut self, offset: u64, place: u32) {
        self.first_heard.get_or_insert((offset, place));
    }

    pub(super) fn note_beacon(&mut self, layout: Layout, place: u32, extent: Range<u64>) {
        self.note_heard(layout.group.offset, place);
        self.block_bits = layout.block_bits;
        self.shard = layout.shard;
        self.beacons.note(layout, place, extent);
    }

    pub(super) fn note_missing_group(&mut self) {
        self.lacks_group = true;
    }

    pub(super) fn note_tail(&mut self, tail: Tail) {
        self.tail = Some(tail);
    }

    pub(super) fn note_wide_burst(&mut self, bits: u64, bytes: u32) {
        self.wide_bursts[(bits as usize - 1) / 8] += u64::from(bytes);
    }

    pub(super) fn note_hole(&mut self, bits: u64, is_at_start: bool) {
        if is_at_start {
            self.late_start = self.late_start.saturating_add(bits);
        } else if bits > MAX_BURST as u64 {
            (self.holes, self.hole_bits) = (self.holes + 1, self.hole_bits.saturating_add(bits));
            self.longest_hole = self.longest_hole.max(bits);
        }
    }

    /// Notes that a closed group has failed. `shards` of its shards came whole, and `data` bytes of
    /// its data came.
    pub(super) fn note_failure(&mut self, layout: &Layout, shards: usize, data: usize) {
        // What a live sender wrote before the receiver began to listen tells nothing of the link.
        if layout.group.is_live && self.first_heard > Some((layout.group.offset, 0)) {
            return;
        }
        let mut failure = Failure { layout: *layout, lost_shards: 0 };
        failure.lost_shards = failure.shards().saturating_sub(shards);
        self.lost_bytes += match layout.group.salt {
            Some(_) => (layout.length() as usize).saturating_sub(data),
            None => failure.lost_shards * layout.shard as usize,
        } as u64;
        if self.worst.is_none_or(|worst| failure.lost_share() > worst.lost_share()) {
            self.worst = Some(failure);
        }
    }

    /// Why a file is not whole. The stream was read up to the position `read`, and its input ends
    /// at the position `end`.
    pub(crate) fn diagnosis(&self, report: &Report, read: u64, end: u64) -> Diagnosis {
        // Some blocks' worth must have come in vain, or else the stream is merely cut short.
        let has_come_in_vain = end / 2 > (report.blocks + 4).saturating_mul(self.block_bits);
        let intact = report.blocks - report.repaired_blocks;
        let has_no_intact_block =
            REPAIRED_PER_INTACT * intact <= report.repaired_blocks && has_come_in_vain;
        if report.is_live {
            if has_no_intact_block && self.worst.is_some() {
                return Diagnosis { symptom: Some(Symptom::DenseErrors), advice: None };
            }
            return Diagnosis { symptom: None, advice: self.for_live_stream(report) };
        }
        if has_no_intact_block {
            return self.without_intact_blocks(end);
        }
        self.for_measured_link(report, read / 8)
    }

    /// A live stream is not sent again, and one without parity has no settings.
    fn for_live_stream(&self, report: &Report) -> Option<Advice> {
        let worst = self.worst.filter(|worst| !worst.layout.group.lacks_parity)?;
        // Parity rebuilds only its own group, so nothing brings back a group that is gone.
        if self.lacks_group {
            return None;
        }
        // Live data is handed out at once only if its burst is a byte narrower than the burst
        // size, so the advice adds a byte.
        if let Some(bits) = self.widest_burst() {
            return Some(Advice::Burst { bits: MAX_BURST.min(bits + 8) });
        }
        let percent = match worst.layout.shard as usize {
            SHARD_STEP => overhead_for_pieces(&worst),
            _ => self.overhead(&worst, &self.link(&worst, report)),
        };
        percent.map(|percent| Advice::Overhead { percent })
    }

    /// Without an intact block, the model of errors at random has nothing to go by. The errors may
    /// even be regular, and then strike every copy of a block alike. All that is left to try is the
    /// shortest blocks, if the beacons show that those may get through.
    fn without_intact_blocks(&self, end: u64) -> Diagnosis {
        let symptom = self.beacons.symptom(end);
        let is_shortened = symptom.spacing().is_none() && self.tail == Some(Tail::Shortened);
        if symptom.is_overrun() || is_shortened {
            return Diagnosis { symptom: Some(symptom), advice: Some(Advice::Slower) };
        }
        let is_worth_trying = match symptom.spacing() {
            // Regular errors spare few beacons, and yet leave each short block with only one burst.
            Some(SHORTEST_BLOCK..) => self.beacons.share_read() > 0.2,
            // Regular errors may miss every beacon, and still strike some short blocks twice.
            Some(BEACON_COPY..) => false,
            // At a closer spacing, beacons come only if the errors take several bytes at a time.
            // With errors at random, the highest overhead fails where half of the beacons do.
            _ => self.beacons.share_read() >= 0.5,
        };
        let has_longer_blocks = self.shard as usize > SHARD_STEP;
        let advice = Advice::Overhead { percent: 100 };
        let advice = (is_worth_trying && has_longer_blocks).then_some(advice);
        Diagnosis { symptom: Some(symptom), advice }
    }

    /// `received` is the number of bytes of the stream that came.
    fn for_measured_link(&self, report: &Report, received: u64) -> Diagnosis {
        // Whether the holes took more than one byte for each `kept` bytes that came.
        let drops_much =
            |kept: u64| self.holes >= MANY_HOLES && self.hole_bits / 8 > received / kept;
        if self.tail == Some(Tail::Shortened) || drops_much(2) {
            return Advice::Slower.into();
        }
        let is_cut = |worst: &Failure| {
            let parity = u64::from(worst.layout.parity_shards()) * worst.layout.block_bits;
            self.tail == Some(Tail::CutOff) || self.lacks_group || self.late_start > parity
        };
        let Some(worst) = self.worst.filter(|worst| !is_cut(worst)) else {
            return Advice::SendAgain.into();
        };
        if let Some(bits) = self.widest_burst() {
            return Advice::Burst { bits }.into();
        }
        let link = self.link(&worst, report);
        if let Some(percent) = self.overhead(&worst, &link) {
            return Advice::Overhead { percent }.into();
        }
        if link.hole_bits > 0.0 {
            return Advice::SendAgain.into();
        }
        if drops_much(10) {
            return Advice::Slower.into();
        }
        let is_unmeasured = worst.shards() - worst.lost_shards < SMALLEST_SAMPLE;
        // The shortest blocks may well get through where the long ones did not.
        let advice = if is_unmeasured && worst.layout.shard as usize > SHARD_STEP {
            Some(Advice::Overhead { percent: 100 })
        } else {
            copies(&worst, &link).map(|count| Advice::Copies { count })
        };
        let is_dense = is_unmeasured || advice.is_none();
        Diagnosis { symptom: is_dense.then_some(Symptom::DenseErrors), advice }
    }

    /// A burst size that covers nearly all bursts that were seen, if bursts that were too wide
    /// caused most of the loss.
    fn widest_burst(&self) -> Option<usize> {
        let within = |bytes: usize| self.wide_bursts[..bytes].iter().sum::<u64>();
        let wide = Some(within(MAX_BURST / 8)).filter(|wide| 4 * wide > 3 * self.lost_bytes)?;
        // The few bursts that seem wider still may each be two bursts in one block.
        (1..=MAX_BURST / 8).find(|&bytes| 10 * within(bytes) >= 9 * wide).map(|bytes| 8 * bytes)
    }

    /// A model of the link that explains the losses of the worst group.
    fn link(&self, worst: &Failure, report: &Report) -> Link {
        let (block_bits, lost) = (worst.layout.block_bits as f64, worst.lost_shards as f64);
        // If one hole caused most of the loss, the model has a hole of that fixed length, however
        // long the stream gets.
        let hole_bits =
            Some(self.longest_hole as f64).filter(|bits| 2.0 * bits > lost * block_bits);
        let in_hole = hole_bits.map_or(0.0, |bits| lost.min(bits / block_bits + 2.0));
        let share = (lost - in_hole) / (worst.shards() as f64 - in_hole).max(1.0);
        // The share of repaired blocks tells the rate of single errors. Any loss that this rate
        // does not explain is put down to short holes, against which shorter blocks hardly help.
        // The model takes the highest rate that fits within a few percent.
        let repaired = report.repaired_blocks as f64 / report.blocks.max(1) as f64;
        let most = -((1.0 - share) * (1.0 - repaired)).max(1e-9).ln();
        let mut means = std::iter::successors(Some(most), |mean| Some(0.98 * mean)).take(500);
        let explains = |&mean: &f64| {
            let (none, one) = survivors(mean);
            one / (none + one) <= 1.05 * repaired && none + one >= 1.0 - 1.02 * share
        };
        let mean = means.find(explains).unwrap_or(0.0);
        Link {
            errors_per_bit: mean / block_bits,
            spared: ((1.0 - share) / survival(mean)).min(1.0),
            hole_bits: hole_bits.unwrap_or(0.0),
        }
    }

    /// The least overhead, above the one that was used, at which the worst group survives `link`.
    fn overhead(&self, worst: &Failure, link: &Link) -> Option<u32> {
        let spent = worst.shards() as f64 * worst.layout.block_bits as f64;
        OVERHEADS.into_iter().find(|&percent| {
            plan(worst, percent).is_some_and(|plan| {
                let bits = plan.costs.block_bits as f64;
                (plan.data + plan.parity) as f64 * bits > spent + bits && link.spares(&plan, 1)
            })
        })
    }
}

/// A model of a link.
struct Link {
    errors_per_bit: f64,
    /// The share of blocks that no short hole touches.
    spared: f64,
    /// The length of one long hole.
    hole_bits: f64,
}

impl Link {
    /// Whether a group survives if it is sent `copies` times, even if its losses are a tenth and
    /// three standard deviations above the mean.
    fn spares(&self, plan: &Plan, copies: u32) -> bool {
        let (blocks, bits) = ((plan.data + plan.parity) as f64, plan.costs.block_bits as f64);
        let lost = 1.0 - self.spared * survival(self.errors_per_bit * bits);
        let losses = blocks * lost.powi(copies as i32);
        plan.parity as f64 >= 1.1 * (losses + self.hole_bits / bits) + 3.0 * losses.sqrt()
    }
}

fn plan(worst: &Failure, percent: u32) -> Option<Plan> {
    let (layout, overhead) = (&worst.layout, f64::from(percent) / 100.0);
    Plan::bare(STANDARD_BURST, layout.length() as usize, overhead, layout.is_last())
}

/// How many copies at the highest overhead get the worst group through.
fn copies(worst: &Failure, link: &Link) -> Option<u32> {
    let plan = plan(worst, 100)?;
    (2..=MOST_COPIES).find(|&copies| link.spares(&plan, copies))
}

/// The overhead to advise for a group that went out in pieces. One such group is a small sample, so
/// the parity should cover 1.5 times the group's loss. If no overhead does, the highest is advised,
/// provided that it covers the loss itself.
fn overhead_for_pieces(worst: &Failure) -> Option<u32> {
    let parity = |percent: u32| {
        u64::from(percent) * 8 * u64::from(worst.layout.length()) / (100 * worst.layout.block_bits)
    };
    let lost = worst.lost_shards as u64;
    let ample = OVERHEADS.into_iter().find(|&percent| 2 * parity(percent) >= 3 * lost);
    ample.or(Some(100).filter(|&percent| parity(percent) >= lost))
}
