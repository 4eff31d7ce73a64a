//! Damage past the limit, and repairs that are wrong.

use super::spec::{self, Beacon};
use super::*;
use proptest::prelude::*;

#[test]
fn keeping_going_gives_just_the_blocks_that_survived() {
    let file = noise(100_000, 1);
    let mut stream = stream_of(&file);
    let [_, blocks] = spec::dissect(&stream);
    let size = blocks[0].len() - 8;
    let (mut lost, mut expected) = (Vec::new(), file.clone());
    for block in (3..300).step_by(5).rev() {
        stream.remove(blocks[block + 1].start + 9);
        stream.drain(blocks[block].start + 20..blocks[block].start + 60);
        stream.remove(blocks[block - 1].start + 9);
        expected[block * size..][..size].fill(0);
        lost.insert(0, Fault::Lost((block * size) as u64..((block + 1) * size) as u64));
    }
    let (written, outcome, report) = salvage(Decoder::new().keep_going(), &stream, 999);
    assert!(matches!(outcome, Err(StreamError::Damaged(_))) && written == expected);
    assert_eq!(report.faults(), lost);
    assert_eq!(report.parity_left(), Some((blocks.len() - file.len().div_ceil(size)) as i64 - 60));
    assert!(salvage(Decoder::new(), &stream, 999).0 == file[..3 * size]);
}

/// The damage takes away as many bytes as one block has. So the next whole block but one lies just
/// where a reader expects a block after two damaged ones.
#[test]
fn a_whole_block_is_found_at_every_distance_from_two_that_are_lost() {
    let file = noise(10_000, 1);
    let stream = stream_of(&file);
    let [_, blocks] = spec::dissect(&stream);
    let (before, after) = (&blocks[3], &blocks[5]);
    for kept in 8..before.len() - 8 {
        let shortened = without(&stream, after.start..after.start + kept);
        let report = comes_back(&without(&shortened, before.start + kept..before.end), &file);
        assert_eq!((report.rebuilt_blocks(), report.repaired_blocks()), (2, 0), "{kept}");
    }
}

#[test]
fn a_whole_block_after_a_wide_burst_counts_as_whole_with_a_stray_byte_after_it() {
    let file = noise(10_000, 1);
    let stream = stream_of(&file);
    let [_, blocks] = spec::dissect(&stream);
    for stray in [&[][..], &[0x55]] {
        let mut damaged = stream.clone();
        damaged.splice(blocks[4].end..blocks[4].end, stray.iter().copied());
        damaged.splice(blocks[3].start + 20..blocks[3].start + 20, noise(5, 2));
        let report = comes_back(&damaged, &file);
        assert_eq!(report.rebuilt_blocks(), 1);
        assert_eq!(report.repaired_blocks(), 0, "{stray:?}");
    }
}

/// The beacons claim bursts of 52 bits, which leaves the CRC 12 to tell a repair from a guess.
#[test]
fn wrong_repairs_do_not_cost_the_group_when_the_check_is_short() {
    let file = noise(MIB, 1);
    let mut stream = stream_of(&file);
    let [beacons, blocks] = spec::dissect(&stream);
    let short =
        Beacon { code: vec![4, 64, 52], ..Beacon::of(&file, 256, blocks.len() as u16 - 4096) };
    for beacon in beacons {
        let place = 256 * blocks.iter().filter(|block| block.start < beacon.start).count();
        stream[beacon].copy_from_slice(&short.at(place));
    }
    for (block, flips) in blocks.iter().skip(5).step_by(100).zip(1..) {
        stream[block.start + 10] ^= flips;
        stream[block.start + 200] ^= 1;
    }
    // Each of these blocks is beyond repair, so each repair was wrong.
    let report = comes_back(&stream, &file);
    assert!(report.repaired_blocks() >= 4 && report.rebuilt_blocks() == 41, "{report}");

    // With too little parity to set them right, none passes as good.
    let (written, outcome, report) =
        salvage(Decoder::new().keep_going(), &stream[..blocks[4100].end], MIB);
    assert!(
        outcome.is_err()
            && report.faults().iter().any(|fault| matches!(fault, Fault::Unchecked(_)))
    );
    is_honest(&written, &file, &report);
    assert!(file.starts_with(&salvage(Decoder::new(), &stream[..blocks[4100].end], MIB).0));
}

#[test]
fn a_wrong_repair_is_found_among_many_right_ones_that_are_wider() {
    let file = noise(MIB, 1);
    let mut stream = stream_of(&file);
    let [_, blocks] = spec::dissect(&stream);
    let beacon = Beacon::of(&file, 256, blocks.len() as u16 - 4096);
    stream[blocks[1001].clone()].copy_from_slice(&spec::block(beacon.name(1001 * 256), &[0; 256]));
    stream[blocks[1001].start + 99] ^= 0x81;
    for block in blocks.iter().step_by(8) {
        stream[block.start + 50..][..3].iter_mut().for_each(|byte| *byte ^= 0xff);
    }
    assert_eq!(comes_back(&stream, &file).rebuilt_blocks(), 1);
}

proptest! {
    #![proptest_config(seeded(600))]

    /// Holes, flips, noise and copies from elsewhere in the stream, in any number.
    #[test]
    fn no_damage_gives_wrong_bytes(
        size in 0..6000_usize,
        is_marked: bool,
        edits in prop::collection::vec((0..4_u8, any::<prop::sample::Index>(), any::<prop::sample::Index>(), 1..1500_usize), 1..9),
        piece in 1..3000_usize,
    ) {
        let (file, bare) = (noise(size, 1), Protection::new(0.3));
        let mut stream = stream_with(if is_marked { bare.with_code(block_code("AtMost(3)", 1203)) } else { bare }, &file);
        for change in edits.into_iter() { edit(&mut stream, change); }
        let (written, outcome, report) = salvage(Decoder::new().keep_going(), &stream, piece);
        match outcome {
            Ok(()) => prop_assert!(written == file),
            Err(StreamError::NoHeader) => prop_assert!(written.is_empty()),
            Err(_) => {
                prop_assert!(!report.is_file_whole() && report.other_stream().is_none());
                is_honest(&written, &file, &report);
            }
        }
    }
}
