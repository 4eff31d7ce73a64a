//! Reading version 1, until the stream stops.

use super::assembler::Assembler;
use super::synchronizer::Synchronizer;
use crate::error::StreamError;
use crate::header::record::Header;
use crate::header::search::FoundHeader;
use crate::marked::code::{BlockCode, CodeOptions};
use crate::output::queue::Output;
use crate::report::{Advice, Fault, Report};
use crate::scope::{Progress, Scope};

pub(crate) struct Reader {
    pub(crate) sync: Synchronizer,
    pub(crate) assembler: Assembler,
    scope: Scope,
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
        let sync = Synchronizer::new(code, buffer, header.extent, options.budget, &mut assembler);
        Ok(Self { sync, assembler, scope, stop: None })
    }

    pub(crate) fn push(&mut self, chunk: &[u8]) -> Result<(), StreamError> {
        self.sync.push(chunk);
        self.read(false)?;
        self.sync.forget_the_past();
        Ok(())
    }

    /// Reads as far as the buffer goes, or up to the next stream. `ended` says that the buffer will not grow.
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
        // A header in the unread input is believed only after a pause, since a file can be made to hold a false
        // header.
        let may_be_cut = self.scope == Scope::OneStream && self.sync.has_header_ahead();
        match (self.sync.is_at_end(), self.sync.is_closed()) {
            (true, true) => Progress::Ended,
            (false, true) if self.assembler.out.report.is_file_whole() => Progress::WholeBeforeEnd,
            (true, false) => Progress::EndedWithHoles,
            (false, _) if may_be_cut => Progress::EndedWithHoles,
            (false, _) => Progress::Underway,
        }
    }

    pub(crate) fn advice(&self) -> Advice {
        match self.sync.was_cut_short() {
            true => Advice::Budget,
            false if self.sync.seems_cut_off() => Advice::SendAgain,
            false => Advice::Overhead { percent: overhead_for(&self.assembler.out.report) },
        }
    }
}

/// The overhead in percent at which version 2 should survive the link. The lost blocks of version 1 do not show
/// whether single errors or short holes caused them. The estimate assumes holes, which cost more.
fn overhead_for(report: &Report) -> u32 {
    let holes = report.faults().iter().filter_map(|fault| match fault {
        Fault::Lost(bytes) => Some((bytes.end - bytes.start) as f64),
        _ => None,
    });
    let (lost, longest) =
        holes.fold((0.0, 0.0_f64), |(sum, most), bytes| (sum + bytes, most.max(bytes)));
    let length = lost + report.recovered_bytes() as f64;
    // The longest hole must fit in the parity of one group, which has about 2 MiB. A short file has 2 KiB
    // more. These overheads leave 2%, 4%, 11% and 33% for parity.
    let longest = (longest - 2048.0) / length.min(f64::from(2 << 20));
    match lost / length {
        ..0.15 if longest <= 0.015 => 5,
        ..0.3 if longest <= 0.03 => 10,
        ..0.7 if longest <= 0.09 => 25,
        ..0.8 if longest <= 0.28 => 50,
        _ => 100,
    }
}
