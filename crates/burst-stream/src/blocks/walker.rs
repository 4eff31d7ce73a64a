//! Following a stream of version 2 from anchor to anchor.

use super::context::{Context, Contexts};
use super::kind::{Edge, Unit};
use super::layout::Layout;
use super::mender::{self, Frontier, Mender};
use super::record::{Miss, Record};
use super::scout::{Anchor, Scout, backlog};
use crate::error::StreamError;
use crate::report::{Fault, Report};
use crate::wire::tape::Tape;
use burst_codes::MAX_BURST;
use burst_frame::beacon::{Beacon, Group};

/// The layers above, which are told what is found in the order of the stream.
pub(crate) trait Listener {
    /// Whether the group belongs to the file.
    fn admits(&mut self, group: &Group) -> bool;

    /// The units from here on belong to this group.
    fn enter(&mut self, layout: Layout) -> Result<(), StreamError>;

    fn take(&mut self, unit: Unit) -> Result<(), StreamError>;

    /// A beacon has said that the group has no more units.
    fn reach_end(&mut self) -> Result<(), StreamError>;

    /// A block was lost to what may be one burst of this many bits, too many for its code.
    fn note_wide_burst(&mut self, bits: u64);

    fn report(&mut self) -> &mut Report;
}

pub(crate) struct Walker {
    tape: Tape,
    contexts: Contexts,
    context: Context,
    scout: Scout,
    mender: Mender,
    /// The end of the last unit or beacon.
    left: Frontier,
    /// What has been tried at `left`, in vain.
    tried: Tried,
    /// Bits that may lie behind `left` without being noise, since they belong to earlier groups.
    owed: u64,
    /// A beacon's bits, once there has been one. A gap may hold a damaged one.
    beacon_bits: u64,
    /// Whether `left` is the end of a beacon.
    is_behind_beacon: bool,
}

#[derive(Default)]
struct Tried {
    intact_block: bool,
    repair: bool,
    /// The tape's end when a piece was last repaired without waiting for the next anchor.
    early_piece: u64,
}

impl Tried {
    const ALL: Self = Self { intact_block: true, repair: true, early_piece: u64::MAX };
}

const MOST_OWED: u64 = 1 << 56;

/// A byte of the file is at most this many bits of the stream, with its share of the parity.
const BITS_PER_BYTE: u64 = 20;

impl Walker {
    /// Begins at the start of `tape`, with what its first header says.
    pub(crate) fn new(
        tape: Tape,
        first: &Record,
        mut contexts: Contexts,
        listener: &mut impl Listener,
    ) -> Result<Self, StreamError> {
        let beacon = Beacon::parse(&first.body).filter(|beacon| listener.admits(&beacon.group));
        let beacon = beacon
            .ok_or_else(|| StreamError::invalid("the header of format version 2 is malformed"))?;
        let context = contexts.of(&beacon)?;
        listener.enter(context.layout)?;
        let from = first.copy.start.saturating_sub(backlog(&context)).max(tape.start());
        let scout = Scout::new(from, contexts.shop.budget);
        let is_origin = beacon.group.offset == 0 && beacon.place == 0;
        Ok(Self {
            left: Frontier { edge: Edge::exactly(0), place: 0 },
            tried: Tried::ALL,
            owed: beacon.group.offset * BITS_PER_BYTE,
            beacon_bits: if is_origin { 0 } else { first.place.end - first.place.start },
            is_behind_beacon: false,
            mender: Mender::new(contexts.shop.budget),
            tape,
            contexts,
            context,
            scout,
        })
    }

    pub(crate) fn push(
        &mut self,
        piece: &[u8],
        ended: bool,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        self.tape.push(piece);
        while self.step(ended, listener)? {}
        if ended {
            self.mend_forwards(None, listener)?;
            self.note_noise_behind(listener.report());
        }
        // A marked block is looked for a little before where it should begin.
        let slack = 8 * self.span();
        self.tape.forget_before(self.scout.needs_from(&self.context).saturating_sub(slack));
        Ok(())
    }

    /// Goes on with a tape in another form, if its header is a beacon of this file.
    pub(crate) fn follow(
        &mut self,
        tape: Tape,
        header: &Record,
        listener: &mut impl Listener,
    ) -> Result<bool, StreamError> {
        let Some(beacon) =
            Beacon::parse(&header.body).filter(|beacon| listener.admits(&beacon.group))
        else {
            return Ok(false);
        };
        while self.step(true, listener)? {}
        self.mend_forwards(None, listener)?;
        self.context = self.contexts.of(&beacon)?;
        listener.enter(self.context.layout)?;
        self.scout
            .restart(header.copy.start.saturating_sub(backlog(&self.context)).max(tape.start()));
        self.move_to(Frontier { edge: Edge::exactly(tape.start()), place: 0 });
        (self.tape, self.tried, self.owed) = (tape, Tried::ALL, MOST_OWED);
        self.push(&[], false, listener).map(|()| true)
    }

    /// Whether the latest bits may be something else than this stream.
    pub(crate) fn is_astray(&self) -> bool {
        self.is_in_last_beacon()
            || self.left.edge.at + 8 * self.context.layout.block_bits < self.tape.end()
    }

    /// Whether the last thing found was the stream's last beacon, and that has all come, but for
    /// what a burst may have taken.
    pub(crate) fn is_at_end(&self) -> bool {
        self.is_in_last_beacon() && self.left.edge.at <= self.tape.end() + self.span()
    }

    pub(crate) fn is_in_last_beacon(&self) -> bool {
        let layout = &self.context.layout;
        layout.is_last() && self.left.place == layout.end() && self.is_behind_beacon
    }

    /// Whether the budget has ever cut a search short.
    pub(crate) fn was_hurried(&self) -> bool {
        self.scout.search.meter.has_refused || self.mender.search.meter.has_refused
    }

    fn span(&self) -> u64 {
        self.context.coding.blocks.span()
    }

    /// Returns whether to go on without more of the stream.
    fn step(&mut self, ended: bool, listener: &mut impl Listener) -> Result<bool, StreamError> {
        let (at, bits) = (self.left.edge.at, self.context.layout.block_bits);
        if !self.tried.intact_block && at + bits <= self.tape.end() {
            self.tried.intact_block = true;
            if let Some(unit) = self.scout.block_at(&self.tape, &self.context, at) {
                return self.anchor_at(unit, listener).map(|()| true);
            }
        }
        // A repair is cheaper and safer with both ends known, so it waits a little for an anchor.
        let limit = if self.tried.repair { u64::MAX } else { at + 3 * bits };
        match self.scout.next(&self.tape, &self.context, limit, ended) {
            Ok(Anchor::Unit(unit)) => self.anchor_at(unit, listener)?,
            Ok(Anchor::Record(record)) => self.read_beacon(&record, listener)?,
            Err(Miss::Absent) => drop(self.mend_one(None, listener)?),
            Err(Miss::NotYet) => match self.early_piece() {
                Some(unit) => self.go_on_behind(unit, listener)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// Live data cannot wait for an anchor, so a piece is repaired as soon as it may all be there.
    fn early_piece(&mut self) -> Option<Unit> {
        self.context.layout.group.salt?;
        let (start, len) = mender::piece_by_its_head(&self.tape, &self.context, &self.left)?;
        let (end, known) = (start + self.context.coding.pieces.piece_bits(len), self.tape.end());
        if known + self.span() < end || self.tried.early_piece >= known.min(end + self.span()) {
            return None;
        }
        self.tried.early_piece = known;
        // A piece whose last bytes are still on their way looks like one that lost them.
        let unit = mender::piece(&self.tape, &self.context, &self.left, None)?;
        Some(unit).filter(|unit| unit.end.others.is_empty() || known >= end + self.span())
    }

    fn advance(&mut self, unit: Unit, listener: &mut impl Listener) -> Result<(), StreamError> {
        self.move_to(Frontier::behind(&unit));
        listener.take(unit)
    }

    fn move_to(&mut self, left: Frontier) {
        (self.left, self.tried, self.owed, self.is_behind_beacon) =
            (left, Tried::default(), 0, false);
    }

    fn anchor_at(&mut self, unit: Unit, listener: &mut impl Listener) -> Result<(), StreamError> {
        self.mend(Frontier::before(&unit), listener)?;
        self.go_on_behind(unit, listener)
    }

    fn go_on_behind(
        &mut self,
        unit: Unit,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        self.mender.note_anchor();
        self.scout.restart(unit.end.at.saturating_sub(self.span()).max(unit.start.at + 1));
        self.advance(unit, listener)
    }

    fn read_beacon(
        &mut self,
        record: &Record,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        let beacon = Beacon::parse(&record.body).filter(|_| record.is_header());
        let Some(beacon) = beacon.filter(|beacon| listener.admits(&beacon.group)) else {
            listener.report().note_other_stream(record.place.start / 8);
            self.scout.pass_over(record);
            return Ok(());
        };
        let (context, span) = (self.contexts.of(&beacon)?, self.span());
        // An edge is sure only where it is that of the copy itself.
        let edge = |at, own| if at == own { Edge::exactly(at) } else { Edge::around(at, span) };
        let right =
            Frontier { edge: edge(record.place.start, record.copy.start), place: beacon.place };
        if context != self.context {
            return self.change_context(context, right, record, listener);
        }
        self.mend(right, listener)?;
        self.beacon_bits = record.place.end - record.place.start;
        self.scout.restart(record.copy.end - span);
        self.move_to(Frontier {
            edge: edge(record.place.end, record.copy.end),
            place: beacon.place,
        });
        self.is_behind_beacon = true;
        let layout = &self.context.layout;
        match layout.group.closing.is_some() && beacon.place == layout.end() {
            true => listener.reach_end(),
            false => Ok(()),
        }
    }

    /// Goes back to read the gap before a beacon with what it says. The scout then finds it again.
    fn change_context(
        &mut self,
        context: Context,
        right: Frontier,
        record: &Record,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        let (old, new) = (self.context.layout, context.layout);
        if old.key != new.key {
            self.mend_forwards(Some(&Frontier { place: old.end(), ..right }), listener)?;
            let old_end = old.group.offset + u64::from(old.length());
            let skipped = new.group.offset.saturating_sub(old_end) * BITS_PER_BYTE;
            self.owed =
                self.owed.saturating_add(self.bits_up_to(old.end()) + skipped).min(MOST_OWED);
            self.left.place = 0;
        }
        self.tried = Tried { repair: old.key != new.key, ..Tried::ALL };
        let from = record.copy.start.saturating_sub(backlog(&context));
        self.scout.restart(self.scout.needs_from(&self.context).max(from).min(record.copy.start));
        self.context = context;
        listener.enter(new)
    }

    /// The most bits that the units from `left` up to `place` can take.
    fn bits_up_to(&self, place: u32) -> u64 {
        let Context { layout, coding } = &self.context;
        let bytes = place.saturating_sub(self.left.place);
        match layout.group.salt {
            Some(_) => u64::from(bytes) * (coding.pieces.piece_bits(1) + 8),
            None => u64::from(bytes / layout.shard) * layout.block_bits,
        }
    }

    fn mend_one(
        &mut self,
        right: Option<&Frontier>,
        listener: &mut impl Listener,
    ) -> Result<bool, StreamError> {
        self.tried.repair = true;
        let unit = self.mender.forwards(&self.tape, &self.context, &self.left, right);
        unit.map_or(Ok(false), |unit| self.advance(unit, listener).map(|()| true))
    }

    fn mend_forwards(
        &mut self,
        right: Option<&Frontier>,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        while !self.tried.repair && self.mend_one(right, listener)? {}
        Ok(())
    }

    /// Hands on all that can be repaired between `left` and `right`.
    fn mend(
        &mut self,
        mut right: Frontier,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        if self.left.gap_to(&right) == 0 {
            return Ok(());
        }
        self.mend_forwards(Some(&right), listener)?;
        let mut units = Vec::new();
        while let Some(unit) = self.mender.backwards(&self.tape, &self.context, &self.left, &right)
        {
            right = Frontier::before(&unit);
            units.push(unit);
        }
        self.account_for_gap(&right, listener);
        units.into_iter().rev().try_for_each(|unit| listener.take(unit))
    }

    /// Says what the bits between `left` and `right` were, since they are no units.
    fn account_for_gap(&self, right: &Frontier, listener: &mut impl Listener) {
        let (gap, layout, span) = (self.left.gap_to(right), &self.context.layout, self.span());
        let is_sure = self.left.edge.others.is_empty() && right.edge.others.is_empty();
        let (lost, slip) = (self.bits_up_to(right.place), gap.abs_diff(layout.block_bits as i64));
        if lost == layout.block_bits && (span + 1..=MAX_BURST as u64).contains(&slip) {
            listener.note_wide_burst(slip);
        }
        let is_burst = gap != 0 && gap.unsigned_abs() <= span && layout.group.salt.is_none();
        if is_burst && is_sure && right.place == self.left.place {
            listener.report().count_burst(gap);
        }
        // A jump back leaves part of a block on each side.
        let torn = if right.place < self.left.place { 2 * layout.block_bits } else { 0 };
        if gap > (self.owed + lost + lost / 8 + torn + self.beacon_bits + span) as i64 {
            listener.report().add(Fault::stray_bits(self.left.edge.at..right.edge.at));
        }
    }

    fn note_noise_behind(&self, report: &mut Report) {
        let (at, layout) = (self.left.edge.at, &self.context.layout);
        let awaited = match self.is_at_end() {
            true => 0,
            false => self.bits_up_to(layout.end()) + 2 * self.beacon_bits,
        };
        if layout.is_last() && self.tape.end_of_ones() > at + awaited + self.span() {
            report.add(Fault::stray_bits(at..self.tape.end_of_ones()));
        }
    }
}
