//! Describing the bits of a gap in events, once no more units in it can be repaired.

use super::boundary::Boundary;
use super::event::Event;
use crate::header::record::markers;
use crate::v2::scheme::group_format::GroupFormat;
use crate::v2::scheme::piece::{MAX_PADDING, claimed_len, piece_markers};
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::MAX_BURST;
use std::ops::Range;

/// The most bits that the units with these places can take.
pub(super) fn most_bits(format: &GroupFormat, places: Range<u32>) -> u64 {
    let (GroupFormat { layout, schemes }, bytes) = (format, places.len() as u64);
    match layout.group.salt {
        Some(_) => bytes * (schemes.pieces.bits(1) + MAX_PADDING + 1),
        None => bytes / u64::from(layout.shard) * layout.block_bits,
    }
}

/// Describes the gap from `left` to `right`. `elsewhere` is how many of its bits may belong to
/// earlier groups, and `beacon` is the length of a beacon, since a gap may hold a damaged one.
pub(super) fn describe(
    buffer: &BitBuffer,
    format: &GroupFormat,
    [left, right]: [&Boundary; 2],
    (elsewhere, beacon): (u64, u64),
    events: &mut Vec<Event>,
) {
    let (width, layout, span) = (left.gap_to(right), &format.layout, format.schemes.blocks.span());
    let (lost, missing) = (most_bits(format, left.place..right.place), left.place..right.place);
    // Two neighbouring blocks may be lost to one burst across their common edge, or to a burst in
    // each.
    let (bytes, blocks) = (missing.len() as u32, missing.len() as u64 / u64::from(layout.shard));
    let slip = width.abs_diff((blocks * layout.block_bits) as i64);
    let slip = if slip > MAX_BURST as u64 { slip / blocks.max(1) } else { slip };
    let is_of_blocks = bytes.is_multiple_of(layout.shard) && (1..=2).contains(&blocks);
    if is_of_blocks && (span + 1..=MAX_BURST as u64).contains(&slip) {
        events.push(Event::WideBurst { bits: slip, bytes });
    } else if layout.group.salt.is_some() {
        let bytes = (missing.start..missing.end.min(layout.length())).len() as u32;
        note_wide_bursts_in_pieces(buffer, format, left.edge.at..right.edge.at, bytes, events);
    }
    if layout.group.salt.is_none() {
        let is_sure = left.edge.others.is_empty() && right.edge.others.is_empty();
        if width != 0 && width.unsigned_abs() <= span && is_sure && right.place == left.place {
            events.push(Event::Slip(width));
        }
        if let Some(bits @ 1..) = (elsewhere + lost).checked_add_signed(-width) {
            events.push(Event::Hole(bits));
        }
    }
    // A jump back in the stream leaves part of a block on each side. An eighth more is allowed for
    // beacons among the lost blocks.
    let torn = if right.place < left.place { 2 * layout.block_bits } else { 0 };
    if width > (elsewhere + lost + lost / 8 + torn + beacon + span) as i64 {
        events.push(Event::Stray(left.edge.at..right.edge.at));
    }
}

/// Reports the pieces in `bits` that were lost to a burst too wide for the code. All pieces there
/// are lost, and held `bytes` of data together. A piece has probably had one wide burst if its end
/// lies a few bytes from where its head says.
fn note_wide_bursts_in_pieces(
    buffer: &BitBuffer,
    format: &GroupFormat,
    bits: Range<u64>,
    bytes: u32,
    events: &mut Vec<Event>,
) {
    let (pieces, reach) = (&format.schemes.pieces, MAX_BURST as u64 + MAX_PADDING);
    let mut with_heads = 0;
    for start in piece_markers(buffer, bits.clone()) {
        let len = claimed_len(buffer, start).unwrap_or(0);
        let end = start + pieces.bits(len);
        let after = (start + pieces.bits(0)).saturating_sub(reach).max(start + 1)..end + reach + 1;
        let next = [piece_markers(buffer, after.clone()).next(), markers(buffer, after).next()];
        let next = next.into_iter().flatten().fold(bits.end, u64::min);
        let Some(slip) = Some(next.abs_diff(end)).filter(|&slip| slip <= reach) else { continue };
        with_heads += len as u32;
        if slip > pieces.span() {
            events.push(Event::WideBurst { bits: slip.min(MAX_BURST as u64), bytes: len as u32 });
        }
    }
    // If the data has come and the heads have not, the bursts struck the heads, and their width is
    // unknown.
    let is_of_pieces = !bytes.is_multiple_of(format.layout.shard);
    if is_of_pieces && 2 * with_heads < bytes && bits.start + 8 * u64::from(bytes) <= bits.end {
        events.push(Event::WideBurst { bits: MAX_BURST as u64, bytes: bytes - with_heads });
    }
}
