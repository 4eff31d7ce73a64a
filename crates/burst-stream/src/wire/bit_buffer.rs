//! From the bytes of a link to bits that can be searched.

use super::form::{BitOrder, Form, Meanings};
use super::stamps::{StampFilter, blank_stamps};
use burst_codes::{Bits, Word, kernels};
use burst_frame::Wire;
use std::ops::Range;

/// How many words are packed on the stack before they are appended.
const BATCH: usize = 32;

/// The stretch of a stream that is still needed. Positions count bits from the stream's start.
#[derive(Debug)]
pub(crate) struct BitBuffer {
    pub(crate) form: Form,
    meanings: Option<Box<Meanings>>,
    stamps: Option<StampFilter>,
    /// The last byte may be only partly filled, and then has `partial` bits.
    bytes: Vec<u8>,
    partial: u32,
    start: u64,
    /// The position after the last bit that was not zero.
    last_nonzero: u64,
}

impl BitBuffer {
    pub(crate) fn new(form: impl Into<Form>) -> Self {
        Self::starting_at(form.into(), 0)
    }

    pub(crate) fn starting_at(form: Form, start: u64) -> Self {
        Self {
            form,
            meanings: form.meanings(),
            stamps: (form.wire == Wire::Text && !form.is_inverted).then(StampFilter::default),
            bytes: Vec::new(),
            partial: 0,
            start,
            last_nonzero: 0,
        }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        match self.stamps.take() {
            Some(mut stamps) => {
                let mut text = Vec::with_capacity(bytes.len());
                stamps.push(bytes, &mut |part| text.extend_from_slice(part));
                self.append(&text);
                self.stamps = Some(stamps);
            }
            None => self.append(bytes),
        }
    }

    /// No more input will come, so a last line without its end counts too.
    pub(crate) fn close(&mut self) {
        if let Some(mut stamps) = self.stamps.take() {
            stamps.release(true, &mut |part| self.append(part));
            self.stamps = Some(stamps);
        }
    }

    fn append(&mut self, bytes: &[u8]) {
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
                // Seven bytes and the bits that wait fill a word at the most.
                for batch in bytes.chunks(7 * BATCH) {
                    let (mut packed, mut len) = ([0; 7 * BATCH + 8], 0);
                    let (sevens, rest) = batch.as_chunks::<7>();
                    let mut pack = |chunk: &[u8]| {
                        for &byte in chunk {
                            let (value, width) = meanings[usize::from(byte)];
                            (bits, count) =
                                (bits | u64::from(value) << count, count + u32::from(width));
                        }
                        packed[len..len + 8].copy_from_slice(&u64::to_le_bytes(bits));
                        (len, bits, count) =
                            (len + count as usize / 8, bits >> (count / 8 * 8), count % 8);
                    };
                    for seven in sevens {
                        pack(seven);
                    }
                    pack(rest);
                    self.bytes.extend_from_slice(&packed[..len]);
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

    /// How many of the last bytes of `input`, which is what was last pushed, carry the bits from
    /// `position` on. Up to a byte of zeros there is taken for padding, which belongs to what came
    /// before.
    pub(crate) fn bytes_from(&self, position: u64, input: &[u8]) -> usize {
        let padding =
            (position..position + 8).take_while(|&at| self.read(at, 1) == Some(0)).count();
        let waiting = if self.is_reordered() { self.partial.into() } else { 0 };
        let bits = (self.end() + waiting).saturating_sub(position + padding as u64);
        let Some(stamps) = &self.stamps else { return self.bytes_with(bits, input) };
        let mut text = input[..input.len().saturating_sub(stamps.held())].to_vec();
        blank_stamps(&mut text);
        input.len() - text.len() + self.bytes_with(bits, &text)
    }

    /// How many of the last of `bytes` it takes to carry this many bits.
    fn bytes_with(&self, mut bits: u64, bytes: &[u8]) -> usize {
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

    /// Where the zeros at the end begin. After a stream they are padding.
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

    /// Forgets what lies before `position`, once that is at least half of the buffer.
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
        // Wherever the pattern begins among `step` bytes, it reaches into the two after them.
        let step = const { probe_step(BITS) };
        let [near, far] = &const { [fits(PATTERN, BITS, 0), fits(PATTERN, BITS, 1)] };
        let first = (range.start.clamp(self.start, self.end()) - self.start) as usize / 8;
        let last = (range.end.clamp(self.start, self.end()) - self.start).div_ceil(8) as usize;
        let probe = move |table: &[u64; 256], index: usize| {
            self.bytes.get(index + step).map(|&byte| table[usize::from(byte)])
        };
        let (mut bytes, mut base, mut shifts) = ((first..last).step_by(step), 0, 0);
        let candidates = std::iter::from_fn(move || {
            while shifts == 0 {
                base = bytes.next()?;
                shifts = probe(near, base)? & probe(far, base + 1).unwrap_or(u64::MAX);
            }
            let shift = shifts.trailing_zeros();
            shifts &= shifts - 1;
            Some(self.start + 8 * base as u64 + u64::from(shift))
        });
        candidates.filter(move |&at| range.contains(&at) && self.read(at, BITS) == Some(PATTERN))
    }
}

/// How many bytes apart a pattern of `bits` is probed for.
const fn probe_step(bits: usize) -> usize {
    if bits < 24 { 1 } else { bits / 8 - 2 }
}

/// For each value of the byte that lies `beyond` bytes after a step, the positions in the step at
/// which the pattern may begin, one bit for each.
const fn fits(pattern: u64, bits: usize, beyond: usize) -> [u64; 256] {
    let (step, mut table, mut index) = (probe_step(bits), [0; 256], 0);
    while index < 8 * step * 256 {
        let (shift, byte) = (index / 256, index % 256);
        let offset = 8 * (step + beyond) - shift;
        let covered = ((1_u64 << bits) - 1) >> offset & 0xff;
        table[byte] |= (((pattern >> offset ^ byte as u64) & covered == 0) as u64) << shift;
        index += 1;
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use burst_codes::{random_word, seeded_rng};

    fn finds_what_reading_each_position_does<const PATTERN: u64, const BITS: usize>() {
        for position in 0..=160 - BITS {
            let mut bits = random_word(160, &mut seeded_rng(position as u64));
            (0..BITS).for_each(|bit| bits.set(position + bit, PATTERN >> bit & 1 == 1));
            let mut buffer = BitBuffer::starting_at(BitOrder::Lsb.into(), 3);
            buffer.push(bits.as_raw_slice());
            for range in (0..170).flat_map(|from| [from..170, from..from + 9, 0..from]) {
                let read = range.clone().filter(|&at| buffer.read(at, BITS) == Some(PATTERN));
                assert!(buffer.find::<PATTERN, BITS>(range).eq(read));
            }
            assert!(buffer.find::<PATTERN, BITS>(0..170).any(|at| at == 3 + position as u64));
        }
    }

    #[test]
    fn a_pattern_is_found_at_every_position() {
        finds_what_reading_each_position_does::<0x5ad3, 16>();
        finds_what_reading_each_position_does::<0, 16>();
        finds_what_reading_each_position_does::<0x9e_3779_b97f_4a7c, 56>();
    }
}
