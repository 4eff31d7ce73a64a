//! How much of the input one decoder reads, and how far its stream has come.

use crate::header::record::Record;

/// What a decoder does when another stream begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    /// It reports the other stream and reads on, since its own may go on or come again.
    #[default]
    AllInput,
    /// The same, but a live stream stops where another live one begins. Its sender has restarted.
    UntilRestart,
    /// It stops. The other stream is the next one, and no fault.
    OneStream,
}

impl Scope {
    /// Whether a stream stops at `other`, which is a record of another.
    pub(crate) fn stops_at(self, other: &Record, is_live: bool) -> bool {
        match self {
            Self::AllInput => false,
            Self::UntilRestart => is_live && other.is_live(),
            Self::OneStream => true,
        }
    }
}

/// How far a stream has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Neither all of the file nor the stream's end has come.
    Underway,
    /// The file is whole, but the stream's end has not come.
    WholeBeforeEnd,
    /// The stream's end has come and the file is not whole, but more input could make it so.
    EndedWithHoles,
    /// The stream's end has come, and more input would change nothing in the file.
    Ended,
}
