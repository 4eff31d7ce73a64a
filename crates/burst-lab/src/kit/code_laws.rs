//! The laws of families and their correctors.

use super::strategies::{Sketch, sweep};
use super::{Failure, Kit, Stop, Verdict, bursts, ensure, messages};
use burst_codes::{
    Bits, BoundedDeletionCode, BuildError, Burst, BurstCode, Bursts, Code, Codec, DecodeError,
    EncodeError, Family, Model, Params, Scratch, SingleDeletionCode, Syndrome, Window, Word,
    format_word, kernels, random_word, seeded_rng,
};
use std::ops::Range;

/// A family's codeword for `sketch`, after checking the laws that all families obey.
fn lawful_codeword(family: &dyn Family, sketch: &Sketch) -> Result<(Word, Syndrome), Stop> {
    let plain = sketch.word(1);
    ensure(family.length() == sketch.len(), &plain, None, || {
        "a family must have the length that it was built for".into()
    })?;
    if let Some(trellis) = family.trellis() {
        let end = plain.iter().by_vals().enumerate().try_fold(0, |state, (at, bit)| {
            trellis.next(at, state, bit).filter(|&next| next < trellis.states())
        });
        let walked = end.map(|state| crate::count::exact::syndrome_of_state(&*trellis, state));
        ensure(walked == family.syndrome(&plain).ok(), &plain, None, || {
            "the trellis must agree with the checksums".into()
        })?;
    }
    let word = sketch
        .codeword(family)
        .ok_or_else(|| Stop::Skipped("no admitted word was found".into()))?;
    let syndrome = family.syndrome(&word).unwrap_or_default();
    ensure(syndrome.check(family).is_ok(), &word, None, || {
        format!("the residues {syndrome:?} must fit the moduli")
    })?;
    if let Some(encoder) = family.coset_encoder(&syndrome) {
        let message = &plain[..encoder.message_len().min(plain.len())];
        let encoded = encoder.embed(message).unwrap_or_default();
        ensure(family.syndrome(&encoded).as_ref() == Ok(&syndrome), &encoded, None, || {
            format!("the encoder must stay in the coset {syndrome:?}")
        })?;
        ensure(
            encoder.extract(&encoded).is_ok_and(|back| back == message),
            &encoded,
            None,
            || "extracting must undo embedding".into(),
        )?;
    }
    Ok((word, syndrome))
}

fn ensure_restored<T>(
    result: Result<T, DecodeError>,
    fixed: &Bits,
    sent: &Bits,
    burst: Burst,
    context: &str,
) -> Result<T, Stop> {
    let outcome = match result {
        Ok(found) if kernels::equal(fixed, sent) => return Ok(found),
        Ok(_) => format!("it gave {}", format_word(fixed)),
        Err(error) => error.to_string(),
    };
    Err(Stop::Broken(
        Failure::new(format!("the decoder must restore the word{context}, but {outcome}"))
            .on(sent, Some(burst)),
    ))
}

/// A slip at each place, the word that it gives, and every position where it could have been.
fn slips(sent: &Bits, seed: u64) -> Result<Vec<(Burst, Word, Range<usize>)>, Stop> {
    let with_run = |burst: Burst| {
        let received = burst.apply(sent).ok()?;
        let run = kernels::run_at(if burst.change() < 0 { sent } else { &received }, burst.start());
        Some((burst, received, run))
    };
    Ok(sweep(&Bursts::new(Model::Exact, 1)?, sent, &mut seeded_rng(seed))
        .into_iter()
        .filter_map(with_run)
        .collect())
}

impl Kit {
    /// The laws of a [`SingleDeletionCode`]: it undoes every slip, returns exactly the run of that
    /// slip, and no run is wider than it states. It also obeys the laws of any family: residues fit
    /// the moduli, and its trellis and encoder agree with its checksums.
    pub fn single_deletion_code<C: SingleDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(|sketch| {
            let code = build(sketch.len(), &self.params)?;
            let (sent, syndrome) = lawful_codeword(&code, sketch)?;
            let (mut fixed, scratch) = (Word::new(), &mut Scratch::new());
            for (burst, received, run) in slips(&sent, sketch.seed())? {
                let result = code.correct_slip(&received, &syndrome, &mut fixed, scratch);
                let range = ensure_restored(result, &fixed, &sent, burst, "")?;
                ensure(range.range() == run, &sent, Some(burst), || {
                    format!("the range must be {run:?}, not {:?}", range.range())
                })?;
                let allowed = code.widest_range().saturating_add(burst.inserted());
                ensure(run.len() <= allowed, &sent, Some(burst), || {
                    format!("the range {run:?} must be no wider than stated, {allowed}")
                })?;
                let _ = code.correct_slip(&!received, &syndrome, &mut fixed, scratch);
            }
            Ok(())
        })
    }

    /// The laws of a [`BoundedDeletionCode`]: it undoes every slip, wherever that lies in a window
    /// as wide as it accepts. Unless the parameters set a window, those from 1 to 12 are tried.
    pub fn bounded_deletion_code<C: BoundedDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(|sketch| {
            let window = self.params.window().unwrap_or(1 + sketch.seed() as usize % 12);
            let code = build(sketch.len(), &self.params.clone().with_window(window))?;
            let (sent, syndrome) = lawful_codeword(&code, sketch)?;
            let (mut fixed, scratch) = (Word::new(), &mut Scratch::new());
            for (burst, received, _) in slips(&sent, sketch.seed())? {
                let width = code.widest_window().min(sent.len()).max(1) + burst.inserted();
                for before in [0, width / 2, width - 1] {
                    let window = Window::from(burst.start()..burst.start() + 1)
                        .widened(before, width - 1 - before);
                    let result =
                        code.correct_within(&received, &syndrome, window, &mut fixed, scratch);
                    ensure_restored(
                        result,
                        &fixed,
                        &sent,
                        burst,
                        &format!(" in the window {:?}", window.range()),
                    )?;
                    let _ = code.correct_within(
                        &!received.clone(),
                        &syndrome,
                        window,
                        &mut fixed,
                        scratch,
                    );
                }
            }
            Ok(())
        })
    }

    /// The laws of a [`BurstCode`]: it undoes every burst of its channel, and whatever it makes of
    /// noise is a codeword whose ball holds that noise. Ambiguity passes only from a code whose
    /// candidates include the sent word and whose parameters allow a failure probability. Any
    /// other code is also tested as a [`codec`](Self::codec), if it has an encoder at the greatest length.
    pub fn burst_code<C: BurstCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(|sketch| {
            let code = build(sketch.len(), &self.params)?;
            let (sent, syndrome) = lawful_codeword(&code, sketch)?;
            let (mut fixed, scratch, rng) =
                (Word::new(), &mut Scratch::new(), &mut seeded_rng(sketch.seed()));
            for (index, burst) in sweep(code.channel(), &sent, rng).into_iter().enumerate() {
                let received = burst.apply(&sent).unwrap_or_default();
                match code.correct_into(&received, &syndrome, &mut fixed, scratch) {
                    Err(DecodeError::Ambiguous(candidates))
                        if self.params.failure_probability().is_some()
                            && candidates.words().contains(&sent) => {}
                    result => ensure_restored(result.map(drop), &fixed, &sent, burst, "")?,
                }
                let noise = random_word(received.len(), rng);
                if index % 8 == 0
                    && code.correct_into(&noise, &syndrome, &mut fixed, scratch).is_ok()
                {
                    let explained = code.syndrome(&fixed).as_ref() == Ok(&syndrome)
                        && (fixed == noise || code.channel().contains(&fixed, &noise));
                    ensure(explained, &noise, None, || {
                        "what it decodes must lie in the ball of the codeword returned".into()
                    })?;
                }
            }
            Ok(())
        })?;
        match Code::from_fn(*self.lengths.end(), &self.params, build) {
            Ok(code) if self.params.failure_probability().is_none() => {
                self.clone().with_cases(self.cases.min(64)).codec(&code)
            }
            _ => Ok(()),
        }
    }

    /// The laws of a [`Codec`]: every message comes back from a burst, with the codeword and a burst
    /// that explains the received word. The kit's lengths and parameters play no part.
    pub fn codec(&self, code: &dyn Codec) -> Result<(), Failure> {
        self.run((messages(code.message_len()), bursts()), |(message, pick)| -> Verdict {
            let sent = match code.encode(message) {
                Err(error @ EncodeError::Refused { .. }) => {
                    return Err(Stop::Skipped(error.to_string()));
                }
                sent => sent.unwrap_or_default(),
            };
            ensure(sent.len() == code.length(), message, None, || {
                "every message must encode to a word of the code's length".into()
            })?;
            let burst = pick
                .on(code.channel(), &sent)
                .ok_or_else(|| Stop::Skipped("no burst fits".into()))?;
            let received = burst.apply(&sent).unwrap_or_default();
            let decoded = code.decode(&received);
            let codeword =
                decoded.as_ref().map(|decoded| decoded.codeword().to_bitvec()).unwrap_or_default();
            let decoded = ensure_restored(decoded, &codeword, &sent, burst, "")?;
            ensure(decoded.message() == message, &sent, Some(burst), || {
                "decoding must give the message back".into()
            })?;
            let replayed =
                decoded.bursts().iter().try_fold(sent.clone(), |word, burst| burst.apply(&word));
            ensure(replayed == Ok(received), &sent, Some(burst), || {
                "the reported burst must give the received word".into()
            })
        })
    }
}
