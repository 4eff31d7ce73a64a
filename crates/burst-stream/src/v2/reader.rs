//! Reading version 2: the synchronizer's events go to the assembler, until the stream stops.

use super::assemble::assembler::Assembler;
use super::scheme::group_format::SchemeCache;
use super::sync::synchronizer::{Step, Synchronizer};
use crate::diagnosis::{Advice, Diagnosis};
use crate::error::StreamError;
use crate::header::record::Record;
use crate::header::search::FoundHeader;
use crate::marked::code::CodeOptions;
use crate::output::queue::Output;
use crate::scope::{Progress, Scope};
use crate::wire::bit_buffer::BitBuffer;

pub(crate) struct Reader {
    pub(crate) sync: Synchronizer,
    pub(crate) assembler: Assembler,
    scope: Scope,
    /// Where the first header begins. Records before that are what is left of an earlier stream.
    first_header: u64,
    /// The position at which the next stream begins, once reading has stopped there.
    stop: Option<u64>,
}

impl Reader {
    /// Takes `out` only if the header is valid. After an error the caller still has it.
    pub(crate) fn new(
        FoundHeader { header, buffer, .. }: FoundHeader,
        options: CodeOptions,
        scope: Scope,
        out: &mut Output,
    ) -> Result<Self, StreamError> {
        let sync = Synchronizer::new(buffer, &header, SchemeCache::new(options))?;
        let assembler = Assembler::new(std::mem::take(out));
        Ok(Self { sync, assembler, scope, first_header: header.copy.start, stop: None })
    }

    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<(), StreamError> {
        self.sync.buffer.push(chunk);
        self.read(false)?;
        self.sync.forget_the_past();
        Ok(())
    }

    fn apply_events(&mut self) -> Result<(), StreamError> {
        self.sync.events.drain(..).try_for_each(|event| self.assembler.apply(event))
    }

    /// Reads as far as the buffer goes, or up to the next stream. `ended` says that the buffer will
    /// not grow.
    fn read(&mut self, ended: bool) -> Result<(), StreamError> {
        while self.stop.is_none() {
            let step = self.sync.step(ended);
            self.apply_events()?;
            let (out, is_one_stream) = (&mut self.assembler.out, self.scope == Scope::OneStream);
            let other = match step? {
                Step::Advanced => continue,
                Step::NeedsInput => break,
                // A repeat fills the holes of a damaged file. After a whole file, a repeat is a
                // stream of its own.
                Step::Repeat(start) => {
                    self.stop = Some(start).filter(|_| is_one_stream && out.report.is_file_whole());
                    continue;
                }
                Step::Restart(start) => *self.stop.insert(start),
                Step::OtherStream(record) => {
                    let stops = record.copy.start > self.first_header
                        && self.scope.stops_at(&record, out.report.is_live);
                    self.stop = stops.then_some(record.extent.start);
                    record.extent.start
                }
            };
            if !is_one_stream {
                out.note_other_stream(other / 8);
            }
        }
        Ok(())
    }

    /// Whether `header`, which was found in another wire form, begins more of this file, and the
    /// file still needs more.
    pub(crate) fn goes_on_at(&mut self, header: &Record) -> bool {
        let is_done = self.scope == Scope::OneStream && self.assembler.out.report.is_file_whole();
        !is_done && self.stop.is_none() && self.sync.admits(header)
    }

    /// Goes on reading from `buffer`, which holds the input in the wire form of `header`.
    pub(crate) fn change_form(
        &mut self,
        buffer: BitBuffer,
        header: &Record,
    ) -> Result<(), StreamError> {
        self.read(true)?;
        if self.stop.is_none() {
            self.sync.change_form(buffer, header)?;
            self.first_header = header.copy.start;
            self.assembler.out.report.form = Some(self.sync.buffer.form);
        }
        self.push(&[])
    }

    /// Ends the stream, since no more input will come.
    pub(crate) fn close(&mut self) -> Result<(), StreamError> {
        self.sync.buffer.close();
        self.read(true)?;
        self.sync.finish(self.stop);
        if self.stop.is_none() && self.scope != Scope::OneStream {
            self.sync.note_noise_after_end();
        }
        self.apply_events()?;
        self.assembler.close()
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    /// The position from which the input is no part of this stream, as far as is known.
    pub(crate) fn used_up_to(&self) -> u64 {
        self.stop.into_iter().fold(self.sync.read_up_to(), u64::min)
    }

    pub(crate) fn progress(&self) -> Progress {
        let report = &self.assembler.out.report;
        let is_whole = report.is_file_whole();
        // Once a repeat has filled the holes, the rest of the repeat is of no use.
        let is_repeating =
            self.assembler.has_seen_end && is_whole && !self.sync.is_in_last_beacon();
        match (self.sync.is_at_end() || is_repeating, is_whole) {
            (true, false) if !report.is_live => Progress::EndedWithHoles,
            (true, _) => Progress::Ended,
            (false, true) => Progress::WholeBeforeEnd,
            (false, false) => Progress::Underway,
        }
    }

    pub(crate) fn diagnosis(&self) -> Diagnosis {
        if self.sync.was_cut_short() {
            return Advice::Budget.into();
        }
        let Assembler { out, adviser, .. } = &self.assembler;
        let end = self.stop.unwrap_or(self.sync.buffer.end());
        adviser.diagnosis(&out.report, self.used_up_to(), end)
    }
}
