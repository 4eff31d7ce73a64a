//! Finding a strand between its primers.

use crate::bases::{self, Base, UNKNOWN};
use crate::error::PoolError;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// The bases in a primer. Of a long one, only the 64 next to the strand are looked for.
const LENGTHS: std::ops::RangeInclusive<usize> = 10..=200;

/// The best match of a primer in random text has about this percentage of its bases wrong, less one or two.
const WRONG_BY_CHANCE: usize = 42;

/// A match counts if it has this many edits fewer than that: beside a match of the other primer, and alone.
const MARGIN_IN_PAIR: usize = 3;
const MARGIN_ALONE: usize = 5;

/// The least bases of a primer that count where a read ends inside it.
const LEAST_OVERLAP: usize = 6;

/// A primer that ends where the strand begins, for the bit-parallel search of Myers (1999).
#[derive(Clone, Debug, PartialEq, Eq)]
struct Pattern {
    bases: Vec<Base>,
    /// For each base, a bit for each place where the pattern has it.
    places: [u64; 5],
}

/// Where a pattern ends in a text, and with how many edits.
#[derive(Clone, Copy)]
struct Hit {
    end: usize,
    edits: usize,
}

impl Pattern {
    fn new(primer: &[Base]) -> Self {
        let (bases, mut places) = (primer[primer.len().saturating_sub(64)..].to_vec(), [0; 5]);
        bases.iter().enumerate().for_each(|(at, &base)| places[usize::from(base)] |= 1 << at);
        Self { bases, places }
    }

    /// The best match in the first part of `text`. A primer lies before the middle, unless an adapter is very long.
    fn best_in(&self, text: &[Base]) -> Hit {
        let (last, mut edits, mut plus, mut minus) =
            (self.bases.len() - 1, self.bases.len(), u64::MAX, 0);
        let mut best = Hit { end: 0, edits };
        for (&base, end) in text[..text.len() * 3 / 5].iter().zip(1..) {
            let equal = self.places[usize::from(base)];
            let (vertical, horizontal) =
                (equal | minus, ((equal & plus).wrapping_add(plus) ^ plus) | equal);
            let (rising, falling) = (minus | !(horizontal | plus), plus & horizontal);
            edits = edits + (rising >> last & 1) as usize - (falling >> last & 1) as usize;
            (plus, minus) = (falling << 1 | !(vertical | rising << 1), rising << 1 & vertical);
            // Of two neighbouring ends that are as good, the later takes a wrong last base for a changed one.
            if edits < best.edits || edits == best.edits && end == best.end + 1 {
                best = Hit { end, edits };
            }
        }
        best
    }

    /// How many bases at the start of `text` are the end of the pattern.
    fn overlap(&self, text: &[Base]) -> usize {
        let fits = |&count: &usize| {
            let pairs = self.bases[self.bases.len() - count..].iter().zip(text);
            pairs.filter(|(own, found)| own != found).count() <= count / 10
        };
        (LEAST_OVERLAP..self.bases.len().min(text.len() / 2)).rev().find(fits).unwrap_or(0)
    }
}

/// The two stretches that stand before and after every strand of a pool, so that the pool can be copied. Both are
/// spelled as they stand on the strand. As text they are `FRONT,BACK`.
///
/// ```
/// use burst_dna::{Primers, reverse_complement};
///
/// let primers: Primers = "TCGTCGGCAGCGTCAG,CTCCGAGCCCACGAGA".parse()?;
/// let read = reverse_complement("GG TCGTCGCAGCGTCAG ACGTACGTTTGACA CTCCGAGCCCACGAGA T");
/// let insert = primers.locate(&read).expect("one base of a primer is lost");
/// assert_eq!((insert.is_reversed(), insert.range()), (true, 17..31));
/// assert_eq!(primers.trim(&read).as_deref(), Some("ACGTACGTTTGACA"));
/// # Ok::<(), burst_dna::PoolError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primers {
    pub(crate) front: Vec<Base>,
    pub(crate) back: Vec<Base>,
    /// What a forward read has before the strand, and what a reversed one has.
    patterns: [Pattern; 2],
}

/// Where in a read the strand lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insert {
    range: Range<usize>,
    is_reversed: bool,
    /// Whether the other direction fits clearly worse.
    pub(crate) is_direction_known: bool,
}

impl Insert {
    /// The strand's bases, counted from 0 in the read after that has been turned forwards.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// Whether the read is of the other strand, so that its [reverse complement](crate::reverse_complement) is forwards.
    pub fn is_reversed(&self) -> bool {
        self.is_reversed
    }
}

impl Primers {
    /// Each has 10 to 200 of the bases A, C, G and T.
    pub fn new(front: &str, back: &str) -> Result<Self, PoolError> {
        let parse = |name: &str, text: &str| {
            let cause = match bases::parse(text) {
                Ok(bases) if bases.contains(&UNKNOWN) => {
                    "has a letter that stands for several bases".into()
                }
                Ok(bases) if LENGTHS.contains(&bases.len()) => return Ok(bases),
                Ok(bases) => format!(
                    "has {} bases, but must have {} to {}",
                    bases.len(),
                    LENGTHS.start(),
                    LENGTHS.end()
                ),
                Err(found) => format!("has {found:?}, which is no base"),
            };
            Err(PoolError::Invalid(format!("the {name} primer {cause}")))
        };
        let (front, back) = (parse("front", front)?, parse("back", back)?);
        let mut turned = back.clone();
        bases::turn(&mut turned);
        Ok(Self { patterns: [Pattern::new(&front), Pattern::new(&turned)], front, back })
    }

    /// Where the strand lies in `read`, if at least one primer is there in spite of errors. Where the other is
    /// missing, the strand runs to that end of the read.
    pub fn locate(&self, read: &str) -> Option<Insert> {
        self.cut(&mut bases::parse(read).ok()?)
    }

    /// The strand in `read`, turned forwards, if it can be [located](Self::locate).
    pub fn trim(&self, read: &str) -> Option<String> {
        let mut bases = bases::parse(read).ok()?;
        self.cut(&mut bases).map(|_| bases::letters(&bases))
    }

    /// Locates the strand, and leaves only that in `read`, turned forwards.
    pub(crate) fn cut(&self, read: &mut Vec<Base>) -> Option<Insert> {
        let mut turned = read.clone();
        bases::turn(&mut turned);
        let (forward, reversed) = (self.fit([read, &turned]), self.fit([&turned, read]));
        let score =
            |fit: &Option<(isize, Range<usize>)>| fit.as_ref().map_or(isize::MIN / 2, |fit| fit.0);
        let lead = score(&reversed) - score(&forward);
        let (_, range) = if lead > 0 { reversed } else { forward }?;
        if lead > 0 {
            *read = turned;
        }
        read.truncate(range.end);
        read.drain(..range.start);
        Some(Insert { range, is_reversed: lead > 0, is_direction_known: lead.abs() > 3 })
    }

    /// How well the primers fit, and the strand's range, if the first of the two `strands` of a read is forwards.
    fn fit(&self, strands: [&[Base]; 2]) -> Option<(isize, Range<usize>)> {
        let hits = [0, 1].map(|side| self.patterns[side].best_in(strands[side]));
        let lengths = [0, 1].map(|side| self.patterns[side].bases.len());
        let is_within = |side: usize, margin: usize| {
            hits[side].edits <= (WRONG_BY_CHANCE * lengths[side] / 100).saturating_sub(margin)
        };
        let are_both = is_within(0, MARGIN_IN_PAIR) && is_within(1, MARGIN_IN_PAIR);
        let found = [0, 1].map(|side| are_both || is_within(side, MARGIN_ALONE));
        // A short read may end in the middle of a primer. So few bases tell the end, but not that the read has primers.
        let overlaps = [0, 1]
            .map(|side| if found[side] { 0 } else { self.patterns[side].overlap(strands[side]) });
        let ends = [0, 1].map(|side| if found[side] { hits[side].end } else { overlaps[side] });
        let score = |side: usize| {
            if found[side] { lengths[side] as isize - 2 * hits[side].edits as isize } else { 0 }
        };
        let range = ends[0]..strands[0].len() - ends[1];
        let has_primer =
            found.contains(&true) || overlaps.iter().any(|&count| count >= 2 * LEAST_OVERLAP);
        (has_primer && range.start <= range.end)
            .then(|| (score(0) + score(1) + (overlaps[0] + overlaps[1]) as isize, range))
    }
}

impl FromStr for Primers {
    type Err = PoolError;

    fn from_str(text: &str) -> Result<Self, PoolError> {
        let (front, back) = text
            .split_once(',')
            .ok_or_else(|| PoolError::Invalid("expected two primers, as FRONT,BACK".into()))?;
        Self::new(front, back)
    }
}

impl fmt::Display for Primers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", bases::letters(&self.front), bases::letters(&self.back))
    }
}
