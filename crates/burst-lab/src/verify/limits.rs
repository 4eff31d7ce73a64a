//! Refusing a proof that would take too long, or too much memory.

use super::marks::TableSize;
use crate::ball::bursts_in_word;
use crate::count::cosets::{Cosets, Keys};
use crate::numbering::{information, smallest_unit};
use crate::shard::Shard;
use crate::short_balls::longest_received;
use burst_codes::{BuildError, BurstCode, Parts};

/// The base-2 logarithm of the most received words that a proof may look at: a few minutes.
const WORK_LIMIT: u32 = 35;

/// The same for a channel that lists its own ball, since that makes each word as bits.
const LISTED_WORK_LIMIT: u32 = 31;

/// The base-2 logarithm of the most marks in a table.
const MOST_MARKS: u32 = 31;

/// The base-2 logarithm of so few marks that a smaller table is not worth more passes.
const FEW_MARKS: usize = 22;

/// The levels of an intersection. Any other code has none.
pub(super) fn levels_of(code: &dyn BurstCode) -> Vec<&dyn BurstCode> {
    match code.parts() {
        Parts::Levels(levels) => levels,
        _ => Vec::new(),
    }
}

/// Refuses a part of a proof that is too large, in the whole code or in one of its levels.
pub(super) fn check_limits(code: &dyn BurstCode, shard: Shard) -> Result<(), BuildError> {
    Cosets::check_share(code, shard)?;
    let levels = levels_of(code);
    let level_bursts: f64 = levels.iter().map(|level| share_of_bursts(*level, shard)).sum();
    let work = information(code) + (share_of_bursts(code, shard) + level_bursts).log2();
    BuildError::check_cost("verifying", work, "received words", WORK_LIMIT)?;

    let size = table_size(code, shard);
    let marks = code.alphabet_size().information_in(size.longest - size.prefix_len);
    let unit = "marks, one for each longest received word";
    BuildError::check_cost("verifying", marks, unit, MOST_MARKS)?;
    levels.into_iter().try_for_each(|level| check_limits(level, shard))
}

/// Refuses a part that is too large if the channel must list every ball itself. Each pass of the
/// marks lists the whole ball again.
pub(super) fn check_listing_limit(code: &dyn BurstCode, shard: Shard) -> Result<(), BuildError> {
    let passes = code.alphabet_size().information_in(table_size(code, shard).prefix_len);
    let work = information(code) + passes + share_of_bursts(code, shard).log2();
    let job = "verifying with a channel that lists its own ball";
    BuildError::check_cost(job, work, "received words", LISTED_WORK_LIMIT)
}

/// The bursts of one word, divided among the parts that have cosets.
fn share_of_bursts(code: &dyn BurstCode, shard: Shard) -> f64 {
    bursts_in_word(code.channel(), code.length()) / Keys::new(code).spread(shard).exp2()
}

/// A part's table of marks shrinks as its share of the words does, down to [`FEW_MARKS`].
pub(super) fn table_size(code: &dyn BurstCode, shard: Shard) -> TableSize {
    let longest = longest_received(code.channel(), code.length());
    let unit = smallest_unit(code.alphabet_size());
    let wanted = Keys::new(code).spread(shard).ceil();
    let spare = (unit.information_in(longest) - FEW_MARKS as f64).max(0.0);
    // One more symbol takes q times the passes, so the prefix is rounded down.
    let symbols = (wanted.min(spare) / unit.information()) as usize;
    TableSize { longest, prefix_len: unit.bits_for(symbols).min(code.length()) }
}
