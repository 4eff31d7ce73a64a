//! A code whose checks lie along the word.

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

/// The checks are cut into residues of this many bits.
const DIGIT_BITS: usize = 32;

/// The tree code with `R` bits of checks, for the [likeliest-word decoder](crate::Likeliest). Each check is a bit of
/// a hash of all the bits before it, so a wrong prefix soon fails one. With no checks it is no code at all.
///
/// It has no ball: there is no error that it always corrects, and [`Codec::decode`](crate::Codec::decode) takes only
/// intact words. In return it takes any number of errors, and several reads. With [`Dyn`], the number of checks is
/// that of [`with_redundancy`](Self::with_redundancy) or of the [parameters](Params::with_redundancy).
///
/// ```
/// use burst_codes::{Independent, RandomChannel, Tree, prelude::*};
///
/// let code = Code::from_fn(1000, &Params::new(), |length, _| Tree::with_redundancy(length, 300))?;
/// let (channel, rng) = (Independent::new(0.002, 0.002, 0.002)?, &mut seeded_rng(1));
/// let message = random_word(700, rng);
/// let read = channel.damage(&code.encode(&message)?, rng);
/// assert_eq!(code.likeliest(&channel)?.decode([&read])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree<R = Dyn>(Layout, PhantomData<fn() -> R>);

/// Where the checks are. The last bits of the word, the *tail*, are all checks, since no later ones can guard them.
/// The others are evenly spaced before it. Stored codewords depend on all of this, so it never changes.
#[derive(Clone, Copy, Debug)]
struct Layout {
    length: usize,
    redundancy: usize,
    tail: usize,
}

impl Layout {
    fn new(length: usize, redundancy: usize) -> Result<Self, BuildError> {
        BuildError::check_range("the redundancy in bits", redundancy, 0..=check_length(length)?)?;
        // A longer tail makes an answer surer, and a shorter one leaves more checks to thin out the search.
        Ok(Self { length, redundancy, tail: (8 + redundancy / 8).min(24).min(redundancy) })
    }

    /// The number of checks among the first `bits` bits.
    fn checks_in(self, bits: usize) -> usize {
        let (body, spaced) = (self.length - self.tail, self.redundancy - self.tail);
        match bits.checked_sub(body) {
            Some(in_tail) => spaced + in_tail,
            None => (bits as u64 * spaced as u64 / body as u64) as usize,
        }
    }

    /// For each position, the number of its check if it has one. It follows [`checks_in`](Self::checks_in) without
    /// dividing.
    fn checks(self) -> impl Iterator<Item = Option<usize>> {
        let (body, spaced) = (self.length - self.tail, self.redundancy - self.tail);
        let (mut remainder, mut count) = (0, 0);
        (0..self.length).map(move |position| {
            remainder += if position < body { spaced } else { body };
            (remainder >= body).then(|| {
                (remainder, count) = (remainder - body, count + 1);
                count - 1
            })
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
        Ok(Self(Layout::new(length, redundancy)?, PhantomData))
    }
}

impl Build for Tree {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_redundancy(
            length,
            params.redundancy().ok_or(BuildError::Missing("the redundancy"))?,
        )
    }
}

impl<R: Unsigned> Build for Tree<R> {
    fn build(length: usize, _: &Params) -> Result<Self, BuildError> {
        Ok(Self(Layout::new(length, R::USIZE)?, PhantomData))
    }
}

impl<R: Debug> Family for Tree<R> {
    fn length(&self) -> usize {
        self.0.length
    }

    fn moduli(&self) -> Vec<u64> {
        let redundancy = self.0.redundancy;
        (0..redundancy)
            .step_by(DIGIT_BITS)
            .map(|done| 1 << DIGIT_BITS.min(redundancy - done))
            .collect()
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let (mut hash, mut digit) = (0, 0);
        for (bit, check) in word.iter().by_vals().zip(self.0.checks()) {
            if let Some(check) = check {
                digit |= u64::from(bit != check_bit(hash)) << (check % DIGIT_BITS);
                if (check + 1) % DIGIT_BITS == 0 || check + 1 == self.0.redundancy {
                    out.push(core::mem::take(&mut digit));
                }
            }
            hash = hash_after(hash, bit);
        }
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        syndrome.check(self).ok()?;
        Some(Box::new(Coset { layout: self.0, syndrome: syndrome.clone() }))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        if self.0.redundancy == 0 || syndrome.check(self).is_err() {
            return Vec::new();
        }
        let coset = Coset { layout: self.0, syndrome: syndrome.clone() };
        vec![Box::new(Checks { layout: self.0, offsets: coset.offsets().collect() })]
    }

    fn name(&self) -> String {
        format!("Tree<U{}>", self.0.redundancy)
    }
}

impl<R: Debug> BurstCode for Tree<R> {}

#[derive(Debug)]
struct Coset {
    layout: Layout,
    syndrome: Syndrome,
}

impl Coset {
    /// For each position that has a check, its bit of the syndrome.
    fn offsets(&self) -> impl Iterator<Item = Option<bool>> {
        let offset = |check: usize| {
            self.syndrome.residues()[check / DIGIT_BITS] >> (check % DIGIT_BITS) & 1 == 1
        };
        self.layout.checks().map(move |check| check.map(offset))
    }
}

impl SimpleEmbedding for Coset {
    fn lengths(&self) -> (usize, usize) {
        (self.layout.length - self.layout.redundancy, self.layout.length)
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let (mut hash, mut data) = (0, message.iter().by_vals());
        for offset in self.offsets() {
            let bit = offset
                .map_or_else(|| data.next() == Some(true), |offset| offset != check_bit(hash));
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
        let passes =
            self.offsets.get(position)?.is_none_or(|offset| offset == (bit != check_bit(hash)));
        passes.then(|| hash_after(hash, bit))
    }

    fn hash_bits(&self, length: usize) -> usize {
        self.layout.checks_in(length)
    }
}
