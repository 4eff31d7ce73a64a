#![doc = include_str!("../README.md")]

mod annealing;
mod classes;
mod graph;
#[doc(hidden)]
pub mod lists;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod symmetry;
#[doc(hidden)]
pub mod system;
mod trial;
