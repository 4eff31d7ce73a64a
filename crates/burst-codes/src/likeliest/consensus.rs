//! The search for the likeliest words if there were no code.

use super::beam::{Beam, Grower, Twins, Width};
use super::model::Model;
use alloc::vec::Vec;
use burst_bits::forward::Cluster;

/// A finished search without a code.
pub(super) struct Consensus<'a> {
    pub(super) grower: Grower<'a>,
    /// The finished words. There are none if no word can give the reads.
    pub(super) beam: Beam,
    /// The factor by which the total score grew at each symbol.
    pub(super) growths: Vec<f64>,
}

impl<'a> Consensus<'a> {
    pub(super) fn search(
        model: &'a Model,
        cluster: Cluster<'a>,
        width: Width,
        twins: Twins,
    ) -> Self {
        let mut grower = Grower::new(model, cluster, &[], twins, &[]);
        let mut beam = grower.root();
        let mut growths = Vec::with_capacity(model.length);
        while growths.len() < model.length && !beam.prefixes.is_empty() {
            growths.push(grower.grow(&mut beam, width));
        }
        Self { grower, beam, growths }
    }
}
