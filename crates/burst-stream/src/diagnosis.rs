//! Why a file was lost, and what would have saved it.

use burst_frame::Wire;
use serde_json::{Value, json};
use std::fmt;

/// What would have saved a file, as far as the damage tells. It is an estimate from one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// A stream of version 2 with this overhead.
    Overhead {
        /// The overhead in percent.
        percent: u32,
    },
    /// Blocks that survive a [wider burst](crate::Protection::with_burst).
    Burst {
        /// The burst size.
        bits: usize,
    },
    /// A wire form without the bytes that the link eats or changes.
    Wire(Wire),
    /// A larger [budget](crate::Decoder::with_budget): the search for a damaged block was cut
    /// short.
    Budget,
    /// The same stream again, right after this one. Its start, its end or a long stretch is
    /// missing.
    SendAgain,
    /// A stream with an overhead of 100%, sent several times in a row. No single stream would
    /// survive.
    Copies {
        /// How many times.
        count: u32,
    },
    /// A slower sender. The link drops much of what it is given. See [`Paced`](crate::Paced).
    Slower,
    /// The bytes themselves. The input is text that spells them in hexadecimal, which
    /// [`HexText`](crate::HexText) reads.
    Hexadecimal,
    /// Only the last word of each line. The input is a stream in the text form, with something
    /// before each line, such as its number.
    LastWords,
}

/// What was seen of the damage to a file that is lost. `Display` says it in words. There may be a
/// symptom without any [`Advice`], where no setting is known to help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symptom {
    /// A program took the bytes for UTF-8, and replaced those that are not by U+FFFD.
    ReplacedBytes,
    /// A program took each byte for a character, and saved those characters as UTF-8.
    ReencodedBytes,
    /// Hardly a block came undamaged. An [`Advice::Overhead`] is then only the best thing to try,
    /// since the link could not be measured.
    DenseErrors,
    /// As [`DenseErrors`](Self::DenseErrors), and the stream came longer than it was sent.
    #[non_exhaustive]
    AddedBytes {
        /// About one byte was added for this many that were sent.
        one_in: u64,
    },
    /// As [`DenseErrors`](Self::DenseErrors), and the stream came shorter than it was sent.
    #[non_exhaustive]
    DroppedBytes {
        /// About one byte was dropped of this many that were sent.
        one_in: u64,
    },
}

impl Symptom {
    /// The symptom of dense errors in a stretch that was `sent` bits long, and `came` bits long.
    pub(crate) fn of_dense_errors(sent: u64, came: u64) -> Self {
        /// Errors that add and errors that drop leave a small difference by chance.
        const LEAST_BITS: u64 = 8 * 24;
        const RAREST: u64 = 500;
        let difference = sent.abs_diff(came);
        if difference < LEAST_BITS.max(sent / RAREST) || difference > sent {
            return Self::DenseErrors;
        }
        let one_in = (sent + difference / 2) / difference;
        if came > sent { Self::AddedBytes { one_in } } else { Self::DroppedBytes { one_in } }
    }

    /// Whether the link drops as much as one does that is slower than its port.
    pub(crate) fn is_overrun(self) -> bool {
        matches!(self, Self::DroppedBytes { one_in: ..=10 })
    }

    /// The bytes from one error to the next, if each error adds or drops one byte.
    pub(crate) fn spacing(self) -> Option<u64> {
        match self {
            Self::AddedBytes { one_in } | Self::DroppedBytes { one_in } => Some(one_in),
            _ => None,
        }
    }

    pub(crate) fn to_json(self) -> Value {
        match self {
            Self::ReplacedBytes => json!({ "kind": "replaced_bytes" }),
            Self::ReencodedBytes => json!({ "kind": "reencoded_bytes" }),
            Self::DenseErrors => json!({ "kind": "dense_errors" }),
            Self::AddedBytes { one_in } => json!({ "kind": "added_bytes", "one_in": one_in }),
            Self::DroppedBytes { one_in } => json!({ "kind": "dropped_bytes", "one_in": one_in }),
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DENSE: &str = "hardly a block came undamaged";
        const AS_TEXT: &str = "a terminal or an editor seems to have saved the bytes as text";
        match self {
            Self::ReplacedBytes => {
                write!(f, "{AS_TEXT}, and replaced those that are not UTF-8 by U+FFFD")
            }
            Self::ReencodedBytes => write!(f, "{AS_TEXT}, and recoded those above 127 as UTF-8"),
            Self::DenseErrors => write!(f, "{DENSE}"),
            Self::AddedBytes { one_in } => write!(
                f,
                "{DENSE}, and the link added about one byte for every {one_in}, as a radio does \
                 that puts its signal strength after each packet"
            ),
            Self::DroppedBytes { one_in } => {
                write!(
                    f,
                    "{DENSE}, and the link dropped about one byte in {one_in}, counting those that \
                     the wire form cannot read"
                )
            }
        }
    }
}

/// What was seen of a failure, and what would have prevented it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Diagnosis {
    pub(crate) symptom: Option<Symptom>,
    pub(crate) advice: Option<Advice>,
}

impl From<Advice> for Diagnosis {
    fn from(advice: Advice) -> Self {
        Self { symptom: None, advice: Some(advice) }
    }
}

pub(crate) fn wire_name(wire: Wire) -> String {
    format!("{wire:?}").to_lowercase()
}

impl Advice {
    pub(crate) fn to_json(self) -> Value {
        match self {
            Self::Overhead { percent } => json!({ "kind": "overhead", "percent": percent }),
            Self::Burst { bits } => json!({ "kind": "burst", "bits": bits }),
            Self::Wire(wire) => json!({ "kind": "wire", "wire": wire_name(wire) }),
            Self::Copies { count } => json!({ "kind": "copies", "count": count }),
            Self::Slower => json!({ "kind": "slower" }),
            Self::Hexadecimal => json!({ "kind": "hexadecimal" }),
            Self::LastWords => json!({ "kind": "last_words" }),
            Self::Budget => json!({ "kind": "budget" }),
            Self::SendAgain => json!({ "kind": "send_again" }),
        }
    }
}
