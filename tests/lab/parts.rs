//! Parts merge to exactly the result of one run, and to nothing else.

use crate::broken::OffByOne;
use crate::by_tier;
use crate::{all_words, family, spec};
use burst_codes::prelude::*;
use burst_codes::{Checksum, Independent, Screened, Searched};
use burst_lab::{Lab, Merged, Noise, Part, Shard, Until};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// All parts, last first, after a trip through JSON.
fn parts(count: usize, run: impl Fn(Shard) -> Result<Part, BuildError>) -> Vec<Part> {
    let text =
        |index| serde_json::to_string(&run(Shard::new(index, count).unwrap()).unwrap()).unwrap();
    (1..=count).rev().map(|index| serde_json::from_str(&text(index)).unwrap()).collect()
}

fn refusal(parts: Vec<Part>) -> String {
    Part::merge(parts).unwrap_err().to_string()
}

#[test]
fn simulations_merge_to_one_run() {
    let (lab, code) = (Lab::new(), Code::<Exact<U2>>::new(64).unwrap());
    let noise = Noise::new(code.channel()).with_flips(1);
    for (trials, count) in [(1000, 1), (1000, 2), (1000, 7), (5, 9)].into_iter().skip(by_tier(2, 0))
    {
        let whole = lab.simulate(&code, noise, trials, 3).unwrap();
        assert!(trials < 10 || whole.miscorrected().count() > 0 && whole.detected().count() > 0);
        let merged =
            Part::merge(parts(count, |shard| lab.simulate_part(&code, noise, trials, 3, shard)));
        assert_eq!(merged.unwrap(), Merged::Simulation(Box::new(whole)));
    }
}

#[test]
fn sweeps_merge_to_one_run_wherever_a_point_stops() {
    let (lab, vt, exact) =
        (Lab::new(), Code::<Vt>::new(64).unwrap(), Code::<Exact<U2>>::new(64).unwrap());
    let (codes, rates) = ([("vt", &vt as &dyn Codec), ("exact", &exact)], [0.0, 1e-3, 4e-3, 0.2]);
    let channel = |rate| Independent::new(rate, rate / 2.0, 0.0);
    for failures in by_tier(vec![2, 100], vec![1, 2, 25, 100, 599, 600, u64::MAX]) {
        let until = Until::trials(600).or_failures(failures);
        let whole = Merged::Sweep(lab.sweep(&codes, &rates, channel, until, 5).unwrap());
        for count in by_tier(vec![6], vec![1, 2, 6, 37]) {
            let merged = Part::merge(parts(count, |shard| {
                lab.sweep_part(&codes, &rates, channel, until, 5, shard)
            }));
            assert_eq!(merged.unwrap(), whole, "{failures} {count}");
        }
    }
}

#[test]
fn proofs_and_refutations_merge_to_one_run() {
    let unchecked = |text, length| spec(text).build(length, &Params::new().unchecked()).unwrap();
    let codes: [(Box<dyn BurstCode>, bool); 9] = [
        (family("Vt", 10), true),
        (family("AtMost(4)", 11), true),
        (family("Aligned(DiffVt, 2)", 10), true),
        (family("With(Certified(model: AtMost, b: 2), (degree: 7))", 10), true),
        // Its syndromes are too many to be numbered, so they are hashed.
        (family("With(Crc(model: Exact, b: 2), (degree: 40))", 9), true),
        (unchecked("With(Exact(2), (run: 3, window: 3))", 12), false),
        (unchecked("With(AtMost(3), (window: 2))", 11), false),
        (family("With(Times(Crc(model: Exact, b: 1), 2), (degree: 9))", 10), false),
        (Box::new(Interleaved::<RunLimited<Vt>, OffByOne, U2>::new(10).unwrap()), false),
    ];
    for (code, is_ok) in codes.into_iter().step_by(by_tier(2, 1)) {
        let whole = Lab::new().verify(&code).unwrap();
        assert_eq!(whole.is_ok(), is_ok, "{whole:?}");
        for count in by_tier(vec![2], vec![1, 2, 5, 16]) {
            let merged = Part::merge(parts(count, |shard| Lab::new().verify_part(&code, shard)));
            assert_eq!(merged.unwrap(), Merged::Verification(Box::new(whole.clone())));
        }
    }
}

#[test]
fn a_part_holds_only_its_own_cosets_and_the_limits_are_for_each() {
    let (code, mut sizes) = (Exact::<U2>::new(12).unwrap(), BTreeMap::new());
    all_words(12)
        .filter_map(|word| code.syndrome(&word).ok())
        .for_each(|coset| *sizes.entry(coset).or_insert(0) += 1);
    let words = |part: &Part| {
        serde_json::to_value(part).unwrap()["found"]["verification"]["words"].as_u64().unwrap()
    };
    let (held, all) = (
        Vec::from_iter(parts(7, |shard| Lab::new().verify_part(&code, shard)).iter().map(words)),
        sizes.values().sum::<u64>(),
    );
    assert!(held.iter().sum::<u64>() == all && held.iter().all(|&own| own < all / 5), "{held:?}");

    let refused = |text, length, count| {
        Lab::new()
            .verify_part(&family(text, length), Shard::new(1, count).unwrap())
            .unwrap_err()
            .to_string()
    };
    assert!(refused("Exact(2)", 28, 3).contains("2^27 words; the limit is 2^26"));
    assert!(refused("Exact(2)", 33, 1000).contains("in any number of parts"));
    assert!(refused("Vt", 32, 1000).contains("whole cosets"));
    let (code, shard) = (Code::<Vt>::new(8).unwrap(), Shard::new(2, 1000).unwrap());
    let sweep = |trials| {
        let until = Until::trials(trials).or_failures(1);
        Lab::new().sweep_part(
            &[("vt", &code)],
            &[0.5],
            |rate| Independent::new(rate, 0.0, 0.0),
            until,
            0,
            shard,
        )
    };
    assert!(sweep(1 << 40).is_ok() && sweep(1 << 43).is_err());
}

#[test]
fn a_missing_a_repeated_and_a_foreign_part_are_refused() {
    let lab = Lab::new();
    let job = |text, (flips, trials, seed), count| {
        let code = spec(text).code(40, &Params::new()).unwrap();
        parts(count, |shard| {
            lab.simulate_part(
                &code,
                Noise::new(code.channel()).with_flips(flips),
                trials,
                seed,
                shard,
            )
        })
    };
    let own = job("Vt", (0, 50, 1), 3);
    assert_eq!(refusal(vec![]), "there are no parts to merge");
    assert_eq!(refusal(own[..1].to_vec()), "parts 1, 2 of 3 are missing");
    assert_eq!(refusal([&own[..], &own[1..2]].concat()), "part 2 of 3 is there twice");
    assert_eq!(refusal([&own[..2], &own[1..2]].concat()), "part 2 of 3 is there twice");
    let with_first_of = |own: &[Part], other: Vec<Part>| {
        refusal([&own[..own.len() - 1], &other[other.len() - 1..]].concat())
    };
    assert!(with_first_of(&own, job("Vt", (0, 50, 1), 4)).contains("split differently"));
    let others = [
        ("Vt", (0, 50, 2)),
        ("Vt", (0, 51, 1)),
        ("Vt", (1, 50, 1)),
        ("With(Vt, (modulus: 42))", (0, 50, 1)),
    ];
    for (text, settings) in others {
        assert!(
            with_first_of(&own, job(text, settings, 3)).contains("different jobs"),
            "{text} {settings:?}"
        );
    }

    // Two checksums with one name, which differ on a single word.
    let draft = |odd: u64| {
        let value = move |word: &Bits| {
            word.iter_ones().map(|at| at as u64 + 1).sum::<u64>() + odd * u64::from(word.all())
        };
        let code = Searched::with_channel(
            Checksum::new(8, 9, value).unwrap(),
            Deletions::exactly(1).unwrap(),
        )
        .unwrap();
        parts(2, |shard| lab.verify_part(&code, shard))
    };
    assert!(with_first_of(&draft(0), draft(1)).contains("different jobs"));
    let screened = |width: usize| {
        let family =
            Screened::new(Vt::new(14).unwrap(), 0.3, move |word: &Bits| word[2..][..width].any())
                .unwrap();
        parts(2, |shard| lab.verify_part(&family, shard))
    };
    assert!(with_first_of(&screened(5), screened(6)).contains("different jobs"));
    assert!(Shard::new(0, 3).is_err() && Shard::new(4, 3).is_err());
}

#[test]
fn a_part_that_was_edited_is_refused() {
    let code = Code::<Vt>::new(30).unwrap();
    let (until, channel) =
        (Until::trials(40).or_failures(5), |rate| Independent::new(rate, 0.0, 0.0));
    let own =
        parts(2, |shard| Lab::new().sweep_part(&[("vt", &code)], &[0.1], channel, until, 0, shard));
    let edits = [
        ("/found/sweep/1/0/2/counts/0", json!(u64::MAX)),
        ("/found/sweep/1/0/2/counts/1", json!(9)),
        ("/found/sweep/1/0/2/listed", json!([])),
        ("/found/sweep/1/0/2/listed/0/0", json!(1000)),
        ("/found/sweep/1", json!([])),
    ];
    for (path, value) in edits {
        let mut edited: Value = serde_json::to_value(&own[0]).unwrap();
        *edited.pointer_mut(path).unwrap() = value;
        assert!(
            refusal(vec![serde_json::from_value(edited).unwrap(), own[1].clone()])
                .contains("changed"),
            "{path}"
        );
    }
}
