//! A code that is given as a list of its words.

mod table;

use super::searched::{origins, tries_to_undo};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel};
use crate::embedding::{Constraint, Embedding};
use crate::encode::Code;
use crate::error::{BuildError, Candidates, DecodeError, Violation};
use crate::traits::{BurstCode, Family, Parts, correct_by_proposal};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use table::Table;

/// Testing whether a listed word explains a received one takes about as long as so many tries to
/// undo a burst. For one burst the test compares the ends of the words, and for several it aligns
/// them.
const TRIES_PER_TEST: f64 = 0.25;
const TRIES_PER_TEST_OF_SEVERAL: f64 = 16.0;

/// A list of words as a code for a channel, such as a set of barcodes or the result of a search.
///
/// A word's *position* is its place in the list, counted from 0. The list is the only coset, and
/// its syndrome is empty. Its alphabet is the channel's.
///
/// ```
/// use burst_codes::{WordList, prelude::*};
///
/// let words = ["0000", "0110", "1001", "1111"].map(parse_word);
/// let words = words.into_iter().collect::<Result<Vec<Word>, _>>()?;
/// let list = WordList::new(words, Bursts::new(Model::Exact, 1)?)?;
///
/// let code = list.code()?;
/// assert_eq!(code.encode(&parse_word("10")?)?, list.words()[2]);
/// assert_eq!(code.decode(&parse_word("101")?)?.message(), parse_word("10")?);
///
/// let corrected = list.correct(&parse_word("01110")?, &Syndrome::default())?;
/// assert_eq!(list.position(corrected.codeword()), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It makes no claim that the words are a code, which `burst_lab::Lab::verify` tells. A received
/// word that two listed words explain is [ambiguous](DecodeError::Ambiguous), even if it is one of
/// the two itself. Clones share the words.
#[derive(Clone, Debug)]
pub struct WordList {
    table: Table,
    channel: Arc<dyn BurstChannel>,
    alphabet_size: AlphabetSize,
    /// Whether the decoder tests each listed word. If not, it undoes the bursts in every way.
    scans_list: bool,
    /// Whether a damaged word may have the sent length, and so may be another listed word.
    may_keep_length: bool,
}

impl WordList {
    /// The code of these `words` for `channel`. There must be at least one word. They must be
    /// different, of one length, and over the channel's alphabet.
    pub fn new(words: Vec<Word>, channel: impl BurstChannel + 'static) -> Result<Self, BuildError> {
        let alphabet_size = channel.alphabet_size();
        let table = Table::new(words, alphabet_size)?;
        let has_several = channel.most_bursts() > 1;
        let tries_per_test = if has_several { TRIES_PER_TEST_OF_SEVERAL } else { TRIES_PER_TEST };
        let tries_for_scan = tries_per_test * table.words().len() as f64;
        Ok(Self {
            scans_list: tries_for_scan <= tries_to_undo(table.length(), &channel)?,
            may_keep_length: has_several || channel.shape(0).is_some(),
            table,
            channel: Arc::new(channel),
            alphabet_size,
        })
    }

    /// The words, in the order in which they were given.
    pub fn words(&self) -> &[Word] {
        self.table.words()
    }

    /// The position of `word`, if it is listed.
    pub fn position(&self, word: &Bits) -> Option<usize> {
        self.table.position(word)
    }

    /// The list with its encoder. A message has k = ⌊log₂ size⌋ bits. It is the position of its
    /// word, with the most significant bit first, so only the first 2^k words are sent.
    /// [`correct`](BurstCode::correct) finds the later words too.
    pub fn code(&self) -> Result<Code<Self>, BuildError> {
        if self.table.message_bits() == 0 {
            return Err(BuildError::Invalid("a list of one word carries no message".into()));
        }
        Code::coset(self.clone(), Syndrome::default())
    }

    /// The listed words that have `received` in their ball.
    fn origins(&self, received: &Bits, scratch: &mut Scratch) -> Candidates {
        if !self.scans_list {
            return origins(self, &*self.channel, received, &Syndrome::default(), scratch);
        }
        let mut candidates = Candidates::default();
        for word in self.words() {
            if self.channel.contains(word, received) {
                candidates.add(word.clone());
            }
        }
        candidates
    }
}

impl Family for WordList {
    fn length(&self) -> usize {
        self.table.length()
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    fn moduli(&self) -> Vec<u64> {
        Vec::new()
    }

    fn checksums(&self, word: &Bits, _: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        if self.position(word).is_none() {
            return Err(Violation::Constraint);
        }
        Ok(())
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        let surplus = libm::log2(self.words().len() as f64) - self.table.message_bits() as f64;
        Ok(Constraint::shaped(Box::new(self.table.clone())).with_surplus(surplus))
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(self.table.clone()))
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Listed(self.words())
    }
}

impl BurstCode for WordList {
    fn channel(&self) -> &dyn BurstChannel {
        &*self.channel
    }

    fn propose(
        &self,
        received: &Bits,
        _: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.origins(received, scratch).settle(word)
    }

    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let burst = correct_by_proposal(self, received, syndrome, word, scratch)?;
        // A codeword passes as intact. If the list is no code, another word may have become it.
        if burst.is_none() && self.may_keep_length {
            let mut candidates = Candidates::default();
            candidates.add(word.clone());
            candidates.extend(self.origins(received, scratch));
            candidates.settle(word)?;
        }
        Ok(burst)
    }
}
