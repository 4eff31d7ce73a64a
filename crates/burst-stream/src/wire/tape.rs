//! From the bytes of a link to bits that can be searched.

use super::form::{BitOrder, Form, Meanings};
use burst_codes::{Bits, Word, kernels};
use std::ops::Range;

/// The stretch of a stream that is still needed. Positions count bits from the stream's start.
#[derive(Debug)]
pub(crate) struct Tape {
    pub(crate) form: Form,
    meanings: Option<Box<Meanings>>,
    /// The last byte may be only partly filled, and then has `partial` bits.
    bytes: Vec<u8>,
    partial: u32,
    start: u64,
    /// The position behind the last bit that was not zero.
    last_nonzero: u64,
}

impl Tape {
    pub(crate) fn new(form: impl Into<Form>) -> Self {
        Self::starting_at(form.into(), 0)
    }

    pub(crate) fn starting_at(form: Form, start: u64) -> Self {
        Self {
            form,
            meanings: form.meanings(),
            bytes: Vec::new(),
            partial: 0,
            start,
            last_nonzero: 0,
        }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        let known = self.bytes.len() - usize::from(self.partial > 0);
        match &self.meanings {
            None => {
                let flip = u8::from(self.form.is_inverted).wrapping_neg();
                self.bytes.extend(bytes.iter().map(|byte| byte ^ flip));
                self.form.order.convert(&mut self.bytes[known..]);
            }
            Some(meanings) => {
                let (mut bits, mut count) =
                    (self.bytes.get(known).map_or(0, |&byte| byte.into()), self.partial);
                self.bytes.truncate(known);
                for chunk in bytes.chunks(7) {
                    for &byte in chunk {
                        let (value, width) = meanings[usize::from(byte)];
                        (bits, count) =
                            (bits | u64::from(value) << count, count + u32::from(width));
                    }
                    let len = self.bytes.len() + count as usize / 8;
                    self.bytes.extend_from_slice(&u64::to_le_bytes(bits));
                    self.bytes.truncate(len);
                    (bits, count) = (bits >> (count / 8 * 8), count % 8);
                }
                if self.is_reordered() {
                    kernels::reverse_each_byte(&mut self.bytes[known..]);
                }
                self.bytes.extend((count > 0).then_some(bits as u8));
                self.partial = count;
            }
        }
        if let Some(last) = Bits::from_slice(&self.bytes[known..]).last_one() {
            self.last_nonzero = self.start + (8 * known + last + 1) as u64;
        }
    }

    /// How many of the last of `bytes` it takes to carry this many bits.
    pub(crate) fn bytes_with(&self, mut bits: u64, bytes: &[u8]) -> usize {
        let Some(meanings) = &self.meanings else {
            return bytes.len().min(bits.div_ceil(8) as usize);
        };
        let widths = bytes.iter().rev().map(|&byte| u64::from(meanings[usize::from(byte)].1));
        widths
            .take_while(|&width| {
                let left = bits.saturating_sub(width);
                std::mem::replace(&mut bits, left) > 0
            })
            .count()
    }

    /// Whether the bits of each byte come in the wrong order, so that only whole bytes count.
    fn is_reordered(&self) -> bool {
        self.form.is_unpacked && self.form.order == BitOrder::Lsb
    }

    /// Where the zeros at the end begin. Behind a stream they are padding.
    pub(crate) fn end_of_ones(&self) -> u64 {
        self.last_nonzero
    }

    pub(crate) fn start(&self) -> u64 {
        self.start
    }

    pub(crate) fn end(&self) -> u64 {
        let whole = self.start + 8 * (self.bytes.len() - usize::from(self.partial > 0)) as u64;
        whole + if self.is_reordered() { 0 } else { self.partial.into() }
    }

    /// Forgets what lies before `position`, once that is at least half of the tape.
    pub(crate) fn forget_before(&mut self, position: u64) {
        let count = (position.clamp(self.start, self.end()) - self.start) as usize / 8;
        if count >= self.bytes.len() / 2 {
            self.bytes.drain(..count);
            self.start += 8 * count as u64;
        }
    }

    pub(crate) fn get(&self, range: Range<u64>) -> Option<&Bits> {
        let index = |position: u64| usize::try_from(position.checked_sub(self.start)?).ok();
        let range = Some(range).filter(|range| range.end <= self.end())?;
        Bits::from_slice(&self.bytes).get(index(range.start)?..index(range.end)?)
    }

    /// Up to 64 bits as a number, the first lowest.
    pub(crate) fn read(&self, position: u64, count: usize) -> Option<u64> {
        self.get(position..position + count as u64).map(|bits| kernels::read_int(bits, 0..count))
    }

    /// Sets `bytes` to the whole bytes in `range`.
    pub(crate) fn copy(&self, range: Range<u64>, bytes: &mut Vec<u8>) -> Option<()> {
        let bits = self.get(range)?;
        bytes.clear();
        let mut word = Word::from_vec(std::mem::take(bytes));
        kernels::append(&mut word, bits);
        *bytes = word.into_vec();
        Some(())
    }

    /// The positions in `range` where the `BITS` bits of `PATTERN` begin. `BITS` is 16 to 56.
    pub(crate) fn find<const PATTERN: u64, const BITS: usize>(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = u64> {
        // Wherever in a byte the pattern begins, the next byte lies inside it, and rules most out.
        let shifts_by_next: &[u8; 256] = &const {
            let (mut table, mut shift) = ([0; 256], 0);
            while shift < 8 {
                table[(PATTERN >> (8 - shift)) as u8 as usize] |= 1 << shift;
                shift += 1;
            }
            table
        };
        let first = (range.start.clamp(self.start, self.end()) - self.start) as usize / 8;
        let last = (range.end.clamp(self.start, self.end()) - self.start).div_ceil(8) as usize;
        let next_bytes = self.bytes.iter().skip(first + 1).take(last.saturating_sub(first));
        next_bytes
            .zip((self.start + 8 * first as u64..).step_by(8))
            .map(|(&next, position)| (shifts_by_next[usize::from(next)], position))
            .filter(|&(shifts, _)| shifts != 0)
            .flat_map(|(shifts, position)| {
                (0..8)
                    .filter(move |shift| shifts >> shift & 1 == 1)
                    .map(move |shift| position + shift)
            })
            .filter(move |&at| range.contains(&at) && self.read(at, BITS) == Some(PATTERN))
    }
}
