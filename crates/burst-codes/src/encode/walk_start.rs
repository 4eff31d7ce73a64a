//! Trying the start of a walk before the walk is asked.
//!
//! The [walk](crate::embedding::walk) deals each limited row out of the word, to look for a long
//! run. For most messages it finds none, and gives the word that it started from. The checksums for
//! the tail then deal the same rows, and look again.
//!
//! If the checksums turn away every word that the walk would change, the first look can be saved:
//! a start that has checksums is the walk's word.

use crate::embedding::walk::Walk;
use crate::embedding::{Constraint, LimitedRow};
use crate::traits::{Family, Parts, RowKind, StandardRow};
use crate::word::{Bits, Word};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
pub(super) struct WalkStart {
    length: usize,
}

impl WalkStart {
    /// There is none unless a walk meets `constraint`, and `family` is known to test its limits. A
    /// user's family may declare limits that its checksums do not test.
    pub(super) fn of(family: &dyn Family, constraint: &Constraint) -> Option<Self> {
        let declared = constraint.limited_rows();
        let tested = tested_limits(family);
        let is_walked = constraint.shaper().is_none() && Walk::meets_exactly(declared);
        let are_tested = declared.iter().all(|limit| tested.contains(limit));
        (is_walked && are_tested).then_some(Self { length: family.length() })
    }

    /// Sets `body` to the start of the walk for `message`, which has the right length.
    #[inline]
    pub(super) fn write(self, message: &Bits, body: &mut Word) {
        Walk::start(message, self.length - message.len(), body);
    }
}

/// The run limits of the library's own rows in `family`, whose checksums test them.
fn tested_limits(family: &dyn Family) -> Vec<LimitedRow> {
    match family.parts() {
        Parts::Levels(levels) => {
            levels.into_iter().flat_map(|level| tested_limits(level)).collect()
        }
        Parts::Rows(rows, interleaver) if interleaver.is_array() => {
            let limit_of = |(index, row): (usize, &&dyn Family)| {
                let StandardRow(RowKind::Vt { run_limit, .. }) = row.standard_row()? else {
                    return None;
                };
                LimitedRow::new(index, rows.len(), run_limit?).ok()
            };
            rows.iter().enumerate().filter_map(limit_of).collect()
        }
        _ => Vec::new(),
    }
}
