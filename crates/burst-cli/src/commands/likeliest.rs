//! `decode` by probability, on all cores.

use super::decode::Answers;
use super::directions::Preparation;
use super::given_channel;
use crate::args::Decode;
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::text::clusters::{Cluster, for_each_cluster};
use crate::text::strands::for_each_strand;
use crate::text::words::for_each_word;
use burst_codes::{
    Alphabet, BurstCode, Code, DecodeError, Guess, Independent, Likeliest, Reading, SearchSettings,
    Word, format_word,
};
use rayon::prelude::*;
use std::io::{IsTerminal, Write};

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

/// The reads of one word.
enum Reads {
    Bits(Word),
    Texts(Vec<String>),
}

/// Clusters that wait to be decoded.
struct Batch<'a> {
    decoder: &'a Likeliest<'a>,
    preparation: &'a Preparation,
    list: Option<usize>,
    size: usize,
    /// The place of each, and its reads.
    waiting: Vec<(String, Reads)>,
    answers: &'a mut Answers,
}

/// Whether the `other` direction has a likely message of its own, whose odds are within a factor of 1,000 of the `best`.
fn is_rival(other: &Guess, best: &Guess) -> bool {
    let is_close = 1e3 * other.probability() * best.doubt() >= best.probability() * other.doubt();
    other.doubt() < 0.5 && is_close && other.message() != best.message()
}

/// The guesses for the likelier of the ways that may be forwards.
fn guesses(
    decoder: &Likeliest,
    ways: &[Vec<Reading>],
    count: usize,
) -> Result<Vec<Guess>, DecodeError> {
    let mut lists: Vec<_> = ways.iter().map(|reads| decoder.list(reads, count)).collect();
    let doubt =
        |list: &Result<Vec<Guess>, DecodeError>| list.as_ref().map_or(2.0, |list| list[0].doubt());
    lists.sort_by(|one, other| doubt(other).total_cmp(&doubt(one)));
    match &lists[..] {
        [Ok(other), Ok(best)] if is_rival(&other[0], &best[0]) => {
            Err(DecodeError::Ambiguous(Default::default()))
        }
        _ => lists.pop().unwrap_or(Err(DecodeError::NoReads)),
    }
}

impl Batch<'_> {
    fn push(&mut self, place: String, reads: Reads) -> Result<(), Failure> {
        self.waiting.push((place, reads));
        if self.waiting.len() < self.size { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let (decoder, preparation, count) =
            (self.decoder, self.preparation, self.list.unwrap_or(1));
        let decode = |(_, reads): &(String, Reads)| {
            match reads {
                Reads::Bits(word) => decoder.list([word], count),
                Reads::Texts(texts) => guesses(decoder, &preparation.ways(texts)?, count),
            }
            .map_err(|error| error.to_string())
        };
        let found: Vec<Result<Vec<Guess>, String>> =
            self.waiting.par_iter().with_max_len(4).map(decode).collect();
        for ((place, reads), guesses) in self.waiting.drain(..).zip(found) {
            if let Reads::Texts(texts) = &reads
                && !guesses.as_ref().is_ok_and(|guesses| guesses[0].is_sure())
            {
                self.answers.sample.add(texts);
            }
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

    /// Each read with its text. A line that is no read is left out, unless no line has been one yet.
    pub(super) fn parse<'a>(
        &mut self,
        cluster: &'a Cluster,
    ) -> Result<Vec<(&'a str, Reading)>, Failure> {
        const MOST_NAMED: u64 = 10;
        let mut reads = Vec::new();
        for strand in &cluster.reads {
            match self.alphabet.parse(strand.text()) {
                Ok(read) => reads.push((strand.text(), read)),
                Err(error) if self.good + reads.len() as u64 == 0 => {
                    return Err(Failure::input(format!(
                        "{}: {error}; --alphabet says what reads are written in",
                        strand.place()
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
                            strand.place()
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
    preparation: &Preparation,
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
    let mut batch = Batch {
        decoder,
        preparation,
        list: args.list.map(usize::from),
        size,
        waiting: Vec::new(),
        answers,
    };
    let mut parser = ReadParser::new(alphabet);
    let done = match alphabet {
        _ if args.clusters => for_each_cluster(source, MOST_READS, &mut |cluster| {
            let texts = parser.parse(&cluster)?.into_iter().map(|(text, _)| text.into()).collect();
            batch.push(cluster.place, Reads::Texts(texts))
        }),
        Alphabet::Bits => for_each_word(source, Some(length + length / 2), |line| match line {
            Some(line) => {
                batch.push(format!("line {}", line.number), Reads::Bits(line.word.clone()))
            }
            None => batch.flush(),
        }),
        _ => for_each_strand(source, length, args.column.as_deref(), &mut |strand| {
            batch.push(strand.place().to_string(), Reads::Texts(vec![strand.text().into()]))
        }),
    };
    // What came before a fault in the input is still answered.
    batch.flush().and(done)
}
