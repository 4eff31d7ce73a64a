//! Meeting a test that over half of all words pass, for one bit.
//!
//! A *payload* is a message and a flag. All payloads stand on one cycle, in a pseudo-random order.
//! There a failing one with the flag 0 is an opening bracket, and a passing one with the flag 1 a
//! closing bracket. A message that fails is sent as its matching bracket. If half of all payloads
//! pass, closing brackets are at least as many as opening ones, so each of those has a partner.
//!
//! ```text
//! payload   A      B      C      D      E      F
//! flag      0      0      1      0      1      1
//! test      fails  fails  passes passes fails  passes
//! bracket   (      (      )                    )
//! ```
//!
//! Here message A is sent as F, B as C, and D as itself. The decoder sees from the flag that a
//! payload is a closing bracket, and walks back to its partner.
//!
//! A payload's *index* on the cycle is its image under a Feistel network. So a step adds one to the
//! index and undoes the network, and nothing is stored.

use crate::error::{BuildError, EncodeError};
use crate::math::{low_bits, noise};
use crate::traits::family::REFUSAL;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use burst_core::noise::{STRIDE, mix};

/// The largest share of failing words. Its walks can take a million steps.
const MOST_FAILING: f64 = 0.495;

/// The walk may always take this many steps, in case the share is a little above its estimate.
const LEAST_STEPS: u64 = 256;

/// With four rounds, the payloads of neighbouring indices look unrelated.
const ROUNDS: usize = 4;

/// The stream of noise that gives each round its key.
const KEY_STREAM: u32 = u32::MAX - 1;

/// Keeps a whole number of thousandths, which a float may hold a little too high, from being
/// rounded up to the next.
const ROUNDING_SLACK: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Matching {
    /// The most steps between two brackets.
    pub(super) steps: u64,
}

/// Round `number` of the Feistel network. It xors one side of the word with a hash of the other, so
/// it is its own inverse. The *near* side is the first half of the word, but at most 64 bits, and
/// the *far* side is the rest.
fn round(word: &mut Word, number: usize) {
    let len = word.len();
    let key = noise(KEY_STREAM, number);
    let near_len = (len / 2).min(64);
    if number.is_multiple_of(2) {
        let near_mask = low_bits(near_len) as u64;
        let seed = mix(key ^ kernels::read_int(word, 0..near_len));
        kernels::xor_with(word, len, |index| {
            let mask = mix(seed.wrapping_add((index as u64).wrapping_mul(STRIDE)));
            if index == 0 { mask & !near_mask } else { mask }
        });
    } else {
        let mut hash = key;
        for at in (near_len..len).step_by(64) {
            hash = mix(hash ^ kernels::read_int(word, at..len.min(at + 64)));
        }
        kernels::xor_with(word, near_len, |_| hash);
    }
}

/// Turns a payload into its index on the cycle.
fn to_index(payload: &mut Word) {
    for number in 0..ROUNDS {
        round(payload, number);
    }
}

/// Undoes [`to_index`].
fn to_payload(index: &mut Word) {
    for number in (0..ROUNDS).rev() {
        round(index, number);
    }
}

/// Adds one to an index whose first bit is the lowest, or takes one away. It wraps round.
fn step(index: &mut Word, is_forwards: bool) {
    // A carry ends at the first bit that becomes 1, and a borrow at the first that becomes 0.
    for mut bit in index.iter_mut() {
        *bit = !*bit;
        if *bit == is_forwards {
            return;
        }
    }
}

fn flag_of(payload: &Word) -> bool {
    payload[payload.len() - 1]
}

impl Matching {
    /// For a test that about this share of all words fails.
    pub(super) fn new(failing: f64) -> Result<Self, BuildError> {
        if !(0.0..=MOST_FAILING).contains(&failing) {
            let per_mille = libm::ceil(1e3 * failing - ROUNDING_SLACK) as u32;
            return Err(BuildError::TooHarshToMatch { per_mille });
        }
        // By Chernoff's bound, each step leaves at most this much of the chance that the bracket is
        // still open.
        let decay = 0.5 + libm::sqrt(failing * (1.0 - failing));
        let needed = libm::ceil(libm::log(REFUSAL) / libm::log(decay)) as u64;
        Ok(Self { steps: needed.max(LEAST_STEPS) })
    }

    /// Moves the bracket `payload` to its partner: forwards if its flag is 0, and else backwards.
    /// Returns whether there is one within reach. The partner is the last payload that is tested.
    pub(super) fn pair(
        self,
        payload: &mut Word,
        scratch: &mut Scratch,
        passes: &mut dyn FnMut(&Bits, &mut Scratch) -> Result<bool, EncodeError>,
    ) -> Result<bool, EncodeError> {
        let own_flag = flag_of(payload);
        // How many brackets of the payload's own kind still wait for a partner, itself included.
        let mut depth = 1_u64;
        scratch.with_word(|index, scratch| {
            kernels::append(index, payload);
            to_index(index);
            for _ in 0..self.steps {
                step(index, !own_flag);
                payload.clear();
                kernels::append(payload, index);
                to_payload(payload);

                let flag = flag_of(payload);
                let is_bracket = passes(payload, scratch)? == flag;
                if is_bracket {
                    depth = if flag == own_flag { depth + 1 } else { depth - 1 };
                }
                if depth == 0 {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }
}
