//! The parts of a spec, and the other questions that its outline answers.

use super::combinators::Combinator;
use super::named::{Builder, NamedCode};
use super::roles::{Parameter, Role};
use super::variants::{Argument, Spec};
use alloc::vec::Vec;

impl Spec {
    /// The named code that this spec is, unless it is a combinator.
    pub(super) fn named_code(&self) -> Option<&'static NamedCode> {
        let type_name = self.outline().type_name;
        NamedCode::all().find(|code| code.type_name == type_name)
    }

    /// The burst size of a named code, if it takes one.
    pub(super) fn burst_size(&self) -> Option<usize> {
        match self.outline().arguments[..] {
            [Argument::Burst(size) | Argument::Modelled(_, size)] => Some(size),
            _ => None,
        }
    }

    /// The code inside this spec, if this spec is a wrapper.
    pub(super) fn wrapped_code(&self) -> Option<&Self> {
        match self.outline().arguments[..] {
            [Argument::Wrapped(code), ..] => Some(code),
            _ => None,
        }
    }

    /// The parts directly inside this spec, each with the role that it must be able to take.
    pub(super) fn parts(&self) -> Vec<(&Self, Option<Role>)> {
        let mut parts = Vec::new();
        for argument in self.outline().arguments {
            match argument {
                Argument::Part(part, role) => parts.push((part, Some(role))),
                Argument::AnyRole(part) => parts.push((part, None)),
                Argument::Wrapped(code) => parts.push((code, Some(Role::Whole))),
                Argument::Levels(levels) => {
                    parts.extend(levels.iter().map(|level| (level, Some(Role::Whole))));
                }
                _ => {}
            }
        }
        parts
    }

    /// The composition that a named construction stands for, whose own parts are not expanded. It
    /// is `None` for any other spec, and for a burst size that the construction does not have.
    pub(super) fn expand(&self) -> Option<Self> {
        let size = self.burst_size()?;
        let code = self.named_code()?;
        let Builder::Alias(composition) = code.builder else { return None };
        code.sizes.contains(&size).then(|| composition(size))
    }

    /// Whether `test` holds for this spec or for any of its parts, including the parts of named
    /// constructions.
    pub fn any_part(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || self.expand().is_some_and(|spec| spec.any_part(test))
            || self.parts().iter().any(|(part, _)| part.any_part(test))
    }

    /// Visits this spec and then each of its parts, including the parts of named constructions.
    ///
    /// ```
    /// use burst_codes::Spec;
    ///
    /// let mut rows = Vec::new();
    /// Spec::AtMost(4).for_each_part(&mut |part| {
    ///     if let Spec::Interleaved { b, .. } = part {
    ///         rows.push(*b);
    ///     }
    /// });
    /// assert_eq!(rows, [3, 4]);
    /// ```
    pub fn for_each_part(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        if let Some(composition) = self.expand() {
            composition.for_each_part(visit);
        }
        for (part, _) in self.parts() {
            part.for_each_part(visit);
        }
    }

    /// Whether any part of this spec has a use for `setting`.
    #[doc(hidden)]
    pub fn reads(&self, setting: Parameter) -> bool {
        self.any_part(&|part| part.own_settings().contains(&setting))
    }

    /// The settings that this spec reads itself, without those that only its parts read.
    fn own_settings(&self) -> &'static [Parameter] {
        if let Some(code) = self.named_code() {
            return code.settings;
        }
        Combinator::of(self).map_or(&[], |combinator| combinator.settings)
    }

    /// The name of the paper's formula for a named code, and the burst size to evaluate it at.
    /// `burst_lab::bounds::Formula::of` gives the formula itself.
    #[doc(hidden)]
    pub fn formula(&self) -> Option<(&'static str, usize)> {
        if let Self::With(code, _) = self {
            return code.formula();
        }
        let formula_for = self.named_code()?.formula;
        formula_for(self.burst_size().unwrap_or(0))
    }
}
