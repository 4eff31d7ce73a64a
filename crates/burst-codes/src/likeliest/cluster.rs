//! The search for one cluster.
//!
//! It goes in *rounds*, each with more reads or a wider search than the one before, until the
//! answer is sure. A round first takes the reads as independent. Then a [census](super::census)
//! compares all reads with the best codeword. If most of them have the same error against it, the
//! round also weighs the explanation by [shared damage](super::shared_damage).

use super::alignment::apply_all;
use super::census::{Census, Dissent, Tally};
use super::codewords::{Breadth, CodewordSearch};
use super::masses::{Masses, Odds, Verdict, doubt};
use super::received::Received;
use super::selection::Selection;
use super::settings::DAMAGE_ODDS;
use super::shared_damage::SharedDamage;
use super::symbols::{packed, unpacked};
use crate::word::{Bits, Word};
use alloc::vec::Vec;
use burst_bits::forward::Track;

/// The search begins with this many reads, and doubles them while it is in doubt.
const FIRST_READS: usize = 6;

/// With fewer bits of certainty, reads that share a few errors too often look like another
/// codeword.
const CERTAINTY_FOR_RIVALS: f64 = 8.0;

/// Some of the reads are taken to be of another codeword if the doubt of that is below this.
const DOUBT_FOR_RIVALS: f64 = 0.05;

/// The codeword of some dissenting reads is searched for if they have this many edits in common.
/// One or two are mostly a place that is hard to read, and a search is as slow as the first round.
const EDITS_FOR_SEARCH: usize = 3;

pub(super) struct ClusterSearch<'a, 'r> {
    pub(super) search: CodewordSearch<'a>,
    pub(super) selection: Selection<'r>,
}

/// What one round has made of the reads.
struct Round<'r> {
    verdict: Verdict,
    /// The census of the verdict's best codeword, if that has been taken.
    census: Option<Census<'r>>,
}

impl<'r> ClusterSearch<'_, 'r> {
    /// The verdict on the cluster, and the tally of its best codeword if the reads were counted.
    pub(super) fn run(&self) -> (Verdict, Option<Tally>) {
        let CodewordSearch { model, settings, checks, .. } = &self.search;
        let is_codeword = |word: &Bits| (checks.message_of)(word).is_some();
        let reads = self.selection.for_search(model.alphabet_size, &is_codeword);
        let proposals = self.proposals(&reads);

        // More reads help more than a wider search, so all rounds but the last are narrow. A round
        // that would leave only a few reads to the last is left out.
        let mut tracks = Vec::new();
        let mut used = FIRST_READS;
        while 3 * used < 2 * reads.len() && !self.search.is_thorough() {
            tracks.extend(self.tracks(&reads[tracks.len()..used]));
            let Round { verdict, census } =
                self.round(&reads, &tracks, &proposals, Breadth::Narrow);
            if verdict.is_within(settings.aim()) {
                // The first few reads may be of another word than the rest.
                let tally = self.tally(&verdict, census);
                if !tally.is_some_and(Tally::is_contested) {
                    return (verdict, tally);
                }
            }
            used *= 2;
        }

        tracks.extend(self.tracks(&reads[tracks.len()..]));
        let Round { verdict, census } = self.round(&reads, &tracks, &proposals, Breadth::Full);
        let tally = self.tally(&verdict, census);
        (verdict, tally)
    }

    /// Whether the reads are compared with each other at all.
    fn takes_census(&self) -> bool {
        !self.search.settings.trusts_channel && self.selection.has_several()
    }

    /// Whether damage that the reads share could show. Without checks, the damaged word is a
    /// codeword too.
    fn weighs_shared_damage(&self) -> bool {
        self.takes_census() && !self.search.checks.is_empty()
    }

    fn tracks(&self, reads: &[Received]) -> Vec<Track> {
        reads.iter().map(|read| read.track(self.search.model.alphabet_size)).collect()
    }

    /// The codewords whose balls hold some of `reads`.
    fn proposals(&self, reads: &[Received]) -> Vec<Word> {
        let propose = |read: &Received| (self.search.checks.propose)(read.word);
        let mut proposals: Vec<Word> = reads.iter().filter_map(propose).collect();
        proposals.sort();
        proposals.dedup();
        proposals
    }

    /// Weighs the explanations of `tracks`, which are the first of `reads`.
    fn round(
        &self,
        reads: &[Received],
        tracks: &[Track],
        proposals: &[Word],
        breadth: Breadth,
    ) -> Round<'r> {
        let masses = self.as_independent(tracks, proposals, breadth);
        let census = masses.best().and_then(|best| self.census(best));
        let may_share_damage = match &census {
            Some(census) => census.may_share_damage(),
            // Shared damage may be why even the widest search has found no codeword.
            None => breadth == Breadth::Full,
        };
        if may_share_damage
            && self.weighs_shared_damage()
            && let Some(verdict) =
                SharedDamage::new(&self.search, reads, &masses, tracks.len()).verdict(breadth)
        {
            let census = census.filter(|_| verdict.masses.best() == masses.best());
            return Round { verdict, census };
        }
        let settings = self.search.settings;
        let prior = if self.weighs_shared_damage() { DAMAGE_ODDS } else { settings.stray_odds() };
        let against = self.search.against(self.odds(&masses, prior), tracks.len());
        Round { verdict: Verdict { masses, against }, census }
    }

    /// The masses of the codewords, if each of `tracks` comes from the codeword by itself.
    fn as_independent(&self, tracks: &[Track], proposals: &[Word], breadth: Breadth) -> Masses {
        let settings = self.search.settings;
        let aim = settings.aim();
        let mut is_enough = |masses: &Masses| {
            if masses.found.is_empty() {
                return masses.log_dropped == f64::NEG_INFINITY;
            }
            // The search for the best guess goes on even where that guess cannot be sure.
            let odds = self.odds(masses, settings.stray_odds());
            doubt(self.search.against(odds, tracks.len())) < aim || odds.is_final(aim)
        };
        self.search.run(tracks, proposals, breadth, &mut is_enough)
    }

    /// The odds against the best codeword, if the reads are independent, and are of a random word
    /// with the odds `prior`.
    fn odds(&self, masses: &Masses, prior: f64) -> Odds {
        let checks = self.search.checks;
        // Now and then that word is the best codeword itself.
        let not_best = (1.0 - libm::exp2(masses.log_best() - checks.certainty)).max(0.0);
        masses.odds(checks.log_mass_by_chance() + libm::log2(prior * not_best))
    }

    fn census(&self, codeword: &Word) -> Option<Census<'r>> {
        let CodewordSearch { model, settings, .. } = &self.search;
        self.takes_census().then(|| Census::new(&self.selection, codeword, model, *settings))
    }

    /// How many reads fit the best codeword of `verdict`, and no other codeword better.
    fn tally(&self, verdict: &Verdict, census: Option<Census<'r>>) -> Option<Tally> {
        let best = verdict.masses.best()?;
        let census = census.or_else(|| self.census(best))?;
        if self.search.checks.certainty >= CERTAINTY_FOR_RIVALS
            && let Some(rival) = self.rival_of(best, &census)
            && rival != *best
        {
            return Some(census.tally_without_reads_of(&rival));
        }
        Some(census.tally)
    }

    /// The codeword of the reads that dissent from `best` in its `census`.
    fn rival_of(&self, best: &Bits, census: &Census) -> Option<Word> {
        let Dissent { mut reads, edits } = census.dissent()?;
        let alphabet_size = self.search.model.alphabet_size;
        let edited = packed(&apply_all(&edits, &unpacked(best, alphabet_size)), alphabet_size);
        if edited.len() == best.len() && (self.search.checks.message_of)(&edited).is_some() {
            return Some(edited);
        }
        if edits.len() < EDITS_FOR_SEARCH || reads.is_empty() {
            return None;
        }
        // The edits lead from `best` towards the rival, so they draw the reads that the rival would
        // draw. If those are too few to contest `best`, it does not matter what the rival is.
        if !census.tally_without_reads_of(&edited).is_contested() {
            return None;
        }
        reads.truncate(FIRST_READS);
        // Where two reads disagree, a similar codeword is most likely as `best` is.
        if reads.len() == 2 && self.search.model.length_chance(best.into()) > 0.0 {
            reads.push(best.into());
        }
        self.codeword_of(&reads)
    }

    /// The codeword that a narrow search finds for `reads`, if that is likely to be right.
    fn codeword_of(&self, reads: &[Received]) -> Option<Word> {
        let masses = self.as_independent(&self.tracks(reads), &[], Breadth::Narrow);
        let odds = self.odds(&masses, self.search.settings.stray_odds());
        let against = self.search.against(odds, reads.len());
        masses.best().filter(|_| doubt(against) < DOUBT_FOR_RIVALS).cloned()
    }
}
