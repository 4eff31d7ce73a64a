#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod channel;
mod combinators;
mod components;
mod constructions;
mod dim;
mod encode;
mod error;
mod interleaver;
mod math;
mod params;
mod run_length;
mod scratch;
mod spec;
mod syndrome;
mod text;
mod traits;

pub use burst_bits as kernels;
pub use burst_bits::{Bits, Word};
pub use {bitvec, rand, typenum};

pub use channel::{
    AnyEdit, Burst, BurstChannel, Bursts, Deletions, Either, ErrorModel, Exactly, Insertions,
    MAX_SPAN, Model, OneWay, Replacement, Shape, UpTo, Within, random_word, seeded_rng,
};
pub use combinators::{
    DistinctColumns, EachSize, FirstRows, Interleaved, LevelIntersection, Levels, Scattered,
};
pub use components::{
    Alternating, C21, Certified, Checksum, Crc, Levenshtein, RunLimited, Searched, SearchedWindow,
    Svt, TwoPosition, Vt,
};
pub use constructions::{
    AtMost, AtMostBaseline, Cheng1, Cheng2, Cheng3, Exact, NonConsecutive, NonConsecutive3,
    NonConsecutive4, NonConsecutiveSize, UniversalVt,
};
pub use dim::{Dim, Dyn};
pub use encode::{Code, Codebook, Codec, Constraint, Decoded, Embedding, Layout};
pub use error::{
    BuildError, Candidates, DecodeError, DoesNotFit, EncodeError, LengthError, ParseError,
    SyndromeError, Violation,
};
pub use interleaver::{ArrayInterleaver, Interleaver, Pivot};
pub use params::{Build, Params, check_length};
pub use run_length::{
    LimitedRow, RunLengthConstraint, RunLimit, RunReplacement, UniversalRunLimit,
};
pub use scratch::Scratch;
pub use spec::{CodeSpec, Settings, Spec};
pub use syndrome::Syndrome;
pub use text::{format_word, parse_word};
pub use traits::{
    BoundedDeletionCode, BurstCode, Correction, Count, Family, Parts, SingleDeletionCode, Slip,
    Trellis, Window, count_by_state,
};

/// The longest word: 2^31 bits, or 2^28 where pointers have fewer than 64 bits.
pub const MAX_LENGTH: usize = if usize::BITS >= 64 { 1 << 31 } else { 1 << 28 };

/// The largest burst that a code corrects.
pub const MAX_BURST: usize = 64;

/// The traits, components, constructions and sizes, for a glob import.
pub mod prelude {
    pub use crate::{
        Alternating, AnyEdit, ArrayInterleaver, AtMost, AtMostBaseline, Bits, BoundedDeletionCode,
        Build, BuildError, Burst, BurstChannel, BurstCode, Bursts, C21, Certified, Cheng1, Cheng2,
        Cheng3, Code, Codec, Constraint, Crc, DecodeError, Decoded, Deletions, DistinctColumns,
        Dyn, EachSize, Embedding, EncodeError, Exact, Exactly, Family, FirstRows, Insertions,
        Interleaved, Interleaver, LevelIntersection, Levels, Levenshtein, Model, NonConsecutive,
        Params, Pivot, Replacement, RunLengthConstraint, RunLimit, RunLimited, Scattered, Scratch,
        Shape, SingleDeletionCode, Slip, Svt, Syndrome, TwoPosition, UniversalRunLimit,
        UniversalVt, UpTo, Violation, Vt, Window, Within, Word, format_word, parse_word,
        random_word, seeded_rng,
    };
    #[doc(no_inline)]
    pub use typenum::U0;
    #[doc(no_inline)]
    pub use typenum::{
        U1, U2, U3, U4, U5, U6, U7, U8, U9, U10, U11, U12, U13, U14, U15, U16, U17, U18, U19, U20,
        U21, U22, U23, U24, U25, U26, U27, U28, U29, U30, U31, U32, U33, U34, U35, U36, U37, U38,
        U39, U40, U41, U42, U43, U44, U45, U46, U47, U48, U49, U50, U51, U52, U53, U54, U55, U56,
        U57, U58, U59, U60, U61, U62, U63, U64,
    };
}
