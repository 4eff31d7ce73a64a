//! Replacing a file only once its new contents are complete.

use crate::interrupt;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

/// Where a path leads.
#[derive(PartialEq, Eq)]
pub(super) enum Destination {
    /// A name that is no link. There may be no such file yet.
    Name(PathBuf),
    /// A file that some process has open, such as `/dev/stdout`. It is that process's to keep.
    Descriptor { is_own: bool, number: String },
}

pub(super) fn resolve(path: &Path) -> io::Result<Destination> {
    /// As many links as Linux follows.
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let folder = fs::canonicalize(folder)?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            let is_own = folder.starts_with("/dev")
                || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
            return Ok(Destination::Descriptor { is_own, number: name.to_string_lossy().into() });
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            // `join` would drop a slash at the end, and with it the error that a folder was meant.
            Err(_) if path.as_os_str().as_encoded_bytes().ends_with(b"/") => break,
            Err(_) => return Ok(Destination::Name(folder.join(name))),
        }
    }
    fs::metadata(&path).and(Err(ErrorKind::IsADirectory.into()))
}

/// Gives `file` the owner and the mode of the one that it replaces. Returns whether it could.
///
/// The set-user-ID and set-group-ID bits go, since they were granted to other contents.
#[cfg(unix)]
fn take_after(file: &File, old: &Metadata) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let new = file.metadata()?;
    let is_owned_alike = (new.uid(), new.gid()) == (old.uid(), old.gid())
        || fchown(file, Some(old.uid()), Some(old.gid())).is_ok();
    file.set_permissions(fs::Permissions::from_mode(
        old.mode() & if is_owned_alike { 0o777 } else { 0o700 },
    ))?;
    Ok(is_owned_alike)
}

#[cfg(not(unix))]
fn take_after(_: &File, _: &Metadata) -> io::Result<bool> {
    Ok(true)
}

/// A temporary file beside its target. It is removed when the process ends.
pub(super) struct Staged {
    temporary: PathBuf,
    pub(super) target: PathBuf,
    /// The target belongs to someone else, and keeps its owner only if it is written over.
    is_copied: bool,
}

impl Staged {
    pub(super) fn new(target: PathBuf) -> io::Result<(Self, File)> {
        let old = fs::metadata(&target).ok();
        // A rename asks only the folder for permission, so the file is asked here.
        let is_denied = || {
            File::options()
                .write(true)
                .open(&target)
                .is_err_and(|error| error.kind() == ErrorKind::PermissionDenied)
        };
        if old.as_ref().is_some_and(|old| old.permissions().readonly() || is_denied()) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let (file, temporary) = interrupt::undoing(|| {
            let create =
                |name: &Path| File::options().read(true).write(true).create_new(true).open(name);
            let made = tempfile::Builder::new()
                .prefix(".burst-")
                .make_in(target.parent().unwrap_or(&target), create)?;
            let (file, temporary) = made.into_parts();
            Ok(((file, temporary.to_path_buf()), move |_| drop(temporary)))
        })?;
        let is_copied = !old.map_or(Ok(true), |old| take_after(&file, &old))?;
        Ok((Self { temporary, target, is_copied }, file))
    }

    /// Makes `file`, the temporary one, the target. Returns the target, open at its end.
    pub(super) fn put_in_place(self, file: &File) -> io::Result<File> {
        interrupt::is_stopping();
        // The old contents go only once the new ones are safe on disk.
        let is_replacing = self.target.exists();
        if is_replacing {
            file.sync_all()?;
        }
        let mut file = file.try_clone()?;
        if !(self.is_copied && is_replacing) {
            return fs::rename(&self.temporary, &self.target).map(|()| file);
        }
        // This cannot be undone half way, so it holds signals off.
        interrupt::undoing(|| {
            let mut target = File::create(&self.target)?;
            file.rewind()?;
            io::copy(&mut file, &mut target)?;
            Ok((target, |_| {}))
        })
    }
}
