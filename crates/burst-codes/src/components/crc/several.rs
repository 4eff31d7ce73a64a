//! Trapping several bursts.
//!
//! Once the bursts' sizes are fixed, a word's remainder is a sum with one term for each burst, and that
//! term depends only on the burst's place and on the bits that it took. So the sums of the first bursts
//! go in a table, and those of the others are looked up.
//!
//! Each burst is placed as late as it can be, at the first symbol where the two words differ. A word
//! then comes up once for each list of sizes, and not once for each place in a run. Insertions that touch
//! count as one step, and one that touches another burst goes behind it.

use crate::channel::{BurstChannel, Bursts};
use crate::error::BuildError;
use crate::math::low_bits;
use crate::word::{Bits, Word, length_change};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_core::noise::STRIDE;
use burst_core::polynomial::Modulus;
use core::ops::ControlFlow;

/// The base-2 logarithms of the most lists of sizes, the most sums for a word, and the largest table.
const LIST_LIMIT: u32 = 17;
const STEP_LIMIT: u32 = 30;
const TABLE_LIMIT: u32 = 22;

/// One burst, or several insertions that touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    removed: usize,
    change: isize,
}

/// The sizes of the bursts from the first to the last. Those before `split` are one half.
#[derive(Clone, Debug)]
struct List {
    steps: Vec<Step>,
    split: usize,
    is_first_half_smaller: bool,
}

/// The search for the words that up to some number of bursts turn into a received one.
#[derive(Clone, Debug)]
pub(super) struct Trap {
    length: usize,
    symbol_bits: usize,
    /// The lists for each change of length.
    lists: BTreeMap<isize, Vec<List>>,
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

impl Trap {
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
            trap.lists.entry(change).or_default().push(List {
                steps,
                split,
                is_first_half_smaller: first <= second,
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
        let of_change = |lists: &Vec<List>| lists.iter().map(|list| self.ways(&list.steps)).sum();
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
        let powers =
            core::iter::successors(Some(modulus.power_of_z(modulus.degree() as u128)), |&power| {
                Some(modulus.times_z(power))
            });
        let mut weights: Vec<u64> = powers.take(self.length).map(fold).collect();
        weights.reverse();
        let mut search =
            Search { received, weights, width: self.symbol_bits, sums: BTreeMap::new() };
        let mut table = Table::default();
        lists.iter().try_for_each(|list| search.meet(list, fold(remainder), &mut table, visit))
    }
}

/// A linear map to 64 bits. The caller checks the whole remainder.
fn fold(remainder: u128) -> u64 {
    remainder as u64 ^ (remainder >> 64) as u64
}

/// Where a step begins in the sent word, and the bits that it took.
#[derive(Clone, Copy, Debug, Default)]
struct Choice {
    start: u32,
    taken: u32,
}

/// A step at one place, and its term if the bits that it took were zeros.
#[derive(Clone, Copy)]
struct Place {
    start: u32,
    /// The first place for the next step.
    next: u32,
    /// How many bits it took, and the first symbol that they cannot begin with, if there is one.
    bits: u8,
    barred: Option<u8>,
    sum: u64,
}

struct Search<'a> {
    received: &'a Bits,
    /// What each bit of the sent word adds to the remainder.
    weights: Vec<u64>,
    width: usize,
    /// For each shift of the received word, what its bits before each place add.
    sums: BTreeMap<isize, Vec<u64>>,
}

/// The sums of one half, with their choices. A filter that fits the cache turns most lookups away.
#[derive(Default)]
struct Table {
    entries: Vec<(u64, u32)>,
    choices: Vec<Choice>,
    heads: Vec<u32>,
    filter: Vec<u64>,
}

impl Table {
    /// The bit of the filter for `sum`. Each head has 16 of them.
    #[inline]
    fn slot(&self, sum: u64) -> usize {
        (sum.wrapping_mul(STRIDE) >> (60 - self.heads.len().trailing_zeros())) as usize
    }

    fn index(&mut self) {
        let size = self.entries.len().next_power_of_two().max(4);
        self.heads.clear();
        self.heads.resize(size, u32::MAX);
        self.filter.clear();
        self.filter.resize(size / 4, 0);
        for index in 0..self.entries.len() {
            let slot = self.slot(self.entries[index].0);
            self.filter[slot / 64] |= 1 << (slot % 64);
            self.entries[index].1 = core::mem::replace(&mut self.heads[slot / 16], index as u32);
        }
    }

    #[inline]
    fn may_hold(&self, sum: u64) -> bool {
        let slot = self.slot(sum);
        self.filter[slot / 64] >> (slot % 64) & 1 == 1
    }

    fn find(&self, sum: u64) -> impl Iterator<Item = usize> {
        let valid = |index: u32| (index != u32::MAX).then_some(index as usize);
        let chain = core::iter::successors(valid(self.heads[self.slot(sum) / 16]), move |&index| {
            valid(self.entries[index].1)
        });
        chain.filter(move |&index| self.entries[index].0 == sum)
    }
}

impl Search<'_> {
    /// The received symbol that stands at `at` of the sent word under `shift`.
    fn symbol(&self, at: usize, shift: isize) -> Option<u8> {
        let at =
            at.checked_add_signed(shift).filter(|at| at + self.width <= self.received.len())?;
        Some(kernels::read_int(self.received, at..at + self.width) as u8)
    }

    fn bit(&self, at: usize, shift: isize) -> bool {
        at.checked_add_signed(shift).and_then(|at| self.received.get(at)).is_some_and(|bit| *bit)
    }

    fn prepare(&mut self, shift: isize) {
        if !self.sums.contains_key(&shift) {
            let running = self.weights.iter().enumerate().scan(0, |sum, (at, weight)| {
                *sum ^= weight * u64::from(self.bit(at, shift));
                Some(*sum)
            });
            self.sums.insert(shift, [0].into_iter().chain(running).collect());
        }
    }

    /// Where `step` can be, after earlier ones have shifted the word by `shift`.
    fn places(&self, step: Step, shift: isize) -> Vec<Place> {
        let (length, after) = (self.weights.len(), shift + step.change);
        let (sums_before, sums_after) = (&self.sums[&shift], &self.sums[&after]);
        let place = |start: usize| {
            let (end, seen) = (
                length.min(start + step.removed),
                self.symbol(start, shift).filter(|_| start < length),
            );
            let slides = step.removed == 0 && seen.is_some() && seen == self.symbol(start, after);
            (!slides).then(|| Place {
                start: start as u32,
                next: length.min(end.max(start + self.width)) as u32,
                bits: (end - start) as u8,
                barred: seen.filter(|_| end > start),
                sum: sums_before[start] ^ sums_after[end],
            })
        };
        (0..=length).step_by(self.width).filter_map(place).collect()
    }

    /// Visits `sum` plus that of each choice for these steps from `from` on. `chosen` has room for them at its end.
    #[inline]
    fn each_sum(
        &self,
        places: &[Vec<Place>],
        (from, sum): (u32, u64),
        chosen: &mut [Choice],
        visit: &mut impl FnMut(u64, &[Choice]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some((own, later)) = places.split_first() else { return visit(sum, chosen) };
        let index = chosen.len() - places.len();
        for place in &own[own.partition_point(|place| place.start < from)..] {
            let weights = &self.weights[place.start as usize..][..place.bits.into()];
            let (first, others) = weights.split_at(self.width.min(weights.len()));
            for symbol in
                (0..1_u32 << first.len()).filter(|&symbol| Some(symbol as u8) != place.barred)
            {
                let mut sum =
                    first.iter().enumerate().fold(sum ^ place.sum, |sum, (at, weight)| {
                        sum ^ (weight * u64::from(symbol >> at & 1))
                    });
                // In a Gray code, each content differs from the last in one bit.
                for number in 0..1_u32 << others.len() {
                    sum ^= others.get(number.trailing_zeros() as usize).unwrap_or(&0);
                    chosen[index] = Choice {
                        start: place.start,
                        taken: symbol | (number ^ number >> 1) << first.len(),
                    };
                    match later {
                        [] => visit(sum, chosen),
                        _ => self.each_sum(later, (place.next, sum), chosen, visit),
                    }?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The sent word for these choices, if they are in order.
    fn word(&self, steps: &[Step], chosen: &[Choice]) -> Option<Word> {
        let length = self.weights.len();
        let is_ordered = |(pair, step): (&[Choice], &Step)| {
            length.min(pair[0].start as usize + step.removed.max(self.width))
                <= pair[1].start as usize
        };
        chosen.windows(2).zip(steps).all(is_ordered).then_some(())?;
        let (mut word, mut shift) = (Word::new(), 0);
        let copy = |word: &mut Word, end: usize, shift: isize| {
            if end > word.len() {
                kernels::append(
                    word,
                    self.received.get(
                        word.len().checked_add_signed(shift)?..end.checked_add_signed(shift)?,
                    )?,
                );
            }
            Some(())
        };
        for (step, choice) in steps.iter().zip(chosen) {
            copy(&mut word, choice.start as usize, shift)?;
            let count = step.removed.min(length - word.len());
            kernels::append_int(&mut word, u64::from(choice.taken) & low_bits(count) as u64, count);
            shift += step.change;
        }
        copy(&mut word, length, shift).map(|()| word)
    }

    fn meet(
        &mut self,
        list: &List,
        remainder: u64,
        table: &mut Table,
        visit: &mut dyn FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut places, mut shift) = (Vec::new(), 0);
        self.prepare(shift);
        for &step in &list.steps {
            self.prepare(shift + step.change);
            places.push(self.places(step, shift));
            shift += step.change;
        }
        let (first, second) = places.split_at(list.split);
        let (listed, sought) =
            if list.is_first_half_smaller { (first, second) } else { (second, first) };
        table.entries.clear();
        table.choices.clear();
        self.each_sum(
            listed,
            (0, 0),
            &mut vec![Choice::default(); listed.len()],
            &mut |sum, chosen| {
                table.entries.push((sum, 0));
                chosen.iter().for_each(|&choice| table.choices.push(choice));
                ControlFlow::Continue(())
            },
        )?;
        table.index();
        let mut matched = |sum: u64, chosen: &[Choice]| {
            table.find(sum).try_for_each(|index| {
                let other = &table.choices[index * listed.len()..][..listed.len()];
                let all =
                    if list.is_first_half_smaller { [other, chosen] } else { [chosen, other] }
                        .concat();
                self.word(&list.steps, &all).map_or(ControlFlow::Continue(()), |word| visit(&word))
            })
        };
        let wanted = remainder ^ self.sums[&shift][self.weights.len()];
        self.each_sum(
            sought,
            (0, wanted),
            &mut vec![Choice::default(); sought.len()],
            &mut |sum, chosen| {
                if table.may_hold(sum) { matched(sum, chosen) } else { ControlFlow::Continue(()) }
            },
        )
    }
}
