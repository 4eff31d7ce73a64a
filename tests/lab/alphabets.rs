//! The lab over alphabets of any size, against brute force on lists of symbols.

use crate::{by_tier, spec};
use burst_codes::prelude::*;
use burst_codes::{
    Alphabet, DiffVt, Independent, Likeliest, RandomChannel, SearchSettings, Searched, Shape, Spec,
};
use burst_lab::bounds::redundancy_bound;
use burst_lab::{
    BigUint, Effort, EncoderKind, Lab, Merged, Method, Noise, Part, ReadSet, Request, Shard, Until,
    best_coset, coset_size, optimal_code,
};
use std::collections::{BTreeMap, BTreeSet};

pub fn size(q: usize) -> AlphabetSize {
    AlphabetSize::new(q).unwrap()
}

fn request(text: &str, q: usize, symbols: usize) -> Request {
    Request::new(spec(text)).with_alphabet(Alphabet::of_size(size(q))).with_length(symbols)
}

fn family(text: &str, q: usize, symbols: usize) -> Box<dyn BurstCode> {
    request(text, q, symbols).unchecked().family().unwrap()
}

/// Every list of so many symbols below `q`.
fn all_lists(q: usize, symbols: usize) -> Vec<Vec<u8>> {
    let mut lists = vec![Vec::new()];
    for _ in 0..symbols {
        let longer = |list: &Vec<u8>| -> Vec<Vec<u8>> {
            (0..q).map(|symbol| [list, &[symbol as u8][..]].concat()).collect()
        };
        lists = lists.iter().flat_map(longer).collect();
    }
    lists
}

fn packed(list: &[u8], q: usize) -> Word {
    size(q).pack(list.iter().copied()).unwrap()
}

fn cosets_of(family: &dyn Family, q: usize) -> BTreeMap<Syndrome, Vec<Vec<u8>>> {
    let mut cosets = BTreeMap::<_, Vec<_>>::new();
    for list in all_lists(q, size(q).symbols_in(family.length())) {
        let word = packed(&list, q);
        if let Ok(syndrome) = family.syndrome(&word)
            && family.contains(&word, &syndrome)
        {
            cosets.entry(syndrome).or_default().push(list);
        }
    }
    cosets
}

/// What is left of `list` after it has lost, or gained, `burst` neighbouring symbols.
fn ball(list: &[u8], q: usize, burst: usize) -> BTreeSet<Vec<u8>> {
    let mut ball = BTreeSet::new();
    for start in 0..=list.len() {
        if let Some(after) = list.get(start + burst..) {
            ball.insert([&list[..start], after].concat());
        }
        for added in all_lists(q, burst) {
            ball.insert([&list[..start], &added, &list[start..]].concat());
        }
    }
    ball
}

fn has_disjoint_balls(coset: &[Vec<u8>], q: usize, burst: usize) -> bool {
    let mut seen = BTreeSet::new();
    coset.iter().flat_map(|list| ball(list, q, burst)).all(|received| seen.insert(received))
}

/// Each size of an alphabet, with the symbols in the words that are proved.
fn proved_lengths() -> [(usize, usize); 3] {
    by_tier([(3, 7), (4, 5), (5, 4)], [(3, 10), (4, 8), (5, 7)])
}

#[test]
fn the_codes_for_a_burst_of_symbols_are_proved() {
    for (q, symbols) in proved_lengths() {
        for burst in 1..=by_tier(2, 3) {
            for name in ["ExactSymbols", "ExactSymbolsCertified"] {
                let text = format!("{name}({burst})");
                let family = request(&text, q, symbols).family().unwrap();
                let report = Lab::new().verify(&family).unwrap();
                assert!(report.is_ok(), "{report:?}");
                assert!(report.largest_coset() > 1 && report.decoded_words() > 0, "{report:?}");
            }
        }
    }
}

#[test]
fn levels_of_each_size_intersect_to_a_code_for_at_most_b_symbols() {
    for (q, symbols) in proved_lengths() {
        let longest = by_tier(2, 3);
        let levels = Spec::LevelIntersection((1..=longest).map(Spec::ExactSymbols).collect());
        let family = levels.over(size(q)).build(size(q).bits_for(symbols), &Params::new()).unwrap();
        let at_most = Bursts::new(Model::AtMost, size(q).bits_for(longest)).unwrap();
        assert_eq!(family.channel().shapes(), at_most.over(size(q)).unwrap().shapes());
        let report = Lab::new().verify(&family).unwrap();
        assert!(report.is_ok(), "{report:?}");
        assert_eq!(report.levels().len(), longest);
    }
}

#[test]
fn verdicts_and_sizes_are_those_of_brute_force() {
    let mut verdicts = BTreeSet::new();
    for (q, symbols) in [(3, 6), (4, 5), (5, 4), (6, 4)] {
        for degree in [4, 6, 8, 12] {
            let bits = size(q).stored_bits();
            let text = format!("With(Crc(model: Exact, b: {bits}), (degree: {degree}))");
            let family = family(&text, q, symbols);
            let cosets = cosets_of(&family, q);
            let report = Lab::new().verify(&family).unwrap();
            let is_code = cosets.values().all(|coset| has_disjoint_balls(coset, q, 1));
            assert_eq!(report.counterexample().is_none(), is_code, "{text} over {q}");
            assert_eq!((report.words(), report.cosets()), (q.pow(symbols as u32), cosets.len()));
            verdicts.insert(is_code);
        }
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn a_window_that_is_too_narrow_gives_a_counterexample_in_symbols() {
    for (q, symbols) in [(3, 8), (4, 6), (5, 6)] {
        let family = family("With(ExactSymbols(2), (run: 3, window: 1))", q, symbols);
        let report = Lab::new().verify(&family).unwrap();
        let found = report.counterexample().expect("the window is too narrow");
        let list = |word: &Bits| size(q).unpack(word).collect::<Vec<u8>>();
        assert_ne!(found.first(), found.second());
        assert_eq!(family.syndrome(found.first()), family.syndrome(found.second()));
        let digits = Alphabet::of_size(size(q));
        for word in [found.first(), found.second()] {
            assert!(ball(&list(word), q, 2).contains(&list(found.received())));
            assert!(found.format(digits).contains(&format!("  {}  (", digits.format(word))));
        }
        let json = serde_json::to_value(found).unwrap();
        assert_eq!(json["first"], format_word(found.first()));
        if q == 4 {
            assert_eq!(found.to_string(), found.format(Alphabet::Bits));
            assert!(json.get("q").is_none());
        } else {
            assert_eq!(found.to_string(), found.format(digits));
            assert!(found.to_string().contains("2 symbols "), "{found}");
            assert_eq!(json["q"], q);
        }
    }
}

#[test]
fn stored_parts_merge_to_the_whole_proof() {
    for text in ["ExactSymbolsCertified(2)", "With(ExactSymbols(2), (run: 3, window: 1))"] {
        let family = family(text, 3, 7);
        let stored = |index| -> Part {
            let part = Lab::new().verify_part(&family, Shard::new(index, 3).unwrap()).unwrap();
            serde_json::from_str(&serde_json::to_string(&part).unwrap()).unwrap()
        };
        let whole = Box::new(Lab::new().verify(&family).unwrap());
        assert_eq!(Part::merge((1..=3).map(stored).collect()), Ok(Merged::Verification(whole)));
    }
}

#[test]
fn limits_count_words_and_not_stored_bits() {
    for (q, symbols, cost) in [(3, 17, "2^27"), (5, 12, "2^28"), (251, 4, "2^32")] {
        let family = family("DiffVt", q, symbols);
        for error in [Lab::new().verify(&family).err(), best_coset::<u64>(&family).err()] {
            assert!(error.as_ref().unwrap().to_string().contains(cost), "{error:?}");
        }
    }
    assert!(Lab::new().verify(&family("ExactSymbols(4)", 3, 100_000)).is_err());
    // These are 27 bits, but fewer than 2^21 words.
    let (_, largest) = best_coset::<u64>(&family("DiffVt", 5, 9)).unwrap();
    assert!(largest >= 5_u64.pow(9) / 45);
}

#[test]
#[ignore = "slow tier"]
fn words_of_more_than_32_stored_bits_are_enumerated() {
    for (q, symbols) in [(3_usize, 16), (5, 11)] {
        let family = family("DiffVt", q, symbols);
        let (_, largest) = best_coset::<u64>(&family).unwrap();
        let average = (q as f64).powi(symbols as i32) / (q * symbols) as f64;
        assert!((1.0..1.01).contains(&(largest as f64 / average)));
    }
    let family = family("DiffVt", 5, 11);
    Lab::new().verify_part(&family, Shard::new(1, 55).unwrap()).unwrap();
}

/// Its shapes are ternary, but it adds the pattern of bits that is no ternary symbol.
#[derive(Debug)]
struct AddsThree;

impl BurstChannel for AddsThree {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::any(0, 2).ok()?.over(size(3)).filter(|_| change == 2)
    }

    fn bursts_at(&self, _: &Bits, _: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        visit(Burst::new(start, 0, &Word::repeat(true, 2)).unwrap());
    }
}

#[test]
fn a_channel_that_leaves_the_alphabet_is_refused() {
    let names_alphabet = |error: BuildError| error.to_string().contains("symbols out of 3");
    let row = || DiffVt::build(10, &Params::new().with_alphabet_size(size(3))).unwrap();
    let of_bits = Bursts::new(Model::Exact, 2).unwrap();
    let stray = Searched::with_channel(row(), AddsThree).unwrap();
    assert!(Lab::new().verify(&stray).is_err_and(names_alphabet));
    let unaligned = Searched::with_channel(row(), of_bits).unwrap();
    assert!(Lab::new().verify(&unaligned).is_err_and(names_alphabet));

    let code = request("DiffVt", 3, 30).code().unwrap();
    assert!(Lab::new().simulate(&code, Noise::new(&of_bits), 9, 0).is_err_and(names_alphabet));
    let of_four = |rate| Independent::new(rate, rate, rate)?.aligned(2);
    let sweep = Lab::new().sweep(&[("", &code)], &[0.01], of_four, Until::trials(9), 0);
    assert!(sweep.is_err_and(names_alphabet));
    assert!(code.likeliest(&of_four(0.01).unwrap()).is_err_and(names_alphabet));
    let quaternary = request("DiffVt", 4, 30).code().unwrap();
    assert!(quaternary.likeliest(&Independent::typical(Alphabet::of_size(size(3)))).is_err());
}

#[test]
fn counts_are_those_of_brute_force_and_respect_the_bound() {
    for (q, symbols) in [(3, 7), (4, 6), (5, 5), (6, 4), (11, 3)] {
        let width = size(q).stored_bits();
        let texts = [
            "DiffVt".to_string(),
            "ExactSymbols(1)".into(),
            "With(ExactSymbols(2), (run: 2))".into(),
            "ExactSymbolsCertified(2)".into(),
            "LevelIntersection([ExactSymbols(1), ExactSymbols(2)])".into(),
            format!("Exact({width})"),
        ];
        for text in texts {
            let family = family(&text, q, symbols);
            let cosets = cosets_of(&family, q);
            let largest = cosets.values().map(Vec::len).max().unwrap();
            let measured = Lab::new().measure(&family).unwrap();
            assert_eq!(measured.size(), Some(&BigUint::from(largest)), "{text} over {q}");
            let expected = symbols as f64 * (q as f64).log2() - (largest as f64).log2();
            assert!((measured.redundancy() - expected).abs() < 1e-9, "{text} over {q}");
            let shares: f64 = measured.breakdown().iter().map(|share| share.bits()).sum();
            assert!((shares - expected).abs() < 1e-6, "{text} over {q}");
            let (syndrome, coset) = cosets.last_key_value().unwrap();
            assert_eq!(coset_size::<u64>(&family, syndrome), Ok(coset.len() as u64));

            let bound = redundancy_bound(family.length(), family.channel()).unwrap();
            assert!(bound <= expected + 1e-9, "{text} over {q}");
        }
    }
}

#[test]
fn the_bound_is_at_least_that_of_packing_the_balls_of_insertions() {
    for (q, symbols, burst) in [(3, 5, 1), (3, 6, 2), (5, 4, 2), (6, 5, 1)] {
        let channel = Bursts::new(Model::Exact, size(q).bits_for(burst)).unwrap();
        let bound = redundancy_bound(size(q).bits_for(symbols), &channel.over(size(q)).unwrap());
        let balls = ball(&vec![1; symbols], q, burst);
        let longer = balls.iter().filter(|list| list.len() > symbols).count();
        let packing = (longer as f64).log2() - burst as f64 * (q as f64).log2();
        let places = (symbols - 2 * burst + 1) as f64;
        let most_words = (q.pow((symbols - burst + 1) as u32) - q.pow(burst as u32)) as f64
            / ((q - 1) as f64 * places);
        let by_deletions = symbols as f64 * (q as f64).log2() - most_words.log2();
        assert!((bound.unwrap() - packing.max(by_deletions)).abs() < 1e-9, "{q} {symbols}");
    }
}

#[test]
fn a_trellis_of_bits_counts_only_the_words_of_the_alphabet() {
    for (q, symbols) in [(3, 7), (5, 5), (6, 4), (11, 3)] {
        let bits = size(q).stored_bits();
        let channel = Bursts::new(Model::Exact, bits).unwrap().over(size(q)).unwrap();
        let of_length = |symbols| {
            Searched::with_channel(Vt::new(size(q).bits_for(symbols)).unwrap(), channel).unwrap()
        };
        let family = of_length(symbols);
        for (syndrome, coset) in cosets_of(&family, q) {
            assert_eq!(coset_size::<u64>(&family, &syndrome), Ok(coset.len() as u64));
        }
        let long = Lab::new().measure(&of_length(40)).unwrap();
        assert_eq!(long.method(), Method::Exact);
        assert!((long.redundancy() - (40.0 * bits as f64 + 1.0).log2()).abs() < 0.05);
    }
}

#[test]
fn the_guarantee_is_the_admitted_words_over_the_syndromes() {
    let lab = Lab::new().with_effort(Effort::None);
    for (q, symbols, limit) in [(3, 8, 1), (3, 8, 2), (4, 6, 2), (5, 6, 3)] {
        let family = family(&format!("With(RunLimited(DiffVt), (run: {limit}))"), q, symbols);
        let has_short_runs = |list: &&Vec<u8>| list.chunk_by(u8::eq).all(|run| run.len() <= limit);
        let lists = all_lists(q, symbols);
        let share = lists.iter().filter(has_short_runs).count() as f64 / lists.len() as f64;
        let measured = lab.measure(&family).unwrap();
        assert_eq!(measured.method(), Method::Pigeonhole);
        assert!((measured.redundancy() - ((q * symbols) as f64 / share).log2()).abs() < 1e-9);
    }

    // A limit on runs of bits is sampled, since ternary words have more zeros than ones.
    let family = family("With(Exact(2), (run: 3))", 3, 9);
    let admitted: usize = cosets_of(&family, 3).values().map(Vec::len).sum();
    let syndromes: u64 = family.moduli().iter().product();
    let expected = (3_f64.powi(9) / admitted as f64 * syndromes as f64).log2();
    let measured = lab.measure(&family).unwrap();
    assert_eq!(measured.method(), Method::Estimate);
    assert!((measured.redundancy() - expected).abs() < 0.1, "{measured:?}, {expected}");
}

#[test]
fn tuning_finds_the_best_limit_on_runs_of_symbols() {
    for (q, symbols) in [(3, 16), (5, 400)] {
        let request = request("ExactSymbols(4)", q, symbols);
        let length = request.bits().unwrap();
        let build = |length, params: &Params| request.build(length, params);
        let tuning = Lab::new().tune(length, &Params::new(), build).unwrap();
        for limit in 1..=8 {
            let other = build(length, &Params::new().with_run_limit(limit)).unwrap();
            let bits = Lab::new().measure(&other).unwrap().redundancy();
            assert!(tuning.measurement().redundancy() <= bits + 1e-9, "{q} {limit}");
        }
    }
}

#[test]
fn the_optimal_encoder_carries_the_whole_bits_of_the_best_coset() {
    let levels = "LevelIntersection([ExactSymbols(1), ExactSymbols(2)])";
    for (text, q, symbols) in
        [("ExactSymbols(3)", 3, 25), ("ExactSymbols(2)", 4, 11), ("DiffVt", 5, 6), (levels, 3, 9)]
    {
        let request = request(text, q, symbols).with_encoder(EncoderKind::Optimal);
        let family = request.family().unwrap();
        let measured = Lab::new().measure(&family).unwrap();
        let code = optimal_code(family).unwrap();
        assert_eq!(code.message_len() as u64, measured.size().unwrap().bits() - 1);
        let spent = request.encoder_redundancy(&measured).unwrap().as_f64().unwrap();
        let expected = symbols as f64 * (q as f64).log2() - code.message_len() as f64;
        assert!((spent - expected).abs() < 1e-9);
        let simulation = Lab::new().simulate(&code, Noise::new(code.channel()), 200, 1).unwrap();
        assert_eq!(simulation.corrected().count(), 200, "{text}");
    }
}

#[test]
fn a_comparison_has_the_codes_that_take_the_alphabet() {
    let lab = Lab::new().with_effort(Effort::None);
    let rows_for = |q: usize, burst: usize| {
        let alphabet = Alphabet::of_size(size(q));
        let comparison = lab.compare_all(alphabet, &[60], (&[Model::Exact], burst, 1), Vec::new());
        let comparison = comparison.unwrap();
        assert_eq!(comparison.to_svg().unwrap().contains("n in symbols"), !q.is_power_of_two());
        serde_json::to_value(comparison).unwrap().as_array().unwrap().clone()
    };
    for (q, burst) in [(2, 2), (3, 1), (3, 2), (4, 1), (5, 2)] {
        let rows = rows_for(q, burst);
        let named = |name: &str| rows.iter().find(|row| row["code"] == name);
        assert!(named("diff-svt").is_none());
        assert_eq!(named("diff-vt").is_some(), burst == 1);
        assert_eq!(named("exact").is_some(), q.is_power_of_two());
        for name in ["exact-symbols", "exact-symbols-certified"] {
            assert_eq!(named(name).is_some(), q > 2);
        }
        for row in &rows {
            assert_eq!(row["n"], 60);
            assert!(!row["note"].as_str().unwrap().contains("below the bound"), "{row}");
        }
        let Some(row) = named("exact-symbols") else { continue };
        let code = request(&format!("ExactSymbols({burst})"), q, 60).code().unwrap();
        let spent = &row["encoder_redundancy"];
        assert_eq!(spent.is_u64(), q.is_power_of_two());
        let expected = 60.0 * (q as f64).log2() - code.message_len() as f64;
        assert!((spent.as_f64().unwrap() - expected).abs() < 1e-9);
        assert!(row["lower_bound"].as_f64().unwrap() < expected);
    }
}

#[test]
fn a_family_of_ones_own_is_built_over_the_alphabet_of_its_request() {
    for q in [3, 4, 251] {
        let own = Request::from_fn("DiffVt", DiffVt::build);
        let own = own.with_alphabet(Alphabet::of_size(size(q))).with_length(20).code().unwrap();
        let named = request("DiffVt", q, 20).code().unwrap();
        let message = random_word(named.message_len(), &mut seeded_rng(1));
        assert_eq!(own.encode(&message), named.encode(&message));
    }
}

#[test]
fn simulated_bursts_are_corrected_and_flips_stay_in_the_alphabet() {
    for q in [3, 5, 251] {
        let code = request("ExactSymbols(2)", q, 60).code().unwrap();
        let noise = Noise::new(code.channel());
        assert_eq!(Lab::new().simulate(&code, noise, 1100, 1).unwrap().corrected().count(), 1100);
        let one_changed = noise.with_bursts(0).with_flips(1);
        assert_eq!(Lab::new().simulate(&code, one_changed, 200, 1).unwrap().corrected().count(), 0);
        assert!(Lab::new().simulate(&code, noise.with_flips(61), 1, 1).is_err());
    }
    // This code corrects any other symbol in a place, and refuses what is no symbol.
    let code = request("Crc(model: Window, b: 3)", 5, 40).code().unwrap();
    let one_changed = Noise::new(code.channel()).with_bursts(0).with_flips(1);
    assert_eq!(Lab::new().simulate(&code, one_changed, 200, 1).unwrap().corrected().count(), 200);
}

#[test]
fn a_sweep_corrects_the_words_with_one_slip_and_more_reads_do_better() {
    let quick_search = SearchSettings::new().with_doubt(1.0).unwrap().with_effort(512).unwrap();
    for q in [3, 5, 6] {
        let code = request("DiffVt", q, 40).code().unwrap();
        let channel = |rate| Ok(Independent::new(rate, rate, 0.0)?.over(size(q)));
        let corrected = |lab: Lab, trials| {
            let lab = lab.with_search(quick_search);
            let sweep = lab.sweep(&[("", &code)], &[0.01], channel, Until::trials(trials), 1);
            sweep.unwrap().points()[0].simulation().corrected().rate()
        };
        let at_most_one = 0.98_f64.powi(40) + 40.0 * 0.02 * 0.98_f64.powi(39);
        assert!((corrected(Lab::new(), 1000) - at_most_one).abs() < 0.05);
        assert!(corrected(Lab::new().with_reads(&[1]), 60) > at_most_one - 0.15);
        assert!(corrected(Lab::new().with_reads(&[4]), 60) > 0.95);
    }
}

#[test]
fn the_probabilities_of_short_words_follow_from_bayes_rule() {
    let changed = 0.2;
    for (q, symbols) in [(3, 6), (5, 4), (6, 4), (7, 4), (13, 3)] {
        let family = family("DiffVt", q, symbols);
        let (syndrome, coset) = cosets_of(&family, q).pop_first().unwrap();
        let channel = Independent::new(0.0, 0.0, changed).unwrap().over(size(q));
        let decoder = Likeliest::in_coset(&family, syndrome, &channel).unwrap();
        let decoder = decoder.with_settings(SearchSettings::new().trusting_channel());
        let read: Vec<u8> = (0..symbols).map(|at| (q - 1 - at % 2) as u8).collect();
        let likelihood = |list: &[u8]| -> f64 {
            let chance =
                |(sent, got)| if sent == got { 1.0 - changed } else { changed / (q - 1) as f64 };
            list.iter().zip(&read).map(chance).product()
        };
        let total: f64 = coset.iter().map(|list| likelihood(list)).sum();
        let guesses = decoder.list([&packed(&read, q)], 3).unwrap();
        assert_eq!(guesses.len(), 3);
        for guess in guesses {
            let list: Vec<u8> = size(q).unpack(guess.codeword()).collect();
            assert!(coset.contains(&list));
            assert!((guess.probability() - likelihood(&list) / total).abs() < 1e-4, "{q}");
        }
        let foreign = Word::repeat(true, family.length());
        assert_eq!(decoder.decode([&foreign]), Err(DecodeError::Symbol));
    }
}

#[test]
fn a_replay_fits_the_channel_and_decodes_its_reads() {
    for q in [3, 5, by_tier(11, 251)] {
        let alphabet = Alphabet::of_size(size(q));
        let channel = Independent::new(0.03, 0.01, 0.02).unwrap().over(size(q));
        let rng = &mut seeded_rng(1);
        let length = size(q).bits_for(50);
        let designs: Vec<Word> = (0..20).map(|_| size(q).random_word(length, rng)).collect();
        let mut clusters = Vec::new();
        for design in &designs {
            clusters.push((0..5).map(|_| channel.damage(design, rng).into()).collect());
        }
        let set = ReadSet::new(alphabet, designs, clusters).unwrap();
        let fitted = set.fit().unwrap();
        assert!((fitted.deletion() - 0.03).abs() < 0.01, "{fitted:?}");
        assert!((fitted.substitution() - 0.02).abs() < 0.01, "{fitted:?}");
        let family = set.family(&request("DiffVt", q, 50)).unwrap();
        let replay = Lab::new().with_reads(&[5]).replay(&[("", &family)], &set, &fitted).unwrap();
        assert!(replay.rows()[0].right() >= 19, "{replay:?}");

        let foreign = Word::repeat(true, length);
        assert!(Independent::fit_over([(&foreign[..], &foreign)], size(q)).is_err());
        assert!(ReadSet::new(alphabet, vec![foreign], vec![Vec::new()]).is_err());
    }
}
