//! The codes from beyond the paper, against their definitions and published values.

use crate::common::*;
use crate::several::survives_its_ball;
use burst_codes::prelude::*;
use burst_codes::{Alphabet, Helberg, SingleEdit, symbols};

#[test]
fn the_single_edit_code_has_the_layout_of_vt_codes() {
    let rng = &mut seeded_rng(1);
    for length in (5..=70_usize).chain([127, 128, 129, 1000, 1024]) {
        let last = if length.is_power_of_two() { length - 1 } else { length };
        let is_parity = |place: &usize| place.is_power_of_two() || *place == last;
        for residue in [0, 1, length, 2 * length] {
            let code =
                Code::coset(SingleEdit::new(length).unwrap(), [residue as u64].into()).unwrap();
            let message = random_word(code.message_len(), rng);
            let (mut expected, modulus) = (Word::repeat(false, length), 2 * length + 1);
            (1..=length)
                .filter(|place| !is_parity(place))
                .zip(&message)
                .for_each(|(place, bit)| expected.set(place - 1, *bit));
            let mut lack = (residue + modulus
                - expected.iter_ones().map(|at| at + 1).sum::<usize>() % modulus)
                % modulus;
            for place in (1..=length).rev().filter(is_parity) {
                if place <= lack {
                    lack -= place;
                    expected.set(place - 1, true);
                }
            }
            assert_eq!(code.encode(&message).unwrap(), expected);
            assert_eq!(code.decode(&expected).unwrap().message(), message);
        }
    }
}

#[test]
fn the_differential_code_is_its_definition_and_levenshteins_at_two_symbols() {
    let rng = &mut seeded_rng(1);
    for (width, count) in (1..=8).flat_map(|width| [4, 5, 16, 17, 300].map(|count| (width, count)))
    {
        let code = code(&format!("Aligned(DiffVt, {width})"), width * count);
        let (q, sent) =
            (1_usize << width, code.encode(&random_word(code.message_len(), rng)).unwrap());
        let values: Vec<usize> = symbols(&sent, width).map(usize::from).chain([0]).collect();
        assert_eq!(
            (0..count).map(|at| (at + 1) * ((values[at] + q - values[at + 1]) % q)).sum::<usize>()
                % (q * count),
            0
        );
        assert_eq!(
            code.redundancy(),
            width * ((0..).find(|&power| q.pow(power) >= count).unwrap() as usize + 1)
        );
        if width * count <= by_tier(20, 40) {
            survives_its_ball(
                &code,
                Bursts::new(Model::Exact, width).unwrap().aligned(width).unwrap(),
            );
        }
    }
    let (own, levenshtein) = (family("DiffVt", 9), family("Levenshtein", 9));
    let cosets = |family: &dyn BurstCode| {
        let mut cosets = std::collections::BTreeMap::<_, Vec<Word>>::new();
        all_words(9)
            .for_each(|word| cosets.entry(family.syndrome(&word).unwrap()).or_default().push(word));
        cosets.into_values().collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(cosets(&own), cosets(&levenshtein));
}

#[test]
fn helbergs_encoder_numbers_its_whole_coset() {
    assert_eq!(Helberg::new(12).unwrap().moduli(), [609]);
    let family = Helberg::new(14).unwrap();
    for residue in (0..family.moduli()[0]).step_by(by_tier(370, 37)) {
        let syndrome = Syndrome::from([residue]);
        let size = all_words(14).filter(|word| family.contains(word, &syndrome)).count();
        let encoder = family.coset_encoder(&syndrome).unwrap();
        assert_eq!(encoder.message_len(), size.ilog2() as usize);
        for message in all_words(encoder.message_len()) {
            let word = encoder.embed(&message).unwrap();
            assert!(
                family.contains(&word, &syndrome) && encoder.extract(&word).unwrap() == message
            );
        }
    }
    // The zero coset has 41 words.
    assert_eq!(Code::coset(Helberg::new(60).unwrap(), [0].into()).unwrap().message_len(), 5);
}

#[test]
fn a_comma_free_row_is_found_at_no_other_place() {
    for size in 2..=by_tier(2, 3) {
        let (row, code) = (5 * size, family(&format!("CommaFree({size})"), 5 * size));
        let rows: std::collections::BTreeSet<Word> =
            all_words(row).filter(|word| code.syndrome(word).is_ok()).collect();
        for pair in rows.iter().flat_map(|one| {
            rows.iter().map(move |other| one.iter().chain(other).map(|bit| *bit).collect::<Word>())
        }) {
            assert!((1..row).all(|shift| !rows.contains(&pair[shift..shift + row].to_bitvec())));
        }
    }
    for (size, length) in [(1, 30), (2, 27), (2, 30), (3, 45), (3, 50), (4, 63), (5, 99)]
        .into_iter()
        .take(by_tier(4, 7))
    {
        survives_its_ball(
            &code(&format!("CommaFree({size})"), length),
            Bursts::new(Model::AtMost, size).unwrap(),
        );
    }
}

#[test]
fn strands_keep_their_limits_in_either_layout() {
    let rng = &mut seeded_rng(1);
    for inner in ["Crc(model: Window, b: 8)", "DiffVt", "Exact(4)", "Cheng3(2)"] {
        let code = code(&format!("GcShare(MaxRun(Aligned({inner}, 2), 3), 40, 60)"), 300);
        let random = std::iter::repeat_with(|| random_word(code.message_len(), rng)).take(100);
        for message in awkward_messages(code.message_len()).into_iter().chain(random) {
            let sent = code.encode(&message).unwrap();
            let strand = Alphabet::Dna.format(&sent);
            assert!(
                ["AAAA", "CCCC", "GGGG", "TTTT"].iter().all(|run| !strand.contains(run)),
                "{strand}"
            );
            assert!((60..=90).contains(&strand.matches(['G', 'C']).count()), "{strand}");
            assert_eq!(code.decode(&sent).unwrap().message(), message);
        }
    }
}

#[test]
fn the_stated_share_of_strands_that_break_a_limit_errs_a_little_high() {
    let (rng, scratch) = (&mut seeded_rng(1), &mut Scratch::new());
    for (text, length) in [
        ("MaxRun(Aligned(DiffVt, 2), 3)", 300),
        ("MaxRun(Aligned(DiffVt, 2), 2)", 80),
        ("MaxRun(Vt, 4)", 60),
        ("GcShare(Aligned(DiffVt, 2), 48, 55)", 300),
    ] {
        let family = family(text, length);
        let passing = (0..20_000)
            .filter(|_| family.screen(&random_word(length, rng), scratch))
            .count() as f64
            / 20_000.0;
        assert!(
            (0.7..1.0).contains(&((1.0 - family.screened_out()) / passing)),
            "{text}: {passing}"
        );
    }
}

#[test]
fn alphabets_read_what_they_write_and_name_what_they_cannot() {
    let sent = word("0001 1011 1110 0100");
    for (alphabet, text, typed) in [
        (Alphabet::Dna, "ACGTTGCA", "acgu UGca"),
        (Alphabet::Hex, "1be4", "0x1B_E4"),
        (Alphabet::Bytes, "1be4", "[0x1b, 0XE4]"),
    ] {
        assert_eq!(
            (alphabet.format(&sent).as_str(), alphabet.parse(typed).unwrap().word()),
            (text, &sent[..])
        );
    }
    for (alphabet, text, column) in [
        (Alphabet::Dna, "AC-T", 3),
        (Alphabet::Hex, "1xb", 2),
        (Alphabet::Bytes, "1b e 4", 5),
        (Alphabet::Bytes, "1be", 4),
    ] {
        assert_eq!(alphabet.parse(text).unwrap_err().column(), column);
    }
}

#[test]
fn an_unknown_base_is_corrected_if_the_code_can() {
    let (single, wide) =
        (code("Aligned(DiffVt, 2)", 100), code("Aligned(Crc(model: Window, b: 8), 2)", 100));
    let outcome = |code: &Boxed, unknown: &[usize], lost: Option<usize>| {
        let message = random_word(code.message_len(), &mut seeded_rng(unknown[0] as u64));
        let mut strand = Alphabet::Dna.format(&code.encode(&message).unwrap());
        for &at in unknown {
            strand.replace_range(at..=at, "N");
        }
        lost.map(|at| strand.remove(at));
        Alphabet::Dna
            .parse(&strand)
            .unwrap()
            .decode(code)
            .ok()
            .map(|decoded| decoded.message() == message)
    };
    for at in 0..44 {
        assert_eq!(outcome(&single, &[at], None), Some(true));
        assert_ne!(outcome(&single, &[at], Some(47)), Some(false));
        assert_ne!(outcome(&single, &[at, 44, 46, 48, 49], None), Some(false));
        assert_eq!(outcome(&wide, &[at, 45, 49], Some(47)), Some(true));
        assert_eq!(outcome(&wide, &[at, at + 1, at + 2, at + 3, at + 4, at + 5], None), Some(true));
    }
}
