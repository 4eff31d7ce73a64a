//! Illumina's pairs: a read of a fixed length from each end of a template.

use crate::bases::{self, Base};
use crate::error::PoolError;
use burst_codes::rand::Rng;
use burst_codes::{Alphabet, BuildError, Independent, RandomChannel};
use std::ops::RangeInclusive;

/// The bases in each read of a pair.
const CYCLES: RangeInclusive<usize> = 1..=1000;

/// What the first and the second read run into after their template: TruSeq's adapters, up to the
/// flow cell. The first has the index ATCACG in its middle.
const ADAPTERS: [&str; 2] = [
    "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG",
    "AGATCGGAAGAGCGTCGTGTAGGGAAAGAGTGTAGATCTCGGTGGTCGCCGTATCATT",
];

/// The chance that a base is changed, in the first and in the second read.
const USUAL_SUBSTITUTIONS: [f64; 2] = [0.001, 0.0025];

/// After the adapter there is no signal, which a sequencer with two colours takes for G.
const NO_SIGNAL: Base = 2;

/// How one read of each pair is made.
#[derive(Debug)]
struct End {
    cycles: usize,
    adapter: Vec<Base>,
    channel: Independent,
}

impl End {
    fn read(&self, template: &[Base], rng: &mut impl Rng) -> String {
        let mut sent = [template, &self.adapter].concat();
        sent.resize(sent.len().max(self.cycles), NO_SIGNAL);
        let mut read = bases::of_word(&self.channel.damage(&bases::to_word(&sent), rng));
        // Lost and added bases do not change the number of cycles.
        read.resize(self.cycles, NO_SIGNAL);
        bases::letters(&read)
    }
}

/// How both reads of each pair are made.
#[derive(Debug)]
pub(super) struct PairedEnds([End; 2]);

impl PairedEnds {
    /// Without a `channel`, the errors are Illumina's.
    pub(super) fn new(cycles: usize, channel: Option<&Independent>) -> Result<Self, PoolError> {
        let cycles = BuildError::check_range("the number of cycles", cycles, CYCLES)?;
        let end = |which: usize| -> Result<End, PoolError> {
            let usual = Independent::new(0.0, 0.0, USUAL_SUBSTITUTIONS[which])?;
            let channel = channel.cloned().unwrap_or(usual.over(Alphabet::Dna.size()));
            let adapter = bases::parse(ADAPTERS[which]).map_err(PoolError::NoBase)?;
            Ok(End { cycles, adapter, channel })
        };
        Ok(Self([end(0)?, end(1)?]))
    }

    /// The first read runs along `template`, and the second along its other strand.
    pub(super) fn read(&self, template: &[Base], rng: &mut impl Rng) -> [String; 2] {
        let [first, second] = &self.0;
        [first.read(template, rng), second.read(&bases::turned(template), rng)]
    }
}
