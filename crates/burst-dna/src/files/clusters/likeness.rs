//! Whether reads are of one word, by their edit distance. This only tells how a file is laid out,
//! so a wrong answer for a few pairs does no harm.

use super::line::Words;
use crate::bases::reverse_complement;
use crate::files::numbers::{has_spaced_numbers, numbers_in};
use burst_codes::Alphabet;
use rapidfuzz::distance::levenshtein;

/// Only this many letters of a read are compared, so that the time stays linear.
const COMPARED: usize = 256;

/// Two reads of one word differ in at most the first percentage of their letters, and reads of
/// unrelated words in at least the second. Random words differ in about 30% of their bits, in over
/// 40% of their ternary digits and in over 50% of their bases. Two nanopore reads of one strand
/// differ in about 12%.
const PERCENT_OF_BITS: [usize; 2] = [15, 24];
const PERCENT_OF_TERNARY_DIGITS: [usize; 2] = [20, 33];
const PERCENT_OF_LETTERS: [usize; 2] = [25, 40];

/// In shorter words, a few errors make two reads as different as unrelated ones.
const LEAST_BITS_TO_TELL: f64 = 64.0;

/// The edits between two reads, as a percentage of the shorter. What the longer has beyond that
/// length counts half, since a read may be cut short.
fn percent_apart(one: &[u8], other: &[u8]) -> usize {
    let edits = levenshtein::distance(one.iter().copied(), other.iter().copied());
    let shorter = one.len().min(other.len()).max(1);
    100 * (edits - one.len().abs_diff(other.len()) / 2) / shorter
}

impl Words {
    /// The letters of `read` that are compared.
    fn compared(self, read: &str) -> Vec<u8> {
        if has_spaced_numbers(self.alphabet) {
            let symbols = numbers_in(read).filter_map(|number| number.parse().ok());
            return symbols.take(COMPARED).collect();
        }
        let letters = read.bytes().filter(u8::is_ascii_alphanumeric);
        letters.take(COMPARED).map(|letter| letter.to_ascii_uppercase()).collect()
    }

    fn percent_apart(self, one: &str, other: &str) -> usize {
        let one = self.compared(one);
        let forwards = percent_apart(&one, &self.compared(other));
        if self.alphabet != Alphabet::Dna || forwards <= PERCENT_OF_LETTERS[0] {
            return forwards;
        }
        forwards.min(percent_apart(&one, &self.compared(&reverse_complement(other))))
    }

    fn percentages(self) -> [usize; 2] {
        match self.alphabet.size().q() {
            2 => PERCENT_OF_BITS,
            3 => PERCENT_OF_TERNARY_DIGITS,
            _ => PERCENT_OF_LETTERS,
        }
    }

    pub(super) fn are_alike(self, one: &str, other: &str) -> bool {
        self.percent_apart(one, other) <= self.percentages()[0]
    }

    /// Whether both reads are about as long as a word or longer, and as different as random words.
    pub(super) fn are_unrelated(self, one: &str, other: &str) -> bool {
        // A byte is written as two hexadecimal digits.
        let letters = if self.alphabet == Alphabet::Bytes { Alphabet::Hex } else { self.alphabet };
        let is_whole = |read: &str| 4 * self.length_of(read) >= 3 * self.length;
        self.length as f64 * letters.size().information() >= LEAST_BITS_TO_TELL
            && is_whole(one)
            && is_whole(other)
            && self.percent_apart(one, other) >= self.percentages()[1]
    }

    /// Whether `text` is an unrelated read, run together with one like `other`.
    pub(super) fn ends_in_other_read(self, text: &str, other: &str) -> bool {
        let Some((front, back)) = halves(text, other) else { return false };
        self.are_alike(back, other) && self.are_unrelated(front, other)
    }

    /// Whether `text` is a read like `other`, run together with an unrelated one.
    pub(super) fn begins_with_other_read(self, text: &str, other: &str) -> bool {
        let Some((front, back)) = halves(text, other) else { return false };
        self.are_alike(front, other) && self.are_unrelated(back, other)
    }
}

/// The halves of `text`, if it is about twice as long as `other`.
fn halves<'a>(text: &'a str, other: &str) -> Option<(&'a str, &'a str)> {
    let text = text.trim();
    let length = other.trim().len();
    if (4 * text.len()).abs_diff(8 * length) > length {
        return None;
    }
    text.split_at_checked(text.len() / 2)
}

/// Watches the reads of a file without separators, to tell whether they are all of one word.
///
/// It looks at neighbours. Two that are alike show a word, whereas a single odd read is a stray.
#[derive(Default)]
pub(super) struct Neighbours {
    last: Option<String>,
    /// A read of the first word that two neighbours have shown.
    first_word: Option<String>,
    pairs: u64,
    unrelated_pairs: u64,
    pairs_of_first_word: u64,
    pairs_of_other_words: u64,
}

impl Neighbours {
    /// With so many pairs, what they show is no accident.
    const LEAST_PAIRS: u64 = 2;

    pub(super) fn add(&mut self, read: &str, words: Words) {
        let Some(last) = self.last.replace(read.into()) else { return };
        self.pairs += 1;
        if words.are_alike(&last, read) {
            let first_word = self.first_word.get_or_insert(last);
            if words.are_unrelated(first_word, read) {
                self.pairs_of_other_words += 1;
            } else {
                self.pairs_of_first_word += 1;
            }
        } else if words.are_unrelated(&last, read) {
            self.unrelated_pairs += 1;
        }
    }

    pub(super) fn show_another_word(&self) -> bool {
        self.pairs_of_other_words > 0
    }

    /// Whether other words have too many of the reads for those to be strays.
    pub(super) fn show_several_clusters(&self) -> bool {
        let has_groups = self.pairs_of_other_words >= Self::LEAST_PAIRS
            || 4 * self.pairs_of_other_words > self.pairs_of_first_word;
        let has_single_reads =
            self.pairs >= Self::LEAST_PAIRS && 4 * self.unrelated_pairs > 3 * self.pairs;
        has_groups || has_single_reads
    }
}
