//! Worse damage is an error that names the bytes, and never wrong data.

use crate::*;
use burst_stream::Fault;
use proptest::prelude::*;
use std::ops::Range;

const PAYLOAD: u64 = 4055;

struct Case {
    file: Vec<u8>,
    stream: Vec<u8>,
    /// Where each of the six blocks and the trailer begin.
    starts: Vec<usize>,
}

fn case() -> Case {
    let file = noise(5 * PAYLOAD as usize + 1000, 1);
    let stream = protect(&BlockCode::standard().unwrap(), &file);
    Case { starts: markers(&stream)[2..].to_vec(), file, stream }
}

fn blocks(range: Range<u64>) -> Range<u64> {
    range.start * PAYLOAD..range.end * PAYLOAD
}

/// What `--keep-going` must write: the file, with zeros for just the lost ranges.
fn survivors(file: &[u8], faults: &[Fault]) -> Vec<u8> {
    let mut expected = file.to_vec();
    for fault in faults {
        match fault {
            Fault::Lost(bytes) => expected[bytes.start as usize..bytes.end as usize].fill(0),
            Fault::LostFrom(start) => expected.truncate(*start as usize),
            _ => {}
        }
    }
    expected
}

#[track_caller]
fn reports(case: &Case, faults: &[Fault]) {
    for piece in [61, 1 << 20] {
        let (written, outcome, report) = salvage(Decoder::new().keep_going(), &case.stream, piece);
        assert_eq!(report.faults(), faults);
        assert!(
            matches!(outcome, Err(StreamError::Damaged(_)))
                && written == survivors(&case.file, faults)
        );
        let (written, outcome, report) = salvage(Decoder::new(), &case.stream, piece);
        assert!(outcome.is_err() && case.file.starts_with(&written) && report.faults() == faults);
    }
}

#[test]
fn two_bursts_in_a_block_and_flipped_bits() {
    let mut case = case();
    case.stream[case.starts[5] + 500] ^= 0x10;
    case.stream[case.starts[3] + 2000] ^= 0x01;
    case.stream.remove(case.starts[1] + 3000);
    case.stream.remove(case.starts[1] + 30);
    reports(
        &case,
        &[
            Fault::Lost(blocks(1..2)),
            Fault::Lost(blocks(3..4)),
            Fault::Lost(5 * PAYLOAD..5 * PAYLOAD + 1000),
        ],
    );
}

#[test]
fn a_hole_and_then_a_block_without_its_marker() {
    let mut case = case();
    case.stream.remove(case.starts[3] + 2);
    case.stream.drain(case.starts[1] + 100..case.starts[2] + 1234);
    reports(&case, &[Fault::Lost(blocks(1..3))]);
}

#[test]
fn a_cut_off_end() {
    let mut case = case();
    case.stream.truncate(case.stream.len() - 10);
    reports(&case, &[Fault::ShortTrailer]);
    case.stream.truncate(case.starts[3] + 100);
    reports(&case, &[Fault::LostFrom(3 * PAYLOAD)]);
    case.stream.truncate(case.starts[2]);
    reports(&case, &[Fault::LostFrom(2 * PAYLOAD)]);
}

#[test]
fn repeated_swapped_and_missing_blocks() {
    let whole = case();
    let reordered = |order: &[usize]| {
        let blocks =
            order.iter().map(|&block| &whole.stream[whole.starts[block]..whole.starts[block + 1]]);
        let parts: Vec<&[u8]> = [&whole.stream[..whole.starts[0]]]
            .into_iter()
            .chain(blocks)
            .chain([&whole.stream[whole.starts[6]..]])
            .collect();
        Case { stream: parts.concat(), ..case() }
    };
    reports(&reordered(&[0, 1, 1, 2, 3, 4, 5]), &[Fault::Misplaced(blocks(1..2))]);
    reports(&reordered(&[0, 2, 1, 3, 4, 5]), &[Fault::Misplaced(blocks(1..2))]);
    reports(&reordered(&[1, 2, 3, 5]), &[Fault::Lost(blocks(0..1)), Fault::Lost(blocks(4..5))]);
    reports(&reordered(&[]), &[Fault::Lost(0..whole.file.len() as u64)]);
}

#[test]
fn bytes_that_belong_to_no_block() {
    let (mut case, length) = (case(), case().stream.len() as u64);
    case.stream.extend([0; 5000]);
    assert_eq!(Decoder::new().decode_all(&case.stream), Ok(case.file.clone()));
    case.stream.truncate(length as usize);
    case.stream.extend(protect(&BlockCode::standard().unwrap(), b"a second file"));
    let end = case.stream.iter().rposition(|&byte| byte != 0).unwrap() as u64 + 1;
    reports(&case, &[Fault::Stray(length..end)]);

    for at in [0, case.starts[2], case.starts[6]] {
        let mut case = self::case();
        case.stream.splice(at..at, noise(300, 7));
        let (written, outcome, report) = salvage(Decoder::new(), &case.stream, 500);
        assert!(outcome.is_err() && case.file.starts_with(&written), "{at}");
        assert!(
            at == case.starts[6] || report.faults() == [Fault::Stray(at as u64..at as u64 + 300)]
        );
    }
}

#[test]
fn a_block_of_another_file_fails_the_whole_check() {
    let (mut case, other) = (case(), protect(&BlockCode::standard().unwrap(), &noise(20_000, 9)));
    let block = case.starts[1]..case.starts[2];
    case.stream[block.clone()].copy_from_slice(&other[block]);
    let (_, outcome, report) = salvage(Decoder::new(), &case.stream, 1 << 20);
    assert!(outcome.is_err() && report.faults() == [Fault::Mismatch]);
}

#[test]
fn what_is_no_stream() {
    for bytes in [
        vec![],
        b"hello".to_vec(),
        noise(200_000, 1),
        vec![0; 200_000],
        case().stream[500..].to_vec(),
    ] {
        assert_eq!(Decoder::new().decode_all(&bytes), Err(StreamError::NoHeader));
    }
}

/// The standard code, counting its decodings.
#[derive(Debug)]
struct Counting(Code<AtMost<U8>>, std::sync::Arc<std::sync::atomic::AtomicUsize>);

impl Codec for Counting {
    fn length(&self) -> usize {
        self.0.length()
    }

    fn message_len(&self) -> usize {
        self.0.message_len()
    }

    fn channel(&self) -> &dyn BurstChannel {
        self.0.channel()
    }

    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        self.0.encode_into(message, word, scratch)
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.1.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        self.0.decode_into(received, decoded, scratch)
    }
}

#[test]
fn garbage_costs_a_bounded_number_of_decodings_for_each_block() {
    let calls = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let shared = calls.clone();
    let code = BlockCode::custom("counting", 1 << 15, move |length| {
        Ok(Counting(Code::new(length)?, shared.clone()))
    })
    .unwrap();
    let stream = protect(&code, &noise(100 * PAYLOAD as usize, 1));
    let (starts, size) = (markers(&stream), stream.len());
    let marked = |spacing: usize| {
        [&stream[starts[2]..][..8], &noise(spacing - 8, 2)].concat().repeat(size / spacing)
    };
    let mut alternating = stream[starts[2]..].to_vec();
    alternating.iter_mut().skip(99).step_by(2 * 4104).for_each(|byte| *byte ^= 1);
    for garbage in [noise(size, 3), marked(8), marked(100), marked(4104), marked(4200), alternating]
    {
        calls.store(0, std::sync::atomic::Ordering::Relaxed);
        let known = code.clone();
        let decoder = Decoder::new().with_codes(move |_, _| Some(Ok(known.clone())));
        assert!(decoder.decode_all(&[&stream[..starts[2]], &garbage].concat()).is_err());
        assert!(calls.load(std::sync::atomic::Ordering::Relaxed) < 100 * 70, "{calls:?}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// Holes, flips, noise and copies from elsewhere in the stream, in any number.
    #[test]
    fn no_damage_gives_wrong_bytes(
        size in 0..1500_usize,
        edits in prop::collection::vec((0..4_u8, any::<prop::sample::Index>(), any::<prop::sample::Index>(), 1..400_usize), 1..5),
        piece in 1..3000_usize,
    ) {
        let file = noise(size, 1);
        let mut stream = protect(&block_code("AtMost(3)", 1000), &file);
        for change in edits.into_iter() { edit(&mut stream, change); }
        let (written, outcome, report) = salvage(Decoder::new().keep_going(), &stream, piece);
        match outcome {
            Ok(()) => prop_assert!(written == file),
            Err(StreamError::NoHeader) => prop_assert!(written.is_empty()),
            Err(_) => prop_assert!(!report.faults().is_empty() && written == survivors(&file, report.faults())),
        }
    }
}
