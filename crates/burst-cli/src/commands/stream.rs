//! `protect`, `corrupt --raw` and `recover`.

use super::channel_of;
use crate::args::{CodeName, Corrupt, EncoderName, Protect, Recover};
use crate::choice::Choice;
use crate::failure::{Failure, say};
use crate::files::{Source, Target};
use crate::progress;
use burst_codes::{BuildError, CodeSpec, Params, Spec};
use burst_lab::optimal_code;
use burst_stream::{BlockCode, Corruptor, Decoder, Encoder, Reader, StreamError};
use std::io::{Read, Write};

/// Large enough to keep all cores busy, and small enough to stay in their caches.
const BUFFER: usize = 1 << 20;

/// A stream of the optimal encoder has this and a spec in JSON as its custom code's name.
const OPTIMAL: &str = "optimal:";

/// The optimal encoder's tables grow as n³, and a header must not be able to ask for huge ones.
const MAX_OPTIMAL_LENGTH: usize = 1024;

fn optimal_block_code(json: &str, length: usize) -> Result<BlockCode, StreamError> {
    BuildError::check_range(
        "a block's length n, with the optimal encoder,",
        length,
        1..=MAX_OPTIMAL_LENGTH,
    )?;
    let spec: Spec =
        serde_json::from_str(json).map_err(|error| BuildError::Invalid(error.to_string()))?;
    BlockCode::custom(&format!("{OPTIMAL}{json}"), length, move |length| {
        optimal_code(spec.build(length, &Params::new())?)
    })
}

/// Writes what `produce` puts in its buffer, until it says that there is no more. One piece is written
/// while the next is made, so that no core waits for the disk.
fn write_while(
    out: &mut Target,
    mut produce: impl FnMut(&mut Vec<u8>) -> Result<bool, Failure> + Send,
) -> Result<(), Failure> {
    let (mut ready, mut next, mut more) = (Vec::new(), Vec::new(), true);
    while more {
        let (written, produced) =
            rayon::join(|| out.write_all(&ready).and_then(|()| out.flush()), || produce(&mut next));
        written?;
        more = produced?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(out.write_all(&ready)?)
}

/// Passes each piece of `source` through `convert`, and writes what that appends.
fn pump(
    source: Source,
    out: &mut Target,
    mut convert: impl FnMut(&[u8], &mut Vec<u8>) -> Result<(), StreamError> + Send,
) -> Result<(), Failure> {
    if out.is_terminal() {
        return Err(Failure::input("a stream is not written to a terminal; use -o or a pipe"));
    }
    let (mut source, mut piece) =
        (progress::bytes(source.size()).wrap_read(source), vec![0; BUFFER]);
    write_while(out, |converted| {
        let count = source.read(&mut piece)?;
        converted.clear();
        convert(&piece[..count], converted)?;
        Ok(count > 0)
    })
}

pub fn protect(args: &Protect) -> Result<(), Failure> {
    let mut code = args.code.clone();
    if code.spec.is_none() {
        let name = *code.code.get_or_insert(CodeName::AtMost);
        if !matches!(
            name,
            CodeName::Vt | CodeName::Levenshtein | CodeName::C21 | CodeName::NonConsecutive
        ) {
            code.burst.get_or_insert(8);
        }
    }
    let is_slow = code.code == Some(CodeName::CrcCertified) || code.encoder == EncoderName::Optimal;
    let choice = Choice::or_length(
        &code,
        Some(if is_slow { MAX_OPTIMAL_LENGTH } else { BlockCode::STANDARD_LENGTH }),
    )?;
    let code = match choice.encoder {
        EncoderName::Fast => BlockCode::from_spec(&CodeSpec::new(choice.length, choice.spec)?),
        EncoderName::Optimal => optimal_block_code(
            &serde_json::to_string(&choice.spec).map_err(Failure::input)?,
            choice.length,
        ),
    };
    let mut encoder = Encoder::new(code.map_err(Failure::input)?, args.bit_order.into());
    let source = Source::open(args.file.as_deref())?;
    let (mut out, mut end) = (Target::for_stream(args.output.as_deref(), &source)?, Vec::new());
    pump(source, &mut out, |piece, stream| encoder.push(piece, stream))?;
    encoder.finish(&mut end)?;
    out.write_all(&end)?;
    out.commit()
}

pub fn corrupt(args: &Corrupt) -> Result<(), Failure> {
    let mut link = match args.every {
        Some(bytes) => Corruptor::every(
            bytes,
            args.bit_order.unwrap_or_default().into(),
            channel_of(args)?,
            args.seed,
        )?,
        None => Corruptor::each_block(channel_of(args)?, args.seed),
    };
    let source = Source::open(args.file.as_deref())?;
    let (mut out, mut end) = (Target::for_stream(args.output.as_deref(), &source)?, Vec::new());
    let pumped = pump(source, &mut out, |piece, damaged| link.push(piece, damaged));
    pumped.and_then(|()| Ok(link.finish(&mut end)?)).map_err(|failure| match failure {
        Failure::Data(_) => Failure::input(
            "the input is not a stream from `protect`; to damage any bytes, add --every BYTES",
        ),
        other => other,
    })?;
    out.write_all(&end)?;
    out.commit()
}

pub fn recover(args: &Recover) -> Result<(), Failure> {
    let source = Source::open(args.file.as_deref())?;
    let mut out = Target::for_stream(args.output.as_deref(), &source)?;
    let replaces_input = source.is_also(args.output.as_deref());
    let decoder = Decoder::new()
        .with_max_hole(args.max_hole as u64)
        .with_codes(|name, length| Some(optimal_block_code(name.strip_prefix(OPTIMAL)?, length)));
    let bar = if args.quiet || out.is_terminal() {
        indicatif::ProgressBar::hidden()
    } else {
        progress::bytes(source.size())
    };
    let mut reader = Reader::new(
        bar.wrap_read(source),
        if args.keep_going { decoder.keep_going() } else { decoder },
    );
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
    let Some(damage) = damage else {
        return out.commit().inspect(|()| {
            if !args.quiet {
                say(report)
            }
        });
    };
    report.faults().iter().for_each(say);
    if report.bit_order().is_some() {
        say(report);
    }
    if args.keep_going && report.blocks() > 0 {
        if replaces_input && let Some(path) = out.divert(".salvaged") {
            say(format_args!("the damaged stream is kept; what survived is in {}", path.display()));
        }
        out.commit()?;
    }
    Err(Failure::Data(match damage {
        StreamError::Damaged(_) if report.is_file_whole() => {
            let advice = if args.keep_going || args.output.is_none() {
                ""
            } else {
                "; --keep-going writes it"
            };
            format!(
                "the stream is damaged, but the file in it is whole and passed its check{advice}"
            )
        }
        StreamError::Damaged(_) if args.keep_going => "the stream is damaged beyond repair".into(),
        StreamError::Damaged(_) => {
            "the stream is damaged beyond repair; --keep-going writes what survived".into()
        }
        StreamError::HoleTooLarge { .. } => format!("{damage}; --max-hole raises it"),
        _ => damage.to_string(),
    }))
}
