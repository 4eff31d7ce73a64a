//! A quick consensus of a cluster's molecules, which is often their strand.
//!
//! It takes the likeliest base at each place and never goes back, at a quarter of the cost of the
//! narrowest search. Nothing but the strand's checks shows whether it is right.

use super::molecules::Molecules;
use burst_codes::{BuildError, Independent, Likeliest, SearchSettings, Word};

/// The consensus of fewer molecules is too seldom right, and more would add little.
const LEAST_MOLECULES: usize = 4;
const MOST_MOLECULES: usize = 6;

pub(super) struct QuickConsensus(Likeliest<'static>);

impl QuickConsensus {
    /// For strands of so many `bits`.
    pub(super) fn new(bits: usize, channel: &Independent) -> Result<Self, BuildError> {
        let settings = SearchSettings::new().trusting_channel().with_effort(1)?;
        Ok(Self(Likeliest::uncoded(bits, channel)?.with_settings(settings)))
    }

    /// The consensus of `molecules`, turned or not, if they are enough for one.
    pub(super) fn consensus(&self, molecules: &Molecules, is_turned: bool) -> Option<Word> {
        if molecules.all().len() < LEAST_MOLECULES {
            return None;
        }
        let readings: Vec<_> = molecules.readings(is_turned).take(MOST_MOLECULES).collect();
        Some(self.0.list(&readings, 1).ok()?.pop()?.codeword().into())
    }
}
