//! Following a stream of version 2 from anchor to anchor.

use super::anchors::{Anchor, AnchorSearch, backlog};
use super::repair::{self, Boundary, GapRepair};
use crate::error::StreamError;
use crate::header::record::{Miss, Record};
use crate::report::{Fault, Report};
use crate::v2::layout::Layout;
use crate::v2::scheme::group_format::{GroupFormat, SchemeCache};
use crate::v2::scheme::unit::{Edge, Unit};
use crate::wire::bit_buffer::BitBuffer;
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

pub(crate) struct Synchronizer {
    buffer: BitBuffer,
    cache: SchemeCache,
    format: GroupFormat,
    anchors: AnchorSearch,
    mender: GapRepair,
    /// The end of the last unit or beacon.
    left: Boundary,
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
    /// The buffer's end when a piece was last repaired without waiting for the next anchor.
    early_piece: u64,
}

impl Tried {
    const ALL: Self = Self { intact_block: true, repair: true, early_piece: u64::MAX };
}

const MOST_OWED: u64 = 1 << 56;

/// A byte of the file is at most this many bits of the stream, with its share of the parity.
const BITS_PER_BYTE: u64 = 20;

impl Synchronizer {
    /// Begins at the start of `buffer`, with what its first header says.
    pub(crate) fn new(
        buffer: BitBuffer,
        first: &Record,
        mut cache: SchemeCache,
        listener: &mut impl Listener,
    ) -> Result<Self, StreamError> {
        let beacon = Beacon::parse(&first.body).filter(|beacon| listener.admits(&beacon.group));
        let beacon = beacon
            .ok_or_else(|| StreamError::invalid("the header of format version 2 is malformed"))?;
        let format = cache.of(&beacon)?;
        listener.enter(format.layout)?;
        let from = first.copy.start.saturating_sub(backlog(&format)).max(buffer.start());
        let anchors = AnchorSearch::new(from, cache.options.budget);
        let is_origin = beacon.group.offset == 0 && beacon.place == 0;
        Ok(Self {
            left: Boundary { edge: Edge::exactly(0), place: 0 },
            tried: Tried::ALL,
            owed: beacon.group.offset * BITS_PER_BYTE,
            beacon_bits: if is_origin { 0 } else { first.extent.end - first.extent.start },
            is_behind_beacon: false,
            mender: GapRepair::new(cache.options.budget),
            buffer,
            cache,
            format,
            anchors,
        })
    }

    pub(crate) fn push(
        &mut self,
        piece: &[u8],
        ended: bool,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        self.buffer.push(piece);
        while self.step(ended, listener)? {}
        if ended {
            self.mend_forwards(None, listener)?;
            self.note_noise_behind(listener.report());
        }
        // A marked block is looked for a little before where it should begin.
        let slack = 8 * self.span();
        self.buffer.forget_before(self.anchors.needs_from(&self.format).saturating_sub(slack));
        Ok(())
    }

    /// Goes on with a buffer in another form, if its header is a beacon of this file.
    pub(crate) fn follow(
        &mut self,
        buffer: BitBuffer,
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
        self.format = self.cache.of(&beacon)?;
        listener.enter(self.format.layout)?;
        self.anchors
            .restart(header.copy.start.saturating_sub(backlog(&self.format)).max(buffer.start()));
        self.move_to(Boundary { edge: Edge::exactly(buffer.start()), place: 0 });
        (self.buffer, self.tried, self.owed) = (buffer, Tried::ALL, MOST_OWED);
        self.push(&[], false, listener).map(|()| true)
    }

    /// Whether the latest bits may be something else than this stream.
    pub(crate) fn is_astray(&self) -> bool {
        self.is_in_last_beacon()
            || self.left.edge.at + 8 * self.format.layout.block_bits < self.buffer.end()
    }

    /// Whether the last thing found was the stream's last beacon, and that has all come, but for
    /// what a burst may have taken.
    pub(crate) fn is_at_end(&self) -> bool {
        self.is_in_last_beacon() && self.left.edge.at <= self.buffer.end() + self.span()
    }

    pub(crate) fn is_in_last_beacon(&self) -> bool {
        let layout = &self.format.layout;
        layout.is_last() && self.left.place == layout.end() && self.is_behind_beacon
    }

    /// Whether the budget has ever cut a search short.
    pub(crate) fn was_hurried(&self) -> bool {
        self.anchors.search.meter.has_refused || self.mender.search.meter.has_refused
    }

    fn span(&self) -> u64 {
        self.format.schemes.blocks.span()
    }

    /// Returns whether to go on without more of the stream.
    fn step(&mut self, ended: bool, listener: &mut impl Listener) -> Result<bool, StreamError> {
        let (at, bits) = (self.left.edge.at, self.format.layout.block_bits);
        if !self.tried.intact_block && at + bits <= self.buffer.end() {
            self.tried.intact_block = true;
            if let Some(unit) = self.anchors.block_at(&self.buffer, &self.format, at) {
                return self.anchor_at(unit, listener).map(|()| true);
            }
        }
        // A repair is cheaper and safer with both ends known, so it waits a little for an anchor.
        let limit = if self.tried.repair { u64::MAX } else { at + 3 * bits };
        match self.anchors.next(&self.buffer, &self.format, limit, ended) {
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
        self.format.layout.group.salt?;
        let (start, len) = repair::piece_by_its_head(&self.buffer, &self.format, &self.left)?;
        let (end, known) = (start + self.format.schemes.pieces.piece_bits(len), self.buffer.end());
        if known + self.span() < end || self.tried.early_piece >= known.min(end + self.span()) {
            return None;
        }
        self.tried.early_piece = known;
        // A piece whose last bytes are still on their way looks like one that lost them.
        let unit = repair::piece(&self.buffer, &self.format, &self.left, None)?;
        Some(unit).filter(|unit| unit.end.others.is_empty() || known >= end + self.span())
    }

    fn advance(&mut self, unit: Unit, listener: &mut impl Listener) -> Result<(), StreamError> {
        self.move_to(Boundary::behind(&unit));
        listener.take(unit)
    }

    fn move_to(&mut self, left: Boundary) {
        (self.left, self.tried, self.owed, self.is_behind_beacon) =
            (left, Tried::default(), 0, false);
    }

    fn anchor_at(&mut self, unit: Unit, listener: &mut impl Listener) -> Result<(), StreamError> {
        self.mend(Boundary::before(&unit), listener)?;
        self.go_on_behind(unit, listener)
    }

    fn go_on_behind(
        &mut self,
        unit: Unit,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        self.mender.note_anchor();
        self.anchors.restart(unit.end.at.saturating_sub(self.span()).max(unit.start.at + 1));
        self.advance(unit, listener)
    }

    fn read_beacon(
        &mut self,
        record: &Record,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        let beacon = Beacon::parse(&record.body).filter(|_| record.is_header());
        let Some(beacon) = beacon.filter(|beacon| listener.admits(&beacon.group)) else {
            listener.report().note_other_stream(record.extent.start / 8);
            self.anchors.pass_over(record);
            return Ok(());
        };
        let (format, span) = (self.cache.of(&beacon)?, self.span());
        // An edge is sure only where it is that of the copy itself.
        let edge = |at, own| if at == own { Edge::exactly(at) } else { Edge::around(at, span) };
        let right =
            Boundary { edge: edge(record.extent.start, record.copy.start), place: beacon.place };
        if format != self.format {
            return self.change_context(format, right, record, listener);
        }
        self.mend(right, listener)?;
        self.beacon_bits = record.extent.end - record.extent.start;
        self.anchors.restart(record.copy.end - span);
        self.move_to(Boundary {
            edge: edge(record.extent.end, record.copy.end),
            place: beacon.place,
        });
        self.is_behind_beacon = true;
        let layout = &self.format.layout;
        match layout.group.closing.is_some() && beacon.place == layout.end() {
            true => listener.reach_end(),
            false => Ok(()),
        }
    }

    /// Goes back to read the gap before a beacon with what it says. The scout then finds it again.
    fn change_context(
        &mut self,
        format: GroupFormat,
        right: Boundary,
        record: &Record,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        let (old, new) = (self.format.layout, format.layout);
        if old.key != new.key {
            self.mend_forwards(Some(&Boundary { place: old.end(), ..right }), listener)?;
            let old_end = old.group.offset + u64::from(old.length());
            let skipped = new.group.offset.saturating_sub(old_end) * BITS_PER_BYTE;
            self.owed =
                self.owed.saturating_add(self.bits_up_to(old.end()) + skipped).min(MOST_OWED);
            self.left.place = 0;
        }
        self.tried = Tried { repair: old.key != new.key, ..Tried::ALL };
        let from = record.copy.start.saturating_sub(backlog(&format));
        self.anchors
            .restart(self.anchors.needs_from(&self.format).max(from).min(record.copy.start));
        self.format = format;
        listener.enter(new)
    }

    /// The most bits that the units from `left` up to `place` can take.
    fn bits_up_to(&self, place: u32) -> u64 {
        let GroupFormat { layout, schemes } = &self.format;
        let bytes = place.saturating_sub(self.left.place);
        match layout.group.salt {
            Some(_) => u64::from(bytes) * (schemes.pieces.piece_bits(1) + 8),
            None => u64::from(bytes / layout.shard) * layout.block_bits,
        }
    }

    fn mend_one(
        &mut self,
        right: Option<&Boundary>,
        listener: &mut impl Listener,
    ) -> Result<bool, StreamError> {
        self.tried.repair = true;
        let unit = self.mender.forwards(&self.buffer, &self.format, &self.left, right);
        unit.map_or(Ok(false), |unit| self.advance(unit, listener).map(|()| true))
    }

    fn mend_forwards(
        &mut self,
        right: Option<&Boundary>,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        while !self.tried.repair && self.mend_one(right, listener)? {}
        Ok(())
    }

    /// Hands on all that can be repaired between `left` and `right`.
    fn mend(
        &mut self,
        mut right: Boundary,
        listener: &mut impl Listener,
    ) -> Result<(), StreamError> {
        if self.left.gap_to(&right) == 0 {
            return Ok(());
        }
        self.mend_forwards(Some(&right), listener)?;
        let mut units = Vec::new();
        while let Some(unit) = self.mender.backwards(&self.buffer, &self.format, &self.left, &right)
        {
            right = Boundary::before(&unit);
            units.push(unit);
        }
        self.account_for_gap(&right, listener);
        units.into_iter().rev().try_for_each(|unit| listener.take(unit))
    }

    /// Says what the bits between `left` and `right` were, since they are no units.
    fn account_for_gap(&self, right: &Boundary, listener: &mut impl Listener) {
        let (gap, layout, span) = (self.left.gap_to(right), &self.format.layout, self.span());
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
        let (at, layout) = (self.left.edge.at, &self.format.layout);
        let awaited = match self.is_at_end() {
            true => 0,
            false => self.bits_up_to(layout.end()) + 2 * self.beacon_bits,
        };
        if layout.is_last() && self.buffer.end_of_ones() > at + awaited + self.span() {
            report.add(Fault::stray_bits(at..self.buffer.end_of_ones()));
        }
    }
}
