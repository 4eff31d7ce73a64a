//! Moving bytes from a source through a converter to a target.

use super::feed::{Event, Feed, SENDER_WIND_DOWN};
use crate::failure::Failure;
use crate::files::source::Source;
use crate::files::target::Target;
use crate::progress;
use burst_stream::{Paced, StreamError};
use std::io::{self, Write};
use std::num::NonZeroU64;

/// Writes what `produce` appends to its buffer, until it says that there is no more. One chunk is
/// written while the next is made, so that no core waits for the disk.
pub fn write_while(
    mut write: impl FnMut(&[u8]) -> Result<(), Failure> + Send,
    mut produce: impl FnMut(&mut Vec<u8>) -> Result<bool, Failure> + Send,
) -> Result<(), Failure> {
    let (mut ready, mut next, mut more) = (Vec::new(), Vec::new(), true);
    // From within the pool, `produce` stays on one thread and keeps its cache.
    rayon::scope(|_| {
        while more {
            next.clear();
            let (produced, written) = if ready.is_empty() {
                (produce(&mut next), Ok(()))
            } else if rayon::current_num_threads() == 1 {
                write(&ready)?;
                (produce(&mut next), Ok(()))
            } else {
                rayon::join(|| produce(&mut next), || write(&ready))
            };
            written?;
            more = produced?;
            std::mem::swap(&mut ready, &mut next);
        }
        write(&ready)
    })
}

pub fn refuse_terminal(out: &Target) -> Result<(), Failure> {
    if out.is_terminal() {
        Err(Failure::input(format!(
            "{} is your own terminal, which binary data would upset; send the stream to a pipe, or name a file or a serial port with -o",
            out.name
        )))
    } else {
        Ok(())
    }
}

/// Passes each write on at once.
struct Unbuffered<'a>(&'a mut Target);

impl Write for Unbuffered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).and_then(|()| self.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Passes each event of `source` through `convert`, up to its end, and commits what that appends.
/// `is_live` takes an error of the source for its end, and reports it only afterwards.
/// `pace` is the most bytes that are written in a second.
pub fn pump(
    source: Source,
    mut out: Target,
    is_live: bool,
    pace: Option<NonZeroU64>,
    mut convert: impl FnMut(Event, &mut Vec<u8>) -> Result<(), StreamError> + Send,
) -> Result<(), Failure> {
    // A slow output shows how far things are better than the input does.
    let (is_slow, is_hidden) = (out.port().is_some() || pace.is_some(), out.is_terminal());
    let is_file = source.size().is_some();
    let bar = progress::bytes(source.size().filter(|_| !is_slow), is_hidden);
    let (mut feed, step) =
        (Feed::new(source, SENDER_WIND_DOWN), if is_slow { 1 << 10 } else { usize::MAX });
    let mut link: Box<dyn Write + Send> = match pace {
        Some(pace) => Box::new(Paced::new(Unbuffered(&mut out), pace)),
        None => Box::new(Unbuffered(&mut out)),
    };
    let written = bar.clone();
    let write = move |bytes: &[u8]| {
        for chunk in bytes.chunks(step) {
            link.write_all(chunk)?;
            written.inc(if is_slow { chunk.len() as u64 } else { 0 });
        }
        Ok(())
    };
    write_while(write, |converted| {
        loop {
            let event = feed.next()?;
            if let Event::End = event {
                return match feed.hang_up.take_if(|_| !is_live) {
                    Some(error) => Err(error.into()),
                    None => Ok(convert(Event::End, converted).map(|()| false)?),
                };
            }
            if let (Event::Data(chunk), false) = (&event, is_slow) {
                bar.inc(chunk.len() as u64);
            }
            convert(event, converted)?;
            // A plain file never keeps us waiting, so all of the next group is made during the
            // write.
            if !is_file || !converted.is_empty() {
                return Ok(true);
            }
        }
    })?;
    out.commit()?;
    feed.hang_up.map_or(Ok(()), |error| Err(error.into()))
}
