//! Showing the words of a verification's faults in an alphabet of numbers.

use crate::output::Record;
use burst_codes::{Alphabet, AlphabetSize};
use burst_lab::Verification;
use serde_json::{Value, json};

/// The key of a heading which says that the words of a fault are numbers, and not bits. A merge has
/// only the heading, whose `q` does not tell 4 numbers from 4 bases.
pub(super) const IN_NUMBERS: &str = "in_numbers";

/// `heading`, which notes if the words of `alphabet` are numbers.
pub(super) fn with_notation(heading: Record, alphabet: Alphabet) -> Record {
    if matches!(alphabet, Alphabet::Numbers(_)) { heading.with(IN_NUMBERS, true) } else { heading }
}

/// The alphabet that faults are shown in under `heading`.
pub(super) fn notation_of(heading: &Record) -> Alphabet {
    let q = heading.get("q").as_u64().filter(|_| heading.get(IN_NUMBERS) == true);
    let size = q.and_then(|q| AlphabetSize::new(usize::try_from(q).ok()?).ok());
    size.map_or(Alphabet::Bits, Alphabet::of_size)
}

/// The fault that `report` has found, laid out for checking.
pub(super) fn fault_text(report: &Verification, alphabet: Alphabet) -> Option<String> {
    let counterexample = report.counterexample().map(|found| found.format(alphabet));
    counterexample.or_else(|| report.decoder_failure().map(|found| found.format(alphabet)))
}

/// The fields of `report`, with the words of its faults and those of its levels in `alphabet`.
pub(super) fn fields_in(report: &Verification, alphabet: Alphabet) -> Value {
    let mut fields = json!(report);
    if let Some(found) = report.counterexample() {
        let words =
            [("first", found.first()), ("second", found.second()), ("received", found.received())];
        for (key, word) in words {
            fields["counterexample"][key] = alphabet.format(word).into();
        }
    }
    if let Some(found) = report.decoder_failure() {
        for (key, word) in [("sent", found.sent()), ("received", found.received())] {
            fields["decoder_failure"][key] = alphabet.format(word).into();
        }
    }
    fields["levels"] = report.levels().iter().map(|level| fields_in(level, alphabet)).collect();
    fields
}
