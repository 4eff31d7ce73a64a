//! The least redundancy for a given channel, which may have several bursts, or bursts of symbols.

use super::sizes::min_redundancy;
use burst_codes::{AlphabetSize, BurstChannel, kernels, seeded_rng};

/// The least redundancy of a code of `length` bits for `channel`, by the best bound that is known
/// to apply. There is none unless the channel loses, or adds, any b neighbouring bits at any
/// symbol.
///
/// | the channel | bound |
/// | --- | --- |
/// | bursts of b bits | Theorem 4, from n = 2b |
/// | deletions of b, in n symbols out of q | Theorem 4 with q for 2: at most (q^(n−b+1) − q^b)/((q − 1)(n − 2b + 1)) words |
/// | t bursts | t·b, since they can take that many bits off the end, or put them in front |
/// | t insertions of b, in n symbols out of q | log Σᵢ₌₀ᵗ C(n + t, i)(q − 1)ⁱ − t log q, since each word has q^(t(b−1)) times that sum in its ball |
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::bounds::redundancy_bound;
///
/// let two_bases = Bursts::new(Model::Exact, 2)?.aligned(2)?.times(2)?;
/// let bits = redundancy_bound(300, &two_bases).expect("the channel has every burst");
/// assert_eq!(format!("{bits:.2}"), "12.66");
/// assert_eq!(redundancy_bound(300, &Replacement::new(3, 3)?), None);
/// # Ok::<(), BuildError>(())
/// ```
pub fn redundancy_bound(length: usize, channel: &dyn BurstChannel) -> Option<f64> {
    let burst = channel.longest_slip();
    let count = channel.most_bursts();
    let alphabet_size = channel.alphabet_size();
    let is_binary = alphabet_size == AlphabetSize::BITS;
    let loses = has_every_burst(channel, burst, Direction::Loses);
    let adds = has_every_burst(channel, burst, Direction::Adds);
    if !loses && !adds {
        return None;
    }
    let theorem = if is_binary { min_redundancy(length, burst).ok() } else { None };
    if count == 1 && is_binary {
        return theorem;
    }

    let most_symbols_lost = alphabet_size.symbols_in((count * burst).min(length));
    let mut bounds = vec![most_symbols_lost as f64 * alphabet_size.information()];
    bounds.extend(theorem);
    if loses {
        bounds.extend(deletion_bound(length, burst, alphabet_size));
    }
    if adds {
        bounds.push(insertion_bound(length, count, alphabet_size));
    }
    bounds.into_iter().reduce(f64::max)
}

/// Theorem 4 with q for 2, if the word holds two bursts. All sizes are in bits.
fn deletion_bound(length: usize, burst: usize, alphabet_size: AlphabetSize) -> Option<f64> {
    let symbols = alphabet_size.symbols_in(length);
    let two_bursts = alphabet_size.symbols_in(2 * burst);
    let places = (symbols.checked_sub(two_bursts)? + 1) as f64;
    let q = alphabet_size.q() as f64;
    let later_symbols = alphabet_size.symbols_in(burst) as f64 - 1.0;
    let leading_terms = ((q - 1.0) * places).log2() + later_symbols * alphabet_size.information();
    Some(leading_terms - (1.0 - q.powf(-places)).log2())
}

/// The bound for `count` bursts of added symbols. All their balls have one size, and the balls of
/// a code must fit among the words of the received length.
fn insertion_bound(length: usize, count: usize, alphabet_size: AlphabetSize) -> f64 {
    let received_symbols = (alphabet_size.symbols_in(length) + count) as f64;
    let other_symbols = (alphabet_size.q() - 1) as f64;
    // `term` is C(n + t, i)·(q − 1)^i. The term for i = 0 is 1, and is added last.
    let mut term = 1.0;
    let mut later_terms = 0.0;
    for taken in 0..count {
        term *= other_symbols * (received_symbols - taken as f64) / (taken + 1) as f64;
        later_terms += term;
    }
    (1.0 + later_terms).log2() - count as f64 * alphabet_size.information()
}

/// Which way a burst changes a word's length.
#[derive(Clone, Copy)]
enum Direction {
    Loses,
    Adds,
}

/// Whether `channel` seems to lose, or to add, any `size` neighbouring bits. A choosy channel is
/// found out by trying it on a random word at each place.
fn has_every_burst(channel: &dyn BurstChannel, size: usize, direction: Direction) -> bool {
    /// The shorter word has about this many bits, which is twice the widest burst.
    const TRIED_LENGTH: usize = 256;
    if size == 0 {
        return false;
    }
    let rng = &mut seeded_rng(0);
    let alphabet_size = channel.alphabet_size();
    let width = alphabet_size.stored_bits();
    (0..=TRIED_LENGTH).step_by(width).all(|start| {
        let long = alphabet_size.random_word(TRIED_LENGTH.next_multiple_of(width) + size, rng);
        let mut short = long[..start].to_bitvec();
        kernels::append(&mut short, &long[start + size..]);
        let (sent, received) = match direction {
            Direction::Loses => (&long, &short),
            Direction::Adds => (&short, &long),
        };
        channel.explain(sent, received).is_some() && channel.contains(sent, received)
    })
}
