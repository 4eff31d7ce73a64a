//! A link that sends a stretch of the stream a second time loses nothing, wherever that stretch is.

use super::lines::{each_second, lines, live, sensor};
use super::*;
use burst_codes::rand::RngExt;
use burst_stream::{LinkDecoder, Wire};
use std::ops::Range;

const WIRES: [Wire; 3] = [Wire::Binary, Wire::Escaped, Wire::Text];

/// The link goes back from the end of `stretch` to its start, and goes on from there.
fn going_back(stream: &[u8], stretch: &Range<usize>) -> Vec<u8> {
    [&stream[..stretch.end], &stream[stretch.start..]].concat()
}

/// Checks that the file comes whole from a decoder, and from a link's decoder as the command sets
/// that up.
#[track_caller]
fn loses_nothing(input: &[u8], file: &[u8], chunk: usize, case: &str) {
    let (written, outcome, report) = salvage(Decoder::new(), input, chunk);
    assert!(outcome.is_ok() && written == file, "{case}: {report:?}");

    let mut link = LinkDecoder::new(Decoder::new()).single_stream().follow_restarts();
    link.push(input);
    link.finish();
    let mut written = vec![0; file.len() + 1];
    let count = link.read(&mut written);
    assert!(link.outcome() == Some(Ok(())) && written[..count] == *file, "{case}");
}

/// Stretches of all sizes from one byte to the whole stream, at random.
fn random_stretches(stream: &[u8], count: usize, seed: u64) -> Vec<Range<usize>> {
    let rng = &mut seeded_rng(seed);
    let stretch = |_| {
        let length = (stream.len() as f64).powf(rng.random()) as usize;
        let start = rng.random_range(0..=stream.len() - length);
        start..start + length
    };
    (0..count).map(stretch).collect()
}

#[test]
fn anywhere_in_a_sensors_log() {
    for (wire, overhead) in WIRES.into_iter().zip([0.05, 1.0, 0.2]) {
        let stream = sensor(Protection::new(overhead).live().with_wire(wire), 35, 1).concat();
        for end in (1..=stream.len()).step_by(by_tier(149, 41)) {
            for start in (0..end).rev().step_by(by_tier(419, 211)) {
                let case = format!("{wire:?} {start}..{end}");
                loses_nothing(&going_back(&stream, &(start..end)), &lines(0..35), 97, &case);
            }
        }
    }
}

#[test]
fn with_either_edge_at_each_byte_around_the_end_of_a_group() {
    for (wire, overhead) in WIRES.into_iter().zip([0.05, 1.0, 0.2]) {
        let sent = sensor(Protection::new(overhead).live().with_wire(wire), 20, 1);
        // The longest write is the one with the first group's parity and its last beacon.
        let closing = (0..20).max_by_key(|&line| sent[line].len()).unwrap();
        let group_end = sent[..=closing].concat().len();
        let stream = sent.concat();
        for edge in (group_end - 150..group_end + 150).step_by(by_tier(7, 1)) {
            for stretch in [edge..group_end + 151, group_end - 151..edge] {
                let case = format!("{wire:?} {stretch:?}");
                loses_nothing(&going_back(&stream, &stretch), &lines(0..20), 97, &case);
            }
        }
    }
}

#[test]
fn in_flushed_data_with_any_settings() {
    // These writes give pieces, blocks, and groups with both.
    let sizes = [40, 1, 3000, 255, 700, 12, 40, 40].into_iter().cycle().take(20);
    let writes: Vec<_> = sizes.zip(0..).map(|(size, seed)| noise(size, seed)).collect();
    let mut seed = 0;
    for wire in WIRES {
        for overhead in [0.02, 0.3, 1.0] {
            let plain = Protection::new(overhead).with_wire(wire);
            let mut settings = vec![plain.clone(), plain.clone().live()];
            if overhead > 0.2 {
                settings.push(plain.live().with_code(block_code("AtMost(3)", 2003)));
            }
            for protection in settings {
                seed += 1;
                let stream = each_second(protection, &writes, seed).concat();
                for stretch in random_stretches(&stream, by_tier(6, 150), seed) {
                    let case = format!("{wire:?} {overhead} {seed} {stretch:?}");
                    loses_nothing(&going_back(&stream, &stretch), &writes.concat(), 1000, &case);
                }
            }
        }
    }
}

#[test]
fn across_the_end_of_a_full_group() {
    let file = noise(by_tier(2 * MIB, 5 * MIB), 1);
    let settings = WIRES.into_iter().zip([0.05, 0.02, 0.5]).flat_map(|(wire, overhead)| {
        let protection = Protection::new(overhead).with_wire(wire);
        [protection.clone().live(), protection]
    });
    for (protection, seed) in settings.zip(0..).take(by_tier(1, 6)) {
        let stream = stream_with(protection, &file);
        // The first group has 31/16 MiB of the file, and about its share of the stream.
        let group_end = stream.len() / 16 * 31 / (file.len() / MIB);
        let around = |reach: usize| group_end - reach..stream.len().min(group_end + reach);
        let mut stretches = vec![around(5000), around(50_000), around(MIB)];
        stretches.extend(random_stretches(&stream, by_tier(0, 10), seed));
        for stretch in stretches {
            let case = format!("{seed} {stretch:?}");
            loses_nothing(&going_back(&stream, &stretch), &file, MIB, &case);
        }
    }
}

#[test]
fn old_lines_that_come_again_between_later_ones() {
    for wire in WIRES {
        let sent = sensor(live().with_wire(wire), 50, 1);
        for at in (1..sent.len()).step_by(by_tier(5, 1)) {
            for (first, count) in (0..at).flat_map(|first| [(first, 1), (first, 4)]).step_by(3) {
                let again = &sent[first..at.min(first + count)];
                let input = [&sent[..at], again, &sent[at..]].concat().concat();
                let case = format!("{wire:?} {count} from {first}, before {at}");
                loses_nothing(&input, &lines(0..50), 97, &case);
            }
        }
    }
}

#[test]
fn a_lost_line_is_still_rebuilt_after_a_repeat_of_the_group_before() {
    let sent = sensor(live(), 45, 1);
    for lost in 15..20 {
        let before = [&sent[..lost], &sent[lost + 1..22]].concat();
        let input = [&before[..], &before[12..], &sent[22..]].concat().concat();
        loses_nothing(&input, &lines(0..45), 97, &format!("{lost}"));
    }
}

#[test]
fn a_receiver_that_joined_late_keeps_all_that_it_would_have_had() {
    let stream = sensor(live(), 70, 1).concat();
    let mut checked = 0;
    for joined in (1200..2600).step_by(by_tier(333, 111)) {
        let (expected, ..) = salvage(Decoder::new(), &stream[joined..], 97);
        for end in (joined + 1300..stream.len()).step_by(by_tier(401, 151)) {
            for start in (0..end).step_by(by_tier(577, 251)) {
                let input = [&stream[joined..end], &stream[start..]].concat();
                let (written, _, report) = salvage(Decoder::new(), &input, 97);
                let is_right = written.ends_with(&expected) && lines(0..70).ends_with(&written);
                assert!(is_right, "{joined} {start}..{end}: {report:?}");
                checked += usize::from(!expected.is_empty());
            }
        }
    }
    assert!(checked > 50, "{checked}");
}
