//! Keeping runs until their group's turn comes: in memory while they are few, and then in the spill.

use super::parts::{Part, Parts, Shape};
use crate::output::spill::{IN_MEMORY, Spill};
use crate::v2::scheme::unit::Margin;
use std::ops::Range;

/// Past this many bytes in memory, something must be given up.
const MAX_HELD: usize = 24 << 20;

/// What a run takes in memory beside its parts and bytes, with its share of its group's entry.
const UPKEEP: usize = 512;

/// A part in the spill: its two ends and its margin.
const PART_BYTES: usize = 9;

pub(super) enum Stored {
    Here(Parts),
    Spilled { shape: Shape, parts: usize, range: Range<u64> },
}

impl Stored {
    fn size(&self) -> usize {
        match self {
            Self::Here(run) => {
                UPKEEP + run.bytes.capacity() + size_of::<Part>() * run.parts.capacity()
            }
            Self::Spilled { .. } => UPKEEP,
        }
    }
}

#[derive(Default)]
pub(super) struct PartStore {
    held: usize,
}

impl PartStore {
    pub(super) fn is_full(&self) -> bool {
        self.held > MAX_HELD
    }

    /// Keeps a run. Without `spill` it stays in memory.
    pub(super) fn keep(&mut self, mut run: Parts, spill: Option<&mut Spill>) -> Stored {
        let crowded = spill.filter(|spill| spill.medium.is_some() && self.held > IN_MEMORY);
        let spilled = crowded.and_then(|spill| {
            let len = run.bytes.len();
            for Part { places, margin } in &run.parts {
                run.bytes.extend([places.start, places.end].map(u32::to_le_bytes).as_flattened());
                run.bytes.push(margin.0);
            }
            let range = spill.put(&run.bytes);
            run.bytes.truncate(len);
            Some(Stored::Spilled { shape: run.shape, parts: run.parts.len(), range: range? })
        });
        let kept = spilled.unwrap_or_else(|| {
            run.bytes.shrink_to_fit();
            Stored::Here(run)
        });
        self.held += kept.size();
        kept
    }

    /// The run again, or an empty one if the spill fails.
    pub(super) fn fetch(&mut self, kept: Stored, spill: &mut Spill) -> Parts {
        self.held -= kept.size();
        let (shape, count, range) = match kept {
            Stored::Here(run) => return run,
            Stored::Spilled { shape, parts, range } => (shape, parts, range),
        };
        let Some(mut bytes) = spill.take(range) else { return Parts::default() };
        let listed = bytes.split_off(bytes.len() - count * PART_BYTES);
        let part = |&[a, b, c, d, e, f, g, h, margin]: &[u8; PART_BYTES]| Part {
            places: u32::from_le_bytes([a, b, c, d])..u32::from_le_bytes([e, f, g, h]),
            margin: Margin(margin),
        };
        Parts { shape, parts: listed.as_chunks().0.iter().map(part).collect(), bytes }
    }
}
