//! The laws of a part that locates a burst.

use super::damage::at_each_place;
use super::failure::{Case, Failure, Verdict};
use super::family_laws::check_family_then;
use super::runner::Kit;
use burst_codes::{
    Bits, BuildError, Burst, BurstLocator, Bursts, Model, Params, Scratch, Window, kernels,
    random_word, seeded_rng,
};

/// Unless the parameters set a burst size, a locator is built for those from 1 up to this.
const LONGEST_BURST: usize = 3;

impl Kit {
    /// The laws of a [`BurstLocator`]: after any burst, its window holds a burst that explains the
    /// received word, and is no wider than it states. Unless the parameters set a burst size, it is
    /// built for 1, 2 and 3 in turn.
    pub fn burst_locator<L: BurstLocator>(
        &self,
        build: impl Fn(usize, &Params) -> Result<L, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let built_for = self.params.burst().unwrap_or(1 + sketch.choice(LONGEST_BURST));
            let locator = build(sketch.len(), &self.params.clone().with_burst(built_for))?;
            let longest = locator.longest_burst();
            let channel = Bursts::new(Model::AtMost, longest)?;
            let scratch = &mut Scratch::new();
            let rng = &mut seeded_rng(sketch.seed());
            let verdict = check_family_then(&locator, sketch, &mut |sent, syndrome| {
                if longest < built_for {
                    let law = "a locator must take the burst size that it is built for";
                    return Err(Case::of(sent).breaks(law, built_for, longest));
                }
                for burst in at_each_place(&channel, sent, rng) {
                    let received = burst.apply(sent).unwrap_or_default();
                    let window = locator.locate(&received, syndrome, scratch);
                    check_window(window, locator.widest_range(), sent, burst, &received)?;
                    // A random word may get any answer, but must not cause a panic.
                    let _ = locator.locate(&random_word(received.len(), rng), syndrome, scratch);
                }
                Ok(())
            });
            verdict.map_err(|stop| stop.given("longest burst", longest))
        })
    }
}

/// Checks the `window` that a locator gave after `burst`, where it has stated the `widest` one.
fn check_window(
    window: Option<Window>,
    widest: usize,
    sent: &Bits,
    burst: Burst,
    received: &Bits,
) -> Verdict {
    let case = Case::of(sent).with_burst(burst);
    let misses_burst = |found: String| {
        let expected = format!("a window from {} on, or the like", burst.start());
        case.breaks("the window must hold the burst", expected, found)
    };
    let Some(window) = window else { return Err(misses_burst("no window".into())) };
    if !holds_a_burst(window, sent, received) {
        return Err(misses_burst(format!("{:?}", window.range())));
    }
    if window.width() > widest {
        let law = "the window must be no wider than stated";
        let expected = format!("at most {widest} positions");
        return Err(case.breaks(law, expected, format!("{:?}", window.range())));
    }
    Ok(())
}

/// Whether `window` holds all the bits of some burst that leads from one word to the other.
///
/// The bits before such a burst are a common prefix of the words, and those after it are a common
/// suffix. So those two give its latest and its earliest start.
fn holds_a_burst(window: Window, one: &Bits, other: &Bits) -> bool {
    let size = one.len().abs_diff(other.len());
    let earliest = one.len().min(other.len()) - kernels::common_suffix(one, other);
    let latest = kernels::common_prefix(one, other);
    let start = earliest.max(window.start());
    start <= latest && start + size <= window.end()
}
