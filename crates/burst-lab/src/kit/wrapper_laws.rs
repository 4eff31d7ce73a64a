//! The laws of a wrapper: it must not lose what the part inside it can do.
//!
//! Every ability of a family has a default that does nothing. So a wrapper that fails to pass one
//! on still compiles, and mostly obeys the other laws. Only a comparison with its part shows the
//! loss.

use super::failure::{Failure, Stop, Verdict};
use super::runner::Kit;
use super::sketch::Sketch;
use burst_codes::{AlphabetSize, BuildError, Constraint, Family, Params, Word, seeded_rng};

/// A wrapper is taken to keep the checksums of its part if they agree on so many random words.
const COMPARED_WORDS: usize = 32;

impl Kit {
    /// The laws of a wrapper, which `build` makes around what `build_part` makes.
    ///
    /// Any wrapper must keep its part's alphabet, constraint and screen. One that keeps the
    /// checksums must also keep the encoder, the usual coset and the prefix rules, and the trellis
    /// unless it adds a screen.
    ///
    /// ```
    /// use burst_codes::{forward, prelude::*};
    /// use burst_lab::kit::Kit;
    ///
    /// #[derive(Debug)]
    /// struct Forgetful(Vt);
    ///
    /// impl Family for Forgetful {
    ///     forward!(self => self.0; length, moduli, checksums);
    /// }
    ///
    /// let failure = Kit::new().wrapper(|n, _| Vt::new(n).map(Forgetful), Vt::build).unwrap_err();
    /// assert!(failure.to_string().contains("coset_encoder"));
    /// ```
    pub fn wrapper<W: Family, P: Family>(
        &self,
        build: impl Fn(usize, &Params) -> Result<W, BuildError>,
        build_part: impl Fn(usize, &Params) -> Result<P, BuildError>,
    ) -> Result<(), Failure> {
        let build_both = &|length, _: &Sketch| {
            Ok((build(length, &self.params)?, build_part(length, &self.params)?))
        };
        let alphabet_of =
            |(wrapper, part): &(W, P)| wrapper.alphabet_size().max(part.alphabet_size());
        self.run_on_built(build_both, alphabet_of, &|(wrapper, part), sketch| {
            check_abilities(wrapper, part, sketch)
        })
    }
}

fn check_abilities(wrapper: &dyn Family, part: &dyn Family, sketch: &Sketch) -> Verdict {
    let mut lost = lost_conditions(wrapper, part)?;
    if has_same_checksums(wrapper, part, sketch)? {
        lost.extend(lost_descriptions(wrapper, part, sketch));
    }
    if lost.is_empty() {
        return Ok(());
    }
    let failure = Failure::new("a wrapper must pass on the abilities of its part")
        .finding("wrapper", wrapper.name())
        .finding("part", part.name())
        .finding("drops", lost.join(", "));
    Err(Stop::Broken(failure))
}

/// The methods by which `part` turns words away, and of which `wrapper` shows nothing.
fn lost_conditions(wrapper: &dyn Family, part: &dyn Family) -> Result<Vec<&'static str>, Stop> {
    let is_declared = |family: &dyn Family| family.constraint().map(|own| size_of(&own) > 0);
    let mut lost = Vec::new();
    if part.alphabet_size() != AlphabetSize::BITS && wrapper.alphabet_size() == AlphabetSize::BITS {
        lost.push("alphabet_size");
    }
    if is_declared(part)? && !is_declared(wrapper)? {
        lost.push("constraint");
    }
    if part.seed_bits() > 0 && wrapper.seed_bits() == 0 {
        lost.push("seed_bits");
    }
    if part.screened_out() > 0.0 && wrapper.screened_out() == 0.0 {
        lost.push("screened_out");
    }
    Ok(lost)
}

/// A number that grows with each thing that a constraint declares.
fn size_of(constraint: &Constraint) -> usize {
    let shapers = usize::from(constraint.shaper().is_some());
    constraint.limited_rows().len() + shapers + constraint.seed_bits()
}

/// Whether the two sort words alike, as far as their declarations and a sample show.
fn has_same_checksums(
    wrapper: &dyn Family,
    part: &dyn Family,
    sketch: &Sketch,
) -> Result<bool, Stop> {
    let declares_more = size_of(&wrapper.constraint()?) > size_of(&part.constraint()?);
    if declares_more || wrapper.moduli() != part.moduli() {
        return Ok(false);
    }
    let rng = &mut seeded_rng(sketch.seed());
    let mut words = vec![sketch.word()];
    words.extend([false, true].map(|bit| Word::repeat(bit, sketch.len())));
    words.extend((0..COMPARED_WORDS).map(|_| part.alphabet_size().random_word(sketch.len(), rng)));
    Ok(words.iter().all(|word| wrapper.syndrome(word) == part.syndrome(word)))
}

/// The methods that describe the cosets of `part`, and that `wrapper` lacks though its cosets are
/// the same.
fn lost_descriptions(
    wrapper: &dyn Family,
    part: &dyn Family,
    sketch: &Sketch,
) -> Vec<&'static str> {
    let coset = part.usual_coset();
    let mut lost = Vec::new();
    if part.coset_encoder(&coset).is_some() && wrapper.coset_encoder(&coset).is_none() {
        lost.push("coset_encoder");
    }
    if wrapper.usual_coset() != coset {
        lost.push("usual_coset");
    }
    if wrapper.prefix_rules(&coset).len() < part.prefix_rules(&coset).len() {
        lost.push("prefix_rules");
    }
    // A trellis would count the words that the wrapper's own screen turns away.
    let adds_screen = wrapper.seed_bits() > 0;
    if part.trellis().is_some() && wrapper.trellis().is_none() && !adds_screen {
        lost.push("trellis");
    }
    let word = sketch.word();
    let passes = |family: &dyn Family| {
        family.syndrome(&word).is_ok_and(|syndrome| family.contains(&word, &syndrome))
    };
    // A wrapper that states another share may have built its part with other parameters.
    if passes(wrapper) && !passes(part) && wrapper.screened_out() == part.screened_out() {
        lost.push("screen");
    }
    lost
}
