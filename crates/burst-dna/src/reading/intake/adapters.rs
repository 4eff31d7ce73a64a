//! Cutting off what a read has after its strand.
//!
//! Illumina's reads have a fixed number of bases. So a read of a shorter molecule runs on into the
//! *adapter* that holds the molecule, and then into G, which is what no signal is read as.

use super::shares::{AGREEING, DIFFERING, Evidence, SAMPLE, Shares};
use crate::bases::{self, Base};
use crate::format::LENGTHS;
use crate::primers::Primers;
use crate::reading::read_lengths::ReadLengths;
use rayon::prelude::*;
use std::collections::HashSet;

/// How the adapters of Illumina's TruSeq and Nextera kits begin. Any other is learnt from the reads,
/// which works unless their molecules differ much in length.
const COMMON_ADAPTERS: [&str; 2] = ["AGATCGGAAGAGC", "CTGTCTCTTATACACATCT"];

/// So many bases of an adapter are compared with a read.
const COMPARED: usize = 16;

/// A match is given up once its evidence is below this.
const LEAST_BITS: f64 = -6.0;

/// A match with so much evidence is hardly chance.
const SURE_BITS: f64 = 20.0;

/// Reads that begin with so many equal bases are taken to be of one strand.
const START: usize = 12;

/// A place of the reads belongs to an adapter if this percentage of them has one base there.
const PERCENT_ALIKE: usize = 70;

/// No adapter is learnt from fewer strands.
const LEAST_STRANDS: usize = 12;

/// Which adapter a read runs into, and after how many bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct RunOn {
    adapter: usize,
    start: usize,
}

/// Reads of different strands, spread over `reads`. The copies of one strand agree at every place,
/// and so would pass for an adapter.
fn sample_of<'a>(reads: &'a [&mut Vec<Base>]) -> Vec<&'a [Base]> {
    let mut starts = HashSet::new();
    let mut ends = HashSet::new();
    let spread = reads.iter().step_by(reads.len().div_ceil(SAMPLE).max(1));
    let long_enough = spread.map(|read| &read[..]).filter(|read| read.len() >= 2 * START);
    // An error may hide a copy in one stretch, but seldom in two.
    long_enough
        .filter(|read| starts.insert(&read[..START]) & ends.insert(&read[START..2 * START]))
        .collect()
}

/// The base that most reads of `sample` have at one place, if there is one.
fn common_base(sample: &[&[Base]], at: usize) -> Option<Base> {
    let count = |base: Base| sample.iter().filter(|read| read.get(at) == Some(&base)).count();
    (0..4).find(|&base| 100 * count(base) >= PERCENT_ALIKE * sample.len())
}

/// The first stretch after a strand that most reads of `sample` have at the same place.
fn learnt_adapter(sample: &[&[Base]]) -> Option<Vec<Base>> {
    if sample.len() < LEAST_STRANDS {
        return None;
    }
    let lengths: ReadLengths = sample.iter().map(|read| read.len()).collect();
    let usual_length = lengths.median();
    (*LENGTHS.start()..usual_length.min(*LENGTHS.end() + 1)).find_map(|start| {
        let places = start..usual_length.min(start + COMPARED);
        places.map(|at| common_base(sample, at)).collect()
    })
}

/// Cuts adapters off, and learns from the reads where those begin.
#[derive(Debug, Default)]
pub(super) struct Trimmer {
    adapters: Vec<Vec<Base>>,
    run_ons: Shares<RunOn>,
}

impl Trimmer {
    /// Cuts each of `reads` where its adapter begins. With `primers`, a read may also end a few
    /// bases into one of those, which is too little for the search for primers.
    pub(super) fn trim_all(&mut self, mut reads: Vec<&mut Vec<Base>>, primers: Option<&Primers>) {
        // The last few reads of a run go by what the others have shown.
        if reads.len() >= SAMPLE || !self.run_ons.are_known() {
            self.learn(&sample_of(&reads), primers);
        }
        reads.par_iter_mut().for_each(|read| {
            if let Some(run_on) = self.run_ons.likeliest(&self.evidence(read)) {
                read.truncate(run_on.start);
            }
        });
    }

    fn learn(&mut self, sample: &[&[Base]], primers: Option<&Primers>) {
        let common = COMMON_ADAPTERS.iter().filter_map(|adapter| bases::parse(adapter).ok());
        self.adapters = common.collect();
        if let Some(Primers { front, back, .. }) = primers {
            self.adapters.extend([back.clone(), bases::turned(front)]);
        }
        // After a known adapter, what is learnt could be the G that follows it. With primers given,
        // it could be the primer of another pool.
        let has_known =
            |read: &&&[Base]| self.evidence(read).iter().any(|own| own.bits >= SURE_BITS);
        if primers.is_none() && 2 * sample.iter().filter(has_known).count() < sample.len() {
            self.adapters.extend(learnt_adapter(sample));
        }
        let evidence: Vec<_> = sample.par_iter().map(|read| self.evidence(read)).collect();
        self.run_ons = Shares::learn(&evidence);
    }

    fn evidence(&self, read: &[Base]) -> Vec<Evidence<RunOn>> {
        let mut evidence = Vec::new();
        for (number, adapter) in self.adapters.iter().enumerate() {
            // An adapter of G alone matches at many places in a row, and begins at the first of
            // those that the reads have in common. So each further one counts a bit less.
            let mut matches_in_row = 0.0;
            for start in 0..read.len().min(*LENGTHS.end() + 1) {
                let Some(bits) = bits_of_match(&read[start..], adapter) else {
                    matches_in_row = 0.0;
                    continue;
                };
                let explanation = RunOn { adapter: number, start };
                evidence.push(Evidence { explanation, bits: bits - matches_in_row });
                matches_in_row += 1.0;
            }
        }
        evidence
    }
}

/// The evidence that `rest` begins with `adapter`, if there is some.
fn bits_of_match(rest: &[Base], adapter: &[Base]) -> Option<f64> {
    let mut bits = 0.0;
    for (found, base) in rest.iter().zip(adapter).take(COMPARED) {
        bits += if found == base { AGREEING } else { DIFFERING };
        if bits < LEAST_BITS {
            return None;
        }
    }
    (bits > 0.0).then_some(bits)
}
