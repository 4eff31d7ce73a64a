//! From paths through the graph to strands. A *contig* is what the fragments show of one strand.
//!
//! A path may go on past its strand, into what is left of a primer or a tail. But many molecules
//! begin at the very start of a strand, and few at any other place. So the ends of a contig are
//! where most reads begin, a strand's length apart.

use super::graph::{Graph, Table};
use super::tails::Ends;
use crate::bases::{self, Base};
use crate::reading::progress::Progress;
use crate::reading::store::{Count, Marks, Member, Read, Store};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// The paths of so many reads show how long the strands are.
const SAMPLE: usize = 256;

/// A contig may be so many bases longer or shorter than a strand, if reads begin at both its ends.
const MOST_SURPLUS: usize = 4;

/// Of two contigs with the same reads at their ends, the one of a strand's length wins by this.
const WEIGHT_OF_LENGTH: u32 = 4;

/// A read stays beside its contig if it has this percentage of the contig's length, and if less
/// than the same percentage of its stretches are the contig's. The decoder makes better use of such
/// a noisy read than the graph does.
const WHOLE_PERCENT: usize = 85;

/// The observer hears of one read in so many.
const READS_FOR_ONE_CALL: usize = 256;

/// A path through the graph, with the reads that begin and end along it.
struct Path {
    bases: Vec<Base>,
    /// Where the stretch lies from which it was grown.
    seed: Range<usize>,
    /// The weight of the reads that begin after so many of its bases, and that end so many bases
    /// before its end.
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Path {
    /// The path through a stretch of `fragment`, if that is long enough to have one. It is
    /// made to have `length` bases if it can be.
    fn through(fragment: &[Base], graph: &Graph, length: usize) -> Option<Self> {
        // The lightest stretches have errors, and the heaviest are shared with other strands.
        let mut stretches: Vec<(u32, usize)> =
            graph.keys(fragment).map(|key| graph.weight(key)).zip(0..).collect();
        stretches.sort_unstable();
        let &(_, at) = stretches.get(stretches.len() / 2)?;
        let mut bases = fragment[at..at + graph.width].to_vec();
        let mut seed = 0..graph.width;
        // Each pass lengthens one end and then turns the path, so two leave it as it faced.
        for pass in 0..4 {
            if pass < 2 {
                graph.extend(&mut bases);
            } else {
                graph.extend_by_detours(&mut bases, seed.end, length);
            }
            bases::turn(&mut bases);
            seed = bases.len() - seed.end..bases.len() - seed.start;
        }
        let starts = graph.starts_along(&bases);
        let ends = graph.starts_along(&bases::turned(&bases));
        Some(Self { bases, seed, starts, ends })
    }

    /// The contig, if it may have any length.
    fn free_range(&self) -> Range<usize> {
        let overhang = |weights: &[u32], most: usize| {
            let near = weights.iter().take(most + 1).enumerate();
            near.max_by_key(|&(at, weight)| (weight, Reverse(at))).map_or(0, |(at, _)| at)
        };
        let length = self.bases.len();
        overhang(&self.starts, self.seed.start)
            ..length - overhang(&self.ends, length - self.seed.end)
    }

    /// The contig, if the path is long enough for a strand of `length` bases.
    fn range_for(&self, length: usize) -> Option<Range<usize>> {
        let mut best = None;
        for start in 0..=self.seed.start {
            let first_end = (start + length).saturating_sub(MOST_SURPLUS).max(self.seed.end);
            for end in first_end..=self.bases.len().min(start + length + MOST_SURPLUS) {
                let for_length = if end - start == length { WEIGHT_OF_LENGTH } else { 0 };
                let weight = self.starts[start] + self.ends[self.bases.len() - end] + for_length;
                best = best.max(Some((weight, Reverse(start), end)));
            }
        }
        best.map(|(_, Reverse(start), end)| start..end)
    }

    fn contig(&self, length: usize) -> Vec<Base> {
        self.bases[self.range_for(length).unwrap_or_else(|| self.free_range())].to_vec()
    }
}

/// The reads of a run, with contigs in the place of fragments.
pub(in crate::reading) struct Assembly {
    pub(in crate::reading) store: Store,
    /// How many of the run's reads went into contigs.
    pub(in crate::reading) assembled: u64,
}

struct Assembler<'a> {
    store: &'a Store,
    ends: Ends,
    graph: Graph,
    contigs: Vec<Read>,
    /// For each stretch of a contig, the number of that contig.
    owners: Table<u32>,
}

impl<'a> Assembler<'a> {
    fn new(store: &'a Store, members: &[Member]) -> Self {
        let ends = Ends::of(store);
        let mut graph = Graph::new(members.iter().map(|&member| store.length_of(member)).sum());
        for &member in members {
            graph.add(&ends.fragment(&store.read(member)), store.weight(member) as u32);
        }
        Self { store, ends, graph, contigs: Vec::new(), owners: Table::default() }
    }

    /// The commonest length of the contigs of `members`.
    fn usual_length(&self, members: &[Member]) -> usize {
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        for &member in members.iter().step_by(members.len().div_ceil(SAMPLE).max(1)) {
            let read = self.store.read(member);
            if let Some(path) = Path::through(self.ends.fragment(&read).bases, &self.graph, 0) {
                *counts.entry(path.free_range().len()).or_default() += 1;
            }
        }
        counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(length, _)| length)
    }

    /// The contig that has most of the stretches of `bases`, and how many of them.
    fn owner(&self, bases: &[Base]) -> Option<(usize, usize)> {
        let mut owners: Vec<u32> =
            self.graph.keys(bases).filter_map(|key| self.owners.get(&key).copied()).collect();
        owners.sort_unstable();
        let most = owners.chunk_by(|one, next| one == next).max_by_key(|same| same.len())?;
        Some((most[0] as usize, most.len()))
    }

    /// The contig of `fragment`, and how many stretches they share. It is made if it is not there.
    fn contig_of(&mut self, fragment: &[Base], length: usize) -> Option<(usize, usize)> {
        // Two stretches in a row are sometimes equal by chance, but hardly more.
        const BY_CHANCE: usize = 3;
        if let Some(owner) = self.owner(fragment).filter(|&(_, shared)| shared > BY_CHANCE) {
            return Some(owner);
        }
        let bases = Path::through(fragment, &self.graph, length)?.contig(length);
        // A fragment whose every stretch has an error still leads to its strand's contig.
        if let Some((number, shared)) = self.owner(&bases)
            && 2 * shared > bases.len() - self.graph.width
            && self.contigs[number].bases.len() + MOST_SURPLUS >= bases.len()
        {
            return Some((number, 0));
        }
        for key in self.graph.keys(&bases) {
            self.owners.insert(key, self.contigs.len() as u32);
        }
        self.contigs.push(Read { bases, marks: Marks::default(), count: Count::default() });
        self.owner(fragment)
    }

    /// Counts the read for its contig, and returns whether the contig can take the read's place.
    fn absorb(&mut self, member: Member, length: usize) -> bool {
        let read = self.store.read(member);
        let fragment = self.ends.fragment(&read).bases;
        let Some((number, shared)) = self.contig_of(fragment, length) else { return false };
        let contig = &mut self.contigs[number];
        let is_whole = 100 * fragment.len() >= WHOLE_PERCENT * contig.bases.len();
        let is_noisy = 100 * shared < WHOLE_PERCENT * (fragment.len() + 1 - self.graph.width);
        if is_whole && is_noisy {
            return false;
        }
        contig.count += read.count;
        true
    }
}

/// Assembles the reads of `store`, but leaves those alone that have given a strand as they are. The
/// strands' `length` is worked out if it is not known.
pub(in crate::reading) fn assemble(
    store: &Store,
    length: Option<usize>,
    has_given_strand: &dyn Fn(Member) -> bool,
    progress: Progress,
) -> Assembly {
    let (mut kept, mut members): (Vec<Member>, Vec<Member>) =
        store.members().partition(|&member| has_given_strand(member));
    // A long read is the surest start for a contig.
    members.sort_by_key(|&member| Reverse(store.length_of(member)));
    let mut assembler = Assembler::new(store, &members);
    let length = length.unwrap_or_else(|| assembler.usual_length(&members));
    for (done, &member) in members.iter().enumerate() {
        if done.is_multiple_of(READS_FOR_ONE_CALL) {
            progress("assembling fragments", done as u64, members.len() as u64);
        }
        if !assembler.absorb(member, length) {
            kept.push(member);
        }
    }

    let mut contigs = assembler.contigs;
    contigs.retain(|contig| contig.count.copies > 0);
    let assembled = contigs.iter().map(|contig| u64::from(contig.count.reads)).sum();
    let kept = kept.into_iter().map(|member| store.read(member));
    Assembly { store: contigs.into_iter().chain(kept).collect(), assembled }
}
