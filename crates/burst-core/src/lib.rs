#![doc = include_str!("../README.md")]
#![no_std]

#[doc(hidden)]
pub mod noise;
#[doc(hidden)]
pub mod polynomial;
