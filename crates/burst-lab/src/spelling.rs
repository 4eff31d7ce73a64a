//! A composition in any of its three spellings: RON, JSON, or the Rust type.

use burst_codes::{Model, NamedCode, Parameter, Spec};
use serde::Deserialize;
use std::fmt;

const COMBINATORS: [&str; 12] = [
    "RunLimited",
    "Interleaved",
    "DistinctColumns",
    "Scattered",
    "LevelIntersection",
    "Times",
    "Aligned",
    "MaxRun",
    "GcShare",
    "Matched",
    "With",
    "CodeSpec",
];

/// The models as values and as types. Where a value is also the name of a code, it is spelt alike.
const MODELS: [(Model, [&str; 2]); 4] = [
    (Model::Exact, ["Exact", "Exactly"]),
    (Model::AtMost, ["AtMost", "UpTo"]),
    (Model::NonConsecutive, ["NonConsecutive", "Within"]),
    (Model::Window, ["Window", "AnyEdit"]),
];

/// Why a text is no spec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecError {
    line: usize,
    column: usize,
    cause: String,
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.cause)
    }
}

impl std::error::Error for SpecError {}

/// A `CodeSpec` that is not checked yet, since the caller may have another length or other settings.
#[derive(Deserialize)]
#[serde(rename = "CodeSpec", deny_unknown_fields)]
struct Sized {
    n: usize,
    code: Spec,
}

/// Reads a spec in RON, in JSON or as the Rust type, and the length if the text has one. Names may be
/// in any letter case. `#` and `//` begin a comment, and `/* */` encloses one.
///
/// ```
/// use burst_codes::Spec;
/// use burst_lab::parse_spec;
///
/// for text in ["Exact(4) /* #3 */", r#"{"exact": 4}"#, "Exact<U4>"] {
///     assert_eq!(parse_spec(text)?, (Spec::Exact(4), None));
/// }
/// assert_eq!(parse_spec("(n: 64, code: VT)")?, (Spec::Vt, Some(64)));
/// # Ok::<(), burst_lab::SpecError>(())
/// ```
pub fn parse_spec(text: &str) -> Result<(Spec, Option<usize>), SpecError> {
    let text = with_names_as_written(&without_comments(text));
    let (opening, sized) = (text.trim_start(), |sized: Sized| (sized.code, Some(sized.n)));
    if text.contains('<') || text.contains("::") {
        return Types { text: &text, rest: &text }.whole().map(|spec| (spec, None));
    }
    if opening.starts_with(['{', '"']) {
        let parsed = match text.contains("\"code\"") {
            true => serde_json::from_str(&text).map(sized),
            false => serde_json::from_str(&text).map(|spec| (spec, None)),
        };
        return parsed.map_err(|error| {
            let cause = error.to_string().split(" at line ").next().unwrap_or_default().into();
            SpecError { line: error.line().max(1), column: error.column().max(1), cause }
        });
    }
    let parsed = match opening.starts_with('(') || opening.starts_with("CodeSpec") {
        true => ron::from_str(&text).map(sized),
        false => ron::from_str(&text).map(|spec| (spec, None)),
    };
    parsed.map_err(|error| SpecError {
        line: error.span.start.line,
        column: error.span.start.col,
        cause: error.code.to_string(),
    })
}

/// Spaces take the comments' place, so that an error's line and column are right. A comment that is
/// never closed stays, for the parser to refuse.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let comment = match first {
            '#' | '/' if first == '#' || rest.starts_with("//") => {
                Some(rest.find('\n').unwrap_or(rest.len()))
            }
            '/' if rest.starts_with("/*") => match block_comment(rest) {
                None => return kept + rest,
                length => length,
            },
            _ => None,
        };
        let (piece, later) = rest.split_at(comment.unwrap_or(first.len_utf8()));
        kept.extend(
            piece.chars().map(|found| if comment.is_some() && found != '\n' { ' ' } else { found }),
        );
        rest = later;
    }
    kept
}

/// The length of the comment that `text` begins with. Such comments nest.
fn block_comment(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    while at == 0 || depth > 0 {
        let change = match text.as_bytes().get(at..at + 2)? {
            b"/*" => 1,
            b"*/" => -1,
            _ => 0,
        };
        (depth, at) = (depth + change, at + if change == 0 { 1 } else { 2 });
    }
    Some(at)
}

fn is_in_name(found: char) -> bool {
    found.is_ascii_alphanumeric() || "_-".contains(found)
}

/// Gives each name the letter case that the parsers want, which is lower case for all but a variant.
fn with_names_as_written(text: &str) -> String {
    let variants = NamedCode::all()
        .map(NamedCode::type_name)
        .chain(COMBINATORS)
        .chain(MODELS.iter().flat_map(|model| model.1));
    let (mut written, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(is_in_name) {
        let end = rest[start..]
            .find(|found| !is_in_name(found))
            .map_or(rest.len(), |length| start + length);
        let (name, later) = (&rest[start..end], &rest[end..]);
        // `window` is a setting too.
        let is_key = later.trim_start_matches('"').trim_start().starts_with(':');
        let variant = variants
            .clone()
            .find(|variant| variant.eq_ignore_ascii_case(name))
            .filter(|&variant| variant != "Window" || !is_key);
        written.push_str(&rest[..start]);
        match variant {
            Some(variant) => written.push_str(variant),
            None if is_key || name.contains('-') => written.push_str(&name.to_ascii_lowercase()),
            None => written.push_str(name),
        }
        rest = later;
    }
    written + rest
}

/// A parser of the Rust types that a spec's `Display` writes.
struct Types<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Types<'a> {
    /// No spec nests as deep, and a limit keeps the stack safe.
    const MAX_DEPTH: usize = 64;

    fn error(&self, cause: impl fmt::Display) -> SpecError {
        let before = &self.text[..self.text.len() - self.rest.trim_start().len()];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        SpecError { line: before.matches('\n').count() + 1, column, cause: cause.to_string() }
    }

    fn takes(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), SpecError> {
        if self.takes(sign) { Ok(()) } else { Err(self.error(format_args!("expected `{sign}`"))) }
    }

    /// What `read` makes of the next name, without its path, or else an error that says what is `wanted`.
    fn name<T>(
        &mut self,
        wanted: &str,
        read: impl Fn(&'a str) -> Option<T>,
    ) -> Result<T, SpecError> {
        let rest = self.rest.trim_start();
        let (path, later) = rest
            .split_at(rest.find(|found| !is_in_name(found) && found != ':').unwrap_or(rest.len()));
        let name = path.trim_end_matches(':').rsplit(':').next().unwrap_or_default();
        let found = read(name)
            .ok_or_else(|| self.error(format_args!("expected {wanted}, found `{name}`")))?;
        self.rest = later;
        Ok(found)
    }

    fn size(&mut self) -> Result<usize, SpecError> {
        self.name("a size such as `U4`", |name| name.trim_start_matches(['U', 'u']).parse().ok())
    }

    /// What `read` finds between angle brackets.
    fn inside<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, SpecError>,
    ) -> Result<T, SpecError> {
        self.expect("<")?;
        let found = read(self)?;
        self.takes(",");
        self.expect(">").map(|()| found)
    }

    /// A part, and the comma behind it.
    fn part(&mut self, depth: usize) -> Result<Box<Spec>, SpecError> {
        let part = self.spec(depth)?;
        self.expect(",").map(|()| Box::new(part))
    }

    fn pivot(&mut self) -> Result<usize, SpecError> {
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
    fn levels(&mut self, depth: usize) -> Result<Vec<Spec>, SpecError> {
        if depth > Self::MAX_DEPTH || !self.takes("(") {
            return self.spec(depth).map(|level| vec![level]);
        }
        let mut levels = Vec::new();
        while !self.takes(")") {
            levels.extend(self.levels(depth + 1)?);
            if !self.takes(",") {
                return self.expect(")").map(|()| levels);
            }
        }
        Ok(levels)
    }

    fn spec(&mut self, depth: usize) -> Result<Spec, SpecError> {
        if depth > Self::MAX_DEPTH {
            return Err(self.error("the type is nested too deeply"));
        }
        if self.rest.trim_start().starts_with("With") {
            return Err(self.error("a type has no settings, so write all of this spec in RON, as `With(Exact(4), (run: 8))`"));
        }
        let is_known = |name: &&str| {
            NamedCode::find(name).is_some()
                || COMBINATORS[..10].contains(name)
                || name.eq_ignore_ascii_case("Code")
        };
        let (name, depth) =
            (self.name("a code or a combinator", |name| Some(name).filter(is_known))?, depth + 1);
        if let Some(code) = NamedCode::find(name) {
            return self.named(code);
        }
        self.inside(|types| {
            Ok(match name {
                "RunLimited" => Spec::RunLimited(Box::new(types.spec(depth)?)),
                "Matched" => Spec::Matched(Box::new(types.spec(depth)?)),
                "Interleaved" => Spec::Interleaved {
                    first: types.part(depth)?,
                    rest: types.part(depth)?,
                    b: types.size()?,
                    pivot: types.pivot()?,
                },
                "DistinctColumns" => Spec::DistinctColumns {
                    first: types.part(depth)?,
                    rest: types.part(depth)?,
                    b: types.size()?,
                },
                "Scattered" => Spec::Scattered {
                    row: types.part(depth)?,
                    b: types.size()?,
                    span: types.expect(",").and_then(|()| types.size())?,
                },
                "LevelIntersection" => Spec::LevelIntersection(types.levels(depth)?),
                "Times" => Spec::Times(types.part(depth)?, types.size()?),
                "Aligned" => Spec::Aligned(types.part(depth)?, types.size()?),
                "MaxRun" => Spec::MaxRun(types.part(depth)?, types.size()?),
                "GcShare" => Spec::GcShare(
                    types.part(depth)?,
                    types.size()?,
                    types.expect(",").and_then(|()| types.size())?,
                ),
                _ => types.spec(depth)?,
            })
        })
    }

    fn named(&mut self, code: &NamedCode) -> Result<Spec, SpecError> {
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
            (
                Model::Exact,
                if parameters.contains(&Parameter::Burst) { self.inside(Self::size)? } else { 1 },
            )
        };
        Ok(code.spec(model, burst))
    }

    fn whole(mut self) -> Result<Spec, SpecError> {
        let spec = self.spec(0)?;
        self.takes(";");
        if !self.rest.trim().is_empty() {
            return Err(self.error("expected the end of the type"));
        }
        // Deserialising is what checks a spec's sizes and roles.
        self.rest = self.text;
        serde_json::to_value(spec)
            .and_then(serde_json::from_value)
            .map_err(|error| self.error(error))
    }
}
