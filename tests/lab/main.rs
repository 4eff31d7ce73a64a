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
    (0..1_u32 << length).map(move |number| {
        let mut word = Word::from_vec(number.to_le_bytes().into());
        word.truncate(length);
        word
    })
}

fn spec(text: &str) -> Spec {
    ron::from_str(text).unwrap()
}

fn family(text: &str, length: usize) -> Box<dyn BurstCode> {
    spec(text).build(length, &Params::new()).unwrap()
}
