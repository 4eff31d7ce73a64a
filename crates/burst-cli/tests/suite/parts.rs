//! `--shard` and `merge`.

use crate::{burst, burst_in, by_tier};

fn parts(job: &str, count: usize) -> Vec<String> {
    (1..=count).map(|index| burst(&format!("{job} --shard {index}/{count}"), "").text()).collect()
}

#[test]
fn merged_parts_print_what_one_run_does() {
    let jobs = [
        "simulate --code crc -n 64 -b 4 --degree 10 --trials 1e3 --seed 4",
        "simulate --code diff-vt --alphabet dna -n 30 --deletion 0.02 --trials 500",
        "simulate --code vt -n 64 --versus SingleEdit --deletion 1e-3..1e-1 --substitution 1e-3 --trials 2000 --failures 20",
        "verify --code at-most -n 10 -b 3",
        "verify --code exact -n 8 -b 2 --run 2 --window 2 --unchecked",
    ];
    for job in jobs {
        let joined = parts(job, 3).concat();
        for format in ["json", "table", "csv"].into_iter().take(by_tier(2, 3)) {
            let whole = burst(&format!("{job} --format {format}"), "");
            let merged = burst(&format!("merge --format {format}"), &joined);
            assert!(!whole.out.is_empty());
            assert_eq!(
                (merged.status, merged.out, merged.err),
                (whole.status, whole.out, whole.err),
                "{job}"
            );
        }
    }
}

#[test]
fn parts_come_from_files_and_what_is_wrong_with_them_is_named() {
    let (job, folder) =
        ("simulate --code vt -n 32 --deletion 0.01,0.1 --trials 100", tempfile::tempdir().unwrap());
    let (own, other) = (parts(job, 2), parts(&format!("{job} --seed 1"), 2));
    let saved_on_windows = format!("\u{feff}{}", own[1].replace('\n', "\r\n"));
    for (name, text) in [
        ("a", &own[0][..]),
        ("b", &saved_on_windows),
        ("c", &other[1]),
        ("empty", ""),
        ("cut", &own[1][..90]),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |arguments: &str| burst_in(folder.path(), arguments, "");
    assert_eq!(
        run("merge b a --plot merged.svg").ok(),
        run(&format!("{job} --plot whole.svg")).ok()
    );
    let [merged, whole] =
        ["merged.svg", "whole.svg"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    assert_eq!(merged, whole);
    run("merge a").fails(2, "part 2 of 2 is missing");
    run("merge a b a").fails(2, "part 1 of 2 is there twice");
    run("merge a c").fails(2, "a and c are of different jobs");
    run("merge a empty").fails(2, "empty is empty");
    run("merge empty a").fails(2, "part 2 of 2 is missing");
    run(&format!("{job}e9")).fails(2, "--shard");
    run("merge a cut").fails(2, "cut is not what --shard writes");
    run(&format!("{job} --shard 0/2")).fails(2, "must be from 1 to 2");
    run(&format!("{job} --shard 1/2 --plot p.svg")).fails(2, "--plot");
}
