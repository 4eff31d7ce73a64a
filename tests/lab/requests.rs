//! Requests, and every entry of the catalogue through them.

use crate::spec;
use burst_codes::prelude::*;
use burst_codes::{Aligned, Replacing, Times};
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

#[test]
fn a_replacing_crc_is_read_back_in_each_spelling_and_is_its_type() {
    fn agrees<C: BurstCode + Build>(type_text: &str, ron_text: &str) {
        let expected = spec(ron_text);
        assert_eq!(expected.to_string(), type_text);
        let json = serde_json::to_string(&expected).unwrap();
        for text in [type_text.into(), ron_text.into(), json] {
            assert_eq!(parse_spec(&text).unwrap().0, expected);
            assert_eq!(parse_spec(&text.to_lowercase()).unwrap().0, expected);
        }
        let typed = Code::<C>::new(96).unwrap();
        let boxed = expected.code(96, &Params::new()).unwrap();
        assert_eq!(boxed.channel().shapes(), typed.channel().shapes());
        for seed in 0..20 {
            let rng = &mut seeded_rng(seed);
            let message = random_word(typed.message_len(), rng);
            let sent = typed.encode(&message).unwrap();
            assert_eq!(boxed.encode(&message).unwrap(), sent);
            let received = typed.channel().transmit(&sent, rng).unwrap();
            assert_eq!(boxed.decode(&received).unwrap().message(), message);
        }
    }
    agrees::<Crc<Replacing<U5, U3>>>("Crc<Replacing<U5, U3>>", "CrcReplacing(5, 3)");
    agrees::<Aligned<Crc<Replacing<U6, U4>>, U2>>(
        "Aligned<Crc<Replacing<U6, U4>>, U2>",
        "Aligned(CrcReplacing(6, 4), 2)",
    );
    agrees::<Times<Crc<Replacing<U3, U2>>, U2>>(
        "Times<Crc<Replacing<U3, U2>>, U2>",
        "Times(CrcReplacing(3, 2), 2)",
    );

    let request = Request::new(spec("With(CrcReplacing(5, 3), (degree: 20, run: 4))"));
    let no_run_limit = "Crc<Replacing<U5, U3>> has no run limit";
    assert_eq!(request.ignored_settings(), [("run", no_run_limit.into())]);
    assert_eq!(request.with_length(96).code().unwrap().redundancy(), 20);
    for wrong in ["Crc<Replacing<U3, U3>>", "CrcReplacing(65, 1)", "Certified<Replacing<U3, U1>>"] {
        assert!(parse_spec(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn each_row_of_the_tables_is_found_from_its_spec() {
    for code in NamedCode::all() {
        let own = code.spec(Model::Exact, *code.sizes().end());
        assert!(format!("{own:?}").starts_with(code.type_name()), "{own:?}");
        assert!(Combinator::of(&own).is_none(), "{own:?}");
        assert!(std::ptr::eq(NamedCode::find(code.name()).unwrap(), code));
    }
    for combinator in Combinator::all() {
        let example = combinator.example();
        assert!(format!("{example:?}").starts_with(combinator.type_name()), "{example:?}");
        assert_eq!(Combinator::of(&example).unwrap().type_name(), combinator.type_name());
    }
}

#[test]
fn a_family_of_ones_own_keeps_its_name_inside_wrappers() {
    let own = Request::from_fn("Mine<Vt>", Crc::<UpTo<U2>>::build);
    assert_eq!(own.to_string(), "Mine<Vt>");
    let mut settings = burst_codes::Settings::default();
    settings.degree = Some(40);
    let wrapped = own.with_burst_count(2).with_alphabet(Alphabet::Dna).with_settings(settings);
    let wrapped = wrapped.with_max_run(5).with_length(50);
    assert_eq!(wrapped.to_string(), "MaxRun<Aligned<Times<Mine<Vt>, U2>, U2>, U5>");
    let family = wrapped.family().unwrap();
    assert_eq!(family.moduli(), [1 << 32, 1 << 8]);
    assert_eq!((family.channel().most_bursts(), family.channel().symbol_bits()), (2, 2));
}
