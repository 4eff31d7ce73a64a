//! What a verification found.

use burst_codes::{Bits, Burst, BurstCode, Syndrome, Word, format_word};
use serde::Serialize;
use std::fmt;

/// Below this many words to a coset, as a word sees it, a pass means little.
const TELLING_COSET: f64 = 8.0;

/// The result of [`Lab::verify`](crate::Lab::verify).
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verification {
    ok: bool,
    code: String,
    n: usize,
    words: usize,
    cosets: usize,
    largest_coset: usize,
    pub(super) decoded_words: usize,
    pub(super) counterexample: Option<Counterexample>,
    pub(super) decoder_failure: Option<DecoderFailure>,
    warning: Option<String>,
    pub(super) levels: Vec<Verification>,
}

impl Verification {
    pub(super) fn of(code: &dyn BurstCode, sizes: impl Iterator<Item = usize>) -> Self {
        let (mut words, mut cosets, mut largest_coset, mut squares) = (0, 0, 0, 0.0);
        for size in sizes {
            (words, cosets, largest_coset) = (words + size, cosets + 1, size.max(largest_coset));
            squares += (size as f64).powi(2);
        }
        let typical = squares / words as f64;
        let warning = (typical < TELLING_COSET).then(|| {
            format!("a word's coset has {typical:.1} words on average, so few balls could meet and a pass means little; try a larger n")
        });
        Self {
            ok: true,
            code: code.name(),
            n: code.length(),
            words,
            cosets,
            largest_coset,
            decoded_words: 0,
            counterexample: None,
            decoder_failure: None,
            warning,
            levels: Vec::new(),
        }
    }

    /// Takes on what the levels found.
    pub(super) fn concluded(mut self) -> Self {
        self.counterexample = self
            .counterexample
            .or_else(|| self.levels.iter().find_map(|level| level.counterexample.clone()));
        self.decoder_failure = self
            .decoder_failure
            .or_else(|| self.levels.iter().find_map(|level| level.decoder_failure.clone()));
        self.ok = self.counterexample.is_none() && self.decoder_failure.is_none();
        self.warning = self.warning.filter(|_| self.ok);
        self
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

/// Two words of one coset, and a word that both can become. `Display` lays it out for checking.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Counterexample {
    #[serde(serialize_with = "serialize_word")]
    first: Word,
    #[serde(serialize_with = "serialize_word")]
    second: Word,
    #[serde(serialize_with = "serialize_word")]
    received: Word,
    code: String,
    syndrome: Syndrome,
    first_burst: String,
    second_burst: String,
}

impl Counterexample {
    pub(super) fn new(code: &dyn BurstCode, first: Word, second: Word, received: Word) -> Self {
        let how = |sent: &Bits| {
            let in_words = |bursts: Vec<Burst>| {
                bursts.iter().map(Burst::to_string).collect::<Vec<_>>().join(", then ")
            };
            code.channel().explain_all(sent, &received).map_or("no error".into(), in_words)
        };
        Self {
            code: code.name(),
            syndrome: code.syndrome(&first).unwrap_or_default(),
            first_burst: how(&first),
            second_burst: how(&second),
            first,
            second,
            received,
        }
    }

    /// One codeword.
    pub fn first(&self) -> &Bits {
        &self.first
    }

    /// The other.
    pub fn second(&self) -> &Bits {
        &self.second
    }

    /// What both can become.
    pub fn received(&self) -> &Bits {
        &self.received
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "two words of {} with the syndrome {:?} give one received word",
            self.code,
            self.syndrome.residues()
        )?;
        writeln!(f, "  first     {}  ({})", format_word(&self.first), self.first_burst)?;
        writeln!(f, "  second    {}  ({})", format_word(&self.second), self.second_burst)?;
        write!(f, "  received  {}", format_word(&self.received))
    }
}

/// A received word that the decoder did not take back to its codeword.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct DecoderFailure {
    #[serde(serialize_with = "serialize_word")]
    pub(super) sent: Word,
    #[serde(serialize_with = "serialize_word")]
    pub(super) received: Word,
    pub(super) outcome: String,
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
}

impl fmt::Display for DecoderFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "the balls are disjoint, but the decoder failed: {}", self.outcome)?;
        writeln!(f, "  sent      {}", format_word(&self.sent))?;
        write!(f, "  received  {}", format_word(&self.received))
    }
}

/// Words in reports are strings of zeros and ones.
fn serialize_word<S: serde::Serializer>(
    word: &burst_codes::Word,
    to: S,
) -> Result<S::Ok, S::Error> {
    to.serialize_str(&burst_codes::format_word(word))
}
