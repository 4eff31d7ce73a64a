//! An encoder for rows of weighted sums that rounds up to whole bits once, and not in each row.
//!
//! A row with the modulus M has more *binary places* than M needs. They spell a number V, and add V to the row's sum. The
//! sum fixes V modulo M, so the quotient ⌊V/M⌋ is free to carry data. A row that also fixes its weight has *balance
//! places*, where the choice of a set of patterns is free too: see `balance.rs`.
//! All those choices are the digits of one number in mixed radix, which is the start of the message.

use super::balance::{Balance, MOST_PLACES};
use super::radix::Radix;
use crate::embedding::SimpleEmbedding;
use crate::error::{DecodeError, EncodeError};
use crate::math::{ceil_log2, sub_mod};
use crate::traits::RowKind;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::vec;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::Gaps;

/// With so many binary places beyond those that it needs, a row wastes less than 0.006 bits.
const SPARE_PLACES: usize = 8;

#[derive(Debug)]
struct Row {
    modulus: u64,
    residue: u64,
    /// The residue of the row's weight, or 0 if that is free.
    weight: u64,
    /// Bit j of V adds 2^j / `scale` to the sum.
    scale: u64,
    /// The places, as positions in the whole word.
    binary: Vec<usize>,
    balance: Vec<usize>,
    /// The bits of V whose places take away from the sum. They are stored inverted.
    negated: u64,
    patterns: Balance,
}

impl Row {
    /// For a row of `length` bits whose first residues are those of `residues`. `place` gives the position of a column.
    fn new(
        code: RowKind,
        length: u64,
        residues: &mut dyn Iterator<Item = u64>,
        place: impl Fn(u64) -> usize,
    ) -> Option<Self> {
        let (modulus, weights, scale) = match code {
            RowKind::Vt { run_limit: Some(_), .. } => return None,
            RowKind::Vt { modulus, .. } => (modulus, 1, 1),
            RowKind::Svt { window } => (window as u64, 2, 1),
            // If the modulus is 2^k + 1, the powers of two and their negatives are too few places. One half is another.
            RowKind::C21 => (2 * length - 1, 4, 2),
        };
        let mut balance = if weights == 2 {
            vec![Some(modulus).filter(|&column| column <= length)?]
        } else {
            Vec::new()
        };
        let (mut binary, mut negated, mut value) =
            (Vec::new(), 0, if scale == 2 { length } else { 1 } % modulus);
        // A short row that fixes its weight modulo 4 needs its room for balance places.
        let room = length.saturating_sub(ceil_log2(modulus) as u64 + 12) / 2;
        let spare = if weights == 4 { SPARE_PLACES.min(room as usize) } else { SPARE_PLACES };
        while value != 0 && binary.len() < (ceil_log2(modulus) + spare).min(62) {
            let free = |first: u64| {
                let columns = core::iter::successors(Some(first), |column| Some(column + modulus));
                columns
                    .take_while(|&column| column <= length)
                    .find(|column| !binary.contains(column))
            };
            let Some(column) = free(value).or_else(|| free(modulus - value)) else { break };
            negated |= u64::from(column % modulus != value) << binary.len();
            binary.push(column);
            value = 2 * value % modulus;
        }
        if weights == 4 {
            balance
                .extend((1..=length).filter(|column| !binary.contains(column)).take(MOST_PLACES));
        }
        let patterns = Balance::new(&balance, modulus, weights);
        let [binary, balance] =
            [binary, balance].map(|columns| columns.into_iter().map(&place).collect());
        let (residue, weight) = (residues.next()?, if weights > 1 { residues.next()? } else { 0 });
        Some(Self { modulus, residue, weight, scale, binary, balance, negated, patterns })
    }

    /// How many quotients and how many sets there are to choose from.
    fn choices(&self) -> [u64; 2] {
        [(1 << self.binary.len()) / self.modulus, self.patterns.sets()]
    }

    /// Fills the places, which hold zeros in `word` and in its row `own`.
    fn fill(&self, own: &Bits, [quotient, set]: [u64; 2], word: &mut Word) {
        let sums = kernels::moments(own);
        let lacking = sub_mod(
            self.residue,
            sums.weighted_sum() + self.patterns.sum_of(set) as u64,
            self.modulus,
        );
        let number = (lacking * self.scale + self.negated) % self.modulus + quotient * self.modulus;
        let stored = number ^ self.negated;
        let weight = self.weight.wrapping_sub(sums.weight() + u64::from(stored.count_ones()));
        // The kernels leave a word aligned.
        let bytes = word.as_raw_mut_slice();
        for (places, bits) in
            [(&self.binary, stored), (&self.balance, self.patterns.pattern(set, weight))]
        {
            places.iter().zip(0..).for_each(|(place, at)| {
                bytes[place / 8] |= ((bits >> at & 1) as u8) << (place % 8)
            });
        }
    }

    /// The quotient and the set in `word`.
    fn digits(&self, word: &Bits) -> Option<[u64; 2]> {
        let set = self.patterns.set_of(kernels::read_positions(word, &self.balance))?;
        Some([(kernels::read_positions(word, &self.binary) ^ self.negated) / self.modulus, set])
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
    gaps: Gaps,
}

impl SummedRows {
    /// `None` if a row is too short for its places. `syndrome` fits the `rows`.
    pub(crate) fn new(length: usize, rows: &[RowKind], syndrome: &Syndrome) -> Option<Self> {
        let (count, residues) = (rows.len(), &mut syndrome.residues().iter().copied());
        let row = |(index, &code): (usize, &RowKind)| {
            let place = |column: u64| (column as usize - 1) * count + index;
            Row::new(code, kernels::row_len(length, count, index) as u64, residues, place)
        };
        let rows: Vec<Row> = rows.iter().enumerate().map(row).collect::<Option<_>>()?;
        let choices: Vec<u64> = rows.iter().flat_map(Row::choices).collect();
        let is_whole = choices.iter().all(|count| count.is_power_of_two());
        let radix = Radix::new(choices).ok()?;
        let gaps = Gaps::new(
            length,
            rows.iter().flat_map(|row| row.binary.iter().chain(&row.balance)).copied(),
        );
        Some(Self {
            length,
            number_len: radix.bit_len() - usize::from(!is_whole),
            rows,
            radix,
            gaps,
        })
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
                for ((row, own), &digits) in
                    self.rows.iter().zip(split).zip(digits.residues().as_chunks().0)
                {
                    row.fill(own, digits, word);
                }
            })
        });
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let end = message.len() + self.number_len;
        let is_number = scratch.with_syndrome(&[], |digits, scratch| {
            // A pattern that is in no set leaves the digits too few.
            self.rows
                .iter()
                .filter_map(|row| row.digits(word))
                .flatten()
                .for_each(|digit| digits.push(digit));
            self.radix.pack(digits, message, scratch)
        });
        if !is_number || message[end..].any() {
            return Err(DecodeError::NoMessage);
        }
        message.truncate(end);
        self.gaps.close(word, message);
        Ok(())
    }
}
