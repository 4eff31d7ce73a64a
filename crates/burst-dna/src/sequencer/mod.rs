//! A simulated sequencing run.
//!
//! A run follows the laboratory. The strands of a pool have `uneven` numbers of copies. A
//! *molecule* is one such copy, with the errors of its synthesis, and it may have `breaks`. What is
//! left of it is a *template*, and the `library` holds all templates. Each read, or each of
//! Illumina's `pairs`, is of a template that is drawn from there, with errors of its own. `run` has
//! the settings.

mod breaks;
mod library;
mod pairs;
mod run;
mod uneven;

pub use run::Sequencer;
