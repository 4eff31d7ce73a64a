//! The laws of prefix rules, and of a code that has no ball.

use super::failure::{Case, Verdict, outcome};
use burst_codes::{Bits, Codec, Family, Independent, PrefixRule, SearchSettings, Syndrome, Word};

/// Where `rule` stops `word`, if it does.
fn stop_of(rule: &dyn PrefixRule, word: &Bits) -> Option<usize> {
    word.iter()
        .by_vals()
        .enumerate()
        .try_fold(0, |state, (at, bit)| rule.next(at, state, bit).ok_or(at))
        .err()
}

/// The family's rules must pass `word`, which has `syndrome`, and must be as strict as they claim.
pub(super) fn check_rules(family: &dyn Family, word: &Bits, syndrome: &Syndrome) -> Verdict {
    /// A flipped bit passes this many hash bits so seldom that it must not happen at three places of 32.
    const STRICT: usize = 16;
    let (case, rules) = (Case(word, None), family.prefix_rules(syndrome));
    for rule in &rules {
        let stop = stop_of(&**rule, word).map(|at| format!("stopped at bit {at}"));
        case.ensure(
            stop.is_none(),
            "a prefix rule must pass every codeword",
            "passed",
            stop.unwrap_or_default(),
        )?;
        let is_guarded = |at: &usize| rule.hash_bits(word.len()) >= rule.hash_bits(at + 1) + STRICT;
        let passes_flipped = |&at: &usize| {
            let mut flipped = word.to_bitvec();
            flipped.set(at, !word[at]);
            stop_of(&**rule, &flipped).is_none()
        };
        let places = (0..word.len()).step_by(word.len().div_ceil(32)).filter(is_guarded);
        let passed: Vec<usize> = places.filter(passes_flipped).collect();
        let law = "a rule's hash bits must stop a word that differs before them";
        case.ensure(
            passed.len() < 3,
            law,
            "stopped",
            format_args!("passed with a flip at any of {passed:?}"),
        )?;
    }
    let claimed: usize = rules.iter().map(|rule| rule.hash_bits(word.len())).sum();
    let redundancy: f64 = family.moduli().iter().map(|&modulus| (modulus as f64).log2()).sum();
    let law = "the rules must not claim more hash bits than the checksums have";
    case.ensure(
        claimed as f64 <= redundancy.ceil(),
        law,
        format_args!("at most {redundancy:.0}"),
        claimed,
    )
}

/// A code without a ball must at least decode an intact word: by itself, and as the reads of a cluster.
pub(super) fn check_intact(code: &dyn Codec, message: &Bits, sent: &Word) -> Verdict {
    let (case, alone) = (Case(sent, None), code.decode(sent).map(|decoded| decoded.into_message()));
    case.ensure_word("an intact word must give its message back", message, outcome(&alone))?;
    let decoder = code.cluster_decoder(
        &Independent::new(1e-3, 1e-3, 1e-3)?,
        SearchSettings::new().with_doubt(1.0)?,
    )?;
    let together = decoder(&[sent.clone(), sent.clone()]);
    case.ensure_word(
        "a cluster of intact reads must give their message back",
        message,
        outcome(&together),
    )
}
