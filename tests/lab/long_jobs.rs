//! A job that would take very long is refused, or gives way to an estimate.

use burst_codes::prelude::*;
use burst_codes::{Alphabet, Independent, Reading, Tree, forward};
use burst_lab::{Lab, Method, ReadSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// VT with a screen that takes at least `delay`, and passes the words that begin with a 1.
#[derive(Debug)]
struct SlowlyScreened {
    code: Vt,
    delay: Duration,
}

impl Family for SlowlyScreened {
    forward!(self => self.code; sorting);

    fn screen(&self, word: &Bits, _: &mut Scratch) -> bool {
        std::thread::sleep(self.delay);
        word[0]
    }

    fn seed_bits(&self) -> usize {
        6
    }

    fn screened_out(&self) -> f64 {
        0.5
    }
}

#[test]
fn a_screen_that_is_too_slow_to_enumerate_gives_an_estimate() {
    let measure = |length| {
        let code = Vt::new(length).unwrap();
        Lab::new().measure(&SlowlyScreened { code, delay: Duration::from_millis(2) }).unwrap()
    };
    assert_eq!(measure(4).method(), Method::Exact);
    // All 2^19 words would take over a quarter of an hour.
    let estimated = measure(19);
    assert_eq!(estimated.method(), Method::Estimate);
    assert!((estimated.redundancy() - 40_f64.log2()).abs() < 1e-9);
}

/// `count` random designs of `length` bits, each with one read that has no error.
fn clean_reads(count: usize, length: usize) -> ReadSet {
    let rng = &mut seeded_rng(1);
    let designs: Vec<Word> = (0..count).map(|_| random_word(length, rng)).collect();
    let clusters = designs.iter().map(|design| vec![Reading::from(design.clone())]).collect();
    ReadSet::new(Alphabet::Dna, designs, clusters).unwrap()
}

#[test]
fn a_replay_is_refused_before_any_cluster_is_decoded() {
    let calls = Arc::new(AtomicU64::new(0));
    let counter = calls.clone();
    let lab = Lab::new().with_progress(move |_, _, _| {
        counter.fetch_add(1, Ordering::Relaxed);
    });
    let channel = Independent::typical(Alphabet::Dna);
    let set = clean_reads(200, 200);
    let tree = Tree::<U8>::new(200).unwrap();
    let short = Tree::<U8>::new(100).unwrap();

    let refusal = lab.replay(&[("tree", &tree), ("short", &short)], &set, &channel).unwrap_err();
    assert!(refusal.to_string().contains("short was asked for words of 200 bits"));

    // Each of 200 designs of 100 symbols would be decoded 50,000 times.
    let lab = lab.with_reads(&vec![1; 50_000]);
    let refusal = lab.replay(&[("tree", &tree)], &set, &channel).unwrap_err();
    assert!(refusal.to_string().contains("the replay would take about 2^30 decoded"), "{refusal}");
    assert_eq!(calls.load(Ordering::Relaxed), 0);
}
