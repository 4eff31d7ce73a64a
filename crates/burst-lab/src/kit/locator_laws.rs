//! The laws of a part that locates a burst.

use super::Kit;
use super::code_laws::trying;
use super::failure::{Case, Failure};
use super::strategies::sweep;
use burst_codes::{
    Bits, BuildError, BurstLocator, Bursts, Model, Params, Scratch, Window, kernels, random_word,
    seeded_rng,
};

/// Whether `window` holds all the bits of some burst that leads from one of two words to the other.
fn holds_a_burst(window: Window, one: &Bits, other: &Bits) -> bool {
    let (size, shorter) = (one.len().abs_diff(other.len()), one.len().min(other.len()));
    let first = (shorter - kernels::common_suffix(one, other)).max(window.start());
    first <= kernels::common_prefix(one, other) && first + size <= window.end()
}

impl Kit {
    /// The laws of a [`BurstLocator`]: after any burst, its window holds a burst that explains the received word, and is no
    /// wider than it states. Unless the parameters set a burst size, it is built for 1, 2 and 3 in turn.
    pub fn burst_locator<L: BurstLocator>(
        &self,
        build: impl Fn(usize, &Params) -> Result<L, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let built_for = self.params.burst().unwrap_or(1 + sketch.seed() as usize % 3);
            let locator = build(sketch.len(), &self.params.clone().with_burst(built_for))?;
            let channel = Bursts::new(Model::AtMost, locator.longest_burst())?;
            let (scratch, rng) = (&mut Scratch::new(), &mut seeded_rng(sketch.seed()));
            let verdict = trying(&locator, Some(&channel), sketch, &mut |trial| {
                let (law, longest) = (
                    "a locator must take the burst size that it is built for",
                    locator.longest_burst(),
                );
                Case(&trial.sent, None).ensure(longest >= built_for, law, built_for, longest)?;
                for burst in sweep(&channel, &trial.sent, rng) {
                    let (received, case) = (
                        burst.apply(&trial.sent).unwrap_or_default(),
                        Case(&trial.sent, Some(burst)),
                    );
                    let window = locator.locate(&received, &trial.syndrome, scratch);
                    let found =
                        window.map_or("no window".into(), |window| format!("{:?}", window.range()));
                    let holds =
                        window.is_some_and(|window| holds_a_burst(window, &trial.sent, &received));
                    case.ensure(
                        holds,
                        "the window must hold the burst",
                        format_args!("a window from {} on, or the like", burst.start()),
                        &found,
                    )?;
                    let widest = locator.widest_range();
                    let is_narrow = window.is_some_and(|window| window.width() <= widest);
                    case.ensure(
                        is_narrow,
                        "the window must be no wider than stated",
                        format_args!("at most {widest} positions"),
                        &found,
                    )?;
                    let _ =
                        locator.locate(&random_word(received.len(), rng), &trial.syndrome, scratch);
                }
                Ok(())
            });
            verdict.map_err(|stop| stop.given("longest burst", locator.longest_burst()))
        })
    }
}
