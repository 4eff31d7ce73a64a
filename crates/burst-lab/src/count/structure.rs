//! A family's rows and its trellis, as far as they describe the words over its alphabet.
//!
//! A family over an alphabet may have taken both from a part that is made of bits. They then
//! describe every pattern of bits, and counting with them would count words that do not exist.

use burst_codes::{AlphabetSize, Family, Interleaver, Parts, Syndrome, Trellis};

/// Parts of which any one word of each makes a word of the whole.
pub(crate) struct Rows<'a> {
    pub(crate) families: Vec<&'a dyn Family>,
    pub(crate) interleaver: Box<dyn Interleaver>,
}

/// The rows of `family`, if they can be counted apart.
pub(crate) fn independent_rows(family: &dyn Family) -> Option<Rows<'_>> {
    let Parts::Rows(families, interleaver) = family.parts() else { return None };
    let alphabet_size = family.alphabet_size();
    let keep_to_alphabet = alphabet_size.is_power_of_two()
        || families.iter().all(|row| row.alphabet_size() == alphabet_size);
    keep_to_alphabet.then_some(Rows { families, interleaver })
}

/// The trellis of `family`, which stops any symbol that is not in its alphabet.
pub(crate) fn trellis_of(family: &dyn Family) -> Option<Box<dyn Trellis>> {
    let inner = family.trellis()?;
    let alphabet_size = family.alphabet_size();
    if alphabet_size.is_power_of_two() {
        return Some(inner);
    }
    Some(Box::new(WithinAlphabet { inner, alphabet_size }))
}

/// Compares each symbol with the largest one, from the highest bit down. A state is twice the inner
/// state, plus 1 once the symbol is known to be smaller.
#[derive(Debug)]
struct WithinAlphabet {
    inner: Box<dyn Trellis>,
    alphabet_size: AlphabetSize,
}

impl Trellis for WithinAlphabet {
    fn length(&self) -> usize {
        self.inner.length()
    }

    fn states(&self) -> usize {
        self.inner.states().saturating_mul(2)
    }

    fn next(&self, position: usize, state: usize, bit: bool) -> Option<usize> {
        let width = self.alphabet_size.stored_bits();
        let later_bits = width - 1 - position % width;
        let bit_of_largest = (self.alphabet_size.q() - 1) >> later_bits & 1 == 1;
        let was_smaller = state % 2 == 1;
        if !was_smaller && bit && !bit_of_largest {
            return None;
        }
        let is_smaller = later_bits > 0 && (was_smaller || bit != bit_of_largest);
        let inner_state = self.inner.next(position, state / 2, bit)?;
        Some(2 * inner_state + usize::from(is_smaller))
    }

    fn residues(&self, state: usize, out: &mut Syndrome) {
        self.inner.residues(state / 2, out);
    }
}
