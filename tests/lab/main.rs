//! The lab against independent values, enumeration, and codes that are broken on purpose.

mod bounds;
mod broken;
mod counting;
mod laws;
mod optimal;
mod own_parts;
mod parts;
mod reads;
mod requests;
mod several;
mod simulation;
mod successors;
mod verification;

use burst_codes::Spec;
use burst_codes::prelude::*;
use burst_tests::by_tier;

fn all_words(length: usize) -> impl Iterator<Item = Word> {
    (0..1_u32 << length).map(move |number| (0..length).map(|at| number >> at & 1 == 1).collect())
}

fn spec(text: &str) -> Spec {
    ron::from_str(text).unwrap()
}

fn family(text: &str, length: usize) -> Box<dyn BurstCode> {
    spec(text).build(length, &Params::new()).unwrap()
}
