//! The encoder of a bounded row whose checksums are its sum modulo q, and the parity of its
//! inversions.
//!
//! The places are the first two symbols. The checksum fixes their sum c, and the choice is which
//! two symbols make up that sum: ⌊c/2⌋ + 1 + the choice, and the other that fits. Swapping the two
//! keeps the sum and flips the parity, so their order sets that.
//!
//! If q and c are even, the last choice gives two equal symbols, whose order sets nothing. There
//! are two such pairs, c/2 twice and (c + q)/2 twice. Which of them stands there then tells the
//! order of the first *unequal pair* among the free symbols, taken two by two. So that pair may be
//! swapped instead. If all pairs are equal, the inversions are even in number as they are.
//!
//! For an even q, this wastes nothing.

use super::{Context, RowEncoder};
use crate::error::DecodeError;
use crate::math::sub_mod;
use crate::order::has_odd_inversions;
use crate::word::Syndrome;
use alloc::vec;
use alloc::vec::Vec;

const PLACES: usize = 2;

#[derive(Debug)]
pub(super) struct ByInversions {
    q: u64,
    len: usize,
    residue: u64,
    is_odd: bool,
}

/// Where the first pair of `symbols` begins whose two symbols differ.
fn first_unequal_pair(symbols: &[u8]) -> Option<usize> {
    let (pairs, _) = symbols.as_chunks();
    pairs.iter().position(|[first, second]| first != second).map(|pair| 2 * pair)
}

impl ByInversions {
    /// There is none for a single symbol. For an even q there is none for the odd parity either,
    /// which a row of equal pairs cannot have.
    pub(super) fn new(q: u64, len: usize, residues: [u64; 2]) -> Option<Self> {
        let [residue, parity] = residues;
        let is_odd = parity == 1;
        let has_every_row = !is_odd || q % 2 == 1;
        (len >= PLACES && has_every_row).then_some(Self { q, len, residue, is_odd })
    }
}

impl RowEncoder for ByInversions {
    fn free_len(&self) -> usize {
        self.len - PLACES
    }

    fn choices(&self) -> Vec<u64> {
        vec![self.q / 2]
    }

    fn write(&self, free: &[u8], choices: &[u64], row: &mut [u8], _: Context<'_>) {
        let pair_sum = sub_mod(self.residue, free.iter().copied().map(u64::from).sum(), self.q);
        let chosen = (pair_sum / 2 + 1 + choices[0]) % self.q;
        row[0] = chosen as u8;
        row[1] = sub_mod(pair_sum, chosen, self.q) as u8;
        row[PLACES..].copy_from_slice(free);

        let Some(start) = first_unequal_pair(row) else { return };
        if start > 0 && row[start] > row[start + 1] {
            row[..PLACES].fill((pair_sum / 2) as u8);
        }
        if has_odd_inversions(row) != self.is_odd {
            row.swap(start, start + 1);
        }
    }

    fn read(
        &self,
        row: &[u8],
        free: &mut Vec<u8>,
        choices: &mut Syndrome,
        _: Context<'_>,
    ) -> Result<(), DecodeError> {
        let start = free.len();
        free.extend_from_slice(&row[PLACES..]);
        let first = u64::from(row[0]);
        let second = u64::from(row[1]);
        if first != second {
            // Of the two, the chosen one comes sooner after ⌊c/2⌋.
            let lowest = (first + second) % self.q / 2 + 1;
            choices.push(sub_mod(first, lowest, self.q).min(sub_mod(second, lowest, self.q)));
            return Ok(());
        }

        let was_descending = first < self.q / 2;
        let unequal = first_unequal_pair(&free[start..]);
        if self.q % 2 == 1 || (was_descending && unequal.is_none()) {
            return Err(DecodeError::NoMessage);
        }
        if let Some(offset) = unequal {
            let pair = &mut free[start + offset..][..2];
            if (pair[0] > pair[1]) != was_descending {
                pair.swap(0, 1);
            }
        }
        choices.push(self.q / 2 - 1);
        Ok(())
    }
}
