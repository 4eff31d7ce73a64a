//! A composition in any of its three spellings: RON, JSON, or the Rust type.

mod comments;
mod types;

use burst_codes::{Combinator, Model, NamedCode, Spec};
use comments::without_comments;
use serde::Deserialize;
use std::fmt;

/// The two names of an error model.
struct ModelNames {
    model: Model,
    /// Its name in RON and JSON. Where that is also the name of a code, the two are spelt alike.
    as_value: &'static str,
    as_type: &'static str,
}

const MODELS: [ModelNames; 4] = [
    ModelNames { model: Model::Exact, as_value: "Exact", as_type: "Exactly" },
    ModelNames { model: Model::AtMost, as_value: "AtMost", as_type: "UpTo" },
    ModelNames { model: Model::NonConsecutive, as_value: "NonConsecutive", as_type: "Within" },
    ModelNames { model: Model::Window, as_value: "Window", as_type: "AnyEdit" },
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

/// A `CodeSpec` that is not checked yet, since the caller may have another length or other
/// settings.
#[derive(Deserialize)]
#[serde(rename = "CodeSpec", deny_unknown_fields)]
struct SpecWithLength {
    n: usize,
    code: Spec,
}

/// Reads a spec in RON, in JSON or as the Rust type, and the length if the text has one. Names may
/// be in any letter case. `#` and `//` begin a comment, and `/* */` encloses one.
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
    let text = with_exact_names(&without_comments(text));
    if text.contains('<') || text.contains("::") {
        return Ok((types::parse(&text)?, None));
    }
    if text.trim_start().starts_with(['{', '"']) {
        return parse_json(&text).map_err(|error| json_error(&error));
    }
    parse_ron(&text).map_err(|error| SpecError {
        line: error.span.start.line,
        column: error.span.start.col,
        cause: error.code.to_string(),
    })
}

fn parse_json(text: &str) -> serde_json::Result<(Spec, Option<usize>)> {
    if text.contains("\"code\"") {
        let SpecWithLength { n, code } = serde_json::from_str(text)?;
        return Ok((code, Some(n)));
    }
    Ok((serde_json::from_str(text)?, None))
}

fn json_error(error: &serde_json::Error) -> SpecError {
    // The message ends with the position, which a `SpecError` writes itself.
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    SpecError { line: error.line().max(1), column: error.column().max(1), cause: cause.into() }
}

fn parse_ron(text: &str) -> ron::error::SpannedResult<(Spec, Option<usize>)> {
    let opening = text.trim_start();
    if opening.starts_with('(') || opening.starts_with("CodeSpec") {
        let SpecWithLength { n, code } = ron::from_str(text)?;
        return Ok((code, Some(n)));
    }
    Ok((ron::from_str(text)?, None))
}

fn is_in_name(found: char) -> bool {
    found.is_ascii_alphanumeric() || "_-".contains(found)
}

/// Gives each name the letter case that the parsers want. No character moves, so an error's
/// position in the result is its position in `text`.
fn with_exact_names(text: &str) -> String {
    let mut written = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(is_in_name) {
        let (before, from_name) = rest.split_at(start);
        let name_len = from_name.find(|found| !is_in_name(found)).unwrap_or(from_name.len());
        let (name, after) = from_name.split_at(name_len);
        let is_key = after.trim_start_matches('"').trim_start().starts_with(':');
        written.push_str(before);
        written.push_str(&exact_name(name, is_key));
        rest = after;
    }
    written + rest
}

/// `name` as the parsers want it. Keys and names with a hyphen are in lower case.
fn exact_name(name: &str, is_key: bool) -> String {
    let variant = variant_names().find(|variant| variant.eq_ignore_ascii_case(name));
    match variant {
        // As a key, this is the setting and not the model.
        Some("Window") if is_key => name.to_ascii_lowercase(),
        Some(variant) => variant.into(),
        None if is_key || name.contains('-') => name.to_ascii_lowercase(),
        None => name.into(),
    }
}

/// The names that begin with a capital letter.
fn variant_names() -> impl Iterator<Item = &'static str> {
    let codes = NamedCode::all().map(NamedCode::type_name);
    let combinators = Combinator::all().map(Combinator::type_name);
    let models = MODELS.iter().flat_map(|names| [names.as_value, names.as_type]);
    codes.chain(combinators).chain(models).chain(["CodeSpec", "CrcReplacing"])
}
