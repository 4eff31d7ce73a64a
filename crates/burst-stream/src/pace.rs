//! Sending no faster than a link can carry.

use std::io::{self, Write};
use std::num::NonZeroU64;
use std::time::{Duration, Instant};

/// A second's bytes go out in this many writes, so that even a small buffer further on takes each.
const WRITES_PER_SECOND: u64 = 100;

/// When the next bytes may go. Times count from any fixed moment.
#[derive(Debug)]
struct Pace {
    bytes_per_second: NonZeroU64,
    due: Duration,
}

impl Pace {
    fn step(&self) -> u64 {
        (self.bytes_per_second.get() / WRITES_PER_SECOND).max(1)
    }

    /// `bytes` went out at `now`. Time that passed unused is not made up for, since the link was
    /// idle then.
    fn count(&mut self, bytes: u64, now: Duration) {
        let nanos =
            (u128::from(bytes) * 1_000_000_000).div_ceil(self.bytes_per_second.get().into());
        self.due = self.due.max(now) + Duration::from_nanos(nanos as u64);
    }
}

/// Passes bytes on at a limited rate, and sleeps in between. It is for a radio or a modem that is
/// slower than its port, and drops what it has no room for.
///
/// ```
/// use burst_stream::{Decoder, Encoder, Paced, Writer};
/// use std::io::Write;
///
/// let port = Paced::new(Vec::new(), 100_000.try_into()?);
/// let mut writer = Writer::new(port, Encoder::with_overhead(0.05)?);
/// writer.write_all(b"slowly")?;
/// let sent = writer.finish()?.into_inner();
/// assert_eq!(Decoder::new().decode_all(&sent)?, b"slowly");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Paced<W> {
    inner: W,
    pace: Pace,
    began: Instant,
}

impl<W> Paced<W> {
    /// Writes to `inner` at no more than `bytes_per_second`. `inner` should have no buffer of its
    /// own.
    pub fn new(inner: W, bytes_per_second: NonZeroU64) -> Self {
        Self { inner, pace: Pace { bytes_per_second, due: Duration::ZERO }, began: Instant::now() }
    }

    /// Returns the inner writer.
    pub fn into_inner(self) -> W {
        self.inner
    }
}

impl<W: Write> Write for Paced<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        std::thread::sleep(self.pace.due.saturating_sub(self.began.elapsed()));
        let (now, step) = (self.began.elapsed(), self.pace.step().min(bytes.len() as u64));
        let count = self.inner.write(&bytes[..step as usize])?;
        self.pace.count(count as u64, now);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_second_has_more_than_its_bytes_and_one_write_even_after_a_pause() {
        for rate in [1, 7, 99, 960, 123_457] {
            let mut pace = Pace { bytes_per_second: rate.try_into().unwrap(), due: Duration::ZERO };
            let write = |index: u64| {
                let now = pace.due + Duration::from_secs(if index == 300 { 60 } else { 0 });
                pace.count(pace.step(), now);
                now
            };
            let times: Vec<Duration> = (0..600).map(write).collect();
            for (first, start) in times.iter().enumerate().take(450) {
                let second =
                    times[first..].iter().take_while(|&time| (*time - *start).as_secs() < 1);
                let bytes = second.count() as u64 * pace.step();
                assert!(bytes < rate + pace.step(), "{rate}: {bytes}");
                assert!(bytes >= rate || (150..300).contains(&first), "{rate}: {bytes}");
            }
        }
    }
}
