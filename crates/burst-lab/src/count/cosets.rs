//! Every word of a short family, sorted into cosets.

use crate::lab::Lab;
use crate::shard::Shard;
use burst_codes::{Bits, BuildError, Family, Scratch, Syndrome, Word};
use burst_core::noise::{STRIDE, mix};
use rayon::prelude::*;
use std::ops::Range;

/// The base-2 logarithm of the most additions that a count may take.
pub(crate) const COST_LIMIT: u32 = 33;

/// The list takes 8 bytes a word.
const MAX_LENGTH: u32 = 26;

/// A word is a `u32`, and each part takes the checksums of all of them.
const MAX_SHARED_LENGTH: u32 = 32;

/// The base-2 logarithm of the additions that enumeration is worth.
pub(crate) fn cost(family: &dyn Family) -> f64 {
    let length = family.length() as f64;
    // A screen looks at a whole ball.
    length + 7.0 + if family.seed_bits() > 0 { 6.0 } else { 0.0 }
}

/// A word, its first bit lowest, and a number that it shares with just its coset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    coset: u32,
    pub(crate) number: u32,
}

/// Lends `work` the word of `length` bits that `number` spells.
#[inline]
pub(crate) fn with_bits<R>(number: u64, length: usize, work: impl FnOnce(&Bits) -> R) -> R {
    work(&Bits::from_slice(&number.to_le_bytes())[..length])
}

impl Member {
    pub(crate) fn word(self, length: usize) -> Word {
        with_bits(self.number.into(), length, Bits::to_bitvec)
    }

    pub(crate) fn syndrome(self, family: &dyn Family) -> Syndrome {
        with_bits(self.number.into(), family.length(), |word| {
            family.syndrome(word).unwrap_or_default()
        })
    }
}

/// Gives each coset a key, and they are listed in the order of those.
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
        let residues = syndrome.residues().iter();
        match self.count {
            Some(_) => residues.zip(&self.moduli).fold(0, |index, (r, m)| index * m + r) as u32,
            None => {
                (residues.fold(0, |hash: u64, r| (hash.rotate_left(29) ^ r).wrapping_mul(STRIDE))
                    >> 32) as u32
            }
        }
    }

    /// The base-2 logarithm of how many of the parts get a coset.
    pub(crate) fn spread(&self, shard: Shard) -> f64 {
        (self.count.map_or(shard.count, |count| shard.count.min(count as usize)).max(1) as f64)
            .log2()
    }
}

/// The words of all cosets, or of those that are one part's.
pub(crate) struct Cosets {
    members: Vec<Member>,
    /// How many words of any part have a syndrome, and a hash of them all with their keys.
    pub(crate) admitted: u64,
    pub(crate) digest: u64,
}

impl Cosets {
    pub(crate) fn check(family: &dyn Family) -> Result<(), BuildError> {
        Self::check_share(family, Shard::WHOLE)
    }

    pub(crate) fn check_share(family: &dyn Family, shard: Shard) -> Result<(), BuildError> {
        let length = family.length() as f64;
        let limit = ((f64::from(COST_LIMIT) - cost(family) + length) as u32).min(MAX_LENGTH);
        if shard.count == 1 {
            return BuildError::check_cost("enumeration", length, "words", limit);
        }
        BuildError::check_cost(
            "enumeration in any number of parts",
            length,
            "words",
            MAX_SHARED_LENGTH,
        )?;
        BuildError::check_cost(
            "a part, which has whole cosets,",
            length - Keys::new(family).spread(shard),
            "words",
            limit,
        )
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
        let (keys, all) = (Keys::new(family), 1_u64 << family.length());
        let (batch, stage) = (all.min(1 << 12), lab.stage("sorting words into cosets", all));
        let expected = 1.01 * all as f64 / keys.spread(shard).exp2();
        let mut whole =
            Self { members: Vec::with_capacity(expected as usize), admitted: 0, digest: 0 };
        let firsts: Vec<u64> = (0..all).step_by(batch as usize).collect();
        for firsts in firsts.chunks(256) {
            let sorted = firsts.par_iter().map(|&first| {
                Self::of_batch(family, &keys, shard, first..first + batch)
                    .inspect(|_| stage.advance(batch as usize))
            });
            for some in sorted.collect::<Result<Vec<_>, _>>()? {
                whole.members.extend(some.members);
                (whole.admitted, whole.digest) =
                    (whole.admitted + some.admitted, mix(whole.digest ^ some.digest));
            }
            let held = (whole.members.len() as f64).log2();
            BuildError::check_cost("a part of such uneven cosets", held, "words", MAX_LENGTH + 1)?;
        }
        whole.members.par_sort_unstable();
        if keys.count.is_none() {
            separate_collisions(&mut whole.members, family);
        }
        Ok(whole)
    }

    fn of_batch(
        family: &dyn Family,
        keys: &Keys,
        shard: Shard,
        numbers: Range<u64>,
    ) -> Result<Self, BuildError> {
        let mut found = Self { members: Vec::new(), admitted: 0, digest: 0 };
        let (mut syndrome, scratch, length) =
            (Syndrome::default(), &mut Scratch::new(), family.length());
        for number in numbers {
            syndrome.set(&[]);
            if with_bits(number, length, |word| family.checksums(word, &mut syndrome, scratch))
                .is_err()
            {
                continue;
            }
            if !syndrome.fits(&keys.moduli) {
                syndrome.check(family)?;
            }
            let coset = keys.of(&syndrome);
            (found.admitted, found.digest) =
                (found.admitted + 1, found.digest ^ mix(number << 32 | u64::from(coset)));
            // Screens can be slow, so all parts try them only on a sample of about 2^10 words.
            if shard.count > 1 && mix(number) >> (64 - length.saturating_sub(10).max(1)) == 0 {
                found.digest ^= mix(!number)
                    * u64::from(with_bits(number, length, |word| family.screen(word, scratch)));
            }
            if shard.has(coset) && with_bits(number, length, |word| family.screen(word, scratch)) {
                found.members.push(Member { coset, number: number as u32 });
            }
        }
        Ok(found)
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

/// Cosets were numbered by a hash, which two may share. Numbers each by its least word instead.
fn separate_collisions(members: &mut [Member], family: &dyn Family) {
    members.par_chunk_by_mut(|one, other| one.coset == other.coset).for_each(|group| {
        if let [only] = group {
            only.coset = only.number;
            return;
        }
        let mut keyed: Vec<(Syndrome, u32)> =
            group.iter().map(|member| (member.syndrome(family), member.number)).collect();
        keyed.sort_unstable();
        let cosets = keyed.chunk_by(|one, other| one.0 == other.0);
        let renumbered = cosets.flat_map(|coset| {
            coset.iter().map(|&(_, number)| Member { coset: coset[0].1, number })
        });
        group.iter_mut().zip(renumbered).for_each(|(slot, member)| *slot = member);
    });
}
