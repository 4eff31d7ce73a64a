//! Runs the Rust blocks of the README as tests, and with the feature `manual` those of the manual
//! too.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/composing.md")]
struct Composing;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/parts.md")]
struct Parts;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/encoders.md")]
struct Encoders;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/search.md")]
struct Search;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/beyond.md")]
struct Beyond;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/reads.md")]
struct Reads;

#[cfg(all(doctest, feature = "manual"))]
#[doc = include_str!("../docs/word-lists.md")]
struct WordLists;
