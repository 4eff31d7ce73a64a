//! Trying an idea that is only a checksum so far. Which modulus does Levenshtein's code need?
//!
//! `cargo run --release --example draft_checksum`

use burst_codes::prelude::*;
use burst_codes::{Checksum, Searched};
use burst_lab::Lab;

const LENGTH: usize = 12;

/// The sum of the positions where a run ends, with a 0 taken to follow the word.
fn run_ends(word: &Bits) -> u64 {
    let next = word.iter().by_vals().skip(1).chain([false]);
    word.iter()
        .by_vals()
        .zip(next)
        .zip(1..)
        .filter(|((bit, next), _)| bit != next)
        .map(|(_, position)| position)
        .sum()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lab = Lab::new();
    for modulus in [2 * LENGTH as u64 - 2, 2 * LENGTH as u64] {
        let draft = Searched::with_channel(
            Checksum::new(LENGTH, modulus, run_ends)?,
            Bursts::new(Model::AtMost, 2)?,
        )?;
        let report = lab.verify(&draft)?;
        match report.counterexample() {
            Some(found) => println!("modulo {modulus}: {found}"),
            None => println!(
                "modulo {modulus}: a code, with {:.2} bits of redundancy",
                lab.measure(&draft)?.redundancy()
            ),
        }
        assert_eq!(report.is_ok(), modulus == 2 * LENGTH as u64);
    }
    Ok(())
}

#[test]
#[ignore = "slow tier"]
fn it_runs() {
    main().unwrap();
}
