//! Stretches of bases that a strand must not hold, such as the sites of restriction enzymes.

use crate::bases::Base;
use crate::error::PoolError;
use crate::format::LONGEST_RUN;

/// Some of the four bases, with bit b for base b.
type BaseSet = u8;

/// The letter of IUPAC for each set of bases, from the set 1 on.
const LETTERS_OF_SETS: &str = "ACMGRSVTWYHKDBN";

fn set_of(letter: char) -> Option<BaseSet> {
    let letter = match letter.to_ascii_uppercase() {
        'U' => 'T',
        other => other,
    };
    LETTERS_OF_SETS.find(letter).map(|place| place as BaseSet + 1)
}

/// The bases that may stand at each place of a stretch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Motif(Vec<BaseSet>);

impl Motif {
    fn parse(text: &str) -> Result<Self, PoolError> {
        let text = text.trim();
        if text.is_empty() {
            return Err(PoolError::Invalid("a motif to avoid is empty".into()));
        }
        let set = |letter: char| {
            set_of(letter).ok_or_else(|| {
                PoolError::Invalid(format!(
                    "the motif {text:?} has {letter:?}, which is neither a base nor a letter of IUPAC"
                ))
            })
        };
        text.chars().map(set).collect::<Result<_, _>>().map(Self)
    }

    /// The shortest run of `base` that is too long.
    fn run_of(base: Base) -> Self {
        Self(vec![1 << base; LONGEST_RUN + 1])
    }

    /// The motif as it stands on the other strand.
    fn turned(&self) -> Self {
        // The complement of base b is 3 - b, so the four bits of a set change their order.
        Self(self.0.iter().rev().map(|set| set.reverse_bits() >> 4).collect())
    }

    fn is_in(&self, bases: &[Base]) -> bool {
        let matches = |window: &[Base]| {
            window.iter().zip(&self.0).all(|(&base, &set)| set & (1 << base) != 0)
        };
        bases.windows(self.0.len()).any(matches)
    }
}

/// All that a strand must keep clear of when it stands between its primers.
#[derive(Debug)]
pub(super) struct Motifs(Vec<Motif>);

impl Motifs {
    /// The `avoided` motifs in both directions, and the runs that are too long. The strand's code
    /// keeps those runs out of the strand itself, but knows nothing of the primers.
    pub(super) fn new(avoided: &[String]) -> Result<Self, PoolError> {
        let mut motifs: Vec<Motif> = (0..4).map(Motif::run_of).collect();
        for text in avoided {
            let motif = Motif::parse(text)?;
            motifs.push(motif.turned());
            motifs.push(motif);
        }
        // Most restriction sites read the same in both directions.
        motifs.sort();
        motifs.dedup();
        Ok(Self(motifs))
    }

    /// Whether no motif has a base in `strand`, when that stands between `front` and `back`.
    pub(super) fn allow(&self, front: &[Base], strand: &[Base], back: &[Base]) -> bool {
        let oligo = [front, strand, back].concat();
        self.0.iter().all(|motif| {
            // A motif that reaches further than this into a primer lies wholly inside it.
            let reach = motif.0.len() - 1;
            let start = front.len().saturating_sub(reach);
            let end = oligo.len() - back.len().saturating_sub(reach);
            !motif.is_in(&oligo[start..end])
        })
    }
}
