//! Telling a caller how far a reader has come.

/// Is told a stage, how much of it is done, and how much there is.
pub(super) type Progress<'a> = &'a (dyn Fn(&str, u64, u64) + Sync);
