//! The rate of random errors that a file survives at each overhead: version 2, frames with an
//! erasure code, and version 1. It prints a table and draws `docs/survival.svg`.
//!
//! Nothing is timed, so the figures are the same on every machine.

#[path = "../frames.rs"]
mod frames;
mod plot;

use burst_codes::{Bursts, CodeSpec, Model, Spec, random_word, seeded_rng};
use burst_stream::{BitOrder, BlockCode, Corruptor, Decoder, Encoder, LinkErrors};
use frames::Frames;
use rayon::prelude::*;
use std::path::Path;

const BYTES: usize = 4 << 20;
const OVERHEADS: [f64; 3] = [0.02, 0.05, 0.1];
const SCHEMES: [&str; 3] = ["version 2", "COBS, CRC-32 and RaptorQ", "version 1"];

/// A rate is survived if the file comes back in all but one of this many runs.
const RUNS: u64 = 20;

#[derive(Clone, Copy)]
struct Link {
    name: &'static str,
    errors: fn() -> LinkErrors,
}

const LINKS: [Link; 3] = [
    Link { name: "lost, added or garbled bytes", errors: LinkErrors::bytes },
    Link {
        name: "slips of 1 to 8 bits",
        errors: || LinkErrors::bursts(Bursts::new(Model::AtMost, 8).unwrap()),
    },
    Link { name: "holes of 16 to 64 bytes", errors: || LinkErrors::holes(16..=64) },
];

impl Link {
    /// Whether `is_whole` holds of `stream` after one error in `spacing` bytes.
    fn spares(
        self,
        stream: &[u8],
        spacing: f64,
        is_whole: &(impl Fn(&[u8]) -> bool + Sync),
    ) -> bool {
        let fails = |seed| {
            let mut link =
                Corruptor::at_rate(1.0 / spacing, (self.errors)(), BitOrder::Msb, seed).unwrap();
            let mut received = Vec::new();
            link.push(stream, &mut received).unwrap();
            link.finish(&mut received).unwrap();
            !is_whole(&received)
        };
        (0..RUNS).into_par_iter().filter(|&seed| fails(seed)).take_any(2).count() < 2
    }

    /// The least spacing that is survived, to within 2%.
    fn least_spacing(self, stream: &[u8], is_whole: impl Fn(&[u8]) -> bool + Sync) -> f64 {
        let (mut failed, mut survived) = (100.0_f64, 1e9);
        while survived > 1.02 * failed {
            let middle = (failed * survived).sqrt();
            *(if self.spares(stream, middle, &is_whole) { &mut survived } else { &mut failed }) =
                middle;
        }
        survived
    }
}

/// The shortest blocks that fit in `limit`, in the cheapest code that takes every error of a byte.
fn version_1(file: &[u8], limit: usize) -> Vec<u8> {
    let streams = (1024..).step_by(64).map(|length| {
        let spec = CodeSpec::new(length, Spec::Crc { model: Model::Window, b: 8 }).unwrap();
        Encoder::new(BlockCode::from_spec(&spec).unwrap(), BitOrder::Msb).encode_all(file).unwrap()
    });
    { streams }.find(|stream| stream.len() <= limit).unwrap()
}

/// The least spacing that any of `framings` survives, and that one's payload. The choice is made
/// by counting frames, and then the real decoder must bear it out.
fn best_frames(link: Link, file: &[u8], framings: &[Frames]) -> (f64, usize) {
    let counted = framings.iter().map(|frames| {
        (link.least_spacing(&frames.stream, |received| frames.has_enough(received)), frames)
    });
    let (mut spacing, frames) = counted.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap();
    while !link.spares(&frames.stream, spacing, &|received| {
        frames.decode(received).is_some_and(|back| back == file)
    }) {
        spacing *= 1.02;
    }
    (spacing, frames.payload())
}

fn main() {
    let file = random_word(8 * BYTES, &mut seeded_rng(1)).into_vec();
    let is_whole =
        |received: &[u8]| Decoder::new().decode_all(received).is_ok_and(|back| back == file);
    let mut results = LINKS.map(|link| (link, Vec::new()));
    println!("One error in this many bytes is survived in {} of {RUNS} runs:", RUNS - 1);
    println!("| errors | overhead | {} | version 2 against frames |", SCHEMES.join(" | "));
    for overhead in OVERHEADS {
        let limit = BYTES + (overhead * BYTES as f64) as usize + 2048;
        let (new, old) = (
            Encoder::with_overhead(overhead).unwrap().encode_all(&file).unwrap(),
            version_1(&file, limit),
        );
        let payloads = [16.0, 20.0, 24.0, 29.0, 36.0].map(|scale: f64| (scale / overhead) as u16);
        let framings: Vec<Frames> = payloads
            .into_par_iter()
            .filter_map(|payload| Frames::new(&file, payload, limit))
            .collect();
        for (link, rows) in &mut results {
            let (framed, payload) = best_frames(*link, &file, &framings);
            let [new, old] = [&new, &old].map(|stream| link.least_spacing(stream, is_whole));
            println!(
                "| {} | {}% | {new:.0} | {framed:.0}, with {payload} bytes a frame | {old:.0} | {:.2} |",
                link.name,
                100.0 * overhead,
                framed / new
            );
            rows.push([new, framed, old]);
        }
    }
    plot::draw(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/survival.svg"), &results)
        .unwrap();
}
