//! What `recover` says of a stream.

use crate::args::Recover;
use burst_codes::BuildError;
use burst_stream::{Fault, Report, StreamError};

/// No more faults than this are printed.
const SHOWN_FAULTS: usize = 20;

/// Whether a fault is told as soon as it is found in a live stream, whose end may be days away.
pub fn is_urgent(fault: &Fault) -> bool {
    matches!(fault, Fault::Lost(_) | Fault::Restart(_))
}

/// The faults, but for the urgent ones among the first `told`, which have been said.
pub fn faults(report: &Report, told: usize) -> Vec<String> {
    let is_news = |&(index, fault): &(usize, &Fault)| match fault {
        // The sender of a live stream may well be going on.
        Fault::LostFrom(_) => !report.is_live(),
        fault => index >= told || !is_urgent(fault),
    };
    let mut news = report.faults().iter().enumerate().filter(is_news);
    let mut lines: Vec<_> =
        news.by_ref().take(SHOWN_FAULTS).map(|(_, fault)| fault.to_string()).collect();
    if let more @ 1.. = news.count() {
        lines.push(format!("{more} more faults; --report FILE lists all"));
    }
    lines
}

/// What to say of a live stream that lacks nothing but the starts and ends of its sender's runs.
fn part_of_live_stream(report: &Report) -> Option<&'static str> {
    let (mut start, mut is_late, mut has_restarted) = (0, false, false);
    for fault in report.faults() {
        match fault {
            Fault::Stray(_) | Fault::Misplaced(_) | Fault::LostFrom(_) => {}
            Fault::Lost(bytes) if bytes.start == start => is_late = true,
            Fault::Restart(byte) => (start, has_restarted) = (*byte, true),
            _ => return None,
        }
    }
    let is_left = report.length().is_none();
    Some(match (is_late, is_left) {
        _ if !report.is_live() || report.is_file_whole() => return None,
        _ if has_restarted => {
            "the live stream's sender restarted; no hole was found between the restarts"
        }
        _ if report.other_stream().is_some() => {
            "another stream began before the live stream's end; --keep-going follows a live sender that restarts"
        }
        (false, _) => "the live stream was left before its end; no hole was found up to there",
        (true, false) => "the live stream was joined late; all that came after that is whole",
        (true, true) => {
            "the live stream was joined late and left before its end; no hole was found in between"
        }
    })
}

/// The last word on a stream that did not pass. Without `damage`, only `--strict` has failed it.
pub fn verdict(args: &Recover, damage: Option<&StreamError>, report: &Report) -> String {
    if let (Some(StreamError::Damaged(_)), Some(words)) = (damage, part_of_live_stream(report)) {
        return words.into();
    }
    let keeping = match args.keep_going || args.output.is_none() && report.is_file_whole() {
        true => "",
        false if report.is_file_whole() => "; --keep-going writes it",
        false if report.is_live() => "; --keep-going carries on past a hole",
        false => "; --keep-going writes what survived",
    };
    match damage {
        Some(damage @ StreamError::Code(BuildError::TooCostly { is_budget: true, cost, .. })) => {
            format!("{damage}; --budget 2^{cost} raises it")
        }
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
        Some(StreamError::Damaged(_)) | None => {
            format!(
                "the stream is damaged, but the file in it is whole and passed its check{keeping}"
            )
        }
        Some(damage) => damage.to_string(),
    }
}
