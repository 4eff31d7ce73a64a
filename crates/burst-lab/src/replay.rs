//! Measuring a family on real reads of words that were not made with it.

use crate::lab::{Lab, Stage, check_built_for};
use crate::request::Request;
use burst_codes::{
    Alphabet, BuildError, BurstCode, Family, Independent, Likeliest, Params, Reading,
    SearchSettings, Syndrome, Word, kernels,
};
use rayon::prelude::*;
use serde::Serialize;

/// Words that were sent, called *designs*, and the cluster of reads that came back for each.
#[derive(Clone, Debug)]
pub struct ReadSet {
    alphabet: Alphabet,
    designs: Vec<Word>,
    clusters: Vec<Vec<Reading>>,
}

impl ReadSet {
    /// The designs have one length, and the clusters are in their order. A cluster may be empty.
    pub fn new(
        alphabet: Alphabet,
        designs: Vec<Word>,
        clusters: Vec<Vec<Reading>>,
    ) -> Result<Self, BuildError> {
        let Some(length) = designs.first().map(Word::len) else {
            return Err(BuildError::Invalid("there are no designs".into()));
        };
        if let Some(index) = designs.iter().position(|design| design.len() != length) {
            return Err(BuildError::Invalid(format!(
                "design {} has {} symbols, but the first has {}; a replay takes one length",
                index + 1,
                alphabet.size().symbols_in(designs[index].len()),
                alphabet.size().symbols_in(length)
            )));
        }
        if designs.len() != clusters.len() {
            return Err(BuildError::Invalid(format!(
                "there are {} designs and {} clusters, but each design needs one cluster, which \
                 may be empty",
                designs.len(),
                clusters.len()
            )));
        }
        let size = alphabet.size();
        let is_over_alphabet = |(design, reads): (&Word, &Vec<Reading>)| {
            size.admits(design) && reads.iter().all(|read| size.admits(read.word()))
        };
        if let Some(index) = designs.iter().zip(&clusters).position(|pair| !is_over_alphabet(pair))
        {
            return Err(BuildError::Invalid(format!(
                "design {} or one of its reads has a symbol that is not below {}",
                index + 1,
                size.q()
            )));
        }
        Ok(Self { alphabet, designs, clusters })
    }

    /// The length of a design, in bits.
    pub fn length(&self) -> usize {
        self.designs[0].len()
    }

    /// The family of `request` at the designs' length. A replay needs no ball, so a code that
    /// corrects no burst of whole symbols, such as `Vt` on DNA, is built over bits.
    #[doc(hidden)]
    pub fn family(&self, request: &Request) -> Result<Box<dyn BurstCode>, BuildError> {
        let build = |request: &Request| request.build(self.length(), &Params::new());
        let over_bits = || request.without_symbols().and_then(|request| build(&request).ok());
        build(request).or_else(|error| over_bits().ok_or(error))
    }

    /// The channel that explains the reads best. It takes a read of each cluster in turn, until
    /// [`Independent::fit`] has enough.
    pub fn fit(&self) -> Result<Independent, BuildError> {
        let largest = self.clusters.iter().map(Vec::len).max().unwrap_or(0);
        let reads_at = |index: usize| {
            let pairs = self.designs.iter().zip(&self.clusters);
            pairs.filter_map(move |(design, reads)| Some((&design[..], reads.get(index)?)))
        };
        Independent::fit_over((0..largest).flat_map(reads_at), self.alphabet.size())
    }
}

/// How one code fared with one number of reads. All its figures count clusters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ReplayRow {
    code: String,
    reads: usize,
    clusters: u64,
    right: u64,
    sure: u64,
    sure_but_wrong: u64,
}

impl ReplayRow {
    fn empty(name: &str, reads: usize) -> Self {
        Self { code: name.into(), reads, ..Self::default() }
    }

    /// Adds the counts of other clusters, for the same code and number of reads.
    fn add(&mut self, other: &Self) {
        self.clusters += other.clusters;
        self.right += other.right;
        self.sure += other.sure;
        self.sure_but_wrong += other.sure_but_wrong;
    }

    /// The code's name.
    pub fn name(&self) -> &str {
        &self.code
    }

    /// How many reads of each cluster the decoder got.
    pub fn reads(&self) -> usize {
        self.reads
    }

    /// The clusters that have so many reads, and whose design meets the family's constraint.
    pub fn clusters(&self) -> u64 {
        self.clusters
    }

    /// Those whose best guess was the design.
    pub fn right(&self) -> u64 {
        self.right
    }

    /// Those whose best guess was [sure](burst_codes::Guess::is_sure).
    pub fn sure(&self) -> u64 {
        self.sure
    }

    /// Those of the sure ones that were not the design.
    pub fn sure_but_wrong(&self) -> u64 {
        self.sure_but_wrong
    }
}

/// A [`ReplayRow`] for each code and number of reads. It serialises as the list of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Replay(Vec<ReplayRow>);

impl Replay {
    /// The rows, by code and then by the number of reads.
    pub fn rows(&self) -> &[ReplayRow] {
        &self.0
    }
}

/// The numbers of reads, unless the lab has others.
const USUAL_READS: [usize; 6] = [1, 2, 3, 4, 6, 10];

/// The base-2 logarithm of the most symbols that a replay may decode. Five codes on 1,000 nanopore
/// strands of 110 bases have 2^22 and take some minutes, so this is about half a day.
const COST_LIMIT: u32 = 29;

/// The designs that one thread takes at a time. They are few, since a hard one takes seconds.
const DESIGNS_PER_BATCH: usize = 4;

impl Lab {
    /// Measures each family on the reads of `set`, with a decoder that assumes `channel`.
    ///
    /// Any word is a codeword of its own coset. So the decoder is given each design's own syndrome,
    /// and the first reads of its cluster. For random designs, that is how the family's codewords
    /// would have fared. The numbers of reads are those of [`with_reads`](Self::with_reads), or
    /// else 1, 2, 3, 4, 6 and 10.
    ///
    /// The number of decodings times the symbols of a design may be up to 2^29.
    /// [Progress](Self::with_progress) is even, so it tells how long the rest will take.
    ///
    /// ```
    /// use burst_codes::{Alphabet, Independent, RandomChannel, Tree, prelude::*};
    /// use burst_lab::{Lab, ReadSet};
    ///
    /// let sequencer = Independent::typical(Alphabet::Dna);
    /// let rng = &mut seeded_rng(1);
    /// let designs: Vec<Word> = (0..30).map(|_| random_word(120, rng)).collect();
    /// let mut clusters = Vec::new();
    /// for design in &designs {
    ///     clusters.push((0..3).map(|_| sequencer.damage(design, rng).into()).collect());
    /// }
    /// let set = ReadSet::new(Alphabet::Dna, designs, clusters)?;
    ///
    /// let none = Tree::<U0>::new(120)?;
    /// let tree = Tree::<U22>::new(120)?;
    /// let lab = Lab::new().with_reads(&[3]);
    /// let replay = lab.replay(&[("none", &none), ("tree", &tree)], &set, &set.fit()?)?;
    /// assert!(replay.rows()[0].right() < replay.rows()[1].right());
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn replay(
        &self,
        codes: &[(&str, &dyn Family)],
        set: &ReadSet,
        channel: &Independent,
    ) -> Result<Replay, BuildError> {
        let counts = self.read_counts()?.unwrap_or(&USUAL_READS);
        let settings = self.search.unwrap_or_default();
        // Every code is checked before any is decoded, since decoding takes minutes.
        let mut replayed = Vec::new();
        for &(name, family) in codes {
            replayed.push(ReplayedCode::new(name, family, set, channel, settings)?);
        }
        check_replay_cost(&replayed, counts, set)?;

        // A single read takes far longer than six do. Each design therefore goes through
        // all codes and counts in one step, so that the progress so far tells the time left.
        let decodings_per_design = codes.len() * counts.len();
        let all_decodings = decodings_per_design * set.designs.len();
        let stage = self.stage("decoding clusters", all_decodings as u64);
        let empty_rows = || {
            let rows = codes.iter().flat_map(|&(name, _)| {
                counts.iter().map(move |&reads| ReplayRow::empty(name, reads))
            });
            rows.collect::<Vec<_>>()
        };
        let rows = (0..set.designs.len())
            .into_par_iter()
            .with_max_len(DESIGNS_PER_BATCH)
            .try_fold(empty_rows, |mut rows, design| {
                for (code, own_rows) in replayed.iter().zip(rows.chunks_mut(counts.len())) {
                    code.decode_cluster(set, design, own_rows, &stage)?;
                }
                stage.advance(decodings_per_design);
                Ok::<_, BuildError>(rows)
            })
            .try_reduce(empty_rows, |mut sums, rows| {
                sums.iter_mut().zip(&rows).for_each(|(sum, row)| sum.add(row));
                Ok(sums)
            })?;
        Ok(Replay(rows))
    }
}

/// A family that is ready to be replayed on one set of reads.
struct ReplayedCode<'a> {
    decoder: Likeliest<'a>,
    /// The syndrome of each design that the family admits.
    syndromes: Vec<Option<Syndrome>>,
}

impl<'a> ReplayedCode<'a> {
    fn new(
        name: &str,
        family: &'a dyn Family,
        set: &ReadSet,
        channel: &Independent,
        settings: SearchSettings,
    ) -> Result<Self, BuildError> {
        check_built_for(name, family, set.length())?;
        let decoder =
            Likeliest::in_coset(family, Syndrome::zero(family), channel)?.with_settings(settings);
        let syndrome_of =
            |design: &Word| family.syndrome(design).ok().filter(|own| family.contains(design, own));
        let syndromes: Vec<Option<Syndrome>> = set.designs.par_iter().map(syndrome_of).collect();
        if syndromes.iter().all(Option::is_none) {
            return Err(BuildError::Invalid(format!(
                "no design meets the constraint of {name}, so it cannot be replayed"
            )));
        }
        Ok(Self { decoder, syndromes })
    }

    /// Decodes the cluster of one design for each of `rows`, and counts the outcome in that row.
    fn decode_cluster(
        &self,
        set: &ReadSet,
        design: usize,
        rows: &mut [ReplayRow],
        stage: &Stage,
    ) -> Result<(), BuildError> {
        let Some(syndrome) = &self.syndromes[design] else { return Ok(()) };
        let decoder = self.decoder.clone().with_syndrome(syndrome.clone())?;
        for row in rows {
            let Some(reads) = set.clusters[design].get(..row.reads) else { continue };
            stage.tick();
            row.clusters += 1;
            let Some(best) = decoder.list(reads, 1).unwrap_or_default().pop() else { continue };
            let is_right = kernels::equal(best.codeword(), &set.designs[design]);
            row.right += u64::from(is_right);
            row.sure += u64::from(best.is_sure());
            row.sure_but_wrong += u64::from(best.is_sure() && !is_right);
        }
        Ok(())
    }
}

/// Refuses a replay that could take days.
fn check_replay_cost(
    codes: &[ReplayedCode],
    counts: &[usize],
    set: &ReadSet,
) -> Result<(), BuildError> {
    let mut decodings = 0.0;
    for (design, cluster) in set.clusters.iter().enumerate() {
        let admitting = codes.iter().filter(|code| code.syndromes[design].is_some()).count();
        let possible = counts.iter().filter(|&&reads| reads <= cluster.len()).count();
        decodings += (admitting * possible) as f64;
    }
    let symbols = set.alphabet.size().symbols_in(set.length());
    let decoded_symbols = decodings * symbols as f64;
    let unit = "decoded symbols, over all designs, codes and numbers of reads";
    BuildError::check_cost("the replay", decoded_symbols.log2(), unit, COST_LIMIT)
}
