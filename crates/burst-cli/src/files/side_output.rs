//! Plots, reports and the second reads of pairs, which a command writes beside its result.

use super::overlap::{FileId, needs_own_file, note_output};
use super::staging::{Destination, resolve};
use super::{naming, real_path};
use std::io;
use std::path::Path;

/// The endings that promise a format. Any other name says nothing, like those that `mktemp` makes,
/// or suits any text, like `.txt` and `.log`.
const FORMAT_ENDINGS: &str = "7z avif bmp br bz2 csv doc docx emf eps gif gz heic ico jpeg jpg json \
    lz4 odp ods odt parquet pdf pgf png ppm ppt pptx ps psd ron rtf svg svgz tar tex tgz tif tiff \
    tikz toml tsv webp wmf xls xlsx xz zip zst";

/// A kind of output that goes beside the result.
#[derive(Clone, Copy)]
pub struct SideOutput {
    /// The flag that names its file.
    flag: &'static str,
    /// The ending of its format, unless its name picks the format.
    ending: Option<&'static str>,
    /// Whether it may go to standard output when the result does.
    may_join_result: bool,
}

/// Where an output goes, and the plain file that is there now.
struct Place {
    destination: Destination,
    file: Option<FileId>,
}

impl Place {
    fn of(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = real_path(path) else {
            let file = FileId::of_standard_output();
            return Ok(Self { destination: Destination::StandardOutput, file });
        };
        // The folder of `recover --all` may be spelt with a slash or dots at its end.
        let destination = if path.is_dir() {
            path.canonicalize().map(Destination::Device)
        } else {
            resolve(path)
        };
        let destination = destination.map_err(naming(&path.display().to_string()))?;
        let file = match destination {
            Destination::StandardOutput => FileId::of_standard_output(),
            Destination::StandardError => FileId::of_standard_error(),
            _ => FileId::at(path),
        };
        Ok(Self { destination, file })
    }

    fn is_standard_stream(&self) -> bool {
        matches!(self.destination, Destination::StandardOutput | Destination::StandardError)
    }

    fn is_file(&self, file: Option<FileId>) -> bool {
        file.is_some() && self.file == file
    }

    fn has_same_name(&self, other: &Self) -> bool {
        match (&self.destination, &other.destination) {
            // These systems usually take names that differ only in case for one.
            (Destination::Name(one), Destination::Name(other))
                if cfg!(any(windows, target_os = "macos")) =>
            {
                one.as_os_str().eq_ignore_ascii_case(other)
            }
            (one, other) => one == other,
        }
    }

    /// Whether `recover` may give this name to a file that it makes for `-o`: a numbered file in
    /// that folder, or what it has salvaged of that file.
    fn is_named_after(&self, result: &Self) -> bool {
        let Destination::Name(path) = &self.destination else { return false };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        match &result.destination {
            Destination::Device(folder) => {
                let number = name.trim_end_matches(".partial");
                path.parent() == Some(folder) && number.bytes().all(|digit| digit.is_ascii_digit())
            }
            Destination::Name(file) => {
                path.with_file_name(name.trim_end_matches(".salvaged")) == *file
            }
            _ => false,
        }
    }
}

impl SideOutput {
    pub const PLOT: Self = Self { flag: "--plot", ending: Some("svg"), may_join_result: true };
    pub const CERTIFICATE: Self =
        Self { flag: "--certificate", ending: Some("json"), may_join_result: false };
    pub const REPORT: Self =
        Self { flag: "--report", ending: Some("json"), may_join_result: false };
    pub const SECOND_READS: Self = Self { flag: "-O", ending: None, may_join_result: false };

    /// Refuses `path` if its name promises another format, or if writing there would destroy an
    /// input, the result that goes to `result`, or what a standard stream has written.
    pub(super) fn claim(self, path: &Path, result: Option<&Path>) -> io::Result<()> {
        let place = Place::of(Some(path))?;
        if let Some(file) = place.file {
            note_output(file, self.flag)?;
        }
        if let Some(other) = self.other_use(&place, &Place::of(result)?) {
            return Err(needs_own_file(self.flag, other));
        }
        self.check_name(path)
    }

    /// What else goes to `place`.
    fn other_use(self, place: &Place, result: &Place) -> Option<&'static str> {
        let is_with_result = if place.is_standard_stream() && result.is_standard_stream() {
            // After `> log 2>&1` the two streams share a file, and neither writes over the other.
            place.has_same_name(result) && !self.may_join_result
        } else {
            place.has_same_name(result)
                || place.is_file(result.file)
                || place.is_named_after(result)
        };
        if is_with_result {
            return Some("the output");
        }
        // A file that is open already is added to. Only a name is replaced.
        let Destination::Name(_) = place.destination else { return None };
        if place.is_file(FileId::of_standard_output()) {
            return Some("the file that standard output goes to");
        }
        if place.is_file(FileId::of_standard_error()) {
            return Some("the file that standard error goes to");
        }
        None
    }

    fn check_name(self, path: &Path) -> io::Result<()> {
        let Some(own_ending) = self.ending else { return Ok(()) };
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_promise = FORMAT_ENDINGS.split(' ').any(|known| known == ending);
        if ending == own_ending || !is_promise {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "{}: {} writes only {}, so give it a name that ends in .{}",
            path.display(),
            self.flag,
            own_ending.to_uppercase(),
            own_ending
        )))
    }
}
