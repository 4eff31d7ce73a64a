//! Codes for a given message, and for bytes.

use crate::common::by_tier;
use burst_codes::prelude::*;
use burst_codes::{Checksum, NamedCode, Role, Screened, Searched};

fn is_shortest<F: BurstCode + Build>() {
    let room = (0..by_tier(240, 800))
        .map(|length| Code::<F>::new(length).map_or(0, |code| code.message_len()));
    let room: Vec<usize> = room.collect();
    for bits in [1, 16].into_iter().chain((40..by_tier(41, 500)).step_by(37)) {
        let code = Code::<F>::for_message(bits).unwrap();
        let shortest = room.iter().position(|&room| room >= bits);
        assert_eq!((code.message_len(), Some(code.length())), (bits, shortest));
        let (message, rng) = (random_word(bits, &mut seeded_rng(1)), &mut seeded_rng(2));
        let received = code.channel().transmit(&code.encode(&message).unwrap(), rng).unwrap();
        assert_eq!(code.decode(&received).unwrap().message(), message);
    }
}

#[test]
fn a_code_for_a_message_is_the_shortest_that_takes_it() {
    is_shortest::<Vt>();
    is_shortest::<Exact<U4>>();
    is_shortest::<Crc<AnyEdit<U8>>>();
    if by_tier(false, true) {
        is_shortest::<C21>();
        is_shortest::<Cheng2<U3>>();
        is_shortest::<AtMost<U8>>();
    }
    assert!(Code::<Vt>::for_message(0).is_err() && Code::<Vt>::for_message(1 << 31).is_err());
    assert_eq!(
        Code::<Exact<Dyn>>::for_message(9).unwrap_err(),
        BuildError::Missing("the burst size b")
    );
}

#[test]
fn twenty_bytes_survive_any_byte_error_or_slip_whatever_the_padding() {
    let (message, rng) = (b"twenty bytes of data", &mut seeded_rng(1));
    for is_msb_first in [false, true] {
        let code = Packet::<Crc<AnyEdit<U8>>>::new(20).unwrap();
        let code = if is_msb_first { code.msb_first() } else { code };
        let on_link = |bytes: &[u8]| {
            bytes
                .iter()
                .map(|&byte| if is_msb_first { byte.reverse_bits() } else { byte })
                .collect::<Vec<_>>()
        };
        let sent = code.encode(message).unwrap();
        assert!(sent.len() <= 27 && code.decode(&sent).unwrap() == message);
        let (bits, channel) = (Word::from_vec(on_link(&sent)), code.code().channel());
        for shape in channel.shapes() {
            for start in shape.starts(bits.len()) {
                let mut received = channel
                    .sample_at(&bits, shape.change(), start, rng)
                    .unwrap()
                    .apply(&bits)
                    .unwrap();
                received.extend(random_word(received.len().wrapping_neg() % 8, rng));
                assert_eq!(code.decode(&on_link(received.as_raw_slice())).unwrap(), message);
            }
        }
        assert!(
            code.encode(b"too short").is_err()
                && code.decode(&sent[2..]).is_err()
                && code.decode(&[]).is_err()
        );
    }
}

#[test]
fn a_dense_code_gets_a_check_against_unknown_padding() {
    fn sent_len<F: BurstCode + Build>() -> usize {
        let (code, rng) = (Packet::<F>::new(20).unwrap(), &mut seeded_rng(1));
        for _ in 0..2000 {
            let message = random_word(160, rng).into_vec();
            let mut received = code
                .code()
                .channel()
                .transmit(Bits::from_slice(&code.encode(&message).unwrap()), rng)
                .unwrap();
            received.extend(random_word(received.len().wrapping_neg() % 8, rng));
            assert_eq!(code.decode(received.as_raw_slice()), Ok(message));
        }
        code.code().length() / 8
    }
    assert!(sent_len::<Levenshtein>() <= 24 && sent_len::<burst_codes::SingleEdit>() <= 24);
    assert_eq!(sent_len::<Vt>(), 21);
}

#[test]
fn a_family_with_only_even_lengths_gets_the_longest_body_that_fits() {
    let even = |length: usize, params: &Params| match length % 2 {
        0 => C21::build(length, params),
        _ => Err(BuildError::Invalid("odd".into())),
    };
    for length in (20..=300).step_by(2) {
        let fits =
            |&body: &usize| Code::systematic(C21::new(body).unwrap()).unwrap().length() <= length;
        let longest = (1..length / 2).rev().map(|half| 2 * half).find(fits);
        assert_eq!(
            Some(Code::from_fn(length, &Params::new(), even).unwrap().family().length()),
            longest
        );
    }
}

#[test]
fn a_search_puts_scattered_bits_back_without_trying_every_fill() {
    let sums = std::sync::atomic::AtomicUsize::new(0);
    let family = Checksum::new(24, 1 << 24, |word| {
        sums.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        burst_codes::kernels::read_int(word, 0..24)
    });
    let code =
        Searched::with_channel(family.unwrap(), Deletions::scattered(2, 24).unwrap()).unwrap();
    let sent = random_word(24, &mut seeded_rng(1));
    let received = code.channel().transmit(&sent, &mut seeded_rng(2)).unwrap();
    assert_eq!(code.correct(&received, &code.syndrome(&sent).unwrap()).unwrap().codeword(), sent);
    assert!(sums.load(std::sync::atomic::Ordering::Relaxed) < 2000);
}

#[test]
fn a_screen_holds_of_every_word_in_either_layout_and_as_a_row() {
    let begins_with_ones = |word: &Bits| word[..3].all();
    let screened = |length, params: &Params| {
        Screened::new(Vt::build(length, params)?, 0.875, begins_with_ones)
    };
    let rows = |length, params: &Params| {
        Interleaved::<_, _, U2>::from_fn(length, params, ArrayInterleaver, screened, Vt::build)
    };
    let (whole, row) = (
        Code::from_fn(80, &Params::new(), screened).unwrap(),
        Code::from_fn(80, &Params::new(), rows).unwrap(),
    );
    let systematic = Code::systematic_from_fn(80, &Params::new(), screened).unwrap();
    let (codes, rng): ([(&dyn Codec, usize); 3], _) =
        ([(&whole, 1), (&systematic, 1), (&row, 2)], &mut seeded_rng(1));
    for (code, stride) in codes.repeat(50) {
        let message = random_word(code.message_len(), rng);
        let sent = code.encode(&message).unwrap();
        assert!((0..3).all(|at| sent[at * stride]));
        assert_eq!(
            code.decode(&code.channel().transmit(&sent, rng).unwrap()).unwrap().message(),
            message
        );
    }
    assert!(
        [-0.1, 1.0, f64::NAN].iter().all(|&share| Screened::new(
            Vt::new(9).unwrap(),
            share,
            begins_with_ones
        )
        .is_err())
    );
}

#[test]
fn the_catalogue_says_what_each_code_does() {
    for code in NamedCode::all() {
        assert!(std::ptr::eq(NamedCode::find(&code.name().to_uppercase()).unwrap(), code));
        let burst = 3.clamp(*code.sizes().start(), *code.sizes().end());
        let built = code.spec(Model::Exact, burst).build(64, &Params::new());
        assert_eq!(built.is_ok(), code.roles().contains(&Role::Whole), "{}", code.name());
        for &model in code.models() {
            let family = code.spec(model, burst).build(64, &Params::new()).unwrap();
            assert_eq!(
                family.channel().shapes(),
                Bursts::new(model, burst).unwrap().shapes(),
                "{}",
                code.name()
            );
        }
    }
}

/// How many of `trials` packets of two bytes are ambiguous after two errors.
fn ambiguous<F: BurstCode + Build>(params: &Params, trials: usize) -> usize {
    use burst_codes::rand::RngExt;
    let (packet, rng) = (Packet::from_fn(2, params, F::build).unwrap(), &mut seeded_rng(1));
    let is_ambiguous = |_: &usize| {
        let message: [u8; 2] = rng.random();
        let sent = Word::from_vec(packet.encode(&message).unwrap());
        let mut received = packet.code().channel().transmit(&sent, rng).unwrap();
        received.extend(random_word(received.len().next_multiple_of(8) - received.len(), rng));
        match packet.decode(received.as_raw_slice()) {
            Err(DecodeError::Ambiguous(_)) => true,
            decoded => decoded.map(|found| assert_eq!(found, message)).map(|()| false).unwrap(),
        }
    };
    (0..trials).filter(is_ambiguous).count()
}

type HelbergRows = Scattered<burst_codes::Helberg, U2, U2>;

#[test]
fn a_longer_hash_makes_ambiguous_packets_rare() {
    assert!(ambiguous::<HelbergRows>(&Params::new(), 2000) >= 5);
    assert_eq!(ambiguous::<HelbergRows>(&Params::new().with_hash_len(2), 2000), 0);
    assert!(Packet::from_fn(2, &Params::new().with_hash_len(9), Vt::build).is_err());
}

#[test]
#[ignore = "slow tier"]
fn packets_are_as_often_ambiguous_as_the_reference_says() {
    let params = Params::new();
    let found = [
        ambiguous::<burst_codes::Helberg>(&params, 200_000),
        ambiguous::<HelbergRows>(&params, 200_000),
    ];
    assert!((70..90).contains(&found[0]) && (1100..1300).contains(&found[1]), "{found:?}");
}

/// The changes of length c, the bits d and i of the longer and the shorter side, and the ways to
/// choose the lost bits.
fn bursts_by_the_page(model: Model, b: usize) -> Vec<(usize, usize, usize, f64)> {
    let choose = |c: usize| (0..c).map(|taken| (b - taken) as f64 / (taken + 1) as f64).product();
    match model {
        Model::Exact => vec![(b, b, 0, 1.0)],
        Model::AtMost => (1..=b).map(|c| (c, c, 0, 1.0)).collect(),
        Model::NonConsecutive => (1..=b)
            .map(|c| if c == 1 { (1, 1, 0, 1.0) } else { (c, b, b - c, choose(c)) })
            .collect(),
        _ => (0..=b).map(|c| (c, b, b - c, ((b - c) as f64).exp2())).collect(),
    }
}

#[test]
fn a_packet_is_what_its_page_says() {
    let mix = |z: u64| {
        let z = (z ^ z >> 30).wrapping_mul(0xbf58476d1ce4e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d049bb133111eb);
        z ^ z >> 31
    };
    let cases = [
        ("Vt", Model::Exact, 1),
        ("Levenshtein", Model::AtMost, 2),
        ("NonConsecutive(3)", Model::NonConsecutive, 3),
        ("With(Crc(model: NonConsecutive, b: 4), (degree: 15))", Model::NonConsecutive, 4),
        ("With(Crc(model: Window, b: 3), (degree: 15))", Model::Window, 3),
    ];
    let mut hashed = 0;
    for ((text, model, b), bytes) in
        cases.into_iter().flat_map(|case| [1, 2, 9, 30].map(|bytes| (case, bytes)))
    {
        let holding = |bytes: usize| {
            (bytes..)
                .find_map(|length| {
                    crate::common::spec(text)
                        .code(8 * length, &Params::new())
                        .ok()
                        .filter(|code| code.message_len() >= 8 * bytes)
                })
                .unwrap()
        };
        let (n, bursts) = (holding(bytes).length(), bursts_by_the_page(model, b));
        let both_ways = |&(c, d, i, ways): &(usize, usize, usize, f64)| {
            ways * ((n - d + 1) as f64
                + if c > 0 { (n - i + 1) as f64 * (c as f64).exp2() } else { 0.0 })
        };
        let bits = bursts.iter().map(both_ways).sum::<f64>().log2() + 1e4_f64.log2()
            - (n - 8 * bytes) as f64;
        let lengths = std::collections::BTreeSet::from_iter(
            bursts.iter().flat_map(|burst| [n - burst.0, n + burst.0]),
        );
        let filled =
            std::collections::BTreeSet::from_iter(lengths.iter().map(|length| length.div_ceil(8)));
        let hash_len = if filled.len() == lengths.len() {
            0
        } else {
            (bits / 8.0).ceil().clamp(0.0, 8.0) as usize
        };

        let message = random_word(8 * bytes, &mut seeded_rng(1)).into_vec();
        let hash =
            message.iter().fold(0x9e3779b97f4a7c15, |hash, &byte| mix(hash ^ u64::from(byte)));
        let (code, mut data) = (
            holding(bytes + hash_len),
            Word::from_vec([&message, &hash.to_le_bytes()[..hash_len]].concat()),
        );
        data.resize(code.message_len(), false);
        let packet = Packet::from_fn(bytes, &Params::new(), |length, params| {
            crate::common::spec(text).build(length, params)
        })
        .unwrap();
        assert_eq!(
            packet.encode(&message).unwrap(),
            code.encode(&data).unwrap().into_vec(),
            "{text}, {bytes} bytes"
        );
        hashed += usize::from(hash_len > 0);
    }
    assert!((8..20).contains(&hashed), "{hashed}");
}
