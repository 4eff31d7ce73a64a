//! A code of one's own over four symbols, plugged in, proved and set beside the library's.
//!
//! It is Tenengolts's code (IEEE Trans. Inf. Theory 30, 1984): VT on the places where the symbols
//! do not fall, and their sum. Only the checksums are written here. `Searched` decodes, and `Code`
//! encodes.
//!
//! `cargo run --release --example four_symbols`

use burst_codes::prelude::*;
use burst_codes::{Aligned, Alphabet, DiffVt, Searched, symbols};
use burst_lab::{Lab, Noise, check_laws};

/// The family, and how many symbols a word has.
#[derive(Debug)]
struct Tenengolts(usize);

impl Build for Tenengolts {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self(length / 2))
    }
}

impl Family for Tenengolts {
    fn length(&self) -> usize {
        2 * self.0
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.0 as u64, 4]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let pairs = symbols(word, 2).zip(symbols(word, 2).skip(1));
        let rises = pairs.zip(1..).filter(|((one, next), _)| next >= one).map(|(_, place)| place);
        out.push(rises.sum::<u64>() % self.0 as u64);
        out.push(symbols(word, 2).map(u64::from).sum::<u64>() % 4);
        Ok(())
    }
}

/// One lost or added symbol: a burst of exactly two bits, aligned to two bits.
type Mine = Aligned<Searched<Tenengolts, Exactly<U2>>, U2>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let lab = Lab::new();
    assert!(lab.verify(&Mine::new(2 * 6)?)?.is_ok());
    check_laws!(Mine, burst_lab::kit::Kit::new().with_cases(32).with_lengths(2..=40))?;
    for family in [&Mine::new(2 * 8)? as &dyn Family, &Aligned::<DiffVt, U2>::new(2 * 8)?] {
        println!("{}: {:.2} bits on 8 symbols", family.name(), lab.measure(family)?.redundancy());
    }

    let code = Code::<Mine>::new(2 * 40)?;
    let sent = code.encode(&random_word(code.message_len(), &mut seeded_rng(1)))?;
    println!("{} carries {} bits", Alphabet::Dna.format(&sent), code.message_len());
    assert_eq!(lab.simulate(&code, Noise::new(code.channel()), 200, 1)?.failed().count(), 0);
    Ok(())
}

#[test]
#[ignore = "slow tier"]
fn it_runs() {
    main().unwrap();
}
