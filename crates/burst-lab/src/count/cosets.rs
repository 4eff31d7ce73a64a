//! Every word of a short family, sorted into cosets.
//!
//! Each word gets the *key* of its syndrome, and sorting by key brings each coset together. A job
//! in parts deals the keys out among the parts, so that every part holds whole cosets.

use crate::lab::{Lab, Stage};
use crate::numbering::{Numbering, information, with_bits};
use crate::shard::Shard;
use burst_codes::{Bits, BuildError, Family, Scratch, Syndrome, Word};
use burst_core::noise::{STRIDE, mix};
use rayon::prelude::*;
use std::ops::Range;

/// The base-2 logarithm of the most additions that a count may take.
pub(crate) const COST_LIMIT: u32 = 33;

/// The base-2 logarithm of the most words in a list, which takes 8 bytes a word.
pub(crate) const MAX_LENGTH: u32 = 26;

/// The base-2 logarithm of the most words in a job in parts. A word's number is a `u32`, and each
/// part takes the checksums of all of them.
const MAX_SHARED_LENGTH: u32 = 32;

/// The base-2 logarithm of the additions that take as long as listing one word.
const WORD_COST: f64 = 7.0;

/// The base-2 logarithm of how many times longer a word takes with a screen, which looks at the
/// word's whole ball.
const SCREEN_COST: f64 = 6.0;

/// The words that one thread takes at a time. A job's digest depends on this number.
const BATCH_WORDS: u64 = 1 << 12;

/// The batches between two checks that the list has not grown too long.
const BATCHES_PER_ROUND: usize = 256;

/// A screen can be slow, so progress is reported after so many words, and not after a batch.
const SCREENED_WORDS_PER_REPORT: u64 = 16;

/// The base-2 logarithm of about how many words all parts screen, to tell jobs apart by the screen.
const DIGESTED_SCREENS: usize = 10;

/// Room for this many times a part's even share of the words spares most lists a reallocation.
const SPARE_ROOM: f64 = 1.01;

/// The base-2 logarithm of the additions that enumeration is worth.
pub(crate) fn cost(family: &dyn Family) -> f64 {
    information(family) + cost_per_word(family)
}

fn cost_per_word(family: &dyn Family) -> f64 {
    if family.seed_bits() > 0 { WORD_COST + SCREEN_COST } else { WORD_COST }
}

/// A word of a coset. Members sort by coset first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    /// A number that the word shares with just the words of its coset.
    coset: u32,
    /// The word's number in its family's [`Numbering`].
    pub(crate) number: u32,
}

impl Member {
    fn with_bits<R>(self, family: &dyn Family, work: impl FnOnce(&Bits) -> R) -> R {
        with_bits(Numbering::of(family).pattern(self.number.into()), family.length(), work)
    }

    pub(crate) fn word(self, family: &dyn Family) -> Word {
        self.with_bits(family, Bits::to_bitvec)
    }

    pub(crate) fn syndrome(self, family: &dyn Family) -> Syndrome {
        self.with_bits(family, |word| family.syndrome(word).unwrap_or_default())
    }
}

/// Gives each coset a key. Cosets are listed in the order of their keys.
pub(crate) struct Keys {
    moduli: Vec<u64>,
    /// How many syndromes there are, if each can have a key of its own. If not, a key is a hash.
    count: Option<u32>,
}

impl Keys {
    pub(crate) fn new(family: &dyn Family) -> Self {
        let moduli = family.moduli();
        let count = moduli
            .iter()
            .try_fold(1_u32, |count, &modulus| count.checked_mul(modulus.try_into().ok()?));
        Self { moduli, count }
    }

    pub(crate) fn of(&self, syndrome: &Syndrome) -> u32 {
        if self.count.is_none() {
            return hash(syndrome);
        }
        // The residues are the digits of the key, in mixed radix.
        let digits = syndrome.residues().iter().zip(&self.moduli);
        digits.fold(0, |key, (residue, modulus)| key * modulus + residue) as u32
    }

    /// The base-2 logarithm of how many of the job's parts get a coset.
    pub(crate) fn spread(&self, shard: Shard) -> f64 {
        let keys = self.count.map_or(usize::MAX, |count| count as usize);
        (shard.count.min(keys).max(1) as f64).log2()
    }
}

/// A product mixes bits only upwards. So the rotation brings the high ones down for the next
/// residue, and the hash is the upper half.
fn hash(syndrome: &Syndrome) -> u32 {
    let mut state = 0_u64;
    for residue in syndrome.residues() {
        state = (state.rotate_left(29) ^ residue).wrapping_mul(STRIDE);
    }
    (state >> 32) as u32
}

/// The words of all cosets, or of those that are one part's.
#[derive(Default)]
pub(crate) struct Cosets {
    members: Vec<Member>,
    /// How many words have a syndrome, in all parts together.
    pub(crate) admitted: u64,
    /// A hash of all those words with their keys. It is the same in every part of one job.
    pub(crate) digest: u64,
}

impl Cosets {
    /// Refuses a family that is too long to enumerate.
    pub(crate) fn check(family: &dyn Family) -> Result<(), BuildError> {
        Self::check_share(family, Shard::WHOLE)
    }

    /// Refuses a family of which `shard` would have too many words.
    pub(crate) fn check_share(family: &dyn Family, shard: Shard) -> Result<(), BuildError> {
        if !family.alphabet_size().is_power_of_two() {
            family.alphabet_size().check_length(family.length())?;
        }
        let all_words = information(family);
        let longest_in_time = (f64::from(COST_LIMIT) - cost_per_word(family)) as u32;
        let limit = longest_in_time.min(MAX_LENGTH);
        if shard.count == 1 {
            return BuildError::check_cost("enumeration", all_words, "words", limit);
        }
        let job = "enumeration in any number of parts";
        BuildError::check_cost(job, all_words, "words", MAX_SHARED_LENGTH)?;
        let own_words = all_words - Keys::new(family).spread(shard);
        BuildError::check_cost("a part, which has whole cosets,", own_words, "words", limit)
    }

    pub(crate) fn of(family: &dyn Family, lab: &Lab) -> Result<Self, BuildError> {
        Self::of_share(family, Shard::WHOLE, lab)
    }

    pub(crate) fn of_share(
        family: &dyn Family,
        shard: Shard,
        lab: &Lab,
    ) -> Result<Self, BuildError> {
        Self::check_share(family, shard)?;
        let numbering = Numbering::of(family);
        let all_words = numbering.count(family.length());
        let batch_words = all_words.min(BATCH_WORDS);
        let stage = lab.stage("sorting words into cosets", all_words);
        let sorter = Sorter { family, numbering, keys: Keys::new(family), shard, stage };

        let expected_words = SPARE_ROOM * all_words as f64 / sorter.keys.spread(shard).exp2();
        let members = Vec::with_capacity(expected_words as usize);
        let mut whole = Self { members, ..Self::default() };
        let starts: Vec<u64> = (0..all_words).step_by(batch_words as usize).collect();
        for round in starts.chunks(BATCHES_PER_ROUND) {
            let batches: Vec<Self> = round
                .par_iter()
                .map(|&start| sorter.batch(start..all_words.min(start + batch_words)))
                .collect::<Result<_, _>>()?;
            for batch in batches {
                whole.members.extend(batch.members);
                whole.admitted += batch.admitted;
                whole.digest = mix(whole.digest ^ batch.digest);
            }
            let held = (whole.members.len() as f64).log2();
            BuildError::check_cost("a part of such uneven cosets", held, "words", MAX_LENGTH + 1)?;
        }

        whole.members.par_sort_unstable();
        if sorter.keys.count.is_none() {
            let with_one_hash =
                whole.members.par_chunk_by_mut(|one, other| one.coset == other.coset);
            with_one_hash.for_each(|group| separate_cosets(group, family));
        }
        Ok(whole)
    }

    pub(crate) fn words(&self) -> usize {
        self.members.len()
    }

    pub(crate) fn members(&self) -> &[Member] {
        &self.members
    }

    /// Each coset that has a word, with its words ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Member]> {
        self.members.chunk_by(|one, other| one.coset == other.coset)
    }

    pub(crate) fn find(&self, family: &dyn Family, syndrome: &Syndrome) -> &[Member] {
        self.iter().find(|coset| coset[0].syndrome(family) == *syndrome).unwrap_or_default()
    }
}

/// Finds the coset of each word, and keeps the words that are one part's.
struct Sorter<'a> {
    family: &'a dyn Family,
    numbering: Numbering,
    keys: Keys,
    shard: Shard,
    stage: Stage<'a>,
}

impl Sorter<'_> {
    /// The part's words among those that have these numbers, not yet in order.
    fn batch(&self, numbers: Range<u64>) -> Result<Cosets, BuildError> {
        let is_screened = self.family.seed_bits() > 0;
        let step = if is_screened { SCREENED_WORDS_PER_REPORT } else { BATCH_WORDS };
        let scratch = &mut Scratch::new();
        let mut found = Cosets::default();
        for start in numbers.clone().step_by(step as usize) {
            let end = numbers.end.min(start + step);
            self.add_words(start..end, &mut found, scratch)?;
            self.stage.advance((end - start) as usize);
        }
        Ok(found)
    }

    fn add_words(
        &self,
        numbers: Range<u64>,
        found: &mut Cosets,
        scratch: &mut Scratch,
    ) -> Result<(), BuildError> {
        let family = self.family;
        let length = family.length();
        let number_bits = information(family).ceil() as usize;
        let mut syndrome = Syndrome::default();
        for number in numbers {
            let bytes = self.numbering.pattern(number).to_le_bytes();
            let word = &Bits::from_slice(&bytes)[..length];
            syndrome.set(&[]);
            if family.checksums(word, &mut syndrome, scratch).is_err() {
                continue;
            }
            // `check` words the error, but it is too slow to be called for every word.
            if !syndrome.fits(&self.keys.moduli) {
                syndrome.check(family)?;
            }
            let coset = self.keys.of(&syndrome);
            found.admitted += 1;
            found.digest ^= mix(number << 32 | u64::from(coset));
            let is_digested = self.shard.count > 1 && is_screened_by_all_parts(number, number_bits);
            if is_digested && family.screen(word, scratch) {
                found.digest ^= mix(!number);
            }
            if self.shard.has(coset) && family.screen(word, scratch) {
                found.members.push(Member { coset, number: number as u32 });
            }
        }
        Ok(())
    }
}

/// Whether a word is in the fixed sample on which every part tries the screen.
fn is_screened_by_all_parts(number: u64, number_bits: usize) -> bool {
    let zeros = number_bits.saturating_sub(DIGESTED_SCREENS).max(1);
    mix(number).leading_zeros() as usize >= zeros
}

/// The words of `group` have one hash for a key, which two cosets may share. This sorts them by
/// syndrome, and numbers each coset by its least word instead.
fn separate_cosets(group: &mut [Member], family: &dyn Family) {
    if let [only] = group {
        only.coset = only.number;
        return;
    }
    let mut by_syndrome: Vec<(Syndrome, u32)> =
        group.iter().map(|member| (member.syndrome(family), member.number)).collect();
    by_syndrome.sort_unstable();
    let mut slots = group.iter_mut();
    for coset in by_syndrome.chunk_by(|one, other| one.0 == other.0) {
        let (_, least) = coset[0];
        for (&(_, number), slot) in coset.iter().zip(&mut slots) {
            *slot = Member { coset: least, number };
        }
    }
}
