//! Growing the likeliest prefixes by one symbol, and keeping account of those that are dropped.
//!
//! The *mass* of a prefix is its chance, given the reads, if there were no code, times 2 for each
//! [hash bit](PrefixRule::hash_bits) that it has passed. That is the expected mass of the codewords that begin with
//! it. So a word's probability is its mass over that of all words found and all prefixes dropped.
//!
//! A prefix's chance is its [score](super::model::Model::score) over the total of all prefixes of its length. For one
//! read that total grows by the size of the alphabet at each step. For several, a search without the code
//! estimates its growth. The search with the code cannot: once it has lost the right prefix, it would take its
//! poor scores for the usual ones, and be sure of a wrong word.
//!
//! Without a code, prefixes that share a node have the same future, so the lighter is *merged* into the heavier. That
//! leaves room for prefixes that are a symbol ahead of the reads, or behind them. Those score poorly for a long time,
//! and win in the end if all the reads have lost the same symbol.

use super::model::Model;
use super::nodes::{NodeMaker, Nodes};
use crate::traits::PrefixRule;
use crate::word::Word;
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits::forward::{Cluster, Extension};

/// How many prefixes a step keeps at most, and the least weight that it keeps, as a share of the best.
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
    Shared,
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
    /// The score of the best prefix, and the base-2 logarithm of the total of all prefixes of this length.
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

/// What grows a beam, and remembers where each prefix came from.
pub(super) struct Grower<'a> {
    model: &'a Model,
    rules: &'a [Box<dyn PrefixRule>],
    twins: Twins,
    /// The factor by which the total grows at each step. Where there is none, the beam's own growth serves.
    growths: &'a [f64],
    maker: NodeMaker<'a>,
    /// The prefixes of all lengths, and where those of each length begin.
    history: Vec<Extension>,
    starts: Vec<usize>,
    /// The children that are not ruled out, each with its parent's node, and their states.
    children: Vec<(Extension, Prefix)>,
    states: Vec<u64>,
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
        let (history, starts, children, states, sorted) = Default::default();
        let maker = NodeMaker::new(cluster, model.alphabet_size);
        Self { model, rules, twins, growths, maker, history, starts, children, states, sorted }
    }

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

    /// Appends the rules' states after `extension`, unless a rule stops it.
    fn passes(&mut self, beam: &Beam, (prefix, symbol): Extension) -> bool {
        let (bits, known) = (self.model.alphabet_size.stored_bits(), self.states.len());
        for (rule, &state) in
            self.rules.iter().zip(&beam.states[prefix as usize * self.rules.len()..])
        {
            let next = |state, at| {
                rule.next(beam.length * bits + at, state, symbol >> (bits - 1 - at) & 1 == 1)
            };
            let Some(state) = (0..bits).try_fold(state, next) else {
                self.states.truncate(known);
                return false;
            };
            self.states.push(state);
        }
        true
    }

    /// Lists the children that pass the rules, but skips those that are too light beside one that has passed.
    /// Returns the weights of the best, of those skipped, and of all.
    fn list_children(&mut self, beam: &Beam, least_share: f64) -> [f64; 3] {
        let (symbols, factors) = (self.model.alphabet_size.q(), beam.nodes.bands.factors());
        let (mut best, mut skipped, mut all) = (0.0_f64, 0.0, 0.0);
        self.children.clear();
        self.states.clear();
        for (index, parent) in (0..).zip(&beam.prefixes) {
            for (symbol, factor) in
                factors[parent.node as usize * symbols..][..symbols].iter().enumerate()
            {
                let child = Prefix {
                    weight: parent.weight * factor,
                    total: parent.total * factor,
                    ..*parent
                };
                all += child.total;
                if child.weight <= best * least_share {
                    skipped += child.total;
                } else if self.passes(beam, (index, symbol as u8)) {
                    best = if child.weight > best { child.weight } else { best };
                    self.children.push(((index, symbol as u8), child));
                }
            }
        }
        [best, skipped, all]
    }

    /// The weight that a child must pass to be kept, and how many with just that weight are kept too.
    fn threshold(&mut self, least: f64, count: usize) -> (f64, usize) {
        if self.children.len() <= count {
            return (least, 0);
        }
        // Positive floats are in the order of their bits.
        self.sorted.clear();
        self.sorted.extend(
            self.children
                .iter()
                .map(|child| child.1.weight)
                .filter(|&weight| weight > least)
                .map(f64::to_bits),
        );
        let Some(surplus @ 1..) = self.sorted.len().checked_sub(count) else { return (least, 0) };
        let (_, &mut last, above) = self.sorted.select_nth_unstable(surplus);
        (f64::from_bits(last), 1 + above.iter().filter(|&&weight| weight == last).count())
    }

    /// Adds a symbol to the prefixes of `beam`, which may be an earlier one. Returns the growth of the total. If no
    /// child is left, the beam has no prefixes.
    pub(super) fn grow(&mut self, beam: &mut Beam, width: Width) -> f64 {
        if let Some(checkpoint) = self.model.checkpoint {
            checkpoint();
        }
        let [best, skipped, all] = self.list_children(beam, width.least_share);
        let (threshold, mut ties) = self.threshold(best * width.least_share, width.count);
        // The beam alone cannot outweigh the total.
        let least_growth = all * libm::exp2(beam.best_score - beam.total_score);
        let growth = self
            .growths
            .get(beam.length)
            .map_or(all / beam.kept, |growth| growth.max(least_growth));

        self.history.truncate(self.starts.get(beam.length).copied().unwrap_or(usize::MAX));
        self.starts.truncate(beam.length);
        self.starts.push(self.history.len());
        self.maker.begin(&beam.nodes);
        beam.prefixes.clear();
        beam.states.clear();
        if self.children.is_empty() {
            return growth;
        }
        let (rules, unit, mut cut, mut kept) = (self.rules.len(), 1.0 / best, 0.0, 0.0);
        for (index, &(extension, Prefix { weight, total, node })) in
            self.children.iter().enumerate()
        {
            if weight > threshold || weight == threshold && ties > 0 {
                ties -= usize::from(weight == threshold);
                kept += total;
                self.history.push(extension);
                let node = self.maker.want((node, extension.1));
                beam.prefixes.push(Prefix { weight: weight * unit, total: total * unit, node });
                beam.states.extend(self.states[index * rules..][..rules].iter().copied());
            } else {
                cut += total;
            }
        }

        beam.length += 1;
        let hash_bits = self
            .rules
            .iter()
            .map(|rule| rule.hash_bits(self.model.alphabet_size.bits_for(beam.length)))
            .sum();
        // Of the mass that has not met the new checks, only a share would pass them.
        let passing = libm::exp2(beam.hash_bits as f64 - hash_bits as f64);
        beam.dropped = (((beam.dropped * growth + skipped) * passing + cut) * unit).min(1e300);
        (beam.kept, beam.hash_bits) = (kept * unit, hash_bits);
        beam.best_score += libm::log2(best);
        beam.total_score += libm::log2(growth);
        if beam.length < self.model.length {
            self.maker.extend(&mut beam.nodes);
            self.join_twins(beam);
        }
        growth
    }

    fn join_twins(&mut self, beam: &mut Beam) {
        if self.twins == Twins::Apart {
            return;
        }
        let stand_ins = self.maker.stand_ins(&beam.nodes);
        for index in 0..beam.prefixes.len() {
            let node = stand_ins[beam.prefixes[index].node as usize];
            beam.prefixes[index].node = node;
            // Where prefixes are merged, each has had a node of its own, with its own index.
            if self.twins == Twins::Merged && node as usize != index {
                let ([first, this], history) = (
                    [node as usize, index].map(|at| beam.prefixes[at]),
                    self.starts[beam.length - 1],
                );
                if this.weight > first.weight {
                    self.history.swap(history + node as usize, history + index);
                }
                beam.prefixes[node as usize] = Prefix {
                    weight: first.weight.max(this.weight),
                    total: first.total + this.total,
                    node,
                };
                beam.prefixes[index] = Prefix { weight: 0.0, total: 0.0, node };
            }
        }
    }

    /// How many prefixes of all lengths it holds.
    pub(super) fn remembered(&self) -> usize {
        self.history.len()
    }

    /// Prefix `index` of the beam that was grown last.
    pub(super) fn word(&self, mut index: usize) -> Word {
        let (mut symbols, mut word) = (vec![0; self.starts.len()], Word::new());
        for (start, symbol) in self.starts.iter().zip(&mut symbols).rev() {
            let (prefix, last) = self.history[start + index];
            (index, *symbol) = (prefix as usize, last);
        }
        symbols.into_iter().for_each(|symbol| self.model.alphabet_size.push(&mut word, symbol));
        word
    }
}
