//! A folder of files that are named by their number.

use super::target::Target;
use super::{naming, real_path};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub struct NumberedFiles {
    folder: PathBuf,
    latest: u64,
}

impl NumberedFiles {
    /// Makes the folder if need be. The numbers go on after the highest that a name in it begins
    /// with.
    pub fn in_folder(folder: &Path) -> io::Result<Self> {
        let highest = || {
            if real_path(Some(folder)).is_none() || folder.exists() && !folder.is_dir() {
                return Err(io::Error::new(ErrorKind::NotADirectory, "--all needs a folder as -o"));
            }
            fs::create_dir_all(folder)?;
            fs::read_dir(folder)?.try_fold(0, |highest: u64, entry| {
                let name = entry?.file_name();
                let number =
                    name.to_str().and_then(|name| name.split('.').next()?.parse::<u32>().ok());
                Ok(highest.max(number.unwrap_or(0).into()))
            })
        };
        let latest = highest().map_err(naming(&folder.display().to_string()))?;
        Ok(Self { folder: folder.into(), latest })
    }

    /// The target with the next number that is free.
    pub fn next(&mut self) -> io::Result<Target> {
        loop {
            self.latest += 1;
            let path = self.folder.join(format!("{:06}", self.latest));
            if path.symlink_metadata().is_err() {
                return Target::open(Some(&path));
            }
        }
    }
}
