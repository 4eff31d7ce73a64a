//! Spending a group's overhead: how long its blocks are, and how much is left for parity.

use crate::error::StreamError;
use crate::marked::code::BlockCode;
use crate::v2::layout::{Layout, MAX_GROUP, most_parity, parity_within_limits};
use crate::v2::scheme::group_format::Schemes;
use crate::v2::scheme::marked::MarkedScheme;
use crate::v2::scheme::unit::BlockScheme;
use burst_frame::bare::{SHARD_STEP, Sizes};
use burst_frame::beacon::{Beacon, Closing, Group};
use burst_frame::record::HEADER;

/// The bytes of a usual group. Rebuilding works on a power of two of shards, and at the usual
/// overheads the parity fits in what this leaves of 2 MiB. It is the same for every overhead, so
/// that a copy which is sent with more can complete the first.
const GROUP_LEN: usize = MAX_GROUP / 2 - (64 << 10);

/// The bytes that the last group may spend beyond its overhead.
const ALLOWANCE: usize = 2048;

/// With a longer name, two beacons would leave a short file nothing of the allowance.
const MAX_NAME: usize = 256;

/// The most bytes between two beacons, unless a block is longer.
const BEACON_SPACING: usize = 1 << 18;

/// A group of 1 MiB or more survives a hole of this many bytes, if any block length lets it.
const HOLE: usize = 10 << 10;

/// The lengths of bare blocks' shards, in steps. There are few, since a reader makes a code for
/// each.
const SHARD_STEPS: [usize; 14] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48];

/// The bytes that a group may add to its `length`.
fn budget(length: usize, overhead: f64, is_last: bool) -> usize {
    (length as f64 * overhead) as usize + if is_last { ALLOWANCE } else { 0 }
}

/// How many beacons a group has before the one at its end. Without them, its `budget` would pay
/// for `parity` blocks.
fn beacon_count(length: usize, budget: usize, parity: usize, beacon_bytes: usize) -> usize {
    // More parity is for a worse link, which destroys more beacons too.
    let wanted = (length + budget).div_ceil(BEACON_SPACING).max(parity / 32).max(3);
    wanted.min(budget / 4 / beacon_bytes).max(1)
}

/// How many beacons a group that was never flushed has before the one at its end, give or take
/// one. No beacon tells the budget, so the budget is worked out from what it paid for.
pub(crate) fn beacons_of(layout: &Layout, beacon_bytes: usize) -> usize {
    let length = layout.length() as usize;
    let block_bytes = (layout.block_bits as usize).div_ceil(8);
    let blocks = (layout.data_shards() + layout.parity_shards()) as usize;
    let parity = layout.parity_shards() as usize;
    // The beacons are a small part of the budget, so a few rounds settle their number.
    (0..3).fold(1, |beacons, _| {
        let spent = blocks * block_bytes + block_bytes / 2 + (beacons + 1) * beacon_bytes;
        let displaced = (beacons * beacon_bytes + block_bytes / 2) / block_bytes;
        beacon_count(length, spent.saturating_sub(length), parity + displaced, beacon_bytes)
    })
}

/// The numbers of a kind of block that a plan depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    pub(crate) shard: usize,
    pub(crate) block_bits: usize,
    beacon_bytes: usize,
}

impl Costs {
    fn new(shard: usize, block_bits: usize, code: &[u8]) -> Self {
        let closing = Some(Closing { length: 0, parity: 0, check: 0, is_last: false });
        let (group, mut beacon_bytes) = (Group { closing, ..Group::default() }, 0);
        Beacon { group, place: 0, is_marked: false, code }
            .write(HEADER, &mut |bytes| beacon_bytes += bytes.len());
        Self { shard, block_bits, beacon_bytes }
    }

    /// What a group's data blocks and beacons leave of `budget` bytes, or by how much they pass it.
    fn bits_left(&self, length: usize, budget: usize, beacons: usize) -> Result<usize, usize> {
        // The stream is padded to a whole byte.
        let spent =
            length.div_ceil(self.shard) * self.block_bits + 8 * beacons * self.beacon_bytes + 7;
        (8 * (length + budget)).checked_sub(spent).ok_or_else(|| spent - 8 * (length + budget))
    }

    fn of(scheme: &dyn BlockScheme) -> Self {
        Self::new(scheme.shard(), scheme.bits() as usize, &scheme.description().1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) costs: Costs,
    pub(crate) data: usize,
    pub(crate) parity: usize,
    /// Not counting the one at its end.
    pub(crate) beacons: usize,
    /// By how many bits it passes its budget, even without parity.
    excess: usize,
}

impl Plan {
    /// The most parity that a group of `length` bytes can have for this overhead.
    fn new(costs: Costs, length: usize, overhead: f64, is_last: bool) -> Option<Self> {
        let (budget, data) = (budget(length, overhead, is_last), length.div_ceil(costs.shard));
        let bits_left = |beacons: usize| costs.bits_left(length, budget, beacons + 1);
        let parity_with =
            |beacons| (bits_left(beacons).unwrap_or(0) / costs.block_bits).min(most_parity(data));
        let beacons = beacon_count(length, budget, parity_with(0), costs.beacon_bytes);
        let parity = parity_within_limits(length, costs.shard, parity_with(beacons))?;
        Some(Self { costs, data, parity, beacons, excess: bits_left(beacons).err().unwrap_or(0) })
    }

    /// Greater is better. The last entry is in proportion to the rate of random errors that it
    /// takes: a block is lost to two of them, and the losses must stay two deviations below the
    /// parity.
    fn merit(&self) -> impl PartialOrd + use<> {
        let Costs { shard, block_bits, .. } = self.costs;
        let takes_hole =
            self.data * shard >= 1 << 20 && self.parity > (8 * HOLE).div_ceil(block_bits);
        let losses = ((self.parity + 1) as f64).sqrt() - 1.0;
        let rate = losses / ((self.data + self.parity + 1) as f64).sqrt() / block_bits as f64;
        (std::cmp::Reverse(self.excess), takes_hole, rate)
    }

    /// The best plan with bare blocks.
    pub(crate) fn bare(burst: usize, length: usize, overhead: f64, is_last: bool) -> Option<Self> {
        let plans = SHARD_STEPS.into_iter().filter_map(|steps| {
            let sizes = Sizes::new(steps * SHARD_STEP, burst);
            let costs = Costs::new(sizes.shard, 8 * sizes.shard + sizes.degree, &sizes.to_bytes());
            Self::new(costs, length, overhead, is_last)
        });
        plans.reduce(|best, plan| if plan.merit() > best.merit() { plan } else { best })
    }
}

/// What blocks are made with.
#[derive(Clone, Debug)]
pub(crate) enum Blocks {
    Bare { burst: usize },
    Coded(BlockCode),
}

pub(crate) struct Planner {
    blocks: Blocks,
    overhead: f64,
    /// The bytes of the file in a group that is not the last, and the code of its blocks.
    pub(crate) group_len: usize,
    pub(crate) usual: Schemes,
}

impl Planner {
    /// Refuses an overhead that leaves no room for parity.
    pub(crate) fn new(blocks: Blocks, overhead: f64) -> Result<Self, StreamError> {
        let (group_len, usual) = match &blocks {
            &Blocks::Bare { burst } => {
                let plan = Plan::bare(burst, GROUP_LEN, overhead, false);
                let shard = plan.map_or(SHARD_STEP, |plan| plan.costs.shard);
                (GROUP_LEN, Schemes::bare(Sizes::new(shard, burst)))
            }
            Blocks::Coded(code) => {
                if code.header.text.len() > MAX_NAME {
                    return Err(StreamError::invalid(&format!(
                        "each beacon repeats the code's name or spec, so that must have at most {MAX_NAME} bytes"
                    )));
                }
                let coded = MarkedScheme::new(code);
                let shards = GROUP_LEN.checked_div(coded.shard()).ok_or_else(|| {
                    StreamError::invalid(
                        "a block of this code carries one byte, and parity needs two",
                    )
                })?;
                (shards.min(1 << 14) * coded.shard(), Schemes::coded(coded))
            }
        };
        let costs = Costs::of(&*usual.blocks);
        let has_parity = |overhead| {
            Plan::new(costs, group_len, overhead, false).is_some_and(|plan| plan.parity > 0)
        };
        if !has_parity(overhead) {
            let least = (1..=100).find(|&percent| has_parity(f64::from(percent) / 100.0));
            let remedy = least.map_or("longer blocks".into(), |least| format!("at least {least}%"));
            return Err(StreamError::invalid(&format!(
                "blocks of {} bits for {} bytes leave no room for parity in an overhead of {:.1}%; it takes {remedy}",
                costs.block_bits,
                costs.shard,
                100.0 * overhead
            )));
        }
        Ok(Self { blocks, overhead, group_len, usual })
    }

    /// The code and the count of the parity for a group that has gone out in the usual blocks.
    pub(super) fn after_blocks(
        &self,
        length: usize,
        beacons: usize,
        is_last: bool,
    ) -> (Schemes, usize) {
        let costs = Costs::of(&*self.usual.blocks);
        // A beacon of such a group has a salt too, and its last bytes go as a piece.
        let left = costs.bits_left(length, budget(length, self.overhead, is_last), beacons + 1);
        (self.usual.clone(), left.unwrap_or(0) / costs.block_bits)
    }

    /// The same for a group that has gone out in pieces. It gets the shortest shards, since a lost
    /// piece costs all that it touches. The pieces' own cost is the price of flushing.
    pub(super) fn after_pieces(&self, length: usize, is_last: bool) -> (Schemes, usize) {
        let schemes = Schemes::bare(Sizes::new(SHARD_STEP, self.usual.pieces.span() as usize));
        let count = 8 * budget(length, self.overhead, is_last) / schemes.blocks.bits() as usize;
        (schemes, count)
    }

    pub(crate) fn plan(
        &self,
        length: usize,
        is_last: bool,
    ) -> Result<(Plan, Schemes), StreamError> {
        let with = |schemes: Schemes| {
            Some((Plan::new(Costs::of(&*schemes.blocks), length, self.overhead, is_last)?, schemes))
        };
        let best = match &self.blocks {
            &Blocks::Bare { burst } => {
                Plan::bare(burst, length, self.overhead, is_last).map(|plan| {
                    if plan.costs.shard == self.usual.blocks.shard() {
                        (plan, self.usual.clone())
                    } else {
                        (plan, Schemes::bare(Sizes::new(plan.costs.shard, burst)))
                    }
                })
            }
            // The code keeps its length, unless the file is too short to afford its blocks.
            Blocks::Coded(code) => with(self.usual.clone()).map(|mut best| {
                let mut count = best.0.data;
                while best.0.parity < 4 && is_last && count > 0 {
                    let shard = length.div_ceil(count).next_multiple_of(2);
                    let shorter =
                        (shard < best.0.costs.shard).then(|| MarkedScheme::shortened(code, shard));
                    let other = shorter.flatten().and_then(|coded| with(Schemes::coded(coded)));
                    best = other.filter(|other| other.0.merit() > best.0.merit()).unwrap_or(best);
                    count = if shard > 64 { 2 * count } else { 0 };
                }
                best
            }),
        };
        best.ok_or_else(StreamError::beyond_limits)
    }
}
