//! Simulated molecules, breaks and pairs, against counts that are worked out apart from them.

use crate::*;
use burst_dna::{PoolError, reverse_complement};
use std::collections::{BTreeMap, BTreeSet};

const ADAPTERS: [&str; 2] =
    ["AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC", "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGT"];

fn strands(count: u64, length: usize) -> Vec<String> {
    (0..count).map(|seed| random_bases(length, seed)).collect()
}

fn substitutions(rate: f64) -> Independent {
    Independent::new(0.0, 0.0, rate).unwrap()
}

/// A run whose reads have no errors of their own.
fn exact(depth: f64) -> Sequencer {
    Sequencer::new(depth).unwrap().with_channel(substitutions(0.0)).unwrap()
}

/// How often each text was read, in either direction.
fn counts(reads: impl Iterator<Item = String>) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for read in reads {
        *counts.entry(reverse_complement(&read).min(read)).or_default() += 1;
    }
    counts
}

/// The bases at which the two differ, as far as both go.
fn differences(one: &str, other: &str) -> usize {
    one.bytes().zip(other.bytes()).filter(|(one, other)| one != other).count()
}

fn differences_either_way(read: &str, strand: &str) -> usize {
    differences(read, strand).min(differences(read, &reverse_complement(strand)))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found}, and not {expected}");
}

#[test]
fn a_plain_run_gives_the_reads_that_its_seed_always_gave() {
    let sequencer = Sequencer::new(2.0).unwrap().with_dropout(0.25).unwrap();
    let pool = ["ACGTTGCAAGCT", "GGATCCTTAGCA", "TTGACCAGTAGC", "CATGGTACCGTA"];
    let reads: Vec<String> = sequencer.reads(&pool, 3).unwrap().collect();
    assert_eq!(
        reads.join(" "),
        "TTGAACCAGTAGC TACGGTACCATG TGCTAAGATCC CATGGTACCGTA GGATCCTTAGCA CATGGTATCGTA"
    );
}

#[test]
fn the_strands_without_a_molecule_are_as_many_as_chance_has_it() {
    let pool = strands(2000, 20);
    // The molecules of a strand are Poisson in an even pool, and geometric at a spread of 1.
    for (molecules, spread, absent) in [(0.3, 0.0, 0.741), (1.5, 0.0, 0.223), (1.5, 1.0, 0.4)] {
        let sequencer = exact(12.0).with_spread(spread).unwrap().with_molecules(molecules).unwrap();
        let reads = sequencer.reads(&pool, 1).unwrap();
        assert_eq!(reads.len(), 24_000);
        assert_near(1.0 - counts(reads).len() as f64 / 2000.0, absent, 0.03);
    }
}

#[test]
fn the_reads_of_a_molecule_share_its_errors_and_pcr_copies_it_unevenly() {
    let pool = strands(1, 100);
    let sequencer = exact(20_000.0).with_synthesis(substitutions(0.1)).unwrap();
    let molecules = counts(sequencer.with_molecules(200.0).unwrap().reads(&pool, 1).unwrap());
    assert_eq!(molecules.len(), 200);
    let errors: usize = molecules.keys().map(|read| differences_either_way(read, &pool[0])).sum();
    assert_near(errors as f64 / 200.0, 10.0, 0.7);
    // The variance of 100 reads is 100 from drawing them, and 20² from PCR.
    let squares: f64 = molecules.values().map(|&count| (count as f64 - 100.0).powi(2)).sum();
    assert_near(squares / 200.0, 500.0, 150.0);
}

#[test]
fn without_a_number_of_molecules_each_read_has_its_own() {
    let synthesis = Independent::new(0.1, 0.03, 0.0).unwrap();
    let sequencer = exact(1000.0).with_synthesis(synthesis).unwrap();
    let molecules = counts(sequencer.reads(&strands(1, 150), 1).unwrap());
    assert_eq!(molecules.len(), 1000);
    let bases: usize = molecules.keys().map(String::len).sum();
    assert_near(bases as f64 / 1000.0, 150.0 * (1.0 - 0.1 + 0.03), 0.5);
}

/// Where the fragment of a read starts in `strand`, and its length, unless it is of the helix's
/// other strand. `strand` has only A and G, so that its fragments stand out from their tails.
fn fragment_of(read: &str, strand: &str) -> Option<(usize, usize)> {
    let fragment = read.trim_end_matches(['C', 'T']);
    if fragment.is_empty() {
        assert!(reverse_complement(strand).contains(&read[..read.len() - 8]), "{read}");
        return None;
    }
    assert!((6..=8).contains(&(read.len() - fragment.len())), "{read}");
    Some((strand.find(fragment).unwrap(), fragment.len()))
}

#[test]
fn fragments_are_those_of_independent_breaks_with_few_molecules_or_countless() {
    let strand = random_bases(120, 1).replace('C', "A").replace('T', "G");
    let chance: f64 = 0.02;
    // A fragment needs a break at each end that is not the strand's own, and none between.
    let weight = |(start, length): (usize, usize)| {
        let breaks = i32::from(start > 0) + i32::from(start + length < 120);
        chance.powi(breaks) * (1.0 - chance).powi(length as i32 - 1)
    };
    let all = || (30..=120).flat_map(|length| (0..=120 - length).map(move |start| (start, length)));
    let total: f64 = all().map(weight).sum();
    type Measure = fn((usize, usize)) -> f64;
    let measures: [(Measure, f64); 3] = [
        (|(_, length)| length as f64, 2.0),
        (|(start, _)| start as f64, 2.0),
        (|(_, length)| f64::from(length == 120), 0.015),
    ];

    let countless = exact(8000.0).with_breaks(chance).unwrap();
    for sequencer in [countless.clone(), countless.with_molecules(4000.0).unwrap()] {
        let reads = sequencer.reads(&[&strand], 1).unwrap();
        let forward: Vec<_> = reads.filter_map(|read| fragment_of(&read, &strand)).collect();
        assert_near(forward.len() as f64, 4000.0, 200.0);
        assert_eq!(forward.iter().map(|&(_, length)| length).min(), Some(30));
        for (measure, tolerance) in measures {
            let expected: f64 = all().map(|each| weight(each) * measure(each)).sum();
            let found: f64 = forward.iter().copied().map(measure).sum();
            assert_near(found / forward.len() as f64, expected / total, tolerance);
        }
    }
}

#[test]
fn without_any_break_a_whole_strand_still_gets_a_tail() {
    let strand = "AG".repeat(40);
    let reads = exact(40.0).with_breaks(0.0).unwrap().reads(&[&strand], 1).unwrap();
    let fragments: BTreeSet<_> = reads.filter_map(|read| fragment_of(&read, &strand)).collect();
    assert_eq!(fragments, BTreeSet::from([(0, 80)]));
}

#[test]
fn a_strand_that_gives_more_fragments_gets_more_reads() {
    let pool = ["A".repeat(29), "AG".repeat(15), "G".repeat(130)];
    let sequencer = exact(1000.0).with_spread(0.0).unwrap().with_breaks(0.03).unwrap();
    let starts = counts(sequencer.reads(&pool, 1).unwrap().map(|read| read[..4].to_string()));
    // A long enough fragment can start at one place of the second strand, and after any of 100
    // more bases of the third. The first has none.
    assert_near(starts["CCCC"] as f64, 3000.0 * 4.0 / 5.0, 80.0);
    assert!(!starts.contains_key("AAAA"));
}

#[test]
fn a_pair_reads_both_ends_and_runs_into_the_adapters_and_then_into_g() {
    let pool = strands(1, 100);
    let sides = [pool[0].clone(), reverse_complement(&pool[0])];
    for cycles in [1, 60, 101, 130, 250] {
        let mut directions = BTreeSet::new();
        for pair in exact(20.0).pairs(&pool, cycles, 1).unwrap() {
            let direction = usize::from(differences(&pair[0], &sides[0]) > 0);
            directions.insert(direction);
            for (end, read) in pair.iter().enumerate() {
                let expected = format!("{}{}", sides[direction ^ end], ADAPTERS[end]);
                assert_eq!((read.len(), differences(read, &expected)), (cycles, 0));
                assert!(read.bytes().skip(100 + 64).all(|base| base == b'G'));
            }
        }
        assert!(cycles == 1 || directions.len() == 2);
    }
}

#[test]
fn pairs_have_illuminas_errors_unless_others_are_given() {
    let pool = strands(1, 150);
    let usual = Sequencer::new(2000.0).unwrap();
    let given = usual.clone().with_channel(substitutions(0.01)).unwrap();
    for (sequencer, rates) in [(usual, [0.001, 0.0025]), (given, [0.01, 0.01])] {
        let pairs: Vec<_> = sequencer.pairs(&pool, 150, 1).unwrap().collect();
        for (end, rate) in rates.into_iter().enumerate() {
            let errors = pairs.iter().map(|pair| differences_either_way(&pair[end], &pool[0]));
            assert_near(errors.sum::<usize>() as f64 / 300_000.0, rate, 0.2 * rate);
        }
    }
    let slipping = exact(50.0).with_channel(Independent::new(0.1, 0.1, 0.0).unwrap()).unwrap();
    assert!(slipping.pairs(&pool, 220, 1).unwrap().flatten().all(|read| read.len() == 220));
}

#[test]
fn the_pairs_of_one_broken_molecule_agree_on_its_errors() {
    let pool = strands(1, 300);
    let molecule = exact(200.0).with_molecules(1.0).unwrap();
    let molecule = molecule.with_synthesis(substitutions(0.1)).unwrap();
    // With the same seed, the molecule has the same errors whether or not it breaks later.
    let whole = molecule.reads(&pool, 1).unwrap().next().unwrap();
    assert!(differences_either_way(&whole, &pool[0]) > 10);
    let sides = [reverse_complement(&whole), whole];

    let pairs: BTreeSet<_> =
        molecule.with_breaks(0.01).unwrap().pairs(&pool, 350, 1).unwrap().collect();
    let mut sides_seen = BTreeSet::new();
    for [first, second] in &pairs {
        let (template, _) = first.split_once(ADAPTERS[0]).unwrap();
        assert!(second.starts_with(&(reverse_complement(template) + ADAPTERS[1])));
        let fragment = &template[..template.len() - 8];
        sides_seen.insert(sides.iter().position(|side| side.contains(fragment)).unwrap());
    }
    // All copies of a fragment have one tail, so there are no more pairs than fragments.
    assert!(sides_seen.len() == 2 && (3..=12).contains(&pairs.len()), "{}", pairs.len());
}

#[test]
fn bad_settings_and_runs_past_the_limits_are_refused() {
    let run = |sequencer: Result<Sequencer, PoolError>, count, length| {
        sequencer?.reads(&strands(count, length), 1).map(|reads| reads.len())
    };
    let new = || exact(1.0);
    for (outcome, cause) in [
        (run(new().with_molecules(-1.0), 1, 50), "molecules a strand is -1"),
        (run(new().with_molecules(f64::NAN), 1, 50), "molecules a strand is NaN"),
        (run(new().with_molecules(1e6), 11, 50), "molecules in the run is 11000000"),
        (run(new().with_molecules(1e6), 3, 400), "molecules is 1200000000"),
        (run(new().with_molecules(0.1), 3, 50), "less than one molecule"),
        (run(new().with_breaks(1.1), 1, 50), "from 0 to 1"),
        (run(new().with_breaks(1.0), 1, 50), "no fragment"),
        (run(new().with_breaks(0.0), 1, 29), "no fragment"),
        (run(new().with_breaks(0.5).unwrap().with_molecules(9.0), 1, 50), "no fragment"),
        (new().pairs(&["ACGT"], 0, 1).map(|pairs| pairs.len()), "from 1 to 1000"),
        (new().pairs(&["ACGT"], 1001, 1).map(|pairs| pairs.len()), "from 1 to 1000"),
    ] {
        let refusal = outcome.unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(run(new().with_dropout(1.0).unwrap().with_molecules(2.0), 3, 50), Ok(0));
}
