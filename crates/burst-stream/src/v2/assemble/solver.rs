//! Working out a group's data from the parts that have come.

use super::parts::Parts;
use crate::v2::layout::Layout;
use crate::v2::parity::Parity;
use crate::v2::scheme::unit::Margin;
use std::cmp::Reverse;
use std::ops::Range;
use xxhash_rust::xxh64::xxh64;

/// A shard that has come whole.
#[derive(Clone, Debug)]
pub(crate) struct Shard {
    pub(crate) index: usize,
    /// Where the shard lies among the bytes of the group's parts.
    bytes: Range<usize>,
    /// The least margin of any part of the shard.
    margin: Margin,
}

/// The whole shards of `parts`, in order. The last data shard counts as whole even without its
/// padding.
pub(crate) fn shards(layout: &Layout, parts: &Parts) -> Vec<Shard> {
    let (size, length) = (layout.shard as usize, layout.length() as usize);
    let (mut whole, mut growing, mut at) = (Vec::new(), None, 0);
    for part in &parts.list {
        // A part that came while the group was open may lie beyond the end that it now has.
        let (mut place, end) =
            (part.places.start as usize, part.places.end.min(layout.end()) as usize);
        while place < end {
            let (index, within) = (place / size, place % size);
            let count = (end - place).min(size - within);
            let fresh = Shard { index, bytes: at..at, margin: Margin::INTACT };
            let shard = if within == 0 { Some(fresh) } else { growing.take() };
            (place, at) = (place + count, at + count);
            if let Some(shard) =
                shard.filter(|shard| (shard.index, shard.bytes.len()) == (index, within))
            {
                let shard = Shard {
                    index,
                    bytes: shard.bytes.start..at,
                    margin: shard.margin.min(part.margin),
                };
                if within + count == size || place == length {
                    whole.push(shard);
                } else {
                    growing = Some(shard);
                }
            }
        }
    }
    whole
}

/// A group that has passed its check.
pub(crate) struct Solution {
    pub(crate) data: Vec<u8>,
    /// The number of data shards that were rebuilt from parity.
    pub(crate) rebuilt: usize,
    /// How many more shards could have been lost.
    pub(crate) spare: usize,
    /// Whether a shard that seemed sure was wrong.
    pub(crate) was_misled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsolved {
    TooFewShards,
    /// There are enough shards, and they fail the group's check.
    WrongCheck,
}

#[derive(Default)]
pub(crate) struct Solver(Parity);

impl Solver {
    /// The data of a closed group. Each try at finding a wrong repair uses up one of `searches`.
    pub(crate) fn solve(
        &mut self,
        layout: &Layout,
        parts: &mut Parts,
        searches: &mut usize,
    ) -> Result<Solution, Unsolved> {
        let (shards, needed) = (shards(layout, parts), layout.data_shards() as usize);
        let spare = shards.len().checked_sub(needed).ok_or(Unsolved::TooFewShards)?;
        let own = &shards[..shards.partition_point(|shard| shard.index < needed)];
        let length = layout.length() as usize;
        if own.len() == needed && passes(layout, &parts.bytes[..length]) {
            let mut data = std::mem::take(&mut parts.bytes);
            data.truncate(length);
            return Ok(Solution { data, rebuilt: 0, spare, was_misled: false });
        }

        // A wrong repair has nearly always guessed as many bits as it may, so the shards with the
        // least margin are left out first.
        let mut suspects: Vec<&Shard> =
            shards.iter().filter(|shard| shard.margin < Margin::INTACT).collect();
        suspects.sort_by_key(|shard| shard.margin);
        let first = (own.len() < needed).then_some(&[][..]);
        let batches = suspects.chunks(spare.max(1)).take_while(|_| {
            let may_search = spare > 0 && *searches > 0;
            *searches -= usize::from(may_search);
            may_search
        });
        let data = first.into_iter().chain(batches).find_map(|left_out| {
            let mut is_used = vec![true; shards.last().map_or(0, |shard| shard.index + 1)];
            for shard in left_out {
                is_used[shard.index] = false;
            }
            self.rebuild(
                layout,
                parts,
                shards.iter().filter(|shard| is_used[shard.index]).collect(),
            )
        });
        let data = data.ok_or(Unsolved::WrongCheck)?;

        let is_wrong = |shard: &&Shard| {
            !data[shard.index * layout.shard as usize..]
                .starts_with(&parts.bytes[shard.bytes.clone()])
        };
        let wrong: Vec<&Shard> = own.iter().filter(is_wrong).collect();
        Ok(Solution {
            rebuilt: needed - own.len() + wrong.len(),
            spare: spare.saturating_sub(wrong.len()),
            was_misled: wrong.iter().any(|shard| shard.margin >= Margin::SURE),
            data,
        })
    }

    /// The data that `shards` give, if it passes the check.
    fn rebuild(
        &mut self,
        layout: &Layout,
        parts: &Parts,
        mut shards: Vec<&Shard>,
    ) -> Option<Vec<u8>> {
        let (size, needed) = (layout.shard as usize, layout.data_shards() as usize);
        let mut parity = shards.split_off(shards.partition_point(|shard| shard.index < needed));
        let mut data = vec![0; needed * size];
        for shard in &shards {
            data[shard.index * size..][..shard.bytes.len()]
                .copy_from_slice(&parts.bytes[shard.bytes.clone()]);
        }
        parity.sort_by_key(|shard| Reverse(shard.margin));
        let parity = parity.iter().take(needed - shards.len());
        let parity = parity.map(|shard| (shard.index - needed, &parts.bytes[shard.bytes.clone()]));
        let known: Vec<usize> = shards.iter().map(|shard| shard.index).collect();
        self.0.rebuild(layout, &mut data, &known, &parity.collect::<Vec<_>>()).ok()?;
        data.truncate(layout.length() as usize);
        passes(layout, &data).then_some(data)
    }
}

fn passes(layout: &Layout, data: &[u8]) -> bool {
    layout.group.closing.is_some_and(|closing| closing.check == xxh64(data, layout.group.previous))
}
