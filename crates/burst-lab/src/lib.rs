#![doc = include_str!("../README.md")]

pub mod bounds;
mod compare;
mod count;
pub mod kit;
mod lab;
mod optimal;
mod plot;
mod simulate;
mod tune;
mod verify;

pub use compare::{Comparison, Entry, Row};
pub use count::{Measurement, Method, Share, best_coset, coset_size};
pub use lab::{Effort, Lab};
pub use num_bigint::BigUint;
pub use optimal::{optimal_code, optimal_steps};
pub use proptest;
pub use simulate::{Noise, Rate, Simulation};
pub use tune::Tuning;
pub use verify::{Counterexample, DecoderFailure, Verification};

/// Words in reports are strings of zeros and ones.
fn serialize_word<S: serde::Serializer>(
    word: &burst_codes::Word,
    to: S,
) -> Result<S::Ok, S::Error> {
    to.serialize_str(&burst_codes::format_word(word))
}
