//! The laws of a limit on runs.

use super::failure::{Case, Failure, Verdict};
use super::runner::Kit;
use crate::numbering::with_bits;
use burst_codes::{Bits, BuildError, Params, RunLengthConstraint, Scratch, kernels};

/// A count is checked by trying every word, and each case does so, up to this length.
const LONGEST_ENUMERATED: usize = 10;

impl Kit {
    /// The laws of a [`RunLengthConstraint`]: admitted words have no run longer than it states, a
    /// violation lies inside the word, its encoder meets it, and its trellis and its count agree
    /// with it.
    pub fn run_length_constraint<K: RunLengthConstraint>(
        &self,
        build: impl Fn(usize, &Params) -> Result<K, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let limit = build(sketch.len(), &self.params)?;
            let word = sketch.word();
            check_violation(&limit, &word)?;
            check_longest_run(&limit, &word)?;
            check_trellis(&limit, &word)?;
            check_count(&limit, &word)?;
            check_encoder(&limit, &word)
        })
    }
}

fn check_violation(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    let case = Case::of(word);
    let violation = limit.first_violation(word, &mut Scratch::new());
    if violation.is_some_and(|position| position >= word.len()) {
        let law = "a violation must lie inside the word";
        let expected = format!("a position below {}", word.len());
        return Err(case.breaks(law, expected, format!("{violation:?}")));
    }
    let law = "it must admit just the words without a violation";
    case.ensure_equal(law, violation.is_none(), limit.admits(word))
}

fn check_longest_run(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    if !limit.admits(word) {
        return Ok(());
    }
    let Some(start) = kernels::first_long_run(word, limit.longest_run()) else { return Ok(()) };
    let run = kernels::run_at(word, start);
    let law = "an admitted word must have no run longer than `longest_run`";
    let expected = format!("at most {} bits", limit.longest_run());
    Err(Case::of(word).breaks(law, expected, format!("{} bits, at {run:?}", run.len())))
}

fn check_trellis(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    let Some(trellis) = limit.trellis() else { return Ok(()) };
    let mut steps = word.iter().by_vals().enumerate();
    let end = steps.try_fold(0, |state, (position, bit)| trellis.next(position, state, bit));
    let law = "the trellis must accept just the admitted words";
    Case::of(word).ensure_equal(law, limit.admits(word), end.is_some())
}

/// Counts the admitted words that are as long as `word`.
fn check_count(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    let length = word.len();
    if length > LONGEST_ENUMERATED {
        return Ok(());
    }
    let is_admitted = |&number: &u64| with_bits(number, length, |other| limit.admits(other));
    let admitted = (0..1 << length).filter(is_admitted).count();
    let law = "the count must be the number of admitted words of this length";
    Case::of(word).ensure_equal(law, Ok(admitted as u64), limit.count::<u64>())
}

/// Tries the constraint's embedding on a message that is cut from `bits`.
fn check_encoder(limit: &impl RunLengthConstraint, bits: &Bits) -> Verdict {
    let constraint = limit.constraint();
    // With seeds, the embedding alone is not meant to meet the limit.
    if constraint.seed_bits() > 0 {
        return Ok(());
    }
    let Ok(embedding) = constraint.into_embedding(bits.len()) else { return Ok(()) };
    let message = &bits[..embedding.message_len().min(bits.len())];
    let embedded = embedding.embed(message).unwrap_or_default();
    let law = "it must admit what its `constraint` encodes";
    Case::of(&embedded).ensure_equal(law, true, limit.admits(&embedded))
}
