//! The bits of a label on which more words agree than chance would have it.

use super::ballot::WITNESSES;

/// So many of a label's last bits are agreed on together. No agreement on fewer would stand out
/// from chance.
const LAST_BITS: usize = 6;

/// The lowest bits of a label, on which some words agree.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Agreement {
    pub(super) bits: u64,
    pub(super) count: usize,
    /// Chance would give so many agreeing words once in about 2^this times.
    pub(super) surprise: f64,
}

impl Agreement {
    /// Whether `label` begins with these bits.
    pub(super) fn admits(self, label: u64) -> bool {
        lowest(label, self.count) == self.bits
    }
}

pub(super) fn lowest(bits: u64, count: usize) -> u64 {
    bits & u64::MAX.checked_shr(u64::BITS - count as u32).unwrap_or(0)
}

/// The surprise if `agreeing` of `all` words have the same so many `bits`. This is Chernoff's bound,
/// less the bits that name what they agree on.
fn surprise(agreeing: usize, all: usize, bits: usize) -> f64 {
    let share = agreeing as f64 / all as f64;
    let by_chance = 0.5_f64.powi(bits as i32);
    if share <= by_chance {
        return 0.0;
    }
    let part =
        |share: f64, chance: f64| if share > 0.0 { share * (share / chance).log2() } else { 0.0 };
    all as f64 * (part(share, by_chance) + part(1.0 - share, 1.0 - by_chance)) - bits as f64
}

/// The most surprising agreement of `labels` that goes on from `known`, up to `most` bits.
pub(super) fn extended(known: Agreement, mut labels: Vec<u64>, most: usize) -> Option<Agreement> {
    labels.retain(|&label| known.admits(label));
    // In this order, labels with the same lowest bits stand together.
    labels.sort_unstable_by_key(|label| label.reverse_bits());
    let agreement_on = |count: usize| {
        let groups = labels.chunk_by(|&one, &next| lowest(one, count) == lowest(next, count));
        let largest = groups.max_by_key(|group| group.len())?;
        let bits = lowest(largest[0], count);
        // A wrong bit would spoil all later rounds, so the last one must win clearly.
        let rival = bits ^ 1 << (count - 1);
        let dissenting = labels.iter().filter(|&&label| lowest(label, count) == rival).count();
        let lead = largest.len().saturating_sub(dissenting);
        let is_clear =
            largest.len() >= WITNESSES && lead * lead >= 2 * (largest.len() + dissenting);
        let surprise = surprise(largest.len(), labels.len(), count - known.count);
        is_clear.then_some(Agreement { bits, count, surprise })
    };
    (known.count + 1..=most.saturating_sub(LAST_BITS))
        .chain([most])
        .filter_map(agreement_on)
        .max_by(|one, other| one.surprise.total_cmp(&other.surprise))
}
