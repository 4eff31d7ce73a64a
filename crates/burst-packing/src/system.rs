//! The sets that may be packed.

use crate::lists::Lists;
use std::cmp::Ordering;

/// Sets of elements. Both are numbered from 0. Two sets *conflict* if they share an element.
#[derive(Clone, Debug)]
pub struct SetSystem {
    /// The elements of each set.
    pub(crate) sets: Lists,
    /// The sets that hold each element.
    pub(crate) holders: Lists,
}

impl SetSystem {
    /// Each of the `sets` must have at least one element, in ascending order and without repeats.
    pub fn new(sets: Lists) -> Self {
        let elements = sets.iter().flatten().max().map_or(0, |&last| last + 1);
        let holders = sets.inverted(elements);
        Self { sets, holders }
    }

    /// The elements of each set.
    pub fn sets(&self) -> &Lists {
        &self.sets
    }

    /// A packing that takes each set of `order` in turn, unless it conflicts with one taken before.
    pub fn pack_in_order(&self, order: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut is_covered = vec![false; self.holders.count() as usize];
        let mut packing = Vec::new();
        for set in order {
            let elements = self.sets.get(set);
            if elements.iter().any(|&element| is_covered[element as usize]) {
                continue;
            }
            for &element in elements {
                is_covered[element as usize] = true;
            }
            packing.push(set);
        }
        packing
    }

    /// All sets, the smallest first. Taking them in this order gives a fairly large packing.
    pub fn smallest_first(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.sets.count()).collect();
        order.sort_by_key(|&set| self.sets.get(set).len());
        order
    }

    /// Whether two sets share an element.
    pub(crate) fn are_in_conflict(&self, set: u32, other: u32) -> bool {
        let mut first = self.sets.get(set);
        let mut second = self.sets.get(other);
        while let (Some(one), Some(another)) = (first.first(), second.first()) {
            match one.cmp(another) {
                Ordering::Less => first = &first[1..],
                Ordering::Greater => second = &second[1..],
                Ordering::Equal => return true,
            }
        }
        false
    }

    /// How many visits [`Self::for_each_conflict`] makes for `set`.
    pub(crate) fn visits(&self, set: u32) -> u64 {
        self.sets.get(set).iter().map(|&element| self.holders.get(element).len() as u64).sum()
    }

    /// Visits `set` and each set that conflicts with it, once for every element that they share.
    #[inline]
    pub(crate) fn for_each_conflict(&self, set: u32, mut visit: impl FnMut(u32)) {
        for &element in self.sets.get(set) {
            for &other in self.holders.get(element) {
                visit(other);
            }
        }
    }
}
