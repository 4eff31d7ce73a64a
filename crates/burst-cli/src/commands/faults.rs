//! Showing the words of a verification's faults as the user writes them.

use crate::output::Record;
use burst_codes::{Alphabet, AlphabetSize};
use burst_lab::{Counterexample, Verification};
use serde_json::{Value, json};

/// The key of a heading which says that the words of a fault are numbers, and not bits. A merge has
/// only the heading, whose `q` does not tell 4 numbers from 4 bases.
pub(super) const IN_NUMBERS: &str = "in_numbers";

/// `heading`, which notes if the words of `alphabet` are numbers.
pub(super) fn with_notation(heading: Record, alphabet: Alphabet) -> Record {
    if matches!(alphabet, Alphabet::Numbers(_)) { heading.with(IN_NUMBERS, true) } else { heading }
}

/// How faults are shown.
pub(super) struct Notation {
    pub(super) alphabet: Alphabet,
    /// The line of each word, if the code is a list from a file.
    pub(super) lines: Vec<u64>,
}

impl Notation {
    /// The notation for a family, under `heading`.
    pub(super) fn of(heading: &Record) -> Self {
        let q = heading.get("q").as_u64().filter(|_| heading.get(IN_NUMBERS) == true);
        let size = q.and_then(|q| AlphabetSize::new(usize::try_from(q).ok()?).ok());
        Self { alphabet: size.map_or(Alphabet::Bits, Alphabet::of_size), lines: Vec::new() }
    }

    fn lines_of(&self, found: &Counterexample) -> Option<[u64; 2]> {
        let [first, second] = found.positions()?;
        Some([*self.lines.get(first)?, *self.lines.get(second)?])
    }

    /// The fault that `report` has found, laid out for checking.
    pub(super) fn fault_text(&self, report: &Verification) -> Option<String> {
        let Some(found) = report.counterexample() else {
            return report.decoder_failure().map(|found| found.format(self.alphabet));
        };
        let mut text = found.format(self.alphabet);
        if let Some([first, second]) = self.lines_of(found) {
            text += &format!(
                "\nThe first is in line {first} of the file, and the second in line {second}."
            );
        }
        Some(text)
    }

    /// The fields of `report`, with its faults and those of its levels in this notation.
    pub(super) fn fields(&self, report: &Verification) -> Value {
        let mut fields = json!(report);
        if let Some(found) = report.counterexample() {
            let words = [
                ("first", found.first()),
                ("second", found.second()),
                ("received", found.received()),
            ];
            for (key, word) in words {
                fields["counterexample"][key] = self.alphabet.format(word).into();
            }
            if let Some(lines) = self.lines_of(found) {
                fields["counterexample"]["lines"] = json!(lines);
            }
        }
        if let Some(found) = report.decoder_failure() {
            for (key, word) in [("sent", found.sent()), ("received", found.received())] {
                fields["decoder_failure"][key] = self.alphabet.format(word).into();
            }
        }
        fields["levels"] = report.levels().iter().map(|level| self.fields(level)).collect();
        fields
    }
}
