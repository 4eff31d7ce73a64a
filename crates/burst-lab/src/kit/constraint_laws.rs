//! The laws of a limit on runs.

use super::damage::run_at;
use super::failure::{Case, Failure, Verdict};
use super::runner::Kit;
use super::sketch::Sketch;
use crate::numbering::with_bits;
use burst_codes::{AlphabetSize, Bits, BuildError, Params, RunLengthConstraint, Scratch};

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
        let build = &|length, _: &Sketch| build(length, &self.params);
        self.run_on_built(build, K::alphabet_size, &|limit, sketch| {
            let word = sketch.word();
            check_violation(limit, &word)?;
            check_longest_run(limit, &word)?;
            check_trellis(limit, &word)?;
            check_count(limit, &word)?;
            check_encoder(limit, &sketch.bits())
        })
    }
}

fn check_violation(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    let case = Case::of(word);
    let violation = limit.first_violation(word, &mut Scratch::new());
    let symbols = limit.alphabet_size().symbols_in(word.len());
    if violation.is_some_and(|position| position >= symbols) {
        let law = "a violation must lie inside the word";
        let expected = format!("a position below {symbols}");
        return Err(case.breaks(law, expected, format!("{violation:?}")));
    }
    let law = "it must admit just the words without a violation";
    case.ensure_equal(law, violation.is_none(), limit.admits(word))
}

fn check_longest_run(limit: &impl RunLengthConstraint, word: &Bits) -> Verdict {
    if !limit.admits(word) {
        return Ok(());
    }
    let alphabet_size = limit.alphabet_size();
    let mut start = 0;
    while start < alphabet_size.symbols_in(word.len()) {
        let run = run_at(word, start, alphabet_size);
        if run.len() > limit.longest_run() {
            let law = "an admitted word must have no run longer than `longest_run`";
            let unit = if alphabet_size == AlphabetSize::BITS { "bits" } else { "symbols" };
            let expected = format!("at most {} {unit}", limit.longest_run());
            return Err(Case::of(word).breaks(
                law,
                expected,
                format!("{} {unit}, at {run:?}", run.len()),
            ));
        }
        start = run.end;
    }
    Ok(())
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
    let is_admitted = |&pattern: &u64| with_bits(pattern, length, |other| limit.admits(other));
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
    let Ok(embedding) = constraint.into_embedding_over(bits.len(), limit.alphabet_size()) else {
        return Ok(());
    };
    let message = &bits[..embedding.message_len().min(bits.len())];
    let embedded = embedding.embed(message).unwrap_or_default();
    let law = "it must admit what its `constraint` encodes";
    Case::of(&embedded).ensure_equal(law, true, limit.admits(&embedded))
}
