//! Choosing the decoder, and what becomes of the output.

use super::answers::Answers;
use super::ball::{decode_numbers, decode_strands};
use super::hints::Failed;
use super::likeliest::decode_all;
use super::preparation::Preparation;
use crate::args::{Container, Decode};
use crate::commands::given_channel;
use crate::commands::words::{check_column, open_output, open_words};
use crate::failure::Failure;
use crate::files::source::Source;
use crate::text::words::is_numeric;
use crate::text::writing::WordWriter;
use burst_codes::{
    Alphabet, BurstCode, Code, Codec, Independent, Likeliest, Reading, SearchSettings,
};
use burst_dna::Separator;

/// The decoder by probability, if the flags or the code call for it.
fn likeliest_decoder<'a>(
    args: &Decode,
    code: &'a Code<Box<dyn BurstCode>>,
    alphabet: Alphabet,
) -> Result<Option<Likeliest<'a>>, Failure> {
    let is_implied =
        args.clusters || args.list.is_some() || args.random.is_given() || args.search.is_given();
    if !args.likeliest && !is_implied && code.channel().has_bursts() {
        return Ok(None);
    }
    let given = given_channel(&args.random, "decode", alphabet)?;
    let decoder = code.likeliest(&given.unwrap_or_else(|| Independent::typical(alphabet)))?;
    Ok(Some(decoder.with_settings(args.search.over(SearchSettings::new())?)))
}

fn writer(args: &Decode, source: &Source, alphabet: Alphabet) -> Result<WordWriter, Failure> {
    let written = if args.codewords { alphabet } else { Alphabet::Bits };
    let out = open_output(source, args.lines.output.as_deref(), written, None)?;
    if args.list.is_some() && out.container().is_some_and(|own| own != Container::Lines) {
        return Err(Failure::input("--list writes a table, so -o cannot name FASTA or FASTQ"));
    }
    Ok(out)
}

pub fn run(args: &Decode) -> Result<(), Failure> {
    let request = args.lines.request()?;
    let code = if args.codewords && request.list().is_some() {
        request.code_for_codewords()?
    } else {
        args.lines.code.code_of(&request)?
    };
    let alphabet = request.alphabet();
    let preparation = Preparation::new(args, alphabet)?;
    let decoder = likeliest_decoder(args, &code, alphabet)?;
    let column = args.column.as_deref();
    check_column(column, alphabet)?;
    let path = args.lines.file.as_deref();
    let source = if args.clusters { Source::open(path)? } else { open_words(path, alphabet)? };
    // Among many reads some always fail, and the others are what is wanted.
    let expects_failures = !is_numeric(alphabet) || decoder.is_some();
    let replaces_input = source.is_at(args.lines.output.as_deref());
    let mut answers = Answers {
        out: writer(args, &source, alphabet)?,
        lines: 0,
        failed: 0,
        sample: Failed::default(),
        writes_codewords: args.codewords,
        names_all: !expects_failures,
        replaces_input,
    };
    let mut separator = None;
    let done = match &decoder {
        Some(decoder) => {
            decode_all(args, decoder, &preparation, code.length(), source, &mut answers)
                .map(|found| separator = found)
        }
        None if is_numeric(alphabet) => {
            decode_numbers(&code, alphabet.size(), source, &mut answers)
        }
        None => decode_strands(&code, &preparation, source, column, &mut answers),
    };

    let Answers { out, lines, failed, sample, .. } = answers;
    let is_unwritten = match done.and_then(|()| Ok(out.finish()?)) {
        Ok(out) if failed == 0 => return out.commit(),
        Ok(out) if expects_failures && !replaces_input => out.commit().map(|()| false)?,
        Ok(out) => out.is_staged(),
        // A reader that goes away must not hide the lines that failed.
        Err(Failure::ClosedPipe) if failed > 0 => false,
        Err(failure) => return Err(failure),
    };
    let unit = match alphabet {
        _ if args.clusters => "clusters",
        Alphabet::Dna => "reads",
        _ => "lines",
    };
    let mut message = format!("{failed} of {lines} {unit} could not be decoded");
    if is_unwritten && replaces_input {
        message +=
            ", so no file is written and the input is kept; standard output would show the others";
    } else if is_unwritten {
        message += ", so no file is written; standard output would show the others";
    }
    if request.list().is_some_and(|list| !list.words().len().is_power_of_two()) && !args.codewords {
        let with_message = 1_usize << code.message_len();
        message += &format!(
            "; only the first {with_message} words of the list carry a message, and \
             --codewords finds all"
        );
    }
    if separator == Some(Separator::None) && args.separator.is_none() {
        message += "; no separator, such as a line of =, parts the reads, so all were taken as one \
                    cluster";
    }
    let decodes = |reads: &[Reading]| match &decoder {
        Some(decoder) => decoder.decode(reads).is_ok(),
        None => reads.iter().any(|read| read.decode(&code).is_ok()),
    };
    let symbols = alphabet.size().symbols_in(code.length());
    if 4 * failed > lines
        && let Some(hint) = sample.hint(symbols, &preparation, &decodes)
    {
        message += &format!("; {hint}");
    }
    Err(Failure::Data(message))
}
