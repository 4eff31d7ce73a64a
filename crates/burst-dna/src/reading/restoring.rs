//! From decoded strands to the file.

use crate::format::{Blocks, Header, Payload, StrandCode};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A strand that the parity cannot check counts as having survived if its doubt is below this.
const SURE: f64 = 1e-4;

/// At least this percentage of the decoded strands is taken to have the right index.
const TRUSTED_PERCENT: usize = 98;

/// A strand as it was decoded.
struct Strand {
    payload: Payload,
    doubt: f64,
    reads: usize,
}

impl Strand {
    fn is_sure(&self) -> bool {
        self.doubt < SURE
    }

    /// A sure strand is better than a doubtful one. Otherwise the one from more reads is.
    fn is_better_than(&self, other: &Self) -> bool {
        (self.is_sure(), self.reads) > (other.is_sure(), other.reads)
    }
}

/// Gives the payload at a data position of a block, unless it is lost.
type PayloadAt<'f, 'a> = &'f dyn Fn(usize, usize) -> Option<&'a [u16]>;

/// The strands that have been decoded, by block and position.
pub(super) struct Collected {
    pub(super) blocks: Blocks,
    payload_bytes: usize,
    strands: Vec<BTreeMap<usize, Strand>>,
}

/// The data, as far as it can be restored.
pub(super) struct Restored {
    /// The file, with zeros in its holes. If its header is lost, it has the padding at its end too.
    pub(super) file: Vec<u8>,
    pub(super) header: Option<Header>,
    pub(super) is_whole: bool,
    pub(super) lost: Vec<[usize; 2]>,
    /// For each block, the strands that were wrong, if it could be restored.
    pub(super) wrong: Vec<Option<usize>>,
}

impl Collected {
    pub(super) fn new(code: &StrandCode) -> Self {
        let blocks = Blocks::new(code.label.data_strands());
        Self {
            blocks,
            payload_bytes: code.shape.payload_bytes(),
            strands: (0..blocks.count).map(|_| BTreeMap::new()).collect(),
        }
    }

    pub(super) fn has(&self, index: usize) -> bool {
        self.strands[index % self.blocks.count].contains_key(&(index / self.blocks.count))
    }

    /// Keeps a strand, unless a better one has its index. Returns whether the index is new.
    pub(super) fn add(&mut self, index: usize, payload: Payload, doubt: f64, reads: usize) -> bool {
        let strand = Strand { payload, doubt, reads };
        let block = &mut self.strands[index % self.blocks.count];
        match block.entry(index / self.blocks.count) {
            Entry::Vacant(place) => {
                place.insert(strand);
                true
            }
            Entry::Occupied(mut known) => {
                if strand.is_better_than(known.get()) {
                    known.insert(strand);
                }
                false
            }
        }
    }

    /// How many strands each block has.
    pub(super) fn counts(&self) -> impl Iterator<Item = usize> {
        self.strands.iter().map(BTreeMap::len)
    }

    /// How many strands were written, to judge by the positions that have come.
    pub(super) fn estimated_total(&self) -> usize {
        let mut positions: Vec<usize> =
            self.strands.iter().flat_map(|block| block.keys().copied()).collect();
        positions.sort_unstable();
        // A few positions may be wrong, so the estimate scales up one that is near the highest.
        let rank = positions.len() * TRUSTED_PERCENT / 100;
        let scaled = |position: &usize| (position + 1) * (positions.len() + 1) / (rank + 1);
        let in_block = positions.get(rank).map_or(0, scaled);
        in_block.max(self.blocks.data + 1) * self.blocks.count
    }

    pub(super) fn restore(&self) -> Restored {
        let restore = |block: &BTreeMap<usize, Strand>| {
            let payloads = block.iter().map(|(&position, strand)| (position, &*strand.payload));
            self.blocks.restore(&payloads.collect())
        };
        let blocks: Vec<_> = self.strands.par_iter().map(restore).collect();
        let wrong: Vec<Option<usize>> =
            blocks.iter().map(|block| block.as_ref().map(|(_, wrong)| wrong.len())).collect();
        let by_parity = |block: usize, position: usize| {
            blocks[block].as_ref().map(|(data, _)| &*data[position])
        };
        let restored = self.assemble(&by_parity);
        if restored.is_whole {
            return Restored { wrong, ..restored };
        }

        // Without strands to spare, one wrong strand garbles all that its block restores, and
        // nothing shows that. Of such a block only the strands that were decoded surely are used.
        let trusted = |block: usize, position: usize| {
            let strands = &self.strands[block];
            if wrong[block].is_some_and(|wrong| strands.len() > self.blocks.data + 2 * wrong) {
                return by_parity(block, position);
            }
            strands.get(&position).filter(|strand| strand.is_sure()).map(|strand| &*strand.payload)
        };
        let survivors = self.assemble(&trusted);
        Restored { wrong, ..survivors }
    }

    /// The data from the payload at each data position of each block, and the holes in it.
    fn join<'a>(&self, payload_at: PayloadAt<'_, 'a>) -> (Vec<u8>, Vec<[usize; 2]>) {
        let mut data = Vec::new();
        let mut holes: Vec<[usize; 2]> = Vec::new();
        for index in 0..self.blocks.data_strands() {
            let start = data.len();
            let end = start + self.payload_bytes;
            let payload = payload_at(index % self.blocks.count, index / self.blocks.count);
            match (payload, holes.last_mut()) {
                (Some(numbers), _) => data.extend(numbers.iter().flat_map(|n| n.to_le_bytes())),
                (None, Some([_, last_end])) if *last_end == start => *last_end = end,
                (None, _) => holes.push([start, end]),
            }
            data.resize(end, 0);
        }
        (data, holes)
    }

    /// The file that the payloads give.
    fn assemble<'a>(&self, payload_at: PayloadAt<'_, 'a>) -> Restored {
        let (data, holes) = self.join(payload_at);
        let has_header = holes.first().is_none_or(|&[start, _]| start >= Header::LEN);
        let (header, file) = match Header::split(&data) {
            Some((header, file)) if has_header => (Some(header), file),
            _ => (None, data.get(Header::LEN..).unwrap_or_default()),
        };
        let is_whole = header.is_some_and(|header| header == Header::of(file, header.strands));

        let in_file =
            |hole: &[usize; 2]| hole.map(|at| at.saturating_sub(Header::LEN).min(file.len()));
        let is_lost = |&[start, end]: &[usize; 2]| !is_whole && start < end;
        let lost = holes.iter().map(in_file).filter(is_lost).collect();
        Restored { file: file.to_vec(), header, is_whole, lost, wrong: Vec::new() }
    }
}
