//! A program that encodes or decodes 64 MiB whenever it is asked to, and prints the seconds.
//!
//! It is compiled for today's crates and for a release's, each with a module `batches` of its own.

use crate::batches;
use burst_codes::kernels;
use burst_codes::prelude::*;
use std::time::Instant;

pub const BYTES: usize = 64 << 20;

/// Does `job` on the `code` for each line of the standard input.
pub fn serve(code: &str, job: &str) {
    match code {
        "exact" => serve_code(&Code::<Exact<U4>>::new(1024).unwrap(), job),
        _ => serve_code(&Code::<AtMost<U8>>::new(32768).unwrap(), job),
    }
}

fn serve_code(code: &impl Codec, job: &str) {
    let rng = &mut seeded_rng(1);
    let data = random_word(8 * BYTES / code.message_len() * code.message_len(), rng);
    let messages: Vec<&Bits> = data.chunks(code.message_len()).collect();

    let mut sent = Word::new();
    let mut damaged = Word::new();
    let mut ends = vec![0];
    for message in &messages {
        let word = code.encode(message).unwrap();
        kernels::append(&mut sent, &word);
        kernels::append(&mut damaged, &code.channel().transmit(&word, rng).unwrap());
        ends.push(damaged.len());
    }
    let received: Vec<&Bits> = ends.windows(2).map(|ends| &damaged[ends[0]..ends[1]]).collect();

    let mut out = Word::repeat(true, 9 * BYTES);
    for _ in std::io::stdin().lines() {
        out.clear();
        let began = Instant::now();
        let expected = if job == "encode" {
            batches::encode(code, &messages, &mut out);
            &sent
        } else {
            batches::decode(code, &received, &mut out);
            &data
        };
        let seconds = began.elapsed().as_secs_f64();
        assert!(kernels::equal(&out, expected));
        println!("{seconds}");
    }
}
