//! Several bursts, symbols and random channels in the lab.

use crate::by_tier;
use burst_codes::prelude::*;
use burst_codes::{Checksum, Helberg, Independent, OneWay, Searched, SingleEdit, Spec};
use burst_lab::bounds::{min_redundancy, redundancy_bound};
use burst_lab::kit::Kit;
use burst_lab::{Entry, Lab, Noise, Until, best_coset, check_laws, parse_spec};

fn spec(text: &str) -> Spec {
    parse_spec(text).unwrap().0
}

fn family(text: &str, length: usize) -> Box<dyn BurstCode> {
    spec(text).build(length, &Params::new()).unwrap()
}

#[test]
fn each_new_code_is_proved_at_short_lengths() {
    let cases = [
        ("SingleEdit", 1..=12),
        ("DiffVt", 1..=12),
        ("Aligned<DiffVt, U2>", 2..=12),
        ("Aligned<DiffVt, U3>", 3..=12),
        ("Aligned<DiffVt, U4>", 4..=12),
        ("Aligned<DiffVt, U8>", 8..=8),
        ("Helberg", 1..=10),
        ("Times<Helberg, U3>", 1..=8),
        ("Scattered<Helberg, U2, U2>", 2..=10),
        ("With(Times(Certified(model: Exact, b: 1), 2), (degree: 9))", 11..=11),
        ("With(Aligned(Certified(model: AtMost, b: 4), 2), (degree: 9))", 12..=12),
        ("CommaFree<U1>", 10..=20),
        ("CommaFree<U2>", 20..=21),
        ("MaxRun<Aligned<DiffVt, U2>, U2>", 12..=12),
    ];
    for (text, lengths) in cases {
        let width = family(text, *lengths.start()).channel().symbol_bits();
        let count = lengths.clone().step_by(width).count();
        // The quick tier has the shorter lengths, and leaves out the codes that begin above 10
        // bits.
        let most = by_tier(if *lengths.start() <= 10 { count.div_ceil(3) } else { 0 }, count);
        for length in lengths.step_by(width).take(most) {
            let code = family(text, length);
            let report = Lab::new().verify(&code).unwrap();
            assert!(report.is_ok() && report.decoded_words() > 0, "{text}: {report:?}");
        }
    }
}

#[test]
fn the_best_cosets_have_their_known_sizes() {
    for (text, length, size) in
        [("Aligned<DiffVt, U2>", 14, 586), ("Aligned<DiffVt, U3>", 15, 820), ("Helberg", 16, 30)]
    {
        assert_eq!(best_coset::<u64>(&family(text, length)).unwrap().1, size);
    }
}

#[test]
fn each_new_code_keeps_its_laws_and_its_cost_at_full_length() {
    let cases = [
        ("SingleEdit", 1000, 11, 24),
        ("Aligned<DiffVt, U2>", 300, 10, 24),
        ("Aligned<DiffVt, U8>", 2400, 24, 8),
        ("GcShare<MaxRun<Aligned<Crc<AnyEdit<U8>>, U2>, U3>, U40, U60>", 300, 50, 16),
        ("Helberg", 60, 44, 16),
        ("Times<Scattered<Helberg, U4, U4>, U3>", 160, 144, 4),
        ("Times<Certified<Exactly<U1>>, U2>", 128, 32, 16),
        ("Times<Crc<UpTo<U8>>, U2>", 1024, 56, 6),
        ("Times<Crc<AnyEdit<U1>>, U4>", 320, 56, 4),
        ("Aligned<Times<Crc<AnyEdit<U4>>, U2>, U2>", 300, 50, 8),
        ("CommaFree<U4>", 960, 400, 8),
    ];
    for (text, length, most, cases) in cases {
        let spec = spec(text);
        assert_eq!(spec.to_string(), text);
        let spent = spec.code(length, &Params::new()).unwrap().redundancy();
        assert!(spent <= most, "{text} spends {spent}");
        let length = by_tier(length.min(120), length);
        let kit = Kit::new().with_lengths(length..=length).with_cases(by_tier(1, cases));
        kit.burst_code(|length, params| spec.build(length, params)).unwrap();
    }
    assert_eq!(check_laws!(SingleEdit).unwrap(), ["BurstCode"]);
}

/// Loses one or two bases, each of two bits.
#[derive(Debug, Default)]
struct TwoLostBases;

impl BurstChannel for TwoLostBases {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::any(2, 0).ok().filter(|_| change == -2)?.aligned(2)
    }

    fn most_bursts(&self) -> usize {
        2
    }
}

#[test]
fn a_users_own_channel_and_checksum_go_through_every_tool() {
    check_laws!(TwoLostBases, Kit::new().with_cases(by_tier(32, 256))).unwrap();
    // Helberg's weights for four symbols are 1, 4, 16, 61, 232, 880 and 3337.
    let weighted = |weights: [u64; 7]| {
        move |length: usize, _: &Params| {
            let modulus = *weights
                .get(length / 2)
                .filter(|_| length.is_multiple_of(2))
                .ok_or(BuildError::Missing("a weight"))?;
            let sum = move |word: &Bits| {
                burst_codes::symbols(word, 2)
                    .zip(weights)
                    .map(|(base, weight)| u64::from(base) * weight)
                    .sum()
            };
            Searched::with_channel(Checksum::new(length, modulus, sum)?, TwoLostBases)
        }
    };
    let (sound, unsound) =
        (weighted([1, 4, 16, 61, 232, 880, 3337]), weighted([1, 4, 13, 40, 60, 80, 100]));
    let (lab, kit) = (Lab::new(), Kit::new().with_lengths(6..=12).with_cases(by_tier(3, 40)));
    let length = by_tier(10, 12);
    let family = sound(length, &Params::new()).unwrap();
    assert!(lab.verify(&family).unwrap().is_ok());
    assert!(
        lab.measure(&family).unwrap().redundancy()
            >= redundancy_bound(length, &TwoLostBases).unwrap()
    );
    kit.burst_code(sound).unwrap();
    let code = Code::systematic(family).unwrap();
    assert_eq!(
        lab.simulate(&code, Noise::new(code.channel()), 500, 1).unwrap().failed().count(),
        0
    );

    assert!(lab.verify(&unsound(12, &Params::new()).unwrap()).unwrap().counterexample().is_some());
    assert!(kit.burst_code(unsound).is_err());
}

#[test]
fn a_code_for_one_deletion_is_refuted_for_two_with_both_bursts() {
    let twice = |length, _: &Params| {
        Searched::with_channel(Vt::new(length)?, Bursts::new(Model::Exact, 1)?.times(2)?)
    };
    let report = Lab::new().verify(&twice(8, &Params::new()).unwrap()).unwrap();
    assert!(report.counterexample().unwrap().to_string().contains(", then "));
    assert!(
        Kit::new()
            .with_lengths(8..=12)
            .burst_code(twice)
            .unwrap_err()
            .to_string()
            .contains(", then ")
    );
}

#[test]
fn the_bound_is_the_size_of_an_insertion_ball_and_is_not_shown_where_it_does_not_apply() {
    for (width, size, count, length) in [
        (1, 1, 2, 20),
        (1, 1, 3, 20),
        (2, 1, 1, 30),
        (2, 1, 2, 30),
        (3, 1, 1, 12),
        (2, 2, 1, 60),
        (1, 2, 2, 40),
    ] {
        let channel = Bursts::new(Model::Exact, size * width)
            .unwrap()
            .aligned(width)
            .unwrap()
            .times(count)
            .unwrap();
        let (added, length) = (count * size * width, length * width);
        let ball =
            OneWay::lengthening(channel).ball(&random_word(length, &mut seeded_rng(1))).unwrap();
        let packing = (ball.iter().filter(|word| word.len() == length + added).count() as f64)
            .log2()
            - added as f64;
        assert!(
            (redundancy_bound(length, &OneWay::lengthening(channel)).unwrap() - packing).abs()
                < 1e-9,
            "{channel}"
        );
    }
    // No ball of a codeword is smaller than the ball of a word in it, so those weigh 1 or more in
    // all.
    for (size, length) in [(2, 12), (4, 16)] {
        let lost = OneWay::shortening(Bursts::new(Model::Exact, size).unwrap().aligned(2).unwrap());
        let received = (0..1_u32 << (length - size))
            .map(|number| Bits::from_slice(&number.to_le_bytes())[..length - size].to_bitvec());
        let weight: f64 = received.map(|word| 1.0 / lost.ball(&word).unwrap().len() as f64).sum();
        assert!(
            (redundancy_bound(length, &lost).unwrap() - (length as f64 - weight.log2())).abs()
                < 1e-9
        );
    }
    assert_eq!(redundancy_bound(100, &Deletions::at_most(3).unwrap()), min_redundancy(100, 3).ok());
    assert_eq!(redundancy_bound(100, &Replacement::new(2, 2).unwrap()), None);
    for (model, size, count, width, length) in [
        (Model::Exact, 2, 1, 2, by_tier(10, 14)),
        (Model::Exact, 1, 2, 1, by_tier(10, 16)),
        (Model::AtMost, 4, 1, 2, by_tier(12, 16)),
        (Model::Exact, 2, 2, 1, by_tier(12, 16)),
    ] {
        let bursts =
            Bursts::new(model, size).unwrap().aligned(width).unwrap().times(count).unwrap();
        let comparison = Lab::new().compare(&[length], size, &Entry::correcting(bursts)).unwrap();
        let measured: Vec<_> = comparison
            .rows()
            .iter()
            .filter_map(|row| row.redundancy().zip(row.lower_bound()))
            .collect();
        assert!(
            measured.len() >= 2 && measured.iter().all(|((bits, _), bound)| bits >= bound),
            "{comparison:?}"
        );
    }
}

#[test]
fn failure_rates_under_independent_deletions_are_binomial() {
    let (vt, helberg) = (Code::<Vt>::new(60).unwrap(), Code::<Helberg>::new(60).unwrap());
    let (codes, rates): ([(&str, &dyn Codec); 2], _) =
        ([("1", &vt), ("2", &helberg)], [0.01, 0.04]);
    let sweep = Lab::new()
        .sweep(&codes, &rates, |rate| Independent::new(rate, 0.0, 0.0), Until::trials(10_000), 1)
        .unwrap();
    for point in sweep.points() {
        let exactly = |count: i32| {
            [1.0, 60.0, 1770.0][count as usize]
                * point.rate().powi(count)
                * (1.0 - point.rate()).powi(60 - count)
        };
        let expected = 1.0 - (0..=point.name().parse().unwrap()).map(exactly).sum::<f64>();
        let deviation = (expected * (1.0 - expected) / 10_000.0).sqrt();
        assert!(
            (point.simulation().failed().rate() - expected).abs() < 3.5 * deviation,
            "{point:?} against {expected}"
        );
    }
}

#[test]
fn a_point_stops_at_its_count_of_failures_on_any_number_of_threads() {
    let code = Code::<Vt>::new(100).unwrap();
    let run = |threads, until| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Lab::new().sweep(
                &[("vt", &code)],
                &[0.0, 0.002],
                |rate| Independent::new(rate, 0.0, 0.0),
                until,
                1,
            )
        })
    };
    let until = Until::trials(5000).or_failures(20);
    let sweep = run(1, until).unwrap();
    let [quiet, noisy] = [0, 1].map(|index| sweep.points()[index].simulation());
    assert_eq!((quiet.trials(), quiet.failed().count(), noisy.failed().count()), (5000, 0, 20));
    assert_eq!(
        run(1, Until::trials(noisy.trials() - 1)).unwrap().points()[1]
            .simulation()
            .failed()
            .count(),
        19
    );
    assert_eq!(run(3, until).unwrap(), sweep);
    assert!(run(1, Until::trials(0)).is_err() && run(1, until.or_failures(0)).is_err());
}

#[test]
fn the_stated_ambiguity_of_several_bursts_is_what_the_worst_of_them_give() {
    for (model, size, count, width, length, degree) in [
        (Model::AtMost, 3, 2, 1, 200, 21),
        (Model::Exact, 1, 3, 1, 100, 20),
        (Model::AtMost, 4, 1, 2, 200, 13),
    ] {
        let params = Params::new()
            .with_model(model)
            .with_burst(size)
            .with_burst_count(count)
            .with_symbol_bits(width)
            .with_degree(degree);
        let code = Code::<Crc>::with_params(length, &params).unwrap();
        let lost = OneWay::shortening(
            Bursts::new(Model::Exact, size).unwrap().aligned(width).unwrap().times(count).unwrap(),
        );
        let found = Lab::new().simulate(&code, Noise::new(&lost), 3000, 1).unwrap();
        assert_eq!(found.failed().count(), found.ambiguous().count());
        let ratio = found.ambiguous().rate() / code.family().ambiguity();
        assert!((0.6..1.15).contains(&ratio), "{count} of {size}: {ratio}");
    }
}
