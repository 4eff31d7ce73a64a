//! What a word costs to encode and to decode, for the codes of several bursts and of symbols.

mod timing;

use burst_codes::Spec;
use burst_codes::prelude::*;
use std::hint::black_box;
use timing::Timings;

const WORDS: usize = 24;

fn main() {
    let brief = std::time::Duration::from_millis(50);
    let (mut criterion, mut timings, mut lines) = (
        timing::criterion().warm_up_time(brief).measurement_time(3 * brief),
        Timings::default(),
        Vec::new(),
    );
    let crc = |model, b| Spec::Crc { model, b };
    let strand = Spec::GcShare(
        Box::new(Spec::MaxRun(Box::new(crc(Model::Window, 8).around(1, 2)), 3)),
        40,
        60,
    );
    let cases = [
        (Spec::Vt, 1000),
        (Spec::SingleEdit, 1000),
        (Spec::DiffVt.around(1, 2), 300),
        (strand, 300),
        (Spec::Helberg, 60),
        (Spec::Certified { model: Model::Exact, b: 1 }.around(2, 1), 128),
        (crc(Model::AtMost, 8).around(2, 1), 1024),
        (crc(Model::Window, 1).around(4, 1), 320),
        (Spec::CommaFree(4), 960),
    ];
    for (spec, length) in cases {
        let (code, rng) = (spec.code(length, &Params::new()).unwrap(), &mut seeded_rng(1));
        let messages: Vec<Word> =
            (0..WORDS).map(|_| random_word(code.message_len(), rng)).collect();
        // The time depends on the received length, so each length that came up is timed alone.
        let mut by_length = std::collections::BTreeMap::new();
        for message in messages.iter().cycle().take(1000) {
            let sent = code.encode(message).unwrap();
            let received = code.channel().transmit(&sent, rng).unwrap();
            by_length.extend((received != sent).then_some((received.len(), received)));
        }
        let mut time = |name: String, job: &mut dyn FnMut()| {
            timings.bench(&mut criterion, &name, length / 8, job);
            timings.seconds(&name)
        };
        let encoding = time(format!("{spec}/encode"), &mut || {
            for message in &messages {
                drop(black_box(code.encode(message)));
            }
        });
        let decoding = by_length.values().filter_map(|received| {
            time(format!("{spec}/decode {}", received.len()), &mut || {
                drop(black_box(code.decode(received).unwrap()));
            })
        });
        let slowest = decoding.reduce(f64::max);
        lines.extend(encoding.zip(slowest).map(|(encoding, slowest)| {
            (
                format!("{spec}, n = {length}, n - k = {}", code.redundancy()),
                encoding / WORDS as f64,
                slowest,
            )
        }));
    }
    for (name, encoding, decoding) in &lines {
        let ratio = decoding / lines[0].2;
        println!(
            "{name}: encode {:.1} µs, decode at the slowest length {:.1} µs, {ratio:.0} times the first line",
            1e6 * encoding,
            1e6 * decoding
        );
    }
}
