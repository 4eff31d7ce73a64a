//! Replacing a file only once its new contents are complete.

use crate::interrupt;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek};
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::{Arc, Mutex, PoisonError};
use tempfile::TempPath;

/// Where a path leads.
#[derive(PartialEq, Eq)]
pub(super) enum Destination {
    /// A name that is no link. There may be no such file yet.
    Name(PathBuf),
    /// Something that cannot be replaced, such as a device or a pipe.
    Device(PathBuf),
    /// This process's standard output, as `/dev/stdout` is.
    StandardOutput,
    StandardError,
    /// Another file that some process has open, such as `/dev/fd/3`. It is that process's to keep.
    Descriptor(PathBuf),
}

pub(super) fn resolve(path: &Path) -> io::Result<Destination> {
    /// As many links as Linux follows.
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    // Windows makes `\\.\NUL` of `NUL`.
    if let Some(Component::Prefix(prefix)) = path.components().next()
        && let Prefix::DeviceNS(_) = prefix.kind()
        && !path.as_os_str().as_encoded_bytes().contains(&b':')
    {
        return Ok(Destination::Device(path));
    }
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let folder = fs::canonicalize(folder)?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            let is_own = folder.starts_with("/dev")
                || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
            return Ok(match name.to_str() {
                Some("1") if is_own => Destination::StandardOutput,
                Some("2") if is_own => Destination::StandardError,
                _ => Destination::Descriptor(folder.join(name)),
            });
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            // `join` would drop a slash at the end, and with it the error that a folder was meant.
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => break,
            Err(_) if path.exists() && !path.is_file() => {
                return Ok(Destination::Device(folder.join(name)));
            }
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

/// Gives the file `new` the name `target`, also while the old file of that name is being read.
fn replace(new: &Path, target: &Path) -> io::Result<()> {
    let Err(refusal) = fs::rename(new, target) else { return Ok(()) };
    // On Windows, not every file system replaces an open file. But such a file can be moved aside.
    let may_be_open = cfg!(windows) && refusal.kind() == ErrorKind::PermissionDenied;
    let aside = new.with_extension("old");
    if !may_be_open || !target.is_file() || fs::rename(target, &aside).is_err() {
        return Err(refusal);
    }
    if let Err(error) = fs::rename(new, target) {
        if fs::rename(&aside, target).is_ok() {
            return Err(error);
        }
        let words = format!("{error}; the old contents are kept in {}", aside.display());
        return Err(io::Error::new(error.kind(), words));
    }
    fs::remove_file(aside)
}

/// How a temporary file's contents get to a target that exists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Placing {
    Rename,
    /// The target belongs to someone else, and keeps its owner only if it is written over.
    Overwrite,
    Append,
}

/// A temporary file's name. Whoever takes it out removes the file by dropping it.
#[derive(Clone)]
struct Temporary(Arc<Mutex<Option<TempPath>>>);

impl Temporary {
    fn take(&self) -> Option<TempPath> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

/// A temporary file beside its target. It is removed when this is dropped or the process is killed.
pub(super) struct Staged {
    temporary: Temporary,
    pub(super) target: PathBuf,
    pub(super) placing: Placing,
}

impl Drop for Staged {
    fn drop(&mut self) {
        self.temporary.take();
    }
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
            let (file, path) = made.into_parts();
            let temporary = Temporary(Arc::new(Mutex::new(Some(path))));
            Ok(((file, temporary.clone()), move |_| drop(temporary.take())))
        })?;
        let is_owned_alike = old.map_or(Ok(true), |old| take_after(&file, &old))?;
        let placing = if is_owned_alike { Placing::Rename } else { Placing::Overwrite };
        Ok((Self { temporary, target, placing }, file))
    }

    /// Makes the contents of `file`, the temporary one, the target's. Returns the target, open at
    /// its end.
    pub(super) fn put_in_place(self, file: &File) -> io::Result<File> {
        interrupt::is_stopping();
        // The old contents go only once the new ones are safe on disk.
        let is_replacing = self.target.exists();
        if is_replacing {
            file.sync_all()?;
        }
        let mut file = file.try_clone()?;
        // This cannot be undone half way, so it holds signals off.
        interrupt::undoing(|| {
            let temporary = self.temporary.take().ok_or(ErrorKind::NotFound)?;
            if self.placing == Placing::Rename || !is_replacing {
                return replace(&temporary, &self.target).map(|()| (file, drop));
            }
            let is_append = self.placing == Placing::Append;
            let mut target = File::options()
                .write(true)
                .append(is_append)
                .truncate(!is_append)
                .open(&self.target)?;
            match file.rewind().and_then(|()| io::copy(&mut file, &mut target)) {
                Ok(_) => Ok((target, drop)),
                // The disk may be full, and the old contents gone.
                Err(error) => {
                    let kept = temporary.keep()?;
                    let words = format!("{error}; the new contents are kept in {}", kept.display());
                    Err(io::Error::new(error.kind(), words))
                }
            }
        })
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn the_new_contents_survive_a_full_disk_and_nothing_else_is_left() {
        for placing in [Placing::Overwrite, Placing::Append] {
            let folder = tempfile::tempdir().unwrap();
            drop(Staged::new(folder.path().join("dropped")).unwrap());
            let (mut staged, mut file) = Staged::new(folder.path().join("target")).unwrap();
            file.write_all(b"new").unwrap();
            (staged.target, staged.placing) = ("/dev/full".into(), placing);
            let error = staged.put_in_place(&file).unwrap_err().to_string();
            assert_eq!(fs::read(error.split("kept in ").nth(1).unwrap()).unwrap(), b"new");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        }
    }
}
