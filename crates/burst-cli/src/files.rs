//! Files and standard streams, with errors that name them.

use crate::failure::Failure;
use same_file::Handle;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// `None` for a standard stream.
fn real_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
}

fn naming(name: &str) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{name}: {error}"))
}

pub struct Source {
    handle: Handle,
    name: String,
}

impl Source {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let name =
            real_path(path).map_or("standard input".into(), |path| path.display().to_string());
        let handle =
            real_path(path).map_or_else(Handle::stdin, Handle::from_path).map_err(naming(&name))?;
        Ok(Self { handle, name })
    }

    /// Its size, if it is a plain file.
    pub fn size(&self) -> Option<u64> {
        self.handle
            .as_file()
            .metadata()
            .ok()
            .filter(fs::Metadata::is_file)
            .map(|metadata| metadata.len())
    }

    /// Whether it is the plain file that `path`, or else standard output, leads to.
    pub fn is_also(&self, path: Option<&Path>) -> bool {
        let other = match real_path(path) {
            Some(path) if !path.is_file() => return false,
            Some(path) => Handle::from_path(path),
            None => Handle::stdout(),
        };
        self.size().is_some() && other.is_ok_and(|other| other == self.handle)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.handle.as_file().read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map_err(naming(&self.name)),
            }
        }
    }
}

/// Output that takes its place only at [`commit`](Self::commit). Devices and pipes are written to
/// directly.
pub struct Target {
    writer: BufWriter<File>,
    name: String,
    /// The file that is being written, and the one that it will replace.
    staged: Option<(TempPath, PathBuf)>,
}

impl Target {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let name =
            real_path(path).map_or("standard output".into(), |path| path.display().to_string());
        let (file, staged) = match real_path(path) {
            // `Stdout` would search binary data for line ends.
            None => Handle::stdout()
                .and_then(|handle| handle.as_file().try_clone())
                .map(|file| (file, None)),
            Some(path) if path.exists() && !path.is_file() => {
                File::options().write(true).open(path).map(|file| (file, None))
            }
            Some(path) => Self::stage(path),
        }
        .map_err(naming(&name))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), name, staged })
    }

    /// As [`open`](Self::open), for bytes that are made from `source` while it is being read.
    pub fn for_stream(path: Option<&Path>, source: &Source) -> Result<Self, Failure> {
        if real_path(path).is_none() && source.is_also(None) {
            return Err(Failure::input(
                "the input is also standard output; use -o to replace a file",
            ));
        }
        Ok(Self::open(path)?)
    }

    /// As [`for_stream`](Self::for_stream), for a report that must replace neither `source` nor `output`.
    pub fn for_report(
        path: &Path,
        output: Option<&Path>,
        source: &Source,
    ) -> Result<Self, Failure> {
        let place = |path: Option<&Path>| real_path(path).map(|path| resolve(path).ok());
        if source.is_also(Some(path)) || place(Some(path)) == place(output) {
            return Err(Failure::input(
                "--report needs a file of its own, apart from the input and the output",
            ));
        }
        Ok(Self::open(Some(path))?)
    }

    /// Where there is likely to be room for as much as is written.
    pub fn scratch_folder(&self) -> PathBuf {
        let beside = self.staged.as_ref().and_then(|(_, path)| path.parent());
        beside.map_or_else(std::env::temp_dir, Path::to_path_buf)
    }

    fn stage(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
        // A link stays a link, and the file behind it is replaced.
        let path = resolve(path)?;
        let folder = path.parent().unwrap_or(&path);
        fs::metadata(folder)?;
        let create = |name: &Path| File::create_new(name);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".burst-").make_in(folder, create)?.into_parts();
        if let Ok(existing) = fs::metadata(&path) {
            file.set_permissions(existing.permissions())?;
        }
        Ok((file, Some((temporary, path))))
    }

    /// Whether what is written is lost without a commit.
    pub fn is_staged(&self) -> bool {
        self.staged.is_some()
    }

    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal()
    }

    /// Has the output go to its path with `suffix` added until that is free, and returns it.
    pub fn divert(&mut self, suffix: &str) -> Option<&Path> {
        let (_, path) = self.staged.as_mut()?;
        while path.exists() {
            path.as_mut_os_string().push(suffix);
        }
        Some(path)
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        self.flush()?;
        if let Some((temporary, path)) = self.staged {
            // The old contents go only once the new ones are safe on disk.
            if path.exists() {
                self.writer.get_ref().sync_all().map_err(naming(&self.name))?;
            }
            temporary.persist(path).map_err(|failed| naming(&self.name)(failed.error))?;
        }
        Ok(())
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(naming(&self.name))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(naming(&self.name))
    }
}
