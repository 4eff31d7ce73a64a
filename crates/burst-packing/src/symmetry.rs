//! Symmetries of a set system, and the orbits that they make.
//!
//! Good packings are often symmetric, and a search among the symmetric ones has far fewer choices
//! to make. A *symmetry* is a permutation of the sets that keeps conflicts. The *orbit* of a set is
//! what some chosen symmetries make of it, and a symmetric packing consists of whole orbits.

use crate::lists::Lists;
use crate::system::SetSystem;
use burst_core::noise::noise;
use rayon::prelude::*;

/// A permutation is tried on so many sets before it is taken for a symmetry.
const TRIED_SETS: usize = 64;

/// A permutation of the sets that seems to keep their conflicts.
///
/// One that only seems to costs time, but does no harm: every packing that is found with it is
/// packed again from the sets themselves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symmetry(Vec<u32>);

impl Symmetry {
    /// The symmetry that takes each set to its `image`, if that is one. `image` must be one to one,
    /// and gives nothing for a set whose image is not in `system`.
    pub fn new(system: &SetSystem, image: impl Fn(u32) -> Option<u32> + Sync) -> Option<Self> {
        let count = system.sets.count();
        let keeps_conflicts_of = |set: u32| -> Option<bool> {
            let moved = conflicts(system, set).into_iter().map(&image);
            let mut moved: Vec<u32> = moved.collect::<Option<_>>()?;
            moved.sort_unstable();
            Some(moved == conflicts(system, image(set)?))
        };
        for index in 0..TRIED_SETS {
            let set = (noise(0, index) % u64::from(count)) as u32;
            if keeps_conflicts_of(set) != Some(true) {
                return None;
            }
        }
        (0..count).into_par_iter().map(&image).collect::<Option<_>>().map(Self)
    }
}

/// `set` and the sets that conflict with it, ascending.
fn conflicts(system: &SetSystem, set: u32) -> Vec<u32> {
    let mut conflicts = Vec::new();
    system.for_each_conflict(set, |other| conflicts.push(other));
    conflicts.sort_unstable();
    conflicts.dedup();
    conflicts
}

/// Some symmetries, applied one after another.
pub(crate) type Product<'a> = Vec<&'a Symmetry>;

/// The orbits that can be part of a packing, since no two of their sets conflict.
pub(crate) struct Orbits {
    /// The sets of each orbit.
    pub(crate) members: Lists,
    /// The orbit of each set. A set whose orbit is left out has the number of orbits here.
    pub(crate) orbit_of: Vec<u32>,
}

impl Orbits {
    /// The orbits of the sets of `system` under `products`. Without any, each set is an orbit.
    pub(crate) fn new(system: &SetSystem, products: &[Product<'_>]) -> Self {
        let count = system.sets.count();
        let mut members = Lists::default();
        let mut is_seen = vec![false; count as usize];
        let mut orbit = Vec::new();
        for first in 0..count {
            if is_seen[first as usize] {
                continue;
            }
            gather_orbit(first, products, &mut is_seen, &mut orbit);
            // By symmetry, if two sets of the orbit conflict, then one conflicts with the first.
            if !orbit[1..].iter().any(|&other| system.are_in_conflict(first, other)) {
                members.push(orbit.iter().copied());
            }
        }
        let mut orbit_of = vec![members.count(); count as usize];
        for (number, orbit) in members.iter().enumerate() {
            for &set in orbit {
                orbit_of[set as usize] = number as u32;
            }
        }
        Self { members, orbit_of }
    }
}

/// Puts the orbit of `first` into `orbit`, and marks its sets as seen.
fn gather_orbit(first: u32, products: &[Product<'_>], is_seen: &mut [bool], orbit: &mut Vec<u32>) {
    orbit.clear();
    orbit.push(first);
    is_seen[first as usize] = true;
    let mut expanded = 0;
    while let Some(&set) = orbit.get(expanded) {
        for product in products {
            let image = product.iter().fold(set, |set, symmetry| symmetry.0[set as usize]);
            if !is_seen[image as usize] {
                is_seen[image as usize] = true;
                orbit.push(image);
            }
        }
        expanded += 1;
    }
}
