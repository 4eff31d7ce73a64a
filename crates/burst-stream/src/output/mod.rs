//! The recovered file on its way to the caller, for both versions.

pub(crate) mod queue;
pub(crate) mod spill;
