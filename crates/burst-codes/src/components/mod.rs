//! The codes that the constructions are made of.
//!
//! [`Vt`], [`Levenshtein`] and [`C21`] correct a slip anywhere, and [`RunLimited`] makes them tell where it
//! was. [`Svt`] and [`TwoPosition`] are cheaper, but must be told. [`Crc`] and [`Certified`] correct a whole
//! burst. [`Checksum`] and [`Searched`] turn a first draft into something that decodes, and
//! [`Screened`] keeps any code's words to a condition.

mod alternating;
mod c21;
mod crc;
mod levenshtein;
mod run_limited;
mod screened;
mod searched;
mod sums;
mod svt;
mod two_position;
mod vt;

pub use alternating::Alternating;
pub use c21::C21;
pub use crc::{Certified, Crc};
pub use levenshtein::Levenshtein;
pub use run_limited::RunLimited;
pub use screened::Screened;
pub use searched::{Checksum, Searched, SearchedWindow};
pub use svt::Svt;
pub use two_position::TwoPosition;
pub use vt::Vt;
