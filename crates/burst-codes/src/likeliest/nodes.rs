//! Sharing the work of the forward algorithm among prefixes.
//!
//! A *node* is where a prefix stands in the reads: a band for each. In a wide beam most prefixes
//! differ only far back, and stand at the same places. They share one node, so each further prefix
//! costs only its checks.

use crate::alphabet_size::AlphabetSize;
use alloc::vec;
use alloc::vec::Vec;
use burst_bits::forward::{Bands, Cluster, Extension};
use burst_core::noise::STRIDE;

/// Two nodes are compared only if their prefixes end in this many equal bits.
const ENDING_BITS: u32 = 12;
const ENDING_MASK: u32 = (1 << ENDING_BITS) - 1;

/// The size of the table that finds nodes with one ending, in bits.
const SLOT_BITS: u32 = 10;

/// Stands in a table where there is no node.
const NONE: u32 = u32::MAX;

/// The nodes of one beam.
#[derive(Clone, Debug, Default)]
pub(super) struct Nodes {
    pub(super) bands: Bands,
    /// For each node, the last bits of its prefixes.
    endings: Vec<u32>,
}

/// What makes the nodes of the next beam.
pub(super) struct NodeMaker<'a> {
    cluster: Cluster<'a>,
    alphabet_size: AlphabetSize,
    /// The extensions of old nodes that are wanted.
    wanted: Vec<Extension>,
    /// For each old node and symbol, the index of that extension in `wanted`. Once the new nodes
    /// are made, [`stand_ins`](Self::stand_ins) keeps its answer here.
    places: Vec<u32>,
    /// For each hash of an ending, the last node that had it.
    slots: Vec<u32>,
    /// The nodes of the beam before, whose memory the next ones take over.
    spare: Nodes,
}

impl<'a> NodeMaker<'a> {
    pub(super) fn new(cluster: Cluster<'a>, alphabet_size: AlphabetSize) -> Self {
        Self {
            cluster,
            alphabet_size,
            wanted: Vec::new(),
            places: Vec::new(),
            slots: vec![NONE; 1 << SLOT_BITS],
            spare: Nodes::default(),
        }
    }

    /// The node of the empty prefix.
    pub(super) fn root(&self) -> Nodes {
        Nodes { bands: self.cluster.root(), endings: vec![0] }
    }

    /// Forgets the extensions that were wanted, and takes some of `old` next.
    pub(super) fn begin(&mut self, old: &Nodes) {
        self.wanted.clear();
        self.places.clear();
        self.places.resize(old.endings.len() * self.alphabet_size.q(), NONE);
    }

    /// The index that the old `node` will have with `symbol` added.
    #[inline]
    pub(super) fn want(&mut self, node: u32, symbol: u8) -> u32 {
        let place = &mut self.places[node as usize * self.alphabet_size.q() + usize::from(symbol)];
        if *place == NONE {
            *place = self.wanted.len() as u32;
            self.wanted.push((node, symbol));
        }
        *place
    }

    /// Replaces `nodes` by the extensions that are wanted.
    pub(super) fn extend(&mut self, nodes: &mut Nodes) {
        self.cluster.extend(&nodes.bands, &self.wanted, &mut self.spare.bands);
        let bits = self.alphabet_size.stored_bits();
        let ending = |&(node, symbol): &Extension| {
            ((nodes.endings[node as usize] << bits) | u32::from(symbol)) & ENDING_MASK
        };
        self.spare.endings.clear();
        self.spare.endings.extend(self.wanted.iter().map(ending));
        core::mem::swap(nodes, &mut self.spare);
    }

    /// For each of `nodes`, the one that can stand for it: an earlier one that is alike, or else
    /// itself.
    pub(super) fn stand_ins(&mut self, nodes: &Nodes) -> &[u32] {
        self.places.clear();
        for (node, &ending) in nodes.endings.iter().enumerate() {
            let slot = &mut self.slots[slot_of(ending)];
            // The slot may be left from another beam, or from another ending with the same hash. A
            // stand-in must also stand for itself.
            let earlier = *slot as usize;
            let is_candidate =
                earlier < node && nodes.endings[earlier] == ending && self.places[earlier] == *slot;
            let is_twin = is_candidate && self.cluster.are_alike(&nodes.bands, [earlier, node]);
            if !is_twin {
                *slot = node as u32;
            }
            self.places.push(*slot);
        }
        &self.places
    }
}

/// A hash of `ending` with [`SLOT_BITS`] bits. The highest bits of a product are the best mixed.
#[inline]
fn slot_of(ending: u32) -> usize {
    (u64::from(ending).wrapping_mul(STRIDE) >> (u64::BITS - SLOT_BITS)) as usize
}
