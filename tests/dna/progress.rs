//! An observer hears of the work often enough to stop it, which it does by unwinding.

use crate::*;
use burst_codes::Tree;
use burst_dna::PoolWriter;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

#[test]
fn a_writer_tells_of_each_block_and_each_strand() {
    let calls = Arc::new(Mutex::new(BTreeSet::new()));
    let heard = Arc::clone(&calls);
    let writer = PoolWriter::new().with_progress(move |stage, done, total| {
        heard.lock().unwrap().insert((stage.to_string(), done, total));
    });
    let pool = writer.write(&file(1000, 1)).unwrap();
    assert_eq!(pool, PoolWriter::new().write(&file(1000, 1)).unwrap());

    let strands = pool.strands().len() as u64;
    let mut expected = BTreeSet::from([("computing parity".to_string(), 0, 1)]);
    expected.extend((0..strands).map(|done| ("encoding strands".to_string(), done, strands)));
    assert_eq!(*calls.lock().unwrap(), expected);
}

#[test]
fn a_reader_can_be_stopped_between_two_lengths_that_it_tries() {
    // Clusters of no pool make the reader try length after length.
    let strands: Vec<String> = (0..5).map(|seed| random_bases(100, seed)).collect();
    let reads: Vec<&String> = strands.iter().cycle().take(9).collect();

    // How many lengths the reader builds a code for, if it is to stop once it has begun with one.
    let lengths_tried = |is_stopped: bool| {
        let lengths = Arc::new(Mutex::new(BTreeSet::new()));
        let seen = Arc::clone(&lengths);
        let has_begun = Arc::new(AtomicBool::new(false));
        let is_due = Arc::clone(&has_begun);
        let reader = PoolReader::new()
            .with_code(move |length, redundancy| {
                seen.lock().unwrap().insert(length);
                has_begun.store(true, Ordering::Relaxed);
                Tree::<burst_codes::Dyn>::with_redundancy(length, redundancy)
            })
            .with_progress(move |_, _, _| {
                if is_stopped && is_due.load(Ordering::Relaxed) {
                    resume_unwind(Box::new(()));
                }
            });
        let outcome = catch_unwind(AssertUnwindSafe(|| read(reader, reads.iter().copied())));
        assert_eq!(outcome.is_err(), is_stopped);
        lengths.lock().unwrap().len()
    };
    assert!(lengths_tried(false) > 10);
    assert_eq!(lengths_tried(true), 1);
}
