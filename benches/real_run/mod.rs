//! Reads of any strands, with the errors and the uneven depth of the nanopore set.

use crate::nanopore;
use burst_codes::rand::seq::IndexedRandom;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Alphabet, Word, random_word, seeded_rng};
use burst_dna::reverse_complement;

pub const PRIMERS: &str = "TCGTCGGCAGCGTCAGATGTGTATAAGAGACAG,CTGTCTCTTATACACATCTCCGAGCCCACGAGAC";
const ADAPTERS: [&str; 2] = ["TTGTACTTCGTTCAGTTACGTATTGCT", "AGCAATACGTAACT"];

/// What a read did to one base of its design: how many bases came before it, and whether it was
/// kept, changed or lost.
#[derive(Clone, Copy, Default)]
struct Fate {
    added: u8,
    is_changed: bool,
    is_lost: bool,
}

/// The fates along an alignment with the fewest edits. Of equal ones, it goes on with a burst that
/// has begun.
fn fates(design: &[u8], read: &[u8]) -> Vec<Fate> {
    let mut costs = vec![vec![0; read.len() + 1]; design.len() + 1];
    for (i, j) in (0..=design.len()).flat_map(|i| (0..=read.len()).map(move |j| (i, j))) {
        costs[i][j] = match (i, j) {
            (0, _) | (_, 0) => i + j,
            _ => (costs[i - 1][j - 1] + usize::from(design[i - 1] != read[j - 1]))
                .min(1 + costs[i - 1][j].min(costs[i][j - 1])),
        };
    }
    let (mut fates, mut i, mut j, mut last) =
        (vec![Fate::default(); design.len() + 1], design.len(), read.len(), 0);
    while i + j > 0 {
        let fits = [
            i > 0
                && j > 0
                && costs[i][j] == costs[i - 1][j - 1] + usize::from(design[i - 1] != read[j - 1]),
            i > 0 && costs[i][j] == costs[i - 1][j] + 1,
            j > 0 && costs[i][j] == costs[i][j - 1] + 1,
        ];
        last = if fits[last] { last } else { fits.iter().position(|&fits| fits).unwrap() };
        match last {
            0 => (fates[i - 1].is_changed, i, j) = (design[i - 1] != read[j - 1], i - 1, j - 1),
            1 => (fates[i - 1].is_lost, i) = (true, i - 1),
            _ => (fates[i].added, j) = (fates[i].added.saturating_add(1), j - 1),
        }
    }
    let after = fates.pop().unwrap().added;
    fates[0].added = fates[0].added.saturating_add(after);
    fates
}

/// The errors of each read of the nanopore set, and the size of each cluster.
pub struct RealRun {
    errors: Vec<Vec<Fate>>,
    sizes: Vec<f64>,
}

fn random_base(rng: &mut dyn Rng) -> char {
    ['A', 'C', 'G', 'T'][rng.random_range(0..4)]
}

impl RealRun {
    pub fn load() -> Self {
        let clusters =
            nanopore::clusters().expect("BURST_READS must name the nanopore set's folder");
        let text = |word: &Word| Alphabet::Dna.format(word).into_bytes();
        let errors = clusters.iter().take(1000).flat_map(|(design, reads)| {
            reads.iter().map(move |read| fates(&text(design), &text(read)))
        });
        Self {
            errors: errors.collect(),
            sizes: clusters.iter().map(|cluster| cluster.1.len() as f64).collect(),
        }
    }

    /// A read of `strand` between adapters, with the errors of as many real reads as it takes to
    /// cover that.
    pub fn read(&self, strand: &str, rng: &mut dyn Rng) -> String {
        let strand = if rng.random() { strand.into() } else { reverse_complement(strand) };
        let fates: Vec<Fate> =
            (0..6).flat_map(|_| self.errors.choose(rng).unwrap()).copied().collect();
        let (skipped, mut read) = (rng.random_range(0..100), String::new());
        for (base, fate) in
            [ADAPTERS[0], &strand, ADAPTERS[1]].concat().chars().zip(&fates[skipped..])
        {
            read.extend((0..fate.added).map(|_| random_base(rng)));
            let changed = std::iter::repeat_with(|| random_base(rng)).find(|&other| other != base);
            read.extend(
                (!fate.is_lost).then(|| if fate.is_changed { changed.unwrap() } else { base }),
            );
        }
        read
    }

    /// `depth` reads for each strand on average, as unevenly as the real clusters, and then 5% more
    /// of random strands.
    pub fn reads<'a>(
        &'a self,
        strands: &'a [String],
        depth: f64,
        seed: u64,
    ) -> impl Iterator<Item = String> + 'a {
        let (mut rng, mut total) = (seeded_rng(seed), 0.0);
        let ends: Vec<f64> = strands
            .iter()
            .map(|_| (total += self.sizes.choose(&mut rng).unwrap(), total).1)
            .collect();
        (0..(depth * strands.len() as f64 / 0.95) as usize).map(move |_| {
            let strand = if rng.random_bool(0.05) {
                PRIMERS.replace(',', &Alphabet::Dna.format(&random_word(300, &mut rng)))
            } else {
                let place = total * rng.random::<f64>();
                strands[ends.partition_point(|&end| end < place)].clone()
            };
            self.read(&strand, &mut rng)
        })
    }
}
