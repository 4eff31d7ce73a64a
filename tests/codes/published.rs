//! The paper's worked examples, and syndromes from an independent implementation.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{RunReplacement, count_by_state};
use std::collections::BTreeSet;

#[test]
fn reference_syndromes() {
    let table = [
        ("0010111", 5, [1, 0], [8, 0], 2, 2),
        ("100101101100100001010011", 10, [0, 1], [41, 3], 39, 2),
        (
            "010011010010110111101011011010011101011000000111110100101101111",
            47,
            [4, 0],
            [74, 0],
            52,
            1,
        ),
        (
            "1011000001000010101001100010111111001111010101000100011010011101",
            39,
            [4, 1],
            [63, 3],
            37,
            2,
        ),
        (
            "00010011011000010010100101011101110001011010111000000001111110101",
            55,
            [1, 1],
            [79, 3],
            31,
            2,
        ),
        (
            "0010101001010001110110010001000010010000111111001000111111001101011100100101010101101011010000001010000111100100000110100001001100",
            97,
            [4, 1],
            [8, 1],
            123,
            1,
        ),
    ];
    for (text, vt, svt, c21, levenshtein, two_position) in table {
        let (word, length) = (word(text), text.len());
        assert_eq!(Vt::new(length).unwrap().syndrome(&word), Ok([vt].into()));
        assert_eq!(Svt::with_window(length, 5).unwrap().syndrome(&word), Ok(svt.into()));
        assert_eq!(C21::new(length).unwrap().syndrome(&word), Ok(c21.into()));
        assert_eq!(Levenshtein::new(length).unwrap().syndrome(&word), Ok([levenshtein].into()));
        assert_eq!(TwoPosition::new(length).unwrap().syndrome(&word), Ok([two_position].into()));
    }
}

#[test]
fn the_sizes_of_vt_0_are_oeis_a000016() {
    for (length, size) in (1..).zip([1, 2, 2, 4, 6, 10, 16, 30, 52, 94, 172, 316, 586, 1096, 2048])
    {
        let vt = Vt::new(length).unwrap();
        assert_eq!(all_words(length).filter(|word| vt.contains(word, &[0].into())).count(), size);
        assert_eq!(count_by_state::<u64>(&*vt.trellis().unwrap(), || ()).unwrap()[0], size as u64);
    }
}

#[test]
fn example_1_run_length_encoding() {
    let (algorithm, message) = (RunReplacement::new(17).unwrap(), word("0111 1111 1111 1111"));
    let encoded = algorithm.embed(&message).unwrap();
    assert_eq!(encoded, word("01 0 1001001 1001001"));
    assert_eq!(algorithm.extract(&encoded).unwrap(), message);
}

#[test]
fn example_2_svt_decoding() {
    let (svt, received) = (Svt::with_window(16, 5).unwrap(), word("1111011 0110 0011"));
    assert!(svt.contains(&word("1111011001100011"), &[0, 0].into()));
    let slip = svt.find_slip_within(&received, &[0, 0].into(), (7..12).into(), &mut Scratch::new());
    // The ninth bit was lost, from the run that begins with the eighth.
    assert_eq!(slip, Some(Slip::Deleted { position: 7, bit: false }));
}

#[test]
fn the_two_one_ball_of_section_vii() {
    let ball = Replacement::new(2, 1).unwrap().ball(&word("010010")).unwrap();
    let printed = ["00010", "10010", "01010", "01110", "01000", "01001"];
    assert_eq!(BTreeSet::from_iter(ball), printed.map(word).into());

    let sent = word("0100010");
    let replaced = |start, bit| Burst::new(start, 2, &word(bit)).unwrap().apply(&sent).unwrap();
    assert_eq!(
        [replaced(2, "1"), replaced(3, "1"), replaced(2, "0")],
        ["011010", "010110", "010010"].map(word)
    );
}
