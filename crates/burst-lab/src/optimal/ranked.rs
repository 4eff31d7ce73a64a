//! The best coset of one row, with its words in order.

use super::tables::Tables;
use crate::count::cosets::Cosets;
use crate::count::exact::{Counted, count_whole};
use crate::count::structure::trellis_of;
use crate::lab::Lab;
use crate::numbering::Numbering;
use burst_codes::{Bits, BuildError, Family, Syndrome, Word, kernels};
use num_bigint::BigUint;

pub(super) struct RankedCoset {
    pub(super) syndrome: Syndrome,
    pub(super) size: BigUint,
    length: usize,
    order: Order,
}

/// The two orders differ, and stored words depend on which of them a row has.
enum Order {
    /// Lexicographic, from the first bit.
    Tables(Tables),
    /// The words' patterns, ascending, with the first bit lowest.
    List(Vec<u64>),
}

impl RankedCoset {
    /// The best coset of `row`. If it is ranked by tables, every `stride`-th of them is kept.
    pub(super) fn best(row: &dyn Family, stride: usize) -> Result<Self, BuildError> {
        let lab = Lab::new();
        let Counted { syndrome, size, .. } = count_whole::<BigUint>(row, &lab)?;
        let order = match trellis_of(row) {
            // A trellis knows nothing of a screen, so a screened row is listed.
            Some(trellis) if row.seed_bits() == 0 => {
                Order::Tables(Tables::new(trellis, &syndrome, stride))
            }
            _ => {
                let cosets = Cosets::of(row, &lab)?;
                let members = cosets.find(row, &syndrome);
                let numbering = Numbering::of(row);
                let patterns = members.iter().map(|member| numbering.pattern(member.number.into()));
                Order::List(patterns.collect())
            }
        };
        Ok(Self { syndrome, size, length: row.length(), order })
    }

    /// Sets `word` to the word of this `rank`, if there is one.
    pub(super) fn unrank(&self, rank: BigUint, word: &mut Word) -> Option<()> {
        word.clear();
        match &self.order {
            Order::Tables(tables) => tables.unrank(rank, word),
            Order::List(patterns) => {
                let index = usize::try_from(rank).ok()?;
                let pattern = *patterns.get(index)?;
                kernels::append_int(word, pattern, self.length);
                Some(())
            }
        }
    }

    /// The rank of `word`, if it is in the coset.
    pub(super) fn rank(&self, word: &Bits) -> Option<BigUint> {
        match &self.order {
            Order::Tables(tables) => tables.rank(word),
            Order::List(patterns) => {
                let pattern = kernels::read_int(word, 0..self.length);
                patterns.binary_search(&pattern).ok().map(BigUint::from)
            }
        }
    }
}
