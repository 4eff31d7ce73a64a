//! Whether an exact count is within the lab's effort.

use super::cosets;
use super::exact;
use crate::lab::Effort;
use crate::numbering::information;
use burst_codes::{Family, Scratch, seeded_rng};
use std::time::{Duration, Instant};

/// The base-2 logarithm of the most additions in a quick count, a fraction of a second.
const QUICK_COST_LIMIT: f64 = 25.0;

/// How long one core may take to screen all words. The library's fast screens need a small part of
/// this at the longest lengths that are enumerated, so a slow or busy machine still counts them.
const QUICK_SCREENING: Duration = Duration::from_secs(4);
const THOROUGH_SCREENING: Duration = Duration::from_secs(600);

/// How many words a screen is timed on.
const TIMED_WORDS: u32 = 16;

/// Only the quickest of so many timings counts, since another process can hold up any one of them.
const TIMINGS: usize = 5;

/// Whether `effort` allows counting `family`, and `sharers - 1` others that are as costly.
pub(super) fn allows_count(effort: Effort, family: &dyn Family, sharers: usize) -> bool {
    let (cost_limit, screening) = match effort {
        Effort::None => return false,
        Effort::Quick => (QUICK_COST_LIMIT, QUICK_SCREENING),
        Effort::Thorough => (cosets::COST_LIMIT.into(), THOROUGH_SCREENING),
    };
    if exact::cost(family) + (sharers as f64).log2() > cost_limit {
        return false;
    }
    family.seed_bits() == 0 || screens_all_words_in(family, screening.div_f64(sharers as f64))
}

/// Whether one core would screen every word of `family` in `limit`.
///
/// All other costs are estimated in steps. A screen is any function and states no cost, and one
/// that searches for rivals can take a million times as long as a checksum. So a screen is timed.
fn screens_all_words_in(family: &dyn Family, limit: Duration) -> bool {
    let all_words = information(family).exp2();
    let allowed = limit.mul_f64(f64::from(TIMED_WORDS) / all_words);
    (0..TIMINGS).any(|_| screens_timed_words_in(family, allowed))
}

fn screens_timed_words_in(family: &dyn Family, allowed: Duration) -> bool {
    let rng = &mut seeded_rng(0);
    let scratch = &mut Scratch::new();
    let mut spent = Duration::ZERO;
    for _ in 0..TIMED_WORDS {
        let word = family.alphabet_size().random_word(family.length(), rng);
        if family.syndrome(&word).is_err() {
            continue;
        }
        let start = Instant::now();
        family.screen(&word, scratch);
        spent += start.elapsed();
        if spent > allowed {
            return false;
        }
    }
    true
}
