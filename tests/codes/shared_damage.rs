//! Clusters whose reads are not independent: copies of damaged molecules, repeats and mixtures.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Alphabet, Guess, Independent, Likeliest, RandomChannel, SearchSettings, Tree};
use burst_tests::molecules::{Damage, clean, noisy, reads_of};
use rayon::prelude::*;
use std::iter::repeat_n;

const TREE: &str = "Aligned(Tree(22), 2)";
const CRC: &str = "Aligned(With(Crc(model: AtMost, b: 2), (degree: 22)), 2)";
const BASES: usize = 110;

/// The decoder for nanopore reads. A hopeless cluster takes its whole effort, so that is low.
fn decoder(code: &Boxed, effort: usize) -> Likeliest<'_> {
    let settings = SearchSettings::new().with_effort(effort).unwrap();
    code.likeliest(&noisy()).unwrap().with_settings(settings)
}

fn random_codeword(code: &Boxed, rng: &mut dyn Rng) -> Word {
    code.encode(&random_word(code.message_len(), rng)).unwrap()
}

/// Each pair of a number of reads and a sequencer.
fn runs(counts: &[usize]) -> Vec<(usize, Independent)> {
    counts.iter().flat_map(|&count| [(count, noisy()), (count, clean())]).collect()
}

/// For how many of the seeds below `trials` a property holds.
fn count_seeds(trials: usize, holds: impl Fn(&mut dyn Rng) -> bool + Sync) -> usize {
    (0..trials as u64).into_par_iter().filter(|&seed| holds(&mut seeded_rng(seed))).count()
}

#[test]
fn at_most_three_in_a_thousand_are_sure_and_wrong_whatever_the_reads_share() {
    // Each list has the damage of each molecule.
    let kinds: [&[Damage]; 8] = [
        &[Damage::CutStart(6)],
        &[Damage::CutEnd(6)],
        &[Damage::Lost(6)],
        &[Damage::Added(4)],
        &[Damage::Changed(3)],
        &[Damage::ChangedEnd(3)],
        &[Damage::Lost(6), Damage::Lost(6)],
        &[Damage::CutEnd(3), Damage::Changed(2)],
    ];
    let runs = runs(by_tier(&[2, 12, 100], &[2, 3, 6, 12, 100]));
    let trials = by_tier(4, 100);
    for text in [TREE, CRC] {
        let code = code(text, 2 * BASES);
        let decoder = decoder(&code, by_tier(128, 512));
        for kind in kinds {
            let mut wrong = 0;
            for (count, sequencer) in &runs {
                wrong += count_seeds(trials, |rng| {
                    // Each number of reads gets strands of its own.
                    let rng = &mut seeded_rng(rng.random::<u64>() ^ *count as u64);
                    let sent = random_codeword(&code, rng);
                    let molecules: Vec<Word> =
                        kind.iter().map(|damage| damage.apply(&sent, rng)).collect();
                    let reads = reads_of(&molecules, *count, sequencer, rng);
                    decoder.decode(&reads).is_ok_and(|guess| guess.codeword() != sent)
                });
            }
            let clusters = runs.len() * trials;
            assert!(1000 * wrong <= 3 * clusters, "{text}, {kind:?}: {wrong} of {clusters}");
        }
    }
}

#[test]
fn an_even_mixture_of_two_strands_is_never_sure() {
    for text in [TREE, CRC] {
        let code = code(text, 2 * BASES);
        let decoder = decoder(&code, 128);
        for (count, sequencer) in runs(&[2, 4, 10, 100]) {
            let sure = count_seeds(by_tier(2, 100), |rng| {
                let strands = [(); 2].map(|()| random_codeword(&code, rng));
                let in_turn = reads_of(&strands, count, &sequencer, rng);
                let (even, odd) = (in_turn.iter().step_by(2), in_turn[1..].iter().step_by(2));
                decoder.decode(&in_turn).is_ok() || decoder.decode(even.chain(odd)).is_ok()
            });
            assert_eq!(sure, 0, "{text}, {count} reads of {sequencer:?}");
        }
    }
}

#[test]
fn a_mixture_is_named_with_the_count_of_its_reads() {
    let code = code(TREE, 2 * BASES);
    let rng = &mut seeded_rng(1);
    let strands = [(); 2].map(|()| random_codeword(&code, rng));
    for sequencer in [noisy(), clean()] {
        let error = decoder(&code, 128).decode(&reads_of(&strands, 10, &sequencer, rng));
        assert!(
            matches!(error, Err(DecodeError::Mixed { fitting: 5, reads: 10, .. })),
            "{error:?}"
        );
    }
}

/// Two codewords whose messages differ in one of the last 40 bits.
fn similar_codewords(code: &Boxed, rng: &mut dyn Rng) -> [Word; 2] {
    let mut message = random_word(code.message_len(), rng);
    let first = code.encode(&message).unwrap();
    let at = message.len() - rng.random_range(1..=40);
    let flipped = !message[at];
    message.set(at, flipped);
    [first, code.encode(&message).unwrap()]
}

#[test]
fn a_mixture_of_similar_codewords_shows_once_the_reads_can_tell_them_apart() {
    let trials = by_tier(10, 300);
    for text in [TREE, CRC] {
        let code = code(text, 2 * BASES);
        let decoder = decoder(&code, 128);
        for copies in [1, 2, 5, 50] {
            let sure = count_seeds(trials, |rng| {
                let strands = similar_codewords(&code, rng);
                decoder.decode(strands.iter().flat_map(|strand| repeat_n(strand, copies))).is_ok()
            });
            assert_eq!(sure, 0, "{text}, {copies} intact reads of each");
        }
        // Among noisy reads, errors can hide the few bases in which the codewords differ.
        for (count, sequencer) in [(10, clean()), (30, noisy())] {
            let sure = count_seeds(trials, |rng| {
                let strands = similar_codewords(&code, rng);
                decoder.decode(&reads_of(&strands, count, &sequencer, rng)).is_ok()
            });
            assert!(50 * sure <= trials, "{text}, {count} reads: {sure} of {trials}");
        }
    }
}

/// Every word that differs from `strand` by one of a few kinds of burst that begins at `base`.
fn molecules_damaged_at(strand: &Bits, base: usize) -> Vec<Word> {
    let lost_and_added = [(1, 1), (1, 0), (0, 1), (2, 0)];
    let damaged = |(lost, added): (usize, usize)| {
        let other_bases = !strand[2 * base..][..2 * added].to_bitvec();
        Burst::new(2 * base, 2 * lost, &other_bases).unwrap().apply(strand).ok()
    };
    lost_and_added.into_iter().filter_map(damaged).collect()
}

fn best_guess(decoder: &Likeliest, reads: &[Word]) -> Option<Guess> {
    decoder.list(reads, 1).ok()?.pop()
}

#[test]
fn shared_damage_is_mended_wherever_a_single_read_of_it_is() {
    const SHORT: usize = 60;
    for text in ["Aligned(Tree(32), 2)", "Aligned(Crc(model: AtMost, b: 4), 2)", "Exact(4)"] {
        let code = code(text, 2 * SHORT);
        let decoder = decoder(&code, 2048);
        let mut mended = 0;
        for base in (0..SHORT).step_by(by_tier(SHORT / 5, 1)).chain([SHORT - 1]) {
            let rng = &mut seeded_rng(base as u64);
            let sent = random_codeword(&code, rng);
            for molecule in molecules_damaged_at(&sent, base) {
                let is_in_ball = code.decode(&molecule).is_ok_and(|found| found.codeword() == sent);
                let molecule = [molecule];
                let Some(single) = best_guess(&decoder, &molecule) else { continue };
                if single.codeword() != sent || !(is_in_ball || single.doubt() < 0.1) {
                    continue;
                }
                mended += 1;
                // Several reads must also outweigh the allowance for a replaced end.
                let must_be_sure = single.doubt() < 1e-4;
                let clusters = [
                    vec![molecule[0].clone(); 10],
                    reads_of(&molecule, 12, &clean(), rng),
                    reads_of(&molecule, 12, &noisy(), rng),
                ];
                for (number, reads) in clusters.iter().enumerate() {
                    let guess = best_guess(&decoder, reads);
                    let is_as_good = guess.is_some_and(|guess| {
                        guess.codeword() == sent && (guess.is_sure() || !must_be_sure)
                    });
                    assert!(is_as_good, "{text}, base {base}, cluster {number}");
                }
            }
        }
        assert!(mended >= by_tier(3, SHORT / 2), "{text}: {mended}");
    }
}

#[test]
fn repeating_every_read_changes_no_answer() {
    let code = code(TREE, 2 * BASES);
    let decoder = decoder(&code, 128);
    let answer = |reads: &mut dyn Iterator<Item = &Word>| {
        let guess = decoder.list(reads, 1).ok()?.pop()?;
        Some((guess.codeword().to_bitvec(), guess.is_sure()))
    };
    for (count, sequencer) in runs(&[2, 3, 6, 12, 40]) {
        let changed = count_seeds(by_tier(4, 200), |rng| {
            let mut molecule = random_codeword(&code, rng);
            if rng.random() {
                molecule = Damage::Lost(1).apply(&molecule, rng);
            }
            let reads = reads_of(&[molecule], count, &sequencer, rng);
            let once = answer(&mut reads.iter());
            let in_runs = answer(&mut reads.iter().flat_map(|read| repeat_n(read, 10)));
            let in_turn = answer(&mut repeat_n(&reads, 10).flatten());
            in_runs != once || in_turn != once
        });
        assert_eq!(changed, 0, "{count} reads of {sequencer:?}");
    }
}

/// Checks what holds of any list of guesses, whatever the reads were.
fn assert_consistent(list: &[Guess], tree: &Tree) {
    for guess in list {
        assert!(tree.contains(guess.codeword(), &Syndrome::zero(tree)));
        assert!(guess.doubt() >= 0.0 && (guess.probability() + guess.doubt() - 1.0).abs() < 1e-9);
    }
    assert!(list.is_sorted_by(|one, next| one.probability() >= next.probability()));
    assert!(list.iter().map(Guess::probability).sum::<f64>() < 1.0 + 1e-9);
}

#[test]
fn odd_clusters_give_consistent_guesses_or_an_error() {
    let mut answered = 0;
    let trials = by_tier(300, 20_000);
    for seed in 0..trials {
        let rng = &mut seeded_rng(seed);
        let width = [1, 2, 4, 8][rng.random_range(0..4)];
        let bits = width * [1, 2, 3, 7, 12, 30][rng.random_range(0..6)];
        let rates = [[0.0; 3], [0.02; 3], [0.3, 0.0, 0.0], [0.0, 0.3, 0.0], [0.0, 0.0, 0.1]];
        let [lost, added, changed] = rates[rng.random_range(0..rates.len())];
        let channel = Independent::new(lost, added, changed).unwrap().aligned(width).unwrap();
        let tree = Tree::with_redundancy(bits, rng.random_range(0..=bits)).unwrap();
        let settings = SearchSettings::new().with_effort(rng.random_range(1..40)).unwrap();
        let decoder = Likeliest::in_coset(&tree, Syndrome::zero(&tree), &channel).unwrap();

        let molecule = channel.damage(&random_word(bits, rng), rng);
        let mut reads = Vec::new();
        for _ in 0..rng.random_range(1..8) {
            let read = match rng.random_range(0..8) {
                0 => Word::new(),
                1 => random_word(rng.random_range(0..2 * bits), rng),
                _ => channel.damage(&molecule, rng),
            };
            reads.extend(repeat_n(read, [1, 1, 2, 50][rng.random_range(0..4)]));
        }
        let list = decoder.with_settings(settings).list(&reads, rng.random_range(1..4));
        answered += u64::from(list.is_ok());
        assert_consistent(&list.unwrap_or_default(), &tree);
    }
    assert!(4 * answered > trials, "{answered}");
}

#[test]
fn bases_that_no_read_knows_are_filled_in_or_left_in_doubt() {
    let code = code("Aligned(Tree(44), 2)", 2 * BASES);
    let decoder = decoder(&code, 512);
    let sent = random_codeword(&code, &mut seeded_rng(1));
    let with_unknown = |start: usize, count: usize| {
        let mut text = Alphabet::Dna.format(&sent);
        text.replace_range(start..start + count, &"N".repeat(count));
        Alphabet::Dna.parse(&text).unwrap()
    };
    for start in (0..=BASES - 2).step_by(by_tier(27, 1)) {
        let read = with_unknown(start, 2);
        assert_eq!(decoder.list([&read; 5], 1).unwrap()[0].codeword(), sent, "at {start}");
    }
    // These bases hold more bits than the checks do.
    for count in [30, BASES] {
        assert!(decoder.decode([&with_unknown(0, count); 5]).is_err(), "{count}");
    }
}

#[test]
fn a_long_word_comes_back_from_a_damaged_molecule() {
    // In the longer word, a read has more edits than the decoder traces.
    for bases in [1000, 6000] {
        let code = code(&format!("Aligned(Tree({}), 2)", bases / 2), 2 * bases);
        let rng = &mut seeded_rng(1);
        let sent = random_codeword(&code, rng);
        let reads = reads_of(&[Damage::Lost(1).apply(&sent, rng)], 4, &noisy(), rng);
        assert_eq!(decoder(&code, 1024).decode(&reads).unwrap().codeword(), sent, "{bases}");
    }
}
