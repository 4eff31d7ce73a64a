//! The strands between the primers in a read, of which there may be several in a row.

use crate::bases::{self, Base};
use crate::primers::Primers;
use crate::reading::read_lengths::{ReadLengths, is_near};
use crate::reading::store::{Count, Marks, Read, SHORTEST_READ};

/// A part of a read that should be one strand, or a fragment of one.
pub(super) struct Piece {
    /// They stand in the direction in which they were read.
    pub(super) bases: Vec<Base>,
    is_reversed: bool,
    pub(super) marks: Marks,
    /// Whether nothing has shown where the strand ends, so that an adapter may follow.
    pub(super) is_open: bool,
}

impl Piece {
    /// All of `read`, in which no primer was found.
    fn whole(read: Vec<Base>) -> Self {
        Self { bases: read, is_reversed: false, marks: Marks::default(), is_open: true }
    }

    /// The strand in `molecule`, if that has at least one of the `primers`.
    fn between(primers: &Primers, molecule: &[Base]) -> Option<Self> {
        let mut bases = molecule.to_vec();
        let insert = primers.cut(&mut bases)?;
        let is_reversed = insert.is_reversed();
        if is_reversed {
            bases::turn(&mut bases);
        }
        let [has_front, has_back] = insert.has_primer;
        let marks = Marks {
            is_forwards: insert.is_direction_known,
            had_primer: insert.has_primer,
            is_mate: false,
        };
        let is_open = if is_reversed { !has_front } else { !has_back };
        Some(Self { bases, is_reversed, marks, is_open })
    }

    /// The piece for the store, where it stands for so many of the run's `reads`.
    pub(super) fn into_read(mut self, reads: u32) -> Read {
        if self.is_reversed {
            bases::turn(&mut self.bases);
        }
        Read { bases: self.bases, marks: self.marks, count: Count { copies: 1, reads } }
    }
}

/// The only strand in `read`, if it has about the `usual` length and both `primers`, and leaves no
/// room for a second. Most reads are so, and need no search for further molecules.
fn only_piece(read: &[Base], primers: &Primers, usual: usize) -> Option<Piece> {
    let two_strands = 2 * usual + primers.front.len() + primers.back.len();
    if read.len() >= two_strands {
        return None;
    }
    let piece = Piece::between(primers, read)?;
    (piece.marks.primers() == 2 && is_near(piece.bases.len(), usual)).then_some(piece)
}

/// The strands in `read`. There is at least one, which is all of the read if it has no `primers`.
/// Those of earlier reads had the `usual` length, if they mostly had both primers.
pub(super) fn pieces(
    read: Vec<Base>,
    primers: Option<&Primers>,
    usual: Option<usize>,
) -> Vec<Piece> {
    let Some(primers) = primers else { return vec![Piece::whole(read)] };
    if let Some(piece) = usual.and_then(|usual| only_piece(&read, primers, usual)) {
        return vec![piece];
    }
    let edges = [vec![0], primers.edges_in(&read), vec![read.len()]].concat();
    let molecules = edges.windows(2).map(|ends| &read[ends[0]..ends[1]]);
    // What lies between two molecules has no primer, or is too short.
    let found: Vec<Piece> = molecules
        .filter(|molecule| molecule.len() >= SHORTEST_READ)
        .filter_map(|molecule| Piece::between(primers, molecule))
        .filter(|piece| piece.bases.len() >= SHORTEST_READ)
        .collect();
    if !found.is_empty() {
        return found;
    }
    vec![Piece::between(primers, &read).unwrap_or_else(|| Piece::whole(read))]
}

/// The median length of the `pieces`, if most of them had both primers.
pub(super) fn usual_length<'a>(pieces: impl Iterator<Item = &'a Piece> + Clone) -> Option<usize> {
    let whole = pieces.clone().filter(|piece| piece.marks.primers() == 2);
    let lengths: ReadLengths = whole.map(|piece| piece.bases.len()).collect();
    (2 * lengths.all().len() > pieces.count()).then(|| lengths.median())
}
