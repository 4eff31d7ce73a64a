//! Clusters of DNA reads that arise in two stages: a strand gives a few molecules, which may be
//! damaged, and each read copies one of those with errors of its own.

use burst_codes::prelude::*;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Alphabet, Independent, RandomChannel, symbols};

/// What happens to a strand before it is read. Each number counts bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The first bases are lost.
    CutStart(usize),
    /// The last bases are lost.
    CutEnd(usize),
    /// Neighbouring bases are lost, anywhere.
    Lost(usize),
    /// Neighbouring bases are added, anywhere.
    Added(usize),
    /// Bases are changed, each anywhere.
    Changed(usize),
    /// The last bases are changed. A tree code has the fewest checks left to notice that.
    ChangedEnd(usize),
}

impl Damage {
    /// The molecule that this damage makes of `strand`.
    pub fn apply(self, strand: &Bits, rng: &mut dyn Rng) -> Word {
        let mut bases: Vec<u8> = symbols(strand, 2).collect();
        let length = bases.len();
        match self {
            Self::CutStart(count) => drop(bases.drain(..count)),
            Self::CutEnd(count) => bases.truncate(length - count),
            Self::Lost(count) => {
                let start = rng.random_range(0..=length - count);
                bases.drain(start..start + count);
            }
            Self::Added(count) => {
                let start = rng.random_range(0..=length);
                bases.splice(start..start, (0..count).map(|_| rng.random_range(0..4)));
            }
            Self::Changed(count) => {
                for _ in 0..count {
                    bases[rng.random_range(0..length)] ^= rng.random_range(1..4);
                }
            }
            Self::ChangedEnd(count) => {
                for base in &mut bases[length - count..] {
                    *base ^= rng.random_range(1..4);
                }
            }
        }
        bases.iter().flat_map(|base| [base & 2 != 0, base & 1 != 0]).collect()
    }
}

/// A sequencer with the errors of nanopore reads.
pub fn noisy() -> Independent {
    Independent::typical(Alphabet::Dna)
}

/// A sequencer that gives most reads without an error, and seldom does more than change a base.
pub fn clean() -> Independent {
    Independent::new(0.0002, 0.0001, 0.003).unwrap().aligned(2).unwrap()
}

/// `count` reads, of each of `molecules` in turn.
pub fn reads_of(
    molecules: &[Word],
    count: usize,
    sequencer: &Independent,
    rng: &mut dyn Rng,
) -> Vec<Word> {
    molecules.iter().cycle().take(count).map(|molecule| sequencer.damage(molecule, rng)).collect()
}
