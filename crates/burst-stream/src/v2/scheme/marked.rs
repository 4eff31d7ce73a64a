//! The marked blocks of any codec, as a block scheme of version 2.

use super::scrambling::scramble;
use super::unit::{BlockScheme, Edge, Margin, Unit, Wanted, Way};
use crate::error::StreamError;
use crate::header::record::{Header, MARKER_BITS, markers};
use crate::marked::code::{BlockCode, CodeOptions};
use crate::marked::format::BlockFormat;
use crate::marked::search::BlockSearch;
use crate::threads::Workers;
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::{EncodeError, Word};
use burst_frame::name::Name;
use std::ops::Range;
use std::sync::Arc;

/// A repaired block has passed its 32-bit check, and its index is a name of the group.
const MARGIN: Margin = Margin(64);

pub(crate) struct MarkedScheme {
    header: Header,
    format: Arc<BlockFormat>,
}

impl MarkedScheme {
    pub(crate) fn new(code: &BlockCode) -> Self {
        Self { header: code.header.clone(), format: code.full.clone() }
    }

    /// `code` at a length that suits shards of `shard` bytes, fewer than its own.
    pub(crate) fn shortened(code: &BlockCode, shard: usize) -> Option<Self> {
        Some(Self { format: Arc::new(code.shortest_partial(shard).ok()?), ..Self::new(code) })
    }

    pub(crate) fn from_description(
        bytes: &[u8],
        options: &CodeOptions,
    ) -> Result<Self, StreamError> {
        let fields = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (payload, rest) = rest.split_first_chunk()?;
            let payload = Some(u32::from_le_bytes(*payload)).filter(|&payload| payload >= 2)?;
            Some((u32::from_le_bytes(*length), payload, Header::parse(rest)?))
        };
        let (length, payload, header) = fields().ok_or_else(StreamError::malformed)?;
        let code = BlockCode::from_header(header, options)?;
        if (length, payload) == (code.header.length, code.header.payload) {
            return Ok(Self::new(&code));
        }
        let format = code.partial(payload as usize, length as usize);
        Ok(Self {
            format: Arc::new(format.ok_or_else(StreamError::malformed)?),
            ..Self::new(&code)
        })
    }

    /// The block that `search` has just found at `codeword`, if it is one of the group's.
    fn unit(&self, codeword: Range<u64>, of: &Layout, search: &BlockSearch) -> Option<Unit> {
        let place = of.place_of::<48>(Name(search.block.index()))?;
        let mut data = search.block.payload()[..self.shard()].to_vec();
        scramble(of.name_of(place), &mut data);
        let slip = (codeword.end - codeword.start) as i64 - self.format.bits() as i64;
        let slip = search.block.was_damaged.then_some(slip);
        let start = Edge::exactly(codeword.start.saturating_sub(MARKER_BITS));
        let margin = if slip.is_some() { MARGIN } else { Margin::INTACT };
        Some(Unit { start, end: Edge::exactly(codeword.end), place, data, margin, slip })
    }
}

impl BlockScheme for MarkedScheme {
    fn shard(&self) -> usize {
        self.format.payload & !1
    }

    fn bits(&self) -> u64 {
        MARKER_BITS + self.format.bits()
    }

    fn span(&self) -> u64 {
        self.format.span.max(8)
    }

    fn description(&self) -> (bool, Vec<u8>) {
        let own = [self.format.bits() as u32, self.format.payload as u32].map(u32::to_le_bytes);
        (true, [own.as_flattened(), &self.header.to_bytes()].concat())
    }

    fn write(
        &self,
        of: &Layout,
        place: u32,
        shards: &[&[u8]],
        bits: &mut Word,
        workers: &mut Workers,
    ) -> Result<(), EncodeError> {
        workers.encode(shards.len(), self.bits(), bits, |own, blocks, space| {
            let names = of.names_from(place + (own.start * self.shard()) as u32);
            let mut payload = Vec::new();
            for (name, shard) in names.zip(&shards[own]) {
                payload.clear();
                payload.extend_from_slice(shard);
                payload.resize(self.shard(), 0);
                scramble(name, &mut payload);
                self.format.push(name.0, &payload, blocks, space)?;
            }
            Ok(())
        })
    }

    fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        markers(buffer, start..start + 1).next()?;
        let codeword = start + MARKER_BITS..start + self.bits();
        let codeword = search.first_of(&self.format, buffer, [codeword].into_iter())?;
        self.unit(codeword, of, search).filter(|unit| unit.slip.is_none())
    }

    fn first_in(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        markers(buffer, starts).find_map(|marker| {
            let codeword = search.after_marker_if_clear(&self.format, buffer, marker)?;
            self.unit(codeword, of, search)
        })
    }

    fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        let start = match wanted.way {
            Way::Forwards => wanted.from.at,
            Way::Backwards => wanted.from.at.saturating_sub(self.bits()),
        };
        let codeword = search.near(&self.format, buffer, start)?;
        let mut unit = self.unit(codeword, of, search).filter(|unit| unit.place == wanted.place)?;
        // The burst may have struck the marker, which the codec does not see.
        if wanted.way == Way::Forwards && unit.end.at != start + self.bits() {
            unit.slip = Some(unit.end.at as i64 - (start + self.bits()) as i64);
        }
        Some(unit)
    }
}
