//! The decoder, and what it answers.

use super::census::Tally;
use super::cluster::ClusterSearch;
use super::codewords::{Checks, CodewordSearch};
use super::listed;
use super::masses::{Verdict, doubt};
use super::model::Model;
use super::near_words::bits_of_certainty;
use super::received::Received;
use super::selection::Selection;
use super::settings::SearchSettings;
use crate::channel::Independent;
use crate::error::{BuildError, DecodeError};
use crate::traits::{Family, PrefixRule};
use crate::word::{Bits, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::fmt::Debug;

/// What a code with an encoder adds to its family.
pub(crate) trait Encoder: Debug + Sync {
    /// The message of `word`, if the encoder could have sent it.
    fn message_of(&self, word: &Bits) -> Option<Word>;

    /// The codeword whose ball holds `read`, if that is quick to find.
    fn propose(&self, read: &Bits) -> Option<Word>;
}

/// Finds the codeword that makes some reads likeliest, and the chance that it is the wrong one.
///
/// [`Code::likeliest`](crate::Code::likeliest) makes one for a code with an encoder,
/// [`in_coset`](Self::in_coset) for any family, and [`uncoded`](Self::uncoded) for no code at all.
/// Threads can share it.
///
/// ```
/// use burst_codes::{Independent, RandomChannel, Tree, prelude::*};
///
/// // 110 bases, of which 22 bits are checks, and three reads with about six errors each.
/// let code = Code::<Aligned<Tree<U22>, U2>>::new(2 * 110)?;
/// let channel = Independent::new(0.02, 0.015, 0.02)?.aligned(2)?;
/// let rng = &mut seeded_rng(1);
/// let message = random_word(code.message_len(), rng);
/// let sent = code.encode(&message)?;
/// let reads = [(); 3].map(|()| channel.damage(&sent, rng));
///
/// let guess = code.likeliest(&channel)?.decode(&reads)?;
/// assert_eq!(guess.message(), message);
/// assert!(guess.doubt() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The search grows the word a symbol at a time, and keeps the likeliest prefixes. What it drops
/// counts towards the doubt. If there are no more than 2^12 words, all are listed, so their
/// probabilities are exact. Of a [`WordList`](crate::WordList) of up to 2^24 symbols in all, every
/// word is weighed. The alphabet is the [channel's](Independent::over), and may have any size.
///
/// The reads of a cluster may be copies of one damaged *molecule*. So an error that they share
/// counts as the error of a single read, and a damaged read that is repeated counts once. If fewer
/// than three reads in five fit the best codeword, the cluster is [mixed](DecodeError::Mixed).
/// [`SearchSettings::trusting_channel`] lists these allowances, and turns them off. Shared damage
/// cannot show without checks, nor where it has made another codeword.
///
/// A word has at most 65,536 symbols, and a burst at most 32. The search uses up to 32 reads whose
/// lengths are plausible, the commonest first, and begins with six of those. Its answer is compared
/// with all the reads of a cluster of up to 128, and with the first 32 different ones of a larger.
#[derive(Clone, Debug)]
pub struct Likeliest<'a> {
    model: Model,
    settings: SearchSettings,
    /// There is none without a code, or if the syndrome is sent with the word.
    coset: Option<Coset<'a>>,
    encoder: Option<&'a dyn Encoder>,
    /// The base-2 logarithm of how many words there are for each codeword.
    redundancy: f64,
    /// The bits of certainty that a word earns by being a codeword.
    certainty: f64,
}

/// The words of a family that have one syndrome.
#[derive(Clone, Debug)]
struct Coset<'a> {
    family: &'a dyn Family,
    syndrome: Syndrome,
}

impl<'a> Coset<'a> {
    fn new(family: &'a dyn Family, syndrome: Syndrome) -> Result<Self, BuildError> {
        syndrome.check(family)?;
        Ok(Self { family, syndrome })
    }

    fn contains(&self, word: &Bits) -> bool {
        self.family.contains(word, &self.syndrome)
    }

    fn list(&self) -> Option<&'a [Word]> {
        self.family.parts().list()
    }

    fn prefix_rules(&self) -> Vec<Box<dyn PrefixRule>> {
        self.family.prefix_rules(&self.syndrome)
    }
}

/// Refuses a `channel` whose symbols are not those of `family`.
fn check_same_alphabet(family: &dyn Family, channel: &Independent) -> Result<(), BuildError> {
    if family.alphabet_size() == channel.alphabet_size() {
        return Ok(());
    }
    Err(BuildError::Invalid(format!(
        "{} is made of {}, but the channel has {}; put the channel `over` the code's alphabet",
        family.name(),
        family.alphabet_size().describe(),
        channel.alphabet_size().describe()
    )))
}

/// A codeword, and how likely it is to be the one that was sent.
#[derive(Clone, Debug, PartialEq)]
pub struct Guess {
    codeword: Word,
    message: Word,
    probability: f64,
    doubt: f64,
    is_sure: bool,
    /// The count of the reads, if too few of them fit the best guess.
    contest: Option<Tally>,
}

impl Guess {
    /// The codeword.
    pub fn codeword(&self) -> &Bits {
        &self.codeword
    }

    /// Its message. Without an encoder, that is the word itself.
    pub fn message(&self) -> &Bits {
        &self.message
    }

    /// The chance that it is right, if the channel is as the decoder was told.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The chance that it is wrong. Unlike 1 less the [probability](Self::probability), it keeps
    /// its digits when it is tiny.
    pub fn doubt(&self) -> f64 {
        self.doubt
    }

    /// Whether that chance is below the [doubt of the settings](SearchSettings::with_doubt).
    pub fn is_sure(&self) -> bool {
        self.is_sure
    }

    /// Why it is not sure, unless it is. That is [`DecodeError::Mixed`] if too few reads fit the
    /// best guess of its cluster, and otherwise [`DecodeError::Unsure`].
    pub fn why_unsure(&self) -> Option<DecodeError> {
        if self.is_sure {
            return None;
        }
        Some(self.contest.map_or(DecodeError::Unsure, Tally::error))
    }
}

impl<'a> Likeliest<'a> {
    /// The decoder for which every word of `length` bits is a codeword. It finds the consensus of
    /// the reads.
    pub fn uncoded(length: usize, channel: &Independent) -> Result<Self, BuildError> {
        let model = Model::new(channel, length)?;
        let settings = SearchSettings::new();
        Ok(Self { model, settings, coset: None, encoder: None, redundancy: 0.0, certainty: 0.0 })
    }

    /// The decoder for the words of `family` that have `syndrome`. The family needs no corrector.
    ///
    /// ```
    /// use burst_codes::{Checksum, Independent, Likeliest, prelude::*};
    ///
    /// let family = Checksum::new(16, 17, |word| word.iter_ones().map(|i| i as u64 + 1).sum())?;
    /// let sent = parse_word("0110 1001 1100 0101")?;
    /// let channel = Independent::new(0.05, 0.0, 0.0)?;
    /// let decoder = Likeliest::in_coset(&family, family.syndrome(&sent)?, &channel)?;
    /// assert_eq!(decoder.list([&sent[2..], &sent[..14]], 1)?[0].codeword(), sent);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn in_coset(
        family: &'a dyn Family,
        syndrome: Syndrome,
        channel: &Independent,
    ) -> Result<Self, BuildError> {
        Self::of_family(family.length(), family, Some(syndrome), channel)
    }

    /// The same decoder for another coset of its family. That is far quicker than making a new one.
    /// It must have been made by [`in_coset`](Self::in_coset).
    pub fn with_syndrome(self, syndrome: Syndrome) -> Result<Self, BuildError> {
        let Some(coset) = self.coset.filter(|_| self.encoder.is_none()) else {
            return Err(BuildError::Invalid(
                "only a decoder from `in_coset` can change its syndrome".into(),
            ));
        };
        Ok(Self { coset: Some(Coset::new(coset.family, syndrome)?), ..self })
    }

    /// The decoder for a code whose messages have `message_len` bits and whose words have `length`.
    /// It has no `syndrome` if that is sent with the word.
    pub(crate) fn of_code(
        encoder: &'a dyn Encoder,
        length: usize,
        message_len: usize,
        family: &'a dyn Family,
        syndrome: Option<Syndrome>,
        channel: &Independent,
    ) -> Result<Self, BuildError> {
        // The search would never find a codeword that has a symbol which the channel lacks.
        if !channel.alphabet_size().is_power_of_two() {
            check_same_alphabet(family, channel)?;
        }
        let decoder = Self::of_family(length, family, syndrome, channel)?;
        if decoder.coset.as_ref().and_then(Coset::list).is_some() {
            // Every listed word is weighed, whether or not the encoder sends it.
            return Ok(Self { encoder: Some(encoder), ..decoder });
        }
        let spent = channel.alphabet_size().information_in(length) - message_len as f64;
        let redundancy = decoder.redundancy.min(spent);
        Ok(Self {
            encoder: Some(encoder),
            redundancy,
            certainty: decoder.certainty.min(redundancy),
            ..decoder
        })
    }

    fn of_family(
        length: usize,
        family: &'a dyn Family,
        syndrome: Option<Syndrome>,
        channel: &Independent,
    ) -> Result<Self, BuildError> {
        if !family.alphabet_size().is_power_of_two() {
            check_same_alphabet(family, channel)?;
        }
        let uncoded = Self::uncoded(length, channel)?;
        let coset = syndrome.map(|syndrome| Coset::new(family, syndrome)).transpose()?;
        if let Some(list) = coset.as_ref().and_then(Coset::list) {
            listed::check_size(list.len(), uncoded.model.length)?;
            // All the rivals of a word are weighed, so the whole redundancy counts as certainty.
            let information = channel.alphabet_size().information_in(length);
            let redundancy = (information - libm::log2(list.len() as f64)).max(0.0);
            return Ok(Self { coset, redundancy, certainty: redundancy, ..uncoded });
        }
        let moduli = family.moduli();
        let bits_of_syndrome: f64 = moduli.iter().map(|&modulus| libm::log2(modulus as f64)).sum();
        let redundancy =
            bits_of_syndrome.clamp(0.0, channel.alphabet_size().information_in(length));

        let rules = coset.iter().flat_map(Coset::prefix_rules);
        let hash_bits: usize = rules.map(|rule| rule.hash_bits(length)).sum();
        let certainty = if hash_bits == 0 && redundancy > 0.0 {
            // The checks do not claim to be like a hash, so what they are worth must be measured.
            let longest_burst = channel.lengths().len();
            bits_of_certainty(family, channel.alphabet_size(), longest_burst).min(redundancy)
        } else {
            hash_bits as f64
        };
        Ok(Self { coset, redundancy, certainty, ..uncoded })
    }

    /// Sets how sure it must be, and how hard it tries.
    #[must_use]
    pub fn with_settings(self, settings: SearchSettings) -> Self {
        Self { settings, model: self.model.with_settings(settings), ..self }
    }

    /// The likeliest codeword, if it is [sure](Guess::is_sure). Otherwise the error is
    /// [`DecodeError::Mixed`] if too few reads fit that codeword, or else [`DecodeError::Unsure`].
    pub fn decode<'r>(
        &self,
        reads: impl IntoIterator<Item = impl Into<Received<'r>>>,
    ) -> Result<Guess, DecodeError> {
        let best = self.list(reads, 1)?.swap_remove(0);
        best.why_unsure().map_or(Ok(best), Err)
    }

    /// The `count` likeliest codewords, the best first, whether sure or not. There is at least one,
    /// and there may be fewer than `count`. For more than one, the search takes all the reads and
    /// its whole effort. If most reads do not fit the best, the error is [`DecodeError::Mixed`].
    pub fn list<'r>(
        &self,
        reads: impl IntoIterator<Item = impl Into<Received<'r>>>,
        count: usize,
    ) -> Result<Vec<Guess>, DecodeError> {
        self.answer(&mut reads.into_iter().map(Into::into), count.max(1))
    }

    /// The message of `word`, if it is a codeword. Without an encoder, that is the word itself.
    fn message_of(&self, word: &Bits) -> Option<Word> {
        if let Some(encoder) = self.encoder {
            return encoder.message_of(word);
        }
        let is_codeword = self.coset.as_ref().is_none_or(|coset| coset.contains(word));
        is_codeword.then(|| word.to_bitvec())
    }

    /// Searches for the `count` likeliest codewords, and holds the best against the reads.
    fn answer(
        &self,
        reads: &mut dyn Iterator<Item = Received>,
        count: usize,
    ) -> Result<Vec<Guess>, DecodeError> {
        let selection = Selection::new(reads, &self.model, self.settings)?;
        let checks = Checks {
            rules: self.coset.as_ref().map(Coset::prefix_rules).unwrap_or_default(),
            list: self.coset.as_ref().and_then(Coset::list),
            message_of: &|word| self.message_of(word),
            propose: &|read| self.encoder?.propose(read),
            redundancy: self.redundancy,
            certainty: self.certainty,
        };
        let search =
            CodewordSearch { model: &self.model, settings: self.settings, checks: &checks, count };
        let (verdict, tally) = ClusterSearch { search, selection }.run();
        if verdict.masses.found.is_empty() {
            return Err(DecodeError::NoCodeword);
        }
        let contest = tally.filter(|tally| tally.is_contested());
        if let Some(tally) = contest.filter(|tally| tally.is_minority()) {
            return Err(tally.error());
        }
        Ok(self.guesses(&verdict, contest, count))
    }

    /// The first `count` codewords of `verdict`.
    fn guesses(&self, verdict: &Verdict, contest: Option<Tally>, count: usize) -> Vec<Guess> {
        // Of the words in a mixture, each is as likely to be meant as its share of the reads.
        let share = contest.map_or(1.0, Tally::share);
        let Verdict { masses, against } = verdict;
        let best_probability = share / (1.0 + against);
        let best_doubt = (1.0 - share) + share * doubt(*against);
        let limit = self.settings.doubt;
        let mut guesses = Vec::new();
        for (rank, found) in masses.found.iter().take(count).enumerate() {
            let probability = best_probability * masses.beside_best(found.log_mass);
            let doubt = if rank == 0 { best_doubt } else { 1.0 - probability };
            guesses.push(Guess {
                codeword: found.codeword.clone(),
                message: found.message.clone(),
                probability,
                doubt,
                is_sure: doubt < limit || limit == 1.0,
                contest,
            });
        }
        guesses
    }
}
