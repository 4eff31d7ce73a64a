//! Lost blocks come back from parity, whether they are few or many.

use super::spec;
use super::*;
use burst_codes::rand::seq::SliceRandom;
use burst_codes::seeded_rng;

/// A few losses are rebuilt in one way and many in another. Where the one gives way to the other
/// depends on the share of parity.
#[test]
fn any_blocks_can_be_lost_up_to_the_parity() {
    for (length, overhead) in [(by_tier(20_000, 200_000), 0.05), (9_001, 0.5), (3_000, 1.0)] {
        let file = noise(length, 1);
        let stream = stream_with(Protection::new(overhead), &file);
        let [_, blocks] = spec::dissect(&stream);
        let data_blocks = length.div_ceil(blocks[0].len() - 8);
        let parity_blocks = blocks.len() - data_blocks;
        let mut numbers: Vec<usize> = (0..blocks.len()).collect();
        for count in 1..=parity_blocks {
            numbers.shuffle(&mut seeded_rng(count as u64));
            let mut damaged = stream.clone();
            for &number in &numbers[..count] {
                damaged[blocks[number].clone()].fill(0);
            }
            let lost_data = numbers[..count].iter().filter(|&&number| number < data_blocks).count();
            assert_eq!(comes_back(&damaged, &file).rebuilt_blocks(), lost_data as u64);
        }
    }
}

#[test]
fn each_data_block_can_be_rebuilt_from_each_parity_block() {
    let file = noise(1_000, 2);
    let stream = stream_of(&file);
    let [_, blocks] = spec::dissect(&stream);
    let (data, parity) = blocks.split_at(file.len().div_ceil(blocks[0].len() - 8));
    assert!(data.len() > 4 && parity.len() > 4);
    for (number, lost) in data.iter().enumerate() {
        for kept in parity.iter().skip(number % by_tier(4, 1)).step_by(by_tier(4, 1)) {
            let mut damaged = stream.clone();
            for block in parity.iter().filter(|&block| block != kept).chain([lost]) {
                damaged[block.clone()].fill(0);
            }
            assert_eq!(comes_back(&damaged, &file).rebuilt_blocks(), 1);
        }
    }
}

/// A chunk that is shorter than a block never brings a series of several blocks.
#[test]
fn blocks_that_come_together_count_as_those_that_come_singly() {
    let file = noise(by_tier(60_000, 600_000), 3);
    for protection in [Protection::new(0.05), Protection::new(0.2).with_burst(48).live()] {
        let stream = stream_with(protection, &file);
        for (seed, errors) in [LinkErrors::bytes(), slips()].into_iter().enumerate() {
            let damaged = through(&stream, 1_500.0, errors, seed as u64);
            let repeated = [&damaged[..damaged.len() / 2], &damaged[damaged.len() / 3..]].concat();
            let [together, singly] =
                [MIB, 61].map(|chunk| salvage(Decoder::new().keep_going(), &repeated, chunk));
            assert!(together.2.repaired_blocks() > 10);
            assert_eq!(together.2, singly.2);
            assert!(together.0 == singly.0);
        }
    }
}
