//! A spec as the Rust type that it mirrors.

use super::variants::{Argument, Outline, Spec};
use crate::params::Model;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// The longest tuple that `LevelIntersection` takes. A longer list of levels nests.
const MAX_TUPLE_LEN: usize = 8;

/// A named construction is written as the composition that it stands for, except where it is a
/// level. Settings are left out, since they are no part of a type.
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spec = self.without_settings();
        let composition = spec.expand();
        f.write_str(&composition.as_ref().unwrap_or(spec).unexpanded_text())
    }
}

impl Spec {
    /// The type of this spec with `name` in place of its [innermost](Self::innermost) code.
    #[doc(hidden)]
    pub fn name_around(&self, name: &str) -> String {
        let spec = self.without_settings();
        if spec.wrapped_code().is_none() {
            return name.into();
        }
        type_text(&spec.outline(), &|code| code.name_around(name))
    }

    fn without_settings(&self) -> &Self {
        match self {
            Self::With(code, _) => code.without_settings(),
            _ => self,
        }
    }

    /// The type, under its own name if it is a named construction.
    fn unexpanded_text(&self) -> String {
        type_text(&self.without_settings().outline(), &Self::to_string)
    }
}

/// The type of `outline`, whose parts are written by `part_text`.
fn type_text(outline: &Outline<'_>, part_text: &dyn Fn(&Spec) -> String) -> String {
    let mut arguments = Vec::new();
    for &argument in &outline.arguments {
        arguments.push(match argument {
            Argument::Part(part, _) | Argument::AnyRole(part) | Argument::Wrapped(part) => {
                part_text(part)
            }
            Argument::Levels(levels) => tuple_text(levels),
            Argument::Size(size) | Argument::Burst(size) | Argument::Redundancy(size) => {
                format!("U{size}")
            }
            Argument::PivotRow(0) => continue,
            Argument::PivotRow(row) => format!("Pivot<U{row}>"),
            Argument::Modelled(model, size) => format!("{}<U{size}>", model_type(model)),
            Argument::Replacing(more, fewer) => format!("Replacing<U{more}, U{fewer}>"),
        });
    }
    if arguments.is_empty() {
        return outline.type_name.into();
    }
    format!("{}<{}>", outline.type_name, arguments.join(", "))
}

fn tuple_text(levels: &[Spec]) -> String {
    if let [only] = levels {
        return format!("({},)", only.unexpanded_text());
    }
    // If the levels do not fit, the tuple's last place holds a tuple of the remaining ones.
    let own_len = if levels.len() > MAX_TUPLE_LEN { MAX_TUPLE_LEN - 1 } else { levels.len() };
    let (own, remaining) = levels.split_at(own_len);
    let mut members: Vec<String> = own.iter().map(Spec::unexpanded_text).collect();
    if !remaining.is_empty() {
        members.push(tuple_text(remaining));
    }
    format!("({})", members.join(", "))
}

fn model_type(model: Model) -> &'static str {
    match model {
        Model::Exact => "Exactly",
        Model::AtMost => "UpTo",
        Model::NonConsecutive => "Within",
        Model::Window => "AnyEdit",
    }
}
