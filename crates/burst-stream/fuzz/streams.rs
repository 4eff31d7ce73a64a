//! Feeds a decoder and a link's decoder streams of both versions, honest and forged, cut up and
//! mixed.
//!
//! Random bytes pass no check, so the input is a recipe, and the checks are filled in here.

#![no_main]

use burst_codes::{Bits, CodeSpec, Spec, Word};
use burst_frame::bare::{self, STANDARD_MODULUS};
use burst_frame::beacon::Beacon;
use burst_frame::embedded_io::Write;
use burst_frame::name::Name;
use burst_frame::record::{self, HEADER, LONE_HEADER, TRAILER};
use burst_stream::{BitOrder, BlockCode, Decoder, Encoder, LinkDecoder, Protection, Wire};
use libfuzzer_sys::arbitrary::{self, Arbitrary};
use std::sync::LazyLock;

const KINDS: usize = 7;

const FILE: [u8; 700] = [7; 700];

static HONEST: LazyLock<[Vec<u8>; KINDS]> = LazyLock::new(|| {
    let code = BlockCode::from_spec(&CodeSpec::new(1001, Spec::AtMost(3)).unwrap()).unwrap();
    let bare = Protection::new(0.5).with_bit_order(BitOrder::Lsb);
    let with = |protection| Encoder::with_protection(protection).unwrap();
    let whole = |encoder: Encoder| encoder.encode_all(&FILE).unwrap();
    let in_lines = |protection: Protection| {
        let (mut encoder, mut stream) = (with(protection.live()).with_seed(1), Vec::new());
        for (number, line) in FILE.chunks(50).enumerate() {
            encoder.push(line, &mut stream).unwrap();
            if number % 5 == 4 {
                encoder.flush_parity(&mut stream)
            } else {
                encoder.flush(&mut stream)
            }
            .unwrap();
        }
        encoder.finish(&mut stream).map(|()| stream).unwrap()
    };
    let mut device = vec![0; 2000];
    let mut sender = burst_frame::Sender::new(&mut device[..], Wire::Binary, 1);
    FILE.chunks(50).for_each(|line| sender.write_all(line).and_then(|()| sender.flush()).unwrap());
    let unused = sender.finish().unwrap().len();
    device.truncate(device.len() - unused);
    let text = String::from_utf8(in_lines(bare.clone().with_wire(Wire::Text))).unwrap();
    // The first four begin with a header as it stands.
    [
        whole(Encoder::new(code.clone(), BitOrder::Lsb)),
        whole(with(bare.clone())),
        whole(with(bare.clone().with_code(code))),
        in_lines(bare.clone()),
        device,
        whole(with(bare.with_wire(Wire::Escaped))),
        text.replace('\n', "\n[12:47:01.123] ").into(),
    ]
});

#[derive(Arbitrary, Debug)]
enum Part {
    /// Some bits of an honest stream.
    Honest {
        which: u8,
        start: u16,
        len: u16,
    },
    Raw(Vec<u8>),
    Record {
        kinds: u8,
        body: Vec<u8>,
    },
    /// The first header of an honest stream, with some bytes changed.
    Altered {
        which: u8,
        changes: Vec<(u8, u8)>,
    },
    /// A block or a piece of the group of the latest beacon.
    Unit {
        place: u16,
        len: u8,
        is_piece: bool,
    },
}

libfuzzer_sys::fuzz_target!(|recipe: (Vec<Part>, bool, u16)| {
    let (parts, keep_going, chunk) = recipe;
    let is_honest = parts.iter().all(|part| matches!(part, Part::Honest { .. } | Part::Raw(_)));
    let (mut bits, mut latest) = (Word::new(), Vec::new());
    for part in parts.into_iter().take(40) {
        let mut bytes = Vec::new();
        let out = &mut |more: &[u8]| bytes.extend_from_slice(more);
        match part {
            Part::Honest { which, start, len } => {
                let stream = Bits::from_slice(&HONEST[usize::from(which) % KINDS]);
                let rest = &stream[usize::from(start) % stream.len()..];
                bits.extend_from_bitslice(&rest[..rest.len().min(len.into())]);
            }
            Part::Raw(raw) => out(&raw),
            Part::Record { kinds, body } => {
                record::write(
                    [HEADER, LONE_HEADER, TRAILER][usize::from(kinds) % 3],
                    &[&body],
                    out,
                );
                latest = body;
            }
            Part::Altered { which, changes } => {
                let stream = &HONEST[usize::from(which) % 4];
                latest = stream[10..][..stream[8].into()].to_vec();
                for (at, byte) in changes {
                    latest[usize::from(at % stream[8])] = byte;
                }
                record::write(HEADER, &[&latest], out);
            }
            Part::Unit { place, len, is_piece } => {
                let Some(Beacon { group, code: &[steps, ..], .. }) = Beacon::parse(&latest) else {
                    continue;
                };
                let name = match group.closing {
                    Some(closing) if u32::from(place) >= closing.length => {
                        Name::of_parity(group.key(), place.into(), closing.parity)
                    }
                    _ => Name::of_data(group.key(), place.into()),
                };
                match is_piece {
                    true => {
                        bare::write_piece(&STANDARD_MODULUS, name, &mut vec![7; len.into()], out)
                    }
                    false => bare::write_block(
                        &STANDARD_MODULUS,
                        name,
                        &mut vec![7; 64 * usize::from(steps % 8)],
                        out,
                    ),
                }
            }
        }
        bits.extend_from_raw_slice(&bytes);
    }
    bits.set_uninitialized(false);

    let decoder = || {
        let decoder = Decoder::new().with_max_hole(1 << 16);
        if keep_going { decoder.keep_going() } else { decoder }
    };
    let (chunks, mut file) = (bits.as_raw_slice().chunks(usize::from(chunk) + 1), vec![0; 1 << 20]);
    let check = |is_whole: bool, length: Option<u64>, file: &[u8]| {
        assert!(file.len() < 1 << 20, "the holes are limited");
        assert!(!is_whole || length == Some(file.len() as u64));
        assert!(!is_honest || !is_whole && keep_going || FILE.starts_with(file));
        assert!(!is_honest || !is_whole || file.len() == FILE.len());
    };
    let mut single = decoder();
    chunks.clone().for_each(|chunk| drop(single.push(chunk)));
    let (is_whole, count) = (single.finish().is_ok(), single.read(&mut file));
    check(is_whole, single.report().length(), &file[..count]);

    let mut link = LinkDecoder::new(decoder()).follow_restarts();
    for chunk in chunks {
        link.push(chunk);
        if chunk[0] % 16 == 0 {
            link.time_out();
        }
    }
    for streams in 0.. {
        assert!(streams <= bits.len() / 64, "each stream uses up some input");
        link.finish();
        let count = link.read(&mut file);
        check(link.outcome().unwrap().is_ok(), link.report().length(), &file[..count]);
        if !link.has_stream() {
            break;
        }
        link.next_stream(decoder());
    }
});
