//! A bounded code of one's own, plugged into `Interleaved`.
//!
//! SVT works out where a slip was. This code does not care: it erases the whole window, and fills
//! it in from P parity bits, one for each position modulo P. That costs P bits, not log P + 1.
//!
//! `cargo run --release --example custom_code`

use burst_codes::prelude::*;
use burst_lab::{Lab, check_laws};

#[derive(Debug)]
struct Erasing {
    length: usize,
    window: usize,
}

impl Erasing {
    /// Bit j is the parity of the ones at positions j, j + P, j + 2P, ….
    fn parities(&self, word: &Bits) -> u64 {
        word.iter_ones().fold(0, |parities, position| parities ^ 1 << (position % self.window))
    }
}

impl Build for Erasing {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let window = params.window().ok_or(BuildError::Missing("the window"))?;
        Ok(Self { length, window: BuildError::check_range("the window", window, 1..=62)? })
    }
}

impl Family for Erasing {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        vec![1 << self.window]
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        out.push(self.parities(word));
        Ok(())
    }
}

impl BoundedDeletionCode for Erasing {
    fn widest_window(&self) -> usize {
        self.window
    }

    fn find_slip_within(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        window: Window,
        _: &mut Scratch,
    ) -> Option<Slip> {
        // The window's bits, at most P of the sent word, become zeros. The parities then spell
        // them.
        let deleted = received.len() < self.length;
        let erased = window.start()..window.end() - usize::from(!deleted);
        let mut sent = received[..window.start()].to_bitvec();
        sent.resize(erased.end, false);
        sent.extend(&received[window.end() - usize::from(deleted)..]);
        let missing = self.parities(&sent) ^ syndrome.residues().first()?;
        erased
            .for_each(|position| sent.set(position, missing >> (position % self.window) & 1 == 1));
        let position = Burst::between(&sent, received)?.start();
        Some(if deleted {
            Slip::Deleted { position, bit: sent[position] }
        } else {
            Slip::Inserted { position }
        })
    }
}

type Mine = Interleaved<RunLimited<Vt>, Erasing, U4>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("Erasing obeys the laws of {:?}", check_laws!(Erasing)?);
    check_laws!(Mine)?;

    // It has no encoder of its own, so `Code` supplies the systematic one.
    let (code, mut rng) = (Code::<Mine>::new(1024)?, seeded_rng(1));
    let message = random_word(code.message_len(), &mut rng);
    let decoded =
        code.decode(&Deletions::exactly(4)?.transmit(&code.encode(&message)?, &mut rng)?)?;
    assert_eq!(decoded.message(), message);
    println!("repaired: {}", decoded.bursts()[0]);

    for family in [&Mine::new(1024)? as &dyn Family, &Exact::<U4>::new(1024)?] {
        let measured = Lab::new().measure(family)?;
        println!("{}: {:.2} bits ({})", family.name(), measured.redundancy(), measured.method());
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
