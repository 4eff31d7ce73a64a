//! The parts of a group that have come.

use crate::v2::layout::Layout;
use crate::v2::scheme::unit::Margin;
use std::ops::Range;

/// A stretch of a group that came in one block or piece.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) places: Range<u32>,
    pub(crate) margin: Margin,
}

/// The shard length and the number of parity shards. A parity shard is of use only in a group of
/// the shape that it was made for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    shard: u32,
    parity: u32,
}

impl Shape {
    pub(crate) fn of(layout: &Layout) -> Self {
        Self { shard: layout.shard, parity: layout.parity_shards() }
    }
}

/// Parts in ascending order, none overlapping, and their bytes one after the other. Only bytes that
/// have come take memory, whatever length a beacon claims.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    pub(crate) shape: Shape,
    pub(crate) list: Vec<Part>,
    pub(crate) bytes: Vec<u8>,
}

impl Parts {
    /// All of a group's data.
    pub(crate) fn whole(layout: &Layout, bytes: Vec<u8>) -> Self {
        let part = Part { places: 0..bytes.len() as u32, margin: Margin::INTACT };
        Self { shape: Shape::of(layout), list: vec![part], bytes }
    }

    /// The place after the last part.
    pub(crate) fn end(&self) -> u32 {
        self.list.last().map_or(0, |part| part.places.end)
    }

    /// How many bytes of the group's data the parts hold.
    pub(crate) fn data_len(&self, layout: &Layout) -> usize {
        let data = self.list.iter().filter(|part| part.places.start < layout.length());
        data.map(|part| part.places.len()).sum()
    }

    /// Appends as much of `bytes`, which begin at `place`, as lies after the last part.
    pub(crate) fn push(&mut self, place: u32, bytes: &[u8], margin: Margin) {
        let places = place.max(self.end())..place + bytes.len() as u32;
        if !places.is_empty() {
            self.bytes.extend_from_slice(&bytes[(places.start - place) as usize..]);
            self.list.push(Part { places, margin });
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Part, &[u8])> {
        let mut rest = &self.bytes[..];
        self.list.iter().map(move |part| {
            let bytes;
            (bytes, rest) = rest.split_at(part.places.len());
            (part, bytes)
        })
    }

    /// The parts of `self` and `other` that are of use to `layout`. Of two copies of a part, the
    /// one with the greater margin is kept.
    pub(crate) fn merge(self, other: Self, layout: &Layout) -> Self {
        let shape = Shape::of(layout);
        if self.list.is_empty() && other.shape == shape {
            return other;
        }
        let mut useful = Vec::new();
        for parts in [&self, &other] {
            useful.extend(parts.iter().filter_map(|(part, bytes)| {
                match layout.length().checked_sub(part.places.start) {
                    Some(room @ 1..) => Some((part, &bytes[..bytes.len().min(room as usize)])),
                    _ => (parts.shape == shape && shape.parity > 0).then_some((part, bytes)),
                }
            }));
        }
        useful.sort_by_key(|(part, _)| (part.places.start, std::cmp::Reverse(part.margin)));
        let mut merged = Self { shape, ..Self::default() };
        for (part, bytes) in useful {
            merged.push(part.places.start, bytes, part.margin);
        }
        merged
    }
}
