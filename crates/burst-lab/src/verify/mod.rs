//! Proof by exhaustion at short lengths.

mod balls;
mod report;

pub use report::{Counterexample, DecoderFailure, Verification};

use crate::count::cosets::{Cosets, Member, with_bits};
use crate::lab::Lab;
use balls::{Marks, for_each_received, number_and_length};
use burst_codes::{BuildError, BurstCode, Parts, Scratch, Word, kernels};
use rayon::prelude::*;
use std::sync::Mutex;

/// The base-2 logarithm of the most received words that a proof may look at: a few minutes.
const WORK_LIMIT: u32 = 35;

/// Past this many decodings times residues, the decoder is tried on evenly spaced codewords. An
/// intersection and its levels share it.
const DECODE_BUDGET: f64 = (1 << 27) as f64;

fn bursts_per_word(code: &dyn BurstCode) -> f64 {
    let each = code.channel().shapes().iter().map(|shape| shape.bursts(code.length())).sum::<f64>();
    (each + 1.0).powf(code.channel().most_bursts() as f64)
}

impl Lab {
    /// Proves that every coset of `code` is a code, or finds a counterexample.
    ///
    /// First, without the decoder, it checks that no two words of a coset share a received word,
    /// under deletions or insertions. Then it runs the decoder on the whole ball of every codeword,
    /// or of evenly spaced ones if that would take more than some seconds. Each level of an
    /// intersection is also checked alone, since its own cosets are large.
    ///
    /// It takes up to 26 bits, and up to 2^35 received words.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::Lab;
    ///
    /// let narrow = Params::new().with_run_limit(2).with_window(2);
    /// let report = Lab::new().verify(&Exact::<U2>::build_unchecked(6, &narrow)?)?;
    /// let found = report.counterexample().expect("the window is one too narrow");
    /// assert_ne!(found.first(), found.second());
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn verify(&self, code: &dyn BurstCode) -> Result<Verification, BuildError> {
        self.verify_within(code, DECODE_BUDGET)
    }

    fn verify_within(&self, code: &dyn BurstCode, budget: f64) -> Result<Verification, BuildError> {
        Cosets::check(code)?;
        let levels = if let Parts::Levels(levels) = code.parts() { levels } else { Vec::new() };
        let budget = budget / (1 + levels.len()) as f64;
        let bursts =
            bursts_per_word(code) + levels.iter().map(|level| bursts_per_word(*level)).sum::<f64>();
        let work = code.length() as f64 + bursts.log2();
        BuildError::check_cost("verifying", work, "received words", WORK_LIMIT)?;
        let shapes = code.channel().shapes();
        let longest = code.length()
            + code.channel().most_bursts()
                * shapes.iter().map(|shape| shape.change().max(0) as usize).max().unwrap_or(0);
        BuildError::check_cost(
            "verifying",
            longest as f64,
            "marks, one for each longest received word",
            31,
        )?;

        let cosets = Cosets::of(code, self)?;
        if cosets.words() == 0 {
            return Err(BuildError::Invalid(format!(
                "{} admits no word of {} bits",
                code.name(),
                code.length()
            )));
        }
        let mut report = Verification::of(code, cosets.iter().map(<[_]>::len));
        report.counterexample = self.find_shared_word(code, &cosets, longest);
        if report.counterexample.is_none() {
            self.try_decoder(code, &cosets, budget, &mut report);
        }
        drop(cosets);
        report.levels = levels
            .into_iter()
            .map(|level| self.verify_within(level, budget))
            .collect::<Result<_, _>>()?;
        Ok(report.concluded())
    }

    fn find_shared_word(
        &self,
        code: &dyn BurstCode,
        cosets: &Cosets,
        longest: usize,
    ) -> Option<Counterexample> {
        let crowded: Vec<&[Member]> = cosets.iter().filter(|coset| coset.len() > 1).collect();
        let stage =
            self.stage("comparing balls", crowded.iter().map(|coset| coset.len() as u64).sum());
        let (shapes, spare) = (code.channel().shapes(), Mutex::new(Vec::new()));
        let (coset, second, shared) =
            crowded.par_chunks(crowded.len().div_ceil(4096).max(1)).find_map_first(|batch| {
                let mut marks = spare
                    .lock()
                    .ok()
                    .and_then(|mut spare| spare.pop())
                    .unwrap_or_else(|| Marks::new(longest));
                let found = batch.iter().find_map(|coset| {
                    let (second, shared) = marks.first_overlap(code, &shapes, coset)?;
                    Some((coset, second, shared))
                });
                stage.advance(batch.iter().map(|coset| coset.len()).sum());
                spare.lock().ok()?.push(marks);
                found
            })?;
        let first = coset.iter().find(|member| {
            let mut holds = false;
            for_each_received(code, &shapes, **member, |received| holds |= received == shared);
            holds
        })?;
        let (number, length) = number_and_length(shared);
        Some(Counterexample::new(
            code,
            first.word(code.length()),
            second.word(code.length()),
            with_bits(number, length, |bits| bits.to_bitvec()),
        ))
    }

    fn try_decoder(
        &self,
        code: &dyn BurstCode,
        cosets: &Cosets,
        budget: f64,
        report: &mut Verification,
    ) {
        let cost = cosets.words() as f64 * bursts_per_word(code) * (code.moduli().len() + 3) as f64;
        let step = (cost / budget).ceil().max(1.0) as usize;
        let tried: Vec<Member> = cosets.members().iter().copied().step_by(step).collect();
        let (shapes, stage) = (code.channel().shapes(), self.stage("decoding", tried.len() as u64));
        report.decoder_failure = tried.par_chunks(64).find_map_first(|batch| {
            let (mut ball, mut fixed, mut scratch) = (Vec::new(), Word::new(), Scratch::new());
            stage.advance(batch.len());
            batch.iter().find_map(|&member| {
                let (sent, syndrome) = (member.word(code.length()), member.syndrome(code));
                ball.clear();
                for_each_received(code, &shapes, member, |received| ball.push(received));
                ball.sort_unstable();
                ball.dedup();
                ball.iter().map(|&received| number_and_length(received)).find_map(
                    |(number, length)| {
                        with_bits(number, length, |received| {
                            let outcome = match code.correct_into(
                                received,
                                &syndrome,
                                &mut fixed,
                                &mut scratch,
                            ) {
                                Ok(_) if kernels::equal(&fixed, &sent) => return None,
                                Ok(_) => {
                                    format!("it returned {}", burst_codes::format_word(&fixed))
                                }
                                Err(error) => error.to_string(),
                            };
                            Some(DecoderFailure {
                                sent: sent.clone(),
                                received: received.to_bitvec(),
                                outcome,
                            })
                        })
                    },
                )
            })
        });
        report.decoded_words = if report.decoder_failure.is_none() { tried.len() } else { 0 };
    }
}
