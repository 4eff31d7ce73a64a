//! Files of clusters, in each form that people have them.

use burst_codes::{Alphabet, Independent, RandomChannel, random_word, seeded_rng};
use burst_dna::{ClusterFile, Separator, reverse_complement};
use std::io::{self, ErrorKind};

const LENGTH: usize = 100;
const ALPHABETS: [Alphabet; 4] = [Alphabet::Dna, Alphabet::Bits, Alphabet::Hex, Alphabet::Bytes];

/// A design and its reads.
#[derive(Clone)]
struct Sample {
    design: String,
    reads: Vec<String>,
}

fn samples(alphabet: Alphabet, sizes: &[usize], seed: u64) -> Vec<Sample> {
    let rng = &mut seeded_rng(seed);
    let channel = Independent::new(0.01, 0.01, 0.01).unwrap();
    let channel = channel.aligned(alphabet.symbol_bits()).unwrap();
    let sample = |&size: &usize| {
        let word = random_word(LENGTH * alphabet.symbol_bits(), rng);
        let reads = (0..size).map(|_| alphabet.format(&channel.damage(&word, rng))).collect();
        Sample { design: alphabet.format(&word), reads }
    };
    sizes.iter().map(sample).collect()
}

fn reads_of(samples: &[Sample]) -> Vec<Vec<String>> {
    samples.iter().map(|sample| sample.reads.clone()).collect()
}

/// The text of one cluster in each form, and whether that form can show an empty cluster. The
/// placeholders are the cluster's number, its number of reads, its design, and its reads as lines,
/// with commas, and as labelled rows.
const FORMS: [(&str, bool); 19] = [
    ("=====\n{lines}", true),
    ("===\n# cluster {number}\n{lines}\n", true),
    ("===\n{design}\n****\n{lines}", true),
    ("{lines}\n", false),
    ("{lines}\n\n", false),
    ("# cluster {number}\n{lines}", true),
    ("# {design}\n{lines}", false),
    ("CLUSTER {number}\n{lines}", true),
    ("Strand {number} ({count} reads)\n{lines}\n", true),
    ("{count}\n{lines}", true),
    ("{count}\n{lines}\n", true),
    ("{number}\n{lines}", true),
    ("{design}\n*****\n{lines}\n\n", true),
    ("{design}\n*****\n{lines}", true),
    ("-----\n{lines}", true),
    ("{lines}//\n", true),
    ("{commas}\n", false),
    ("{count},{commas}\n", false),
    ("{rows}", false),
];

fn written(form: &str, samples: &[Sample], first_number: usize) -> String {
    let cluster = |(sample, number): (&Sample, usize)| {
        let each = |before: &str| -> String {
            sample.reads.iter().map(|read| format!("{before}{read}\n")).collect()
        };
        form.replace("{number}", &number.to_string())
            .replace("{count}", &sample.reads.len().to_string())
            .replace("{design}", &sample.design)
            .replace("{lines}", &each(""))
            .replace("{commas}", &sample.reads.join(","))
            .replace("{rows}", &each(&format!("c{number}\t")))
    };
    samples.iter().zip(first_number..).map(cluster).collect()
}

#[derive(Debug)]
struct Found {
    clusters: Vec<Vec<String>>,
    warnings: Vec<io::Error>,
}

fn read_as(text: &str, alphabet: Alphabet, separator: Option<Separator>) -> io::Result<Found> {
    let mut file = ClusterFile::new(text.as_bytes(), alphabet, LENGTH)?;
    if let Some(separator) = separator {
        file = file.with_separator(separator);
    }
    let clusters = file.by_ref().map(|cluster| Ok(cluster?.into_reads()));
    Ok(Found { clusters: clusters.collect::<io::Result<_>>()?, warnings: file.take_warnings() })
}

#[track_caller]
fn read(text: &str) -> Found {
    read_as(text, Alphabet::Dna, None).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[test]
fn each_form_gives_its_clusters_in_each_alphabet() {
    for (alphabet, (form, _)) in ALPHABETS.iter().flat_map(|&each| FORMS.map(|form| (each, form))) {
        for sizes in [&[3, 1, 10, 2, 11][..], &[1, 4, 4], &[2, 2], &[5]] {
            let samples = samples(alphabet, sizes, 1);
            let text = written(form, &samples, 1);
            let found = read_as(&text, alphabet, None);
            let found = found.unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(found.clusters, reads_of(&samples), "{text}");
            assert!(found.warnings.is_empty() || sizes.len() == 1, "{:?}\n{text}", found.warnings);
        }
    }
}

#[test]
fn an_empty_cluster_keeps_its_place_wherever_it_stands() {
    for (form, _) in FORMS.iter().filter(|(_, shows_empty)| *shows_empty) {
        for empty in 0..4 {
            let mut sizes = [3, 2, 4, 3];
            sizes[empty] = 0;
            let samples = samples(Alphabet::Dna, &sizes, 2);
            let text = written(form, &samples, 1);
            // A separator that only follows its cluster cannot show that the first is empty.
            if empty > 0 || !form.starts_with("{lines}") {
                assert_eq!(read(&text).clusters, reads_of(&samples), "{text}");
            }
        }
    }
    let samples = samples(Alphabet::Dna, &[3, 2, 0, 3], 2);
    let found = read(&written("{commas}\n", &samples, 1));
    assert_eq!((found.clusters, found.warnings.len()), (reads_of(&samples), 1));
    let rows = written("{commas}\n", &samples, 1);
    assert_eq!(read_as(&rows, Alphabet::Dna, Some(Separator::Line)).unwrap().clusters.len(), 3);
    let found = read(&written("{lines}\n", &samples, 1));
    assert!(found.warnings[0].to_string().contains("without reads"), "{found:?}");
}

#[test]
fn titles_comments_and_line_ends_change_nothing() {
    let samples = samples(Alphabet::Dna, &[3, 2, 4, 3], 3);
    let second_read = &samples[2].reads[1];
    for (form, _) in FORMS {
        let text = written(form, &samples, 1);
        let mut texts = vec![
            format!("Reads of run 12\n\n{text}"),
            format!("# made on 2024-05-02\n{text}\n\n"),
            format!("\u{feff}{}", text.replace('\n', "\r\n")),
            text.trim_end().into(),
        ];
        if form.contains("{lines}") {
            let commented = text.replace(second_read, &format!("# a good read\n{second_read}"));
            // Where any comment is a heading, this one may be too.
            if form.starts_with("# {design}") {
                assert_eq!(read(&commented).warnings[0].kind(), ErrorKind::InvalidInput);
            } else {
                texts.push(commented);
            }
        }
        for text in texts {
            assert_eq!(read(&text).clusters, reads_of(&samples), "{text}");
        }
    }
}

#[test]
fn lines_of_equals_signs_alone_part_the_clusters() {
    let all = samples(Alphabet::Dna, &[2, 2, 2], 4);
    for (form, _) in &FORMS[3..8] {
        let text = written(form, &all[..2], 1) + "=\n" + &written(form, &all[2..], 3);
        assert_eq!(read(&text).clusters, [reads_of(&all[..2]).concat(), all[2].reads.clone()]);
    }
    let [one, other] = &all[0].reads[..] else { unreachable!() };
    assert_eq!(read(&format!("===\n{one}=\n={one}\n{other}\n")).clusters, [[other.clone()]]);
}

#[test]
fn files_that_are_joined_without_a_line_feed_never_lose_a_cluster_in_silence() {
    let mut parted = 0;
    for (alphabet, (form, _)) in ALPHABETS.iter().flat_map(|&each| FORMS.map(|form| (each, form))) {
        // In an alphabet of digits, a number at the end of a read is part of that read.
        if (form.starts_with("{count},") || form.starts_with("{number}"))
            && alphabet != Alphabet::Dna
        {
            continue;
        }
        for sizes in [[3, 3, 3, 3], [2, 1, 3, 2], [2, 3, 1, 2]] {
            let all = samples(alphabet, &sizes, 5);
            let text =
                written(form, &all[..2], 1).trim_end().to_string() + &written(form, &all[2..], 3);
            let Ok(found) = read_as(&text, alphabet, None) else { continue };
            if found.clusters.len() == all.len() {
                parted += 1;
                assert_eq!(found.clusters[3], all[3].reads, "{text}");
            } else {
                assert!(!found.warnings.is_empty(), "{text}");
                assert!(sizes.contains(&1), "{:?}\n{text}", found.warnings);
            }
        }
    }
    assert!(parted > 100, "{parted}");
    for form in ["=====\n{lines}", "=\n{lines}", "# cluster {number}\n{lines}", "{count}\n{lines}"]
    {
        let all = samples(Alphabet::Dna, &[3, 3], 5);
        let text =
            written(form, &all[..1], 1).trim_end().to_string() + &written(form, &all[1..], 1);
        assert_eq!(read(&text).clusters, reads_of(&all), "{text}");
    }
}

#[test]
fn a_file_without_separators_is_one_cluster_only_if_its_reads_are_of_one_word() {
    for alphabet in ALPHABETS {
        for sizes in [&[5, 5][..], &[200, 3], &[2; 9], &[1; 9]] {
            let samples = samples(alphabet, sizes, 6);
            let text = written("{lines}", &samples, 1);
            let error = read_as(&text, alphabet, None).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidInput);
            assert!(error.to_string().contains("no separator"), "{error}");
            let all = reads_of(&samples).concat();
            let clusters = |separator| read_as(&text, alphabet, Some(separator)).unwrap().clusters;
            assert_eq!(clusters(Separator::Line).len(), all.len());
            assert_eq!(clusters(Separator::None), [all]);
        }
    }
    let mut reads = reads_of(&samples(Alphabet::Dna, &[8, 1], 7)).concat();
    reads.swap(3, 8);
    reads[1] = reverse_complement(&reads[1]);
    reads[5].truncate(30);
    let found = read(&reads.join("\n"));
    assert_eq!((found.clusters, found.warnings.len()), (vec![reads], 0));
}

#[test]
fn two_readings_are_named_and_the_caller_decides() {
    let all = samples(Alphabet::Dna, &[2; 6], 8);
    let text =
        written("CLUSTER {number}\n{lines}", &all[..3], 1) + &written("\n{lines}", &all[3..], 4);
    let error = read_as(&text, Alphabet::Dna, None).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert!(error.to_string().contains("or by"), "{error}");
    let count = |separator| read_as(&text, Alphabet::Dna, Some(separator)).unwrap().clusters.len();
    assert_eq!([count(Separator::Heading), count(Separator::Blank)], [3, 4]);

    let text = written("{count}\n{lines}", &all, 1).replace(&format!("{}\n", all[4].reads[0]), "");
    let error = read_as(&text, Alphabet::Dna, None).unwrap_err();
    assert!(error.to_string().contains("line 13: the cluster states 2 reads"), "{error}");
    assert_eq!(read_as(&text, Alphabet::Dna, Some(Separator::Heading)).unwrap().clusters.len(), 6);

    // The same word may well be sent twice.
    let found = read(&written("{lines}\n", &[all[0].clone(), all[0].clone()], 1));
    assert_eq!((found.clusters.len(), found.warnings[0].kind()), (2, ErrorKind::InvalidInput));

    let text = written("{rows}", &all, 1) + &written("{rows}", &all[..1], 1);
    assert!(read_as(&text, Alphabet::Dna, None).unwrap_err().to_string().contains("sort the rows"));
}

#[test]
fn reads_that_are_far_too_long_are_not_kept_and_leave_room_for_others() {
    let good = &samples(Alphabet::Dna, &[3], 9)[0].reads;
    let long = format!("{}\n", "ACGT".repeat(400)).repeat(5);
    let text = format!("=\n{long}{}\n", good.join("\n"));
    let file = || ClusterFile::new(text.as_bytes(), Alphabet::Dna, LENGTH).unwrap();
    let cluster = file().with_most_reads(2).next().unwrap().unwrap();
    assert_eq!((cluster.reads(), cluster.too_long()), (&good[..2], 5));
    assert_eq!(file().with_longest_read(1600).next().unwrap().unwrap().reads().len(), 8);
}

#[test]
fn a_table_of_labelled_reads_keeps_each_cluster_in_its_place() {
    let all = samples(Alphabet::Dna, &[3, 2, 2], 10);
    let rows = |row: &dyn Fn(usize, &str) -> String| -> String {
        let numbered = all.iter().enumerate();
        numbered
            .flat_map(|(at, sample)| sample.reads.iter().map(move |read| row(at, read)))
            .collect()
    };
    let found = read(&format!("read,cluster\n{}", rows(&|at, read| format!("{read},{at}\n"))));
    assert_eq!(found.clusters, reads_of(&all));

    let text = rows(&|at, read| format!("{at},{}\n", if at == 0 { "lost" } else { read }));
    assert_eq!(read(&text).clusters, [vec![], all[1].reads.clone(), all[2].reads.clone()]);

    let text = rows(&|at, read| format!("{at},{read}\n"));
    let found = read(&format!("NaN{}", &text[1..]));
    assert!(found.warnings[0].to_string().contains("line 2: a new label"), "{found:?}");
}

#[test]
fn the_letters_of_a_read_may_stand_in_groups() {
    for alphabet in ALPHABETS {
        let word = &samples(alphabet, &[0], 11)[0].design;
        for (at, sign) in [2, 10, 50, 96].iter().flat_map(|&at| [" ", ","].map(|sign| (at, sign))) {
            let grouped = [&word[..at], &word[at..]].join(sign);
            let found = read_as(&format!("=\n{grouped}\n"), alphabet, None).unwrap();
            assert_eq!(found.clusters, [[grouped]]);
        }
    }
}
