//! Reading the Rust type that a spec's `Display` writes.
//!
//! The parser is a serde format in which a variant's fields stand between angle brackets. So
//! `Spec` itself says what each combinator takes, and a new one needs nothing here.
//!
//! Some pieces of a type have another shape than their fields: a named code, a tuple of levels and
//! a pivot. The parser reads those itself, and then hands serde the finished value.

use super::{MODELS, SpecError, is_in_name};
use burst_codes::{Model, NamedCode, Parameter, Spec};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};
use serde::{Deserialize, Serialize};
use std::fmt;

/// No spec nests as deep, and a limit keeps the stack safe.
const MAX_DEPTH: usize = 64;

pub(super) fn parse(text: &str) -> Result<Spec, SpecError> {
    Parser { rest: text, depth: 0 }.whole().map_err(|mistake| mistake.located_in(text))
}

#[derive(Debug)]
struct Mistake {
    /// How much of the text follows it. A wrong size or role has no position.
    bytes_left: Option<usize>,
    cause: String,
}

impl Mistake {
    /// The error with its line and column. One without a position is put at the type's start.
    fn located_in(self, text: &str) -> SpecError {
        let bytes_left = self.bytes_left.unwrap_or(text.trim_start().len());
        let before = &text[..text.len() - bytes_left];
        let line = before.matches('\n').count() + 1;
        let before_in_line = before.rsplit('\n').next().unwrap_or_default();
        SpecError { line, column: before_in_line.chars().count() + 1, cause: self.cause }
    }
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

    /// Passes over `sign` if it comes next, and tells whether it did.
    fn takes(&mut self, sign: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(sign) else { return false };
        self.rest = rest;
        true
    }

    fn expect(&mut self, sign: &str) -> Result<(), Mistake> {
        if !self.takes(sign) {
            return Err(self.error(format_args!("expected `{sign}`")));
        }
        Ok(())
    }

    /// The next name without its path, which is empty if no name comes next, and the text after it.
    fn peek_name(&self) -> (&'a str, &'a str) {
        let rest = self.rest.trim_start();
        let path_len = rest.find(|found| !is_in_name(found) && found != ':').unwrap_or(rest.len());
        let (path, after) = rest.split_at(path_len);
        let name = path.trim_end_matches(':').rsplit(':').next().unwrap_or_default();
        (name, after)
    }

    /// What `read` makes of the next name, or else an error that says what is `wanted`.
    fn name<T>(&mut self, wanted: &str, read: impl Fn(&'a str) -> Option<T>) -> Result<T, Mistake> {
        let (name, after) = self.peek_name();
        let Some(value) = read(name) else {
            let shown = if name.is_empty() { after.get(..1).unwrap_or_default() } else { name };
            return Err(self.error(format_args!("expected {wanted}, found `{shown}`")));
        };
        self.rest = after;
        Ok(value)
    }

    /// Passes over the name `known` in any letter case if it comes next, and tells whether it did.
    fn takes_name(&mut self, known: &str) -> bool {
        let (name, after) = self.peek_name();
        if !name.eq_ignore_ascii_case(known) {
            return false;
        }
        self.rest = after;
        true
    }

    /// Passes over the name `known`, or else gives an error that says what is `wanted`.
    fn expect_name(&mut self, known: &str, wanted: &str) -> Result<(), Mistake> {
        self.name(wanted, |name| name.eq_ignore_ascii_case(known).then_some(()))
    }

    fn size(&mut self) -> Result<usize, Mistake> {
        self.name("a size such as `U4`", |name| name.trim_start_matches(['U', 'u']).parse().ok())
    }

    /// What `read` finds inside one more bracket.
    fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        if self.depth >= MAX_DEPTH {
            return Err(self.error("the type is nested too deeply"));
        }
        self.depth += 1;
        let found = read(self)?;
        self.depth -= 1;
        Ok(found)
    }

    /// What `read` finds between angle brackets.
    fn inside<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        self.expect("<")?;
        let found = self.nested(read)?;
        self.takes(",");
        self.expect(">")?;
        Ok(found)
    }

    /// The locating row that an interleaver names. It is row 0 if the type has no interleaver.
    fn pivot(&mut self) -> Result<usize, Mistake> {
        let has_interleaver = self.takes(",") && !self.rest.trim_start().starts_with('>');
        if !has_interleaver || self.takes_name("ArrayInterleaver") {
            return Ok(0);
        }
        self.expect_name("Pivot", "`Pivot<U1>` or the like")?;
        self.inside(Self::size)
    }

    /// A level, or a tuple of levels and of more tuples.
    fn levels(&mut self) -> Result<Vec<Spec>, Mistake> {
        if !self.takes("(") {
            return Ok(vec![Spec::deserialize(self)?]);
        }
        let mut levels = Vec::new();
        while !self.takes(")") {
            levels.extend(self.nested(Self::levels)?);
            if !self.takes(",") {
                self.expect(")")?;
                break;
            }
        }
        Ok(levels)
    }

    /// The spec of `code`, whose name has been read, with the arguments that follow.
    fn named(&mut self, code: &NamedCode) -> Result<Spec, Mistake> {
        let parameters = code.parameters();
        if parameters.contains(&Parameter::Model) {
            return self.inside(|parser| parser.with_model(code));
        }
        let has_size =
            parameters.contains(&Parameter::Burst) || parameters.contains(&Parameter::Redundancy);
        let size = if has_size { self.inside(Self::size)? } else { 1 };
        // The code ignores the arguments that it does not take.
        Ok(code.spec(Model::Exact, size))
    }

    /// The spec of `code` with the model that comes next, such as `UpTo<U8>`.
    fn with_model(&mut self, code: &NamedCode) -> Result<Spec, Mistake> {
        if code.type_name() == "Crc" && self.takes_name("Replacing") {
            return self.inside(|parser| {
                let more = parser.size()?;
                parser.expect(",")?;
                Ok(Spec::CrcReplacing(more, parser.size()?))
            });
        }
        let find =
            |name| MODELS.iter().find(|names| [names.as_value, names.as_type].contains(&name));
        let model = self.name("`Exactly`, `UpTo`, `Within` or `AnyEdit`", find)?.model;
        let size = self.inside(Self::size)?;
        Ok(code.spec(model, size))
    }

    /// The spec that is all of the text. A semicolon may follow, as in a type alias.
    fn whole(mut self) -> Result<Spec, Mistake> {
        let spec = Spec::deserialize(&mut self)?;
        self.takes(";");
        if !self.rest.trim().is_empty() {
            return Err(self.error("expected the end of the type"));
        }
        Ok(spec)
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
        if self.peek_name().0 == "With" {
            return Err(self.error(
                "a type has no settings, so write all of this spec in RON, \
                 as `With(Exact(4), (run: 8))`",
            ));
        }
        // `Code<C>` has the spec of `C`.
        if self.takes_name("Code") {
            return self.inside(|parser| parser.deserialize_enum(type_name, variants, visitor));
        }
        let is_known = |name: &str| NamedCode::find(name).is_some() || variants.contains(&name);
        let name = self.name("a code or a combinator", |name| is_known(name).then_some(name))?;
        if let Some(code) = NamedCode::find(name) {
            let spec = self.named(code)?;
            return replay(spec, |value| value.deserialize_enum(type_name, variants, visitor));
        }
        self.inside(|parser| visitor.visit_enum(Variant { name, parser }))
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_u64(self.size()? as u64)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        replay(self.levels()?, |levels| levels.deserialize_seq(visitor))
    }

    /// The one pair in a spec is the two sizes of `Replacing`.
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Mistake> {
        self.expect_name("Replacing", "`Replacing<U3, U1>` or the like")?;
        self.inside(|parser| visitor.visit_seq(Fields { names: &[], read: 0, parser }))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Mistake> {
        Err(self.error("a type cannot hold this, so write all of the spec in RON"))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct tuple_struct map struct identifier ignored_any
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
        let variant = seed.deserialize(self.name.into_deserializer())?;
        Ok((variant, self))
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
    /// The names of the fields, or none for those of a tuple.
    names: &'static [&'static str],
    /// How many fields have been read.
    read: usize,
    parser: &'p mut Parser<'a>,
}

impl<'de> de::SeqAccess<'de> for Fields<'_, '_> {
    type Error = Mistake;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Mistake> {
        let index = self.read;
        self.read += 1;
        if self.names.get(index) == Some(&"pivot") {
            let row = self.parser.pivot()?;
            return seed.deserialize(row.into_deserializer()).map(Some);
        }
        if index > 0 {
            self.parser.expect(",")?;
        }
        seed.deserialize(&mut *self.parser).map(Some)
    }
}
