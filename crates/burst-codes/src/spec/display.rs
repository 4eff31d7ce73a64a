//! A spec as the Rust type that it mirrors.

use super::Spec;
use super::combinator::Field;
use crate::params::Model;
use core::fmt;

fn model_type(model: Model) -> &'static str {
    match model {
        Model::Exact => "Exactly",
        Model::AtMost => "UpTo",
        Model::NonConsecutive => "Within",
        Model::Window => "AnyEdit",
    }
}

/// A named construction is written as the composition that it stands for, except where it is a level. Settings are
/// left out, since they are no part of a type.
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::With(code, _) => code.fmt(f),
            _ => Brief(self.expand().as_ref().unwrap_or(self)).fmt(f),
        }
    }
}

struct Brief<'a>(&'a Spec);

impl fmt::Display for Brief<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Spec::With(code, _) = self.0 {
            return Brief(code).fmt(f);
        }
        f.write_str(self.0.entry().type_name())?;
        let (mut before, mut closing) = ("<", "");
        for (name, field) in self.0.fields() {
            match (name, field) {
                ("pivot", Field::Size(0)) | (_, Field::Settings) => continue,
                ("pivot", Field::Size(row)) => write!(f, "{before}Pivot<U{row}>"),
                (_, Field::Size(size)) => write!(f, "{before}U{size}"),
                (_, Field::Replacing(more, fewer)) => {
                    write!(f, "{before}Replacing<U{more}, U{fewer}>")
                }
                (_, Field::Part(part)) => write!(f, "{before}{part}"),
                (_, Field::Parts(parts)) => write!(f, "{before}{}", Tuple(parts)),
                // In the type, the size that follows is an argument of the model, as in `UpTo<U8>`.
                (_, Field::Model(model)) => {
                    write!(f, "{before}{}", model_type(model))?;
                    (before, closing) = ("<", ">>");
                    continue;
                }
            }?;
            (before, closing) = (", ", closing.max(">"));
        }
        f.write_str(closing)
    }
}

/// A tuple holds up to eight levels, so a longer list nests.
struct Tuple<'a>(&'a [Spec]);

impl fmt::Display for Tuple<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (own, nested) = self.0.split_at(if self.0.len() > 8 { 7 } else { self.0.len() });
        f.write_str("(")?;
        for (index, level) in own.iter().enumerate() {
            write!(f, "{}{}", if index > 0 { ", " } else { "" }, Brief(level))?;
        }
        match (own.len(), nested) {
            (1, _) => f.write_str(",)"),
            (_, []) => f.write_str(")"),
            _ => write!(f, ", {})", Tuple(nested)),
        }
    }
}
