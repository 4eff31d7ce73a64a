//! What ten times the length costs, and what certifying a word costs.

mod timing;

use burst_codes::Spec;
use burst_codes::prelude::*;
use criterion::Criterion;
use std::hint::black_box;
use std::time::Duration;
use timing::Timings;

const LENGTHS: [usize; 3] = [100_000, 1_000_000, 10_000_000];

/// Each pass handles this many bits, in blocks of one of the lengths.
const BITS: usize = 40_000_000;

fn messages(kind: &str) -> Word {
    match kind {
        "zero" => Word::repeat(false, BITS),
        "periodic" => Word::from_vec([0x0f, 0xff, 0x00].repeat(BITS / 24 + 1)),
        _ => random_word(BITS, &mut seeded_rng(1)),
    }
}

/// Times encoding, one burst and decoding, and returns the worst ratio between neighbouring
/// lengths.
fn worst_growth(
    criterion: &mut Criterion,
    timings: &mut Timings,
    spec: &Spec,
    kind: &str,
) -> Option<f64> {
    let data = messages(kind);
    let seconds = LENGTHS.map(|length| {
        let (name, code) =
            (format!("{spec:?} {kind}/{length}"), spec.code(length, &Params::new()).unwrap());
        let (mut sent, mut received, mut decoded, mut scratch) =
            (Word::new(), Word::new(), Decoded::default(), Scratch::new());
        let rng = &mut seeded_rng(2);
        timings.bench(criterion, &name, BITS / 8, || {
            for message in data.chunks_exact(code.message_len()).take(BITS / length) {
                code.encode_into(message, &mut sent, &mut scratch).unwrap();
                code.channel()
                    .sample(&sent, rng)
                    .unwrap()
                    .apply_into(&sent, &mut received)
                    .unwrap();
                code.decode_into(&received, &mut decoded, &mut scratch).unwrap();
            }
        });
        timings.seconds(&name)
    });
    seconds.windows(2).filter_map(|pair| Some(10.0 * pair[1]? / pair[0]?)).reduce(f64::max)
}

/// The time to test a word that passes, which is the slower outcome, and to encode and decode with
/// each encoder.
fn certifying(
    criterion: &mut Criterion,
    timings: &mut Timings,
    spec: Spec,
    length: usize,
) -> Option<String> {
    let (count, name) = (((1 << 18) / length).max(1), format!("certify {spec} n={length}"));
    let mut each = |job: &str, work: &mut dyn FnMut(usize)| {
        let name = format!("{name}/{job}");
        timings.bench(criterion, &name, count * length / 8, || (0..count).for_each(&mut *work));
        timings
            .seconds(&name)
            .map(|seconds| format!("{job} {:.4} ms", 1e3 * seconds / count as f64))
    };
    let mut figures = Vec::new();
    for (encoder, spec) in [("seeded", spec.clone()), ("matched", Spec::Matched(Box::new(spec)))] {
        let (code, rng) = (spec.code(length, &Params::new()).unwrap(), &mut seeded_rng(3));
        let messages: Vec<Word> =
            (0..count).map(|_| random_word(code.message_len(), rng)).collect();
        let sent: Vec<Word> =
            messages.iter().map(|message| code.encode(message).unwrap()).collect();
        let received: Vec<Word> =
            sent.iter().map(|word| code.channel().transmit(word, rng).unwrap()).collect();
        if encoder == "seeded" {
            figures.extend(each("try", &mut |at| {
                assert!(code.family().screen(&sent[at], &mut Scratch::new()));
            }));
        }
        figures.extend(each(&format!("{encoder} encode"), &mut |at| {
            drop(black_box(code.encode(&messages[at])));
        }));
        figures.extend(each(&format!("{encoder} decode"), &mut |at| {
            drop(black_box(code.decode(&received[at])));
        }));
    }
    (!figures.is_empty()).then(|| format!("{name}: {}", figures.join(", ")))
}

fn main() {
    let brief = Duration::from_millis(100);
    let (mut criterion, mut timings) =
        (timing::criterion().warm_up_time(brief).measurement_time(3 * brief), Timings::default());
    let specs = [
        Spec::Vt,
        Spec::Levenshtein,
        Spec::C21,
        Spec::Exact(4),
        Spec::Cheng1(4),
        Spec::Cheng2(4),
        Spec::Cheng3(4),
        Spec::AtMost(8),
        Spec::AtMostBaseline(4),
        Spec::NonConsecutive(4),
        Spec::Crc { model: Model::Window, b: 32 },
        Spec::SingleEdit,
        Spec::DiffVt.around(1, 2),
        Spec::Crc { model: Model::Window, b: 8 }.around(1, 2),
        Spec::CommaFree(4),
        Spec::ExactCertified(4),
        Spec::LenzPolyanskii(2),
        Spec::ExactSymbols(4).around(1, 8),
        Spec::OverAlphabet(Spec::ExactSymbols(3).into(), 3),
        Spec::ExactSymbolsCertified(4).around(1, 2),
    ];
    let mut lines = Vec::new();
    for spec in specs {
        let growth = ["random", "zero", "periodic"].map(|kind| {
            worst_growth(&mut criterion, &mut timings, &spec, kind)
                .map(|ratio| format!("{kind} {ratio:4.1}"))
        });
        lines.push(format!(
            "{:36} ten times the length: {}",
            format!("{spec:?}"),
            growth.into_iter().flatten().collect::<Vec<_>>().join(", ")
        ));
    }

    let certified = [
        (Model::Exact, 4, 1024),
        (Model::AtMost, 4, 1024),
        (Model::Exact, 8, 1024),
        (Model::AtMost, 8, 1024),
        (Model::NonConsecutive, 4, 1024),
        (Model::NonConsecutive, 8, 1024),
        (Model::AtMost, 8, 32768),
        (Model::AtMost, 4, 1 << 20),
    ];
    lines.extend(certified.into_iter().filter_map(|(model, b, length)| {
        certifying(&mut criterion, &mut timings, Spec::Certified { model, b }, length)
    }));
    lines.extend([(2, 1024), (4, 1024), (8, 1024), (4, 65536)].into_iter().filter_map(
        |(b, length)| {
            let rows =
                Spec::Interleaved { first: Spec::Vt.into(), rest: Spec::Svt.into(), b, pivot: 0 };
            certifying(&mut criterion, &mut timings, Spec::WithoutRivals(rows.into()), length)
        },
    ));
    println!("{}", lines.join("\n"));
}
