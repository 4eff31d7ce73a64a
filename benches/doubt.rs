//! The chance of error that the decoder by probability states, against the chance that is measured.
//!
//! The strands have 110 bases, with 22 bits of a tree code's checks. All the reads are simulated.

#[allow(dead_code, reason = "the tests use more kinds of damage")]
#[path = "../tests/molecules.rs"]
mod molecules;

use burst_codes::prelude::*;
use burst_codes::{Independent, SearchSettings, Tree};
use molecules::{Damage, clean, noisy, reads_of};
use rayon::prelude::*;

/// The clusters for each cell of the table of kinds.
const TRIALS: u64 = 1000;

/// Independent errors so seldom give a wrong answer that they need more clusters.
const INDEPENDENT_TRIALS: u64 = 5000;

/// A hopeless cluster takes the whole effort, and many of these clusters are hopeless.
const EFFORT: usize = 256;

/// The ranges of the stated doubt lie between these numbers.
const DOUBTS: [f64; 5] = [0.0, 0.001, 0.01, 0.1, 0.5];

/// What the reads of a cluster are copies of.
#[derive(Clone, Copy)]
enum Source {
    /// The strand itself.
    Strand,
    /// One molecule for each damage.
    Molecules(&'static [Damage]),
    /// The strand and an unrelated codeword. No answer is right.
    Unrelated,
    /// The strand and a codeword whose message differs only in its last bit. No answer is right.
    Similar,
}

const SHARED: [(&str, Source); 6] = [
    ("1 base changed", Source::Molecules(&[Damage::Changed(1)])),
    ("1 base lost", Source::Molecules(&[Damage::Lost(1)])),
    ("the last 6 bases lost", Source::Molecules(&[Damage::CutEnd(6)])),
    ("a burst of 6 lost", Source::Molecules(&[Damage::Lost(6)])),
    ("the last 3 bases changed", Source::Molecules(&[Damage::ChangedEnd(3)])),
    ("two molecules, each with a burst of 6 lost", Source::Molecules(&[Damage::Lost(6); 2])),
];

const MIXED: [(&str, Source); 2] = [
    ("two unrelated strands", Source::Unrelated),
    ("two strands whose messages differ in the last bit", Source::Similar),
];

/// The best guess for a cluster.
struct Outcome {
    doubt: f64,
    is_sure: bool,
    is_right: bool,
}

/// The outcomes of so many clusters of `count` reads. A cluster without a guess has none.
fn outcomes(source: Source, count: usize, sequencer: &Independent, trials: u64) -> Vec<Outcome> {
    let code = Code::<Aligned<Tree<U22>, U2>>::new(2 * 110).unwrap();
    let settings = SearchSettings::new().with_effort(EFFORT).unwrap();
    let decoder = code.likeliest(&noisy()).unwrap().with_settings(settings);
    let outcome = |seed| {
        let rng = &mut seeded_rng(seed);
        let mut message = random_word(code.message_len(), rng);
        let sent = code.encode(&message).unwrap();
        let molecules = match source {
            Source::Strand => vec![sent.clone()],
            Source::Molecules(all) => all.iter().map(|damage| damage.apply(&sent, rng)).collect(),
            Source::Unrelated => {
                vec![sent.clone(), code.encode(&random_word(message.len(), rng)).unwrap()]
            }
            Source::Similar => {
                let last = message.pop().unwrap();
                message.push(!last);
                vec![sent.clone(), code.encode(&message).unwrap()]
            }
        };
        let guess = decoder.list(&reads_of(&molecules, count, sequencer, rng), 1).ok()?.pop()?;
        let has_answer = matches!(source, Source::Strand | Source::Molecules(_));
        let is_right = has_answer && guess.codeword() == sent;
        Some(Outcome { doubt: guess.doubt(), is_sure: guess.is_sure(), is_right })
    };
    (0..trials).into_par_iter().filter_map(outcome).collect()
}

/// Prints how many answers of each kind of cluster are sure and right, and sure and wrong. Returns
/// all the outcomes.
fn print_kind(name: &str, source: Source) -> Vec<Outcome> {
    let mut all = Vec::new();
    print!("| {name} |");
    for (count, sequencer) in [(2, noisy()), (4, noisy()), (12, noisy()), (12, clean())] {
        let outcomes = outcomes(source, count, &sequencer, TRIALS);
        let sure = outcomes.iter().filter(|outcome| outcome.is_sure);
        let right = sure.clone().filter(|outcome| outcome.is_right).count();
        print!(" {right} / {} |", sure.count() - right);
        all.extend(outcomes);
    }
    println!();
    all
}

/// Prints the stated and the measured chance of error for each range of the doubt.
fn print_chances(name: &str, outcomes: &[Outcome]) {
    for range in DOUBTS.windows(2).map(|ends| ends[0]..ends[1]) {
        let within = outcomes.iter().filter(|outcome| range.contains(&outcome.doubt));
        let answers = within.clone().count();
        let wrong = within.clone().filter(|outcome| !outcome.is_right).count();
        let stated = within.map(|outcome| outcome.doubt).sum::<f64>() / answers as f64;
        let measured = wrong as f64 / answers as f64;
        println!(
            "| {name} | {} to {} | {answers} | {wrong} | {stated:.5} | {measured:.5} |",
            range.start, range.end
        );
    }
}

fn main() {
    println!("Of {TRIALS} clusters: sure and right / sure and wrong\n");
    println!("| the reads are of | 2 noisy reads | 4 noisy | 12 noisy | 12 clean |");
    println!("| --- | --- | --- | --- | --- |");
    print_kind("the intact strand", Source::Strand);
    let shared: Vec<Outcome> =
        SHARED.into_iter().flat_map(|(name, source)| print_kind(name, source)).collect();
    for (name, source) in MIXED {
        print_kind(name, source);
    }

    println!("\n| errors | doubt | answers | wrong | stated chance | measured chance |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let of_strand = |count| outcomes(Source::Strand, count, &noisy(), INDEPENDENT_TRIALS);
    let independent: Vec<Outcome> = [2, 3].into_iter().flat_map(of_strand).collect();
    print_chances("independent", &independent);
    print_chances("shared", &shared);
}
