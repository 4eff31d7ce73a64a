//! The manual's table of the best codes, against the lists that the project keeps.

use crate::by_tier;
use burst_codes::prelude::*;
use burst_codes::{OneWay, WordList};
use burst_lab::Lab;
use burst_tests::best_lists::{self, PATH};
use std::collections::HashSet;

const PAGE: &str = include_str!("../../docs/best-codes.md");

/// Whether no two of `words` can lose symbols and become one word. For the paper's models, its
/// Theorems 1 to 3 then rule out the same by added symbols.
fn shortened_words_differ(words: &[Word], channel: Bursts) -> bool {
    let losing = OneWay::shortening(channel);
    let received: Vec<Word> = words.iter().flat_map(|word| losing.ball(word).unwrap()).collect();
    let different: HashSet<String> = received.iter().map(|word| format_word(word)).collect();
    different.len() == received.len()
}

#[test]
fn every_stored_list_is_a_code() {
    let lists = best_lists::read();
    assert!(lists.len() > 90);
    for (setting, words) in lists {
        assert!(words.iter().all(|word| word.len() == setting.bits()), "{setting}");
        assert!(shortened_words_differ(&words, setting.channel()), "{setting}");
        if setting.length <= by_tier(8, 16) {
            let list = WordList::new(words, setting.channel()).unwrap();
            assert!(Lab::new().verify(&list).unwrap().is_ok(), "{setting}");
        }
    }
}

#[test]
fn the_file_is_written_as_it_is_read() {
    let lines =
        best_lists::read().into_iter().map(|(setting, words)| best_lists::line(setting, &words));
    assert!(lines.collect::<String>() == std::fs::read_to_string(PATH).unwrap());
}

/// The cells of the page's row for `length`, in the first table after `heading`.
fn row(heading: &str, length: usize) -> Vec<&'static str> {
    let after = PAGE.split_once(&format!("<!-- {heading} -->")).unwrap().1;
    let line = after.lines().find(|line| line.starts_with(&format!("| {length} |"))).unwrap();
    line.split('|').skip(2).map(str::trim).collect()
}

#[test]
fn the_page_has_the_sizes_of_the_lists_and_their_bounds() {
    for (setting, words) in best_lists::read() {
        // Each burst size has three cells: what was known, the list's size and the bound.
        let (heading, first_cell) = match (setting.count, setting.q, setting.model) {
            (2, ..) => ("two deletions", 0),
            (_, 4, _) => ("one edit", 0),
            (.., Model::NonConsecutive) => (setting.model_name(), 3 * (setting.burst - 3)),
            _ => (setting.model_name(), 3 * (setting.burst - 2)),
        };
        let cells = &row(heading, setting.length)[first_cell..];
        let bound: usize = cells[2].parse().unwrap();
        let mark = if words.len() == bound { "**" } else { "" };
        assert_eq!(cells[1], format!("{mark}{}{mark}", words.len()), "{setting}");
        if setting.bits() <= by_tier(9, 16) {
            let bounds = Lab::new().bound(setting.bits(), &setting.channel()).unwrap();
            assert_eq!(bounds.max_size(), Some(&bound.into()), "{setting}");
        }
    }
}
