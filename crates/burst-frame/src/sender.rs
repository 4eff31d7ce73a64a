//! A live stream from a microcontroller.

use crate::bare::{self, STANDARD_BURST, STANDARD_MODULUS, Sizes};
use crate::beacon::{Beacon, Closing, Group, PIECE_SPACING};
use crate::name::Name;
use crate::record::{HEADER, Kinds, LONE_HEADER};
use crate::wire::{Symbols, Wire};
use core::fmt;
use embedded_io::{ErrorType, Write};
use xxhash_rust::xxh64::Xxh64;

const SIZES: Sizes = Sizes::new(256, STANDARD_BURST);

/// A group ends once it has this many bytes. A reader keeps a group in memory until then.
const GROUP: u32 = 1 << 16;

/// The most bytes of the stream between two beacons, while it is all in full blocks.
const BLOCK_SPACING: usize = 1 << 13;

/// The link, with the form of its bytes.
struct Line<W> {
    link: W,
    symbols: Symbols,
    is_msb_first: bool,
    /// The stream's bytes since the last beacon.
    since_beacon: usize,
}

impl<W: Write> Line<W> {
    /// Sends what `write` makes, and with `flush` its last bits too. It stops at the first error.
    fn send(
        &mut self,
        flush: bool,
        write: impl FnOnce(&mut dyn FnMut(&[u8])),
    ) -> Result<(), W::Error> {
        let (mut result, mut batch, mut len) = (Ok(()), [0; 32], 0);
        let mut out = |byte: u8| {
            (batch[len], len) =
                (if self.is_msb_first { byte.reverse_bits() } else { byte }, len + 1);
            if len == batch.len() {
                if result.is_ok() {
                    result = self.link.write_all(&batch);
                }
                len = 0;
            }
        };
        write(&mut |bytes| {
            self.since_beacon += bytes.len();
            for &byte in bytes {
                self.symbols.push(byte, 8, &mut out);
            }
        });
        if flush {
            self.symbols.flush(&mut out);
        }
        result.and_then(|()| self.link.write_all(&batch[..len]))
    }
}

/// Sends a live stream through any [`embedded_io::Write`], with no heap and about 500 bytes of
/// state. See the crate's example.
///
/// Data goes out in blocks of 256 bytes, and [`flush`](Write::flush) sends what there is. Each
/// block or flushed piece survives any edit within 24 neighbouring bits. There is no parity, so
/// worse damage leaves a hole, which the receiver reports.
///
/// An error of the link is returned, and the bytes that it cut short become such a hole. The sender
/// can go on after it.
pub struct Sender<W> {
    line: Line<W>,
    group: Group,
    /// The group's bytes that have gone out, and their check.
    sent: u32,
    hasher: Xxh64,
    /// The first `len` bytes wait.
    waiting: [u8; SIZES.shard],
    len: usize,
}

impl<W> fmt::Debug for Sender<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender").field("waiting", &self.len).finish_non_exhaustive()
    }
}

impl<W: Write> Sender<W> {
    /// A sender on `link`. In the binary form, a byte's lowest bit counts as first, as on a UART.
    ///
    /// `run` should differ each time that the device starts: a random number, or a count of its
    /// starts. It is how a receiver tells a new stream from the old one. With the same number, a
    /// receiver sees the restart only because the data goes back to its start, and may lose lines
    /// if the first beacon is lost.
    pub fn new(link: W, wire: Wire, run: u32) -> Self {
        let line = Line { link, symbols: Symbols::new(wire), is_msb_first: false, since_beacon: 0 };
        let group = Group {
            tag: run,
            salt: Some(run),
            is_live: true,
            lacks_parity: true,
            ..Group::default()
        };
        Self { line, group, sent: 0, hasher: Xxh64::new(0), waiting: [0; SIZES.shard], len: 0 }
    }

    /// A sender in the binary form, for a link that sends a byte's highest bit first, as most
    /// radios do.
    pub fn msb_first(link: W, run: u32) -> Self {
        let mut sender = Self::new(link, Wire::Binary, run);
        sender.line.is_msb_first = true;
        sender
    }

    /// Sends what waits and the stream's end, and returns the link. A sensor need never call it.
    pub fn finish(mut self) -> Result<W, W::Error> {
        self.send_waiting()?;
        let closing =
            Closing { length: self.sent, parity: 0, check: self.hasher.digest(), is_last: true };
        self.group.closing = Some(closing);
        let end = self.sent.next_multiple_of(SIZES.shard as u32);
        (0..2).try_for_each(|_| self.send_beacon(HEADER, end))?;
        self.flush()?;
        Ok(self.line.link)
    }

    fn send_beacon(&mut self, kinds: Kinds, place: u32) -> Result<(), W::Error> {
        let beacon = Beacon { group: self.group, place, is_marked: false, code: &SIZES.to_bytes() };
        let result = self.line.send(false, |mut out| beacon.write(kinds, &mut out));
        self.line.since_beacon = 0;
        result
    }

    fn send_waiting(&mut self) -> Result<(), W::Error> {
        let (len, is_block) = (self.len, self.len == SIZES.shard);
        if len == 0 {
            return Ok(());
        }
        // Among blocks a damaged beacon would break the chain of repairs, so there it has two
        // copies.
        match (self.sent, is_block) {
            (0, _) => self.send_beacon(HEADER, 0)?,
            (place, true) if self.line.since_beacon >= BLOCK_SPACING => {
                self.send_beacon(HEADER, place)?;
            }
            _ => {}
        }
        let (name, data) = (Name::of_data(self.group.key(), self.sent), &mut self.waiting[..len]);
        self.hasher.update(data);
        (self.sent, self.len) = (self.sent + len as u32, 0);
        if self.sent >= GROUP {
            let (offset, previous) =
                (self.group.offset + u64::from(self.sent), self.hasher.digest());
            (self.group, self.sent) = (Group { offset, previous, ..self.group }, 0);
            self.hasher.reset(previous);
        }
        self.line.send(false, |mut out| {
            if is_block {
                bare::write_block(&STANDARD_MODULUS, name, data, &mut out);
            } else {
                bare::write_piece(&STANDARD_MODULUS, name, data, &mut out);
            }
        })?;
        // This comes after the piece, since a link that wakes from sleep loses the first byte of
        // each line.
        if !is_block && self.sent > 0 && self.line.since_beacon >= PIECE_SPACING {
            self.send_beacon(LONE_HEADER, self.sent)
        } else {
            Ok(())
        }
    }
}

impl<W: Write> ErrorType for Sender<W> {
    type Error = W::Error;
}

impl<W: Write> Write for Sender<W> {
    fn write(&mut self, data: &[u8]) -> Result<usize, W::Error> {
        // A full block goes out only now, so that an error never comes with data that was taken.
        if self.len == SIZES.shard {
            self.send_waiting()?;
        }
        let count = data.len().min(SIZES.shard - self.len);
        self.waiting[self.len..][..count].copy_from_slice(&data[..count]);
        self.len += count;
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), W::Error> {
        self.send_waiting()?;
        self.line.send(true, |_| {})?;
        self.line.link.flush()
    }
}
