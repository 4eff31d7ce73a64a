//! Meeting in the middle, for one received word and the lists of sizes that fit its length.

use super::table::{Choice, Table};
use crate::math::low_bits;
use crate::word::{Bits, Word};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_core::polynomial::Modulus;
use core::ops::ControlFlow;

/// One burst, or several insertions that touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    pub(super) removed: usize,
    pub(super) change: isize,
}

/// The sizes of the bursts from the first to the last. Those before `split` are one half.
#[derive(Clone, Debug)]
pub(super) struct BurstSizes {
    pub(super) steps: Vec<Step>,
    pub(super) split: usize,
    pub(super) is_first_half_smaller: bool,
    /// About how many sums the smaller half has, and the larger.
    pub(super) entries: usize,
    pub(super) lookups: usize,
}

/// Does the work of [`MultiBurstSearch::run`](super::several::MultiBurstSearch::run), for words of `length` bits and symbols of `width`.
pub(super) fn search(
    modulus: Modulus,
    (length, width): (usize, usize),
    lists: &[BurstSizes],
    received: &Bits,
    remainder: u128,
    visit: &mut dyn FnMut(&Word) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let powers =
        core::iter::successors(Some(modulus.power_of_z(modulus.degree() as u128)), |&power| {
            Some(modulus.times_z(power))
        });
    let mut weights: Vec<u64> = powers.take(length).map(fold).collect();
    weights.reverse();
    let symbol = |index| kernels::read_int(received, index * width..(index + 1) * width) as u8;
    let symbols = (0..received.len() / width).map(symbol).collect();
    let sums = BTreeMap::new();
    match width {
        1 => Search::<true> { received, symbols, weights, width, sums }.run(
            lists,
            fold(remainder),
            visit,
        ),
        _ => Search::<false> { received, symbols, weights, width, sums }.run(
            lists,
            fold(remainder),
            visit,
        ),
    }
}

/// A linear map to 64 bits. The caller checks the whole remainder.
fn fold(remainder: u128) -> u64 {
    remainder as u64 ^ (remainder >> 64) as u64
}

/// Looks up a sum that has passed the sieve, with the choices that gave it.
type Matcher<'a> = dyn FnMut(&Table, u64, &[Choice]) -> ControlFlow<()> + 'a;

/// In the place of a symbol, past the end of a word.
const NONE: u16 = 1 << 8;

/// A step at one place, and its term if the bits that it took were zeros.
#[derive(Clone, Copy, Default)]
struct Place {
    start: u32,
    /// How many bits it took, and the symbol that stands there now, which they cannot begin with.
    bits: u16,
    seen: u16,
    sum: u64,
}

/// `BINARY` says that a symbol is one bit, for the compiler to make use of.
struct Search<'a, const BINARY: bool> {
    received: &'a Bits,
    symbols: Vec<u8>,
    /// What each bit of the sent word adds to the remainder.
    weights: Vec<u64>,
    width: usize,
    /// For each shift of the received word, what its bits before each place add.
    sums: BTreeMap<isize, Vec<u64>>,
}

impl<const BINARY: bool> Search<'_, BINARY> {
    #[inline(always)]
    fn width(&self) -> usize {
        if BINARY { 1 } else { self.width }
    }

    fn run(
        mut self,
        lists: &[BurstSizes],
        remainder: u64,
        visit: &mut dyn FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut buffers = Default::default();
        lists.iter().try_for_each(|list| self.meet(list, remainder, &mut buffers, visit))
    }

    fn prepare(&mut self, shift: isize) {
        if self.sums.contains_key(&shift) {
            return;
        }
        let (mut sums, mut sum) = (vec![0; self.weights.len() + 1], 0);
        // The sent word's bits from `first` to `end` stand over received ones.
        let first = shift.min(0).unsigned_abs().min(self.weights.len());
        let end =
            self.received.len().saturating_add_signed(-shift).clamp(first, self.weights.len());
        for from in (first..end).step_by(64) {
            let (count, at) = ((end - from).min(64), from.wrapping_add_signed(shift));
            let mut bits = kernels::read_int(self.received, at..at + count);
            for (weight, out) in self.weights[from..from + count].iter().zip(&mut sums[from + 1..])
            {
                sum ^= weight & (bits & 1).wrapping_neg();
                (*out, bits) = (sum, bits >> 1);
            }
        }
        sums[end + 1..].fill(sum);
        self.sums.insert(shift, sums);
    }

    /// Sets `places` to where `step` can be, after earlier ones have shifted the word by `shift`.
    fn places(&self, step: Step, shift: isize, places: &mut Vec<Place>) {
        let (length, width, after) = (self.weights.len(), self.width(), shift + step.change);
        let (sums_before, sums_after) =
            (&self.sums[&shift][..=length], &self.sums[&after][..=length]);
        let [own, later] = [shift, after].map(|shift| shift / width as isize);
        let symbol = |index: usize, by| {
            self.symbols.get(index.wrapping_add_signed(by)).map_or(NONE, |&symbol| symbol.into())
        };
        places.resize(length / width + 1, Place::default());
        let (room, mut count) = (&mut places[..], 0);
        for index in 0..room.len() {
            let start = index * width;
            let (end, seen) = (
                length.min(start + step.removed),
                if start < length { symbol(index, own) } else { NONE },
            );
            room[count] = Place {
                start: start as u32,
                bits: (end - start) as u16,
                seen,
                sum: sums_before[start] ^ sums_after[end],
            };
            // An insertion that can slide on counts at the next place. Half do, so this must not branch.
            count +=
                usize::from(step.removed > 0 || (seen == NONE) | (seen != symbol(index, later)));
        }
        places.truncate(count);
    }

    /// The first place for the step after one at `place`.
    #[inline(always)]
    fn after(&self, place: &Place) -> u32 {
        self.weights.len().min(place.start as usize + usize::from(place.bits).max(self.width()))
            as u32
    }

    /// Visits `sum` plus the term of each choice at `place`, if that passes `sieve`.
    #[inline(always)]
    fn each_choice(
        &self,
        place: &Place,
        sum: u64,
        sieve: impl Fn(u64) -> u64,
        mut visit: impl FnMut(u64, Choice) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let weights = &self.weights[place.start as usize..][..place.bits.into()];
        let (first, others) = weights.split_at(self.width().min(weights.len()));
        // Four contents are sifted in one branch.
        let (near, far) = others.split_at(others.len().min(2));
        let [one, two] = [0, 1].map(|at| near.get(at).copied().unwrap_or(0));
        let (four, distinct) = ([0, one, two, one ^ two], !(!0 << (1 << near.len())));
        // Counting on from the barred symbol leaves it out without a branch.
        let is_barred = place.seen != NONE && place.bits > 0;
        let barred = u32::from(place.seen) * u32::from(is_barred);
        for symbol in (is_barred.into()..1_u32 << first.len()).map(|number| number ^ barred) {
            let term = |sum, (at, weight): (usize, &u64)| {
                sum ^ weight & u64::from(symbol >> at & 1).wrapping_neg()
            };
            let mut sum = first.iter().enumerate().fold(sum ^ place.sum, term);
            // In a Gray code, each content differs from the last in one bit.
            for number in 0_u32.. {
                let verdict = |low: usize| sieve(sum ^ four[low]);
                let mut passing = 0_u32;
                if (verdict(0) | verdict(1) | verdict(2) | verdict(3)) & 1 == 1 {
                    passing = (0..4)
                        .fold(0, |passing, low| passing | (verdict(low) as u32 & 1) << low)
                        & distinct;
                }
                while passing != 0 {
                    let low = passing.trailing_zeros() % 4;
                    let taken = symbol | (low | (number ^ number >> 1) << 2) << first.len();
                    visit(sum ^ four[low as usize], Choice { start: place.start, taken })?;
                    passing &= passing - 1;
                }
                let Some(weight) = far.get(number.trailing_ones() as usize) else { break };
                sum ^= weight;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits `sum` plus that of each choice for these steps from `from` on, if it passes `sieve`.
    /// `chosen` has room for them at its end.
    #[inline]
    fn each_sum(
        &self,
        places: &[Vec<Place>],
        (from, sum): (u32, u64),
        chosen: &mut [Choice],
        sieve: impl Fn(u64) -> u64 + Copy,
        visit: &mut impl FnMut(u64, &[Choice]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some((own, later)) = places.split_first() else { return visit(sum, chosen) };
        let index = chosen.len() - places.len();
        for place in &own[own.partition_point(|place| place.start < from)..] {
            match later {
                [] => self.each_choice(place, sum, sieve, |sum, choice| {
                    chosen[index] = choice;
                    visit(sum, chosen)
                }),
                _ => self.each_choice(
                    place,
                    sum,
                    |_| 1,
                    |sum, choice| {
                        chosen[index] = choice;
                        self.each_sum(later, (self.after(place), sum), chosen, sieve, visit)
                    },
                ),
            }?;
        }
        ControlFlow::Continue(())
    }

    /// Meets two single steps. A listed place enters the table only once it `is_clear` of the sought one. Or
    /// else a step and its undoing would match at every other place.
    #[inline(always)]
    fn sweep<'p>(
        &self,
        [listed, sought]: [impl Iterator<Item = &'p Place>; 2],
        is_clear: impl Fn(&Place, &Place) -> bool,
        (table, wanted): (&mut Table, u64),
        matched: &mut Matcher<'_>,
    ) -> ControlFlow<()> {
        let mut listed = listed.peekable();
        for place in sought {
            while let Some(other) = listed.next_if(|other| is_clear(other, place)) {
                self.each_choice(
                    other,
                    0,
                    |_| 1,
                    |sum, choice| {
                        table.push(sum, &[choice]);
                        ControlFlow::Continue(())
                    },
                )?;
            }
            self.each_choice(place, wanted, table.sieve(), |sum, choice| {
                matched(table, sum, &[choice])
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Whether the last choice of one half, with its step, leaves room for the first of the other.
    fn are_in_order(&self, list: &BurstSizes, [first, second]: [&[Choice]; 2]) -> bool {
        first.last().zip(second.first()).is_none_or(|(earlier, later)| {
            let end = earlier.start as usize + list.steps[list.split - 1].removed.max(self.width);
            self.weights.len().min(end) <= later.start as usize
        })
    }

    /// The sent word for these choices, which are in order.
    fn word(&self, steps: &[Step], chosen: &[Choice]) -> Option<Word> {
        let length = self.weights.len();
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
        list: &BurstSizes,
        remainder: u64,
        (table, places): &mut (Table, Vec<Vec<Place>>),
        visit: &mut dyn FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut shift = 0;
        self.prepare(shift);
        places.resize_with(list.steps.len(), Vec::new);
        for (&step, places) in list.steps.iter().zip(places.iter_mut()) {
            self.prepare(shift + step.change);
            self.places(step, shift, places);
            shift += step.change;
        }
        let (first, second) = places.split_at(list.split);
        let (listed, sought) =
            if list.is_first_half_smaller { (first, second) } else { (second, first) };
        let wanted = remainder ^ self.sums[&shift][self.weights.len()];
        let mut matched = |table: &Table, sum, chosen: &[Choice]| {
            table.find(sum, listed.len()).try_for_each(|other| {
                let halves =
                    if list.is_first_half_smaller { [other, chosen] } else { [chosen, other] };
                let word = self
                    .are_in_order(list, halves)
                    .then(|| self.word(&list.steps, &halves.concat()));
                word.flatten().map_or(ControlFlow::Continue(()), |word| visit(&word))
            })
        };
        table.reset(list.entries, list.lookups);
        if let ([first], [second]) = (first, second) {
            let is_before = |one: &Place, other: &Place| self.after(one) <= other.start;
            return match list.is_first_half_smaller {
                true => self.sweep(
                    [first.iter(), second.iter()],
                    is_before,
                    (table, wanted),
                    &mut matched,
                ),
                false => {
                    let backwards = [second.iter().rev(), first.iter().rev()];
                    self.sweep(
                        backwards,
                        |one, other| is_before(other, one),
                        (table, wanted),
                        &mut matched,
                    )
                }
            };
        }
        let room = |half: &[Vec<Place>]| vec![Choice::default(); half.len()];
        self.each_sum(listed, (0, 0), &mut room(listed), |_| 1, &mut |sum, chosen| {
            table.push(sum, chosen);
            ControlFlow::Continue(())
        })?;
        self.each_sum(sought, (0, wanted), &mut room(sought), table.sieve(), &mut |sum, chosen| {
            matched(table, sum, chosen)
        })
    }
}
