//! The laws of a code that corrects bursts in a whole word.

use super::damage::{Damage, check_alphabet, in_ball_at_each_place};
use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::family_laws::check_family_then;
use super::runner::Kit;
use super::sketch::Sketch;
use super::trial::Trial;
use burst_codes::rand::Rng;
use burst_codes::{
    Bits, BuildError, Burst, BurstCode, Code, DecodeError, Params, Scratch, Word, seeded_rng,
};

/// A decoder for several bursts is slow, so it gets one in this many single bursts. The number is
/// a prime, so that those bursts do not all fall in one row.
const SLOW_DECODER_STEP: usize = 61;

/// The decoder gets a random word after one in this many bursts.
const BURSTS_PER_RANDOM_WORD: usize = 8;

/// A ball is listed only if the word has no more bursts than this, since every case lists one.
const MOST_LISTED_BURSTS: f64 = 128.0;

/// The most cases for the laws of a codec, whose decoder has passed its own laws by then.
const CODEC_CASES: u32 = 64;

impl Kit {
    /// The laws of a [`BurstCode`]: it undoes every burst of its channel, and whatever it makes of
    /// noise is a codeword whose ball holds that noise.
    ///
    /// An ambiguous answer passes only if its candidates include the sent word, and the parameters
    /// allow a failure probability. A code without that allowance is also tested as a
    /// [`codec`](Self::codec), if it has an encoder at the greatest length.
    ///
    /// A code without a ball has no burst to undo, so a pass says only that it is a sound family
    /// and codec.
    pub fn burst_code<C: BurstCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        let may_be_ambiguous = self.params.failure_probability().is_some();
        let build_family = &|length, _: &Sketch| build(length, &self.params);
        self.run_on_built(build_family, C::alphabet_size, &|code, sketch| {
            let rng = &mut seeded_rng(sketch.seed());
            check_family_then(code, sketch, &mut |sent, syndrome| {
                let trial = Trial { family: code, channel: code.channel(), sent, syndrome };
                let laws = DecoderLaws { code, trial, may_be_ambiguous };
                for damage in Damage::several(code.channel(), sent, rng) {
                    laws.check_several_bursts(&damage).map_err(|stop| damage.shown_in(stop))?;
                }
                laws.check_single_bursts(rng)?;
                laws.check_listed_ball()
            })
        })?;
        if may_be_ambiguous {
            return Ok(());
        }
        let build_code = &|length| Code::from_fn(length, &self.params, &build);
        let alphabet_of = |code: &Code<C>| code.family().alphabet_size();
        let Ok((code, _)) = self.build_whole_symbols(*self.lengths.end(), build_code, alphabet_of)
        else {
            return Ok(());
        };
        self.clone().with_cases(self.cases.min(CODEC_CASES)).codec_over(&code, alphabet_of(&code))
    }
}

/// The laws of a code's decoder, for one codeword.
struct DecoderLaws<'a> {
    code: &'a dyn BurstCode,
    trial: Trial<'a>,
    may_be_ambiguous: bool,
}

impl DecoderLaws<'_> {
    /// Whether `error` is an ambiguity that the code is allowed.
    fn allows(&self, error: &DecodeError) -> bool {
        let DecodeError::Ambiguous(candidates) = error else { return false };
        self.may_be_ambiguous && candidates.words().contains(self.trial.sent)
    }

    fn check_several_bursts(&self, damage: &Damage) -> Verdict {
        let Trial { sent, syndrome, .. } = self.trial;
        let law = "the decoder must restore the word, or else the family is no code";
        let case = damage.case(sent);
        match self.code.correct(&damage.received, syndrome) {
            Ok(corrected) => {
                case.ensure_word(law, sent, Ok(corrected.codeword()))?;
                damage.check_explanation(corrected.bursts(), sent)
            }
            Err(error) if self.allows(&error) => Ok(()),
            Err(error) => Err(case.misses(law, sent, Err(&error))),
        }
    }

    /// Tries a burst at each place, and now and then a random word of the same received length.
    fn check_single_bursts(&self, rng: &mut dyn Rng) -> Verdict {
        let Trial { channel, sent, syndrome, .. } = self.trial;
        let alphabet_size = self.code.alphabet_size();
        let mut corrected = Word::new();
        let scratch = &mut Scratch::new();
        let step = if channel.most_bursts() > 1 { SLOW_DECODER_STEP } else { 1 };
        let bursts = in_ball_at_each_place(channel, sent, rng);
        for (index, burst) in bursts.into_iter().step_by(step).enumerate() {
            let received = burst.apply(sent).unwrap_or_default();
            check_alphabet(sent, burst, &received, alphabet_size)?;
            let result = self.code.correct_into(&received, syndrome, &mut corrected, scratch);
            if !result.as_ref().is_err_and(|error| self.allows(error)) {
                self.trial.check_restored(result, &corrected, burst, None)?;
            }
            let noise = alphabet_size.random_word(received.len(), rng);
            if index.is_multiple_of(BURSTS_PER_RANDOM_WORD)
                && self.code.correct_into(&noise, syndrome, &mut corrected, scratch).is_ok()
            {
                self.check_answer_to_noise(&noise, &corrected)?;
            }
        }
        Ok(())
    }

    fn check_answer_to_noise(&self, noise: &Bits, answer: &Bits) -> Verdict {
        let is_in_coset = self.code.syndrome(answer).as_ref() == Ok(self.trial.syndrome);
        if is_in_coset && (answer == noise || self.trial.channel.contains(answer, noise)) {
            return Ok(());
        }
        let law = "what it decodes must lie in the ball of the codeword returned";
        let failure =
            Case::of(noise).failure(law).finding("expected", "an error, or such a codeword");
        Err(Stop::Broken(failure.finding_word("found", answer)))
    }

    /// The decoder must also restore the words that a channel lists in its ball without having a
    /// burst for them. No sample gives those words, so a small ball is listed.
    fn check_listed_ball(&self) -> Verdict {
        let Trial { channel, sent, syndrome, .. } = self.trial;
        if channel.most_bursts() > 1 || channel.number_of_bursts(sent.len()) > MOST_LISTED_BURSTS {
            return Ok(());
        }
        for received in channel.ball(sent)? {
            if channel.explain(sent, &received).is_some() {
                continue;
            }
            let corrected = self.code.correct(&received, syndrome);
            if corrected.as_ref().is_err_and(|error| self.allows(error)) {
                continue;
            }
            let codeword = corrected.map(|corrected| corrected.codeword().to_bitvec());
            let law = "the decoder must restore every word of the ball that the channel lists";
            let case = Case::of(sent).with_burst(Burst::between(sent, &received));
            case.ensure_word(law, sent, outcome(&codeword))?;
        }
        Ok(())
    }
}
