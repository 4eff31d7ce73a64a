//! Input.

use super::port::Port;
use super::{is_plain, name_of, naming, real_path};
use same_file::Handle;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

enum Input {
    File(Handle),
    Port(Port),
}

pub struct Source {
    input: Input,
    pub name: String,
    /// If it is a folder of reads, the files in that.
    files: Vec<PathBuf>,
}

#[cfg(unix)]
fn stays_quiet(file: &File) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};
    let ready =
        poll(&mut [PollFd::new(file, PollFlags::IN)], super::PAUSE.try_into().ok().as_ref());
    matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
}

#[cfg(not(unix))]
fn stays_quiet(_: &File) -> bool {
    false
}

impl Source {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let name = name_of(path, "standard input");
        let handle =
            real_path(path).map_or_else(Handle::stdin, Handle::from_path).map_err(naming(&name))?;
        super::overlap::note_input(handle.as_file(), &name)?;
        Ok(Self { input: Input::File(handle), name, files: Vec::new() })
    }

    /// As [`open`](Self::open), but a folder stands for its files of reads.
    pub fn open_reads(path: Option<&Path>) -> io::Result<Self> {
        let mut source = Self::open(path)?;
        if let Some(folder) = real_path(path).filter(|path| path.is_dir()) {
            source.files = burst_dna::files_of_reads(folder)?;
        }
        for file in &source.files {
            let name = file.display().to_string();
            super::overlap::note_input(&File::open(file).map_err(naming(&name))?, &name)?;
        }
        Ok(source)
    }

    /// The files of reads if it is a folder, and otherwise none.
    pub fn files_in_folder(&self) -> &[PathBuf] {
        &self.files
    }

    /// As [`open`](Self::open), but a serial port is set up as one.
    pub fn open_link(path: Option<&Path>, baud: Option<u32>) -> io::Result<Self> {
        match Port::open(path, baud)? {
            Some(port) => {
                Ok(Self { input: Input::Port(port), name: name_of(path, ""), files: Vec::new() })
            }
            None => Self::open(path),
        }
    }

    pub fn port(&self) -> Option<&Port> {
        match &self.input {
            Input::Port(port) => Some(port),
            Input::File(_) => None,
        }
    }

    fn plain_file(&self) -> Option<&Handle> {
        let Input::File(handle) = &self.input else { return None };
        is_plain(handle.as_file()).then_some(handle)
    }

    /// Its size, if it is a plain file.
    pub fn size(&self) -> Option<u64> {
        Some(self.plain_file()?.as_file().metadata().ok()?.len())
    }

    /// Reads as usual, or gives `None` if nothing comes for a [pause](super::PAUSE). Where the
    /// system cannot tell that of a pipe, it waits for as long as it takes.
    pub fn try_read(&mut self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        match &self.input {
            Input::Port(port) => port.try_read(buffer).map_err(naming(&self.name)),
            Input::File(handle) if stays_quiet(handle.as_file()) => Ok(None),
            Input::File(_) => self.read(buffer).map(Some),
        }
    }

    /// Whether `file` is open on the plain file that it is, or on one of its folder's files.
    pub(super) fn is_file(&self, file: &File) -> bool {
        let Ok(other) = file.try_clone().and_then(Handle::from_file) else { return false };
        let is_other = |path: &PathBuf| Handle::from_path(path).is_ok_and(|own| own == other);
        self.plain_file() == Some(&other) || self.files.iter().any(is_other)
    }

    /// Whether `path` leads to the plain file that it is, or to one of its folder's files.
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
                Input::Port(port) => match port.try_read(buffer).transpose() {
                    Some(result) => result,
                    None => continue,
                },
            };
            match result {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(naming(&self.name)),
            }
        }
    }
}
