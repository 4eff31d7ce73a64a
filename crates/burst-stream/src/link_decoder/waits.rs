//! How long to wait, on a link that has no end of input, before a stream counts as over.

use crate::scope::Progress;
use std::time::Duration;

/// After a stream that needs nothing more, this much quiet shows that no noise and no other file
/// follows.
const AFTER_END: Duration = Duration::from_millis(250);

/// This much quiet shows that no repeat follows a stream with holes, or that the stream of a whole
/// file has lost its end. The time is long enough to start a sender again.
const FOR_MORE: Duration = Duration::from_secs(2);

/// Before a sender ends, it also waits for its serial adapter to run empty. This is twice the bytes
/// that an adapter holds.
const DRAINING_BYTES: u32 = 512;

/// If bytes keep coming after a stream and bring no block of that stream, they are searched for
/// this long.
const FOR_NOISE: Duration = Duration::from_secs(3);

/// A repeat that has lost its first beacon is recognised within this many bytes, which are two of
/// the longest bare blocks.
const BYTES_TO_A_BLOCK: u32 = 8 << 10;

/// A start bit, eight data bits and a stop bit.
const BITS_PER_BYTE: u32 = 10;

/// A time in which the stream has brought no new block, and its progress has not been
/// [`Progress::Underway`].
#[derive(Clone, Copy, Debug)]
struct Standstill {
    blocks: u64,
    /// When the first input of the standstill came.
    noise_since: Option<Duration>,
}

#[derive(Debug, Default)]
pub(super) struct Waits {
    /// The time of a byte on the line, or zero if that is unknown.
    byte_time: Duration,
    latest_input: Option<Duration>,
    standstill: Option<Standstill>,
}

impl Waits {
    pub(super) fn set_baud(&mut self, baud: u32) {
        self.byte_time = Duration::from_secs(BITS_PER_BYTE.into()) / baud.max(1);
    }

    pub(super) fn begin_anew(&mut self) {
        (self.latest_input, self.standstill) = (None, None);
    }

    /// Whether the stream is over at `now`. `has_input` says that bytes have come since the last
    /// call.
    pub(super) fn is_over(
        &mut self,
        now: Duration,
        has_input: bool,
        progress: Progress,
        blocks: u64,
    ) -> bool {
        let latest_input =
            *self.latest_input.insert(self.latest_input.filter(|_| !has_input).unwrap_or(now));
        let for_more = FOR_MORE + DRAINING_BYTES * self.byte_time;
        let (quiet, noise) = match progress {
            Progress::Underway => {
                self.standstill = None;
                return false;
            }
            Progress::Ended => (AFTER_END, FOR_NOISE),
            Progress::WholeBeforeEnd => (for_more, FOR_NOISE),
            Progress::EndedWithHoles => (for_more, FOR_NOISE + BYTES_TO_A_BLOCK * self.byte_time),
        };
        let earlier =
            self.standstill.filter(|old| old.blocks == blocks || progress == Progress::Ended);
        let noise_since = earlier.and_then(|old| old.noise_since.or(has_input.then_some(now)));
        self.standstill = Some(Standstill { blocks, noise_since });
        now.saturating_sub(latest_input) > quiet
            || noise_since.is_some_and(|since| now.saturating_sub(since) > noise)
    }
}
