//! The laws of the codes for one slip, which serve as rows.

use super::damage::{at_each_place, complement, run_of};
use super::failure::{Case, Failure, Stop, Verdict};
use super::family_laws::check_family_then;
use super::runner::Kit;
use super::sketch::Sketch;
use super::trial::Trial;
use burst_codes::{
    BoundedDeletionCode, BuildError, Burst, Bursts, Family, Model, Params, Scratch,
    SingleDeletionCode, Window, Word, seeded_rng,
};

/// Unless the parameters set a window, a bounded code is built for those from 1 up to this.
const WIDEST_WINDOW: usize = 12;

impl Kit {
    /// The laws of a [`SingleDeletionCode`]: it undoes every slip, returns exactly the run of that
    /// slip, and no run is wider than it states.
    pub fn single_deletion_code<C: SingleDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        let build = &|length, _: &Sketch| build(length, &self.params);
        self.run_on_built(build, C::alphabet_size, &|code, sketch| {
            let scratch = &mut Scratch::new();
            check_each_slip(code, sketch, &mut |trial, slip, received| {
                check_located_slip(code, trial, slip, received, scratch)
            })
        })
    }

    /// The laws of a [`BoundedDeletionCode`]: it undoes every slip, wherever that lies in a window
    /// as wide as it accepts. Unless the parameters set a window, those from 1 to 12 are tried.
    pub fn bounded_deletion_code<C: BoundedDeletionCode>(
        &self,
        build: impl Fn(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<(), Failure> {
        let window_for =
            |sketch: &Sketch| self.params.window().unwrap_or(1 + sketch.choice(WIDEST_WINDOW));
        let build = &|length, sketch: &Sketch| {
            build(length, &self.params.clone().with_window(window_for(sketch)))
        };
        self.run_on_built(build, C::alphabet_size, &|code, sketch| {
            let scratch = &mut Scratch::new();
            let verdict = check_each_slip(code, sketch, &mut |trial, slip, received| {
                check_bounded_slip(code, trial, slip, received, scratch)
            });
            verdict.map_err(|stop| stop.given("window", window_for(sketch)))
        })
    }
}

/// Checks the laws of a family, and then runs `law` on a slip at each place of a codeword, and on
/// the word that this slip gives.
fn check_each_slip(
    family: &dyn Family,
    sketch: &Sketch,
    law: &mut dyn FnMut(&Trial, Burst, &Word) -> Verdict,
) -> Verdict {
    let alphabet_size = family.alphabet_size();
    let channel = &Bursts::new(Model::Exact, alphabet_size.stored_bits())?.over(alphabet_size)?;
    let rng = &mut seeded_rng(sketch.seed());
    check_family_then(family, sketch, &mut |sent, syndrome| {
        let trial = Trial { family, channel, sent, syndrome };
        for slip in at_each_place(channel, sent, rng) {
            if let Ok(received) = slip.apply(sent) {
                law(&trial, slip, &received)?;
            }
        }
        Ok(())
    })
}

fn check_located_slip(
    code: &impl SingleDeletionCode,
    trial: &Trial,
    slip: Burst,
    received: &Word,
    scratch: &mut Scratch,
) -> Verdict {
    let alphabet_size = code.alphabet_size();
    let complement = complement(received, alphabet_size);
    // The buffer starts with other bits in it, which the corrector must not keep.
    let mut corrected = complement.clone();
    let result = code.correct_slip(received, trial.syndrome, &mut corrected, scratch);
    let with_proposal = |stop: Stop| {
        let proposed = code.find_slip(received, trial.syndrome, scratch);
        stop.given("proposed", format!("{proposed:?}"))
    };
    let located = trial.check_restored(result, &corrected, slip, None).map_err(with_proposal)?;

    let case = Case::of(trial.sent).with_burst(slip);
    let run = run_of(slip, trial.sent, received, alphabet_size);
    case.ensure_equal("the range must be the slip's run", &run, &located.range())?;
    // An added symbol makes its run one longer.
    let allowed = code.widest_range().saturating_add(alphabet_size.symbols_in(slip.inserted()));
    if run.len() > allowed {
        let law = "the range must be no wider than stated";
        return Err(case.breaks(law, format!("at most {allowed} positions"), format!("{run:?}")));
    }

    // A word from outside the ball may get any answer, but must not cause a panic.
    let _ = code.correct_slip(&complement, trial.syndrome, &mut corrected, scratch);
    Ok(())
}

/// Tries the widest window with the slip at its first position, in its middle, and at its last.
fn check_bounded_slip(
    code: &impl BoundedDeletionCode,
    trial: &Trial,
    slip: Burst,
    received: &Word,
    scratch: &mut Scratch,
) -> Verdict {
    let alphabet_size = code.alphabet_size();
    let symbols = alphabet_size.symbols_in(trial.sent.len());
    let width =
        code.widest_window().min(symbols).max(1) + alphabet_size.symbols_in(slip.inserted());
    let position = alphabet_size.symbols_in(slip.start());
    let place = Window::from(position..position + 1);
    let complement = complement(received, alphabet_size);
    // The buffer starts with other bits in it, which the corrector must not keep.
    let mut corrected = complement.clone();
    for before in [0, width / 2, width - 1] {
        let window = place.widened(before, width - 1 - before);
        let result = code.correct_within(received, trial.syndrome, window, &mut corrected, scratch);
        let with_proposal = |stop: Stop| {
            // The corrector is shown only the part of the window that lies in the word.
            let longer_len = alphabet_size.symbols_in(received.len()).max(symbols);
            let shown = window.intersection((0..longer_len).into());
            let proposed =
                code.find_slip_within(received, trial.syndrome, shown, &mut Scratch::new());
            stop.given("proposed", format!("{proposed:?}"))
        };
        trial.check_restored(result, &corrected, slip, Some(window)).map_err(with_proposal)?;
        // A word from outside the ball may get any answer, but must not cause a panic.
        let _ = code.correct_within(&complement, trial.syndrome, window, &mut corrected, scratch);
    }
    Ok(())
}
