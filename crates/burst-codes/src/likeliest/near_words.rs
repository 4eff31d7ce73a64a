//! How much a checksum says about a word, if it does not claim to be like a hash.
//!
//! The decoder's wrong candidates lie a few edits from the right word. Such words share a sum or a
//! parity far more often than random words do, so passing 25 bits of those is not worth 25 bits of
//! certainty.

use crate::alphabet_size::AlphabetSize;
use crate::channel::seeded_rng;
use crate::math::low_bits;
use crate::traits::Family;
use crate::traits::family::has_syndrome;
use crate::word::{Bits, Scratch, Word};
use burst_bits as kernels;
use rand::{Rng, RngExt};

/// The sample has up to so many random words, and so many neighbours of each. That is 2^13 in all,
/// which limits the certainty that it can show.
const WORDS: usize = 256;
const NEIGHBOURS_EACH: usize = 32;

/// So many neighbours with their word's syndrome tell the share well enough.
const ENOUGH: usize = 24;

/// The sample mixes three kinds of edits, and the worst kind may be the one that a channel makes.
const MARGIN_BITS: f64 = 2.0;

/// Some random bits in place of others, both counted in bits.
#[derive(Clone, Copy)]
struct Edit {
    lost: usize,
    added: usize,
}

impl Edit {
    /// The added bits are one random number, so there are at most this many.
    const MOST_ADDED: usize = u64::BITS as usize;

    /// `word` with this edit at the bit `start`.
    fn apply(
        self,
        word: &Bits,
        start: usize,
        alphabet_size: AlphabetSize,
        rng: &mut dyn Rng,
    ) -> Word {
        // For a power of two they are drawn as one number, which seeded counts depend on.
        let random_bits = if alphabet_size.is_power_of_two() {
            rng.random::<u64>()
        } else {
            let symbols = alphabet_size.random_word(Self::MOST_ADDED, rng);
            kernels::read_int(&symbols, 0..Self::MOST_ADDED)
        };
        let fill = u128::from(random_bits) & low_bits(self.added);
        let mut edited = Word::new();
        kernels::splice(word, start..start + self.lost, fill, self.added, &mut edited);
        edited
    }
}

/// `word` after one or two changed symbols, or after a lost and an added burst. The two places are
/// as likely to be 1 to 2 symbols apart as 64 to 128.
fn neighbour(
    word: &Bits,
    alphabet_size: AlphabetSize,
    longest_burst: usize,
    rng: &mut dyn Rng,
) -> Word {
    let symbols = alphabet_size.symbols_in(word.len());
    let longest_burst = longest_burst.min(symbols).min(alphabet_size.symbols_in(Edit::MOST_ADDED));
    let burst = rng.random_range(1..=longest_burst);

    let last_place = symbols - burst;
    let reach = 1 << rng.random_range(0..=symbols.ilog2() + 1);
    let first = rng.random_range(0..=last_place);
    let second = rng.random_range(first.saturating_sub(reach)..=(first + reach).min(last_place));

    let nothing = Edit { lost: 0, added: 0 };
    let change = Edit { lost: alphabet_size.stored_bits(), added: alphabet_size.stored_bits() };
    let deletion = Edit { lost: alphabet_size.bits_for(burst), added: 0 };
    let insertion = Edit { lost: 0, added: alphabet_size.bits_for(burst) };
    let kinds = [[change, nothing], [change, change], [deletion, insertion]];
    let [first_edit, second_edit] = kinds[rng.random_range(0..kinds.len())];

    let once = first_edit.apply(word, alphabet_size.bits_for(first), alphabet_size, rng);
    second_edit.apply(&once, alphabet_size.bits_for(second), alphabet_size, rng)
}

/// The bits of certainty that a word earns by having the right syndrome, from a fixed sample, and
/// erring low.
pub(super) fn bits_of_certainty(
    family: &dyn Family,
    alphabet_size: AlphabetSize,
    longest_burst: usize,
) -> f64 {
    if alphabet_size.symbols_in(family.length()) == 0 {
        return 0.0;
    }
    let rng = &mut seeded_rng(0);
    let scratch = &mut Scratch::new();
    let mut tried = 0_usize;
    let mut passed = 0;
    for _ in 0..WORDS {
        let word = alphabet_size.random_word(family.length(), rng);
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
    // One more neighbour is taken to have passed, so that the result is finite if none has.
    let tried_for_each_passed = (tried + 1) as f64 / (passed + 1) as f64;
    (libm::log2(tried_for_each_passed) - MARGIN_BITS).max(0.0)
}
