//! Following a stream of version 2 from anchor to anchor. A *unit* is a block or a piece, and an
//! *anchor* is a unit or a beacon that passes its check without a repair. The units between two
//! anchors are repaired from both ends of the gap.
//!
//! ```text
//!            left                         right
//! … anchor ───┤ repaired → │ lost │ ← repaired ├─── anchor …
//! ```
//!
//! Invariants:
//! - Every unit before `left` has been handed on as an event or given up, in the order of the
//!   stream.
//! - `format` is that of the latest [`Event::Group`], and `left.place` counts in that group.
//! - `attempts` lists what has been tried at `left`, and is cleared whenever `left` moves.

use super::anchors::{Anchor, AnchorSearch, backlog, lookahead};
use super::boundary::Boundary;
use super::event::{Event, Tail};
use super::forecast::Forecast;
use super::gap;
use super::known_groups::KnownGroups;
use super::repair::{BlockRepair, EarlyRepairs, Gap};
use crate::error::StreamError;
use crate::header::record::{Miss, Record};
use crate::v2::scheme::group_format::{GroupFormat, SchemeCache, Schemes};
use crate::v2::scheme::unit::{Edge, Series, Unit, Way};
use crate::wire::bit_buffer::BitBuffer;
use burst_frame::bare::MAX_PIECE;
use burst_frame::beacon::{Beacon, Group};

/// A repair is cheaper and safer if both ends of the gap are known, so the synchronizer first waits
/// this many blocks for an anchor.
const BLOCKS_TO_WAIT: u64 = 3;

/// A stream that can still be saved rarely has this many blocks in a row without an anchor or a
/// repair.
const BLOCKS_ASTRAY: u64 = 8;

/// A byte of the file, with its share of the parity, takes at most this many bits of the stream.
const BITS_PER_BYTE: u64 = 20;

/// An offset has 48 bits, so no stream is longer than this. Capping sums here keeps a forged beacon
/// from overflowing them.
const MOST_STREAM_BITS: u64 = BITS_PER_BYTE << 48;

/// The kind of thing that ends at `left`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Preceding {
    Unit,
    Beacon,
    /// No unit or beacon of this group has come yet. Up to this many of the bits after `left` may
    /// belong to earlier groups.
    EarlierGroups(u64),
    /// Input in another wire form, whose length in this form is unknown.
    OtherForm,
}

/// The ways of reading a unit at `left` that have been tried and have failed.
enum Attempts {
    /// The next unit should begin at `left`.
    InStep {
        is_intact_block_ruled_out: bool,
        /// The repairs of live data, which cannot wait for an anchor. The first assumes that a unit
        /// begins at `left`, and the second that a damaged beacon lies there.
        early: [EarlyRepairs; 2],
    },
    /// No unit can be repaired from `left`, so only an anchor helps.
    OutOfStep,
}

impl Attempts {
    fn none() -> Self {
        Self::InStep { is_intact_block_ruled_out: false, early: Default::default() }
    }
}

/// Why [`Synchronizer::step`] has returned.
pub(crate) enum Step {
    Advanced,
    NeedsInput,
    /// This record belongs to another stream. The next step goes on after the record.
    OtherStream(Record),
    /// The stream's first beacon has come again, at this position. The next step reads it as a
    /// repeat.
    Repeat(u64),
    /// At this position a sender without parity has begun anew under the same tag. The sender's new
    /// units cannot be told from its old ones, so the caller must not step again.
    Restart(u64),
}

pub(crate) struct Synchronizer {
    pub(crate) buffer: BitBuffer,
    /// The events that have been found since the caller last emptied this list.
    pub(crate) events: Vec<Event>,
    pub(crate) known: KnownGroups,
    cache: SchemeCache,
    format: GroupFormat,
    /// The schemes of the latest group that was still open, which the next open group will have
    /// too.
    open_schemes: Option<Schemes>,
    anchors: AnchorSearch,
    repair: BlockRepair,
    /// The end of the last unit or beacon.
    left: Boundary,
    preceding: Preceding,
    attempts: Attempts,
    /// The latest beacon that was read.
    pub(crate) beacon: Option<Record>,
    /// The position of the latest [`Step::Repeat`].
    repeat: Option<u64>,
    /// How many bits of the next gap may belong to a damaged beacon.
    beacon_bits: u64,
    /// The length of one copy of the latest beacon of an open group.
    lone_beacon_bits: Option<u64>,
    /// The offset in the file at which the furthest unit of data ends.
    furthest: u64,
}

impl Synchronizer {
    /// Begins at the start of `buffer`, in the format that the header `first` describes.
    pub(crate) fn new(
        buffer: BitBuffer,
        first: &Record,
        mut cache: SchemeCache,
    ) -> Result<Self, StreamError> {
        let mut known = KnownGroups::default();
        let beacon = Beacon::parse(&first.body).filter(|beacon| known.admit(&beacon.group));
        let beacon = beacon
            .ok_or_else(|| StreamError::invalid("the header of format version 2 is malformed"))?;
        let (format, budget) = (cache.of(&beacon)?, cache.options.budget);
        let from = first.copy.start.saturating_sub(backlog(&format)).max(buffer.start());
        Ok(Self {
            events: vec![Event::Group(format.layout)],
            known,
            open_schemes: None,
            anchors: AnchorSearch::new(from, budget),
            repair: BlockRepair::new(budget),
            left: Boundary { edge: Edge::exactly(0), place: 0 },
            preceding: Preceding::EarlierGroups(beacon.group.offset * BITS_PER_BYTE),
            attempts: Attempts::OutOfStep,
            beacon: None,
            repeat: None,
            beacon_bits: if first.begins_stream() { 0 } else { first.bits() },
            lone_beacon_bits: None,
            furthest: 0,
            buffer,
            cache,
            format,
        })
    }

    /// Whether `header`, which was found in another wire form, is a beacon of this file.
    pub(crate) fn admits(&mut self, header: &Record) -> bool {
        Beacon::parse(&header.body).is_some_and(|beacon| {
            !self.is_restart(&beacon.group, beacon.place) && self.known.admit(&beacon.group)
        })
    }

    /// Goes on reading from `buffer`, which holds the input in the wire form of `header`. The
    /// header must have been [admitted](Self::admits).
    pub(crate) fn change_form(
        &mut self,
        buffer: BitBuffer,
        header: &Record,
    ) -> Result<(), StreamError> {
        self.repair_forwards(None);
        self.format =
            self.cache.of(&Beacon::parse(&header.body).ok_or_else(StreamError::malformed)?)?;
        self.events.push(Event::Group(self.format.layout));
        let from = header.copy.start.saturating_sub(backlog(&self.format));
        self.anchors.restart(from.max(buffer.start()));
        self.move_to(
            Boundary { edge: Edge::exactly(buffer.start()), place: 0 },
            Preceding::OtherForm,
        );
        (self.buffer, self.attempts) = (buffer, Attempts::OutOfStep);
        (self.beacon, self.repeat) = (None, None);
        Ok(())
    }

    /// Lets the buffer forget what no later step will read.
    pub(crate) fn forget_the_past(&mut self) {
        // A marked block is looked for a little before where it should begin.
        let slack = 8 * self.span();
        self.buffer.forget_before(self.anchors.needs_from(&self.format).saturating_sub(slack));
    }

    /// The position at which the last unit or beacon ends, counting only bits that have surely
    /// come.
    pub(crate) fn read_up_to(&self) -> u64 {
        let beacon = self.beacon.as_ref().filter(|_| self.preceding == Preceding::Beacon);
        beacon.map_or(self.left.edge.at, |beacon| beacon.end_in(&self.buffer))
    }

    /// Whether the latest bits may be no part of this stream.
    pub(crate) fn is_astray(&self) -> bool {
        let patience = BLOCKS_ASTRAY * self.format.layout.block_bits;
        self.is_in_last_beacon() || self.left.edge.at + patience < self.buffer.end()
    }

    /// Whether the last thing found was the stream's last beacon, and all of that beacon has come,
    /// except for bits that a burst may have taken.
    pub(crate) fn is_at_end(&self) -> bool {
        self.is_in_last_beacon() && self.left.edge.at <= self.buffer.end() + self.span()
    }

    pub(crate) fn is_in_last_beacon(&self) -> bool {
        let layout = &self.format.layout;
        layout.is_last() && self.left.place == layout.end() && self.preceding == Preceding::Beacon
    }

    /// Whether the budget has ever cut a search short.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.anchors.search.meter.has_refused || self.repair.search.meter.has_refused
    }

    fn span(&self) -> u64 {
        self.format.schemes.blocks.span()
    }

    /// Reads up to the next anchor, or repairs one unit. `ended` says that the buffer will not
    /// grow.
    pub(crate) fn step(&mut self, ended: bool) -> Result<Step, StreamError> {
        if let Some(series) = self.series_at_left() {
            self.go_on_after_series(series);
            return Ok(Step::Advanced);
        }
        let (at, GroupFormat { layout, schemes }) = (self.left.edge.at, &self.format);
        let mut limit = None;
        if let Attempts::InStep { is_intact_block_ruled_out, .. } = &mut self.attempts {
            if at + layout.block_bits <= self.buffer.end()
                && !std::mem::replace(is_intact_block_ruled_out, true)
                && let Some(unit) = self.anchors.block_at(&self.buffer, &self.format, at)
            {
                return Ok(self.read_unit(unit));
            }
            // A repair that fails is not tried again, so the repair waits until even the longest
            // piece would have come.
            let piece = layout.group.salt.map_or(0, |_| schemes.pieces.bits(MAX_PIECE));
            limit = Some(at + piece.max(BLOCKS_TO_WAIT * layout.block_bits));
        }
        let forecast = Forecast {
            format: &self.format,
            place: self.left.place,
            open_schemes: self.open_schemes.as_ref(),
        };
        match self.anchors.next(&self.buffer, forecast, limit, ended) {
            Ok(Anchor::Unit(unit)) => return Ok(self.read_unit(unit)),
            Ok(Anchor::Record(record)) => return self.read_record(record),
            Ok(Anchor::NextGroup(start)) => self.enter_next_group(start),
            Err(Miss::Absent) => self.repair_one(None),
            Err(Miss::NotYet) => match self.flushed_block().or_else(|| self.repair_early()) {
                Some(unit) => self.go_on_after(unit),
                None => return Ok(Step::NeedsInput),
            },
        }
        Ok(Step::Advanced)
    }

    /// Repairs the units that need no further anchor, since none will come. `stop` is the position
    /// at which the next stream begins, if that is known.
    pub(crate) fn finish(&mut self, stop: Option<u64>) {
        self.repair_forwards(None);
        let (read, layout) = (self.left.edge.at, &self.format.layout);
        if layout.is_last() && self.left.place >= layout.length() {
            return;
        }
        let came = stop.unwrap_or(self.buffer.end()).saturating_sub(read);
        self.events.push(Event::NoEnd(match came {
            _ if came <= BLOCKS_ASTRAY * layout.block_bits => Tail::CutOff,
            _ if came >= self.bits_to_end() / 10 * 9 => Tail::Garbled,
            _ if came > read => Tail::Shortened,
            _ => Tail::CutOff,
        }));
    }

    fn bits_to_end(&self) -> u64 {
        gap::most_bits(&self.format, self.left.place..self.format.layout.end())
    }

    /// Reports the bits after the stream's end that are no part of it, if the last group has been
    /// reached.
    pub(crate) fn note_noise_after_end(&mut self) {
        let (at, end) = (self.left.edge.at, self.buffer.end_of_ones());
        let awaited = if self.is_at_end() { 0 } else { self.bits_to_end() + 2 * self.beacon_bits };
        if self.format.layout.is_last() && end > at + awaited + self.span() {
            self.events.push(Event::Stray(at..end));
        }
    }

    /// Whether this place of `group` shows that the sender has restarted. A sender without parity
    /// never goes back within a stream. It picks its own tag, so a restart may have the same tag.
    fn is_restart(&self, group: &Group, place: u32) -> bool {
        let own = &self.format.layout.group;
        // Such a sender closes only its last group, so no open group can follow a closed one.
        let goes_back = group.offset + u64::from(place) < self.furthest
            || own.closing.is_some() && group.closing.is_none();
        own.is_live && own.lacks_parity && group.tag == own.tag && goes_back
    }

    fn read_unit(&mut self, unit: Unit) -> Step {
        if self.is_restart(&self.format.layout.group, unit.place) {
            return Step::Restart(unit.start.at);
        }
        self.repair_gap(Boundary::before(&unit), self.format.layout.is_block(&unit.places()));
        self.go_on_after(unit);
        Step::Advanced
    }

    /// The undamaged blocks at `left`, if they are the ones that should come next. Reading them one
    /// by one would have the same effect.
    fn series_at_left(&self) -> Option<Series> {
        let GroupFormat { layout, schemes } = &self.format;
        let place = self.left.place;
        let is_untried =
            matches!(self.attempts, Attempts::InStep { is_intact_block_ruled_out: false, .. });
        if !is_untried
            || !place.is_multiple_of(layout.shard)
            || self.is_restart(&layout.group, place)
        {
            return None;
        }
        schemes.blocks.series_at(&self.buffer, self.left.edge.at, place, layout)
    }

    fn go_on_after_series(&mut self, series: Series) {
        let layout = self.format.layout;
        if let Some(last) = series.blocks(&layout).next_back() {
            self.move_past_anchor(&last);
            self.note_reach(&last);
        }
        self.events.push(Event::Series(series));
    }

    fn go_on_after(&mut self, unit: Unit) {
        self.move_past_anchor(&unit);
        self.hand_on(unit);
    }

    fn move_past_anchor(&mut self, unit: &Unit<impl AsRef<[u8]>>) {
        self.repair.note_anchor();
        self.anchors.restart(unit.end.at.saturating_sub(self.span()).max(unit.start.at + 1));
        self.move_to(Boundary::after(unit), Preceding::Unit);
    }

    fn hand_on(&mut self, unit: Unit) {
        self.note_reach(&unit);
        self.events.push(Event::Unit(unit));
    }

    fn note_reach(&mut self, unit: &Unit<impl AsRef<[u8]>>) {
        let layout = &self.format.layout;
        debug_assert!(layout.name_at(unit.place).is_some(), "a unit is of the current group");
        let end = unit.places().end.min(layout.length());
        self.furthest = self.furthest.max(layout.group.offset + u64::from(end));
    }

    fn move_to(&mut self, left: Boundary, preceding: Preceding) {
        (self.left, self.preceding, self.attempts) = (left, preceding, Attempts::none());
    }

    fn read_record(&mut self, record: Record) -> Result<Step, StreamError> {
        let beacon = Beacon::parse(&record.body).filter(|_| record.is_header());
        if beacon.is_some_and(|beacon| self.is_restart(&beacon.group, beacon.place)) {
            return Ok(Step::Restart(record.extent.start));
        }
        let Some(beacon) = beacon.filter(|beacon| self.known.admit(&beacon.group)) else {
            self.anchors.pass_over(record.copy.start);
            return Ok(Step::OtherStream(record));
        };
        // A sender without parity writes its last beacon twice. For an empty file that beacon is
        // also the first, and must not count as a repeat.
        let is_new = self.beacon.as_ref().is_some_and(|last| !record.is_later_copy_of(last));
        if record.begins_stream()
            && is_new
            && !beacon.group.lacks_parity
            && self.repeat.replace(record.copy.start) != Some(record.copy.start)
        {
            self.anchors.come_back_to(record.copy.start);
            return Ok(Step::Repeat(record.extent.start));
        }

        let (format, span, place) = (self.cache.of(&beacon)?, self.span(), beacon.place);
        // A record may have two copies, of which one was read. Only an edge of that copy is sure,
        // and any other edge may be off by a burst.
        let edge = |at, own| if at == own { Edge::exactly(at) } else { Edge::around(at, span) };
        let right = Boundary { edge: edge(record.extent.start, record.copy.start), place };
        if format != self.format {
            self.change_format(format, right.edge, record.copy.start);
            return Ok(Step::Advanced);
        }
        self.repair_gap(right, false);
        self.anchors.restart(record.copy.end - span);
        let end = edge(record.extent.end, record.copy.end);
        self.move_to(Boundary { edge: end, place }, Preceding::Beacon);
        self.events.push(Event::Beacon { place, extent: record.extent.clone() });
        match format.layout.group.closing {
            None => {
                self.open_schemes = Some(format.schemes);
                self.lone_beacon_bits = Some(record.bits_of_copy());
            }
            Some(_) if place == format.layout.end() => self.events.push(Event::GroupEnd),
            Some(_) => {}
        }
        (self.beacon_bits, self.beacon) = (record.bits(), Some(record));
        Ok(Step::Advanced)
    }

    fn enter_next_group(&mut self, start: u64) {
        let forecast =
            Forecast { format: &self.format, place: 0, open_schemes: self.open_schemes.as_ref() };
        match forecast.next_group().filter(|next| self.known.admit(&next.layout.group)) {
            Some(next) => self.change_format(next, Edge::exactly(start), start),
            None => self.anchors.pass_over(start),
        }
    }

    /// Goes back to read the gap that ends at `edge` in a new format. The search then comes again
    /// to the position `anchor`, whose anchor told the format.
    fn change_format(&mut self, format: GroupFormat, edge: Edge, anchor: u64) {
        let (old, new) = (self.format.layout, format.layout);
        if old.key == new.key {
            self.attempts = Attempts::none();
        } else {
            self.repair_forwards(Some(&Boundary { edge, place: old.end() }));
            let skipped =
                new.group.offset.saturating_sub(old.group.offset + u64::from(old.length()));
            if self.preceding != Preceding::OtherForm {
                let earlier =
                    self.bits_of_earlier_groups() + self.bits_to_end() + skipped * BITS_PER_BYTE;
                self.preceding = Preceding::EarlierGroups(earlier.min(MOST_STREAM_BITS));
            }
            (self.left.place, self.attempts) = (0, Attempts::OutOfStep);
        }
        let from = anchor.saturating_sub(backlog(&format));
        self.anchors.restart(self.anchors.needs_from(&self.format).max(from).min(anchor));
        self.format = format;
        self.events.push(Event::Group(new));
    }

    fn bits_of_earlier_groups(&self) -> u64 {
        match self.preceding {
            Preceding::EarlierGroups(bits) => bits,
            _ => 0,
        }
    }

    /// Finds an undamaged block that follows the padding of a flush. The anchor search misses such
    /// a block if it lies too near the buffer's end.
    fn flushed_block(&mut self) -> Option<Unit> {
        let layout = &self.format.layout;
        let last = self.buffer.end().checked_sub(layout.block_bits)?;
        if layout.group.salt.is_none() || matches!(self.attempts, Attempts::OutOfStep) {
            return None;
        }
        let (starts, unreached) = (
            self.left.past_padding(Way::Forwards),
            last.saturating_sub(lookahead(&self.format))..=last,
        );
        let mut starts = starts.positions().filter(|start| unreached.contains(start));
        starts.find_map(|start| self.anchors.block_at(&self.buffer, &self.format, start))
    }

    /// Where the next unit of live data begins, supposing that a beacon of one copy lies at `left`
    /// and is too damaged to be read.
    fn past_damaged_beacon(&self) -> Option<Boundary> {
        let bits = self.lone_beacon_bits.filter(|_| self.format.layout.group.salt.is_some())?;
        let edge = Edge::around(self.left.edge.at + bits, self.span());
        Some(Boundary { edge, place: self.left.place })
    }

    /// Live data cannot wait for an anchor, so a unit is repaired as soon as all of its bits may
    /// have come.
    fn repair_early(&mut self) -> Option<Unit> {
        self.format.layout.group.salt?;
        let past_beacon = self.past_damaged_beacon();
        let Attempts::InStep { early: [at_left, further], .. } = &mut self.attempts else {
            return None;
        };
        let gap = Gap { buffer: &self.buffer, format: &self.format, left: &self.left, right: None };
        (at_left.next(gap, &mut self.repair))
            .or_else(|| further.next(Gap { left: past_beacon.as_ref()?, ..gap }, &mut self.repair))
    }

    /// Repairs the unit at `left` and hands it on. If the repair fails, the synchronizer is out of
    /// step.
    fn repair_one(&mut self, right: Option<&Boundary>) {
        let past_beacon = self.past_damaged_beacon();
        let gap = Gap { buffer: &self.buffer, format: &self.format, left: &self.left, right };
        let unit = (self.repair.first_unit(gap))
            .or_else(|| self.repair.first_unit(Gap { left: past_beacon.as_ref()?, ..gap }));
        match unit {
            Some(unit) => {
                self.move_to(Boundary::after(&unit), Preceding::Unit);
                self.hand_on(unit);
            }
            None => self.attempts = Attempts::OutOfStep,
        }
    }

    fn repair_forwards(&mut self, right: Option<&Boundary>) {
        while let Attempts::InStep { .. } = self.attempts {
            self.repair_one(right);
        }
    }

    /// Hands on every unit that can be repaired between `left` and `right`, and describes the
    /// remaining bits in events.
    fn repair_gap(&mut self, mut right: Boundary, mut is_before_block: bool) {
        if self.left.gap_to(&right) == 0 && self.left.place == right.place {
            return;
        }
        self.repair_forwards(Some(&right));
        let (buffer, format, left, mut units) =
            (&self.buffer, &self.format, &self.left, Vec::new());
        while let gap = (Gap { buffer, format, left, right: Some(&right) })
            && let Some(unit) =
                self.repair.block(gap, Way::Backwards).or_else(|| gap.last_piece(is_before_block))
        {
            (right, is_before_block) =
                (Boundary::before(&unit), format.layout.is_block(&unit.places()));
            units.push(unit);
        }
        if self.preceding != Preceding::OtherForm {
            let allowed = (self.bits_of_earlier_groups(), self.beacon_bits);
            gap::describe(buffer, format, [left, &right], allowed, &mut self.events);
        }
        units.into_iter().rev().for_each(|unit| self.hand_on(unit));
    }
}
