//! 10,000 words at n = 1024, from a byte or an `i64` for each bit, and to a byte for each.
//! `crates/burst-py/bench.py` runs this, and does the same work from Python.

mod timing;

use burst_codes::prelude::*;
use std::hint::black_box;
use timing::Timings;

const WORDS: usize = 10_000;

/// The lowest bit of each of eight bytes.
const LOWS: u64 = 0x0101_0101_0101_0101;

fn pack(bits: &[u8], packed: &mut Vec<u8>) {
    let ((whole, rest), mut last) = (bits.as_chunks(), [0; 8]);
    last[..rest.len()].copy_from_slice(rest);
    let gather = |eight: &[u8; 8]| {
        (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    packed.clear();
    packed.extend(whole.iter().map(gather));
    packed.push(gather(&last));
}

fn unpack(word: &Bits, aligned: &mut Word, bits: &mut Vec<u8>) {
    let spread = |&byte: &u8| {
        ((((u64::from(byte) * LOWS) & 0x8040_2010_0804_0201) + 0x7f * LOWS) >> 7 & LOWS)
            .to_le_bytes()
    };
    let end = bits.len() + word.len();
    aligned.clear();
    burst_codes::kernels::append(aligned, word);
    bits.extend(aligned.as_raw_slice().iter().flat_map(spread));
    bits.truncate(end);
}

fn main() {
    let (code, rng) = (Code::<Exact<U4>>::new(1024).unwrap(), &mut seeded_rng(1));
    let (mut criterion, mut timings, length) =
        (timing::criterion(), Timings::default(), code.message_len());
    let as_bytes = |word: &Bits| word.iter().by_vals().map(u8::from).collect::<Vec<_>>();
    let all = random_word(WORDS * length, rng);
    let damaged =
        |message| as_bytes(&code.channel().transmit(&code.encode(message).unwrap(), rng).unwrap());
    let (messages, received): (_, Vec<_>) =
        (as_bytes(&all), all.chunks(length).map(damaged).collect());
    let (mut packed, mut aligned, mut scratch) = (Vec::new(), Word::new(), Scratch::new());

    let mut encode = |name: &str, pack_row: &mut dyn FnMut(usize, &mut Vec<u8>)| {
        timings.bench(&mut criterion, name, messages.len(), || {
            let (mut sent, mut word) = (Vec::with_capacity(WORDS * 1024), Word::new());
            for row in 0..WORDS {
                pack_row(row, &mut packed);
                code.encode_into(&Bits::from_slice(&packed)[..length], &mut word, &mut scratch)
                    .unwrap();
                unpack(&word, &mut aligned, &mut sent);
            }
            black_box(sent);
        });
    };
    encode("batch/encode", &mut |row, packed| pack(&messages[row * length..][..length], packed));
    let (wide, mut narrow): (Vec<i64>, _) =
        (messages.iter().map(|&bit| bit.into()).collect(), Vec::new());
    encode("batch/encode_int64", &mut |row, packed| {
        narrow.clear();
        narrow.extend(wide[row * length..][..length].iter().map(|&bit| bit as u8));
        pack(&narrow, packed);
    });
    timings.bench_prepared(&mut criterion, "batch/decode", messages.len(), |clock| {
        let (mut back, mut decoded) = (Vec::with_capacity(messages.len() + 8), Decoded::default());
        clock.time(|| {
            for word in &received {
                pack(word, &mut packed);
                code.decode_into(
                    &Bits::from_slice(&packed)[..word.len()],
                    &mut decoded,
                    &mut scratch,
                )
                .unwrap();
                unpack(decoded.message(), &mut aligned, &mut back);
            }
        });
        assert!(back == messages);
    });
    for job in ["encode", "encode_int64", "decode"] {
        timings
            .seconds(&format!("batch/{job}"))
            .inspect(|seconds| println!("seconds to {job}: {seconds}"));
    }
}
