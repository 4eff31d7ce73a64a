//! A code whose checks lie along the word.

use super::digits::{self, DIGIT_BITS};
use crate::embedding::{Embedding, SimpleEmbedding};
use crate::error::{BuildError, DecodeError, EncodeError, Violation};
use crate::params::{Build, Dyn, Params, check_length};
use crate::traits::{BurstCode, Family, PrefixRule};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use burst_core::noise::{STRIDE, mix};
use core::fmt::Debug;
use core::marker::PhantomData;
use typenum::Unsigned;

/// The tail has this many checks and an eighth of the redundancy, up to `MAX_TAIL`. A longer tail
/// makes an answer surer, and a shorter one leaves more checks to thin out the search.
const MIN_TAIL: usize = 8;
const MAX_TAIL: usize = 24;

/// The tree code with `R` bits of checks, for the [likeliest-word decoder](crate::Likeliest). Each
/// check is a bit of a hash of all the bits before it, so a wrong prefix soon fails one. With no
/// checks it is no code at all.
///
/// It has no ball: there is no error that it always corrects, and
/// [`Codec::decode`](crate::Codec::decode) takes only intact words. In return it takes any number
/// of errors, and several reads. With [`Dyn`], the number of checks is that of
/// [`with_redundancy`](Self::with_redundancy) or of the [parameters](Params::with_redundancy).
///
/// ```
/// use burst_codes::{Independent, RandomChannel, Tree, prelude::*};
///
/// let tree = |length, _: &Params| Tree::with_redundancy(length, 300);
/// let code = Code::from_fn(1000, &Params::new(), tree)?;
/// let channel = Independent::new(0.002, 0.002, 0.002)?;
/// let rng = &mut seeded_rng(1);
/// let message = random_word(700, rng);
/// let read = channel.damage(&code.encode(&message)?, rng);
/// assert_eq!(code.likeliest(&channel)?.decode([&read])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree<R = Dyn> {
    layout: Layout,
    redundancy: PhantomData<fn() -> R>,
}

/// Where the checks are. The last bits of the word, the *tail*, are all checks, since no later ones
/// can guard them. The others are evenly spaced before it. Stored codewords depend on all of this,
/// so it never changes.
#[derive(Clone, Copy, Debug)]
struct Layout {
    length: usize,
    redundancy: usize,
    tail: usize,
}

impl Layout {
    fn new(length: usize, redundancy: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the redundancy in bits", redundancy, 0..=check_length(length)?)?;
        let tail = (MIN_TAIL + redundancy / 8).min(MAX_TAIL).min(redundancy);
        Ok(Self { length, redundancy, tail })
    }

    /// The number of bits before the tail.
    fn body_len(self) -> usize {
        self.length - self.tail
    }

    /// The number of checks before the tail.
    fn spaced_checks(self) -> usize {
        self.redundancy - self.tail
    }

    /// The number of checks among the first `bits` bits.
    fn checks_in(self, bits: usize) -> usize {
        if let Some(in_tail) = bits.checked_sub(self.body_len()) {
            return self.spaced_checks() + in_tail;
        }
        (bits as u64 * self.spaced_checks() as u64 / self.body_len() as u64) as usize
    }

    /// For each position, the number of its check if it has one. This keeps the remainder of the
    /// division in [`checks_in`](Self::checks_in), and so needs no division of its own.
    fn checks(self) -> impl Iterator<Item = Option<usize>> {
        let body_len = self.body_len();
        let spaced_checks = self.spaced_checks();
        let mut remainder = 0;
        let mut count = 0;
        (0..self.length).map(move |position| {
            remainder += if position < body_len { spaced_checks } else { body_len };
            if remainder < body_len {
                return None;
            }
            remainder -= body_len;
            count += 1;
            Some(count - 1)
        })
    }
}

/// The hash of a prefix, from that of the prefix without its last `bit`. The empty prefix has 0.
#[inline]
fn hash_after(hash: u64, bit: bool) -> u64 {
    mix(hash.wrapping_add(STRIDE) ^ u64::from(bit))
}

/// What a check is in the zero coset, after a prefix with this hash.
#[inline]
fn check_bit(hash: u64) -> bool {
    hash >> 63 == 1
}

impl Tree {
    /// The family of words of `length` bits, of which `redundancy` are checks.
    pub fn with_redundancy(length: usize, redundancy: usize) -> Result<Self, BuildError> {
        Ok(Self { layout: Layout::new(length, redundancy)?, redundancy: PhantomData })
    }
}

impl Build for Tree {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let redundancy = params.redundancy().ok_or(BuildError::Missing("the redundancy"))?;
        Self::with_redundancy(length, redundancy)
    }
}

impl<R: Unsigned> Build for Tree<R> {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self { layout: Layout::new(length, R::USIZE)?, redundancy: PhantomData })
    }
}

impl<R: Debug> Family for Tree<R> {
    fn length(&self) -> usize {
        self.layout.length
    }

    fn moduli(&self) -> Vec<u64> {
        digits::moduli(self.layout.redundancy)
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let mut hash = 0;
        let mut digit = 0;
        for (bit, check) in word.iter().by_vals().zip(self.layout.checks()) {
            if let Some(check) = check {
                digit |= u64::from(bit != check_bit(hash)) << (check % DIGIT_BITS);
                if (check + 1) % DIGIT_BITS == 0 || check + 1 == self.layout.redundancy {
                    out.push(core::mem::take(&mut digit));
                }
            }
            hash = hash_after(hash, bit);
        }
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(Coset { layout: self.layout, syndrome: syndrome.clone() }))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        if self.layout.redundancy == 0 || syndrome.check(self).is_err() {
            return Vec::new();
        }
        let coset = Coset { layout: self.layout, syndrome: syndrome.clone() };
        vec![Box::new(Checks { layout: self.layout, offsets: coset.offsets().collect() })]
    }

    fn name(&self) -> String {
        format!("Tree<U{}>", self.layout.redundancy)
    }
}

impl<R: Debug> BurstCode for Tree<R> {}

/// The encoder of one coset. The message fills the places that have no check.
#[derive(Debug)]
struct Coset {
    layout: Layout,
    syndrome: Syndrome,
}

impl Coset {
    /// For each position that has a check, its bit of the syndrome.
    fn offsets(&self) -> impl Iterator<Item = Option<bool>> {
        let offset = |check: usize| digits::bit(self.syndrome.residues(), check);
        self.layout.checks().map(move |check| check.map(offset))
    }
}

impl SimpleEmbedding for Coset {
    fn lengths(&self) -> (usize, usize) {
        (self.layout.length - self.layout.redundancy, self.layout.length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let mut hash = 0;
        let mut data = message.iter().by_vals();
        for offset in self.offsets() {
            let bit = match offset {
                Some(offset) => check_bit(hash) ^ offset,
                None => data.next() == Some(true),
            };
            word.push(bit);
            hash = hash_after(hash, bit);
        }
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        let bits = word.iter().by_vals().zip(self.layout.checks());
        message.extend(bits.filter_map(|(bit, check)| check.is_none().then_some(bit)));
        Ok(())
    }
}

/// The checks as a rule, whose state is the hash.
#[derive(Debug)]
struct Checks {
    layout: Layout,
    offsets: Vec<Option<bool>>,
}

impl PrefixRule for Checks {
    fn next(&self, position: usize, hash: u64, bit: bool) -> Option<u64> {
        let offset = self.offsets.get(position)?;
        let passes = offset.is_none_or(|offset| bit == check_bit(hash) ^ offset);
        passes.then(|| hash_after(hash, bit))
    }

    fn hash_bits(&self, length: usize) -> usize {
        self.layout.checks_in(length)
    }
}
