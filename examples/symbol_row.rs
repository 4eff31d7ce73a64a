//! A row of symbols of one's own, plugged into `Interleaved` as its locating row.
//!
//! The row is Tenengolts' code (IEEE Trans. Inf. Theory 30, 1984), for any alphabet. The sum of the
//! symbols tells which one has slipped. The *signature* has a one wherever the row does not fall,
//! and a VT checksum on it tells where. The example measures what it costs to put this row in place
//! of the library's `DiffVt`.
//!
//! `cargo run --release --example symbol_row`

use burst_codes::prelude::*;
use burst_codes::{DiffSvt, ExactSymbols, OverAlphabet};
use burst_lab::{Lab, check_laws, kit::Kit};

#[derive(Debug)]
struct Tenengolts {
    symbols: usize,
    size: AlphabetSize,
}

impl Tenengolts {
    fn residues(&self, row: &[u8]) -> [u64; 2] {
        let signature = (1..row.len()).filter(|&at| row[at] >= row[at - 1]);
        let sum: usize = row.iter().map(|&symbol| usize::from(symbol)).sum();
        [(signature.sum::<usize>() % self.symbols) as u64, (sum % self.size.q()) as u64]
    }
}

impl Build for Tenengolts {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let size = params.alphabet_size()?;
        Ok(Self { symbols: size.check_length(length)?, size })
    }
}

impl Family for Tenengolts {
    fn length(&self) -> usize {
        self.size.bits_for(self.symbols)
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.size
    }

    fn moduli(&self) -> Vec<u64> {
        vec![self.symbols as u64, self.size.q() as u64]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let row: Vec<u8> = self.size.unpack(word).collect();
        for residue in self.residues(&row) {
            out.push(residue);
        }
        Ok(())
    }
}

impl SingleDeletionCode for Tenengolts {
    /// It tries each position, which is enough for a first draft.
    fn find_slip(&self, received: &Bits, syndrome: &Syndrome, _: &mut Scratch) -> Option<Slip> {
        let row: Vec<u8> = self.size.unpack(received).collect();
        let fits = |parts: &[&[u8]]| syndrome.residues() == self.residues(&parts.concat());
        if row.len() > self.symbols {
            let position = (0..row.len()).find(|&at| fits(&[&row[..at], &row[at + 1..]]))?;
            return Some(Slip::Inserted { position });
        }
        let q = self.size.q() as u64;
        let symbol = ((syndrome.residues().get(1)? + q - self.residues(&row)[1]) % q) as u8;
        let position = (0..=row.len()).find(|&at| fits(&[&row[..at], &[symbol], &row[at..]]))?;
        Some(Slip::DeletedSymbol { position, symbol })
    }
}

/// A burst of three symbols out of three.
type Mine = OverAlphabet<Interleaved<RunLimited<Tenengolts>, DiffSvt, U3>, U3>;
type Library = OverAlphabet<ExactSymbols<U3>, U3>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ternary = AlphabetSize::new(3)?;
    let kit = || Kit::new().with_cases(32);
    let over_three = kit().with_params(Params::new().with_alphabet_size(ternary));
    println!("Tenengolts obeys the laws of {:?}", check_laws!(Tenengolts, over_three)?);
    check_laws!(Mine, kit())?;

    let lab = Lab::new();
    let proof = lab.verify(&Mine::new(ternary.bits_for(8))?)?;
    assert!(proof.is_ok());

    // Both rows have q·m cosets, so the two families are about equally large.
    for symbols in [24, 300] {
        let length = ternary.bits_for(symbols);
        for family in [&Mine::new(length)? as &dyn Family, &Library::new(length)?] {
            let measured = lab.measure(family)?;
            let figure = format!("{:.2} bits ({})", measured.redundancy(), measured.method());
            println!("n = {symbols}: {figure} for {}", family.name());
        }
    }

    // But this row has no encoder of its own, so `Code` sends the syndrome after the message.
    let mine = Code::<Mine>::new(ternary.bits_for(300))?;
    let library = Code::<Library>::new(ternary.bits_for(300))?;
    println!("the encoders spend {} and {} bits", mine.redundancy(), library.redundancy());

    let mut rng = seeded_rng(1);
    let message = random_word(mine.message_len(), &mut rng);
    let received = mine.channel().transmit(&mine.encode(&message)?, &mut rng)?;
    assert_eq!(mine.decode(&received)?.message(), message);
    Ok(())
}

#[test]
#[ignore = "slow tier"]
fn it_runs() {
    main().unwrap();
}
