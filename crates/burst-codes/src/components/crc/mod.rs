//! Trapping a burst with a CRC.

mod certified;
mod rivals;
mod rule;
mod search;
mod several;
mod table;

pub use certified::Certified;

use crate::channel::{BurstChannel, Bursts, ErrorModel};
use crate::embedding::Embedding;
use crate::embedding::SimpleEmbedding;
use crate::error::{BuildError, Candidates, DecodeError, EncodeError, Violation};
use crate::math::low_bits;
use crate::params::{Build, Dyn, Model, Params, check_length, check_whole};
use crate::traits::{BurstCode, Family, PrefixRule, RivalTest};
use crate::word::{Bits, Scratch, Syndrome, Word, length_change};
use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use burst_bits as kernels;
use burst_bits::crc::Divider;
use burst_core::polynomial::{Divide, MAX_DEGREE, Modulus};
use core::marker::PhantomData;
use core::ops::ControlFlow;
use rivals::{CrcRivals, RivalSearch};
use rule::TrailingRule;
use several::MultiBurstSearch;

/// The remainder is cut into residues of this many bits.
const DIGIT_BITS: usize = 32;

/// The words with one CRC, decoded by error trapping, under any of the four models `M`.
///
/// Within the model the decoder is never wrong, but now and then two codewords explain a word. It
/// then returns [`DecodeError::Ambiguous`] with all of them. The degree is the least that makes
/// this rarer than the [failure probability](Params::with_failure_probability), 10⁻⁶ by default:
/// about log n + b + 19. The polynomial depends on the degree alone. [`Certified`] has no ambiguity.
///
/// It can be [`Aligned`](crate::Aligned), and made for several bursts with [`Times`](crate::Times). Decoding
/// t bursts takes about (n·2^b)^(t/2) steps for each list of their sizes, and more than 2^30 are refused. A
/// received word that is a codeword is taken as it is, which after several bursts is wrong once in 2^r.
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
    /// Entry k is z^(k−n−r), for k below r + b. Those from w on move a remainder from the end of the word to
    /// a window of w bits at its start.
    rewind: Vec<u128>,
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
    let modulus = divider.modulus();
    divider.after(modulus.times_z_to(modulus.start(), zeros), bits)
}

/// How many other words explain a received word after the worst bursts. For one burst, that is to lose
/// b neighbouring bits.
fn rivals(length: usize, bursts: Bursts, several: Option<&MultiBurstSearch>) -> f64 {
    let (size, width) = (bursts.size(), bursts.symbol_bits());
    let (symbols, others) =
        (length.saturating_sub(size) / width + 1, libm::exp2(width as f64) - 1.0);
    several.map_or(
        libm::exp2((size - width) as f64) * (others * symbols as f64 + 1.0) - 1.0,
        MultiBurstSearch::origins,
    )
}

/// The search for several of `bursts`, if they can be more than one.
fn trap_for(length: usize, bursts: Bursts) -> Result<Option<MultiBurstSearch>, BuildError> {
    check_whole("the length n", check_length(length)?, bursts.symbol_bits())?;
    match bursts.most_bursts() {
        1 => Ok(None),
        _ if bursts.model() == Model::NonConsecutive => Err(BuildError::Invalid(
            "the CRC codes take one burst of the non-consecutive model; the any-edit model has those bursts too, and takes several".into(),
        )),
        count => MultiBurstSearch::new(length, bursts, count, None).map(Some),
    }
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

impl<M: ErrorModel> Crc<M> {
    fn with_degree(
        length: usize,
        bursts: Bursts,
        several: Option<MultiBurstSearch>,
        degree: usize,
    ) -> Result<Self, BuildError> {
        BuildError::check_range("the length n", length, bursts.size()..=crate::params::MAX_LENGTH)?;
        BuildError::check_range("the CRC's degree", degree, bursts.size() + 1..=MAX_DEGREE)?;
        let modulus = Modulus::of_degree(degree);
        let first = Some(modulus.inverse_power_of_z(length + degree));
        let rewind = core::iter::successors(first, |&power| Some(modulus.times_z(power)))
            .take(degree + bursts.size())
            .collect();
        Ok(Self {
            length,
            bursts,
            divider: Divider::new(modulus),
            rewind,
            several,
            model: PhantomData,
        })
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
        -libm::expm1(
            -rivals(self.length, self.bursts, self.several.as_ref())
                / libm::exp2(self.degree() as f64),
        )
    }

    fn remainder_of(&self, syndrome: &Syndrome) -> u128 {
        let digits = syndrome.residues().iter().rev();
        digits.fold(0, |value, &digit| value << DIGIT_BITS | u128::from(digit))
            & low_bits(self.degree())
    }

    fn trailing_rule(&self, syndrome: &Syndrome) -> Option<TrailingRule> {
        syndrome.check(self).ok()?;
        let modulus = self.divider.modulus();
        let offset =
            modulus.product(self.remainder_of(syndrome), modulus.inverse_power_of_z(self.degree()));
        Some(TrailingRule { modulus, message_len: self.length.checked_sub(self.degree())?, offset })
    }

    /// Visits each word with this remainder that `search` finds for `received`, some more than once.
    fn trap_several(
        &self,
        search: &MultiBurstSearch,
        received: &Bits,
        wanted: u128,
        mut visit: impl FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let of_zeros = remainder_after_zeros(&self.divider, self.length, Bits::empty());
        search.run(self.divider.modulus(), received, wanted ^ of_zeros, &mut |word| {
            if remainder(&self.divider, word) == wanted {
                visit(word)
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// Visits each word with this `remainder` that has `received` in its ball, once.
    ///
    /// A window slides along the word. `trapped` is what the window would
    /// have to hold for the remainder to come out, and it fits when its degree is low enough. The
    /// windows that fit one word are neighbours, and neighbours that both fit give the same word.
    fn trap(
        &self,
        received: &Bits,
        remainder: u128,
        word: &mut Word,
        mut visit: impl FnMut(&Word) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let shape = self.bursts.shape(length_change(self.length, received.len()));
        let Some(shape) = shape.and_then(|shape| shape.fitted(self.length)) else {
            return ControlFlow::Continue(());
        };
        let (modulus, missing, skipped) =
            (self.divider.modulus(), shape.removed(), shape.inserted());
        let (spare, last) = (modulus.degree() - missing, self.length - missing);
        let zero_filled = remainder_after_zeros(&self.divider, missing, &received[skipped..]);
        let mut difference = (zero_filled ^ remainder) << (128 - modulus.degree());
        let trapped = self.rewind[missing..][..modulus.degree()].iter().fold(0, |sum, power| {
            let term = power & (difference as i128 >> 127) as u128;
            difference <<= 1;
            sum ^ term
        });
        // The bits that leave the window at its front, and those that it takes in at its back.
        let fed = [&received[..last], &received[skipped..]];
        self.divider.each_fit(trapped, missing, fed, &mut |start, trapped| {
            kernels::splice(received, start..start + skipped, trapped >> spare, missing, word);
            match self.bursts.contains(word, received) {
                true => visit(word),
                false => ControlFlow::Continue(()),
            }
        })
    }
}

impl<M: ErrorModel> Build for Crc<M> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        let bursts = M::bursts(params)?;
        let share = params.failure_probability_or(1e-6)?;
        let several = trap_for(length, bursts)?;
        let rivals = rivals(length, bursts, several.as_ref());
        let degree = params.degree().map_or_else(|| degree_for(rivals, share, bursts), Ok)?;
        Self::with_degree(length, bursts, several, degree)
    }
}

impl<M: ErrorModel> Family for Crc<M> {
    fn length(&self) -> usize {
        self.length
    }

    fn moduli(&self) -> Vec<u64> {
        (0..self.degree())
            .step_by(DIGIT_BITS)
            .map(|done| 1 << DIGIT_BITS.min(self.degree() - done))
            .collect()
    }

    fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
        let remainder = remainder(&self.divider, word);
        (0..self.degree())
            .step_by(DIGIT_BITS)
            .for_each(|done| out.push((remainder >> done & low_bits(DIGIT_BITS)) as u64));
        Ok(())
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        let TrailingRule { message_len, offset, .. } = self.trailing_rule(syndrome)?;
        Some(Box::new(TrailingCheck { message_len, offset, divider: self.divider.clone() }))
    }

    fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        let rule = self.trailing_rule(syndrome).filter(|_| self.degree() <= 64);
        rule.into_iter().map(|rule| Box::new(rule) as _).collect()
    }
}

impl<M: ErrorModel> BurstCode for Crc<M> {
    fn channel(&self) -> &dyn BurstChannel {
        &self.bursts
    }

    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        Some(Box::new(CrcRivals::new(
            self.clone(),
            RivalSearch::new(self.length, self.bursts).ok()?,
        )))
    }

    fn propose(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        if let Some(search) = &self.several {
            let mut candidates = Candidates::default();
            let _ = self.trap_several(search, received, self.remainder_of(syndrome), |word| {
                if !candidates.words().contains(word) && self.bursts.contains(word, received) {
                    candidates.add(word.clone());
                }
                if candidates.is_complete() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            return candidates.settle(word);
        }
        // The first candidate goes to `word`, so that the usual case allocates nothing.
        let (mut found, mut candidates) = (false, Candidates::default());
        let _ = scratch.with_word(|trial, _| {
            self.trap(received, self.remainder_of(syndrome), trial, |trial| {
                if found {
                    candidates.add(word.clone());
                    candidates.add(trial.clone());
                } else {
                    word.clear();
                    kernels::append(word, trial);
                    found = true;
                }
                if candidates.is_complete() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        });
        if found && candidates.words().is_empty() { Ok(()) } else { candidates.settle(word) }
    }
}

/// The message, and then its CRC.
#[derive(Debug)]
struct TrailingCheck {
    message_len: usize,
    /// What moves a word from the zero coset to the wanted one.
    offset: u128,
    divider: Divider,
}

impl SimpleEmbedding for TrailingCheck {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.message_len + self.divider.modulus().degree())
    }

    fn write(&self, message: &Bits, word: &mut Word, _: &mut Scratch) -> Result<(), EncodeError> {
        let check = remainder(&self.divider, message) ^ self.offset;
        kernels::splice(
            message,
            message.len()..message.len(),
            check,
            self.divider.modulus().degree(),
            word,
        );
        Ok(())
    }

    fn read(&self, word: &Bits, message: &mut Word, _: &mut Scratch) -> Result<(), DecodeError> {
        kernels::append(message, &word[..self.message_len]);
        Ok(())
    }
}
