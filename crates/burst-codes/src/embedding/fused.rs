//! The row-by-row encoder of Construction 2 in one go, for short rows.
//!
//! It writes and reads what [`RowByRow`](super::RowByRow) does with a [`Walk`] and a [`Parity`] in
//! the first row and a balanced `Parity` in each other. Those define the words; here they only lend
//! their numbers.
//!
//! A *limb* is 64 bits of a row. The rows lie one after another in a buffer, each in the same
//! number of limbs, which is the *pitch*. The first row's *data* is that row without its parity
//! places.

use super::parity::{BalancePlace, Parity};
use super::walk::{Walk, mask_at};
use super::{Chain, Embedding, check_word};
use crate::error::{DecodeError, EncodeError, LengthError};
use crate::word::{Bits, Scratch, Word};
use alloc::vec::Vec;
use burst_bits::limbs::{self, Instructions, Job, Sink, low_mask};

/// The kernels take limbs in groups of this many.
const GROUP: usize = 4;

/// The limbs in each of `rows` rows of a word of `length` bits.
pub(crate) fn pitch(length: usize, rows: usize) -> usize {
    GROUP * length.div_ceil(64 * GROUP * rows)
}

/// The mask of the bits of limb number `limb` that lie among a row's first `len`.
fn mask_below(len: usize, limb: usize) -> u64 {
    low_mask(len.saturating_sub(64 * limb))
}

/// A row after the first. All its parity lies in its first limb.
#[derive(Debug)]
struct LaterRow {
    parity: Parity,
    length: usize,
    /// Where its part of the message ends.
    message_end: usize,
    /// Masks of the first limb, for the message, the binary parity, and the balance place.
    message_places: u64,
    binary_places: u64,
    balance_place: u64,
    /// Whether the row must have an odd number of ones.
    is_odd: bool,
}

impl LaterRow {
    /// `None` unless `parity` is balanced.
    fn new(parity: Parity, message_end: usize) -> Option<Self> {
        let BalancePlace { place, parity: weight_parity } = parity.balance?;
        let length = parity.length();
        let binary_places = parity.binary.iter().fold(0, |places, place| places | 1 << place);
        let balance_place = 1 << place;
        Some(Self {
            parity,
            length,
            message_end,
            message_places: low_mask(length) & !binary_places & !balance_place,
            binary_places,
            balance_place,
            is_odd: weight_parity == 1,
        })
    }

    /// Sets `row` to its part of `message`, with zeros at the parity places.
    #[inline(always)]
    fn load(&self, instructions: impl Instructions, message: &Bits, row: &mut [u64]) {
        // Loading one earlier bit for each parity place puts all limbs but the first where they
        // belong. The first limb then drops those bits.
        limbs::load(message, self.message_end - self.length..self.message_end, row);
        let parity_len = (self.binary_places | self.balance_place).count_ones();
        row[0] = instructions.deposit(row[0] >> parity_len, self.message_places);
    }

    /// Fills the parity places of `row`, which hold zeros.
    #[inline(always)]
    fn set_parity(&self, instructions: impl Instructions, row: &mut [u64]) {
        let sums = instructions.moments(row);
        let value = self.parity.value_for(sums.weighted_sum());
        let is_odd = (sums.weight() + u64::from(value.count_ones())) % 2 == 1;
        let balance = self.balance_place * u64::from(is_odd != self.is_odd);
        row[0] |= instructions.deposit(value, self.binary_places) | balance;
    }
}

/// A method of a public trait names this type, so it must be `pub`. Users cannot reach its module.
#[derive(Debug)]
pub struct FusedRows {
    message_len: usize,
    length: usize,
    pitch: usize,
    /// The two steps that encode the first row.
    walk: Walk,
    parity: Parity,
    /// For each limb of the first row, the mask of the places that hold data.
    data_places: Vec<u64>,
    /// What each step of the walk xors in.
    mask: Vec<u64>,
    later: Vec<LaterRow>,
}

/// Room to work in. Each buffer has a group of limbs to spare, since the kernels read ahead.
struct Buffers<'a> {
    word: &'a mut [u64],
    rows: &'a mut [u64],
    data: &'a mut [u64],
}

impl FusedRows {
    /// The walk's limit is at most 32, and the later rows' windows at most 64.
    pub(crate) fn new(first: Chain<Walk, Parity>, parities: Vec<Parity>) -> Option<Self> {
        let Chain(walk, parity) = first;
        let length = parity.length() + parities.iter().map(Parity::length).sum::<usize>();
        let pitch = pitch(length, 1 + parities.len());

        let mut data_places: Vec<u64> =
            (0..pitch).map(|limb| mask_below(parity.length(), limb)).collect();
        for place in &parity.binary {
            data_places[place / 64] &= !(1 << (place % 64));
        }
        let mask_of = |limb| mask_at(limb) & mask_below(walk.message_len(), limb);
        let mask = (0..pitch).map(mask_of).collect();

        let mut message_len = walk.message_len();
        let mut later = Vec::with_capacity(parities.len());
        for parity in parities {
            message_len += parity.message_len();
            later.push(LaterRow::new(parity, message_len)?);
        }
        Some(Self { message_len, length, pitch, walk, parity, data_places, mask, later })
    }

    /// Whether its words have this `length` and so many `rows`.
    pub(crate) fn is_for(&self, length: usize, rows: usize) -> bool {
        self.length == length && self.row_count() == rows
    }

    /// Appends the words for `messages`, up to the first message of a wrong length. Returns their
    /// number.
    pub(crate) fn embed_batch(
        &self,
        messages: &[&Bits],
        words: &mut Word,
        scratch: &mut Scratch,
    ) -> usize {
        let count = messages.iter().take_while(|message| message.len() == self.message_len).count();
        limbs::run(Write { code: self, messages: &messages[..count], words, scratch });
        count
    }

    /// The limbs that the first row's data needs.
    #[inline(always)]
    pub(crate) fn data_room(&self) -> usize {
        self.pitch + GROUP
    }

    /// A sink that appends up to `count` messages to `messages`.
    #[inline(always)]
    pub(crate) fn message_sink<'a>(&self, messages: &'a mut Word, count: usize) -> Sink<'a> {
        Sink::new(messages, count * self.message_len)
    }

    /// Sets `rows` to those of the word for `message`.
    #[inline(always)]
    fn write_rows(
        &self,
        instructions: impl Instructions,
        message: &Bits,
        rows: &mut [u64],
        data: &mut [u64],
    ) {
        let pitch = self.pitch;
        let (first, later) = rows.split_at_mut(pitch);

        limbs::load(message, 0..self.walk.message_len(), &mut data[..pitch]);
        data[pitch] = 0;
        for (index, row) in self.later.iter().enumerate() {
            row.load(instructions, message, &mut later[index * pitch..][..pitch]);
        }

        self.walk(data);
        self.spread_data(instructions, data, first);

        for (index, row) in self.later.iter().enumerate() {
            row.set_parity(instructions, &mut later[index * pitch..][..pitch]);
        }
        self.set_first_parity(instructions, first);
    }

    /// Appends the message of a word of the coset, whose `rows` lie `pitch` limbs apart. If the
    /// encoder never writes that word, this fails and appends nothing.
    #[inline(always)]
    pub(crate) fn read_rows(
        &self,
        instructions: impl Instructions,
        rows: &[u64],
        pitch: usize,
        data: &mut [u64],
        message: &mut Sink,
    ) -> Option<()> {
        // Parity beyond the modulus can give the right sum, but the encoder never writes it.
        let mut is_beyond = self.first_parity(rows) >= self.parity.modulus;
        for (index, row) in self.later.iter().enumerate() {
            let value = instructions.extract(rows[(index + 1) * pitch], row.binary_places);
            is_beyond |= value >= row.parity.modulus;
        }
        if is_beyond {
            return None;
        }
        self.gather_data(instructions, rows, data);
        self.walk_back(data)?;

        message.push_limbs(data, self.walk.message_len());
        for (index, row) in self.later.iter().enumerate() {
            let limbs = &rows[(index + 1) * pitch..];
            let first_bits = instructions.extract(limbs[0], row.message_places);
            message.push(first_bits, row.message_places.count_ones() as usize);
            message.push_limbs(&limbs[1..], row.length.saturating_sub(64));
        }
        Some(())
    }

    #[inline(always)]
    fn row_count(&self) -> usize {
        1 + self.later.len()
    }

    #[inline(always)]
    fn buffers<'a>(&self, scratch: &'a mut Scratch) -> Buffers<'a> {
        let word_size = self.row_count() * self.pitch + GROUP;
        let (word, rest) = scratch.buffer(2 * word_size + self.data_room()).split_at_mut(word_size);
        let (rows, data) = rest.split_at_mut(word_size);
        Buffers { word, rows, data }
    }

    #[inline(always)]
    fn apply_mask(&self, data: &mut [u64]) {
        for (limb, mask) in data.iter_mut().zip(&self.mask) {
            *limb ^= mask;
        }
    }

    /// Takes the message in `data` to a word without a long run, as [`Walk`] does.
    #[inline(always)]
    fn walk(&self, data: &mut [u64]) {
        let walk = &self.walk;
        let record_len = walk.limit + 1;
        limbs::toggle(data, walk.message_len(), low_mask(walk.flag_len));
        while let Some(place) = limbs::first_long_run(data, walk.length(), walk.limit) {
            let record = (place as u64) << 1 | bit_at(data, place);
            limbs::cut(&mut data[..self.pitch], place, record_len);
            limbs::toggle(data, walk.length() - record_len, record);
            self.apply_mask(data);
        }
    }

    /// Undoes [`walk`](Self::walk), but leaves the flag. Fails if no walk ends in `data`.
    #[inline(always)]
    fn walk_back(&self, data: &mut [u64]) -> Option<()> {
        let walk = &self.walk;
        let record_len = walk.limit + 1;
        let record_start = walk.length() - record_len;
        // The last word has no long run. In each earlier one, the first is the one just put back.
        let mut expected_run = None;
        loop {
            if limbs::first_long_run(data, walk.length(), walk.limit) != expected_run {
                return None;
            }
            if limbs::peek(data, walk.message_len()) == low_mask(walk.flag_len) {
                return Some(());
            }
            self.apply_mask(data);
            let record = limbs::peek(data, record_start);
            let place = (record >> 1) as usize;
            if place > record_start {
                return None;
            }
            // Xoring the record with itself clears it.
            limbs::toggle(data, record_start, record);
            limbs::open(&mut data[..self.pitch], place, record_len, record & 1 == 1);
            expected_run = Some(place);
        }
    }

    /// Sets the `first` row to `data`, with zeros at the parity places.
    #[inline(always)]
    fn spread_data(&self, instructions: impl Instructions, data: &[u64], first: &mut [u64]) {
        let mut from = 0;
        for (limb, &places) in first.iter_mut().zip(&self.data_places) {
            *limb = instructions.deposit(limbs::peek(data, from), places);
            from += places.count_ones() as usize;
        }
    }

    /// Undoes [`spread_data`](Self::spread_data).
    #[inline(always)]
    fn gather_data(&self, instructions: impl Instructions, first: &[u64], data: &mut [u64]) {
        data[..=self.pitch].fill(0);
        let mut at = 0;
        // Reading back what was just stored would stall, so the unfinished limb is held here.
        let mut unfinished = 0;
        for (&limb, &places) in first.iter().zip(&self.data_places) {
            let bits = instructions.extract(limb, places);
            let end = at + places.count_ones() as usize;
            let filled = unfinished | bits << (at % 64);
            data[at / 64] = filled;
            // The bits that did not fit. It takes two shifts, since one by 64 would overflow.
            let overhang = bits >> 1 >> (63 - at % 64);
            unfinished = if end / 64 > at / 64 { overhang } else { filled };
            at = end;
        }
        data[at / 64] = unfinished;
    }

    /// Fills the parity places of the `first` row, which hold zeros.
    #[inline(always)]
    fn set_first_parity(&self, instructions: impl Instructions, first: &mut [u64]) {
        let value = self.parity.value_for(instructions.moments(first).weighted_sum());
        let stored = value ^ self.parity.negated;
        for (digit, place) in self.parity.binary.iter().enumerate() {
            first[place / 64] |= (stored >> digit & 1) << (place % 64);
        }
    }

    /// The value that the parity places of the `first` row spell.
    #[inline(always)]
    fn first_parity(&self, first: &[u64]) -> u64 {
        let mut stored = 0;
        for &place in self.parity.binary.iter().rev() {
            stored = stored << 1 | bit_at(first, place);
        }
        stored ^ self.parity.negated
    }
}

#[inline(always)]
fn bit_at(limbs: &[u64], position: usize) -> u64 {
    limbs[position / 64] >> (position % 64) & 1
}

/// Appends the word for each of `messages`, which have the right length.
struct Write<'a> {
    code: &'a FusedRows,
    messages: &'a [&'a Bits],
    words: &'a mut Word,
    scratch: &'a mut Scratch,
}

impl Job for Write<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { code, messages, words, scratch } = self;
        let Buffers { word, rows, data } = code.buffers(scratch);
        let mut sink = Sink::new(words, messages.len() * code.length);
        for message in messages {
            code.write_rows(instructions, message, rows, data);
            instructions.merge(rows, code.row_count(), code.pitch, word);
            sink.push_limbs(word, code.length);
        }
    }
}

/// Appends the message of `sent`, or fails if the encoder never writes that word.
struct Read<'a> {
    code: &'a FusedRows,
    sent: &'a Bits,
    message: &'a mut Word,
    scratch: &'a mut Scratch,
}

impl Job for Read<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> Option<()> {
        let Self { code, sent, message, scratch } = self;
        let Buffers { word, rows, data } = code.buffers(scratch);
        limbs::load(sent, 0..sent.len(), &mut word[..code.row_count() * code.pitch]);
        instructions.split(word, code.row_count(), code.pitch, rows);
        code.read_rows(instructions, rows, code.pitch, data, &mut code.message_sink(message, 1))
    }
}

impl Embedding for FusedRows {
    fn message_len(&self) -> usize {
        self.message_len
    }

    fn length(&self) -> usize {
        self.length
    }

    fn embed_into(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        LengthError::check(self.message_len, message.len())?;
        word.clear();
        limbs::run(Write { code: self, messages: &[message], words: word, scratch });
        Ok(())
    }

    fn extract_onto(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        check_word(self, word)?;
        let job = Read { code: self, sent: word, message, scratch };
        limbs::run(job).ok_or(DecodeError::NoMessage)
    }

    fn as_fused(&self) -> Option<&FusedRows> {
        Some(self)
    }
}
