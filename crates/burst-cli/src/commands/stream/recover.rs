//! `recover`.

use super::feed::{Feed, RECEIVER_WIND_DOWN};
use super::listen::Listener;
use super::optimal::{BUILDING, OPTIMAL, optimal_block_code};
use super::pump::write_while;
use crate::args::Recover;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::{interrupt, progress};
use burst_codes::BuildError;
use burst_stream::{Advice, Decoder, Fault, Report, StreamError, Wire};
use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// No more faults than this are printed.
const SHOWN_FAULTS: usize = 20;

fn decoder(args: &Recover, out: &Target) -> Decoder {
    let budget = args.budget as u64;
    let decoder = Decoder::new()
        .with_budget(budget)
        .with_max_hole(args.max_hole as u64)
        .with_spill(tempfile::spooled_tempfile_in(0, out.scratch_folder()))
        .with_codes(move |name, length| {
            Some(optimal_block_code(name.strip_prefix(OPTIMAL)?, length, budget))
        });
    if args.keep_going { decoder.keep_going() } else { decoder }
}

/// Lists the faults, but for the losses among the first `told`, which have been said.
fn say_faults(report: &Report, told: usize, prefix: &str) {
    let is_news = |&(index, fault): &(usize, &Fault)| match fault {
        Fault::Lost(_) => index >= told,
        // The sender of a live stream may well be going on.
        Fault::LostFrom(_) => !report.is_live(),
        _ => true,
    };
    let faults: Vec<_> =
        report.faults().iter().enumerate().filter(is_news).map(|(_, fault)| fault).collect();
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
        Advice::SendAgain if report.other_stream().is_none() => "too little came to tell a setting. After a late start or an early end, send the stream again, or twice in a row; on a very bad link, try `--overhead 100%`".into(),
        Advice::Wire(Wire::Text) => "the link seems to carry only seven bits of each byte; `burst protect --wire text` gets through".into(),
        Advice::Wire(_) => "the link seems to eat or translate some bytes; `burst protect --wire escaped` keeps them out".into(),
        Advice::Budget => "the search for a damaged block was cut short; a larger --budget, such as 2^40, lets it go on".into(),
        _ => return None,
    })
}

/// What to say of a live stream that lacks nothing but its start or its end.
fn part_of_live_stream(report: &Report) -> Option<&'static str> {
    let is_noise = |fault: &&Fault| matches!(fault, Fault::Stray(_) | Fault::Misplaced(_));
    let losses: Vec<_> = report.faults().iter().filter(|fault| !is_noise(fault)).collect();
    match losses[..] {
        _ if !report.is_live() => None,
        [Fault::LostFrom(_)] => {
            Some("the live stream was left before its end; no hole was found up to there")
        }
        [Fault::Lost(bytes)] if bytes.start == 0 => {
            Some("the live stream was joined late; all that came after that is whole")
        }
        [Fault::Lost(bytes), Fault::LostFrom(_)] if bytes.start == 0 => Some(
            "the live stream was joined late and left before its end; no hole was found in between",
        ),
        _ => None,
    }
}

/// The last word on a stream that did not pass.
fn verdict(args: &Recover, damage: Option<&StreamError>, report: &Report) -> String {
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
        Some(damage @ StreamError::Code(BuildError::TooCostly { job: BUILDING, cost, .. })) => {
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
        Some(StreamError::Damaged(_)) | None => format!(
            "the stream is damaged, but the file in it is whole and passed its check{keeping}"
        ),
        Some(damage) => damage.to_string(),
    }
}

/// Writes what is recovered until the stream is over. Returns whether the output's reader is still there.
fn receive(args: &Recover, source: Source, out: &mut Target) -> Result<(Listener, bool), Failure> {
    let (size, is_port) = (source.size(), source.port().is_some());
    if let Some(port) = source.port() {
        interrupt::finish_on_signal();
        if !args.quiet {
            say(format_args!("listening on {} at {} baud", source.name, port.baud));
        }
    }
    let bar = progress::bytes(size, args.quiet || out.is_terminal());
    let mut listener = Listener::new(
        decoder(args, out),
        Feed::new(source, RECEIVER_WIND_DOWN),
        size.is_some(),
        args.timeout,
    );
    let (is_live, mut has_reader) = (AtomicBool::new(false), true);
    let mut has_told_of_other = false;
    let write = |bytes: &[u8]| {
        let is_live = is_live.load(Ordering::Relaxed);
        if bytes.is_empty() || !has_reader {
            return Ok(());
        }
        match out.write_all(bytes).and_then(|()| if is_live { out.publish() } else { out.flush() })
        {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            Err(_) if is_live || is_port => Err(Failure::Data(
                "the output was closed before the stream's end, so nothing vouches for it".into(),
            )),
            // The status must still vouch for what the reader took, so the rest is checked unseen.
            written => {
                has_reader = written.is_ok();
                Ok(())
            }
        }
    };
    write_while(write, |recovered| {
        let more = listener.step(recovered, &bar)?;
        let report = listener.decoder.report();
        if report.is_live() && size.is_none() && more {
            if !is_live.swap(true, Ordering::Relaxed) {
                interrupt::finish_on_signal();
            }
            // The end may be days away.
            let losses = report.faults()[listener.told..]
                .iter()
                .filter(|fault| matches!(fault, Fault::Lost(_)));
            losses.for_each(|fault| bar.suspend(|| say(format_args!("warning: {fault}"))));
            listener.told = report.faults().len();
        }
        if let Some(byte) =
            report.other_stream().filter(|_| size.is_none() && more && !has_told_of_other)
        {
            has_told_of_other = true;
            bar.suspend(|| say(format_args!("warning: another stream begins near byte {byte}; to receive that one, start again")));
        }
        Ok(more)
    })?;
    Ok((listener, has_reader))
}

pub fn run(args: &Recover) -> Result<(), Failure> {
    let source = Source::open_link(args.file.as_deref(), args.port.baud)?;
    let mut out = Target::open_link(args.output.as_deref(), &source, args.port.baud)?;
    let json = args
        .report
        .as_deref()
        .map(|path| Target::for_report(path, args.output.as_deref(), &source))
        .transpose()?;
    let (replaces_input, is_port) = (source.is_at(args.output.as_deref()), source.port().is_some());
    let (mut listener, has_reader) = receive(args, source, &mut out)?;
    let damage = listener.decoder.finish().err();
    let report = listener.decoder.report();
    let commit = |out: Target| if has_reader { out.commit() } else { Ok(()) };
    if let Some(mut json) = json {
        serde_json::to_writer_pretty(&mut json, report).map_err(std::io::Error::from)?;
        writeln!(json)?;
        json.commit()?;
    }
    let is_sound = matches!(damage, None | Some(StreamError::Damaged(_)))
        && report.is_file_whole()
        && report.other_stream().is_none();
    if is_sound && (!args.strict || report.faults().is_empty()) {
        commit(out)?;
        if !args.quiet {
            say_faults(report, listener.told, "warning: ");
            say(report);
        }
        return Ok(());
    }
    if listener.has_timed_out {
        say("nothing came within --timeout");
    } else if is_port && !listener.has_heard_anything {
        say("not one byte came");
    }
    // An input that fails before any stream is heard is no link that was cut.
    match listener.feed.hang_up.take() {
        Some(error) if report.version().is_none() && !is_port => return Err(error.into()),
        Some(error) => say(format_args!("the input broke off: {error}")),
        None => {}
    }
    say_faults(report, listener.told, "");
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
    } else if is_port && report.version().is_none() {
        say("hint: check the wires, and that both ends have the same --baud");
    }
    if args.keep_going && (report.blocks() > 0 || report.is_file_whole()) {
        if replaces_input && let Some(path) = out.divert(".salvaged") {
            say(format_args!("the damaged stream is kept; what survived is in {}", path.display()));
        }
        commit(out)?;
    }
    Err(Failure::Data(verdict(args, damage.as_ref(), report)))
}
