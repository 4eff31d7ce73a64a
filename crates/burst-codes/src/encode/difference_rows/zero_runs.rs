//! Cutting long runs of zeros out of a row's differences, in one pass.
//!
//! A run of equal symbols is a run of zeros among the differences. As in the paper's Algorithm 1,
//! each long run is cut out, and a *record* of the same length at the end says where it stood.
//!
//! ```text
//! before   | some | a long run | more |
//! after    | some | more | flag | position, 1, 0 |
//! ```
//!
//! The *flag* is never 0, and a record ends in 0, so a reader can take the records off the end. The
//! flag's q − 1 values carry data. So the run limit costs log(q/(q − 1)) bits.

use crate::error::DecodeError;
use crate::math::digits_for;
use crate::word::{Scratch, unpacked};
use alloc::vec::Vec;

/// What follows the digits of a record. The 1 keeps those digits apart from the next record's.
const RECORD_END: [u8; 2] = [1, 0];

#[derive(Debug)]
pub(super) struct ZeroRuns {
    q: usize,
    /// The length of a run that is cut out, and of a record.
    run_len: usize,
}

impl ZeroRuns {
    /// For sequences of `len` symbols, the flag included, without `forbidden` zeros in a row. There
    /// is none if such a run is too short to hold a record.
    pub(super) fn new(q: u64, len: usize, forbidden: usize) -> Option<Self> {
        let q = q as usize;
        let run_len = digits_for(len, q) + RECORD_END.len();
        (len > 0 && run_len <= forbidden).then_some(Self { q, run_len })
    }

    /// A quick test that most sequences fail. It also sees runs of other symbols.
    fn may_have_long_run(&self, symbols: &[u8]) -> bool {
        unpacked::first_long_run(symbols, self.run_len - 1).is_some()
    }

    /// Fills the empty `limited` from `free` and a `flag` below q − 1.
    pub(super) fn cut(&self, free: &[u8], flag: u8, limited: &mut Vec<u8>, scratch: &mut Scratch) {
        if !self.may_have_long_run(free) {
            limited.extend_from_slice(free);
            limited.push(flag + 1);
            return;
        }
        scratch.with_symbols(|records, _| {
            let mut zeros = 0;
            for &symbol in free {
                limited.push(symbol);
                zeros = if symbol == 0 { zeros + 1 } else { 0 };
                if zeros == self.run_len {
                    limited.truncate(limited.len() - zeros);
                    self.append_record(limited.len(), records);
                    zeros = 0;
                }
            }
            limited.push(flag + 1);
            limited.extend_from_slice(records);
        });
    }

    /// The record for a run that stood after `position` of the symbols that are kept.
    fn append_record(&self, mut position: usize, records: &mut Vec<u8>) {
        for _ in RECORD_END.len()..self.run_len {
            records.push((position % self.q) as u8);
            position /= self.q;
        }
        records.extend(RECORD_END);
    }

    fn position_in(&self, record: &[u8]) -> usize {
        let digits = &record[..self.run_len - RECORD_END.len()];
        digits.iter().rev().fold(0, |position, &digit| position * self.q + usize::from(digit))
    }

    /// Undoes [`cut`](Self::cut): appends the symbols to `free`, and returns the flag.
    pub(super) fn restore(
        &self,
        limited: &[u8],
        free: &mut Vec<u8>,
        scratch: &mut Scratch,
    ) -> Result<u8, DecodeError> {
        let mut flag_at = limited.len() - 1;
        while limited[flag_at] == 0 {
            flag_at = flag_at.checked_sub(self.run_len).ok_or(DecodeError::NoMessage)?;
        }
        let kept = &limited[..flag_at];
        let flag = limited[flag_at] - 1;
        let records = &limited[flag_at + 1..];

        let start = free.len();
        let mut copied = 0;
        for record in records.chunks(self.run_len) {
            let position = self.position_in(record);
            free.extend_from_slice(kept.get(copied..position).ok_or(DecodeError::NoMessage)?);
            free.resize(free.len() + self.run_len, 0);
            copied = position;
        }
        free.extend_from_slice(&kept[copied..]);

        // Other sequences than the encoder's can be read in this way too.
        let is_encoders = scratch.with_symbols(|again, scratch| {
            self.cut(&free[start..], flag, again, scratch);
            again == limited
        });
        if !is_encoders {
            return Err(DecodeError::NoMessage);
        }
        Ok(flag)
    }
}
