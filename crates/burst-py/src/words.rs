//! Encoding, damaging and decoding words. A batch is its words end to end, eight bits to a byte and
//! the lowest first, with their lengths beside it.

use crate::composition::Composition;
use crate::errors::{DecodeError, EncodeError, invalid};
use crate::names::{self, AlphabetName};
use crate::request::Request;
use crate::running::{caught, each, each_batch, in_background};
use burst_codes::{
    Alphabet, AlphabetSize, Bits, BuildError, BurstCode, Code, Codec as _, Independent, Params,
    RandomChannel, Reading, Scratch, Word, kernels, seeded_rng,
};
use burst_lab::EncoderKind;
use pyo3::prelude::*;
use std::fmt::Display;
use std::sync::Arc;

type AnyCode = Code<Box<dyn BurstCode>>;

/// Packed words, and their lengths in bits.
pub type Batch = (Vec<u8>, Vec<usize>);

/// `words` as a batch.
pub fn batch_of(words: &[Word]) -> Batch {
    let mut all = Word::new();
    for word in words {
        kernels::append(&mut all, word);
    }
    (all.into_vec(), words.iter().map(Word::len).collect())
}

/// Packed messages, with zeros for the words that failed, and the number of each of those with its
/// cause.
type Messages = (Vec<u8>, Vec<(usize, Cause)>);

/// Why a word was not decoded: in words, by its kind, and with the packed messages of any
/// candidates.
pub type Cause = (String, &'static str, Vec<Vec<u8>>);

/// The kind of a [`Cause`] if there was nothing to decode.
const NO_READS: &str = "no-reads";

/// `message_of` gives the packed message of a candidate's codeword, if it has one.
pub fn cause(
    error: &burst_codes::DecodeError,
    alphabet_size: AlphabetSize,
    message_of: impl Fn(&Word) -> Option<Vec<u8>>,
) -> Cause {
    use burst_codes::DecodeError::{Ambiguous, Length, Mixed, NoMessage, NoReads, UnlikelyLengths};
    let (kind, candidates) = match error {
        Length { .. } | UnlikelyLengths => ("length", Vec::new()),
        NoReads => (NO_READS, Vec::new()),
        Mixed { .. } => ("mixed", Vec::new()),
        NoMessage => ("no-message", Vec::new()),
        Ambiguous(found) => ("ambiguous", found.words().iter().filter_map(message_of).collect()),
        _ => ("no-codeword", Vec::new()),
    };
    (error.in_symbols(alphabet_size.stored_bits()), kind, candidates)
}

pub fn words_of<'a>(packed: &'a [u8], lengths: &[usize]) -> PyResult<Vec<&'a Bits>> {
    let mut rest = Bits::from_slice(packed);
    let word = |&length: &usize| {
        let word =
            rest.get(..length).ok_or_else(|| invalid("the batch is shorter than its words"))?;
        rest = &rest[length..];
        Ok(word)
    };
    lengths.iter().map(word).collect()
}

/// Names the row, if there are several.
fn at_row(row: usize, count: usize, cause: impl Display) -> String {
    if count == 1 { cause.to_string() } else { format!("row {row}: {cause}") }
}

fn read(texts: &[String], alphabet: Alphabet) -> PyResult<Vec<Reading>> {
    let reading = |(row, text): (usize, &String)| {
        alphabet.parse(text).map_err(|error| invalid(at_row(row, texts.len(), error)))
    };
    texts.iter().enumerate().map(reading).collect()
}

#[pyfunction]
pub fn symbol_bits(alphabet: AlphabetName) -> PyResult<usize> {
    names::alphabet(alphabet).map(Alphabet::symbol_bits)
}

#[pyfunction]
pub fn alphabet_size(alphabet: AlphabetName) -> PyResult<usize> {
    Ok(names::alphabet(alphabet)?.size().q())
}

/// A byte for each symbol among the first `length` bits.
#[pyfunction]
pub fn symbols(packed: &[u8], length: usize, alphabet: AlphabetName) -> PyResult<Vec<u8>> {
    Ok(names::alphabet(alphabet)?.size().unpack(words_of(packed, &[length])?[0]).collect())
}

#[pyfunction]
pub fn parse(texts: Vec<String>, alphabet: AlphabetName) -> PyResult<Batch> {
    let (readings, mut all) = (read(&texts, names::alphabet(alphabet)?)?, Word::new());
    for (row, reading) in readings.iter().enumerate() {
        if let Some(at) = reading.unknown().first() {
            return Err(invalid(at_row(
                row,
                texts.len(),
                format_args!("base {} is unknown, which only decode takes", at + 1),
            )));
        }
        kernels::append(&mut all, reading.word());
    }
    Ok((all.into_vec(), readings.iter().map(|reading| reading.word().len()).collect()))
}

#[pyfunction]
pub fn format(packed: &[u8], lengths: Vec<usize>, alphabet: AlphabetName) -> PyResult<Vec<String>> {
    let alphabet = names::alphabet(alphabet)?;
    Ok(words_of(packed, &lengths)?.into_iter().map(|word| alphabet.format(word)).collect())
}

pub fn independent(
    rates: [f64; 3],
    lengths: &[f64],
    alphabet: Alphabet,
) -> Result<Independent, BuildError> {
    Independent::new(rates[0], rates[1], rates[2])?.over(alphabet.size()).with_lengths(lengths)
}

#[pyclass(frozen, from_py_object, module = "burst_codes._native")]
#[derive(Clone, Debug)]
pub struct Codec {
    pub code: Arc<AnyCode>,
    pub alphabet: Alphabet,
    pub threads: usize,
}

#[pymethods]
impl Codec {
    #[new]
    fn new(py: Python<'_>, request: Request) -> PyResult<Self> {
        let Request { asked, threads, encoder } = request;
        // Only the optimal encoder's tables are made in parallel.
        let builders = if encoder == EncoderKind::Optimal { threads } else { 1 };
        let alphabet = asked.alphabet();
        let code = in_background(py, builders, move || asked.code().map_err(invalid))?;
        Ok(Self { code: Arc::new(code), alphabet, threads })
    }

    /// Whether the code keeps to larger symbols than its alphabet has.
    #[getter]
    fn has_larger_symbols(&self) -> bool {
        self.code.channel().alphabet_size() > self.alphabet.size()
    }

    #[getter]
    fn has_ball(&self) -> bool {
        self.code.channel().has_bursts()
    }

    /// n in symbols, and k in bits.
    #[getter]
    fn lengths(&self) -> (usize, usize) {
        (self.alphabet.size().symbols_in(self.code.length()), self.code.message_len())
    }

    fn encode(&self, py: Python<'_>, packed: &[u8], lengths: Vec<usize>) -> PyResult<Vec<u8>> {
        let messages = words_of(packed, &lengths)?;
        let mut words = Word::new();
        let mut scratch = Scratch::new();
        each_batch(py, messages.len(), |rows| {
            let encoded = self.code.encode_batch(&messages[rows.clone()], &mut words, &mut scratch);
            let Err(error) = encoded else { return Ok(()) };
            let (index, error) = &error.failures()[0];
            let row = rows.start + index;
            let blame = |cause: &dyn Display| at_row(row, messages.len(), cause);
            Err(match error {
                burst_codes::EncodeError::Length(_) => invalid(blame(&format_args!(
                    "the message has {} bits, but k is {}",
                    lengths[row],
                    self.code.message_len()
                ))),
                error => EncodeError::new_err(blame(error)),
            })
        })?;
        Ok(words.into_vec())
    }

    fn decode(&self, py: Python<'_>, packed: &[u8], lengths: Vec<usize>) -> PyResult<Messages> {
        let words = words_of(packed, &lengths)?;
        let mut messages = Word::new();
        let mut failures = Vec::new();
        let mut scratch = Scratch::new();
        each_batch(py, words.len(), |rows| {
            let decoded = self.code.decode_batch(&words[rows.clone()], &mut messages, &mut scratch);
            if let Err(error) = decoded {
                for (index, error) in error.failures() {
                    failures.push((rows.start + index, self.cause_of(error)));
                }
            }
            Ok(())
        })?;
        Ok((messages.into_vec(), failures))
    }

    /// Unlike bits, text can have unknown symbols. Among reads in an alphabet of letters, a
    /// text that is no read fails by itself, as it does in the command.
    fn decode_texts(&self, py: Python<'_>, texts: Vec<String>) -> PyResult<Messages> {
        let readings: Vec<_> = texts.iter().map(|text| self.alphabet.parse(text)).collect();
        let is_numeric = matches!(self.alphabet, Alphabet::Bits | Alphabet::Numbers(_));
        let is_mistake = is_numeric || readings.iter().all(Result::is_err);
        for (row, reading) in readings.iter().enumerate() {
            if is_mistake && let Err(error) = reading {
                return Err(invalid(at_row(row, texts.len(), error)));
            }
        }
        let mut messages = Word::new();
        let mut failures = Vec::new();
        each(py, readings.len(), |row| {
            let decoded = match &readings[row] {
                Ok(reading) => reading.decode(&*self.code).map_err(|error| self.cause_of(&error)),
                Err(error) => Err((error.to_string(), NO_READS, Vec::new())),
            };
            match decoded {
                Ok(decoded) => kernels::append(&mut messages, decoded.message()),
                Err(cause) => {
                    kernels::append_zeros(&mut messages, self.code.message_len());
                    failures.push((row, cause));
                }
            }
            Ok(())
        })?;
        Ok((messages.into_vec(), failures))
    }

    /// With rates and the weights of the burst lengths, or else through the code's own channel.
    fn corrupt(
        &self,
        py: Python<'_>,
        packed: &[u8],
        lengths: Vec<usize>,
        random: Option<([f64; 3], Vec<f64>)>,
        seed: u64,
    ) -> PyResult<Batch> {
        let random = random
            .map(|(rates, weights)| independent(rates, &weights, self.alphabet))
            .transpose()
            .map_err(invalid)?;
        let (words, mut rng, mut all, mut new_lengths) =
            (words_of(packed, &lengths)?, seeded_rng(seed), Word::new(), Vec::new());
        each(py, words.len(), |row| {
            let received = match &random {
                Some(channel) => channel.damage(words[row], &mut rng),
                None => self
                    .code
                    .channel()
                    .transmit(words[row], &mut rng)
                    .map_err(|error| invalid(at_row(row, words.len(), error)))?,
            };
            kernels::append(&mut all, &received);
            new_lengths.push(received.len());
            Ok(())
        })?;
        Ok((all.into_vec(), new_lengths))
    }
}

impl Codec {
    fn cause_of(&self, error: &burst_codes::DecodeError) -> Cause {
        let message_of = |word: &Word| Some(self.code.decode(word).ok()?.into_message().into_vec());
        cause(error, self.alphabet.size(), message_of)
    }
}

#[pyclass(frozen, module = "burst_codes._native")]
#[derive(Debug)]
pub struct Packet {
    packet: burst_codes::Packet<Box<dyn BurstCode>>,
    is_msb_first: bool,
}

#[pymethods]
impl Packet {
    #[new]
    fn new(
        py: Python<'_>,
        composition: Composition,
        size: usize,
        bit_order: &str,
        hash_size: Option<usize>,
    ) -> PyResult<Self> {
        let params = hash_size.into_iter().fold(Params::new(), Params::with_hash_len);
        let is_msb_first = names::bit_order(bit_order)? == burst_stream::BitOrder::Msb;
        let request = composition.request_in(composition.own_alphabet()?)?;
        let packet = in_background(py, 1, move || {
            burst_codes::Packet::from_fn(size, &params, |length, params| {
                request.build(length, params)
            })
            .map_err(invalid)
        })?;
        Ok(Self { packet: if is_msb_first { packet.msb_first() } else { packet }, is_msb_first })
    }

    #[getter]
    fn sent_size(&self) -> usize {
        self.packet.code().length() / 8
    }

    #[getter]
    fn hash_size(&self) -> usize {
        self.packet.hash_len()
    }

    fn encode(&self, py: Python<'_>, message: &[u8]) -> PyResult<Vec<u8>> {
        py.detach(|| {
            caught(|| {
                self.packet.encode(message).map_err(|error| EncodeError::new_err(error.to_string()))
            })
        })
    }

    fn decode(&self, py: Python<'_>, received: &[u8]) -> PyResult<Vec<u8>> {
        py.detach(|| {
            caught(|| {
                let message_of = |word: &Word| {
                    let mut sent = word.as_raw_slice().to_vec();
                    if self.is_msb_first {
                        kernels::reverse_each_byte(&mut sent);
                    }
                    self.packet.decode(&sent).ok()
                };
                self.packet.decode(received).map_err(|error| {
                    DecodeError::new_err(cause(&error, AlphabetSize::BITS, message_of))
                })
            })
        })
    }
}
