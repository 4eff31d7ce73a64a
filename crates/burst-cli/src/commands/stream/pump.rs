//! Moving bytes from a source through a converter to a target.

use crate::failure::Failure;
use crate::files::{Source, Target};
use crate::progress;
use burst_stream::StreamError;
use std::io::{Read, Write};

/// Large enough to keep all cores busy, and small enough to stay in their caches.
pub const BUFFER: usize = 1 << 20;

/// Writes what `produce` puts in its buffer, until it says that there is no more. One piece is written
/// while the next is made, so that no core waits for the disk.
pub fn write_while(
    out: &mut Target,
    mut produce: impl FnMut(&mut Vec<u8>) -> Result<bool, Failure> + Send,
) -> Result<(), Failure> {
    let (mut ready, mut next, mut more) = (Vec::new(), Vec::new(), true);
    while more {
        let (written, produced) =
            rayon::join(|| out.write_all(&ready).and_then(|()| out.flush()), || produce(&mut next));
        written?;
        more = produced?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(out.write_all(&ready)?)
}

/// Passes each piece of `source` through `convert`, and writes what that appends.
pub fn pump(
    source: Source,
    out: &mut Target,
    mut convert: impl FnMut(&[u8], &mut Vec<u8>) -> Result<(), StreamError> + Send,
) -> Result<(), Failure> {
    if out.is_terminal() {
        return Err(Failure::input("a stream is not written to a terminal; use -o or a pipe"));
    }
    let (mut source, mut piece) =
        (progress::bytes(source.size()).wrap_read(source), vec![0; BUFFER]);
    write_while(out, |converted| {
        let count = source.read(&mut piece)?;
        converted.clear();
        convert(&piece[..count], converted)?;
        Ok(count > 0)
    })
}
