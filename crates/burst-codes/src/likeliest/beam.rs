//! Growing the likeliest prefixes by one symbol, and keeping account of those that are dropped.
//!
//! The *mass* of a prefix is its chance, given the reads, if there were no code, times 2 for each
//! [hash bit](PrefixRule::hash_bits) that it has passed. That is the expected mass of the codewords
//! that begin with it. So a word's probability is its mass over that of all words found and all
//! prefixes dropped.
//!
//! A prefix's chance is its [score](super::model::Model::score) over the total of all prefixes of
//! its length. For one read that total grows by the size of the alphabet at each step. For several,
//! a search without the code estimates its growth. The search with the code cannot: once it has
//! lost the right prefix, it would take its poor scores for the usual ones, and be sure of a wrong
//! word.
//!
//! Without a code, prefixes that share a node have the same future, so the lighter is *merged* into
//! the heavier. That leaves room for prefixes that are a symbol ahead of the reads, or behind them.
//! Those score poorly for a long time, and win in the end if all the reads have lost the same
//! symbol.

use super::model::Model;
use super::nodes::{NodeMaker, Nodes};
use super::symbols::packed;
use crate::traits::PrefixRule;
use crate::word::Word;
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits::forward::{Cluster, Extension};

/// The dropped weight stops here, a little below the largest float, so that sums of it stay finite.
const MOST_DROPPED: f64 = 1e300;

/// How many prefixes a step keeps at most, and the least weight that it keeps, as a share of the
/// best.
#[derive(Clone, Copy, Debug)]
pub(super) struct Width {
    pub(super) count: usize,
    pub(super) least_share: f64,
}

/// What becomes of prefixes that stand at the same places in the reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Twins {
    /// Nothing, so that every probability is exact.
    Apart,
    /// They stay prefixes of their own, and use one node.
    Shared,
    /// The heavier takes in the lighter. That is sound only without a code.
    Merged,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Prefix {
    pub(super) weight: f64,
    /// Its weight with that of the prefixes that were merged into it.
    total: f64,
    node: u32,
}

/// The prefixes of one length that are kept. Weights are masses, in units of the best prefix's.
#[derive(Clone, Debug)]
pub(super) struct Beam {
    /// The symbols in each prefix.
    pub(super) length: usize,
    pub(super) prefixes: Vec<Prefix>,
    nodes: Nodes,
    /// For each prefix, the state of each rule.
    states: Vec<u64>,
    /// The weight of the prefixes that are kept, and of all that have been dropped.
    pub(super) kept: f64,
    pub(super) dropped: f64,
    /// The score of the best prefix, and the base-2 logarithm of the total of all prefixes of this
    /// length.
    pub(super) best_score: f64,
    pub(super) total_score: f64,
    pub(super) hash_bits: usize,
}

impl Beam {
    /// The base-2 logarithm of the mass that has this weight.
    pub(super) fn log_mass(&self, weight: f64) -> f64 {
        libm::log2(weight) + self.best_score - self.total_score + self.hash_bits as f64
    }

    /// The indices of the prefixes, by falling weight.
    pub(super) fn heaviest_first(&self) -> Vec<usize> {
        let weight = |index: usize| self.prefixes[index].weight;
        let mut order: Vec<usize> = (0..self.prefixes.len()).collect();
        order.sort_by(|&one, &other| weight(other).total_cmp(&weight(one)));
        order
    }

    /// The weight of the prefixes that have been merged into those that are kept.
    pub(super) fn merged_weight(&self) -> f64 {
        let own: f64 = self.prefixes.iter().map(|prefix| prefix.weight).sum();
        (self.kept - own).max(0.0)
    }
}

/// A prefix of the beam with one more symbol, before it is known whether it is kept.
#[derive(Clone, Copy)]
struct Child {
    /// The index of its parent, and the symbol.
    extension: Extension,
    /// Its weights, in the units of the parent's beam, and the parent's node.
    prefix: Prefix,
}

/// What is learnt of the weights while the children are listed.
struct Listing {
    /// The weight of the heaviest child that passes the rules.
    best: f64,
    /// The total of the children that were too light to be tested against the rules.
    skipped: f64,
    /// The total of all children, also of those that a rule stops.
    all: f64,
}

/// Which of the listed children are kept.
struct Threshold {
    /// All that are heavier than this are kept.
    weight: f64,
    /// So are the first so many that have just that weight.
    ties: usize,
}

impl Threshold {
    /// Whether a child of this `weight` is a tie that is kept. If so, one tie fewer is left.
    #[inline]
    fn admits_tie(&mut self, weight: f64) -> bool {
        let is_admitted = weight == self.weight && self.ties > 0;
        self.ties -= usize::from(is_admitted);
        is_admitted
    }
}

/// The totals of the listed children on the two sides of the [`Threshold`].
struct Split {
    kept: f64,
    cut: f64,
}

/// What grows a beam, and remembers where each prefix came from.
pub(super) struct Grower<'a> {
    model: &'a Model,
    rules: &'a [Box<dyn PrefixRule>],
    twins: Twins,
    /// The factor by which the total grows at each step. Where there is none, the beam's own growth
    /// serves.
    growths: &'a [f64],
    maker: NodeMaker<'a>,
    /// The prefixes of all lengths, and where those of each length begin.
    history: Vec<Extension>,
    starts: Vec<usize>,
    /// The children that are not ruled out, and for each of them the state of each rule.
    children: Vec<Child>,
    states: Vec<u64>,
    /// Room for finding the [`Threshold`].
    sorted: Vec<u64>,
}

impl<'a> Grower<'a> {
    pub(super) fn new(
        model: &'a Model,
        cluster: Cluster<'a>,
        rules: &'a [Box<dyn PrefixRule>],
        twins: Twins,
        growths: &'a [f64],
    ) -> Self {
        Self {
            model,
            rules,
            twins,
            growths,
            maker: NodeMaker::new(cluster, model.alphabet_size),
            history: Vec::new(),
            starts: Vec::new(),
            children: Vec::new(),
            states: Vec::new(),
            sorted: Vec::new(),
        }
    }

    /// The beam that has only the empty prefix.
    pub(super) fn root(&self) -> Beam {
        Beam {
            length: 0,
            prefixes: vec![Prefix { weight: 1.0, total: 1.0, node: 0 }],
            nodes: self.maker.root(),
            states: vec![0; self.rules.len()],
            kept: 1.0,
            dropped: 0.0,
            best_score: 0.0,
            total_score: 0.0,
            hash_bits: 0,
        }
    }

    /// Adds a symbol to the prefixes of `beam`, which may be an earlier one. Returns the growth of
    /// the total. If no child is left, the beam has no prefixes.
    ///
    /// Each child ends in one of four ways: it is kept, it is cut for lack of room, it is skipped
    /// as too light, or a rule stops it. Only a stopped child is known to lead to no codeword, so
    /// those that are cut or skipped count as dropped.
    pub(super) fn grow(&mut self, beam: &mut Beam, width: Width) -> f64 {
        if let Some(checkpoint) = self.model.checkpoint {
            checkpoint();
        }
        let Listing { best, skipped, all } = self.list_children(beam, width.least_share);
        let threshold = self.threshold(best * width.least_share, width.count);
        let growth = self.growth(beam, all);

        self.begin_next_length(beam);
        if self.children.is_empty() {
            return growth;
        }
        // The new beam's weights are in units of the best child.
        let rescale = 1.0 / best;
        let Split { kept, cut } = self.keep_children(beam, threshold, rescale);
        beam.length += 1;

        let bits = self.model.alphabet_size.bits_for(beam.length);
        let hash_bits = self.rules.iter().map(|rule| rule.hash_bits(bits)).sum();
        // Of the mass that has not met the new checks, only a share would pass them.
        let passing = libm::exp2(beam.hash_bits as f64 - hash_bits as f64);
        let untested = beam.dropped * growth + skipped;
        beam.dropped = ((untested * passing + cut) * rescale).min(MOST_DROPPED);
        beam.kept = kept * rescale;
        beam.hash_bits = hash_bits;
        beam.best_score += libm::log2(best);
        beam.total_score += libm::log2(growth);

        // A whole word has no children, and so needs no node.
        if beam.length < self.model.length {
            self.maker.extend(&mut beam.nodes);
            self.join_twins(beam);
        }
        growth
    }

    /// Lists the children that pass the rules, but skips those that are too light beside one that
    /// has passed.
    fn list_children(&mut self, beam: &Beam, least_share: f64) -> Listing {
        let q = self.model.alphabet_size.q();
        let bits = self.model.alphabet_size.stored_bits();
        let factors = beam.nodes.bands.factors();
        let mut best = 0.0_f64;
        let mut too_light = 0.0;
        let mut skipped = 0.0;
        let mut all = 0.0;
        self.children.clear();
        self.states.clear();
        for (index, parent) in (0..).zip(&beam.prefixes) {
            let own_factors = &factors[parent.node as usize * q..][..q];
            let states = &beam.states[index as usize * self.rules.len()..];
            for (symbol, factor) in own_factors.iter().enumerate() {
                let symbol = symbol as u8;
                let weight = parent.weight * factor;
                let total = parent.total * factor;
                all += total;
                if weight <= too_light {
                    skipped += total;
                } else if self.passes(states, beam.length * bits, bits, symbol) {
                    // Unlike `f64::max`, this spends nothing on NaN.
                    best = if weight > best { weight } else { best };
                    too_light = best * least_share;
                    let prefix = Prefix { weight, total, node: parent.node };
                    self.children.push(Child { extension: (index, symbol), prefix });
                }
            }
        }
        Listing { best, skipped, all }
    }

    /// Appends what the rules' `states` become with `symbol`, unless a rule stops it. The symbol
    /// has so many `bits`, from the position `start` on.
    #[inline]
    fn passes(&mut self, states: &[u64], start: usize, bits: usize, symbol: u8) -> bool {
        let earlier_states = self.states.len();
        for (rule, &state) in self.rules.iter().zip(states) {
            // A rule takes a symbol bit by bit, the highest first.
            let after_bit = |state, at| {
                let bit = (symbol >> (bits - 1 - at)) & 1 == 1;
                rule.next(start + at, state, bit)
            };
            let Some(state) = (0..bits).try_fold(state, after_bit) else {
                self.states.truncate(earlier_states);
                return false;
            };
            self.states.push(state);
        }
        true
    }

    /// The threshold that keeps the heaviest `count` of the children that weigh more than `least`.
    fn threshold(&mut self, least: f64, count: usize) -> Threshold {
        let by_weight_alone = Threshold { weight: least, ties: 0 };
        if self.children.len() <= count {
            return by_weight_alone;
        }
        // Positive floats are in the order of their bits.
        self.sorted.resize(self.children.len(), 0);
        let mut heavy = 0;
        for child in &self.children {
            // A light child is overwritten by the next. A branch would often be mispredicted.
            self.sorted[heavy] = child.prefix.weight.to_bits();
            heavy += usize::from(child.prefix.weight > least);
        }
        self.sorted.truncate(heavy);
        if self.sorted.len() <= count {
            return by_weight_alone;
        }
        let surplus = self.sorted.len() - count;
        let (_, &mut lightest_kept, other_kept) = self.sorted.select_nth_unstable(surplus);
        let ties = 1 + other_kept.iter().filter(|&&weight| weight == lightest_kept).count();
        Threshold { weight: f64::from_bits(lightest_kept), ties }
    }

    /// The factor by which the total grows after `beam`, whose children weigh `all` together.
    #[inline]
    fn growth(&self, beam: &Beam, all: f64) -> f64 {
        let Some(estimate) = self.growths.get(beam.length) else { return all / beam.kept };
        // The beam alone cannot outweigh the total.
        let least = all * libm::exp2(beam.best_score - beam.total_score);
        estimate.max(least)
    }

    /// Empties `beam` for its children, and forgets any longer prefixes of an earlier pass.
    #[inline]
    fn begin_next_length(&mut self, beam: &mut Beam) {
        if let Some(&first_longer) = self.starts.get(beam.length) {
            self.history.truncate(first_longer);
            self.starts.truncate(beam.length);
        }
        self.starts.push(self.history.len());
        self.maker.begin(&beam.nodes);
        beam.prefixes.clear();
        beam.states.clear();
    }

    /// Puts the children that reach `threshold` into `beam`, with their weights times `rescale`.
    #[inline]
    fn keep_children(&mut self, beam: &mut Beam, mut threshold: Threshold, rescale: f64) -> Split {
        let rules = self.rules.len();
        let mut split = Split { kept: 0.0, cut: 0.0 };
        for (index, &Child { extension, prefix }) in self.children.iter().enumerate() {
            let Prefix { weight, total, node: parent_node } = prefix;
            let is_kept = weight > threshold.weight || threshold.admits_tie(weight);
            if !is_kept {
                split.cut += total;
                continue;
            }
            split.kept += total;
            self.history.push(extension);
            let (_, symbol) = extension;
            let node = self.maker.want(parent_node, symbol);
            beam.prefixes.push(Prefix { weight: weight * rescale, total: total * rescale, node });
            // There is mostly one rule, for which a loop is quicker than copying a slice.
            for &state in &self.states[index * rules..][..rules] {
                beam.states.push(state);
            }
        }
        split
    }

    /// Gives one node to prefixes that stand at the same places, and merges them if that is wanted.
    fn join_twins(&mut self, beam: &mut Beam) {
        if self.twins == Twins::Apart {
            return;
        }
        let stand_ins = self.maker.stand_ins(&beam.nodes);
        for index in 0..beam.prefixes.len() {
            let node = stand_ins[beam.prefixes[index].node as usize];
            beam.prefixes[index].node = node;
            // Where prefixes are merged, each has had a node of its own, with its own index.
            let twin = node as usize;
            if self.twins == Twins::Merged && twin != index {
                let history = &mut self.history[self.starts[beam.length - 1]..];
                merge(&mut beam.prefixes, history, twin, index);
            }
        }
    }

    /// How many prefixes of all lengths it holds.
    pub(super) fn remembered(&self) -> usize {
        self.history.len()
    }

    /// Prefix `index` of the beam that was grown last.
    pub(super) fn word(&self, mut index: usize) -> Word {
        // The history leads from a prefix to its parent, so the symbols come last to first.
        let mut symbols = vec![0; self.starts.len()];
        for (start, symbol) in self.starts.iter().zip(&mut symbols).rev() {
            let (parent, last_symbol) = self.history[start + index];
            *symbol = last_symbol;
            index = parent as usize;
        }
        packed(&symbols, self.model.alphabet_size)
    }
}

/// Merges the prefix `later` into its twin `earlier`, and leaves it without weight. The merged
/// prefix has the symbols of the heavier of the two. `history` has an entry for each of `prefixes`.
#[inline]
fn merge(prefixes: &mut [Prefix], history: &mut [Extension], earlier: usize, later: usize) {
    let Prefix { weight, total, node } = prefixes[later];
    let merged = &mut prefixes[earlier];
    if weight > merged.weight {
        history.swap(earlier, later);
    }
    *merged = Prefix { weight: merged.weight.max(weight), total: merged.total + total, node };
    prefixes[later] = Prefix { weight: 0.0, total: 0.0, node };
}
