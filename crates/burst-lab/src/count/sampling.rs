//! Trying a family on random words, to learn what its declarations leave out.

use super::method::{Method, Redundancy};
use super::runs::keeps_limit;
use crate::interval::Interval;
use burst_codes::{BuildError, Constraint, Family, Parts, random_word, seeded_rng};

/// The most bits in a first look at a family. Every measurement takes one, so it must be quick.
const FIRST_LOOK_BITS: usize = 1 << 22;

/// The most bits in a sample, which takes about a second.
const SAMPLE_BITS: usize = 1 << 27;

/// A shorter word takes as long to make and to test as one of this many bits.
const LEAST_WORD_COST: usize = 128;

/// A sample stops when its relative variance is 1 over this. Its interval is then ±0.05 bits.
const PRECISION: u64 = 4096;

/// With fewer admitted words than this, the interval would be wider than ±0.7 bits.
const FEWEST_ADMITTED: u64 = 16;

/// Whether `constraint` says which words are admitted, and not only that seeds will find one.
pub(super) fn describes_words(constraint: &Constraint) -> bool {
    constraint.shaper().is_some() || !constraint.limited_rows().is_empty()
}

/// Whether seeds must meet more of `constraint` than its run limits.
pub(super) fn leaves_more_to_seeds(constraint: &Constraint) -> bool {
    let only_runs = Constraint::runs(constraint.limited_rows().iter().copied());
    constraint.seed_bits() > only_runs.seed_bits()
}

/// Whether `family` turns away a word that meets all that its constraint declares.
///
/// This is a test on a sample, so it misses a family that turns very few words away, and one whose
/// words are longer than the whole sample.
pub(super) fn has_undeclared_constraint(family: &dyn Family) -> bool {
    if let Some(found) = turns_declared_word_away(family) {
        return found;
    }
    // There is no quick way to make words that the whole should admit, so the parts are asked.
    match family.parts() {
        Parts::Constrained(inner) => has_undeclared_constraint(inner),
        Parts::Levels(levels) => levels.into_iter().any(|level| has_undeclared_constraint(level)),
        _ => false,
    }
}

/// Tries `family` on words that its constraint declares admitted, if such words can be made.
fn turns_declared_word_away(family: &dyn Family) -> Option<bool> {
    let length = family.length();
    let constraint = family.constraint().ok()?;
    let count = words_in_first_look(length, &constraint);
    if count == 0 || leaves_more_to_seeds(&constraint) {
        return None;
    }
    let alphabet_size = family.alphabet_size();
    let rng = &mut seeded_rng(0);
    // Limits on runs of symbols have no embedding. Seeds meet them, and so do many random words.
    if !describes_words(&constraint) || constraint.seed_bits() > 0 {
        let limits = constraint.limited_rows();
        let mut declared = (0..count)
            .map(|_| alphabet_size.random_word(length, rng))
            .filter(|word| limits.iter().all(|&row| keeps_limit(word, row)))
            .peekable();
        declared.peek()?;
        return Some(declared.any(|word| family.syndrome(&word).is_err()));
    }
    let embedding = constraint.into_embedding_over(length, alphabet_size).ok()?;
    Some((0..count).any(|_| {
        let embedded = embedding.embed(&random_word(embedding.message_len(), rng));
        embedded.is_ok_and(|word| family.syndrome(&word).is_err())
    }))
}

fn words_in_first_look(length: usize, constraint: &Constraint) -> usize {
    /// So many words notice a family that turns one word in 200 away, 99 times in 100.
    const MOST_WORDS: usize = 1024;
    /// Long words get so many tries, as far as the limit on bits allows.
    const LONG_WORDS: usize = 32;
    const RANDOM_BITS: usize = 1 << 17;
    /// An embedding makes bits far more slowly than a random number generator does.
    const EMBEDDED_BITS: usize = 1 << 13;

    let length = length.max(1);
    if describes_words(constraint) {
        return EMBEDDED_BITS / length.max(LEAST_WORD_COST);
    }
    (RANDOM_BITS / length).clamp(LONG_WORDS, MOST_WORDS).min(FIRST_LOOK_BITS / length)
}

/// n·log q − log(the number of admitted words), from the share of random words that are admitted.
pub(super) fn sampled_redundancy(family: &dyn Family) -> Result<Redundancy, BuildError> {
    let length = family.length();
    let fewest = PRECISION.min((FIRST_LOOK_BITS / length.max(1)) as u64);
    let most = (SAMPLE_BITS / length.max(LEAST_WORD_COST)) as u64;
    let rng = &mut seeded_rng(0);
    let mut tried = 0;
    let mut admitted = 0;
    while tried < most && (tried < fewest || !is_precise(admitted, tried)) {
        tried += 1;
        let word = family.alphabet_size().random_word(length, rng);
        admitted += u64::from(family.syndrome(&word).is_ok());
    }
    if admitted < FEWEST_ADMITTED {
        let count = if admitted == 0 { "none".into() } else { format!("only {admitted}") };
        return Err(BuildError::Invalid(format!(
            "{} admitted {count} of {tried} random words, so its size cannot be estimated; give it \
             a trellis or a shaped constraint, with `Family::trellis` or `Family::constraint`",
            family.name()
        )));
    }
    let share = Interval::of_share(admitted, tried);
    Ok(Redundancy {
        bits: (tried as f64 / admitted as f64).log2(),
        method: Method::Estimate,
        interval: Some(Interval { low: share.high.recip().log2(), high: share.low.recip().log2() }),
    })
}

/// The relative variance of a sampled share is the words turned away over `tried · admitted`. One
/// more word is counted as turned away, so that a short run of admitted words is not precise.
fn is_precise(admitted: u64, tried: u64) -> bool {
    let turned_away = tried - admitted + 1;
    turned_away * PRECISION <= tried * admitted
}
