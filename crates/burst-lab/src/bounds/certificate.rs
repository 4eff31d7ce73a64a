//! A proof, in integers, that no code has more than so many words.

use crate::ball_system::BallSystem;
use crate::short_balls::ShortWord;
use burst_codes::{Alphabet, Bits, Word};
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// Rounding adds less than 1/this to each weight, and so under 0.001 to the sum of a million.
const DENOMINATOR: u64 = 1_000_000_000;

/// An integer weight for some received words, such that the ball of every word weighs at least the
/// [denominator](Self::denominator). Here a word counts as part of its own ball. The balls of a
/// code are disjoint, so no code has more words than the total weight over the denominator.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::Lab;
///
/// let bounds = Lab::new().bound(6, &Deletions::exactly(1)?)?;
/// let certificate = bounds.certificate().expect("the words are short");
/// let total: u64 = certificate.weights().iter().map(|(_, weight)| weight).sum();
/// assert_eq!(format!("{:.2}", total as f64 / certificate.denominator() as f64), "10.25");
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    denominator: u64,
    weights: Vec<(Word, u64)>,
}

impl Certificate {
    /// Rounds up the `weights` of the elements of `balls`, and weighs every candidate's ball in
    /// integers. A received word counts only if the channel itself confirms it. Should a ball fall
    /// short, its sent word gets the weight that is lacking, so the result is always a proof.
    pub(super) fn new(balls: &BallSystem, weights: &[f64]) -> Self {
        let round_up = |weight: &f64| (weight.clamp(0.0, 1.0) * DENOMINATOR as f64).ceil() as u64;
        let rounded: Vec<u64> = weights.iter().map(round_up).collect();
        let lack_of = |set: u32| (balls.sent(set), lack(balls, set, &rounded));
        let lacks: Vec<(ShortWord, u64)> =
            (0..balls.count()).into_par_iter().map(lack_of).collect();

        let of_elements = rounded.iter().zip(0..).filter(|&(&weight, _)| weight > 0);
        let of_elements = of_elements.map(|(&weight, element)| (balls.received(element), weight));
        let mut by_word = BTreeMap::new();
        for (word, weight) in of_elements.chain(lacks).filter(|&(_, weight)| weight > 0) {
            *by_word.entry((word.len(), word.with_bits(Bits::to_bitvec))).or_default() += weight;
        }
        let weights = by_word.into_iter().map(|((_, word), weight)| (word, weight)).collect();
        Self { denominator: DENOMINATOR, weights }
    }

    /// What every ball weighs at least.
    pub fn denominator(&self) -> u64 {
        self.denominator
    }

    /// Each received word that has a weight, with that weight. Shorter words come first.
    pub fn weights(&self) -> &[(Word, u64)] {
        &self.weights
    }

    /// The total weight over the denominator, rounded down.
    pub(super) fn max_size(&self) -> u64 {
        self.weights.iter().map(|(_, weight)| weight).sum::<u64>() / self.denominator
    }

    /// The JSON that `burst bounds --certificate` writes, with the words spelt in `alphabet`.
    pub fn to_json(&self, alphabet: Alphabet) -> String {
        let entry = |(word, weight): &(Word, u64)| (alphabet.format(word), Value::from(*weight));
        let weights: Map<String, Value> = self.weights.iter().map(entry).collect();
        format!("{:#}\n", json!({ "denominator": self.denominator, "weights": weights }))
    }
}

/// How much less than the denominator the ball of the candidate of `set` weighs.
fn lack(balls: &BallSystem, set: u32, weights: &[u64]) -> u64 {
    let sent = balls.sent(set);
    let is_in_ball = |received: ShortWord| {
        let is_contained =
            |sent: &Bits| received.with_bits(|received| balls.channel.contains(sent, received));
        received == sent || sent.with_bits(is_contained)
    };
    let mut lack = DENOMINATOR;
    for &element in balls.system.sets().get(set) {
        let weight = weights[element as usize];
        if lack > 0 && weight > 0 && is_in_ball(balls.received(element)) {
            lack = lack.saturating_sub(weight);
        }
    }
    lack
}
