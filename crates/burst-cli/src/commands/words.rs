//! `encode` and `corrupt`.

use super::{channel_of, given_channel};
use crate::args::{Container, Corrupt, Encode};
use crate::failure::Failure;
use crate::files::source::Source;
use crate::files::target::Target;
use crate::text::clusters::SEPARATOR;
use crate::text::strands::for_each_strand;
use crate::text::words::{for_each_word, is_numeric};
use crate::text::writing::WordWriter;
use burst_codes::{
    Alphabet, AlphabetSize, Bits, BurstChannel, Codec, DoesNotFit, EncodeError, MAX_LENGTH,
    RandomChannel, Scratch, Word, seeded_rng,
};
use burst_dna::words::Line;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;

/// Opens a file of words in `alphabet`. Only strands come in folders.
pub(super) fn open_words(file: Option<&Path>, alphabet: Alphabet) -> Result<Source, Failure> {
    if alphabet == Alphabet::Dna {
        return Ok(Source::open_reads(file)?);
    }
    Ok(Source::open(file)?)
}

/// Refuses `--column` for words of numbers, whose tables have a word in each row.
pub(super) fn check_column(column: Option<&str>, alphabet: Alphabet) -> Result<(), Failure> {
    if column.is_some() && is_numeric(alphabet) {
        return Err(Failure::input(
            "--column is for order sheets, so it needs an --alphabet with letters: dna, hex or bytes",
        ));
    }
    Ok(())
}

pub(super) fn open_output(
    source: &Source,
    output: Option<&Path>,
    alphabet: Alphabet,
    container: Option<Container>,
) -> Result<WordWriter, Failure> {
    WordWriter::new(Target::fed_by(output, source)?, output, alphabet, container)
}

/// Has `convert` write to `out` for each word of the numbers below `alphabet_size`.
pub(super) fn convert_lines<Out: AsMut<WordWriter>>(
    source: Source,
    out: &mut Out,
    alphabet_size: AlphabetSize,
    longest: Option<usize>,
    mut convert: impl FnMut(&Line, &mut Out) -> Result<(), Failure>,
) -> Result<(), Failure> {
    for_each_word(source, alphabet_size, longest, |line| match line {
        Some(line) => convert(line, out),
        None => Ok(out.as_mut().flush()?),
    })
}

pub fn encode(Encode { to, lines: args }: &Encode) -> Result<(), Failure> {
    let (request, mut word, mut scratch) = (args.request()?, Word::new(), Scratch::new());
    let code = args.code.code_of(&request)?;
    let source = Source::open(args.file.as_deref())?;
    let mut out = open_output(&source, args.output.as_deref(), request.alphabet(), *to)?;
    convert_lines(source, &mut out, AlphabetSize::BITS, Some(code.message_len()), |line, out| {
        match code.encode_into(&line.word, &mut word, &mut scratch) {
            Ok(()) => Ok(out.word(&word, None, Container::Lines)?),
            Err(error @ EncodeError::Length(_)) => Err(Failure::Input(line.blame(error))),
            Err(error) => Err(Failure::Data(format!("line {}: {error}", line.number))),
        }
    })?;
    out.finish()?.commit()
}

/// Says that no burst fits `word`, whose length is given in symbols if those are numbers.
fn misfit(error: DoesNotFit, word: &Bits, alphabet: Alphabet) -> String {
    let Alphabet::Numbers(size) = alphabet else { return error.to_string() };
    format!("the burst does not fit this word of {} symbols", size.symbols_in(word.len()))
}

pub fn corrupt(args: &Corrupt) -> Result<(), Failure> {
    let alphabet = super::alphabet(args.alphabet);
    let rng = &mut seeded_rng(args.seed);
    let random = given_channel(&args.random, "corrupt", alphabet)?;
    let bursts = args.burst.map(|_| channel_of(args)).transpose()?;
    check_column(args.column.as_deref(), alphabet)?;
    let source = open_words(args.file.as_deref(), alphabet)?;
    let mut out = open_output(
        &source,
        args.output.as_deref(),
        alphabet,
        args.reads.map(|_| Container::Lines).or(args.to),
    )?;
    let mut send = |out: &mut WordWriter,
                    word: &Bits,
                    name: Option<&str>,
                    container,
                    blame: &dyn Fn(&dyn Display) -> Failure| {
        if args.reads.is_some() {
            out.text(SEPARATOR)?;
        }
        (0..args.reads.unwrap_or(1)).try_for_each(|_| {
            let word = bursts
                .as_ref()
                .map_or(Ok(word.to_bitvec()), |bursts| bursts.transmit(word, rng))
                .map_err(|error| blame(&misfit(error, word, alphabet)))?;
            let word = random.iter().fold(word, |word, random| random.damage(&word, rng));
            Ok(out.word(&word, name, container)?)
        })
    };
    match alphabet {
        _ if is_numeric(alphabet) => {
            convert_lines(source, &mut out, alphabet.size(), None, |line, out| {
                send(out, &line.word, None, Container::Lines, &|cause| {
                    Failure::Input(line.blame(cause))
                })
            })
        }
        _ => for_each_strand(source, MAX_LENGTH, args.column.as_deref(), &mut |strand| {
            let blame =
                |cause: &dyn Display| Failure::input(format!("{}: {cause}", strand.place()));
            let read = alphabet.parse(strand.text()).map_err(|error| blame(&error))?;
            if let Some(at) = read.unknown().first() {
                return Err(blame(&format_args!(
                    "base {} is unknown, and corrupt takes only A, C, G and T",
                    at + 1
                )));
            }
            send(&mut out, read.word(), strand.name(), strand.kind().into(), &blame)
        }),
    }?;
    out.finish()?.commit()
}
