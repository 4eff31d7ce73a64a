//! The lab against independent values, enumeration, and codes that are broken on purpose.

mod alphabet_laws;
mod alphabets;
mod best_codes;
mod bounds;
mod broken;
mod counting;
mod estimates;
mod laws;
mod long_jobs;
mod optimal;
mod overlap;
mod own_balls;
mod own_parts;
mod parts;
mod reads;
mod requests;
mod search;
mod several;
mod simulation;
mod size_bounds;
mod successors;
mod verification;
mod word_lists;
mod wrappers;

use burst_tests::{all_words, by_tier, family, spec};
