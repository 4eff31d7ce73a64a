//! Construction 2 with no run limit and with narrow windows: a VT row, and SVT rows whose moduli are a few columns.
//!
//! That is no code by itself, but most of its words have no rival. This is the fused path of `Interleaved` inside
//! `WithoutRivals`, which otherwise searches. Both the decoder and the test rest on one fact. Call the place of a burst
//! its *gap*, and let v be the b bits in the gap, one of each row. Moving the gap past a bit that equals its row's v changes
//! nothing. Moving it past any other bit changes that row's sum by one, always with the same sign.

mod decoding;
mod rivals;
mod windows;

pub(super) use rivals::GapWalk;
pub(super) use windows::windows;

use crate::components::Vt;
use crate::traits::RowKind;
use alloc::vec::Vec;
use burst_bits as kernels;

#[derive(Clone, Debug)]
pub(super) struct Narrow {
    length: usize,
    first: Vt,
    /// The modulus of each row but the first.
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
        let first = Vt::with_modulus(kernels::row_len(length, rows.len(), 0), *modulus).ok()?;
        Some(Self { length, first, windows: rest.iter().map(window).collect::<Option<_>>()? })
    }
}

/// The position at which the first burst begins that takes the first row's bit from `column`.
fn first_start(column: usize, rows: usize) -> usize {
    (column * rows + 1).saturating_sub(rows)
}
