//! From a group's data to its blocks and beacons.

use super::plan::Planner;
use crate::error::StreamError;
use crate::header::record::onto;
use crate::threads::{Workers, both};
use crate::v2::layout::Layout;
use crate::v2::parity::Parity;
use crate::v2::scheme::unit::BlockScheme;
use burst_codes::Word;
use burst_frame::beacon::{Beacon, Closing, Group};
use burst_frame::record::{HEADER, Kinds};
use std::ops::Range;
use xxhash_rust::xxh64::xxh64;

pub(super) fn push_beacon(
    kinds: Kinds,
    group: Group,
    place: usize,
    scheme: &dyn BlockScheme,
    bits: &mut Word,
) {
    let (is_marked, code) = scheme.description();
    Beacon { group, place: place as u32, is_marked, code: &code }.write(kinds, &mut onto(bits));
}

/// Appends the blocks of `shards`, the first of which is at `place`.
pub(super) fn push_blocks(
    workers: &mut Workers,
    layout: &Layout,
    scheme: &dyn BlockScheme,
    place: usize,
    shards: &[&[u8]],
    bits: &mut Word,
) -> Result<(), StreamError> {
    Ok(workers.encode(shards.len(), scheme.bits(), bits, |own, blocks, space| {
        let place = (place + own.start * scheme.shard()) as u32;
        scheme.write(layout, place, &shards[own], blocks, space)
    })?)
}

pub(crate) struct GroupWriter {
    pub(crate) planner: Planner,
    pub(super) parity: Parity,
    pub(super) workers: Workers,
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
        let (plan, schemes) = self.planner.plan(data.len(), is_last)?;
        let (scheme, check) = (&*schemes.blocks, xxh64(data, group.previous));
        group.closing =
            Some(Closing { length: data.len() as u32, parity: plan.parity as u16, check, is_last });
        let layout = Layout::new(group, scheme.shard(), scheme.bits());
        let (shard, count) =
            (scheme.shard(), (layout.data_shards() + layout.parity_shards()) as usize);
        let stretch =
            |beacon: usize| beacon * count / plan.beacons..(beacon + 1) * count / plan.beacons;
        let mut shards: Vec<&[u8]> = data.chunks(shard).collect();
        let Self { parity, workers, .. } = self;
        let mut push = |beacons: Range<usize>, shards: &[&[u8]]| {
            // The stream of an empty file must not seem to end twice.
            beacons.map(stretch).filter(|own| !own.is_empty()).try_for_each(|own| {
                push_beacon(HEADER, group, own.start * shard, scheme, bits);
                push_blocks(workers, &layout, scheme, own.start * shard, &shards[own], bits)
            })
        };
        // The stretches that hold only data need not wait for the parity.
        let early =
            (0..plan.beacons).take_while(|&beacon| stretch(beacon).end <= shards.len()).count();
        let (parity, pushed) =
            both(data.len(), || parity.of(&layout, data), || push(0..early, &shards));
        let parity = pushed.and(parity)?;
        shards.extend(parity.chunks(shard));
        push(early..plan.beacons, &shards)?;
        // Without this one, a reader that joins after the last of the others could not name the
        // rest.
        push_beacon(HEADER, group, layout.end() as usize, scheme, bits);
        Ok(check)
    }
}
