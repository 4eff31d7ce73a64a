//! Random cases that shrink well, and from which any family can make a word of its own.

use burst_codes::{Family, LimitedRow, Scratch, Word, format_word, random_word, seeded_rng};
use proptest::prelude::*;
use std::fmt;
use std::iter::{once, repeat_with};
use std::ops::RangeInclusive;

/// How many random words are tried for a family that admits no word like the sketch.
const RANDOM_TRIES: usize = 64;

/// The makings of a word: where it changes, and a seed for whatever else is random.
///
/// Long runs are the hard cases of these codes. A sketch holds changes and not bits, so that it can
/// give long runs to a whole word or to each of its rows.
#[derive(Clone)]
pub(super) struct Sketch {
    changes: Vec<bool>,
    seed: u64,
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
    (changes, seeds).prop_map(|(changes, seed)| Sketch { changes, seed })
}

impl Sketch {
    pub(super) fn len(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    /// A number below `count` that stays the same while the sketch shrinks.
    pub(super) fn choice(&self, count: usize) -> usize {
        self.seed as usize % count
    }

    /// The word in which a bit differs from the one before it where the sketch has a change.
    pub(super) fn word(&self) -> Word {
        self.word_in_rows(1)
    }

    /// The word in which the changes are those along each of `rows` interleaved rows.
    pub(super) fn word_in_rows(&self, rows: usize) -> Word {
        self.limited_word(rows, &[])
    }

    /// As [`Self::word_in_rows`], but a run ends when it has reached the limit of its row.
    fn limited_word(&self, rows: usize, limits: &[LimitedRow]) -> Word {
        let mut word = Word::new();
        for (position, &change) in self.changes.iter().enumerate() {
            let previous = position >= rows && word[position - rows];
            let mut bit = previous ^ change;
            for row in limits.iter().filter(|row| position % row.rows() == row.row()) {
                let earlier = word.iter().by_vals().rev().skip(row.rows() - 1).step_by(row.rows());
                let run = earlier.take_while(|&earlier| earlier == bit).count();
                if run >= row.limit() {
                    bit = !bit;
                }
            }
            word.push(bit);
        }
        word
    }

    /// A word that `family` admits, as like the sketch as can be found.
    ///
    /// The first choice is the sketch itself, with its runs cut at their limits. The next is the
    /// sketch as a message for the constraint's embedding, and the last is a random message.
    pub(super) fn codeword(&self, family: &dyn Family) -> Option<Word> {
        let constraint = family.constraint().unwrap_or_default();
        let limits = constraint.limited_rows();
        let rows = if limits.is_empty() { 1 } else { limits[self.choice(limits.len())].rows() };
        let cut_at_limits = self.limited_word(rows, limits);

        let embedding = constraint.into_embedding(self.len()).ok();
        let rng = &mut seeded_rng(self.seed);
        let random_words = repeat_with(|| random_word(self.len(), rng)).take(RANDOM_TRIES);
        let embedded = once(self.word()).chain(random_words).filter_map(|bits| match &embedding {
            Some(embedding) => embedding.embed(bits.get(..embedding.message_len())?).ok(),
            None => Some(bits),
        });

        let scratch = &mut Scratch::new();
        let mut candidates = once(cut_at_limits).chain(embedded);
        candidates.find(|word| family.syndrome(word).is_ok() && family.screen(word, scratch))
    }
}
