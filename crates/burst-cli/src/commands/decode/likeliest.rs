//! `decode` by probability, on all cores.

use super::answers::Answers;
use super::preparation::Preparation;
use crate::args::Decode;
use crate::failure::Failure;
use crate::files::source::Source;
use crate::text::clusters::{for_each_cluster, open_clusters};
use crate::text::strands::for_each_strand;
use crate::text::words::{for_each_word, is_numeric};
use burst_codes::{DecodeError, Guess, Likeliest, Word};
use burst_dna::{Separator, list_either_way};
use rayon::prelude::*;
use std::io::{IsTerminal, Write};

/// The reads of a cluster that are kept. The decoder picks among them by their lengths.
const MOST_READS: usize = 128;

/// With primers, a read of this many bases is kept whatever the length of a strand, since it may be
/// of many molecules in a row.
const LONGEST_RAW_READ: usize = 1 << 16;

/// So many clusters are decoded at once for each thread. A hard one takes a hundred times as long
/// as an easy one.
const CLUSTERS_IN_BATCH: usize = 512;

/// A batch has fewer clusters if their words have more than so many bits, for each thread, or their
/// reads more than so many bytes.
const BITS_IN_BATCH: usize = 1 << 20;
const BYTES_IN_BATCH: usize = 1 << 22;

/// The reads of one word.
enum Reads {
    Numbers(Word),
    Texts(Vec<String>),
    /// Each was too long to be kept.
    TooLong,
}

/// Clusters that wait to be decoded.
struct Batch<'a> {
    decoder: &'a Likeliest<'a>,
    preparation: &'a Preparation,
    list: Option<usize>,
    most_clusters: usize,
    most_bytes: usize,
    /// The place of each, and its reads.
    waiting: Vec<(String, Reads)>,
    waiting_bytes: usize,
    answers: &'a mut Answers,
}

impl Batch<'_> {
    fn push(&mut self, place: String, reads: Reads) -> Result<(), Failure> {
        if let Reads::Texts(texts) = &reads {
            self.waiting_bytes += texts.iter().map(String::len).sum::<usize>();
        }
        self.waiting.push((place, reads));
        if self.waiting.len() < self.most_clusters && self.waiting_bytes < self.most_bytes {
            return Ok(());
        }
        self.flush()
    }

    fn guesses(&self) -> Vec<Result<Vec<Guess>, String>> {
        let Self { decoder, preparation, .. } = *self;
        let count = self.list.unwrap_or(1);
        let decode = |(_, reads): &(String, Reads)| {
            let guesses = match reads {
                Reads::Numbers(word) => decoder.list([word], count),
                Reads::Texts(texts) => list_either_way(decoder, &preparation.ways(texts)?, count),
                Reads::TooLong => Err(DecodeError::UnlikelyLengths),
            };
            guesses.map_err(|error| error.to_string())
        };
        self.waiting.par_iter().with_max_len(4).map(decode).collect()
    }

    fn flush(&mut self) -> Result<(), Failure> {
        let found = self.guesses();
        self.waiting_bytes = 0;
        for ((place, reads), guesses) in std::mem::take(&mut self.waiting).into_iter().zip(found) {
            let is_sure = guesses.as_ref().is_ok_and(|guesses| guesses[0].is_sure());
            if !is_sure && let Reads::Texts(texts) = &reads {
                self.answers.sample.add(texts);
            }
            let is_listed = self.list.is_some() && (is_sure || !self.answers.replaces_input);
            match guesses.as_deref() {
                Ok(guesses) if is_listed => self.answers.list(guesses)?,
                Ok(guesses) if is_sure => {
                    self.answers.success(guesses[0].message(), guesses[0].codeword())?;
                }
                Ok(guesses) => {
                    self.answers.failure(&place, &cause_of_doubt(&guesses[0]))?;
                }
                Err(cause) => self.answers.failure(&place, cause)?,
            }
        }
        Ok(self.answers.out.flush()?)
    }

    /// Takes each cluster of `source`, for words of `length` bits. Returns what parted them.
    fn push_clusters(
        &mut self,
        source: Source,
        args: &Decode,
        length: usize,
    ) -> Result<Option<Separator>, Failure> {
        let alphabet = self.preparation.alphabet;
        let symbols = alphabet.size().symbols_in(length);
        let file = open_clusters(source, alphabet, symbols, args.separator)?;
        let mut file = file.with_most_reads(MOST_READS);
        if args.primers.is_some() {
            file = file.with_longest_read(LONGEST_RAW_READ + 2 * symbols);
        }
        let mut number = 0_u64;
        for_each_cluster(&mut file, &mut |cluster| {
            number += 1;
            let place = format!("cluster {number} (line {})", cluster.line());
            if cluster.reads().is_empty() && cluster.too_long() > 0 {
                return self.push(place, Reads::TooLong);
            }
            self.push(place, Reads::Texts(cluster.into_reads()))
        })?;
        Ok(file.separator())
    }

    /// Takes each read of `source` by itself, for words of `length` bits.
    fn push_reads(&mut self, source: Source, args: &Decode, length: usize) -> Result<(), Failure> {
        let alphabet = self.preparation.alphabet;
        if !is_numeric(alphabet) {
            return for_each_strand(source, length, args.column.as_deref(), &mut |strand| {
                self.push(strand.place().to_string(), Reads::Texts(vec![strand.text().into()]))
            });
        }
        for_each_word(source, alphabet.size(), Some(length + length / 2), |line| match line {
            Some(line) => {
                self.push(format!("line {}", line.number), Reads::Numbers(line.word.clone()))
            }
            None => self.flush(),
        })
    }
}

/// Decodes each read of `source`, or each cluster, for a code of `length` bits. For clusters, it
/// returns what parted them.
pub(super) fn decode_all(
    args: &Decode,
    decoder: &Likeliest,
    preparation: &Preparation,
    length: usize,
    source: Source,
    answers: &mut Answers,
) -> Result<Option<Separator>, Failure> {
    let threads = rayon::current_num_threads();
    let is_typed = source.size().is_none() && std::io::stdin().is_terminal();
    let for_each_thread = (BITS_IN_BATCH / length).clamp(1, CLUSTERS_IN_BATCH);
    let mut batch = Batch {
        decoder,
        preparation,
        list: args.list.map(usize::from),
        most_clusters: if is_typed { 1 } else { threads * for_each_thread },
        most_bytes: threads * BYTES_IN_BATCH,
        waiting: Vec::new(),
        waiting_bytes: 0,
        answers,
    };
    let done = if args.clusters {
        batch.push_clusters(source, args, length)
    } else {
        batch.push_reads(source, args, length).map(|()| None)
    };
    // What came before a fault in the input is still answered.
    batch.flush().and(done)
}

/// Why `best` is not sure, and what to do about it.
fn cause_of_doubt(best: &Guess) -> String {
    let cause = best.why_unsure().unwrap_or(DecodeError::Unsure);
    format!("{cause}: its doubt is {:.1e}, and --doubt sets the limit", best.doubt())
}
