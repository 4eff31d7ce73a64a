//! The choice between the two tiers of tests.

/// `quick`, or `full` in the slow tier.
pub fn by_tier<T>(quick: T, full: T) -> T {
    if std::env::var_os("BURST_SLOW_TIER").is_some() { full } else { quick }
}
