//! The row-by-row encoder of Construction 2 in one go, for short rows.
//!
//! It writes and reads what [`RowByRow`](super::RowByRow) does with a [`Walk`] and a [`Parity`] in the
//! first row and a balanced `Parity` in each other. Those define the words; here they only lend their numbers.

use super::parity::Parity;
use super::walk::{Walk, mask_at};
use super::{Chain, Embedding, SimpleEmbedding};
use crate::error::{DecodeError, EncodeError};
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits::limbs::{self, Instructions, Job, Sink, low_mask};

/// The limbs in each of `rows` rows of a word of `length` bits.
pub(crate) fn pitch(length: usize, rows: usize) -> usize {
    4 * length.div_ceil(256 * rows)
}

/// A row after the first. All its parity lies in its first limb.
#[derive(Debug)]
struct Later {
    parity: Parity,
    length: usize,
    /// Where its part of the message ends.
    end: usize,
    /// The places of the message, of the binary parity, and of the bit that balances the weight.
    kept: u64,
    binary: u64,
    balance: u64,
    is_odd: bool,
}

#[derive(Debug)]
pub(crate) struct FusedRows {
    lengths: (usize, usize),
    pitch: usize,
    first: Chain<Walk, Parity>,
    /// For each limb of the first row, the places without parity.
    kept: Vec<u64>,
    /// What each step of the walk xors in.
    mask: Vec<u64>,
    later: Vec<Later>,
}

impl FusedRows {
    /// The walk's limit is at most 32, and the later rows' windows at most 64.
    pub(crate) fn new(first: Chain<Walk, Parity>, later: Vec<Parity>) -> Option<Self> {
        let length = first.length() + later.iter().map(Parity::length).sum::<usize>();
        let (pitch, mut end) = (pitch(length, 1 + later.len()), first.message_len());
        let below = |len: usize, limb: usize| low_mask(len.saturating_sub(64 * limb));
        let mut kept: Vec<u64> = (0..pitch).map(|limb| below(first.length(), limb)).collect();
        first.1.binary.iter().for_each(|place| kept[place / 64] &= !(1 << (place % 64)));
        let mask = (0..pitch).map(|limb| mask_at(limb) & below(end, limb)).collect();
        let row = |parity: Parity| {
            let (place, weight) = parity.balance?;
            let binary = parity.binary.iter().fold(0, |places, place| places | 1 << place);
            let (length, balance) = (parity.length(), 1 << place);
            let kept = low_mask(length) & !binary & !balance;
            end += parity.message_len();
            Some(Later { parity, length, end, kept, binary, balance, is_odd: weight == 1 })
        };
        let later = later.into_iter().map(row).collect::<Option<_>>()?;
        Some(Self { lengths: (end, length), pitch, first, kept, mask, later })
    }

    /// Room for the word, for its rows, and for the first row without its parity, each with a limb to spare.
    #[inline(always)]
    fn room<'a>(&self, scratch: &'a mut Scratch) -> [&'a mut [u64]; 3] {
        let size = (1 + self.later.len()) * self.pitch + 4;
        let (word, rest) = scratch.buffer(2 * size + self.pitch + 4).split_at_mut(size);
        let (rows, data) = rest.split_at_mut(size);
        [word, rows, data]
    }

    #[inline(always)]
    fn scramble(&self, data: &mut [u64]) {
        data.iter_mut().zip(&self.mask).for_each(|(limb, mask)| *limb ^= mask);
    }

    /// Takes the message in `data` to a word without a long run.
    #[inline(always)]
    fn walk(&self, data: &mut [u64]) {
        let (walk, pitch) = (&self.first.0, self.pitch);
        limbs::toggle(data, walk.message_len(), low_mask(walk.flag_len));
        while let Some(place) = limbs::first_long_run(data, walk.length(), walk.limit) {
            let record = (place as u64) << 1 | data[place / 64] >> (place % 64) & 1;
            limbs::cut(&mut data[..pitch], place, walk.limit + 1);
            limbs::toggle(data, walk.length() - walk.limit - 1, record);
            self.scramble(data);
        }
    }

    /// Undoes [`walk`](Self::walk), but for the flag.
    #[inline(always)]
    fn walk_back(&self, data: &mut [u64]) -> Option<()> {
        let (walk, mut expected) = (&self.first.0, None);
        let kept = walk.length() - walk.limit - 1;
        loop {
            (limbs::first_long_run(data, walk.length(), walk.limit) == expected).then_some(())?;
            if limbs::peek(data, walk.message_len()) == low_mask(walk.flag_len) {
                return Some(());
            }
            self.scramble(data);
            let record = limbs::peek(data, kept);
            let place = Some((record >> 1) as usize).filter(|&place| place <= kept)?;
            limbs::toggle(data, kept, record);
            limbs::open(&mut data[..self.pitch], place, walk.limit + 1, record & 1 == 1);
            expected = Some(place);
        }
    }
}

struct Write<'a>(&'a FusedRows, &'a Bits, &'a mut Word, &'a mut Scratch);

impl Job for Write<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self(code, message, out, scratch) = self;
        let ([word, rows, data], pitch, Chain(walk, parity)) =
            (code.room(scratch), code.pitch, &code.first);
        let (first, later) = rows.split_at_mut(pitch);
        limbs::load(message, 0..walk.message_len(), &mut data[..pitch]);
        data[pitch] = 0;
        for (index, row) in code.later.iter().enumerate() {
            // As many earlier bits as there are parity bits put the later limbs in their places.
            let (limbs, gaps) =
                (&mut later[index * pitch..][..pitch], (row.binary | row.balance).count_ones());
            limbs::load(message, row.end - row.length..row.end, limbs);
            limbs[0] = instructions.deposit(limbs[0] >> gaps, row.kept);
        }
        code.walk(data);
        let mut from = 0;
        for (limb, &kept) in first.iter_mut().zip(&code.kept) {
            *limb = instructions.deposit(limbs::peek(data, from), kept);
            from += kept.count_ones() as usize;
        }
        for (index, row) in code.later.iter().enumerate() {
            let limbs = &mut later[index * pitch..][..pitch];
            let sums = instructions.moments(limbs);
            let value = row.parity.value_for(sums.weighted_sum());
            let is_odd = (sums.weight() + u64::from(value.count_ones())) % 2 == 1;
            limbs[0] |= instructions.deposit(value, row.binary)
                | (row.balance * u64::from(is_odd != row.is_odd));
        }
        let value = parity.value_for(instructions.moments(first).weighted_sum()) ^ parity.negated;
        for (digit, place) in parity.binary.iter().enumerate() {
            first[place / 64] |= (value >> digit & 1) << (place % 64);
        }
        instructions.merge(rows, 1 + code.later.len(), pitch, word);
        Sink::new(out, code.lengths.1).push_limbs(word, code.lengths.1);
    }
}

struct Read<'a>(&'a FusedRows, &'a Bits, &'a mut Word, &'a mut Scratch);

impl Job for Read<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Option<()> {
        let Self(code, sent, out, scratch) = self;
        let ([word, rows, data], pitch, Chain(walk, parity)) =
            (code.room(scratch), code.pitch, &code.first);
        let count = 1 + code.later.len();
        limbs::load(sent, 0..sent.len(), &mut word[..count * pitch]);
        instructions.split(word, count, pitch, rows);
        let digit = |value: u64, place: &usize| value << 1 | rows[place / 64] >> (place % 64) & 1;
        (parity.binary.iter().rev().fold(0, digit) ^ parity.negated < parity.modulus)
            .then_some(())?;
        data[..=pitch].fill(0);
        // Reading back what was just stored would stall, so the unfinished limb is held.
        let (mut at, mut held) = (0, 0);
        for (&limb, &kept) in rows.iter().zip(&code.kept) {
            let (bits, end) = (instructions.extract(limb, kept), at + kept.count_ones() as usize);
            let filled = held | bits << (at % 64);
            data[at / 64] = filled;
            held = if end / 64 > at / 64 { bits >> 1 >> (63 - at % 64) } else { filled };
            at = end;
        }
        data[at / 64] = held;
        code.walk_back(data)?;
        let mut sink = Sink::new(out, code.lengths.0);
        sink.push_limbs(data, walk.message_len());
        for (index, row) in code.later.iter().enumerate() {
            let (first, others) = rows[(index + 1) * pitch..].split_first()?;
            (instructions.extract(*first, row.binary) < row.parity.modulus).then_some(())?;
            sink.push(instructions.extract(*first, row.kept), row.kept.count_ones() as usize);
            sink.push_limbs(others, row.length.saturating_sub(64));
        }
        Some(())
    }
}

impl SimpleEmbedding for FusedRows {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        self.lengths
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        limbs::run(Write(self, message, word, scratch));
        Ok(())
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        limbs::run(Read(self, word, message, scratch)).ok_or(DecodeError::NoMessage)
    }
}
