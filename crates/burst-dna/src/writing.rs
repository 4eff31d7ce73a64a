//! From a file to its strands.

use crate::bases;
use crate::coverage::depth_for;
use crate::error::PoolError;
use crate::files::NamedForm;
use crate::format::{
    Blocks, Header, InnerCode, LENGTHS, Label, MOST_STRANDS, Payload, PoolId, Shape, StrandCode,
    tree_code,
};
use crate::primers::Primers;
use burst_codes::{BuildError, BurstCode};
use rayon::prelude::*;
use serde::{Deserialize, Deserializer, Serialize};
use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const USUAL_LENGTH: usize = 150;

/// The density that suits nanopore reads. Short strands get less, so that this share of them holds
/// data at most.
const USUAL_DENSITY: f64 = 1.25;
const USUAL_DATA_SHARE: f64 = 0.79;

const LEAST_DENSITY: f64 = 0.25;

/// The greatest share of the strands that may hold data.
const MOST_DATA_SHARE: f64 = 0.98;

/// A small pool gets this many parity strands beyond its share, which counts for at most
/// `SMALL_PARITY`. Its losses vary more from run to run, and a reader needs some strands to
/// recognise it.
const EXTRA_PARITY: usize = 24;
const SMALL_PARITY: usize = 64;

/// Turns a file into a pool. One setting, the density, picks the strands' checks and the parity
/// across them.
///
/// ```
/// use burst_dna::PoolWriter;
///
/// let pool = PoolWriter::new().with_length(120).with_density(1.0).write(&[0; 9000])?;
/// assert_eq!((pool.strands().len(), pool.strands()[0].len()), (600, 120));
/// assert!(pool.strands().iter().all(|strand| !strand.contains("AAAA")));
/// # Ok::<(), burst_dna::PoolError>(())
/// ```
#[derive(Clone)]
pub struct PoolWriter {
    length: usize,
    density: Option<f64>,
    primers: Option<Primers>,
    code: InnerCode,
    observer: Arc<Observer>,
}

/// Is told a stage, how much of it is done, and how much there is.
pub(crate) type Observer = dyn Fn(&str, u64, u64) + Send + Sync;

impl fmt::Debug for PoolWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PoolWriter")
            .field("length", &self.length)
            .field("density", &self.density)
            .finish_non_exhaustive()
    }
}

impl Default for PoolWriter {
    fn default() -> Self {
        Self {
            length: USUAL_LENGTH,
            density: None,
            primers: None,
            code: tree_code(),
            observer: Arc::new(|_, _, _| ()),
        }
    }
}

/// What a [`PoolWriter`] has chosen. `Display` says it in sentences.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// What tells this pool from others.
    #[serde(deserialize_with = "pool_id")]
    pub pool: PoolId,
    /// The bytes in the file.
    pub size: usize,
    /// The bases in a strand, between its primers.
    pub length: usize,
    /// The bits of the file for each of those bases. A small file gets less than was asked for.
    pub density: f64,
    /// The strands in the pool.
    pub strands: usize,
    /// How many of them give the file back, whichever they are. In a pool of several blocks, each
    /// needs its share.
    pub needed_strands: usize,
    /// The blocks of the parity.
    pub blocks: usize,
    /// The bytes of data or of parity in a strand.
    pub payload_bytes: usize,
    /// The bits of checks in a strand.
    pub check_bits: usize,
    /// An estimate of the nanopore reads that a run needs for each strand, on average, with the
    /// tree code.
    pub nanopore_depth: Option<f64>,
}

fn pool_id<'de, D: Deserializer<'de>>(from: D) -> Result<PoolId, D::Error> {
    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            pool,
            size,
            length,
            density,
            strands,
            needed_strands,
            payload_bytes,
            check_bits,
            ..
        } = self;
        writeln!(
            f,
            "Pool {pool} holds {size} bytes in {strands} strands of {length} bases, which is {density:.3} bits a base."
        )?;
        writeln!(
            f,
            "Each strand has {payload_bytes} bytes of data or parity, and {check_bits} bits of checks."
        )?;
        let (percent, which) = (
            100.0 * *needed_strands as f64 / *strands as f64,
            if self.blocks == 1 { "Any" } else { "A little over" },
        );
        write!(f, "{which} {needed_strands} of the strands ({percent:.1}%) give the file back.")?;
        if *needed_strands < 3 {
            write!(f, " A reader still needs three, to recognise the pool by.")?;
        }
        self.nanopore_depth.iter().try_for_each(|depth| {
            write!(f, " That should take about {depth:.1} nanopore reads a strand.")
        })
    }
}

/// The strands of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pool {
    plan: Plan,
    strands: Vec<String>,
}

impl Pool {
    /// What was chosen.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The strands, each between its primers if it has any.
    pub fn strands(&self) -> &[String] {
        &self.strands
    }

    fn write_each(&self, mut out: impl Write, [before, between]: [&str; 2]) -> io::Result<()> {
        let mut strands = self.strands.iter().enumerate();
        strands.try_for_each(|(index, strand)| {
            writeln!(out, "{before}pool_{}_{index}{between}{strand}", self.plan.pool)
        })
    }

    /// Writes the strands as FASTA. A name has the pool's ID and the strand's index, and a reader
    /// needs neither.
    pub fn write_fasta(&self, out: impl Write) -> io::Result<()> {
        self.write_each(out, [">", "\n"])
    }

    /// Writes the strands as an order sheet: CSV with the columns `Name` and `Sequence`.
    pub fn write_sheet(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "Name,Sequence")?;
        self.write_each(out, ["", ","])
    }

    /// Writes the strands in the `form` that a file's name asks for.
    #[doc(hidden)]
    pub fn write_as(&self, form: NamedForm, mut out: impl Write) -> io::Result<()> {
        match form {
            NamedForm::Csv => self.write_sheet(out),
            NamedForm::Tsv => {
                writeln!(out, "Name\tSequence")?;
                self.write_each(out, ["", "\t"])
            }
            NamedForm::Fasta | NamedForm::Fastq => self.write_fasta(out),
        }
    }
}

/// About the chance that a strand of `shape` is decoded from so many nanopore reads. Its shape
/// follows replays.
fn nanopore_success(shape: Shape, reads: usize) -> f64 {
    /// The bits that 1, 2, 3 and more reads leave open, for each base.
    const OPEN_BITS: [f64; 5] = [0.52, 0.16, 0.05, 0.02, 0.0];
    let open = OPEN_BITS[reads.min(OPEN_BITS.len()) - 1] * shape.length as f64;
    0.99 / (1.0 + ((open + 5.0 - shape.checks() as f64) / (4.0 + 0.2 * open)).exp())
}

impl PoolWriter {
    /// For strands of 150 bases without primers, at a density that suits nanopore reads: 1.25 bits
    /// a base, or less if the strands are short.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the bases in a strand, between its primers: from 50 to 400.
    #[must_use]
    pub fn with_length(self, length: usize) -> Self {
        Self { length, ..self }
    }

    /// Sets the bits of the file for each of those bases, from 0.25 up to about 1.55 for strands
    /// of 150.
    #[must_use]
    pub fn with_density(self, density: f64) -> Self {
        Self { density: Some(density), ..self }
    }

    /// Puts each strand between these primers. No run of more than three crosses into a primer.
    #[must_use]
    pub fn with_primers(self, primers: Primers) -> Self {
        Self { primers: Some(primers), ..self }
    }

    /// Has another code stand in for the tree code. The reader must be given the same `build`.
    ///
    /// `build` gets the bits in a strand and the bits that the code may spend. Its family needs at
    /// least 28 bits of checksums, and an [encoder](burst_codes::Family::coset_encoder) for each
    /// coset. If it has a ball, that must hold a burst of whole bases.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_dna::{PoolReader, PoolWriter};
    ///
    /// let crc = |length, redundancy: usize| Crc::<UpTo<U2>>::build(length, &Params::new().with_degree(redundancy.min(64)));
    /// let pool = PoolWriter::new().with_code(crc).write(b"a short file")?;
    /// let mut reader = PoolReader::new().with_code(crc);
    /// pool.strands().iter().try_for_each(|strand| reader.push(strand))?;
    /// assert_eq!(reader.finish().into_file()?, b"a short file");
    /// # Ok::<(), burst_dna::PoolError>(())
    /// ```
    #[must_use]
    pub fn with_code<F: BurstCode + 'static>(
        self,
        build: impl Fn(usize, usize) -> Result<F, BuildError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            code: Arc::new(move |length, redundancy| Ok(Box::new(build(length, redundancy)?))),
            ..self
        }
    }

    /// Has [`write`](Self::write) call `observer`, from any thread, with a stage, how much of it is
    /// done, and how much there is. A call comes before each block of parity and each strand.
    #[must_use]
    pub fn with_progress(self, observer: impl Fn(&str, u64, u64) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// A function that tells the observer of one more of the `total` steps of `stage`.
    fn steps_of(&self, stage: &'static str, total: usize) -> impl Fn() + Sync {
        let done = AtomicU64::new(0);
        move || (self.observer)(stage, done.fetch_add(1, Ordering::Relaxed), total as u64)
    }

    /// The density, and the shape that goes with it. A lower density buys more parity first, and
    /// then more checks.
    fn shape(&self) -> Result<(f64, Shape), PoolError> {
        let length = BuildError::check_range("the length of a strand", self.length, LENGTHS)?;
        let shapes = Shape::all(length).filter(|shape| 5 * shape.checks() >= length);
        let density_of = |shape: Shape| (8 * shape.payload_bytes()) as f64 / length as f64;
        let densest = shapes.clone().next_back().ok_or(PoolError::Invalid(format!(
            "a strand of {length} bases has no room for data"
        )))?;
        let hundredths = |share: f64| (100.0 * share * density_of(densest)).floor() / 100.0;
        let density = self.density.unwrap_or(USUAL_DENSITY.min(hundredths(USUAL_DATA_SHARE)));
        let most = hundredths(MOST_DATA_SHARE);
        if !(LEAST_DENSITY..=most).contains(&density) {
            return Err(PoolError::Invalid(format!(
                "the density is {density}, but for strands of {length} bases it must be from {LEAST_DENSITY} to {most} bits a base"
            )));
        }
        let data_share = (0.2 + 0.48 * density).max(0.6);
        Ok((
            density,
            shapes
                .into_iter()
                .find(|&shape| density <= data_share * density_of(shape))
                .unwrap_or(densest),
        ))
    }

    /// The most bytes that a file may have at these settings, for which a pool has about 2^20
    /// strands.
    pub fn largest_file(&self) -> Result<usize, PoolError> {
        Ok((self.shape()?.0 * (self.length * (MOST_STRANDS - 256)) as f64 / 8.0) as usize)
    }

    /// The pool of `file`. The same file and settings always give the same pool.
    pub fn write(&self, file: &[u8]) -> Result<Pool, PoolError> {
        let ((density, shape), largest) = (self.shape()?, self.largest_file()?);
        if file.len() > largest {
            return Err(PoolError::Invalid(format!(
                "the file has more than {largest} bytes, which is all that a pool of 2^20 strands holds at this length and density; split it into several pools"
            )));
        }
        let data_strands =
            Label::round_up((Header::LEN + file.len()).div_ceil(shape.payload_bytes()));
        let (blocks, bits_each) = (Blocks::new(data_strands), density * shape.length as f64);
        let by_share = (blocks.data_strands() * 8 * shape.payload_bytes()) as f64 / bits_each;
        let least = (by_share as usize).min(blocks.data_strands() + SMALL_PARITY) + EXTRA_PARITY;
        let positions = ((8.0 * file.len() as f64 / bits_each) as usize).max(least) / blocks.count;
        let count = positions * blocks.count;

        let (header, family) = (Header::of(file, count as u32), shape.family(&self.code)?);
        let code = StrandCode::new(
            shape,
            Label::new(data_strands, header.check, &family.moduli()),
            family,
        )?;
        let mut data = [&header.to_bytes(), file].concat();
        data.resize(blocks.data_strands() * shape.payload_bytes(), 0);
        let data: Vec<u16> = data.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
        let payloads = || data.chunks(shape.payload_len);
        let begin_block = self.steps_of("computing parity", blocks.count);
        let parity_of = |block| {
            begin_block();
            blocks.parity(
                payloads().skip(block).step_by(blocks.count),
                shape.payload_len,
                positions,
            )
        };
        let parity: Vec<Vec<Payload>> =
            (0..blocks.count).into_par_iter().map(parity_of).collect::<Result<_, _>>()?;
        let begin_strand = self.steps_of("encoding strands", count);
        let strand = |index: usize| {
            begin_strand();
            let payload = payloads().nth(index).unwrap_or_else(|| {
                &parity[index % blocks.count][index / blocks.count - blocks.data]
            });
            let strand = code.encode(index, payload, self.primers.as_ref())?;
            Ok(match &self.primers {
                Some(primers) => {
                    bases::letters(&[&primers.front[..], &strand, &primers.back].concat())
                }
                None => bases::letters(&strand),
            })
        };
        let strands = (0..count).into_par_iter().map(strand).collect::<Result<_, PoolError>>()?;

        let share = blocks.data as f64 / positions as f64;
        // Two standard deviations, so that a small pool too comes back in most runs.
        let share = share + 2.0 * (share * (1.0 - share) / positions as f64).sqrt();
        let plan = Plan {
            pool: code.label.id(),
            size: file.len(),
            length: shape.length,
            density: 8.0 * file.len() as f64 / (count * shape.length) as f64,
            strands: count,
            needed_strands: blocks.data_strands(),
            blocks: blocks.count,
            payload_bytes: shape.payload_bytes(),
            check_bits: shape.checks(),
            nanopore_depth: depth_for(share, &|reads| nanopore_success(shape, reads))
                .map(|depth| depth.max(LEAST_DEPTH)),
        };
        Ok(Pool { plan, strands })
    }
}

/// With fewer nanopore reads for each strand, a reader may find too few that are clear enough to
/// recognise the pool by.
const LEAST_DEPTH: f64 = 2.0;
