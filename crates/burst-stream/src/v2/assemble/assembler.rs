//! Putting the groups in order, and deciding when to stop waiting for one.
//!
//! Invariants:
//! - Groups are delivered in the order of their offsets, each once. Every waiting group begins at
//!   or after `delivered_below`.
//! - `incoming` holds parts of the current group only, and only from the sender's current pass
//!   through that group.
//! - Data reaches the output after its group's check, or when the group is given up. Only the data
//!   of a salted group can go earlier, if that data is next in the file and its repair is sure.

use super::advice::Adviser;
use super::delivery::{Verdict, deliver, give_up_to};
use super::parts::{Parts, Shape};
use super::schedule::Pass;
use super::solver::{Solver, shards};
use super::store::PartStore;
use super::waiting_group::{State, WaitingGroup};
use crate::error::StreamError;
use crate::output::queue::Output;
use crate::report::Fault;
use crate::v2::layout::{Layout, MAX_GROUP};
use crate::v2::scheme::unit::{Margin, Series, Unit};
use crate::v2::sync::event::Event;
use burst_frame::beacon::{Closing, Group};
use std::collections::BTreeMap;

/// Past this many waiting groups the first is given up, so that empty groups cannot fill the
/// memory.
const MAX_WAITING: usize = 1 << 14;

/// A live stream that is first heard within this many bytes of its start does not count as joined
/// late. The missing bytes count as damage, which parity may mend. The number is the length of two
/// full pieces.
const GRACE: u64 = 512;

/// The parity that a solved group has to spare. The count grows while the group's last shards come.
struct SpareParity {
    shards: i64,
    /// Shards before this place have been counted.
    counted_to: u32,
}

#[derive(Default)]
pub(crate) struct Assembler {
    pub(crate) out: Output,
    pub(crate) adviser: Adviser,
    /// Whether the stream's last beacon has ever been read.
    pub(crate) has_seen_end: bool,
    /// The groups that have not been delivered, by their offsets.
    waiting: BTreeMap<u64, WaitingGroup>,
    /// Every group that starts before this offset has been delivered, whole or with holes.
    delivered_below: u64,
    /// The group that is coming in. `incoming` has those of its parts that are not yet stored.
    current: Option<Layout>,
    incoming: Parts,
    /// The place after the latest unit.
    reached: u32,
    /// The offset in the file at which the furthest unit ends.
    furthest: u64,
    spare: Option<SpareParity>,
    store: PartStore,
    solver: Solver,
}

impl Assembler {
    pub(crate) fn new(out: Output) -> Self {
        Self { out, ..Self::default() }
    }

    fn is_live(&self) -> bool {
        self.out.report.is_live
    }

    pub(crate) fn apply(&mut self, event: Event) -> Result<(), StreamError> {
        match event {
            Event::Group(layout) => return self.enter(layout),
            Event::Unit(unit) => return self.take(&unit),
            Event::Series(series) => return self.take_series(&series),
            Event::Beacon { place, extent } => {
                if let Some(layout) = self.current {
                    self.adviser.note_beacon(layout, place, extent);
                }
            }
            Event::GroupEnd => return self.reach_end(),
            Event::Slip(bits) => self.out.report.count_burst(bits),
            Event::Stray(bits) => self.out.note(Fault::stray_bits(bits)),
            Event::WideBurst { bits, bytes } => self.adviser.note_wide_burst(bits, bytes),
            Event::Hole(bits) => self.adviser.note_hole(bits, self.out.report.blocks == 0),
            Event::NoEnd(tail) => self.adviser.note_tail(tail),
        }
        Ok(())
    }

    /// Delivers all waiting groups, since no more input will come.
    pub(crate) fn close(&mut self) -> Result<(), StreamError> {
        self.leave_group();
        while !self.waiting.is_empty() {
            self.deliver_first()?;
        }
        if self.out.report.length.is_none() {
            self.out.note(Fault::LostFrom(self.out.settled()));
        }
        Ok(())
    }

    fn enter(&mut self, layout: Layout) -> Result<(), StreamError> {
        let offset = layout.group.offset;
        if self.current.is_some_and(|current| current.key == layout.key) {
            self.store_incoming(Pass::Over);
        } else {
            self.leave_group();
            self.close_group_before(&layout.group);
            self.reached = 0;
        }
        debug_assert!(self.incoming.list.is_empty(), "no part passes to another group");
        self.out.report.is_live = layout.group.is_live;
        (self.current, self.incoming.shape) = (Some(layout), Shape::of(&layout));
        if offset >= self.delivered_below {
            let group = self.waiting.entry(offset).or_insert_with(|| WaitingGroup::new(layout));
            group.layout = if layout.group.closing.is_some() { layout } else { group.layout };
            self.store_incoming(Pass::Ongoing);
        }
        self.deliver_ready()
    }

    fn take_series(&mut self, series: &Series) -> Result<(), StreamError> {
        let Some(layout) = self.current else { return Ok(()) };
        series.blocks(&layout).try_for_each(|block| self.take(&block))
    }

    fn take(&mut self, unit: &Unit<impl AsRef<[u8]>>) -> Result<(), StreamError> {
        let Some(layout) = self.current else { return Ok(()) };
        let mut data = unit.data.as_ref();
        let (offset, place) = (layout.group.offset, unit.place);
        self.out.report.count_block(unit.slip);
        self.adviser.note_heard(offset, place);
        let has_gone_back = place < self.reached;
        self.reached = unit.places().end;
        if has_gone_back {
            self.store_incoming(Pass::Over);
        }
        if place < layout.length() {
            data = &data[..data.len().min((layout.length() - place) as usize)];
            let start = offset + u64::from(place);
            let end = start + data.len() as u64;
            if start < self.furthest {
                self.out.note(Fault::Misplaced(start..end));
            }
            if layout.group.salt.is_some() {
                self.deliver_early(&layout.group, start, data, unit.margin)?;
            }
            self.furthest = self.furthest.max(end);
        } else if has_gone_back {
            self.out.note(Fault::stray_bits(unit.start.at..unit.end.at));
        }
        match (self.waiting.get_mut(&offset), &mut self.spare) {
            (Some(group), _) if group.state != State::Checked => {
                group.schedule.count(data.len());
                self.incoming.push(place, data, unit.margin);
                self.store_incoming(Pass::Ongoing);
            }
            (_, Some(spare)) if place >= spare.counted_to => {
                (spare.shards, spare.counted_to) = (spare.shards + 1, self.reached);
            }
            _ => {}
        }
        self.deliver_ready()
    }

    fn reach_end(&mut self) -> Result<(), StreamError> {
        let Some(ended) = self.current else { return Ok(()) };
        self.has_seen_end |= ended.is_last();
        self.leave_group();
        // A live group gets nothing more after its end. But the link may be repeating the end of an
        // earlier group, and the later groups must then go on waiting for the rest of their data.
        while self.is_live() && self.waiting.range(..=ended.group.offset).next().is_some() {
            self.deliver_first()?;
        }
        self.deliver_ready()
    }

    fn leave_group(&mut self) {
        self.store_incoming(Pass::Over);
        if let Some(spare) = self.spare.take() {
            self.out.report.note_parity_left(spare.shards);
        }
    }

    /// Solves the current group if a try is due. The incoming parts are stored before a try, and at
    /// the end of a pass.
    fn store_incoming(&mut self, pass: Pass) {
        let Some(offset) = self.current.map(|layout| layout.group.offset) else { return };
        let Some(group) = self.waiting.get_mut(&offset) else { return };
        let is_worth_trying = group.is_worth_trying(pass);
        if !self.incoming.list.is_empty() && (pass == Pass::Over || is_worth_trying) {
            let fresh = Parts { shape: self.incoming.shape, ..Parts::default() };
            let spill = (!is_worth_trying).then_some(&mut self.out.spill);
            group.stored.push(self.store.keep(std::mem::replace(&mut self.incoming, fresh), spill));
        }
        if is_worth_trying && let Some(spare) = self.solve(offset, pass) {
            self.spare = Some(spare);
        }
    }

    /// Tries to solve a group. If the group is solved and has parity, returns the parity that it
    /// has to spare.
    fn solve(&mut self, offset: u64, pass: Pass) -> Option<SpareParity> {
        let group = self.waiting.get_mut(&offset)?;
        let mut parts = group.gather(&mut self.store, &mut self.out.spill);
        let (counted_to, is_next) = (parts.end(), offset <= self.out.settled());
        let Some(solution) = group.solve(&mut parts, pass, &mut self.solver) else {
            group.stored.push(self.store.keep(parts, Some(&mut self.out.spill)));
            return None;
        };
        // The sure parts of a salted group have been handed out already, so a wrong one has reached
        // the output.
        if solution.was_misled && group.layout.group.salt.is_some() {
            self.out.note(Fault::Mismatch);
        }
        self.out.report.rebuilt_blocks += solution.rebuilt as u64;
        let spill = (!is_next).then_some(&mut self.out.spill);
        group.stored.push(self.store.keep(Parts::whole(&group.layout, solution.data), spill));
        let has_parity = group.layout.parity_shards() > 0;
        has_parity.then_some(SpareParity { shards: solution.spare as i64, counted_to })
    }

    /// Checks a group whose closing beacon was lost. The beacon of `next` carries that group's
    /// check, if the two groups are neighbours.
    fn close_group_before(&mut self, next: &Group) {
        let Some((&offset, group)) = self.waiting.range_mut(..next.offset).next_back() else {
            return;
        };
        let length = next.offset - offset;
        if group.layout.group.closing.is_some() || length > MAX_GROUP as u64 {
            return;
        }
        group.layout.group.closing = Some(Closing {
            length: length as u32,
            parity: 0,
            check: next.previous,
            is_last: false,
        });
        if group.is_worth_trying(Pass::Over) {
            self.solve(offset, Pass::Over);
        }
        // If data is missing, other groups may lie between the two, and the group's length was only
        // a guess.
        if let Some(group) = self.waiting.get_mut(&offset)
            && Verdict::of(group) == Verdict::TooFewShards
        {
            group.layout.group.closing = None;
        }
    }

    /// Delivers the groups whose turn has come, and gives up on those that cannot be waited for.
    fn deliver_ready(&mut self) -> Result<(), StreamError> {
        let current = self.current.map_or(0, |layout| layout.group.offset);
        while let Some((&offset, first)) = self.waiting.first_key_value() {
            let is_ready =
                first.state == State::Checked && (offset <= self.out.settled() || self.is_live());
            // A live stream is not repeated, so a group before the current one will never be whole.
            let is_past = self.is_live() && offset < current;
            let is_crowded =
                self.waiting.len() > MAX_WAITING || self.store.is_full() && self.out.keep_going;
            if !(is_ready || is_past || is_crowded) {
                break;
            }
            self.deliver_first()?;
        }
        if self.store.is_full() {
            self.drop_furthest();
        }
        Ok(())
    }

    /// Makes room by dropping the furthest group. Data after a hole is handed out only if the
    /// stream is repeated, and a repeat brings the dropped group again.
    fn drop_furthest(&mut self) {
        for group in self.waiting.values_mut().rev() {
            if !self.store.is_full() {
                break;
            }
            group.drop_parts(&mut self.store, &mut self.out.spill);
        }
    }

    /// Delivers as much of the first waiting group as has come.
    fn deliver_first(&mut self) -> Result<(), StreamError> {
        let Some(mut group) = self.remove_first_after_last_try() else { return Ok(()) };
        let (layout, verdict) = (group.layout, Verdict::of(&group));
        debug_assert!(layout.group.offset >= self.delivered_below, "groups leave in order, once");
        self.delivered_below = layout.group.offset + 1;
        let mut parts = group.gather(&mut self.store, &mut self.out.spill);
        self.note_losses(&layout, &parts, verdict);
        deliver(&mut self.out, &layout, &mut parts, verdict)?;
        self.reuse(parts.bytes);
        Ok(())
    }

    fn remove_first_after_last_try(&mut self) -> Option<WaitingGroup> {
        let offset = *self.waiting.keys().next()?;
        if self.current.is_some_and(|layout| layout.group.offset == offset) {
            self.store_incoming(Pass::Over);
        }
        if self.waiting.get(&offset)?.has_hope()
            && let Some(spare) = self.solve(offset, Pass::Over)
        {
            self.out.report.note_parity_left(spare.shards);
        }
        self.waiting.remove(&offset)
    }

    /// Tells the report and the adviser what a group lacks.
    fn note_losses(&mut self, layout: &Layout, parts: &Parts, verdict: Verdict) {
        // If the receiver joined a live stream late, the missing start is no fault of the link.
        let is_joining = self.is_live() && !self.out.has_data();
        if layout.group.offset > self.out.settled() && !is_joining {
            self.adviser.note_missing_group();
        }
        if let Verdict::TooFewShards | Verdict::WrongCheck = verdict {
            let shards = shards(layout, parts).len();
            self.adviser.note_failure(layout, shards, parts.data_len(layout));
            if layout.parity_shards() > 0 {
                self.out.report.note_parity_left(shards as i64 - i64::from(layout.data_shards()));
            }
        }
    }

    /// Keeps a buffer for the next group. Allocating afresh for each group would take longer than
    /// reading the group.
    fn reuse(&mut self, mut bytes: Vec<u8>) {
        if self.incoming.bytes.capacity() == 0 {
            bytes.clear();
            self.incoming.bytes = bytes;
        }
    }

    /// Hands out a unit's data in a salted group at once, if the unit is next in the file and is
    /// sure without the group's check.
    fn deliver_early(
        &mut self,
        group: &Group,
        start: u64,
        data: &[u8],
        margin: Margin,
    ) -> Result<(), StreamError> {
        let has_joined_late = self.furthest == 0 && start > GRACE;
        if group.is_live && (has_joined_late || group.lacks_parity) {
            give_up_to(&mut self.out, start)?;
        }
        let is_believed = margin >= Margin::SURE || group.is_live && group.lacks_parity;
        let is_next =
            start == self.out.settled() && self.waiting.keys().next() == Some(&group.offset);
        if is_next && is_believed {
            self.out.settle(data);
        }
        Ok(())
    }
}
