//! From a damaged stream to the file.

use crate::error::StreamError;
use crate::header::other_forms::OtherFormSearch;
use crate::header::record::Header;
use crate::header::search::{FoundHeader, HeaderSearch};
use crate::marked::budget::Budget;
use crate::marked::code::{BlockCode, CodeOptions};
use crate::output::queue::Output;
use crate::report::{Advice, Report};
use crate::v1;
use crate::v2::assemble::assembler::Assembler;
use crate::v2::scheme::group_format::SchemeCache;
use crate::v2::sync::synchronizer::Synchronizer;
use crate::wire::CHUNK;
use crate::wire::symptoms::Symptoms;
use burst_frame::{Wire, beacon};
use std::fmt;
use std::io::{Read, Seek, Write};

/// Turns a stream back into its file, chunk by chunk and without I/O. It finds the version, the code,
/// the wire form, the bit order and the polarity by itself, after any amount of noise. It also reads
/// a capture with one bit to a byte.
///
/// After damage beyond repair it reads on, so that its [`Report`] names all that is lost, but it
/// hands out nothing past the first hole unless it is told to [keep going](Self::keep_going).
/// A [live](crate::Protection::live) stream may never end, so there that hole is an error at once.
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
    other_forms: OtherFormSearch,
    symptoms: Box<Symptoms>,
    outcome: Option<Result<(), StreamError>>,
}

enum Phase {
    Opening(HeaderSearch, Box<Output>),
    One(Box<v1::synchronizer::Synchronizer>, Box<v1::assembler::Assembler>),
    Two(Box<Synchronizer>, Box<Assembler>),
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("report", self.report()).finish_non_exhaustive()
    }
}

impl Default for Decoder {
    fn default() -> Self {
        let phase = Phase::Opening(HeaderSearch::new(), Box::default());
        Self {
            phase,
            options: CodeOptions::default(),
            other_forms: OtherFormSearch::default(),
            symptoms: Box::new(Symptoms::new()),
            outcome: None,
        }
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

    /// Sets what a header's code may cost, in steps of about a nanosecond. A built-in code that would
    /// take more to build is refused, with [`TooCostly`](burst_codes::BuildError::TooCostly). The
    /// search for damaged blocks guesses for that long at most, and again for each 64 KiB of input.
    #[must_use]
    pub fn with_budget(mut self, steps: u64) -> Self {
        self.options.budget = Budget(steps);
        self
    }

    /// Lets data that waits behind a hole go to `file`, an empty temporary one, once there are some
    /// MiB of it. A stream of version 2 that is sent again can then fill a hole in a file of any size.
    ///
    /// Without it, 24 MiB can wait. Past that, a decoder that keeps going gives the hole up, and any
    /// other forgets the furthest data, which must then come again as well.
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
        self.options.custom = Some(Box::new(codes));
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
    /// In version 2, noise and repeats are only listed in the [report](Report::faults). In version 1
    /// they are an error too, and [`Report::is_file_whole`] tells it from a loss.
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
    /// call [`finish`](Self::finish) then. If the file is not whole, more input may still be a repeat
    /// that fills it in.
    pub fn has_ended(&self) -> bool {
        self.outcome.is_some()
            || match &self.phase {
                Phase::Opening(..) => false,
                Phase::One(tracker, _) => tracker.is_at_end(),
                Phase::Two(walker, ledger) => {
                    let is_repeating = ledger.has_seen_end
                        && ledger.out.report.is_file_whole()
                        && !walker.is_in_last_beacon();
                    walker.is_at_end() || is_repeating
                }
            }
    }

    /// Whether more input could still change what is lost.
    pub(crate) fn awaits_repeat(&self) -> bool {
        match &self.phase {
            Phase::One(tracker, _) => !tracker.is_closed(),
            _ => !self.report().is_file_whole() && !self.report().is_live(),
        }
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

    /// The outcome, once there is one.
    pub(crate) fn outcome(&self) -> Option<Result<(), StreamError>> {
        let failure = self.out().spill.failure.clone();
        failure.map(|cause| Err(StreamError::Spill(cause))).or_else(|| self.outcome.clone())
    }

    fn out(&self) -> &Output {
        match &self.phase {
            Phase::Opening(_, out) => out,
            Phase::One(_, assembler) => &assembler.out,
            Phase::Two(_, ledger) => &ledger.out,
        }
    }

    fn output(&mut self) -> &mut Output {
        match &mut self.phase {
            Phase::Opening(_, out) => out,
            Phase::One(_, assembler) => &mut assembler.out,
            Phase::Two(_, ledger) => &mut ledger.out,
        }
    }

    fn advance(&mut self, chunk: &[u8], ended: bool) -> Result<(), StreamError> {
        if let Some(outcome) = self.outcome() {
            return outcome;
        }
        self.symptoms.push(chunk);
        let fed = self.feed(chunk, ended);
        // Nothing more would be handed out, and the end of a live stream may never come.
        let is_stuck = self.report().is_live() && self.out().has_hole() && !self.out().keep_going;
        if fed.is_ok() && !ended {
            return if is_stuck { self.advance(&[], true) } else { Ok(()) };
        }
        self.output().report.advice = self.advice();
        let outcome = fed.and_then(|()| self.verdict());
        self.outcome = Some(outcome.clone());
        outcome
    }

    fn advice(&self) -> Option<Advice> {
        let report = Some(self.report()).filter(|report| !report.is_file_whole())?;
        let wire = self
            .symptoms
            .remedy()
            .filter(|_| report.wire().is_none_or(|wire| wire == Wire::Binary));
        wire.map(Advice::Wire).or(match &self.phase {
            Phase::One(tracker, _) if tracker.was_hurried() => Some(Advice::Budget),
            Phase::Two(walker, _) if walker.was_hurried() => Some(Advice::Budget),
            Phase::One(..) => Some(Advice::Overhead { percent: 5 }),
            _ => report.advice,
        })
    }

    fn verdict(&self) -> Result<(), StreamError> {
        let report = self.report();
        let is_too_noisy = matches!(self.phase, Phase::One(..)) && !report.faults().is_empty();
        match report.is_file_whole() && report.other_stream().is_none() && !is_too_noisy {
            true => Ok(()),
            false => Err(StreamError::Damaged(Box::new(report.clone()))),
        }
    }

    fn feed(&mut self, chunk: &[u8], ended: bool) -> Result<(), StreamError> {
        self.output().received += chunk.len() as u64;
        let faults = self.report().faults().len();
        let is_astray = self.read_on(chunk, false)?;
        match self.report().form {
            // In the other forms some bytes stand for nothing, so a whole stream of those would not show.
            Some(form)
                if is_astray
                    || ended
                    || !form.is_plain()
                    || self.report().faults().len() > faults =>
            {
                self.other_forms.search(chunk, form);
                self.heed_other_forms()?;
            }
            _ => self.other_forms.pass(chunk),
        }
        if ended { self.read_on(&[], true).map(drop) } else { Ok(()) }
    }

    /// Reads `chunk` in the known form. Returns whether its end may be in another.
    fn read_on(&mut self, chunk: &[u8], ended: bool) -> Result<bool, StreamError> {
        match &mut self.phase {
            Phase::Opening(opening, _) => match opening.push(chunk, ended)? {
                Some(opened) => self.open(opened).and_then(|()| self.read_on(&[], ended)),
                None => Ok(false),
            },
            Phase::One(tracker, assembler) => {
                tracker.push(chunk, ended, assembler).map(|()| tracker.is_astray())
            }
            Phase::Two(walker, ledger) => {
                walker.push(chunk, ended, &mut **ledger)?;
                if ended {
                    ledger.close()?;
                }
                Ok(walker.is_astray())
            }
        }
    }

    /// Follows this file's stream into another form, and reports any other that is there.
    fn heed_other_forms(&mut self) -> Result<(), StreamError> {
        let known = self.report().form;
        while let Some(FoundHeader { header, buffer, byte }) = self.other_forms.next() {
            let form = buffer.form;
            if let Phase::Two(walker, ledger) = &mut self.phase
                && walker.follow(buffer, &header, &mut **ledger)?
            {
                ledger.out.report.form = Some(form);
            } else {
                self.output().report.note_other_stream(byte);
            }
        }
        if self.report().form != known {
            self.other_forms.begin_anew();
        }
        Ok(())
    }

    fn open(&mut self, FoundHeader { header, buffer, .. }: FoundHeader) -> Result<(), StreamError> {
        let form = buffer.form;
        self.phase = match header.body.split_first() {
            Some((&v1::packer::VERSION, body)) => {
                let named = Header::parse(body).ok_or_else(StreamError::malformed)?;
                let code = BlockCode::from_header(named, &self.options)?;
                let mut assembler = v1::assembler::Assembler::new(
                    std::mem::take(self.output()),
                    code.payload_len(),
                );
                let tracker = v1::synchronizer::Synchronizer::new(
                    code,
                    buffer,
                    header.extent,
                    self.options.budget,
                    &mut assembler,
                );
                Phase::One(Box::new(tracker), Box::new(assembler))
            }
            Some((&beacon::VERSION, _)) => {
                let mut ledger = Assembler::new(std::mem::take(self.output()));
                let walker = Synchronizer::new(
                    buffer,
                    &header,
                    SchemeCache::new(std::mem::take(&mut self.options)),
                    &mut ledger,
                )?;
                Phase::Two(Box::new(walker), Box::new(ledger))
            }
            Some((&version, _)) => return Err(StreamError::Version(version)),
            None => return Err(StreamError::malformed()),
        };
        let report = &mut self.output().report;
        (report.version, report.form) = (header.body.first().copied(), Some(form));
        Ok(())
    }
}
