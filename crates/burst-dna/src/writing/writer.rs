//! The settings of a pool, and the steps from a file to its strands.

use super::depth::nanopore_depth;
use super::layout::{Budget, Layout};
use super::motifs::Motifs;
use super::plan::Plan;
use super::pool::Pool;
use crate::bases::{self, Base};
use crate::error::PoolError;
use crate::format::{Header, InnerCode, Label, Payload, PoolId, StrandCode, tree_code};
use crate::primers::Primers;
use burst_codes::{BuildError, BurstCode};
use rayon::prelude::*;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) const USUAL_LENGTH: usize = 150;

/// Turns a file into a pool. The density is enough to pick the strands' checks and the parity
/// across them, and [`with_checks`](Self::with_checks) sets the two apart.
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
    checks: Option<usize>,
    avoided: Vec<String>,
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
            .field("checks", &self.checks)
            .field("avoided", &self.avoided)
            .finish_non_exhaustive()
    }
}

impl Default for PoolWriter {
    fn default() -> Self {
        Self {
            length: USUAL_LENGTH,
            density: None,
            checks: None,
            avoided: Vec::new(),
            primers: None,
            code: tree_code(),
            observer: Arc::new(|_, _, _| ()),
        }
    }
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

    /// Sets the bits of the file for each of those bases, from 0.1 up to about 1.55 for strands
    /// of 150. Below 1.0, a lower density buys only parity, as far as the format allows.
    #[must_use]
    pub fn with_density(self, density: f64) -> Self {
        Self { density: Some(density), ..self }
    }

    /// Gives each strand at least so many bits of checks, and no more than the format forces.
    /// Parity takes the rest of the density.
    ///
    /// The format has at least 28 bits, and goes up in steps of 16. It also limits the parity of a
    /// large pool, so a large file at a density below 0.5 may get more checks.
    ///
    /// ```
    /// let writer = burst_dna::PoolWriter::new().with_density(0.5).with_checks(60);
    /// assert_eq!(writer.write(b"a short file")?.plan().check_bits, 64);
    /// # Ok::<(), burst_dna::PoolError>(())
    /// ```
    #[must_use]
    pub fn with_checks(self, bits: usize) -> Self {
        Self { checks: Some(bits), ..self }
    }

    /// Keeps these motifs out of every strand, in both directions and across the edges of its
    /// primers. A motif may have the letters of IUPAC, and may lie wholly inside a primer. A reader
    /// need not know of them.
    ///
    /// [`write`](Self::write) fails for motifs that are too common to avoid, as those of three
    /// bases usually are.
    ///
    /// ```
    /// let pool = burst_dna::PoolWriter::new().with_avoided(["GGTCTC", "GANTC"]).write(&[0; 900])?;
    /// assert!(pool.strands().iter().all(|strand| !strand.contains("GAGACC")));
    /// # Ok::<(), burst_dna::PoolError>(())
    /// ```
    #[must_use]
    pub fn with_avoided(self, motifs: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let avoided = motifs.into_iter().map(|motif| motif.as_ref().into()).collect();
        Self { avoided, ..self }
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

    /// The most bytes that a file may have at these settings, for which a pool has about 2^20
    /// strands.
    pub fn largest_file(&self) -> Result<usize, PoolError> {
        Ok(self.budget()?.largest_file())
    }

    /// The pool of `file`. The same file and settings always give the same pool.
    pub fn write(&self, file: &[u8]) -> Result<Pool, PoolError> {
        let layout = self.budget()?.layout(file.len())?;
        let motifs = Motifs::new(&self.avoided)?;
        let family = layout.shape.family(&self.code)?;
        let header = Header::of(file, layout.strands() as u32);
        let label = Label::new(layout.stated_data_strands, header.check, &family.moduli());
        let code = StrandCode::new(layout.shape, label, family)?;

        let data = data_numbers(header, file, layout);
        let data: Vec<&[u16]> = data.chunks(layout.shape.payload_len).collect();
        let parity = self.parity_of_blocks(&data, layout)?;

        let blocks = layout.blocks;
        let payload_of = |index: usize| match data.get(index) {
            Some(payload) => *payload,
            None => &parity[index % blocks.count][index / blocks.count - blocks.data],
        };
        let begin_strand = self.steps_of("encoding strands", layout.strands());
        let oligos = (0..layout.strands()).into_par_iter().map(|index| {
            begin_strand();
            self.oligo(&code, &motifs, index, payload_of(index))
        });
        let strands = oligos.collect::<Result<_, _>>()?;
        Ok(Pool { plan: self.plan(label.id(), file.len(), layout), strands })
    }

    fn budget(&self) -> Result<Budget, PoolError> {
        Budget::new(self.length, self.density, self.checks)
    }

    /// A function that tells the observer of one more of the `total` steps of `stage`.
    fn steps_of(&self, stage: &'static str, total: usize) -> impl Fn() + Sync {
        let done = AtomicU64::new(0);
        move || (self.observer)(stage, done.fetch_add(1, Ordering::Relaxed), total as u64)
    }

    /// The payloads of each block's parity strands, from those of all the `data` strands.
    fn parity_of_blocks(
        &self,
        data: &[&[u16]],
        layout: Layout,
    ) -> Result<Vec<Vec<Payload>>, PoolError> {
        let Layout { shape, blocks, positions, .. } = layout;
        let begin_block = self.steps_of("computing parity", blocks.count);
        let parity_of = |block| {
            begin_block();
            let own_data = data.iter().copied().skip(block).step_by(blocks.count);
            blocks.parity(own_data, shape.payload_len, positions)
        };
        (0..blocks.count).into_par_iter().map(parity_of).collect()
    }

    /// What stands before and after each strand. Without primers, both are empty.
    fn flanks(&self) -> (&[Base], &[Base]) {
        match &self.primers {
            Some(primers) => (&primers.front, &primers.back),
            None => (&[], &[]),
        }
    }

    /// The letters of one strand between its primers.
    fn oligo(
        &self,
        code: &StrandCode,
        motifs: &Motifs,
        index: usize,
        payload: &[u16],
    ) -> Result<String, PoolError> {
        let (front, back) = self.flanks();
        match code.encode(index, payload, |strand| motifs.allow(front, strand, back)) {
            Some(strand) => Ok(bases::letters(&[front, &strand, back].concat())),
            None => Err(PoolError::Invalid(self.why_no_seed(index))),
        }
    }

    fn why_no_seed(&self, index: usize) -> String {
        if self.avoided.is_empty() {
            return format!(
                "strand {index} meets the limits on runs and on G and C under no seed; try a slightly different density"
            );
        }
        let primers = match self.primers {
            Some(_) => ", and see that no primer's edge all but completes one",
            None => "",
        };
        format!(
            "the motifs cannot be avoided, since some strand holds one however it is scrambled; avoid fewer or longer motifs{primers}"
        )
    }

    fn plan(&self, pool: PoolId, size: usize, layout: Layout) -> Plan {
        let Layout { shape, blocks, positions, .. } = layout;
        let (front, back) = self.flanks();
        let oligo_length = front.len() + shape.length + back.len();
        Plan {
            pool,
            size,
            length: shape.length,
            density: 8.0 * size as f64 / (layout.strands() * shape.length) as f64,
            strands: layout.strands(),
            needed_strands: blocks.data_strands(),
            blocks: blocks.count,
            payload_bytes: shape.payload_bytes(),
            check_bits: shape.checks(),
            nanopore_depth: nanopore_depth(shape, blocks, positions),
            oligo_length,
            paired_cycles: oligo_length.div_ceil(2),
        }
    }
}

/// All that the data strands hold, as numbers of 16 bits: the header, the file and then zeros.
fn data_numbers(header: Header, file: &[u8], layout: Layout) -> Vec<u16> {
    let mut bytes = [&header.to_bytes(), file].concat();
    bytes.resize(layout.blocks.data_strands() * layout.shape.payload_bytes(), 0);
    bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}
