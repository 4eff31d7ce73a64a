//! The balls of all short words as a set system, in which a code is a packing.
//!
//! A set stands for a *candidate*, which is a word that a code may have, and an element for a
//! received word. Most of a ball is usually not needed to tell which balls meet: by the paper's
//! Theorems 1 to 3, two words that share a longer word also share a shorter one. So the sets keep
//! only as much of the balls as a trial shows to be needed. No result rests on that trial. A bound
//! for parts of balls holds for the whole balls too, and a code is checked against the whole balls.

use crate::ball::{bursts_in_word, check_has_ball, check_keeps_to};
use crate::lab::Lab;
use crate::numbering::Numbering;
use crate::short_balls::{Balls, ShortWord, longest_received};
use burst_codes::{Bits, BuildError, BurstChannel, Word, kernels};
use burst_core::noise::noise;
use burst_packing::lists::Lists;
use burst_packing::system::SetSystem;
use rayon::prelude::*;
use std::collections::HashSet;

/// The base-2 logarithm of the most words that the candidates are picked from.
const LOG2_MOST_WORDS: u32 = 24;

/// The base-2 logarithm of the most words in one whole ball.
const LOG2_LARGEST_BALL: u32 = 22;

/// The base-2 logarithm of the most elements. Each takes four bytes, even if no set has it.
const LOG2_MOST_ELEMENTS: u32 = 26;

/// The trial of a part of the balls makes about so many received words, which takes some 50 ms.
const RECEIVED_WORDS_IN_TRIAL: f64 = (1 << 21) as f64;

/// That trial builds codes from at least so many random words, and from at most so many times all.
const FEWEST_WORDS_IN_TRIAL: u64 = 32;
const MOST_CODES_IN_TRIAL: u64 = 8;

/// The size of the system is estimated from the sets of so many candidates.
const SAMPLED_SETS: usize = 256;

/// Room for this many times the estimate spares most systems a reallocation.
const SPARE_ROOM: f64 = 1.1;

/// A thread makes so many sets at a time, and so many are made before they are appended.
const SETS_IN_BATCH: usize = 1 << 8;
const SETS_IN_ROUND: usize = 1 << 14;

/// How large a system a job takes.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimit {
    /// What an error calls the job.
    pub(crate) job: &'static str,
    pub(crate) log2_candidates: u32,
    /// The most elements in all sets together. Each takes eight bytes.
    pub(crate) entries: usize,
}

/// Tells whether a word is a candidate.
pub(crate) type CandidateTest<'a> = dyn Fn(&Bits) -> bool + Sync + 'a;

/// A set for each candidate.
pub(crate) struct BallSystem<'a> {
    pub(crate) channel: &'a dyn BurstChannel,
    pub(crate) length: usize,
    pub(crate) system: SetSystem,
    /// The [number](Numbering) of each set's candidate, ascending.
    numbers: Vec<u32>,
    whole_balls: Balls<'a>,
}

impl<'a> BallSystem<'a> {
    /// The system of the words of `length` bits that pass `test`, or of all if there is no test.
    /// One that is past the `limit` is refused before it is built.
    pub(crate) fn new(
        lab: &Lab,
        channel: &'a dyn BurstChannel,
        length: usize,
        test: Option<&CandidateTest>,
        limit: SizeLimit,
    ) -> Result<Self, BuildError> {
        let log2_words = if test.is_some() { LOG2_MOST_WORDS } else { limit.log2_candidates };
        check_sizes(channel, length, limit.job, log2_words)?;
        let whole_balls = Balls::new(channel, length, channel.alphabet_size());
        let numbers = candidates(&whole_balls, length, test)?;
        let log2_candidates = (numbers.len() as f64).log2();
        BuildError::check_cost(limit.job, log2_candidates, "words", limit.log2_candidates)?;

        let parts = BallParts::needed(channel, length, &whole_balls);
        let log2_elements = channel.alphabet_size().information_in(parts.longest);
        BuildError::check_cost(limit.job, log2_elements, "received words", LOG2_MOST_ELEMENTS - 1)?;
        let sets = parts.sets(lab, &numbers, limit)?;
        whole_balls.check_words()?;
        Ok(Self { channel, length, system: SetSystem::new(sets), numbers, whole_balls })
    }

    /// How many candidates there are.
    pub(crate) fn count(&self) -> u32 {
        self.numbers.len() as u32
    }

    /// The [number](Numbering) of the candidate of `set`.
    pub(crate) fn number(&self, set: u32) -> u32 {
        self.numbers[set as usize]
    }

    /// The set of the word with this `number`, if that is a candidate.
    pub(crate) fn set_of_number(&self, number: u32) -> Option<u32> {
        // Usually every word is a candidate.
        if self.numbers.get(number as usize) == Some(&number) {
            return Some(number);
        }
        self.numbers.binary_search(&number).ok().map(|set| set as u32)
    }

    /// The set of `word`, which has the right length, if that is a candidate.
    pub(crate) fn set_of(&self, word: &Bits) -> Option<u32> {
        let pattern = kernels::read_int(word, 0..self.length);
        self.set_of_number(self.whole_balls.numbering().number(pattern)? as u32)
    }

    /// The candidate of `set`.
    pub(crate) fn sent(&self, set: u32) -> ShortWord {
        self.whole_balls.sent(self.number(set))
    }

    /// The candidate of `set`, as a word.
    pub(crate) fn word(&self, set: u32) -> Word {
        self.sent(set).with_bits(Bits::to_bitvec)
    }

    /// The received word that `element` stands for.
    pub(crate) fn received(&self, element: u32) -> ShortWord {
        ShortWord(self.whole_balls.numbering().pattern(element.into()))
    }

    /// Whether the whole balls of two sets' candidates meet.
    pub(crate) fn balls_meet(&self, set: u32, other: u32) -> bool {
        let mut code = GrowingCode::new(&self.whole_balls);
        code.add(self.number(set));
        !code.add(self.number(other))
    }

    /// Those of `sets` whose whole balls meet no earlier one's that is kept. They are a code.
    pub(crate) fn checked(&self, sets: &[u32]) -> Result<Vec<u32>, BuildError> {
        let mut code = GrowingCode::new(&self.whole_balls);
        let kept = sets.iter().copied().filter(|&set| code.add(self.number(set))).collect();
        self.whole_balls.check_words()?;
        Ok(kept)
    }
}

/// Refuses words or balls that are too many to go through.
fn check_sizes(
    channel: &dyn BurstChannel,
    length: usize,
    job: &'static str,
    log2_most_words: u32,
) -> Result<(), BuildError> {
    let alphabet_size = channel.alphabet_size();
    alphabet_size.check_length(length)?;
    check_has_ball(channel, "search for")?;
    check_keeps_to(channel, alphabet_size)?;
    BuildError::check_cost(job, alphabet_size.information_in(length), "words", log2_most_words)?;
    let log2_ball = bursts_in_word(channel, length).log2();
    BuildError::check_cost(job, log2_ball, "bursts for each word", LOG2_LARGEST_BALL)?;
    let longest = longest_received(channel, length);
    BuildError::check_range("the bits in a received word", longest, 0..=ShortWord::LONGEST)?;
    Ok(())
}

/// The numbers of the words that pass `test`.
fn candidates(
    balls: &Balls,
    length: usize,
    test: Option<&CandidateTest>,
) -> Result<Vec<u32>, BuildError> {
    let all = 0..balls.numbering().count(length) as u32;
    let Some(test) = test else { return Ok(all.collect()) };
    let passes = |&number: &u32| balls.sent(number).with_bits(test);
    let numbers: Vec<u32> = all.into_par_iter().filter(passes).collect();
    if numbers.is_empty() {
        return Err(BuildError::Invalid("no word of this length meets the limits".into()));
    }
    Ok(numbers)
}

/// A code that takes a word only if the word's ball meets no earlier one.
struct GrowingCode<'a> {
    balls: &'a Balls<'a>,
    covered: HashSet<ShortWord>,
    ball: Vec<ShortWord>,
}

impl<'a> GrowingCode<'a> {
    fn new(balls: &'a Balls<'a>) -> Self {
        Self { balls, covered: HashSet::new(), ball: Vec::new() }
    }

    /// Adds the word with this `number` if it fits, and returns whether it did.
    fn add(&mut self, number: u32) -> bool {
        self.balls.sort_into(number, &mut self.ball);
        if self.ball.iter().any(|received| self.covered.contains(received)) {
            return false;
        }
        self.covered.extend(&self.ball);
        true
    }
}

/// The part of each ball that the sets keep.
struct BallParts<'a> {
    balls: Balls<'a>,
    /// The most bits in a word of such a part.
    longest: usize,
    /// Whether a part may have words of the sent length. Only then can a sent word be in the part
    /// of another word, and so only then does a set need the sent word.
    needs_sent: bool,
}

impl<'a> BallParts<'a> {
    /// The shorter words if those seem to be enough, or else those that are no longer, or else all.
    fn needed(channel: &dyn BurstChannel, length: usize, whole: &Balls<'a>) -> Self {
        let shapes = channel.shapes();
        let trial_words = (RECEIVED_WORDS_IN_TRIAL / bursts_in_word(channel, length)) as u64;
        for most_gain in [-1, 0] {
            let kept = shapes.iter().filter(|shape| shape.change() <= most_gain).count();
            let balls = whole.gaining_at_most(most_gain);
            let is_whole = kept == shapes.len() && !whole.is_listed();
            if is_whole || (kept > 0 && gives_codes(&balls, whole, length, trial_words)) {
                return Self { balls, longest: length, needs_sent: most_gain == 0 };
            }
        }
        Self { balls: whole.clone(), longest: longest_received(channel, length), needs_sent: true }
    }

    /// The set of the word with this `number`. A word's element is the number of its
    /// [`ShortWord`], whose leading 1 counts as one more symbol.
    fn set(&self, number: u32, ball: &mut Vec<ShortWord>) -> impl Iterator<Item = u32> {
        self.balls.sort_into(number, ball);
        // The sent word is the longest, and so the last. No set may be empty.
        if !self.needs_sent && ball.len() > 1 {
            ball.pop();
        }
        let numbering: &Numbering = self.balls.numbering();
        ball.iter().filter_map(|received| numbering.number(received.0)).map(|at| at as u32)
    }

    fn batch(&self, numbers: &[u32]) -> Lists {
        let mut sets = Lists::default();
        let ball = &mut Vec::new();
        for &number in numbers {
            sets.push(self.set(number, ball));
        }
        sets
    }

    /// The sets of the words with these `numbers`, unless they are past the `limit`.
    fn sets(&self, lab: &Lab, numbers: &[u32], limit: SizeLimit) -> Result<Lists, BuildError> {
        let expected = self.expected_entries(numbers, limit);
        check_entries(expected, limit)?;
        let stage = lab.stage("listing balls", numbers.len() as u64);
        let mut sets = Lists::with_capacity((SPARE_ROOM * expected as f64) as usize);
        for round in numbers.chunks(SETS_IN_ROUND) {
            let make_batch = |numbers: &[u32]| {
                stage.advance(numbers.len());
                self.batch(numbers)
            };
            let batches: Vec<Lists> = round.par_chunks(SETS_IN_BATCH).map(make_batch).collect();
            for set in batches.iter().flat_map(Lists::iter) {
                sets.push(set.iter().copied());
            }
        }
        Ok(sets)
    }

    /// About how many entries all sets have. Sampling ends once that is far past the `limit`.
    fn expected_entries(&self, numbers: &[u32], limit: SizeLimit) -> usize {
        let ball = &mut Vec::new();
        let mut entries = 0;
        let mut expected = 0;
        for index in 0..SAMPLED_SETS {
            let number = numbers[(noise(0, index) % numbers.len() as u64) as usize];
            entries += self.set(number, ball).count();
            expected = entries.saturating_mul(numbers.len()) / (index + 1);
            if expected / 4 > limit.entries {
                break;
            }
        }
        expected
    }
}

fn check_entries(expected: usize, limit: SizeLimit) -> Result<(), BuildError> {
    const MILLION: usize = 1_000_000;
    if expected <= limit.entries {
        return Ok(());
    }
    Err(BuildError::Invalid(format!(
        "{} would hold about {} million received words in all its balls; the limit is {} million",
        limit.job,
        expected.div_ceil(MILLION),
        limit.entries / MILLION
    )))
}

/// Whether random codes for these `parts` of the balls are codes for the `whole` balls too. They
/// are built from about `trial_words` words.
fn gives_codes(parts: &Balls, whole: &Balls, length: usize, trial_words: u64) -> bool {
    let all_words = whole.numbering().count(length);
    let trial_words = trial_words.min(MOST_CODES_IN_TRIAL * all_words).max(FEWEST_WORDS_IN_TRIAL);
    (0..trial_words.div_ceil(all_words)).all(|code| {
        let mut for_parts = GrowingCode::new(parts);
        let mut for_whole = GrowingCode::new(whole);
        (0..trial_words.min(all_words)).all(|index| {
            let number = (noise(code as u32, index as usize) % all_words) as u32;
            !for_parts.add(number) || for_whole.add(number)
        })
    })
}
