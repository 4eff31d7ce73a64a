//! Following the blocks along the stream, and finding them again after damage.

use super::assembler::Assembler;
use super::lookahead::Lookahead;
use super::packer::VERSION;
use super::provenance::Source;
use super::slips::Slips;
use super::trailer::Trailer;
use crate::error::StreamError;
use crate::header::record::{Header, MARKER_BITS, Miss, Record, markers};
use crate::marked::budget::Budget;
use crate::marked::code::BlockCode;
use crate::marked::format::Block;
use crate::marked::search::{BlockSearch, reach, room};
use crate::report::Fault;
use crate::wire::bit_buffer::BitBuffer;
use std::ops::Range;

pub(crate) struct Synchronizer {
    code: BlockCode,
    pub(crate) buffer: BitBuffer,
    /// Where the header or the last good block ended.
    position: u64,
    state: State,
    /// The trailer and its extent, once the trailer has been read. Later input is only searched for
    /// other streams and noise.
    closing: Option<(Trailer, Range<u64>)>,
    ahead: RecordsAhead,
    lookahead: Lookahead,
    search: BlockSearch,
    pub(super) slips: Slips,
}

#[derive(Clone, Copy)]
enum State {
    /// The next block should begin at `position`.
    InStep,
    /// The next block is not at `position`. Markers from `from` on are tried, and the last marker
    /// tried was at `previous`.
    Lost { from: u64, previous: u64 },
}

/// The records in the last stretch of the buffer. That stretch is too short for a block to be
/// decoded in it, unless a record shows where the block ends.
#[derive(Default)]
struct RecordsAhead {
    /// How far the buffer has been searched.
    searched: u64,
    trailers: Vec<(Trailer, Range<u64>)>,
    /// Where the last header begins.
    header: Option<u64>,
}

/// A file can be made to hold false trailers. Every step looks at each kept trailer, so only the
/// last few are kept.
const MAX_TRAILERS_AHEAD: usize = 128;

impl Synchronizer {
    pub(crate) fn new(
        code: BlockCode,
        buffer: BitBuffer,
        header: Range<u64>,
        budget: Budget,
        assembler: &mut Assembler,
    ) -> Self {
        if header.start > reach(&code.full) {
            assembler.out.note(Fault::stray_bits(0..header.start));
        }
        let (lookahead, search) = (Lookahead::default(), BlockSearch::new(budget));
        Self {
            code,
            buffer,
            position: header.end,
            state: State::InStep,
            closing: None,
            ahead: RecordsAhead::default(),
            lookahead,
            search,
            slips: Slips::default(),
        }
    }

    fn reach(&self) -> u64 {
        reach(&self.code.full)
    }

    /// How far from a block's start to look: past the block and a trailer after it.
    fn horizon(&self) -> u64 {
        MARKER_BITS + self.code.full.bits() + Trailer::BITS + 2 * self.reach()
    }

    /// The most by which a burst can shorten the trailer.
    fn burst(&self) -> u64 {
        self.code.full.span.max(8)
    }

    /// Whether all of the trailer has come, except for bits that a burst may have taken.
    pub(crate) fn is_at_end(&self) -> bool {
        let is_last = |(_, extent): &(Trailer, Range<u64>)| {
            self.buffer.end() <= extent.end + self.burst() + 8
        };
        match &self.closing {
            Some((_, extent)) => extent.end <= self.buffer.end() + self.burst(),
            None => self.trailers_ahead().next_back().is_some_and(is_last),
        }
    }

    /// Whether the latest bits may be no part of this stream.
    pub(crate) fn is_astray(&self) -> bool {
        matches!(self.state, State::Lost { .. })
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closing.is_some()
    }

    /// Whether the budget has ever cut a search short.
    pub(crate) fn was_cut_short(&self) -> bool {
        self.search.meter.has_refused
    }

    /// Whether the blocks were in order as far as they were followed, and only the trailer is
    /// missing.
    pub(crate) fn seems_cut_off(&self) -> bool {
        !self.is_closed() && self.buffer.end() < self.position + self.horizon()
    }

    pub(super) fn code(&self) -> &BlockCode {
        &self.code
    }

    /// The bits that the blocks had when they were sent, and the bits that came in their
    /// place, from the position `first_block` on. Only the trailer tells them.
    pub(super) fn sent_and_came(&self, first_block: u64) -> Option<(u64, u64)> {
        let (trailer, extent) = self.closing.as_ref()?;
        let blocks = trailer.length / self.code.payload_len() as u64;
        let last_block = extent.start.saturating_sub(last_block_start(trailer, extent));
        let block_bits = MARKER_BITS + self.code.full.bits();
        let sent = blocks.saturating_mul(block_bits).saturating_add(last_block);
        Some((sent, extent.start.saturating_sub(first_block)))
    }

    pub(crate) fn has_header_ahead(&self) -> bool {
        self.ahead.header.is_some_and(|start| start + self.reach() >= self.position)
    }

    /// Where the trailer, or else the last good block, ends.
    pub(crate) fn read_up_to(&self) -> u64 {
        let Some((_, extent)) = &self.closing else { return self.position };
        let copy = markers(&self.buffer, extent.clone())
            .find_map(|at| Record::read(&self.buffer, at).ok());
        copy.map_or(extent.end, |copy| copy.end_in(&self.buffer))
    }

    /// Takes more of the stream, and looks for records in the stretch that is still too short for a
    /// block.
    pub(crate) fn push(&mut self, chunk: &[u8]) {
        self.buffer.push(chunk);
        let (buffer, end) = (&self.buffer, self.buffer.end());
        let from = self.ahead.searched.max(end.saturating_sub(self.horizon()));
        let RecordsAhead { searched, trailers, header } = &mut self.ahead;
        *searched = end.saturating_sub(MARKER_BITS);
        for at in markers(buffer, from..end) {
            match Record::read(buffer, at) {
                Ok(record) if record.is_header() => *header = Some(at),
                Ok(_) => trailers
                    .extend(Trailer::read(buffer, at).filter(|read| !trailers.contains(read))),
                Err(Miss::NotYet) => *searched = at.min(*searched),
                Err(Miss::Absent) => {}
            }
            trailers.drain(..trailers.len().saturating_sub(MAX_TRAILERS_AHEAD));
        }
    }

    /// The trailers in the unread input that have come in full, and their extents.
    fn trailers_ahead(&self) -> impl DoubleEndedIterator<Item = &(Trailer, Range<u64>)> {
        let has_come = |(_, extent): &&(_, Range<u64>)| {
            self.position < extent.end && extent.end <= self.buffer.end() + self.burst()
        };
        self.ahead.trailers.iter().filter(has_come)
    }

    /// Whether enough input has come to decode a block at `position`.
    fn has_room_after(&self, position: u64) -> bool {
        position + self.horizon() <= self.buffer.end()
            || self.trailers_ahead().any(|(_, extent)| position < extent.end)
    }

    /// Whether enough input has come to decode the next block. A trailer inside that block may be
    /// part of the file, so it counts only if it [fits](Self::fits).
    fn can_step(&self) -> bool {
        let block_end = self.position + MARKER_BITS + self.code.full.bits();
        let settles = |(trailer, extent): &(Trailer, Range<u64>)| {
            let is_sound = trailer.length.is_multiple_of(self.code.payload_len() as u64)
                == (trailer.last_length == 0);
            block_end <= extent.start + self.reach() || is_sound && self.fits(trailer, extent)
        };
        self.position + self.horizon() <= self.buffer.end() || self.trailers_ahead().any(settles)
    }

    /// Whether the stretch before a trailer is just long enough for the partial block that the
    /// trailer announces.
    fn fits(&self, trailer: &Trailer, extent: &Range<u64>) -> bool {
        last_block_start(trailer, extent).abs_diff(self.position) <= self.reach()
    }

    /// Reads one block or one marker, and returns whether there was enough input for that. `ended`
    /// says that the buffer will not grow.
    pub(crate) fn step(
        &mut self,
        ended: bool,
        assembler: &mut Assembler,
    ) -> Result<bool, StreamError> {
        match self.state {
            State::InStep if ended || self.can_step() => self.read_next(assembler)?,
            State::InStep => return Ok(false),
            State::Lost { from, previous } => {
                let found = markers(&self.buffer, from..u64::MAX).next();
                let from = found.unwrap_or(from.max(self.buffer.end().saturating_sub(MARKER_BITS)));
                self.state = State::Lost { from, previous };
                match found.filter(|&marker| ended || self.has_room_after(marker)) {
                    Some(marker) => self.try_marker(marker, previous, assembler)?,
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    /// Lets the buffer forget what no later step will read.
    pub(crate) fn forget_the_past(&mut self) {
        let needed_from = match self.state {
            State::InStep => self.position,
            State::Lost { from, .. } => from,
        };
        self.buffer.forget_before(needed_from.saturating_sub(self.horizon()));
    }

    fn read_next(&mut self, assembler: &mut Assembler) -> Result<(), StreamError> {
        let (format, buffer, position) = (&self.code.full, &self.buffer, self.position);
        let found = match self.lookahead.take(format, buffer, position) {
            None => self
                .search
                .near(format, buffer, position)
                .map(|extent| (&self.search.block, extent)),
            found => found,
        };
        if let Some((block, extent)) = found {
            self.position =
                accept(block, extent, position, format.bits(), reach(format), assembler)?;
            return Ok(());
        }
        // A file can be made to hold a false trailer. The true one comes later, and fits.
        let from = position.saturating_sub(self.reach());
        let trailers: Vec<_> = markers(buffer, from..position + self.horizon())
            .filter_map(|at| Trailer::read(buffer, at))
            .collect();
        match trailers.iter().rfind(|(trailer, extent)| self.fits(trailer, extent)) {
            Some((trailer, extent)) => self.close(trailer, extent.clone(), assembler),
            None => {
                self.state = State::Lost { from, previous: from };
                Ok(())
            }
        }
    }

    /// Tries the block that ends at a marker, and the block or trailer that begins there. A block
    /// is tried only if it has room between two markers, so crowded markers cost nothing and the
    /// time stays linear.
    fn try_marker(
        &mut self,
        marker: u64,
        previous: u64,
        assembler: &mut Assembler,
    ) -> Result<(), StreamError> {
        self.look_for_other_stream(marker, assembler);
        if self.closing.is_some() || assembler.other_stream.is_some() {
            self.state = State::Lost { from: marker + 1, previous: marker };
            return Ok(());
        }
        let (format, buffer) = (&self.code.full, &self.buffer);
        self.slips.note_marker(marker, MARKER_BITS + format.bits());
        let ending = (marker >= previous.max(self.position) + room(format))
            .then(|| self.search.before(format, buffer, marker))
            .flatten();
        if ending.is_none()
            && let Some((trailer, extent)) = Trailer::read(buffer, marker)
        {
            return self.close(&trailer, extent, assembler);
        }
        let found = ending.or_else(|| self.search.after_marker_if_clear(format, buffer, marker));
        self.state = State::Lost { from: marker + 1, previous: marker };
        if let Some(extent) = found.filter(|extent| extent.end > self.position) {
            self.position = accept(
                &self.search.block,
                extent,
                self.position,
                format.bits(),
                self.reach(),
                assembler,
            )?;
            self.state = State::InStep;
        }
        Ok(())
    }

    /// Notes another stream, if `marker` begins a header or a trailer that is not this stream's.
    /// After this stream's trailer, a foreign block counts too.
    fn look_for_other_stream(&mut self, marker: u64, assembler: &mut Assembler) {
        let is_foreign = match (Record::read(&self.buffer, marker), &self.closing) {
            (Ok(record), _) if record.is_header() => {
                let named = record.body.strip_prefix(&[VERSION]).and_then(Header::parse);
                match &named {
                    Some(named) if *named == self.code.header => {
                        assembler.provenance.note_header(record.extent.start);
                    }
                    // The other stream's trailer must not be taken for this stream's.
                    Some(_) => assembler.provenance.source = Source::Other,
                    None => {}
                }
                named.as_ref() != Some(&self.code.header)
            }
            (Ok(_), Some((own, _))) => {
                Trailer::read(&self.buffer, marker).is_none_or(|(read, _)| read != *own)
            }
            (Err(_), Some(_)) if assembler.out.report.other_stream().is_none() => {
                self.search.after_marker_if_clear(&self.code.full, &self.buffer, marker).is_some()
                    && assembler.provenance.matches(&self.search.block) == Some(false)
            }
            _ => false,
        };
        if is_foreign {
            assembler.other_stream = Some(marker);
        }
    }

    fn close(
        &mut self,
        trailer: &Trailer,
        extent: Range<u64>,
        assembler: &mut Assembler,
    ) -> Result<(), StreamError> {
        self.state = State::Lost { from: extent.end, previous: extent.end };
        if !assembler.admits(trailer, extent.start) {
            return Ok(());
        }
        assembler.believe(trailer.length, extent.start)?;
        let (payload, reach) = ((trailer.length % assembler.payload) as usize, self.reach());
        if let Some(format) = (payload > 0)
            .then(|| self.code.partial(payload, trailer.last_length as usize))
            .flatten()
            && let Some(found) =
                self.search.near(&format, &self.buffer, last_block_start(trailer, &extent))
            && self.search.block.index() == trailer.length / assembler.payload
        {
            self.position =
                accept(&self.search.block, found, self.position, format.bits(), reach, assembler)?;
        }
        assembler.close(Some(trailer));
        if extent.start > self.position + reach && assembler.out.report.faults().is_empty() {
            assembler.out.note(Fault::stray_bits(self.position..extent.start));
        }
        self.closing = Some((*trailer, extent));
        Ok(())
    }

    /// The fault in the input from the trailer on, if it has one. Ask only once the input has
    /// ended.
    pub(crate) fn fault_after_trailer(&self) -> Option<Fault> {
        let (end, burst, ones) =
            (self.closing.as_ref()?.1.end, self.burst(), self.buffer.end_of_ones());
        if self.buffer.end() + burst < end {
            Some(Fault::ShortTrailer)
        } else {
            // A burst in the padding can land up to a byte further on.
            (ones > end + burst + 8).then(|| Fault::stray_bits(end..ones))
        }
    }
}

/// Where the last block's marker should be, or the trailer if there is no partial block.
fn last_block_start(trailer: &Trailer, extent: &Range<u64>) -> u64 {
    let frame =
        if trailer.last_length == 0 { 0 } else { MARKER_BITS + u64::from(trailer.last_length) };
    extent.start.saturating_sub(frame)
}

/// Hands on a block of `bits` that was found at `extent`, and returns where the block ends. The
/// previous block ended at `position`.
fn accept(
    block: &Block,
    extent: Range<u64>,
    position: u64,
    bits: u64,
    reach: u64,
    assembler: &mut Assembler,
) -> Result<u64, StreamError> {
    let expected_end = position + MARKER_BITS + bits;
    let in_step = extent.end.abs_diff(expected_end) <= 2 * reach;
    if !in_step && extent.end > expected_end && assembler.comes_next(block.index()) {
        assembler.out.note(Fault::stray_bits(
            position..extent.start.saturating_sub(MARKER_BITS).max(position),
        ));
    }
    if assembler.add(block, extent.start)? {
        let slip = if in_step { extent.end as i64 - expected_end as i64 } else { 0 };
        assembler.out.report.count_block((block.was_damaged || slip != 0).then_some(slip));
    }
    Ok(extent.end)
}
