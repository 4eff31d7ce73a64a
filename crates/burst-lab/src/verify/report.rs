//! What a verification found.

use crate::count::cosets::Cosets;
use crate::listed::{Listed, is_listed};
use crate::notation::{bursts_text, word_text};
use burst_codes::{Alphabet, AlphabetSize, Bits, BuildError, BurstCode, Syndrome, Word};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A pass means little if the coset of a random word has fewer words than this on average.
const TELLING_COSET: f64 = 8.0;

/// A fault, after the key of its coset. Of the faults of several parts, one run would have found
/// the one with the least key.
pub(super) type InCoset<T> = (u32, T);

/// What was found in some of a code's cosets.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Findings {
    code: String,
    n: usize,
    words: usize,
    cosets: usize,
    largest_coset: usize,
    /// The sum of the squares of the cosets' sizes.
    squares: u64,
    /// Whether the words are a list's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_list: bool,
    pub(super) decoded_words: usize,
    pub(super) counterexample: Option<InCoset<Counterexample>>,
    pub(super) decoder_failure: Option<InCoset<DecoderFailure>>,
    pub(super) levels: Vec<Findings>,
}

impl Findings {
    /// The sizes of `cosets`, with no fault so far.
    pub(super) fn of_sizes(code: &dyn BurstCode, cosets: &Cosets) -> Self {
        let mut findings = Self { code: code.name(), n: code.length(), ..Self::default() };
        for coset in cosets.iter() {
            findings.words += coset.len();
            findings.cosets += 1;
            findings.largest_coset = findings.largest_coset.max(coset.len());
            findings.squares += (coset.len() as u64).pow(2);
        }
        findings
    }

    /// The `size` of a list, with no fault so far.
    pub(super) fn of_list(code: &dyn BurstCode, size: usize) -> Self {
        Self {
            code: code.name(),
            n: code.length(),
            words: size,
            cosets: size.min(1),
            largest_coset: size,
            squares: (size as u64).pow(2),
            is_list: true,
            ..Self::default()
        }
    }

    /// These findings together with those in other cosets, unless the two cannot be of one code.
    pub(crate) fn and(self, other: Self) -> Option<Self> {
        if self.levels.len() != other.levels.len() {
            return None;
        }
        let level_pairs = self.levels.into_iter().zip(other.levels);
        Some(Self {
            words: self.words.checked_add(other.words)?,
            cosets: self.cosets.checked_add(other.cosets)?,
            largest_coset: self.largest_coset.max(other.largest_coset),
            squares: self.squares.checked_add(other.squares)?,
            decoded_words: self.decoded_words.checked_add(other.decoded_words)?,
            counterexample: earlier(self.counterexample, other.counterexample),
            decoder_failure: earlier(self.decoder_failure, other.decoder_failure),
            levels: level_pairs.map(|(one, other)| one.and(other)).collect::<Option<_>>()?,
            ..self
        })
    }
}

fn earlier<T>(one: Option<InCoset<T>>, other: Option<InCoset<T>>) -> Option<InCoset<T>> {
    one.into_iter().chain(other).min_by_key(|(key, _)| *key)
}

/// The result of [`Lab::verify`](crate::Lab::verify).
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verification {
    ok: bool,
    code: String,
    n: usize,
    words: usize,
    cosets: usize,
    largest_coset: usize,
    decoded_words: usize,
    counterexample: Option<Counterexample>,
    decoder_failure: Option<DecoderFailure>,
    warning: Option<String>,
    levels: Vec<Verification>,
}

impl Verification {
    /// The result of what all parts have found.
    pub(crate) fn of(findings: Findings) -> Result<Self, BuildError> {
        let Findings { code, n, words, cosets, largest_coset, squares, .. } = findings;
        if words == 0 {
            return Err(BuildError::Invalid(format!("{code} admits no word of {n} bits")));
        }
        let levels: Vec<Self> =
            findings.levels.into_iter().map(Self::of).collect::<Result<_, _>>()?;

        let own_counterexample = findings.counterexample.map(|(_, fault)| fault);
        // A part without a counterexample goes on to the decoder. One run would not have done so if
        // another part has one.
        let own_failure = match own_counterexample {
            Some(_) => None,
            None => findings.decoder_failure.map(|(_, fault)| fault),
        };
        let is_sound = own_counterexample.is_none() && own_failure.is_none();
        let decoded_words = if is_sound { findings.decoded_words } else { 0 };

        let counterexample = own_counterexample
            .or_else(|| levels.iter().find_map(|level| level.counterexample.clone()));
        let decoder_failure =
            own_failure.or_else(|| levels.iter().find_map(|level| level.decoder_failure.clone()));
        let ok = counterexample.is_none() && decoder_failure.is_none();

        // A random word lies in a coset with a chance in proportion to that coset's size.
        let typical_coset = squares as f64 / words as f64;
        // Small cosets say little about a family's longer words, but a list has no longer ones.
        let warning = (ok && typical_coset < TELLING_COSET && !findings.is_list).then(|| {
            format!(
                "a word's coset has {typical_coset:.1} words on average, so few balls could meet \
                 and a pass means little; try a larger n"
            )
        });
        Ok(Self {
            ok,
            code,
            n,
            words,
            cosets,
            largest_coset,
            decoded_words,
            counterexample,
            decoder_failure,
            warning,
            levels,
        })
    }

    /// Whether the balls are disjoint and the decoder was right, in the whole and in each level.
    pub fn is_ok(&self) -> bool {
        self.ok
    }

    /// The name of the code.
    pub fn name(&self) -> &str {
        &self.code
    }

    /// The number of codewords in all cosets.
    pub fn words(&self) -> usize {
        self.words
    }

    /// The number of cosets that have a word.
    pub fn cosets(&self) -> usize {
        self.cosets
    }

    /// The size of the largest coset.
    pub fn largest_coset(&self) -> usize {
        self.largest_coset
    }

    /// The number of codewords whose whole ball the decoder passed.
    pub fn decoded_words(&self) -> usize {
        self.decoded_words
    }

    /// Two codewords that share a received word, in the whole or else in a level alone.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// A word that the decoder got wrong although only one codeword explains it.
    pub fn decoder_failure(&self) -> Option<&DecoderFailure> {
        self.decoder_failure.as_ref()
    }

    /// Why a pass means little, if the cosets were small.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The result for each level of an intersection alone.
    pub fn levels(&self) -> &[Verification] {
        &self.levels
    }
}

/// The size of a code's alphabet, if that is no power of two, or if the code is a list of words
/// that are not bits. The stored bits then mean little to a reader, so a fault is shown in symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Symbols(Option<usize>);

impl Symbols {
    pub(super) fn of(code: &dyn BurstCode) -> Self {
        let alphabet_size = code.alphabet_size();
        let is_list_of_symbols = is_listed(code) && alphabet_size != AlphabetSize::BITS;
        let is_in_symbols = is_list_of_symbols || !alphabet_size.is_power_of_two();
        Self(is_in_symbols.then_some(alphabet_size.q()))
    }

    fn are_bits(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn alphabet(self) -> Alphabet {
        let size = self.0.and_then(|q| AlphabetSize::new(q).ok());
        size.map_or(Alphabet::Bits, Alphabet::of_size)
    }
}

/// Two words of one coset, and a word that both can become. `Display` lays it out for checking, in
/// symbols if the size q of the alphabet is no power of two or the code is a list. It serialises
/// the words as their stored bits, and then has that `q` too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counterexample {
    #[serde(with = "as_text")]
    first: Word,
    #[serde(with = "as_text")]
    second: Word,
    #[serde(with = "as_text")]
    received: Word,
    code: String,
    syndrome: Syndrome,
    first_burst: String,
    second_burst: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    positions: Option<[usize; 2]>,
    #[serde(default, skip_serializing_if = "Symbols::are_bits")]
    q: Symbols,
}

/// The bursts that turn `sent` into `received`, in words.
fn describe_damage(code: &dyn BurstCode, sent: &Bits, received: &Bits) -> String {
    match code.channel().explain_all(sent, received) {
        Some(bursts) => bursts_text(&bursts, Symbols::of(code).alphabet().size()),
        None if sent == received => "no error".into(),
        None => "in the ball that the channel lists".into(),
    }
}

impl Counterexample {
    pub(super) fn new(code: &dyn BurstCode, first: Word, second: Word, received: Word) -> Self {
        Self {
            code: code.name(),
            syndrome: code.syndrome(&first).unwrap_or_default(),
            first_burst: describe_damage(code, &first, &received),
            second_burst: describe_damage(code, &second, &received),
            positions: None,
            q: Symbols::of(code),
            first,
            second,
            received,
        }
    }

    pub(super) fn in_list(
        code: &dyn BurstCode,
        first: Listed,
        second: Listed,
        received: Word,
    ) -> Self {
        let found = Self::new(code, first.word.to_bitvec(), second.word.to_bitvec(), received);
        Self { positions: Some([first.position, second.position]), ..found }
    }

    /// The positions of the two codewords, counted from 0, if the code is a list.
    pub fn positions(&self) -> Option<[usize; 2]> {
        self.positions
    }

    /// One codeword.
    pub fn first(&self) -> &Bits {
        &self.first
    }

    /// The other codeword.
    pub fn second(&self) -> &Bits {
        &self.second
    }

    /// What both can become.
    pub fn received(&self) -> &Bits {
        &self.received
    }

    /// The text of `Display`, with the words written in `alphabet`.
    pub fn format(&self, alphabet: Alphabet) -> String {
        let residues = self.syndrome.residues();
        let subject = match self.positions {
            Some([first, second]) => {
                format!("the words at the positions {first} and {second} of the list")
            }
            None => format!("two words of {} with the syndrome {residues:?}", self.code),
        };
        let lines = [
            format!("{subject} give one received word"),
            format!("  first     {}  ({})", word_text(&self.first, alphabet), self.first_burst),
            format!("  second    {}  ({})", word_text(&self.second, alphabet), self.second_burst),
            format!("  received  {}", word_text(&self.received, alphabet)),
        ];
        lines.join("\n")
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(self.q.alphabet()))
    }
}

/// A received word that the decoder did not take back to its codeword. It is shown and serialised
/// as a [`Counterexample`] is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct DecoderFailure {
    #[serde(with = "as_text")]
    pub(super) sent: Word,
    #[serde(with = "as_text")]
    pub(super) received: Word,
    pub(super) outcome: String,
    #[serde(default, skip_serializing_if = "Symbols::are_bits")]
    pub(super) q: Symbols,
}

impl DecoderFailure {
    /// The codeword.
    pub fn sent(&self) -> &Bits {
        &self.sent
    }

    /// The word of its ball that was not corrected.
    pub fn received(&self) -> &Bits {
        &self.received
    }

    /// The text of `Display`, with the sent and the received word written in `alphabet`.
    pub fn format(&self, alphabet: Alphabet) -> String {
        let lines = [
            format!("the balls are disjoint, but the decoder failed: {}", self.outcome),
            format!("  sent      {}", word_text(&self.sent, alphabet)),
            format!("  received  {}", word_text(&self.received, alphabet)),
        ];
        lines.join("\n")
    }
}

impl fmt::Display for DecoderFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(self.q.alphabet()))
    }
}

/// Words in reports are strings of zeros and ones.
mod as_text {
    use burst_codes::{Word, format_word, parse_word};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(word: &Word, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&format_word(word))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Word, D::Error> {
        parse_word(&String::deserialize(from)?).map_err(D::Error::custom)
    }
}
