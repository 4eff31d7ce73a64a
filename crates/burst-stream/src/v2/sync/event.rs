//! What the synchronizer tells the assembler, in the order of the stream.

use crate::v2::layout::Layout;
use crate::v2::scheme::unit::{Series, Unit};
use std::ops::Range;

#[derive(Debug)]
pub(crate) enum Event {
    /// The units from here on belong to this group.
    Group(Layout),
    Unit(Unit),
    /// This stands for a [`Unit`](Self::Unit) for each of its blocks.
    Series(Series),
    /// One copy of a beacon has been read. All of the beacon's copies lie at `extent`.
    Beacon {
        place: u32,
        extent: Range<u64>,
    },
    /// A beacon has said that the group has no more units.
    GroupEnd,
    /// A burst between two units made the stream this many bits longer, and damaged neither.
    Slip(i64),
    /// These bits belong to no unit.
    Stray(Range<u64>),
    /// This many bytes of a group were lost, perhaps to one burst of `bits` bits, which is too wide
    /// for the code.
    WideBurst {
        bits: u64,
        bytes: u32,
    },
    /// In one stretch, at least this many of the sent bits did not arrive.
    Hole(u64),
    /// The input is over, and the last of the file's data has not been read.
    NoEnd(Tail),
}

/// What came after the last unit that could be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tail {
    /// Little or nothing.
    CutOff,
    /// More bits than came before that unit, but far fewer than were sent. The link drops most of
    /// its bytes.
    Shortened,
    /// About as many bits as were sent.
    Garbled,
}
