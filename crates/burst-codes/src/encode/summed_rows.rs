//! An encoder for rows of weighted sums that rounds up to whole bits once, and not in each row.
//!
//! A row with the modulus M has more *binary places* than M needs. They spell a number V, and add V
//! to the row's sum. The sum fixes V modulo M, so the quotient ⌊V/M⌋ is free to carry data. A row
//! that also fixes its weight has *balance places*, where the choice of a set of patterns is free
//! too: see `balance.rs`.
//!
//! All those choices are the digits of one number in mixed radix, which is the start of the
//! message. The rest of the message fills the other places of the word, in order.
//!
//! ```text
//! message   | the number | the rest |
//! digits    quotient of row 0, set of row 0, quotient of row 1, set of row 1, …
//! ```

use super::balance::{Balance, MOST_PLACES};
use crate::embedding::{Radix, SimpleEmbedding};
use crate::error::{DecodeError, EncodeError};
use crate::math::{MAX_MODULUS, ceil_log2, sub_mod};
use crate::traits::RowKind;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::Gaps;

/// With so many binary places beyond those that it needs, a row wastes less than 0.006 bits.
const SPARE_PLACES: usize = 8;

/// A short row that fixes its weight modulo 4 needs its room for balance places. So this many of
/// its columns, and half of the others, never become spare places.
const KEPT_FOR_BALANCE: u64 = 12;

/// V stays below the largest modulus, 2^62, so that no sum with it overflows.
const MOST_BINARY_PLACES: usize = MAX_MODULUS.ilog2() as usize;

/// The checksums of one kind of row.
#[derive(Clone, Copy)]
struct Checksums {
    /// The modulus of the weighted sum.
    modulus: u64,
    /// The modulus of the weight, which is 1 if the weight is free.
    weight_modulus: usize,
    /// Bit j of V adds 2^j / `scale` to the sum.
    scale: u64,
}

impl Checksums {
    /// For a row of `length` bits. `None` if it has a run limit, which this encoder cannot meet, or
    /// if it is a row of symbols.
    fn of(kind: RowKind, length: u64) -> Option<Self> {
        Some(match kind {
            RowKind::Vt { run_limit: Some(_), .. } => return None,
            RowKind::DiffVt { .. } | RowKind::DiffSvt { .. } => return None,
            RowKind::Vt { modulus, .. } => Self { modulus, weight_modulus: 1, scale: 1 },
            RowKind::Svt { window } => Self { modulus: window as u64, weight_modulus: 2, scale: 1 },
            // If the modulus is 2^k + 1, the powers of two and their negatives are too few places.
            // One half is another.
            RowKind::C21 => Self { modulus: 2 * length - 1, weight_modulus: 4, scale: 2 },
        })
    }

    /// How many binary places a row of `length` bits should have.
    fn wanted_places(self, length: u64) -> usize {
        let needed = ceil_log2(self.modulus);
        let mut spare = SPARE_PLACES;
        if self.weight_modulus == 4 {
            let room = length.saturating_sub(needed as u64 + KEPT_FOR_BALANCE) / 2;
            spare = spare.min(room as usize);
        }
        (needed + spare).min(MOST_BINARY_PLACES)
    }

    /// The column of each bit of V, counted from 1, for as many bits as find one. With them comes
    /// the mask of the bits whose columns take away from the sum.
    fn binary_columns(self, length: u64) -> (Vec<u64>, u64) {
        let modulus = self.modulus;
        let wanted = self.wanted_places(length);
        let mut columns = Vec::new();
        let mut negated = 0;
        // What the next bit of V must add. Modulo 2·length - 1, one half is `length`.
        let lowest_value = if self.scale == 2 { length } else { 1 };
        let mut value = lowest_value % modulus;
        while value != 0 && columns.len() < wanted {
            let free_column = |residue: u64| {
                let alike = core::iter::successors(Some(residue), |column| Some(column + modulus));
                let mut in_row = alike.take_while(|&column| column <= length);
                in_row.find(|column| !columns.contains(column))
            };
            let Some(column) = free_column(value).or_else(|| free_column(modulus - value)) else {
                break;
            };
            let is_negated = column % modulus != value;
            negated |= u64::from(is_negated) << columns.len();
            columns.push(column);
            value = 2 * value % modulus;
        }
        (columns, negated)
    }

    /// The balance columns beside the `binary` ones, or `None` if the row is too short.
    fn balance_columns(self, length: u64, binary: &[u64]) -> Option<Vec<u64>> {
        match self.weight_modulus {
            1 => Some(Vec::new()),
            // One column that adds nothing to the sum sets a parity.
            2 => (self.modulus <= length).then(|| vec![self.modulus]),
            _ => {
                let free = (1..=length).filter(|column| !binary.contains(column));
                Some(free.take(MOST_PLACES).collect())
            }
        }
    }
}

#[derive(Debug)]
struct Row {
    /// As in [`Checksums`].
    modulus: u64,
    scale: u64,
    /// The residue of the row's sum.
    residue: u64,
    /// The residue of the row's weight, or 0 if that is free.
    weight: u64,
    /// The places, as positions in the whole word.
    binary: Vec<usize>,
    balance: Vec<usize>,
    /// The bits of V whose places take away from the sum. They are stored inverted.
    negated: u64,
    patterns: Balance,
}

impl Row {
    /// For a row of `length` bits, which takes its own from the start of `residues`. `position`
    /// tells where a column, counted from 1, stands in the word.
    fn new(
        kind: RowKind,
        length: u64,
        residues: &mut dyn Iterator<Item = u64>,
        position: impl Fn(u64) -> usize,
    ) -> Option<Self> {
        let checksums = Checksums::of(kind, length)?;
        let Checksums { modulus, weight_modulus, scale } = checksums;
        let (binary, negated) = checksums.binary_columns(length);
        let balance = checksums.balance_columns(length, &binary)?;
        let residue = residues.next()?;
        let weight = if weight_modulus > 1 { residues.next()? } else { 0 };
        Some(Self {
            modulus,
            scale,
            residue,
            weight,
            patterns: Balance::new(&balance, modulus, weight_modulus),
            binary: binary.into_iter().map(&position).collect(),
            balance: balance.into_iter().map(&position).collect(),
            negated,
        })
    }

    /// How many quotients and how many sets there are to choose from.
    fn choices(&self) -> [u64; 2] {
        [(1 << self.binary.len()) / self.modulus, self.patterns.sets()]
    }

    /// Fills the places, which hold zeros in `word` and in its row `own`.
    fn fill(&self, own: &Bits, quotient: u64, set: u64, word: &mut Word) {
        // The set fixes what the balance places add to the sum, and V makes up the rest.
        let sums = kernels::moments(own);
        let sum = sums.weighted_sum() + self.patterns.sum_of(set) as u64;
        let lacking = sub_mod(self.residue, sum, self.modulus);
        // An inverted bit j adds 2^j less than it spells, so V must be larger by `negated`.
        let remainder = (lacking * self.scale + self.negated) % self.modulus;
        let stored = (quotient * self.modulus + remainder) ^ self.negated;

        // Then the pattern of the set makes up the weight.
        let weight = sums.weight() + u64::from(stored.count_ones());
        let pattern = self.patterns.pattern(set, self.weight.wrapping_sub(weight));

        // The kernels leave a word aligned.
        let bytes = word.as_raw_mut_slice();
        write_bits(stored, &self.binary, bytes);
        write_bits(pattern, &self.balance, bytes);
    }

    /// The quotient and the set in `word`, unless its pattern is in no set.
    fn digits(&self, word: &Bits) -> Option<[u64; 2]> {
        let set = self.patterns.set_of(kernels::read_positions(word, &self.balance))?;
        let number = kernels::read_positions(word, &self.binary) ^ self.negated;
        Some([number / self.modulus, set])
    }
}

/// Writes `bits`, the lowest first, to `places` that hold zeros.
#[inline]
fn write_bits(bits: u64, places: &[usize], bytes: &mut [u8]) {
    for (index, place) in places.iter().enumerate() {
        let bit = (bits >> index & 1) as u8;
        bytes[place / 8] |= bit << (place % 8);
    }
}

/// An encoder into one coset of the paper's array, whose rows are each VT, SVT or C₂,₁.
#[derive(Debug)]
pub(crate) struct SummedRows {
    length: usize,
    rows: Vec<Row>,
    radix: Radix,
    /// The bits of the message that the number holds.
    number_len: usize,
    /// The binary and the balance places of all rows.
    gaps: Gaps,
}

impl SummedRows {
    /// `None` if a row is too short for its places. `syndrome` fits rows of these `kinds`.
    pub(crate) fn new(length: usize, kinds: &[RowKind], syndrome: &Syndrome) -> Option<Self> {
        let mut residues = syndrome.residues().iter().copied();
        let mut rows = Vec::with_capacity(kinds.len());
        for (index, &kind) in kinds.iter().enumerate() {
            let row_len = kernels::row_len(length, kinds.len(), index);
            let position = |column: u64| (column as usize - 1) * kinds.len() + index;
            rows.push(Row::new(kind, row_len as u64, &mut residues, position)?);
        }

        let choices: Vec<u64> = rows.iter().flat_map(Row::choices).collect();
        let radix = Radix::new(choices).ok()?;
        let number_len = radix.whole_bits();

        let places = rows.iter().flat_map(|row| row.binary.iter().chain(&row.balance));
        let gaps = Gaps::new(length, places.copied());
        Some(Self { length, rows, radix, number_len, gaps })
    }
}

impl SimpleEmbedding for SummedRows {
    fn lengths(&self) -> (usize, usize) {
        (self.number_len + self.gaps.filled(), self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        let (number, rest) = message.split_at(self.number_len);
        self.gaps.open(rest, word);
        scratch.with_syndrome(&[], |digits, scratch| {
            self.radix.unpack(number, digits, scratch);
            scratch.with_rows(self.rows.len(), |split, _| {
                kernels::split(word, split);
                let (pairs, _) = digits.residues().as_chunks();
                for ((row, own), &[quotient, set]) in self.rows.iter().zip(split).zip(pairs) {
                    row.fill(own, quotient, set, word);
                }
            });
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let is_number = scratch.with_syndrome(&[], |digits, scratch| {
            // A pattern that is in no set leaves the digits too few.
            for [quotient, set] in self.rows.iter().filter_map(|row| row.digits(word)) {
                digits.push(quotient);
                digits.push(set);
            }
            self.radix.pack_whole_bits(digits, message, scratch)
        });
        if !is_number {
            return Err(DecodeError::NoMessage);
        }
        self.gaps.close(word, message);
        Ok(())
    }
}
