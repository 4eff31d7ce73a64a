//! Codewords that users have stored, format version 1. These figures pin the encoders: if one
//! changes, stored words no longer decode. Add rows, and never edit one.

use crate::common::*;
use burst_codes::prelude::*;

#[test]
fn encoders_write_what_they_always_have() {
    // A spec, n, k, and the CRC-32 of twelve codewords as lines of text.
    let table = [
        ("Vt", 100, 93, 0x2c1094d7),
        ("With(Vt, (modulus: 500))", 100, 89, 0x267da6cd),
        ("Levenshtein", 100, 92, 0x4265c835),
        ("C21", 10, 4, 0x6621612f),
        ("C21", 100, 87, 0x6ea39de2),
        ("RunLimited(Vt)", 300, 290, 0xae62d4b4),
        ("Exact(2)", 16, 8, 0xd9bfafda),
        ("Exact(4)", 90, 72, 0x006cbd41),
        ("Exact(4)", 127, 107, 0x4772a91c),
        ("Exact(4)", 1024, 999, 0x12affb4e),
        ("Exact(8)", 8191, 8144, 0xa4f36670),
        ("With(Exact(4), (run: 8))", 499, 473, 0x452b42b7),
        (
            "Interleaved(first: RunLimited(Levenshtein), rest: Svt, b: 3, pivot: 2)",
            400,
            378,
            0x8d4574b0,
        ),
        ("Cheng1(3)", 100, 82, 0xc5d9c0ad),
        ("Cheng2(5)", 240, 184, 0x8d9e89a6),
        ("Cheng3(4)", 241, 198, 0xec993cb4),
        ("AtMost(4)", 1020, 963, 0xcad21cdf),
        ("AtMost(16)", 4096, 3349, 0xf6892082),
        ("AtMostBaseline(4)", 1020, 947, 0x9ca55677),
        ("NonConsecutive(3)", 1020, 964, 0xd08acb2e),
        ("NonConsecutive(4)", 1020, 925, 0xbfe51aa2),
        ("LevelIntersection([Exact(8), Exact(16)])", 4096, 3960, 0x5b4ac296),
        ("LevelIntersection([Cheng3(3), Exact(5)])", 499, 382, 0x020973a6),
        ("Crc(model: AtMost, b: 8)", 1024, 987, 0xe61465d4),
        ("Crc(model: Window, b: 64)", 1024, 931, 0xbedf22da),
        ("Certified(model: AtMost, b: 8)", 1024, 990, 0xc7fa9f78),
        ("Certified(model: NonConsecutive, b: 4)", 256, 229, 0x7f7a429e),
        ("SingleEdit", 1000, 989, 0x2f66bf64),
        ("SingleEdit", 128, 119, 0x44046f02),
        ("Aligned(DiffVt, 2)", 300, 290, 0xc4e9425d),
        ("Aligned(DiffVt, 8)", 2400, 2376, 0x27b7308e),
        ("Helberg", 60, 18, 0xec67a20c),
        ("Times(Scattered(row: Helberg, b: 2, span: 2), 3)", 101, 15, 0xb8726e5b),
        ("CommaFree(4)", 970, 568, 0xf8e54016),
        ("Times(Crc(model: AtMost, b: 8), 2)", 1024, 971, 0x83a184f6),
        ("Times(Crc(model: Window, b: 1), 4)", 320, 268, 0x2b417d33),
        ("Times(Certified(model: Exact, b: 1), 2)", 128, 97, 0xeb2117e9),
        ("Aligned(Certified(model: AtMost, b: 4), 2)", 300, 275, 0x3c1bd716),
        ("GcShare(MaxRun(Aligned(Crc(model: Window, b: 8), 2), 3), 40, 60)", 300, 257, 0x1c91b9ca),
        ("MaxRun(Aligned(Cheng3(2), 2), 3)", 300, 207, 0x7dcfaa97),
        ("Aligned(AtMost(4), 2)", 300, 249, 0x1cfa1c96),
        ("Matched(Certified(model: AtMost, b: 4))", 1024, 999, 0xde738187),
        ("Matched(MaxRun(Aligned(Crc(model: Exact, b: 2), 2), 4))", 300, 270, 0xd6404432),
        ("Tree(93)", 304, 211, 0xafe2399d),
        ("GcShare(MaxRun(Aligned(Tree(22), 2), 3), 40, 60)", 220, 191, 0x2122882f),
        ("ExactCertified(2)", 50, 40, 0x85324e60),
        ("ExactCertified(4)", 1024, 1005, 0x40dd1a75),
        ("ExactCertified(7)", 30000, 29968, 0x6db60de2),
        ("WithoutRivals(Interleaved(first: Vt, rest: Svt, b: 3))", 300, 282, 0x050dcb02),
        ("WithoutRivals(Interleaved(first: Vt, rest: TwoPosition, b: 3))", 36, 14, 0xb187d352),
        ("LenzPolyanskii(2)", 2000, 1949, 0x4130669d),
        (
            "Claiming(rows: Interleaved(first: C21, rest: C21, b: 2), replacing: (4, 2))",
            1025,
            999,
            0xdb10ba01,
        ),
        ("OverAlphabet(DiffVt, 3)", 200, 150, 0x41aed079),
        ("OverAlphabet(ExactSymbols(3), 3)", 5000, 3937, 0xeeb0ee66),
        ("OverAlphabet(ExactSymbols(4), 256)", 8240, 8189, 0x865b9db4),
        ("OverAlphabet(ExactSymbols(2), 10)", 52, 27, 0xb86cce81),
        ("OverAlphabet(ExactSymbols(2), 2)", 300, 284, 0xf9b5638b),
        ("OverAlphabet(ExactSymbolsCertified(3), 3)", 600, 457, 0x0dc849e1),
        ("OverAlphabet(ExactSymbolsCertified(4), 4)", 300, 279, 0x0c122b4a),
        ("OverAlphabet(ExactSymbolsCertified(4), 256)", 2040, 1998, 0xae6abadf),
        ("OverAlphabet(ExactSymbolsCertified(2), 17)", 1505, 1211, 0x8db3aacc),
        (
            "OverAlphabet(LevelIntersection([ExactSymbols(1), ExactSymbols(2)]), 5)",
            300,
            196,
            0xa2b963e1,
        ),
        ("OverAlphabet(Crc(model: AtMost, b: 4), 3)", 200, 123, 0x8cd33508),
        ("OverAlphabet(Times(Crc(model: Exact, b: 2), 2), 3)", 520, 134, 0x5dc50fcd),
    ];
    for (text, length, message_len, check) in table {
        let code = code(text, length);
        let line = |seed: usize| {
            let message: Word = (0..message_len).map(|at| at * at * seed / 7 % 2 == 1).collect();
            format_word(&code.encode(&message).unwrap()) + "\n"
        };
        assert_eq!(
            crc32fast::hash((0..12).map(line).collect::<String>().as_bytes()),
            check,
            "{text} at {length}"
        );
    }
}

#[test]
fn a_list_sends_the_word_whose_position_is_the_message() {
    let texts = ["110011", "000000", "101101", "011110", "100001", "111111"];
    let channel = Bursts::new(Model::Exact, 1).unwrap();
    let code = burst_codes::WordList::new(texts.map(word).into(), channel).unwrap().code().unwrap();
    for (message, sent) in [("00", "110011"), ("01", "000000"), ("10", "101101"), ("11", "011110")]
    {
        assert_eq!(code.encode(&word(message)), Ok(word(sent)));
        assert_eq!(code.decode(&word(sent)).unwrap().message(), word(message));
    }
}
