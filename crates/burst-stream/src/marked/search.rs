//! Finding one marked block whose ends are known only roughly.
//!
//! Markers are hints. A burst may have destroyed either of a block's two, or moved one without
//! harming it, so the block's check has the last word.

use super::budget::{Budget, Meter};
use super::format::{Block, BlockFormat, Workspace};
use crate::header::record::{MARKER_BITS, markers};
use crate::wire::bit_buffer::BitBuffer;
use std::ops::Range;

/// How far a boundary can be from where the block before it seemed to end. That block can be
/// explained by lengths two bursts apart, and this block's marker or the header has its own burst.
pub(crate) fn reach(format: &BlockFormat) -> u64 {
    4 * format.span.max(8)
}

/// The fewest bits that a codeword can have after a burst.
pub(crate) fn room(format: &BlockFormat) -> u64 {
    format.bits().saturating_sub(format.span)
}

/// The positions within `reach` of `centre`, the nearest first.
fn outwards(centre: u64, reach: u64) -> impl Iterator<Item = u64> {
    (0..=2 * reach).filter_map(move |step| {
        if step % 2 == 0 { Some(centre + step / 2) } else { centre.checked_sub(step.div_ceil(2)) }
    })
}

pub(crate) fn markers_near(
    buffer: &BitBuffer,
    centre: u64,
    reach: u64,
) -> impl Iterator<Item = u64> {
    markers(buffer, centre.saturating_sub(reach)..centre + reach + 1)
}

#[derive(Debug)]
pub(crate) struct BlockSearch {
    pub(crate) meter: Meter,
    space: Workspace,
    /// The block that was found last.
    pub(crate) block: Block,
}

impl BlockSearch {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { meter: Meter::new(budget), space: Workspace::default(), block: Block::default() }
    }

    /// The first of `guesses` that holds a block, as far as the budget goes.
    fn guess(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        guesses: impl Iterator<Item = Range<u64>>,
    ) -> Option<Range<u64>> {
        let steps = (format.steps_per_bit * format.bits() as f64) as u64;
        for extent in guesses.filter(|extent| extent.end <= buffer.end()) {
            if !self.meter.allows(extent.end, steps) {
                break;
            }
            if let found @ Some(_) = self.first_of(format, buffer, [extent].into_iter()) {
                return found;
            }
        }
        None
    }

    /// The first of `extents` that holds a block.
    pub(crate) fn first_of(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        mut extents: impl Iterator<Item = Range<u64>>,
    ) -> Option<Range<u64>> {
        extents.find(|extent| {
            buffer
                .get(extent.clone())
                .is_some_and(|received| format.decode(received, &mut self.block, &mut self.space))
        })
    }

    /// The codeword after the whole marker at `marker`, with any length that a burst can give it.
    fn after_marker(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        marker: u64,
    ) -> Option<Range<u64>> {
        let (start, end) = (marker + MARKER_BITS, marker + MARKER_BITS + format.bits());
        let hinted = markers_near(buffer, end, format.span).map(|next| start..next);
        let guesses = format.changes.iter().map(|&change| start..end.saturating_add_signed(change));
        self.first_of(format, buffer, hinted).or_else(|| self.guess(format, buffer, guesses))
    }

    /// As [`after_marker`](Self::after_marker), if no other marker comes too soon. So markers in a
    /// crowd cost nothing, and the time stays linear.
    pub(crate) fn after_marker_if_clear(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        marker: u64,
    ) -> Option<Range<u64>> {
        let is_clear = markers(buffer, marker + 1..marker + room(format)).next().is_none();
        is_clear.then(|| self.after_marker(format, buffer, marker))?
    }

    /// A codeword that ends at the marker at `end`, and whose burst took its own marker and perhaps
    /// its start.
    pub(crate) fn before(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        end: u64,
    ) -> Option<Range<u64>> {
        let mut extents = ending_at(format, end);
        self.first_of(format, buffer, extents.next().into_iter())
            .or_else(|| self.guess(format, buffer, extents))
    }

    /// The codeword of the block that should begin at about `position`.
    pub(crate) fn near(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        position: u64,
    ) -> Option<Range<u64>> {
        let (reach, end) = (reach(format), position + MARKER_BITS + format.bits());
        markers_near(buffer, position, reach)
            .find_map(|marker| self.after_marker(format, buffer, marker))
            .or_else(|| {
                markers_near(buffer, end, reach).find_map(|end| self.before(format, buffer, end))
            })
            .or_else(|| {
                self.guess(
                    format,
                    buffer,
                    outwards(end, reach).flat_map(|end| ending_at(format, end)),
                )
            })
    }
}

/// Where a codeword that ends at `end` can be read from, if a burst took its marker.
fn ending_at(format: &BlockFormat, end: u64) -> impl Iterator<Item = Range<u64>> {
    let beheaded = format.survives_beheading.then_some(-(format.span as i64));
    let changes = format.changes.iter().copied().filter(|_| !format.survives_beheading);
    beheaded.into_iter().chain(changes).filter_map(move |change| {
        Some(end.checked_sub(format.bits().checked_add_signed(change)?)?..end)
    })
}
