//! The best coset of one row, with its words in order.

use super::tables::Tables;
use crate::count::cosets::Cosets;
use crate::count::exact::{Counted, count_whole};
use crate::lab::Lab;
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
    /// Ascending, with the first bit lowest.
    List(Vec<u32>),
}

impl RankedCoset {
    /// The best coset of `row`. If it is ranked by tables, every `stride`-th of them is kept.
    pub(super) fn best(row: &dyn Family, stride: usize) -> Result<Self, BuildError> {
        let lab = Lab::new();
        let Counted { syndrome, size, .. } = count_whole::<BigUint>(row, &lab)?;
        let order = match row.trellis() {
            // A trellis knows nothing of a screen, so a screened row is listed.
            Some(trellis) if row.seed_bits() == 0 => {
                Order::Tables(Tables::new(trellis, &syndrome, stride))
            }
            _ => {
                let cosets = Cosets::of(row, &lab)?;
                let members = cosets.find(row, &syndrome);
                Order::List(members.iter().map(|member| member.number).collect())
            }
        };
        Ok(Self { syndrome, size, length: row.length(), order })
    }

    /// Sets `word` to the word of this `rank`, if there is one.
    pub(super) fn unrank(&self, rank: BigUint, word: &mut Word) -> Option<()> {
        word.clear();
        match &self.order {
            Order::Tables(tables) => tables.unrank(rank, word),
            Order::List(numbers) => {
                let index = usize::try_from(rank).ok()?;
                let number = *numbers.get(index)?;
                kernels::append_int(word, number.into(), self.length);
                Some(())
            }
        }
    }

    /// The rank of `word`, if it is in the coset.
    pub(super) fn rank(&self, word: &Bits) -> Option<BigUint> {
        match &self.order {
            Order::Tables(tables) => tables.rank(word),
            Order::List(numbers) => {
                let number = kernels::read_int(word, 0..self.length) as u32;
                numbers.binary_search(&number).ok().map(BigUint::from)
            }
        }
    }
}
