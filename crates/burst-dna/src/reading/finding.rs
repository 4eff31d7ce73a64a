//! The strand that one cluster gives.

use super::cluster::{Cluster, are_alike};
use super::consensus::QuickConsensus;
use super::molecules::Molecules;
use super::store::{Member, Store};
use crate::bases;
use crate::format::{Blocks, MOST_STRANDS, Payload, StrandCode};
use burst_codes::{DecodeError, Family, Guess, Likeliest, Word};

/// So many molecules of a cluster are tested as they stand, before any search. A read's last bases
/// have few checks after them, so among very many a wrong one would pass.
const TESTED_MOLECULES: usize = 4;

/// Several molecules seldom leave more doubt than this, and their strand is then often wrong.
const USUAL_DOUBT: f64 = 1e-3;

/// A strand that a cluster gave.
pub(super) struct Found {
    pub(super) index: usize,
    pub(super) payload: Payload,
    pub(super) doubt: f64,
    pub(super) codeword: Word,
    /// The cluster's reads that are like the strand, turned forwards.
    pub(super) own: Vec<Member>,
    /// Its other reads.
    pub(super) strays: Vec<Member>,
}

/// The codeword for some of `molecules`. In a pool any strand is welcome, so a cluster that mixes
/// several is narrowed down to one.
fn guess(decoder: &Likeliest, molecules: &Molecules, is_turned: bool) -> Option<Guess> {
    let readings: Vec<_> = molecules.readings(is_turned).collect();
    match decoder.decode(&readings) {
        Err(DecodeError::Mixed { .. }) => guess(decoder, &molecules.nearer_half()?, is_turned),
        result => result.ok(),
    }
}

/// Finds the strands of one pool, with one effort.
pub(super) struct Finder<'a> {
    pub(super) store: &'a Store,
    pub(super) code: &'a StrandCode,
    pub(super) blocks: Blocks,
    pub(super) quick_consensus: Option<&'a QuickConsensus>,
    pub(super) decoder: &'a Likeliest<'a>,
    /// Whether a strand with more than the [`USUAL_DOUBT`] is left to a wider search.
    pub(super) defers_doubtful: bool,
}

impl Finder<'_> {
    /// The strand that `cluster` gives in either direction.
    pub(super) fn strand_of(&self, cluster: &Cluster) -> Option<Found> {
        let molecules = Molecules::of(cluster, self.store);
        // A word that passes every check without a search leaves no doubt.
        let as_it_stands = |&is_turned: &bool| {
            let tested = molecules.all().iter().take(TESTED_MOLECULES);
            let mut words = tested.map(|molecule| bases::to_word_turned_if(molecule, is_turned));
            words.find_map(|word| self.found(cluster, is_turned, word, 0.0))
        };
        let by_consensus = |&is_turned: &bool| {
            let consensus = self.quick_consensus?.consensus(&molecules, is_turned)?;
            self.found(cluster, is_turned, consensus, 0.0)
        };
        let by_search = |&is_turned: &bool| {
            let guess = guess(self.decoder, &molecules, is_turned)?;
            if self.defers_doubtful && molecules.all().len() > 1 && guess.doubt() > USUAL_DOUBT {
                return None;
            }
            self.found(cluster, is_turned, guess.codeword().to_bitvec(), guess.doubt())
        };
        let directions = || cluster.directions().iter();
        directions()
            .find_map(as_it_stands)
            .or_else(|| directions().find_map(by_consensus))
            .or_else(|| directions().find_map(by_search))
    }

    fn is_codeword(&self, word: &Word) -> bool {
        let StrandCode { family, syndrome, .. } = self.code;
        word.len() == family.length() && family.contains(word, syndrome)
    }

    /// The strand of `codeword`, if the pool can have that, and some reads of `cluster` are like it.
    fn found(
        &self,
        cluster: &Cluster,
        is_turned: bool,
        codeword: Word,
        doubt: f64,
    ) -> Option<Found> {
        if !self.is_codeword(&codeword) {
            return None;
        }
        let (index, payload) = self.code.decode(&codeword)?;
        if index >= MOST_STRANDS || index / self.blocks.count >= self.blocks.most_positions() {
            return None;
        }
        let strand = bases::of_word(&codeword);
        // The strand was chosen to be like the reads, so a part of it would be even by chance.
        let is_own =
            |&member: &Member| are_alike(&self.store.bases(member), &strand, strand.len() / 4);
        let members = cluster.members.iter().map(|member| member.turned_if(is_turned));
        let (own, strays): (Vec<Member>, Vec<Member>) = members.partition(is_own);
        (!own.is_empty()).then_some(Found { index, payload, doubt, codeword, own, strays })
    }
}
