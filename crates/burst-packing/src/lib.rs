#![doc = include_str!("../README.md")]

mod classes;
#[doc(hidden)]
pub mod lists;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod system;
