//! Working out which setting would have saved a file.

use super::solver::Shard;
use crate::report::{Advice, Report};
use crate::v2::layout::Layout;
use crate::v2::write::plan::Plan;
use burst_codes::MAX_BURST;
use burst_frame::bare::STANDARD_BURST;

/// The overheads that are advised, in percent.
const OVERHEADS: [u32; 17] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100];

/// The shares of blocks that are intact and that are repaired, if they take `mean` errors at random.
fn survivors(mean: f64) -> (f64, f64) {
    let (none, one) = ((-mean).exp(), mean * (-mean).exp());
    // A block with one error is lost too if, on both sides, a hopeless one comes before an intact one.
    let blocked = 1.0 - none / (1.0 - one);
    (none, one * (1.0 - blocked * blocked))
}

/// What was seen of the damage.
#[derive(Default)]
pub(super) struct Adviser {
    /// The group that lost the greatest share of its blocks, and that share.
    worst: Option<(Layout, f64)>,
    /// Whether more was missing in one stretch than parity is meant for.
    is_cut: bool,
    lost_blocks: usize,
    /// How many of the lost blocks may have had one burst that was too wide, by its bytes less one.
    wide_bursts: [usize; MAX_BURST / 8],
}

impl Adviser {
    pub(super) fn note_cut(&mut self) {
        self.is_cut = true;
    }

    pub(super) fn note_wide_burst(&mut self, bits: u64) {
        self.wide_bursts[(bits as usize - 1) / 8] += 1;
    }

    /// A closed group has failed, with only these shards.
    pub(super) fn note_failure(&mut self, layout: &Layout, shards: &[Shard]) {
        let parity = layout.parity_shards() as usize;
        let total = layout.data_shards() as usize + parity;
        let (first, last) = (shards.first(), shards.last());
        let begins_late =
            layout.group.offset == 0 && first.is_none_or(|first| first.index > parity);
        self.is_cut |= begins_late
            || layout.is_last() && last.is_none_or(|last| total - last.index > parity + 1);
        let lost = total.saturating_sub(shards.len());
        self.lost_blocks += lost;
        let share = lost as f64 / total.max(1) as f64;
        if self.worst.is_none_or(|(_, worst)| share > worst) {
            self.worst = Some((*layout, share));
        }
    }

    pub(super) fn advice(&self, report: &Report) -> Option<Advice> {
        let Some((layout, share)) = self.worst else {
            return self.is_cut.then_some(Advice::SendAgain);
        };
        let within = |bytes: usize| self.wide_bursts[..bytes].iter().sum::<usize>();
        let wide = within(MAX_BURST / 8);
        if 4 * wide > 3 * self.lost_blocks {
            // The few that are wider still may be two bursts in one block.
            let bytes = (1..=MAX_BURST / 8).find(|&bytes| 10 * within(bytes) >= 9 * wide)?;
            return Some(Advice::Burst { bits: 8 * bytes });
        }
        // The repairs tell the rate of single errors. What those do not explain is holes, from which
        // shorter blocks gain next to nothing.
        let repaired = report.repaired_blocks as f64 / report.blocks.max(1) as f64;
        let most = -((1.0 - share) * (1.0 - repaired)).max(1e-9).ln();
        let means = std::iter::successors(Some(most), |mean| Some(0.98 * mean)).take(500);
        let explains = |&mean: &f64| {
            let (none, one) = survivors(mean);
            one / (none + one) <= 1.05 * repaired && none + one >= 1.0 - 1.02 * share
        };
        let mean = { means }.find(explains).unwrap_or(0.0);
        let kept = |mean| survivors(mean).0 + survivors(mean).1;
        let (spared, length) = (((1.0 - share) / kept(mean)).min(1.0), layout.length() as usize);
        let spent = f64::from(layout.end() / layout.shard) * layout.block_bits as f64;
        let is_enough = |percent: &u32| {
            let plan =
                Plan::bare(STANDARD_BURST, length, f64::from(*percent) / 100.0, layout.is_last());
            plan.is_some_and(|plan| {
                let (blocks, bits) =
                    ((plan.data + plan.parity) as f64, plan.costs.block_bits as f64);
                let losses = blocks * (1.0 - spared * kept(mean * bits / layout.block_bits as f64));
                blocks * bits > spent + bits
                    && plan.parity as f64 >= 1.1 * losses + 3.0 * losses.sqrt()
            })
        };
        let percent = OVERHEADS.into_iter().find(is_enough).filter(|_| !self.is_cut);
        Some(percent.map_or(Advice::SendAgain, |percent| Advice::Overhead { percent }))
    }
}
