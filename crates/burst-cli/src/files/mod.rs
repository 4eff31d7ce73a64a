//! Files, standard streams and serial ports, with errors that name them.

pub mod port;
pub mod source;
mod staging;
pub mod target;

use std::io;
use std::path::Path;

/// `None` for a standard stream.
fn real_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

fn name_of(path: Option<&Path>, standard: &str) -> String {
    real_path(path).map_or(standard.into(), |path| path.display().to_string())
}

fn naming(name: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{name}: {error}"))
}
