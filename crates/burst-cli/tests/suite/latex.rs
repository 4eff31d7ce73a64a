//! `--format latex`.

use crate::burst;

/// The words of a plain table, or those that a table in LaTeX prints.
fn printed(text: &str) -> Vec<String> {
    let commands = [
        (r"\textless{}", "<"),
        (r"\textgreater{}", ">"),
        (r"\textasciicircum{}", "^"),
        (r"\textasciigrave{}", "`"),
        (r" \times 10^{", "e"),
        ("}$", ""),
        ("$", ""),
        (" --", " -"),
        ("-{}-", "--"),
        ("{[}", "["),
        (r"\_", "_"),
        (r"\%", "%"),
        (" & ", " "),
        (r"\\", ""),
    ];
    let is_markup =
        |line: &&str| [r"\begin", r"\hline", r"\end"].iter().any(|name| line.starts_with(name));
    let mut words = Vec::new();
    for line in text.lines().filter(|line| !is_markup(line)) {
        let line = match line.strip_prefix('%') {
            Some(comment) => comment.to_string(),
            None if line.ends_with(r"\\") => {
                commands.iter().fold(line.to_string(), |line, (from, to)| line.replace(from, to))
            }
            None => line.to_string(),
        };
        words.extend(line.split_whitespace().map(String::from));
    }
    words
}

#[test]
fn a_tabular_says_what_the_plain_table_does() {
    let commands = [
        "info --code exact -n 64 -b 2",
        "bounds -n 64 -b 4",
        "count --code at-most -n 10 -b 3",
        "tune --code exact -n 32 -b 2",
        "verify --code at-most -n 8 -b 3 --overlap",
        "simulate --code vt -n 32 --trials 1000",
        "simulate --code vt -n 32 --trials 100 --deletion 0.001,0.01",
    ];
    for command in commands {
        let latex = burst(&format!("{command} --format latex"), "").text();
        assert_eq!(printed(&latex), printed(&burst(command, "").text()), "{latex}");
        assert!(!latex.lines().any(|line| !line.starts_with('%') && line.contains(['<', '>'])));
    }
}

#[test]
fn each_row_has_a_cell_for_each_column() {
    let latex = burst("compare -n 64 -b 2 --model exact --format latex", "").text();
    let (table, comment) = latex.split_once("\\end{tabular}\n").unwrap();
    let (opening, rows) = table.split_once('\n').unwrap();
    let alignment = opening.strip_prefix(r"\begin{tabular}{").unwrap().strip_suffix('}').unwrap();
    assert!(alignment.contains('l') && alignment.contains('r'));
    let rows: Vec<&str> = rows.lines().filter(|row| *row != r"\hline").collect();
    assert!(rows.len() > 3);
    for row in rows {
        assert!(row.ends_with(r" \\") && row.split(" & ").count() == alignment.len(), "{row}");
    }
    assert!(comment.trim().lines().all(|line| line.starts_with('%')));
}
