//! Ruling out a word by its beginning.

use core::fmt::Debug;

/// Reads a word bit by bit, and tells as early as it can that the word is no codeword.
///
/// The [likeliest-word decoder](crate::Likeliest) grows many prefixes at once, and has room for
/// only so many. It works without a rule, by testing whole words. With one it spends its room on
/// prefixes that can still become codewords. A family offers its rules through
/// [`Family::prefix_rules`](crate::Family::prefix_rules). A rule may let a wrong word through, but
/// must never stop a codeword.
///
/// ```
/// use burst_codes::PrefixRule;
///
/// /// Each byte has an even number of ones. The state is the parity so far.
/// #[derive(Debug)]
/// struct EvenBytes;
///
/// impl PrefixRule for EvenBytes {
///     fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
///         let parity = state ^ u64::from(bit);
///         let ends_byte = position % 8 == 7;
///         if ends_byte && parity == 1 { None } else { Some(parity) }
///     }
/// }
///
/// assert_eq!(EvenBytes.next(7, 1, true), Some(0));
/// assert_eq!(EvenBytes.next(7, 1, false), None);
/// ```
pub trait PrefixRule: Debug + Send + Sync {
    /// The state after `bit` at `position`, which counts from 0, or `None` if no codeword begins
    /// so. The first state is 0.
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64>;

    /// How many of the rule's checks on the first `length` bits are like bits of a good hash: a
    /// word that differs from a codeword anywhere before such a check fails it half of the time,
    /// whatever the other checks say.
    ///
    /// The decoder grows surer with each of these that a word passes, so too high a number makes it
    /// claim too much. A parity, a weighted sum and a run limit have none.
    fn hash_bits(&self, _length: usize) -> usize {
        0
    }
}
