//! Which column of an order sheet is read.

use crate::files::texts_and_warnings;
use crate::{FRONT, random_bases};
use burst_dna::StrandFile;
use std::io::ErrorKind;

fn strands(count: u64) -> Vec<String> {
    (0..count).map(|seed| random_bases(90, seed)).collect()
}

/// A sheet whose `columns` each have a heading and a way to fill a row.
fn sheet(columns: &[(&str, &dyn Fn(u64) -> String)], rows: u64, delimiter: &str) -> String {
    let headings: Vec<&str> = columns.iter().map(|(heading, _)| *heading).collect();
    let mut text = headings.join(delimiter) + "\n";
    for row in 0..rows {
        let cells: Vec<String> = columns.iter().map(|(_, cell)| cell(row)).collect();
        text += &(cells.join(delimiter) + "\n");
    }
    text
}

#[test]
fn the_column_is_told_by_what_it_holds_wherever_it_stands() {
    let strand = |row| random_bases(90, row);
    let others: [(&str, &dyn Fn(u64) -> String); 6] = [
        ("Name", &|row| format!("oligo_{row}")),
        ("Seq No", &|row| row.to_string()),
        ("Oligo #", &|row| row.to_string()),
        ("Primer sequence", &|_| FRONT.into()),
        ("Barcode", &|row| random_bases(12, 100 + row)),
        ("Sequence length", &|_| "90".into()),
    ];
    let headings = ["Sequence", "Nucleic acid sequence", "Oligonucleotide", "Bases", "Basenfolge"];
    let titles = ["", "Sequences for order 12\n", "Sequences for order 12,,\n,,\nby Ann, 2 May\n"];
    let mut case = 0;
    for (heading, other, place) in headings.iter().flat_map(|&heading| {
        others.iter().flat_map(move |&other| (0..3).map(move |place| (heading, other, place)))
    }) {
        for rows in [1, 2, 12] {
            case += 1;
            let mut columns = vec![other, ("Scale", &|_| "25nm".into())];
            columns.insert(place, (heading, &strand));
            let delimiter = [",", ";", "\t", "|"][case % 4];
            let title = titles[case / 3 % 3].replace(",,", &delimiter.repeat(2));
            let text = title + &sheet(&columns, rows, delimiter);
            let found = texts_and_warnings(text.as_bytes());
            assert_eq!(found.map(|(texts, _)| texts), Ok(strands(rows)), "{text}");
        }
    }
}

#[test]
fn a_heading_breaks_a_tie_and_otherwise_the_user_must() {
    let strand = |row| random_bases(90, row);
    let other = |row| random_bases(90, 50 + row);
    let text = sheet(&[("Template", &other), ("Sequence", &strand)], 3, ",");
    let (texts, warnings) = texts_and_warnings(text.as_bytes()).unwrap();
    assert_eq!(texts, strands(3));
    assert!(warnings[0].contains("\"Template\" could hold them too"), "{warnings:?}");

    let text = sheet(&[("Left", &other), ("Right", &strand)], 3, ",");
    let file = || StrandFile::new(text.as_bytes()).unwrap();
    assert_eq!(file().next().unwrap().unwrap_err().kind(), ErrorKind::InvalidInput);
    for column in ["right", "2"] {
        let records = file().with_column(column).map(|record| record.unwrap().text().to_string());
        assert_eq!(records.collect::<Vec<_>>(), strands(3));
    }
    for column in ["middle", "0", "3"] {
        let error = file().with_column(column).next().unwrap().unwrap_err();
        assert!(error.to_string().contains("no column"), "{error}");
    }
}

#[test]
fn a_damaged_or_missing_strand_keeps_its_row() {
    for bad in ["", "#N/A", "ACGT-ACGT"] {
        for at in 0..3 {
            let cell = |row| if row == at { bad.into() } else { random_bases(90, row) };
            let text = sheet(&[("Name", &|row| format!("s{row}")), ("Sequence", &cell)], 3, ",");
            let (texts, _) = texts_and_warnings(text.as_bytes()).unwrap();
            assert_eq!(texts, [cell(0), cell(1), cell(2)], "{text}");
        }
    }
}

#[test]
fn rows_of_units_and_of_totals_are_left_out_with_a_warning() {
    let rows: String = strands(3).iter().map(|strand| format!("total,{strand},90\n")).collect();
    for units in [",5'-3',nt", ",5' to 3',bases", "(text),(DNA),[count]", "-,-,bp", ",,(mm)"] {
        for totals in ["Total,,270", "Grand total:,3,270", ",SUM,270"] {
            let text = format!("Name,Sequence,Length\n{units}\n{rows}{totals}\n").repeat(2);
            let (texts, warnings) = texts_and_warnings(text.as_bytes()).unwrap();
            assert_eq!(texts, [strands(3), strands(3)].concat(), "{text}");
            assert_eq!(warnings.len(), 4, "{warnings:?}");
            assert!(warnings[0].contains("line 2 is taken as a row of units"), "{warnings:?}");
            assert!(warnings[1].contains("line 6 is taken as a row of totals"), "{warnings:?}");
        }
    }
    // These are strands that are missing.
    let text = format!("Name,Sequence,Length\n53,,\n{rows}(control),,\ntotal_7,,90\n");
    assert_eq!(texts_and_warnings(text.as_bytes()).unwrap().0.len(), 6);
}

#[test]
fn a_title_above_a_single_column_is_no_strand() {
    for top in ["Sequences for order 12\n", "Order 12\nSequence\n", "Sequences, May\n\nOligo\n"] {
        let text = top.to_string() + &strands(3).join("\n");
        assert_eq!(texts_and_warnings(text.as_bytes()).unwrap().0, strands(3), "{text}");
    }
}

#[test]
fn a_table_that_was_pasted_from_markdown_is_read() {
    let rows: String = strands(2).iter().map(|strand| format!("| a | {strand} |\n")).collect();
    let table = format!("| Name | Sequence |\n| --- | :--- |\n{rows}");
    for text in [format!("```\n{table}```\n"), table] {
        assert_eq!(texts_and_warnings(text.as_bytes()).unwrap().0, strands(2), "{text}");
    }
}
