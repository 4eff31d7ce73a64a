//! Finding the next anchor: a block, a piece or a record that vouches for itself.

use crate::header::record::{MARKER_BITS, Miss, Record, markers};
use crate::header::search::BACKLOG;
use crate::marked::budget::Budget;
use crate::marked::search::BlockSearch;
use crate::v2::scheme::bare::piece_markers;
use crate::v2::scheme::group_format::GroupFormat;
use crate::v2::scheme::unit::Unit;
use crate::wire::bit_buffer::BitBuffer;

pub(super) enum Anchor {
    Unit(Unit),
    Record(Record),
}

impl Anchor {
    fn start(&self) -> u64 {
        match self {
            Self::Unit(unit) => unit.start.at,
            Self::Record(record) => record.copy.start,
        }
    }
}

/// How many bits before a beacon are searched for its blocks.
pub(super) fn backlog(format: &GroupFormat) -> u64 {
    (8 * BACKLOG as u64).max(6 * format.layout.block_bits)
}

/// How far the search has come. Records and pieces are *marks*: they are short and have markers, so
/// they can be found where the buffer is still too short for a block.
pub(super) struct AnchorSearch {
    began: u64,
    /// No mark begins before this, except perhaps from `pending` on.
    marks: u64,
    /// The first marker whose mark has not all come.
    pending: Option<u64>,
    /// No block begins before this.
    blocks: u64,
    pub(super) search: BlockSearch,
}

impl AnchorSearch {
    pub(super) fn new(from: u64, budget: Budget) -> Self {
        Self {
            began: from,
            marks: from,
            pending: None,
            blocks: from,
            search: BlockSearch::new(budget),
        }
    }

    pub(super) fn restart(&mut self, from: u64) {
        (self.began, self.marks, self.pending, self.blocks) = (from, from, None, from);
    }

    /// Goes on past a record that is of no use.
    pub(super) fn pass_over(&mut self, record: &Record) {
        (self.marks, self.pending) = (record.copy.start + 1, None);
    }

    /// The first position that the search may still come back to.
    pub(super) fn needs_from(&self, format: &GroupFormat) -> u64 {
        self.began.max(self.marks.saturating_sub(backlog(format)))
    }

    fn first_mark(
        &mut self,
        buffer: &BitBuffer,
        format: &GroupFormat,
        before: u64,
    ) -> Option<Anchor> {
        let from = self.pending.take_if(|&mut pending| pending < before).unwrap_or(self.marks);
        let mut keep = |start: u64, read: Result<Anchor, Miss>| {
            if let Err(Miss::NotYet) = read {
                self.pending = Some(self.pending.map_or(start, |known| known.min(start)));
            }
            read.ok()
        };
        let record = markers(buffer, from..before)
            .find_map(|start| keep(start, Record::read(buffer, start).map(Anchor::Record)));
        let GroupFormat { layout, schemes } = format;
        let before =
            layout.group.salt.map_or(from, |_| record.as_ref().map_or(before, Anchor::start));
        piece_markers(buffer, from..before)
            .find_map(|start| {
                keep(start, schemes.pieces.piece_at(buffer, start, layout).map(Anchor::Unit))
            })
            .or(record)
    }

    /// The next anchor that begins before `limit`. `ended` says that the buffer will not grow.
    pub(super) fn next(
        &mut self,
        buffer: &BitBuffer,
        format: &GroupFormat,
        limit: u64,
        ended: bool,
    ) -> Result<Anchor, Miss> {
        let scheme = &format.schemes.blocks;
        // A marked block is tried at each length, and the marker behind it is a hint.
        let lookahead = if ended { 0 } else { scheme.span() + MARKER_BITS };
        let last_start = (buffer.end() + 1).saturating_sub(scheme.bits() + lookahead);
        // While the limit cannot be reached, a mark behind it is the only thing to wait for.
        let limit = if last_start < limit { u64::MAX } else { limit };
        loop {
            let horizon = limit.min(self.marks + 3 * scheme.bits());
            let mark = self.first_mark(buffer, format, horizon);
            let is_buffer_done = horizon + MARKER_BITS > buffer.end();
            let starts_end = match &mark {
                Some(mark) => (mark.start() + scheme.span() + 1).saturating_sub(scheme.bits()),
                None => horizon.min(last_start),
            };
            // Deep in noise only markers are looked for. Any real stream brings one soon enough.
            if horizon <= self.began + backlog(format) || mark.is_some() || ended && is_buffer_done
            {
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
            if is_buffer_done || horizon == limit {
                return Err(if limit == u64::MAX { Miss::NotYet } else { Miss::Absent });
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
