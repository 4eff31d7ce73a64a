//! `decode` by probability, on all cores.

use super::decode::Answers;
use super::given_channel;
use crate::args::Decode;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::text::clusters::{Cluster, for_each_cluster};
use crate::text::strands::for_each_strand;
use crate::text::words::for_each_word;
use burst_codes::{
    Alphabet, BurstCode, Code, DecodeError, Guess, Independent, Likeliest, Reading, SearchSettings,
    format_word,
};
use rayon::prelude::*;
use std::io::IsTerminal;

/// The reads of a cluster that are kept. The decoder uses the first 32 of them that have a likely length.
const MOST_READS: usize = 128;

/// So many clusters are decoded at once for each thread. A hard one takes a hundred times as long as an easy one.
const BATCH: usize = 512;

pub(super) fn decoder<'a>(
    args: &Decode,
    code: &'a Code<Box<dyn BurstCode>>,
    alphabet: Alphabet,
) -> Result<Likeliest<'a>, Failure> {
    let channel = given_channel(&args.random, "decode", alphabet)?
        .unwrap_or_else(|| Independent::typical(alphabet));
    Ok(code.likeliest(&channel)?.with_settings(args.search.over(SearchSettings::new())?))
}

/// Clusters that wait to be decoded.
struct Batch<'a> {
    decoder: &'a Likeliest<'a>,
    list: Option<usize>,
    size: usize,
    /// The place of each, and its reads or why there are none.
    waiting: Vec<(String, Result<Vec<Reading>, String>)>,
    answers: &'a mut Answers,
}

impl Batch<'_> {
    fn push(&mut self, place: String, reads: Result<Vec<Reading>, String>) -> Result<(), Failure> {
        self.waiting.push((place, reads));
        if self.waiting.len() < self.size { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let (decoder, count) = (self.decoder, self.list.unwrap_or(1));
        let decode = |(_, reads): &(String, Result<Vec<Reading>, String>)| {
            decoder.list(reads.as_ref()?, count).map_err(|error| error.to_string())
        };
        let found: Vec<Result<Vec<Guess>, String>> =
            self.waiting.par_iter().with_max_len(4).map(decode).collect();
        for ((place, _), guesses) in self.waiting.drain(..).zip(found) {
            match guesses {
                Ok(guesses) if self.list.is_some() => {
                    let cell = |guess: &Guess| {
                        format!("{}\t{:?}", format_word(guess.message()), guess.probability())
                    };
                    self.answers.lines += 1;
                    self.answers
                        .out
                        .text(&(guesses.iter().map(cell).collect::<Vec<_>>().join("\t") + "\n"))
                }
                Ok(guesses) if guesses[0].is_sure() => self.answers.message(guesses[0].message()),
                Ok(guesses) => {
                    let cause = format!(
                        "{}: its doubt is {:.1e}, and --doubt sets the limit",
                        DecodeError::Unsure,
                        guesses[0].doubt()
                    );
                    self.answers.failure(&place, &cause)
                }
                Err(cause) => self.answers.failure(&place, &cause),
            }?;
        }
        Ok(self.answers.out.flush()?)
    }
}

/// Turns the clusters of one input into reads.
pub(super) struct ReadParser {
    alphabet: Alphabet,
    good: u64,
    bad: u64,
}

impl ReadParser {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, good: 0, bad: 0 }
    }

    /// A line that is no read is left out, unless no line has been one yet.
    pub(super) fn parse(&mut self, cluster: &Cluster) -> Result<Vec<Reading>, Failure> {
        const MOST_NAMED: u64 = 10;
        let mut reads = Vec::new();
        for strand in &cluster.reads {
            match self.alphabet.parse(&strand.text) {
                Ok(read) => reads.push(read),
                Err(error) if self.good + reads.len() as u64 == 0 => {
                    return Err(Failure::input(format!(
                        "{}: {error}; --alphabet says what reads are written in",
                        strand.place
                    )));
                }
                Err(error) => {
                    self.bad += 1;
                    let more = if self.bad == MOST_NAMED {
                        ", and so are any more such lines"
                    } else {
                        ""
                    };
                    if self.bad <= MOST_NAMED {
                        say(format_args!(
                            "warning: {}: {error}; the read is left out{more}",
                            strand.place
                        ));
                    }
                }
            }
        }
        self.good += reads.len() as u64;
        Ok(reads)
    }
}

/// Decodes each read of `source`, or each cluster, for a code of `length` bits.
pub(super) fn decode_all(
    args: &Decode,
    decoder: &Likeliest,
    length: usize,
    alphabet: Alphabet,
    source: Source,
    answers: &mut Answers,
) -> Result<(), Failure> {
    let is_typed = source.size().is_none() && std::io::stdin().is_terminal();
    let size = if is_typed {
        1
    } else {
        rayon::current_num_threads() * BATCH.min((1 << 20) / length).max(1)
    };
    let mut batch =
        Batch { decoder, list: args.list.map(usize::from), size, waiting: Vec::new(), answers };
    let mut parser = ReadParser::new(alphabet);
    let done = match alphabet {
        _ if args.clusters => for_each_cluster(source, MOST_READS, &mut |cluster| {
            let reads = parser.parse(&cluster)?;
            batch.push(cluster.place, Ok(reads))
        }),
        Alphabet::Bits => for_each_word(source, Some(length + length / 2), |line| match line {
            Some(line) => {
                batch.push(format!("line {}", line.number), Ok(vec![line.word.clone().into()]))
            }
            None => batch.flush(),
        }),
        _ => for_each_strand(source, &mut |strand| {
            let reads = alphabet
                .parse(&strand.text)
                .map(|read| vec![read])
                .map_err(|error| error.to_string());
            batch.push(strand.place, reads)
        }),
    };
    // What came before a fault in the input is still answered.
    batch.flush().and(done)
}
