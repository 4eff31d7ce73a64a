//! Sends a file block by block through a channel that loses or adds four bits in every block: first
//! with the paper's Construction 2, and then with one part swapped.
//!
//! `cargo run --release --example send_file -- FILE`

use burst_codes::prelude::*;
use burst_lab::Lab;
use burst_lab::bounds::min_redundancy;
use std::error::Error;

const LENGTH: usize = 1024;

type Paper = Interleaved<RunLimited<Vt>, Svt, U4>;
type Swapped = Interleaved<RunLimited<Vt>, Vt, U4>;

fn send<F: BurstCode + Build>(file: &[u8]) -> Result<(), Box<dyn Error>> {
    let code = Code::<F>::new(LENGTH)?;
    let channel = Deletions::exactly(4)?.or_insertions();
    let (mut rng, mut arrived, mut bursts) = (seeded_rng(1), Word::new(), 0);
    for block in Bits::from_slice(file).chunks(code.message_len()) {
        let mut message = block.to_bitvec();
        message.resize(code.message_len(), false);
        let received = channel.transmit(&code.encode(&message)?, &mut rng)?;
        let decoded = code.decode(&received)?;
        bursts += decoded.bursts().len();
        arrived.extend_from_bitslice(&decoded.message()[..block.len()]);
    }
    if arrived.into_vec() != file {
        return Err("the file did not come back".into());
    }
    println!("{}", code.family().name());
    println!("  all {} bytes came back through {bursts} bursts", file.len());
    println!(
        "  bits per block: encoder {}, best coset {:.2}, lower bound {:.2}",
        code.redundancy(),
        Lab::new().measure(&F::new(LENGTH)?)?.redundancy(),
        min_redundancy(LENGTH, 4)?,
    );
    Ok(())
}

fn run(path: &str) -> Result<(), Box<dyn Error>> {
    let file = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    send::<Paper>(&file)?;
    send::<Swapped>(&file)
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&std::env::args().nth(1).unwrap_or("README.md".into()))
}

#[test]
fn a_real_file_comes_back() -> Result<(), Box<dyn Error>> {
    run("../Cargo.lock")
}
