//! The second half of a proof: the decoder takes each ball back to its codeword.

use super::report::{DecoderFailure, InCoset, Symbols};
use crate::ball::bursts_in_word;
use crate::count::cosets::{Cosets, Keys, Member};
use crate::lab::Lab;
use crate::notation::word_text;
use crate::short_balls::{Balls, ShortWord};
use burst_codes::{Bits, BurstCode, Scratch, Syndrome, Word, kernels};
use burst_core::noise::mix;
use rayon::prelude::*;

/// Apart from its checksums, one decoding takes about as long as this many residues do.
const DECODING_OVERHEAD: usize = 3;

/// A sample has about this many codewords at least, whatever they cost.
const FEWEST_SAMPLED: u64 = 8;

/// The codewords that one thread takes at a time.
const BATCH_WORDS: usize = 64;

/// The codewords whose balls are decoded: all, or as many as `budget` allows.
///
/// Whether a word is chosen depends on nothing that a part does not know. So the parts of a job
/// together choose the same words as one run.
pub(super) fn sample(code: &dyn BurstCode, cosets: &Cosets, budget: f64) -> Vec<Member> {
    let residues = code.moduli().len() + DECODING_OVERHEAD;
    let cost =
        cosets.admitted as f64 * bursts_in_word(code.channel(), code.length()) * residues as f64;
    let one_in = ((cost / budget).ceil() as u64).min(cosets.admitted / FEWEST_SAMPLED).max(1);
    let is_chosen = |member: &Member| mix(member.number.into()).is_multiple_of(one_in);
    cosets.members().iter().copied().filter(is_chosen).collect()
}

/// The first word in the balls of `codewords` that the decoder gets wrong.
pub(super) fn find_failure(
    lab: &Lab,
    code: &dyn BurstCode,
    codewords: &[Member],
    balls: &Balls,
) -> Option<InCoset<DecoderFailure>> {
    let stage = lab.stage("decoding", codewords.len() as u64);
    codewords.par_chunks(BATCH_WORDS).find_map_first(|batch| {
        let mut checker = Checker::new(code);
        let failure = batch.iter().find_map(|&member| {
            stage.tick();
            checker.failure_in_ball(balls, member)?;
            // A failure counts only in the ball that the channel itself lists.
            checker.failure_in_ball(&balls.as_listed(), member)
        });
        stage.advance(batch.len());
        failure
    })
}

/// Tries a code's decoder, with buffers that serve many words.
pub(super) struct Checker<'a> {
    code: &'a dyn BurstCode,
    ball: Vec<ShortWord>,
    corrected: Word,
    scratch: Scratch,
}

impl<'a> Checker<'a> {
    pub(super) fn new(code: &'a dyn BurstCode) -> Self {
        Self { code, ball: Vec::new(), corrected: Word::new(), scratch: Scratch::new() }
    }

    fn failure_in_ball(
        &mut self,
        balls: &Balls,
        member: Member,
    ) -> Option<InCoset<DecoderFailure>> {
        let sent = member.word(self.code);
        let syndrome = member.syndrome(self.code);
        balls.sort_into(member.number, &mut self.ball);
        for index in 0..self.ball.len() {
            let received = self.ball[index];
            if let Some(outcome) = received.with_bits(|bits| self.mistake(bits, &sent, &syndrome)) {
                let received = received.with_bits(Bits::to_bitvec);
                let key = Keys::new(self.code).of(&syndrome);
                let q = Symbols::of(self.code);
                return Some((key, DecoderFailure { sent, received, outcome, q }));
            }
        }
        None
    }

    /// What the decoder did with `received`, in words, unless it gave `sent` back.
    #[inline]
    pub(super) fn mistake(
        &mut self,
        received: &Bits,
        sent: &Bits,
        syndrome: &Syndrome,
    ) -> Option<String> {
        match self.code.correct_into(received, syndrome, &mut self.corrected, &mut self.scratch) {
            Ok(_) if kernels::equal(&self.corrected, sent) => None,
            Ok(_) => {
                let alphabet = Symbols::of(self.code).alphabet();
                Some(format!("it returned {}", word_text(&self.corrected, alphabet)))
            }
            Err(error) => Some(error.to_string()),
        }
    }
}
