//! The codes that the constructions are made of.
//!
//! [`Vt`], [`Levenshtein`] and [`C21`] correct a slip anywhere, and [`RunLimited`] makes them tell
//! where it was. [`Svt`] and [`TwoPosition`] are cheaper, but must be told. [`Crc`] and
//! [`Certified`] correct a whole burst. [`Checksum`] and [`Searched`] turn a first draft into
//! something that decodes, and [`Screened`] keeps any code's words to a condition.
//!
//! Beyond the paper, [`DiffVt`] and [`DiffSvt`] are the two kinds of row over any alphabet.
//! [`SingleEdit`] corrects a flipped bit too, and [`Helberg`] several bits anywhere. [`CommaFree`]
//! is a baseline. [`Tree`] takes any number of errors, and is decoded by probability.
//! [`PatternLocator`] tells where a burst was, and corrects nothing. [`WordList`] makes a code of
//! any list of words.

mod alternating;
mod c21;
mod checksum;
mod comma_free;
mod crc;
mod diff_svt;
mod diff_vt;
mod digits;
mod helberg;
mod levenshtein;
mod pattern_locator;
mod rival_search;
mod run_limited;
mod screened;
mod searched;
mod single_edit;
mod sums;
mod svt;
mod tree;
mod two_position;
mod vt;
pub(crate) mod without_rivals;
// Clones of a list share its words through `Arc`, which the smallest processors lack.
#[cfg(target_has_atomic = "ptr")]
mod word_list;

pub use alternating::Alternating;
pub use c21::C21;
pub use checksum::Checksum;
pub use comma_free::CommaFree;
pub use crc::{Certified, Crc};
pub use diff_svt::DiffSvt;
pub use diff_vt::DiffVt;
pub use helberg::Helberg;
pub use levenshtein::Levenshtein;
pub use pattern_locator::PatternLocator;
pub use run_limited::RunLimited;
pub use screened::Screened;
pub use searched::{Searched, SearchedWindow};
pub use single_edit::SingleEdit;
pub use svt::Svt;
pub use tree::Tree;
pub use two_position::TwoPosition;
pub use vt::Vt;
#[cfg(target_has_atomic = "ptr")]
pub use word_list::WordList;
