//! The ways in which a command ends early, one for each exit status.

use burst_codes::BuildError;
use burst_dna::PoolError;
use burst_stream::StreamError;
use std::fmt::Display;
use std::io::{self, Write};

#[derive(Debug)]
pub enum Failure {
    /// The reader of the output has gone. Status 0, and nothing is said.
    ClosedPipe,
    /// Data could not be decoded, or a code was refuted. Status 1.
    Data(String),
    /// Bad arguments, malformed input, or a file that cannot be read or written. Status 2.
    Input(String),
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Self {
        Self::input(error)
    }
}

impl From<PoolError> for Failure {
    fn from(error: PoolError) -> Self {
        Self::input(error)
    }
}

impl From<StreamError> for Failure {
    fn from(error: StreamError) -> Self {
        Self::Data(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.downcast::<StreamError>() {
            Ok(error) => error.into(),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            Err(error) => Self::input(error),
        }
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn say(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}
