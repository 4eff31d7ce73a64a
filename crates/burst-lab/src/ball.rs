//! What the lab's jobs must know about a channel's ball.

use burst_codes::{AlphabetSize, Bits, BuildError, BurstChannel, Shape};
use std::ops::ControlFlow;

/// How often a random burst is drawn before the ball is taken to have none. A ball that keeps one
/// burst in 100 is then missed with a chance of 10^-18.
pub(crate) const MOST_DRAWS: usize = 4096;

/// The base-2 logarithm of the most words in one listed ball. A channel keeps them all in memory.
const LISTED_BALL_LIMIT: u32 = 24;

/// With several bursts, making or explaining a received word takes about this many times as long.
const SEVERAL_BURSTS_SLOWDOWN: f64 = 4.0;

/// A received word takes one more step for each so many bits.
const BITS_IN_STEP: usize = 1024;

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

/// How many ways there are to damage a word of `length` bits, which bounds the size of its ball.
pub(crate) fn bursts_in_word(channel: &dyn BurstChannel, length: usize) -> f64 {
    (channel.number_of_bursts(length) + 1.0).powf(channel.most_bursts() as f64)
}

/// The steps that one received word of `channel` takes, if it was sent with `length` bits. A step
/// is a few tenths of a microsecond.
pub(crate) fn steps_per_word(channel: &dyn BurstChannel, length: usize) -> f64 {
    let slowdown = if channel.most_bursts() > 1 { SEVERAL_BURSTS_SLOWDOWN } else { 1.0 };
    slowdown * length.div_ceil(BITS_IN_STEP) as f64
}

/// The steps that [`for_each_received`] takes for a word of `length` bits. It refuses a ball that
/// may not fit the memory.
pub(crate) fn listing_steps(channel: &dyn BurstChannel, length: usize) -> Result<f64, BuildError> {
    let size = bursts_in_word(channel, length);
    BuildError::check_cost("listing one ball", size.log2(), "received words", LISTED_BALL_LIMIT)?;
    Ok(size * steps_per_word(channel, length))
}

/// Visits `sent`, and then each word of the ball that `channel` lists for it.
pub(crate) fn for_each_received(
    channel: &dyn BurstChannel,
    sent: &Bits,
    mut visit: impl FnMut(&Bits),
) {
    visit(sent);
    let _ = channel.for_each_in_ball(sent, &mut |received| {
        visit(received);
        ControlFlow::Continue(())
    });
}
