//! Serial ports.

use super::{naming, real_path};
use crate::interrupt::{self, Ending};
use serial2::{KeepSettings, SerialPort};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// Both ends must agree on the speed, so the default cannot be whatever each port was left at.
pub const DEFAULT_BAUD: u32 = 115_200;

/// A port in raw mode: eight data bits, no parity, one stop bit and no flow control. Its settings are
/// put back when the process ends.
#[derive(Clone)]
pub struct Port {
    port: Arc<SerialPort>,
    pub baud: u32,
}

/// The port at `path`, unless that is something else or the user's own terminal.
#[cfg(unix)]
fn find(path: &Path) -> Option<SerialPort> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let device = std::fs::metadata(path).ok().filter(|found| found.file_type().is_char_device())?;
    let (stdin, stdout, stderr) = (io::stdin(), io::stdout(), io::stderr());
    let is_standard = [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()].into_iter().any(|stream| {
        let found = stream.try_clone_to_owned().and_then(|fd| std::fs::File::from(fd).metadata());
        found.is_ok_and(|found| found.file_type().is_char_device() && found.rdev() == device.rdev())
    });
    let port = (!is_standard).then(|| SerialPort::open(path, KeepSettings).ok())??;
    // Only the controlling terminal tells its session.
    rustix::termios::tcgetsid(&port).is_err().then_some(port)
}

#[cfg(not(unix))]
fn find(path: &Path) -> Option<SerialPort> {
    let name = path.to_str()?.trim_start_matches(r"\\.\").to_uppercase();
    name.strip_prefix("COM")?.parse::<u32>().ok()?;
    SerialPort::open(name, KeepSettings).ok()
}

impl Port {
    /// Sets up the port at `path`, if it is one.
    pub fn open(path: Option<&Path>, baud: Option<u32>) -> io::Result<Option<Self>> {
        let Some((path, port)) =
            real_path(path).and_then(|path| Some((path, Arc::new(find(path)?))))
        else {
            return Ok(None);
        };
        let (baud, name) = (baud.unwrap_or(DEFAULT_BAUD), path.display().to_string());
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
        Ok(Some(Self { port, baud }))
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
    use ErrorKind::{Interrupted, TimedOut, WouldBlock};
    loop {
        match attempt() {
            Err(error) if matches!(error.kind(), TimedOut | Interrupted | WouldBlock) => {}
            result => return result,
        }
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        patiently(|| self.port.read(buffer))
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
