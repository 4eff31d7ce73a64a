//! Keeping a command's outputs off its inputs.
//!
//! Each input and each output is noted here when it is opened, and whichever of two that overlap
//! comes second is refused. So the order does not matter, and no command has to list its files.

use super::is_plain;
use same_file::Handle;
use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Which plain file something is, under any name. Unlike a [`Handle`] it does not keep the file
/// open, and a command may have more inputs than it can have open files.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FileId {
    device: u64,
    number: u64,
}

impl FileId {
    #[cfg(unix)]
    fn from_metadata(metadata: &std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self { device: metadata.dev(), number: metadata.ino() }
    }

    /// `None` for a pipe, a terminal or a device, where writing destroys nothing.
    pub(super) fn of(file: &File) -> Option<Self> {
        if !is_plain(file) {
            return None;
        }
        #[cfg(unix)]
        return Some(Self::from_metadata(&file.metadata().ok()?));
        #[cfg(windows)]
        return winapi_util::file::information(file).ok().map(|found| Self {
            device: found.volume_serial_number(),
            number: found.file_index(),
        });
    }

    /// The plain file that `path` leads to, if there is one.
    pub(super) fn at(path: &Path) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        #[cfg(unix)]
        return Some(Self::from_metadata(&path.metadata().ok()?));
        #[cfg(windows)]
        return Self::of(&File::open(path).ok()?);
    }

    pub(super) fn of_standard_output() -> Option<Self> {
        Self::of(Handle::stdout().ok()?.as_file())
    }

    pub(super) fn of_standard_error() -> Option<Self> {
        Self::of(Handle::stderr().ok()?.as_file())
    }
}

struct Noted {
    /// The name of each input.
    inputs: BTreeMap<FileId, String>,
    /// The flag that names each output.
    outputs: BTreeMap<FileId, &'static str>,
}

fn noted() -> MutexGuard<'static, Noted> {
    static NOTED: Mutex<Noted> =
        Mutex::new(Noted { inputs: BTreeMap::new(), outputs: BTreeMap::new() });
    NOTED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The error for the output that `flag` names, whose file is `other` too.
pub(super) fn needs_own_file(flag: &str, other: &str) -> io::Error {
    io::Error::other(format!("{flag} needs a file of its own, apart from {other}"))
}

fn overlap(flag: &str, input: &str) -> io::Error {
    needs_own_file(flag, &format!("the input ({input})"))
}

/// Notes that the command reads `file`, and refuses that if an output goes there.
pub(super) fn note_input(file: &File, name: &str) -> io::Result<()> {
    let Some(id) = FileId::of(file) else { return Ok(()) };
    if FileId::of_standard_output() == Some(id) {
        return Err(io::Error::other(format!(
            "{name}: the input is also standard output; send the output to another file"
        )));
    }
    let mut noted = noted();
    if let Some(flag) = noted.outputs.get(&id) {
        return Err(overlap(flag, name));
    }
    noted.inputs.insert(id, name.into());
    Ok(())
}

/// Notes that the output that `flag` names goes to the file `id`, and refuses that for an input.
pub(super) fn note_output(id: FileId, flag: &'static str) -> io::Result<()> {
    check_is_no_input(id, flag)?;
    noted().outputs.insert(id, flag);
    Ok(())
}

/// Refuses the file `id` for the output that `flag` names, if it is an input so far.
pub(super) fn check_is_no_input(id: FileId, flag: &str) -> io::Result<()> {
    noted().inputs.get(&id).map_or(Ok(()), |name| Err(overlap(flag, name)))
}
