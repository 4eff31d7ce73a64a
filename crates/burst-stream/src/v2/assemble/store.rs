//! Keeping parts until their group is delivered: in memory while they are few, and then in the
//! spill, which is a temporary file.

use super::parts::{Part, Parts, Shape};
use crate::output::spill::{IN_MEMORY, Spill};
use crate::v2::scheme::unit::Margin;
use std::ops::Range;

/// Past this many bytes in memory, a group must be given up. The limit holds the largest group
/// twice over.
const MAX_HELD: usize = 24 << 20;

/// The memory that each stored list of parts takes beyond its entries and its bytes, including a
/// share of its group's own record.
const UPKEEP: usize = 512;

/// The bytes that describe a part in the spill: its two ends and its margin.
const PART_BYTES: usize = 9;

pub(super) enum Stored {
    Here(Parts),
    Spilled { shape: Shape, parts: usize, range: Range<u64> },
}

impl Stored {
    fn size(&self) -> usize {
        match self {
            Self::Here(parts) => {
                UPKEEP + parts.bytes.capacity() + size_of::<Part>() * parts.list.capacity()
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

    /// Keeps `parts`. Without `spill` they stay in memory.
    pub(super) fn keep(&mut self, mut parts: Parts, spill: Option<&mut Spill>) -> Stored {
        let crowded = spill.filter(|spill| spill.medium.is_some() && self.held > IN_MEMORY);
        let spilled = crowded.and_then(|spill| {
            let len = parts.bytes.len();
            for Part { places, margin } in &parts.list {
                parts.bytes.extend([places.start, places.end].map(u32::to_le_bytes).as_flattened());
                parts.bytes.push(margin.0);
            }
            let range = spill.put(&parts.bytes);
            parts.bytes.truncate(len);
            Some(Stored::Spilled { shape: parts.shape, parts: parts.list.len(), range: range? })
        });
        let stored = spilled.unwrap_or_else(|| {
            parts.bytes.shrink_to_fit();
            Stored::Here(parts)
        });
        self.held += stored.size();
        stored
    }

    /// Takes stored parts back. The result is empty if the spill cannot be read.
    pub(super) fn fetch(&mut self, stored: Stored, spill: &mut Spill) -> Parts {
        self.held -= stored.size();
        let (shape, count, range) = match stored {
            Stored::Here(parts) => return parts,
            Stored::Spilled { shape, parts, range } => (shape, parts, range),
        };
        let Some(mut bytes) = spill.take(range) else { return Parts::default() };
        let listed = bytes.split_off(bytes.len() - count * PART_BYTES);
        let part = |&[a, b, c, d, e, f, g, h, margin]: &[u8; PART_BYTES]| Part {
            places: u32::from_le_bytes([a, b, c, d])..u32::from_le_bytes([e, f, g, h]),
            margin: Margin(margin),
        };
        Parts { shape, list: listed.as_chunks().0.iter().map(part).collect(), bytes }
    }
}
