//! Feeding a decoder, and knowing when to stop on a link that has no end of input.

use super::feed::{BUFFER, Event, Feed};
use crate::failure::Failure;
use burst_stream::Decoder;
use indicatif::ProgressBar;
use std::time::{Duration, Instant};

/// Behind a whole stream, this much quiet shows that no noise and no second file follows.
const AFTER_END: Duration = Duration::from_millis(250);

/// This much quiet shows that no repeat follows a stream with holes, or that a whole file's stream
/// has lost its end.
const FOR_MORE: Duration = Duration::from_secs(2);

/// What goes on behind a stream's end is looked at for this long.
const LINGER: Duration = Duration::from_secs(3);

pub struct Listener {
    pub decoder: Decoder,
    pub feed: Feed,
    /// The quiet after which to give up, and whether that has happened.
    timeout: Option<Duration>,
    pub has_timed_out: bool,
    pub has_heard_anything: bool,
    /// How many of the report's faults have been looked at while the stream went on.
    pub told: usize,
    /// A plain file is read to its end, whatever is in it.
    is_file: bool,
    /// Since when the stream has been over, and how many blocks it had then.
    ended_since: Option<(Instant, u64)>,
    is_over: bool,
    buffer: Vec<u8>,
}

impl Listener {
    pub fn new(decoder: Decoder, feed: Feed, is_file: bool, timeout: Option<Duration>) -> Self {
        let buffer = vec![0; BUFFER / 16];
        Self {
            decoder,
            feed,
            timeout,
            has_timed_out: false,
            has_heard_anything: false,
            told: 0,
            is_file,
            ended_since: None,
            is_over: false,
            buffer,
        }
    }

    /// Appends what is recovered, or else takes more input. Returns whether there may be more.
    pub fn step(&mut self, recovered: &mut Vec<u8>, bar: &ProgressBar) -> Result<bool, Failure> {
        // A whole group is written while the next is read.
        while recovered.len() < 4 * BUFFER
            && let count @ 1.. = self.decoder.read(&mut self.buffer)
        {
            recovered.extend_from_slice(&self.buffer[..count]);
        }
        if !recovered.is_empty() || self.is_over {
            return Ok(!recovered.is_empty());
        }
        self.is_over = match self.feed.next()? {
            Event::Data(piece) => {
                bar.inc(piece.len() as u64);
                self.has_heard_anything = true;
                self.decoder.push(piece).is_err() || self.has_lingered()
            }
            Event::Pause => self.has_lingered() || self.is_quiet_for_good(),
            Event::End => true,
        };
        if self.is_over {
            // The decoder keeps its outcome.
            let _ = self.decoder.finish();
        }
        Ok(true)
    }

    fn has_lingered(&mut self) -> bool {
        let (report, has_ended) = (self.decoder.report(), self.decoder.has_ended());
        // A whole file's stream that brings no more blocks has lost its end.
        let since = self.ended_since.filter(|&(_, blocks)| has_ended || blocks == report.blocks());
        let is_over = !self.is_file && (has_ended || report.is_file_whole());
        self.ended_since = is_over.then(|| since.unwrap_or((Instant::now(), report.blocks())));
        self.ended_since.is_some_and(|(since, _)| since.elapsed() > LINGER)
    }

    fn is_quiet_for_good(&mut self) -> bool {
        let (report, has_ended) = (self.decoder.report(), self.decoder.has_ended());
        let is_complete = report.is_file_whole() || report.is_live() && has_ended;
        let enough = match (has_ended, is_complete) {
            (true, true) => Some(AFTER_END),
            (false, false) => None,
            _ => Some(FOR_MORE),
        };
        self.has_timed_out = self.timeout.is_some_and(|timeout| self.feed.quiet() > timeout);
        self.has_timed_out || enough.is_some_and(|enough| self.feed.quiet() > enough)
    }
}
