//! Requests, and every entry of the catalogue through them.

use crate::spec;
use burst_codes::prelude::*;
use burst_codes::{Alphabet, Combinator, DiffVt, Independent, NamedCode, Role, Spec};
use burst_lab::kit::Kit;
use burst_lab::{EncoderKind, Entry, Lab, Merged, Part, Request, Shard, Until, parse_spec};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn whole_catalogue() -> impl Iterator<Item = Spec> {
    let codes = NamedCode::all().filter(|code| code.roles().contains(&Role::Whole));
    let named = |code: &NamedCode| code.spec(Model::AtMost, 2);
    codes.map(named).chain(Combinator::all().map(Combinator::example))
}

#[test]
fn each_entry_of_the_catalogue_is_read_compared_and_passes_the_kit() {
    assert!(whole_catalogue().count() >= 27);
    for spec in whole_catalogue() {
        let (request, name) = (Request::new(spec.clone()).with_length(48), spec.to_string());
        let json = serde_json::to_string(&spec).unwrap();
        for text in [request.label(), request.label().to_lowercase(), json] {
            let read = parse_spec(&text).unwrap_or_else(|error| panic!("{text}: {error}")).0;
            assert_eq!(
                Request::new(read).label().replace(' ', ""),
                request.label().replace(' ', "")
            );
        }
        let (kit, code) = (Kit::new().with_cases(4).with_lengths(48..=48), request.code().unwrap());
        kit.burst_code(|length, params| spec.build(length, params)).unwrap();
        kit.codec(&code).unwrap();
        let lab = Lab::new().with_effort(burst_lab::Effort::None);
        let comparison = lab.compare(&[48], 2, &[Entry::request(&name, request)]).unwrap();
        assert_eq!(comparison.rows()[0].encoder_redundancy(), Some(code.redundancy()), "{name}");
    }
}

#[test]
fn a_family_of_ones_own_gets_the_wrappers_of_a_spec() {
    let strands = |request: Request| {
        request.with_alphabet(Alphabet::Dna).with_max_run(4).with_gc_share(30..=70)
    };
    let twice = |request: Request| request.with_burst_count(2);
    let pairs = [
        [Request::new(Spec::DiffVt), Request::from_fn("DiffVt", DiffVt::build)].map(strands),
        [
            Request::new(spec("Crc(model: AtMost, b: 2)")),
            Request::from_fn("Crc<UpTo<U2>>", Crc::<UpTo<U2>>::build),
        ]
        .map(twice),
    ];
    for (index, pair) in pairs.into_iter().enumerate() {
        assert_eq!(pair[0].to_string(), pair[1].to_string());
        for encoder in &[EncoderKind::Fast, EncoderKind::Matched][..2 - index] {
            let [one, other] = pair
                .clone()
                .map(|request| request.with_encoder(*encoder).with_message_len(40).code().unwrap());
            let message = random_word(40, &mut seeded_rng(1));
            assert_eq!(one.encode(&message).unwrap(), other.encode(&message).unwrap());
        }
    }
}

#[test]
fn the_length_for_a_message_is_searched_for_once_and_unchecked() {
    let built = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&built);
    let request = Request::from_fn("narrow", move |length, params| {
        count.fetch_add(1, Ordering::Relaxed);
        Exact::<U2>::build(length, &params.clone().with_run_limit(8).with_window(2))
    });
    assert!(request.clone().with_length(120).code().is_err());
    let request = request.with_message_len(100).unchecked();
    let (length, searched) = (request.code().unwrap().length(), built.load(Ordering::Relaxed));
    assert_eq!((request.bits(), built.load(Ordering::Relaxed)), (Ok(length), searched));
    assert!(request.with_message_len(200).bits().unwrap() > length);
}

#[test]
fn settings_that_no_part_reads_are_named() {
    let ignored = |text| Request::new(spec(text)).ignored_settings();
    assert_eq!(ignored("With(Vt, (degree: 3, modulus: 99))"), [("degree", "Vt has no CRC".into())]);
    assert_eq!(ignored("Interleaved(first: Vt, rest: With(Svt, (run: 3)), b: 2)")[0].0, "run");
    assert_eq!(ignored("With(AtMost(4), (run: 9, window: 12))"), []);
}

#[test]
fn a_sweep_knows_the_lengths_of_its_codes_also_from_parts() {
    let (short, long) = (Code::<Vt>::new(7).unwrap(), Code::<Vt>::new(15).unwrap());
    let (codes, rates) = ([("short", &short as &dyn Codec), ("long", &long)], [0.1, 0.2]);
    let (lab, until, channel) =
        (Lab::new(), Until::trials(9), |rate| Independent::new(rate, 0.0, 0.0));
    let sweep = lab.sweep(&codes, &rates, channel, until, 1).unwrap();
    let lengths =
        sweep.points().iter().map(|point| point.length().zip(point.message_len()).unwrap());
    assert!(lengths.eq([(7, 4), (7, 4), (15, 11), (15, 11)]));

    let part =
        lab.sweep_part(&codes, &rates, channel, until, 1, Shard::new(1, 1).unwrap()).unwrap();
    let mut stored = serde_json::to_value(&part).unwrap();
    assert_eq!(Part::merge(vec![part]), Ok(Merged::Sweep(sweep)));
    stored.as_object_mut().unwrap().remove("lengths").unwrap();
    let merged = Part::merge(vec![serde_json::from_value(stored).unwrap()]);
    assert!(matches!(merged, Ok(Merged::Sweep(sweep)) if sweep.points()[0].length().is_none()));
}
