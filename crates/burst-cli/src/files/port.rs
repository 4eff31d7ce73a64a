//! Serial ports.

use super::{PAUSE, naming, real_path};
use crate::interrupt::{self, Ending};
use serial2::SerialPort;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Both ends must agree on the speed, so the default cannot be whatever each port was left at.
pub const DEFAULT_BAUD: u32 = 115_200;

/// A write that has waited this long is only tried again.
const WRITE_TIMEOUT: Duration = Duration::from_secs(3);

/// A port in raw mode: eight data bits, no parity, one stop bit and no flow control. Its settings
/// are put back when the process ends, and until then no other command can have it.
#[derive(Clone)]
pub struct Port {
    port: Arc<SerialPort>,
    path: PathBuf,
    pub baud: u32,
}

/// The name of a port of Windows, such as `COM12`, if `path` is one.
fn windows_name(path: &Path) -> Option<String> {
    let name = path.to_str()?.trim_start_matches(r"\\.\").trim_end_matches(':').to_uppercase();
    name.strip_prefix("COM")?.parse::<u32>().is_ok().then_some(name)
}

fn in_use() -> io::Error {
    io::Error::new(
        ErrorKind::ResourceBusy,
        "another program is using this port; stop that one first",
    )
}

/// The port at `path`, or `None` if that is something else or the user's own terminal. A path that
/// is meant for a port never passes for anything else.
#[cfg(unix)]
fn find(path: &Path) -> io::Result<Option<SerialPort>> {
    use rustix::fs::{Mode, OFlags};
    use std::fs::{self, File, TryLockError};
    use std::io::IsTerminal;
    use std::os::fd::{AsFd, OwnedFd};
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let device = match fs::metadata(path) {
        Ok(found) if found.file_type().is_char_device() => found,
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let folder =
                std::path::absolute(path)?.parent().and_then(|folder| folder.canonicalize().ok());
            let is_of_devices = folder.is_some_and(|folder| {
                folder.starts_with("/dev") && !folder.starts_with("/dev/shm")
            });
            let remedy = match windows_name(path) {
                Some(_) => {
                    "ports have names such as /dev/ttyUSB0 here, and a file of this name needs ./ before it"
                }
                None if is_of_devices => "is the adapter plugged in?",
                None => return Ok(None),
            };
            return Err(io::Error::new(error.kind(), format!("{error}; {remedy}")));
        }
        _ => return Ok(None),
    };
    let (stdin, stdout, stderr) = (io::stdin(), io::stdout(), io::stderr());
    let is_standard = [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()].into_iter().any(|stream| {
        let found = stream.try_clone_to_owned().and_then(|fd| File::from(fd).metadata());
        found.is_ok_and(|found| found.file_type().is_char_device() && found.rdev() == device.rdev())
    });
    if is_standard {
        return Ok(None);
    }
    let open = |access| {
        let flags = access | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        rustix::fs::open(path, flags, Mode::empty()).map(File::from)
    };
    let file = match open(OFlags::RDWR) {
        Ok(file) => file,
        // Another kind of device may be open to us in one direction only.
        Err(error) => match open(OFlags::RDONLY).or_else(|_| open(OFlags::WRONLY)) {
            Ok(file) if !file.is_terminal() => return Ok(None),
            _ if error == rustix::io::Errno::BUSY => return Err(in_use()),
            _ => return Err(error.into()),
        },
    };
    // Only the controlling terminal tells its session.
    if !file.is_terminal() || rustix::termios::tcgetsid(&file).is_ok() {
        return Ok(None);
    }
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(in_use()),
        // Some systems cannot lock a device.
        _ => Ok(Some(OwnedFd::from(file).into())),
    }
}

/// Windows lets only one program have a port.
#[cfg(not(unix))]
fn find(path: &Path) -> io::Result<Option<SerialPort>> {
    let opened = windows_name(path).map(|name| SerialPort::open(name, serial2::KeepSettings));
    opened.transpose().map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => in_use(),
        _ => error,
    })
}

/// Whether an error only says that the port was not ready.
fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted | ErrorKind::WouldBlock)
}

impl Port {
    /// Sets up the port at `path`, if it is one.
    pub fn open(path: Option<&Path>, baud: Option<u32>) -> io::Result<Option<Self>> {
        let Some(path) = real_path(path) else { return Ok(None) };
        let (baud, name) = (baud.unwrap_or(DEFAULT_BAUD), path.display().to_string());
        let Some(mut port) = find(path).map_err(naming(&name))? else { return Ok(None) };
        port.set_read_timeout(PAUSE)
            .and_then(|()| port.set_write_timeout(WRITE_TIMEOUT))
            .map_err(naming(&name))?;
        let port = Arc::new(port);
        let mut settings = interrupt::undoing(|| {
            let (port, found) = (Arc::clone(&port), port.get_configuration()?);
            Ok((found.clone(), move |ending| {
                // A change of settings waits for the output, which can take minutes.
                if ending == Ending::Killed {
                    let _ = port.discard_output_buffer();
                }
                let _ = port.set_configuration(&found);
            }))
        })
        .map_err(naming(&name))?;
        settings.set_raw();
        // Two wires have no carrier to wait for.
        #[cfg(unix)]
        {
            use rustix::termios::ControlModes;
            settings.as_termios_mut().c_cflag |=
                (ControlModes::CLOCAL | ControlModes::CREAD).bits();
        }
        let set = settings.set_baud_rate(baud).and_then(|()| port.set_configuration(&settings));
        set.map_err(naming(&format!("{name}: raw mode at {baud} baud")))?;
        // A board on USB may send nothing until these say that someone listens. Not every port has
        // them.
        let _ = (port.set_dtr(true), port.set_rts(true));
        Ok(Some(Self { port, path: path.into(), baud }))
    }

    /// Whether `path` leads to this port.
    pub fn is_at(&self, path: &Path) -> bool {
        let own = self.path.canonicalize();
        self.path == path || path.canonicalize().is_ok_and(|path| own.is_ok_and(|own| own == path))
    }

    /// Reads what has come, or gives `None` if nothing does for a [`PAUSE`].
    pub fn try_read(&self, buffer: &mut [u8]) -> io::Result<Option<usize>> {
        match self.port.read(buffer) {
            Err(error) if is_passing(&error) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Waits until all that was written has left.
    pub fn drain(&self) -> io::Result<()> {
        patiently(|| self.port.flush())?;
        // A USB adapter still holds some bytes then, which a change of speed would garble.
        std::thread::sleep(Duration::from_secs_f64((2560.0 / f64::from(self.baud)).min(2.0)));
        Ok(())
    }
}

fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match attempt() {
            Err(error) if is_passing(&error) => {}
            result => return result,
        }
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        patiently(|| self.port.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
