//! Sends a file through a link that loses, adds or garbles one byte in 2,000, at random places.
//!
//! `cargo run --profile quick -p burst-examples -- FILE`

use burst_stream::{BitOrder, Corruptor, Decoder, Encoder, LinkErrors, Reader};
use std::error::Error;
use std::io::Read;

fn run(path: &str) -> Result<(), Box<dyn Error>> {
    let file = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let stream = Encoder::with_overhead(0.05)?.encode_all(&file)?;
    println!("{path}: {} bytes went out as {}", file.len(), stream.len());

    let mut link = Corruptor::at_rate(1.0 / 2000.0, LinkErrors::bytes(), BitOrder::Msb, 1)?;
    let mut received = Vec::new();
    link.push(&stream, &mut received)?;
    println!("the link made {} errors", link.finish(&mut received)?);

    let (mut reader, mut arrived) = (Reader::new(&received[..], Decoder::new()), Vec::new());
    reader.read_to_end(&mut arrived)?;
    println!("{}", reader.report());
    if arrived == file { Ok(()) } else { Err("the file did not come back".into()) }
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&std::env::args().nth(1).unwrap_or("README.md".into()))
}

#[test]
fn a_real_file_comes_back() -> Result<(), Box<dyn Error>> {
    run("../Cargo.lock")
}
