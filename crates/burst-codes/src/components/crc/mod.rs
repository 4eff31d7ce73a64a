//! The code of a CRC.
//!
//! This file has the family and the choice of its degree. `trailing` encodes, and `trap` decodes
//! one burst with the help of `rewind`. `several` plans the search for more than one, which
//! `search` carries out with `terms` and `table`. `rivals` tells whether a word can be confused
//! with another of its coset.

mod certified;
mod rewind;
mod rivals;
mod search;
mod several;
mod table;
mod terms;
mod trailing;
mod trap;

pub use certified::Certified;

use super::digits::{self, DIGIT_BITS};
use crate::channel::{BurstChannel, Bursts, ErrorModel};
use crate::embedding::Embedding;
use crate::error::{BuildError, DecodeError, Violation};
use crate::math::low_bits;
use crate::params::dim::check_burst;
use crate::params::{Build, Dyn, MAX_LENGTH, Model, Params, check_length};
use crate::traits::{BurstCode, Family, PrefixRule, RivalTest};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};
use burst_bits::crc::Divider;
use burst_core::polynomial::{Divide, MAX_DEGREE, Modulus};
use core::marker::PhantomData;
use rewind::Rewind;
use rivals::{CrcRivals, RivalSearch};
use several::{MultiBurstSearch, Purpose};
use trailing::{TrailingCheck, TrailingRule};

/// How likely a word may be to be ambiguous, unless the parameters say otherwise.
const DEFAULT_AMBIGUITY: f64 = 1e-6;

/// The words with one CRC, decoded by error trapping, under any error model `M`.
///
/// Within the model the decoder is never wrong, but now and then two codewords explain a word. It
/// then returns [`DecodeError::Ambiguous`] with all of them. The degree is the least that makes
/// this rarer than the [failure probability](Params::with_failure_probability), 10⁻⁶ by default:
/// about log n + b + 19. The polynomial depends on the degree alone. [`Certified`] has no
/// ambiguity.
///
/// It can be [`Aligned`](crate::Aligned), and made for several bursts with [`Times`](crate::Times).
/// Decoding t bursts takes about (n·2^b)^(t/2) steps for each list of their sizes, and more than
/// 2^30 are refused. A received word that is a codeword is taken as it is, which after several
/// bursts is wrong once in 2^r.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let code = Code::<Crc<AnyEdit<U32>>>::new(4096)?;
/// assert_eq!(code.redundancy(), 63);
///
/// let message = Word::repeat(false, code.message_len());
/// let patch = Burst::new(1000, 30, &parse_word("1101 0011 101")?)?;
/// assert_eq!(code.decode(&patch.apply(&code.encode(&message)?)?)?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Crc<M = Dyn> {
    length: usize,
    bursts: Bursts,
    divider: Divider,
    rewind: Rewind,
    /// The search, if a word can take more than one burst.
    several: Option<MultiBurstSearch>,
    model: PhantomData<M>,
}

/// The word's CRC: the remainder of its polynomial times z^r, plus a fixed start times z^n.
fn remainder(divider: &Divider, bits: &Bits) -> u128 {
    remainder_after_zeros(divider, 0, bits)
}

/// The CRC of `zeros` zeros and then `bits`.
fn remainder_after_zeros(divider: &Divider, zeros: usize, bits: &Bits) -> u128 {
    divider.after(times_z_to(divider, divider.modulus().start(), zeros), bits)
}

/// `register` times z^`power`, which is what so many zeros make of it.
fn times_z_to(divider: &Divider, mut register: u128, power: usize) -> u128 {
    let zeros = Bits::from_slice(&[0; 32]);
    for done in (0..power).step_by(zeros.len()) {
        register = divider.after(register, &zeros[..zeros.len().min(power - done)]);
    }
    register
}

/// How many other words explain a received word after the worst bursts. For one burst, that is to
/// lose b neighbouring bits.
fn other_origins(length: usize, bursts: Bursts, several: Option<&MultiBurstSearch>) -> f64 {
    if let Some(search) = several {
        return search.origins();
    }
    // This is the size of a ball of insertions, less the sent word. Each place has a new origin for
    // each first symbol but one, and the other inserted symbols are free.
    let alphabet_size = bursts.alphabet_size();
    let places = alphabet_size.symbols_in(length.saturating_sub(bursts.size())) + 1;
    let first_symbols = (alphabet_size.q() - 1) as f64;
    let other_symbols = alphabet_size.number_of_words(bursts.size() - alphabet_size.stored_bits());
    other_symbols * (first_symbols * places as f64 + 1.0) - 1.0
}

/// The search for several of `bursts`, if they can be more than one.
fn trap_for(length: usize, bursts: Bursts) -> Result<Option<MultiBurstSearch>, BuildError> {
    bursts.alphabet_size().check_whole("the length n", check_length(length)?)?;
    let count = bursts.most_bursts();
    if count == 1 {
        return Ok(None);
    }
    if bursts.model() == Model::NonConsecutive {
        return Err(BuildError::Invalid(
            "the CRC codes take one burst of the non-consecutive model; \
             the any-edit model has those bursts too, and takes several"
                .into(),
        ));
    }
    MultiBurstSearch::new(length, bursts, count, Purpose::Decoding).map(Some)
}

/// The least degree at which `count` random words hold `share` of a codeword, or less.
fn degree_for(count: f64, share: f64, bursts: Bursts) -> Result<usize, BuildError> {
    let enough = |&degree: &usize| count <= share * libm::exp2(degree as f64);
    (bursts.size() + 1..=MAX_DEGREE).find(enough).ok_or_else(|| {
        BuildError::Invalid(format!(
            "so small a failure probability needs a CRC of degree above {MAX_DEGREE}"
        ))
    })
}

impl<M> Crc<M> {
    /// As [`Build::new`]. Being a method of its own lets the compiler say what is wrong with `M`.
    pub fn new(length: usize) -> Result<Self, BuildError>
    where
        M: ErrorModel,
    {
        Build::new(length)
    }
}

impl Crc {
    /// The code of `Crc<Replacing<T, S>>`, for a t of `more` and an s of `fewer` that are chosen at
    /// run time. See [`Replacing`](crate::Replacing).
    pub fn replacing(
        length: usize,
        params: &Params,
        more: usize,
        fewer: usize,
    ) -> Result<Self, BuildError> {
        let bursts = Bursts::replacing(check_burst(more)?, fewer)?.under(params)?;
        Self::for_bursts(length, params, bursts)
    }
}

impl<M: ErrorModel> Crc<M> {
    /// The code with the degree that `params` give, or else the least that is enough for `bursts`.
    fn for_bursts(length: usize, params: &Params, bursts: Bursts) -> Result<Self, BuildError> {
        let share = params.failure_probability_or(DEFAULT_AMBIGUITY)?;
        let several = trap_for(length, bursts)?;
        let degree = match params.degree() {
            Some(degree) => degree,
            None => degree_for(other_origins(length, bursts, several.as_ref()), share, bursts)?,
        };
        Self::with_degree(length, bursts, several, degree)
    }

    fn with_degree(
        length: usize,
        bursts: Bursts,
        several: Option<MultiBurstSearch>,
        degree: usize,
    ) -> Result<Self, BuildError> {
        BuildError::check_range("the length n", length, bursts.size()..=MAX_LENGTH)?;
        BuildError::check_range("the CRC's degree", degree, bursts.size() + 1..=MAX_DEGREE)?;
        let modulus = Modulus::of_degree(degree);
        let rewind = Rewind::new(modulus, length);
        let divider = Divider::new(modulus);
        Ok(Self { length, bursts, divider, rewind, several, model: PhantomData })
    }

    /// The polynomial's degree r, which is the redundancy.
    pub fn degree(&self) -> usize {
        self.divider.modulus().degree()
    }

    /// The polynomial: bit k is the coefficient of z^k. A word's first bit has the highest power.
    pub fn polynomial(&self) -> u128 {
        self.divider.modulus().coefficients()
    }

    /// The estimated chance that a random codeword is ambiguous after the worst bursts: for one,
    /// b deletions in a row. It treats the remainders of the other explanations as random.
    pub fn ambiguity(&self) -> f64 {
        let others = other_origins(self.length, self.bursts, self.several.as_ref());
        self.chance_of_one_in_coset(others)
    }

    /// The chance that at least one of `count` random words lies in a given coset.
    fn chance_of_one_in_coset(&self, count: f64) -> f64 {
        let expected = count / libm::exp2(self.degree() as f64);
        -libm::expm1(-expected)
    }

    /// The remainder whose digits are `syndrome`.
    fn remainder_of(&self, syndrome: &Syndrome) -> u128 {
        let mut remainder = 0;
        for &digit in syndrome.residues().iter().rev() {
            remainder = (remainder << DIGIT_BITS) | u128::from(digit);
        }
        remainder & low_bits(self.degree())
    }

    fn trailing_rule(&self, syndrome: &Syndrome) -> Option<TrailingRule> {
        syndrome.check(self).ok()?;
        let modulus = self.divider.modulus();
        let offset =
            modulus.product(self.remainder_of(syndrome), modulus.inverse_power_of_z(self.degree()));
        Some(TrailingRule { modulus, message_len: self.length.checked_sub(self.degree())?, offset })
    }
}

impl<M: ErrorModel> Build for Crc<M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::for_bursts(length, params, M::bursts(params)?)
    }
}

impl<M: ErrorModel> Family for Crc<M> {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        digits::moduli(self.degree())
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let remainder = remainder(&self.divider, word);
        for start in (0..self.degree()).step_by(DIGIT_BITS) {
            out.push(((remainder >> start) & low_bits(DIGIT_BITS)) as u64);
        }
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        let TrailingRule { message_len, offset, .. } = self.trailing_rule(syndrome)?;
        Some(Box::new(TrailingCheck { message_len, offset, divider: self.divider.clone() }))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        match self.trailing_rule(syndrome) {
            Some(rule) if self.degree() <= TrailingRule::MAX_DEGREE => vec![Box::new(rule)],
            _ => Vec::new(),
        }
    }
}

impl<M: ErrorModel> BurstCode for Crc<M> {
    fn channel(&self) -> &dyn BurstChannel {
        &self.bursts
    }

    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        let method = RivalSearch::new(self.length, self.bursts).ok()?;
        Some(Box::new(CrcRivals::new(self.clone(), method)))
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let wanted = self.remainder_of(syndrome);
        match &self.several {
            Some(search) => self.correct_several(search, received, wanted, word),
            None => self.correct_one(received, wanted, word, scratch),
        }
    }
}
