//! Well-formed beacons and blocks that claim anything.

use super::spec::{self, Beacon, CLOSED, LAST, SALTED};
use super::*;
use proptest::prelude::*;

#[test]
fn huge_claims_are_refused_before_anything_is_allocated_or_written() {
    let honest = Beacon::of(&[7; 640], 64, 2);
    let marked = |sizes: [u32; 4]| Beacon {
        flags: CLOSED | 32,
        code: [sizes.map(u32::to_le_bytes).as_flattened(), b"\0\"Vt\""].concat(),
        ..honest.clone()
    };
    let forgeries = [
        (Beacon { length: (1 << 24) - 1, ..honest.clone() }, "limits"),
        (Beacon { length: 1 << 22, ..honest.clone() }, "limits"),
        (Beacon { parity: u16::MAX, ..honest.clone() }, "limits"),
        (Beacon { code: vec![0, 64, 24], ..honest.clone() }, "malformed"),
        (Beacon { code: vec![1, 255, 24], ..honest.clone() }, "malformed"),
        (Beacon { code: vec![1, 64, 64], ..honest.clone() }, "malformed"),
        (Beacon { flags: 255, ..honest.clone() }, "malformed"),
        (Beacon { flags: LAST, ..honest.clone() }, "malformed"),
        (marked([200, 14, u32::MAX, 14]), "must be from 1 to 8388608"),
        (marked([u32::MAX, 14, 200, 14]), "malformed"),
        (marked([200, u32::MAX, 200, 14]), "malformed"),
        (Beacon { offset: (1 << 48) - 1, ..honest.clone() }, "the limit on holes"),
        (
            Beacon { length: 1 << 22, parity: 16384, code: vec![4, 64, 24], ..honest.clone() },
            "the limit on holes",
        ),
    ];
    for (beacon, cause) in forgeries {
        let allocations = allocation_counter::measure(|| {
            let (written, outcome, _) =
                salvage(Decoder::new().keep_going().with_max_hole(1000), &beacon.at(0), 100);
            assert!(
                written.is_empty() && outcome.as_ref().unwrap_err().to_string().contains(cause),
                "{outcome:?}"
            );
        });
        assert!(allocations.bytes_max < 1 << 17, "{allocations:?}");
    }
}

/// The second beacon closes the first group, at a length that ends before the block.
#[test]
fn a_block_beyond_the_end_of_its_group_is_not_taken_for_parity() {
    let open =
        |offset| Beacon { flags: SALTED, offset, code: vec![1, 64, 24], ..Beacon::default() };
    for shard in 1..4 {
        let block = spec::block(open(0).name(64 * shard), &[7; 64]);
        let stream = [open(0).at(0), block, open(64).at(0)].concat();
        let (written, outcome, _) = salvage(Decoder::new(), &stream, 1);
        assert!(outcome.is_err() && written.is_empty());
    }
}

fn beacons() -> impl Strategy<Value = Beacon> {
    let size = || prop_oneof![4 => (0..6_u32).prop_map(|count| 64 * count), 2 => 0..400_u32, 1 => 0..1_u32 << 24];
    let flags = prop_oneof![4 => (0..32_u8).prop_map(|flags| flags | SALTED), 2 => Just(CLOSED), 1 => 0..64_u8];
    (flags, size(), size(), 0..4_u16, 0..2_u64, 1..3_u8).prop_map(
        |(flags, offset, length, parity, check, steps)| {
            let (offset, code) = (offset.into(), vec![steps, 64, 24]);
            Beacon { flags, offset, length, parity, check, code, ..Beacon::default() }
        },
    )
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// No group's check is right, so nothing passes for a file.
    #[test]
    fn the_parser_ends_in_an_error(
        beacons in prop::collection::vec(beacons(), 1..4),
        parts in prop::collection::vec((0..4_u8, any::<prop::sample::Index>(), 0..8_usize, 0..200_usize), 0..14),
        keep_going: bool,
        piece in 1..400_usize,
    ) {
        let parts = parts.into_iter().flat_map(|(kind, which, shard, count)| {
            let beacon = which.get(&beacons);
            match kind {
                0 => beacon.at(64 * shard),
                1 => spec::block(beacon.name(64 * shard), &vec![7; 64 * usize::from(beacon.code[0])]),
                2 => spec::piece(beacon.name(32 * shard), &vec![7; count]),
                _ => noise(count, 1),
            }
        });
        let stream: Vec<u8> = beacons[0].at(0).into_iter().chain(parts).collect();
        let decoder = Decoder::new().with_max_hole(5000);
        let (written, outcome, _) = salvage(if keep_going { decoder.keep_going() } else { decoder }, &stream, piece);
        prop_assert!(outcome.is_err() && written.len() < 12_000);
    }
}
