//! Feeding a link's decoder with input and with the time.

use super::chunk::BUFFER;
use super::feed::{Event, Feed, RECEIVER_WIND_DOWN};
use crate::args::Recover;
use crate::failure::Failure;
use crate::files::source::Source;
use crate::progress;
use burst_stream::{Decoder, HexText, LinkDecoder};
use indicatif::ProgressBar;
use std::time::{Duration, Instant};

/// A link's speed is measured only over at least this long.
const SHORTEST_MEASURE: Duration = Duration::from_millis(500);

/// Why no more input is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum InputEnd {
    Closed,
    TimedOut,
}

/// The input since the current stream was turned to.
#[derive(Default)]
pub struct Arrivals {
    pub bytes: u64,
    /// When the first chunk came and how long it was, and when the latest came.
    first: Option<(Instant, u64)>,
    latest: Option<Instant>,
}

impl Arrivals {
    fn count(&mut self, bytes: usize) {
        self.bytes += bytes as u64;
        self.first.get_or_insert((*self.latest.insert(Instant::now()), self.bytes));
    }

    pub fn bytes_per_second(&self) -> Option<f64> {
        let (first, before) = self.first?;
        let time = Some(self.latest? - first).filter(|&time| time >= SHORTEST_MEASURE)?;
        Some((self.bytes - before) as f64 / time.as_secs_f64())
    }
}

pub struct Listener {
    pub link: LinkDecoder,
    pub feed: Feed,
    pub bar: ProgressBar,
    pub arrivals: Arrivals,
    pub input_end: Option<InputEnd>,
    pub is_port: bool,
    /// A plain file has no pauses, so it is read to its end, whatever is in it.
    pub is_file: bool,
    hex: Option<HexText>,
    timeout: Option<Duration>,
    began: Instant,
    buffer: Vec<u8>,
}

impl Listener {
    pub fn new(args: &Recover, source: Source, link: LinkDecoder, hides_progress: bool) -> Self {
        let (size, baud) = (source.size(), source.port().map(|port| port.baud));
        Self {
            link: baud.into_iter().fold(link, LinkDecoder::with_baud),
            feed: Feed::new(source, RECEIVER_WIND_DOWN),
            bar: progress::bytes(size, args.quiet || hides_progress),
            arrivals: Arrivals::default(),
            input_end: None,
            is_port: baud.is_some(),
            is_file: size.is_some(),
            hex: args.hex.then(HexText::new),
            timeout: args.timeout,
            began: Instant::now(),
            buffer: vec![0; BUFFER / 16],
        }
    }

    /// Appends what is recovered, or else takes more input. Returns whether the stream may give
    /// more.
    pub fn step(&mut self, recovered: &mut Vec<u8>) -> Result<bool, Failure> {
        // A whole group is written while the next is read.
        while recovered.len() < 4 * BUFFER
            && let count @ 1.. = self.link.read(&mut self.buffer)
        {
            recovered.extend_from_slice(&self.buffer[..count]);
        }
        if !recovered.is_empty() || self.link.outcome().is_some() {
            return Ok(!recovered.is_empty());
        }
        match self.input_end {
            Some(_) => self.link.finish(),
            None => self.take_input()?,
        }
        Ok(true)
    }

    fn take_input(&mut self) -> Result<(), Failure> {
        let quiet = self.feed.quiet();
        match (self.feed.next()?, &mut self.hex) {
            (Event::Data(chunk), hex) => {
                self.bar.inc(chunk.len() as u64);
                self.arrivals.count(chunk.len());
                match hex {
                    Some(hex) => self.link.push(&hex.push(chunk)),
                    None => self.link.push(chunk),
                }
            }
            (Event::Pause, _) if self.timeout.is_some_and(|timeout| quiet > timeout) => {
                self.input_end = Some(InputEnd::TimedOut);
            }
            (Event::Pause, _) => {}
            (Event::End, _) => self.input_end = Some(InputEnd::Closed),
        }
        match (self.input_end, &mut self.hex) {
            (Some(_), Some(hex)) => self.link.push(&hex.finish()),
            (None, _) if !self.is_file => self.link.tick(self.began.elapsed()),
            _ => {}
        }
        Ok(())
    }

    pub fn next_stream(&mut self, decoder: Decoder) {
        let rest = self.link.take_rest();
        self.arrivals = Arrivals { bytes: rest.len() as u64, ..Arrivals::default() };
        self.link.next_stream(decoder);
        self.link.push(&rest);
    }
}
