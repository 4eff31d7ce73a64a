//! Weighing every word of a code that is a list, which needs no search.

use super::masses::{Found, Masses, log_sum};
use super::model::Model;
use crate::error::BuildError;
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use burst_bits::forward::Cluster;

/// The base-2 logarithm of the most symbols in a list. Each is weighed against each read.
const LOG2_MOST_SYMBOLS: u32 = 24;

/// So many codewords are named beyond those that are wanted, since the weighing of shared damage
/// may change their order.
const SPARE_CODEWORDS: usize = 16;

/// Refuses a list of `words` words with so many `symbols` each, if it is too long to be weighed.
pub(super) fn check_size(words: usize, symbols: usize) -> Result<(), BuildError> {
    let cost = libm::log2(words as f64 * symbols as f64);
    let job = "decoding a list by probability";
    BuildError::check_cost(job, cost, "steps for each read", LOG2_MOST_SYMBOLS)
}

/// The words of `list` that can give the reads of `cluster`, each after its score, the best first.
pub(super) fn scored<'a>(
    list: &'a [Word],
    model: &Model,
    cluster: &Cluster,
) -> Vec<(f64, &'a Word)> {
    let mut scored: Vec<(f64, &Word)> = Vec::new();
    for word in list {
        if let Some(checkpoint) = model.checkpoint {
            checkpoint();
        }
        let score = model.score(cluster, word);
        if score.is_finite() {
            scored.push((score, word));
        }
    }
    scored.sort_by(|(one, _), (other, _)| other.total_cmp(one));
    scored
}

/// The masses of the `scored` words, of which `count` are wanted. A word whose score is 0 has the
/// mass `log_unit`.
///
/// The lighter words count as dropped. So does a word without a message, since a read of that word
/// must not pass for a sure read of its neighbour.
pub(super) fn masses(
    scored: &[(f64, &Word)],
    log_unit: f64,
    count: usize,
    message_of: &dyn Fn(&Bits) -> Option<Word>,
) -> Masses {
    let mut masses = Masses { found: Vec::new(), log_dropped: f64::NEG_INFINITY };
    for &(score, word) in scored {
        let log_mass = log_unit + score;
        if masses.found.len() < count.saturating_add(SPARE_CODEWORDS)
            && let Some(message) = message_of(word)
        {
            masses.found.push(Found { codeword: word.clone(), message, log_mass });
        } else {
            masses.log_dropped = log_sum(masses.log_dropped, log_mass);
        }
    }
    masses
}
