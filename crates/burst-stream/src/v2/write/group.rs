//! From a group's data to its blocks and beacons.

use super::plan::Planner;
use crate::error::StreamError;
use crate::header::record::onto;
use crate::threads::{Workers, both};
use crate::v2::layout::Layout;
use crate::v2::parity::Parity;
use crate::v2::scheme::unit::BlockScheme;
use burst_codes::{EncodeError, Word};
use burst_frame::beacon::{Beacon, Closing, Group};
use burst_frame::record::{HEADER, Kinds};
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
        let shard = scheme.shard();
        let data_shards = layout.data_shards() as usize;
        let count = data_shards + plan.parity;
        let Self { parity, workers, .. } = self;

        // Appends the shards in `bytes`, from the one numbered `first` on, and the beacons before
        // and among them.
        let mut push = |first: usize, bytes: &[u8]| {
            let shards: Vec<&[u8]> = bytes.chunks(shard).collect();
            for beacon in 0..plan.beacons {
                let stretch = beacon * count / plan.beacons..(beacon + 1) * count / plan.beacons;
                let own = stretch.start.max(first)..stretch.end.min(first + shards.len());
                // An empty stretch gets no beacon, or an empty file would seem to end twice.
                if own.is_empty() {
                    continue;
                }
                let place = own.start * shard;
                if own.start == stretch.start {
                    push_beacon(HEADER, group, place, scheme, bits);
                }
                let shards = &shards[own.start - first..own.end - first];
                scheme.write(&layout, place as u32, shards, bits, workers)?;
            }
            Ok::<(), EncodeError>(())
        };
        let (parity, pushed) = both(data.len(), || parity.of(&layout, data), || push(0, data));
        pushed?;
        push(data_shards, &parity?)?;
        // Without this one, a reader that joins after the last of the others could not name the
        // rest.
        push_beacon(HEADER, group, layout.end() as usize, scheme, bits);
        Ok(check)
    }
}
