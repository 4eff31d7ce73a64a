//! Every word of a short family, sorted into cosets.

use crate::lab::Lab;
use burst_codes::{Bits, BuildError, Family, Scratch, Syndrome, Word};
use rayon::prelude::*;

/// The base-2 logarithm of the most additions that a count may take.
pub(crate) const COST_LIMIT: u32 = 33;

/// The list takes 8 bytes a word.
const MAX_LENGTH: u32 = 26;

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

pub(crate) struct Cosets(Vec<Member>);

impl Cosets {
    pub(crate) fn check(family: &dyn Family) -> Result<(), BuildError> {
        let spare = (f64::from(COST_LIMIT) - cost(family) + family.length() as f64) as u32;
        BuildError::check_cost(
            "enumeration",
            family.length() as f64,
            "words",
            spare.min(MAX_LENGTH),
        )
    }

    pub(crate) fn of(family: &dyn Family, lab: &Lab) -> Result<Self, BuildError> {
        const BATCH: usize = 1 << 12;
        const TURNED_AWAY: u32 = u32::MAX;
        Self::check(family)?;
        let (length, moduli) = (family.length(), family.moduli());
        let syndromes = moduli
            .iter()
            .try_fold(1_u32, |count, &modulus| count.checked_mul(modulus.try_into().ok()?));
        let stage = lab.stage("sorting words into cosets", 1 << length);
        let mut members: Vec<Member> =
            (0..1 << length).map(|number| Member { coset: 0, number }).collect();
        members.par_chunks_mut(BATCH).try_for_each(|batch| {
            let (mut syndrome, scratch) = (Syndrome::default(), &mut Scratch::new());
            for member in batch.iter_mut() {
                syndrome.set(&[]);
                if !with_bits(member.number.into(), length, |word| {
                    family.checksums(word, &mut syndrome, scratch).is_ok()
                        && family.screen(word, scratch)
                }) {
                    member.number = TURNED_AWAY;
                    continue;
                }
                let residues = syndrome.residues();
                if !syndrome.fits(&moduli) {
                    syndrome.check(family)?;
                }
                member.coset = match syndromes {
                    Some(_) => {
                        residues.iter().zip(&moduli).fold(0, |index, (r, m)| index * m + r) as u32
                    }
                    None => {
                        (residues.iter().fold(0, |hash: u64, r| {
                            (hash.rotate_left(29) ^ r).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                        }) >> 32) as u32
                    }
                };
            }
            stage.advance(batch.len());
            Ok::<(), BuildError>(())
        })?;
        members.retain(|member| member.number != TURNED_AWAY);
        members.par_sort_unstable();
        if syndromes.is_none() {
            separate_collisions(&mut members, family);
        }
        Ok(Self(members))
    }

    pub(crate) fn words(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn members(&self) -> &[Member] {
        &self.0
    }

    /// Each coset that has a word, with its words ascending.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Member]> {
        self.0.chunk_by(|one, other| one.coset == other.coset)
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
