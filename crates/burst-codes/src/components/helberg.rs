//! Helberg's code for several deletions.

use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::{MAX_MODULUS, noise};
use crate::params::{Build, MAX_COUNT, Params, check_length};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The usual coset is the largest among those of this many pseudo-random words.
const SAMPLED_COSETS: u32 = 16;

/// The words with Σ wᵢxᵢ ≡ a (mod wₙ₊₁), where wᵢ = 1 + wᵢ₋₁ + … + wᵢ₋ₜ. It corrects any t lost or
/// added bits. t is 2, unless [`Times`](crate::Times) sets more.
///
/// The weights grow exponentially, so the rate is low, and a word has at most 87 bits at t = 2. The
/// zero coset is tiny, and `Code::new` takes a large one. As the rows of `Scattered<Helberg, B, B>`
/// it corrects t bursts of exactly `B` bits.
///
/// ```
/// use burst_codes::{Helberg, prelude::*};
///
/// let code = Code::<Helberg>::new(60)?;
/// let message = Word::repeat(true, code.message_len());
/// let decoded = code.decode(&code.encode(&message)?[1..59])?;
/// assert_eq!((decoded.message(), decoded.bursts().len()), (&message[..], 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Helberg {
    /// The sums of the first 0, 1, … n weights.
    totals: Vec<u64>,
    modulus: u64,
    channel: Bursts,
}

impl Helberg {
    fn weight(&self, index: usize) -> u64 {
        self.totals[index + 1] - self.totals[index]
    }

    fn sum(&self, ones: impl Iterator<Item = usize>) -> u64 {
        ones.map(|index| self.weight(index)).sum()
    }

    /// The sums that have this residue and that a word can have.
    fn sums(&self, residue: u64) -> impl Iterator<Item = u64> + use<> {
        let modulus = self.modulus;
        let of_all_ones = self.totals[self.length()];
        core::iter::successors(Some(residue), move |sum| sum.checked_add(modulus))
            .take_while(move |&sum| sum <= of_all_ones)
    }

    /// What the bits before `index` must sum to, if the one at `index` is `bit` and brings the
    /// total to `sum`. It is `None` if those bits cannot make so much, or so little.
    fn before(&self, index: usize, sum: u64, bit: bool) -> Option<u64> {
        let rest = sum.checked_sub(u64::from(bit) * self.weight(index))?;
        (rest <= self.totals[index]).then_some(rest)
    }
}

/// The weight that follows those whose running sums are `totals`: one more than the last `count`
/// weights together.
fn next_weight(totals: &[u64], count: usize) -> u64 {
    let last = totals.len() - 1;
    1 + totals[last] - totals[last.saturating_sub(count)]
}

/// The running sums, from 0, of all the weights for `count` deletions that can be a modulus.
fn all_totals(count: usize) -> Vec<u64> {
    let mut totals = vec![0];
    loop {
        let weight = next_weight(&totals, count);
        if weight > MAX_MODULUS {
            return totals;
        }
        totals.push(totals[totals.len() - 1] + weight);
    }
}

impl Build for Helberg {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let count = params.burst_count().unwrap_or(2);
        BuildError::check_range("the number of deletions t", count, 2..=MAX_COUNT)?;
        check_length(length)?;

        let mut totals = all_totals(count);
        // The first total has no weight in it, and the last weight is needed as the modulus.
        let longest = totals.len() - 2;
        BuildError::check_range("the length of a Helberg word", length, 1..=longest)?;
        totals.truncate(length + 1);

        let modulus = next_weight(&totals, count);
        Ok(Self { totals, modulus, channel: Bursts::SINGLE.times(count)? })
    }
}

impl Family for Helberg {
    fn length(&self) -> usize {
        self.totals.len() - 1
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.modulus]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(self.sum(word.iter_ones()) % self.modulus);
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let ranking = Ranking::new(self, syndrome.residues()[0]);
        if ranking.size() == 0 {
            return None;
        }
        Some(Box::new(ranking))
    }

    fn usual_coset(&self) -> Syndrome {
        let residue_of_sample = |number| {
            let ones = (0..self.length()).filter(|&index| noise(number, index) & 1 == 1);
            self.sum(ones) % self.modulus
        };
        let residues = (0..SAMPLED_COSETS).map(residue_of_sample);
        let largest = residues.max_by_key(|&residue| (Ranking::new(self, residue).size(), residue));
        largest.into_iter().collect()
    }
}

/// A search for the sent word from its heavy end, where a wrong bit soon leaves a sum that the
/// lighter ones cannot make.
struct Search<'a> {
    code: &'a Helberg,
    received: &'a Bits,
    word: &'a mut Word,
    /// The goals that were tried. The search ends at its first success, so these have failed.
    tried: BTreeSet<Goal>,
}

/// What is left to do: to set the first `sent_len` bits of the word so that they sum to `sum`, and
/// are within `slips` of the first `received_len` received bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Goal {
    sent_len: usize,
    received_len: usize,
    slips: usize,
    sum: u64,
}

impl Search<'_> {
    /// Sets the word's first bits as `goal` asks, and tells whether that was possible.
    fn fill(&mut self, goal: Goal) -> bool {
        if goal.sent_len.abs_diff(goal.received_len) > goal.slips || !self.tried.insert(goal) {
            return false;
        }
        goal.sent_len == 0
            || self.fill_ending_in(false, goal)
            || self.fill_ending_in(true, goal)
            || self.fill_without_last_received(goal)
    }

    /// Tries `bit` as the last sent bit. It is the last received bit too, or else it was lost.
    fn fill_ending_in(&mut self, bit: bool, goal: Goal) -> bool {
        let last = goal.sent_len - 1;
        let Some(sum) = self.code.before(last, goal.sum, bit) else { return false };
        self.word.set(last, bit);
        let rest = Goal { sent_len: last, sum, ..goal };
        if goal.received_len > 0 && self.received[goal.received_len - 1] == bit {
            return self.fill(Goal { received_len: goal.received_len - 1, ..rest });
        }
        goal.slips > 0 && self.fill(Goal { slips: goal.slips - 1, ..rest })
    }

    /// Tries the last received bit as one that was added.
    fn fill_without_last_received(&mut self, goal: Goal) -> bool {
        if goal.slips == 0 || goal.received_len == 0 {
            return false;
        }
        self.fill(Goal { received_len: goal.received_len - 1, slips: goal.slips - 1, ..goal })
    }
}

impl BurstCode for Helberg {
    fn channel(&self) -> &dyn BurstChannel {
        &self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let &[residue] = syndrome.residues() else { return Err(DecodeError::NoCodeword) };
        word.clear();
        word.resize(self.length(), false);
        let mut search = Search { code: self, received, word, tried: BTreeSet::new() };
        let slips = self.channel.most_bursts();
        for sum in self.sums(residue) {
            let goal = Goal { sent_len: self.length(), received_len: received.len(), slips, sum };
            if search.fill(goal) {
                return Ok(());
            }
        }
        Err(DecodeError::NoCodeword)
    }
}

/// Numbers the words of a coset by their sums, and then from their last bit down. A message is the
/// number of its word, which is called the word's *rank*.
#[derive(Debug)]
struct Ranking {
    code: Helberg,
    residue: u64,
    /// For the first 0, 1, … n bits: how many ways they have to each sum that they may need.
    ways: Vec<BTreeMap<u64, u64>>,
}

/// For the first 0, 1, … n bits, the sums that they may have in a word of the coset, each with a
/// count of 0. Going down from the whole word keeps these few.
fn needed_sums(code: &Helberg, residue: u64) -> Vec<BTreeMap<u64, u64>> {
    let length = code.length();
    let mut needed = vec![BTreeMap::new(); length + 1];
    needed[length].extend(code.sums(residue).map(|sum| (sum, 0)));
    for index in (0..length).rev() {
        let rests_of = |&sum: &u64| [false, true].map(|bit| code.before(index, sum, bit));
        let rests = needed[index + 1].keys().flat_map(rests_of).flatten();
        needed[index] = rests.map(|rest| (rest, 0)).collect();
    }
    needed
}

impl Ranking {
    fn new(code: &Helberg, residue: u64) -> Self {
        let mut ranking = Self { code: code.clone(), residue, ways: needed_sums(code, residue) };
        // No bits can make only the sum 0, in one way. Each longer prefix follows from the last.
        for ways in ranking.ways[0].values_mut() {
            *ways = 1;
        }
        for index in 0..code.length() {
            let mut longer = core::mem::take(&mut ranking.ways[index + 1]);
            for (&sum, ways) in &mut longer {
                *ways = ranking.with(index, sum, false) + ranking.with(index, sum, true);
            }
            ranking.ways[index + 1] = longer;
        }
        ranking
    }

    /// The ways for the bits up to `index` to make `sum`, if the one at `index` is `bit`.
    fn with(&self, index: usize, sum: u64, bit: bool) -> u64 {
        let Some(rest) = self.code.before(index, sum, bit) else { return 0 };
        self.ways[index].get(&rest).copied().unwrap_or(0)
    }

    /// The number of the coset's words that have each sum.
    fn by_sum(&self) -> &BTreeMap<u64, u64> {
        &self.ways[self.code.length()]
    }

    fn size(&self) -> u64 {
        self.by_sum().values().sum()
    }
}

impl SimpleEmbedding for Ranking {
    fn lengths(&self) -> (usize, usize) {
        (self.size().ilog2() as usize, self.code.length())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let mut rank = kernels::read_int(message, 0..message.len());
        // Pass over the words with smaller sums.
        let mut sum = self.residue;
        while let Some(&ways) = self.by_sum().get(&sum).filter(|&&ways| ways <= rank) {
            rank -= ways;
            sum += self.code.modulus;
        }
        // At each place, the words with a zero come before those with a one.
        word.resize(self.code.length(), false);
        for index in (0..self.code.length()).rev() {
            let with_zero = self.with(index, sum, false);
            if rank >= with_zero {
                rank -= with_zero;
                sum -= self.code.weight(index);
                word.set(index, true);
            }
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let mut sum = self.code.sum(word.iter_ones());
        if sum % self.code.modulus != self.residue {
            return Err(DecodeError::NoMessage);
        }
        let mut rank: u64 = self.by_sum().range(..sum).map(|(_, ways)| ways).sum();
        for index in word.iter_ones().rev() {
            rank += self.with(index, sum, false);
            sum -= self.code.weight(index);
        }
        let (message_len, _) = self.lengths();
        if rank >> message_len != 0 {
            return Err(DecodeError::NoMessage);
        }
        kernels::append_int(message, rank, message_len);
        Ok(())
    }
}
