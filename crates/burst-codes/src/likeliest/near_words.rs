//! How much a checksum says about a word, if it does not claim to be like a hash.
//!
//! The decoder's wrong candidates lie a few edits from the right word. Such words share a sum or a parity far more
//! often than random words do, so passing 25 bits of those is not worth 25 bits of certainty.

use crate::alphabet_size::AlphabetSize;
use crate::channel::{random_word, seeded_rng};
use crate::traits::Family;
use crate::traits::family::has_syndrome;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use rand::{Rng, RngExt};

const WORDS: usize = 256;
const NEIGHBOURS_EACH: usize = 32;

/// So many neighbours with their word's syndrome tell the share well enough.
const ENOUGH: usize = 24;

/// The sample mixes three kinds of edits, and the worst kind may be the one that a channel makes.
const MARGIN_BITS: f64 = 2.0;

/// `word` after one or two changed symbols, or after a lost and an added burst. The two places are as likely to be
/// 1 to 2 symbols apart as 64 to 128.
fn neighbour(
    word: &Bits,
    alphabet_size: AlphabetSize,
    longest_burst: usize,
    rng: &mut dyn Rng,
) -> Word {
    let width = alphabet_size.stored_bits();
    let (symbols, mut once, mut twice) = (word.len() / width, Word::new(), Word::new());
    let size = rng.random_range(1..=longest_burst.min(symbols).min(64 / width));
    let reach = 1 << rng.random_range(0..=symbols.ilog2() + 1);
    let first = rng.random_range(0..=symbols - size);
    let second =
        rng.random_range(first.saturating_sub(reach)..=(first + reach).min(symbols - size));
    let (first, second, size) = (first * width, second * width, size * width);
    let [(lost, added), (then_lost, then_added)] =
        [[(width, width), (0, 0)], [(width, width); 2], [(size, 0), (0, size)]]
            [rng.random_range(0..3)];
    let mut fill = |bits: usize| u128::from(rng.random::<u64>()) & ((1 << bits) - 1);
    kernels::splice(word, first..first + lost, fill(added), added, &mut once);
    kernels::splice(&once, second..second + then_lost, fill(then_added), then_added, &mut twice);
    twice
}

/// The bits of certainty that a word earns by having the right syndrome, from a fixed sample, and erring low.
pub(super) fn bits_of_certainty(
    family: &dyn Family,
    alphabet_size: AlphabetSize,
    longest_burst: usize,
) -> f64 {
    let (rng, scratch, mut tried, mut passed) = (&mut seeded_rng(0), &mut Scratch::new(), 0, 0);
    for _ in 0..if family.length() < alphabet_size.stored_bits() { 0 } else { WORDS } {
        let word = random_word(family.length(), rng);
        let Ok(syndrome) = family.syndrome(&word) else { continue };
        for _ in 0..NEIGHBOURS_EACH {
            let other = neighbour(&word, alphabet_size, longest_burst, rng);
            if !kernels::equal(&other, &word) {
                tried += 1;
                passed += usize::from(has_syndrome(family, &other, &syndrome, scratch));
            }
        }
        if passed >= ENOUGH {
            break;
        }
    }
    (libm::log2((tried + 1) as f64 / (passed + 1) as f64) - MARGIN_BITS).max(0.0)
}
