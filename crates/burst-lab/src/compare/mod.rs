//! Several codes side by side.

mod best_bounds;
mod entry;
mod row;

pub use entry::Entry;
pub use row::Row;

use crate::lab::Lab;
use best_bounds::BestBounds;
use burst_codes::{Alphabet, AlphabetSize, BuildError, Bursts, MAX_BURST, MAX_LENGTH, Model};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

/// A [`Row`] for each length and entry. It serialises as the list of rows, with n and b in
/// symbols.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    rows: Vec<Row>,
    pub(crate) burst: usize,
    pub(crate) alphabet_size: AlphabetSize,
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.rows.iter().map(|row| row.in_symbols(self.alphabet_size)))
    }
}

impl Comparison {
    /// The rows, by length and then by entry.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }
}

impl Lab {
    /// Measures each entry at each length, against the bound for bursts of `burst` bits. It spends
    /// at most [quick](crate::Effort::Quick) effort on each. A code that cannot be built gets a
    /// note. One that is built at another length than it was asked for is an error.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Entry, Lab};
    ///
    /// let mut entries = Entry::constructions(Model::Exact, 4);
    /// entries.push(Entry::of::<Interleaved<Vt, Svt, U4>>("no run limit"));
    /// let comparison = Lab::new().compare(&[64, 256], 4, &entries)?;
    /// assert_eq!(comparison.rows()[0].encoder_redundancy(), Some(18));
    /// assert!(comparison.to_svg()?.contains("no run limit"));
    /// # Ok::<(), BuildError>(())
    /// ```
    pub fn compare(
        &self,
        lengths: &[usize],
        burst: usize,
        entries: &[Entry],
    ) -> Result<Comparison, BuildError> {
        BuildError::check_range("the burst size b", burst, 1..=MAX_BURST)?;
        for &length in lengths {
            BuildError::check_range("the length n", length, burst..=MAX_LENGTH)?;
        }
        let cells: Vec<(usize, &Entry)> = lengths
            .iter()
            .flat_map(|&length| entries.iter().map(move |entry| (length, entry)))
            .collect();
        let lab = Self::silent(self.effort.at_most_quick());
        let best_bounds = BestBounds::new(&lab);
        let stage = self.stage("measuring codes", cells.len() as u64);
        let measure = |&(length, entry): &(usize, &Entry)| {
            let row = Row::of(entry, length, burst, &lab, &best_bounds);
            stage.advance(1);
            row
        };
        // The cells take very different times, so a thread takes one at a time.
        let rows = cells.par_iter().with_max_len(1).map(measure).collect::<Result<_, _>>()?;
        Ok(Comparison { rows, burst, alphabet_size: AlphabetSize::BITS })
    }

    /// As [`compare`](Self::compare), with lengths and a burst size in symbols of `alphabet`. The
    /// entries are every code of this project for `count` such bursts under each of `models`, and
    /// then `others`.
    #[doc(hidden)]
    pub fn compare_all(
        &self,
        alphabet: Alphabet,
        lengths: &[usize],
        (models, burst, count): (&[Model], usize, usize),
        others: Vec<Entry>,
    ) -> Result<Comparison, BuildError> {
        let alphabet_size = alphabet.size();
        BuildError::check_range(
            "the burst size b",
            burst,
            1..=alphabet_size.symbols_in(MAX_BURST),
        )?;
        let mut entries = Vec::new();
        for &model in models {
            let bursts = Bursts::in_alphabet(alphabet, model, burst, count)?;
            entries.extend(Entry::correcting(bursts));
        }
        entries.extend(others);
        let lengths_in_bits: Vec<usize> =
            lengths.iter().map(|&length| alphabet_size.bits_for(length)).collect();
        let comparison = self.compare(&lengths_in_bits, alphabet_size.bits_for(burst), &entries)?;
        Ok(Comparison { alphabet_size, ..comparison })
    }
}
