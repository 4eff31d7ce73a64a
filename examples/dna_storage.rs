//! A text stored as strands of DNA, and read back from a shuffled pool of damaged reads.
//!
//! The error rates are those that Gimpel, Stark, Heckel and Grass measured for their dt4dds
//! (<https://github.com/fml-ethz/dt4dds>): Twist synthesis, and the worse end for Illumina's iSeq.
//!
//! `cargo run --release --example dna_storage -- FILE`

use burst_codes::prelude::*;
use burst_codes::rand::seq::SliceRandom;
use burst_codes::{Aligned, Alphabet, GcShare, Independent, MaxRun, RandomChannel};
use std::error::Error;

/// Any edit within four bases, with no base four times in a row, and 40 to 60% of G and C.
type Strand = GcShare<MaxRun<Aligned<Crc<AnyEdit<U8>>, U2>, U3>, U40, U60>;

/// A strand's message is its number, how many bytes it holds, and those.
const PAYLOAD: usize = 27;
const READS: usize = 6;

fn run(path: &str) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let code = Code::<Strand>::for_message(8 * (4 + 1 + PAYLOAD))?;
    let strand = |(number, bytes): (u32, &[u8])| {
        let mut message = [&number.to_le_bytes()[..], &[bytes.len() as u8], bytes].concat();
        message.resize(code.message_len() / 8, 0);
        code.encode(Bits::from_slice(&message))
    };
    let strands = (0..).zip(text.chunks(PAYLOAD)).map(strand).collect::<Result<Vec<_>, _>>()?;
    println!("{} bytes are {} strands of {} bases", text.len(), strands.len(), code.length() / 2);
    strands.iter().take(2).for_each(|strand| println!("  {}", Alphabet::Dna.format(strand)));

    // Of the deletions, 86% are one base long, 92% at most 2, 95% at most 4 and 97.7% at most 8.
    // The rest are spread over 9 to 12 here, and the rate is taken as that of deletions and not of
    // lost bases.
    let lengths = [[86.0, 6.0, 1.5, 1.5], [0.675; 4], [0.575; 4]].concat();
    let channel = Independent::new(0.00057, 0.0, 0.0025)?.aligned(2)?.with_lengths(&lengths)?;
    let rng = &mut seeded_rng(1);
    let mut pool: Vec<Word> = strands
        .iter()
        .flat_map(|strand| [strand; READS])
        .map(|strand| channel.damage(strand, rng))
        .collect();
    pool.shuffle(rng);

    let (mut pieces, mut repaired, mut failed) = (std::collections::BTreeMap::new(), 0, 0);
    for read in &pool {
        let Ok(decoded) = code.decode(read) else {
            failed += 1;
            continue;
        };
        repaired += decoded.bursts().len();
        let message = decoded.into_message().into_vec();
        let (number, rest) = message.split_first_chunk().ok_or("a message has a number")?;
        pieces.insert(
            u32::from_le_bytes(*number),
            rest[1..].iter().take(rest[0].into()).copied().collect::<Vec<u8>>(),
        );
    }
    println!("of {} reads, {repaired} were repaired and {failed} were beyond repair", pool.len());
    if pieces.into_values().flatten().ne(text) {
        return Err("a strand had no good read, so the text did not come back".into());
    }
    println!("the text came back whole");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&std::env::args().nth(1).unwrap_or("README.md".into()))
}

#[test]
fn a_real_text_comes_back() -> Result<(), Box<dyn Error>> {
    run("../LICENSE-APACHE")
}
