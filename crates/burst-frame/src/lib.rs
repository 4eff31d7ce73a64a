#![doc = include_str!("../README.md")]
#![no_std]

// These serve `burst-stream`. They are no public API, and may change in any release.
#[doc(hidden)]
pub mod bare;
#[doc(hidden)]
pub mod beacon;
#[doc(hidden)]
pub mod name;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod wire;

mod sender;

pub use embedded_io;
pub use sender::Sender;
#[doc(inline)]
pub use wire::Wire;
