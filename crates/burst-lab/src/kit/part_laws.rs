//! The laws of constraints, interleavers and channels.

use super::Kit;
use super::failure::{Case, Failure, Stop, Verdict, outcome};
use super::several::Damage;
use super::strategies::sweep;
use crate::count::cosets::with_bits;
use burst_codes::{
    Bits, BuildError, Burst, BurstChannel, Bursts, Interleaver, Model, Params, RunLengthConstraint,
    Scratch, Window, Word, format_word, kernels, seeded_rng,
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
        self.run_on_sketches(&|sketch| {
            let (length, word) = (sketch.len(), sketch.word(1));
            let limit = build(length, &self.params)?;
            let violation = limit.first_violation(&word, &mut Scratch::new());
            let (case, is_admitted) = (Case(&word, None), violation.is_none());
            case.ensure(
                violation.is_none_or(|at| at < length),
                "a violation must lie inside the word",
                format_args!("a position below {length}"),
                format_args!("{violation:?}"),
            )?;
            case.ensure_equal(
                "it must admit just the words without a violation",
                is_admitted,
                limit.admits(&word),
            )?;
            if let Some(start) =
                kernels::first_long_run(&word, limit.longest_run()).filter(|_| is_admitted)
            {
                let (law, run) = (
                    "an admitted word must have no run longer than `longest_run`",
                    kernels::run_at(&word, start),
                );
                return Err(case.breaks(
                    law,
                    format_args!("at most {} bits", limit.longest_run()),
                    format_args!("{} bits, at {run:?}", run.len()),
                ));
            }
            if let Some(trellis) = limit.trellis() {
                let end = word
                    .iter()
                    .by_vals()
                    .enumerate()
                    .try_fold(0, |state, (at, bit)| trellis.next(at, state, bit));
                case.ensure_equal(
                    "the trellis must accept just the admitted words",
                    is_admitted,
                    end.is_some(),
                )?;
            }
            if length <= 10 {
                let admitted = (0..1 << length)
                    .filter(|&number| with_bits(number, length, |word| limit.admits(word)))
                    .count();
                case.ensure_equal(
                    "the count must be the number of admitted words of this length",
                    Ok(admitted as u64),
                    limit.count::<u64>(),
                )?;
            }
            let constraint = limit.constraint();
            if constraint.seed_bits() == 0
                && let Ok(embedding) = constraint.into_embedding(length)
            {
                let shaped = embedding
                    .embed(&word[..embedding.message_len().min(length)])
                    .unwrap_or_default();
                Case(&shaped, None).ensure_equal(
                    "it must admit what its `constraint` encodes",
                    true,
                    limit.admits(&shaped),
                )?;
            }
            Ok(())
        })
    }

    /// The laws of an [`Interleaver`]: merging undoes splitting, a burst of b bits is one slip in
    /// each row, and the carried window holds that slip. Unless the parameters set the burst size,
    /// eight sizes are tried, from the least that has the locating rows.
    pub fn interleaver(&self, interleaver: &impl Interleaver) -> Result<(), Failure> {
        self.run_on_sketches(&|sketch| {
            let locating = interleaver.locating_rows();
            let count = self.params.burst().unwrap_or(locating.end + sketch.seed() as usize % 8);
            BuildError::check_range(
                "the number of rows",
                count,
                locating.end.max(1)..=sketch.len().min(burst_codes::MAX_BURST),
            )?;
            let sent = sketch.word(count);
            let (rows, mut merged) = (rows_of(interleaver, &sent, count), Word::repeat(true, 3));
            let (case, law) =
                (Case(&sent, None), |text: &str| format!("with {count} rows, {text}"));
            let stated: Vec<usize> =
                (0..count).map(|row| interleaver.row_len(sent.len(), count, row)).collect();
            case.ensure_equal(
                law("the rows must have the lengths that `row_len` gives"),
                stated,
                rows.iter().map(Word::len).collect(),
            )?;
            interleaver.merge(&rows, &mut merged);
            case.ensure_word(law("merging must undo splitting"), &sent, Ok(&merged))?;
            let shown = |rows: &[Word]| rows.iter().map(|row| format_word(row)).collect::<Vec<_>>();
            if interleaver.is_array() {
                let array = rows_of(&burst_codes::ArrayInterleaver, &sent, count);
                case.ensure_equal(
                    law("`is_array` must hold only for the paper's array"),
                    shown(&array),
                    shown(&rows),
                )?;
            }
            for burst in
                sweep(&Bursts::new(Model::Exact, count)?, &sent, &mut seeded_rng(sketch.seed()))
            {
                let damaged = rows_of(interleaver, &burst.apply(&sent).unwrap_or_default(), count);
                let ranges: Option<Vec<Window>> = rows
                    .iter()
                    .zip(&damaged)
                    .map(|(sent, received)| slip_range(sent, received))
                    .collect();
                let case = Case(&sent, Some(burst));
                let Some(ranges) = ranges else {
                    let expected = format!("one slip in each of {:?}", shown(&rows));
                    return Err(case.breaks(
                        law("a burst must be one slip in each row"),
                        expected,
                        format_args!("{:?}", shown(&damaged)),
                    ));
                };
                for to in (0..count).filter(|row| !locating.contains(row)) {
                    let carried =
                        locating.clone().map(|from| interleaver.carry(ranges[from], from, to));
                    let window = carried.fold(Window::from(0..usize::MAX), Window::intersection);
                    if window.intersection(ranges[to]).width() == 0 {
                        let law =
                            law(&format!("the window carried to row {to} must hold its slip"));
                        return Err(case.breaks(
                            law,
                            format_args!("some of {:?}", ranges[to].range()),
                            format_args!("{:?}", window.range()),
                        ));
                    }
                }
            }
            Ok(())
        })
    }

    /// The laws of a [`BurstChannel`]: listing, membership and sampling describe one ball, and its
    /// bursts keep to its shapes.
    pub fn channel(&self, channel: &dyn BurstChannel) -> Result<(), Failure> {
        let widest = channel.span();
        burst_codes::BuildError::check_range(
            "`most_bursts`",
            channel.most_bursts(),
            1..=burst_codes::MAX_COUNT,
        )
        .map_err(|error| Failure::new(error.to_string()))?;
        self.run_on_sketches(&|sketch| -> Verdict {
            let (sent, rng) = (sketch.word(1), &mut seeded_rng(sketch.seed()));
            Case(&sent, None).ensure_equal(
                "a word must not be in its own ball",
                false,
                channel.contains(&sent, &sent),
            )?;
            let samples = sweep(channel, &sent, rng);
            for &burst in &samples {
                let received = burst.apply(&sent).unwrap_or_else(|_| sent.clone());
                let (case, found) = (Case(&sent, Some(burst)), channel.explain(&sent, &received));
                let replayed = found.and_then(|found| found.apply(&sent).ok()).ok_or("no burst");
                case.ensure_word(
                    "`explain` must find a burst for every sample",
                    &received,
                    outcome(&replayed),
                )?;
                let least = Burst::between(&sent, &received).unwrap_or(burst);
                let fits = channel.shape(burst.change()).is_some_and(|shape| {
                    shape.change() == burst.change() && least.removed() <= shape.removed()
                });
                case.ensure(
                    fits,
                    "a burst must fit the shape for its change of length",
                    format_args!("{:?}", channel.shape(burst.change())),
                    least,
                )?;
            }
            for damage in Damage::several(channel, &sent, rng) {
                let found = channel.explain_all(&sent, &damage.received).unwrap_or_default();
                damage.is_explained_by(&found, &sent).map_err(|stop| damage.shown_in(stop))?;
            }
            if channel.most_bursts() == 1 && channel.number_of_bursts(sent.len()) <= LISTED_BURSTS {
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
                    Case(&sent, burst).ensure_equal(
                        "`contains` must agree with the listed ball",
                        is_listed,
                        channel.contains(&sent, &received),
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
