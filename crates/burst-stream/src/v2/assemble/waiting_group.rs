//! One group on its way in: its runs, and when to try solving it.

use super::parts::Parts;
use super::solver::{Solution, Solver};
use super::store::{PartStore, Stored};
use crate::output::spill::Spill;
use crate::v2::layout::Layout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Gathering,
    /// It has passed its check, and its one run is its data.
    Checked,
    /// It had passed its check, but there was no room to keep it.
    Dropped,
}

pub(super) struct WaitingGroup {
    pub(super) layout: Layout,
    pub(super) state: State,
    pub(super) kept: Vec<Stored>,
    /// The bytes that have come, counting repeats that have not been merged yet.
    stored: usize,
    /// `stored` after the last try, and what it must reach for the next one within a run.
    tried_at: usize,
    next_try: usize,
    /// Tries that need no new data to pay for them, and tries to get round a wrong repair.
    free_tries: usize,
    searches: usize,
    /// Whether the last try had enough shards, which failed the check.
    pub(super) fails_check: bool,
}

impl WaitingGroup {
    pub(super) fn new(layout: Layout) -> Self {
        Self {
            layout,
            state: State::Gathering,
            kept: Vec::new(),
            stored: 0,
            tried_at: 0,
            next_try: 0,
            free_tries: 8,
            searches: 160,
            fails_check: false,
        }
    }

    pub(super) fn count(&mut self, bytes: usize) {
        self.stored += bytes;
    }

    /// Whether to try now. A try reads all that is stored, so most wait for a share of new data,
    /// which keeps the time linear however the stream is cut up and repeated.
    pub(super) fn is_worth_trying(&mut self, is_run_over: bool) -> bool {
        let is_possible =
            self.layout.group.closing.is_some() && self.stored >= self.layout.length() as usize;
        if self.state == State::Checked || !is_possible {
            return false;
        }
        let is_free =
            is_run_over && self.free_tries > 0 && (self.stored > self.tried_at || self.fails_check);
        self.free_tries -= usize::from(is_free);
        is_free || self.stored >= self.next_try
    }

    /// Whether something has come that no try has seen, and may be enough.
    pub(super) fn deserves_last_try(&mut self) -> bool {
        self.free_tries = 1;
        self.is_worth_trying(true)
    }

    /// All that is kept, as one run.
    pub(super) fn gather(&mut self, store: &mut PartStore, spill: &mut Spill) -> Parts {
        // The latest runs are the short ones, so they are merged first.
        let runs = self.kept.drain(..).rev().map(|kept| store.fetch(kept, spill));
        let mut merged: Vec<Parts> = Vec::new();
        for mut run in runs {
            while let Some(last) = merged.pop_if(|last| last.bytes.len() <= 2 * run.bytes.len()) {
                run = run.merge(last, &self.layout);
            }
            merged.push(run);
        }
        merged.into_iter().rev().fold(Parts::default(), |all, run| all.merge(run, &self.layout))
    }

    /// Solves `run`, which is all that has come. A wrong repair is looked for only when the run is
    /// over, since that takes all the parity that there is.
    pub(super) fn solve(
        &mut self,
        run: &mut Parts,
        is_run_over: bool,
        solver: &mut Solver,
    ) -> Option<Solution> {
        let searches = if is_run_over { &mut self.searches } else { &mut 0 };
        let outcome = solver.solve(&self.layout, run, searches);
        self.fails_check = matches!(outcome, Err(0));
        (self.stored, self.tried_at) = (run.bytes.len(), run.bytes.len());
        self.next_try = self.stored + 1 + self.stored / 32;
        outcome.ok()
    }

    /// Forgets its data.
    pub(super) fn drop_runs(&mut self, store: &mut PartStore, spill: &mut Spill) {
        self.kept.drain(..).for_each(|kept| drop(store.fetch(kept, spill)));
        let state = if self.state == State::Gathering { State::Gathering } else { State::Dropped };
        *self = Self { state, ..Self::new(self.layout) };
    }
}
