//! A group that goes out while its data is still coming.

use super::group::{GroupWriter, push_beacon};
use crate::error::StreamError;
use crate::v2::layout::{Layout, parity_within_limits};
use burst_codes::Word;
use burst_frame::bare::MAX_PIECE;
use burst_frame::beacon::{Closing, Group, PIECE_SPACING};
use burst_frame::record::{HEADER, LONE_HEADER};
use xxhash_rust::xxh64::xxh64;

/// The most data between two beacons, while it is all in full blocks.
const BLOCK_SPACING: usize = 1 << 15;

pub(crate) struct OpenGroup {
    group: Group,
    /// Its bytes that have gone out.
    sent: usize,
    /// The stream's bytes since the last beacon, if there has been one.
    since_beacon: Option<usize>,
    /// The beacons with two copies, which the overhead pays for.
    beacons: usize,
    has_blocks: bool,
    longest_piece: usize,
}

impl OpenGroup {
    pub(crate) fn new(group: Group, salt: u32) -> Self {
        let group = Group { salt: Some(salt), ..group };
        Self { group, sent: 0, since_beacon: None, beacons: 0, has_blocks: false, longest_piece: 0 }
    }

    pub(crate) fn sent(&self) -> usize {
        self.sent
    }

    /// Appends the full blocks of `data`, the group's bytes so far, and with `is_flush` all the
    /// rest.
    pub(crate) fn send(
        &mut self,
        writer: &mut GroupWriter,
        data: &[u8],
        is_flush: bool,
        bits: &mut Word,
    ) -> Result<(), StreamError> {
        let schemes = writer.planner.usual.clone();
        let (scheme, shard) = (&*schemes.blocks, schemes.blocks.shard());
        let layout = Layout::new(self.group, shard, scheme.bits());
        while let rest @ [_, ..] = &data[self.sent..] {
            // Blocks lie on the shards' boundaries, so that a lost one costs one shard.
            let lead = self.sent.next_multiple_of(shard) - self.sent;
            let (len, is_piece) = match rest.len() >= lead + shard {
                true if lead == 0 => {
                    ((rest.len().min(BLOCK_SPACING) / shard).max(1) * shard, false)
                }
                true => (lead.min(MAX_PIECE), true),
                false if is_flush => (rest.len().min(MAX_PIECE), true),
                false => break,
            };
            let spacing =
                if is_piece { PIECE_SPACING } else { BLOCK_SPACING.saturating_sub(len) + 1 };
            if self.since_beacon.is_none_or(|since| since >= spacing) {
                // Among blocks a damaged beacon would break the chain of repairs.
                let is_doubled = !is_piece || self.group.offset == 0 && self.sent == 0;
                push_beacon(
                    if is_doubled { HEADER } else { LONE_HEADER },
                    self.group,
                    self.sent,
                    scheme,
                    bits,
                );
                (self.since_beacon, self.beacons) =
                    (Some(0), self.beacons + usize::from(is_doubled));
            }
            let known = bits.len();
            if is_piece {
                schemes.pieces.push(layout.name_of(self.sent as u32), &rest[..len], bits);
                self.longest_piece = self.longest_piece.max(len);
            } else {
                let shards: Vec<&[u8]> = rest[..len].chunks(shard).collect();
                scheme.write(&layout, self.sent as u32, &shards, bits, &mut writer.workers)?;
                self.has_blocks = true;
            }
            self.since_beacon = self.since_beacon.map(|since| since + (bits.len() - known) / 8);
            self.sent += len;
        }
        Ok(())
    }

    /// Appends the rest of the group that has this `data`, and its parity. Returns its check.
    pub(crate) fn close(
        mut self,
        writer: &mut GroupWriter,
        data: &[u8],
        is_last: bool,
        bits: &mut Word,
    ) -> Result<u64, StreamError> {
        self.send(writer, data, true, bits)?;
        let is_file_end = is_last && !self.group.is_live;
        let (schemes, afforded) = if self.has_blocks {
            writer.planner.after_blocks(data.len(), self.beacons + 2, is_file_end)
        } else {
            writer.planner.after_pieces(data.len(), is_file_end)
        };
        let (scheme, shard, check) =
            (&*schemes.blocks, schemes.blocks.shard(), xxh64(data, self.group.previous));
        // Any one piece can be lost, and a shard more.
        let least = self.longest_piece.div_ceil(shard) + 2;
        let parity = parity_within_limits(data.len(), shard, afforded.max(least))
            .ok_or_else(StreamError::beyond_limits)?;
        self.group.closing =
            Some(Closing { length: data.len() as u32, parity: parity as u16, check, is_last });
        let layout = Layout::new(self.group, shard, scheme.bits());
        let (parity, place) =
            (writer.parity.of(&layout, data)?, data.len().next_multiple_of(shard));
        let kinds = |is_doubled| if is_doubled { HEADER } else { LONE_HEADER };
        if !parity.is_empty() {
            push_beacon(kinds(self.has_blocks), self.group, place, scheme, bits);
        }
        let shards: Vec<&[u8]> = parity.chunks(shard).collect();
        scheme.write(&layout, place as u32, &shards, bits, &mut writer.workers)?;
        push_beacon(
            kinds(self.has_blocks || is_last),
            self.group,
            layout.end() as usize,
            scheme,
            bits,
        );
        Ok(check)
    }
}
