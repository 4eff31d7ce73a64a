//! The laws for channels and codes of several bursts.

use super::failure::{Case, Stop, Verdict, outcome};
use super::strategies::sweep_of_ball;
use crate::ball::is_left_out;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Bits, Burst, BurstChannel, Word, format_word};

/// How many lists of bursts a word is tried with.
const LISTS: usize = 24;

/// A word after some bursts, one after another.
pub(super) struct Damage {
    bursts: Vec<Burst>,
    pub(super) received: Word,
}

impl Damage {
    /// `sent` after `first`, and then as many more as `channel` allows, or now and then fewer. Each lies
    /// on the one before, beside it, at an end of the word, or anywhere.
    pub(super) fn beginning_with(
        first: Burst,
        channel: &dyn BurstChannel,
        sent: &Bits,
        rng: &mut dyn Rng,
    ) -> Self {
        let mut damage =
            Self { bursts: vec![first], received: first.apply(sent).unwrap_or_default() };
        let (shapes, most) = (channel.shapes(), channel.most_bursts());
        let count = if rng.random_bool(0.8) { most } else { rng.random_range(1..=most) };
        for index in 1..count {
            let (shape, last) =
                (shapes[rng.random_range(0..shapes.len())], damage.bursts[index - 1]);
            let start = match rng.random_range(0..6) {
                0 => (last.start() + rng.random_range(0..=last.inserted()))
                    .saturating_sub(rng.random_range(0..=shape.removed())),
                1 => last.start() + last.inserted(),
                2 => last.start().saturating_sub(shape.removed()),
                3 => [0, usize::MAX][rng.random_range(0..2)],
                _ => rng.random_range(0..=damage.received.len()),
            };
            let start = start.min(shape.starts(damage.received.len()).end.saturating_sub(1));
            let burst = channel.sample_at(
                &damage.received,
                shape.change(),
                start - start % shape.symbol_bits(),
                rng,
            );
            let Some(burst) = burst.or_else(|| channel.sample(&damage.received, rng).ok()) else {
                break;
            };
            let received = burst.apply(&damage.received).unwrap_or_default();
            if is_left_out(channel, sent, &received) {
                break;
            }
            damage.received = received;
            damage.bursts.push(burst);
        }
        damage
    }

    /// Some such words, or none if `channel` has only one burst.
    pub(super) fn several(channel: &dyn BurstChannel, sent: &Bits, rng: &mut dyn Rng) -> Vec<Self> {
        let firsts =
            if channel.most_bursts() > 1 { sweep_of_ball(channel, sent, rng) } else { Vec::new() };
        let pick =
            |_| Self::beginning_with(firsts[rng.random_range(0..firsts.len())], channel, sent, rng);
        (0..LISTS.min(firsts.len())).map(pick).collect()
    }

    /// Adds all bursts to a failure, unless it shows the only one.
    pub(super) fn shown_in(&self, stop: Stop) -> Stop {
        match (stop, &self.bursts[..]) {
            (Stop::Broken(failure), [_, _, ..]) => {
                let bursts: Vec<String> = self.bursts.iter().map(Burst::to_string).collect();
                Stop::Broken(failure.finding(
                    "received",
                    format_args!("{}  ({})", format_word(&self.received), bursts.join(", then ")),
                ))
            }
            (stop, _) => stop,
        }
    }

    pub(super) fn case<'a>(&self, sent: &'a Bits) -> Case<'a> {
        Case(sent, self.bursts.first().copied().filter(|_| self.bursts.len() == 1))
    }

    /// The law that `bursts`, in their order, turn `sent` into the received word.
    pub(super) fn is_explained_by(&self, bursts: &[Burst], sent: &Bits) -> Verdict {
        let replayed = bursts.iter().try_fold(sent.to_bitvec(), |word, burst| burst.apply(&word));
        self.case(sent).ensure_word(
            "the reported bursts must give the received word",
            &self.received,
            outcome(&replayed),
        )
    }
}
