//! Telling a caller how far a reader has come.

use crate::format::InnerCode;
use crate::writing::Observer;
use std::sync::Arc;

/// Is told a stage, how much of it is done, and how much there is.
pub(super) type Progress<'a> = &'a (dyn Fn(&str, u64, u64) + Sync);

/// The stage in which the reader looks for pools. It cannot say how far it has come.
pub(super) const RECOGNISING: &str = "recognising pools";

/// A `code` that tells `observer` whenever it is built.
///
/// The search for a pool builds the code for each length of strand that it tries. So an observer
/// that wants to stop the search gets its turn at each length.
pub(super) fn observed(code: &InnerCode, observer: &Arc<Observer>) -> InnerCode {
    let code = Arc::clone(code);
    let observer = Arc::clone(observer);
    Arc::new(move |length, redundancy| {
        observer(RECOGNISING, 0, 1);
        code(length, redundancy)
    })
}
