//! `pool read`.

use super::read_files::push_side_by_side;
use crate::args::PoolRead;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::progress;
use burst_dna::{PoolError, PoolReader, files_in_pairs, files_of_reads};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The files that are named, with each folder's files in its place.
fn files_to_read(args: &PoolRead) -> Result<Vec<PathBuf>, Failure> {
    if args.files.is_empty() {
        return Ok(vec!["-".into()]);
    }
    let lists = args.files.iter().map(files_of_reads).collect::<Result<Vec<_>, _>>()?;
    Ok(lists.concat())
}

pub fn read(args: &PoolRead) -> Result<(), Failure> {
    let output = args.output.as_deref();
    let paths = files_to_read(args)?;
    let (mut out, mut report_file) = (Target::open(output)?, None);
    // A wrong name must not wait for the files before it to be read.
    for path in paths.iter().map(PathBuf::as_path).filter(|path| path.is_file() || !path.exists()) {
        let source = Source::open(Some(path))?;
        if source.is_at(Some(
            output.filter(|&path| path != Path::new("-")).unwrap_or(Path::new("/dev/stdout")),
        )) {
            return Err(Failure::input(format!(
                "the file would replace the reads in {}; give -o another name",
                source.name
            )));
        }
        report_file = args
            .report
            .as_deref()
            .map(|path| Target::for_report(path, output, &source))
            .transpose()?;
    }
    if report_file.is_none() {
        report_file = args
            .report
            .as_deref()
            .map(|path| Target::for_report(path, output, &Source::open(None)?))
            .transpose()?;
    }
    let reader = args.primers.clone().into_iter().fold(PoolReader::new(), PoolReader::with_primers);
    let mut reader = args.pool.into_iter().fold(reader, PoolReader::with_pool);
    for group in files_in_pairs(&paths) {
        push_side_by_side(&mut reader, &group, args)?;
    }
    let recovery = reader.with_progress(progress::stages(args.quiet)).finish();

    let report = recovery.report();
    if let Some(mut target) = report_file {
        writeln!(target, "{}", serde_json::to_string_pretty(report).map_err(Failure::input)?)?;
        target.commit()?;
    }
    if !args.quiet || !report.whole || args.pool.is_none() && !report.other_pools.is_empty() {
        say(report);
    }
    if !report.other_pools.is_empty() && args.pool.is_none() {
        say("--pool ID reads another pool.");
    }
    let has_survivors = report.strands.is_some();
    if report.whole || args.keep_going && has_survivors {
        if out.is_terminal() && std::str::from_utf8(recovery.survivors()).is_err() {
            return Err(Failure::input(
                "the file is binary data, which would upset your terminal; name a file with -o",
            ));
        }
        let written =
            out.write_all(recovery.survivors()).map_err(Failure::from).and_then(|()| out.commit());
        if report.whole || !matches!(written, Err(Failure::ClosedPipe)) {
            written?;
        }
    }
    let Some(error) = recovery.error() else { return Ok(()) };
    let lost: usize = report.lost.iter().map(|[start, end]| end - start).sum();
    let advice = match report.cause {
        Some(burst_dna::Cause::PrimersNotGiven) => ", as --primers FRONT,BACK".into(),
        _ if !has_survivors => String::new(),
        _ if !args.keep_going => "; --keep-going writes what survived".into(),
        _ => {
            let unsized_note = if report.size.is_none() {
                "; its size is lost too, so some bytes follow its end"
            } else {
                ""
            };
            format!(
                "; what survived has been written, with zeros for the {lost} lost bytes, whose places --report lists{unsized_note}"
            )
        }
    };
    Err(match error {
        PoolError::NotRecovered { .. } => Failure::Data(format!("{error}{advice}")),
        other => Failure::input(other),
    })
}
