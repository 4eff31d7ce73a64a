//! What becomes of the files that are written to.

use crate::ports::{interrupt, until};
use crate::{Run, burst, burst_in, start};
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

const ENCODE: &str = "encode --code vt -n 7";

fn appending(path: &Path) -> File {
    File::options().append(true).create(true).open(path).unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn a_link_to_a_descriptor_is_written_through() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("words"), "1011\n").unwrap();
    for (link, number) in [("out", 1), ("err", 2), ("in", 0)] {
        symlink(format!("/proc/self/fd/{number}"), path(link)).unwrap();
        fs::write(path("log"), "precious\n").unwrap();
        for _ in 0..2 {
            let (mut command, log) =
                (start(&format!("{ENCODE} words -o {link}")), appending(&path("log")));
            match number {
                0 => command.stdin(log),
                1 => command.stdout(log),
                _ => command.stderr(log),
            };
            assert!(command.current_dir(&folder).status().unwrap().success());
        }
        assert_eq!(
            fs::read_to_string(path("log")).unwrap(),
            format!("precious\n{}", burst(ENCODE, "1011\n1011").text())
        );
        assert!(path(link).is_symlink());
    }
}

#[test]
fn a_dangling_link_stays_and_a_loop_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("inner")).unwrap();
    for (link, to) in [("first", "inner/second"), ("inner/second", "new"), ("loop", "loop")] {
        symlink(to, path(link)).unwrap();
    }
    let run = |target: &str| burst_in(folder.path(), &format!("{ENCODE} -o {target}"), "1011");
    run("first").ok();
    assert!(
        path("first").is_symlink()
            && path("inner/second").is_symlink()
            && path("inner/new").is_file()
    );
    run("loop").fails(2, "symbolic links");
    run("absent/").fails(2, "absent/");
    assert!(path("loop").is_symlink() && !path("absent").exists());
}

#[test]
fn a_replaced_file_keeps_its_owner_and_loses_its_privileges_and_a_read_only_one_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old");
    fs::write(&path, "old").unwrap();
    // Only root can give a file away. For anyone else, the owner is their own.
    let _ = chown(&path, Some(4321), Some(8765));
    fs::set_permissions(&path, Permissions::from_mode(0o6750)).unwrap();
    let (before, run) =
        (path.metadata().unwrap(), || burst_in(folder.path(), &format!("{ENCODE} -o old"), "1011"));
    run().ok();
    let after = path.metadata().unwrap();
    assert_eq!(
        (after.uid(), after.gid(), after.mode() & 0o7777, after.len()),
        (before.uid(), before.gid(), 0o750, 8)
    );

    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    run().fails(2, "read-only");
    assert_eq!(fs::read(&path).unwrap(), b"old");
}

#[test]
fn no_command_appends_to_its_own_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words");
    fs::write(&path, "1011\n").unwrap();
    for command in [
        "corrupt -b 1 --insert",
        ENCODE,
        "decode --code vt -n 4",
        "protect",
        "recover",
        "corrupt --raw --rate 0",
        "protect -o /dev/stdout",
    ] {
        let output = start(&format!("{command} words"))
            .current_dir(&folder)
            .stdout(appending(&path))
            .output();
        Run::from(output.unwrap()).fails(2, "the input is also");
    }
    assert_eq!(fs::read(&path).unwrap(), b"1011\n");
}

#[test]
fn ctrl_c_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let files = || fs::read_dir(&folder).unwrap().count();
    for command in ["protect", "recover --report health", ENCODE] {
        let mut child = start(&format!("{command} -o new")).current_dir(&folder).spawn().unwrap();
        until(|| files() > 0);
        interrupt(&child);
        // Waiting closes the input, as the same Ctrl-C would by killing what feeds it.
        assert!(child.wait().unwrap().code().is_none() && files() == 0, "{command}");
    }
}

#[test]
fn a_reader_that_goes_away_does_not_hide_a_failure() {
    let head = |arguments: &str, input: Vec<u8>| {
        let mut child = start(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::spawn(move || stdin.write_all(&input));
        child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        Run::from(child.wait_with_output().unwrap())
    };
    for protect in ["protect", "protect --overhead 5%"] {
        let stream = burst(protect, vec![7; 5 << 20]).ok();
        head("recover", stream[..4 << 20].to_vec()).fails(1, "lost bytes");
        head("recover", stream).ok();
    }
    head("decode --code vt -n 7", [&b"1\n"[..], &b"0000000\n".repeat(100_000)].concat())
        .fails(1, "could not be decoded");
}
