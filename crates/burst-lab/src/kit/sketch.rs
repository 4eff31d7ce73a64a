//! Random cases that shrink well, and from which any family can make a word of its own.

use crate::count::structure::independent_rows;
use burst_codes::{
    AlphabetSize, Family, LimitedRow, Scratch, Word, format_word, random_word, seeded_rng,
};
use burst_core::noise::mix;
use proptest::prelude::*;
use std::fmt;
use std::iter::once;
use std::ops::RangeInclusive;

/// How many random words are tried for a family that admits no word like the sketch.
const RANDOM_TRIES: usize = 64;

/// The makings of a word: where it changes, and a seed for whatever else is random.
///
/// Long runs are the hard cases of these codes. A sketch holds changes and not bits, so that it can
/// give long runs to a whole word or to each of its rows. It has a change for each bit, and a word
/// of symbols takes the first of each symbol's.
#[derive(Clone)]
pub(super) struct Sketch {
    changes: Vec<bool>,
    seed: u64,
    alphabet_size: AlphabetSize,
}

impl fmt::Debug for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits, near {}", self.len(), format_word(&self.word()))
    }
}

/// Sketches with short, long and endless runs. They shrink to short and constant words.
pub(super) fn sketches(lengths: RangeInclusive<usize>) -> impl Strategy<Value = Sketch> + use<> {
    let changing = |chance| prop::collection::vec(prop::bool::weighted(chance), lengths.clone());
    let random = changing(0.5);
    let long_runs = changing(0.15);
    let nearly_constant = changing(0.02);
    let nearly_alternating = changing(0.95);
    let changes =
        prop_oneof![4 => random, 4 => long_runs, 1 => nearly_constant, 1 => nearly_alternating];
    let seeds = any::<u64>().no_shrink();
    (changes, seeds).prop_map(|(changes, seed)| Sketch {
        changes,
        seed,
        alphabet_size: AlphabetSize::BITS,
    })
}

impl Sketch {
    pub(super) fn len(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    pub(super) fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    /// The first `length` bits of the sketch, over an alphabet.
    pub(super) fn over(&self, alphabet_size: AlphabetSize, length: usize) -> Self {
        let mut changes = self.changes.clone();
        changes.truncate(length);
        Self { changes, seed: self.seed, alphabet_size }
    }

    /// A number below `count` that stays the same while the sketch shrinks.
    pub(super) fn choice(&self, count: usize) -> usize {
        self.seed as usize % count
    }

    /// The sketch as bits, whatever its alphabet is. Messages are cut from these.
    pub(super) fn bits(&self) -> Word {
        self.limited_word(AlphabetSize::BITS, 1, &[])
    }

    /// The word in which a symbol differs from the one before it where the sketch has a change.
    pub(super) fn word(&self) -> Word {
        self.word_in_rows(1)
    }

    /// The word in which the changes are those along each of `rows` interleaved rows.
    pub(super) fn word_in_rows(&self, rows: usize) -> Word {
        self.limited_word(self.alphabet_size, rows, &[])
    }

    /// As [`Self::word_in_rows`], but a run ends when it has reached the limit of its row.
    fn limited_word(
        &self,
        alphabet_size: AlphabetSize,
        rows: usize,
        limits: &[LimitedRow],
    ) -> Word {
        let q = alphabet_size.q();
        let changes = self.changes.iter().step_by(alphabet_size.stored_bits());
        let mut symbols: Vec<usize> = Vec::new();
        for (position, &change) in changes.enumerate() {
            let mut symbol = position.checked_sub(rows).map_or(0, |previous| symbols[previous]);
            if change {
                symbol = (symbol + self.step_at(position, q)) % q;
            }
            for row in limits.iter().filter(|row| position % row.rows() == row.row()) {
                let earlier = symbols.iter().rev().skip(row.rows() - 1).step_by(row.rows());
                let run = earlier.take_while(|&&earlier| earlier == symbol).count();
                if run >= row.limit() {
                    symbol = (symbol + 1) % q;
                }
            }
            symbols.push(symbol);
        }
        let symbols = symbols.into_iter().map(|symbol| symbol as u8);
        alphabet_size.pack(symbols).expect("each symbol is below q")
    }

    /// What a change adds to a symbol, from 1 to q − 1.
    ///
    /// Half of all sketches only step up or down by one. Even in a large alphabet, their words then
    /// come back to earlier symbols, and pass between the least and the greatest.
    fn step_at(&self, position: usize, q: usize) -> usize {
        let takes_small_steps = mix(self.seed).is_multiple_of(2);
        let random = mix(self.seed ^ mix(position as u64)) as usize;
        if takes_small_steps { [1, q - 1][random % 2] } else { 1 + random % (q - 1) }
    }

    /// The word whose runs lie along some rows of `family`, and are cut at its `limits`.
    fn cut_at_limits(&self, family: &dyn Family, limits: &[LimitedRow]) -> Word {
        if limits.is_empty() {
            let of_symbols = |row: &&dyn Family| row.alphabet_size() != AlphabetSize::BITS;
            let rows = independent_rows(family).filter(|rows| rows.families.iter().all(of_symbols));
            return self.word_in_rows(rows.map_or(1, |rows| rows.families.len()));
        }
        // A code for symbols may have rows of bits, and then the runs of those are the hard cases.
        let chosen = limits[self.choice(limits.len())];
        let mut alike = limits.to_vec();
        alike.retain(|row| row.alphabet_size() == chosen.alphabet_size());
        self.limited_word(chosen.alphabet_size(), chosen.rows(), &alike)
    }

    /// A word that `family` admits, as like the sketch as can be found.
    ///
    /// The first choice is the sketch itself, with its runs cut at their limits. The next is the
    /// sketch as a message for the constraint's embedding, and the last is a random message.
    /// Of a list it is any word.
    pub(super) fn codeword(&self, family: &dyn Family) -> Option<Word> {
        if let Some(list) = family.parts().list() {
            let (before, after) = list.split_at(self.choice(list.len().max(1)));
            let syndrome = family.usual_coset();
            return after
                .iter()
                .chain(before)
                .find(|word| family.contains(word, &syndrome))
                .cloned();
        }
        let constraint = family.constraint().unwrap_or_default();
        let cut_at_limits = self.cut_at_limits(family, constraint.limited_rows());

        let embedding = constraint.into_embedding_over(self.len(), self.alphabet_size).ok();
        let rng = &mut seeded_rng(self.seed);
        let mut embed = |is_sketch: bool| match &embedding {
            Some(embedding) => {
                let bits = if is_sketch { self.bits() } else { random_word(self.len(), rng) };
                embedding.embed(bits.get(..embedding.message_len())?).ok()
            }
            None if is_sketch => Some(self.word()),
            None => Some(self.alphabet_size.random_word(self.len(), rng)),
        };
        let embedded = (0..=RANDOM_TRIES).filter_map(|attempt| embed(attempt == 0));

        let scratch = &mut Scratch::new();
        let mut candidates = once(cut_at_limits).chain(embedded);
        candidates.find(|word| family.syndrome(word).is_ok() && family.screen(word, scratch))
    }
}
