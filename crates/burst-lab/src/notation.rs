//! Writing words and bursts in the symbols of an alphabet, for reports.

use burst_codes::{Alphabet, AlphabetSize, Bits, Burst, format_word};

/// `word` in `alphabet`. A word that a faulty part has made may not be of whole symbols of that
/// alphabet, and is then written as bits.
pub(crate) fn word_text(word: &Bits, alphabet: Alphabet) -> String {
    let size = alphabet.size();
    if word.len().is_multiple_of(size.stored_bits()) && size.admits(word) {
        return alphabet.format(word);
    }
    format!("the bits {}", format_word(word))
}

/// What `bursts` do, one after another.
pub(crate) fn bursts_text(bursts: &[Burst], alphabet_size: AlphabetSize) -> String {
    let each: Vec<String> = bursts.iter().map(|burst| burst_text(burst, alphabet_size)).collect();
    each.join(", then ")
}

/// What `burst` does, counted in symbols if it keeps to them.
fn burst_text(burst: &Burst, alphabet_size: AlphabetSize) -> String {
    let sizes = [burst.start(), burst.removed(), burst.inserted()];
    let keeps_to_symbols =
        sizes.iter().all(|bits| bits.is_multiple_of(alphabet_size.stored_bits()));
    if alphabet_size == AlphabetSize::BITS || !keeps_to_symbols {
        return burst.to_string();
    }
    let [start, removed, inserted] = sizes.map(|bits| alphabet_size.symbols_in(bits));
    let unit = |count| if count == 1 { "symbol" } else { "symbols" };
    let change = match (removed, inserted) {
        (_, 0) => format!("{removed} {} lost", unit(removed)),
        (0, _) => format!("{inserted} {} added", unit(inserted)),
        _ => format!("{removed} {} replaced by {inserted}", unit(removed)),
    };
    if start == 0 {
        return format!("{change} at the start");
    }
    format!("{change} after symbol {start}")
}
