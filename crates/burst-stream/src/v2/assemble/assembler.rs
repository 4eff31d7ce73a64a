//! Putting the groups of version 2 in order, and deciding when to stop waiting for one.

use super::advice::Adviser;
use super::parts::{Parts, shape_of};
use super::solver::{Solver, shards};
use super::store::PartStore;
use super::waiting_group::{State, WaitingGroup};
use crate::error::StreamError;
use crate::output::queue::Output;
use crate::report::{Fault, Report};
use crate::v2::layout::{Layout, MAX_GROUP};
use crate::v2::scheme::unit::{Margin, Unit};
use crate::v2::sync::known_groups::KnownGroups;
use crate::v2::sync::synchronizer::Listener;
use burst_frame::beacon::{Closing, Group};
use std::collections::BTreeMap;

/// Past this many waiting groups, the first is given up.
const MAX_WAITING: usize = 1 << 14;

/// A live stream that is first heard within this many bytes of its start was not joined late. What
/// is missing there is damage, which parity may mend.
const GRACE: u64 = 512;

/// The parity that a solved group has to spare. It grows while the group's last shards come.
struct Tally {
    spare: i64,
    /// Shards before this place have been counted.
    counted_to: u32,
}

#[derive(Default)]
pub(crate) struct Assembler {
    pub(crate) out: Output,
    /// Whether the stream's last beacon has ever been read.
    pub(crate) has_seen_end: bool,
    known: KnownGroups,
    /// The groups that have not been handed out or given up, by their offsets.
    entries: BTreeMap<u64, WaitingGroup>,
    /// Groups that begin before this have been.
    retired_below: u64,
    /// The group that is coming, and its parts since the stream last jumped back.
    current: Option<Layout>,
    run: Parts,
    /// The place behind the latest unit, and the file's byte behind the furthest.
    reached: u32,
    furthest: u64,
    tally: Option<Tally>,
    store: PartStore,
    solver: Solver,
    adviser: Adviser,
}

impl Assembler {
    pub(crate) fn new(out: Output) -> Self {
        Self { out, ..Self::default() }
    }

    fn is_live(&self) -> bool {
        self.out.report.is_live
    }

    /// No more will come.
    pub(crate) fn close(&mut self) -> Result<(), StreamError> {
        self.leave_group();
        while !self.entries.is_empty() {
            self.retire_first()?;
        }
        if self.out.report.length.is_none() {
            self.out.report.add(Fault::LostFrom(self.out.settled()));
            self.adviser.note_cut();
        }
        if !self.out.report.is_file_whole() && !self.is_live() {
            self.out.report.advice = self.adviser.advice(&self.out.report);
        }
        Ok(())
    }

    fn leave_group(&mut self) {
        self.end_run(true);
        if let Some(Tally { spare, .. }) = self.tally.take() {
            self.out.report.note_parity_left(spare);
        }
    }

    /// Shelves the run, and solves its group if that is worth trying.
    fn end_run(&mut self, is_over: bool) {
        let Some(offset) = self.current.map(|layout| layout.group.offset) else { return };
        let Some(entry) = self.entries.get_mut(&offset) else { return };
        let is_worth_trying = entry.is_worth_trying(is_over);
        if !self.run.parts.is_empty() && (is_over || is_worth_trying) {
            let fresh = Parts { shape: self.run.shape, ..Parts::default() };
            let spill = (!is_worth_trying).then_some(&mut self.out.spill);
            entry.kept.push(self.store.keep(std::mem::replace(&mut self.run, fresh), spill));
        }
        if is_worth_trying && let Some(tally) = self.solve(offset, is_over) {
            self.tally = Some(tally);
        }
    }

    fn solve(&mut self, offset: u64, is_over: bool) -> Option<Tally> {
        let entry = self.entries.get_mut(&offset)?;
        let mut run = entry.gather(&mut self.store, &mut self.out.spill);
        let (counted_to, is_next) = (run.end(), offset <= self.out.settled());
        let Some(solution) = entry.solve(&mut run, is_over, &mut self.solver) else {
            entry.kept.push(self.store.keep(run, Some(&mut self.out.spill)));
            return None;
        };
        // Sure parts of a salted group have been handed out already.
        if solution.was_misled && entry.layout.group.salt.is_some() {
            self.out.report.add(Fault::Mismatch);
        }
        self.out.report.rebuilt_blocks += solution.rebuilt as u64;
        entry.state = State::Checked;
        let spill = (!is_next).then_some(&mut self.out.spill);
        entry.kept.push(self.store.keep(Parts::whole(&entry.layout, solution.data), spill));
        let has_parity = entry.layout.parity_shards() > 0;
        has_parity.then_some(Tally { spare: solution.spare as i64, counted_to })
    }

    /// Checks a group that was never closed against the beacon of the one that may follow it.
    fn close_group_before(&mut self, next: &Group) {
        let Some((&offset, entry)) = self.entries.range_mut(..next.offset).next_back() else {
            return;
        };
        let length = next.offset - offset;
        if entry.layout.group.closing.is_some() || length > MAX_GROUP as u64 {
            return;
        }
        entry.layout.group.closing = Some(Closing {
            length: length as u32,
            parity: 0,
            check: next.previous,
            is_last: false,
        });
        if entry.is_worth_trying(true) {
            self.solve(offset, true);
        }
        if let Some(entry) = self
            .entries
            .get_mut(&offset)
            .filter(|entry| entry.state == State::Gathering && !entry.fails_check)
        {
            entry.layout.group.closing = None;
        }
    }

    /// Hands out the groups whose turn has come, and gives up on those that cannot be waited for.
    fn release(&mut self) -> Result<(), StreamError> {
        let current = self.current.map_or(0, |layout| layout.group.offset);
        while let Some((&offset, first)) = self.entries.first_key_value() {
            let is_ready =
                first.state == State::Checked && (offset <= self.out.settled() || self.is_live());
            // A live stream is not repeated, so what is behind will never be whole.
            let is_past = self.is_live() && offset < current;
            let is_crowded =
                self.entries.len() > MAX_WAITING || self.store.is_full() && self.out.keep_going;
            if !(is_ready || is_past || is_crowded) {
                break;
            }
            self.retire_first()?;
        }
        // Nothing behind the hole is handed out unless the stream comes again, and then all does.
        for entry in self.entries.values_mut().rev() {
            if !self.store.is_full() {
                break;
            }
            entry.drop_runs(&mut self.store, &mut self.out.spill);
        }
        Ok(())
    }

    /// Hands out what there is of the first waiting group.
    fn retire_first(&mut self) -> Result<(), StreamError> {
        let Some(&offset) = self.entries.keys().next() else { return Ok(()) };
        if self.current.is_some_and(|layout| layout.group.offset == offset) {
            self.end_run(true);
        }
        if self.entries.get_mut(&offset).is_some_and(WaitingGroup::deserves_last_try) {
            self.solve(offset, true).inspect(|tally| self.out.report.note_parity_left(tally.spare));
        }
        let Some(mut entry) = self.entries.remove(&offset) else { return Ok(()) };
        let (layout, mut run) = (entry.layout, entry.gather(&mut self.store, &mut self.out.spill));
        let end = layout.group.closing.map(|closing| offset + u64::from(closing.length));
        if offset > self.out.settled() {
            self.adviser.note_cut();
        }
        self.miss_up_to(offset)?;
        if let Some(end) = end.filter(|_| entry.state == State::Gathering) {
            let shards = shards(&layout, &run);
            self.adviser.note_failure(&layout, &shards);
            if layout.parity_shards() > 0 {
                self.out
                    .report
                    .note_parity_left(shards.len() as i64 - i64::from(layout.data_shards()));
            }
            if entry.fails_check {
                self.out.distrust(offset..end);
            }
        }
        let is_all_data = matches!(&run.parts[..], [only] if only.places == (0..layout.length()));
        if is_all_data && entry.state == State::Checked && offset == self.out.settled() {
            run.parts.clear();
            self.out.settle_buffer(&mut run.bytes);
        }
        for (part, bytes) in run.iter().filter(|(part, _)| part.places.start < layout.length()) {
            let start = offset + u64::from(part.places.start);
            self.miss_up_to(start)?;
            if part.margin < Margin::SURE && !entry.fails_check {
                self.out.distrust(start..start + bytes.len() as u64);
            }
            self.out.settle(bytes.get((self.out.settled() - start) as usize..).unwrap_or_default());
        }
        match end {
            Some(end) if entry.state == State::Dropped && self.out.has_hole() => {
                self.out.pass_over(end)
            }
            Some(end) => self.miss_up_to(end)?,
            None => {}
        }
        // Fresh memory for each group would cost more than reading it does.
        if self.run.bytes.capacity() == 0 {
            self.run.bytes = run.bytes;
            self.run.bytes.clear();
        }
        self.retired_below = offset + 1;
        self.out.report.length = self.out.report.length.or(end.filter(|_| layout.is_last()));
        Ok(())
    }

    /// Gives up on all that has not come before `end`.
    fn miss_up_to(&mut self, end: u64) -> Result<(), StreamError> {
        if self.is_live() && self.out.report.recovered_bytes == 0 {
            self.out.skip_to(end);
        }
        let claimed = self.out.zeros_with(end);
        if claimed.saturating_sub(self.out.received) > self.out.max_hole {
            self.out.report.add(Fault::LostFrom(self.out.settled()));
            return Err(StreamError::HoleTooLarge { claimed, limit: self.out.max_hole });
        }
        self.out.give_up_to(end);
        Ok(())
    }

    /// Hands out data of a salted group at once, if it is next and needs no check to be believed.
    fn hand_on(&mut self, group: &Group, start: u64, unit: &Unit) -> Result<(), StreamError> {
        let has_joined_late = self.furthest == 0 && start > GRACE;
        if group.is_live && (has_joined_late || group.lacks_parity) {
            self.miss_up_to(start)?;
        }
        let is_believed = unit.margin >= Margin::SURE || group.is_live && group.lacks_parity;
        if start == self.out.settled()
            && is_believed
            && self.entries.keys().next() == Some(&group.offset)
        {
            self.out.settle(&unit.data);
        }
        Ok(())
    }
}

impl Listener for Assembler {
    fn admits(&mut self, group: &Group) -> bool {
        self.known.admits(group)
    }

    fn enter(&mut self, layout: Layout) -> Result<(), StreamError> {
        let offset = layout.group.offset;
        if self.current.is_some_and(|current| current.key == layout.key) {
            self.end_run(true);
        } else {
            self.leave_group();
            self.close_group_before(&layout.group);
            self.reached = 0;
        }
        self.out.report.is_live = layout.group.is_live;
        (self.current, self.run.shape) = (Some(layout), shape_of(&layout));
        if offset >= self.retired_below {
            let entry = self.entries.entry(offset).or_insert_with(|| WaitingGroup::new(layout));
            entry.layout = if layout.group.closing.is_some() { layout } else { entry.layout };
            self.end_run(false);
        }
        self.release()
    }

    fn take(&mut self, mut unit: Unit) -> Result<(), StreamError> {
        let Some(layout) = self.current else { return Ok(()) };
        let (offset, place) = (layout.group.offset, unit.place);
        self.out.report.count_block(unit.slip);
        let has_jumped_back = place < self.reached;
        self.reached = place + unit.data.len() as u32;
        if has_jumped_back {
            self.end_run(true);
        }
        if place < layout.length() {
            unit.data.truncate((layout.length() - place) as usize);
            let bytes =
                offset + u64::from(place)..offset + u64::from(place) + unit.data.len() as u64;
            if bytes.start < self.furthest {
                self.out.report.add(Fault::Misplaced(bytes.clone()));
            }
            if layout.group.salt.is_some() {
                self.hand_on(&layout.group, bytes.start, &unit)?;
            }
            self.furthest = self.furthest.max(bytes.end);
        } else if has_jumped_back {
            self.out.report.add(Fault::stray_bits(unit.start.at..unit.end.at));
        }
        match (self.entries.get_mut(&offset), &mut self.tally) {
            (Some(entry), _) if entry.state != State::Checked => {
                entry.count(unit.data.len());
                self.run.push(place, &unit.data, unit.margin);
                self.end_run(false);
            }
            (_, Some(tally)) if place >= tally.counted_to => {
                (tally.spare, tally.counted_to) = (tally.spare + 1, self.reached);
            }
            _ => {}
        }
        self.release()
    }

    fn reach_end(&mut self) -> Result<(), StreamError> {
        self.has_seen_end |= self.current.is_some_and(|layout| layout.is_last());
        self.leave_group();
        while self.is_live() && !self.entries.is_empty() {
            self.retire_first()?;
        }
        self.release()
    }

    fn note_wide_burst(&mut self, bits: u64) {
        self.adviser.note_wide_burst(bits);
    }

    fn report(&mut self) -> &mut Report {
        &mut self.out.report
    }
}
