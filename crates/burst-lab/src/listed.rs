//! Families whose words come from a list. The lab takes those words from the list, and never goes
//! through all words of their length.

use burst_codes::{Bits, Family};

/// A word of a family, and its position in the list.
#[derive(Clone, Copy)]
pub(crate) struct Listed<'a> {
    pub(crate) position: usize,
    pub(crate) word: &'a Bits,
}

/// Whether the words of `family` come from a list.
pub(crate) fn is_listed(family: &dyn Family) -> bool {
    family.parts().list().is_some()
}

/// The words of `family` in the order of its list, if it has one. They all lie in its usual coset.
pub(crate) fn listed_words(family: &dyn Family) -> Option<Vec<Listed<'_>>> {
    let list = family.parts().list()?;
    let syndrome = family.usual_coset();
    let all = list.iter().enumerate().map(|(position, word)| Listed { position, word });
    // A wrapper around the list may turn some of its words away.
    Some(all.filter(|listed| family.contains(listed.word, &syndrome)).collect())
}
