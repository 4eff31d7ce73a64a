//! What `recover` advises after a failure.
//!
//! A hint is a claim: whoever follows it gets the file. So a command in a hint is complete, and
//! keeps the settings that the stream was seen to have.

use super::listen::Listener;
use crate::args::Recover;
use burst_stream::{Advice, BitOrder, Report, Wire};

/// A sender is told to keep to this share of the speed at which its bytes came through.
const PACE_SHARE: f64 = 0.8;

/// What to do about a stream that did not pass.
pub fn hint(args: &Recover, listener: &Listener) -> Option<String> {
    let report = listener.link.report();
    if report.other_stream().is_some() && !report.is_live() {
        let hint = "`burst recover --all -o FOLDER` receives each stream as a file of its own";
        return Some(hint.into());
    }
    if let Some(advice) = report.advice() {
        return in_words(advice, args, listener);
    }
    let has_heard_nothing = listener.is_port && !listener.link.has_stream();
    has_heard_nothing.then(|| "check the wires, and that both ends have the same --baud".into())
}

fn in_words(advice: Advice, args: &Recover, listener: &Listener) -> Option<String> {
    let report = listener.link.report();
    let protect = same_protect(report);
    let lacks_parity = report.version() == Some(1);
    Some(match (advice, report.symptom()) {
        (Advice::Overhead { percent }, Some(symptom)) => format!(
            "{symptom}. Too little came through to measure the link; the best thing to try is \
             `{protect} --overhead {percent}%`, which has the shortest blocks"
        ),
        (Advice::Overhead { percent }, None) if lacks_parity => format!(
            "this stream has no parity; `{protect} --overhead {percent}%` writes one that can \
             rebuild lost blocks"
        ),
        (Advice::Overhead { percent }, None) => format!(
            "`{protect} --overhead {percent}%` would probably have survived this link, with the \
             same -b if you gave one"
        ),
        (Advice::Burst { bits }, _) => format!(
            "the link's bursts are too wide; `{protect} -b {bits}` with the same --overhead would \
             probably have survived them"
        ),
        // In version 1, a repeat fills only the holes of the last few MiB.
        (Advice::SendAgain, _) if lacks_parity => format!(
            "too little came: the stream's end is missing. Send `{protect} --overhead 5%` twice \
             in a row, and each copy fills the other's holes"
        ),
        (Advice::SendAgain, _) => "too little came: the stream's start, its end or a long \
             stretch is missing. Send it twice in a row, and each copy fills the other's holes"
            .into(),
        (Advice::Copies { count }, _) => format!(
            "the link is too bad for one stream; send `{protect} --overhead 100%` {count} times \
             in a row"
        ),
        (Advice::Slower, _) => format!(
            "the link drops much of what it is given, as a radio does that is slower than its \
             port; send with {}",
            paced(&protect, listener)
        ),
        (Advice::Hexadecimal, _) if !args.hex => "the input is a stream in hexadecimal text, such \
             as a log, a dump or a logic analyser's table; `burst recover --hex` reads that"
            .into(),
        (Advice::LastWords, _) => "the stream's lines have something before them, such as a \
             number; `grep -oE '[A-Za-z0-9+/]+[[:space:]]*$' | burst recover` reads past it"
            .into(),
        (Advice::Wire(Wire::Text), Some(symptom)) => {
            format!("{symptom}; `{protect} --wire text` gets through")
        }
        (Advice::Wire(Wire::Text), None) => format!(
            "the link seems to carry only seven bits of each byte; `{protect} --wire text` gets \
             through"
        ),
        (Advice::Wire(_), _) => format!(
            "the link seems to eat or translate some bytes; `{protect} --wire escaped` keeps them \
             out"
        ),
        (Advice::Budget, _) => "the search for a damaged block was cut short; a larger --budget, \
             such as 2^40, lets it go on"
            .into(),
        _ => return None,
    })
}

/// The command that writes a stream in the same form as the one that came.
fn same_protect(report: &Report) -> String {
    let live = if report.is_live() { " --live" } else { "" };
    let form = match (report.wire(), report.bit_order()) {
        (Some(Wire::Text), _) => " --wire text",
        (Some(Wire::Escaped), _) => " --wire escaped",
        (_, Some(BitOrder::Lsb)) => " --bit-order lsb",
        _ => "",
    };
    format!("burst protect{live}{form}")
}

/// `protect` with a pace that the link can keep up with.
fn paced(protect: &str, listener: &Listener) -> String {
    match listener.arrivals.bytes_per_second().filter(|_| !listener.is_file) {
        Some(rate) => format!("`{protect} --pace {:.0}`", (PACE_SHARE * rate).max(1.0)),
        None => format!(
            "`{protect} --pace N`, with N below the bytes that the link carries in a second"
        ),
    }
}
