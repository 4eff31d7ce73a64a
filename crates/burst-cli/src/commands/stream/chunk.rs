//! A buffer to read into.

use std::io::{self, Read};

/// Large enough to keep all cores busy, and small enough to stay in their caches.
pub const BUFFER: usize = 1 << 20;

/// On AMD's Zen 3, the system copies a file several times more slowly into a buffer that begins a
/// few bytes after a page does. A large allocation begins just there.
const PAGE: usize = 1 << 12;

/// Up to [`BUFFER`] bytes, which begin where a page does.
pub struct Chunk {
    room: Vec<u8>,
    start: usize,
    len: usize,
}

impl Chunk {
    pub fn new() -> Self {
        let room = vec![0; BUFFER + PAGE];
        let start = room.as_ptr().addr().wrapping_neg() % PAGE;
        Self { room, start, len: 0 }
    }

    /// Replaces its bytes by those of one read.
    pub fn read_from(&mut self, source: &mut impl Read) -> io::Result<()> {
        self.len = source.read(&mut self.room[self.start..][..BUFFER])?;
        Ok(())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.room[self.start..][..self.len]
    }
}
