//! A group that has not been delivered yet.

use super::parts::Parts;
use super::schedule::{Pass, Schedule};
use super::solver::{Solution, Solver};
use super::store::{PartStore, Stored};
use crate::output::spill::Spill;
use crate::v2::layout::Layout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Gathering,
    /// The group has passed its check, and only its data is stored.
    Checked,
    /// The group had passed its check, but there was no room to keep it. It is gathered anew if it
    /// comes again.
    Dropped,
}

pub(super) struct WaitingGroup {
    pub(super) layout: Layout,
    pub(super) state: State,
    /// The parts from each pass, the latest last.
    pub(super) stored: Vec<Stored>,
    pub(super) schedule: Schedule,
}

impl WaitingGroup {
    pub(super) fn new(layout: Layout) -> Self {
        Self { layout, state: State::Gathering, stored: Vec::new(), schedule: Schedule::new() }
    }

    /// The group's length, if the group is closed and has yet to pass its check.
    fn length_to_solve(&self) -> Option<usize> {
        let closing = self.layout.group.closing.filter(|_| self.state != State::Checked)?;
        Some(closing.length as usize)
    }

    pub(super) fn is_worth_trying(&mut self, pass: Pass) -> bool {
        self.length_to_solve().is_some_and(|length| self.schedule.grants_try(length, pass))
    }

    /// Whether one more try could solve the group before it is given up.
    pub(super) fn has_hope(&self) -> bool {
        self.length_to_solve().is_some_and(|length| self.schedule.has_hope(length))
    }

    /// Takes all stored parts of the group, merged into one list.
    pub(super) fn gather(&mut self, store: &mut PartStore, spill: &mut Spill) -> Parts {
        // Merging lists of like sizes first keeps the time near linear. The latest lists are the
        // short ones.
        let mut merged: Vec<Parts> = Vec::new();
        for mut parts in self.stored.drain(..).rev().map(|stored| store.fetch(stored, spill)) {
            while let Some(last) = merged.pop_if(|last| last.bytes.len() <= 2 * parts.bytes.len()) {
                parts = parts.merge(last, &self.layout);
            }
            merged.push(parts);
        }
        merged.into_iter().rev().fold(Parts::default(), |all, parts| all.merge(parts, &self.layout))
    }

    /// Solves the group from `parts`, which are all the parts that have come. A wrong repair is
    /// searched for only when the pass is over, since that search needs all the parity that the
    /// pass brings.
    pub(super) fn solve(
        &mut self,
        parts: &mut Parts,
        pass: Pass,
        solver: &mut Solver,
    ) -> Option<Solution> {
        let searches = if pass == Pass::Over { &mut self.schedule.searches } else { &mut 0 };
        match solver.solve(&self.layout, parts, searches) {
            Ok(solution) => {
                (self.state, self.schedule) = (State::Checked, Schedule::new());
                Some(solution)
            }
            Err(cause) => {
                self.schedule.note_failure(parts.bytes.len(), cause);
                None
            }
        }
    }

    /// Forgets the group's data.
    pub(super) fn drop_parts(&mut self, store: &mut PartStore, spill: &mut Spill) {
        self.stored.drain(..).for_each(|stored| drop(store.fetch(stored, spill)));
        let state = if self.state == State::Gathering { State::Gathering } else { State::Dropped };
        *self = Self { state, ..Self::new(self.layout) };
    }
}
