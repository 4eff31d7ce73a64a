//! Room outside memory, for data that waits after a hole.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

pub(crate) trait Medium: Read + Write + Seek + Send + Sync {}

impl<M: Read + Write + Seek + Send + Sync> Medium for M {}

/// With a spill, each of its users keeps at most this many bytes in memory.
pub(crate) const IN_MEMORY: usize = 1 << 22;

#[derive(Default)]
pub(crate) struct Spill {
    pub(crate) medium: Option<Box<dyn Medium>>,
    /// Where the next bytes go, and how many of those before it are still wanted.
    end: u64,
    wanted: u64,
    /// A write has failed, so no more are tried.
    is_full: bool,
    /// Why a read failed. Data is then gone that was counted on.
    pub(crate) failure: Option<String>,
}

impl Spill {
    /// Where `bytes` were put, if there was room.
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Option<Range<u64>> {
        let medium = self.medium.as_mut().filter(|_| !self.is_full)?;
        let start = if self.wanted == 0 { 0 } else { self.end };
        self.is_full =
            medium.seek(SeekFrom::Start(start)).and_then(|_| medium.write_all(bytes)).is_err();
        (!self.is_full).then(|| {
            (self.end, self.wanted) =
                (start + bytes.len() as u64, self.wanted + bytes.len() as u64);
            start..self.end
        })
    }

    /// Gives back what was put at `range`, once.
    pub(crate) fn take(&mut self, range: Range<u64>) -> Option<Vec<u8>> {
        let (medium, mut bytes) =
            (self.medium.as_mut()?, vec![0; (range.end - range.start) as usize]);
        self.wanted -= range.end - range.start;
        let read =
            medium.seek(SeekFrom::Start(range.start)).and_then(|_| medium.read_exact(&mut bytes));
        read.inspect_err(|error: &io::Error| self.failure = Some(error.to_string()))
            .ok()
            .map(|()| bytes)
    }
}
