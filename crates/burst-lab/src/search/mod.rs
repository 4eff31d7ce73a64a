//! Searching for a large code among all short words. The crate `burst-packing` does the search
//! itself, on the [balls as a set system](crate::ball_system).

mod ending;
mod request;
mod start;
mod symmetries;

pub use request::CodeSearch;

use crate::ball_system::{BallSystem, CandidateTest, SizeLimit};
use crate::bounds::max_size::{MaxSize, has_small_program};
use crate::constructions::largest_known_packing;
use crate::lab::{Effort, Lab};
use burst_codes::{Bits, BuildError, Word};
use burst_packing::search::Search;
use ending::Ending;
use num_traits::ToPrimitive;
use std::ops::ControlFlow;

/// The largest system that is searched. Its sets then take 1.6 GB.
const SEARCH_LIMIT: SizeLimit =
    SizeLimit { job: "the search", log2_candidates: 22, entries: 200_000_000 };

/// The linear program may go on until this part of the search's time is over.
const TIME_FOR_PROGRAM: f64 = 0.25;

/// So many trials run in parallel in a search by steps, whose result must not depend on the cores.
const TRIALS_BY_STEPS: usize = 8;

/// A search by time runs a trial on each core, and at least so many, which evens out their times.
const FEWEST_TRIALS: usize = 4;

/// The best code that a [search](Lab::search) has found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FoundCode {
    words: Vec<Word>,
    max_size: usize,
    was_stopped: bool,
}

impl FoundCode {
    /// The codewords, in ascending order. [`WordList`](burst_codes::WordList) makes them a code
    /// that encodes and decodes.
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// No code within the search's limits has more words. This is the [bound](Lab::bound) that a
    /// quick lab gives, or a higher one if the search had little time.
    pub fn max_size(&self) -> usize {
        self.max_size
    }

    /// Whether the code meets that bound. A code that does not may be the largest all the same.
    pub fn is_optimal(&self) -> bool {
        self.words.len() == self.max_size
    }

    /// Whether the search's [stop](CodeSearch::with_stop) ended it.
    pub fn was_stopped(&self) -> bool {
        self.was_stopped
    }
}

impl Lab {
    /// Searches for a large code, on all cores.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{CodeSearch, Lab};
    ///
    /// let channel = Bursts::new(Model::Exact, 4)?;
    /// let found = Lab::new().search(&CodeSearch::new(10, &channel).with_steps(100_000))?;
    /// assert_eq!(found.words().len(), 32);
    /// assert!(found.is_optimal());
    /// # Ok::<(), BuildError>(())
    /// ```
    ///
    /// The search starts from the best coset of the library's codes for the channel, so it is never
    /// worse than they are. Its result is checked against the whole balls of the channel.
    ///
    /// It takes up to 2^22 words, or up to 2^24 of which so many meet its limits. Their balls may
    /// have 200 million words together, not counting those that it finds it can do without. A
    /// larger search is refused at once.
    pub fn search(&self, search: &CodeSearch) -> Result<FoundCode, BuildError> {
        let ending = Ending::new(search);
        let alphabet_size = search.alphabet_size();
        search.check_limits()?;
        start::check_words(&search.start, search.length, alphabet_size)?;
        let meets_limits = |word: &Bits| search.meets_limits(word, alphabet_size);
        let test = search.has_limits().then_some(&meets_limits as &CandidateTest);
        let balls = BallSystem::new(self, search.channel, search.length, test, SEARCH_LIMIT)?;

        let given = start::packing_of(&search.start, &balls)?;
        let known = balls.checked(&largest_known_packing(self, &balls))?;
        let first = if given.len() >= known.len() { given } else { known };
        let (max_size, set_weights) = self.bound_for_search(&balls, &ending);
        let trials_by_time = rayon::current_num_threads().max(FEWEST_TRIALS);
        let packing_search = Search {
            system: &balls.system,
            symmetries: &symmetries::symmetries(&balls),
            set_weights: &set_weights,
            enough: max_size,
            most_work: ending.most_work(),
            trials_in_round: if search.steps.is_some() { TRIALS_BY_STEPS } else { trials_by_time },
            seed: search.seed,
        };
        let improved = packing_search.improve(&first, &|progress| {
            ending.report(self, progress);
            if ending.has_reached(1.0) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });

        // The check drops a word only if the sets lack a part of the balls that was needed.
        let improved = balls.checked(&improved)?;
        let best = if improved.len() >= first.len() { improved } else { first };
        let mut words: Vec<Word> = best.into_iter().map(|set| balls.word(set)).collect();
        words.sort_unstable();
        Ok(FoundCode { words, max_size, was_stopped: ending.was_stopped() })
    }

    /// The most words in a code of the candidates, and what each set weighs if a program is solved.
    fn bound_for_search(&self, balls: &BallSystem, ending: &Ending) -> (usize, Vec<f64>) {
        let mut set_weights = Vec::new();
        let bound = if has_small_program(balls) {
            let quick = self.clone().with_effort(Effort::Quick);
            let solution = quick.solve(balls, &|| ending.has_reached(TIME_FOR_PROGRAM));
            let weigh =
                |set: &[u32]| set.iter().map(|&at| solution.weights[at as usize]).sum::<f64>();
            set_weights.extend(balls.system.sets().iter().map(weigh));
            MaxSize::by_program(balls, &solution)
        } else {
            MaxSize::by_closed_form(balls.length, balls.channel)
        };
        let max_size = bound.size.and_then(|size| size.to_usize()).unwrap_or(usize::MAX);
        (max_size.min(balls.count() as usize), set_weights)
    }
}
