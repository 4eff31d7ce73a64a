//! From a group's data to its blocks and beacons.

use super::parity::Parity;
use super::plan::Planner;
use crate::blocks::kind::Kind;
use crate::blocks::layout::Layout;
use crate::blocks::record::onto;
use crate::blocks::workers::Workers;
use crate::error::StreamError;
use burst_codes::Word;
use burst_frame::beacon::{Beacon, Closing, Group};
use burst_frame::record::{HEADER, Kinds};
use xxhash_rust::xxh64::xxh64;

pub(super) fn push_beacon(
    kinds: Kinds,
    group: Group,
    place: usize,
    kind: &dyn Kind,
    bits: &mut Word,
) {
    let (is_marked, code) = kind.description();
    Beacon { group, place: place as u32, is_marked, code: &code }.write(kinds, &mut onto(bits));
}

pub(crate) struct GroupWriter {
    pub(crate) planner: Planner,
    pub(super) parity: Parity,
    workers: Workers,
}

impl GroupWriter {
    pub(crate) fn new(planner: Planner) -> Self {
        Self { planner, parity: Parity::default(), workers: Workers::default() }
    }

    /// Appends all of the group that has this `data`, and returns its check.
    pub(crate) fn push_group(
        &mut self,
        mut group: Group,
        data: &[u8],
        is_last: bool,
        bits: &mut Word,
    ) -> Result<u64, StreamError> {
        let (plan, coding) = self.planner.plan(data.len(), is_last)?;
        let (kind, check) = (&*coding.blocks, xxh64(data, group.previous));
        group.closing =
            Some(Closing { length: data.len() as u32, parity: plan.parity as u16, check, is_last });
        let layout = Layout::new(group, kind.shard(), kind.bits());
        let parity = self.parity.of(&layout, data)?;
        let shards: Vec<&[u8]> =
            data.chunks(kind.shard()).chain(parity.chunks(kind.shard())).collect();
        for beacon in 0..plan.beacons {
            let [first, end] =
                [beacon, beacon + 1].map(|beacon| beacon * shards.len() / plan.beacons);
            push_beacon(HEADER, group, first * kind.shard(), kind, bits);
            self.push_blocks(&layout, kind, first * kind.shard(), &shards[first..end], bits)?;
        }
        // Without this one, a reader that joins after the last of the others could not name the rest.
        push_beacon(HEADER, group, layout.end() as usize, kind, bits);
        Ok(check)
    }

    /// Appends the blocks of `shards`, the first of which is at `place`.
    pub(super) fn push_blocks(
        &mut self,
        layout: &Layout,
        kind: &dyn Kind,
        place: usize,
        shards: &[&[u8]],
        bits: &mut Word,
    ) -> Result<(), StreamError> {
        Ok(self.workers.encode(shards.len(), kind.bits(), bits, |index, bits, space| {
            kind.push(
                layout.name_of((place + index * kind.shard()) as u32),
                shards[index],
                bits,
                space,
            )
        })?)
    }
}
