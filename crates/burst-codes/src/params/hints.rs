//! What a combinator tells the parts that it builds.

/// What the parts of a composition must know of the whole, and cannot see for themselves.
///
/// A combinator sets hints with [`Params::hinting`](crate::Params::hinting) before it builds its
/// parts, and a part reads them with [`Params::hints`](crate::Params::hints). A part may ignore any
/// hint. A setting that the user has made goes before a hint.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let params = Params::new().hinting(|hints| hints.window = Some(5));
/// assert_eq!(Svt::build(64, &params)?.widest_window(), 5);
/// assert_eq!(Svt::build(64, &params.with_window(7))?.widest_window(), 7);
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// The run limit that a [`RunLimited`](crate::RunLimited) row should take.
    pub run_limit: RunLimitHint,
    /// The width of the window that a bounded row will be given.
    pub window: Option<usize>,
    /// The encoder is [`Matched`](crate::Matched). A screen then costs one bit even if it turns
    /// away nearly half of all words, so a part may let it turn away more.
    pub is_matched: bool,
    /// Words with a rival will not be sent, as in [`WithoutRivals`](crate::WithoutRivals). So a
    /// part need only be almost a code, and may save checksums.
    pub excludes_rivals: bool,
}

/// The run limit that a composition asks its rows to take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunLimitHint {
    /// The paper's limit for a row of that length.
    #[default]
    Paper,
    /// A slightly looser limit, which the row's encoder into a coset can meet.
    Encodable,
    /// This limit, as when the levels of an intersection share one.
    Given(usize),
}

impl RunLimitHint {
    pub(super) fn given(self) -> Option<usize> {
        match self {
            Self::Given(limit) => Some(limit),
            Self::Paper | Self::Encodable => None,
        }
    }
}

impl Hints {
    /// For a combinator whose rows do not encode by themselves, and so gain nothing by a looser
    /// limit.
    pub(crate) fn need_no_row_encoder(&mut self) {
        if self.run_limit == RunLimitHint::Encodable {
            self.run_limit = RunLimitHint::Paper;
        }
    }
}
