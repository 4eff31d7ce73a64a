//! One read for each molecule of a cluster.
//!
//! Synthesis makes a few *molecules* of a strand, each with errors of its own, and PCR copies them.
//! Thirty reads of one damaged molecule are then no more evidence than one is. An accurate
//! sequencer shows which reads are copies, since they differ only in a few changed bases. Noisy
//! reads do not, and each of those is left to the decoder as a molecule of its own.

use super::cluster::Cluster;
use super::store::Store;
use crate::bases::{self, Base, UNKNOWN, are_within};
use burst_codes::{Alphabet, Reading};
use std::cmp::Reverse;

/// The most different reads of a cluster that are looked at, the commonest first.
const MOST_READS: usize = 192;

/// The most molecules that are given to the decoder, which picks among them by their lengths.
const MOST_MOLECULES: usize = 48;

/// Copies of one molecule differ in at most `MISCOPIED` bases, and in one more for every
/// `BASES_FOR_ANOTHER` that they have.
const MISCOPIED: usize = 2;
const BASES_FOR_ANOTHER: usize = 50;

/// A vote on each base takes so many reads. Two that differ are both given to the decoder.
const LEAST_VOTERS: usize = 3;

/// A molecule with `RARITY` times the reads of another takes that in, if at most `STRAY_EDITS`
/// part them. The rare one is mostly a copy that has lost a base. If it is not, the common one has
/// too few errors to need it.
const RARITY: usize = 8;
const STRAY_EDITS: usize = 2;

/// A read, and how many times it counts.
struct Weighted {
    bases: Vec<Base>,
    weight: usize,
}

fn may_be_copies(one: &[Base], other: &[Base]) -> bool {
    let mut differences = one.iter().zip(other).filter(|(own, others)| own != others);
    one.len() == other.len() && differences.nth(MISCOPIED + one.len() / BASES_FOR_ANOTHER).is_none()
}

/// The commonest base at each place of `copies`. The first copy wins a tie. A place stays unknown
/// if no copy has a base there.
fn majority(copies: &[Weighted]) -> Vec<Base> {
    let mut votes = vec![[0; 5]; copies[0].bases.len()];
    for copy in copies {
        for (votes, &base) in votes.iter_mut().zip(&copy.bases) {
            votes[usize::from(base)] += if base == UNKNOWN { 0 } else { copy.weight };
        }
    }
    let winner = |(votes, &first): (&[usize; 5], &Base)| {
        (0..=UNKNOWN).max_by_key(|&base| (votes[usize::from(base)], base == first)).unwrap_or(first)
    };
    votes.iter().zip(&copies[0].bases).map(winner).collect()
}

/// The molecules of `reads`, which have the commonest first.
fn by_vote(reads: impl Iterator<Item = Weighted>) -> Vec<Weighted> {
    let mut families: Vec<Vec<Weighted>> = Vec::new();
    for read in reads {
        let is_own = |copies: &Vec<Weighted>| may_be_copies(&copies[0].bases, &read.bases);
        if let Some(family) = families.iter().position(is_own) {
            families[family].push(read);
        } else if families.len() < MOST_MOLECULES {
            families.push(vec![read]);
        }
    }

    let mut molecules = Vec::new();
    for mut copies in families {
        let weight = copies.iter().map(|copy| copy.weight).sum();
        let are_equal = copies.iter().all(|copy| copy.bases == copies[0].bases);
        if are_equal {
            molecules.push(Weighted { weight, ..copies.swap_remove(0) });
        } else if weight >= LEAST_VOTERS {
            molecules.push(Weighted { bases: majority(&copies), weight });
        } else {
            molecules.extend(copies);
        }
    }
    molecules.sort_by_key(|molecule| Reverse(molecule.weight));
    molecules
}

/// The molecules of one cluster, the one with the most reads first. There is at least one.
pub(super) struct Molecules(Vec<Vec<Base>>);

impl Molecules {
    pub(super) fn of(cluster: &Cluster, store: &Store) -> Self {
        let weighted = |&member| Weighted {
            bases: store.bases_with_unknown(member),
            weight: store.weight(member),
        };
        let mut kept: Vec<Weighted> = Vec::new();
        for rare in by_vote(cluster.members.iter().take(MOST_READS).map(weighted)) {
            let mut commoner = kept.iter().take_while(|known| known.weight >= RARITY * rare.weight);
            if !commoner.any(|known| are_within(&known.bases, &rare.bases, STRAY_EDITS)) {
                kept.push(rare);
            }
        }
        Self(kept.into_iter().map(|molecule| molecule.bases).collect())
    }

    pub(super) fn all(&self) -> &[Vec<Base>] {
        &self.0
    }

    /// The molecules for a decoder, turned or not.
    pub(super) fn readings(&self, is_turned: bool) -> impl Iterator<Item = Reading> {
        let reading = move |molecule: &Vec<Base>| {
            let facing = if is_turned { &bases::turned(molecule) } else { molecule };
            // Only the parser can mark a base as unknown, and it is slow.
            if facing.contains(&UNKNOWN) {
                return Alphabet::Dna.parse(&bases::letters(facing)).ok();
            }
            Some(bases::to_word(facing).into())
        };
        self.0.iter().filter_map(reading)
    }

    /// The half of the molecules that is nearest to the first, unless there is only one.
    pub(super) fn nearer_half(&self) -> Option<Self> {
        let [first, _, ..] = &self.0[..] else { return None };
        let mut molecules = self.0.clone();
        molecules.sort_by_cached_key(|molecule| bases::distance(first, molecule));
        molecules.truncate(molecules.len() / 2);
        Some(Self(molecules))
    }
}
