//! `decode` of each word by itself, within the code's ball.

use super::answers::Answers;
use super::preparation::Preparation;
use crate::commands::words::convert_lines;
use crate::failure::Failure;
use crate::files::source::Source;
use crate::text::strands::for_each_strand;
use burst_codes::{AlphabetSize, Codec, Decoded, Scratch};
use burst_dna::decode_either_way;

pub(super) fn decode_numbers(
    code: &dyn Codec,
    alphabet_size: AlphabetSize,
    source: Source,
    answers: &mut Answers,
) -> Result<(), Failure> {
    let mut decoded = Decoded::default();
    let mut scratch = Scratch::new();
    let longest = code.length() + code.channel().most_bursts() * code.channel().span();
    convert_lines(source, answers, alphabet_size, Some(longest), |line, answers| {
        match code.decode_into(&line.word, &mut decoded, &mut scratch) {
            Ok(()) => answers.success(decoded.message(), decoded.codeword())?,
            Err(error) => {
                let cause = error.in_symbols(alphabet_size.stored_bits());
                answers.failure(&format_args!("line {}", line.number), &cause)?;
            }
        }
        Ok(())
    })
}

pub(super) fn decode_strands(
    code: &dyn Codec,
    preparation: &Preparation,
    source: Source,
    column: Option<&str>,
    answers: &mut Answers,
) -> Result<(), Failure> {
    let alphabet_size = preparation.alphabet.size();
    let decode = |text: &str| {
        let ways = preparation.ways(&[text])?;
        decode_either_way(code, &ways)
            .map_err(|error| error.in_symbols(alphabet_size.stored_bits()))
    };
    for_each_strand(source, code.length(), column, &mut |strand| {
        match decode(strand.text()) {
            Ok(decoded) => answers.success(decoded.message(), decoded.codeword())?,
            Err(cause) => {
                answers.sample.add(&[strand.text()]);
                answers.failure(&strand.place(), &cause)?;
            }
        }
        Ok(())
    })
}
