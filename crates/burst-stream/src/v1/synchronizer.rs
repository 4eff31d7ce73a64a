//! Following the blocks along the stream, and finding them again after damage.

use super::assembler::Assembler;
use super::lookahead::Lookahead;
use super::packer::VERSION;
use super::trailer::Trailer;
use crate::error::StreamError;
use crate::header::record::{Header, MARKER_BITS, Record, markers};
use crate::marked::budget::Budget;
use crate::marked::code::BlockCode;
use crate::marked::format::Block;
use crate::marked::search::{BlockSearch, reach, room};
use crate::report::Fault;
use crate::wire::bit_buffer::BitBuffer;
use std::ops::Range;

pub(crate) struct Synchronizer {
    code: BlockCode,
    buffer: BitBuffer,
    /// Where the header or the last good block ended.
    position: u64,
    state: State,
    /// The trailer and where it should end, once it has been read. What follows is only inspected.
    closing: Option<(Trailer, u64)>,
    /// How far the buffer has been searched for a trailer ahead of the blocks, and the last one there.
    peeked: u64,
    sighted: Option<(Trailer, Range<u64>)>,
    lookahead: Lookahead,
    search: BlockSearch,
}

#[derive(Clone, Copy)]
enum State {
    /// The next block should begin at `position`.
    InStep,
    /// It does not. Markers from `from` on are tried, and the last one was at `previous`.
    Lost { from: u64, previous: u64 },
}

impl Synchronizer {
    pub(crate) fn new(
        code: BlockCode,
        buffer: BitBuffer,
        header: Range<u64>,
        budget: Budget,
        assembler: &mut Assembler,
    ) -> Self {
        if header.start > reach(&code.full) {
            assembler.out.report.add(Fault::stray_bits(0..header.start));
        }
        let (lookahead, search) = (Lookahead::default(), BlockSearch::new(budget));
        Self {
            code,
            buffer,
            position: header.end,
            state: State::InStep,
            closing: None,
            peeked: 0,
            sighted: None,
            lookahead,
            search,
        }
    }

    fn reach(&self) -> u64 {
        reach(&self.code.full)
    }

    /// How far from a block's start to look: past the block and a trailer behind it.
    fn horizon(&self) -> u64 {
        MARKER_BITS + self.code.full.bits() + Trailer::BITS + 2 * self.reach()
    }

    /// The most by which a burst can shorten the trailer.
    fn burst(&self) -> u64 {
        self.code.full.span.max(8)
    }

    /// Whether the trailer has all come, but for what a burst may have taken.
    pub(crate) fn is_at_end(&self) -> bool {
        let is_last = |(_, extent): &(Trailer, Range<u64>)| {
            self.buffer.end() <= extent.end + self.burst() + 8
        };
        match self.closing {
            Some((_, end)) => end <= self.buffer.end() + self.burst(),
            None => self.trailer_ahead().is_some_and(is_last),
        }
    }

    /// Whether the latest bits may be something else than this stream.
    pub(crate) fn is_astray(&self) -> bool {
        matches!(self.state, State::Lost { .. })
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closing.is_some()
    }

    /// Whether the budget has ever cut a search short.
    pub(crate) fn was_hurried(&self) -> bool {
        self.search.meter.has_refused
    }

    /// Looks for a trailer in the stretch that would otherwise wait for more of the stream.
    fn peek(&mut self) {
        let (buffer, end) = (&self.buffer, self.buffer.end());
        let from = self.peeked.max(end.saturating_sub(self.horizon()));
        let latest = markers(buffer, from..end).filter_map(|at| Trailer::read(buffer, at)).last();
        (self.sighted, self.peeked) =
            (latest.or(self.sighted.take()), end.saturating_sub(Trailer::BITS));
    }

    /// The sighted trailer and where it lies, once it has all come.
    fn trailer_ahead(&self) -> Option<&(Trailer, Range<u64>)> {
        self.sighted.as_ref().filter(|(_, extent)| extent.end <= self.buffer.end() + self.burst())
    }

    /// Whether all has come that a block at `position` needs to be judged by.
    fn has_room_behind(&self, position: u64) -> bool {
        position + self.horizon() <= self.buffer.end()
            || self.trailer_ahead().is_some_and(|(_, extent)| position < extent.end)
    }

    /// The same for the next block, but a trailer inside it may be part of the file, and so counts
    /// only if it fits.
    fn can_step(&self) -> bool {
        let block_end = self.position + MARKER_BITS + self.code.full.bits();
        let settles = |(trailer, extent): &(Trailer, Range<u64>)| {
            let is_sound = trailer.length.is_multiple_of(self.code.payload_len() as u64)
                == (trailer.last_length == 0);
            block_end <= extent.start + self.reach() || is_sound && self.fits(trailer, extent)
        };
        self.position + self.horizon() <= self.buffer.end()
            || self.trailer_ahead().is_some_and(settles)
    }

    /// Whether a trailer leaves just the room for its partial block.
    fn fits(&self, trailer: &Trailer, extent: &Range<u64>) -> bool {
        last_block_start(trailer, extent).abs_diff(self.position) <= self.reach()
    }

    pub(crate) fn push(
        &mut self,
        chunk: &[u8],
        ended: bool,
        assembler: &mut Assembler,
    ) -> Result<(), StreamError> {
        self.buffer.push(chunk);
        self.peek();
        let needed_from = loop {
            match self.state {
                State::InStep if ended || self.can_step() => self.step(assembler)?,
                State::InStep => break self.position,
                State::Lost { from, previous } => {
                    let found = markers(&self.buffer, from..u64::MAX).next();
                    let from =
                        found.unwrap_or(from.max(self.buffer.end().saturating_sub(MARKER_BITS)));
                    self.state = State::Lost { from, previous };
                    match found {
                        Some(marker) if ended || self.has_room_behind(marker) => {
                            self.try_marker(marker, previous, assembler)?
                        }
                        _ => break from,
                    }
                }
            }
        };
        self.buffer.forget_before(needed_from.saturating_sub(self.horizon()));
        if ended {
            self.end(assembler);
        }
        Ok(())
    }

    fn step(&mut self, assembler: &mut Assembler) -> Result<(), StreamError> {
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
    /// needs room between markers, so markers in a crowd cost nothing and the time stays linear.
    fn try_marker(
        &mut self,
        marker: u64,
        previous: u64,
        assembler: &mut Assembler,
    ) -> Result<(), StreamError> {
        self.look_for_other_stream(marker, assembler);
        if self.closing.is_some() {
            self.state = State::Lost { from: marker + 1, previous: marker };
            return Ok(());
        }
        let (format, buffer) = (&self.code.full, &self.buffer);
        let ending = (marker >= previous.max(self.position) + room(format))
            .then(|| self.search.before(format, buffer, marker))
            .flatten();
        if ending.is_none()
            && let Some((trailer, extent)) = Trailer::read(buffer, marker)
        {
            return self.close(&trailer, extent, assembler);
        }
        let found = ending.or_else(|| self.search.behind_if_clear(format, buffer, marker));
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

    /// Notes a header or a trailer at `marker` that is not this stream's, or behind the trailer a
    /// block that is not.
    fn look_for_other_stream(&mut self, marker: u64, assembler: &mut Assembler) {
        let is_foreign = match (Record::read(&self.buffer, marker), self.closing) {
            (Ok(record), _) if record.is_header() => {
                let named = record.body.strip_prefix(&[VERSION]).and_then(Header::parse);
                named.as_ref() != Some(&self.code.header)
            }
            (Ok(_), Some((own, _))) => {
                Trailer::read(&self.buffer, marker).is_none_or(|(read, _)| read != own)
            }
            (Err(_), Some(_)) if assembler.out.report.other_stream().is_none() => {
                if self.search.behind_if_clear(&self.code.full, &self.buffer, marker).is_some() {
                    assembler.compare(&self.search.block, marker);
                }
                false
            }
            _ => false,
        };
        if is_foreign {
            assembler.out.report.note_other_stream(marker / 8);
        }
    }

    fn close(
        &mut self,
        trailer: &Trailer,
        extent: Range<u64>,
        assembler: &mut Assembler,
    ) -> Result<(), StreamError> {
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
            assembler.out.report.add(Fault::stray_bits(self.position..extent.start));
        }
        self.closing = Some((*trailer, extent.end));
        self.state = State::Lost { from: extent.end, previous: extent.end };
        Ok(())
    }

    fn end(&self, assembler: &mut Assembler) {
        let burst = self.burst();
        match self.closing {
            Some((_, end)) if self.buffer.end() + burst < end => {
                assembler.out.report.add(Fault::ShortTrailer)
            }
            // A burst in the padding can land up to a byte further on.
            Some((_, end)) if self.buffer.end_of_ones() > end + burst + 8 => {
                assembler.out.report.add(Fault::stray_bits(end..self.buffer.end_of_ones()))
            }
            Some(_) => {}
            None => assembler.close(None),
        }
    }
}

/// Where the last block's marker should be, or the trailer if there is no partial block.
fn last_block_start(trailer: &Trailer, extent: &Range<u64>) -> u64 {
    let frame =
        if trailer.last_length == 0 { 0 } else { MARKER_BITS + u64::from(trailer.last_length) };
    extent.start.saturating_sub(frame)
}

/// Hands on a block of `bits` that was found at `extent`, after one that ended at `position`, and
/// returns where it ends.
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
        assembler.out.report.add(Fault::stray_bits(
            position..extent.start.saturating_sub(MARKER_BITS).max(position),
        ));
    }
    if assembler.add(block, extent.start)? {
        let slip = if in_step { extent.end as i64 - expected_end as i64 } else { 0 };
        assembler.out.report.count_block((block.was_damaged || slip != 0).then_some(slip));
    }
    Ok(extent.end)
}
