//! The data of the forward algorithm, which gives the chance of a read as its word grows by a
//! symbol.
//!
//! A *band* belongs to one prefix of a word and one read. It has a few vectors, whose lanes stand
//! for neighbouring counts j of read symbols that the prefix may have produced:
//!
//! | vector | lane j holds the weight of having produced j symbols, and |
//! | --- | --- |
//! | `READY` | being at the next symbol of the word |
//! | `GAIN` | what it adds if that symbol equals the read's next one, with or without an insertion before it |
//! | `PENDING` + k | being in a deletion that takes the next k + 1 symbols |
//!
//! A weight is a chance, divided by the chance of the same read symbols in a random text. A random
//! rest of the word gives a random text, so that rest matters only by its length, and one
//! [`LengthTable`] serves all reads. A band is scaled so that its weights, times those chances of
//! the lengths, add up to 1.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// The longest burst, in symbols.
pub const MAX_BURST: usize = 32;

/// The lanes of the widest band.
pub(crate) const MAX_LANES: usize = 80;

/// A size of band that the kernels are compiled for.
#[derive(Clone, Copy)]
struct BandSize {
    longest_burst: usize,
    /// There are enough to hold the longest burst on each side of their middle.
    lanes: usize,
}

const LARGEST_SIZE: BandSize = BandSize { longest_burst: MAX_BURST, lanes: MAX_LANES };

/// All those sizes, the smallest first.
const SIZES: [BandSize; 5] = [
    BandSize { longest_burst: 1, lanes: 16 },
    BandSize { longest_burst: 4, lanes: 16 },
    BandSize { longest_burst: 6, lanes: 16 },
    BandSize { longest_burst: 14, lanes: 32 },
    LARGEST_SIZE,
];

/// The most symbols that a read has before its word, or after it, and how the chance falls with
/// each.
const MOST_OVERHANG: usize = 8;
const OVERHANG_DECAY: f64 = 0.7;

/// The table of lengths reaches this many standard deviations from the mean length of a read. A
/// length that is normally distributed lies further out less than once in 10^11 reads.
const DEVIATIONS: usize = 7;

/// Where errors are rare, the lengths are far from normal and their deviation is tiny. So the table
/// also has room for this many of the longest bursts, and for an overhang and a few more errors.
const SPARE_BURSTS: usize = 4;
const SPARE_SYMBOLS: usize = MOST_OVERHANG + 4;

/// The vectors of a band, which the table at the top of this file describes.
pub(crate) const READY: usize = 0;
pub(crate) const GAIN: usize = 1;
pub(crate) const PENDING: usize = 2;

/// A band moves by up to two lanes at a step, so this many zeros stand on each side of a vector.
pub(crate) const MARGIN: usize = 2;

/// Weights are kept between these two, or else are 0. So none becomes subnormal, which is slow, or
/// infinite.
pub(crate) const LEAST_WEIGHT: f32 = 1e-12;
pub(crate) const MOST_WEIGHT: f32 = 1e20;

/// A smaller chance counts as 0.
pub(crate) const LEAST_CHANCE: f32 = 1e-15;

/// Stands in a [`Track`] where a symbol is missing or unknown. It equals no symbol of a word.
const NO_SYMBOL: f32 = -1.0;

/// The chance of each thing that can happen at a symbol.
#[derive(Clone, Debug, PartialEq)]
pub struct Events {
    /// The size of the alphabet: a power of two from 2 to 256.
    pub symbols: usize,
    /// The symbol arrives as it is.
    pub copy: f64,
    /// It becomes one of the others.
    pub substitution: f64,
    /// Entry k is for a deletion of k + 1 symbols. There are 1 to [`MAX_BURST`] entries.
    pub deletions: Vec<f64>,
    /// Entry k is for k + 1 random symbols before the intact one. There are as many entries.
    pub insertions: Vec<f64>,
    /// The chance that a read has one random symbol before the word, and that it has one after it.
    /// More are rarer.
    pub overhang: f64,
}

impl Events {
    /// The smallest of the [`SIZES`] that serves.
    fn band_size(&self) -> BandSize {
        let serves = |size: &BandSize| self.deletions.len() <= size.longest_burst;
        SIZES.into_iter().find(serves).unwrap_or(LARGEST_SIZE)
    }

    /// The least and the most by which a read of a word of `length` symbols is taken to be shorter
    /// than that word.
    fn shortfalls(&self, length: usize) -> RangeInclusive<isize> {
        let lost = moment(&self.deletions, 1);
        let added = moment(&self.insertions, 1);
        let mean = length as f64 * (lost - added);
        let variance = length as f64 * (moment(&self.deletions, 2) + moment(&self.insertions, 2));
        let deviation = (variance as usize + 1).isqrt();
        let longest_burst = self.deletions.len();
        let reach = DEVIATIONS * deviation + SPARE_BURSTS * longest_burst + SPARE_SYMBOLS;
        // The range holds 0 too, since the rest of a word has a shortfall from 0 to that of the
        // whole.
        let least = mean.min(0.0) as isize - reach as isize;
        let most = mean.max(0.0) as isize + reach as isize;
        least..=most
    }
}

/// The mean of a burst's size to the `power`, for one symbol. Entry k of `chances` is for size k +
/// 1.
fn moment(chances: &[f64], power: u32) -> f64 {
    (1_u32..).zip(chances).map(|(size, chance)| f64::from(size.pow(power)) * chance).sum()
}

/// [`Events`] as the kernel multiplies by them.
#[derive(Clone, Debug)]
pub struct Weights {
    /// The size q of the alphabet.
    pub(crate) symbols: usize,
    /// The chance 1/q of a given symbol in a random text.
    pub(crate) share: f32,
    pub(crate) lanes: usize,
    /// For a read symbol that differs from the word's.
    pub(crate) mismatch: f32,
    /// What it adds to that if the two are equal.
    pub(crate) gain: f32,
    /// For each length of a burst, with zeros up to the longest burst of the band's size.
    pub(crate) deletions: Vec<f32>,
    pub(crate) insertions: Vec<f32>,
}

impl Weights {
    /// The weights of `events`.
    ///
    /// # Panics
    ///
    /// If `events` is outside its limits.
    pub fn new(events: &Events) -> Self {
        let symbols = events.symbols as f64;
        let bursts = events.deletions.len();
        assert!((2..=256).contains(&events.symbols) && (1..=MAX_BURST).contains(&bursts));
        assert_eq!(events.insertions.len(), bursts);
        // A weight is divided by the chance 1/q of the same symbol in a random text.
        let mismatch = events.substitution * symbols / (symbols - 1.0);
        let BandSize { longest_burst, lanes } = events.band_size();
        let padded = |chances: &[f64], scale: f64| {
            (0..longest_burst)
                .map(|index| chances.get(index).map_or(0.0, |each| chance(each * scale)))
                .collect()
        };
        Self {
            symbols: events.symbols,
            share: 1.0 / events.symbols as f32,
            lanes,
            mismatch: chance(mismatch),
            gain: (events.copy * symbols - mismatch) as f32,
            deletions: padded(&events.deletions, 1.0),
            insertions: padded(&events.insertions, symbols),
        }
    }

    /// Where a vector begins in a band. The first has more zeros before it, for an insertion to
    /// look back at.
    #[inline(always)]
    pub(crate) const fn offset(lanes: usize, vector: usize) -> usize {
        lanes / 2 + vector * (lanes + MARGIN)
    }

    /// The numbers in a band, with its margins.
    pub fn band_len(&self) -> usize {
        Self::offset(self.lanes, PENDING + self.deletions.len())
    }

    /// The ratios that a band has: one for each symbol, in whole groups of four.
    pub(crate) fn ratio_count(&self) -> usize {
        self.symbols.next_multiple_of(4)
    }
}

/// `value` as it is stored: 0 if it is below [`LEAST_CHANCE`].
fn chance(value: f64) -> f32 {
    if value < f64::from(LEAST_CHANCE) { 0.0 } else { value as f32 }
}

/// The chance that the last a symbols of a word give b symbols of a read.
///
/// There is a row for each a, and column `centre + a − b` is for b. A deletion may run past the end
/// of the word, so there are rows for some negative a too.
#[derive(Clone, Debug)]
pub struct LengthTable {
    pub(crate) length: usize,
    pub(crate) longest_burst: usize,
    pub(crate) centre: usize,
    pub(crate) columns: usize,
    /// The weight of each number of symbols before the word, and after it.
    pub(crate) overhangs: [f32; MOST_OVERHANG + 1],
    cells: Vec<f32>,
}

impl LengthTable {
    /// The columns at each side that stay 0, so that a band never leaves the table.
    fn margin(events: &Events) -> usize {
        let size = events.band_size();
        size.longest_burst + size.lanes
    }

    fn columns(events: &Events, length: usize) -> usize {
        let shortfalls = events.shortfalls(length);
        shortfalls.end().abs_diff(*shortfalls.start()) + 1 + 2 * Self::margin(events)
    }

    /// How many numbers the table for words of `length` symbols has.
    pub fn size(events: &Events, length: usize) -> f64 {
        let rows = length + events.band_size().longest_burst + 1;
        Self::columns(events, length) as f64 * rows as f64
    }

    /// The table for words of `length` symbols.
    pub fn new(events: &Events, length: usize) -> Self {
        let least_shortfall = *events.shortfalls(length).start();
        let mut table = Self {
            length,
            longest_burst: events.band_size().longest_burst,
            centre: Self::margin(events) + least_shortfall.unsigned_abs(),
            columns: Self::columns(events, length),
            overhangs: overhangs(events),
            cells: Vec::new(),
        };
        table.fill_rows_past_the_end();
        table.fill_rows_in_the_word(events);
        table
    }

    /// Fills the rows for a from minus the longest burst up to 0. No symbol of the word is left
    /// there, so all that remains of the read is an overhang.
    fn fill_rows_past_the_end(&mut self) {
        self.cells = vec![0.0; self.columns * (self.longest_burst + 1)];
        for past_end in 0..=self.longest_burst {
            let row = (self.longest_burst - past_end) * self.columns;
            for (extra, &overhang) in self.overhangs.iter().enumerate() {
                self.cells[row + self.centre - past_end - extra] = overhang;
            }
        }
    }

    /// Fills the rows for a from 1 to the word's length, each from the rows before it.
    fn fill_rows_in_the_word(&mut self, events: &Events) {
        let columns = self.columns;
        let margin = Self::margin(events);
        let first_row = self.longest_burst + 1;
        self.cells.resize((first_row + self.length) * columns, 0.0);
        let mut sums = vec![0.0; columns - 2 * margin];
        for row in first_row..first_row + self.length {
            let start = row * columns + margin;
            self.sum_over_first_event(events, start, &mut sums);
            for (cell, &sum) in self.cells[start..].iter_mut().zip(&sums) {
                *cell = chance(sum);
            }
        }
    }

    /// Sets `sums` to the cells from `start` on, from the rows before them. A cell is what can
    /// happen at the first of its a symbols, times the chance that the other symbols give the rest
    /// of the read. The innermost loops run along a row, so that the compiler can use vectors.
    fn sum_over_first_event(&self, events: &Events, start: usize, sums: &mut [f64]) {
        let cells_from = |at: usize| self.cells[at..].iter().map(|&cell| f64::from(cell));
        let one_for_one = events.copy + events.substitution;
        for (sum, rest) in sums.iter_mut().zip(cells_from(start - self.columns)) {
            *sum = one_for_one * rest;
        }
        let bursts = events.deletions.iter().zip(&events.insertions);
        for (size, (lost, added)) in (1..).zip(bursts) {
            let after_deletion = cells_from(start - size * self.columns - size);
            let after_insertion = cells_from(start - self.columns + size);
            let rests = after_deletion.zip(after_insertion);
            for (sum, (after_deletion, after_insertion)) in sums.iter_mut().zip(rests) {
                *sum += lost * after_deletion + added * after_insertion;
            }
        }
    }

    /// The chance that a word gives a read of `read_len` symbols.
    pub fn chance(&self, read_len: usize) -> f32 {
        let last_row = &self.cells[self.cells.len() - self.columns..];
        // The word gives all of the read but the `extra` symbols before it.
        let with_overhang = |(extra, overhang): (usize, &f32)| {
            let from_word = read_len.checked_sub(extra)?;
            let column = (self.centre + self.length).checked_sub(from_word)?;
            Some(overhang * last_row.get(column)?)
        };
        let sum: f32 = self.overhangs.iter().enumerate().filter_map(with_overhang).sum();
        chance(sum.into())
    }

    /// All the [`cells`](Self::cells) that a band may need, from the column 0 on. At least one
    /// symbol must remain, and at least one be skipped.
    #[inline(always)]
    pub(crate) fn row(&self, remaining: usize, skipped: usize) -> &[f32] {
        // A band stays within the row, but its last lane looks one column further.
        self.cells(remaining, skipped, 0, self.columns + 1)
    }

    /// `count` cells from `column` of the row for `remaining` symbols, after `skipped` of those are
    /// deleted.
    #[inline(always)]
    pub(crate) fn cells(
        &self,
        remaining: usize,
        skipped: usize,
        column: usize,
        count: usize,
    ) -> &[f32] {
        let row = self.longest_burst + remaining - skipped;
        &self.cells[row * self.columns + column - skipped..][..count]
    }
}

/// The weight of each number of symbols that a read has beyond one end of its word.
fn overhangs(events: &Events) -> [f32; MOST_OVERHANG + 1] {
    let mut overhangs = [1.0; MOST_OVERHANG + 1];
    let mut weight = events.overhang;
    for overhang in &mut overhangs[1..] {
        *overhang = chance(weight);
        weight *= OVERHANG_DECAY;
    }
    overhangs
}

/// A read as the kernel loads it. Entry j + 1 is for its symbol j.
#[derive(Clone, Debug)]
pub struct Track {
    pub(crate) len: usize,
    /// Each symbol, or [`NO_SYMBOL`] where there is none or it is unknown.
    pub(crate) symbols: Vec<f32>,
    /// For an unknown symbol, the chance that it is any given one. For the others, 0.
    pub(crate) guesses: Vec<f32>,
}

impl Track {
    /// The read with these symbols out of `alphabet_size`, of which those at `unknown` could not be
    /// read.
    pub fn new(symbols: impl Iterator<Item = u8>, unknown: &[usize], alphabet_size: usize) -> Self {
        let mut symbols: Vec<f32> =
            core::iter::once(NO_SYMBOL).chain(symbols.map(f32::from)).collect();
        let len = symbols.len() - 1;
        // The lanes of a band may reach past the end of the read.
        symbols.resize(len + 2 + MAX_LANES, NO_SYMBOL);
        let mut guesses = vec![0.0; symbols.len()];
        for at in unknown.iter().filter(|&&at| at < len) {
            symbols[at + 1] = NO_SYMBOL;
            guesses[at + 1] = 1.0 / alphabet_size as f32;
        }
        Self { len, symbols, guesses }
    }
}

/// What is known of a band beside its vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Head {
    /// The j of its first lane, and that of its children's.
    pub(crate) start: u32,
    pub(crate) next_start: u32,
    /// The odds that the read is of some other word.
    pub(crate) stray_odds: f32,
}

/// Some prefixes of one length, each with a band for each read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bands {
    /// The symbols of the word after these prefixes.
    pub(crate) remaining: usize,
    pub(crate) heads: Vec<Head>,
    /// The margins are never written, so it serves one [`Weights::band_len`] only.
    pub(crate) vectors: Vec<f32>,
    /// For each band and symbol: by what ratio that symbol, coming next, changes the chance of the
    /// read.
    pub(crate) ratios: Vec<f32>,
    /// The same for each prefix and symbol, over all the reads.
    pub(crate) factors: Vec<f64>,
}

impl Bands {
    /// For each prefix and then each symbol: by what factor that symbol, coming next, changes the
    /// chance of the reads. Each read is given a random rest of the word of its own.
    pub fn factors(&self) -> &[f64] {
        &self.factors
    }
}

/// What all steps through one cluster share.
#[derive(Clone, Copy, Debug)]
pub struct Cluster<'a> {
    /// The channel.
    pub weights: &'a Weights,
    /// Its table, whose events have as many burst lengths.
    pub lengths: &'a LengthTable,
    /// The reads, none of which has a length without a [chance](LengthTable::chance).
    pub tracks: &'a [Track],
    /// The odds that a read is of some other word, before it is looked at.
    pub stray_odds: f32,
}

/// A prefix by its index, and the symbol to add to it.
pub type Extension = (u32, u8);
