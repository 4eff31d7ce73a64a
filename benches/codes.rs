//! Encoding and decoding 64 MiB, beside `memcpy` of the same bytes and the other engines.
//!
//! Every pass is one batch. It reads one buffer of 64 MiB and writes another, as the copy does, and
//! every decoded block has a burst. The run ends with each speed as a share of the copy's.

mod timing;

use burst_codes::kernels::{self, Engine};
use burst_codes::prelude::*;
use burst_codes::{ExactSymbols, OverAlphabet, Spec};
use criterion::Criterion;
use timing::Timings;

const BYTES: usize = 64 << 20;

struct Bench<'a> {
    criterion: Criterion,
    timings: Timings,
    data: &'a [u8],
    out: Word,
}

impl Bench<'_> {
    /// Times `code` on the first `bytes` of the data.
    fn code(&mut self, name: &str, code: &impl Codec, bytes: usize) {
        let messages: Vec<&Bits> =
            Bits::from_slice(&self.data[..bytes]).chunks_exact(code.message_len()).collect();
        let scratch = &mut Scratch::new();
        let out = &mut self.out;
        self.timings.bench(&mut self.criterion, &format!("{name}/encode"), bytes, || {
            out.clear();
            code.encode_batch(&messages, out, scratch).unwrap();
        });

        // The received words are made on first use, so that a filtered run does not wait for them.
        let mut prepared = None;
        self.timings.bench_prepared(
            &mut self.criterion,
            &format!("{name}/decode"),
            bytes,
            |clock| {
                let (received, ends) = prepared.get_or_insert_with(|| {
                    let (mut received, mut ends, rng) = (Word::new(), vec![0], &mut seeded_rng(2));
                    for message in &messages {
                        kernels::append(
                            &mut received,
                            &code.channel().transmit(&code.encode(message).unwrap(), rng).unwrap(),
                        );
                        ends.push(received.len());
                    }
                    (received, ends)
                });
                let words: Vec<&Bits> =
                    ends.windows(2).map(|ends| &received[ends[0]..ends[1]]).collect();
                out.clear();
                clock.time(|| code.decode_batch(&words, out, scratch).unwrap());
                assert!(kernels::equal(
                    out,
                    &Bits::from_slice(self.data)[..messages.len() * code.message_len()]
                ));
            },
        );
    }

    fn typed_and_boxed<F: BurstCode + Build>(&mut self, name: &str, spec: Spec, length: usize) {
        self.code(&format!("{name} n={length}"), &Code::<F>::new(length).unwrap(), BYTES);
        self.code(
            &format!("{name} n={length} run-time"),
            &spec.code(length, &Params::new()).unwrap(),
            BYTES,
        );
    }
}

fn main() {
    let data = random_word(8 * BYTES, &mut seeded_rng(1)).into_vec();
    let mut bench = Bench {
        criterion: timing::criterion(),
        timings: Timings::beside_memcpy(&data),
        data: &data,
        out: Word::repeat(true, 9 * BYTES),
    };

    bench.typed_and_boxed::<Vt>("vt", Spec::Vt, 65536);
    bench.typed_and_boxed::<Exact<U4>>("exact-4", Spec::Exact(4), 65536);
    bench.typed_and_boxed::<Exact<U8>>("exact-8", Spec::Exact(8), 8192);
    bench.code("exact-4 n=1024", &Code::<Exact<U4>>::new(1024).unwrap(), BYTES);
    bench.typed_and_boxed::<AtMost<U8>>("at-most-8", Spec::AtMost(8), 32768);
    let crc = Code::<Crc<AnyEdit<U32>>>::new(32768).unwrap();
    bench.code("crc-window-32 n=32768", &crc, BYTES);
    let of_bytes = Code::<OverAlphabet<ExactSymbols<U4>, U256>>::new(8 * 4096).unwrap();
    bench.code("exact-symbols-4 n=4096 bytes", &of_bytes, BYTES);

    for engine in Engine::available().iter().filter(|&&engine| engine != Engine::fastest()) {
        assert!(engine.activate());
        let bytes = if *engine == Engine::Naive { BYTES / 64 } else { BYTES };
        bench.code(&format!("vt n=65536 {engine:?}"), &Code::<Vt>::new(65536).unwrap(), bytes);
        bench.code(
            &format!("exact-4 n=65536 {engine:?}"),
            &Code::<Exact<U4>>::new(65536).unwrap(),
            bytes,
        );
        bench.code(
            &format!("at-most-8 n=32768 {engine:?}"),
            &Code::<AtMost<U8>>::new(32768).unwrap(),
            bytes,
        );
        bench.code(
            &format!("exact-4 n=1024 {engine:?}"),
            &Code::<Exact<U4>>::new(1024).unwrap(),
            bytes,
        );
        bench.code(&format!("crc-window-32 n=32768 {engine:?}"), &crc, bytes);
    }
    bench.timings.print_shares();
}
