//! The least redundancy for a given channel, which may have several bursts, or bursts of symbols.

use super::closed_form::ClosedForm;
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
    let loses = has_every_burst(channel, burst, 0);
    let adds = has_every_burst(channel, 0, burst);
    if !loses && !adds {
        return None;
    }
    let theorem = if is_binary { min_redundancy(length, burst).ok() } else { None };
    if count == 1 && is_binary {
        return theorem;
    }

    let symbols = alphabet_size.symbols_in(length);
    let burst = alphabet_size.symbols_in(burst);
    let mut forms = vec![ClosedForm::losing_end(alphabet_size, symbols, count * burst)];
    if loses {
        forms.extend(ClosedForm::theorem_4(alphabet_size, symbols, burst));
    }
    if adds {
        forms.push(ClosedForm::adding(alphabet_size, symbols, count));
    }
    forms.iter().map(|form| form.redundancy(symbols)).chain(theorem).reduce(f64::max)
}

/// The least closed form for codes of `length` bits, among those for every kind of burst that
/// `channel` has.
pub(super) fn best_closed_form(length: usize, channel: &dyn BurstChannel) -> ClosedForm {
    let alphabet_size = channel.alphabet_size();
    let symbols = alphabet_size.symbols_in(length);
    let count = channel.most_bursts();
    // A code for t bursts is still a code for one when t − 1 bursts have taken the end off each of
    // its words. So the forms for one burst hold for words of this length.
    let lost_by_others = (count - 1) * alphabet_size.symbols_in(longest_loss(channel));
    let left = symbols.saturating_sub(lost_by_others);

    let mut forms = vec![ClosedForm::losing_end(alphabet_size, symbols, 0)];
    for shape in channel.shapes() {
        let slip_bits = shape.change().unsigned_abs();
        let slip = alphabet_size.symbols_in(slip_bits);
        let loses = shape.change() < 0 && has_every_burst(channel, slip_bits, 0);
        let adds = shape.change() > 0 && has_every_burst(channel, 0, slip_bits);
        // A word is no shorter than a burst that it loses.
        if loses && slip <= symbols {
            let whole_bursts = count.min(symbols / slip);
            forms.push(ClosedForm::losing_end(alphabet_size, symbols, whole_bursts * slip));
        }
        if adds {
            forms.push(ClosedForm::losing_end(alphabet_size, symbols, count * slip));
            forms.push(ClosedForm::adding(alphabet_size, symbols, count));
        }
        // By Theorem 1, a code for b added symbols is a code for b lost ones.
        if loses || adds {
            forms.extend(ClosedForm::theorem_4(alphabet_size, left, slip));
        }
        if !shape.is_pure() && has_every_burst(channel, shape.removed(), shape.inserted()) {
            let removed = alphabet_size.symbols_in(shape.removed());
            forms.extend(ClosedForm::replacing(alphabet_size, left, removed));
        }
    }
    // Of equal forms the first is taken, and the last of the reversed ones is the first.
    let by_redundancy = |one: &ClosedForm, other: &ClosedForm| {
        one.redundancy(symbols).total_cmp(&other.redundancy(symbols))
    };
    forms.into_iter().rev().max_by(by_redundancy).expect("the first form always holds")
}

/// What the least redundancy is sure to come close to as n grows, if `channel` loses any b
/// neighbouring symbols. At a given n, a code may have less.
///
/// A typical word has (q − 1)n/q different results of one such burst, and the t-th power of that
/// over t! for t bursts. For one burst of bits this is Levenshtein's log n + b − 1.
pub(super) fn large_n_redundancy(length: usize, channel: &dyn BurstChannel) -> Option<f64> {
    let alphabet_size = channel.alphabet_size();
    let burst = alphabet_size.symbols_in(longest_loss(channel));
    if burst == 0 {
        return None;
    }
    let other_symbols = (alphabet_size.q() - 1) as f64;
    let places = (other_symbols * alphabet_size.symbols_in(length) as f64).log2();
    let for_one = places + (burst - 1) as f64 * alphabet_size.information();
    Some((1..=channel.most_bursts()).map(|earlier| for_one - (earlier as f64).log2()).sum())
}

/// The most bits b such that `channel` loses any b neighbouring ones, or 0.
fn longest_loss(channel: &dyn BurstChannel) -> usize {
    let shortening = channel.shapes().into_iter().filter(|shape| shape.change() < 0);
    let mut losses = shortening.map(|shape| shape.change().unsigned_abs());
    losses.find(|&lost| has_every_burst(channel, lost, 0)).unwrap_or(0)
}

/// Whether `channel` seems to put any `inserted` bits in place of any `removed` neighbouring ones.
/// A choosy channel is found out by trying it on a random word at each place.
fn has_every_burst(channel: &dyn BurstChannel, removed: usize, inserted: usize) -> bool {
    /// The words have about this many bits beside the burst, which is twice the widest burst.
    const TRIED_LENGTH: usize = 256;
    if removed == 0 && inserted == 0 {
        return false;
    }
    let rng = &mut seeded_rng(0);
    let alphabet_size = channel.alphabet_size();
    let width = alphabet_size.stored_bits();
    (0..=TRIED_LENGTH).step_by(width).all(|start| {
        let sent = alphabet_size.random_word(TRIED_LENGTH.next_multiple_of(width) + removed, rng);
        let mut received = sent[..start].to_bitvec();
        kernels::append(&mut received, &alphabet_size.random_word(inserted, rng));
        kernels::append(&mut received, &sent[start + removed..]);
        if received == sent {
            return true;
        }
        channel.explain(&sent, &received).is_some() && channel.contains(&sent, &received)
    })
}
