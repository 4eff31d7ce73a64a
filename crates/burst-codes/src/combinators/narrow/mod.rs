//! Construction 2 with no run limit and with narrow windows: a VT row, and SVT rows whose moduli
//! are a few columns.
//!
//! That is no code by itself, but most of its words have no rival. This is the fused path of
//! `Interleaved` inside `WithoutRivals`, which otherwise searches.
//!
//! Both the decoder and the rival test rest on one fact. Call the b bits of a burst its *gap*,
//! which holds one bit of each row. Sliding the gap past a bit that equals the gap's bit of that
//! row changes nothing. Sliding it past any other bit changes that row's sum by one, always with
//! the same sign.
//!
//! | file | job |
//! | --- | --- |
//! | `rivals.rs` | tells whether a word has a rival, and draws an example of the fact above |
//! | `decoding.rs` | finds the burst |
//! | `windows.rs` | chooses the moduli, so that few enough words have a rival |
//! | `chances.rs` | the chances behind that choice |
//! | `symbols/` | the decoder and the rival test for rows of symbols |

mod chances;
mod decoding;
mod rivals;
mod symbols;
mod windows;

pub(super) use rivals::GapWalk;
pub(super) use symbols::NarrowSymbols;
pub(super) use windows::{Array, windows};

use crate::components::Vt;
use crate::traits::RowKind;
use alloc::vec::Vec;
use burst_bits as kernels;

/// The rows of such an array.
#[derive(Clone, Debug)]
pub(super) struct Narrow {
    length: usize,
    first: Vt,
    /// The window of each row but the first, which is the modulus of that row's sum.
    windows: Vec<usize>,
}

impl Narrow {
    /// For the paper's array with these rows, if the first is a VT code and the others are SVT.
    pub(super) fn new(length: usize, rows: &[RowKind]) -> Option<Self> {
        let [RowKind::Vt { modulus, run_limit: None }, rest @ ..] = rows else {
            return None;
        };
        let window = |row: &RowKind| match row {
            RowKind::Svt { window } => Some(*window),
            _ => None,
        };
        let windows = rest.iter().map(window).collect::<Option<_>>()?;
        let first = Vt::with_modulus(kernels::row_len(length, rows.len(), 0), *modulus).ok()?;
        Some(Self { length, first, windows })
    }
}

/// Where the earliest burst begins that takes the first row's bit from `column`. It ends with that
/// bit, unless it begins the word.
fn first_start(column: usize, rows: usize) -> usize {
    (column * rows + 1).saturating_sub(rows)
}
