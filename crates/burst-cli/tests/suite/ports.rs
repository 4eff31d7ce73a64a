//! Real pseudo-terminals, pipes that stay open, and signals.

use crate::{Run, all_at_once, burst, program, start};
use burst_codes::{random_word, seeded_rng};
use burst_stream::{BitOrder, Corruptor, LinkErrors};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::Duration;

pub fn file() -> Vec<u8> {
    random_word(8 * 45_000, &mut seeded_rng(1)).into_vec()
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn until(mut has_happened: impl FnMut() -> bool) {
    let happened = (0..6000).any(|_| {
        has_happened() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }
    });
    assert!(happened, "it never happened");
}

pub fn interrupt(child: &Child) {
    kill_process(Pid::from_child(child), Signal::INT).unwrap();
}

/// Waits for the command without closing its input.
#[track_caller]
pub fn ended(mut child: Child) -> Run {
    let _open = child.stdin.take();
    let mut out = child.stdout.take();
    let reading = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        out.as_mut().map(|out| out.read_to_end(&mut bytes).unwrap());
        bytes
    });
    until(|| child.try_wait().unwrap().is_some());
    Run { out: reading.join().unwrap(), ..child.wait_with_output().unwrap().into() }
}

/// A pseudo-terminal in cooked mode. The command gets its name, and the test is at the far end.
pub struct Terminal {
    pub far: File,
    pub near: File,
    pub name: String,
    settings: String,
}

impl Terminal {
    pub fn new() -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY;
        // A command that inherited the far end would never see it close. Outside Linux that is
        // ruled out a moment after the opening.
        #[cfg(target_os = "linux")]
        let flags = flags | OpenptFlags::CLOEXEC;
        let far = pty::openpt(flags).unwrap();
        fcntl_setfd(&far, FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&far).and_then(|()| pty::unlockpt(&far)).unwrap();
        let name = pty::ptsname(&far, Vec::new()).unwrap().into_string().unwrap();
        let flags = OpenptFlags::NOCTTY.bits() as i32;
        let near = File::options().read(true).write(true).custom_flags(flags).open(&name).unwrap();
        let settings = format!("{:?}", termios::tcgetattr(&near).unwrap());
        let terminal = Self { far: far.into(), near, name, settings };
        assert!(!terminal.is_raw());
        terminal
    }

    pub fn is_raw(&self) -> bool {
        !termios::tcgetattr(&self.near).unwrap().local_modes.contains(LocalModes::ICANON)
    }

    pub fn is_as_it_was(&self) -> bool {
        format!("{:?}", termios::tcgetattr(&self.near).unwrap()) == self.settings
    }

    pub fn listener(&self, flags: &str) -> Child {
        let child = start(&format!("recover {}{flags}", self.name)).spawn().unwrap();
        until(|| self.is_raw());
        child
    }

    /// All that `protect` sends with these flags.
    fn capture(self, flags: &str, file: &[u8]) -> Vec<u8> {
        let mut far = self.far.try_clone().unwrap();
        let reading = std::thread::spawn(move || {
            let mut bytes = Vec::new();
            far.read_to_end(&mut bytes).unwrap_err();
            bytes
        });
        burst(&format!("protect -o {}{flags}", self.name), file).ok();
        assert!(self.is_as_it_was());
        drop(self.near);
        reading.join().unwrap()
    }
}

#[test]
fn a_file_crosses_a_lossy_wire_between_two_ports() {
    let (from, to, folder) = (Terminal::new(), Terminal::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("photo");
    let receiver = to.listener(&format!(" --baud 921600 -o {}", path.display()));
    assert_eq!(termios::tcgetattr(&to.near).unwrap().input_speed(), 921_600);

    let (mut input, mut output) = (from.far.try_clone().unwrap(), to.far.try_clone().unwrap());
    std::thread::spawn(move || {
        let mut link =
            Corruptor::at_rate(1.0 / 2000.0, LinkErrors::bytes(), BitOrder::Msb, 1).unwrap();
        let (mut buffer, mut damaged) = ([0; 300], Vec::new());
        while let Ok(count @ 1..) = input.read(&mut buffer) {
            link.push(&buffer[..count], &mut damaged).unwrap();
            output.write_all(&std::mem::take(&mut damaged)).unwrap();
        }
    });
    burst(&format!("protect --baud 921600 -o {}", from.name), file()).ok();
    let run = ended(receiver);
    assert!(
        !run.err.contains("repaired 0 ")
            && run.ok().is_empty()
            && fs::read(path).unwrap() == file()
    );
    assert!(from.is_as_it_was() && to.is_as_it_was());
}

#[test]
fn the_damage_that_people_report_is_survived_over_ports() {
    type Damage = fn(u8) -> Vec<u8>;
    let rows: [(&str, Damage); 5] = [
        (" --wire escaped", |byte| if matches!(byte, 0x11 | 0x13) { vec![] } else { vec![byte] }),
        (" --wire escaped", |byte| if byte == b'\n' { b"\r\n".into() } else { vec![byte] }),
        (" --wire text", |byte| vec![byte & 127]),
        ("", |byte| vec![!byte]),
        ("", |byte| (0..8).rev().map(|bit| byte >> bit & 1).collect()),
    ];
    all_at_once(rows, |(flags, damage)| {
        let (stream, mut to) = (Terminal::new().capture(flags, &file()), Terminal::new());
        assert!(stream == burst(&format!("protect --overhead 5%{flags}"), file()).ok());
        let (receiver, damaged) =
            (to.listener(" --strict"), stream.into_iter().flat_map(damage).collect::<Vec<_>>());
        let receiving = std::thread::spawn(|| ended(receiver));
        to.far.write_all(&damaged).unwrap();
        assert!(receiving.join().unwrap().ok() == file(), "{flags}");

        if let Some(form) = flags.strip_prefix(' ') {
            let binary = burst("protect --overhead 5%", file()).ok();
            burst("recover", binary.into_iter().flat_map(damage).collect::<Vec<_>>())
                .fails(1, form);
        }
    });
}

/// Gives each receiver its bytes and flags, on an input that stays open, and checks its status.
fn receivers_end(file: &[u8], cases: [(&[u8], &str, i32); 3]) {
    let receivers = cases.map(|(bytes, flags, status)| {
        let mut receiver = start(&format!("recover{flags}")).spawn().unwrap();
        receiver.stdin.as_mut().unwrap().write_all(bytes).unwrap();
        (receiver, status)
    });
    for (receiver, status) in receivers {
        let run = ended(receiver);
        assert!(run.status == status && (status == 1 || run.out == file), "{}", run.err);
    }
}

#[test]
fn a_receiver_ends_with_its_stream_though_its_input_does_not() {
    let file = &file()[..20_000];
    let (old, new) = (burst("protect", file).ok(), burst("protect --overhead 5%", file).ok());
    receivers_end(file, [(&old, "", 0), (&new, "", 0), (&new[..9000], " --timeout 0.2", 1)]);
}

#[test]
#[ignore = "slow tier"]
fn a_receiver_ends_by_the_real_clock_when_a_part_is_missing() {
    let file = &file()[..20_000];
    let new = burst("protect --overhead 5%", file).ok();
    let late = &new[9000..];
    receivers_end(
        file,
        [(&new[..new.len() - 300], "", 0), (late, "", 1), (late, " --keep-going", 1)],
    );
}

#[test]
fn after_a_hang_up_or_ctrl_c_what_arrived_is_used() {
    let stream = burst("protect --overhead 5%", file()).ok();
    for hangs_up in [true, false] {
        let mut to = Terminal::new();
        let receiver = to.listener(" --keep-going");
        to.far.write_all(&stream[..30_000]).unwrap();
        // A hang-up discards what has not been read.
        until(|| rustix::io::ioctl_fionread(&to.near).unwrap() == 0);
        let to = if hangs_up {
            drop(to);
            None
        } else {
            interrupt(&receiver);
            Some(to)
        };
        assert!(ended(receiver).fails(1, "lost bytes")[..15_000] == file()[..15_000]);
        assert!(to.is_none_or(|to| to.is_as_it_was()));
    }
}

#[test]
fn ctrl_c_puts_a_busy_senders_port_back() {
    let (port, folder) = (Terminal::new(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("big"), file().repeat(30)).unwrap();
    let mut sender =
        start(&format!("protect big -o {}", port.name)).current_dir(&folder).spawn().unwrap();
    until(|| rustix::io::ioctl_fionread(&port.far).unwrap() > 0);
    assert!(port.is_raw());
    interrupt(&sender);
    assert_eq!(sender.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
    assert!(port.is_as_it_was());
}

#[test]
fn binary_is_not_written_to_the_users_own_terminal() {
    let own = Terminal::new();
    let on_terminal = |arguments: &str| -> Run {
        let stdout = own.near.try_clone().unwrap();
        start(arguments).stdin(std::process::Stdio::null()).stdout(stdout).output().unwrap().into()
    };
    for arguments in [
        "protect",
        "protect --wire escaped",
        "protect -o /dev/stdout",
        &format!("protect -o {}", own.name),
    ] {
        on_terminal(arguments).fails(2, "your own terminal");
    }
    on_terminal("protect --wire text").ok();
    burst("protect --baud 9600", "").fails(2, "serial port");

    // The shell makes the terminal its controlling one by opening it, and keeps it on no standard
    // stream.
    let script = format!("exec 3<>{}; exec '{}' protect -o /dev/tty", own.name, program());
    if cfg!(target_os = "linux") {
        Run::from(Command::new("setsid").args(["--wait", "sh", "-c", &script]).output().unwrap())
            .fails(2, "your own terminal");
    }
}

#[test]
fn live_lines_cross_one_by_one_and_ctrl_c_ends_the_stream() {
    let mut sender = start("protect --live").spawn().unwrap();
    let mut receiver =
        start("recover --strict").stdin(sender.stdout.take().unwrap()).spawn().unwrap();
    let mut lines = BufReader::new(receiver.stdout.take().unwrap()).lines();
    for number in 0..5 {
        writeln!(sender.stdin.as_mut().unwrap(), "reading {number}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("reading {number}"));
    }
    // A terminal sends it to every process of the pipeline.
    [&receiver, &sender].into_iter().for_each(interrupt);
    ended(sender).ok();
    ended(receiver).ok();
}

#[test]
#[ignore = "slow tier"]
fn parity_follows_by_itself_and_live_data_reaches_its_file_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let mut sender = start("protect --live").spawn().unwrap();
    let mut receiver = start("recover -o log").current_dir(&folder).spawn().unwrap();
    let (mut wire, mut far) = (sender.stdout.take().unwrap(), receiver.stdin.take().unwrap());
    let mut pass = |line: &str, count: usize| {
        sender.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        let mut bytes = vec![0; count];
        wire.read_exact(&mut bytes).unwrap();
        bytes
    };
    let log = || fs::read_to_string(folder.path().join("log")).unwrap_or_default();
    far.write_all(&pass("one\n", 104 + 15)).unwrap();
    until(|| log() == "one\n");
    pass("lost\n", 16);
    std::thread::spawn(move || std::io::copy(&mut wire, &mut far));
    until(|| log() == "one\nlost\n");
    drop(sender.stdin.take());
    ended(sender).ok();
    ended(receiver).ok();
}

#[test]
#[ignore = "slow tier"]
fn a_whole_file_ends_the_receiver_though_the_line_keeps_talking() {
    let stream = burst("protect --overhead 5%", &file()[..2000]).ok();
    let mut receiver = start("recover").spawn().unwrap();
    let mut line = receiver.stdin.take().unwrap();
    line.write_all(&stream[..stream.len() - 500]).unwrap();
    until(|| line.write_all(b"log\n").is_err());
    assert_eq!(ended(receiver).ok(), file()[..2000]);
}

#[test]
fn leaving_a_sound_live_stream_is_not_called_damage() {
    let mut stream = Vec::new();
    let mut sender =
        burst_stream::Encoder::with_protection(burst_stream::Protection::new(0.05).live()).unwrap();
    sender.push(b"21.5\n", &mut stream).and_then(|()| sender.flush(&mut stream)).unwrap();
    let run = burst("recover", stream);
    assert!(!run.err.contains("lost") && !run.err.contains("damaged"), "{}", run.err);
    assert_eq!(run.fails(1, "left before its end"), b"21.5\n");
}

#[test]
fn ctrl_c_sends_all_that_was_read_however_slow_the_port() {
    all_at_once([Signal::INT, Signal::TERM], |signal| {
        let (port, data) = (Terminal::new(), file().repeat(6));
        let mut sender = start(&format!("protect --live -o {}", port.name)).spawn().unwrap();
        // Nothing leaves the port, so this fills every queue on the way.
        let mut input = sender.stdin.take().unwrap();
        let flags = rustix::fs::fcntl_getfl(&input).unwrap();
        rustix::fs::fcntl_setfl(&input, flags | rustix::fs::OFlags::NONBLOCK).unwrap();
        let (mut taken, mut refusals) = (0, 0);
        until(|| {
            match input.write(&data[taken..data.len().min(taken + 9000)]) {
                Ok(count) => taken += count,
                Err(_) => refusals += 1,
            }
            port.is_raw() && (refusals > 20 || taken == data.len())
        });
        kill_process(Pid::from_child(&sender), signal).unwrap();
        let mut notice = String::new();
        BufReader::new(sender.stderr.as_mut().unwrap()).read_line(&mut notice).unwrap();
        assert!(notice.contains("second Ctrl-C"), "{notice}");
        std::thread::sleep(Duration::from_millis(200));

        let (Terminal { mut far, near, .. }, mut stream) = (port, Vec::new());
        drop(near);
        far.read_to_end(&mut stream).unwrap_err();
        ended(sender).ok();
        assert!(taken > 60_000 && burst("recover", stream).ok() == data[..taken]);
    });
}

#[test]
fn a_port_is_locked_while_a_command_has_it() {
    let mut port = Terminal::new();
    let receiver = port.listener("");
    for second in ["recover", "protect -o", "protect"] {
        burst(&format!("{second} {}", port.name), "")
            .fails(2, "another program is using this port");
        assert!(port.is_raw());
    }
    port.far.write_all(&burst("protect --overhead 5%", "data").ok()).unwrap();
    assert_eq!(ended(receiver).ok(), b"data");

    // One command may have a port at both ends.
    let echo = port.listener(&format!(" -o {}", port.name));
    port.far.write_all(&burst("protect --overhead 5%", "echo").ok()).unwrap();
    let mut back = [0; 4];
    port.far.read_exact(&mut back).unwrap();
    assert!(ended(echo).ok().is_empty() && back == *b"echo" && port.is_as_it_was());
}

#[test]
fn a_missing_port_is_an_error_and_becomes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, remedy) in [("/dev/ttyUSB987", "plugged in"), ("COM12", "./"), ("com3:", "./")] {
        for command in ["protect -o", "recover -o", "recover"] {
            crate::burst_in(folder.path(), &format!("{command} {name}"), "").fails(2, remedy);
        }
        assert!(!folder.path().join(name).exists());
    }
    crate::burst_in(folder.path(), "protect -o ./COM12", "").ok();
    burst("protect -o /dev/null", "").ok();
}

#[test]
fn a_signal_that_was_ignored_stays_ignored_and_a_hang_up_cleans_up() {
    let folder = tempfile::tempdir().unwrap();
    let files = || fs::read_dir(&folder).unwrap().count();
    for (trap, signal) in
        [("INT", Signal::INT), ("HUP", Signal::HUP), ("TERM", Signal::TERM), ("USR1", Signal::HUP)]
    {
        let script = format!("trap '' {trap}; exec '{}' protect -o out", program());
        let mut shell = Command::new("env");
        shell.args(["sh", "-c", &script]).current_dir(&folder).stdin(std::process::Stdio::piped());
        // As for Ctrl-C, the tests themselves may have been started with a hang-up ignored.
        signal_hook::flag::register_conditional_default(
            Signal::HUP.as_raw(),
            std::sync::Arc::new(true.into()),
        )
        .unwrap();
        let mut child = shell.spawn().unwrap();
        until(|| files() > 0);
        kill_process(Pid::from_child(&child), signal).unwrap();
        let survives = trap != "USR1";
        assert_eq!(
            (child.wait().unwrap().success(), files()),
            (survives, survives.into()),
            "{trap}"
        );
        let _ = fs::remove_file(folder.path().join("out"));
    }
}

#[test]
#[ignore = "slow tier"]
fn a_repeat_is_waited_for_at_a_low_speed() {
    let (from, mut to) = (Terminal::new(), Terminal::new());
    let receiver = to.listener(" --baud 300");
    let mut input = from.far.try_clone().unwrap();
    std::thread::spawn(move || {
        input.read_exact(&mut [0; 4000]).unwrap();
        std::io::copy(&mut input, &mut to.far)
    });
    (0..2).for_each(|_| {
        drop(burst(&format!("protect --baud 300 -o {}", from.name), &file()[..5000]).ok());
    });
    assert!(ended(receiver).ok() == file()[..5000]);
}

/// The radio carries 20,000 bytes a second, and holds 2,000.
#[test]
#[ignore = "slow tier"]
fn the_hint_of_a_pace_gets_a_file_through_a_slow_radio() {
    let send = |pace: &str| {
        let mut sender = start(&format!("protect --pace {pace}")).spawn().unwrap();
        let mut receiver = start("recover").spawn().unwrap();
        sender.stdin.take().unwrap().write_all(&file()).unwrap();
        let (mut input, mut output) =
            (sender.stdout.take().unwrap(), receiver.stdin.take().unwrap());
        let (mut room, mut latest, mut buffer) = (2000.0_f64, std::time::Instant::now(), [0; 4096]);
        while let count @ 1.. = input.read(&mut buffer).unwrap() {
            let now = std::time::Instant::now();
            room = (room + 20_000.0 * (now - std::mem::replace(&mut latest, now)).as_secs_f64())
                .min(2000.0);
            let kept = count.min(room as usize);
            output.write_all(&buffer[..kept]).unwrap();
            room -= kept as f64;
        }
        drop(output);
        ended(sender).ok();
        ended(receiver)
    };
    let hint = send("60000").err;
    let pace = hint.split("--pace ").nth(1).and_then(|rest| rest.split('`').next()).expect(&hint);
    assert!(send(pace).ok() == file(), "{hint}");
}
