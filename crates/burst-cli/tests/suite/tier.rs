//! The choice between the two tiers of tests.
//!
//! The tests of `burst-bits` have the same function, since a package holds only its own files. A
//! link would not do: Git for Windows checks one out as plain text.

/// `quick`, or `full` in the slow tier.
pub fn by_tier<T>(quick: T, full: T) -> T {
    if std::env::var_os("BURST_SLOW_TIER").is_some() { full } else { quick }
}
