//! The proof for a list of words, which may have any length.
//!
//! The words mark their balls in turn, as the words of a coset do. But a table with a place for
//! every received word would be too large, so a mark is a hash in a set. Equal words have equal
//! hashes, so a pass is a proof. A ball that finds a mark already set is compared with the earlier
//! balls word by word, so a counterexample is a true one.
//!
//! To save memory, the hashes are dealt out among several passes.

use super::decoding::Checker;
use super::report::{Counterexample, DecoderFailure, Findings, Symbols};
use crate::ball::{bursts_in_word, for_each_received, listing_steps, steps_per_word};
use crate::lab::{Lab, Stage};
use crate::listed::Listed;
use burst_codes::{Bits, BuildError, BurstChannel, BurstCode, Word, hash_word};
use rayon::prelude::*;
use std::collections::HashSet;

/// The key of a list's only coset.
pub(super) const KEY: u32 = 0;

/// The most marks in one pass. Their set takes up to a gigabyte or two.
const MARKS_IN_PASS: f64 = (1 << 26) as f64;

/// The base-2 logarithm of the most steps for listing the balls in all passes: some minutes.
const WORK_LIMIT: u32 = 32;

/// The threads list about so many received words at a time, before those are marked.
const MARKS_IN_BATCH: f64 = (1 << 18) as f64;

/// The decoder is tried for about so many steps, which are some seconds.
const DECODING_STEPS: f64 = (1 << 23) as f64;

/// The proof for the words of one list.
pub(super) struct ListProof<'a> {
    code: &'a dyn BurstCode,
    channel: &'a dyn BurstChannel,
    words: &'a [Listed<'a>],
    /// A bound on the size of a ball.
    ball_size: f64,
    passes: u64,
}

impl<'a> ListProof<'a> {
    /// Refuses a list whose proof would take too long.
    pub(super) fn new(code: &'a dyn BurstCode, words: &'a [Listed]) -> Result<Self, BuildError> {
        let channel = code.channel();
        let ball_size = bursts_in_word(channel, code.length());
        let passes = (words.len() as f64 * ball_size / MARKS_IN_PASS).ceil();
        let work = passes * words.len() as f64 * listing_steps(channel, code.length())?;
        BuildError::check_cost("verifying the list", work.log2(), "steps", WORK_LIMIT)?;
        Ok(Self { code, channel, words, ball_size, passes: passes as u64 })
    }

    pub(super) fn findings(&self, lab: &Lab) -> Findings {
        let mut findings = Findings::of_list(self.code, self.words.len());
        findings.counterexample = self.find_counterexample(lab).map(|found| (KEY, found));
        if findings.counterexample.is_none() {
            let (codewords, stride) = self.sample();
            let failure = self.find_failure(lab, &codewords, stride);
            findings.decoder_failure = failure.map(|found| (KEY, found));
            findings.decoded_words = if stride == 1 { codewords.len() } else { 0 };
        }
        findings
    }

    /// The first word whose ball meets an earlier word's, with the first such earlier word.
    fn find_counterexample(&self, lab: &Lab) -> Option<Counterexample> {
        let stage = lab.stage("comparing balls", self.passes * self.words.len() as u64);
        let mut counterexample = None;
        let mut end = self.words.len();
        for pass in 0..self.passes {
            // Only a word before the one that has been found can improve on it.
            if let Some((index, found)) = self.first_in_pass(&self.words[..end], pass, &stage) {
                end = index;
                counterexample = Some(found);
            }
        }
        counterexample
    }

    /// The first of `words` whose ball meets an earlier one's in the marks of `pass`.
    fn first_in_pass(
        &self,
        words: &[Listed],
        pass: u64,
        stage: &Stage,
    ) -> Option<(usize, Counterexample)> {
        let batch_len =
            ((MARKS_IN_BATCH / self.ball_size) as usize).max(rayon::current_num_threads());
        let mut marked = HashSet::new();
        for (batch, start) in words.chunks(batch_len).zip((0..).step_by(batch_len)) {
            let balls: Vec<Vec<u64>> =
                batch.par_iter().map(|listed| self.marks_of(listed.word, pass)).collect();
            for (marks, index) in balls.into_iter().zip(start..) {
                let count_if_new = marked.len() + marks.len();
                marked.extend(marks);
                if marked.len() < count_if_new
                    && let Some(found) = self.counterexample_at(index, stage)
                {
                    return Some((index, found));
                }
            }
            stage.advance(batch.len());
        }
        None
    }

    /// The marks of the ball of `sent` that belong to `pass`, without repeats.
    fn marks_of(&self, sent: &Bits, pass: u64) -> Vec<u64> {
        let mut marks = Vec::new();
        for_each_received(self.channel, sent, |received| {
            let mark = hash_word(received, 0);
            if mark % self.passes == pass {
                marks.push(mark);
            }
        });
        marks.sort_unstable();
        marks.dedup();
        marks
    }

    /// The word at `index` with the first earlier word whose ball meets its own, if there is one.
    fn counterexample_at(&self, index: usize, stage: &Stage) -> Option<Counterexample> {
        let second = self.words[index];
        let marks_of_second: HashSet<u64> =
            (0..self.passes).flat_map(|pass| self.marks_of(second.word, pass)).collect();
        self.words[..index].par_iter().find_map_first(|&first| {
            stage.tick();
            let mut shared: Option<Word> = None;
            for_each_received(self.channel, first.word, |received| {
                if shared.is_none()
                    && marks_of_second.contains(&hash_word(received, 0))
                    && self.can_become(second.word, received)
                {
                    shared = Some(received.to_bitvec());
                }
            });
            Some(Counterexample::in_list(self.code, first, second, shared?))
        })
    }

    /// Whether `received` is `sent`, or is in the ball that the channel lists for `sent`.
    fn can_become(&self, sent: &Bits, received: &Bits) -> bool {
        let mut is_found = false;
        for_each_received(self.channel, sent, |own| is_found = is_found || own == received);
        is_found
    }

    /// The codewords that the decoder is tried on, and a stride: it gets one in so many words of
    /// their balls. That is 1 unless a single ball would take too long.
    fn sample(&self) -> (Vec<&'a Bits>, usize) {
        let size = self.words.len();
        // The decoder tests each listed word or undoes each burst, whichever are fewer.
        let tries = self.ball_size.min(size as f64);
        let steps_of_decoding = tries * steps_per_word(self.channel, self.code.length());
        let affordable_balls = DECODING_STEPS / steps_of_decoding / self.ball_size;
        let one_in = (size as f64 / affordable_balls.max(1.0)).ceil().max(1.0) as usize;
        let codewords = self.words.iter().step_by(one_in).map(|listed| listed.word).collect();
        (codewords, affordable_balls.recip().ceil().max(1.0) as usize)
    }

    /// The first word in the balls of `codewords` that the decoder gets wrong.
    fn find_failure(
        &self,
        lab: &Lab,
        codewords: &[&Bits],
        stride: usize,
    ) -> Option<DecoderFailure> {
        let stage = lab.stage("decoding", codewords.len() as u64);
        let syndrome = self.code.usual_coset();
        codewords.par_iter().find_map_first(|&sent| {
            let mut checker = Checker::new(self.code);
            let mut failure = None;
            let mut seen = 0_usize;
            for_each_received(self.channel, sent, |received| {
                if failure.is_none()
                    && seen.is_multiple_of(stride)
                    && let Some(outcome) = checker.mistake(received, sent, &syndrome)
                {
                    let sent = sent.to_bitvec();
                    let received = received.to_bitvec();
                    let q = Symbols::of(self.code);
                    failure = Some(DecoderFailure { sent, received, outcome, q });
                }
                seen += 1;
            });
            stage.advance(1);
            failure
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::listed::listed_words;
    use burst_codes::WordList;
    use burst_codes::prelude::*;

    #[test]
    fn several_passes_find_the_same_counterexample_as_one() {
        let rng = &mut seeded_rng(1);
        for _ in 0..20 {
            let words: HashSet<Word> = (0..300).map(|_| random_word(18, rng)).collect();
            let mut words = Vec::from_iter(words);
            words.sort_by_key(|word| hash_word(word, 1));
            let list = WordList::new(words, Bursts::new(Model::AtMost, 2).unwrap()).unwrap();
            let listed = listed_words(&list).unwrap();
            let found = |passes| {
                let proof = ListProof { passes, ..ListProof::new(&list, &listed).unwrap() };
                proof.find_counterexample(&Lab::new()).unwrap()
            };
            assert_eq!(found(5), found(1));
        }
    }
}
