//! Meeting a test that over half of all words pass, for one bit.
//!
//! A *payload* is a message and a flag. All payloads stand on one cycle, in a pseudo-random order. There a
//! failing one with the flag 0 is an opening bracket, and a passing one with the flag 1 a closing bracket.
//! A message that fails is sent as its matching bracket. If half of all payloads pass, closing brackets
//! are at least as many as opening ones, so each of those has a partner.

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Matching {
    /// The most steps between two brackets.
    pub(super) steps: u64,
}

/// Round `number` of a Feistel network, which is its own inverse. One side is the first half of the
/// word, but at most 64 bits, and the other is the rest.
fn round(word: &mut Word, number: usize) {
    let (len, key) = (word.len(), noise(u32::MAX - 1, number));
    let near = (len / 2).min(64);
    let near_mask = low_bits(near) as u64;
    if number.is_multiple_of(2) {
        let seed = mix(key ^ kernels::read_int(word, 0..near));
        kernels::xor_with(word, len, |index| {
            let mask = mix(seed.wrapping_add((index as u64).wrapping_mul(STRIDE)));
            if index == 0 { mask & !near_mask } else { mask }
        });
    } else {
        let far = (near..len).step_by(64).map(|at| kernels::read_int(word, at..len.min(at + 64)));
        let hash = far.fold(key, |hash, bits| mix(hash ^ bits));
        kernels::xor_with(word, near, |_| hash);
    }
}

const ROUNDS: usize = 4;

/// Adds one to a number whose first bit is the lowest, or takes one away.
fn count(number: &mut Word, is_up: bool) {
    for mut bit in number.iter_mut() {
        *bit = !*bit;
        if *bit == is_up {
            return;
        }
    }
}

impl Matching {
    /// For a test that about this share of all words fails.
    pub(super) fn new(failing: f64) -> Result<Self, BuildError> {
        if !(0.0..=MOST_FAILING).contains(&failing) {
            return Err(BuildError::TooHarshToMatch {
                per_mille: libm::ceil(1e3 * failing - 1e-6) as u32,
            });
        }
        // By Chernoff's bound, each step leaves at most this much of the chance that the bracket is still open.
        let decay = 0.5 + libm::sqrt(failing * (1.0 - failing));
        Ok(Self {
            steps: LEAST_STEPS.max(libm::ceil(libm::log(REFUSAL) / libm::log(decay)) as u64),
        })
    }

    /// Moves the bracket `payload` to its partner: forwards if its flag is 0, and else backwards.
    /// Returns whether there is one within reach. The partner is the last payload that is tested.
    pub(super) fn pair(
        self,
        payload: &mut Word,
        scratch: &mut Scratch,
        passes: &mut dyn FnMut(&Bits, &mut Scratch) -> Result<bool, EncodeError>,
    ) -> Result<bool, EncodeError> {
        let flag = |payload: &Word| payload[payload.len() - 1];
        let (own, mut depth) = (flag(payload), 1_u64);
        scratch.with_word(|place, scratch| {
            kernels::append(place, payload);
            (0..ROUNDS).for_each(|number| round(place, number));
            for _ in 0..self.steps {
                count(place, !own);
                payload.clear();
                kernels::append(payload, place);
                (0..ROUNDS).rev().for_each(|number| round(payload, number));
                if passes(payload, scratch)? == flag(payload) {
                    depth = if flag(payload) == own { depth + 1 } else { depth - 1 };
                }
                if depth == 0 {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }
}
