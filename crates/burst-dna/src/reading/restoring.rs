//! From decoded strands to the file.

use crate::format::{Blocks, Header, MOST_STRANDS, Payload, StrandCode};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// Where the parity cannot check a strand, it counts as having survived if its doubt is below this.
const SURE: f64 = 1e-4;

/// A strand as it was decoded.
struct Strand {
    payload: Payload,
    doubt: f64,
    reads: usize,
}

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

    /// Whether a pool of these blocks can have a strand with `index`.
    pub(super) fn can_have(&self, index: usize) -> bool {
        index < MOST_STRANDS && index / self.blocks.count < self.blocks.most_positions()
    }

    /// Keeps a strand, unless one with its index came from more reads. Returns whether the index is new.
    pub(super) fn add(&mut self, index: usize, payload: Payload, doubt: f64, reads: usize) -> bool {
        let strand = Strand { payload, doubt, reads };
        match self.strands[index % self.blocks.count].entry(index / self.blocks.count) {
            Entry::Vacant(place) => drop(place.insert(strand)),
            Entry::Occupied(mut known) => {
                if (doubt < SURE, reads) > (known.get().doubt < SURE, known.get().reads) {
                    known.insert(strand);
                }
                return false;
            }
        }
        true
    }

    /// How many strands each block has.
    pub(super) fn counts(&self) -> impl Iterator<Item = usize> {
        self.strands.iter().map(BTreeMap::len)
    }

    /// How many strands were written, to judge by the indices that have come. A few of those may be wrong.
    pub(super) fn estimated_total(&self) -> usize {
        let mut positions: Vec<usize> =
            self.strands.iter().flat_map(|block| block.keys().copied()).collect();
        positions.sort_unstable();
        let rank = positions.len() * 49 / 50;
        let estimate = positions
            .get(rank)
            .map_or(0, |position| (position + 1) * (positions.len() + 1) / (rank + 1));
        estimate.max(self.blocks.data + 1) * self.blocks.count
    }

    pub(super) fn restore(&self) -> Restored {
        let restore = |block: &BTreeMap<usize, Strand>| {
            self.blocks.restore(
                &block.iter().map(|(&position, strand)| (position, &*strand.payload)).collect(),
            )
        };
        let blocks: Vec<_> = self.strands.par_iter().map(restore).collect();
        let mut restored = self
            .assemble(&|block, position| blocks[block].as_ref().map(|(data, _)| &*data[position]));
        if !restored.is_whole {
            // Without strands to spare, one wrong strand garbles all that its block restores, and nothing shows that.
            let is_checked = |block: usize| {
                blocks[block].as_ref().filter(|(_, wrong)| {
                    self.strands[block].len() > self.blocks.data + 2 * wrong.len()
                })
            };
            restored = self.assemble(&|block, position| match is_checked(block) {
                Some((data, _)) => Some(&*data[position]),
                None => self.strands[block]
                    .get(&position)
                    .filter(|strand| strand.doubt < SURE)
                    .map(|strand| &*strand.payload),
            });
        }
        Restored {
            wrong: blocks
                .iter()
                .map(|block| block.as_ref().map(|(_, wrong)| wrong.len()))
                .collect(),
            ..restored
        }
    }

    /// The file from the `payload` at each data position of each block.
    fn assemble<'a>(&self, payload: &dyn Fn(usize, usize) -> Option<&'a [u16]>) -> Restored {
        let (mut data, mut holes) = (Vec::new(), Vec::<[usize; 2]>::new());
        for index in 0..self.blocks.data_strands() {
            let (start, end) = (data.len(), data.len() + self.payload_bytes);
            match (payload(index % self.blocks.count, index / self.blocks.count), holes.last_mut())
            {
                (Some(numbers), _) => {
                    data.extend(numbers.iter().flat_map(|number| number.to_le_bytes()))
                }
                (None, Some(hole)) if hole[1] == start => hole[1] = end,
                (None, _) => holes.push([start, end]),
            }
            data.resize(end, 0);
        }
        let split = Header::split(&data)
            .filter(|_| holes.first().is_none_or(|hole| hole[0] >= Header::LEN));
        let file =
            split.map_or(data.get(Header::LEN..).unwrap_or_default(), |(_, file)| file).to_vec();
        let in_file =
            |hole: &[usize; 2]| hole.map(|at| at.saturating_sub(Header::LEN).min(file.len()));
        let lost: Vec<[usize; 2]> =
            holes.iter().map(in_file).filter(|hole| hole[0] < hole[1]).collect();
        let header = split.map(|(header, _)| header);
        let is_whole = header.is_some_and(|header| header == Header::of(&file, header.strands));
        Restored {
            file,
            header,
            is_whole,
            lost: if is_whole { Vec::new() } else { lost },
            wrong: Vec::new(),
        }
    }
}
