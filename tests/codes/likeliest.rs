//! Decoding by probability, against sums over every word and every alignment.

use crate::common::*;
use burst_codes::prelude::*;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{
    Alphabet, Checksum, Independent, Likeliest, PrefixRule, RandomChannel, SearchSettings, Tree,
    WordList, symbols,
};

/// The chance that `channel` makes `read` of `sent`, from the channel's definition.
fn chance(channel: &Independent, width: usize, sent: &Bits, read: &Bits) -> f64 {
    let (sent, read): (Vec<u8>, Vec<u8>) =
        (symbols(sent, width).collect(), symbols(read, width).collect());
    let (q, length) = (f64::from(1 << width), sent.len());
    let copy = 1.0 - channel.deletion() - channel.insertion() - channel.substitution();
    let mut table = vec![vec![0.0; read.len() + 1]; length + 1];
    table[0][0] = 1.0;
    for (at, made) in (0..length).flat_map(|at| (0..=read.len()).map(move |made| (at, made))) {
        let here = table[at][made];
        if let Some(&symbol) = read.get(made) {
            table[at + 1][made + 1] +=
                here * if symbol == sent[at] { copy } else { channel.substitution() / (q - 1.0) };
        }
        for (size, share) in (1..).zip(channel.lengths()) {
            table[length.min(at + size)][made] += here * channel.deletion() * share;
            if read.get(made + size) == Some(&sent[at]) {
                table[at + 1][made + size + 1] +=
                    here * channel.insertion() * share / q.powi(size as i32);
            }
        }
    }
    table[length][read.len()]
}

fn channel(rates: [f64; 3], width: usize, lengths: &[f64]) -> Independent {
    Independent::new(rates[0], rates[1], rates[2])
        .unwrap()
        .aligned(width)
        .unwrap()
        .with_lengths(lengths)
        .unwrap()
}

fn reads(channel: &Independent, sent: &Bits, count: usize, rng: &mut dyn Rng) -> Vec<Word> {
    (0..count).map(|_| channel.damage(sent, rng)).collect()
}

fn best_guess() -> SearchSettings {
    SearchSettings::new().with_doubt(1.0).unwrap()
}

#[test]
fn the_chance_of_a_read_is_how_often_the_channel_gives_it() {
    let (channel, sent, rng) =
        (channel([0.1, 0.1, 0.1], 1, &[2.0, 1.0]), word("0110"), &mut seeded_rng(1));
    let sample = reads(&channel, &sent, 40_000, rng);
    for read in (0..=6).flat_map(all_words) {
        let (found, expected) = (
            sample.iter().filter(|&each| *each == read).count() as f64,
            4e4 * chance(&channel, 1, &sent, &read),
        );
        assert!(
            (found - expected).abs() <= 4.0 * expected.sqrt() + 1.0,
            "{read}: {found} and {expected}"
        );
    }
}

#[test]
fn short_words_get_the_probabilities_of_listing_every_codeword() {
    let families = [
        "Tree(0)",
        "Tree(5)",
        "Vt",
        "With(Exact(2), (run: 2))",
        "With(Crc(model: Exact, b: 2), (degree: 4))",
        "MaxRun(Aligned(Tree(3), 2), 2)",
    ];
    let channels = [
        ([0.08, 0.05, 0.06], &[1.0][..]),
        ([0.1, 0.06, 0.03], &[4.0, 2.0, 0.0, 1.0]),
        ([0.15, 0.0, 0.0], &[1.0; 7]),
        ([0.0, 0.0, 0.2], &[1.0]),
    ];
    let rng = &mut seeded_rng(1);
    for (text, width) in families.iter().flat_map(|text| [1, 2, 4].map(|width| (text, width))) {
        let family = family(text, by_tier(8, 12));
        for ((rates, lengths), count) in
            channels.into_iter().flat_map(|each| [1, 2, 3].map(|count| (each, count)))
        {
            let channel = channel(rates, width, lengths);
            let admitted = std::iter::repeat_with(|| random_word(family.length(), rng));
            let (sent, syndrome) = admitted
                .filter_map(|word| family.syndrome(&word).ok().map(|own| (word, own)))
                .find(|(word, own)| family.contains(word, own))
                .unwrap();
            let reads = reads(&channel, &sent, count, rng);
            let weigh = |word: &Bits| {
                reads.iter().map(|read| chance(&channel, width, word, read)).product::<f64>()
            };
            let weights: Vec<f64> = all_words(sent.len())
                .filter(|word| family.contains(word, &syndrome))
                .map(|word| weigh(&word))
                .collect();
            let (all, most) =
                (weights.iter().sum::<f64>(), weights.iter().copied().fold(0.0, f64::max));

            let decoder = Likeliest::in_coset(&family, syndrome, &channel)
                .unwrap()
                .with_settings(best_guess().trusting_channel());
            let (best, list) =
                (decoder.decode(&reads).unwrap(), decoder.list(&reads, usize::MAX).unwrap());
            let case = format!("{text}, {channel:?}, {reads:?}");
            assert!(
                weigh(best.codeword()) > 0.9999 * most
                    && (best.probability() - most / all).abs() < 1e-4,
                "{case}"
            );
            assert!(
                (list.iter().map(|guess| guess.probability()).sum::<f64>() - 1.0).abs() < 1e-6,
                "{case}"
            );
            assert!(list.is_sorted_by(|one, next| one.probability() >= next.probability()));
            for guess in list {
                let expected = weigh(guess.codeword()) / all;
                assert!((guess.probability() - expected).abs() <= 1e-3 * expected + 1e-9, "{case}");
            }
        }
    }
}

#[test]
fn in_long_words_the_odds_of_two_codewords_are_those_of_all_alignments() {
    let rng = &mut seeded_rng(2);
    // Lengths for each size of band, and a channel that drifts far.
    let cases = [
        ([0.02; 3], vec![1.0]),
        ([0.02; 3], vec![1.0; 4]),
        ([0.01; 3], vec![1.0; 12]),
        ([0.004; 3], vec![1.0; 32]),
        ([0.15, 0.0, 0.01], vec![1.0]),
    ];
    for ((rates, lengths), width) in cases.iter().flat_map(|case| [2, 8].map(|width| (case, width)))
    {
        let (channel, sent) =
            (channel(*rates, width, lengths), random_word(by_tier(70, 250) * width, rng));
        let settings = best_guess().with_effort(1024).unwrap().trusting_channel();
        let reads = reads(&channel, &sent, 3, rng);
        let list = Likeliest::uncoded(sent.len(), &channel)
            .unwrap()
            .with_settings(settings)
            .list(&reads, 4)
            .unwrap();
        let ratio = |read: &Word| {
            chance(&channel, width, list[3].codeword(), read)
                / chance(&channel, width, list[0].codeword(), read)
        };
        let expected: f64 = reads.iter().map(ratio).product();
        let found = list[3].probability() / list[0].probability();
        assert!((found / expected - 1.0).abs() < 0.02, "{channel:?}: {found} and {expected}");
    }
}

#[test]
fn every_code_takes_an_error_at_every_position_from_two_reads() {
    let codes = [
        "Tree(24)",
        "GcShare(MaxRun(Aligned(Tree(24), 2), 3), 40, 60)",
        "Matched(MaxRun(Aligned(Tree(24), 2), 4))",
        "Crc(model: Exact, b: 2)",
        "Exact(2)",
        "AtMost(3)",
    ];
    for (text, width) in codes.iter().flat_map(|text| [1, 2].map(|width| (text, width))) {
        let (code, channel) = (code(text, 96), channel([0.01; 3], width, &[1.0]));
        let decoder = code.likeliest(&channel).unwrap().with_settings(best_guess());
        for message in awkward_messages(code.message_len()).iter().step_by(by_tier(8, 1)) {
            let sent = code.encode(message).unwrap();
            for (at, (lost, added)) in (0..96)
                .step_by(width * by_tier(3, 1))
                .flat_map(|at| [(1, 0), (0, 1), (1, 1)].map(|edit| (at, edit)))
            {
                let damage = |at: usize| {
                    Burst::new(at, lost * width, &(!sent[at..][..added * width].to_bitvec()))
                        .unwrap()
                        .apply(&sent)
                        .unwrap()
                };
                let reads = [damage(at), damage((at + 48) % 96)];
                let guess = decoder.decode(&reads).unwrap();
                assert_eq!(code.encode(guess.message()).unwrap(), guess.codeword());
                // The sums of the paper's codes let two flipped bits cancel, and then two words
                // tie.
                let weigh = |word: &Bits| {
                    reads.iter().map(|read| chance(&channel, width, word, read)).product::<f64>()
                };
                let is_tie =
                    || guess.doubt() > 0.4 && weigh(guess.codeword()) > 0.99 * weigh(&sent);
                assert!(
                    guess.message() == message || *text == "Exact(2)" && is_tie(),
                    "{text}, width {width}, at {at}"
                );
            }
        }
    }
}

#[test]
fn a_burst_within_the_ball_is_found_however_narrow_the_search() {
    let (code, rng) = (code("Exact(8)", 512), &mut seeded_rng(1));
    let channel = channel([1e-3, 0.0, 0.0], 1, &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
    let decoder =
        code.likeliest(&channel).unwrap().with_settings(best_guess().with_effort(8).unwrap());
    for _ in 0..10 {
        let message = random_word(code.message_len(), rng);
        let read =
            Deletions::exactly(8).unwrap().transmit(&code.encode(&message).unwrap(), rng).unwrap();
        assert_eq!(decoder.decode([&read]).unwrap().message(), message);
    }
}

#[test]
fn a_bad_read_at_any_place_does_not_spoil_its_cluster() {
    let (channel, rng) = (Independent::typical(Alphabet::Dna), &mut seeded_rng(3));
    for text in ["Tree(22)", "Tree(0)"] {
        let code = code(text, 160);
        let decoder = code.likeliest(&channel).unwrap().with_settings(best_guess());
        let [sent, other] =
            [(); 2].map(|()| code.encode(&random_word(code.message_len(), rng)).unwrap());
        let good: Vec<Word> = [20, 70, 120]
            .map(|at| sent[..at].iter().chain(&sent[at + 2..]).map(|bit| *bit).collect())
            .into();
        let joined =
            |one: &Bits, next: &Bits| one.iter().chain(next).map(|bit| *bit).collect::<Word>();
        let cut = (0..160).step_by(by_tier(10, 2)).flat_map(|at| {
            [
                sent[..at].to_bitvec(),
                sent[at..].to_bitvec(),
                joined(&sent[..at], &other[at..]),
                joined(&other[..at], &sent[at..]),
                joined(&sent, &other[at..]),
            ]
        });
        for (index, bad) in cut
            .chain([Word::repeat(true, 160), random_word(100_000, rng), random_word(159, rng)])
            .enumerate()
        {
            let mut reads = good.clone();
            reads.insert(index % 4, bad);
            assert_eq!(decoder.decode(&reads).unwrap().codeword(), sent, "{text}, case {index}");
        }
    }
}

#[test]
fn a_large_cluster_is_read_only_as_far_as_it_is_used() {
    let (code, channel, rng) =
        (code("Tree(22)", 220), Independent::typical(Alphabet::Dna), &mut seeded_rng(1));
    let sent = code.encode(&random_word(198, rng)).unwrap();
    let (decoder, all, mut taken) =
        (code.likeliest(&channel).unwrap(), reads(&channel, &sent, 1000, rng), 0);
    assert_eq!(decoder.decode(all.iter().inspect(|_| taken += 1)), decoder.decode(&all[..6]));
    assert!(taken <= 34 && decoder.decode(&all).unwrap().codeword() == sent);
    assert_eq!(decoder.decode(&all[..0]), Err(DecodeError::NoReads));
    assert_eq!(decoder.decode([&sent[..40]]), Err(DecodeError::UnlikelyLengths));

    // Very noisy reads need more than the first six.
    let noisy = self::channel([0.1, 0.05, 0.12], 2, &[1.0]);
    let (decoder, all) = (code.likeliest(&noisy).unwrap(), reads(&noisy, &sent, 32, rng));
    assert!(decoder.decode(&all[..4]).is_err() && decoder.decode(&all).unwrap().codeword() == sent);
}

#[test]
fn an_unknown_base_counts_for_every_base_alike() {
    let channel = channel([0.01; 3], 2, &[1.0]);
    let decoder =
        Likeliest::uncoded(12, &channel).unwrap().with_settings(best_guess().trusting_channel());
    let list = decoder.list([&Alphabet::Dna.parse("ACNTAG").unwrap()], 4).unwrap();
    let reads =
        ["ACATAG", "ACCTAG", "ACGTAG", "ACTTAG"].map(|read| Alphabet::Dna.parse(read).unwrap());
    let weigh =
        |word: &Bits| reads.iter().map(|read| chance(&channel, 2, word, read.word())).sum::<f64>();
    let all: f64 = all_words(12).map(|word| weigh(&word)).sum();
    for guess in &list {
        assert!(
            (guess.probability() - weigh(guess.codeword()) / all).abs() < 1e-4
                && guess.probability() > 0.2
        );
    }
}

#[test]
fn reads_of_no_codeword_are_not_sure() {
    let (channel, rng) = (Independent::typical(Alphabet::Dna), &mut seeded_rng(4));
    for text in ["Tree(22)", "With(Crc(model: Exact, b: 2), (degree: 22))", "Exact(4)"] {
        let code = code(text, 120);
        let decoder = code
            .likeliest(&channel)
            .unwrap()
            .with_settings(SearchSettings::new().with_effort(256).unwrap());
        for count in [1, 2, 3, 8].repeat(by_tier(5, 100)) {
            let foreign = random_word(120, rng);
            assert!(decoder.decode(&reads(&channel, &foreign, count, rng)).is_err(), "{text}");
            assert!(decoder.decode(&vec![foreign; count]).is_err(), "{text}");
        }
    }
}

#[test]
fn a_weak_checksum_with_a_large_modulus_does_not_make_it_sure() {
    // Any flipped 1 explains a weight that is one too small.
    let family = Checksum::new(200, 1 << 40, |word| word.count_ones() as u64).unwrap();
    let (sent, channel) =
        (random_word(200, &mut seeded_rng(1)), channel([0.0, 0.0, 0.002], 1, &[1.0]));
    let mut read = sent.clone();
    read.set(sent.first_one().unwrap(), false);
    let decoder = Likeliest::in_coset(&family, family.syndrome(&sent).unwrap(), &channel).unwrap();
    for effort in [8, 64, 1024] {
        let list = decoder
            .clone()
            .with_settings(SearchSettings::new().with_effort(effort).unwrap())
            .list([&read], 1);
        assert!(list.iter().flatten().all(|guess| guess.probability() < 0.2), "{list:?}");
    }
}

#[test]
fn long_words_come_back_from_one_read() {
    let (code, channel, rng) =
        (code("Tree(1500)", 5000), channel([0.002; 3], 1, &[1.0]), &mut seeded_rng(1));
    let decoder = code.likeliest(&channel).unwrap();
    let trials = by_tier(3, 200);
    let comes_back = |_: &usize| {
        let message = random_word(3500, rng);
        let read = channel.damage(&code.encode(&message).unwrap(), rng);
        decoder.decode([&read]).is_ok_and(|guess| guess.message() == message)
    };
    assert!(100 * (0..trials).filter(comes_back).count() >= 97 * trials);
}

#[test]
fn any_channel_and_any_reads_give_an_answer_or_an_error() {
    let rng = &mut seeded_rng(5);
    let rates = [
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.33; 3],
        [1e-30; 3],
        [0.01; 3],
    ];
    for (rates, width) in rates.iter().flat_map(|rates| [1, 2, 8].map(|width| (*rates, width))) {
        for (length, longest) in [(1, 1), (2, 32), (17, 5), (200, 2)] {
            let (channel, bits) = (channel(rates, width, &vec![1.0; longest]), length * width);
            let tree = Tree::with_redundancy(bits, rng.random_range(0..=bits)).unwrap();
            let settings = best_guess().with_effort(rng.random_range(1..40)).unwrap();
            let settings = if rng.random() { settings } else { settings.trusting_channel() };
            let decoder = Likeliest::in_coset(&tree, Syndrome::zero(&tree), &channel)
                .unwrap()
                .with_settings(settings);
            let mut reads = reads(&channel, &random_word(bits, rng), 2, rng);
            reads.extend(
                (0..rng.random_range(0..3))
                    .map(|_| random_word(rng.random_range(0..length + 30) * width, rng)),
            );
            for guess in decoder.list(&reads, rng.random_range(1..3)).unwrap_or_default() {
                assert!(tree.contains(guess.codeword(), &Syndrome::zero(&tree)));
                assert!(
                    (guess.probability() + guess.doubt() - 1.0).abs() < 1e-9
                        && guess.doubt() >= 0.0,
                    "{channel:?}: {guess:?}"
                );
            }
        }
    }
}

#[test]
fn limits_are_refused_by_name() {
    let refusal = |length, channel: Independent| {
        Likeliest::uncoded(length, &channel).unwrap_err().to_string()
    };
    assert!(refusal(65_537, channel([0.01; 3], 1, &[1.0])).contains("65536"));
    assert!(refusal(60_000, channel([0.3, 0.0, 0.0], 1, &[1.0])).contains("table of read lengths"));
    assert!(refusal(100, channel([0.01; 3], 1, &[1.0; 33])).contains("longest burst"));
    assert!(refusal(101, channel([0.01; 3], 2, &[1.0])).contains("whole number of symbols"));
    assert!(Tree::with_redundancy(10, 11).is_err() && Code::<Tree<U10>>::new(10).is_err());
    assert!(Packet::<Tree<U16>>::new(4).unwrap_err().to_string().contains("no burst for certain"));
    assert_eq!(code("Tree(8)", 40).decode(&Word::repeat(true, 39)), Err(DecodeError::NoBall));
}

fn passes(rules: &[Box<dyn PrefixRule>], word: &Bits) -> bool {
    rules.iter().all(|rule| {
        word.iter().enumerate().try_fold(0, |state, (at, bit)| rule.next(at, state, *bit)).is_some()
    })
}

#[test]
fn prefix_rules_pass_exactly_the_words_that_they_describe() {
    // For these the rules are the whole code, and for the others only its run limits.
    let whole = [
        "Tree(3)",
        "Tree(11)",
        "With(Crc(model: Exact, b: 2), (degree: 5))",
        "GcShare(MaxRun(Aligned(Tree(4), 2), 2), 30, 50)",
        "LevelIntersection([Tree(2), With(Crc(model: Exact, b: 2), (degree: 3))])",
    ];
    let limited = [
        "With(RunLimited(Vt), (run: 2))",
        "With(Interleaved(first: RunLimited(Vt), rest: Svt, b: 3, pivot: 1), (run: 2))",
        "With(AtMost(3), (run: 2))",
    ];
    for text in whole.iter().chain(&limited) {
        let family = family(text, 12);
        let syndrome: Syndrome = family.moduli().iter().map(|modulus| modulus - 1).collect();
        let rules = family.prefix_rules(&syndrome);
        let is_in = |word: &Bits| {
            if whole.contains(text) {
                family.contains(word, &syndrome)
            } else {
                family.syndrome(word).is_ok()
            }
        };
        assert!(all_words(12).all(|word| passes(&rules, &word) == is_in(&word)), "{text}");
    }
}

#[test]
fn the_tree_code_is_as_its_page_describes_it() {
    let mix = |x: u64| {
        let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    };
    for (n, r) in (1..=40).flat_map(|n| (0..n).map(move |r| (n, r))).chain([
        (304, 93),
        (304, 139),
        (5000, 1500),
    ]) {
        let (message, tail) = (random_word(n - r, &mut seeded_rng(1)), r.min(8 + r / 8).min(24));
        let (mut data, mut hash) = (message.iter().by_vals(), 0_u64);
        let next = |p: usize| {
            let is_check =
                p >= n - tail || (p + 1) * (r - tail) / (n - tail) > p * (r - tail) / (n - tail);
            let bit = if is_check { hash >> 63 == 1 } else { data.next().unwrap() };
            hash = mix(hash.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ u64::from(bit));
            bit
        };
        let (expected, code): (Word, _) =
            ((0..n).map(next).collect(), code(&format!("Tree({r})"), n));
        assert_eq!(code.encode(&message).unwrap(), expected, "{n}, {r}");
        assert_eq!(code.decode(&expected).unwrap().message(), message);
    }
}

#[test]
fn a_fit_finds_the_channel_among_foreign_reads() {
    let rng = &mut seeded_rng(1);
    for (rates, width, lengths) in [
        ([0.03, 0.01, 0.02], 2, vec![0.6, 0.3, 0.1]),
        ([0.01, 0.02, 0.01], 1, vec![1.0]),
        ([0.054, 0.002, 0.064], 2, vec![1.0]),
    ] {
        let channel = channel(rates, width, &lengths);
        let words: Vec<Word> =
            (0..by_tier(100, 1000)).map(|_| random_word(120 * width, rng)).collect();
        let read =
            |index: usize| channel.damage(&words[if index % 10 == 9 { 0 } else { index }], rng);
        let reads: Vec<Word> = (0..words.len()).map(read).collect();
        let fitted =
            Independent::fit(words.iter().map(|word| &word[..]).zip(&reads), width).unwrap();
        for (found, rate) in
            [fitted.deletion(), fitted.insertion(), fitted.substitution()].into_iter().zip(rates)
        {
            assert!(
                (found - rate).abs() < 5.0 * (rate / (108 * words.len()) as f64).sqrt(),
                "{fitted:?}"
            );
        }
        assert!(
            fitted.lengths().iter().zip(lengths).all(|(found, share)| (found - share).abs() < 0.08),
            "{fitted:?}"
        );
        assert!(
            Independent::fit(words[20..40].iter().map(|word| &word[..]).zip(&reads), width)
                .is_err()
        );
    }
}

#[test]
fn the_first_reads_do_not_outvote_the_rest() {
    let (code, rng) =
        (Code::<Aligned<burst_codes::Tree<U22>, U2>>::new(120).unwrap(), &mut seeded_rng(4));
    let channel = Independent::typical(burst_codes::Alphabet::Dna);
    let decoder = code.likeliest(&channel).unwrap();
    for (early, late) in [(4, 20), (6, 9), (12, 20)] {
        let [few, most] =
            [(); 2].map(|()| code.encode(&random_word(code.message_len(), rng)).unwrap());
        let sent = std::iter::repeat_n(&few, early).chain(std::iter::repeat_n(&most, late));
        let reads: Vec<Word> = sent.map(|word| channel.damage(word, rng)).collect();
        assert_eq!(decoder.decode(&reads).unwrap().codeword(), most, "{early} and {late}");
    }
}

/// A list of `size` random words of 20 bases.
fn barcodes(size: usize, rng: &mut dyn Rng) -> WordList {
    let words = (0..size).map(|_| random_word(2 * 20, rng)).collect();
    WordList::new(words, Bursts::new(Model::Window, 2).unwrap().aligned(2).unwrap()).unwrap()
}

#[test]
fn the_words_of_a_list_get_the_probabilities_of_bayes_rule() {
    let rng = &mut seeded_rng(1);
    let channel = channel([0.06, 0.06, 0.1], 2, &[3.0, 1.0]);
    // Each word differs from the one before in one base, so several are likely.
    let mut words = vec![random_word(2 * 20, rng)];
    for base in 0..15 {
        let mut next = words[base].clone();
        next.set(2 * base, !words[base][2 * base]);
        words.push(next);
    }
    let list = WordList::new(words.clone(), Bursts::new(Model::Window, 2).unwrap()).unwrap();
    let code = list.code().unwrap();
    let decoder = code.likeliest(&channel).unwrap().with_settings(best_guess().trusting_channel());
    for (sent, count) in words.iter().zip([1, 2, 3].into_iter().cycle()) {
        let reads = reads(&channel, sent, count, rng);
        let weigh =
            |word: &Bits| reads.iter().map(|read| chance(&channel, 2, word, read)).product::<f64>();
        let all: f64 = words.iter().map(|word| weigh(word)).sum();
        let guesses = decoder.list(&reads, words.len()).unwrap();
        assert_eq!(guesses.len(), words.len());
        for guess in guesses {
            let expected = weigh(guess.codeword()) / all;
            assert!((guess.probability() - expected).abs() < 1e-3, "{guess:?}, not {expected}");
            assert_eq!(code.encode(guess.message()).unwrap(), guess.codeword());
        }
    }
}

#[test]
fn a_list_is_sure_of_its_own_reads_and_not_of_others() {
    let rng = &mut seeded_rng(2);
    let channel = channel([0.03, 0.03, 0.03], 2, &[1.0]);
    let list = barcodes(96, rng);
    let code = list.code().unwrap();
    let decoder = code.likeliest(&channel).unwrap();
    let mut sure = 0;
    for (position, sent) in list.words().iter().enumerate() {
        if let Ok(guess) = decoder.decode(&reads(&channel, sent, 1 + position % 3, rng)) {
            // Only the first 64 words have a message.
            assert!(position < 64 && guess.codeword() == sent, "{position}");
            sure += 1;
        }
        let foreign = random_word(2 * 20, rng);
        assert!(decoder.decode(&reads(&channel, &foreign, 1 + position % 3, rng)).is_err());
    }
    assert!(sure >= 58, "{sure}");
}
