//! `protect`, `corrupt --raw` and `recover`.

pub mod corrupt;
mod feed;
mod hints;
mod listen;
pub mod protect;
mod pump;
pub mod recover;
mod wording;
