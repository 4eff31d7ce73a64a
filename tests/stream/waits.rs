//! When a stream is over on a link that has no end of input. The clock is the test's own.

use crate::v2::lines::{live, sensor};
use crate::*;
use burst_stream::LinkDecoder;
use std::time::Duration;

/// Sends each stretch after its pause in milliseconds, at `baud` or else at once. Returns how many
/// milliseconds after the first stretch the stream was over, if that was within ten minutes.
fn over_after(
    link: &mut LinkDecoder,
    baud: Option<u64>,
    stretches: &[(u64, &[u8])],
) -> Option<u64> {
    let (mut arrivals, mut micros, mut first_end) = (Vec::new(), 0, None);
    for (pause, bytes) in stretches {
        micros += 1000 * pause;
        for byte in *bytes {
            micros += baud.map_or(0, |baud| 10_000_000 / baud);
            arrivals.push((micros / 1000, *byte));
        }
        first_end.get_or_insert(micros / 1000);
    }
    let mut rest = &arrivals[..];
    (0..first_end? + 600_000).step_by(10).find_map(|now| {
        let come = rest.split_off(..rest.partition_point(|(time, _)| *time <= now))?;
        link.push(&come.iter().map(|(_, byte)| *byte).collect::<Vec<_>>());
        link.tick(Duration::from_millis(now));
        link.outcome().map(|_| now.saturating_sub(first_end.unwrap_or(0)))
    })
}

fn single() -> LinkDecoder {
    LinkDecoder::new(Decoder::new()).single_stream()
}

fn stream() -> Vec<u8> {
    Encoder::with_overhead(0.05).unwrap().encode_all(&noise(9000, 1)).unwrap()
}

#[test]
fn each_wait_of_the_manual() {
    let (stream, old) = (stream(), Encoder::standard().unwrap().encode_all(b"old").unwrap());
    let (lines, cut) = (sensor(live(), 3, 1), &stream[..stream.len() - 300]);
    let chatter = |first| [vec![(0, first)], vec![(100, &b"log\n"[..]); 99]].concat();
    type Arrivals<'a> = &'a [(u64, &'a [u8])];
    let cases: [(Arrivals, _, _); 10] = [
        (&[(0, &stream)], Some(260), true),
        (&[(0, &old)], Some(260), true),
        (&[(0, &lines.concat())], Some(260), true),
        (&[(0, &stream[5000..])], Some(2010), false),
        (&[(0, cut)], Some(2010), true),
        (&chatter(&stream[..]), Some(3110), true),
        (&chatter(cut), Some(3110), true),
        (&chatter(&stream[5000..]), Some(3110), false),
        (&[(0, &stream[..5000])], None, false),
        (&[(0, &lines[..3].concat())], None, false),
    ];
    for (number, (stretches, wait, is_whole)) in cases.into_iter().enumerate() {
        let mut link = single();
        assert_eq!(over_after(&mut link, None, stretches), wait, "{number}");
        assert_eq!(link.outcome() == Some(Ok(())), is_whole, "{number}");
    }
    assert_eq!(over_after(&mut LinkDecoder::new(Decoder::new()), None, &[(0, &stream)]), Some(0));
}

#[test]
fn a_repeat_is_waited_for_at_any_speed() {
    let stream = stream();
    for baud in [300, 600, 1200, 2400, 9600, 115_200] {
        // The sender drains for 256 bytes' time, up to 2 s, and the next takes a second to start.
        let pause = (2_560_000 / baud).min(2000) + 1000;
        for lost in [0, 150] {
            let mut link = single().with_baud(baud as u32);
            over_after(&mut link, Some(baud), &[(0, &stream[5000..]), (pause, &stream[lost..])]);
            assert_eq!(link.outcome(), Some(Ok(())), "{baud} {lost}");
        }
    }
    let mut link = single();
    over_after(&mut link, None, &[(0, &stream[5000..]), (3000, &stream)]);
    assert!(link.outcome().unwrap().is_err());
}

#[test]
fn a_short_stream_after_a_cut_one_shows_at_the_next_pause() {
    let text = burst_stream::Protection::new(0.05).with_wire(burst_stream::Wire::Text);
    let short = Encoder::with_protection(text).unwrap().encode_all(b"").unwrap();
    let old = |file: &[u8]| Encoder::standard().unwrap().encode_all(file).unwrap();
    let new = Encoder::with_overhead(0.05).unwrap().encode_all(b"").unwrap();
    for (cut, next) in
        [(stream(), &short), (old(&noise(9000, 1)), &short), (old(&noise(9000, 1)), &new)]
    {
        let mut link = LinkDecoder::new(Decoder::new());
        assert!(over_after(&mut link, None, &[(0, &[&cut[..5000], next].concat())]).is_some());
        link.next_stream(Decoder::new());
        assert_eq!(link.outcome(), Some(Ok(())));
    }
}
