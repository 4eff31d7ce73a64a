//! Telling that reads still have something besides their strands, such as a primer.

use crate::bases::Base;
use std::collections::{BTreeSet, HashMap};

/// The bases in a stretch that unrelated strands do not share by chance.
const STRETCH: usize = 12;

/// A stretch that a quarter of `reads` have, though they are not all alike.
pub(super) fn shared_stretch(reads: &[Vec<Base>]) -> Option<&[Base]> {
    let mut counts: HashMap<&[Base], usize> = HashMap::new();
    for stretch in reads.iter().flat_map(|read| read.windows(STRETCH).collect::<BTreeSet<_>>()) {
        *counts.entry(stretch).or_default() += 1;
    }
    let is_common = |count: usize| 4 * count >= reads.len();
    let rare: usize = counts.values().filter(|&&count| !is_common(count)).sum();
    let is_varied = 2 * rare > counts.values().sum();
    let (stretch, count) = counts.into_iter().max_by_key(|&(stretch, count)| (count, stretch))?;
    (is_varied && is_common(count)).then_some(stretch)
}
