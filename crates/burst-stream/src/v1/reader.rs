//! Reading version 1, until the stream stops.

use super::advice::Damage;
use super::assembler::Assembler;
use super::synchronizer::Synchronizer;
use crate::diagnosis::{Advice, Diagnosis};
use crate::error::StreamError;
use crate::header::record::Header;
use crate::header::search::FoundHeader;
use crate::marked::code::{BlockCode, CodeOptions};
use crate::output::queue::Output;
use crate::scope::{Progress, Scope};

pub(crate) struct Reader {
    pub(crate) sync: Synchronizer,
    pub(crate) assembler: Assembler,
    scope: Scope,
    /// The position at which the first block begins.
    first_block: u64,
    /// The position at which the next stream begins, once reading has stopped there.
    stop: Option<u64>,
}

impl Reader {
    /// Takes `out` only if the header is valid. After an error the caller still has it.
    pub(crate) fn new(
        FoundHeader { header, buffer, .. }: FoundHeader,
        options: &CodeOptions,
        scope: Scope,
        out: &mut Output,
    ) -> Result<Self, StreamError> {
        let named = Header::parse(&header.body[1..]).ok_or_else(StreamError::malformed)?;
        let code = BlockCode::from_header(named, options)?;
        let mut assembler = Assembler::new(std::mem::take(out), code.payload_len());
        let first_block = header.extent.end;
        let sync = Synchronizer::new(code, buffer, header.extent, options.budget, &mut assembler);
        Ok(Self { sync, assembler, scope, first_block, stop: None })
    }

    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<(), StreamError> {
        self.sync.push(chunk);
        self.read(false)?;
        self.sync.forget_the_past();
        Ok(())
    }

    /// Reads as far as the buffer goes, or up to the next stream. `ended` says that the buffer will
    /// not grow.
    fn read(&mut self, ended: bool) -> Result<(), StreamError> {
        let is_one_stream = self.scope == Scope::OneStream;
        while !(self.stop.is_some() || is_one_stream && self.sync.is_closed())
            && self.sync.step(ended, &mut self.assembler)?
        {
            match self.assembler.other_stream.take() {
                Some(start) if is_one_stream => self.stop = Some(start),
                Some(start) => self.assembler.out.note_other_stream(start / 8),
                None => {}
            }
        }
        Ok(())
    }

    /// Ends the stream, since no more input will come.
    pub(crate) fn close(&mut self) -> Result<(), StreamError> {
        self.sync.buffer.close();
        self.read(true)?;
        if !self.sync.is_closed() {
            self.assembler.close(None);
        } else if self.scope != Scope::OneStream {
            self.sync
                .fault_after_trailer()
                .into_iter()
                .for_each(|fault| self.assembler.out.note(fault));
        }
        Ok(())
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    /// The position from which the input is no part of this stream, as far as is known.
    pub(crate) fn used_up_to(&self) -> u64 {
        self.stop.into_iter().fold(self.sync.read_up_to(), u64::min)
    }

    pub(crate) fn progress(&self) -> Progress {
        // A header in the unread input is believed only after a pause, since a file can be made to
        // hold a false header.
        let may_be_cut = self.scope == Scope::OneStream && self.sync.has_header_ahead();
        match (self.sync.is_at_end(), self.sync.is_closed()) {
            (true, true) => Progress::Ended,
            (false, true) if self.assembler.out.report.is_file_whole() => Progress::WholeBeforeEnd,
            (true, false) => Progress::EndedWithHoles,
            (false, _) if may_be_cut => Progress::EndedWithHoles,
            (false, _) => Progress::Underway,
        }
    }

    pub(crate) fn diagnosis(&self) -> Diagnosis {
        if self.sync.was_cut_short() {
            return Advice::Budget.into();
        }
        if self.sync.seems_cut_off() {
            return Advice::SendAgain.into();
        }
        let damage = Damage {
            report: &self.assembler.out.report,
            payload: self.sync.code().payload_len() as f64,
            is_irregular: self.sync.slips.are_irregular(),
            lengths: self.sync.sent_and_came(self.first_block),
        };
        damage.diagnosis()
    }
}
