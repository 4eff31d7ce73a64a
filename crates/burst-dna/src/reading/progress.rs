//! Telling a caller how far a reader has come.

use crate::format::InnerCode;
use crate::writing::Observer;
use std::sync::Arc;

/// Is told a stage, how much of it is done, and how much there is.
pub(super) type Progress<'a> = &'a (dyn Fn(&str, u64, u64) + Sync);

/// Tells `observer` that `stage` begins, and returns a `code` that repeats this whenever it is
/// built.
///
/// The search for a pool cannot say how far it has come, but it builds the code for each length of
/// strand that it tries. So an observer that wants to stop the search gets its turn at each length.
pub(super) fn observed(
    code: &InnerCode,
    observer: &Arc<Observer>,
    stage: &'static str,
) -> InnerCode {
    observer(stage, 0, 1);
    let code = Arc::clone(code);
    let observer = Arc::clone(observer);
    Arc::new(move |length, redundancy| {
        observer(stage, 0, 1);
        code(length, redundancy)
    })
}
