//! How an encoder meets a test of its words.

/// What an encoder does when a message's first word fails a test. A composition's wish travels down in the
/// parameters and back up in its `Constraint`, where the later variant wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Retry {
    /// Nothing, since every word passes.
    #[default]
    Never,
    /// It scrambles the message under the next seed.
    Seeds,
    /// It walks to a passing word that stands for the message, and sets a flag.
    Matching,
}
