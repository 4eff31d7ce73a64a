//! Trapping several bursts.
//!
//! Once the bursts' sizes are fixed, a word's remainder is a sum with one term for each burst, and that
//! term depends only on the burst's place and on the bits that it took. So the sums of the first bursts
//! go in a table, and those of the others are looked up.
//!
//! Each burst is placed as late as it can be, at the first symbol where the two words differ. A word
//! then comes up once for each list of sizes, and not once for each place in a run. Insertions that touch
//! count as one step, and one that touches another burst goes after it.

use super::search::{BurstSizes, Step, search};
use crate::channel::{BurstChannel, Bursts};
use crate::error::BuildError;
use crate::word::{Bits, Word, length_change};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use burst_core::polynomial::Modulus;
use core::ops::ControlFlow;

/// The base-2 logarithms of the most lists of sizes, the most sums for a word, and the largest table.
const LIST_LIMIT: u32 = 17;
const STEP_LIMIT: u32 = 30;
const TABLE_LIMIT: u32 = 22;

/// The search for the words that up to some number of bursts turn into a received one.
#[derive(Clone, Debug)]
pub(super) struct MultiBurstSearch {
    length: usize,
    symbol_bits: usize,
    /// The lists for each change of length.
    lists: BTreeMap<isize, Vec<BurstSizes>>,
}

/// Every list of steps that `count` bursts or fewer can be.
fn lists(bursts: Bursts, count: usize) -> Result<Vec<Vec<Step>>, BuildError> {
    let shapes = bursts.shapes();
    BuildError::check_cost(
        "listing the sizes of the bursts",
        count as f64 * libm::log2(shapes.len() as f64),
        "lists",
        LIST_LIMIT,
    )?;
    let mut costs = BTreeMap::from([(Vec::<Step>::new(), 0)]);
    for cost in 1..=count {
        let latest: Vec<Vec<Step>> =
            costs.iter().filter(|list| *list.1 == cost - 1).map(|list| list.0.clone()).collect();
        for (list, shape) in
            latest.iter().flat_map(|list| shapes.iter().map(move |shape| (list, shape)))
        {
            let step = Step { removed: shape.removed(), change: shape.change() };
            costs.entry([&list[..], &[step]].concat()).or_insert(cost);
            if let Some((Step { removed: 0, change }, earlier)) =
                list.split_last().filter(|_| step.removed == 0)
            {
                costs
                    .entry([earlier, &[Step { removed: 0, change: change + step.change }]].concat())
                    .or_insert(cost);
            }
        }
    }
    Ok(costs.into_keys().filter(|list| !list.is_empty()).collect())
}

impl MultiBurstSearch {
    /// For `count` of `bursts`. With `only`, it is for just that change of length.
    pub(super) fn new(
        length: usize,
        bursts: Bursts,
        count: usize,
        only: Option<isize>,
    ) -> Result<Self, BuildError> {
        let mut trap = Self { length, symbol_bits: bursts.symbol_bits(), lists: BTreeMap::new() };
        let (mut table, mut work) = (length as f64, BTreeMap::<isize, f64>::new());
        for steps in lists(bursts, count)? {
            let change = steps.iter().map(|step| step.change).sum();
            if only.is_some_and(|only| only != change) {
                continue;
            }
            let halves = |split: usize| (trap.ways(&steps[..split]), trap.ways(&steps[split..]));
            let both = |split: &usize| halves(*split).0 + halves(*split).1;
            let split = (0..steps.len())
                .min_by(|one, other| both(one).total_cmp(&both(other)))
                .unwrap_or(0);
            let (first, second) = halves(split);
            table = table.max(first.min(second));
            *work.entry(change).or_default() += first + second;
            trap.lists.entry(change).or_default().push(BurstSizes {
                steps,
                split,
                is_first_half_smaller: first <= second,
                entries: first.min(second) as usize,
                lookups: first.max(second) as usize,
            });
        }
        let job = "trapping several bursts in a word";
        BuildError::check_cost(
            job,
            libm::log2(work.into_values().fold(1.0, f64::max)),
            "steps",
            STEP_LIMIT,
        )?;
        BuildError::check_cost(job, libm::log2(table), "entries of a table", TABLE_LIMIT)?;
        Ok(trap)
    }

    /// About how many places and contents these steps have in a random word.
    fn ways(&self, steps: &[Step]) -> f64 {
        let differing = (self.length / self.symbol_bits + 1) as f64
            * (1.0 - libm::exp2(-(self.symbol_bits as f64)));
        steps
            .iter()
            .zip(1..)
            .map(|(step, number)| differing * libm::exp2(step.removed as f64) / f64::from(number))
            .product()
    }

    /// About how many words explain a received word of the worst length, erring high.
    pub(super) fn origins(&self) -> f64 {
        let of_change =
            |lists: &Vec<BurstSizes>| lists.iter().map(|list| self.ways(&list.steps)).sum();
        self.lists.values().map(of_change).fold(1.0, f64::max)
    }

    /// Visits every word that may have `received` in its ball and whose remainder differs from that of
    /// zeros by `remainder`, and a few others. It may visit one several times.
    pub(super) fn run(
        &self,
        modulus: Modulus,
        received: &Bits,
        remainder: u128,
        visit: &mut dyn FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some(lists) = self.lists.get(&length_change(self.length, received.len())) else {
            return ControlFlow::Continue(());
        };
        search(modulus, (self.length, self.symbol_bits), lists, received, remainder, visit)
    }
}
