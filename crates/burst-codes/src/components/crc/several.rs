//! Trapping several bursts.
//!
//! Once the bursts' sizes are fixed, a word's remainder is a sum with one term for each burst, and
//! that term depends only on the burst's place and on the bits that it took. So the sums of the
//! first bursts go in a table, and those of the others are looked up.
//!
//! Each burst is placed as late as it can be, at the first symbol where the two words differ. A
//! word then comes up once for each list of sizes, and not once for each place in a run. Insertions
//! that touch count as one step, and one that touches another burst goes after it.

use super::search::{BurstSizes, search};
use super::terms::Step;
use crate::alphabet_size::AlphabetSize;
use crate::channel::{BurstChannel, Bursts};
use crate::error::BuildError;
use crate::word::{Bits, Word, length_change};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use burst_core::polynomial::Modulus;
use core::ops::ControlFlow;

/// The base-2 logarithm of the most lists of sizes, which are all kept with the code.
const LOG2_MAX_LISTS: u32 = 17;
/// The base-2 logarithm of the most sums for a word, which bounds the time.
const LOG2_MAX_STEPS: u32 = 30;
/// The base-2 logarithm of the most entries in a table, which bounds the memory.
const LOG2_MAX_ENTRIES: u32 = 22;

/// The search for the words that up to some number of bursts turn into a received one.
#[derive(Clone, Debug)]
pub(super) struct MultiBurstSearch {
    length: usize,
    alphabet_size: AlphabetSize,
    /// The lists for each change of length.
    lists: BTreeMap<isize, Vec<BurstSizes>>,
}

/// Every list of steps that `count` bursts or fewer can be.
fn lists(bursts: Bursts, count: usize) -> Result<Vec<Vec<Step>>, BuildError> {
    let shapes = bursts.shapes();
    let log2_lists = count as f64 * libm::log2(shapes.len() as f64);
    BuildError::check_cost("listing the sizes of the bursts", log2_lists, "lists", LOG2_MAX_LISTS)?;

    let mut all = BTreeSet::new();
    // The lists that the last round found first. Only these can give new ones.
    let mut latest = vec![Vec::new()];
    for _ in 0..count {
        for list in core::mem::take(&mut latest) {
            for shape in &shapes {
                let step = Step { removed: shape.removed(), change: shape.change() };
                for longer in extensions(&list, step) {
                    if all.insert(longer.clone()) {
                        latest.push(longer);
                    }
                }
            }
        }
    }
    Ok(all.into_iter().collect())
}

/// The lists that one more burst can make of `list`. The burst is a step of its own, or an
/// insertion that touches the last one and joins it.
fn extensions(list: &[Step], step: Step) -> Vec<Vec<Step>> {
    let mut longer = vec![[list, &[step]].concat()];
    if let Some((last, earlier)) = list.split_last()
        && last.removed == 0
        && step.removed == 0
    {
        let joined = Step { removed: 0, change: last.change + step.change };
        longer.push([earlier, &[joined]].concat());
    }
    longer
}

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Decoding,
    /// Finding a word's rivals, which have the same length as the word.
    Certifying,
}

impl Purpose {
    /// What an error calls the work.
    pub(super) fn job(self) -> &'static str {
        match self {
            Self::Decoding => "trapping several bursts in a word",
            Self::Certifying => "certifying a word",
        }
    }
}

impl MultiBurstSearch {
    /// The search for up to `count` of `bursts`.
    pub(super) fn new(
        length: usize,
        bursts: Bursts,
        count: usize,
        purpose: Purpose,
    ) -> Result<Self, BuildError> {
        let mut search =
            Self { length, alphabet_size: bursts.alphabet_size(), lists: BTreeMap::new() };
        // The weights of a word's bits are a table too.
        let mut largest_table = length as f64;
        let mut work_by_change = BTreeMap::<isize, f64>::new();
        for steps in lists(bursts, count)? {
            let change = steps.iter().map(|step| step.change).sum();
            if purpose == Purpose::Certifying && change != 0 {
                continue;
            }
            let split = search.cheapest_split(&steps);
            let first = search.ways(&steps[..split]);
            let second = search.ways(&steps[split..]);
            largest_table = largest_table.max(first.min(second));
            *work_by_change.entry(change).or_default() += first + second;
            search.lists.entry(change).or_default().push(BurstSizes {
                steps,
                split,
                is_first_half_smaller: first <= second,
                entries: first.min(second) as usize,
                lookups: first.max(second) as usize,
            });
        }

        let job = purpose.job();
        let log2_steps = libm::log2(work_by_change.into_values().fold(1.0, f64::max));
        BuildError::check_cost(job, log2_steps, "steps", LOG2_MAX_STEPS)?;
        let log2_entries = libm::log2(largest_table);
        BuildError::check_cost(job, log2_entries, "entries of a table", LOG2_MAX_ENTRIES)?;
        Ok(search)
    }

    /// How many of `steps` go in the first half, so that the halves have the fewest sums together.
    fn cheapest_split(&self, steps: &[Step]) -> usize {
        let work = |split: usize| self.ways(&steps[..split]) + self.ways(&steps[split..]);
        (0..steps.len()).min_by(|&one, &other| work(one).total_cmp(&work(other))).unwrap_or(0)
    }

    /// About how many places and contents these steps have in a random word.
    fn ways(&self, steps: &[Step]) -> f64 {
        // A step counts only where the two words differ in its first symbol.
        let places = (self.alphabet_size.symbols_in(self.length) + 1) as f64;
        let differing = places * (1.0 - 1.0 / self.alphabet_size.q() as f64);
        let mut ways = 1.0;
        // The steps stand in one order, so the product is divided by the factorial of their number.
        for (step, number) in steps.iter().zip(1..) {
            ways *=
                differing * self.alphabet_size.number_of_words(step.removed) / f64::from(number);
        }
        ways
    }

    /// About how many words explain a received word of the worst length, erring high.
    pub(super) fn origins(&self) -> f64 {
        let of_change =
            |lists: &Vec<BurstSizes>| lists.iter().map(|list| self.ways(&list.steps)).sum();
        self.lists.values().map(of_change).fold(1.0, f64::max)
    }

    /// Visits every word that may have `received` in its ball and whose remainder differs from that
    /// of zeros by `remainder`, and a few others. It may visit one several times.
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
        search(modulus, self.length, self.alphabet_size, lists, received, remainder, visit)
    }
}
