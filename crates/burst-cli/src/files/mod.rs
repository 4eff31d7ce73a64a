//! Files, standard streams and serial ports, with errors that name them.

pub mod numbered;
mod overlap;
pub mod port;
pub mod side_output;
pub mod source;
mod staging;
pub mod target;

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::Duration;

/// Input that stays away this long has paused.
pub const PAUSE: Duration = Duration::from_millis(20);

/// `None` for a standard stream.
fn real_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

fn name_of(path: Option<&Path>, standard: &str) -> String {
    real_path(path).map_or(standard.into(), |path| path.display().to_string())
}

/// Windows gives a pipe the metadata of a plain file.
fn is_plain(file: &File) -> bool {
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

fn naming(name: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{name}: {error}"))
}
