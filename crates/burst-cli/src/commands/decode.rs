//! `decode`.

use super::directions::{Failed, Preparation};
use super::likeliest;
use super::words::{check_column, convert_lines, open_output, open_words};
use crate::args::{Container, Decode};
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::text::strands::for_each_strand;
use crate::text::writing::WordWriter;
use burst_codes::{Alphabet, Bits, Codec, DecodeError, Decoded, Reading};
use std::fmt::Display;
use std::io;

/// So many failures are named one by one. The others are only counted.
const MOST_NAMED: u64 = 20;

/// The output, with a count of its lines and of those that failed.
pub(super) struct Answers {
    pub(super) out: WordWriter,
    pub(super) lines: u64,
    failed: u64,
    pub(super) sample: Failed,
    /// Whether every failure is named, as suits words that are expected to decode.
    names_all: bool,
}

impl Answers {
    pub(super) fn message(&mut self, message: &Bits) -> io::Result<()> {
        self.lines += 1;
        self.out.word(message, None, Container::Lines)
    }

    pub(super) fn failure(&mut self, place: &dyn Display, cause: &dyn Display) -> io::Result<()> {
        (self.lines, self.failed) = (self.lines + 1, self.failed + 1);
        if self.names_all || self.failed <= MOST_NAMED {
            say(format_args!("{place}: {cause}"));
        } else if self.failed == MOST_NAMED + 1 {
            say("note: further failures are only counted; each is a ? in the output");
        }
        self.out.text("?\n")
    }
}

impl AsMut<WordWriter> for Answers {
    fn as_mut(&mut self) -> &mut WordWriter {
        &mut self.out
    }
}

/// What one read decodes to, in whichever of its `ways` it does. An intact word goes before a corrected one.
fn either_way(code: &dyn Codec, ways: &[Vec<Reading>]) -> Result<Decoded, DecodeError> {
    let mut outcomes: Vec<_> = ways.iter().flatten().map(|read| read.decode(code)).collect();
    let rank = |outcome: &Result<Decoded, DecodeError>| {
        outcome.as_ref().map_or(2, |decoded| usize::from(!decoded.bursts().is_empty()))
    };
    outcomes.sort_by_key(rank);
    match &outcomes[..] {
        [one @ Ok(best), other @ Ok(rival)]
            if rank(one) == rank(other) && best.message() != rival.message() =>
        {
            let mut candidates = burst_codes::Candidates::default();
            [best, rival].iter().for_each(|decoded| candidates.add(decoded.codeword().to_bitvec()));
            Err(DecodeError::Ambiguous(candidates))
        }
        _ => outcomes.into_iter().next().unwrap_or(Err(DecodeError::NoReads)),
    }
}

/// Decodes each word by itself, within the code's ball.
fn within_ball(
    code: &dyn Codec,
    preparation: &Preparation,
    alphabet: Alphabet,
    source: Source,
    column: Option<&str>,
    answers: &mut Answers,
) -> Result<(), Failure> {
    let (mut decoded, mut scratch) = Default::default();
    let longest = code.length() + code.channel().most_bursts() * code.channel().span();
    if alphabet == Alphabet::Bits {
        return convert_lines(source, answers, Some(longest), |line, answers| {
            Ok(match code.decode_into(&line.word, &mut decoded, &mut scratch) {
                Ok(()) => answers.message(decoded.message()),
                Err(error) => {
                    answers.failure(&format_args!("line {}", line.number), &error.in_symbols(1))
                }
            }?)
        });
    }
    for_each_strand(source, code.length(), column, &mut |strand| {
        let decode = |ways: Vec<_>| {
            either_way(code, &ways).map_err(|error| error.in_symbols(alphabet.symbol_bits()))
        };
        Ok(match preparation.ways(&[strand.text()]).and_then(decode) {
            Ok(decoded) => answers.message(decoded.message()),
            Err(cause) => {
                answers.sample.add(&[strand.text()]);
                answers.failure(&strand.place(), &cause)
            }
        }?)
    })
}

pub fn run(args: &Decode) -> Result<(), Failure> {
    let request = args.lines.code.request()?;
    let (code, alphabet) = (args.lines.code.code_of(&request)?, request.alphabet());
    let preparation = Preparation::new(args, alphabet)?;
    let is_implied =
        args.clusters || args.list.is_some() || args.random.is_given() || args.search.is_given();
    let decoder = (args.likeliest || is_implied || !code.channel().has_bursts())
        .then(|| likeliest::decoder(args, &code, alphabet))
        .transpose()?;
    check_column(args.column.as_deref(), alphabet)?;
    let source = open_words(args.lines.file.as_deref(), alphabet)?;
    let out = open_output(&source, args.lines.output.as_deref(), Alphabet::Bits, None)?;
    // Among many reads some always fail, and the others are what is wanted.
    let expects_failures = alphabet != Alphabet::Bits || decoder.is_some();
    let mut answers = Answers {
        out,
        lines: 0,
        failed: 0,
        sample: Failed::default(),
        names_all: !expects_failures,
    };
    let done = match &decoder {
        Some(decoder) => likeliest::decode_all(
            args,
            decoder,
            &preparation,
            code.length(),
            alphabet,
            source,
            &mut answers,
        ),
        None => {
            within_ball(&code, &preparation, alphabet, source, args.column.as_deref(), &mut answers)
        }
    };
    let Answers { out, lines, failed, sample, .. } = answers;
    // A reader that goes away must not hide the lines that failed.
    let is_staged = match done.and_then(|()| Ok(out.finish()?)) {
        Ok(out) if failed == 0 => return out.commit(),
        Ok(out) if expects_failures => out.commit().map(|()| false)?,
        Ok(out) => out.is_staged(),
        Err(Failure::ClosedPipe) if failed > 0 => false,
        Err(failure) => return Err(failure),
    };
    let unwritten = if is_staged {
        ", so no file is written; standard output would show the others"
    } else {
        ""
    };
    let unit = match alphabet {
        _ if args.clusters => "clusters",
        Alphabet::Dna => "reads",
        _ => "lines",
    };
    let decodes = |reads: &[Reading]| match &decoder {
        Some(decoder) => decoder.decode(reads).is_ok(),
        None => reads.iter().any(|read| read.decode(&code).is_ok()),
    };
    let hint = (preparation.may_be_wrong() && 4 * failed > lines)
        .then(|| sample.hint(code.length() / 2, &preparation, &decodes))
        .flatten();
    let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
    Err(Failure::Data(format!("{failed} of {lines} {unit} could not be decoded{unwritten}{hint}")))
}
