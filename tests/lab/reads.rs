//! Several reads in sweeps, replays, and codes without a ball.

use crate::{by_tier, spec};
use burst_codes::prelude::*;
use burst_codes::{
    Alphabet, Independent, PrefixRule, RandomChannel, Reading, SearchSettings, Tree, forward,
};
use burst_lab::kit::Kit;
use burst_lab::{Entry, Lab, Merged, Noise, Part, ReadSet, Shard, Simulation, Until, check_laws};

fn thirds(width: usize) -> impl Fn(f64) -> Result<Independent, BuildError> + Copy {
    move |rate| Independent::new(rate / 3.0, rate / 3.0, rate / 3.0)?.aligned(width)
}

fn simulate(
    lab: &Lab,
    text: &str,
    [length, width]: [usize; 2],
    rate: f64,
    trials: u64,
) -> Simulation {
    let code = spec(text).code(length * width, &Params::new()).unwrap();
    let sweep =
        lab.sweep(&[(text, &code)], &[rate], thirds(width), Until::trials(trials), 1).unwrap();
    sweep.points()[0].simulation().clone()
}

#[test]
fn one_read_of_a_tree_code_comes_back_as_often_as_the_manual_says() {
    let cases = [
        ("Tree(93)", [152, 2], 0.01, 0.99),
        ("Tree(93)", [152, 2], 0.03, 0.9),
        ("Tree(139)", [152, 2], 0.05, 0.97),
        ("Tree(80)", [402, 1], 0.01, 0.89),
    ];
    for (text, lengths, rate, share) in &cases[..by_tier(1, 4)] {
        let found =
            simulate(&Lab::new(), text, *lengths, *rate, by_tier(30, 1000)).corrected().rate();
        assert!(found >= *share, "{text} at {rate}: {found}");
    }
}

#[test]
fn sure_answers_are_wrong_no_more_often_than_the_doubt() {
    let trials = by_tier(400, 100_000);
    // A few bits of sums cannot rule out an error that the reads share as surely as a hash does.
    let of_hash = by_tier(0.05, 1e-3);
    let of_sums = by_tier(0.05, 1e-2);
    let cases = [
        ("Tree(14)", [30, 2], 1, 0.04, of_hash),
        ("Tree(10)", [30, 2], 3, 0.15, of_hash),
        ("Tree(0)", [30, 2], 7, 0.1, of_hash),
        ("Vt", [31, 1], 2, 0.04, of_sums),
        ("Exact(2)", [20, 2], 3, 0.1, of_sums),
    ];
    let settings_for = |doubt| {
        let usual = SearchSettings::new().with_doubt(doubt).unwrap().with_effort(64).unwrap();
        [usual, usual.trusting_channel()]
    };
    for ((text, lengths, reads, rate, doubt), settings) in
        cases.iter().flat_map(|case| settings_for(case.4).map(|settings| (case, settings)))
    {
        let found = simulate(
            &Lab::new().with_reads(&[*reads]).with_search(settings),
            text,
            *lengths,
            *rate,
            trials,
        );
        let (wrong, right) =
            (found.miscorrected().count() as f64, found.corrected().count() as f64);
        assert!(
            wrong <= doubt * (right + wrong)
                && right > trials as f64 / 20.0
                && found.detected().count() > 0,
            "{text}, {settings:?}: {found:?}"
        );
    }
}

#[test]
fn parts_with_several_reads_merge_exactly() {
    let (tree, vt) = (Code::<Tree<U10>>::new(40).unwrap(), Code::<Vt>::new(40).unwrap());
    let (codes, rates) = ([("tree", &tree as &dyn Codec), ("vt", &vt)], [0.03, 0.09]);
    let settings = SearchSettings::new().with_effort(32).unwrap();
    let (lab, until) =
        (Lab::new().with_reads(&[1, 3]).with_search(settings), Until::trials(60).or_failures(25));
    let part = |lab: &Lab, index| {
        let part = lab
            .sweep_part(&codes, &rates, thirds(1), until, 1, Shard::new(index, 3).unwrap())
            .unwrap();
        serde_json::from_str::<Part>(&serde_json::to_string(&part).unwrap()).unwrap()
    };
    let whole = lab.sweep(&codes, &rates, thirds(1), until, 1).unwrap();
    assert!(whole.points().iter().map(|point| point.reads().unwrap()).eq([1, 1, 3, 3].repeat(2)));
    assert!(whole.to_svg().unwrap().contains("vt, reads: 3"));
    assert_eq!(
        Part::merge((1..=3).map(|index| part(&lab, index)).collect()),
        Ok(Merged::Sweep(whole))
    );
    for other in
        [lab.clone().with_reads(&[1, 2]), lab.clone().with_search(settings.trusting_channel())]
    {
        assert!(Part::merge(vec![part(&lab, 1), part(&lab, 2), part(&other, 3)]).is_err());
    }
}

/// The message as it is, with no decoder for clusters and no channel.
#[derive(Debug)]
struct Plain;

impl Codec for Plain {
    fn length(&self) -> usize {
        1
    }

    fn message_len(&self) -> usize {
        1
    }

    fn encode_into(
        &self,
        message: &Bits,
        word: &mut Word,
        _: &mut Scratch,
    ) -> Result<(), EncodeError> {
        *word = message.to_bitvec();
        Ok(())
    }

    fn decode_into(
        &self,
        received: &Bits,
        decoded: &mut Decoded,
        _: &mut Scratch,
    ) -> Result<(), DecodeError> {
        decoded.set(received, received, None);
        Ok(())
    }
}

#[test]
fn a_codec_of_ones_own_votes() {
    let flips = |rate| Independent::new(0.0, 0.0, rate);
    let sweep = Lab::new()
        .with_reads(&[2, 3])
        .sweep(&[("plain", &Plain)], &[0.2], flips, Until::trials(5000), 1)
        .unwrap();
    let [two, three] = [0, 1].map(|index| sweep.points()[index].simulation());
    // Two reads tie if one is flipped, and three are wrong if two or more are.
    assert!(
        (two.ambiguous().rate() - 0.32).abs() < 0.025
            && (two.miscorrected().rate() - 0.04).abs() < 0.01
    );
    assert!((three.miscorrected().rate() - 0.104).abs() < 0.015 && three.detected().count() == 0);
}

#[test]
fn a_replay_counts_what_the_decoder_says_of_each_design() {
    let (channel, rng) = (Independent::typical(Alphabet::Dna), &mut seeded_rng(1));
    let designs: Vec<Word> = (0..40).map(|_| random_word(80, rng)).collect();
    let mut clusters: Vec<Vec<Reading>> = designs
        .iter()
        .enumerate()
        .map(|(index, design)| {
            (0..index % 4 * 2).map(|_| channel.damage(design, rng).into()).collect()
        })
        .collect();
    // Without a code, clean reads of another word are sure and wrong.
    clusters[3] = vec![designs[0].clone().into(); 6];
    let set = ReadSet::new(Alphabet::Dna, designs.clone(), clusters.clone()).unwrap();
    let (none, tree) = (Tree::<U0>::new(80).unwrap(), Tree::<U24>::new(80).unwrap());
    let limited = spec("MaxRun(Aligned(Tree(24), 2), 3)").build(80, &Params::new()).unwrap();
    let codes = [("none", &none as &dyn Family), ("tree", &tree), ("limited", &limited)];
    let replay = Lab::new().with_reads(&[2, 6, 7]).replay(&codes, &set, &channel).unwrap();
    let rows: Vec<_> = replay
        .rows()
        .iter()
        .map(|row| (row.clusters(), row.right(), row.sure(), row.sure_but_wrong()))
        .collect();
    assert_eq!((rows[0].0, rows[1].0, rows[1].3, rows[2]), (30, 10, 1, (0, 0, 0, 0)));
    assert_eq!(rows[4], (10, 9, 9, 0));
    assert!(rows[0].1 < 20 && rows[3].1 >= 28);
    let has_no_run = |design: &Word| {
        !["AAAA", "CCCC", "GGGG", "TTTT"]
            .iter()
            .any(|run| Alphabet::Dna.format(design).contains(run))
    };
    assert_eq!(
        rows[6].0 as usize,
        (0..40).filter(|index| index % 4 > 0 && has_no_run(&designs[*index])).count()
    );
    assert!(replay.to_svg().unwrap().contains("limited"));
    assert!(ReadSet::new(Alphabet::Dna, designs[1..].into(), clusters).is_err());
}

/// The tree code, with a rule that is wrong in one of two ways.
#[derive(Debug)]
struct Misruled(Tree<U24>, bool);

#[derive(Debug)]
struct WrongRule(bool);

impl PrefixRule for WrongRule {
    fn next(&self, position: usize, _: u64, bit: bool) -> Option<u64> {
        (self.0 || position != 5 || bit).then_some(0)
    }

    fn hash_bits(&self, length: usize) -> usize {
        if self.0 && length == 48 { 24 } else { 0 }
    }
}

impl Family for Misruled {
    forward!(self => self.0; sorting);

    fn prefix_rules(&self, _: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        vec![Box::new(WrongRule(self.1))]
    }
}

#[test]
fn the_lab_and_the_kit_say_that_a_tree_code_has_no_ball() {
    let (lab, code, kit) =
        (Lab::new(), Code::<Tree<U10>>::new(16).unwrap(), Kit::new().with_cases(16));
    assert_eq!(check_laws!(Tree<U10>, kit).unwrap(), ["BurstCode without a ball"]);
    let refusals = [
        lab.verify(code.family()).unwrap_err(),
        lab.simulate(&code, Noise::new(code.channel()), 9, 1).unwrap_err(),
    ];
    assert!(refusals.iter().all(|refusal| refusal.to_string().contains("no ball")));
    let comparison = lab.compare(&[16], 1, &[Entry::of::<Tree<U10>>("tree")]).unwrap();
    let row = &comparison.rows()[0];
    assert!(
        row.note().contains("no ball")
            && row.lower_bound().is_none()
            && row.redundancy().unwrap().0 == 10.0
    );
    for (boasts, law) in [(false, "must pass every codeword"), (true, "hash bits must stop")] {
        let failure = kit
            .clone()
            .with_lengths(48..=48)
            .family(|length, _| Ok(Misruled(Tree::new(length)?, boasts)));
        assert!(failure.unwrap_err().to_string().contains(law));
    }
}
