//! A spec as the Rust type that it mirrors.

use super::Spec;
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

/// Named constructions are spelt out, except as levels. Settings are no part of a type.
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
        match self.0 {
            Spec::RunLimited(code) => write!(f, "RunLimited<{code}>"),
            Spec::Interleaved { first, rest, b, pivot: 0 } => {
                write!(f, "Interleaved<{first}, {rest}, U{b}>")
            }
            Spec::Interleaved { first, rest, b, pivot } => {
                write!(f, "Interleaved<{first}, {rest}, U{b}, Pivot<U{pivot}>>")
            }
            Spec::DistinctColumns { first, rest, b } => {
                write!(f, "DistinctColumns<{first}, {rest}, U{b}>")
            }
            Spec::Scattered { row, b, span } => write!(f, "Scattered<{row}, U{b}, U{span}>"),
            Spec::LevelIntersection(levels) => write!(f, "LevelIntersection<{}>", Tuple(levels)),
            Spec::With(code, _) => Brief(code).fmt(f),
            Spec::Times(code, count) => write!(f, "Times<{code}, U{count}>"),
            Spec::Aligned(code, bits) => write!(f, "Aligned<{code}, U{bits}>"),
            Spec::Matched(code) => write!(f, "Matched<{code}>"),
            Spec::MaxRun(code, most) => write!(f, "MaxRun<{code}, U{most}>"),
            Spec::GcShare(code, least, most) => write!(f, "GcShare<{code}, U{least}, U{most}>"),
            named => match (named.entry().type_name(), named.arguments()) {
                (name, (Some(model), Some(b))) => write!(f, "{name}<{}<U{b}>>", model_type(model)),
                (name, (_, Some(b))) => write!(f, "{name}<U{b}>"),
                (name, _) => f.write_str(name),
            },
        }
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
