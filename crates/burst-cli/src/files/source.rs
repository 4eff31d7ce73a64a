//! Input.

use super::port::Port;
use super::{name_of, naming, real_path};
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

enum Input {
    File(Handle),
    Port(Port),
}

pub struct Source {
    input: Input,
    pub name: String,
}

impl Source {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let name = name_of(path, "standard input");
        let handle =
            real_path(path).map_or_else(Handle::stdin, Handle::from_path).map_err(naming(&name))?;
        Ok(Self { input: Input::File(handle), name })
    }

    /// As [`open`](Self::open), but a serial port is set up as one.
    pub fn open_link(path: Option<&Path>, baud: Option<u32>) -> io::Result<Self> {
        match Port::open(path, baud)? {
            Some(port) => Ok(Self { input: Input::Port(port), name: name_of(path, "") }),
            None => Self::open(path),
        }
    }

    pub fn port(&self) -> Option<&Port> {
        match &self.input {
            Input::Port(port) => Some(port),
            Input::File(_) => None,
        }
    }

    fn plain_file(&self) -> Option<(&Handle, fs::Metadata)> {
        let Input::File(handle) = &self.input else { return None };
        Some((handle, handle.as_file().metadata().ok().filter(fs::Metadata::is_file)?))
    }

    /// Its size, if it is a plain file.
    pub fn size(&self) -> Option<u64> {
        self.plain_file().map(|(_, metadata)| metadata.len())
    }

    /// Whether it is a plain file, and the one that `file` is open on.
    pub(super) fn is_file(&self, file: &File) -> bool {
        self.plain_file().is_some_and(|(own, _)| {
            file.try_clone().and_then(Handle::from_file).is_ok_and(|other| other == *own)
        })
    }

    /// Whether it is the plain file that `path` leads to.
    pub fn is_at(&self, path: Option<&Path>) -> bool {
        real_path(path).is_some_and(|path| {
            path.is_file() && File::open(path).is_ok_and(|file| self.is_file(&file))
        })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let result = match &mut self.input {
                Input::File(handle) => handle.as_file().read(buffer),
                Input::Port(port) => port.read(buffer),
            };
            match result {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(naming(&self.name)),
            }
        }
    }
}
