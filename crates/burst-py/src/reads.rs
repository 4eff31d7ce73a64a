//! Decoding by probability, and replaying. Reads come as text.

use crate::composition::Composition;
use crate::errors::invalid;
use crate::lab::in_lab;
use crate::left_out::Tally;
use crate::names::{self, AlphabetName};
use crate::running::{in_background, stop_if_abandoned};
use crate::search::{Search, settings};
use crate::words::{Cause, Codec, cause, independent};
use burst_codes::{
    Alphabet, Bits, BuildError, DecodeError, Family, Guess, Independent, Likeliest, Reading,
};
use burst_lab::ReadSet;
use pyo3::prelude::*;
use rayon::prelude::*;
use serde_json::json;

/// The three rates and the weights of the burst lengths, if a rate is given.
type Rates = Option<([f64; 3], Vec<f64>)>;

/// A packed message, a packed codeword, the probability, the doubt, and whether it is sure.
type Found = (Vec<u8>, Vec<u8>, f64, f64, bool);

/// Some guesses for a cluster, or else why there is none.
type Answer = (Vec<Found>, Option<Cause>);

fn channel(rates: Rates, alphabet: Alphabet) -> PyResult<Option<Independent>> {
    rates
        .map(|(rates, weights)| independent(rates, &weights, alphabet))
        .transpose()
        .map_err(invalid)
}

/// The reads of each cluster, and a warning if some are left out.
fn parse(
    clusters: &[Vec<String>],
    alphabet: Alphabet,
) -> PyResult<(Vec<Vec<Reading>>, Option<String>)> {
    let mut tally = Tally::default();
    let mut parsed = Vec::new();
    for (number, cluster) in clusters.iter().enumerate() {
        stop_if_abandoned();
        let mut reads = Vec::new();
        for (index, text) in cluster.iter().enumerate() {
            let place = || format!("cluster {number}, read {index}");
            reads.extend(tally.keep(alphabet.parse(text), place));
        }
        parsed.push(reads);
    }
    Ok((parsed, tally.finish()?))
}

fn found(guess: Guess) -> Found {
    let packed = |bits: &Bits| bits.to_bitvec().into_vec();
    (
        packed(guess.message()),
        packed(guess.codeword()),
        guess.probability(),
        guess.doubt(),
        guess.is_sure(),
    )
}

/// The best guess for `reads`, sure or not, unless they are of more than one word.
fn best_guess(decoder: &Likeliest, reads: &[Reading]) -> Result<Vec<Guess>, DecodeError> {
    let guesses = decoder.list(reads, 1)?;
    match guesses[0].why_unsure() {
        Some(mixed @ DecodeError::Mixed { .. }) => Err(mixed),
        _ => Ok(guesses),
    }
}

/// An answer for each cluster, and a warning if reads were left out. An answer has up to `count`
/// guesses, or without a count the [`best_guess`].
#[pyfunction]
pub fn likeliest(
    py: Python<'_>,
    codec: Codec,
    clusters: Vec<Vec<String>>,
    count: Option<usize>,
    rates: Rates,
    search: Search,
) -> PyResult<(Vec<Answer>, Option<String>)> {
    let Codec { code, alphabet, threads } = codec;
    let (channel, settings) = (
        channel(rates, alphabet)?.unwrap_or_else(|| Independent::typical(alphabet)),
        settings(search)?,
    );
    in_background(py, if clusters.len() > 1 { threads } else { 1 }, move || {
        let decoder = code.likeliest(&channel).map_err(invalid)?.with_settings(settings);
        let (clusters, warning) = parse(&clusters, alphabet)?;
        let decode = |reads: &Vec<Reading>| {
            stop_if_abandoned();
            let guesses = match count {
                Some(count) => decoder.list(reads, count),
                None => best_guess(&decoder, reads),
            };
            match guesses {
                Ok(guesses) => (guesses.into_iter().map(found).collect(), None),
                Err(error) => (Vec::new(), Some(cause(&error, alphabet.size(), |_| None))),
            }
        };
        Ok((clusters.par_iter().with_max_len(4).map(decode).collect(), warning))
    })
}

/// `words` are the designs and their clusters. Without `reads`, the lab's usual numbers serve.
#[pyfunction]
pub fn replay(
    py: Python<'_>,
    codes: Vec<(String, Composition)>,
    words: (Vec<String>, Vec<Vec<String>>),
    alphabet: AlphabetName,
    reads: Option<Vec<usize>>,
    rates: Rates,
    search: Search,
) -> PyResult<String> {
    let (alphabet, settings) = (names::alphabet(alphabet)?, settings(search)?);
    let design = |(number, text): (usize, &String)| match alphabet.parse(text) {
        Ok(design) if design.unknown().is_empty() => Ok(design.word().to_bitvec()),
        Ok(_) => {
            Err(invalid(format_args!("design {number} has an unknown base, as only a read may")))
        }
        Err(error) => Err(invalid(format_args!("design {number}: {error}"))),
    };
    let designs = words.0.iter().enumerate().map(design).collect::<PyResult<_>>()?;
    let (clusters, warning) = parse(&words.1, alphabet)?;
    let set = ReadSet::new(alphabet, designs, clusters).map_err(invalid)?;
    let (given, threads) =
        (channel(rates, alphabet)?, codes.iter().map(|code| code.1.threads()).max().unwrap_or(0));
    let requests = codes.iter().map(|(_, code)| code.request_in(alphabet));
    let requests = requests.collect::<PyResult<Vec<_>>>()?;
    in_lab(py, threads, move |lab| {
        let families = requests.iter().map(|request| set.family(request));
        let families = families.collect::<Result<Vec<_>, BuildError>>()?;
        let listed: Vec<(&str, &dyn Family)> = codes
            .iter()
            .zip(&families)
            .map(|((name, _), family)| (name.as_str(), family as _))
            .collect();
        let channel = given.map_or_else(|| set.fit(), Ok)?;
        let lab = reads
            .iter()
            .fold(lab.clone().with_search(settings), |lab, reads| lab.with_reads(reads));
        let replay = lab.replay(&listed, &set, &channel)?;
        Ok(json!({
            "deletion": channel.deletion(),
            "insertion": channel.insertion(),
            "substitution": channel.substitution(),
            "burst_lengths": channel.lengths(),
            "rows": replay,
            "warning": warning,
            "svg": replay.to_svg().map_err(|error| error.to_string()),
        }))
    })
}
