//! The search for large codes, against brute force and published values.

use crate::own_balls::{AN_END_LOST, FIRST_LOST, FIRST_TWO_LOST, wider};
use crate::{all_words, by_tier, family};
use burst_codes::prelude::*;
use burst_codes::{Alphabet, Either};
use burst_lab::{BigUint, CodeSearch, Entry, FoundCode, Lab, Method};
use burst_tests::definitions::{Damage, Symbols, all_symbols};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// The size of the largest code among up to 128 words with these `balls`, by branch and bound.
pub fn largest_code<T: Ord>(balls: &[BTreeSet<T>]) -> usize {
    fn extend(fits: &[u128], mut open: u128, size: usize, best: &mut usize) {
        *best = size.max(*best);
        while size + cliques(fits, open) > *best {
            let word = open.trailing_zeros() as usize;
            open &= open - 1;
            extend(fits, open & fits[word], size + 1, best);
        }
    }
    /// A code has at most one word from each group of words that all clash.
    fn cliques(fits: &[u128], mut open: u128) -> usize {
        let mut count = 0;
        while open != 0 {
            let mut clashing = open;
            while clashing != 0 {
                let word = clashing.trailing_zeros() as usize;
                open &= !(1 << word);
                clashing &= !(1 << word | fits[word]);
            }
            count += 1;
        }
        count
    }
    let fitting = |ball: &BTreeSet<T>| {
        let others = balls.iter().zip(0..).filter(|(other, _)| ball.is_disjoint(other));
        others.fold(0_u128, |fits, (_, at)| fits | 1 << at)
    };
    let fits: Vec<u128> = balls.iter().map(fitting).collect();
    let mut best = 0;
    extend(&fits, u128::MAX >> (128 - balls.len()), 0, &mut best);
    best
}

fn are_disjoint<T: Ord>(balls: &[BTreeSet<T>]) -> bool {
    let all: BTreeSet<&T> = balls.iter().flatten().collect();
    all.len() == balls.iter().flatten().count()
}

fn run(search: CodeSearch) -> FoundCode {
    Lab::new().search(&search).unwrap()
}

fn size(length: usize, channel: &dyn BurstChannel, steps: u64) -> usize {
    run(CodeSearch::new(length, channel).with_steps(steps)).words().len()
}

fn error(search: CodeSearch) -> String {
    Lab::new().search(&search).unwrap_err().to_string()
}

fn symbols_of(found: &FoundCode, q: usize) -> Vec<Symbols> {
    let alphabet_size = AlphabetSize::new(q).unwrap();
    found.words().iter().map(|word| alphabet_size.unpack(word).collect()).collect()
}

fn slips(count: usize) -> Bursts {
    Bursts::new(Model::Exact, 1).unwrap().times(count).unwrap()
}

const ONE_EDIT_OF_BASES: Damage = Damage { q: 4, model: Model::Window, size: 1, count: 1 };

#[test]
fn it_finds_the_largest_code_of_brute_force() {
    for (q, length) in [(2, 1), (2, 3), (2, by_tier(5, 6)), (3, 3), (4, by_tier(2, 3)), (7, 2)] {
        for damage in Damage::kinds(q) {
            let words = all_symbols(q, length);
            let channel = damage.channel();
            let found =
                run(CodeSearch::new(damage.word(&words[0]).len(), &channel).with_steps(5000));
            let balls =
                |words: &[Symbols]| words.iter().map(|word| damage.ball(word)).collect::<Vec<_>>();
            assert!(are_disjoint(&balls(&symbols_of(&found, q))), "{damage:?}");
            let largest = largest_code(&balls(&words));
            assert_eq!(found.words().len(), largest, "{damage:?}, n = {length}");
            assert!(found.max_size() >= largest);
            assert_eq!(found.is_optimal(), found.max_size() == largest);
        }
    }
}

#[test]
fn it_goes_by_the_whole_ball_of_a_channel_of_ones_own() {
    // Here the longer words clash where the shorter ones do not.
    let uneven = Either::new(Deletions::exactly(1).unwrap(), Insertions::exactly(3).unwrap());
    let flips = Replacement::new(1, 1).unwrap();
    let growing = Replacement::new(1, 2).unwrap();
    let channels: [&dyn BurstChannel; 7] =
        [&FIRST_LOST, &AN_END_LOST, &FIRST_TWO_LOST, &wider::<3>(), &uneven, &flips, &growing];
    for channel in channels {
        let length = by_tier(5, 6);
        let ball = |word: Word| channel.ball(&word).unwrap().into_iter().chain([word]).collect();
        let found = run(CodeSearch::new(length, channel).with_steps(5000));
        let balls: Vec<BTreeSet<Word>> = found.words().iter().cloned().map(ball).collect();
        assert!(are_disjoint(&balls), "{channel:?}");
        let largest = largest_code(&all_words(length).map(ball).collect::<Vec<_>>());
        assert_eq!(balls.len(), largest, "{channel:?}");
    }
}

/// Loses any one bit. Besides, two words of the best code for that can grow into one word.
#[derive(Debug)]
struct RarelyGrowing;

impl BurstChannel for RarelyGrowing {
    fn shape(&self, change: isize) -> Option<Shape> {
        match change {
            -1 => Shape::pure(1, 0).ok(),
            1 => Shape::any(14, 15).ok(),
            _ => None,
        }
    }

    fn bursts_at(&self, sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        let is_rare = sent.not_any() || sent.all();
        if change < 0 && start < sent.len() {
            visit(Burst::new(start, 1, Bits::empty()).unwrap());
        } else if change > 0 && start == 0 && is_rare {
            visit(Burst::new(0, 14, &Word::repeat(false, 15)).unwrap());
        }
    }
}

#[test]
fn a_clash_too_rare_for_any_sample_is_caught_by_the_last_check() {
    let found = run(CodeSearch::new(14, &RarelyGrowing).with_steps(0));
    let has = |bit: bool| found.words().contains(&Word::repeat(bit, 14));
    assert!(has(false) != has(true));
}

#[test]
fn it_reaches_the_known_optima_for_one_and_two_deletions() {
    // From Sloane's challenge graphs, and from A057591 of the OEIS.
    for (length, optimum) in (6..).zip([10, 16, 30, 52, 94, 172]) {
        assert_eq!(size(length, &Deletions::exactly(1).unwrap(), 100), optimum);
    }
    for (length, optimum) in (7..).zip([5, 7, 11, 16, 24]).take(by_tier(3, 5)) {
        assert_eq!(size(length, &slips(2), by_tier(20_000, 2_000_000)), optimum);
    }
}

#[test]
fn it_reaches_the_sizes_of_a_tabu_search() {
    // For n = 8, 10, 12 and 14. Levenshtein's code gives 172 and 586.
    let reached = [
        (Model::Exact, 2, [20, 56, 172, 586]),
        (Model::Exact, 3, [16, 40, 116, 326]),
        (Model::Exact, 4, [16, 32, 74, 224]),
        (Model::AtMost, 2, [17, 52, 172, 586]),
        (Model::AtMost, 3, [12, 32, 85, 254]),
        (Model::AtMost, 4, [9, 20, 54, 154]),
        (Model::NonConsecutive, 3, [10, 27, 77, 225]),
        (Model::NonConsecutive, 4, [7, 17, 42, 118]),
    ];
    for (model, burst, sizes) in reached {
        for (length, least) in [8, 10, 12, 14].into_iter().zip(sizes).take(by_tier(1, 4)) {
            let channel = Bursts::new(model, burst).unwrap();
            let has_enough = Arc::new(AtomicUsize::new(0));
            let best = has_enough.clone();
            let lab = Lab::new().with_progress(move |stage, _, _| {
                best.fetch_max(size_in(stage).unwrap_or(0), Ordering::Relaxed);
            });
            let search = CodeSearch::new(length, &channel)
                .with_steps(40_000_000)
                .with_stop(|| has_enough.load(Ordering::Relaxed) >= least);
            let found = lab.search(&search).unwrap().words().len();
            assert!(found >= least, "{model:?} {burst}, n = {length}: {found}");
        }
    }
}

/// The size in the name of a search's stage.
fn size_in(stage: &str) -> Option<usize> {
    stage.strip_prefix("searching, ")?.split(' ').next()?.parse().ok()
}

#[test]
fn without_a_step_it_has_the_best_coset_of_the_librarys_codes() {
    let bases = Bursts::new(Model::Exact, 2).unwrap().aligned(2).unwrap();
    let ternary = Damage { q: 3, model: Model::Exact, size: 1, count: 1 }.channel();
    let cases = [
        ("Vt", 13, slips(1)),
        ("Levenshtein", 13, Bursts::new(Model::AtMost, 2).unwrap()),
        ("Levenshtein", 13, Bursts::new(Model::Exact, 2).unwrap()),
        ("Levenshtein", 13, Bursts::new(Model::NonConsecutive, 2).unwrap()),
        ("C21", 12, Bursts::replacing(2, 1).unwrap()),
        ("SingleEdit", 13, Bursts::new(Model::Window, 1).unwrap()),
        ("Aligned(DiffVt, 2)", 14, bases),
        ("OverAlphabet(DiffVt, 3)", 16, ternary),
    ];
    for (spec, length, channel) in cases {
        let measured = Lab::new().measure(&family(spec, length)).unwrap();
        assert!(BigUint::from(size(length, &channel, 0)) >= *measured.size().unwrap(), "{spec}");
    }
}

#[test]
fn without_a_step_it_is_as_good_as_every_row_of_a_comparison() {
    let mut compared = 0;
    for model in [Model::Exact, Model::AtMost, Model::NonConsecutive] {
        for (burst, length) in (2..=4).flat_map(|b| (2 * b..=by_tier(8, 14)).map(move |n| (b, n))) {
            let found = size(length, &Bursts::new(model, burst).unwrap(), 0);
            let entries = Entry::constructions(model, burst);
            for row in Lab::new().compare(&[length], burst, &entries).unwrap().rows() {
                let Some((bits, Method::Exact)) = row.redundancy() else { continue };
                let row_size = (length as f64 - bits).exp2().round() as usize;
                assert!(found >= row_size, "{} at n = {length}, b = {burst}", row.name());
                compared += 1;
            }
        }
    }
    assert!(compared > 50);
}

#[test]
fn steps_give_the_same_words_on_any_number_of_threads() {
    let channel = Bursts::new(Model::AtMost, 3).unwrap();
    let words = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(CodeSearch::new(12, &channel).with_steps(20_000).with_seed(seed)))
    };
    let alone = words(1, 5);
    assert_eq!(words(3, 5), alone);
    assert_eq!(words(11, 5), alone);
    assert_ne!(words(3, 6), alone);
    assert!(alone.words().is_sorted());
}

#[test]
fn barcodes_keep_to_their_limits_and_are_the_most_that_do() {
    let channel = ONE_EDIT_OF_BASES.channel();
    for (length, max_run, percent) in [(3, 1, 0..=100), (3, 3, 60..=70), (4, 1, 50..=50)] {
        let meets_limits = |word: &Symbols| {
            let text = Alphabet::Dna.format(&ONE_EDIT_OF_BASES.word(word));
            let share = 100.0 * text.matches(['G', 'C']).count() as f64 / length as f64;
            let has_long_run =
                word.chunk_by(|one, other| one == other).any(|run| run.len() > max_run);
            !has_long_run && (*percent.start() as f64..=*percent.end() as f64).contains(&share)
        };
        let search = CodeSearch::new(2 * length, &channel).with_steps(5000);
        let found = run(search.with_max_run(max_run).with_gc_share(percent.clone()));
        let words = symbols_of(&found, 4);
        assert!(words.iter().all(meets_limits));
        let ball = |word: Symbols| ONE_EDIT_OF_BASES.ball(&word);
        assert!(are_disjoint(&words.iter().cloned().map(ball).collect::<Vec<_>>()));
        let balls: Vec<_> =
            all_symbols(4, length).into_iter().filter(meets_limits).map(ball).collect();
        assert_eq!(words.len(), largest_code(&balls));
        assert!(found.max_size() >= words.len());
    }
}

#[test]
fn a_start_is_kept_or_bettered() {
    let channel = Bursts::new(Model::AtMost, 3).unwrap();
    let search = || CodeSearch::new(11, &channel);
    let good = run(search().with_steps(30_000));
    assert!(run(search().with_steps(0)).words().len() < good.words().len());
    for steps in [0, 50] {
        let again = run(search().with_steps(steps).with_start(good.words().into()));
        assert!(again.words().len() >= good.words().len());
    }
}

#[test]
fn a_start_that_is_no_code_within_the_limits_is_refused() {
    let channel = slips(1);
    let starting = |texts: &[&str]| {
        let words = texts.iter().map(|text| parse_word(text).unwrap()).collect();
        error(CodeSearch::new(4, &channel).with_max_run(3).with_steps(0).with_start(words))
    };
    assert!(
        starting(&["0110", "011"]).starts_with("word 2 of the list to start from has length 3")
    );
    assert!(starting(&["0110", "1111"]).contains("word 2 of the list to start from does not meet"));
    let clash = starting(&["0001", "0110", "1110"]);
    assert!(clash.starts_with("word 3 ") && clash.contains("same word as word 2"), "{clash}");
    assert!(starting(&["0110", "0110"]).contains("same word as word 1"));
}

#[test]
fn a_stop_keeps_the_best_code_that_was_reported() {
    let channel = Bursts::new(Model::AtMost, 3).unwrap();
    let sizes = Arc::new(Mutex::new(Vec::new()));
    let seen = sizes.clone();
    let lab =
        Lab::new().with_progress(move |stage, _, _| seen.lock().unwrap().extend(size_in(stage)));
    let search = CodeSearch::new(11, &channel).with_time(Duration::from_secs(3600));
    let found = lab.search(&search.with_stop(|| sizes.lock().unwrap().len() > 50)).unwrap();
    let sizes = sizes.lock().unwrap();
    assert!(found.was_stopped() && sizes.is_sorted() && sizes[0] < found.words().len());
    assert_eq!(sizes.last(), Some(&found.words().len()));

    let timed = run(CodeSearch::new(11, &channel).with_time(Duration::ZERO));
    assert!(!timed.was_stopped() && timed.words().len() == sizes[0]);
}

#[test]
fn a_search_past_the_limits_is_refused() {
    let exact = |size| Bursts::new(Model::Exact, size).unwrap();
    let bases = ONE_EDIT_OF_BASES.channel();
    assert!(error(CodeSearch::new(23, &exact(2))).contains("2^23 words; the limit is 2^22"));
    assert!(error(CodeSearch::new(26, &bases).with_max_run(1)).contains("the limit is 2^24"));
    assert!(error(CodeSearch::new(20, &exact(30))).contains("bursts for each word"));
    let wide = Bursts::new(Model::NonConsecutive, 5).unwrap();
    assert!(error(CodeSearch::new(22, &wide)).contains("the limit is 200 million"));
    assert!(error(CodeSearch::new(6, &bases).with_gc_share(40..=60)).contains("no word"));
    assert!(error(CodeSearch::new(6, &exact(2)).with_gc_share(40..=60)).contains("bases"));
    assert!(error(CodeSearch::new(6, &exact(2)).with_max_run(0)).contains("the longest run"));
    assert!(error(CodeSearch::new(7, &bases)).contains("the length n"));
}
