//! What each burst adds to the remainder of the sent word, for one received word.
//!
//! A remainder is linear, so it is the xor of the *weights* of the word's ones. Between two bursts
//! the sent word is the received word at some *shift*, and the weights of such a stretch are the
//! difference of two running sums for that shift. So the remainder is
//!
//! ```text
//! the running sum at the word's end, for the last shift
//!   + for each burst: the running sum at its start, for the shift before it
//!                   + the running sum at its end, for the shift after it
//!                   + the weights of the ones that it took.
//! ```
//!
//! The three parts that belong to one burst are its *term*, which is independent of where the other
//! bursts lie.

use crate::alphabet_size::AlphabetSize;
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
    /// How many bits of the sent word it takes.
    pub(super) removed: usize,
    /// How many bits longer it makes the word.
    pub(super) change: isize,
}

/// A step at one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// Where the step begins in the sent word.
    pub(super) start: u32,
    /// How many bits it took. At the word's end that can be fewer than the step has.
    bits: u16,
    /// The received symbol that stands at `start`. The bits that were taken cannot begin with it,
    /// since the step would then count at a later place.
    seen: u16,
    /// The step's term, if the bits that it took were zeros.
    sum: u64,
}

/// Stands for a symbol past the end of a word. No symbol of up to 8 bits equals it.
const NO_SYMBOL: u16 = 1 << 8;

/// Where a step begins in the sent word, and the bits that it took.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    pub(super) start: u32,
    pub(super) taken: u32,
}

/// A linear map from a remainder to 64 bits, in which all sums are taken. The caller of the search
/// checks the whole remainder.
#[inline]
pub(super) fn fold(remainder: u128) -> u64 {
    remainder as u64 ^ (remainder >> 64) as u64
}

/// `weight` if the lowest bit of `bits` is set, and otherwise 0, without a branch.
#[inline(always)]
fn weight_if(bits: u64, weight: u64) -> u64 {
    weight & (bits & 1).wrapping_neg()
}

/// The sieve that every sum passes. A *sieve* tests a sum, and gives its verdict in the lowest bit.
#[inline(always)]
pub(super) fn pass_all(_: u64) -> u64 {
    1
}

/// Bit k tells whether `sum ^ four[k]` passes `sieve`. Nearly always none does, and that case takes
/// a single branch.
#[inline(always)]
fn sift_four(sum: u64, four: &[u64; 4], sieve: &impl Fn(u64) -> u64) -> u32 {
    let verdict = |index: usize| sieve(sum ^ four[index]);
    if (verdict(0) | verdict(1) | verdict(2) | verdict(3)) & 1 == 0 {
        return 0;
    }
    (0..4).fold(0, |passing, index| passing | ((verdict(index) as u32 & 1) << index))
}

/// The terms of the bursts. `BINARY` says that a symbol is one bit, which the compiler makes use
/// of.
pub(super) struct Terms<'a, const BINARY: bool> {
    received: &'a Bits,
    /// The symbols of the received word, each with its first bit lowest.
    symbols: Vec<u8>,
    /// The bits that store a symbol. They are worked out once, since the inner loops need them.
    width: usize,
    /// What each bit of the sent word adds to the remainder.
    weights: Vec<u64>,
    /// For each shift of the received word, what its bits before each place add.
    running_sums: BTreeMap<isize, Vec<u64>>,
}

impl<'a, const BINARY: bool> Terms<'a, BINARY> {
    /// The terms for a sent word of `length` bits.
    pub(super) fn new(
        modulus: Modulus,
        length: usize,
        alphabet_size: AlphabetSize,
        received: &'a Bits,
    ) -> Self {
        // The last bit has the weight z^r, and each bit has z times that of the next.
        let of_last_bit = modulus.power_of_z(modulus.degree() as u128);
        let powers = core::iter::successors(Some(of_last_bit), |&last| Some(modulus.times_z(last)));
        let mut weights: Vec<u64> = powers.take(length).map(fold).collect();
        weights.reverse();

        let width = alphabet_size.stored_bits();
        let symbol = |index| kernels::read_int(received, index * width..(index + 1) * width) as u8;
        let symbols = (0..alphabet_size.symbols_in(received.len())).map(symbol).collect();
        Self { received, symbols, width, weights, running_sums: BTreeMap::new() }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        if BINARY { 1 } else { self.width }
    }

    /// The length of the sent word.
    #[inline(always)]
    fn length(&self) -> usize {
        self.weights.len()
    }

    /// Sets `places` to where each of `steps` can be. Returns the part of the remainder that
    /// belongs to no step.
    pub(super) fn place_steps(&mut self, steps: &[Step], places: &mut Vec<Vec<Place>>) -> u64 {
        let mut shift = 0;
        self.prepare(shift);
        places.resize_with(steps.len(), Vec::new);
        for (&step, places) in steps.iter().zip(places) {
            self.prepare(shift + step.change);
            self.place_step(step, shift, places);
            shift += step.change;
        }
        self.running_sums[&shift][self.length()]
    }

    /// Computes the running sums for `shift`, unless they are known.
    fn prepare(&mut self, shift: isize) {
        if self.running_sums.contains_key(&shift) {
            return;
        }
        // The sent word's bits from `first` to `end` stand over received ones.
        let first = shift.min(0).unsigned_abs().min(self.length());
        let end = self.received.len().saturating_add_signed(-shift).clamp(first, self.length());
        let mut sums = vec![0; self.length() + 1];
        let mut sum = 0;
        for from in (first..end).step_by(64) {
            let count = (end - from).min(64);
            let at = from.wrapping_add_signed(shift);
            let mut bits = kernels::read_int(self.received, at..at + count);
            for (&weight, out) in self.weights[from..from + count].iter().zip(&mut sums[from + 1..])
            {
                sum ^= weight_if(bits, weight);
                *out = sum;
                bits >>= 1;
            }
        }
        sums[end + 1..].fill(sum);
        self.running_sums.insert(shift, sums);
    }

    /// Sets `places` to where `step` can be, after earlier steps have shifted the word by `shift`.
    fn place_step(&self, step: Step, shift: isize, places: &mut Vec<Place>) {
        let length = self.length();
        let width = self.width();
        let later_shift = shift + step.change;
        let sums_before = &self.running_sums[&shift][..=length];
        let sums_after = &self.running_sums[&later_shift][..=length];
        let symbols_before = shift / width as isize;
        let symbols_after = later_shift / width as isize;
        let symbol = |index: usize, shift: isize| {
            let symbol = self.symbols.get(index.wrapping_add_signed(shift));
            symbol.map_or(NO_SYMBOL, |&symbol| symbol.into())
        };

        places.resize(length / width + 1, Place::default());
        let room = &mut places[..];
        let mut count = 0;
        for index in 0..room.len() {
            let start = index * width;
            let end = length.min(start + step.removed);
            let seen = if start < length { symbol(index, symbols_before) } else { NO_SYMBOL };
            let sum = sums_before[start] ^ sums_after[end];
            room[count] = Place { start: start as u32, bits: (end - start) as u16, seen, sum };
            // An insertion that can slide on counts at the next place. Half of them can, so the
            // place is always written, and is kept or overwritten without a branch.
            let is_kept =
                step.removed > 0 || (seen == NO_SYMBOL) | (seen != symbol(index, symbols_after));
            count += usize::from(is_kept);
        }
        places.truncate(count);
    }

    /// The first start for the step that follows one of `removed` bits at `start`.
    #[inline(always)]
    pub(super) fn next_start(&self, start: u32, removed: usize) -> u32 {
        self.length().min(start as usize + removed.max(self.width())) as u32
    }

    /// The first start for the step that follows one at `place`.
    #[inline(always)]
    pub(super) fn after(&self, place: &Place) -> u32 {
        self.next_start(place.start, place.bits.into())
    }

    /// Visits `sum` plus the term of each choice at `place`, if that passes `sieve`.
    ///
    /// This is the search's inner loop. The bits that the step took are in three parts:
    ///
    /// ```text
    /// | first symbol             | two near bits         | far bits       |
    /// | all values but one       | all four at one time  | in a Gray code |
    /// ```
    #[inline(always)]
    pub(super) fn each_choice(
        &self,
        place: &Place,
        sum: u64,
        sieve: impl Fn(u64) -> u64,
        mut visit: impl FnMut(u64, Choice) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let weights = &self.weights[place.start as usize..][..place.bits.into()];
        let (first, others) = weights.split_at(self.width().min(weights.len()));
        let (near, far) = others.split_at(others.len().min(2));

        let near_weight = |index: usize| near.get(index).copied().unwrap_or(0);
        let near_terms = [0, near_weight(0), near_weight(1), near_weight(0) ^ near_weight(1)];
        // With fewer than two near bits, only the first one or two of those terms count.
        let near_values = 1 << near.len();
        let counted = !(u32::MAX << near_values);

        // The xor of 1, 2, … with the barred symbol gives all the others, without a branch.
        let is_barred = place.seen != NO_SYMBOL && place.bits > 0;
        let barred = u32::from(place.seen) * u32::from(is_barred);
        for distance in u32::from(is_barred)..1 << first.len() {
            let symbol = distance ^ barred;
            let mut sum = sum ^ place.sum;
            for (at, &weight) in first.iter().enumerate() {
                sum ^= weight_if(u64::from(symbol >> at), weight);
            }
            for number in 0_u32.. {
                let mut passing = sift_four(sum, &near_terms, &sieve) & counted;
                while passing != 0 {
                    // The remainder spares the index its bounds check.
                    let near_bits = passing.trailing_zeros() % 4;
                    let far_bits = number ^ (number >> 1);
                    let taken = symbol | ((near_bits | (far_bits << 2)) << first.len());
                    let choice = Choice { start: place.start, taken };
                    visit(sum ^ near_terms[near_bits as usize], choice)?;
                    passing &= passing - 1;
                }
                // In a Gray code, the next number differs from this one in a single bit.
                let Some(weight) = far.get(number.trailing_ones() as usize) else { break };
                sum ^= weight;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits `sum` plus the terms of each way to choose the steps that have these `places`, in
    /// their order and from the position `from` on, if that passes `sieve`. The choices are written
    /// to the end of `chosen`.
    #[inline]
    pub(super) fn each_sum(
        &self,
        places: &[Vec<Place>],
        from: u32,
        sum: u64,
        chosen: &mut [Choice],
        sieve: impl Fn(u64) -> u64 + Copy,
        visit: &mut impl FnMut(u64, &[Choice]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some((own, later)) = places.split_first() else { return visit(sum, chosen) };
        let index = chosen.len() - places.len();
        let too_early = own.partition_point(|place| place.start < from);
        for place in &own[too_early..] {
            if later.is_empty() {
                self.each_choice(place, sum, sieve, |sum, choice| {
                    chosen[index] = choice;
                    visit(sum, chosen)
                })?;
            } else {
                // Only a whole sum can be sifted.
                self.each_choice(place, sum, pass_all, |sum, choice| {
                    chosen[index] = choice;
                    self.each_sum(later, self.after(place), sum, chosen, sieve, visit)
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The sent word for these choices, which are in order.
    pub(super) fn sent_word(&self, steps: &[Step], chosen: &[Choice]) -> Option<Word> {
        let mut word = Word::new();
        let mut shift = 0;
        for (step, choice) in steps.iter().zip(chosen) {
            self.copy_received(&mut word, choice.start as usize, shift)?;
            let count = step.removed.min(self.length() - word.len());
            let taken = u64::from(choice.taken) & low_bits(count) as u64;
            kernels::append_int(&mut word, taken, count);
            shift += step.change;
        }
        self.copy_received(&mut word, self.length(), shift)?;
        Some(word)
    }

    /// Lengthens `word` to `end` bits with the received bits at `shift`, if there are that many.
    fn copy_received(&self, word: &mut Word, end: usize, shift: isize) -> Option<()> {
        if end > word.len() {
            let stretch = word.len().checked_add_signed(shift)?..end.checked_add_signed(shift)?;
            kernels::append(word, self.received.get(stretch)?);
        }
        Some(())
    }
}
