//! Several streams on one link, and a log that outlives its sender and its receiver.

use crate::ports::{Terminal, ended, file, interrupt, until};
use crate::{burst, burst_in, by_tier};
use burst_codes::rand::RngExt;
use burst_codes::seeded_rng;
use burst_stream::{Encoder, Protection};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

/// The names in a folder, in order, each with its contents.
fn files_in(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let named = |path: std::path::PathBuf| {
        Some((path.file_name()?.to_str()?.to_owned(), fs::read(&path).ok()?))
    };
    let mut files: Vec<_> = paths.filter_map(named).collect();
    files.sort();
    files
}

/// What a live sender writes for `lines` before it loses power.
fn boot(seed: u64, lines: &[&str]) -> Vec<u8> {
    let mut encoder =
        Encoder::with_protection(Protection::new(0.05).live()).unwrap().with_seed(seed);
    let mut stream = Vec::new();
    for line in lines {
        encoder
            .push(line.as_bytes(), &mut stream)
            .and_then(|()| encoder.flush(&mut stream))
            .unwrap();
    }
    stream
}

#[test]
fn five_files_in_a_row_on_a_port_all_come_and_the_receiver_goes_on_listening() {
    let (mut port, folder) = (Terminal::new(), tempfile::tempdir().unwrap());
    let inbox = folder.path().join("new/inbox");
    let files = [3000, 0, 20, 20, 45_000].map(|len| file()[..len].to_vec());
    let streams = files.clone().map(|file| burst("protect --overhead 5%", file).ok()).concat();
    for round in 1..=by_tier(1, 2) {
        let receiver = port.listener(&format!(" --all -o {}", inbox.display()));
        port.far.write_all(&streams).unwrap();
        until(|| inbox.join(format!("{:06}", 5 * round)).exists());
        interrupt(&receiver);
        ended(receiver).ok();
        let expected =
            (1..=5 * round).map(|number| format!("{number:06}")).zip(files.iter().cloned().cycle());
        assert!(files_in(&inbox).into_iter().eq(expected) && port.is_as_it_was());
    }

    // Without `--all`, the first file is kept, since a port cannot be read again.
    let receiver = port.listener("");
    port.far.write_all(&streams[..7000]).unwrap();
    let run = ended(receiver);
    assert!(run.err.contains("--all") && run.ok() == files[0]);
}

#[test]
fn any_run_of_streams_gives_each_whole_one_and_says_which_failed() {
    let senders = [
        "protect",
        "protect --overhead 5%",
        "protect --wire text",
        "protect --wire escaped",
        "protect --live",
    ];
    let sent: Vec<_> = (0..10)
        .map(|number| {
            let file = file()[999 * number..][..9000 + number].to_vec();
            (burst(senders[number % 5], &file).ok(), file)
        })
        .collect();
    for seed in 0..12 {
        let (rng, folder) = (&mut seeded_rng(seed), tempfile::tempdir().unwrap());
        let (mut input, mut expected, mut cut) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (stream, file)) in
            (1..).zip(sent.iter().cycle().skip(seed as usize).step_by(3).take(6))
        {
            let is_cut = rng.random_bool(0.3);
            input.extend(
                &stream[..if is_cut { rng.random_range(5000..8000) } else { stream.len() }],
            );
            input.extend(&b"\r\nboot: ok\r\n"[..rng.random_range(0..12)]);
            if is_cut { &mut cut } else { &mut expected }
                .push((format!("{number:06}"), file.clone()));
        }
        let run = burst_in(folder.path(), "recover --all -o whole --report health.json", &input);
        assert!(
            files_in(&folder.path().join("whole"))
                .iter()
                .filter(|(_, data)| data.len() >= 9000)
                .eq(&expected),
            "{}",
            run.err
        );
        assert_eq!(run.status, i32::from(!cut.is_empty()), "{}", run.err);
        let reports: Vec<serde_json::Value> =
            serde_json::from_slice(&fs::read(folder.path().join("health.json")).unwrap()).unwrap();
        assert_eq!(
            (reports.len(), reports.iter().filter(|report| report["whole"] == false).count()),
            (6, cut.len())
        );

        fs::write(folder.path().join("saved"), &input).unwrap();
        burst_in(folder.path(), "recover saved --all -o all --keep-going", "");
        for (name, file) in &cut {
            let partial = fs::read(folder.path().join(format!("all/{name}.partial"))).unwrap();
            assert!(
                run.err.contains(name) && partial.len() > 2000 && partial[..2000] == file[..2000]
            );
        }
        assert_eq!(files_in(&folder.path().join("all")).len(), 6);
    }
}

#[test]
fn all_and_append_refuse_what_cannot_work() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| burst_in(folder.path(), arguments, "no stream");
    fs::write(folder.path().join("file"), "old").unwrap();
    run("recover --all").fails(2, "--output");
    run("recover --append").fails(2, "--output");
    run("recover --all -o file").fails(2, "needs a folder");
    run("recover --all -o -").fails(2, "needs a folder");
    run("recover --all --append -o new").fails(2, "cannot be used with");
    run("recover file --append -o file").fails(2, "the input itself");
    run("recover --all -o empty").fails(1, "not a burst stream");
    run("recover --append -o file").fails(1, "not a burst stream");
    assert_eq!(files_in(folder.path()), [("file".into(), b"old".into())]);
    assert!(files_in(&folder.path().join("empty")).is_empty());
}

#[test]
fn a_log_keeps_its_lines_when_the_sender_restarts_and_when_the_receiver_does() {
    let (mut port, folder) = (Terminal::new(), tempfile::tempdir().unwrap());
    let (log, mut expected) = (folder.path().join("log"), String::new());
    for start in [0, 2] {
        let receiver = port.listener(&format!(" --keep-going --append -o {}", log.display()));
        for run in start..start + 2 {
            let lines = [format!("run {run}\n"), "21.5\n".into()];
            port.far.write_all(&boot(run, &[&lines[0], &lines[1]])).unwrap();
            expected += &lines.concat();
            until(|| fs::read_to_string(&log).is_ok_and(|log| log == expected));
        }
        interrupt(&receiver);
        let run = ended(receiver);
        assert_eq!(
            run.err.matches("warning: the sender restarted after byte 11").count(),
            1,
            "{}",
            run.err
        );
        run.fails(1, "no hole was found between the restarts");
    }

    // A whole file is added too, and a damaged one is not.
    let stream = burst("protect --overhead 5%", file()).ok();
    burst_in(folder.path(), "recover --append -o log", &stream[..9000]).fails(1, "lost bytes");
    burst_in(folder.path(), "recover --append -o log", &stream).ok();
    assert!(files_in(folder.path()) == [("log".into(), [expected.as_bytes(), &file()].concat())]);
}

#[test]
fn a_restart_ends_a_receiver_that_does_not_keep_going_and_its_hint_mends_that() {
    let (mut port, input) =
        (Terminal::new(), [boot(1, &["a\n", "b\n"]), boot(2, &["c\n"])].concat());
    let receiver = port.listener("");
    port.far.write_all(&input).unwrap();
    assert_eq!(ended(receiver).fails(1, "--keep-going follows"), b"a\nb\n");
    assert_eq!(burst("recover --keep-going", &input).fails(1, "restarted"), b"a\nb\nc\n");

    // A sender that was stopped properly and started again.
    let input = [burst("protect --live", "a\n").ok(), burst("protect --live", "b\n").ok()].concat();
    assert_eq!(burst("recover --keep-going", input).fails(1, "restarted"), b"a\nb\n");
}

#[test]
fn a_log_goes_on_after_its_sender_has_stopped_properly() {
    let (mut port, folder) = (Terminal::new(), tempfile::tempdir().unwrap());
    let log = folder.path().join("log");
    let mut receiver = port.listener(&format!(" --keep-going --append -o {}", log.display()));
    let mut said = BufReader::new(receiver.stderr.take().unwrap()).lines();
    for line in ["first\n", "second\n"] {
        port.far.write_all(&burst("protect --live", line).ok()).unwrap();
        assert!(said.any(|said| said.unwrap().starts_with("recovered")));
    }
    interrupt(&receiver);
    assert!(receiver.wait().unwrap().success());
    assert_eq!(fs::read(log).unwrap(), b"first\nsecond\n");
}

#[test]
fn lines_that_a_log_may_have_already_get_a_warning() {
    let mut encoder = Encoder::with_protection(Protection::new(0.05).live()).unwrap().with_seed(1);
    let (mut early, mut late) = (Vec::new(), Vec::new());
    encoder.push(b"a\n", &mut early).and_then(|()| encoder.flush(&mut early)).unwrap();
    encoder.push(b"b\n", &mut late).and_then(|()| encoder.finish(&mut late)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let append =
        |input: &[u8]| burst_in(folder.path(), "recover --keep-going --append -o log", input);
    append(&late).fails(0, "the file now has them twice");
    assert!(!append(&[early, late].concat()).err.contains("warning"));
}

#[test]
fn a_stream_that_is_cut_off_by_one_in_another_wire_form_is_said_to_be_short() {
    let [binary, text] = ["binary", "text"]
        .map(|wire| burst(&format!("protect --wire {wire}"), &file()[..30_000]).ok());
    let input = [&binary[..3000], &text[..20_000]].concat();
    let run = burst_in(tempfile::tempdir().unwrap().path(), "recover --all -o inbox", input);
    assert!(run.err.contains("000001: hint: too little came"), "{}", run.err);
}
