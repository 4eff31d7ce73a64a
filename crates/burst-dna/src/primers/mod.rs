//! Finding a strand between its primers.

mod alignment;
mod pattern;

use crate::bases::{self, Base, UNKNOWN};
use crate::error::PoolError;
use pattern::{Hit, MARGIN_ALONE, Pattern};
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// The bases in a primer. Of a long one, only the 64 next to the strand are looked for.
const LENGTHS: std::ops::RangeInclusive<usize> = 10..=200;

/// The least bases of a primer that count, alone, where a read ends inside it.
const LEAST_ALONE: usize = 14;

/// The least score for what is left of a primer at the end of a read, if the read has the other
/// primer.
const LEAST_SCORE: i32 = 12;

/// The least score further inside a read whose other primer has no error. One strand in 40 has a
/// slighter match by chance, and would lose its end in every read.
const LEAST_SCORE_INSIDE: i32 = 17;

/// The direction of a read is known if the primers score more than this much better in it.
const LEAD_FOR_DIRECTION: isize = 7;

/// The most molecules in one read that are told apart.
const MOST_JOINED: usize = 4;

/// So many reads are looked at to tell how the primers are spelled.
const SPELLING_SAMPLE: usize = 400;

/// Where `strand` may have a primer. That lies before the middle, unless an adapter is very long.
fn outer_part(strand: &[Base]) -> &[Base] {
    &strand[..strand.len() * 3 / 5]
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
    /// What a reversed read has after the strand, and what a forward one has.
    endings: [Pattern; 2],
}

/// Where in a read the strand lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insert {
    range: Range<usize>,
    is_reversed: bool,
    /// Whether the other direction fits clearly worse.
    pub(crate) is_direction_known: bool,
    /// Whether the front primer was found, and whether the back one was.
    pub(crate) has_primer: [bool; 2],
}

/// How the primers fit a read in one direction.
struct Fit {
    score: isize,
    /// The best match of each primer, and whether that counts.
    hits: [Hit; 2],
    has_primer: [bool; 2],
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
        let patterns = [Pattern::new(&front), Pattern::new(&bases::turned(&back))];
        let endings =
            patterns.each_ref().map(|pattern| Pattern::new(&bases::turned(&pattern.bases)));
        Self { front, back, patterns, endings }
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
    pub(crate) fn respelled_for(&self, reads: &[impl AsRef<[Base]>]) -> Option<Self> {
        let sample = || reads.iter().step_by(reads.len().div_ceil(SPELLING_SAMPLE).max(1));
        let matches =
            |primers: &Self| sample().filter(|read| primers.are_both_in(read.as_ref())).count();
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

    /// The places in `read` where a molecule begins or ends, in order. Those are the outer ends of
    /// its primers.
    pub(crate) fn edges_in(&self, read: &[Base]) -> Vec<usize> {
        let mut edges = Pattern::ends_in(&self.endings, read);
        let from_end = Pattern::ends_in(&self.endings, &bases::turned(read));
        edges.extend(from_end.iter().map(|end| read.len() - end));
        edges.sort_unstable();
        edges
    }

    /// Locates the strand, and leaves only that in `read`, turned forwards.
    pub(crate) fn cut(&self, read: &mut Vec<Base>) -> Option<Insert> {
        let mut turned = read.clone();
        bases::turn(&mut turned);
        let (forward, reversed) = (self.fit([read, &turned]), self.fit([&turned, read]));
        let score = |fit: &Option<Fit>| fit.as_ref().map_or(isize::MIN / 2, |fit| fit.score);
        let lead = score(&reversed) - score(&forward);
        let fit = if lead > 0 { reversed } else { forward }?;
        if lead > 0 {
            std::mem::swap(read, &mut turned);
        }
        let mut range = self.range_of(&fit, [read, &turned])?;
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
        Some(Insert {
            range,
            is_reversed: lead > 0,
            is_direction_known: lead.abs() > LEAD_FOR_DIRECTION,
            has_primer: fit.has_primer,
        })
    }

    /// How the primers fit, if the first of the two `strands` of a read is forwards.
    fn fit(&self, strands: [&[Base]; 2]) -> Option<Fit> {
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
        let score = |side: usize| if found[side] { hits[side].score() } else { 0 };
        Some(Fit { score: score(0) + score(1), hits, has_primer: found })
    }

    /// Where the strand lies by this `fit`, unless the primers overlap.
    fn range_of(&self, fit: &Fit, strands: [&[Base]; 2]) -> Option<Range<usize>> {
        let Fit { hits, has_primer: found, .. } = fit;
        // Where a primer was not found, the read may end inside it.
        let ends = [0, 1].map(|side| {
            let pattern = &self.patterns[side];
            let near = if found[side] { hits[side].end } else { pattern.bases.len() };
            let (end, score) = pattern.align(outer_part(strands[side]), near);
            let is_accurate = hits[1 - side].edits == 0;
            let is_inside = end as i32 > score;
            let least_score =
                if is_accurate && is_inside { LEAST_SCORE_INSIDE } else { LEAST_SCORE };
            if found[side] || score >= least_score { end } else { 0 }
        });
        let range = ends[0]..strands[0].len().checked_sub(ends[1])?;
        (range.start <= range.end).then_some(range)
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
