//! What a column's heading says about it.

/// A heading with one of these words is of a column about the words, such as `Barcode name`.
const ABOUT: [&str; 16] = [
    "name", "id", "no", "nr", "num", "number", "row", "idx", "position", "label", "well", "length",
    "weight", "count", "message", "unnamed",
];

/// What the column of the words is called, the surest first.
const WORDS: [&str; 9] =
    ["codeword", "barcode", "word", "sequence", "seq", "code", "tag", "oligo", "index"];

/// The words of `heading` in lower case, each without the s of a plural.
fn words_in(heading: &str) -> Vec<String> {
    let words = heading.split(|found: char| !found.is_alphabetic());
    words.map(|word| word.to_lowercase().trim_end_matches('s').into()).collect()
}

/// Whether `heading` is that of names, numbers or other facts about the words.
pub(super) fn is_about_words(heading: &str) -> bool {
    heading == "#" || words_in(heading).iter().any(|word| ABOUT.contains(&word.as_str()))
}

/// How surely `heading` is that of the words, if it may be. The surest is 0.
pub(super) fn rank(heading: &str) -> Option<usize> {
    if is_about_words(heading) {
        return None;
    }
    let words = words_in(heading);
    WORDS.iter().position(|known| words.iter().any(|word| word == known))
}

/// Whether `heading` is one that both barcodes and row numbers have.
pub(super) fn is_index(heading: &str) -> bool {
    heading.eq_ignore_ascii_case("index")
}
