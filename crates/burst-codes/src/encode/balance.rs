//! Places of a row that set its weight, and still carry data.
//!
//! The patterns of those places are sorted into *sets*. All patterns of a set add the same to the
//! row's sum, and a set has one pattern for each residue of the weight. So an encoder can take any
//! set, fix the sum elsewhere, and then pick the pattern with the weight that it needs. Set r of a
//! sum holds the r-th least pattern of that sum and of each weight.
//!
//! A pattern is read as a number whose lowest bit is the first place. Its *rank* counts the lesser
//! patterns of its sum and weight. A lesser pattern agrees with it above some place, has a 0 there
//! in place of a 1, and makes up the sum and the weight with the places below. So the rank is a sum
//! of table entries, one for each 1, and no pattern is ever listed.

use crate::math::ones;
use alloc::vec;
use alloc::vec::Vec;

/// The most places. With so many, about four patterns in five are in a set.
pub(super) const MOST_PLACES: usize = 32;

/// The largest modulus of a weight.
const MOST_WEIGHTS: usize = 4;

#[derive(Debug)]
pub(super) struct Balance {
    /// What each place adds to the sum.
    steps: Vec<usize>,
    /// The number of different sums.
    sums: usize,
    /// The modulus of the weight, which is 1, 2 or 4.
    weights: usize,
    /// For each i and then each sum, how many patterns of the first i places have each weight.
    counts: Vec<[u32; MOST_WEIGHTS]>,
    /// The number of the first set of each sum, and then the number of sets.
    first_sets: Vec<u64>,
}

impl Balance {
    /// For the places in these `columns`, which count from 1. They are the first of their row, or
    /// multiples of `modulus`.
    pub(super) fn new(columns: &[u64], modulus: u64, weights: usize) -> Self {
        let steps: Vec<usize> = columns.iter().map(|column| (column % modulus) as usize).collect();
        // The table stays small under a large modulus, since the places can add only so much.
        let largest_sum: usize = steps.iter().sum();
        let sums = modulus.min(largest_sum as u64 + 1) as usize;

        let mut counts = vec![[0; MOST_WEIGHTS]; (steps.len() + 1) * sums];
        counts[0][0] = 1;
        for (place, step) in steps.iter().enumerate() {
            let (before, after) = counts[place * sums..].split_at_mut(sums);
            for (sum, by_weight) in before.iter().enumerate() {
                for (weight, count) in by_weight[..weights].iter().enumerate() {
                    // Each pattern goes on with a 0 or with a 1.
                    after[sum][weight] += count;
                    after[(sum + step) % sums][(weight + 1) % weights] += count;
                }
            }
        }

        // A sum has as many sets as its rarest weight has patterns.
        let mut first_sets = vec![0];
        let mut sets = 0;
        for by_weight in &counts[steps.len() * sums..] {
            let rarest = by_weight[..weights].iter().copied().min().unwrap_or(0);
            sets += u64::from(rarest);
            first_sets.push(sets);
        }
        Self { steps, sums, weights, counts, first_sets }
    }

    /// The number of sets.
    pub(super) fn sets(&self) -> u64 {
        self.first_sets[self.sums]
    }

    /// What the patterns of `set` add to the sum.
    pub(super) fn sum_of(&self, set: u64) -> usize {
        self.first_sets.partition_point(|&first| first <= set) - 1
    }

    /// How many patterns of the places below `place` have this `sum` and `weight`.
    #[inline]
    fn count_below(&self, place: usize, sum: usize, weight: usize) -> u64 {
        self.counts[place * self.sums + sum][weight].into()
    }

    /// The pattern of `set` that has the residue of `weight`.
    pub(super) fn pattern(&self, set: u64, weight: u64) -> u64 {
        // The sum, the weight and the rank that the places not yet decided must have.
        let mut sum = self.sum_of(set);
        let mut weight = (weight % self.weights as u64) as usize;
        let mut rank = set - self.first_sets[sum];

        let mut pattern = 0;
        for (place, step) in self.steps.iter().enumerate().rev() {
            // The patterns with a 0 here come before those with a 1.
            let with_zero = self.count_below(place, sum, weight);
            if rank >= with_zero {
                pattern |= 1 << place;
                rank -= with_zero;
                sum = (sum + self.sums - step) % self.sums;
                weight = (weight + self.weights - 1) % self.weights;
            }
        }
        pattern
    }

    /// The set that `pattern` is in, if any.
    pub(super) fn set_of(&self, pattern: u64) -> Option<u64> {
        // The sum, the weight and the rank of the places so far.
        let mut sum = 0;
        let mut weight = 0;
        let mut rank = 0;
        for place in ones(pattern) {
            sum = (sum + self.steps[place]) % self.sums;
            weight = (weight + 1) % self.weights;
            rank += self.count_below(place, sum, weight);
        }
        let set = self.first_sets[sum] + rank;
        (set < self.first_sets[sum + 1]).then_some(set)
    }
}
