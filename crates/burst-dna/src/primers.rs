//! Finding a strand between its primers.

use crate::bases::{self, Base, UNKNOWN};
use crate::error::PoolError;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// The bases in a primer. Of a long one, only the 64 next to the strand are looked for.
const LENGTHS: std::ops::RangeInclusive<usize> = 10..=200;

/// The best match of a primer in random text has about this percentage of its bases wrong, less one
/// or two.
const WRONG_BY_CHANCE: usize = 42;

/// A match counts if it has this many edits fewer than that: beside a match of the other primer,
/// and alone.
const MARGIN_IN_PAIR: usize = 3;
const MARGIN_ALONE: usize = 5;

/// The least bases of a primer that count, alone, where a read ends inside it.
const LEAST_ALONE: usize = 14;

/// What a base that matches, one that is changed, and the first and each further base of a burst
/// add to the score of an alignment. They are about the log odds, in bits, of a nanopore read
/// against random text.
const MATCHED: i32 = 2;
const CHANGED: i32 = -5;
const BURST_BEGUN: i32 = -6;
const BURST_CONTINUED: i32 = -2;

/// The least score for what is left of a primer at the end of a read, if the read has the other
/// primer.
const LEAST_SCORE: i32 = 12;

/// The end of an alignment is sought this far from that of the match with the fewest edits.
const REACH: usize = 12;

/// The most molecules in one read that are told apart.
const MOST_JOINED: usize = 4;

/// So many reads are looked at to tell how the primers are spelled.
const SPELLING_SAMPLE: usize = 400;

/// Where `strand` may have a primer. That lies before the middle, unless an adapter is very long.
fn outer_part(strand: &[Base]) -> &[Base] {
    &strand[..strand.len() * 3 / 5]
}

/// A primer that ends where the strand begins, for the bit-parallel search of Myers (1999).
#[derive(Clone, Debug, PartialEq, Eq)]
struct Pattern {
    bases: Vec<Base>,
    /// For each base, a bit for each place where the pattern has it.
    places: [u64; 5],
}

/// A match of a pattern in a text.
#[derive(Clone, Copy, Default)]
struct Hit {
    end: usize,
    /// The pattern's bases that lie within the text. A read may begin in the middle of a primer.
    length: usize,
    edits: usize,
}

impl Hit {
    fn score(self) -> isize {
        2 * self.length as isize - 5 * self.edits as isize
    }

    /// Whether the match is `margin` edits better than one by chance.
    fn is_within(self, margin: usize) -> bool {
        self.edits <= (WRONG_BY_CHANCE * self.length / 100).saturating_sub(margin)
    }

    /// Whether it is of all of `pattern`, and good enough beside a match of the other primer.
    fn is_whole_match(self, pattern: &Pattern) -> bool {
        self.length == pattern.bases.len() && self.is_within(MARGIN_IN_PAIR)
    }
}

impl Pattern {
    fn new(primer: &[Base]) -> Self {
        let (bases, mut places) = (primer[primer.len().saturating_sub(64)..].to_vec(), [0; 5]);
        bases.iter().enumerate().for_each(|(at, &base)| places[usize::from(base)] |= 1 << at);
        Self { bases, places }
    }

    /// The best match in `text`.
    fn best_in(&self, text: &[Base]) -> Hit {
        let (last, mut edits, mut plus, mut minus) = (self.bases.len() - 1, 0, 0_u64, 0);
        let mut best = Hit::default();
        for (&base, end) in text.iter().zip(1..) {
            let equal = self.places[usize::from(base)];
            let (vertical, horizontal) =
                (equal | minus, ((equal & plus).wrapping_add(plus) ^ plus) | equal);
            let (rising, falling) = (minus | !(horizontal | plus), plus & horizontal);
            edits = edits + (rising >> last & 1) as usize - (falling >> last & 1) as usize;
            (plus, minus) = (falling << 1 | !(vertical | rising << 1), rising << 1 & vertical);
            let hit = Hit { end, length: end.min(self.bases.len()), edits };
            // Of two neighbouring ends that are as good, the later takes a wrong last base for a
            // changed one.
            if hit.score() > best.score() || hit.score() == best.score() && end == best.end + 1 {
                best = hit;
            }
        }
        best
    }

    /// Where the strand begins in `text`, if the pattern ends near `end`, and the score of that
    /// alignment.
    ///
    /// The fewest edits misplace the end when a burst lies close to it. So this is Gotoh's
    /// alignment, in which a burst costs little more than its first base. It must reach the
    /// pattern's end, but may leave out the pattern's start.
    fn align(&self, text: &[Base], end: usize) -> (usize, i32) {
        let length = self.bases.len();
        if text[..end.min(text.len())].ends_with(&self.bases[length.saturating_sub(REACH)..]) {
            return (end.min(text.len()), MATCHED * length.min(REACH) as i32);
        }
        let (mut scores, mut in_added, mut best) = ([0; 64], [BURST_BEGUN; 64], (0, 0));
        let near = text.iter().zip(1..).take(end + REACH).skip(end.saturating_sub(length + REACH));
        for (&found, after) in near {
            let (mut diagonal, mut above, mut in_lost) = (0, 0, BURST_BEGUN);
            for ((&base, score), in_added) in self.bases.iter().zip(&mut scores).zip(&mut in_added)
            {
                *in_added = (*in_added + BURST_CONTINUED).max(*score + BURST_BEGUN);
                in_lost = (in_lost + BURST_CONTINUED).max(above + BURST_BEGUN);
                let paired = diagonal + if base == found { MATCHED } else { CHANGED };
                above = paired.max(in_lost).max(*in_added).max(0);
                diagonal = std::mem::replace(score, above);
            }
            if above > best.1 {
                best = (after, above);
            }
        }
        best
    }
}

/// The two stretches that stand before and after every strand of a pool, so that the pool can be
/// copied. Both are spelled as they stand on the strand. As text they are `FRONT,BACK`.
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

    /// Whether the read is of the other strand, so that its [reverse
    /// complement](crate::reverse_complement) is forwards.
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
        Ok(Self::of_bases(parse("front", front)?, parse("back", back)?))
    }

    fn of_bases(front: Vec<Base>, back: Vec<Base>) -> Self {
        Self { patterns: [Pattern::new(&front), Pattern::new(&bases::turned(&back))], front, back }
    }

    /// The same primers, as they stand on the other strand.
    fn of_other_strand(&self) -> Self {
        Self::of_bases(bases::turned(&self.back), bases::turned(&self.front))
    }

    /// Whether `read` has both primers, in either direction.
    fn are_both_in(&self, read: &[Base]) -> bool {
        let turned = bases::turned(read);
        let has = |side: usize, strand: &[Base]| {
            self.patterns[side].best_in(outer_part(strand)).is_whole_match(&self.patterns[side])
        };
        has(0, read) && has(1, &turned) || has(0, &turned) && has(1, read)
    }

    /// The primers with one or both taken from the other strand, if `reads` clearly have them so.
    /// People often give the back primer as they ordered it for PCR.
    ///
    /// The reads cannot show which strand is forwards, so the result may be of the wrong strand.
    pub(crate) fn respelled_for(&self, reads: &[Vec<Base>]) -> Option<Self> {
        let sample = || reads.iter().step_by(reads.len().div_ceil(SPELLING_SAMPLE).max(1));
        let matches = |primers: &Self| sample().filter(|read| primers.are_both_in(read)).count();
        let own = matches(self);
        let (front, back) = (&self.front, &self.back);
        let others = [
            Self::of_bases(front.clone(), bases::turned(back)),
            Self::of_bases(bases::turned(front), back.clone()),
            Self::of_bases(bases::turned(front), bases::turned(back)),
        ];
        // A run may hold another pool whose primers really are turned, so these must be all but
        // absent.
        let is_clear = |count: usize| 4 * count > sample().count() && count > 50 * own;
        others.into_iter().find(|other| is_clear(matches(other)))
    }

    /// The spellings to try if `reads` do not decode with these primers.
    #[doc(hidden)]
    pub fn other_spellings(&self, reads: &[String]) -> Vec<Self> {
        let reads: Vec<_> = reads.iter().filter_map(|read| bases::parse(read).ok()).collect();
        match self.respelled_for(&reads) {
            Some(other) => vec![other.clone(), other.of_other_strand()],
            None => vec![self.of_other_strand()],
        }
    }

    /// Where the strand lies in `read`, if at least one primer is there in spite of errors. Where
    /// the other is missing, the strand runs to that end of the read.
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
        let (_, mut range) = if lead > 0 { reversed } else { forward }?;
        if lead > 0 {
            std::mem::swap(read, &mut turned);
        }
        // A sequencer may join two molecules in one read. The strand then ends at the first back
        // primer.
        for _ in 1..MOST_JOINED {
            let (pattern, inside) =
                (&self.patterns[1], &turned[read.len() - range.end..read.len() - range.start]);
            match pattern.best_in(inside) {
                hit if hit.length == pattern.bases.len() && hit.is_within(MARGIN_ALONE) => {
                    range.end -= pattern.align(inside, hit.end).0;
                }
                _ => break,
            }
        }
        read.truncate(range.end);
        read.drain(..range.start);
        Some(Insert { range, is_reversed: lead > 0, is_direction_known: lead.abs() > 7 })
    }

    /// How well the primers fit, and the strand's range, if the first of the two `strands` of a
    /// read is forwards.
    fn fit(&self, strands: [&[Base]; 2]) -> Option<(isize, Range<usize>)> {
        let outer = strands.map(outer_part);
        let hits = [0, 1].map(|side| self.patterns[side].best_in(outer[side]));
        let lengths = [0, 1].map(|side| self.patterns[side].bases.len());
        let is_alone = |side: usize| {
            hits[side].length >= LEAST_ALONE.min(lengths[side])
                && hits[side].is_within(MARGIN_ALONE)
        };
        let is_paired = [0, 1].map(|side| hits[side].is_whole_match(&self.patterns[side]));
        if !is_alone(0) && !is_alone(1) && is_paired != [true; 2] {
            return None;
        }
        let found = [0, 1].map(|side| is_paired[side] || is_alone(side));
        // Where a primer was not found, the read may end inside it.
        let ends = [0, 1].map(|side| {
            let near = if found[side] { hits[side].end } else { lengths[side] };
            let (end, score) = self.patterns[side].align(outer[side], near);
            if found[side] || score >= LEAST_SCORE { end } else { 0 }
        });
        let score = |side: usize| if found[side] { hits[side].score() } else { 0 };
        (ends[0] + ends[1] <= strands[0].len())
            .then(|| (score(0) + score(1), ends[0]..strands[0].len() - ends[1]))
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
