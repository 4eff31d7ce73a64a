//! Following the blocks along the stream, and finding them again after damage.

use super::assembly::Assembly;
use super::lookahead::Lookahead;
use super::packer::VERSION;
use super::trailer::Trailer;
use crate::blocks::budget::Budget;
use crate::blocks::code::BlockCode;
use crate::blocks::marked::Block;
use crate::blocks::record::{Header, MARKER_BITS, Record, markers};
use crate::blocks::search::{Search, reach, room};
use crate::error::StreamError;
use crate::report::Fault;
use crate::wire::tape::Tape;
use std::ops::Range;

pub(crate) struct Tracker {
    code: BlockCode,
    tape: Tape,
    /// Where the header or the last good block ended.
    position: u64,
    state: State,
    /// The trailer and where it should end, once it has been read. What follows is only inspected.
    closing: Option<(Trailer, u64)>,
    /// How far the tape has been searched for a trailer ahead of the blocks, and the last one there.
    peeked: u64,
    sighted: Option<(Trailer, Range<u64>)>,
    lookahead: Lookahead,
    search: Search,
}

#[derive(Clone, Copy)]
enum State {
    /// The next block should begin at `position`.
    InStep,
    /// It does not. Markers from `from` on are tried, and the last one was at `previous`.
    Lost { from: u64, previous: u64 },
}

impl Tracker {
    pub(crate) fn new(
        code: BlockCode,
        tape: Tape,
        header: Range<u64>,
        budget: Budget,
        assembly: &mut Assembly,
    ) -> Self {
        if header.start > reach(&code.full) {
            assembly.out.report.add(Fault::stray_bits(0..header.start));
        }
        let (lookahead, search) = (Lookahead::default(), Search::new(budget));
        Self {
            code,
            tape,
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
        let is_last =
            |(_, place): &(Trailer, Range<u64>)| self.tape.end() <= place.end + self.burst() + 8;
        match self.closing {
            Some((_, end)) => end <= self.tape.end() + self.burst(),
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
        let (tape, end) = (&self.tape, self.tape.end());
        let from = self.peeked.max(end.saturating_sub(self.horizon()));
        let latest = markers(tape, from..end).filter_map(|at| Trailer::read(tape, at)).last();
        (self.sighted, self.peeked) =
            (latest.or(self.sighted.take()), end.saturating_sub(Trailer::BITS));
    }

    /// The sighted trailer and where it lies, once it has all come.
    fn trailer_ahead(&self) -> Option<&(Trailer, Range<u64>)> {
        self.sighted.as_ref().filter(|(_, place)| place.end <= self.tape.end() + self.burst())
    }

    /// Whether all has come that a block at `position` needs to be judged by.
    fn has_room_behind(&self, position: u64) -> bool {
        position + self.horizon() <= self.tape.end()
            || self.trailer_ahead().is_some_and(|(_, place)| position < place.end)
    }

    /// The same for the next block, but a trailer inside it may be part of the file, and so counts
    /// only if it fits.
    fn can_step(&self) -> bool {
        let block_end = self.position + MARKER_BITS + self.code.full.bits();
        let settles = |(trailer, place): &(Trailer, Range<u64>)| {
            let is_sound = trailer.length.is_multiple_of(self.code.payload_len() as u64)
                == (trailer.last_length == 0);
            block_end <= place.start + self.reach() || is_sound && self.fits(trailer, place)
        };
        self.position + self.horizon() <= self.tape.end()
            || self.trailer_ahead().is_some_and(settles)
    }

    /// Whether a trailer leaves just the room for its partial block.
    fn fits(&self, trailer: &Trailer, place: &Range<u64>) -> bool {
        last_block_start(trailer, place).abs_diff(self.position) <= self.reach()
    }

    pub(crate) fn push(
        &mut self,
        piece: &[u8],
        ended: bool,
        assembly: &mut Assembly,
    ) -> Result<(), StreamError> {
        self.tape.push(piece);
        self.peek();
        let needed_from = loop {
            match self.state {
                State::InStep if ended || self.can_step() => self.step(assembly)?,
                State::InStep => break self.position,
                State::Lost { from, previous } => {
                    let found = markers(&self.tape, from..u64::MAX).next();
                    let from =
                        found.unwrap_or(from.max(self.tape.end().saturating_sub(MARKER_BITS)));
                    self.state = State::Lost { from, previous };
                    match found {
                        Some(marker) if ended || self.has_room_behind(marker) => {
                            self.try_marker(marker, previous, assembly)?
                        }
                        _ => break from,
                    }
                }
            }
        };
        self.tape.forget_before(needed_from.saturating_sub(self.horizon()));
        if ended {
            self.end(assembly);
        }
        Ok(())
    }

    fn step(&mut self, assembly: &mut Assembly) -> Result<(), StreamError> {
        let (format, tape, position) = (&self.code.full, &self.tape, self.position);
        let found = match self.lookahead.take(format, tape, position) {
            None => {
                self.search.near(format, tape, position).map(|place| (&self.search.block, place))
            }
            found => found,
        };
        if let Some((block, place)) = found {
            self.position = accept(block, place, position, format.bits(), reach(format), assembly)?;
            return Ok(());
        }
        // A file can be made to hold a false trailer. The true one comes later, and fits.
        let from = position.saturating_sub(self.reach());
        let trailers: Vec<_> = markers(tape, from..position + self.horizon())
            .filter_map(|at| Trailer::read(tape, at))
            .collect();
        match trailers.iter().rfind(|(trailer, place)| self.fits(trailer, place)) {
            Some((trailer, place)) => self.close(trailer, place.clone(), assembly),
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
        assembly: &mut Assembly,
    ) -> Result<(), StreamError> {
        self.look_for_other_stream(marker, assembly);
        if self.closing.is_some() {
            self.state = State::Lost { from: marker + 1, previous: marker };
            return Ok(());
        }
        let (format, tape) = (&self.code.full, &self.tape);
        let ending = (marker >= previous.max(self.position) + room(format))
            .then(|| self.search.before(format, tape, marker))
            .flatten();
        if ending.is_none()
            && let Some((trailer, place)) = Trailer::read(tape, marker)
        {
            return self.close(&trailer, place, assembly);
        }
        let found = ending.or_else(|| self.search.behind_if_clear(format, tape, marker));
        self.state = State::Lost { from: marker + 1, previous: marker };
        if let Some(place) = found.filter(|place| place.end > self.position) {
            self.position = accept(
                &self.search.block,
                place,
                self.position,
                format.bits(),
                self.reach(),
                assembly,
            )?;
            self.state = State::InStep;
        }
        Ok(())
    }

    /// Notes a header or a trailer at `marker` that is not this stream's, or behind the trailer a
    /// block that is not.
    fn look_for_other_stream(&mut self, marker: u64, assembly: &mut Assembly) {
        let is_foreign = match (Record::read(&self.tape, marker), self.closing) {
            (Ok(record), _) if record.is_header() => {
                let named = record.body.strip_prefix(&[VERSION]).and_then(Header::parse);
                named.as_ref() != Some(&self.code.header)
            }
            (Ok(_), Some((own, _))) => {
                Trailer::read(&self.tape, marker).is_none_or(|(read, _)| read != own)
            }
            (Err(_), Some(_)) if assembly.out.report.other_stream().is_none() => {
                if self.search.behind_if_clear(&self.code.full, &self.tape, marker).is_some() {
                    assembly.compare(&self.search.block, marker);
                }
                false
            }
            _ => false,
        };
        if is_foreign {
            assembly.out.report.note_other_stream(marker / 8);
        }
    }

    fn close(
        &mut self,
        trailer: &Trailer,
        place: Range<u64>,
        assembly: &mut Assembly,
    ) -> Result<(), StreamError> {
        assembly.believe(trailer.length, place.start)?;
        let (payload, reach) = ((trailer.length % assembly.payload) as usize, self.reach());
        if let Some(format) = (payload > 0)
            .then(|| self.code.partial(payload, trailer.last_length as usize))
            .flatten()
            && let Some(found) =
                self.search.near(&format, &self.tape, last_block_start(trailer, &place))
            && self.search.block.index() == trailer.length / assembly.payload
        {
            self.position =
                accept(&self.search.block, found, self.position, format.bits(), reach, assembly)?;
        }
        assembly.close(Some(trailer));
        if place.start > self.position + reach && assembly.out.report.faults().is_empty() {
            assembly.out.report.add(Fault::stray_bits(self.position..place.start));
        }
        self.closing = Some((*trailer, place.end));
        self.state = State::Lost { from: place.end, previous: place.end };
        Ok(())
    }

    fn end(&self, assembly: &mut Assembly) {
        let burst = self.burst();
        match self.closing {
            Some((_, end)) if self.tape.end() + burst < end => {
                assembly.out.report.add(Fault::ShortTrailer)
            }
            // A burst in the padding can land up to a byte further on.
            Some((_, end)) if self.tape.end_of_ones() > end + burst + 8 => {
                assembly.out.report.add(Fault::stray_bits(end..self.tape.end_of_ones()))
            }
            Some(_) => {}
            None => assembly.close(None),
        }
    }
}

/// Where the last block's marker should be, or the trailer if there is no partial block.
fn last_block_start(trailer: &Trailer, place: &Range<u64>) -> u64 {
    let frame =
        if trailer.last_length == 0 { 0 } else { MARKER_BITS + u64::from(trailer.last_length) };
    place.start.saturating_sub(frame)
}

/// Hands on a block of `bits` that was found at `place`, after one that ended at `position`, and
/// returns where it ends.
fn accept(
    block: &Block,
    place: Range<u64>,
    position: u64,
    bits: u64,
    reach: u64,
    assembly: &mut Assembly,
) -> Result<u64, StreamError> {
    let expected_end = position + MARKER_BITS + bits;
    let in_step = place.end.abs_diff(expected_end) <= 2 * reach;
    if !in_step && place.end > expected_end && assembly.comes_next(block.index()) {
        assembly.out.report.add(Fault::stray_bits(
            position..place.start.saturating_sub(MARKER_BITS).max(position),
        ));
    }
    if assembly.add(block, place.start)? {
        let slip = if in_step { place.end as i64 - expected_end as i64 } else { 0 };
        assembly.out.report.count_block((block.was_damaged || slip != 0).then_some(slip));
    }
    Ok(place.end)
}
