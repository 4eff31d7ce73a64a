//! `encode`, `corrupt` and `decode`.

use super::{channel_of, random_channel};
use crate::args::{Container, Corrupt, Encode, Lines};
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::text::strands::for_each_strand;
use crate::text::words::{Line, for_each_word};
use crate::text::writing::WordWriter;
use burst_codes::{
    Alphabet, Bits, BurstChannel, Codec, EncodeError, RandomChannel, Scratch, Word, seeded_rng,
};
use std::fmt::Display;
use std::path::Path;

fn open(
    file: Option<&Path>,
    output: Option<&Path>,
    alphabet: Alphabet,
    container: Option<Container>,
) -> Result<(Source, WordWriter), Failure> {
    let source = Source::open(file)?;
    let out = WordWriter::new(Target::fed_by(output, &source)?, output, alphabet, container)?;
    Ok((source, out))
}

/// Has `convert` write to `out` for each word of bits.
fn convert_lines(
    source: Source,
    out: &mut WordWriter,
    longest: Option<usize>,
    mut convert: impl FnMut(&Line, &mut WordWriter) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for_each_word(source, longest, |line| match line {
        Some(line) => convert(line, out),
        None => Ok(out.flush()?),
    })
}

pub fn encode(Encode { to, lines: args }: &Encode) -> Result<(), Failure> {
    let (request, mut word, mut scratch) = (args.code.request()?, Word::new(), Scratch::new());
    let code = args.code.code_of(&request)?;
    let (source, mut out) =
        open(args.file.as_deref(), args.output.as_deref(), request.alphabet(), *to)?;
    convert_lines(source, &mut out, Some(code.message_len()), |line, out| {
        match code.encode_into(&line.word, &mut word, &mut scratch) {
            Ok(()) => Ok(out.word(&word, None, Container::Lines)?),
            Err(error @ EncodeError::Length(_)) => Err(Failure::Input(line.blame(error))),
            Err(error) => Err(Failure::Data(format!("line {}: {error}", line.number))),
        }
    })?;
    out.finish()?.commit()
}

pub fn corrupt(args: &Corrupt) -> Result<(), Failure> {
    let (alphabet, rng) =
        (Alphabet::from(args.alphabet.unwrap_or_default()), &mut seeded_rng(args.seed));
    if args.random.swept()?.is_some() {
        return Err(Failure::input("corrupt takes one rate of each kind; simulate takes a list"));
    }
    let (random, bursts) = (
        random_channel(&args.random, 0.0, alphabet)?,
        args.burst.map(|_| channel_of(args)).transpose()?,
    );
    let mut damage = |word: &Bits| {
        bursts
            .as_ref()
            .map_or(Ok(word.to_bitvec()), |bursts| bursts.transmit(word, rng))
            .map(|word| random.damage(&word, rng))
    };
    let (source, mut out) = open(args.file.as_deref(), args.output.as_deref(), alphabet, args.to)?;
    match alphabet {
        Alphabet::Bits => convert_lines(source, &mut out, None, |line, out| {
            let received = damage(&line.word).map_err(|error| Failure::Input(line.blame(error)))?;
            Ok(out.word(&received, None, Container::Lines)?)
        }),
        _ => for_each_strand(source, &mut |strand| {
            let blame = |cause: &dyn Display| Failure::input(format!("{}: {cause}", strand.place));
            let read = alphabet.parse(&strand.text).map_err(|error| blame(&error))?;
            if let Some(at) = read.unknown().first() {
                return Err(blame(&format_args!(
                    "base {} is unknown, and corrupt takes only A, C, G and T",
                    at + 1
                )));
            }
            Ok(out.word(
                &damage(read.word()).map_err(|error| blame(&error))?,
                strand.name.as_deref(),
                strand.container,
            )?)
        }),
    }?;
    out.finish()?.commit()
}

pub fn decode(args: &Lines) -> Result<(), Failure> {
    let request = args.code.request()?;
    let (code, alphabet, (mut decoded, mut scratch)) =
        (args.code.code_of(&request)?, request.alphabet(), Default::default());
    let (source, mut out) =
        open(args.file.as_deref(), args.output.as_deref(), Alphabet::Bits, None)?;
    let (mut lines, mut failed) = (0_u64, 0_u64);
    let mut write = |out: &mut WordWriter, place: &dyn Display, message: Result<&Bits, String>| {
        (lines, failed) = (lines + 1, failed + u64::from(message.is_err()));
        let message = message.map_err(|cause| say(format_args!("{place}: {cause}")));
        Ok(match message {
            Ok(message) => out.word(message, None, Container::Lines),
            Err(()) => out.text("?\n"),
        }?)
    };
    let longest = code.length() + code.channel().most_bursts() * code.channel().span();
    let done = match alphabet {
        Alphabet::Bits => convert_lines(source, &mut out, Some(longest), |line, out| {
            let outcome = code
                .decode_into(&line.word, &mut decoded, &mut scratch)
                .map_err(|error| error.in_symbols(alphabet.symbol_bits()));
            write(out, &format_args!("line {}", line.number), outcome.map(|()| decoded.message()))
        }),
        _ => for_each_strand(source, &mut |strand| {
            let read = alphabet.parse(&strand.text).map_err(|error| error.to_string());
            let outcome = read.and_then(|read| {
                read.decode(&code).map_err(|error| error.in_symbols(alphabet.symbol_bits()))
            });
            write(
                &mut out,
                &strand.place,
                outcome.as_ref().map(|decoded| decoded.message()).map_err(String::clone),
            )
        }),
    };
    let out = done.and_then(|()| Ok(out.finish()?));
    // A reader that goes away must not hide the lines that failed.
    let is_staged = match out {
        Ok(out) if failed == 0 => return out.commit(),
        // Among many reads some always fail, and the others are what is wanted.
        Ok(out) if alphabet != Alphabet::Bits => out.commit().map(|()| false)?,
        Ok(out) => out.is_staged(),
        Err(Failure::ClosedPipe) if failed > 0 => false,
        Err(failure) => return Err(failure),
    };
    let unwritten = if is_staged {
        ", so no file is written; standard output would show the others"
    } else {
        ""
    };
    let unit = if alphabet == Alphabet::Dna { "reads" } else { "lines" };
    Err(Failure::Data(format!("{failed} of {lines} {unit} could not be decoded{unwritten}")))
}
