//! From a damaged stream to the file.

use crate::capture::Capture;
use crate::diagnosis::{Advice, Diagnosis};
use crate::error::StreamError;
use crate::header::other_forms::OtherFormSearch;
use crate::header::record::{MARKER_BITS, Record};
use crate::header::search::{BACKLOG, FoundHeader, HeaderSearch};
use crate::marked::budget::Budget;
use crate::marked::code::{BlockCode, CodeOptions};
use crate::output::queue::Output;
use crate::report::Report;
use crate::scope::{Progress, Scope};
use crate::v1;
use crate::v2;
use crate::wire::CHUNK;
use crate::wire::bit_buffer::BitBuffer;
use burst_frame::beacon;
use std::fmt;
use std::io::{Read, Seek, Write};
use std::sync::Arc;

/// A chunk of up to this size comes from a slow link, so there is time to search it in every wire
/// form.
const SLOW_CHUNK: usize = 1 << 12;

/// Turns a stream back into its file, chunk by chunk and without I/O. It finds the version, the
/// code, the wire form, the bit order and the polarity by itself, after any amount of noise. It
/// also reads a capture with one bit to a byte.
///
/// After damage beyond repair it reads on, so that its [`Report`] names all that is lost, but it
/// hands out nothing past the first hole unless it is told to [keep going](Self::keep_going).
/// A [live](crate::Protection::live) stream may never end, so there that hole is an error at once.
///
/// It takes all of its input for one file. For a link that has no end of input, or that carries
/// several streams, put it in a [`LinkDecoder`](crate::LinkDecoder).
///
/// ```
/// use burst_stream::{Decoder, Encoder, Fault, StreamError};
///
/// let mut stream = Encoder::with_overhead(0.05)?.encode_all(&[1; 20_000])?;
/// stream.drain(5000..9000);
///
/// let (mut decoder, mut file) = (Decoder::new().keep_going(), vec![9; 30_000]);
/// decoder.push(&stream)?;
/// assert!(matches!(decoder.finish(), Err(StreamError::Damaged(_))));
/// assert_eq!(decoder.read(&mut file), 20_000);
/// let [Fault::Lost(hole)] = decoder.report().faults() else { panic!() };
/// assert_eq!((file[hole.start as usize], file[hole.end as usize]), (0, 1));
/// # Ok::<(), StreamError>(())
/// ```
pub struct Decoder {
    phase: Phase,
    options: CodeOptions,
    pub(crate) scope: Scope,
    other_forms: OtherFormSearch,
    capture: Capture,
    /// How many bytes have been pushed for this stream.
    received: u64,
    /// The first header, and the byte of the input at which it begins.
    first_header: Option<(Record, u64)>,
    /// The byte at which a stream in another wire form begins, if this one has stopped there.
    stop_in_other_form: Option<u64>,
    outcome: Option<Result<(), StreamError>>,
}

enum Phase {
    Searching(HeaderSearch, Box<Output>),
    One(Box<v1::reader::Reader>),
    Two(Box<v2::reader::Reader>),
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("report", self.report()).finish_non_exhaustive()
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::onto(Output::default(), CodeOptions::default(), Scope::default())
            .with_max_hole(Self::DEFAULT_MAX_HOLE)
    }
}

impl Decoder {
    /// How many bytes more than the stream has had may be missing, unless it is set: 256 MiB.
    pub const DEFAULT_MAX_HOLE: u64 = 1 << 28;

    /// The [budget](Self::with_budget), unless it is set: 2^30 steps.
    pub const DEFAULT_BUDGET: u64 = Budget::DEFAULT.0;

    /// A decoder for streams of built-in codes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands out all that survived, with zeros in the holes. The end is an error all the same.
    #[must_use]
    pub fn keep_going(mut self) -> Self {
        self.output().keep_going = true;
        self
    }

    /// Sets how many bytes more than the stream has had may be missing. An index or length that
    /// claims more is refused, so that a small stream cannot fill a disk with zeros.
    #[must_use]
    pub fn with_max_hole(mut self, bytes: u64) -> Self {
        self.output().max_hole = bytes;
        self
    }

    /// Sets what a header's code may cost, in steps of about a nanosecond. A built-in code that
    /// would take more to build is refused, with [`TooCostly`](burst_codes::BuildError::TooCostly).
    /// The search for damaged blocks guesses for that long at most, and again for each 64 KiB of
    /// input.
    #[must_use]
    pub fn with_budget(mut self, steps: u64) -> Self {
        self.options.budget = Budget(steps);
        self
    }

    /// Lets data that waits after a hole go to `file`, an empty temporary one, once there are some
    /// MiB of it. A stream of version 2 that is sent again can then fill a hole in a file of any
    /// size.
    ///
    /// Without it, 24 MiB can wait. Past that, a decoder that keeps going gives the hole up, and
    /// any other forgets the furthest data, which must then come again as well.
    #[must_use]
    pub fn with_spill(mut self, file: impl Read + Write + Seek + Send + Sync + 'static) -> Self {
        self.output().spill.medium = Some(Box::new(file));
        self
    }

    /// Has `codes` make a [custom](BlockCode::custom) code from the name and the block length in a
    /// header, or answer `None`.
    #[must_use]
    pub fn with_codes(
        mut self,
        codes: impl Fn(&str, usize) -> Option<Result<BlockCode, StreamError>> + Send + Sync + 'static,
    ) -> Self {
        self.options.custom = Some(Arc::new(codes));
        self
    }

    /// Takes the next chunk of the stream. [`read`](Self::read) what it gives before the next.
    /// After an error, or the end, further input is ignored and the outcome is repeated.
    pub fn push(&mut self, stream: &[u8]) -> Result<(), StreamError> {
        stream.chunks(CHUNK).try_for_each(|chunk| self.advance(chunk, false))
    }

    /// Ends the stream. `Ok` means that the bytes handed out, with those still to be
    /// [`read`](Self::read), are the whole file, and that the input held no other file's stream.
    ///
    /// In version 2, noise and repeats are only listed in the [report](Report::faults). In version
    /// 1 they are an error too, and [`Report::is_file_whole`] tells it from a loss.
    ///
    /// With a [spill](Self::with_spill), call it again after the last read, in case that failed.
    pub fn finish(&mut self) -> Result<(), StreamError> {
        self.advance(&[], true)
    }

    /// Moves recovered bytes into `buffer`, and returns their number: 0 if there are none just now.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.output().read(buffer)
    }

    /// What has been repaired and lost so far.
    pub fn report(&self) -> &Report {
        &self.out().report
    }

    /// Whether the sender has come to the end of its stream. On a link that has no end of input,
    /// call [`finish`](Self::finish) then. If the file is not whole, more input may still be a
    /// repeat that fills it in.
    pub fn has_ended(&self) -> bool {
        self.outcome.is_some()
            || matches!(self.progress(), Progress::Ended | Progress::EndedWithHoles)
    }

    /// The file of a whole stream.
    pub fn decode_all(self, stream: &[u8]) -> Result<Vec<u8>, StreamError> {
        let (mut decoder, mut file, mut buffer) = (self, Vec::new(), [0; 1 << 14]);
        decoder.push(stream)?;
        decoder.finish()?;
        while let count @ 1.. = decoder.read(&mut buffer) {
            file.extend_from_slice(&buffer[..count]);
        }
        decoder.finish().map(|()| file)
    }

    fn onto(out: Output, options: CodeOptions, scope: Scope) -> Self {
        Self {
            phase: Phase::Searching(HeaderSearch::new(), Box::new(out)),
            options,
            scope,
            other_forms: OtherFormSearch::default(),
            capture: Capture::default(),
            received: 0,
            first_header: None,
            stop_in_other_form: None,
            outcome: None,
        }
    }

    fn out(&self) -> &Output {
        match &self.phase {
            Phase::Searching(_, out) => out,
            Phase::One(reader) => &reader.assembler.out,
            Phase::Two(reader) => &reader.assembler.out,
        }
    }

    fn output(&mut self) -> &mut Output {
        match &mut self.phase {
            Phase::Searching(_, out) => out,
            Phase::One(reader) => &mut reader.assembler.out,
            Phase::Two(reader) => &mut reader.assembler.out,
        }
    }

    fn advance(&mut self, chunk: &[u8], ended: bool) -> Result<(), StreamError> {
        if let Some(outcome) = self.outcome() {
            return outcome;
        }
        let read = self.feed(chunk, ended);
        self.conclude(read, ended)
    }

    /// Sets the outcome, unless the stream goes on after what has just been `read`.
    fn conclude(&mut self, read: Result<(), StreamError>, ended: bool) -> Result<(), StreamError> {
        // Nothing more would be handed out, and the end of a live stream may never come.
        let is_stuck = self.report().is_live() && self.out().has_hole() && !self.out().keep_going;
        if read.is_ok() && !(ended || is_stuck || self.has_stopped()) {
            return Ok(());
        }
        let closed = read.and_then(|()| match &mut self.phase {
            Phase::Searching(..) => Err(StreamError::NoHeader),
            Phase::One(reader) => reader.close(),
            Phase::Two(reader) => reader.close(),
        });
        self.output().report.diagnosis = self.diagnosis(closed.is_ok()).unwrap_or_default();
        self.outcome.insert(closed.and_then(|()| self.verdict())).clone()
    }

    /// `is_read` says that the stream was read to its end, and not refused.
    fn diagnosis(&self, is_read: bool) -> Option<Diagnosis> {
        if self.report().is_file_whole() {
            return None;
        }
        let of_capture = self.report().wire().and_then(|wire| self.capture.in_form(wire));
        match &self.phase {
            Phase::Searching(search, _) => self.capture.without_header(search.backlog()),
            _ if of_capture.is_some() || !is_read => of_capture,
            Phase::One(reader) => Some(reader.diagnosis()),
            Phase::Two(reader) => {
                let diagnosis = reader.diagnosis();
                // To the reader, a stream in another form looked like its own, garbled.
                let seems_garbled =
                    diagnosis.symptom.is_some() || diagnosis.advice == Some(Advice::Slower);
                if seems_garbled && self.stop_in_other_form.is_some() {
                    return Some(Advice::SendAgain.into());
                }
                Some(diagnosis)
            }
        }
    }

    fn verdict(&self) -> Result<(), StreamError> {
        let report = self.report();
        let is_too_noisy = matches!(self.phase, Phase::One(..)) && !report.faults().is_empty();
        if report.is_only_file_whole() && !is_too_noisy {
            Ok(())
        } else {
            Err(StreamError::Damaged(Box::new(report.clone())))
        }
    }

    fn feed(&mut self, chunk: &[u8], ended: bool) -> Result<(), StreamError> {
        self.capture.push(chunk);
        self.received += chunk.len() as u64;
        self.output().received += chunk.len() as u64;
        let faults = self.report().faults().len();
        let is_astray = self.read_in_known_form(chunk)? || self.report().faults().len() > faults;
        let is_slow = self.scope == Scope::OneStream && chunk.len() <= SLOW_CHUNK;
        // In a form that is not plain some bytes stand for nothing, so a whole stream of those
        // would not show.
        if self
            .buffer()
            .is_some_and(|buffer| is_astray || ended || is_slow || !buffer.form.is_plain())
        {
            self.read_in_other_forms(chunk)
        } else {
            self.other_forms.pass(chunk);
            Ok(())
        }
    }

    /// Returns whether the end of `chunk` makes no sense in that form.
    fn read_in_known_form(&mut self, chunk: &[u8]) -> Result<bool, StreamError> {
        match &mut self.phase {
            Phase::Searching(search, _) => match search.push(chunk) {
                Some(found) => self.open(found).and_then(|()| self.read_in_known_form(&[])),
                None => Ok(false),
            },
            Phase::One(reader) => reader.push(chunk).map(|()| reader.sync.is_astray()),
            Phase::Two(reader) => {
                reader.push(chunk).map(|()| reader.has_stopped() || reader.sync.is_astray())
            }
        }
    }

    /// Follows this file's stream into another form, and stops at or reports any other stream that
    /// is there.
    fn read_in_other_forms(&mut self, chunk: &[u8]) -> Result<(), StreamError> {
        let Some(known) = self.buffer().map(|buffer| buffer.form) else { return Ok(()) };
        self.other_forms.search(chunk, known);
        while self.stop_in_other_form.is_none()
            && let Some(FoundHeader { header, buffer, byte }) = self.other_forms.next()
        {
            if let Phase::Two(reader) = &mut self.phase
                && reader.goes_on_at(&header)
            {
                reader.change_form(buffer, &header)?;
                continue;
            }
            let stops = self.scope.stops_at(&header, self.report().is_live());
            self.stop_in_other_form = stops.then_some(byte);
            if self.scope != Scope::OneStream {
                self.output().note_other_stream(byte);
            }
        }
        if self.buffer().is_some_and(|buffer| buffer.form != known) {
            self.other_forms.begin_anew();
        }
        Ok(())
    }

    fn open(&mut self, found: FoundHeader) -> Result<(), StreamError> {
        let (form, version) = (found.buffer.form, found.header.body.first().copied());
        self.first_header = Some((found.header.clone(), found.byte));
        let (options, scope) = (self.options.clone(), self.scope);
        self.phase = match version.ok_or_else(StreamError::malformed)? {
            v1::packer::VERSION => Phase::One(Box::new(v1::reader::Reader::new(
                found,
                &options,
                scope,
                self.output(),
            )?)),
            beacon::VERSION => {
                Phase::Two(Box::new(v2::reader::Reader::new(found, options, scope, self.output())?))
            }
            version => return Err(StreamError::Version(version)),
        };
        let report = &mut self.output().report;
        (report.version, report.form) = (version, Some(form));
        Ok(())
    }

    /// The input in the stream's form, once that is known.
    fn buffer(&self) -> Option<&BitBuffer> {
        self.used_part().map(|(buffer, _)| buffer)
    }

    /// That buffer, and the position from which it is no part of this stream, as far as is known.
    fn used_part(&self) -> Option<(&BitBuffer, u64)> {
        match &self.phase {
            Phase::Searching(..) => None,
            Phase::One(reader) => Some((&reader.sync.buffer, reader.used_up_to())),
            Phase::Two(reader) => Some((&reader.sync.buffer, reader.used_up_to())),
        }
    }

    /// Whether the stream has stopped where another begins.
    fn has_stopped(&self) -> bool {
        self.stop_in_other_form.is_some()
            || match &self.phase {
                Phase::Searching(..) => false,
                Phase::One(reader) => reader.has_stopped(),
                Phase::Two(reader) => reader.has_stopped(),
            }
    }
}

/// What a [`LinkDecoder`](crate::LinkDecoder) asks of its decoder.
impl Decoder {
    /// The outcome, once there is one.
    pub(crate) fn outcome(&self) -> Option<Result<(), StreamError>> {
        let failure = self.out().spill.failure.clone();
        failure.map(|cause| Err(StreamError::Spill(cause))).or_else(|| self.outcome.clone())
    }

    pub(crate) fn progress(&self) -> Progress {
        match &self.phase {
            Phase::Searching(..) => Progress::Underway,
            Phase::One(reader) => reader.progress(),
            Phase::Two(reader) => reader.progress(),
        }
    }

    pub(crate) fn received(&self) -> u64 {
        self.received
    }

    pub(crate) fn first_header(&self) -> Option<&Record> {
        self.first_header.as_ref().map(|(header, _)| header)
    }

    /// That of version 2, if the stream is of that version.
    pub(crate) fn synchronizer(&self) -> Option<&v2::sync::synchronizer::Synchronizer> {
        match &self.phase {
            Phase::Two(reader) => Some(&reader.sync),
            _ => None,
        }
    }

    /// Searches the latest input in the other wire forms, though it made sense in the known one.
    pub(crate) fn search_other_forms(&mut self) {
        if self.outcome.is_none() {
            let read = self.read_in_other_forms(&[]);
            // The outcome is kept.
            let _ = self.conclude(read, false);
        }
    }

    /// How many of the last bytes of `input`, which is what was last pushed, are no part of the
    /// stream. Call it once there is an outcome. Some of the stream always counts as used, so the
    /// next one differs.
    pub(crate) fn unused_len(&self, input: &[u8]) -> usize {
        let Some((_, first_byte)) = self.first_header else { return 0 };
        let since = |byte: u64| self.received.saturating_sub(byte).min(input.len() as u64) as usize;
        let after_marker = since(first_byte + MARKER_BITS / 8);
        let Some((buffer, used)) = self.used_part() else { return after_marker };
        let unused = buffer.bytes_from(used, input);
        match (self.stop_in_other_form, &self.outcome) {
            (Some(byte), _) => unused.max(since(byte)).min(after_marker),
            (None, Some(Ok(()) | Err(StreamError::Damaged(_)))) => unused,
            (None, _) => unused.min(after_marker),
        }
    }

    /// How many of the latest bytes are worth keeping for [`unused_len`](Self::unused_len).
    pub(crate) fn most_unused(&self) -> usize {
        // The longest block of version 1, and a backlog before a header in it.
        const MOST: usize = 2 * BACKLOG;
        match self.used_part() {
            Some((buffer, used)) if buffer.form.is_plain() => {
                let unused = (buffer.end().saturating_sub(used) / 8).min(MOST as u64);
                unused as usize + OtherFormSearch::MOST_UNSEEN
            }
            _ => MOST,
        }
    }

    /// Whether this is a live stream that has stopped at another, and whose output can go on.
    pub(crate) fn can_restart(&self) -> bool {
        let is_read = matches!(self.outcome(), Some(Ok(()) | Err(StreamError::Damaged(_))));
        is_read && self.has_stopped() && self.report().is_live() && self.out().keep_going
    }

    /// Goes on with another stream, which begins at this byte of the input, into the same output.
    pub(crate) fn restart(&mut self, input: u64) {
        let mut out = std::mem::take(self.output());
        out.restart(input);
        *self = Self::onto(out, std::mem::take(&mut self.options), self.scope);
    }
}
