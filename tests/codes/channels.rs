//! Each channel against its definition.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::{Either, OneWay};
use std::collections::BTreeSet;

/// The ball, membership and sampling all agree with `expected`, for every word of up to 6 bits, or
/// 4 in the quick tier.
fn matches_definition(
    channel: &dyn BurstChannel,
    reach: usize,
    expected: impl Fn(&Bits) -> BTreeSet<Word>,
) {
    let rng = &mut seeded_rng(1);
    for sent in (0..=by_tier(4, 6)).flat_map(all_words) {
        let mut ball = expected(&sent);
        ball.remove(&sent);
        let listed = channel.ball(&sent).unwrap();
        assert_eq!(listed.len(), ball.len(), "{channel:?} of {sent}");
        assert_eq!(BTreeSet::from_iter(listed), ball, "{channel:?} of {sent}");
        for received in (0..=sent.len() + reach).flat_map(all_words) {
            let burst = channel.explain(&sent, &received);
            assert_eq!(
                burst.is_some(),
                ball.contains(&received),
                "{channel:?}: {sent} to {received}"
            );
            assert!(burst.is_none_or(|burst| burst.apply(&sent).unwrap() == received));
        }
        for _ in 0..20 {
            assert_eq!(
                channel.transmit(&sent, rng).is_ok_and(|word| ball.contains(&word)),
                !ball.is_empty()
            );
        }
    }
}

fn span(set: &[usize]) -> usize {
    set[set.len() - 1] - set[0] + 1
}

fn both_directions(
    deletions: Deletions,
    insertions: Insertions,
    b: usize,
    allowed: impl Fn(&[usize]) -> bool,
) {
    matches_definition(&deletions, 1, |sent| by_deleting(sent, &allowed));
    let longer = (1..=by_tier(4, 6) + b)
        .flat_map(all_words)
        .map(|long| (by_deleting(&long, &allowed), long))
        .collect::<Vec<_>>();
    matches_definition(&insertions, b, |sent| {
        longer
            .iter()
            .filter(|(ball, _)| ball.contains(sent))
            .map(|(_, long)| long.clone())
            .collect()
    });
}

#[test]
fn the_three_models() {
    for b in 1..=by_tier(2, 3) {
        let exact = |set: &[usize]| set.len() == b && span(set) == b;
        both_directions(Deletions::exactly(b).unwrap(), Insertions::exactly(b).unwrap(), b, exact);
        let at_most = |set: &[usize]| set.len() <= b && span(set) == set.len();
        both_directions(
            Deletions::at_most(b).unwrap(),
            Insertions::at_most(b).unwrap(),
            b,
            at_most,
        );
    }
    for b in 2..=by_tier(3, 4) {
        let within = |set: &[usize]| span(set) <= b;
        both_directions(
            Deletions::non_consecutive(b).unwrap(),
            Insertions::non_consecutive(b).unwrap(),
            b,
            within,
        );
    }
}

fn by_replacing(sent: &Bits, removed: usize, inserted: usize) -> BTreeSet<Word> {
    let starts = 0..(sent.len() + 1).saturating_sub(removed);
    let replace = |start: usize, fill: Word| {
        sent[..start]
            .iter()
            .by_vals()
            .chain(fill)
            .chain(sent[start + removed..].iter().by_vals())
            .collect()
    };
    starts.flat_map(|start| all_words(inserted).map(move |fill| replace(start, fill))).collect()
}

#[test]
fn replacements_and_window_edits() {
    let two_one = |sent: &Bits| &by_replacing(sent, 2, 1) | &by_replacing(sent, 1, 0);
    matches_definition(&Replacement::new(2, 1).unwrap(), 1, two_one);
    for b in 1..=3 {
        let sizes = || (0..=b).flat_map(|removed| (0..=b).map(move |inserted| (removed, inserted)));
        let edits = |sent: &Bits| {
            sizes().flat_map(|(removed, inserted)| by_replacing(sent, removed, inserted)).collect()
        };
        matches_definition(&Bursts::new(Model::Window, b).unwrap(), b + 1, edits);
    }
}

#[test]
fn unions_and_directions() {
    let union = Either::new(Deletions::exactly(2).unwrap(), Deletions::scattered(2, 3).unwrap());
    matches_definition(&union, 0, |sent| by_deleting(sent, |set| set.len() == 2 && span(set) <= 3));
    let lost = OneWay::shortening(Bursts::new(Model::NonConsecutive, 3).unwrap());
    matches_definition(&lost, 1, |sent| by_deleting(sent, |set| span(set) <= 3));
}

#[test]
fn sampling_reaches_the_whole_ball() {
    let (channel, sent) = (Bursts::new(Model::NonConsecutive, 3).unwrap(), word("0110100"));
    let rng = &mut seeded_rng(2);
    let sampled: BTreeSet<Word> =
        (0..20_000).map(|_| channel.transmit(&sent, rng).unwrap()).collect();
    assert_eq!(sampled, channel.ball(&sent).unwrap().into_iter().collect());
}

#[test]
fn the_widest_bursts_are_sampled_and_explained() {
    let rng = &mut seeded_rng(3);
    let sent = random_word(300, rng);
    for model in [Model::Exact, Model::AtMost, Model::NonConsecutive, Model::Window] {
        let channel = Bursts::new(model, 128).unwrap();
        assert!((0..500).all(|_| channel.contains(&sent, &channel.transmit(&sent, rng).unwrap())));
        assert!(matches!(channel.ball(&sent), Err(BuildError::TooCostly { .. })));
    }
}
