//! One code for each received length, all on the same word.

use super::fused::SharedCount;
use super::part_rule::PartRule;
use super::{Levels, Shares};
use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Bursts, union_channel};
use crate::embedding::{Constraint, Embedding, usual_limit};
use crate::error::{BuildError, DecodeError, Violation};
use crate::params::{Build, Hints, Model, Params, RunLimitHint};
use crate::run_length::universal_limit;
use crate::traits::family::{has_syndrome, screened_out_by_any};
use crate::traits::{BurstCode, Family, Parts, PrefixRule, Trellis, correct_by_proposal};
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;

/// The words that belong to every one of the levels `L`. The received length picks the level that
/// decodes, so the code corrects one burst of any level.
///
/// The levels share one run limit, so that a single bit of redundancy meets it in all of them. If
/// they cover every burst from 1 to b it is the paper's N_b, and otherwise the least that will do.
/// Levels with rows of symbols share a limit too, which the encoder meets with a seed.
///
/// ```
/// use burst_codes::prelude::*;
///
/// type OneOrTwoBytes = LevelIntersection<(Exact<U8>, Exact<U16>)>;
/// let code = Code::<OneOrTwoBytes>::new(4096)?;
/// let message = Word::repeat(true, code.message_len());
/// let sent = code.encode(&message)?;
/// assert_eq!(code.decode(&sent[16..])?.message(), message);
/// assert!(code.decode(&sent[12..]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LevelIntersection<L> {
    length: usize,
    alphabet_size: AlphabetSize,
    stack: Stack<L>,
    shares: Shares,
    /// Whether any level corrects several bursts.
    has_several: bool,
    shared_count: Option<SharedCount>,
}

/// The levels as one channel.
#[derive(Clone, Debug)]
struct Stack<L>(L);

impl<L: Levels> Stack<L> {
    #[inline]
    fn iter(&self) -> impl Iterator<Item = &dyn BurstCode> {
        (0..self.0.count()).filter_map(|index| self.0.level(index))
    }

    /// The level, if there is just one.
    fn only(&self) -> Option<&dyn BurstCode> {
        self.0.level(0).filter(|_| self.0.count() == 1)
    }

    /// The level whose channel changes the length by `change`, and its index.
    #[inline]
    fn level_for(&self, change: isize) -> Option<(usize, &dyn BurstCode)> {
        self.iter().enumerate().find(|(_, level)| level.channel().shape(change).is_some())
    }
}

impl<L: Levels> BurstChannel for Stack<L> {
    union_channel!(self => self.iter().map(|level| level.channel()));
}

impl<L> LevelIntersection<L> {
    /// As [`Build::new`]. Being a method of its own lets the compiler say what is wrong with a
    /// level.
    pub fn new(length: usize) -> Result<Self, BuildError>
    where
        L: Levels + Build,
    {
        Build::new(length)
    }
}

impl<L: Levels> LevelIntersection<L> {
    /// The intersection of levels that are already made. They keep their own run limits.
    pub fn from_levels(levels: L) -> Result<Self, BuildError> {
        let stack = Stack(levels);
        let Some(length) = stack.iter().next().map(Family::length) else {
            return Err(BuildError::Invalid("an intersection needs a level".into()));
        };
        for (index, level) in stack.iter().enumerate() {
            BuildError::check_range("a level's length", level.length(), length..=length)?;
            // The received length picks the level, so no two levels may give the same.
            for shape in level.channel().shapes() {
                if let Some((earlier, _)) = stack.level_for(shape.change())
                    && earlier < index
                {
                    return Err(BuildError::LevelsOverlap {
                        first: earlier + 1,
                        second: index + 1,
                        received: length.saturating_add_signed(shape.change()),
                    });
                }
            }
        }
        let shares = Shares::new(stack.iter().map(|level| level.moduli().len()));
        let alphabets = stack.iter().map(Family::alphabet_size);
        let alphabet_size = alphabets.reduce(AlphabetSize::joint).unwrap_or(AlphabetSize::BITS);
        let has_several = stack.iter().any(|level| level.channel().most_bursts() > 1);
        let shared_count = SharedCount::new(stack.iter());
        Ok(Self { length, alphabet_size, stack, shares, has_several, shared_count })
    }

    /// The intersection of the levels that `levels` makes from a length and [`Params`]. It is
    /// called a second time if they need a shared run limit.
    pub fn from_fn(
        length: usize,
        params: &Params,
        levels: impl Fn(usize, &Params) -> Result<L, BuildError>,
    ) -> Result<Self, BuildError> {
        let params = params.hinting(Hints::need_no_row_encoder);
        if params.run_limit().is_some() {
            return Self::from_levels(levels(length, &params)?);
        }
        // The draft only tells which rows are limited, so its windows need not fit yet.
        let draft = Self::from_levels(levels(length, &params.clone().unchecked())?)?;
        match draft.shared_run_limit() {
            Some(limit) => {
                let params = params.hinting(|hints| hints.run_limit = RunLimitHint::Given(limit));
                Self::from_levels(levels(length, &params)?)
            }
            // Inside another intersection's draft, a second build would double the cost at each
            // depth.
            None if params.is_unchecked() => Ok(draft),
            None => Self::from_levels(levels(length, &params)?),
        }
    }

    /// The run limit that one bit of redundancy can meet in all the limited rows, if there are any.
    fn shared_run_limit(&self) -> Option<usize> {
        let mut limited_symbols = 0_usize;
        // The smallest alphabet has the longest runs.
        let mut smallest: Option<AlphabetSize> = None;
        for constraint in self.stack.iter().filter_map(|level| level.constraint().ok()) {
            for row in constraint.limited_rows() {
                limited_symbols = limited_symbols.saturating_add(row.length_in(self.length));
                smallest = smallest.into_iter().chain([row.alphabet_size()]).min();
            }
        }
        let alphabet_size = smallest.filter(|_| limited_symbols > 0)?;
        if alphabet_size == AlphabetSize::BITS
            && let Some(bursts) = Bursts::of(&self.stack)
            && bursts.model() == Model::AtMost
        {
            return Some(universal_limit(self.length, bursts.size()));
        }
        Some(usual_limit(limited_symbols, alphabet_size))
    }

    /// The levels.
    pub fn levels(&self) -> &L {
        &self.stack.0
    }

    /// The level that decodes `received` and its index, if one burst has changed the length.
    #[inline]
    fn level_of_one_slip(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
    ) -> Option<(usize, &dyn BurstCode)> {
        let change = length_change(self.length, received.len());
        if change == 0 || self.has_several || self.shares.check(syndrome, self).is_err() {
            return None;
        }
        self.stack.level_for(change)
    }

    /// As [`Family::checksums`]. If `known` names a level, its residues are those given there.
    #[inline]
    fn checksums_besides(
        &self,
        known: Option<(usize, &[u64])>,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        let shared = self.shared_count.as_ref().filter(|_| word.len() == self.length);
        let counted = shared.map(|shared| shared.count(word));
        for (index, level) in self.stack.iter().enumerate() {
            if let Some((_, residues)) = known.filter(|&(own, _)| own == index) {
                for &residue in residues {
                    out.push(residue);
                }
                continue;
            }
            let fused = counted.as_ref().and_then(|all| all.checksums(index, word, out, scratch));
            fused.unwrap_or_else(|| level.checksums(word, out, scratch))?;
        }
        Ok(())
    }

    /// Whether `word` has its share of `syndrome` in every level but the one at `own`.
    #[inline]
    fn is_in_other_levels(
        &self,
        own: usize,
        word: &Bits,
        syndrome: &Syndrome,
        scratch: &mut Scratch,
    ) -> bool {
        let known = Some((own, self.shares.of(own, syndrome)));
        scratch.with_syndrome(&[], |found, scratch| {
            word.len() == self.length
                && self.checksums_besides(known, word, found, scratch).is_ok()
                && found == syndrome
        })
    }
}

impl<L: Levels + Build> Build for LevelIntersection<L> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::from_fn(length, params, L::build)
    }
}

impl<L: Levels> Family for LevelIntersection<L> {
    fn length(&self) -> usize {
        self.length
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }

    fn moduli(&self) -> Vec<u64> {
        self.stack.iter().flat_map(Family::moduli).collect()
    }

    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        self.checksums_besides(None, word, out, scratch)
    }

    fn constraint(&self) -> Result<Constraint, BuildError> {
        self.stack.iter().try_fold(Constraint::none(), |all, level| all.and(level.constraint()?))
    }

    fn screen(&self, word: &Bits, scratch: &mut Scratch) -> bool {
        self.stack.iter().all(|level| level.screen(word, scratch))
    }

    fn seed_bits(&self) -> usize {
        self.stack.iter().map(Family::seed_bits).sum()
    }

    fn screened_out(&self) -> f64 {
        screened_out_by_any(self.stack.iter().map(Family::screened_out))
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        self.stack.only()?.coset_encoder(syndrome)
    }

    fn usual_coset(&self) -> Syndrome {
        self.stack.only().map_or_else(|| Syndrome::zero(self), Family::usual_coset)
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        self.stack.only()?.trellis()
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        if syndrome.check(self).is_err() {
            return Vec::new();
        }
        let mut by_level = Vec::new();
        for (index, level) in self.stack.iter().enumerate() {
            let share = self.shares.of(index, syndrome).iter().copied().collect();
            by_level.push(level.prefix_rules(&share));
        }

        // Two levels may have the same hash, so only the level with the most hash bits keeps them.
        // A `PartRule` over the whole word claims none.
        by_level.sort_by_key(|rules| {
            let hash_bits: usize = rules.iter().map(|rule| rule.hash_bits(self.length)).sum();
            Reverse(hash_bits)
        });
        let mut by_level = by_level.into_iter();
        let mut rules = by_level.next().unwrap_or_default();
        for rule in by_level.flatten() {
            rules.push(Box::new(PartRule { rule, row: 0, rows: 1 }));
        }
        rules
    }

    fn parts(&self) -> Parts<'_> {
        Parts::Levels(self.stack.iter().collect())
    }

    fn name(&self) -> String {
        let names: Vec<String> = self.stack.iter().map(Family::name).collect();
        format!("LevelIntersection<({})>", names.join(", "))
    }
}

impl<L: Levels> BurstCode for LevelIntersection<L> {
    fn channel(&self) -> &dyn BurstChannel {
        &self.stack
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        self.shares.check(syndrome, self)?;
        let change = length_change(self.length, received.len());
        // A lone level may correct several bursts, whose sum is no change that one burst makes.
        let lone_level = || self.stack.only().map(|level| (0, level));
        let Some((index, level)) = self.stack.level_for(change).or_else(lone_level) else {
            return Err(DecodeError::length(self.length, received.len()));
        };
        scratch.with_syndrome(self.shares.of(index, syndrome), |share, scratch| {
            // A level sees only words that are not its codewords already.
            if has_syndrome(level, received, share, scratch) {
                return Err(DecodeError::NoCodeword);
            }
            level.propose(received, share, word, scratch)
        })
    }

    /// A level checks its own answer and names the burst. So unlike the default, this computes only
    /// the other levels' checksums, and does not compare the two words.
    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        let Some((index, level)) = self.level_of_one_slip(received, syndrome) else {
            return correct_by_proposal(self, received, syndrome, word, scratch);
        };
        let found = scratch.with_syndrome(self.shares.of(index, syndrome), |share, scratch| {
            level.correct_into(received, share, word, scratch)
        });
        let error = match found {
            Ok(burst) if self.is_in_other_levels(index, word, syndrome, scratch) => {
                return Ok(burst);
            }
            Ok(_) => DecodeError::NoCodeword,
            // The other levels may leave just one of the candidates.
            Err(DecodeError::Ambiguous(_)) => {
                return correct_by_proposal(self, received, syndrome, word, scratch);
            }
            Err(error) => error,
        };
        // A malformed syndrome matches no word, so it may be the real cause.
        syndrome.check(self)?;
        Err(error)
    }
}
