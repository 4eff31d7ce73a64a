//! `info`, `encode`, `corrupt` and `decode`.

use super::{channel_of, describe};
use crate::args::{Corrupt, Described, Lines};
use crate::choice::Choice;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::output::Record;
use crate::text::words::{Line, for_each_word};
use burst_codes::{
    Bits, Build, BurstChannel, Certified, Codec, Crc, DecodeError, Decoded, Dyn, EncodeError,
    Family, Params, Scratch, Spec, Word, format_word, seeded_rng,
};
use burst_lab::bounds::min_redundancy;
use std::io::Write;
use std::path::Path;

pub fn info(args: &Described) -> Result<(), Failure> {
    let choice = Choice::new(&args.code)?;
    let code = choice.code()?;
    let record = Record::default()
        .with("n", code.length())
        .with("k", code.message_len())
        .with("encoder_redundancy", code.redundancy())
        .with("lower_bound", min_redundancy(code.length(), code.channel().longest_slip()).ok())
        .with("corrects", describe(code.channel()))
        .with("type", choice.spec.to_string())
        .with("spec", ron::to_string(&choice.spec).ok())
        .with("layout", code.layout())
        .with("moduli", Some(code.family().moduli()).filter(|moduli| !moduli.is_empty()));
    with_crc_figures(record, &choice.spec, choice.length, &Params::new())?.print(args.format)
}

/// Adds the polynomial and the stated chance of failure, if the code is a CRC code.
pub fn with_crc_figures(
    record: Record,
    spec: &Spec,
    length: usize,
    params: &Params,
) -> Result<Record, Failure> {
    let modelled = |model, b| params.clone().with_model(model).with_burst(b);
    let with_polynomial = |record: Record, crc: &Crc| {
        record.with("degree", crc.degree()).with("polynomial", format!("{:#x}", crc.polynomial()))
    };
    Ok(match *spec {
        Spec::With(ref inner, settings) => {
            with_crc_figures(record, inner, length, &params.or(&settings))?
        }
        Spec::Crc { model, b } => {
            let crc = Crc::<Dyn>::build(length, &modelled(model, b))?;
            with_polynomial(record, &crc).with("stated_ambiguity", crc.ambiguity())
        }
        Spec::Certified { model, b } => {
            let certified = Certified::<Dyn>::build(length, &modelled(model, b))?;
            with_polynomial(record, certified.crc())
                .with("seed_bits", certified.seed_bits())
                .with("stated_refusal", certified.refusal_probability())
        }
        _ => record,
    })
}

fn write_line(out: &mut Target, bits: &Bits) -> Result<(), Failure> {
    bits.chunks(1 << 16).try_for_each(|piece| out.write_all(format_word(piece).as_bytes()))?;
    Ok(out.write_all(b"\n")?)
}

/// Has `convert` write to the output for each line. Returns the output, not yet committed.
fn convert_lines(
    file: Option<&Path>,
    output: Option<&Path>,
    longest: Option<usize>,
    mut convert: impl FnMut(&Line, &mut Target) -> Result<(), Failure>,
) -> Result<Target, Failure> {
    let source = Source::open(file)?;
    let mut out = Target::fed_by(output, &source)?;
    for_each_word(source, longest, |line| match line {
        Some(line) => convert(line, &mut out),
        None => Ok(out.flush()?),
    })?;
    Ok(out)
}

pub fn encode(args: &Lines) -> Result<(), Failure> {
    let (code, mut word, mut scratch) =
        (Choice::new(&args.code)?.code()?, Word::new(), Scratch::new());
    let out = convert_lines(
        args.file.as_deref(),
        args.output.as_deref(),
        Some(code.message_len()),
        |line, out| match code.encode_into(&line.word, &mut word, &mut scratch) {
            Ok(()) => write_line(out, &word),
            Err(error @ EncodeError::Length(_)) => Err(Failure::Input(line.blame(error))),
            Err(error) => Err(Failure::Data(format!("line {}: {error}", line.number))),
        },
    );
    out?.commit()
}

pub fn corrupt(args: &Corrupt) -> Result<(), Failure> {
    let (channel, rng) = (channel_of(args)?, &mut seeded_rng(args.seed));
    let out = convert_lines(args.file.as_deref(), args.output.as_deref(), None, |line, out| {
        write_line(
            out,
            &channel
                .transmit(&line.word, rng)
                .map_err(|error| Failure::Input(line.blame(error)))?,
        )
    });
    out?.commit()
}

pub fn decode(args: &Lines) -> Result<(), Failure> {
    let (code, mut decoded, mut scratch) =
        (Choice::new(&args.code)?.code()?, Decoded::default(), Scratch::new());
    let (mut lines, mut failed) = (0_u64, 0_u64);
    let out = convert_lines(
        args.file.as_deref(),
        args.output.as_deref(),
        Some(code.length() + code.channel().span()),
        |line, out| {
            lines += 1;
            let Err(error) = code.decode_into(&line.word, &mut decoded, &mut scratch) else {
                return write_line(out, decoded.message());
            };
            failed += 1;
            match &error {
                DecodeError::Ambiguous(candidates) => say(format_args!(
                    "line {}: {error} ({} found)",
                    line.number,
                    candidates.words().len()
                )),
                _ => say(format_args!("line {}: {error}", line.number)),
            }
            Ok(out.write_all(b"?\n")?)
        },
    );
    // A reader that goes away must not hide the lines that failed.
    let is_staged = match out {
        Ok(out) if failed == 0 => return out.commit(),
        Ok(out) => out.is_staged(),
        Err(Failure::ClosedPipe) if failed > 0 => false,
        Err(failure) => return Err(failure),
    };
    let unwritten = if is_staged {
        ", so no file is written; standard output would show the others"
    } else {
        ""
    };
    Err(Failure::Data(format!("{failed} of {lines} lines could not be decoded{unwritten}")))
}
