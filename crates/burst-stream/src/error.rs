//! Why a stream cannot be written or read.

use crate::report::Report;
use burst_codes::{BuildError, EncodeError};
use thiserror::Error;

/// Why a stream cannot be written or read. The adapters wrap it in an [`std::io::Error`].
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum StreamError {
    /// The code cannot be made, or does not suit a stream.
    #[error("the stream's code cannot be used: {0}")]
    Code(#[from] BuildError),
    /// The code's encoder turned a block down.
    #[error("a block cannot be encoded: {0}")]
    Encode(#[from] EncodeError),
    /// Data was written to a stream that has been finished.
    #[error("the stream has ended, and takes no more data")]
    Ended,
    /// The input ended without a header.
    #[error("this is not a burst stream, or its header is destroyed; all bytes are lost")]
    NoHeader,
    /// The stream is of a later format.
    #[error("the stream has format version {0}, and this release reads only versions 1 and 2")]
    Version(u8),
    /// The header names a code that is not built in, and the decoder was not given it.
    #[error("the stream uses the custom code {0:?}, which this decoder does not have")]
    UnknownCode(String),
    /// A block's index or the trailer's length would leave a hole beyond the limit.
    #[error("the stream claims that {claimed} bytes are missing; the limit on holes is {limit}")]
    #[non_exhaustive]
    HoleTooLarge {
        /// How many bytes it would take to fill all holes.
        claimed: u64,
        /// The most that are believed.
        limit: u64,
    },
    /// What was put in the [spill](crate::Decoder::with_spill) could not be read back.
    #[error("data that waited in a temporary file cannot be read back: {0}")]
    Spill(String),
    /// The damage is beyond the code, or the input holds more than the file. The report says which.
    #[error("{}", .0.describe_failure())]
    Damaged(Box<Report>),
}

impl StreamError {
    pub(crate) fn malformed() -> Self {
        Self::invalid("the header is malformed")
    }

    pub(crate) fn beyond_limits() -> Self {
        Self::invalid("a group is beyond the format's limits")
    }

    pub(crate) fn invalid(cause: &str) -> Self {
        BuildError::Invalid(cause.into()).into()
    }
}

impl From<StreamError> for std::io::Error {
    fn from(error: StreamError) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}
