//! Lists of words, as people keep them.

use burst_codes::{Alphabet, AlphabetSize, Word, seeded_rng};
use burst_dna::WordFile;
use std::collections::BTreeSet;
use std::io::{self, ErrorKind, Write};

fn numbers(q: usize) -> Alphabet {
    Alphabet::of_size(AlphabetSize::new(q).unwrap())
}

fn read(text: &str, alphabet: Alphabet) -> io::Result<WordFile> {
    WordFile::read(text.as_bytes(), alphabet, None)
}

#[track_caller]
fn texts(file: io::Result<WordFile>, alphabet: Alphabet) -> Vec<String> {
    file.unwrap().words().iter().map(|word| alphabet.format(word)).collect()
}

fn alphabets() -> [Alphabet; 8] {
    let [three, ten, eleven, large] = [3, 10, 11, 200].map(numbers);
    [Alphabet::Bits, Alphabet::Dna, Alphabet::Hex, Alphabet::Bytes, three, ten, eleven, large]
}

/// Different random words of `length` symbols.
fn random_words(alphabet: Alphabet, length: usize, count: usize) -> Vec<Word> {
    let rng = &mut seeded_rng(count as u64);
    let mut seen = BTreeSet::new();
    let words = std::iter::repeat_with(|| {
        alphabet.size().random_word(alphabet.size().bits_for(length), rng)
    });
    words.filter(|word| seen.insert(word.clone())).take(count).collect()
}

/// A way to keep a list: what comes before the words, and a row. In a row, `{i}` is the position
/// from 0, `{j}` that from 1, `{w}` the word, and `{s}` its symbols with commas between them.
type Form = (&'static str, &'static str);

const FORMS: [Form; 20] = [
    ("", "{w}"),
    ("barcode\n", "{w}"),
    ("Our list of June\n\n# checked\nCodewords\n", "{w}  # number {i}"),
    ("", "\"{w}\","),
    ("", "w{i} {w}"),
    ("", "w{i}: {w}"),
    ("", "w{i},{w}"),
    ("", "{i},{w}"),
    ("", "{j}\t{w}"),
    ("index,word\n", "{i},{w}"),
    (",0\n", "{i},{w}"),
    ("sep=;\nPlate two;;\nWell;Barcode name;Sequence\n", "A{j};barcode{j};{w}"),
    ("Oligo #,word,weight\n", "{j},{w},11"),
    ("| no | word |\n| --- | --- |\n", "| {j} | {w} |"),
    ("name,word\n", "\"w, {i}\",\"{s}\""),
    ("", "{s}"),
    ("", "[{s}]"),
    ("", "w{i},{s}"),
    (",0,1,2,3,4,5\n", "{i},{s}"),
    ("", ">w{i} a word\n{w}"),
];

fn written((before, row): Form, words: &[String], alphabet: Alphabet) -> String {
    let mut text = before.to_string();
    for (index, word) in words.iter().enumerate() {
        // A faulty word stays in one piece.
        let symbols = alphabet.parse(word).map_or(vec![word.clone()], |read| {
            let pieces = read.word().chunks(alphabet.symbol_bits());
            pieces.map(|piece| alphabet.format(piece)).collect()
        });
        let numbered =
            row.replace("{i}", &index.to_string()).replace("{j}", &(index + 1).to_string());
        text += &(numbered.replace("{w}", word).replace("{s}", &symbols.join(",")) + "\n");
    }
    text
}

/// The line of the word at `position`.
fn line_of((before, row): Form, position: usize) -> u64 {
    (before.lines().count() + row.lines().count() * (position + 1)) as u64
}

#[test]
fn every_form_reads_back_in_every_alphabet() {
    for alphabet in alphabets() {
        for count in [2, 3, 40] {
            let words = random_words(alphabet, 6, count);
            let words: Vec<String> = words.iter().map(|word| alphabet.format(word)).collect();
            for form in FORMS {
                let text = written(form, &words, alphabet);
                let file = read(&text, alphabet).unwrap_or_else(|error| panic!("{error}:\n{text}"));
                assert!(
                    file.lines().iter().copied().eq((0..count).map(|at| line_of(form, at))),
                    "{text}"
                );
                assert_eq!(texts(Ok(file), alphabet), words, "{text}");
            }
        }
    }
}

#[test]
fn a_faulty_word_at_any_position_is_an_error_with_its_line() {
    for alphabet in alphabets() {
        let words = random_words(alphabet, 6, 5);
        let good: Vec<String> = words.iter().map(|word| alphabet.format(word)).collect();
        for position in 0..good.len() {
            let other = (position + 2) % good.len();
            let faults = [
                (alphabet.format(&words[position][alphabet.symbol_bits()..]), "has the length 5"),
                (good[other].clone(), "the same as that in line"),
                (format!("{}x{}", &good[position][..2], &good[position][3..]), "found 'x'"),
            ];
            for ((faulty, cause), form) in
                faults.iter().flat_map(|fault| FORMS.map(|form| (fault, form)))
            {
                let mut listed = good.clone();
                listed[position] = faulty.clone();
                let text = written(form, &listed, alphabet);
                let error = read(&text, alphabet).map(drop).expect_err(&text).to_string();
                let line = format!("line {}", line_of(form, position));
                assert!(error.contains(cause) && error.contains(&line), "{error}:\n{text}");
            }
        }
    }
}

#[test]
fn a_sorted_list_in_the_usual_spelling_reads_back_without_a_note() {
    for alphabet in alphabets() {
        let size = alphabet.size();
        let q = size.q().min(255) as u8;
        // These count up, as row numbers and the headings of pandas do.
        let lists: [Vec<Vec<u8>>; 4] = [
            vec![vec![0]],
            (0..q).map(|symbol| vec![symbol]).collect(),
            (0..q).map(|first| (0..3).map(|at| (first + at % 2) % q).collect()).collect(),
            vec![(0..q).collect()],
        ];
        for list in lists {
            let words: Vec<Word> = list.into_iter().map(|word| size.pack(word).unwrap()).collect();
            let text: String = words.iter().map(|word| alphabet.format(word) + "\n").collect();
            let file = read(&text, alphabet).unwrap();
            assert_eq!((file.words(), file.notes()), (&words[..], &[][..]), "{text}");
        }
    }
}

#[test]
fn a_list_may_be_longer_than_its_sample_and_gzipped() {
    let words = random_words(Alphabet::Bits, 12, 1500);
    let words: Vec<String> = words.iter().map(|word| Alphabet::Bits.format(word)).collect();
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(written(("", "{j},{w}"), &words, Alphabet::Bits).as_bytes()).unwrap();
    let file = WordFile::read(&zipped.finish().unwrap()[..], Alphabet::Bits, None);
    assert_eq!(texts(file, Alphabet::Bits), words);
}

#[test]
fn words_of_bits_come_as_programs_and_papers_print_them() {
    let forms = [
        "{0011, 0101, 1110}",
        "[\"0011\", \"0101\", \"1110\"]",
        "[\n  \"0011\",\n  \"0101\",\n  \"1110\"\n]\n",
        "array([[0, 0, 1, 1],\n       [0, 1, 0, 1],\n       [1, 1, 1, 0]], dtype=uint8)",
        "[[0,0,1,1],[0,1,0,1],[1,1,1,0]]",
        "0.0 0.0 1.0 1.0\n0.0 1.0 0.0 1.0\n1.0 1.0 1.0 0.0\n",
        "0,1,2,3\n0,0,1,1\n0,1,0,1\n1,1,1,0\n",
        "1,0,0,1,1\n2,0,1,0,1\n3,1,1,1,0\n",
        "00 11\n01 01\n11 10\n",
        "message codeword\n00 0011\n01 0101\n10 1110\n",
        "word\n=\"0011\"\n'0101\n0b1110\n",
        "word\n0011\n0101\nword\n1110\n",
        "@a\n0011\n+\nIIII\n@b\n0101\n+\nIIII\n@c\n1110\n+\nIIII\n",
    ];
    for text in forms {
        assert_eq!(
            texts(read(text, Alphabet::Bits), Alphabet::Bits),
            ["0011", "0101", "1110"],
            "{text}"
        );
    }
}

#[test]
fn the_column_decides_between_two_that_hold_words() {
    let text = "Sample,i7,i5\nx,ACGT,GGCC\ny,TTGA,CATG\n";
    let error = read(text, Alphabet::Dna).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert!(error.to_string().contains("\"i7\" and \"i5\""), "{error}");
    let from = |column| WordFile::read(text.as_bytes(), Alphabet::Dna, Some(column));
    assert_eq!(texts(from("I5"), Alphabet::Dna), ["GGCC", "CATG"]);
    assert_eq!(texts(from("2"), Alphabet::Dna), ["ACGT", "TTGA"]);
    for missing in ["i6", "0", "4"] {
        assert!(from(missing).unwrap_err().to_string().contains("has no column"));
    }
}

#[test]
fn a_choice_that_could_have_been_another_gets_a_note() {
    let cases = [
        ("ACGT GGCC\nTTGA CATG\n", Alphabet::Dna, "2 groups in a line are taken as one word"),
        ("ACGT,GGCCGGCC\nTTGA,GGCCGGCC\n", Alphabet::Dna, "from the column 1, and not from 2"),
        ("ACGT GGCC\n", Alphabet::Dna, "the only row is taken as 2 words"),
        ("x,1,7\ny,5,0\nTotal,6,7\n", numbers(12), "line 3: skipped a row of totals"),
        ("mine\nACGT\nTTGA\n", Alphabet::Dna, "line 1: skipped \"mine\""),
        ("1,7,7\n2,0,9\n3,5,1\n", numbers(12), "the first column counts up"),
        ("0,1,2\n5,0,9\n3,5,1\n", numbers(12), "the first row counts up"),
    ];
    for (text, alphabet, note) in cases {
        let file = read(text, alphabet).unwrap();
        assert!(file.notes().concat().contains(note), "{text}: {:?}", file.notes());
    }
}

#[test]
fn what_is_no_list_is_refused_with_its_cause() {
    let cases = [
        ("", Alphabet::Bits, "no words"),
        ("barcode\n", Alphabet::Dna, "no words"),
        ("barcode\nACGT\nTTGA\n", Alphabet::Bits, "line 2: in \"ACGT\", column 1: expected 0 or 1"),
        ("0,ACGT\n1,TTGA\n", Alphabet::Bits, "line 1: in \"ACGT\""),
        ("barcode,uses\nACGT,10\nTTGA,101\n", Alphabet::Bits, "line 2: in \"ACGT\""),
        ("2,0,1\n2,1,0\n", Alphabet::Bits, "line 1: in \"2\""),
        ("ACNT\nTTGA\n", Alphabet::Dna, "line 1: in \"ACNT\", base 3 is unknown"),
        ("name,barcode\nx,\ny,TTGA\nz,ACGT\n", Alphabet::Dna, "line 2: the word is missing"),
        (">x\n>y\nTTGA\n", Alphabet::Dna, "line 1: the word is missing"),
        ("0011\n0101 1110\n1111\n", Alphabet::Bits, "line 2: the word has the length 8"),
        ("11\n101\n1110\n", Alphabet::Bits, "dropped leading zeros"),
        ("0011\n#N/A\n1110\n", Alphabet::Bits, "line 2"),
    ];
    for (text, alphabet, cause) in cases {
        let error = read(text, alphabet).map(drop).expect_err(text).to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
