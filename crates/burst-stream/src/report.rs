//! What a decoder repaired, and what it could not.

use crate::diagnosis::{Advice, Diagnosis, Symptom, wire_name};
use crate::wire::form::{BitOrder, Form};
use burst_frame::Wire;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};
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
    /// The stream has no end, so all of the file from this byte on is lost.
    LostFrom(u64),
    /// The block with these bytes of the file came twice or out of order.
    Misplaced(Range<u64>),
    /// These bytes of the *stream* belong to no block.
    Stray(Range<u64>),
    /// The stream ends inside its trailer.
    ShortTrailer,
    /// Each block passed its check, but together they are not the file. No byte can be trusted.
    Mismatch,
    /// These bytes of the file came, but may be wrong: they were repaired by a wide guess, or
    /// failed their group's check, and the parity was not enough to tell.
    Unchecked(Range<u64>),
    /// A live sender began a new stream, which was [followed](crate::LinkDecoder::follow_restarts)
    /// from this byte on. What it had sent just before may be lost. Later ranges count as if the
    /// two streams were one.
    Restart(u64),
}

impl Fault {
    /// These bits of the stream belong to no block.
    pub(crate) fn stray_bits(bits: Range<u64>) -> Self {
        Self::Stray(bits.start.div_ceil(8)..bits.end.div_ceil(8))
    }

    /// The same fault in a stream that comes after so many bytes of the file and of the input.
    pub(crate) fn moved_by(self, file: u64, input: u64) -> Self {
        let moved =
            |bytes: Range<u64>, by| bytes.start.saturating_add(by)..bytes.end.saturating_add(by);
        match self {
            Self::Lost(bytes) => Self::Lost(moved(bytes, file)),
            Self::Misplaced(bytes) => Self::Misplaced(moved(bytes, file)),
            Self::Unchecked(bytes) => Self::Unchecked(moved(bytes, file)),
            Self::Stray(bytes) => Self::Stray(moved(bytes, input)),
            Self::LostFrom(start) => Self::LostFrom(start.saturating_add(file)),
            Self::Restart(start) => Self::Restart(start.saturating_add(file)),
            Self::ShortTrailer | Self::Mismatch => self,
        }
    }

    fn to_json(&self) -> Value {
        let (kind, start, end) = match self {
            Self::Lost(bytes) => ("lost", Some(bytes.start), Some(bytes.end)),
            Self::LostFrom(start) => ("lost", Some(*start), None),
            Self::Misplaced(bytes) => ("misplaced", Some(bytes.start), Some(bytes.end)),
            Self::Stray(bytes) => ("stray", Some(bytes.start), Some(bytes.end)),
            Self::Restart(start) => ("restart", Some(*start), None),
            Self::ShortTrailer => ("short_trailer", None, None),
            Self::Mismatch => ("mismatch", None, None),
            Self::Unchecked(bytes) => ("unchecked", Some(bytes.start), Some(bytes.end)),
        };
        json!({ "kind": kind, "start": start, "end": end })
    }
}

/// The bursts that were repaired, by what they did to the stream's length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct BurstCounts {
    /// Those that made it shorter.
    pub lost: u64,
    /// Those that made it longer.
    pub added: u64,
    /// Those that changed bits and left their number.
    pub garbled: u64,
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
            Self::Restart(start) => write!(f, "the sender restarted after byte {start}"),
            Self::ShortTrailer => write!(f, "the stream is cut off inside its trailer"),
            Self::Mismatch => write!(f, "lost bytes 0.. (the check of the whole file fails)"),
            Self::Unchecked(bytes) => {
                write!(f, "bytes {bytes:?} could not be checked, and may be wrong")
            }
        }
    }
}

/// What a [`Decoder`](crate::Decoder) has found so far. `Display` is a one-line summary, and
/// `Serialize` gives what `burst recover --report` writes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) version: Option<u8>,
    pub(crate) form: Option<Form>,
    pub(crate) is_live: bool,
    pub(crate) length: Option<u64>,
    pub(crate) recovered_bytes: u64,
    pub(crate) blocks: u64,
    pub(crate) repaired_blocks: u64,
    pub(crate) rebuilt_blocks: u64,
    pub(crate) diagnosis: Diagnosis,
    bursts: BurstCounts,
    bits_lost: u64,
    bits_added: u64,
    parity_left: Option<i64>,
    other_stream: Option<u64>,
    faults: Vec<Fault>,
}

impl Report {
    /// The stream's format version, once its header is found.
    pub fn version(&self) -> Option<u8> {
        self.version
    }

    /// The stream's bit order, once its header is found.
    pub fn bit_order(&self) -> Option<BitOrder> {
        self.form.map(|form| form.order)
    }

    /// The stream's wire form, once its header is found.
    pub fn wire(&self) -> Option<Wire> {
        self.form.map(|form| form.wire)
    }

    /// Whether the link inverted every bit, once the header is found.
    pub fn is_inverted(&self) -> Option<bool> {
        self.form.map(|form| form.is_inverted)
    }

    /// Whether the input is a capture with one bit to a byte, once the header is found.
    pub fn is_unpacked(&self) -> Option<bool> {
        self.form.map(|form| form.is_unpacked)
    }

    /// How many bytes of the file have come.
    pub fn recovered_bytes(&self) -> u64 {
        self.recovered_bytes
    }

    /// How many bits the repaired bursts took from the stream.
    pub fn bits_lost(&self) -> u64 {
        self.bits_lost
    }

    /// How many bits the repaired bursts added to the stream.
    pub fn bits_added(&self) -> u64 {
        self.bits_added
    }

    /// Whether the stream is [live](crate::Protection::live).
    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// The file's length, once its end is reached.
    pub fn length(&self) -> Option<u64> {
        self.length
    }

    /// The number of blocks that were found. In version 2 that includes parity blocks and repeats.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// How many of them had been damaged.
    pub fn repaired_blocks(&self) -> u64 {
        self.repaired_blocks
    }

    /// The repaired bursts, by kind.
    pub fn bursts(&self) -> BurstCounts {
        self.bursts
    }

    /// How many blocks of the file were beyond repair, and were rebuilt from parity.
    pub fn rebuilt_blocks(&self) -> u64 {
        self.rebuilt_blocks
    }

    /// How many more blocks the worst group could have lost. Near 0 the link needs more overhead,
    /// and below 0 a group was that many short. It counts only the groups whose parity has begun to
    /// come.
    pub fn parity_left(&self) -> Option<i64> {
        self.parity_left
    }

    /// The byte of the input at which another file's stream was first seen. It was left out.
    pub fn other_stream(&self) -> Option<u64> {
        self.other_stream
    }

    /// What would have saved the file, once the stream has ended without it.
    pub fn advice(&self) -> Option<Advice> {
        self.diagnosis.advice
    }

    /// What was seen of the damage, once the stream has ended without the file.
    pub fn symptom(&self) -> Option<Symptom> {
        self.diagnosis.symptom
    }

    /// The damage beyond repair, and the noise and repeats. There is none exactly when the file
    /// came back whole and the stream was nothing more than it.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Whether all of the file has come and passed its check, whatever else was wrong with the
    /// stream.
    pub fn is_file_whole(&self) -> bool {
        let spares_file = |fault: &Fault| {
            matches!(fault, Fault::Misplaced(_) | Fault::Stray(_) | Fault::ShortTrailer)
        };
        self.length.is_some() && self.faults.iter().all(spares_file)
    }

    /// Whether the file is whole, and the input held no other.
    pub(crate) fn is_only_file_whole(&self) -> bool {
        self.is_file_whole() && self.other_stream.is_none()
    }

    /// Counts a block, and its burst if it had one that made it `slip` bits longer.
    pub(crate) fn count_block(&mut self, slip: Option<i64>) {
        self.blocks += 1;
        self.repaired_blocks += u64::from(slip.is_some());
        slip.inspect(|&slip| self.count_burst(slip));
    }

    pub(crate) fn count_burst(&mut self, slip: i64) {
        let (bursts, bits) = match slip {
            ..0 => (&mut self.bursts.lost, &mut self.bits_lost),
            0 => (&mut self.bursts.garbled, &mut 0),
            1.. => (&mut self.bursts.added, &mut self.bits_added),
        };
        (*bursts, *bits) = (*bursts + 1, *bits + slip.unsigned_abs());
    }

    pub(crate) fn note_parity_left(&mut self, blocks: i64) {
        self.parity_left = Some(self.parity_left.map_or(blocks, |least| least.min(blocks)));
    }

    pub(crate) fn note_other_stream(&mut self, byte: u64) {
        self.other_stream.get_or_insert(byte);
    }

    /// The stream that was cut off at this byte of the file, or that ended there, goes on as
    /// another.
    pub(crate) fn note_restart(&mut self, byte: u64) {
        self.faults.pop_if(|fault| matches!(fault, Fault::LostFrom(_)));
        self.length = None;
        self.other_stream = None;
        self.diagnosis = Diagnosis::default();
        self.add(Fault::Restart(byte));
    }

    pub(crate) fn add(&mut self, fault: Fault) {
        let full = self.faults.len() >= MAX_FAULTS;
        let fault = match fault {
            Fault::Unchecked(bytes) if full => Fault::Lost(bytes),
            fault => fault,
        };
        match (self.faults.last_mut(), &fault) {
            (Some(Fault::Lost(last)), Fault::Lost(next))
            | (Some(Fault::Unchecked(last)), Fault::Unchecked(next))
            | (Some(Fault::Misplaced(last)), Fault::Misplaced(next))
                if last.end == next.start || full && last.start <= next.start =>
            {
                last.end = last.end.max(next.end);
            }
            (_, Fault::Misplaced(_) | Fault::Stray(_) | Fault::Restart(_)) if full => {}
            _ => self.faults.push(fault),
        }
    }

    pub(crate) fn describe_failure(&self) -> String {
        if let Some(byte) = self.other_stream.filter(|_| self.is_file_whole()) {
            return format!(
                "the file is whole, but another file's stream begins near byte {byte}, and was left out"
            );
        }
        const SHOWN: usize = 8;
        let mut parts: Vec<String> = self.faults.iter().take(SHOWN).map(Fault::to_string).collect();
        parts.extend(
            (self.faults.len() > SHOWN).then(|| format!("and {} more", self.faults.len() - SHOWN)),
        );
        format!("the stream is damaged beyond repair: {}", parts.join("; "))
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
        if let Some(left) = self.parity_left {
            write!(f, "; rebuilt {} from parity", self.rebuilt_blocks)?;
            match left {
                // A group that has lost all its parity is of unknown size.
                0.. if !self.is_file_whole() => {}
                0.. => write!(f, ", and the worst group had {left} to spare")?,
                _ => write!(f, ", but the worst group was {} short", -left)?,
            }
        }
        Ok(())
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// One at a time, since there can be very many.
        struct Faults<'a>(&'a [Fault]);

        impl Serialize for Faults<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq(self.0.iter().map(Fault::to_json))
            }
        }

        let order =
            self.bit_order().map(|order| if order == BitOrder::Msb { "msb" } else { "lsb" });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("whole", &self.is_file_whole())?;
        map.serialize_entry("version", &self.version)?;
        map.serialize_entry("bit_order", &order)?;
        map.serialize_entry("wire", &self.wire().map(wire_name))?;
        map.serialize_entry("inverted", &self.is_inverted())?;
        map.serialize_entry("unpacked", &self.is_unpacked())?;
        map.serialize_entry("live", &self.is_live)?;
        map.serialize_entry("length", &self.length)?;
        map.serialize_entry("recovered_bytes", &self.recovered_bytes)?;
        map.serialize_entry("blocks", &self.blocks)?;
        map.serialize_entry("repaired_blocks", &self.repaired_blocks)?;
        map.serialize_entry("bursts", &self.bursts)?;
        map.serialize_entry("bits_lost", &self.bits_lost)?;
        map.serialize_entry("bits_added", &self.bits_added)?;
        map.serialize_entry("rebuilt_blocks", &self.rebuilt_blocks)?;
        map.serialize_entry("parity_left", &self.parity_left)?;
        map.serialize_entry("other_stream", &self.other_stream)?;
        map.serialize_entry("advice", &self.advice().map(Advice::to_json))?;
        if let Some(symptom) = self.symptom() {
            map.serialize_entry("symptom", &symptom.to_json())?;
        }
        map.serialize_entry("faults", &Faults(&self.faults))?;
        map.end()
    }
}
