//! A simulated sequencing run.

use crate::bases::{self, UNKNOWN};
use crate::coverage::USUAL_SPREAD;
use crate::error::PoolError;
use burst_codes::rand::RngExt;
use burst_codes::{Alphabet, Independent, RandomChannel, seeded_rng};
use rand_distr::{Distribution, Gamma};
use std::ops::RangeInclusive;

/// The most reads in a run.
const MOST_READS: f64 = 1e9;

/// Simulates the reads of a pool: uneven in number, shuffled, in both directions, and with errors.
/// The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct Sequencer {
    depth: f64,
    spread: f64,
    dropout: f64,
    channel: Independent,
}

fn check(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64, PoolError> {
    let refusal = || {
        PoolError::Invalid(format!(
            "{name} is {value}, but must be from {} to {}",
            range.start(),
            range.end()
        ))
    };
    range.contains(&value).then_some(value).ok_or_else(refusal)
}

impl Sequencer {
    /// A run with `depth` reads for each strand on average, and with the
    /// [typical](Independent::typical) errors and the unevenness of nanopore reads.
    pub fn new(depth: f64) -> Result<Self, PoolError> {
        let (depth, channel) =
            (check("the depth", depth, 0.0..=1e6)?, Independent::typical(Alphabet::Dna));
        Ok(Self { depth, spread: USUAL_SPREAD, dropout: 0.0, channel })
    }

    /// Sets the errors. Their rates count bases, whatever symbols `channel` was made for.
    pub fn with_channel(self, channel: Independent) -> Result<Self, PoolError> {
        Ok(Self { channel: channel.aligned(2)?, ..self })
    }

    /// Sets how much the strands differ in their number of copies: the standard deviation over the
    /// mean, from 0 to 3. The default is 0.64. Reads are drawn from the copies at random, so their
    /// numbers vary even at 0.
    pub fn with_spread(self, spread: f64) -> Result<Self, PoolError> {
        Ok(Self { spread: check("the spread", spread, 0.0..=3.0)?, ..self })
    }

    /// Sets the chance that a strand has no copy at all. The depth then counts the other strands.
    pub fn with_dropout(self, dropout: f64) -> Result<Self, PoolError> {
        Ok(Self { dropout: check("the dropout", dropout, 0.0..=1.0)?, ..self })
    }

    /// The reads of `strands`, which are the same for the same `seed`. A run has at most 10^9.
    pub fn reads<S: AsRef<str>>(
        &self,
        strands: &[S],
        seed: u64,
    ) -> Result<impl ExactSizeIterator<Item = String> + use<S>, PoolError> {
        // Without a spread there is no such distribution, and every strand has as many copies.
        let (mut rng, copies) = (
            seeded_rng(seed),
            Gamma::new(self.spread.powi(-2), 1.0).ok().filter(|_| self.spread > 1e-3),
        );
        let (mut words, mut ends, mut total) = (Vec::new(), Vec::new(), 0.0);
        for (strand, number) in strands.iter().zip(1..) {
            let bases =
                bases::parse(strand.as_ref()).ok().filter(|bases| !bases.contains(&UNKNOWN));
            let bases = bases.ok_or_else(|| {
                PoolError::Invalid(format!("strand {number} has other letters than A, C, G and T"))
            })?;
            if rng.random::<f64>() >= self.dropout {
                total += copies.map_or(1.0, |copies| copies.sample(&mut rng));
                words.push(bases::to_word(&bases));
                ends.push(total);
            }
        }
        let (count, channel) = (
            check(
                "the number of reads",
                (self.depth * words.len() as f64).round(),
                0.0..=MOST_READS,
            )?,
            self.channel.clone(),
        );
        Ok((0..count as usize).map(move |_| {
            let place = total * rng.random::<f64>();
            let word = &words[ends.partition_point(|&end| end < place)];
            let mut read = bases::of_word(&channel.damage(word, &mut rng));
            if rng.random() {
                bases::turn(&mut read);
            }
            bases::letters(&read)
        }))
    }
}
