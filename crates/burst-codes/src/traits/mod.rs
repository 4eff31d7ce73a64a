//! What a code is: a family of cosets, and the correctors that it may add.

mod burst_code;
pub(crate) mod family;
mod row_code;
mod slip;
mod trellis;

pub use burst_code::{BurstCode, Correction};
pub(crate) use burst_code::{check_and_correct, confirm, length_change};
pub use family::{Family, Parts};
pub use row_code::{BoundedDeletionCode, SingleDeletionCode};
pub(crate) use row_code::{forward_single_deletion_code, locate_unchecked, undo_slip};
pub use slip::{Slip, Window};
pub(crate) use slip::{apply_slip, slip_in};
pub use trellis::{Count, Trellis, count_by_state};
pub(crate) use trellis::{Product, sum_counts};
