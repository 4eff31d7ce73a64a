//! 10,000 words at n = 1024, from a byte or an `i64` for each bit, and to a byte for each.
//! `crates/burst-py/bench.py` runs this, and does the same work from Python.

mod timing;

use burst_codes::prelude::*;
use std::hint::black_box;
use std::iter::repeat_n;
use timing::Timings;

const WORDS: usize = 10_000;

/// The lowest bit of each of eight bytes.
const LOWS: u64 = 0x0101_0101_0101_0101;

/// Appends `bits` to `packed`, in [`packed_len`] bytes.
fn pack(bits: &[u8], packed: &mut Vec<u8>) {
    let (whole, rest) = bits.as_chunks();
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    let gather = |eight: &[u8; 8]| {
        (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    packed.extend(whole.iter().map(gather));
    packed.push(gather(&last));
}

fn packed_len(bits: usize) -> usize {
    bits / 8 + 1
}

/// The words of these `lengths` that were packed one after the other.
fn packed_words(packed: &[u8], lengths: impl Iterator<Item = usize>) -> Vec<&Bits> {
    let mut start = 0;
    let word = |length| {
        let word = &Bits::from_slice(&packed[start..])[..length];
        start += packed_len(length);
        word
    };
    lengths.map(word).collect()
}

/// A byte for each bit of `word`.
fn unpack(word: &Word) -> Vec<u8> {
    let spread = |&byte: &u8| {
        ((((u64::from(byte) * LOWS) & 0x8040_2010_0804_0201) + 0x7f * LOWS) >> 7 & LOWS)
            .to_le_bytes()
    };
    let mut bits: Vec<u8> = word.as_raw_slice().iter().flat_map(spread).collect();
    bits.truncate(word.len());
    bits
}

fn main() {
    let code = Code::<Exact<U4>>::new(1024).unwrap();
    let length = code.message_len();
    let rng = &mut seeded_rng(1);
    let as_bytes = |word: &Bits| word.iter().by_vals().map(u8::from).collect::<Vec<_>>();
    let all = random_word(WORDS * length, rng);
    let messages = as_bytes(&all);
    let damaged =
        |message| as_bytes(&code.channel().transmit(&code.encode(message).unwrap(), rng).unwrap());
    let received: Vec<Vec<u8>> = all.chunks(length).map(damaged).collect();

    let mut criterion = timing::criterion();
    let mut timings = Timings::default();
    let scratch = &mut Scratch::new();
    let mut packed = Vec::new();
    let mut results = Word::new();

    let mut encode = |name: &str, pack_row: &mut dyn FnMut(usize, &mut Vec<u8>)| {
        timings.bench(&mut criterion, name, messages.len(), || {
            packed.clear();
            for row in 0..WORDS {
                pack_row(row, &mut packed);
            }
            let rows = packed_words(&packed, repeat_n(length, WORDS));
            results.clear();
            code.encode_batch(&rows, &mut results, scratch).unwrap();
            black_box(unpack(&results));
        });
    };
    encode("batch/encode", &mut |row, packed| pack(&messages[row * length..][..length], packed));
    let wide: Vec<i64> = messages.iter().map(|&bit| bit.into()).collect();
    let mut narrow = Vec::new();
    encode("batch/encode_int64", &mut |row, packed| {
        narrow.clear();
        narrow.extend(wide[row * length..][..length].iter().map(|&bit| bit as u8));
        pack(&narrow, packed);
    });
    timings.bench_prepared(&mut criterion, "batch/decode", messages.len(), |clock| {
        let mut back = Vec::new();
        clock.time(|| {
            packed.clear();
            for word in &received {
                pack(word, &mut packed);
            }
            let words = packed_words(&packed, received.iter().map(Vec::len));
            results.clear();
            code.decode_batch(&words, &mut results, scratch).unwrap();
            back = unpack(&results);
        });
        assert!(back == messages);
    });
    for job in ["encode", "encode_int64", "decode"] {
        timings
            .seconds(&format!("batch/{job}"))
            .inspect(|seconds| println!("seconds to {job}: {seconds}"));
    }
}
