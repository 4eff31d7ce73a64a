//! Words of symbols as plain lists, and what can happen to them, written from the definitions.

use burst_codes::prelude::*;
use std::collections::BTreeSet;

pub type Symbols = Vec<u8>;

pub fn size(q: usize) -> AlphabetSize {
    AlphabetSize::new(q).unwrap()
}

pub fn over(q: usize) -> Params {
    Params::new().with_alphabet_size(size(q))
}

/// The stored word: each symbol in ⌈log q⌉ binary digits, the highest first.
pub fn stored(q: usize, symbols: &[u8]) -> Word {
    let width = q.next_power_of_two().ilog2();
    let digits = |&symbol: &u8| (0..width).rev().map(move |digit| symbol >> digit & 1 == 1);
    symbols.iter().flat_map(digits).collect()
}

/// Every list of so many symbols out of `q`.
pub fn all_lists(q: usize, length: usize) -> impl Iterator<Item = Symbols> {
    let digits = move |number: usize| {
        (0..length as u32).map(|place| (number / q.pow(place) % q) as u8).collect()
    };
    (0..q.pow(length as u32)).map(digits)
}

/// `sent` with the `removed` symbols from `start` replaced by `inserted`.
pub fn spliced(sent: &[u8], start: usize, removed: usize, inserted: &[u8]) -> Symbols {
    [&sent[..start], inserted, &sent[start + removed..]].concat()
}

/// What is left of `sent` after losing `burst` neighbouring symbols.
pub fn after_losing(sent: &[u8], burst: usize) -> BTreeSet<Symbols> {
    let starts = 0..(sent.len() + 1).saturating_sub(burst);
    starts.map(|start| spliced(sent, start, burst, &[])).collect()
}

/// What `sent` becomes by gaining `burst` neighbouring symbols.
pub fn after_gaining(q: usize, sent: &[u8], burst: usize) -> BTreeSet<Symbols> {
    let at = |start| all_lists(q, burst).map(move |added| spliced(sent, start, 0, &added));
    (0..=sent.len()).flat_map(at).collect()
}

pub fn after_burst(q: usize, sent: &[u8], burst: usize) -> BTreeSet<Symbols> {
    &after_losing(sent, burst) | &after_gaining(q, sent, burst)
}

pub fn longest_run_of(symbols: &[u8]) -> usize {
    symbols.chunk_by(|one, other| one == other).map(<[u8]>::len).max().unwrap_or(0)
}

/// Decodes the word of `message` after losing and after gaining `burst` symbols at each place.
pub fn survives_burst_at_each_place(code: &impl Codec, q: usize, burst: usize, message: &Bits) {
    let sent: Symbols = size(q).unpack(&code.encode(message).unwrap()).collect();
    assert!(sent.iter().all(|&symbol| usize::from(symbol) < q), "{sent:?}");
    let rng = &mut seeded_rng(4);
    for start in 0..=sent.len() {
        let noise = size(q).random_word(size(q).bits_for(burst), rng);
        let added: Symbols = size(q).unpack(&noise).collect();
        let mut damaged = vec![sent.clone(), spliced(&sent, start, 0, &added)];
        if start + burst <= sent.len() {
            damaged.push(spliced(&sent, start, burst, &[]));
        }
        for received in damaged {
            let decoded = code.decode(&stored(q, &received));
            let is_right = decoded.as_ref().is_ok_and(|decoded| decoded.message() == message);
            assert!(is_right, "q = {q}: {sent:?} became {received:?}, and gave {decoded:?}");
        }
    }
}
