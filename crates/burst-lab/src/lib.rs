#![doc = include_str!("../README.md")]

mod ball;
pub mod bounds;
mod compare;
mod count;
mod interval;
pub mod kit;
mod lab;
mod optimal;
mod optimal_blocks;
mod part;
mod plot;
mod replay;
mod request;
mod shard;
mod simulate;
mod spec_text;
mod sweep;
mod trials;
mod tune;
mod verify;

pub use compare::{Comparison, Entry, Row};
pub use count::{Measurement, Method, Share, best_coset, coset_size};
pub use lab::{Effort, Lab};
pub use num_bigint::BigUint;
pub use optimal::optimal_code;
pub use optimal_blocks::OptimalBlocks;
pub use part::{Merged, Part};
pub use proptest;
pub use replay::{ReadSet, Replay, ReplayRow};
pub use request::{EncoderKind, Request};
pub use shard::Shard;
pub use simulate::{Noise, Rate, Simulation};
pub use spec_text::{SpecError, parse_spec};
pub use sweep::{Sweep, SweepPoint, Until};
pub use tune::Tuning;
pub use verify::{Counterexample, DecoderFailure, Verification};
