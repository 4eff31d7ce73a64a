//! Runs the Rust blocks of the README and the manual as tests.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/composing.md")]
struct Composing;

#[cfg(doctest)]
#[doc = include_str!("../docs/beyond.md")]
struct Beyond;

#[cfg(doctest)]
#[doc = include_str!("../docs/reads.md")]
struct Reads;
