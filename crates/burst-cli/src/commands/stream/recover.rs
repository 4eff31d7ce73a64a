//! `recover`.

use super::hints;
use super::listen::{InputEnd, Listener};
use super::parity_tables;
use super::pump::write_while;
use super::wording;
use crate::args::Recover;
use crate::failure::{Failure, say};
use crate::files::numbered::NumberedFiles;
use crate::files::source::Source;
use crate::files::target::Target;
use crate::interrupt;
use burst_lab::OptimalBlocks;
use burst_stream::{BlockCode, Decoder, Fault, LinkDecoder, StreamError};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

/// The bytes of an empty file's stream. Fewer than this after the last stream cannot have been
/// another.
const SHORTEST_STREAM: u64 = 104;

fn decoder(args: &Recover, out: &Target) -> Decoder {
    let budget = args.budget as u64;
    let decoder = Decoder::new()
        .with_budget(budget)
        .with_max_hole(args.max_hole as u64)
        .with_spill(tempfile::spooled_tempfile_in(0, out.scratch_folder()))
        .with_codes(move |name, length| {
            let blocks = OptimalBlocks::from_name(name, budget)?;
            Some(BlockCode::custom(name, length, move |length| blocks.code(length)))
        });
    if args.keep_going { decoder.keep_going() } else { decoder }
}

/// A stream that is over, and has been written to a target that may not be in place yet.
struct Received {
    out: Target,
    /// Whether the output's reader is still there.
    has_reader: bool,
    /// How many of the report's faults were looked at while the stream went on.
    told: usize,
}

/// Writes what is recovered to `out`, until the stream is over.
fn receive(
    listener: &mut Listener,
    mut out: Target,
    is_appended: bool,
) -> Result<Received, Failure> {
    let mut may_overlap = is_appended;
    let (is_live, is_port) = (AtomicBool::new(false), listener.is_port);
    let (mut has_reader, mut told, mut has_told_of_other) = (true, 0, false);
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
        let more = listener.step(recovered)?;
        let report = listener.link.report();
        let warn = |words: String| listener.bar.suspend(|| say(format_args!("warning: {words}")));
        if !recovered.is_empty()
            && std::mem::take(&mut may_overlap)
            && report.is_live()
            && report.rebuilt_blocks() > 0
        {
            warn("the stream's first lines were rebuilt from parity; if an earlier receiver heard them, the file now has them twice".into());
        }
        if listener.is_file || !more {
            return Ok(more);
        }
        if report.is_live() {
            if !is_live.swap(true, Ordering::Relaxed) {
                interrupt::finish_on_signal(None);
            }
            // The lack of an end may yet turn into a restart.
            let news = report.faults()[told..]
                .iter()
                .take_while(|fault| !matches!(fault, Fault::LostFrom(_)));
            told += news.clone().count();
            news.filter(|fault| wording::is_urgent(fault))
                .for_each(|fault| warn(fault.to_string()));
        } else if let Some(byte) = report.other_stream()
            && !std::mem::replace(&mut has_told_of_other, true)
        {
            warn(format!(
                "another stream begins near byte {byte}; --all receives each stream that comes"
            ));
        }
        Ok(true)
    })?;
    Ok(Received { out, has_reader, told })
}

/// Says what became of a stream, and puts its file in place if that is good or `--keep-going` asks
/// for it. A file that is not good gets `suffix` added to its name.
fn conclude(
    args: &Recover,
    listener: &mut Listener,
    Received { mut out, has_reader, told }: Received,
    suffix: Option<&str>,
) -> Result<(), Failure> {
    let (report, damage) = (listener.link.report(), listener.link.outcome().and_then(Result::err));
    let commit = |out: Target| if has_reader { out.commit() } else { Ok(()) };
    let label = if args.all { format!("{}: ", out.name) } else { String::new() };
    let tell = |words: &dyn std::fmt::Display| {
        listener.bar.suspend(|| say(format_args!("{label}{words}")));
    };
    // What has come over a port cannot be read again, so a stream that follows must not cost a
    // whole file.
    let is_followed = listener.is_port
        && report.is_file_whole()
        && matches!(damage, Some(StreamError::Damaged(_)));
    let is_spotless = report.faults().is_empty() && damage.is_none();
    if (damage.is_none() || is_followed) && (is_spotless || !args.strict) {
        commit(out)?;
        if !args.quiet {
            for fault in &wording::faults(report, told) {
                tell(&format_args!("warning: {fault}"));
            }
            tell(report);
        }
        return Ok(());
    }
    if listener.input_end == Some(InputEnd::TimedOut) {
        tell(&"nothing came within --timeout");
    } else if listener.is_port && listener.arrivals.bytes == 0 {
        tell(&"not one byte came");
    }
    // An input that fails before any stream is heard is no link that was cut.
    match listener.feed.hang_up.take() {
        Some(error) if report.version().is_none() && !listener.is_port => return Err(error.into()),
        Some(error) => tell(&format_args!("the input broke off: {error}")),
        None => {}
    }
    for fault in &wording::faults(report, told) {
        tell(fault);
    }
    if let Some(byte) = report.other_stream() {
        tell(&format_args!(
            "another file's stream was left out, from about byte {byte} of the input"
        ));
    }
    if report.version().is_some() {
        tell(report);
    }
    match (hints::hint(args, listener), report.symptom()) {
        (Some(hint), _) => tell(&format_args!("hint: {hint}")),
        (None, Some(symptom)) => tell(&symptom),
        (None, None) => {}
    }
    if args.keep_going && (report.blocks() > 0 || report.is_file_whole()) {
        if let Some(path) = suffix.and_then(|suffix| out.divert(suffix)) {
            let kept = if args.all { "" } else { "the damaged stream is kept; " };
            tell(&format_args!("{kept}what survived is in {}", path.display()));
        }
        commit(out)?;
    }
    Err(Failure::Data(format!("{label}{}", wording::verdict(args, damage.as_ref(), report))))
}

fn write_json(target: Option<Target>, value: &impl serde::Serialize) -> Result<(), Failure> {
    let Some(mut target) = target else { return Ok(()) };
    serde_json::to_writer_pretty(&mut target, value).map_err(std::io::Error::from)?;
    writeln!(target)?;
    target.commit()
}

fn listen(args: &Recover, source: Source, link: LinkDecoder, hides_progress: bool) -> Listener {
    if source.port().is_some() || args.all && source.size().is_none() {
        interrupt::finish_on_signal(None);
    }
    if let Some(port) = source.port().filter(|_| !args.quiet) {
        say(format_args!("listening on {} at {} baud", source.name, port.baud));
    }
    Listener::new(args, source, link, hides_progress)
}

fn report_target(args: &Recover, source: &Source) -> Result<Option<Target>, Failure> {
    let target = |path| Target::for_report(path, args.output.as_deref(), source);
    args.report.as_deref().map(target).transpose()
}

fn recover_one(args: &Recover, source: Source) -> Result<(), Failure> {
    let mut out = Target::open_link(args.output.as_deref(), &source, args.port.baud)?;
    let (json, replaces_input) =
        (report_target(args, &source)?, source.is_at(args.output.as_deref()));
    if args.append {
        if replaces_input {
            return Err(Failure::input("--append cannot add to the input itself"));
        }
        out.append();
    }
    let link = LinkDecoder::new(decoder(args, &out)).single_stream().follow_restarts();
    let mut listener = listen(args, source, link, out.is_terminal());
    let mut received = receive(&mut listener, out, args.append)?;
    let mut earlier = Ok(());
    loop {
        let (report, goes_on) = (listener.link.report().clone(), keeps_a_log(args, &listener));
        let outcome =
            conclude(args, &mut listener, received, replaces_input.then_some(".salvaged"));
        match outcome {
            Err(Failure::Data(verdict)) if goes_on => {
                listener.bar.suspend(|| say(verdict));
                earlier = Err(Failure::Data("not every run of the sender came whole".into()));
            }
            outcome => earlier = outcome.and(earlier),
        }
        if goes_on && !matches!(earlier, Err(Failure::Input(_))) {
            let mut out = Target::open(args.output.as_deref())?;
            out.append();
            listener.next_stream(decoder(args, &out));
            received = receive(&mut listener, out, false)?;
            if listener.link.has_stream() {
                continue;
            }
        }
        listener.bar.finish_and_clear();
        return write_json(json, &report).and(earlier);
    }
}

/// Whether the receiver waits for the sender's next run, though this one has come to its end.
fn keeps_a_log(args: &Recover, listener: &Listener) -> bool {
    let is_listening = listener.is_port && listener.input_end.is_none();
    args.append && args.keep_going && is_listening && listener.link.report().is_live()
}

fn recover_all(args: &Recover, source: Source, folder: &Path) -> Result<(), Failure> {
    Target::check_baud(args.port.baud, &source)?;
    let mut files = NumberedFiles::in_folder(folder)?;
    let (json, mut out) = (report_target(args, &source)?, files.next()?);
    let mut listener = listen(args, source, LinkDecoder::new(decoder(args, &out)), false);
    let (mut reports, mut count, mut failures) = (Vec::new(), 0, 0);
    let last = loop {
        let received = receive(&mut listener, out, false)?;
        if !listener.link.has_stream() {
            break received;
        }
        reports.extend(json.as_ref().map(|_| listener.link.report().clone()));
        match conclude(args, &mut listener, received, Some(".partial")) {
            Err(Failure::Data(verdict)) => {
                listener.bar.suspend(|| say(verdict));
                failures += 1;
            }
            result => result?,
        }
        (count, out) = (count + 1, files.next()?);
        listener.next_stream(decoder(args, &out));
    };
    listener.bar.finish_and_clear();
    write_json(json, &reports)?;
    if count == 0 {
        return conclude(args, &mut listener, last, None);
    }
    if let Some(error) = listener.feed.hang_up.take() {
        say(format_args!("the input broke off: {error}"));
    }
    if let bytes @ SHORTEST_STREAM.. = listener.arrivals.bytes {
        say(format_args!("warning: the last {bytes} bytes of the input held no new stream"));
    }
    match failures {
        0 => Ok(()),
        _ => Err(Failure::Data(format!("{failures} of {count} streams did not pass"))),
    }
}

pub fn run(args: &Recover) -> Result<(), Failure> {
    let source = Source::open_link(args.file.as_deref(), args.port.baud)?;
    parity_tables::make_ahead_for(&source);
    match args.output.as_deref().filter(|_| args.all) {
        Some(folder) => recover_all(args, source, folder),
        None => recover_one(args, source),
    }
}
