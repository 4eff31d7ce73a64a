use crate::by_tier;
use crate::{all_words, family};
use burst_codes::prelude::*;
use burst_codes::{Checksum, SearchedWindow};
use burst_lab::kit::Kit;
use burst_lab::{BigUint, best_coset, optimal_code};
use std::collections::BTreeSet;

#[test]
fn tuned_codes_spend_22_and_36_bits() {
    for (b, run, spent) in [(4, 8, 22), (8, 6, 36), (16, 3, 59)] {
        let code = optimal_code(family(&format!("With(Exact({b}), (run: {run}))"), 1024)).unwrap();
        assert_eq!(code.redundancy(), spent);
        Kit::new().with_cases(24).codec(&code).unwrap();
    }
}

#[test]
fn long_rows_are_ranked_from_thinned_tables() {
    for text in ["Exact(3)", "Cheng1(2)"] {
        let code = optimal_code(family(text, by_tier(512, 2048))).unwrap();
        Kit::new().with_cases(4).codec(&code).unwrap();
        assert!(code.contains(&code.encode(&Word::repeat(true, code.message_len())).unwrap()));
    }
    for (text, length) in [("Exact(4)", 1 << 16), ("AtMost(3)", 100)] {
        assert!(matches!(optimal_code(family(text, length)), Err(BuildError::TooCostly { .. })));
    }
}

fn uses_the_best_coset_to_the_last_bit(family: impl BurstCode) {
    let size = best_coset::<BigUint>(&family).unwrap().1;
    let code = optimal_code(family).unwrap();
    assert_eq!(code.message_len() as u64, size.bits() - 1);
    let sent: BTreeSet<Word> =
        all_words(code.message_len()).map(|message| code.encode(&message).unwrap()).collect();
    assert_eq!(sent.len(), 1 << code.message_len());
    for word in all_words(code.length()) {
        let decoded = code
            .decode(&word)
            .ok()
            .filter(|decoded| code.encode(decoded.message()).unwrap() == word);
        assert_eq!(decoded.is_some(), sent.contains(&word));
        assert!(code.contains(&word) || decoded.is_none());
    }
}

#[test]
fn short_codes_of_every_kind() {
    for text in
        ["Vt", "C21", "Exact(2)", "Cheng2(3)", "Cheng3(3)", "AtMost(3)", "NonConsecutive(3)"]
    {
        uses_the_best_coset_to_the_last_bit(family(text, by_tier(12, 15)));
    }
    let draft = |length, _: &Params| {
        let weights =
            Checksum::new(length, 3, |word| word.iter_ones().map(|at| 1 + at as u64 % 2).sum())?;
        Ok(SearchedWindow::with_window(weights, 2))
    };
    let rows = Interleaved::<_, _, U3>::from_fn(
        by_tier(12, 15),
        &Params::new(),
        ArrayInterleaver,
        Alternating::build,
        draft,
    );
    uses_the_best_coset_to_the_last_bit(rows.unwrap());
}

/// Format version 1. Add rows, and never edit one.
#[test]
fn stored_codewords_still_decode() {
    let table = [
        ("Exact(4)", "1100100100110000000011101111100111110001111110101000010000001001"),
        ("Cheng2(3)", "1000111110011110001010111000011010101100"),
        ("AtMost(3)", "100011001001001100"),
    ];
    for (text, stored) in table {
        let code = optimal_code(family(text, stored.len())).unwrap();
        let message: Word = (0..code.message_len()).map(|at| at % 3 != 1).collect();
        assert_eq!(code.decode(&parse_word(stored).unwrap()).unwrap().into_message(), message);
    }
}
