//! Learning from many reads what one read cannot show.
//!
//! A read that ends in A may have run one base into its adapter, and two reads that agree in two
//! bases may overlap there. Each such *explanation* is weak by itself. But the reads of a run are
//! alike, so an explanation that suits far more reads than chance would have it is the right one.
//! The share of the reads that each explanation has is found by expectation maximisation.

use std::collections::BTreeMap;

/// So many reads are enough to learn from.
pub(super) const SAMPLE: usize = 512;

/// The bits of evidence from two bases that agree, and from two that do not, if one base in 50 is
/// wrong.
pub(super) const AGREEING: f64 = 1.97;
pub(super) const DIFFERING: f64 = -5.2;

/// An explanation that no read of the sample has is still taken, if it has this many bits of
/// evidence.
const BITS_WITHOUT_SHARE: f64 = 24.0;

/// More evidence counts as this much, so that the odds stay finite.
const MOST_BITS: f64 = 60.0;

/// The shares count only if they make the sample this many bits likelier, beyond the bits that it
/// takes to name each explanation. A few strands may well all end alike by chance.
const LEAST_GAIN: f64 = 16.0;
const BITS_TO_NAME: f64 = 8.0;

/// Each explanation gives up this many of its reads, since one or two have it by chance.
const DISCOUNT: f64 = 2.0;

/// Evidence of two bits a read settles within so many rounds.
const ROUNDS: usize = 24;

/// An explanation of a read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence<E> {
    pub(super) explanation: E,
    /// The base-2 logarithm of how much likelier it makes the read than no explanation does.
    pub(super) bits: f64,
}

/// The share of a run's reads that each explanation has.
#[derive(Clone, Debug)]
pub(super) struct Shares<E> {
    of_explanations: BTreeMap<E, f64>,
    /// The share of the reads that need no explanation.
    unexplained: f64,
}

impl<E> Default for Shares<E> {
    fn default() -> Self {
        Self { of_explanations: BTreeMap::new(), unexplained: 1.0 }
    }
}

impl<E: Copy + Ord> Shares<E> {
    /// The shares that make a `sample` likeliest, which has the evidence for each of its reads.
    pub(super) fn learn(sample: &[Vec<Evidence<E>>]) -> Self {
        let mut shares = Self { of_explanations: BTreeMap::new(), unexplained: 0.5 };
        let count = sample.iter().map(Vec::len).sum::<usize>() as f64;
        for evidence in sample.iter().flatten() {
            *shares.of_explanations.entry(evidence.explanation).or_default() += 0.5 / count;
        }
        for _ in 0..ROUNDS {
            shares = shares.improved(sample);
        }
        for share in shares.of_explanations.values_mut() {
            *share -= DISCOUNT / sample.len() as f64;
        }
        shares.of_explanations.retain(|_, share| *share > 0.0);

        let gain: f64 = sample.iter().map(|read| shares.total_weight(read).log2()).sum();
        let cost = LEAST_GAIN + BITS_TO_NAME * shares.of_explanations.len() as f64;
        if gain > cost { shares } else { Self::default() }
    }

    /// The chance of an explanation and of the read together, up to a factor.
    fn weight(&self, evidence: &Evidence<E>) -> f64 {
        let share = self.of_explanations.get(&evidence.explanation).copied().unwrap_or(0.0);
        share * evidence.bits.min(MOST_BITS).exp2()
    }

    fn total_weight(&self, read: &[Evidence<E>]) -> f64 {
        self.unexplained + read.iter().map(|evidence| self.weight(evidence)).sum::<f64>()
    }

    /// The shares if each read is dealt to its explanations by their weights.
    fn improved(&self, sample: &[Vec<Evidence<E>>]) -> Self {
        // Even a sample that is all explained leaves a chance that the next read is not.
        let reads = sample.len() as f64 + 1.0;
        let mut next = Self { of_explanations: BTreeMap::new(), unexplained: 1.0 / reads };
        for read in sample {
            let unit = 1.0 / (self.total_weight(read) * reads);
            next.unexplained += self.unexplained * unit;
            for evidence in read {
                let share = next.of_explanations.entry(evidence.explanation).or_default();
                *share += self.weight(evidence) * unit;
            }
        }
        next
    }

    /// Whether any explanation is common.
    pub(super) fn are_known(&self) -> bool {
        !self.of_explanations.is_empty()
    }

    /// The likeliest explanation of a read, unless it is likelier that the read needs none.
    pub(super) fn likeliest(&self, read: &[Evidence<E>]) -> Option<E> {
        let log_weight = |evidence: &Evidence<E>| {
            let share = self.of_explanations.get(&evidence.explanation);
            evidence.bits + share.map_or(-BITS_WITHOUT_SHARE, |share| share.log2())
        };
        let best =
            read.iter().max_by(|one, other| log_weight(one).total_cmp(&log_weight(other)))?;
        (log_weight(best) > self.unexplained.log2()).then_some(best.explanation)
    }
}
