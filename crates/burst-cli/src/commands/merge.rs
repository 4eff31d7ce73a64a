//! `merge`.

use super::check::{Written, print_simulation, print_verification};
use super::faults::Notation;
use super::sweep::print_sweep;
use crate::args::Merge;
use crate::failure::{Failure, say};
use crate::output::{Plot, Record};
use crate::text::decoding::read_text;
use burst_codes::AlphabetSize;
use burst_lab::{Merged, Part};
use std::path::{Path, PathBuf};

/// The most text in one file. A part has some hundreds of bytes, and more only if it lists
/// failures.
const MAX_BYTES: usize = 1 << 28;

fn parts_in(path: &Path, name: &str) -> Result<Vec<Written>, Failure> {
    let text = read_text(path, "a file of parts", MAX_BYTES)?;
    let parts: Result<_, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    parts.map_err(|error| Failure::input(format!("{name} is not what --shard writes: {error}")))
}

/// Adds `q` to a heading of an earlier release, whose alphabets `symbol_bits` told apart.
fn with_alphabet_size(heading: Record) -> Record {
    let bits = heading.get("symbol_bits").as_u64().and_then(|bits| usize::try_from(bits).ok());
    match bits.map(AlphabetSize::from_bits) {
        Some(Ok(size)) if heading.get("q").is_null() => heading.with("q", size.q()),
        _ => heading,
    }
}

/// The parts in all `files`, and the heading that they must share.
fn read_job(files: &[PathBuf]) -> Result<(Record, Vec<Part>), Failure> {
    // Each change of heading, with the name of the file in which it comes.
    let mut headings: Vec<(Record, String)> = Vec::new();
    let mut parts = Vec::new();
    for path in files {
        let name = if path.as_os_str() == "-" {
            "standard input".into()
        } else {
            path.display().to_string()
        };
        let written = parts_in(path, &name)?;
        // This is no error yet, so that the merge can name all the parts that are missing.
        if written.is_empty() {
            say(format_args!(
                "warning: {name} is empty; its job may have failed, or may still be running"
            ));
        }
        for Written { heading, part } in written {
            let heading = with_alphabet_size(heading);
            if headings.last().is_none_or(|(last, _)| *last != heading) {
                headings.push((heading, name.clone()));
            }
            parts.push(part);
        }
    }
    if let [(_, one), (_, other), ..] = &headings[..] {
        let files = if one == other { one.clone() } else { format!("{one} and {other}") };
        return Err(Failure::input(format!("the parts in {files} are of different jobs")));
    }
    let (heading, _) = headings.pop().unwrap_or_default();
    Ok((heading, parts))
}

pub fn run(args: &Merge) -> Result<(), Failure> {
    let standard_input = [PathBuf::from("-")];
    let files = if args.files.is_empty() { &standard_input } else { &args.files[..] };
    let (heading, parts) = read_job(files)?;
    match Part::merge(parts)? {
        Merged::Sweep(sweep) => {
            print_sweep(heading, &sweep, Plot::open(args.plot.as_deref())?, args.format)
        }
        _ if args.plot.is_some() => Err(Failure::input(
            "only a simulation with error rates, such as --deletion, has a plot",
        )),
        Merged::Simulation(simulation) => print_simulation(heading, &simulation, args.format),
        Merged::Verification(report) => {
            let notation = Notation::of(&heading);
            print_verification(heading, &report, &notation, "", args.format)
        }
        _ => Err(Failure::input("this release cannot show such a job")),
    }
}
