//! The laws that every family obeys, whatever it corrects.

use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::runner::Kit;
use super::sketch::Sketch;
use crate::count::exact::syndrome_of_state;
use crate::count::measurement::checksum_bits;
use burst_codes::{Bits, BuildError, Family, Params, PrefixRule, Syndrome, Word};

/// A rule is tried with a flipped bit at about this many places of a word.
const FLIPPED_PLACES: usize = 32;

/// A flip is tried only if this many hash bits follow it, so that it passes once in 2^16.
const GUARDING_HASH_BITS: usize = 16;

/// One or two such flips may pass by chance, but not this many.
const TOO_MANY_PASSES: usize = 3;

impl Kit {
    /// The laws of any [`Family`]: its residues fit its moduli, and its trellis, its encoder and
    /// its prefix rules agree with its checksums. The laws of each corrector include them.
    pub fn family<F: Family>(
        &self,
        build: impl Fn(usize, &Params) -> Result<F, BuildError>,
    ) -> Result<(), Failure> {
        let build = &|length, _: &Sketch| build(length, &self.params);
        self.run_on_built(build, F::alphabet_size, &|family, sketch| {
            check_family_then(family, sketch, &mut |_, _| Ok(()))
        })
    }
}

/// Checks the laws of all families, and then runs `more_laws` on a codeword and its syndrome. A
/// failure of either says which code and which coset it is in.
pub(super) fn check_family_then(
    family: &dyn Family,
    sketch: &Sketch,
    more_laws: &mut dyn FnMut(&Word, &Syndrome) -> Verdict,
) -> Verdict {
    let in_code = |stop: Stop| {
        stop.given("code", format!("{}, with moduli {:?}", family.name(), family.moduli()))
    };
    let (codeword, syndrome) = lawful_codeword(family, sketch).map_err(in_code)?;
    let in_coset = |stop: Stop| stop.given("syndrome", format!("{:?}", syndrome.residues()));
    more_laws(&codeword, &syndrome).map_err(in_coset).map_err(in_code)
}

/// The family's codeword for `sketch` and its syndrome, if the family obeys its laws on them.
fn lawful_codeword(family: &dyn Family, sketch: &Sketch) -> Result<(Word, Syndrome), Stop> {
    let plain = sketch.word();
    let law = "a family must have the length that it was built for";
    Case::of(&plain).ensure_equal(law, sketch.len(), family.length())?;
    check_trellis(family, &plain)?;

    let Some(codeword) = sketch.codeword(family) else {
        return Err(Stop::Skipped("no admitted word was found".into()));
    };
    let syndrome = family.syndrome(&codeword).unwrap_or_default();
    if syndrome.check(family).is_err() {
        let law = "the residues must fit the moduli";
        let expected = format!("one below each of {:?}", family.moduli());
        let found = format!("{:?}", syndrome.residues());
        return Err(Case::of(&codeword).breaks(law, expected, found));
    }
    check_rules(family, &codeword, &syndrome)?;
    check_encoder(family, &sketch.bits(), &syndrome)?;
    Ok((codeword, syndrome))
}

/// The trellis must give `word` its syndrome, or stop it if it has none.
fn check_trellis(family: &dyn Family, word: &Bits) -> Verdict {
    let Some(trellis) = family.trellis() else { return Ok(()) };
    let end = word.iter().by_vals().enumerate().try_fold(0, |state, (position, bit)| {
        trellis.next(position, state, bit).filter(|&next| next < trellis.states())
    });
    let walked = end.map(|state| syndrome_of_state(&*trellis, state));
    let law = "the trellis must agree with the checksums";
    Case::of(word).ensure_equal(law, family.syndrome(word).ok(), walked)
}

/// Tries the encoder of one coset on a message that is cut from `bits`.
fn check_encoder(family: &dyn Family, bits: &Bits, syndrome: &Syndrome) -> Verdict {
    let Some(encoder) = family.coset_encoder(syndrome) else { return Ok(()) };
    let message = &bits[..encoder.message_len().min(bits.len())];
    let encoded = encoder.embed(message).unwrap_or_default();
    let case = Case::of(&encoded);
    let law = "the encoder must stay in the coset";
    case.ensure_equal(law, Ok(syndrome), family.syndrome(&encoded).as_ref())?;
    let extracted = encoder.extract(&encoded);
    case.ensure_message("extracting must undo embedding", message, outcome(&extracted))
}

/// The prefix rules of a coset must pass its `codeword`, and must be as strict as they claim.
fn check_rules(family: &dyn Family, codeword: &Bits, syndrome: &Syndrome) -> Verdict {
    let rules = family.prefix_rules(syndrome);
    for rule in &rules {
        if let Some(position) = stopping_place(&**rule, codeword) {
            let law = "a prefix rule must pass every codeword";
            let found = format!("stopped at bit {position}");
            return Err(Case::of(codeword).breaks(law, "passed", found));
        }
        check_hash_bits(&**rule, codeword)?;
    }
    let claimed: usize = rules.iter().map(|rule| rule.hash_bits(codeword.len())).sum();
    let available = checksum_bits(family);
    if claimed as f64 > available.ceil() {
        let law = "the rules must not claim more hash bits than the checksums have";
        return Err(Case::of(codeword).breaks(law, format!("at most {available:.0}"), claimed));
    }
    Ok(())
}

/// The hash bits that `rule` claims must notice a flipped bit that comes before them.
fn check_hash_bits(rule: &dyn PrefixRule, codeword: &Bits) -> Verdict {
    let length = codeword.len();
    let mut passed = Vec::new();
    for position in (0..length).step_by(length.div_ceil(FLIPPED_PLACES)) {
        if rule.hash_bits(length) < rule.hash_bits(position + 1) + GUARDING_HASH_BITS {
            continue;
        }
        let mut flipped = codeword.to_bitvec();
        flipped.set(position, !codeword[position]);
        if stopping_place(rule, &flipped).is_none() {
            passed.push(position);
        }
    }
    if passed.len() >= TOO_MANY_PASSES {
        let law = "a rule's hash bits must stop a word that differs before them";
        let found = format!("passed with a flip at any of {passed:?}");
        return Err(Case::of(codeword).breaks(law, "stopped", found));
    }
    Ok(())
}

/// The position at which `rule` stops `word`, if it does.
fn stopping_place(rule: &dyn PrefixRule, word: &Bits) -> Option<usize> {
    let mut state = 0;
    for (position, bit) in word.iter().by_vals().enumerate() {
        match rule.next(position, state, bit) {
            Some(next) => state = next,
            None => return Some(position),
        }
    }
    None
}
