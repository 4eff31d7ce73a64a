//! Proof by exhaustion at short lengths.

mod balls;
mod report;

pub(crate) use report::Findings;
pub use report::{Counterexample, DecoderFailure, Verification};

use crate::count::cosets::{Cosets, Keys, Member, with_bits};
use crate::lab::{Lab, check_has_ball};
use crate::shard::Shard;
use balls::{Marks, first_shared, for_each_received, number_and_length};
use burst_codes::{BuildError, BurstCode, Parts, Scratch, Word, kernels};
use burst_core::noise::mix;
use rayon::prelude::*;
use std::sync::Mutex;

/// The base-2 logarithm of the most received words that a proof may look at: a few minutes.
const WORK_LIMIT: u32 = 35;

/// Past this many decodings times residues, the decoder is tried on a sample of the codewords. An
/// intersection and its levels share it.
const DECODE_BUDGET: f64 = (1 << 27) as f64;

/// The base-2 logarithms of the most marks for received words, and of so few that they are not worth sharing out.
const MOST_MARKS: u32 = 31;
const FEW_MARKS: usize = 22;

fn bursts_per_word(code: &dyn BurstCode) -> f64 {
    let each = code.channel().number_of_bursts(code.length());
    (each + 1.0).powf(code.channel().most_bursts() as f64)
}

fn levels_of(code: &dyn BurstCode) -> Vec<&dyn BurstCode> {
    if let Parts::Levels(levels) = code.parts() { levels } else { Vec::new() }
}

/// Refuses a part that is too large, in the whole or in a level. Returns the arguments for [`Marks`].
fn marks_within_limits(code: &dyn BurstCode, shard: Shard) -> Result<(usize, usize), BuildError> {
    Cosets::check_share(code, shard)?;
    let share = |code: &dyn BurstCode| bursts_per_word(code) / Keys::new(code).spread(shard).exp2();
    let bursts = share(code) + levels_of(code).into_iter().map(share).sum::<f64>();
    BuildError::check_cost(
        "verifying",
        code.length() as f64 + bursts.log2(),
        "received words",
        WORK_LIMIT,
    )?;
    let gain = code.channel().shapes().iter().map(|shape| shape.change().max(0) as usize).max();
    let longest = code.length() + code.channel().most_bursts() * gain.unwrap_or(0);
    let prefix_len = (Keys::new(code).spread(shard).ceil() as usize)
        .min(longest.saturating_sub(FEW_MARKS))
        .min(code.length());
    let marks = (longest - prefix_len) as f64;
    BuildError::check_cost(
        "verifying",
        marks,
        "marks, one for each longest received word",
        MOST_MARKS,
    )?;
    levels_of(code)
        .into_iter()
        .try_for_each(|level| marks_within_limits(level, shard).map(drop))?;
    Ok((longest, prefix_len))
}

impl Lab {
    /// Proves that every coset of `code` is a code, or finds a counterexample.
    ///
    /// First, without the decoder, it checks that no two words of a coset share a received word,
    /// under deletions or insertions. Then it runs the decoder on the whole ball of every codeword,
    /// or of a fixed sample if that would take more than some seconds. Each level of an
    /// intersection is also checked alone, since its own cosets are large.
    ///
    /// It takes up to 26 bits, and up to 2^35 received words. [Parts](Self::verify_part) take more.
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
        Verification::of(self.examine(code, Shard::WHOLE)?.0)
    }

    /// Verifies the cosets that are `shard`'s. Also returns a hash of every word's coset.
    pub(crate) fn examine(
        &self,
        code: &dyn BurstCode,
        shard: Shard,
    ) -> Result<(Findings, u64), BuildError> {
        check_has_ball(code.channel(), "verify")?;
        self.examine_within(code, shard, DECODE_BUDGET)
    }

    fn examine_within(
        &self,
        code: &dyn BurstCode,
        shard: Shard,
        budget: f64,
    ) -> Result<(Findings, u64), BuildError> {
        let marks = marks_within_limits(code, shard)?;
        let (levels, cosets) = (levels_of(code), Cosets::of_share(code, shard, self)?);
        let budget = budget / (1 + levels.len()) as f64;
        let sizes = || cosets.iter().map(<[_]>::len);
        let mut found = Findings {
            code: code.name(),
            n: code.length(),
            words: cosets.words(),
            cosets: sizes().count(),
            largest_coset: sizes().max().unwrap_or(0),
            squares: sizes().map(|size| (size as u64).pow(2)).sum(),
            counterexample: self.find_shared_word(code, &cosets, marks),
            ..Findings::default()
        };
        if found.counterexample.is_none() {
            self.try_decoder(code, &cosets, budget, &mut found);
        }
        let digest = cosets.digest;
        drop(cosets);
        let of_level = |level| self.examine_within(level, shard, budget).map(|found| found.0);
        found.levels = levels.into_iter().map(of_level).collect::<Result<_, _>>()?;
        Ok((found, digest))
    }

    fn find_shared_word(
        &self,
        code: &dyn BurstCode,
        cosets: &Cosets,
        (longest, prefix_len): (usize, usize),
    ) -> Option<(u32, Counterexample)> {
        let crowded: Vec<&[Member]> = cosets.iter().filter(|coset| coset.len() > 1).collect();
        let stage =
            self.stage("comparing balls", crowded.iter().map(|coset| coset.len() as u64).sum());
        let (shapes, spare) = (code.channel().shapes(), Mutex::new(Vec::new()));
        let (coset, index) =
            crowded.par_chunks(crowded.len().div_ceil(4096).max(1)).find_map_first(|batch| {
                let mut marks = spare
                    .lock()
                    .ok()
                    .and_then(|mut spare| spare.pop())
                    .unwrap_or_else(|| Marks::new(longest, prefix_len));
                let found = batch.iter().find_map(|coset| {
                    Some((coset, marks.first_overlap(code, &shapes, coset, &stage)?))
                });
                stage.advance(batch.iter().map(|coset| coset.len()).sum());
                spare.lock().ok()?.push(marks);
                found
            })?;
        let (first, shared) = first_shared(code, &shapes, &coset[..index], coset[index], &stage)?;
        let (number, length) = number_and_length(shared);
        let [first, second] = [first, coset[index]].map(|member| member.word(code.length()));
        let found = Counterexample::new(
            code,
            first,
            second,
            with_bits(number, length, |bits| bits.to_bitvec()),
        );
        Some((Keys::new(code).of(&coset[0].syndrome(code)), found))
    }

    fn try_decoder(
        &self,
        code: &dyn BurstCode,
        cosets: &Cosets,
        budget: f64,
        report: &mut Findings,
    ) {
        // The sample depends on nothing that a part does not know.
        let cost =
            cosets.admitted as f64 * bursts_per_word(code) * (code.moduli().len() + 3) as f64;
        let step = ((cost / budget).ceil() as u64).min(cosets.admitted / 8).max(1);
        let is_tried = |member: &Member| mix(member.number.into()).is_multiple_of(step);
        let tried: Vec<Member> = cosets.members().iter().copied().filter(is_tried).collect();
        let (shapes, stage) = (code.channel().shapes(), self.stage("decoding", tried.len() as u64));
        report.decoder_failure = tried.par_chunks(64).find_map_first(|batch| {
            let (mut ball, mut fixed, mut scratch) = (Vec::new(), Word::new(), Scratch::new());
            let failure = batch.iter().find_map(|&member| {
                stage.tick();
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
                            let failure = DecoderFailure {
                                sent: sent.clone(),
                                received: received.to_bitvec(),
                                outcome,
                            };
                            Some((Keys::new(code).of(&syndrome), failure))
                        })
                    },
                )
            });
            stage.advance(batch.len());
            failure
        });
        report.decoded_words = tried.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burst_codes::prelude::*;

    #[test]
    fn parts_decode_as_many_words_of_a_sample_as_one_run() {
        let code = Vt::new(12).unwrap();
        let decoded = |index, count| {
            let shard = Shard::new(index, count).unwrap();
            Lab::new().examine_within(&code, shard, 1e4).unwrap().0.decoded_words
        };
        let whole = decoded(1, 1);
        assert!((8..1 << 10).contains(&whole));
        for count in [2, 5, 16] {
            assert_eq!((1..=count).map(|index| decoded(index, count)).sum::<usize>(), whole);
        }
    }
}
