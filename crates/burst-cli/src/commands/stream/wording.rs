//! What `recover` says of a stream.

use super::listen::Listener;
use crate::args::Recover;
use burst_codes::BuildError;
use burst_stream::{Advice, Fault, Report, StreamError, Wire};

/// No more faults than this are printed.
const SHOWN_FAULTS: usize = 20;

/// A sender is told to keep to this share of the speed at which its bytes came through.
const PACE_SHARE: f64 = 0.8;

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

/// What to do about a stream that did not pass.
pub fn hint(args: &Recover, listener: &Listener) -> Option<String> {
    let report = listener.link.report();
    let protect = if report.is_live() { "burst protect --live" } else { "burst protect" };
    Some(match report.advice() {
        _ if report.other_stream().is_some() && !report.is_live() => {
            "`burst recover --all -o FOLDER` receives each stream as a file of its own".into()
        }
        Some(Advice::Overhead { percent }) if report.version() == Some(1) => format!(
            "this stream has no parity; `burst protect --overhead {percent}%` writes one that can rebuild lost blocks"
        ),
        Some(Advice::Overhead { percent }) => format!("`{protect} --overhead {percent}%` would probably have survived this link"),
        Some(Advice::Burst { bits }) => format!("the link's bursts are too wide; `{protect} -b {bits}` with the same --overhead would probably have survived them"),
        Some(Advice::SendAgain) => "too little came: the stream's start, its end or a long stretch is missing. Send it twice in a row, and each copy fills the other's holes".into(),
        Some(Advice::Copies { count }) => format!("the link is too bad for one stream; send `burst protect --overhead 100%` {count} times in a row"),
        Some(Advice::Slower) => {
            let pace = listener.arrivals.bytes_per_second().filter(|_| !listener.is_file);
            let remedy = match pace {
                Some(rate) => format!("`burst protect --pace {:.0}`", (PACE_SHARE * rate).max(1.0)),
                None => "`burst protect --pace N`, with N below the bytes that the link carries in a second".into(),
            };
            format!("the link drops or garbles most of what it is given, as a radio does that is slower than its port; send with {remedy}")
        }
        Some(Advice::Hexadecimal) if !args.hex => "the input seems to be hexadecimal text, such as a dump or a logic analyser's table; `burst recover --hex` reads that".into(),
        Some(Advice::Wire(Wire::Text)) => "the link seems to carry only seven bits of each byte; `burst protect --wire text` gets through".into(),
        Some(Advice::Wire(_)) => "the link seems to eat or translate some bytes; `burst protect --wire escaped` keeps them out".into(),
        Some(Advice::Budget) => "the search for a damaged block was cut short; a larger --budget, such as 2^40, lets it go on".into(),
        _ if listener.is_port && !listener.link.has_stream() => "check the wires, and that both ends have the same --baud".into(),
        _ => return None,
    })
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
