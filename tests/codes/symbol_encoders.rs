//! The encoders for rows of symbols, and what they spend.

use crate::common::*;
use crate::symbol_words::*;
use burst_codes::prelude::*;
use burst_codes::{DiffSvt, DiffVt, Layout, Spec};
use std::collections::BTreeSet;

fn code_over(q: usize, spec: Spec, symbols: usize) -> Boxed {
    let built = spec.clone().over(size(q)).code(size(q).bits_for(symbols), &Params::new());
    built.unwrap_or_else(|error| panic!("{spec} for q = {q} and n = {symbols}: {error}"))
}

/// n·log q − k.
fn spent(code: &Boxed, q: usize) -> f64 {
    size(q).symbols_in(code.length()) as f64 * (q as f64).log2() - code.message_len() as f64
}

fn checksum_bits(family: &dyn Family) -> f64 {
    family.moduli().iter().map(|&modulus| (modulus as f64).log2()).sum()
}

/// Holds `encoder` to its coset: each message has a word of its own there, and every other word of
/// the coset has no message.
fn check_whole_coset(family: &dyn Family, q: usize, syndrome: &Syndrome, encoder: &dyn Embedding) {
    let mut messages = BTreeSet::new();
    for list in all_lists(q, size(q).symbols_in(family.length())) {
        let word = stored(q, &list);
        if !family.contains(&word, syndrome) {
            continue;
        }
        if let Ok(message) = encoder.extract(&word) {
            assert_eq!(encoder.embed(&message), Ok(word), "{family:?} {syndrome:?}");
            messages.insert(message);
        }
    }
    assert_eq!(messages.len(), 1 << encoder.message_len(), "{family:?} {syndrome:?}");
}

#[test]
fn each_rows_encoder_is_one_to_one_into_its_coset() {
    let mut encoders = 0;
    for (q, symbols) in
        by_tier(vec![(2, 9), (3, 6), (4, 5), (6, 4)], vec![(2, 15), (3, 9), (4, 8), (5, 7), (6, 6)])
    {
        let length = size(q).bits_for(symbols);
        let mut rows: Vec<Box<dyn Family>> =
            vec![Box::new(DiffVt::build(length, &over(q)).unwrap())];
        for window in 2..=4 {
            rows.push(Box::new(DiffSvt::build(length, &over(q).with_window(window)).unwrap()));
        }
        for row in rows {
            let moduli = row.moduli();
            for number in (0..moduli.iter().product()).step_by(by_tier(7, 1)) {
                let syndrome = [number % moduli[0], number / moduli[0]]
                    .into_iter()
                    .take(moduli.len())
                    .collect();
                let Some(encoder) = row.coset_encoder(&syndrome) else { continue };
                check_whole_coset(&*row, q, &syndrome, &*encoder);
                encoders += 1;
            }
        }
    }
    assert!(encoders > 30);
}

#[test]
fn the_run_limited_encoder_is_one_to_one_where_it_cuts_runs_out() {
    for (q, symbols) in by_tier(vec![(3, 9)], vec![(2, 18), (3, 12), (4, 10)]) {
        let with_limit = |limit| {
            let params = over(q).with_run_limit(limit);
            RunLimited::<DiffVt>::build(size(q).bits_for(symbols), &params).unwrap()
        };
        // The tightest limit that has an encoder cuts the most runs out.
        let has_encoder = |row: &RunLimited<DiffVt>| row.coset_encoder(&[0].into()).is_some();
        let row = (2..symbols).map(with_limit).find(has_encoder).unwrap();
        for residue in [0, 7] {
            let encoder = row.coset_encoder(&[residue].into()).unwrap();
            check_whole_coset(&row, q, &[residue].into(), &*encoder);
        }
    }
}

/// Messages with long stretches of zeros, which become long runs.
fn sparse_messages(length: usize) -> Vec<Word> {
    let mut messages = awkward_messages(length);
    for gap in [9, 23, 57] {
        messages.push((0..length).map(|at| at * at / gap % gap == 1).collect());
    }
    messages
}

#[test]
fn every_alphabet_has_both_codes() {
    let quick = vec![2, 3, 4, 5, 6, 7, 9, 10, 15, 16, 17, 100, 128, 255, 256];
    for q in by_tier(quick, (2..=256).collect()) {
        let burst = 1 + q % 4;
        let symbols = 90 + q % 7;
        for spec in [Spec::ExactSymbols(burst), Spec::ExactSymbolsCertified(burst)] {
            let code = code_over(q, spec, symbols);
            assert_eq!(code.layout(), Layout::Coset);
            assert_eq!(code.redundancy(), (spent(&code, q) - 1e-9).ceil() as usize);
            let messages = sparse_messages(code.message_len());
            for message in &messages {
                assert!(code.contains(&code.encode(message).unwrap()), "q = {q}");
                survives_some_bursts_of_symbols(&code, message);
            }
            survives_burst_at_each_place(&code, q, burst, &messages[q % messages.len()]);
        }
    }
}

fn survives_some_bursts_of_symbols(code: &Boxed, message: &Bits) {
    let sent = code.encode(message).unwrap();
    let rng = &mut seeded_rng(3);
    for _ in 0..4 {
        let received = code.channel().transmit(&sent, rng).unwrap();
        assert_eq!(code.decode(&received).unwrap().message(), message);
    }
}

#[test]
fn long_words_and_the_longest_bursts_work() {
    let long = by_tier(3000, 300_000);
    for (q, burst, symbols) in
        [(3, 2, long), (10, 5, long), (256, 4, long), (256, 16, 700), (4, 64, 900)]
    {
        for spec in [Spec::ExactSymbols(burst), Spec::ExactSymbolsCertified(burst)] {
            let code = code_over(q, spec, symbols);
            assert_eq!(code.layout(), Layout::Coset);
            let messages = sparse_messages(code.message_len());
            for message in [&messages[0], &messages[7], &messages[10]] {
                survives_some_bursts_of_symbols(&code, message);
            }
        }
    }
}

/// The limits are those of a trial of the construction, with one or two bits to spare.
#[test]
fn the_certified_code_spends_no_more_than_planned() {
    let table = [
        (3, 3, 300, 20.0),
        (4, 2, 150, 15.0),
        (4, 4, 150, 22.0),
        (4, 4, 1024, 26.0),
        (16, 4, 256, 30.0),
        (256, 2, 255, 27.0),
        (256, 4, 255, 46.0),
    ];
    for (q, burst, symbols, most) in table {
        let code = code_over(q, Spec::ExactSymbolsCertified(burst), symbols);
        assert!(spent(&code, q) <= most, "q = {q}, b = {burst}: {}", spent(&code, q));
    }
}

/// The encoder spends the checksums, one bit for matching, and under one for rounding. A row by
/// inversions loses log(q/(q − 1)) if q is odd, and a row by rises a tenth of a bit or so.
#[test]
fn at_other_sizes_the_encoder_adds_little_and_few_enough_words_have_a_rival() {
    let samples = by_tier(150, 3000);
    for q in by_tier(vec![3, 4, 256], vec![2, 3, 4, 5, 6, 8, 11, 16, 32, 100, 256]) {
        for burst in by_tier(vec![2, 4], vec![2, 3, 4, 6, 8]) {
            for columns in by_tier(vec![16, 128], vec![16, 25, 40, 64, 100, 128, 256, 500]) {
                let code = code_over(q, Spec::ExactSymbolsCertified(burst), burst * columns);
                let family = code.family();
                let of_odd_size = if q % 2 == 1 { (q as f64 / (q - 1) as f64).log2() } else { 0.0 };
                let allowed = 2.1 + (burst - 1) as f64 * of_odd_size.max(0.1);
                assert!(
                    spent(&code, q) <= checksum_bits(family) + allowed,
                    "{q} {burst} {columns}"
                );

                let encoder = family.coset_encoder(&family.usual_coset()).unwrap();
                let rng = &mut seeded_rng(8);
                let scratch = &mut Scratch::new();
                let words =
                    (0..samples).map(|_| encoder.embed(&random_word(encoder.message_len(), rng)));
                let failing =
                    words.filter(|word| !family.screen(word.as_ref().unwrap(), scratch)).count();
                let three_deviations = 1.5 / f64::from(samples).sqrt();
                let share = failing as f64 / f64::from(samples);
                assert!(share <= family.screened_out() + three_deviations, "{q} {burst} {columns}");
            }
        }
    }
}

#[test]
fn messages_fill_long_words_of_any_alphabet() {
    const SYMBOLS: usize = 3_000_000;
    for q in 2..=256 {
        let length = size(q).bits_for(SYMBOLS);
        let any_word = Constraint::none().into_embedding_over(length, size(q)).unwrap();
        let lost = SYMBOLS as f64 * (q as f64).log2() - any_word.message_len() as f64;
        assert!((0.0..SYMBOLS as f64 / 2900.0).contains(&lost), "q = {q} loses {lost} bits");
    }
}

#[test]
fn a_message_length_finds_the_shortest_word() {
    for q in [3, 5, 100] {
        let spec = Spec::ExactSymbolsCertified(2).over(size(q));
        let build = |length, params: &Params| spec.build(length, params);
        let code = Code::for_message_from_fn(200, &Params::new(), build).unwrap();
        let shorter = spec.code(code.length() - size(q).stored_bits(), &Params::new()).unwrap();
        assert!(code.message_len() == 200 && shorter.message_len() < 200);
        survives_burst_at_each_place(&code, q, 2, &Word::repeat(true, 200));
    }
}
