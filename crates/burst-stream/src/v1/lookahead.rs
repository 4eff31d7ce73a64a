//! Decoding many blocks at once, on the guess that each lies between two whole markers.

use crate::header::record::MARKER_BITS;
use crate::marked::format::{Block, BlockFormat, Workspace};
use crate::marked::search::{markers_near, reach};
use crate::threads::share_out;
use crate::wire::bit_buffer::BitBuffer;
use std::ops::Range;

#[derive(Debug, Default)]
struct Worker {
    space: Workspace,
    /// The extents that this worker decodes. It has a buffer and an outcome for each.
    share: Range<usize>,
    blocks: Vec<(Block, bool)>,
}

#[derive(Debug, Default)]
pub(super) struct Lookahead {
    /// Where the codewords seem to be.
    extents: Vec<Range<u64>>,
    /// The index of the first extent that has been neither handed out nor passed.
    next: usize,
    workers: Vec<Worker>,
}

impl Lookahead {
    /// The block that begins at about `position`, and its extent, if the guess was right there. No
    /// extent is tried twice, so a wrong guess costs one decoding.
    pub(super) fn take(
        &mut self,
        format: &BlockFormat,
        buffer: &BitBuffer,
        position: u64,
    ) -> Option<(&Block, Range<u64>)> {
        let (start, reach) = (position + MARKER_BITS, reach(format));
        self.next += self.extents[self.next..]
            .iter()
            .take_while(|extent| extent.end <= position + reach && extent.start < start)
            .count();
        if self.next == self.extents.len() {
            self.decode_from(format, buffer, position);
        }
        let index = self.next;
        let extent =
            self.extents.get(index).filter(|extent| extent.start.abs_diff(start) <= reach)?.clone();
        self.next += 1;
        let worker = self.workers.iter().find(|worker| worker.share.contains(&index))?;
        let (block, passed) = &worker.blocks[index - worker.share.start];
        passed.then_some((block, extent))
    }

    fn decode_from(&mut self, format: &BlockFormat, buffer: &BitBuffer, position: u64) {
        let following = |&marker: &u64| {
            markers_near(buffer, marker + MARKER_BITS + format.bits(), format.span)
                .find(|&next| next >= marker + MARKER_BITS)
        };
        let mut markers =
            std::iter::successors(markers_near(buffer, position, reach(format)).next(), following);
        self.extents.clear();
        self.next = 0;
        let Some(mut marker) = markers.next() else { return };
        self.extents
            .extend(markers.map(|next| std::mem::replace(&mut marker, next) + MARKER_BITS..next));
        let extents = &self.extents;
        // Workers left over from a larger batch come after those in use, so they are never asked.
        share_out(&mut self.workers, extents.len(), format.bits(), |worker, share| {
            if worker.blocks.len() < share.len() {
                worker.blocks.resize_with(share.len(), Default::default);
            }
            for (extent, (block, passed)) in extents[share.clone()].iter().zip(&mut worker.blocks) {
                *passed = buffer
                    .get(extent.clone())
                    .is_some_and(|received| format.decode(received, block, &mut worker.space));
            }
            worker.share = share;
        });
    }
}
