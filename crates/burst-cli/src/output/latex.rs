//! Tables for a paper. They need no package.

use super::{Fields, is_numeric, readable, shown_keys, title};
use serde_json::Value;

/// A `tabular` of names and `values`, one of `rows`, and the `footer` as a comment. Each of the
/// three may be empty.
pub(super) fn sections(values: &Fields, rows: &[Fields], footer: &str) -> [String; 3] {
    let shown = values.iter().filter(|(_, value)| !value.is_null());
    let pairs = shown.map(|(key, value)| vec![escaped(&title(key)), cell(value)]).collect();
    let comment = footer.lines().map(|line| format!("% {line}").trim_end().to_string() + "\n");
    [tabular("ll", &[pairs]), of_rows(rows), comment.collect()]
}

fn of_rows(rows: &[Fields]) -> String {
    let keys = shown_keys(rows);
    let alignment: String =
        keys.iter().map(|key| if is_numeric(rows, key) { 'r' } else { 'l' }).collect();
    let heading = keys.iter().map(|key| escaped(&title(key))).collect();
    let cells_of =
        |row: &Fields| keys.iter().map(|&key| row.get(key).map(cell).unwrap_or_default()).collect();
    tabular(&alignment, &[vec![heading], rows.iter().map(cells_of).collect()])
}

/// A `tabular` with a rule around each of `blocks`, which are rows of cells. It is left out if its
/// last block has no rows.
fn tabular(alignment: &str, blocks: &[Vec<Vec<String>>]) -> String {
    if blocks.last().is_none_or(Vec::is_empty) {
        return String::new();
    }
    let mut text = format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n");
    for block in blocks {
        for row in block {
            text += &format!("{} \\\\\n", row.join(" & "));
        }
        text += "\\hline\n";
    }
    text + "\\end{tabular}\n"
}

/// `value` with the digits that a plain table gives it.
fn cell(value: &Value) -> String {
    let text = readable(value);
    if value.is_null() {
        return "--".into();
    }
    if !value.is_number() {
        return escaped(&text);
    }
    match text.split_once('e') {
        Some((digits, exponent)) => format!("${digits} \\times 10^{{{exponent}}}$"),
        None if text.starts_with('-') => format!("${text}$"),
        None => text,
    }
}

/// `text` as LaTeX that prints it.
fn escaped(text: &str) -> String {
    let mut latex = String::new();
    for found in text.chars() {
        match found {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => latex.extend(['\\', found]),
            // At the start of a row, these would be arguments of the `\\` before them.
            '[' | '*' => latex.extend(['{', found, '}']),
            // Two hyphens would become a dash.
            '-' if latex.ends_with('-') => latex += "{}-",
            '\\' => latex += r"\textbackslash{}",
            '^' => latex += r"\textasciicircum{}",
            '~' => latex += r"\textasciitilde{}",
            '<' => latex += r"\textless{}",
            '>' => latex += r"\textgreater{}",
            '|' => latex += r"\textbar{}",
            '`' => latex += r"\textasciigrave{}",
            // pdfLaTeX does not know these, which a note on a code may have.
            '⌈' => latex += r"$\lceil$",
            '⌉' => latex += r"$\rceil$",
            'δ' => latex += r"$\delta$",
            _ if found.is_control() => latex.push(' '),
            _ => latex.push(found),
        }
    }
    latex
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn every_special_character_is_escaped() {
        assert_eq!(escaped("#$%&_{}"), r"\#\$\%\&\_\{\}");
        assert_eq!(escaped("[a]*--b\n"), "{[}a]{*}-{}-b ");
        assert_eq!(
            escaped(r"\^~|"),
            r"\textbackslash{}\textasciicircum{}\textasciitilde{}\textbar{}"
        );
    }

    #[test]
    fn only_numbers_are_set_as_numbers() {
        let cells = [json!(0.00125), json!(-2), json!(1.5), json!("1e5"), json!(null)];
        assert_eq!(
            cells.each_ref().map(cell),
            [r"$1.25 \times 10^{-3}$", "$-2$", "1.500", "1e5", "--"]
        );
    }
}
