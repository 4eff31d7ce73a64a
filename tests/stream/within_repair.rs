//! One burst in each block comes back exactly.

use crate::*;
use proptest::prelude::*;

/// Applies bursts, the last in the stream first, and pads to a whole byte.
fn damaged(stream: &[u8], bursts: &[Burst]) -> Vec<u8> {
    let mut word = bursts
        .iter()
        .rev()
        .fold(Word::from_slice(stream), |word, burst| burst.apply(&word).unwrap());
    word.set_uninitialized(false);
    word.into_vec()
}

/// The header, each block, and the trailer of an undamaged stream, in bits.
fn units(stream: &[u8]) -> Vec<std::ops::Range<usize>> {
    let bits = Bits::from_slice(stream);
    let mut starts: Vec<usize> =
        (0..bits.len() - 64).filter(|&at| bits[at..at + 56] == bits[..56]).collect();
    starts.remove(1);
    *starts.last_mut().unwrap() = bits.len();
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn custom(
    text: &str,
    length: usize,
) -> (BlockCode, impl Fn() -> Decoder, Code<Box<dyn BurstCode>>) {
    let spec: burst_codes::Spec = ron::from_str(text).unwrap();
    let code = spec.code(length, &Params::new()).unwrap();
    let block_code =
        BlockCode::custom("test", length, move |length| spec.code(length, &Params::new())).unwrap();
    let known = block_code.clone();
    let decoder = move || {
        let known = known.clone();
        Decoder::new().with_codes(move |_, _| Some(Ok(known.clone())))
    };
    (block_code, decoder, code)
}

/// A burst of each size at every bit of the stream, while every unit that it does not touch has a
/// burst of its own close to one end.
fn sweep(text: &str, length: usize, extra_bytes: usize, every: usize) {
    let (block_code, decoder, code) = custom(text, length);
    let file = noise(2 * block_code.payload_len() + extra_bytes, 1);
    let stream = protect(&block_code, &file);
    let (bits, units, channel, rng) =
        (Bits::from_slice(&stream), units(&stream), code.channel(), &mut seeded_rng(2));
    let shapes = channel.shapes();
    let cases =
        shapes.iter().flat_map(|shape| shape.starts(bits.len()).map(move |start| (shape, start)));
    for (case, (shape, start)) in cases.enumerate().step_by(every * by_tier(59, 1)) {
        let mut bursts = vec![channel.sample_at(bits, shape.change(), start, rng).unwrap()];
        let end = start + shape.removed();
        for (number, unit) in
            units.iter().enumerate().filter(|(_, unit)| end < unit.start || unit.end < start)
        {
            let shape = shapes[(case / 7 + number) % shapes.len()];
            let offset = 1 + (case * 31 + number * 17) % 75;
            let start = if (case >> number) & 1 == 0 {
                unit.start + offset
            } else {
                unit.end - offset - shape.removed()
            };
            bursts.push(channel.sample_at(bits, shape.change(), start, rng).unwrap());
        }
        bursts.sort();
        let outcome = decoder().decode_all(&damaged(&stream, &bursts));
        assert!(
            outcome.as_ref() == Ok(&file),
            "{text}: {bursts:?} in {units:?}: {:?}",
            outcome.err()
        );
    }
}

#[test]
fn every_position_with_construction_4() {
    sweep("AtMost(3)", 256, 5, 1);
    sweep("AtMost(8)", 403, 0, 1);
}

#[test]
fn every_position_with_other_codes() {
    sweep("Exact(8)", 200, 1, 1);
    sweep("Vt", 150, 2, 1);
    sweep("C21", 150, 0, 1);
    sweep("NonConsecutive(4)", 256, 3, 3);
    sweep("Scattered(row: C21, b: 2, span: 4)", 200, 0, 1);
    sweep("LevelIntersection([Exact(8), Exact(16)])", 400, 0, 1);
    sweep("Crc(model: Window, b: 32)", 256, 0, 23);
}

#[test]
fn every_position_across_the_standard_codes_boundaries() {
    let (block_code, decoder, code) = custom("AtMost(8)", BlockCode::STANDARD_LENGTH);
    let file = noise(2 * block_code.payload_len() + 99, 1);
    let (stream, rng) = (protect(&block_code, &file), &mut seeded_rng(3));
    for boundary in units(&stream).iter().skip(1).map(|unit| unit.start) {
        for (start, change) in (boundary - 24..boundary + 88)
            .flat_map(|start| [-8, -3, -1, 1, 5, 8].map(|change| (start, change)))
            .step_by(by_tier(37, 1))
        {
            let burst =
                code.channel().sample_at(Bits::from_slice(&stream), change, start, rng).unwrap();
            assert!(
                decoder().decode_all(&damaged(&stream, &[burst])).as_ref() == Ok(&file),
                "{burst}"
            );
        }
    }
}

#[test]
fn awkward_files_in_both_bit_orders_within_the_overhead() {
    let code = BlockCode::standard().unwrap();
    let (payload, nested) = (code.payload_len(), protect(&code, &noise(9000, 1)));
    let files = [
        vec![],
        vec![0],
        vec![0; 300_000],
        b"abc".repeat(9000),
        noise(payload - 1, 2),
        noise(payload, 3),
        noise(payload + 1, 4),
        nested,
    ];
    for (file, order) in
        files.iter().flat_map(|file| [(file, BitOrder::Msb), (file, BitOrder::Lsb)])
    {
        let stream = Encoder::new(code.clone(), order).encode_all(file).unwrap();
        assert!(
            stream.len() as f64 <= 1.015 * file.len() as f64 + 400.0,
            "{} for {}",
            stream.len(),
            file.len()
        );
        let (back, outcome, report) = salvage(Decoder::new(), &stream, 777);
        assert!(&back == file && outcome.is_ok() && report.repaired_blocks() == 0);
        for seed in 0..by_tier(2, 8) {
            let damaged = corrupt(&stream, Bursts::new(Model::AtMost, 8).unwrap(), seed);
            let (back, outcome, report) = salvage(Decoder::new(), &damaged, 100_000);
            assert!(&back == file && outcome.is_ok(), "{outcome:?}");
            assert_eq!(
                (report.bit_order(), report.blocks()),
                (Some(order), file.len().div_ceil(payload) as u64)
            );
            assert!(report.repaired_blocks() + 1 >= report.blocks());
        }
    }
}

#[test]
fn the_crc_code_survives_four_lost_bytes_or_a_patch_of_flips() {
    let (code, file) =
        (block_code("Crc(model: Window, b: 32)", BlockCode::STANDARD_LENGTH), noise(20_000, 1));
    let mut stream = protect(&code, &file);
    stream.drain(14_000..14_004);
    stream[9000..9004].iter_mut().for_each(|byte| *byte ^= 0xa5);
    stream.drain(3..7);
    assert_eq!(Decoder::new().decode_all(&stream), Ok(file));
}

#[test]
fn the_blocks_check_settles_an_ambiguity() {
    let text = "With(Crc(model: AtMost, b: 8), (degree: 15))";
    assert!(
        Crc::<UpTo<U8>>::build(1024, &Params::new().with_degree(15)).unwrap().ambiguity() > 0.9
    );
    let file = noise(20_000, 1);
    let stream =
        corrupt(&protect(&block_code(text, 1024), &file), Deletions::exactly(8).unwrap(), 1);
    assert_eq!(Decoder::new().decode_all(&stream), Ok(file));
}

#[test]
fn a_code_of_one_length_pads_its_last_block() {
    let fixed = |length| Code::<Exact<U8>>::new(BuildError::check_range("n", length, 2048..=2048)?);
    let code = BlockCode::custom("fixed", 2048, fixed).unwrap();
    let stream = corrupt(&protect(&code, &noise(700, 1)), Deletions::exactly(8).unwrap(), 1);
    assert_eq!(Decoder::new().decode_all(&stream), Err(StreamError::UnknownCode("fixed".into())));
    assert_eq!(
        Decoder::new().with_codes(move |_, _| Some(Ok(code.clone()))).decode_all(&stream),
        Ok(noise(700, 1))
    );
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_code_length_and_cut(
        text in prop::sample::select(vec!["AtMost(5)", "Exact(3)", "Exact(64)", "Cheng2(4)", "Cheng3(4)", "Levenshtein", "Crc(model: Window, b: 64)"]),
        length in 700..3000_usize,
        size in 0..5000_usize,
        piece in 1..2000_usize,
        seed: u64,
    ) {
        let (code, file) = (block_code(text, length), noise(size, seed));
        let channel = burst_codes::Bursts::of(custom(text, length).2.channel()).unwrap();
        let (back, outcome, _) = salvage(Decoder::new(), &corrupt(&protect(&code, &file), channel, seed), piece);
        prop_assert_eq!(outcome, Ok(()));
        prop_assert!(back == file);
    }
}
