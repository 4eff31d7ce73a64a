#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

// Each module imports only from those above it.
mod math;

mod alphabet_size;

pub mod error;

pub mod params;

pub mod word;

mod order;

pub mod channel;

pub mod interleaver;

pub mod embedding;

pub mod traits;

pub mod likeliest;

pub mod encode;

pub mod run_length;

pub mod components;

pub mod combinators;

pub mod constructions;

pub mod spec;

pub use burst_bits as kernels;
pub use {bitvec, rand, typenum};

// Every item can be named from the root as well. The reference lists each once, under its topic.
#[doc(hidden)]
pub use {
    channel::*, combinators::*, components::*, constructions::*, embedding::*, encode::*, error::*,
    interleaver::*, likeliest::*, params::*, run_length::*, spec::*, traits::*, word::*,
};

/// The traits, components, constructions and sizes, for a glob import.
pub mod prelude {
    // The root's names are hidden, so each item comes from its own module, or the reference would
    // not list it.
    #[doc(no_inline)]
    pub use crate::{
        channel::{
            AnyEdit, Burst, BurstChannel, Bursts, Deletions, Exactly, Insertions, Replacement,
            Shape, UpTo, Within, random_word, seeded_rng,
        },
        combinators::{
            Aligned, DistinctColumns, EachSize, FirstRows, Interleaved, LevelIntersection, Levels,
            Matched, Scattered, Times,
        },
        components::{
            Alternating, C21, Certified, Crc, Levenshtein, RunLimited, SingleEdit, Svt,
            TwoPosition, Vt,
        },
        constructions::{
            AtMost, AtMostBaseline, Cheng1, Cheng2, Cheng3, Exact, NonConsecutive, UniversalVt,
        },
        embedding::{Constraint, Embedding},
        encode::{Code, Codec, Decoded, Packet},
        error::{BuildError, DecodeError, EncodeError, Violation},
        interleaver::{ArrayInterleaver, Interleaver, Pivot},
        params::{Build, Dyn, Model, Params},
        run_length::{RunLengthConstraint, RunLimit, UniversalRunLimit},
        traits::{BoundedDeletionCode, BurstCode, Family, SingleDeletionCode},
        word::{
            AlphabetSize, Bits, Scratch, Slip, Syndrome, Window, Word, format_word, parse_word,
        },
    };
    #[doc(no_inline)]
    pub use typenum::U0;
    #[doc(no_inline)]
    pub use typenum::{
        U1, U2, U3, U4, U5, U6, U7, U8, U9, U10, U11, U12, U13, U14, U15, U16, U17, U18, U19, U20,
        U21, U22, U23, U24, U25, U26, U27, U28, U29, U30, U31, U32, U33, U34, U35, U36, U37, U38,
        U39, U40, U41, U42, U43, U44, U45, U46, U47, U48, U49, U50, U51, U52, U53, U54, U55, U56,
        U57, U58, U59, U60, U61, U62, U63, U64, U128, U256,
    };
}
