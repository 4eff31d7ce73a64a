//! The settings of a run, and its reads.

use super::breaks::{Breaks, SHORTEST_FRAGMENT};
use super::library::{Damage, Library, length_of};
use super::pairs::PairedEnds;
use super::uneven::{Amounts, Urn};
use crate::bases::{self, Base, UNKNOWN};
use crate::coverage::USUAL_SPREAD;
use crate::error::PoolError;
use burst_codes::rand::{Rng, RngExt};
use burst_codes::{Alphabet, Independent, RandomChannel, Word, seeded_rng};
use std::ops::RangeInclusive;

/// The reads, or the molecules, that a run may have for each strand.
const FOR_EACH_STRAND: RangeInclusive<f64> = 0.0..=1e6;

const CHANCES: RangeInclusive<f64> = 0.0..=1.0;

/// The most reads or pairs in a run.
const MOST_READS: f64 = 1e9;

/// The most molecules in a run, and the most bases in all of them. They are held in memory.
const MOST_MOLECULES: f64 = 1e7;
const MOST_BASES_IN_MOLECULES: f64 = 1e9;

/// Simulates the reads of a pool: uneven in number, shuffled, in both directions, and with errors.
///
/// ```
/// use burst_codes::Independent;
/// use burst_dna::{PoolWriter, Sequencer};
///
/// let pool = PoolWriter::new().write(b"a short file")?;
/// // Two molecules of each strand on average, from a cheap synthesis, and 30 pairs of reads.
/// let synthesis = Independent::new(0.016, 0.0, 0.005)?;
/// let sequencer = Sequencer::new(30.0)?.with_molecules(2.0)?.with_synthesis(synthesis)?;
/// let pairs: Vec<[String; 2]> = sequencer.pairs(pool.strands(), 150, 1)?.collect();
/// assert_eq!(pairs.len(), 30 * pool.strands().len());
/// # Ok::<(), burst_dna::PoolError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sequencer {
    depth: f64,
    spread: f64,
    dropout: f64,
    /// For each strand. Without a number, each read has a molecule of its own.
    molecules: Option<f64>,
    damage: Damage,
    /// The errors of a read, unless they are the usual ones for its kind.
    channel: Option<Independent>,
}

fn check(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64, PoolError> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(PoolError::Invalid(format!("{name} is {value}, but must be from {least} to {most}")))
}

impl Sequencer {
    /// A run with `depth` reads or pairs for each strand on average, and with the unevenness of
    /// nanopore reads. Single reads have their [typical](Independent::typical) errors too.
    pub fn new(depth: f64) -> Result<Self, PoolError> {
        Ok(Self {
            depth: check("the depth", depth, FOR_EACH_STRAND)?,
            spread: USUAL_SPREAD,
            dropout: 0.0,
            molecules: None,
            damage: Damage::default(),
            channel: None,
        })
    }

    /// Sets the errors of each read. Their rates count bases, whatever symbols `channel` was made
    /// for.
    pub fn with_channel(self, channel: Independent) -> Result<Self, PoolError> {
        Ok(Self { channel: Some(channel.aligned(2)?), ..self })
    }

    /// Sets how much the strands differ in their number of copies: the standard deviation over the
    /// mean, from 0 to 3. The default is 0.64. Reads are drawn from the copies at random, so their
    /// numbers vary even at 0.
    pub fn with_spread(self, spread: f64) -> Result<Self, PoolError> {
        Ok(Self { spread: check("the spread", spread, 0.0..=3.0)?, ..self })
    }

    /// Sets the chance that a strand has no copy at all. The depth and the number of molecules then
    /// count the other strands.
    pub fn with_dropout(self, dropout: f64) -> Result<Self, PoolError> {
        Ok(Self { dropout: check("the dropout", dropout, CHANCES)?, ..self })
    }

    /// Draws so many molecules for each strand on average from the uneven pool, which may be fewer
    /// than one. PCR copies them a little unevenly, and all reads are of those copies. The depth
    /// still counts the strands that got no molecule.
    ///
    /// A run has at most 10^7 molecules, with 10^9 bases in all. Without this setting, each read
    /// has a molecule of its own.
    pub fn with_molecules(self, molecules: f64) -> Result<Self, PoolError> {
        let molecules = check("the number of molecules a strand", molecules, FOR_EACH_STRAND)?;
        Ok(Self { molecules: Some(molecules), ..self })
    }

    /// Sets the errors of a molecule, which all its reads share. Their rates count bases, whatever
    /// symbols `channel` was made for.
    pub fn with_synthesis(mut self, channel: Independent) -> Result<Self, PoolError> {
        self.damage.synthesis = Some(channel.aligned(2)?);
        Ok(self)
    }

    /// Has both strands of each molecule's helix break after each base with this chance. The reads
    /// are then of the fragments that have at least 30 bases. Each fragment, even one that is a
    /// whole strand, gets a tail of 6 to 8 of C and T at its 3' end, and is read towards that.
    pub fn with_breaks(mut self, chance: f64) -> Result<Self, PoolError> {
        let chance = check("the chance of a break", chance, CHANCES)?;
        self.damage.breaks = Some(Breaks { chance });
        Ok(self)
    }

    /// The reads of `strands`, which are the same for the same `seed`. A run has at most 10^9.
    pub fn reads<S: AsRef<str>>(
        &self,
        strands: &[S],
        seed: u64,
    ) -> Result<impl ExactSizeIterator<Item = String> + use<S>, PoolError> {
        let channel = self.channel.clone().unwrap_or_else(|| Independent::typical(Alphabet::Dna));
        let mut rng = seeded_rng(seed);
        let run = self.prepare(strands, &mut rng)?;
        Ok((0..run.count).map(move |_| {
            let template = run.library.draw(&mut rng);
            let mut read = bases::of_word(&channel.damage(&template, &mut rng));
            run.pick_direction(&mut read, &mut rng);
            bases::letters(&read)
        }))
    }

    /// Illumina's pairs of reads of `strands`, one from each end of a molecule. They are the same
    /// for the same `seed`, and a run has at most 10^9.
    ///
    /// Each read has just `cycles` bases, from 1 to 1,000. Past the molecule it runs into its
    /// TruSeq adapter, and then into G. Unless [`with_channel`](Self::with_channel) sets the
    /// errors, 0.1% of the bases are changed in the first read, and 0.25% in the second.
    pub fn pairs<S: AsRef<str>>(
        &self,
        strands: &[S],
        cycles: usize,
        seed: u64,
    ) -> Result<impl ExactSizeIterator<Item = [String; 2]> + use<S>, PoolError> {
        let ends = PairedEnds::new(cycles, self.channel.as_ref())?;
        let mut rng = seeded_rng(seed);
        let run = self.prepare(strands, &mut rng)?;
        Ok((0..run.count).map(move |_| {
            let mut template = bases::of_word(&run.library.draw(&mut rng));
            run.pick_direction(&mut template, &mut rng);
            ends.read(&template, &mut rng)
        }))
    }

    fn prepare(&self, strands: &[impl AsRef<str>], rng: &mut impl Rng) -> Result<Run, PoolError> {
        let pool = self.uneven_pool(strands, rng)?;
        let count = (self.depth * pool.items().len() as f64).round();
        let count = check("the number of reads", count, 0.0..=MOST_READS)? as usize;
        let molecules = self.molecules.map(|each| count_molecules(each, &pool)).transpose()?;
        let library = match molecules {
            Some(molecules) => Library::of_molecules(molecules, &pool, &self.damage, rng),
            None => Library::of_countless_molecules(pool, &self.damage),
        };
        if count > 0 && library.is_empty() {
            let cause = match molecules {
                Some(0) => "the run has less than one molecule in all".into(),
                _ => format!("no fragment has the {SHORTEST_FRAGMENT} bases that a clean-up keeps"),
            };
            return Err(PoolError::Invalid(format!("there is nothing to read, since {cause}")));
        }
        Ok(Run { count, library, has_fragments: self.damage.breaks.is_some() })
    }

    /// The strands that have not dropped out, each with its number of copies.
    fn uneven_pool(
        &self,
        strands: &[impl AsRef<str>],
        rng: &mut impl Rng,
    ) -> Result<Urn<Word>, PoolError> {
        let copies = Amounts::with_spread(self.spread);
        let mut pool = Urn::new();
        for (strand, number) in strands.iter().zip(1..) {
            let bases =
                bases::parse(strand.as_ref()).ok().filter(|bases| !bases.contains(&UNKNOWN));
            let bases = bases.ok_or_else(|| {
                PoolError::Invalid(format!("strand {number} has other letters than A, C, G and T"))
            })?;
            if rng.random::<f64>() >= self.dropout {
                pool.add(bases::to_word(&bases), copies.draw(rng));
            }
        }
        Ok(pool)
    }
}

/// The molecules in a run that has so many for `each` strand of `pool`, unless they are too many.
fn count_molecules(each: f64, pool: &Urn<Word>) -> Result<usize, PoolError> {
    let count = (each * pool.items().len() as f64).round();
    check("the number of molecules in the run", count, 0.0..=MOST_MOLECULES)?;
    let bases_in_pool: usize = pool.items().iter().map(|strand| length_of(strand)).sum();
    let bases = (each * bases_in_pool as f64).round();
    check("the number of bases in the run's molecules", bases, 0.0..=MOST_BASES_IN_MOLECULES)?;
    Ok(count as usize)
}

/// A run that is ready to be read.
struct Run {
    /// The reads, or the pairs.
    count: usize,
    library: Library,
    has_fragments: bool,
}

impl Run {
    /// A whole molecule is read in either direction. A fragment is of one strand of the helix
    /// already, and its tail decides where the adapters go.
    fn pick_direction(&self, bases: &mut [Base], rng: &mut impl Rng) {
        if !self.has_fragments && rng.random() {
            bases::turn(bases);
        }
    }
}
