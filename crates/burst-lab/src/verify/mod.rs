//! Proof by exhaustion at short lengths.

mod decoding;
mod disjoint;
mod limits;
mod list;
mod marks;
mod report;

pub(crate) use report::Findings;
pub use report::{Counterexample, DecoderFailure, Verification};

use crate::ball::{check_has_ball, check_keeps_to};
use crate::count::cosets::Cosets;
use crate::lab::Lab;
use crate::listed::{Listed, listed_words};
use crate::shard::Shard;
use crate::short_balls::Balls;
use burst_codes::{BuildError, BurstCode, hash_word};
use limits::{check_limits, check_listing_limit, levels_of, table_size};
use list::ListProof;

/// Past this many decodings times residues, the decoder is tried on a sample of the codewords. An
/// intersection and its levels share the budget.
const DECODE_BUDGET: f64 = (1 << 27) as f64;

/// What one part of a proof has found.
pub(crate) struct Examined {
    pub(crate) findings: Findings,
    /// A hash of every word's coset and of the ball. It is the same in all parts of one job.
    pub(crate) digest: u64,
}

impl Lab {
    /// Proves that every coset of `code` is a code, or finds a counterexample.
    ///
    /// First, without the decoder, it checks that no two words of a coset share a received word,
    /// under deletions or insertions. Then it runs the decoder on the whole ball of every codeword,
    /// or of a fixed sample if that would take more than some seconds. Each level of an
    /// intersection is also checked alone, since its own cosets are large.
    ///
    /// It goes through all qⁿ words of n symbols out of q. It takes up to 2^26 of them, and up to
    /// 2^35 received words. [Parts](Self::verify_part) take more.
    ///
    /// Of a [`WordList`](burst_codes::WordList) it goes through the listed words alone, at any
    /// length. Their balls may have up to 2^29 words together, and fewer with several bursts. A
    /// list is one coset, so the first part does all the work.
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
    ///
    /// The verdict is for the ball that [`for_each_in_ball`] lists. A channel that overrides that
    /// method takes longer, and up to 2^31 received words. It may leave out any word that its
    /// bursts make. Words that its bursts do not make are noticed on a sample of up to 256 sent
    /// words, so a channel that adds such words only to rare balls must have them in [`bursts_at`].
    ///
    /// [`for_each_in_ball`]: burst_codes::BurstChannel::for_each_in_ball
    /// [`bursts_at`]: burst_codes::BurstChannel::bursts_at
    pub fn verify(&self, code: &dyn BurstCode) -> Result<Verification, BuildError> {
        Verification::of(self.examine(code, Shard::WHOLE)?.findings)
    }

    /// Verifies the cosets that are `shard`'s.
    pub(crate) fn examine(
        &self,
        code: &dyn BurstCode,
        shard: Shard,
    ) -> Result<Examined, BuildError> {
        check_has_ball(code.channel(), "verify")?;
        check_keeps_to(code.channel(), code.alphabet_size())?;
        if let Some(words) = listed_words(code) {
            return self.examine_list(code, &words, shard);
        }
        check_limits(code, shard)?;
        self.examine_with_levels(code, shard, DECODE_BUDGET)
    }

    fn examine_list(
        &self,
        code: &dyn BurstCode,
        words: &[Listed],
        shard: Shard,
    ) -> Result<Examined, BuildError> {
        let own_words = if shard.has(list::KEY) { words } else { &[] };
        let findings = ListProof::new(code, own_words)?.findings(self);
        let digest = words.iter().fold(0, |digest, listed| hash_word(listed.word, digest));
        Ok(Examined { findings, digest })
    }

    fn examine_with_levels(
        &self,
        code: &dyn BurstCode,
        shard: Shard,
        budget: f64,
    ) -> Result<Examined, BuildError> {
        let levels = levels_of(code);
        let own_budget = budget / (1 + levels.len()) as f64;
        let mut whole = self.examine_alone(code, shard, own_budget)?;
        for level in levels {
            let examined = self.examine_with_levels(level, shard, own_budget)?;
            whole.findings.levels.push(examined.findings);
        }
        Ok(whole)
    }

    fn examine_alone(
        &self,
        code: &dyn BurstCode,
        shard: Shard,
        budget: f64,
    ) -> Result<Examined, BuildError> {
        let balls = Balls::new(code.channel(), code.length(), code.alphabet_size());
        balls.check_words()?;
        if balls.is_listed() {
            check_listing_limit(code, shard)?;
        }
        let cosets = Cosets::of_share(code, shard, self)?;
        let mut findings = Findings::of_sizes(code, &cosets);
        findings.counterexample =
            disjoint::find_counterexample(self, code, &cosets, &balls, table_size(code, shard));
        if findings.counterexample.is_none() {
            let codewords = decoding::sample(code, &cosets, budget);
            findings.decoder_failure = decoding::find_failure(self, code, &codewords, &balls);
            findings.decoded_words = codewords.len();
        }
        balls.check_words()?;
        Ok(Examined { findings, digest: cosets.digest ^ balls.digest() })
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
            Lab::new().examine_alone(&code, shard, 1e4).unwrap().findings.decoded_words
        };
        let whole = decoded(1, 1);
        assert!((8..1 << 10).contains(&whole));
        for count in [2, 5, 16] {
            assert_eq!((1..=count).map(|index| decoded(index, count)).sum::<usize>(), whole);
        }
    }
}
