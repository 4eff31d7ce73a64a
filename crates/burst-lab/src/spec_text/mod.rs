//! A composition in any of its three spellings: RON, JSON, or the Rust type.

mod types;

use burst_codes::{Combinator, Model, NamedCode, Spec};
use serde::Deserialize;
use std::fmt;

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
        return types::parse(&text).map(|spec| (spec, None));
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
        .chain(Combinator::all().map(Combinator::type_name))
        .chain(["CodeSpec"])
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
