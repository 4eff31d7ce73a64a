//! A family whose rows each belong to a family of their own.

use super::Shares;
use super::part_rule::PartRule;
use crate::alphabet_size::AlphabetSize;
use crate::embedding::{Constraint, Embedding, RowByRow};
use crate::encode::coset_encoder_or_table;
use crate::error::{BuildError, Candidates, DecodeError, LengthError, Violation};
use crate::interleaver::{ArrayInterleaver, Interleaver, WholeSymbols};
use crate::params::{Dim, MAX_LENGTH};
use crate::traits::family::screened_out_by_any;
use crate::traits::{BurstCode, Family, Parts, PrefixRule, RowKind, StandardRow};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// One family for each of `B` rows. The combinators add the way that rows are corrected.
#[derive(Debug)]
pub(super) struct Rows<R: Family, B: Dim, I> {
    length: usize,
    rows: B::PerRow<R>,
    shares: Shares,
    dealer: WholeSymbols<I>,
}

impl<R: Family + Clone, B: Dim, I: Clone> Clone for Rows<R, B, I> {
    fn clone(&self) -> Self {
        Self {
            rows: B::store(self.all().to_vec()),
            shares: self.shares.clone(),
            dealer: self.dealer.clone(),
            ..*self
        }
    }
}

/// Passes a length that gives each of `rows` rows a bit.
pub(super) fn check_array(length: usize, rows: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the length n", length, rows..=MAX_LENGTH)
}

/// The kind of each row, if all are standard.
pub(super) fn kinds(rows: &[impl Family]) -> Option<Vec<RowKind>> {
    rows.iter().map(|row| row.standard_row().map(|StandardRow(kind)| kind)).collect()
}

/// Whether `interleaver` does all that [`ArrayInterleaver`] does, for so many `rows`.
pub(super) fn is_papers_array(interleaver: &dyn Interleaver, rows: usize) -> bool {
    // In the paper, a slip in column 1 of the first row puts the others in column 0 or 1.
    let carries_as_paper = |to| interleaver.carry((1..2).into(), 0, to) == (0..2).into();
    interleaver.is_array()
        && interleaver.locating_rows() == (0..1)
        && (1..rows).all(carries_as_paper)
}

/// Passes if a user's `interleaver` splits a word into `rows` rows of the lengths that it promises.
fn check_split(
    interleaver: &impl Interleaver,
    length: usize,
    rows: usize,
) -> Result<(), BuildError> {
    // A short word that is as ragged as the real one shows a wrong `row_len`.
    let probe_len = rows + length % rows;
    let mut split = vec![Word::new(); rows];
    interleaver.split(&Word::repeat(false, probe_len), &mut split);
    for (index, row) in split.iter().enumerate() {
        if row.len() != interleaver.row_len(probe_len, rows, index) {
            return Err(BuildError::Invalid(
                "the interleaver's `split` gives other lengths than its `row_len`".into(),
            ));
        }
    }
    Ok(())
}

/// Passes if `row` is made of the symbols that its array deals.
pub(super) fn check_row_alphabet(row: &impl Family, dealt: AlphabetSize) -> Result<(), BuildError> {
    if row.alphabet_size() == dealt {
        return Ok(());
    }
    Err(BuildError::Invalid(format!(
        "{} is a row of {}, but this array deals {}",
        row.name(),
        row.alphabet_size().describe(),
        dealt.describe()
    )))
}

/// One row of a received word, with all that is needed to correct it.
pub(super) struct DamagedRow<'a, R> {
    /// Which row it is, counted from 0.
    pub(super) index: usize,
    pub(super) code: &'a R,
    pub(super) bits: &'a Bits,
    pub(super) syndrome: &'a Syndrome,
}

impl<R: Family, B: Dim, I> Rows<R, B, I> {
    #[inline]
    pub(super) fn all(&self) -> &[R] {
        self.rows.as_ref()
    }

    #[inline]
    pub(super) fn interleaver(&self) -> &I {
        &self.dealer.interleaver
    }
}

impl<R: Family, B: Dim, I: Interleaver + Clone + 'static> Rows<R, B, I> {
    /// An array of bits. `rows` has as many families as `B` says.
    pub(super) fn new(length: usize, rows: Vec<R>, interleaver: I) -> Result<Self, BuildError> {
        Self::dealt_by(
            length,
            rows,
            WholeSymbols { interleaver, alphabet_size: AlphabetSize::BITS },
        )
    }

    /// The same for an array of the symbols of `dealer`.
    pub(super) fn dealt_by(
        length: usize,
        rows: Vec<R>,
        dealer: WholeSymbols<I>,
    ) -> Result<Self, BuildError> {
        if !dealer.interleaver.is_array() {
            check_split(&dealer.interleaver, dealer.alphabet_size.symbols_in(length), rows.len())?;
        }
        for (index, row) in rows.iter().enumerate() {
            check_row_alphabet(row, dealer.alphabet_size)?;
            let expected = dealer.row_len(length, rows.len(), index);
            BuildError::check_range("a row code's length", row.length(), expected..=expected)?;
        }
        let shares = Shares::new(rows.iter().map(|row| row.moduli().len()));
        Ok(Self { length, rows: B::store(rows), shares, dealer })
    }

    /// Lends `correct` the rows of `received`.
    #[inline]
    pub(super) fn with_rows_of<T>(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
        correct: impl FnOnce(&[Word], &mut Scratch) -> Result<T, DecodeError>,
    ) -> Result<T, DecodeError> {
        self.shares.check(syndrome, self)?;
        scratch.with_rows(self.all().len(), |damaged, scratch| {
            self.dealer.split_with(received, damaged, scratch);
            correct(damaged, scratch)
        })
    }

    /// Sets `word` to the rows that `correct` makes of the rows of `received`.
    pub(super) fn correct_each(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
        correct: impl Fn(DamagedRow<'_, R>, &mut Word, &mut Scratch) -> Result<(), DecodeError>,
    ) -> Result<(), DecodeError> {
        self.with_rows_of(received, syndrome, scratch, |damaged, scratch| {
            scratch.with_rows(damaged.len(), |sent, scratch| {
                for (index, code) in self.all().iter().enumerate() {
                    scratch.with_syndrome(self.share(index, syndrome), |syndrome, scratch| {
                        let row = DamagedRow { index, code, bits: &damaged[index], syndrome };
                        correct(row, &mut sent[index], scratch)
                    })?;
                }
                self.merge(sent, word, scratch)
            })
        })
    }

    /// Merges corrected rows, unless a corrector has left one with a wrong length.
    pub(super) fn merge(
        &self,
        sent: &[Word],
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let fits = self.all().iter().zip(sent).all(|(family, row)| family.length() == row.len());
        if !fits {
            return Err(DecodeError::NoCodeword);
        }
        self.dealer.merge_with(sent, word, scratch);
        Ok(())
    }

    /// The residues of one row, in a syndrome that [`Self::with_rows_of`] has taken.
    #[inline]
    pub(super) fn share<'a>(&self, row: usize, syndrome: &'a Syndrome) -> &'a [u64] {
        self.shares.of(row, syndrome)
    }

    /// The same, as a syndrome of that row.
    fn syndrome_of(&self, row: usize, syndrome: &Syndrome) -> Syndrome {
        self.share(row, syndrome).iter().copied().collect()
    }

    /// Runs `test` on each row of `word` until it fails.
    #[inline]
    fn each_row(
        &self,
        word: &Bits,
        scratch: &mut Scratch,
        mut test: impl FnMut(&R, &Bits, &mut Scratch) -> Result<(), Violation>,
    ) -> Result<(), Violation> {
        LengthError::check(self.length, word.len())?;
        scratch.with_rows(self.all().len(), |rows, scratch| {
            self.dealer.split_with(word, rows, scratch);
            self.all().iter().zip(rows).try_for_each(|(family, row)| {
                LengthError::check(family.length(), row.len())?;
                test(family, row, scratch)
            })
        })
    }
}

/// Rows that are codes by themselves.
impl<R: BurstCode, B: Dim> Rows<R, B, ArrayInterleaver> {
    /// Passes if each row corrects its share of a burst that covers `span` bits of the longer word,
    /// and changes the length by one bit for each row. `burst` describes that.
    pub(super) fn check_each_corrects(
        &self,
        span: usize,
        burst: fmt::Arguments<'_>,
    ) -> Result<(), BuildError> {
        // The bits that survive inside the burst change rows, and a row gets up to this many.
        let rows = self.all().len();
        let moved = (span - rows).div_ceil(rows);
        let covers = |code: &R, change| {
            let Some(shape) = code.channel().shape(change) else { return false };
            moved == 0 || (!shape.is_pure() && shape.span() > moved)
        };
        match self.all().iter().find(|code| !covers(code, -1) || !covers(code, 1)) {
            Some(weak) => Err(BuildError::Invalid(format!(
                "{burst} give a row a ({},{moved})-burst, which {} does not correct",
                moved + 1,
                weak.name()
            ))),
            None => Ok(()),
        }
    }

    /// Sets `word` to what each row makes of its share of `received`, with no help from the others.
    pub(super) fn correct_apart(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let result = self.correct_each(received, syndrome, word, scratch, |row, sent, scratch| {
            row.code.correct_into(row.bits, row.syndrome, sent, scratch)?;
            Ok(())
        });
        result.map_err(|error| match error {
            // A row's candidates are no words of this code.
            DecodeError::Ambiguous(_) => {
                let mut unknown = Candidates::default();
                unknown.truncate();
                DecodeError::Ambiguous(unknown)
            }
            other => other,
        })
    }
}

impl<R: Family, B: Dim, I: Interleaver + Clone + 'static> Family for Rows<R, B, I> {
    #[inline]
    fn length(&self) -> usize {
        self.length
    }

    #[inline]
    fn alphabet_size(&self) -> AlphabetSize {
        self.dealer.alphabet_size
    }

    fn moduli(&self) -> Vec<u64> {
        self.all().iter().flat_map(Family::moduli).collect()
    }

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        self.each_row(word, scratch, |family, row, scratch| family.checksums(row, out, scratch))
    }

    /// One run limit on a row of the paper's array stays a run limit, so that levels can share it.
    /// Anything more is met row by row.
    fn constraint(&self) -> Result<Constraint, BuildError> {
        let mut constraints =
            self.all().iter().map(Family::constraint).collect::<Result<Vec<_>, _>>()?;
        let embedded: Vec<usize> =
            (0..constraints.len()).filter(|&row| !constraints[row].needs_no_embedding()).collect();
        let mut plain_limit = None;
        if let [row] = embedded[..]
            && self.interleaver().is_array()
            && constraints[row].plain_limit().is_some()
        {
            plain_limit =
                Some(core::mem::take(&mut constraints[row]).in_array(row, self.all().len()));
        }

        // Retries concern the whole word, so those of all rows are joined.
        let retries =
            constraints.iter().try_fold(Constraint::none(), |all, row| all.and(row.retries()))?;
        if let Some(limit) = plain_limit {
            return retries.and(limit);
        }
        if embedded.is_empty() {
            return Ok(retries);
        }

        let mut embeddings = Vec::new();
        for (constraint, row) in constraints.into_iter().zip(self.all()) {
            embeddings.push(constraint.into_embedding_over(row.length(), row.alphabet_size())?);
        }
        let by_row = RowByRow::new(embeddings, self.dealer.clone());
        retries.and(Constraint::shaped(Box::new(by_row)))
    }

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        let screen = |family: &R, row: &Bits, scratch: &mut Scratch| {
            if family.screen(row, scratch) { Ok(()) } else { Err(Violation::Constraint) }
        };
        // Without seed bits every word passes, and need not be split.
        self.seed_bits() == 0 || self.each_row(word, scratch, screen).is_ok()
    }

    fn seed_bits(&self) -> usize {
        self.all().iter().map(Family::seed_bits).sum()
    }

    fn screened_out(&self) -> f64 {
        screened_out_by_any(self.all().iter().map(Family::screened_out))
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        let mut embeddings = Vec::new();
        for (row, family) in self.all().iter().enumerate() {
            embeddings.push(coset_encoder_or_table(family, &self.syndrome_of(row, syndrome))?);
        }
        Some(Box::new(RowByRow::new(embeddings, self.dealer.clone())))
    }

    fn usual_coset(&self) -> Syndrome {
        self.all().iter().flat_map(|row| row.usual_coset().residues().to_vec()).collect()
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        if !self.dealer.is_array() || syndrome.check(self).is_err() {
            return Vec::new();
        }
        let mut rules: Vec<Box<dyn PrefixRule>> = Vec::new();
        for (row, family) in self.all().iter().enumerate() {
            for rule in family.prefix_rules(&self.syndrome_of(row, syndrome)) {
                rules.push(Box::new(PartRule { rule, row, rows: self.all().len() }));
            }
        }
        rules
    }

    fn parts(&self) -> Parts<'_> {
        let rows = self.all().iter().map(|row| row as &dyn Family).collect();
        Parts::Rows(rows, Box::new(self.dealer.clone()))
    }
}
