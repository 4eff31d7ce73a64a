//! Writing a group to the output once it has been solved or given up.

use super::parts::Parts;
use super::waiting_group::{State, WaitingGroup};
use crate::error::StreamError;
use crate::output::queue::Output;
use crate::report::Fault;
use crate::v2::layout::Layout;
use crate::v2::scheme::unit::Margin;

/// What became of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Checked,
    /// The group passed its check, but was dropped for lack of room while it waited after a hole.
    Dropped,
    TooFewShards,
    /// The group has enough shards, and one of them must be wrong.
    WrongCheck,
    /// No beacon has told the group's length and check.
    NeverClosed,
}

impl Verdict {
    pub(super) fn of(group: &WaitingGroup) -> Self {
        match group.state {
            State::Checked => Self::Checked,
            State::Dropped => Self::Dropped,
            State::Gathering if group.layout.group.closing.is_none() => Self::NeverClosed,
            State::Gathering if group.schedule.fails_check() => Self::WrongCheck,
            State::Gathering => Self::TooFewShards,
        }
    }
}

/// Gives up on every byte before the offset `end` that has not come.
pub(super) fn give_up_to(out: &mut Output, end: u64) -> Result<(), StreamError> {
    // A receiver that joins a live stream late writes no zeros for its start.
    if out.report.is_live && !out.has_data() {
        out.skip_to(end);
    }
    let claimed = out.zeros_with(end);
    if claimed.saturating_sub(out.received) > out.max_hole {
        out.note(Fault::LostFrom(out.settled()));
        return Err(StreamError::HoleTooLarge { claimed, limit: out.max_hole });
    }
    out.give_up_to(end);
    Ok(())
}

/// Writes those of a group's `parts` that have not been written yet, and the holes before and among
/// them.
pub(super) fn deliver(
    out: &mut Output,
    layout: &Layout,
    parts: &mut Parts,
    verdict: Verdict,
) -> Result<(), StreamError> {
    let (offset, length) = (layout.group.offset, layout.length());
    let end = offset + u64::from(length);
    give_up_to(out, offset)?;
    if verdict == Verdict::WrongCheck {
        out.distrust(offset..end);
    }
    if verdict == Verdict::Checked
        && offset == out.settled()
        && parts.bytes.len() == length as usize
    {
        parts.list.clear();
        out.settle_buffer(&mut parts.bytes);
    }
    for (part, bytes) in parts.iter().filter(|(part, _)| part.places.start < length) {
        let start = offset + u64::from(part.places.start);
        give_up_to(out, start)?;
        if part.margin < Margin::SURE && verdict != Verdict::WrongCheck {
            out.distrust(start..start + bytes.len() as u64);
        }
        out.settle(bytes.get((out.settled() - start) as usize..).unwrap_or_default());
    }
    match verdict {
        Verdict::NeverClosed => return Ok(()),
        Verdict::Dropped if out.has_hole() => out.pass_over(end),
        _ => give_up_to(out, end)?,
    }
    if layout.is_last() {
        out.note_length(end);
    }
    Ok(())
}
