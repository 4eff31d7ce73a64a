//! Decoding many blocks at once, on the guess that each lies between two whole markers.

use crate::blocks::marked::{Block, BlockFormat, Workspace};
use crate::blocks::record::MARKER_BITS;
use crate::blocks::search::{markers_near, reach};
use crate::blocks::workers::share_out;
use crate::wire::tape::Tape;
use std::ops::Range;

#[derive(Debug, Default)]
struct Worker {
    space: Workspace,
    /// Its share of the places, and a buffer and an outcome for each.
    share: Range<usize>,
    blocks: Vec<(Block, bool)>,
}

#[derive(Debug, Default)]
pub(super) struct Lookahead {
    /// Where the codewords seem to be.
    places: Vec<Range<u64>>,
    /// The first of them that has not been handed out or passed.
    next: usize,
    workers: Vec<Worker>,
}

impl Lookahead {
    /// The block that begins at about `position` and its place, if the guess was right there. No
    /// block is guessed at twice, so a wrong guess costs one decoding.
    pub(super) fn take(
        &mut self,
        format: &BlockFormat,
        tape: &Tape,
        position: u64,
    ) -> Option<(&Block, Range<u64>)> {
        let (start, reach) = (position + MARKER_BITS, reach(format));
        self.next += self.places[self.next..]
            .iter()
            .take_while(|place| place.end <= position + reach && place.start < start)
            .count();
        if self.next == self.places.len() {
            self.decode_from(format, tape, position);
        }
        let index = self.next;
        let place =
            self.places.get(index).filter(|place| place.start.abs_diff(start) <= reach)?.clone();
        self.next += 1;
        let worker = self.workers.iter().find(|worker| worker.share.contains(&index))?;
        let (block, passed) = &worker.blocks[index - worker.share.start];
        passed.then_some((block, place))
    }

    fn decode_from(&mut self, format: &BlockFormat, tape: &Tape, position: u64) {
        let following = |&marker: &u64| {
            markers_near(tape, marker + MARKER_BITS + format.bits(), format.span)
                .find(|&next| next >= marker + MARKER_BITS)
        };
        let mut markers =
            std::iter::successors(markers_near(tape, position, reach(format)).next(), following);
        self.places.clear();
        self.next = 0;
        let Some(mut marker) = markers.next() else { return };
        self.places
            .extend(markers.map(|next| std::mem::replace(&mut marker, next) + MARKER_BITS..next));
        let places = &self.places;
        // Workers left over from a larger batch come after those in use, so they are never asked.
        share_out(&mut self.workers, places.len(), format.bits(), |worker, share| {
            if worker.blocks.len() < share.len() {
                worker.blocks.resize_with(share.len(), Default::default);
            }
            for (place, (block, passed)) in places[share.clone()].iter().zip(&mut worker.blocks) {
                *passed = tape
                    .get(place.clone())
                    .is_some_and(|received| format.decode(received, block, &mut worker.space));
            }
            worker.share = share;
        });
    }
}
