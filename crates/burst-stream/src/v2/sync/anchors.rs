//! Finding the next anchor: a block, a piece or a record that passes its check without a repair.

use super::forecast::Forecast;
use crate::header::record::{MARKER_BITS, Miss, Record, markers};
use crate::header::search::BACKLOG;
use crate::marked::budget::Budget;
use crate::marked::search::BlockSearch;
use crate::v2::scheme::group_format::GroupFormat;
use crate::v2::scheme::piece::piece_markers;
use crate::v2::scheme::unit::Unit;
use crate::wire::bit_buffer::BitBuffer;

/// The search for records and pieces runs ahead by this many blocks at a time. The search for
/// blocks is slower, and need then not go past a record or a piece.
const BLOCKS_AT_A_TIME: u64 = 3;

pub(super) enum Anchor {
    Unit(Unit),
    Record(Record),
    /// A piece of the next group begins at this position, though no beacon has announced that
    /// group.
    NextGroup(u64),
}

impl Anchor {
    fn start(&self) -> u64 {
        match self {
            Self::Unit(unit) => unit.start.at,
            Self::Record(record) => record.copy.start,
            Self::NextGroup(start) => *start,
        }
    }
}

/// How many bits before a beacon are searched for blocks of its group: the usual backlog, or a few
/// blocks if they are long.
pub(super) fn backlog(format: &GroupFormat) -> u64 {
    (8 * BACKLOG as u64).max(6 * format.layout.block_bits)
}

/// How many bits must follow a block before the search tries it. A marked block is tried at each
/// length that a burst can give, and the next marker is a hint to that length.
pub(super) fn lookahead(format: &GroupFormat) -> u64 {
    format.schemes.blocks.span() + MARKER_BITS
}

/// How far the search has come. Records and pieces are called *marks* here. They are short and have
/// markers, so they can be found where the buffer is still too short for a block.
pub(super) struct AnchorSearch {
    began: u64,
    /// No mark begins between `began` and this position, except perhaps from `pending` on.
    marks: u64,
    /// The position of the first marker whose mark has not come in full.
    pending: Option<u64>,
    /// No block begins between `began` and this position.
    blocks: u64,
    pub(super) search: BlockSearch,
}

impl AnchorSearch {
    pub(super) fn new(from: u64, budget: Budget) -> Self {
        let search = BlockSearch::new(budget);
        Self { began: from, marks: from, pending: None, blocks: from, search }
    }

    pub(super) fn restart(&mut self, from: u64) {
        (self.began, self.marks, self.pending, self.blocks) = (from, from, None, from);
    }

    /// Skips the anchor at `start`, for which the caller has no use.
    pub(super) fn pass_over(&mut self, start: u64) {
        (self.marks, self.pending) = (start + 1, None);
    }

    /// Makes the search find the mark at `start` a second time.
    pub(super) fn come_back_to(&mut self, start: u64) {
        self.marks = self.marks.min(start);
    }

    /// The first position that the search may still come back to.
    pub(super) fn needs_from(&self, format: &GroupFormat) -> u64 {
        self.began.max(self.marks.saturating_sub(backlog(format)))
    }

    fn first_mark(
        &mut self,
        buffer: &BitBuffer,
        forecast: Forecast,
        before: u64,
    ) -> Option<Anchor> {
        let GroupFormat { layout, schemes } = forecast.format;
        let from = self.pending.take_if(|&mut pending| pending < before).unwrap_or(self.marks);
        let mut keep = |start: u64, read: Result<Anchor, Miss>| {
            if let Err(Miss::NotYet) = read {
                self.pending = Some(self.pending.map_or(start, |known| known.min(start)));
            }
            read.ok()
        };
        let record =
            |start| Record::read_expecting(buffer, start, |body| forecast.has_beacon(body));
        let record = markers(buffer, from..before)
            .find_map(|start| keep(start, record(start).map(Anchor::Record)));
        if layout.group.salt.is_none() {
            return record;
        }
        let piece = |start: u64| match schemes.pieces.intact_at(buffer, start, layout) {
            Err(Miss::Absent) => {
                let GroupFormat { layout, schemes } = forecast.next_group().ok_or(Miss::Absent)?;
                schemes.pieces.intact_at(buffer, start, &layout).map(|_| Anchor::NextGroup(start))
            }
            read => read.map(Anchor::Unit),
        };
        piece_markers(buffer, from..record.as_ref().map_or(before, Anchor::start))
            .find_map(|start| keep(start, piece(start)))
            .or(record)
    }

    /// Finds the next anchor. With a `limit`, the search gives up with [`Miss::Absent`] once it is
    /// sure that no anchor begins before that position. `ended` says that the buffer will not grow.
    pub(super) fn next(
        &mut self,
        buffer: &BitBuffer,
        forecast: Forecast,
        limit: Option<u64>,
        ended: bool,
    ) -> Result<Anchor, Miss> {
        let (format, scheme) = (forecast.format, &forecast.format.schemes.blocks);
        let lookahead = if ended { 0 } else { lookahead(format) };
        let room_ends = (buffer.end() + 1).saturating_sub(scheme.bits() + lookahead);
        // While the buffer is too short to hold a block that begins at the limit, the search looks
        // for marks past the limit too.
        let limit = limit.filter(|&limit| limit <= room_ends);
        loop {
            let horizon = self.marks + BLOCKS_AT_A_TIME * scheme.bits();
            let horizon = limit.map_or(horizon, |limit| limit.min(horizon));
            let mark = self.first_mark(buffer, forecast, horizon);
            let is_all_searched = horizon + MARKER_BITS > buffer.end();
            let starts_end = match &mark {
                Some(mark) => (mark.start() + scheme.span() + 1).saturating_sub(scheme.bits()),
                None => horizon.min(room_ends),
            };
            // Far into noise, only markers are looked for, since any real stream brings a marker
            // soon enough.
            let is_deep = horizon > self.began + backlog(format);
            if !is_deep || mark.is_some() || ended && is_all_searched {
                let starts = self.blocks.max(horizon.saturating_sub(backlog(format)))..starts_end;
                self.blocks = self.blocks.max(starts_end);
                if let Some(unit) =
                    scheme.first_in(buffer, starts, &format.layout, &mut self.search)
                {
                    return Ok(Anchor::Unit(unit));
                }
            }
            if let Some(mark) = mark {
                return Ok(mark);
            }
            self.marks = self.marks.max(horizon.min(buffer.end().saturating_sub(MARKER_BITS)));
            if is_all_searched || Some(horizon) == limit {
                return Err(if limit.is_some() { Miss::Absent } else { Miss::NotYet });
            }
        }
    }

    /// The undamaged block that begins exactly at `start`.
    pub(super) fn block_at(
        &mut self,
        buffer: &BitBuffer,
        format: &GroupFormat,
        start: u64,
    ) -> Option<Unit> {
        format.schemes.blocks.intact_at(buffer, start, &format.layout, &mut self.search)
    }
}
