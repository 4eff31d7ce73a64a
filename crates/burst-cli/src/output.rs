//! Results as a table, JSON, CSV or LaTeX.

mod latex;

use crate::args::Format;
use crate::failure::Failure;
use crate::files::side_output::SideOutput;
use crate::files::target::Target;
use burst_codes::BuildError;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::io::{self, Write};
use std::path::Path;

type Fields = Map<String, Value>;

/// A result: named values, of which at most one is a list of rows.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record(Fields);

impl Record {
    pub fn with(mut self, key: &str, value: impl Serialize) -> Self {
        self.0.insert(key.into(), serde_json::to_value(value).unwrap_or_default());
        self
    }

    /// Adds each field of a report.
    pub fn with_all(mut self, report: impl Serialize) -> Self {
        if let Ok(Value::Object(fields)) = serde_json::to_value(report) {
            self.0.extend(fields);
        }
        self
    }

    /// Adds the values of `other` at the end of each row, or as single values if there are no rows.
    pub fn with_last_columns(mut self, other: Self) -> Self {
        let lists = self.0.values_mut().filter_map(Value::as_array_mut);
        let rows: Vec<&mut Fields> = lists.flatten().filter_map(Value::as_object_mut).collect();
        if rows.is_empty() {
            return self.with_all(other);
        }
        for row in rows {
            row.extend(other.0.clone());
        }
        self
    }

    /// The value of `key`, or null.
    pub fn get(&self, key: &str) -> &Value {
        self.0.get(key).unwrap_or(&Value::Null)
    }

    pub fn print(&self, format: Format) -> Result<(), Failure> {
        self.print_with(format, "")
    }

    /// A table ends with `footer`, which in LaTeX is a comment.
    pub fn print_with(&self, format: Format, footer: &str) -> Result<(), Failure> {
        let mut out = Target::open(None)?;
        let (values, rows) = self.parts();
        match format {
            Format::Json => {
                writeln!(
                    out,
                    "{}",
                    serde_json::to_string_pretty(&self.0).map_err(Failure::input)?
                )?;
            }
            Format::Csv => out.write_all(&csv(&values, &rows).map_err(Failure::input)?)?,
            Format::Table => {
                let shown = values.iter().filter(|(_, value)| !value.is_null());
                let pairs: Vec<Vec<String>> =
                    shown.map(|(key, value)| vec![title(key), readable(value)]).collect();
                let sections = [columns(&pairs, &[]), table(&rows), footer.to_string()];
                writeln!(out, "{}", joined(&sections))?;
            }
            Format::Latex => writeln!(out, "{}", joined(&latex::sections(&values, &rows, footer)))?,
        }
        out.commit()
    }

    /// The single values with nested ones spelt `outer.inner`, and the rows.
    fn parts(&self) -> (Fields, Vec<Fields>) {
        let (mut values, mut rows) = (Fields::new(), Vec::new());
        for (key, value) in &self.0 {
            match value {
                // `symbol_bits` tells such an alphabet's size, and CSV keeps its columns.
                _ if key == "q" && value.as_u64().is_some_and(u64::is_power_of_two) => {}
                Value::Array(items) if items.iter().all(Value::is_object) => {
                    rows.extend(items.iter().filter_map(Value::as_object).cloned());
                }
                Value::Object(inner) => values.extend(
                    inner.iter().map(|(name, value)| (format!("{key}.{name}"), value.clone())),
                ),
                _ => drop(values.insert(key.clone(), value.clone())),
            }
        }
        (values, rows)
    }

    /// Leaves out what a table shows in another way.
    pub fn without(mut self, keys: &[&str]) -> Self {
        self.0.retain(|key, _| !keys.contains(&key.as_str()));
        self
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

fn readable(value: &Value) -> String {
    match (value, value.as_f64().filter(|_| value.is_f64())) {
        (Value::Null, _) => "-".into(),
        (_, Some(tiny)) if tiny != 0.0 && tiny.abs() < 0.01 => format!("{tiny:.2e}"),
        (_, Some(number)) => format!("{number:.3}"),
        (Value::String(digits), _)
            if digits.len() > 80 && digits.bytes().all(|digit| digit.is_ascii_digit()) =>
        {
            format!(
                "{}.{}e{} (in full with --format json)",
                &digits[..1],
                &digits[1..7],
                digits.len() - 1
            )
        }
        _ => plain(value),
    }
}

/// One line for each row, each with the single values in front.
fn csv(values: &Fields, rows: &[Fields]) -> io::Result<Vec<u8>> {
    let (mut writer, none) = (csv::Writer::from_writer(Vec::new()), [Fields::new()]);
    let rows = if rows.is_empty() { &none } else { rows };
    let distinct =
        |key: &String| if values.contains_key(key) { format!("row.{key}") } else { key.clone() };
    writer.write_record(values.keys().cloned().chain(rows[0].keys().map(distinct)))?;
    for row in rows {
        writer.write_record(values.values().chain(row.values()).map(plain))?;
    }
    writer.into_inner().map_err(|failed| failed.into_error())
}

/// The `sections` that are not empty, with a blank line between them.
fn joined(sections: &[String]) -> String {
    let trimmed = sections.iter().map(|section| section.trim_end());
    trimmed.filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// What a table calls `key`.
fn title(key: &str) -> String {
    key.replace('_', " ")
}

/// The keys of the columns that are not empty.
fn shown_keys(rows: &[Fields]) -> Vec<&String> {
    let is_filled = |key: &&String| {
        rows.iter().any(|row| row.get(*key).is_some_and(|value| !plain(value).is_empty()))
    };
    rows.first().into_iter().flat_map(Fields::keys).filter(is_filled).collect()
}

fn is_numeric(rows: &[Fields], key: &str) -> bool {
    rows.iter().any(|row| row.get(key).is_some_and(Value::is_number))
}

fn table(rows: &[Fields]) -> String {
    let keys = shown_keys(rows);
    let numeric: Vec<bool> = keys.iter().map(|key| is_numeric(rows, key)).collect();
    let mut lines = vec![keys.iter().map(|key| title(key)).collect()];
    lines.extend(rows.iter().map(|row| {
        keys.iter().map(|key| row.get(*key).map(readable).unwrap_or_default()).collect::<Vec<_>>()
    }));
    columns(&lines, &numeric)
}

fn columns(lines: &[Vec<String>], numeric: &[bool]) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines.first().map_or(0, Vec::len)).map(width).collect();
    let padded = |(column, cell): (usize, &String)| match (widths[column], numeric.get(column)) {
        (width, Some(true)) => format!("{cell:>width$}"),
        (width, _) => format!("{cell:<width$}"),
    };
    let line = |line: &Vec<String>| {
        line.iter().enumerate().map(padded).collect::<Vec<_>>().join("  ").trim_end().to_string()
            + "\n"
    };
    lines.iter().map(line).collect()
}

/// A file for a plot. It is opened before the work, so that a bad path does not waste that.
pub struct Plot(Option<Target>);

impl Plot {
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let target = path.map(|path| Target::beside(None, SideOutput::PLOT, path));
        Ok(Self(target.transpose()?))
    }

    pub fn draw(self, svg: impl FnOnce() -> Result<String, BuildError>) -> Result<(), Failure> {
        let Some(mut target) = self.0 else { return Ok(()) };
        target.write_all(svg()?.as_bytes())?;
        target.commit()
    }
}
