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
fn a_whole_file_in_a_damaged_stream_is_said_to_be_whole() {
    let stream = burst("protect", file()).ok();
    assert!(
        burst("recover", &stream[..stream.len() - 4]).fails(1, "the file in it is whole") == file()
    );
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
