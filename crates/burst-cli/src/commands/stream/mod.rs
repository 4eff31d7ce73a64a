//! `protect`, `corrupt --raw` and `recover`.

mod chunk;
pub mod corrupt;
mod feed;
mod file_chunks;
mod hints;
mod listen;
mod parity_tables;
pub mod protect;
mod pump;
pub mod recover;
mod wording;
