//! What a cluster costs to decode by probability, on each engine, and how that grows with the
//! length.
//!
//! `BURST_READS` names a folder with `Centers.txt` and `Clusters.txt`. Without it, the reads are
//! simulated.

mod nanopore;

use burst_codes::kernels::Engine;
use burst_codes::prelude::*;
use burst_codes::{Alphabet, Independent, Likeliest, RandomChannel, Tree};
use std::time::Instant;

type Cluster = (Word, Vec<Word>);

fn simulated(channel: &Independent, bits: usize, count: usize, reads: usize) -> Vec<Cluster> {
    let rng = &mut seeded_rng(1);
    let cluster = |_| {
        let design = random_word(bits, rng);
        let reads = (0..reads).map(|_| channel.damage(&design, rng)).collect();
        (design, reads)
    };
    (0..count).map(cluster).collect()
}

/// The mean milliseconds for a cluster on one core, and the percentage that is right. A few hard
/// clusters take most of the time, so a median would flatter.
fn time(
    clusters: &[Cluster],
    redundancy: usize,
    reads: usize,
    channel: &Independent,
) -> (f64, f64) {
    let tree = Tree::with_redundancy(clusters[0].0.len(), redundancy).unwrap();
    let decoder = Likeliest::in_coset(&tree, Syndrome::zero(&tree), channel).unwrap();
    let is_right = |(design, all): &&Cluster| {
        let decoder = decoder.clone().with_syndrome(tree.syndrome(design).unwrap()).unwrap();
        decoder.list(all.iter().take(reads), 1).is_ok_and(|list| list[0].codeword() == design)
    };
    let start = Instant::now();
    let right = clusters.iter().filter(is_right).count();
    (
        1e3 * start.elapsed().as_secs_f64() / clusters.len() as f64,
        100.0 * right as f64 / clusters.len() as f64,
    )
}

fn main() {
    let typical = Independent::typical(Alphabet::Dna);
    let clusters = nanopore::clusters().unwrap_or_else(|| simulated(&typical, 220, 1000, 6));
    let channel =
        Independent::fit(clusters.iter().map(|(design, reads)| (&design[..], &reads[0])), 2)
            .unwrap();
    for (redundancy, reads) in [(22, 6), (22, 3), (0, 6)] {
        let mut naive = None;
        // `pext` plays no part in this decoder.
        for engine in Engine::available().iter().filter(|&&engine| engine != Engine::Avx2Pext) {
            assert!(engine.activate());
            let (time, right) = time(&clusters, redundancy, reads, &channel);
            let ratio = *naive.get_or_insert(time) / time;
            println!(
                "{redundancy} bits, {reads} reads, {engine:?}: {time:.2} ms, {ratio:.1} times as fast as Naive, {right:.1}% right"
            );
        }
    }
    let large = simulated(&typical, 220, 300, 1000);
    let [six, all] = [6, 1000].map(|reads| time(&large, 22, reads, &typical).0);
    println!("1,000 simulated reads take {:.2} times as long as six", all / six);

    let (channel, mut shorter) = (Independent::new(0.002, 0.002, 0.002).unwrap(), None);
    for bits in [500, 5000, 50_000] {
        let (time, right) =
            time(&simulated(&channel, bits, 2_000_000 / bits, 1), bits * 3 / 10, 1, &channel);
        let growth = shorter
            .replace(time)
            .map_or(String::new(), |shorter| format!(", {:.1} times the last", time / shorter));
        println!(
            "one read of {bits} bits, 30% checks, 0.6% errors: {time:.1} ms{growth}, {right:.1}% right"
        );
    }
}
