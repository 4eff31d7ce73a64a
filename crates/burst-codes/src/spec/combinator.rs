//! What is known of a combinator without building it.

use super::Spec;
use super::catalogue::COMBINATORS;
use super::named::Parameter;

/// A kind of [`Spec`] that is made of other specs. [`NamedCode`](crate::NamedCode) lists the kinds
/// that are not.
///
/// ```
/// use burst_codes::{Combinator, Spec};
///
/// let times = Combinator::all().find(|found| found.type_name() == "Times");
/// let example = times.expect("it is built in").example();
/// assert_eq!(example.to_string(), "Times<Helberg, U2>");
/// assert!(Combinator::of(&example).is_some());
/// assert!(Combinator::of(&Spec::Vt).is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Combinator {
    pub(super) type_name: &'static str,
    pub(super) description: &'static str,
    pub(super) example: fn() -> Spec,
    /// The settings that the combinator reads itself.
    pub(super) settings: &'static [Parameter],
}

impl Combinator {
    /// All combinators. Later releases add more at the end.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        COMBINATORS.iter().copied()
    }

    /// The outermost combinator of `spec`, unless that is a named code.
    pub fn of(spec: &Spec) -> Option<Self> {
        let type_name = spec.outline().type_name;
        Self::all().find(|combinator| combinator.type_name == type_name)
    }

    /// The name of the combinator's type and of its [`Spec`] variant, such as `Interleaved`.
    pub fn type_name(self) -> &'static str {
        self.type_name
    }

    /// One line on what the combinator makes.
    pub fn description(self) -> &'static str {
        self.description
    }

    /// A small code that is made with the combinator.
    pub fn example(self) -> Spec {
        (self.example)()
    }
}
