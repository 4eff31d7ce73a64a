//! Finding the next anchor: a block, a piece or a record that vouches for itself.

use super::bare::piece_markers;
use super::budget::Budget;
use super::context::Context;
use super::kind::Unit;
use super::opening::BACKLOG;
use super::record::{MARKER_BITS, Miss, Record, markers};
use super::search::Search;
use crate::wire::tape::Tape;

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
pub(super) fn backlog(context: &Context) -> u64 {
    (8 * BACKLOG as u64).max(6 * context.layout.block_bits)
}

/// How far the search has come. Records and pieces are *marks*: they are short and have markers, so
/// they can be found where the tape is still too short for a block.
pub(super) struct Scout {
    began: u64,
    /// No mark begins before this, except perhaps from `pending` on.
    marks: u64,
    /// The first marker whose mark has not all come.
    pending: Option<u64>,
    /// No block begins before this.
    blocks: u64,
    pub(super) search: Search,
}

impl Scout {
    pub(super) fn new(from: u64, budget: Budget) -> Self {
        Self { began: from, marks: from, pending: None, blocks: from, search: Search::new(budget) }
    }

    pub(super) fn restart(&mut self, from: u64) {
        (self.began, self.marks, self.pending, self.blocks) = (from, from, None, from);
    }

    /// Goes on past a record that is of no use.
    pub(super) fn pass_over(&mut self, record: &Record) {
        (self.marks, self.pending) = (record.copy.start + 1, None);
    }

    /// The first position that the search may still come back to.
    pub(super) fn needs_from(&self, context: &Context) -> u64 {
        self.began.max(self.marks.saturating_sub(backlog(context)))
    }

    fn first_mark(&mut self, tape: &Tape, context: &Context, before: u64) -> Option<Anchor> {
        let from = self.pending.take_if(|&mut pending| pending < before).unwrap_or(self.marks);
        let mut keep = |start: u64, read: Result<Anchor, Miss>| {
            if let Err(Miss::NotYet) = read {
                self.pending = Some(self.pending.map_or(start, |known| known.min(start)));
            }
            read.ok()
        };
        let record = markers(tape, from..before)
            .find_map(|start| keep(start, Record::read(tape, start).map(Anchor::Record)));
        let Context { layout, coding } = context;
        let before =
            layout.group.salt.map_or(from, |_| record.as_ref().map_or(before, Anchor::start));
        piece_markers(tape, from..before)
            .find_map(|start| {
                keep(start, coding.pieces.piece_at(tape, start, layout).map(Anchor::Unit))
            })
            .or(record)
    }

    /// The next anchor that begins before `limit`. `ended` says that the tape will not grow.
    pub(super) fn next(
        &mut self,
        tape: &Tape,
        context: &Context,
        limit: u64,
        ended: bool,
    ) -> Result<Anchor, Miss> {
        let kind = &context.coding.blocks;
        // A marked block is tried at each length, and the marker behind it is a hint.
        let lookahead = if ended { 0 } else { kind.span() + MARKER_BITS };
        let on_tape = (tape.end() + 1).saturating_sub(kind.bits() + lookahead);
        // While the limit cannot be reached, a mark behind it is the only thing to wait for.
        let limit = if on_tape < limit { u64::MAX } else { limit };
        loop {
            let horizon = limit.min(self.marks + 3 * kind.bits());
            let mark = self.first_mark(tape, context, horizon);
            let is_tape_done = horizon + MARKER_BITS > tape.end();
            let starts_end = match &mark {
                Some(mark) => (mark.start() + kind.span() + 1).saturating_sub(kind.bits()),
                None => horizon.min(on_tape),
            };
            // Deep in noise only markers are looked for. Any real stream brings one soon enough.
            if horizon <= self.began + backlog(context) || mark.is_some() || ended && is_tape_done {
                let starts = self.blocks.max(horizon.saturating_sub(backlog(context)))..starts_end;
                self.blocks = self.blocks.max(starts_end);
                if let Some(unit) = kind.first_in(tape, starts, &context.layout, &mut self.search) {
                    return Ok(Anchor::Unit(unit));
                }
            }
            if let Some(mark) = mark {
                return Ok(mark);
            }
            self.marks = self.marks.max(horizon.min(tape.end().saturating_sub(MARKER_BITS)));
            if is_tape_done || horizon == limit {
                return Err(if limit == u64::MAX { Miss::NotYet } else { Miss::Absent });
            }
        }
    }

    /// The undamaged block that begins exactly at `start`.
    pub(super) fn block_at(&mut self, tape: &Tape, context: &Context, start: u64) -> Option<Unit> {
        context.coding.blocks.intact_at(tape, start, &context.layout, &mut self.search)
    }
}
