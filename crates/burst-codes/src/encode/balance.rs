//! Places of a row that set its weight, and still carry data.
//!
//! The patterns of those places are sorted into *sets*. All patterns of a set add the same to the row's sum, and a set has one
//! pattern for each residue of the weight. So an encoder can take any set, fix the sum elsewhere, and then pick the pattern
//! with the weight that it needs. Set r of a sum holds the r-th least pattern of that sum and of each weight.

use alloc::vec;
use alloc::vec::Vec;

/// The most places. With so many, about four patterns in five are in a set.
pub(super) const MOST_PLACES: usize = 32;

#[derive(Debug)]
pub(super) struct Balance {
    /// What each place adds to the sum.
    steps: Vec<usize>,
    /// The number of sums, and the modulus of the weight, which is 1, 2 or 4.
    sums: usize,
    weights: usize,
    /// For each i and then each sum, how many patterns of the first i places have each weight.
    counts: Vec<[u32; 4]>,
    /// The number of the first set of each sum, and then the number of sets.
    first_sets: Vec<u64>,
}

impl Balance {
    /// For the places in these `columns`, which count from 1. They are the first of their row, or multiples of `modulus`.
    pub(super) fn new(columns: &[u64], modulus: u64, weights: usize) -> Self {
        let steps: Vec<usize> = columns.iter().map(|column| (column % modulus) as usize).collect();
        let sums = modulus.min(steps.iter().sum::<usize>() as u64 + 1) as usize;
        let mut counts = vec![[0; 4]; (steps.len() + 1) * sums];
        counts[0][0] = 1;
        for (before, step) in steps.iter().enumerate().map(|(place, &step)| (place * sums, step)) {
            for (sum, weight) in
                (0..sums).flat_map(|sum| (0..weights).map(move |weight| (sum, weight)))
            {
                let count = counts[before + sum][weight];
                counts[before + sums + sum][weight] += count;
                counts[before + sums + (sum + step) % sums][(weight + 1) % weights] += count;
            }
        }
        let mut first_sets = vec![0];
        for (sum, by_weight) in counts[steps.len() * sums..].iter().enumerate() {
            first_sets.push(
                first_sets[sum] + by_weight[..weights].iter().copied().min().map_or(0, u64::from),
            );
        }
        Self { steps, sums, weights, counts, first_sets }
    }

    pub(super) fn sets(&self) -> u64 {
        self.first_sets[self.sums]
    }

    /// What the patterns of `set` add to the sum.
    pub(super) fn sum_of(&self, set: u64) -> usize {
        self.first_sets.partition_point(|&first| first <= set) - 1
    }

    /// The pattern of `set` that has the residue of `weight`.
    pub(super) fn pattern(&self, set: u64, weight: u64) -> u64 {
        let (mut sum, mut weight) = (self.sum_of(set), (weight % self.weights as u64) as usize);
        let (mut rank, mut pattern) = (set - self.first_sets[sum], 0);
        for (place, step) in self.steps.iter().enumerate().rev() {
            if let Some(rest) =
                rank.checked_sub(self.counts[place * self.sums + sum][weight].into())
            {
                (sum, weight) = (
                    (sum + self.sums - step) % self.sums,
                    (weight + self.weights - 1) % self.weights,
                );
                (rank, pattern) = (rest, pattern | 1 << place);
            }
        }
        pattern
    }

    /// The set that `pattern` is in, if any.
    pub(super) fn set_of(&self, pattern: u64) -> Option<u64> {
        let (mut sum, mut weight, mut rank) = (0, 0, 0);
        for (place, step) in
            self.steps.iter().enumerate().filter(|(place, _)| pattern >> place & 1 == 1)
        {
            (sum, weight) = ((sum + step) % self.sums, (weight + 1) % self.weights);
            rank += u64::from(self.counts[place * self.sums + sum][weight]);
        }
        Some(self.first_sets[sum] + rank).filter(|&set| set < self.first_sets[sum + 1])
    }
}
