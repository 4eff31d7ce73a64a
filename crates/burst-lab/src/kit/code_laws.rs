//! The laws of families and their correctors.

use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::rule_laws::{check_intact, check_rules};
use super::several::Damage;
use super::strategies::{Sketch, sweep, sweep_of_ball};
use super::{Kit, bursts, messages};
use crate::count::exact::syndrome_of_state;
use burst_codes::{
    Bits, BoundedDeletionCode, BuildError, Burst, BurstChannel, BurstCode, Bursts, Code, Codec,
    DecodeError, EncodeError, Family, Model, Params, Scratch, Searched, Shape, SingleDeletionCode,
    Syndrome, Window, Word, format_word, kernels, random_word, seeded_rng,
};
use std::ops::Range;

/// A family's codeword for `sketch`, after checking the laws that all families obey.
fn lawful_codeword(family: &dyn Family, sketch: &Sketch) -> Result<(Word, Syndrome), Stop> {
    let plain = sketch.word(1);
    let case = Case(&plain, None);
    case.ensure_equal(
        "a family must have the length that it was built for",
        sketch.len(),
        family.length(),
    )?;
    if let Some(trellis) = family.trellis() {
        let end = plain.iter().by_vals().enumerate().try_fold(0, |state, (at, bit)| {
            trellis.next(at, state, bit).filter(|&next| next < trellis.states())
        });
        let walked = end.map(|state| syndrome_of_state(&*trellis, state));
        case.ensure_equal(
            "the trellis must agree with the checksums",
            family.syndrome(&plain).ok(),
            walked,
        )?;
    }
    let word = sketch
        .codeword(family)
        .ok_or_else(|| Stop::Skipped("no admitted word was found".into()))?;
    let syndrome = family.syndrome(&word).unwrap_or_default();
    Case(&word, None).ensure(
        syndrome.check(family).is_ok(),
        "the residues must fit the moduli",
        format_args!("one below each of {:?}", family.moduli()),
        format_args!("{:?}", syndrome.residues()),
    )?;
    check_rules(family, &word, &syndrome)?;
    if let Some(encoder) = family.coset_encoder(&syndrome) {
        let message = &plain[..encoder.message_len().min(plain.len())];
        let encoded = encoder.embed(message).unwrap_or_default();
        let case = Case(&encoded, None);
        case.ensure_equal(
            "the encoder must stay in the coset",
            Ok(&syndrome),
            family.syndrome(&encoded).as_ref(),
        )?;
        case.ensure_word(
            "extracting must undo embedding",
            message,
            outcome(&encoder.extract(&encoded)),
        )?;
    }
    Ok((word, syndrome))
}

/// The bursts of one shape.
#[derive(Debug)]
struct Only(Shape);

impl BurstChannel for Only {
    fn shape(&self, change: isize) -> Option<Shape> {
        Some(self.0).filter(|shape| shape.change() == change)
    }
}

/// A codeword of a family, on which its corrector is tried.
pub(super) struct Trial<'a> {
    family: &'a dyn Family,
    channel: &'a dyn BurstChannel,
    pub(super) sent: Word,
    pub(super) syndrome: Syndrome,
}

impl Trial<'_> {
    /// Another codeword that the channel can turn into `received`, with a slip in `window` if there
    /// is one. It is looked for only where that is quick.
    fn rival(&self, received: &Bits, window: Option<Window>) -> Option<Word> {
        let shape = self.channel.shape(received.len() as isize - self.sent.len() as isize)?;
        let is_quick = shape.removed() <= 8 && self.sent.len() <= 1 << 10;
        let search = is_quick.then(|| Searched::with_channel(self.family, Only(shape)).ok())??;
        let Err(DecodeError::Ambiguous(candidates)) = search.correct(received, &self.syndrome)
        else {
            return None;
        };
        let is_rival = |word: &&Word| {
            let is_in_window = |burst: Burst| {
                window.is_none_or(|window| {
                    Window::from(run_of(burst, word, received)).intersection(window).width() > 0
                })
            };
            **word != self.sent
                && self.family.contains(word, &self.syndrome)
                && self.channel.explain(word, received).is_some_and(is_in_window)
                && self.channel.contains(word, received)
        };
        candidates.words().iter().find(is_rival).cloned()
    }

    /// Passes on what the corrector gave, if it has set `fixed` to the sent word.
    fn restored<T>(
        &self,
        result: Result<T, DecodeError>,
        fixed: &Bits,
        burst: Burst,
        window: Option<Window>,
    ) -> Result<T, Stop> {
        let found = match result {
            Ok(given) if kernels::equal(fixed, &self.sent) => return Ok(given),
            Ok(_) => format_word(fixed),
            Err(error @ DecodeError::WindowTooWide { .. }) if window.is_none() => {
                let law =
                    "the parts must fit: a row's window must hold the longest run of the first row";
                return Err(Case(&self.sent, Some(burst)).breaks(
                    law,
                    format_word(&self.sent),
                    error,
                ));
            }
            Err(error) => error.to_string(),
        };
        let place =
            window.map(|window| format!(" in the window {:?}", window.range())).unwrap_or_default();
        let rival = burst.apply(&self.sent).ok().and_then(|received| self.rival(&received, window));
        Err(match rival {
            Some(rival) => {
                let law = format!(
                    "the family is no code, so no decoder can serve it: two words of one coset give the same received word{place}"
                );
                Stop::Broken(
                    Failure::new(law)
                        .on(&self.sent, Some(burst))
                        .finding("rival", format_word(&rival)),
                )
            }
            None => Case(&self.sent, Some(burst)).breaks(
                format!("the decoder must restore the word{place}"),
                format_word(&self.sent),
                found,
            ),
        })
    }

    /// A slip at each place, the word that it gives, and every position where it could have been.
    fn slips(&self, seed: u64) -> impl Iterator<Item = (Burst, Word, Range<usize>)> {
        sweep(self.channel, &self.sent, &mut seeded_rng(seed)).into_iter().filter_map(|burst| {
            let received = burst.apply(&self.sent).ok()?;
            let run = run_of(burst, &self.sent, &received);
            Some((burst, received, run))
        })
    }
}

/// The decoder must also restore the words that a channel lists in its ball without having a burst
/// for them. No sample gives those, so a small ball is listed.
fn check_listed_ball(code: &dyn BurstCode, trial: &Trial) -> Verdict {
    const MOST_BURSTS: f64 = 128.0;
    let channel = trial.channel;
    if channel.most_bursts() > 1 || channel.number_of_bursts(trial.sent.len()) > MOST_BURSTS {
        return Ok(());
    }
    for received in channel.ball(&trial.sent)? {
        if channel.explain(&trial.sent, &received).is_some() {
            continue;
        }
        let corrected = code.correct(&received, &trial.syndrome);
        let codeword = corrected.map(|corrected| corrected.codeword().to_bitvec());
        let law = "the decoder must restore every word of the ball that the channel lists";
        let case = Case(&trial.sent, Burst::between(&trial.sent, &received));
        case.ensure_word(law, &trial.sent, outcome(&codeword))?;
    }
    Ok(())
}

/// Every position where a slip could have been.
fn run_of(slip: Burst, sent: &Bits, received: &Bits) -> Range<usize> {
    kernels::run_at(if slip.change() < 0 { sent } else { received }, slip.start())
}

/// Checks the laws of all families and then `laws`, and says which code and coset a failure is in.
pub(super) fn trying(
    family: &dyn Family,
    channel: Option<&dyn BurstChannel>,
    sketch: &Sketch,
    laws: &mut dyn FnMut(&Trial) -> Verdict,
) -> Verdict {
    let slips = Bursts::new(Model::Exact, 1)?;
    let verdict = lawful_codeword(family, sketch).and_then(|(sent, syndrome)| {
        let trial = Trial { family, channel: channel.unwrap_or(&slips), sent, syndrome };
        laws(&trial)
            .map_err(|stop| stop.given("syndrome", format_args!("{:?}", trial.syndrome.residues())))
    });
    verdict.map_err(|stop| {
        stop.given("code", format_args!("{}, with moduli {:?}", family.name(), family.moduli()))
    })
}

impl Kit {
    /// The laws of any [`Family`]: its residues fit its moduli, and its trellis, its encoder and its
    /// prefix rules agree with its checksums. The laws of each corrector include them.
    pub fn family<F: Family>(
        &self,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            trying(&build(sketch.len(), &self.params)?, None, sketch, &mut |_| Ok(()))
        })
    }

    /// The laws of a [`SingleDeletionCode`]: it undoes every slip, returns exactly the run of that
    /// slip, and no run is wider than it states.
    pub fn single_deletion_code<C: SingleDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let (code, mut fixed, scratch) =
                (build(sketch.len(), &self.params)?, Word::new(), &mut Scratch::new());
            trying(&code, None, sketch, &mut |trial| {
                for (burst, received, run) in trial.slips(sketch.seed()) {
                    let result = code.correct_slip(&received, &trial.syndrome, &mut fixed, scratch);
                    let range = trial.restored(result, &fixed, burst, None).map_err(|stop| {
                        let slip = code.find_slip(&received, &trial.syndrome, scratch);
                        stop.given("proposed", format_args!("{slip:?}"))
                    })?;
                    let case = Case(&trial.sent, Some(burst));
                    case.ensure_equal("the range must be the slip's run", &run, &range.range())?;
                    let allowed = code.widest_range().saturating_add(burst.inserted());
                    case.ensure(
                        run.len() <= allowed,
                        "the range must be no wider than stated",
                        format_args!("at most {allowed} positions"),
                        format_args!("{run:?}"),
                    )?;
                    let _ = code.correct_slip(&!received, &trial.syndrome, &mut fixed, scratch);
                }
                Ok(())
            })
        })
    }

    /// The laws of a [`BoundedDeletionCode`]: it undoes every slip, wherever that lies in a window
    /// as wide as it accepts. Unless the parameters set a window, those from 1 to 12 are tried.
    pub fn bounded_deletion_code<C: BoundedDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let built_for = self.params.window().unwrap_or(1 + sketch.seed() as usize % 12);
            let code = build(sketch.len(), &self.params.clone().with_window(built_for))?;
            let (mut fixed, scratch) = (Word::new(), &mut Scratch::new());
            let verdict = trying(&code, None, sketch, &mut |trial| {
                for (burst, received, _) in trial.slips(sketch.seed()) {
                    let width =
                        code.widest_window().min(trial.sent.len()).max(1) + burst.inserted();
                    for before in [0, width / 2, width - 1] {
                        let window = Window::from(burst.start()..burst.start() + 1)
                            .widened(before, width - 1 - before);
                        let result = code.correct_within(
                            &received,
                            &trial.syndrome,
                            window,
                            &mut fixed,
                            scratch,
                        );
                        trial.restored(result, &fixed, burst, Some(window))?;
                        let _ = code.correct_within(
                            &!received.clone(),
                            &trial.syndrome,
                            window,
                            &mut fixed,
                            scratch,
                        );
                    }
                }
                Ok(())
            });
            verdict.map_err(|stop| stop.given("window", built_for))
        })
    }

    /// The laws of a [`BurstCode`]: it undoes every burst of its channel, and whatever it makes of
    /// noise is a codeword whose ball holds that noise. Ambiguity passes only from a code whose
    /// candidates include the sent word and whose parameters allow a failure probability. Any
    /// other code is also tested as a [`codec`](Self::codec), if it has an encoder at the greatest length.
    ///
    /// A code without a ball has no burst to undo, so a pass says only that it is a sound family and codec.
    pub fn burst_code<C: BurstCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let (code, mut fixed) = (build(sketch.len(), &self.params)?, Word::new());
            let (scratch, rng) = (&mut Scratch::new(), &mut seeded_rng(sketch.seed()));
            trying(&code, Some(code.channel()), sketch, &mut |trial| {
                let Trial { sent, syndrome, .. } = trial;
                let may_be_ambiguous = self.params.failure_probability().is_some();
                for damage in Damage::several(code.channel(), sent, rng) {
                    let (law, case) = (
                        "the decoder must restore the word, or else the family is no code",
                        damage.case(sent),
                    );
                    let verdict = match code.correct(&damage.received, syndrome) {
                        Err(DecodeError::Ambiguous(candidates))
                            if may_be_ambiguous && candidates.words().contains(sent) =>
                        {
                            Ok(())
                        }
                        Err(error) => case.ensure_word(law, sent, Err(&error)),
                        Ok(fixed) => case
                            .ensure_word(law, sent, Ok(fixed.codeword()))
                            .and_then(|()| damage.is_explained_by(fixed.bursts(), sent)),
                    };
                    verdict.map_err(|stop| damage.shown_in(stop))?;
                }
                // A decoder for several bursts is slow, and has had some single ones above.
                let step = if code.channel().most_bursts() > 1 { 61 } else { 1 };
                for (index, burst) in
                    sweep_of_ball(code.channel(), sent, rng).into_iter().step_by(step).enumerate()
                {
                    let received = burst.apply(sent).unwrap_or_default();
                    match code.correct_into(&received, syndrome, &mut fixed, scratch) {
                        Err(DecodeError::Ambiguous(candidates))
                            if may_be_ambiguous && candidates.words().contains(sent) => {}
                        result => trial.restored(result.map(drop), &fixed, burst, None)?,
                    }
                    let noise = random_word(received.len(), rng);
                    if index % 8 == 0
                        && code.correct_into(&noise, syndrome, &mut fixed, scratch).is_ok()
                    {
                        let is_explained = code.syndrome(&fixed).as_ref() == Ok(syndrome)
                            && (fixed == noise || code.channel().contains(&fixed, &noise));
                        let law = "what it decodes must lie in the ball of the codeword returned";
                        Case(&noise, None).ensure(
                            is_explained,
                            law,
                            "an error, or such a codeword",
                            format_word(&fixed),
                        )?;
                    }
                }
                check_listed_ball(&code, trial)
            })
        })?;
        match Code::from_fn(*self.lengths.end(), &self.params, build) {
            Ok(code) if self.params.failure_probability().is_none() => {
                self.clone().with_cases(self.cases.min(64)).codec(&code)
            }
            _ => Ok(()),
        }
    }

    /// The laws of a [`Codec`]: every message comes back from its bursts, with the codeword and bursts
    /// that explain the received word. The kit's lengths and parameters play no part. A code without a ball is
    /// tried on intact words only.
    pub fn codec(&self, code: &dyn Codec) -> Result<(), Failure> {
        let laws = |message: &Word, pick: &super::BurstPick| {
            let sent = match code.encode(message) {
                Err(error @ EncodeError::Refused { .. }) => {
                    return Err(Stop::Skipped(error.to_string()));
                }
                sent => sent,
            };
            let law = "every message must encode to a word of the code's length";
            Case(message, None).ensure_equal(
                law,
                Ok(code.length()),
                sent.as_ref().map(Word::len),
            )?;
            let sent = sent.unwrap_or_default();
            if !code.channel().has_bursts() {
                return check_intact(code, message, &sent);
            }
            let burst = pick
                .on(code.channel(), &sent)
                .ok_or_else(|| Stop::Skipped("no burst fits".into()))?;
            let damage =
                Damage::beginning_with(burst, code.channel(), &sent, &mut seeded_rng(pick.seed));
            let (decoded, case) = (code.decode(&damage.received), damage.case(&sent));
            let codeword = decoded.as_ref().map(|decoded| decoded.codeword().to_bitvec());
            let verdict = case
                .ensure_word("the decoder must restore the word", &sent, outcome(&codeword))
                .and_then(|()| {
                    let decoded = decoded.unwrap_or_default();
                    case.ensure_word(
                        "decoding must give the message back",
                        message,
                        Ok(decoded.message()),
                    )?;
                    damage.is_explained_by(decoded.bursts(), &sent)
                });
            verdict.map_err(|stop| damage.shown_in(stop))
        };
        self.run((messages(code.message_len()), bursts()), |(message, pick)| {
            laws(message, pick).map_err(|stop| {
                stop.given(
                    "built for",
                    format_args!("n = {}, k = {}", code.length(), code.message_len()),
                )
            })
        })
    }
}
