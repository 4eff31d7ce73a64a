//! A channel that lists its own ball is judged by that ball, and not by its shapes.

use crate::all_words;
use burst_codes::prelude::*;
use burst_codes::{Checksum, Either, OneWay, Searched};
use burst_lab::bounds::redundancy_bound;
use burst_lab::kit::Kit;
use burst_lab::{Lab, Merged, Noise, Part, Shard};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

/// Has the shape of one lost bit, and whatever ball its function lists.
#[derive(Clone, Copy, Debug)]
pub struct Listing {
    ball: fn(&Bits) -> BTreeSet<Word>,
    most_bursts: usize,
}

impl BurstChannel for Listing {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::pure(1, 0).ok().filter(|_| change == -1)
    }

    fn most_bursts(&self) -> usize {
        self.most_bursts
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        (self.ball)(sent).contains(&received.to_bitvec())
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        (self.ball)(sent).iter().try_for_each(|word| visit(word))
    }
}

fn losing(sent: &Bits, places: impl IntoIterator<Item = usize>) -> BTreeSet<Word> {
    let without = |place: usize| {
        let mut word = sent.to_bitvec();
        word.remove(place);
        word
    };
    places.into_iter().filter(|&place| place < sent.len()).map(without).collect()
}

pub const FIRST_LOST: Listing = Listing { ball: |sent| losing(sent, [0]), most_bursts: 1 };

pub const AN_END_LOST: Listing =
    Listing { ball: |sent| losing(sent, [0, sent.len().saturating_sub(1)]), most_bursts: 1 };

pub const FIRST_TWO_LOST: Listing = Listing {
    ball: |sent| (1..=sent.len().min(2)).map(|lost| sent[lost..].to_bitvec()).collect(),
    most_bursts: 2,
};

/// Any one bit is lost, or else the last `CUT` bits are, for which the channel has no shape.
pub fn wider<const CUT: usize>() -> Listing {
    let ball = |sent: &Bits| {
        let mut ball = losing(sent, 0..sent.len());
        ball.extend(sent.len().checked_sub(CUT).map(|end| sent[..end].to_bitvec()));
        ball
    };
    Listing { ball, most_bursts: 1 }
}

/// The first two bits are the checksum, which is all that the loss of those bits needs.
fn first_bits(
    length: usize,
    channel: impl BurstChannel + Clone + 'static,
) -> Result<impl BurstCode, BuildError> {
    let value = |word: &Bits| word.iter_ones().take_while(|&at| at < 2).map(|at| 1 << at).sum();
    Searched::with_channel(Checksum::new(length, 4, value)?, channel)
}

fn vt(
    length: usize,
    channel: impl BurstChannel + Clone + 'static,
) -> Result<impl BurstCode, BuildError> {
    let moment = |word: &Bits| word.iter_ones().map(|at| at as u64 + 1).sum();
    Searched::with_channel(Checksum::new(length, length as u64 + 1, moment)?, channel)
}

/// From the definition: no two words of a coset have a listed word in common.
fn has_disjoint_balls(code: &dyn BurstCode) -> bool {
    let mut sources = BTreeMap::new();
    for sent in all_words(code.length()) {
        let syndrome = code.syndrome(&sent).unwrap();
        for received in code.channel().ball(&sent).unwrap() {
            if sources.insert((syndrome.clone(), received), sent.clone()).is_some() {
                return false;
            }
        }
    }
    true
}

#[track_caller]
fn verify_in_every_way(code: &dyn BurstCode) -> bool {
    let lab = Lab::new();
    let report = lab.verify(code).unwrap();
    assert_eq!(report.counterexample().is_none(), has_disjoint_balls(code), "{report:?}");
    if let Some(found) = report.counterexample() {
        assert!(code.channel().contains(found.first(), found.received()));
        assert!(code.channel().contains(found.second(), found.received()));
    }
    let part = |index| lab.verify_part(code, Shard::new(index, 3).unwrap()).unwrap();
    let merged = Part::merge((1..=3).map(part).collect()).unwrap();
    assert_eq!(merged, Merged::Verification(Box::new(report.clone())));
    report.is_ok()
}

#[test]
fn the_verdict_is_for_the_listed_ball() {
    let kit = Kit::new().with_cases(16).with_lengths(1..=10);
    for (channel, is_code) in [(FIRST_LOST, true), (FIRST_TWO_LOST, true), (AN_END_LOST, false)] {
        kit.channel(&channel).unwrap();
        for length in [4, 7] {
            assert_eq!(verify_in_every_way(&first_bits(length, channel).unwrap()), is_code);
        }
        let laws = kit.burst_code(|length, _| first_bits(length, channel));
        assert_eq!(laws.is_ok(), is_code, "{laws:?}");
    }
}

#[test]
fn a_ball_that_is_wider_than_the_shapes_refutes_a_code() {
    // The checksum tells the last two bits, so only the decoder fails there, but not three.
    assert!(has_disjoint_balls(&vt(7, wider::<2>()).unwrap()));
    assert!(!has_disjoint_balls(&vt(7, wider::<3>()).unwrap()));
    for channel in [wider::<2>(), wider::<3>()] {
        assert!(!verify_in_every_way(&vt(7, channel).unwrap()));
    }
    let failure = Kit::new().with_lengths(4..=10).burst_code(|length, _| vt(length, wider::<2>()));
    assert!(failure.unwrap_err().to_string().contains("the ball that the channel lists"));

    let longer =
        Listing { ball: |sent| [Word::repeat(true, sent.len() + 70)].into(), most_bursts: 1 };
    let refusal = Lab::new().verify(&vt(7, longer).unwrap()).unwrap_err();
    assert!(refusal.to_string().contains("a word of 77 bits, but its shapes give at most 7"));
}

/// One word of ten bits, which is in no sample of the balls.
fn is_rare(word: &Bits) -> bool {
    word.iter_ones().eq([2, 3, 5, 8])
}

#[test]
fn a_ball_that_is_narrower_for_one_word_is_respected() {
    // The rare word joins another coset of VT, which is sound only since that word loses nothing.
    let moment = |word: &Bits| {
        word.iter_ones().map(|at| at as u64 + 1).sum::<u64>() + u64::from(is_rare(word))
    };
    let verify = |channel: Listing| {
        let code = Searched::with_channel(Checksum::new(10, 11, moment).unwrap(), channel);
        Lab::new().verify(&code.unwrap()).unwrap().is_ok()
    };
    assert!(!verify(Listing { ball: |sent| losing(sent, 0..10), most_bursts: 1 }));
    let ball = |sent: &Bits| losing(sent, if is_rare(sent) { 0..0 } else { 0..10 });
    assert!(verify(Listing { ball, most_bursts: 1 }));
}

#[test]
fn parts_for_different_balls_do_not_merge() {
    let part = |channel, index| {
        let shard = Shard::new(index, 2).unwrap();
        Lab::new().verify_part(&first_bits(6, channel).unwrap(), shard).unwrap()
    };
    let refusal = Part::merge(vec![part(FIRST_LOST, 1), part(AN_END_LOST, 2)]).unwrap_err();
    assert!(refusal.to_string().contains("different jobs"));
}

#[test]
fn a_simulation_draws_only_from_the_listed_ball() {
    let code = burst_lab::optimal_code(first_bits(10, FIRST_TWO_LOST).unwrap()).unwrap();
    // A long job looks at the channel first, and a short one checks every draw.
    for trials in [40, 1100] {
        let corrected = |channel: &dyn BurstChannel| {
            let simulation = Lab::new().simulate(&code, Noise::new(channel), trials, 1);
            simulation.map(|found| found.corrected().count())
        };
        assert_eq!(corrected(&FIRST_LOST), Ok(trials));
        assert_eq!(corrected(&FIRST_TWO_LOST), Ok(trials));
        assert!(corrected(&Deletions::exactly(1).unwrap()).unwrap() < trials / 2);
        let empty = Listing { ball: |_| BTreeSet::new(), most_bursts: 1 };
        assert!(corrected(&empty).unwrap_err().to_string().contains("leaves out all"));
    }
}

#[test]
fn a_narrow_ball_has_no_bound_of_the_whole_one() {
    assert_eq!(redundancy_bound(100, &FIRST_LOST), None);
}

/// The ball of each word of `length` bits is as `expected`, in its list and in `contains` alike.
#[track_caller]
fn assert_balls(
    channel: &dyn BurstChannel,
    length: usize,
    expected: impl Fn(&Bits) -> BTreeSet<Word>,
) {
    for sent in all_words(length) {
        let expected = expected(&sent);
        let mut listed = channel.ball(&sent).unwrap();
        listed.sort();
        assert_eq!(listed, Vec::from_iter(expected.clone()), "{sent}");
        for received in (0..=length + 1).flat_map(all_words) {
            let is_in_ball = channel.contains(&sent, &received);
            assert_eq!(is_in_ball, expected.contains(&received), "{sent} {received}");
        }
    }
}

#[test]
fn a_union_has_the_listed_balls_of_its_members() {
    let members = [FIRST_LOST, AN_END_LOST, FIRST_TWO_LOST, wider::<3>()];
    // A union has only one burst of a member that takes several.
    let own = |member: Listing, sent: &Bits| {
        let mut ball = (member.ball)(sent);
        ball.retain(|word| member.most_bursts == 1 || word.len() + 1 == sent.len());
        ball
    };
    for first in members {
        for second in members {
            let united = |sent: &Bits| &own(first, sent) | &own(second, sent);
            assert_balls(&Either::new(first, second), 4, united);
        }
        let alone = LevelIntersection::from_levels((first_bits(4, first).unwrap(),)).unwrap();
        assert_balls(alone.channel(), 4, first.ball);
    }
}

#[test]
fn one_way_has_its_part_of_the_listed_ball() {
    for channel in [FIRST_LOST, AN_END_LOST, FIRST_TWO_LOST, wider::<3>()] {
        assert_balls(&OneWay::shortening(channel), 4, channel.ball);
        assert_balls(&OneWay::lengthening(channel), 4, |_| BTreeSet::new());
    }
    // The other way has too many words to go through.
    let with_insertions = Either::new(AN_END_LOST, Insertions::exactly(60).unwrap());
    assert_balls(&OneWay::shortening(with_insertions), 4, AN_END_LOST.ball);
}

/// Has the shape of two lost bits, but loses them only at the bits 0 and 1.
#[derive(Clone, Copy, Debug)]
struct EarlyPairLost;

impl EarlyPairLost {
    fn words(sent: &Bits) -> BTreeSet<Word> {
        [0, 1]
            .map(|start| sent[..start].iter().chain(&sent[start + 2..]).map(|bit| *bit).collect())
            .into()
    }
}

impl BurstChannel for EarlyPairLost {
    fn shape(&self, change: isize) -> Option<Shape> {
        Shape::pure(2, 0).ok().filter(|_| change == -2)
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        Self::words(sent).contains(&received.to_bitvec())
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        Self::words(sent).iter().try_for_each(|word| visit(word))
    }
}

#[test]
fn an_aligned_code_has_the_listed_words_that_lack_a_whole_symbol() {
    let build = |length, _: &Params| first_bits(length, EarlyPairLost);
    let code = Aligned::from_fn(6, &Params::new(), 2, build).unwrap();
    assert_balls(code.channel(), 6, |sent| {
        let without =
            |at: usize| sent[..at].iter().chain(&sent[at + 2..]).map(|bit| *bit).collect();
        &EarlyPairLost::words(sent) & &[0, 2, 4].map(without).into()
    });
}

#[test]
fn the_verdict_on_a_composed_channel_is_for_the_listed_balls() {
    // By their shapes alone, the first three would be refuted and the last two proved.
    let either = Either::new(FIRST_LOST, FIRST_LOST);
    assert!(verify_in_every_way(&first_bits(7, either).unwrap()));
    assert!(verify_in_every_way(&first_bits(7, OneWay::shortening(FIRST_TWO_LOST)).unwrap()));
    let aligned =
        Aligned::from_fn(7, &Params::new(), 1, |length, _| first_bits(length, FIRST_LOST));
    assert!(verify_in_every_way(&aligned.unwrap()));
    assert!(!verify_in_every_way(&vt(7, Either::new(FIRST_LOST, wider::<3>())).unwrap()));
    assert!(!verify_in_every_way(&vt(7, OneWay::shortening(wider::<3>())).unwrap()));
}
