//! Reading the Rust type that a spec's `Display` writes.
//!
//! The parser is a serde format in which a variant's fields stand between angle brackets. So `Spec` itself
//! says what each combinator takes.

use super::{MODELS, SpecError, is_in_name};
use burst_codes::{Model, NamedCode, Parameter, Spec};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};
use serde::{Deserialize, Serialize};
use std::fmt;

/// No spec nests as deep, and a limit keeps the stack safe.
const MAX_DEPTH: usize = 64;

pub(super) fn parse(text: &str) -> Result<Spec, SpecError> {
    Parser { rest: text, depth: 0 }.whole().map_err(|Mistake { bytes_left, cause }| {
        let before = &text[..text.len() - bytes_left.unwrap_or(text.trim_start().len())];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        SpecError { line: before.matches('\n').count() + 1, column, cause }
    })
}

#[derive(Debug)]
struct Mistake {
    /// How much of the text follows it. A wrong size or role has no position.
    bytes_left: Option<usize>,
    cause: String,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Mistake {}

impl de::Error for Mistake {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self { bytes_left: None, cause: cause.to_string() }
    }
}

struct Parser<'a> {
    rest: &'a str,
    /// How many brackets are open.
    depth: usize,
}

impl<'a> Parser<'a> {
    fn error(&self, cause: impl fmt::Display) -> Mistake {
        Mistake { bytes_left: Some(self.rest.trim_start().len()), cause: cause.to_string() }
    }

    fn takes(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), Mistake> {
        if self.takes(sign) { Ok(()) } else { Err(self.error(format_args!("expected `{sign}`"))) }
    }

    /// What `read` makes of the next name, without its path, or else an error that says what is `wanted`.
    fn name<T>(&mut self, wanted: &str, read: impl Fn(&'a str) -> Option<T>) -> Result<T, Mistake> {
        let rest = self.rest.trim_start();
        let (path, later) = rest
            .split_at(rest.find(|found| !is_in_name(found) && found != ':').unwrap_or(rest.len()));
        let name = path.trim_end_matches(':').rsplit(':').next().unwrap_or_default();
        let shown = if name.is_empty() { later.get(..1).unwrap_or_default() } else { name };
        let found = read(name)
            .ok_or_else(|| self.error(format_args!("expected {wanted}, found `{shown}`")))?;
        self.rest = later;
        Ok(found)
    }

    fn size(&mut self) -> Result<usize, Mistake> {
        self.name("a size such as `U4`", |name| name.trim_start_matches(['U', 'u']).parse().ok())
    }

    fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        if self.depth >= MAX_DEPTH {
            return Err(self.error("the type is nested too deeply"));
        }
        self.depth += 1;
        read(self).inspect(|_| self.depth -= 1)
    }

    /// What `read` finds between angle brackets.
    fn inside<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        self.expect("<")?;
        let found = self.nested(read)?;
        self.takes(",");
        self.expect(">").map(|()| found)
    }

    fn pivot(&mut self) -> Result<usize, Mistake> {
        if !self.takes(",") || self.rest.trim_start().starts_with('>') {
            return Ok(0);
        }
        let is_pivot = |name: &str| {
            ["ArrayInterleaver", "Pivot"].iter().position(|known| known.eq_ignore_ascii_case(name))
        };
        match self.name("`Pivot<U1>` or the like", is_pivot)? {
            0 => Ok(0),
            _ => self.inside(Self::size),
        }
    }

    /// A level, or a tuple of levels and of more tuples.
    fn levels(&mut self) -> Result<Vec<Spec>, Mistake> {
        if !self.takes("(") {
            return Spec::deserialize(self).map(|level| vec![level]);
        }
        let mut levels = Vec::new();
        while !self.takes(")") {
            levels.extend(self.nested(Self::levels)?);
            if !self.takes(",") {
                return self.expect(")").map(|()| levels);
            }
        }
        Ok(levels)
    }

    fn named(&mut self, code: &NamedCode) -> Result<Spec, Mistake> {
        let parameters = code.parameters();
        let (model, burst) = if parameters.contains(&Parameter::Model) {
            let model_of =
                |name| MODELS.iter().find(|model| model.1.contains(&name)).map(|model| model.0);
            self.inside(|types| {
                Ok((
                    types.name("`Exactly`, `UpTo`, `Within` or `AnyEdit`", model_of)?,
                    types.inside(Self::size)?,
                ))
            })?
        } else {
            let has_size = [Parameter::Burst, Parameter::Redundancy]
                .iter()
                .any(|size| parameters.contains(size));
            (Model::Exact, if has_size { self.inside(Self::size)? } else { 1 })
        };
        Ok(code.spec(model, burst))
    }

    fn whole(mut self) -> Result<Spec, Mistake> {
        let spec = Spec::deserialize(&mut self)?;
        self.takes(";");
        match self.rest.trim() {
            "" => Ok(spec),
            _ => Err(self.error("expected the end of the type")),
        }
    }
}

/// Has `read` take a value that has been parsed already.
fn replay<T>(
    value: impl Serialize,
    read: impl FnOnce(serde_json::Value) -> serde_json::Result<T>,
) -> Result<T, Mistake> {
    serde_json::to_value(value).and_then(read).map_err(de::Error::custom)
}

impl<'de> Deserializer<'de> for &mut Parser<'_> {
    type Error = Mistake;

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        type_name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        if self.rest.trim_start().split(|found| !is_in_name(found)).next() == Some("With") {
            return Err(self.error("a type has no settings, so write all of this spec in RON, as `With(Exact(4), (run: 8))`"));
        }
        let is_known = |name: &&str| {
            NamedCode::find(name).is_some()
                || variants.contains(name)
                || name.eq_ignore_ascii_case("Code")
        };
        let name = self.name("a code or a combinator", |name| Some(name).filter(is_known))?;
        match NamedCode::find(name) {
            Some(code) => replay(self.named(code)?, |spec| {
                spec.deserialize_enum(type_name, variants, visitor)
            }),
            None if variants.contains(&name) => {
                self.inside(|parser| visitor.visit_enum(Variant { name, parser }))
            }
            None => self.inside(|parser| parser.deserialize_enum(type_name, variants, visitor)),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_u64(self.size()? as u64)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        replay(self.levels()?, |levels| levels.deserialize_seq(visitor))
    }

    /// The one pair in a spec is the two sizes of `Replacing`.
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Mistake> {
        self.name("`Replacing<U3, U1>` or the like", |name| {
            name.eq_ignore_ascii_case("Replacing").then_some(())
        })?;
        self.inside(|parser| visitor.visit_seq(Fields { names: &[], read: 0, parser }))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Mistake> {
        Err(self.error("a type cannot hold this, so write all of the spec in RON"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct tuple_struct map struct identifier ignored_any
    }
}

/// A combinator whose name and opening bracket have been read.
struct Variant<'p, 'a> {
    name: &'a str,
    parser: &'p mut Parser<'a>,
}

impl<'de> de::EnumAccess<'de> for Variant<'_, '_> {
    type Error = Mistake;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Mistake> {
        seed.deserialize(self.name.into_deserializer()).map(|variant| (variant, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, '_> {
    type Error = Mistake;

    fn unit_variant(self) -> Result<(), Mistake> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Mistake> {
        seed.deserialize(self.parser)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Mistake> {
        self.struct_variant(&[], visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        visitor.visit_seq(Fields { names, read: 0, parser: self.parser })
    }
}

/// The fields of a combinator, with commas between them.
struct Fields<'p, 'a> {
    names: &'static [&'static str],
    read: usize,
    parser: &'p mut Parser<'a>,
}

impl<'de> de::SeqAccess<'de> for Fields<'_, '_> {
    type Error = Mistake;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mistake> {
        self.read += 1;
        if self.names.get(self.read - 1) == Some(&"pivot") {
            return seed.deserialize(self.parser.pivot()?.into_deserializer()).map(Some);
        }
        if self.read > 1 {
            self.parser.expect(",")?;
        }
        seed.deserialize(&mut *self.parser).map(Some)
    }
}
