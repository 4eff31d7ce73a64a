//! The error for a file that can be read in two ways.

use std::io;

/// An error or a warning that a setting would settle. Its kind tells a caller so, who can then
/// name that setting in its own terms. No other error of these readers has that kind.
pub(super) fn unclear(text: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, text)
}

/// `error` from reading a file, with its `place` in front and without its kind.
pub(super) fn placed(place: impl std::fmt::Display, error: &io::Error) -> io::Error {
    io::Error::other(format!("{place}: {error}"))
}
