//! Output.

use super::overlap::{FileId, check_is_no_input, needs_own_file, note_output};
use super::port::Port;
use super::side_output::SideOutput;
use super::source::Source;
use super::staging::{Destination, Placing, Staged, resolve};
use super::{name_of, naming, real_path};
use crate::failure::Failure;
use same_file::Handle;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

enum Output {
    /// The file, and where it goes if it is not there yet.
    File(BufWriter<File>, Option<Staged>),
    Port(Port),
}

/// Output that takes its place only at [`commit`](Self::commit). Devices, pipes and files that are
/// open already are written to directly.
pub struct Target {
    output: Output,
    pub name: String,
}

fn open_file(path: Option<&Path>) -> io::Result<(File, Option<Staged>)> {
    // `Stdout` would search binary data for line ends.
    let standard = |handle: io::Result<Handle>| Ok((handle?.as_file().try_clone()?, None));
    let Some(path) = real_path(path) else { return standard(Handle::stdout()) };
    match resolve(path)? {
        Destination::StandardOutput => standard(Handle::stdout()),
        Destination::StandardError => standard(Handle::stderr()),
        Destination::Descriptor(name) => Ok((File::options().append(true).open(name)?, None)),
        Destination::Device(name) => Ok((File::options().write(true).open(name)?, None)),
        Destination::Name(name) => Staged::new(name).map(|(staged, file)| (file, Some(staged))),
    }
}

impl Target {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let name = name_of(path, "standard output");
        let (file, staged) = open_file(path).map_err(naming(&name))?;
        Ok(Self { output: Output::File(BufWriter::with_capacity(1 << 16, file), staged), name })
    }

    /// As [`open`](Self::open), for a result that replaces no input that has been opened so far. It
    /// may replace a later one.
    pub fn apart_from_inputs(path: &Path) -> io::Result<Self> {
        if let Some(file) = real_path(Some(path)).and_then(FileId::at) {
            check_is_no_input(file, "-o")?;
        }
        Self::open(Some(path))
    }

    /// As [`open`](Self::open), for bytes that are made from `source` while it is being read. They
    /// may replace `source` in the end, but no other input, such as a spec.
    pub fn fed_by(path: Option<&Path>, source: &Source) -> Result<Self, Failure> {
        let target = Self::open(path)?;
        if let Output::File(file, _) = &target.output
            && source.is_file(file.get_ref())
        {
            return Err(Failure::input(format!(
                "the input is also {}; use -o with the file's own name to replace it",
                target.name
            )));
        }
        if let Some(file) = real_path(path).and_then(FileId::at)
            && !source.is_at(path)
        {
            note_output(file, "-o")?;
        }
        Ok(target)
    }

    /// As [`fed_by`](Self::fed_by), but a serial port is set up as one. `baud` needs a port at one
    /// end.
    pub fn open_link(
        path: Option<&Path>,
        source: &Source,
        baud: Option<u32>,
    ) -> Result<Self, Failure> {
        // One port can be both ends, and would otherwise be found locked.
        let own = source.port().filter(|port| path.is_some_and(|path| port.is_at(path)));
        if let Some(port) =
            own.cloned().map_or_else(|| Port::open(path, baud), |port| Ok(Some(port)))?
        {
            return Ok(Self { output: Output::Port(port), name: name_of(path, "") });
        }
        let target = Self::fed_by(path, source)?;
        Self::check_baud(baud, source).map(|()| target)
    }

    /// Refuses a speed for a target that is no port, unless `source` is one.
    pub fn check_baud(baud: Option<u32>, source: &Source) -> Result<(), Failure> {
        if baud.is_some() && source.port().is_none() {
            Err(Failure::input("--baud has no effect: neither the input nor -o is a serial port"))
        } else {
            Ok(())
        }
    }

    /// As [`open`](Self::open), for a plot or a report. It replaces neither an input, nor the
    /// result that goes to `result`.
    pub fn beside(result: Option<&Path>, kind: SideOutput, path: &Path) -> io::Result<Self> {
        kind.claim(path, result)?;
        Self::open(Some(path))
    }

    /// A report [beside](Self::beside) the `output` that is made from `source`.
    pub fn for_report(
        path: &Path,
        output: Option<&Path>,
        source: &Source,
    ) -> Result<Self, Failure> {
        if source.is_at(Some(path)) {
            return Err(needs_own_file("--report", "the input").into());
        }
        Ok(Self::beside(output, SideOutput::REPORT, path)?)
    }

    pub fn port(&self) -> Option<&Port> {
        match &self.output {
            Output::Port(port) => Some(port),
            Output::File(..) => None,
        }
    }

    fn staged(&self) -> Option<&Staged> {
        match &self.output {
            Output::File(_, staged) => staged.as_ref(),
            Output::Port(_) => None,
        }
    }

    /// Where there is likely to be room for as much as is written.
    pub fn scratch_folder(&self) -> PathBuf {
        let beside = self.staged().and_then(|staged| staged.target.parent());
        beside.map_or_else(std::env::temp_dir, Path::to_path_buf)
    }

    /// Whether what is written is lost without a commit.
    pub fn is_staged(&self) -> bool {
        self.staged().is_some()
    }

    /// Whether it is a terminal that someone may be looking at.
    pub fn is_terminal(&self) -> bool {
        matches!(&self.output, Output::File(file, _) if file.get_ref().is_terminal())
    }

    /// Has the output go to its path with `suffix` added, and again until that is free, and returns
    /// it.
    pub fn divert(&mut self, suffix: &str) -> Option<&Path> {
        let Output::File(_, Some(Staged { target, .. })) = &mut self.output else { return None };
        target.as_mut_os_string().push(suffix);
        while target.symlink_metadata().is_ok() {
            target.as_mut_os_string().push(suffix);
        }
        Some(target)
    }

    /// Has the output added to its file, and not replace it.
    pub fn append(&mut self) {
        if let Output::File(_, Some(staged)) = &mut self.output {
            staged.placing = Placing::Append;
        }
    }

    /// Takes its place now, and can still be written to.
    pub fn publish(&mut self) -> io::Result<()> {
        self.flush()?;
        if let Output::File(file, staged) = &mut self.output
            && let Some(staged) = staged.take()
        {
            *file.get_mut() = staged.put_in_place(file.get_ref()).map_err(naming(&self.name))?;
        }
        Ok(())
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        self.publish()?;
        Ok(self.port().map_or(Ok(()), Port::drain).map_err(naming(&self.name))?)
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.output {
            Output::File(file, _) => file,
            Output::Port(port) => port,
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes).map_err(naming(&self.name))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush().map_err(naming(&self.name))
    }
}
