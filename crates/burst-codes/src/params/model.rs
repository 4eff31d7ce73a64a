//! The four error models, as values.

use serde::{Deserialize, Serialize};

/// What a burst of size b may do. As types these are [`Exactly`](crate::Exactly),
/// [`UpTo`](crate::UpTo), [`Within`](crate::Within) and [`AnyEdit`](crate::AnyEdit), and a spec
/// takes either name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// It deletes or inserts exactly b neighbouring bits.
    #[serde(alias = "Exactly", alias = "exact")]
    Exact,
    /// It deletes or inserts 1 to b neighbouring bits.
    #[serde(alias = "UpTo", alias = "at-most")]
    AtMost,
    /// It deletes some of b neighbouring bits, or inserts bits that end up within b.
    #[serde(alias = "Within", alias = "non-consecutive")]
    NonConsecutive,
    /// It replaces up to b neighbouring bits by up to b others: bits are lost, added and flipped
    /// together. This takes in every (t, s)-burst with t and s at most b. It has nothing to do with
    /// the window of a bounded row, so [`ANY_EDIT`](Self::ANY_EDIT) is the clearer name.
    #[serde(alias = "AnyEdit", alias = "window", alias = "any-edit")]
    Window,
}

impl Model {
    /// [`Window`](Self::Window), by the name that it has as a type.
    pub const ANY_EDIT: Self = Self::Window;
}
