//! Taking reads through the steps of the intake, many at a time.

use super::adapters::Trimmer;
use super::inserts::{Piece, pieces, usual_length};
use super::joining::Joiner;
use super::mates::{Mates, Raw, Reading};
use crate::bases::{self, Base};
use crate::error::PoolError;
use crate::primers::Primers;
use crate::reading::run::Run;
use rayon::prelude::*;

/// So many bases wait to be worked on by all cores at once.
const BATCH_BASES: usize = 1 << 20;

/// A read counts for so many bases more than it has, so that empty reads fill a batch too.
const READ_OVERHEAD: usize = 16;

/// What some bases were read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Single,
    /// A pair whose reads overlap.
    Joined,
    /// One read of a pair that does not.
    Mate,
    /// Both reads of such a pair, end to end.
    Abutted,
}

impl Origin {
    /// How many of the run's reads that is.
    fn reads(self) -> u32 {
        match self {
            Self::Single | Self::Mate => 1,
            Self::Joined | Self::Abutted => 2,
        }
    }

    /// Whether the bases may go on past the end of their molecule.
    fn may_run_on(self) -> bool {
        matches!(self, Self::Single | Self::Mate)
    }
}

/// Takes a run's reads as they come, and keeps what they show of strands.
#[derive(Debug, Default)]
pub(in crate::reading) struct Intake {
    pub(in crate::reading) primers: Option<Primers>,
    mates: Mates,
    joiner: Joiner,
    trimmer: Trimmer,
    /// The usual length of the strands in the last batch.
    usual_length: Option<usize>,
    singles: Vec<Vec<Base>>,
    pairs: Vec<[Raw; 2]>,
    waiting_bases: usize,
    run: Run,
}

impl Intake {
    /// Takes a read that is of a pair if another has its `name`.
    pub(in crate::reading) fn add_named(&mut self, name: &str, read: Raw) -> Result<(), PoolError> {
        self.mates.add(name, read).map_or(Ok(()), |reading| self.add(reading))
    }

    pub(in crate::reading) fn add(&mut self, reading: Reading) -> Result<(), PoolError> {
        self.waiting_bases += READ_OVERHEAD;
        match reading {
            Reading::Single(read) => {
                self.waiting_bases += read.len();
                self.singles.push(read);
            }
            Reading::Pair(reads) => {
                self.waiting_bases += reads[0].bases.len() + reads[1].bases.len();
                self.pairs.push(reads);
            }
        }
        if self.waiting_bases < BATCH_BASES { Ok(()) } else { self.store_waiting() }
    }

    pub(in crate::reading) fn finish(mut self) -> Result<Run, PoolError> {
        for reading in std::mem::take(&mut self.mates).into_singles() {
            self.add(reading)?;
        }
        self.store_waiting()?;
        self.run.has_primers = self.primers.is_some();
        self.run.merge_repeats();
        Ok(self.run)
    }

    fn store_waiting(&mut self) -> Result<(), PoolError> {
        self.waiting_bases = 0;
        let (origins, reads): (Vec<Origin>, Vec<Vec<Base>>) = self.join_pairs().into_iter().unzip();
        if let Some(primers) = self.primers.as_mut().filter(|_| self.run.counts.total == 0)
            && let Some(respelled) = primers.respelled_for(&reads)
        {
            *primers = respelled;
        }

        let primers = self.primers.as_ref();
        let mut all: Vec<Vec<Piece>> =
            reads.into_par_iter().map(|read| pieces(read, primers, self.usual_length)).collect();
        self.usual_length = usual_length(all.iter().flatten());
        let may_run_on = all.iter_mut().zip(&origins).filter(|(_, origin)| origin.may_run_on());
        let open = may_run_on.flat_map(|(pieces, _)| pieces).filter(|piece| piece.is_open);
        self.trimmer.trim_all(open.map(|piece| &mut piece.bases).collect(), primers);

        for (pieces, origin) in all.into_iter().zip(origins) {
            self.store(pieces, origin)?;
        }
        Ok(())
    }

    /// The waiting reads, with each pair joined if it can be.
    fn join_pairs(&mut self) -> Vec<(Origin, Vec<Base>)> {
        let mut reads: Vec<_> = self.singles.drain(..).map(|read| (Origin::Single, read)).collect();
        let molecules = self.joiner.join_all(&self.pairs);
        for ([first, second], molecule) in self.pairs.drain(..).zip(molecules) {
            if let Some(molecule) = molecule {
                reads.push((Origin::Joined, molecule));
                continue;
            }
            // The reads may just touch, which only the checks can show. Or they may be no pair, and
            // have one name by chance. So they are kept both ways.
            let abutted = [first.bases.clone(), bases::turned(&second.bases)].concat();
            reads.push((Origin::Abutted, abutted));
            reads.extend([first, second].map(|read| (Origin::Mate, read.bases)));
        }
        reads
    }

    /// Stores and counts the `pieces` of one read or pair.
    fn store(&mut self, pieces: Vec<Piece>, origin: Origin) -> Result<(), PoolError> {
        // Two reads that have all their primers are of two molecules.
        if origin == Origin::Abutted && pieces.len() > 1 {
            return Ok(());
        }
        let run = &mut self.run;
        // The first piece stands for the whole read in the counts.
        let mut reads = origin.reads();
        for mut piece in pieces {
            piece.marks.is_mate = origin == Origin::Mate;
            let read = piece.into_read(std::mem::take(&mut reads));
            if origin == Origin::Abutted {
                run.add_abutted(&read)?;
                continue;
            }
            let count = u64::from(read.count.reads);
            if origin == Origin::Joined {
                run.counts.joined += count;
            }
            if self.primers.is_some() && read.marks.primers() == 0 {
                run.counts.without_primers += count;
            }
            run.add(&read)?;
        }
        Ok(())
    }
}
