//! Helberg's code for several deletions.

use crate::channel::{BurstChannel, Bursts};
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::math::{MAX_MODULUS, noise};
use crate::params::{Build, MAX_COUNT, Params, check_length};
use crate::traits::{BurstCode, Family};
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The usual coset is the largest among those of this many pseudo-random words.
const SAMPLED_COSETS: u32 = 16;

/// The words with Σ wᵢxᵢ ≡ a (mod wₙ₊₁), where wᵢ = 1 + wᵢ₋₁ + … + wᵢ₋ₜ. It corrects any t lost or added
/// bits. t is 2, unless [`Times`](crate::Times) sets more.
///
/// The weights grow exponentially, so the rate is low, and a word has at most 87 bits at t = 2. The zero
/// coset is tiny, and `Code::new` takes a large one. As the rows of `Scattered<Helberg, B, B>` it corrects
/// t bursts of exactly `B` bits.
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
        let (modulus, most) = (self.modulus, self.totals[self.length()]);
        core::iter::successors(Some(residue), move |sum| sum.checked_add(modulus))
            .take_while(move |&sum| sum <= most)
    }

    /// What the first `count` bits must sum to if they and the next one sum to `sum`, and that is `bit`.
    fn before(&self, count: usize, sum: u64, bit: bool) -> Option<u64> {
        sum.checked_sub(u64::from(bit) * self.weight(count))
            .filter(|&rest| rest <= self.totals[count])
    }
}

impl Build for Helberg {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let count = BuildError::check_range(
            "the number of deletions t",
            params.burst_count().unwrap_or(2),
            2..=MAX_COUNT,
        )?;
        let mut totals = vec![0_u64];
        let next = |totals: &[u64]| {
            1 + totals[totals.len() - 1] - totals[(totals.len() - 1).saturating_sub(count)]
        };
        while next(&totals) <= MAX_MODULUS {
            totals.push(totals[totals.len() - 1] + next(&totals));
        }
        BuildError::check_range(
            "the length of a Helberg word",
            check_length(length)?,
            1..=totals.len() - 2,
        )?;
        totals.truncate(length + 1);
        Ok(Self { modulus: next(&totals), totals, channel: Bursts::SINGLE.times(count)? })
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
        (ranking.size() > 0).then(|| Box::new(ranking) as Box<dyn Embedding>)
    }

    fn usual_coset(&self) -> Syndrome {
        let of_word = |number| {
            self.sum((0..self.length()).filter(|&index| noise(number, index) & 1 == 1))
                % self.modulus
        };
        let residues = (0..SAMPLED_COSETS).map(of_word);
        residues
            .max_by_key(|&residue| (Ranking::new(self, residue).size(), residue))
            .into_iter()
            .collect()
    }
}

/// A search for the sent word from its heavy end, where a wrong bit soon leaves a sum that the
/// lighter ones cannot make.
struct Search<'a> {
    code: &'a Helberg,
    received: &'a Bits,
    word: &'a mut Word,
    /// The states from which no word was found.
    failed: BTreeSet<(usize, usize, usize, u64)>,
}

impl Search<'_> {
    /// Sets the first `sent` bits to sum to `sum`, and to be within `slips` of the first `came` received ones.
    fn fill(&mut self, sent: usize, came: usize, slips: usize, sum: u64) -> bool {
        if length_change(sent, came).unsigned_abs() > slips
            || !self.failed.insert((sent, came, slips, sum))
        {
            return false;
        }
        let Some(last) = sent.checked_sub(1) else { return true };
        let seen = came.checked_sub(1).map(|at| self.received[at]);
        [false, true].into_iter().any(|bit| {
            let Some(rest) = self.code.before(last, sum, bit) else { return false };
            self.word.set(last, bit);
            match seen == Some(bit) {
                true => self.fill(last, came - 1, slips, rest),
                false => slips > 0 && self.fill(last, came, slips - 1, rest),
            }
        }) || slips > 0 && came > 0 && self.fill(sent, came - 1, slips - 1, sum)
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
        let mut search = Search { code: self, received, word, failed: BTreeSet::new() };
        let is_found = self
            .sums(residue)
            .any(|sum| search.fill(self.length(), received.len(), self.channel.most_bursts(), sum));
        is_found.then_some(()).ok_or(DecodeError::NoCodeword)
    }
}

/// Numbers the words of a coset by their sums, and then from their last bit down.
#[derive(Debug)]
struct Ranking {
    code: Helberg,
    residue: u64,
    /// For the first 0, 1, … n bits: how many ways they have to each sum that they may need.
    ways: Vec<BTreeMap<u64, u64>>,
}

impl Ranking {
    fn new(code: &Helberg, residue: u64) -> Self {
        let (length, mut ways) = (code.length(), vec![BTreeMap::new(); code.length() + 1]);
        ways[length].extend(code.sums(residue).map(|sum| (sum, 0)));
        for count in (0..length).rev() {
            let rests = ways[count + 1]
                .keys()
                .flat_map(|&sum| [false, true].map(|bit| code.before(count, sum, bit)));
            ways[count] = rests.flatten().map(|rest| (rest, u64::from(count == 0))).collect();
        }
        let mut ranking = Self { code: code.clone(), residue, ways };
        for count in 0..length {
            let of_sum = |&sum: &u64| {
                (sum, ranking.with(count, sum, false) + ranking.with(count, sum, true))
            };
            ranking.ways[count + 1] = ranking.ways[count + 1].keys().map(of_sum).collect();
        }
        ranking
    }

    /// The ways for the bits up to `index` to make `sum`, if that one is `bit`.
    fn with(&self, index: usize, sum: u64, bit: bool) -> u64 {
        self.code
            .before(index, sum, bit)
            .and_then(|rest| self.ways[index].get(&rest).copied())
            .unwrap_or(0)
    }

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
        let (mut rank, mut sum) = (kernels::read_int(message, 0..message.len()), self.residue);
        while let Some(&ways) = self.by_sum().get(&sum).filter(|&&ways| ways <= rank) {
            (rank, sum) = (rank - ways, sum + self.code.modulus);
        }
        word.resize(self.code.length(), false);
        for index in (0..self.code.length()).rev() {
            if let Some(later) = rank.checked_sub(self.with(index, sum, false)) {
                (rank, sum) = (later, sum - self.code.weight(index));
                word.set(index, true);
            }
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let (mut sum, bits) = (self.code.sum(word.iter_ones()), self.lengths().0);
        let is_in_coset = sum % self.code.modulus == self.residue;
        let mut rank: u64 = self.by_sum().range(..sum).map(|(_, ways)| ways).sum();
        for index in word.iter_ones().rev() {
            (rank, sum) = (rank + self.with(index, sum, false), sum - self.code.weight(index));
        }
        (is_in_coset && rank >> bits == 0)
            .then(|| kernels::append_int(message, rank, bits))
            .ok_or(DecodeError::NoMessage)
    }
}
