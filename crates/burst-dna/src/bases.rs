//! Strands as text, as numbers from 0 to 3, and as words.

use burst_codes::{Alphabet, Bits, Word};
use rapidfuzz::distance::levenshtein;

/// A base as its number: A, C, G and T are 0 to 3. Its complement is 3 less that.
pub(crate) type Base = u8;

/// A letter of IUPAC that stands for several bases.
pub(crate) const UNKNOWN: Base = 4;

const NO_BASE: Base = 5;

const OF_LETTER: [Base; 256] = {
    let (mut table, letters, mut index) = ([NO_BASE; 256], b"ACGTNRYSWKMBDHV", 0);
    while index < letters.len() {
        let base = if index < 4 { index as Base } else { UNKNOWN };
        table[letters[index] as usize] = base;
        table[letters[index].to_ascii_lowercase() as usize] = base;
        index += 1;
    }
    (table[b'U' as usize], table[b'u' as usize]) = (3, 3);
    table
};

/// The bases of `text`, which may have spaces in it, or else the first character that is no base.
pub(crate) fn parse(text: &str) -> Result<Vec<Base>, char> {
    let bases: Vec<Base> = text.bytes().map(|letter| OF_LETTER[usize::from(letter)]).collect();
    if !bases.contains(&NO_BASE) {
        return Ok(bases);
    }
    let base = |letter: char| {
        OF_LETTER.get(letter as usize).copied().filter(|&base| base != NO_BASE).ok_or(letter)
    };
    text.chars().filter(|letter| !letter.is_whitespace()).map(base).collect()
}

pub(crate) fn letters(bases: &[Base]) -> String {
    bases.iter().map(|&base| char::from(b"ACGTN"[usize::from(base)])).collect()
}

/// Turns `bases` into the other strand, as that is read.
pub(crate) fn turn(bases: &mut [Base]) {
    bases.reverse();
    for base in bases.iter_mut() {
        *base ^= if *base < UNKNOWN { 3 } else { 0 };
    }
}

/// The other strand of `bases`.
pub(crate) fn turned(bases: &[Base]) -> Vec<Base> {
    let mut other = bases.to_vec();
    turn(&mut other);
    other
}

/// The other strand of `text`, in the direction in which a sequencer reads it. `U` counts as `T`,
/// spaces are left out, and any other letter becomes `N`.
///
/// ```
/// assert_eq!(burst_dna::reverse_complement("AACgN"), "NCGTT");
/// ```
pub fn reverse_complement(text: &str) -> String {
    let base =
        |letter: char| OF_LETTER.get(letter as usize).map_or(UNKNOWN, |&base| base.min(UNKNOWN));
    let mut bases: Vec<Base> =
        text.chars().filter(|letter| !letter.is_whitespace()).map(base).collect();
    turn(&mut bases);
    letters(&bases)
}

/// The two bits of a base in the order of a word, and the other way round.
const fn swapped(base: u8) -> u8 {
    base >> 1 & 1 | (base & 1) << 1
}

/// Appends `bases` to `bytes` as the bytes of a word. An unknown base becomes A.
pub(crate) fn pack(bases: &[Base], bytes: &mut Vec<u8>) {
    bytes.extend(
        bases
            .chunks(4)
            .map(|four| four.iter().rev().fold(0, |byte, &base| byte << 2 | swapped(base))),
    );
}

/// The four bases that [`pack`] puts into each byte.
const OF_BYTE: [[Base; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut index = 0;
    while index < table.len() {
        let byte = index as u8;
        table[index] = [swapped(byte), swapped(byte >> 2), swapped(byte >> 4), swapped(byte >> 6)];
        index += 1;
    }
    table
};

/// The first `count` bases that [`pack`] has put into `bytes`.
pub(crate) fn unpack(bytes: &[u8], count: usize) -> Vec<Base> {
    let fours = bytes[..count.div_ceil(4)].iter().map(|&byte| OF_BYTE[usize::from(byte)]);
    let mut bases = fours.collect::<Vec<_>>().into_flattened();
    bases.truncate(count);
    bases
}

pub(crate) fn to_word(bases: &[Base]) -> Word {
    let mut bytes = Vec::new();
    pack(bases, &mut bytes);
    let mut word = Word::from_vec(bytes);
    word.truncate(2 * bases.len());
    word
}

/// The word of `bases`, or of the other strand.
pub(crate) fn to_word_turned_if(bases: &[Base], is_turned: bool) -> Word {
    if is_turned { to_word(&turned(bases)) } else { to_word(bases) }
}

/// Each stretch of `width` bases as a number, with its last base lowest, and then the number of that
/// stretch turned. The width is less than 32, and an unknown base counts as A.
pub(crate) fn stretches(bases: &[Base], width: usize) -> impl Iterator<Item = [u64; 2]> {
    let mask = (1 << (2 * width)) - 1;
    let mut own = 0_u64;
    let mut turned = 0_u64;
    let rolled = bases.iter().map(move |&base| {
        let base = base % UNKNOWN;
        own = (own << 2 | u64::from(base)) & mask;
        turned = turned >> 2 | u64::from(base ^ 3) << (2 * width - 2);
        [own, turned]
    });
    rolled.skip(width - 1)
}

pub(crate) fn of_word(word: &Bits) -> Vec<Base> {
    Alphabet::Dna.size().unpack(word).collect()
}

/// The fewest lost, added and changed bases that turn one into the other.
pub(crate) fn distance(one: &[Base], other: &[Base]) -> usize {
    levenshtein::distance(one.iter().copied(), other.iter().copied())
}

/// A search for up to so many edits fits one machine word, and is quicker. Reads of one strand
/// seldom have more.
const FEW_EDITS: usize = 31;

/// Whether at most `edits` lost, added and changed bases turn one into the other.
pub(crate) fn are_within(one: &[Base], other: &[Base], edits: usize) -> bool {
    let is_within = |edits: usize| {
        let limit = levenshtein::Args::default().score_cutoff(edits);
        levenshtein::distance_with_args(one.iter().copied(), other.iter().copied(), &limit)
            .is_some()
    };
    is_within(edits.min(FEW_EDITS)) || edits > FEW_EDITS && is_within(edits)
}
