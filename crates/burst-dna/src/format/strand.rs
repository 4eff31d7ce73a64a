//! One strand: a seed, an index and a payload, as a word of the inner code.

use super::label::Label;
use super::parity::Payload;
use crate::bases::{self, Base};
use crate::error::PoolError;
use burst_codes::{
    Aligned, Bits, BuildError, BurstCode, Embedding, Family, GcShare, MaxRun, Params, Syndrome,
    Tree, Word, kernels,
};
use burst_core::noise::{STRIDE, mix};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The bases in a strand, between its primers.
pub(crate) const LENGTHS: RangeInclusive<usize> = 50..=400;

const INDEX_BITS: usize = 20;
pub(crate) const MOST_STRANDS: usize = 1 << INDEX_BITS;

/// The least bits of checks, which must hold a label.
const LEAST_CHECKS: usize = 28;

pub(crate) const LONGEST_RUN: usize = 3;
const GC_PERCENT: RangeInclusive<usize> = 40..=60;

/// Makes the family of a strand's word, from its length and the bits that it may spend.
pub(crate) type InnerCode =
    Arc<dyn Fn(usize, usize) -> Result<Box<dyn BurstCode>, BuildError> + Send + Sync>;

pub(crate) fn tree_code() -> InnerCode {
    Arc::new(|length, redundancy| Ok(Box::new(Tree::with_redundancy(length, redundancy)?)))
}

/// How the bits of a strand are shared out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape {
    /// In bases.
    pub(crate) length: usize,
    /// In numbers of 16 bits.
    pub(crate) payload_len: usize,
}

impl Shape {
    /// Each shape of a strand of `length` bases, from the smallest payload up.
    pub(crate) fn all(length: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let room = if LENGTHS.contains(&length) {
            Self { length, payload_len: 0 }.checks() - LEAST_CHECKS
        } else {
            0
        };
        (1..=room / 16).map(move |payload_len| Self { length, payload_len })
    }

    /// With so many, a strand meets the limits under no seed about once in 10^12.
    fn seed_bits(self) -> usize {
        5 + self.length.div_ceil(50)
    }

    fn message_len(self) -> usize {
        self.seed_bits() + INDEX_BITS + 16 * self.payload_len
    }

    pub(crate) fn checks(self) -> usize {
        2 * self.length - self.message_len()
    }

    pub(crate) fn payload_bytes(self) -> usize {
        2 * self.payload_len
    }

    /// The words of `code` that keep the limits.
    pub(crate) fn family(self, code: &InnerCode) -> Result<Box<dyn BurstCode>, BuildError> {
        let runs = self.family_with_any_gc(code)?;
        Ok(Box::new(GcShare::from_fn(2 * self.length, &Params::new(), GC_PERCENT, |_, _| {
            Ok(runs)
        })?))
    }

    /// The same without the limit on G and C. Nearly all words keep that, so it would only slow a
    /// search.
    pub(crate) fn family_with_any_gc(
        self,
        code: &InnerCode,
    ) -> Result<impl BurstCode + use<>, BuildError> {
        let (bits, params) = (2 * self.length, &Params::new());
        let bases = Aligned::from_fn(bits, params, 2, |length, _| code(length, self.checks()))?;
        BuildError::check_range("the length of the strand's code", bases.length(), bits..=bits)?;
        if !Label::fits(&bases.moduli()) {
            let name = bases.name();
            return Err(BuildError::Invalid(format!(
                "{name} has fewer than {LEAST_CHECKS} bits of checks, which a pool needs for its label"
            )));
        }
        MaxRun::from_fn(bits, params, LONGEST_RUN, |_, _| Ok(bases))
    }
}

/// The code of one pool's strands.
#[derive(Debug)]
pub(crate) struct StrandCode {
    pub(crate) shape: Shape,
    pub(crate) label: Label,
    pub(crate) family: Box<dyn BurstCode>,
    pub(crate) syndrome: Syndrome,
    encoder: Box<dyn Embedding>,
}

impl StrandCode {
    pub(crate) fn new(
        shape: Shape,
        label: Label,
        family: Box<dyn BurstCode>,
    ) -> Result<Self, PoolError> {
        let syndrome = label.syndrome(&family.moduli());
        let encoder = family
            .coset_encoder(&syndrome)
            .filter(|encoder| encoder.message_len() >= shape.message_len());
        let encoder = encoder.ok_or_else(|| {
            PoolError::Invalid(format!(
                "{} has no encoder into a coset that spends at most {} bits",
                family.name(),
                shape.checks()
            ))
        })?;
        Ok(Self { shape, label, family, syndrome, encoder })
    }

    /// The numbers that scramble a strand, so that no two strands look alike whatever the file
    /// holds.
    fn scrambler(&self, seed: u64, index: u64) -> impl Fn(usize) -> u64 {
        let key = mix(self.label.0) ^ (seed << 32 | index);
        move |number| mix(mix(key).wrapping_add(STRIDE.wrapping_mul(number as u64 + 1)))
    }

    /// What an index is xored with. It is the scrambler of an index that no strand has.
    fn index_mask(&self, seed: u64) -> u64 {
        self.scrambler(seed, MOST_STRANDS as u64)(0) % MOST_STRANDS as u64
    }

    /// The strand under the first seed with which it meets the limits and `is_allowed`, if any.
    pub(crate) fn encode(
        &self,
        index: usize,
        payload: &[u16],
        is_allowed: impl Fn(&[Base]) -> bool,
    ) -> Option<Vec<Base>> {
        let index = index as u64;
        let seed_count = 1 << self.shape.seed_bits();
        // Each strand starts at a seed of its own. A small seed would begin them all with a run.
        let seed_of =
            |attempt: u64| mix(index).wrapping_add(attempt.wrapping_mul(STRIDE)) % seed_count;
        (0..seed_count)
            .filter_map(|attempt| self.encode_under(seed_of(attempt), index, payload))
            .find(|strand| is_allowed(strand))
    }

    /// The strand under `seed`, if that meets the limits on runs and on G and C.
    fn encode_under(&self, seed: u64, index: u64, payload: &[u16]) -> Option<Vec<Base>> {
        let scrambler = self.scrambler(seed, index);
        let mut message = Word::new();
        kernels::append_int(&mut message, seed, self.shape.seed_bits());
        kernels::append_int(&mut message, index ^ self.index_mask(seed), INDEX_BITS);
        for (at, &number) in payload.iter().enumerate() {
            kernels::append_int(&mut message, (number ^ scrambler(at) as u16).into(), 16);
        }
        let spare = self.encoder.message_len() - message.len();
        message.extend((payload.len()..).take(spare).map(|at| scrambler(at) & 1 == 1));
        let word = self.encoder.embed(&message).ok()?;
        self.family.screen(&word, &mut Default::default()).then(|| bases::of_word(&word))
    }

    /// The index and the payload of a codeword.
    pub(crate) fn decode(&self, codeword: &Bits) -> Option<(usize, Payload)> {
        let (message, seed_bits) = (self.encoder.extract(codeword).ok()?, self.shape.seed_bits());
        let field = |start: usize, bits: usize| kernels::read_int(&message, start..start + bits);
        let seed = field(0, seed_bits);
        let index = field(seed_bits, INDEX_BITS) ^ self.index_mask(seed);
        let scrambler = self.scrambler(seed, index);
        let number =
            |at: usize| (field(seed_bits + INDEX_BITS + 16 * at, 16) ^ scrambler(at)) as u16;
        Some((index as usize, (0..self.shape.payload_len).map(number).collect()))
    }
}
