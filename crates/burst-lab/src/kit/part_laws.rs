//! The laws of constraints, interleavers and channels.

use super::strategies::sweep;
use super::{Failure, Kit, Stop, Verdict, ensure};
use crate::count::cosets::with_bits;
use burst_codes::{
    Bits, BuildError, Burst, BurstChannel, Bursts, Interleaver, Model, Params, RunLengthConstraint,
    Scratch, Window, Word, kernels, seeded_rng,
};

/// Balls are listed only for words that have no more bursts than this.
const LISTED_BURSTS: f64 = 2048.0;

fn rows_of(interleaver: &impl Interleaver, word: &Bits, count: usize) -> Vec<Word> {
    let mut rows = vec![Word::repeat(true, 3); count];
    interleaver.split(word, &mut rows);
    rows
}

/// Every position where one bit was lost or added, if that is how the two rows differ.
fn slip_range(sent: &Bits, received: &Bits) -> Option<Window> {
    let slip =
        Burst::between(sent, received).filter(|burst| burst.removed() + burst.inserted() == 1)?;
    Some(kernels::run_at(if slip.change() < 0 { sent } else { received }, slip.start()).into())
}

impl Kit {
    /// The laws of a [`RunLengthConstraint`]: admitted words have no run longer than it states, a
    /// violation lies inside the word, its encoder meets it, and its trellis and count agree with it.
    pub fn run_length_constraint<K: RunLengthConstraint>(
        &self,
        build: impl Fn(usize, &Params) -> Result<K, BuildError>,
    ) -> Result<(), Failure> {
        self.run_on_sketches(|sketch| {
            let (length, word) = (sketch.len(), sketch.word(1));
            let limit = build(length, &self.params)?;
            let violation = limit.first_violation(&word, &mut Scratch::new());
            let law = |holds, text: &str| ensure(holds, &word, None, || text.into());
            law(violation.is_none_or(|at| at < length), "a violation must lie inside the word")?;
            law(
                limit.admits(&word) == violation.is_none(),
                "it must admit just the words without a violation",
            )?;
            let too_long = kernels::first_long_run(&word, limit.longest_run()).is_some();
            law(
                violation.is_some() || !too_long,
                "an admitted word must have no run longer than `longest_run`",
            )?;
            if let Some(trellis) = limit.trellis() {
                let end = word
                    .iter()
                    .by_vals()
                    .enumerate()
                    .try_fold(0, |state, (at, bit)| trellis.next(at, state, bit));
                law(
                    end.is_some() == violation.is_none(),
                    "the trellis must accept just the admitted words",
                )?;
            }
            if length <= 10 {
                let admitted = (0..1 << length)
                    .filter(|&number| with_bits(number, length, |word| limit.admits(word)))
                    .count();
                law(
                    limit.count::<u64>() == Ok(admitted as u64),
                    "the count must be the number of admitted words of this length",
                )?;
            }
            let constraint = limit.constraint();
            if constraint.seed_bits() == 0
                && let Ok(embedding) = constraint.into_embedding(length)
            {
                let shaped = embedding
                    .embed(&word[..embedding.message_len().min(length)])
                    .unwrap_or_default();
                ensure(limit.admits(&shaped), &shaped, None, || {
                    "it must admit what its `constraint` encodes".into()
                })?;
            }
            Ok(())
        })
    }

    /// The laws of an [`Interleaver`]: merging undoes splitting, a burst of b bits is one slip in
    /// each row, and the carried window holds that slip. Unless the parameters set the burst size,
    /// eight sizes are tried, from the least that has the locating rows.
    pub fn interleaver(&self, interleaver: &impl Interleaver) -> Result<(), Failure> {
        self.run_on_sketches(|sketch| {
            let locating = interleaver.locating_rows();
            let count = self.params.burst().unwrap_or(locating.end + sketch.seed() as usize % 8);
            BuildError::check_range(
                "the number of rows",
                count,
                locating.end.max(1)..=sketch.len().min(burst_codes::MAX_BURST),
            )?;
            let sent = sketch.word(count);
            let (rows, mut merged) = (rows_of(interleaver, &sent, count), Word::repeat(true, 3));
            let law = |holds, burst, text: &str| {
                ensure(holds, &sent, burst, || format!("with {count} rows, {text}"))
            };
            let as_stated = (0..count)
                .all(|row| rows[row].len() == interleaver.row_len(sent.len(), count, row));
            law(as_stated, None, "the rows must have the lengths that `row_len` gives")?;
            interleaver.merge(&rows, &mut merged);
            law(merged == sent, None, "merging must undo splitting")?;
            let is_array = rows == rows_of(&burst_codes::ArrayInterleaver, &sent, count);
            law(
                is_array || !interleaver.is_array(),
                None,
                "`is_array` must hold only for the paper's array",
            )?;
            for burst in
                sweep(&Bursts::new(Model::Exact, count)?, &sent, &mut seeded_rng(sketch.seed()))
            {
                let damaged = rows_of(interleaver, &burst.apply(&sent).unwrap_or_default(), count);
                let ranges: Option<Vec<Window>> = rows
                    .iter()
                    .zip(&damaged)
                    .map(|(sent, received)| slip_range(sent, received))
                    .collect();
                let Some(ranges) = ranges else {
                    return law(false, Some(burst), "a burst must be one slip in each row");
                };
                for to in (0..count).filter(|row| !locating.contains(row)) {
                    let window = locating
                        .clone()
                        .map(|from| interleaver.carry(ranges[from], from, to))
                        .fold(ranges[to], Window::intersection);
                    law(
                        window.width() > 0,
                        Some(burst),
                        &format!(
                            "the window carried to row {to} must hold its slip, at {:?}",
                            ranges[to].range()
                        ),
                    )?;
                }
            }
            Ok(())
        })
    }

    /// The laws of a [`BurstChannel`]: listing, membership and sampling describe one ball, and its
    /// bursts keep to its shapes.
    pub fn channel(&self, channel: &dyn BurstChannel) -> Result<(), Failure> {
        let (shapes, widest) = (channel.shapes(), channel.span());
        self.run_on_sketches(|sketch| -> Verdict {
            let (sent, rng) = (sketch.word(1), &mut seeded_rng(sketch.seed()));
            let law = |holds, burst, text: &str| ensure(holds, &sent, burst, || text.into());
            law(!channel.contains(&sent, &sent), None, "a word must not be in its own ball")?;
            let samples = sweep(channel, &sent, rng);
            for &burst in &samples {
                let received = burst.apply(&sent).unwrap_or_else(|_| sent.clone());
                let replayed =
                    channel.explain(&sent, &received).and_then(|found| found.apply(&sent).ok());
                law(
                    replayed.as_ref() == Some(&received),
                    Some(burst),
                    "`explain` must find a burst for every sample",
                )?;
                let least = Burst::between(&sent, &received).unwrap_or(burst);
                let fits = channel.shape(burst.change()).is_some_and(|shape| {
                    shape.change() == burst.change() && least.removed() <= shape.removed()
                });
                law(fits, Some(burst), "a burst must fit the shape for its change of length")?;
            }
            if shapes.iter().map(|shape| shape.bursts(sent.len())).sum::<f64>() <= LISTED_BURSTS {
                let ball = channel.ball(&sent)?;
                let listed: std::collections::HashSet<_> =
                    ball.iter().filter_map(|received| Burst::between(&sent, received)).collect();

                let near =
                    sweep(&Bursts::new(Model::Window, (widest + 1).clamp(2, 8))?, &sent, rng);
                let others =
                    samples.iter().chain(&near).filter_map(|burst| burst.apply(&sent).ok());
                for received in ball.iter().cloned().chain(others) {
                    let burst = Burst::between(&sent, &received);
                    let is_listed = burst.is_some_and(|burst| listed.contains(&burst));
                    law(
                        channel.contains(&sent, &received) == is_listed,
                        burst,
                        "`contains` must agree with the listed ball",
                    )?;
                }
            }
            if samples.is_empty() {
                Err(Stop::Skipped("the channel gave no burst".into()))
            } else {
                Ok(())
            }
        })
    }
}
