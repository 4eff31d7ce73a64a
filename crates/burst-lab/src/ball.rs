//! What the lab's jobs must know about a channel's ball.

use burst_codes::{AlphabetSize, Bits, BuildError, BurstChannel, Shape};

/// How often a random burst is drawn before the ball is taken to have none. A ball that keeps one
/// burst in 100 is then missed with a chance of 10^-18.
pub(crate) const MOST_DRAWS: usize = 4096;

/// Refuses `job` for a code whose `channel` has no bursts.
pub(crate) fn check_has_ball(channel: &dyn BurstChannel, job: &str) -> Result<(), BuildError> {
    if channel.has_bursts() {
        return Ok(());
    }
    Err(BuildError::Invalid(format!(
        "this code has no ball: it corrects no burst for certain, so there is nothing to {job}; \
         simulate it with error rates, or replay it on real reads"
    )))
}

/// The error for a channel that does not keep to the alphabet of a code's words.
pub(crate) fn foreign_symbols(alphabet_size: AlphabetSize) -> BuildError {
    BuildError::Invalid(format!(
        "the code's words are made of symbols out of {}, but the channel does not keep to those; \
         put it `over` that alphabet, or the code in `OverAlphabet`",
        alphabet_size.q()
    ))
}

/// Refuses a `channel` whose bursts could turn a word over `alphabet_size` into no such word.
pub(crate) fn check_keeps_to(
    channel: &dyn BurstChannel,
    alphabet_size: AlphabetSize,
) -> Result<(), BuildError> {
    let has_it = |shape: &Shape| shape.alphabet_size() == alphabet_size;
    if alphabet_size.is_power_of_two() || channel.shapes().iter().all(has_it) {
        return Ok(());
    }
    Err(foreign_symbols(alphabet_size))
}

/// Whether the channel's bursts can turn `sent` into `received`, but its ball leaves that word out.
///
/// That happens only if the channel overrides [`BurstChannel::contains`]. Its samples then still
/// come from all its bursts, and a code must not be blamed for those that it does not claim.
pub(crate) fn is_left_out(channel: &dyn BurstChannel, sent: &Bits, received: &Bits) -> bool {
    !channel.contains(sent, received) && channel.explain_all(sent, received).is_some()
}
