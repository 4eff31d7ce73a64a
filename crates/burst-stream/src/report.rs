//! What a decoder repaired, and what it could not.

use crate::wire::form::BitOrder;
use std::fmt;
use std::ops::Range;

/// Beyond this many faults the last one takes in the rest, so that memory stays bounded.
const MAX_FAULTS: usize = 1 << 18;

/// Damage that the code does not correct. Ranges count bytes from 0 and leave out their end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// These bytes of the file are lost.
    Lost(Range<u64>),
    /// The stream has no trailer, so all of the file from this byte on is lost.
    LostFrom(u64),
    /// The block with these bytes of the file came twice or out of order.
    Misplaced(Range<u64>),
    /// These bytes of the *stream* belong to no block.
    Stray(Range<u64>),
    /// The stream ends inside its trailer.
    ShortTrailer,
    /// Each block passed its check, but together they are not the file. No byte can be trusted.
    Mismatch,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lost(bytes) => write!(f, "lost bytes {bytes:?}"),
            Self::LostFrom(start) => {
                write!(f, "lost bytes {start}.. (the end of the stream is cut off or destroyed)")
            }
            Self::Misplaced(bytes) => write!(f, "bytes {bytes:?} came twice or out of order"),
            Self::Stray(bytes) => write!(f, "bytes {bytes:?} of the stream belong to no block"),
            Self::ShortTrailer => write!(f, "the stream is cut off inside its trailer"),
            Self::Mismatch => write!(f, "lost bytes 0.. (the check of the whole file fails)"),
        }
    }
}

/// What a [`Decoder`](crate::Decoder) has found so far. `Display` is a one-line summary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) bit_order: Option<BitOrder>,
    pub(crate) length: Option<u64>,
    pub(crate) recovered_bytes: u64,
    pub(crate) blocks: u64,
    pub(crate) repaired_blocks: u64,
    pub(crate) bits_lost: u64,
    pub(crate) bits_added: u64,
    faults: Vec<Fault>,
}

impl Report {
    /// The stream's bit order, once its header is found.
    pub fn bit_order(&self) -> Option<BitOrder> {
        self.bit_order
    }

    /// The file's length, once the trailer is found.
    pub fn length(&self) -> Option<u64> {
        self.length
    }

    /// The number of blocks that were recovered.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// How many of them had been damaged.
    pub fn repaired_blocks(&self) -> u64 {
        self.repaired_blocks
    }

    /// The damage beyond repair. There is none exactly when the file came back whole and the
    /// stream was nothing more than it.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Whether all of the file has come and passed its check, whatever else was wrong with the stream.
    pub fn is_file_whole(&self) -> bool {
        let spares_file = |fault: &Fault| {
            matches!(fault, Fault::Misplaced(_) | Fault::Stray(_) | Fault::ShortTrailer)
        };
        self.length.is_some() && self.faults.iter().all(spares_file)
    }

    pub(crate) fn add(&mut self, fault: Fault) {
        let full = self.faults.len() >= MAX_FAULTS;
        match (self.faults.last_mut(), &fault) {
            (Some(Fault::Lost(last)), Fault::Lost(next))
            | (Some(Fault::Misplaced(last)), Fault::Misplaced(next))
                if last.end == next.start || full && last.start <= next.start =>
            {
                last.end = last.end.max(next.end)
            }
            (_, Fault::Misplaced(_) | Fault::Stray(_)) if full => {}
            _ => self.faults.push(fault),
        }
    }

    pub(crate) fn describe_faults(&self) -> String {
        const SHOWN: usize = 8;
        let mut parts: Vec<String> = self.faults.iter().take(SHOWN).map(Fault::to_string).collect();
        parts.extend(
            (self.faults.len() > SHOWN).then(|| format!("and {} more", self.faults.len() - SHOWN)),
        );
        parts.join("; ")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.faults.contains(&Fault::Mismatch) {
            return write!(f, "read {} bytes that cannot be trusted", self.recovered_bytes);
        }
        write!(f, "recovered {}", self.recovered_bytes)?;
        if let Some(length) = self.length.filter(|&length| length != self.recovered_bytes) {
            write!(f, " of {length}")?;
        }
        write!(f, " bytes; repaired {} of {} blocks", self.repaired_blocks, self.blocks)?;
        if !self.is_file_whole() {
            write!(f, " found")?;
        }
        if self.bits_lost + self.bits_added > 0 {
            write!(f, " (bits lost: {}, added: {})", self.bits_lost, self.bits_added)?;
        }
        Ok(())
    }
}
