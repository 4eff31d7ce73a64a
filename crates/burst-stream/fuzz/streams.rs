//! Feeds the decoder streams of both versions, honest and forged, cut up and mixed.
//!
//! Random bytes pass no check, so the input is a recipe, and the checks are filled in here.

#![no_main]

use burst_codes::{Bits, CodeSpec, Spec, Word};
use burst_frame::bare::{self, STANDARD_MODULUS};
use burst_frame::beacon::Beacon;
use burst_frame::name::Name;
use burst_frame::record::{self, HEADER, LONE_HEADER, TRAILER};
use burst_stream::{BitOrder, BlockCode, Decoder, Encoder, Protection};
use libfuzzer_sys::arbitrary::{self, Arbitrary};
use std::sync::LazyLock;

const FILE: [u8; 700] = [7; 700];

static HONEST: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    let code = BlockCode::from_spec(&CodeSpec::new(1001, Spec::AtMost(3)).unwrap()).unwrap();
    let bare = Protection::new(0.5).with_bit_order(BitOrder::Lsb);
    let with = |protection| Encoder::with_protection(protection).unwrap();
    let encoders =
        [Encoder::new(code.clone(), BitOrder::Lsb), with(bare.clone()), with(bare.with_code(code))];
    encoders.map(|encoder| encoder.encode_all(&FILE).unwrap())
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
    let (parts, keep_going, piece) = recipe;
    let is_honest = parts.iter().all(|part| matches!(part, Part::Honest { .. } | Part::Raw(_)));
    let (mut bits, mut latest) = (Word::new(), Vec::new());
    for part in parts.into_iter().take(40) {
        let mut bytes = Vec::new();
        let out = &mut |more: &[u8]| bytes.extend_from_slice(more);
        match part {
            Part::Honest { which, start, len } => {
                let stream = Bits::from_slice(&HONEST[usize::from(which) % 3]);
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
                let stream = &HONEST[usize::from(which) % 3];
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

    let decoder = Decoder::new().with_max_hole(1 << 16);
    let mut decoder = if keep_going { decoder.keep_going() } else { decoder };
    for piece in bits.as_raw_slice().chunks(usize::from(piece) + 1) {
        let _ = decoder.push(piece);
    }
    let (outcome, mut file) = (decoder.finish(), vec![0; 1 << 20]);
    let length = decoder.read(&mut file);
    assert!(length < file.len(), "the holes are limited");
    assert!(outcome.is_err() || decoder.report().length() == Some(length as u64));
    assert!(!is_honest || outcome.is_err() && keep_going || FILE.starts_with(&file[..length]));
    assert!(!is_honest || outcome.is_err() || length == FILE.len());
});
