//! `recover`.

use super::optimal::{OPTIMAL, optimal_block_code};
use super::pump::{BUFFER, write_while};
use crate::args::Recover;
use crate::failure::{Failure, say};
use crate::files::{Source, Target};
use crate::progress;
use burst_stream::{Advice, Decoder, Reader, Report, StreamError};
use std::io::{Read, Write};

/// No more faults than this are printed.
const SHOWN_FAULTS: usize = 20;

fn decoder(args: &Recover, out: &Target) -> Decoder {
    let decoder = Decoder::new()
        .with_max_hole(args.max_hole as u64)
        .with_spill(tempfile::spooled_tempfile_in(0, out.scratch_folder()))
        .with_codes(|name, length| Some(optimal_block_code(name.strip_prefix(OPTIMAL)?, length)));
    if args.keep_going { decoder.keep_going() } else { decoder }
}

fn say_faults(report: &Report, prefix: &str) {
    let faults = report.faults();
    faults.iter().take(SHOWN_FAULTS).for_each(|fault| say(format_args!("{prefix}{fault}")));
    if let more @ 1.. = faults.len().saturating_sub(SHOWN_FAULTS) {
        say(format_args!("{prefix}{more} more faults; --report FILE lists all"));
    }
}

fn in_flags(advice: Advice, report: &Report) -> Option<String> {
    Some(match advice {
        Advice::Overhead { percent } if report.version() == Some(1) => format!(
            "this stream has no parity; `burst protect --overhead {percent}%` writes one that can rebuild lost blocks"
        ),
        Advice::Overhead { percent } => format!("`burst protect --overhead {percent}%` would probably have survived this link"),
        Advice::Burst { bits } => format!("the link's bursts are too wide; `burst protect -b {bits}` with the same --overhead would probably have survived them"),
        Advice::SendAgain => "too much is missing for any setting; send the same stream again, and recover from both copies joined".into(),
        _ => return None,
    })
}

/// The last word on a stream that did not pass.
fn verdict(args: &Recover, damage: Option<&StreamError>, report: &Report) -> String {
    let keeping = match args.keep_going || args.output.is_none() && report.is_file_whole() {
        true => "",
        false if report.is_file_whole() => "; --keep-going writes it",
        false => "; --keep-going writes what survived",
    };
    match damage {
        Some(damage @ StreamError::HoleTooLarge { .. }) => {
            format!("{damage}; --max-hole raises it")
        }
        Some(StreamError::Damaged(_)) | None if !report.is_file_whole() => {
            format!("the stream is damaged beyond repair{keeping}")
        }
        Some(StreamError::Damaged(_)) | None if report.other_stream().is_some() => {
            format!(
                "the input holds more than one file; the first is whole and passed its check{keeping}"
            )
        }
        Some(StreamError::Damaged(_)) | None => format!(
            "the stream is damaged, but the file in it is whole and passed its check{keeping}"
        ),
        Some(damage) => damage.to_string(),
    }
}

pub fn run(args: &Recover) -> Result<(), Failure> {
    let source = Source::open(args.file.as_deref())?;
    let mut out = Target::for_stream(args.output.as_deref(), &source)?;
    let json = args
        .report
        .as_deref()
        .map(|path| Target::for_report(path, args.output.as_deref(), &source))
        .transpose()?;
    let replaces_input = source.is_also(args.output.as_deref());
    let bar = if args.quiet || out.is_terminal() {
        indicatif::ProgressBar::hidden()
    } else {
        progress::bytes(source.size())
    };
    let mut reader = Reader::new(bar.wrap_read(source), decoder(args, &out));
    let (mut piece, mut damage) = (vec![0; BUFFER], None);
    write_while(&mut out, |recovered| {
        recovered.clear();
        match reader.read(&mut piece) {
            Ok(count) => recovered.extend_from_slice(&piece[..count]),
            Err(error) => damage = Some(error.downcast::<StreamError>()?),
        }
        Ok(!recovered.is_empty())
    })?;
    bar.finish_and_clear();
    let report = reader.report();
    if let Some(mut json) = json {
        serde_json::to_writer_pretty(&mut json, report).map_err(std::io::Error::from)?;
        writeln!(json)?;
        json.commit()?;
    }
    let is_sound = matches!(damage, None | Some(StreamError::Damaged(_)))
        && report.is_file_whole()
        && report.other_stream().is_none();
    if is_sound && (!args.strict || report.faults().is_empty()) {
        out.commit()?;
        if !args.quiet {
            say_faults(report, "warning: ");
            say(report);
        }
        return Ok(());
    }
    say_faults(report, "");
    if let Some(byte) = report.other_stream() {
        say(format_args!(
            "another file's stream was left out, from about byte {byte} of the input"
        ));
    }
    if report.version().is_some() {
        say(report);
    }
    if let Some(advice) = report.advice().and_then(|advice| in_flags(advice, report)) {
        say(format_args!("hint: {advice}"));
    }
    if args.keep_going && (report.blocks() > 0 || report.is_file_whole()) {
        if replaces_input && let Some(path) = out.divert(".salvaged") {
            say(format_args!("the damaged stream is kept; what survived is in {}", path.display()));
        }
        out.commit()?;
    }
    Err(Failure::Data(verdict(args, damage.as_ref(), report)))
}
