//! Several bursts and symbols of several bits, against the definitions on lists of symbols.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::rand::RngExt;
use burst_codes::{Checksum, Independent, RandomChannel, Searched, symbols};
use std::collections::{BTreeMap, BTreeSet};

type Symbols = Vec<u8>;

fn all_strings(length: usize, width: usize) -> impl Iterator<Item = Symbols> {
    all_words(length * width).map(move |word| symbols(&word, width).collect())
}

fn word_of(string: &[u8], width: usize) -> Word {
    string
        .iter()
        .flat_map(|symbol| (0..width).rev().map(move |bit| symbol >> bit & 1 == 1))
        .collect()
}

fn is_subsequence(short: &[u8], long: &[u8]) -> bool {
    let mut rest = long.iter();
    short.iter().all(|symbol| rest.any(|other| other == symbol))
}

/// All that one burst of `size` symbols makes of `sent`.
fn once(model: Model, size: usize, width: usize, sent: &[u8]) -> BTreeSet<Symbols> {
    let mut ball = BTreeSet::new();
    for (removed, inserted) in (0..=size.min(sent.len()))
        .flat_map(|removed| (0..=size).map(move |inserted| (removed, inserted)))
    {
        for (start, fill) in (0..=sent.len() - removed)
            .flat_map(|start| all_strings(inserted, width).map(move |fill| (start, fill)))
        {
            let old = &sent[start..start + removed];
            let is_allowed = match model {
                Model::Exact => removed.min(inserted) == 0 && removed + inserted == size,
                Model::AtMost => removed.min(inserted) == 0,
                Model::NonConsecutive => is_subsequence(old, &fill) || is_subsequence(&fill, old),
                _ => true,
            };
            ball.extend(
                is_allowed.then(|| [&sent[..start], &fill, &sent[start + removed..]].concat()),
            );
        }
    }
    ball
}

/// The word and its ball, by the definition.
pub fn around(bursts: Bursts, sent: &Bits) -> BTreeSet<Word> {
    let width = bursts.symbol_bits();
    let step = |known: BTreeSet<Symbols>, _| {
        known
            .iter()
            .flat_map(|word| once(bursts.model(), bursts.size() / width, width, word))
            .chain(known.clone())
            .collect()
    };
    let strings =
        (0..bursts.most_bursts()).fold(BTreeSet::from([symbols(sent, width).collect()]), step);
    strings.iter().map(|string| word_of(string, width)).collect()
}

fn bursts(model: Model, size: usize, count: usize, width: usize) -> Bursts {
    Bursts::new(model, size * width).unwrap().times(count).unwrap().aligned(width).unwrap()
}

#[test]
fn balls_and_explanations_agree_with_the_definition() {
    let cases = [
        (bursts(Model::Exact, 1, 3, 1), 5),
        (bursts(Model::Exact, 2, 2, 1), 6),
        (bursts(Model::Exact, 3, 2, 1), 4),
        (bursts(Model::AtMost, 2, 2, 1), 6),
        (bursts(Model::NonConsecutive, 3, 2, 1), 4),
        (bursts(Model::Window, 1, 3, 1), 5),
        (bursts(Model::Window, 2, 2, 1), 6),
        (bursts(Model::Exact, 1, 2, 2), 3),
        (bursts(Model::AtMost, 2, 1, 2), 3),
        (bursts(Model::NonConsecutive, 3, 1, 2), 3),
        (bursts(Model::Window, 2, 1, 2), 3),
        (bursts(Model::Window, 1, 1, 3), 2),
    ];
    for (channel, longest) in cases {
        let (width, rng) = (channel.symbol_bits(), &mut seeded_rng(1));
        for sent in (1..=longest - by_tier(1, 0))
            .flat_map(|length| all_words(length * width))
            .step_by(by_tier(7, 1))
        {
            let mut ball = around(channel, &sent);
            assert!(
                channel.transmit(&sent, rng).ok().is_none_or(|received| ball.contains(&received))
            );
            ball.remove(&sent);
            assert_eq!(
                BTreeSet::from_iter(channel.ball(&sent).unwrap()),
                ball,
                "{channel} on {sent}"
            );
            for received in (0..=sent.len() + 4).flat_map(all_words) {
                let found = channel.explain_all(&sent, &received);
                assert_eq!(
                    found.is_some(),
                    ball.contains(&received),
                    "{channel}: {sent} to {received}"
                );
                let Some(found) = found else { continue };
                assert!(
                    found.len() <= channel.most_bursts()
                        && found.iter().all(|burst| burst.start() % width == 0)
                );
                assert_eq!(
                    found.iter().try_fold(sent.clone(), |word, burst| burst.apply(&word)),
                    Ok(received)
                );
            }
        }
    }
}

/// Checks that the decoder gives just the words of a coset whose balls hold a received word.
fn lists_every_origin(code: &dyn BurstCode, channel: Bursts) {
    let mut origins = BTreeMap::<_, BTreeSet<Word>>::new();
    for sent in all_words(code.length()) {
        for received in around(channel, &sent) {
            origins
                .entry((code.syndrome(&sent).unwrap(), received))
                .or_default()
                .insert(sent.clone());
        }
    }
    for ((syndrome, received), expected) in
        origins.into_iter().filter(|((_, received), origins)| !origins.contains(received))
    {
        let found: BTreeSet<Word> = match code.correct(&received, &syndrome) {
            Err(DecodeError::Ambiguous(candidates)) => candidates.words().iter().cloned().collect(),
            fixed => fixed.iter().map(|fixed| fixed.codeword().to_bitvec()).collect(),
        };
        assert_eq!(found, expected, "{channel}: {received}");
    }
}

#[test]
fn the_crc_decoder_and_the_search_list_every_origin() {
    let cases = [
        (bursts(Model::Exact, 1, 2, 1), 8),
        (bursts(Model::Exact, 1, 4, 1), 5),
        (bursts(Model::Exact, 2, 2, 1), 7),
        (bursts(Model::Exact, 2, 3, 1), 4),
        (bursts(Model::AtMost, 2, 2, 1), 6),
        (bursts(Model::Window, 1, 3, 1), 6),
        (bursts(Model::Window, 1, 4, 1), 5),
        (bursts(Model::Window, 2, 1, 2), 8),
        (bursts(Model::Window, 2, 2, 1), 6),
        (bursts(Model::Window, 1, 2, 2), 6),
        (bursts(Model::AtMost, 2, 1, 2), 8),
        (bursts(Model::NonConsecutive, 3, 1, 2), 6),
    ];
    // The quick tier has one case of each model, in 6 bits.
    for (channel, length) in by_tier(vec![cases[0], cases[7], cases[10], cases[11]], cases.into()) {
        let length = by_tier(6, length);
        let spec = burst_codes::Spec::Crc { model: channel.model(), b: channel.size() }
            .around(channel.most_bursts(), channel.symbol_bits());
        lists_every_origin(
            &spec.build(length, &Params::new().with_degree(channel.size() + 3)).unwrap(),
            channel,
        );
        if channel.most_bursts() <= 2 {
            let family =
                Checksum::new(length.min(6), 11, |word| word.iter_ones().map(|at| 1 << at).sum())
                    .unwrap();
            lists_every_origin(&Searched::with_channel(family, channel).unwrap(), channel);
        }
    }
}

#[test]
fn a_word_is_certified_exactly_when_its_ball_meets_no_other_of_its_coset() {
    for (text, channel) in [
        ("Times(Certified(model: Exact, b: 1), 2)", bursts(Model::Exact, 1, 2, 1)),
        ("Aligned(Certified(model: AtMost, b: 4), 2)", bursts(Model::AtMost, 2, 1, 2)),
    ]
    .into_iter()
    .skip(by_tier(1, 0))
    {
        let code = spec(text).build(10, &Params::new().with_degree(9)).unwrap();
        let words: Vec<_> = all_words(10)
            .map(|word| (code.syndrome(&word).unwrap(), around(channel, &word), word))
            .collect();
        let mut certified = 0;
        for (syndrome, ball, word) in &words {
            let is_alone = words
                .iter()
                .all(|other| other.0 != *syndrome || other.2 == *word || other.1.is_disjoint(ball));
            assert_eq!(code.contains(word, syndrome), is_alone, "{text}: {word}");
            certified += usize::from(is_alone);
        }
        assert!((1..1024).contains(&certified), "{certified}");
    }
}

/// Checks the whole ball of every word that the encoder writes, or of some if they are many.
pub fn survives_its_ball(code: &impl Codec, channel: Bursts) {
    let messages = all_words(code.message_len().min(6)).zip(0..).map(|(start, seed)| {
        start
            .into_iter()
            .chain(random_word(code.message_len(), &mut seeded_rng(seed)))
            .take(code.message_len())
            .collect::<Word>()
    });
    for message in messages.step_by(if code.length() > 30 { 21 } else { 1 }) {
        let sent = code.encode(&message).unwrap();
        for received in around(channel, &sent) {
            let decoded = code
                .decode(&received)
                .unwrap_or_else(|error| panic!("{sent} to {received}: {error}"));
            assert_eq!(decoded.message(), message);
            assert_eq!(
                decoded.bursts().iter().try_fold(sent.clone(), |word, burst| burst.apply(&word)),
                Ok(received)
            );
        }
    }
}

#[test]
fn the_systematic_layout_survives_several_bursts_and_keeps_to_symbols() {
    let systematic = |text, length| Code::systematic(family(text, length)).unwrap();
    survives_its_ball(&systematic("Helberg", 6), bursts(Model::Exact, 1, 2, 1));
    survives_its_ball(
        &systematic("Scattered(row: Helberg, b: 2, span: 2)", 4),
        bursts(Model::Exact, 2, 2, 1),
    );
    survives_its_ball(&systematic("Aligned(DiffVt, 2)", 10), bursts(Model::Exact, 1, 1, 2));
    survives_its_ball(&code("Aligned(AtMost(4), 2)", 60), bursts(Model::AtMost, 2, 1, 2));
    survives_its_ball(
        &systematic("Aligned(Crc(model: Window, b: 2), 2)", 10),
        bursts(Model::Window, 1, 1, 2),
    );
}

#[test]
fn what_cannot_be_had_is_refused_with_the_reason() {
    let refusals = [
        ("Times(Vt, 2)", 100, "cannot be made to correct 2 bursts"),
        (
            "Times(LevelIntersection([Helberg, Crc(model: Exact, b: 3)]), 2)",
            40,
            "cannot be made to correct 2",
        ),
        ("Times(Crc(model: AtMost, b: 8), 4)", 1024, "would take about 2^"),
        ("Times(Crc(model: AtMost, b: 64), 8)", 1024, "would take about 2^"),
        ("Times(Crc(model: Exact, b: 1), 2)", 1 << 27, "would take about 2^"),
        ("Times(Crc(model: NonConsecutive, b: 3), 2)", 100, "non-consecutive"),
        ("Times(Certified(model: AtMost, b: 8), 2)", 1024, "would take about 2^"),
        ("Helberg", 88, "from 1 to 87"),
        ("Aligned(Vt, 2)", 100, "no burst of whole symbols"),
        ("Aligned(DiffVt, 2)", 101, "no whole number of symbols"),
        ("Aligned(Crc(model: AtMost, b: 3), 2)", 100, "no whole number of symbols"),
        ("MaxRun(Aligned(DiffVt, 2), 3)", 2000, "shorter words or looser limits"),
        ("MaxRun(Aligned(AtMost(8), 2), 3)", 400, "breaks the limits"),
        ("GcShare(Vt, 40, 60)", 100, "no G and C"),
        ("GcShare(Aligned(DiffVt, 2), 60, 40)", 100, "from 0 to 40"),
    ];
    for (text, length, cause) in refusals {
        let error = spec(text).code(length, &Params::new()).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn independent_errors_have_their_rates_and_lengths() {
    let (rng, count) = (&mut seeded_rng(1), 200_000.0);
    let sent = random_word(2 * count as usize, rng);
    let is_near =
        |found: usize, expected: f64| (found as f64 - expected).abs() < 8.0 * expected.sqrt();
    let mut through = |deletion, insertion, substitution| {
        let channel =
            Independent::new(deletion, insertion, substitution).unwrap().aligned(2).unwrap();
        symbols(&channel.with_lengths(&[3.0, 0.0, 1.0]).unwrap().damage(&sent, rng), 2)
            .collect::<Symbols>()
    };
    let (own, shorter, longer) =
        (through(0.0, 0.0, 0.0), through(0.01, 0.0, 0.0), through(0.0, 0.01, 0.0));
    assert!(own.iter().copied().eq(symbols(&sent, 2)));
    assert!(is_subsequence(&shorter, &own) && is_near(own.len() - shorter.len(), 0.015 * count));
    assert!(is_subsequence(&own, &longer) && is_near(longer.len() - own.len(), 0.015 * count));
    let mut changed =
        |rate| through(0.0, 0.0, rate).iter().zip(&own).filter(|(one, other)| one != other).count();
    assert!(is_near(changed(0.05), 0.05 * count) && changed(1.0) == own.len());
    assert!(through(1.0, 0.0, 0.0).is_empty());
    assert!([-0.1, 0.9, f64::NAN].iter().all(|&rate| Independent::new(rate, 0.2, 0.0).is_err()));
    assert!(Independent::new(0.1, 0.0, 0.0).unwrap().with_lengths(&[]).is_err());
}

#[test]
fn no_received_word_makes_a_new_decoder_panic_or_answer_outside_its_ball() {
    let rng = &mut seeded_rng(1);
    for (text, length) in [
        ("SingleEdit", 20),
        ("Aligned(DiffVt, 3)", 21),
        ("DiffVt", 20),
        ("Helberg", 20),
        ("CommaFree(3)", 40),
        ("With(Times(Crc(model: AtMost, b: 2), 2), (degree: 12))", 20),
    ] {
        let code = code(text, length);
        let (mut answers, edits) = (0, Bursts::new(Model::Window, 2).unwrap());
        for round in 0..3000 {
            // Pure noise hardly ever decodes in a sparse code, so every other word is near a
            // codeword.
            let received = match round % 2 {
                0 => random_word(rng.random_range(0..length + 10), rng),
                _ => {
                    let sent = code.encode(&random_word(code.message_len(), rng)).unwrap();
                    edits.transmit(&code.channel().transmit(&sent, rng).unwrap(), rng).unwrap()
                }
            };
            if let Ok(decoded) = code.decode(&received) {
                answers += 1;
                assert!(
                    decoded.codeword() == received
                        || code.channel().contains(decoded.codeword(), &received)
                );
                assert_eq!(code.encode(decoded.message()).unwrap(), decoded.codeword(), "{text}");
            }
        }
        assert!(answers >= 10, "{text}: {answers} answers");
    }
}
