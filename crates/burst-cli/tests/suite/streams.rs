mod captures;
mod hints;

use crate::{burst, burst_in};
use burst_codes::{random_word, seeded_rng};
use std::fs;

fn file() -> Vec<u8> {
    random_word(8 * 30_000, &mut seeded_rng(1)).into_vec()
}

#[test]
fn a_file_comes_back_through_a_burst_in_every_block() {
    let cases = [
        ("protect", "-b 8 --model at-most --both"),
        ("protect --bit-order lsb", "-b 1"),
        ("protect --code crc --model window -b 32", "-b 32 --model window"),
        ("protect --spec Exact(16) -n 5001", "-b 16 --insert"),
        ("protect --code exact -b 8 -n 512 --encoder optimal", "-b 8"),
    ];
    for ((protect, channel), file) in
        cases.into_iter().flat_map(|case| [(case, file()), (case, Vec::new())])
    {
        let stream = burst(protect, &file).ok();
        let damaged = burst(&format!("corrupt --raw {channel}"), &stream).ok();
        let recovered = burst("recover", &damaged);
        assert!(damaged != stream && recovered.err.contains("repaired"), "{}", recovered.err);
        assert!(recovered.ok() == file);
    }
    assert_eq!(burst("corrupt --raw -b 8 --every 100", file()).ok().len(), 29_700);
    burst("corrupt --raw -b 8", file()).fails(2, "--every");
    burst("protect -n 2^24", "").fails(2, "8388608");
    burst("protect --code vt -n 64", "").fails(2, "message length");
}

#[test]
fn damage_beyond_repair_is_named_and_replaces_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (read, run) = (
        |name: &str| fs::read(folder.path().join(name)).unwrap(),
        |arguments| burst_in(folder.path(), arguments, ""),
    );
    let mut stream = burst("protect", file()).ok();
    stream.drain(5000..5100);
    fs::write(folder.path().join("damaged"), &stream).unwrap();
    fs::write(folder.path().join("old"), "precious").unwrap();
    let mut salvaged = file();
    salvaged[4055..8110].fill(0);

    assert!(run("recover damaged").fails(1, "lost bytes 4055..8110") == file()[..4055]);
    run("recover damaged -o old").fails(1, "--keep-going");
    run("recover old -o damaged --keep-going").fails(1, "not a burst stream");
    run("recover damaged -o damaged").fails(1, "lost bytes");
    run("recover damaged -o damaged --keep-going").fails(1, "damaged.salvaged");
    run("recover damaged -o new --keep-going").fails(1, "lost bytes 4055..8110");
    assert!(read("old") == b"precious" && read("damaged") == stream);
    assert!(read("new") == salvaged && read("damaged.salvaged") == salvaged);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn noise_and_repeats_are_a_warning_unless_strict_and_another_file_is_an_error() {
    for protect in ["protect", "protect --overhead 5%"] {
        let (stream, other) = (burst(protect, file()).ok(), burst(protect, "other").ok());
        let noisy = [
            [b"boot: ok\r\n", &stream[..], b"\r\n$ "].concat(),
            [&file().repeat(9), &stream[..]].concat(),
            stream.repeat(2),
        ];
        for input in noisy {
            let recovered = burst("recover", &input);
            assert!(recovered.err.starts_with("warning: "), "{}", recovered.err);
            assert!(recovered.ok() == file() && burst("recover -q", &input).err.is_empty());
            assert!(
                burst("recover --strict", &input).fails(1, "the file in it is whole") == file()
            );
        }
        assert!(burst("recover", &stream[..stream.len() - 4]).ok() == file());
        assert!(burst("recover --strict", &stream).ok() == file());
        assert!(
            burst("recover -q", [stream, other].concat()).fails(1, "another file's stream")
                == file()
        );
    }
}

#[test]
fn a_file_comes_back_through_errors_at_random() {
    let cases = [
        ("--overhead 5%", "--rate 1/2000"),
        (
            "--overhead 0.05 --bit-order lsb",
            "--rate 0.0005 -b 8 --model at-most --both --bit-order lsb",
        ),
        ("--overhead 10%", "--rate 1/5000 --holes 16..64"),
        ("--overhead 5% -b 64", "-b 64 --model window"),
        ("--overhead 30% --code at-most -n 4096", "--rate 1/2000"),
        ("--overhead 40% --code exact -b 8 -n 1000 --encoder optimal", "--rate 1/500 -b 8"),
    ];
    for (protect, link) in cases {
        let stream = burst(&format!("protect {protect}"), file()).ok();
        let damaged = burst(&format!("corrupt --raw {link}"), &stream).ok();
        assert!(damaged != stream && burst("recover --strict", &damaged).ok() == file(), "{link}");
    }
    burst("protect --overhead 5", "").fails(2, "write 5%");
    burst("protect --overhead 500%", "").fails(2, "from 1% to 100%");
    burst("protect --overhead 5% -n 4096", "").fails(2, "--code");
    burst("protect --overhead 5% -b 65", "").fails(2, "from 1 to 64");
    burst("protect --overhead 1% --code at-most", "").fails(2, "at least 2%");
    burst("corrupt --raw --rate 2000", "").fails(2, "1/2000");
    burst("corrupt --raw --rate 1/0", "").fails(2, "such as");
    burst("corrupt --raw --rate 1/9 --both", "").fails(2, "--burst");
}

#[test]
fn a_failure_names_the_setting_that_would_have_helped_and_has_its_report() {
    let folder = tempfile::tempdir().unwrap();
    let send = |protect: &str| {
        let damaged = burst("corrupt --raw --rate 1/250", burst(protect, file()).ok()).ok();
        let run = burst_in(folder.path(), "recover --report health.json", damaged);
        let json = fs::read(folder.path().join("health.json")).unwrap();
        (run, serde_json::from_slice::<serde_json::Value>(&json).unwrap())
    };
    send("protect").0.fails(1, "protect --overhead");
    let (run, report) = send("protect --overhead 1%");
    assert!(report["whole"] == false && report["parity_left"].as_i64() < Some(0));
    let remedy = format!("protect --overhead {}%", report["advice"]["percent"]);
    run.fails(1, &remedy);
    let (run, report) = send(&remedy);
    assert!(
        run.ok() == file()
            && report["whole"] == true
            && report["bursts"]["garbled"].as_u64() > Some(10)
    );
    for clash in ["health.json --report health.json", "-o x --report ./x", "--report -"] {
        burst_in(folder.path(), &format!("recover {clash}"), "").fails(2, "a file of its own");
    }
}

#[test]
fn the_same_path_in_and_out_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("data"), file()).unwrap();
    for arguments in
        ["protect data -o data", "corrupt --raw -b 3 data -o ./data", "recover data -o data"]
    {
        burst_in(folder.path(), arguments, "").ok();
    }
    assert!(fs::read(folder.path().join("data")).unwrap() == file());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    burst("protect -o /dev/full", "x").fails(2, "No space left");
    burst("recover -o /dev/full", burst("protect", "x").ok()).fails(2, "No space left");
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (secret, link) = (folder.path().join("secret"), folder.path().join("link"));
    fs::write(&secret, "old").unwrap();
    fs::set_permissions(&secret, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&secret, &link).unwrap();
    burst_in(folder.path(), "recover -o link", burst("protect", "new").ok()).ok();
    assert!(link.is_symlink() && fs::read(&secret).unwrap() == b"new");
    assert_eq!(fs::metadata(&secret).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_stored_stream_of_the_optimal_encoder_opens() {
    let stream = include_bytes!("../golden/v1/optimal.burst");
    assert_eq!(
        burst("recover", stream).text(),
        "A stream of the optimal encoder, format version 1."
    );
}

#[test]
fn hexadecimal_is_named_and_then_read() {
    let stream = burst("protect --overhead 5%", &file()[..1001]).ok();
    let rows = |row: &dyn Fn(usize, &[u8]) -> String| -> String {
        stream
            .chunks(16)
            .enumerate()
            .map(|(number, bytes)| row(16 * number, bytes) + "\n")
            .collect()
    };
    let groups = |bytes: &[u8], size: usize, is_swapped: bool| {
        let group = |bytes: &[u8]| {
            let mut digits: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            digits.rotate_left(usize::from(is_swapped));
            digits.concat()
        };
        bytes.chunks(size).map(group).collect::<Vec<_>>().join(" ")
    };
    let shown = |bytes: &[u8]| -> String {
        bytes
            .iter()
            .map(|&byte| if (32..127).contains(&byte) { byte.into() } else { '.' })
            .collect()
    };
    let table: String = stream
        .iter()
        .enumerate()
        .map(|(at, byte)| format!("\"Async Serial\",\"data\",{at},8.2e-05,0x{byte:02X}\r\n"))
        .collect();
    let texts = [
        groups(&stream, stream.len(), false),
        groups(&stream, 1, false).to_uppercase(),
        rows(&|_, bytes| format!("[12:47:01.123] {}", groups(bytes, 1, false))),
        rows(&|at, bytes| format!("{at:08x}: {:39}  {}", groups(bytes, 2, false), shown(bytes))),
        rows(&|at, bytes| format!("{at:08x}  {:48}  |{}|", groups(bytes, 1, false), shown(bytes)))
            + "00000c00\n",
        rows(&|at, bytes| format!("{at:07x} {}", groups(bytes, 2, true))),
        format!("name,type,start_time,duration,\"data\"\r\n{table}"),
    ];
    for text in texts {
        let wide: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [text.as_bytes(), &wide] {
            burst("recover", saved).fails(1, "`burst recover --hex`");
            let run = burst("recover --hex --strict", saved);
            assert!(
                run.err.contains("repaired 0 ") && run.ok() == file()[..1001],
                "{}",
                &text[..99]
            );
        }
    }
}

#[test]
fn a_paced_stream_has_parity_and_the_same_bytes() {
    assert!(
        burst("protect --pace 5e6", file()).ok() == burst("protect --overhead 5%", file()).ok()
    );
    burst("protect --pace 0", "").fails(2, "at least 1");
}
