//! A constraint and some checksums: the shape of every code here.

use super::{BurstCode, PrefixRule, StandardRow, Trellis};
use crate::alphabet_size::AlphabetSize;
use crate::embedding::{Constraint, Embedding};
use crate::error::{BuildError, LengthError, SyndromeError, Violation};
use crate::interleaver::Interleaver;
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;

/// Sorts the words of one length into cosets by their checksums, and may turn some away.
///
/// A code is a family with one [`Syndrome`] fixed. Three methods are required, and they are all
/// that correcting, verifying and sending need. The others have defaults:
///
/// | to | do |
/// | --- | --- |
/// | have words of other symbols than bits | override [`alphabet_size`](Self::alphabet_size) |
/// | send only words that pass some test | wrap the family in [`Screened`](crate::Screened) |
/// | have the decoder turn words away too | say so in `checksums`, and override [`constraint`](Self::constraint) |
/// | spend fewer bits | override [`coset_encoder`](Self::coset_encoder) |
/// | be counted exactly at any length | override [`trellis`](Self::trellis) |
/// | be decoded better by probability | override [`prefix_rules`](Self::prefix_rules) |
/// | wrap another family | name what changes to [`forward!`](crate::forward) |
///
/// ```
/// use burst_codes::prelude::*;
///
/// /// The number of ones, modulo 3.
/// #[derive(Debug)]
/// struct Weight(usize);
///
/// impl Family for Weight {
///     fn length(&self) -> usize {
///         self.0
///     }
///     fn moduli(&self) -> Vec<u64> {
///         vec![3]
///     }
///     fn checksums(&self, word: &Bits, out: &mut Syndrome, _: &mut Scratch) -> Result<(), Violation> {
///         out.push(word.count_ones() as u64 % 3);
///         Ok(())
///     }
/// }
///
/// assert!(Weight(5).contains(&parse_word("11011")?, &Syndrome::from([1])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a family of codes",
    note = "implement `Family`: a length, the moduli and the checksums"
)]
pub trait Family: Debug + Send + Sync {
    /// The length of a word in bits, n.
    fn length(&self) -> usize;

    /// The size of the alphabet that its words are made of. The default is bits. A family that
    /// takes any alphabet returns the [`Params::alphabet_size`](crate::Params::alphabet_size) that
    /// it was built with.
    #[inline]
    fn alphabet_size(&self) -> AlphabetSize {
        AlphabetSize::BITS
    }

    /// The modulus of each checksum.
    fn moduli(&self) -> Vec<u64>;

    /// Appends the residue of each checksum to `out`, or says that `word` breaks the constraint.
    /// The library passes only words of the right length.
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation>;

    /// How an encoder can meet the constraint that [`checksums`](Self::checksums) tests. A family
    /// that turns words away must say so here.
    fn constraint(&self) -> Result<Constraint, BuildError> {
        Ok(Constraint::none())
    }

    /// A further condition on codewords that is too costly for a decoder to test. The encoder
    /// tries seeds until its word passes.
    fn screen(&self, _word: &Bits, _scratch: &mut Scratch) -> bool {
        true
    }

    /// How many bits of seed the encoder needs to pass [`screen`](Self::screen), and 0 exactly
    /// when every word passes.
    fn seed_bits(&self) -> usize {
        0
    }

    /// The estimated share of words that [`screen`](Self::screen) turns away, for measuring the
    /// code at lengths that are too long to enumerate.
    fn screened_out(&self) -> f64 {
        0.0
    }

    /// A fast encoder into the coset of `syndrome`. Without one, [`Code`](crate::Code) sends the
    /// syndrome after the message.
    fn coset_encoder(&self, _syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        None
    }

    /// The coset that [`Code::new`](crate::Code::new) encodes into. It is the zero coset, unless
    /// that is far smaller than others.
    fn usual_coset(&self) -> Syndrome {
        Syndrome::zero(self)
    }

    /// The checksums and constraint as a state machine, for exact counts at lengths that are too
    /// long to enumerate.
    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        None
    }

    /// Rules that every word of the coset of `syndrome` passes, and that stop other words early.
    fn prefix_rules(&self, _syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
        Vec::new()
    }

    /// What a combinator is made of.
    fn parts(&self) -> Parts<'_> {
        Parts::Whole
    }

    /// A name for reports. The default is the type's, without paths and parameters.
    fn name(&self) -> String {
        short_name::<Self>().into()
    }

    /// Which of the library's rows this is, if it is one. [`StandardRow`] says what follows from
    /// that.
    fn standard_row(&self) -> Option<StandardRow> {
        None
    }

    /// The syndrome of `word`.
    fn syndrome(&self, word: &Bits) -> Result<Syndrome, Violation> {
        LengthError::check(self.length(), word.len())?;
        if !self.alphabet_size().admits(word) {
            return Err(Violation::Symbol);
        }
        let mut syndrome = Syndrome::default();
        self.checksums(word, &mut syndrome, &mut Scratch::new())?;
        Ok(syndrome)
    }

    /// Whether `word` is a codeword of the coset of `syndrome`.
    fn contains(&self, word: &Bits, syndrome: &Syndrome) -> bool {
        let scratch = &mut Scratch::new();
        self.alphabet_size().admits(word)
            && has_syndrome(self, word, syndrome, scratch)
            && self.screen(word, scratch)
    }
}

impl Syndrome {
    /// The syndrome of `family` whose residues are all 0.
    pub fn zero(family: &(impl Family + ?Sized)) -> Self {
        family.moduli().iter().map(|_| 0).collect()
    }

    /// Passes if this is a syndrome of `family`.
    pub fn check(&self, family: &(impl Family + ?Sized)) -> Result<(), SyndromeError> {
        let moduli = family.moduli();
        if self.fits(&moduli) {
            return Ok(());
        }
        Err(SyndromeError { residues: self.residues().into(), moduli })
    }
}

/// A type's name without paths and parameters.
pub(crate) fn short_name<T: ?Sized>() -> &'static str {
    let path = core::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or(path)
}

/// The share of words that any of several independent screens turns away.
pub(crate) fn screened_out_by_any(shares: impl IntoIterator<Item = f64>) -> f64 {
    1.0 - shares.into_iter().map(|share| 1.0 - share).product::<f64>()
}

/// An encoder may refuse a random message with this chance, unless another is asked for.
pub(crate) const REFUSAL: f64 = 1e-12;

/// More seeds than 2^this would make a refusal slow.
pub(crate) const MAX_SEED_BITS: usize = 16;

/// The fewest bits of seed with which all tries fail less often than `refusal`, if a `share` of all
/// words fails.
pub(crate) fn seed_bits_for(share: f64, refusal: f64) -> Option<usize> {
    (1..=MAX_SEED_BITS).find(|&bits| libm::pow(share, libm::exp2(bits as f64)) < refusal)
}

/// Membership short of the screen, which is what a decoder tests.
#[inline]
pub(crate) fn has_syndrome<F: Family + ?Sized>(
    family: &F,
    word: &Bits,
    syndrome: &Syndrome,
    scratch: &mut Scratch,
) -> bool {
    word.len() == family.length()
        && scratch.with_syndrome(&[], |found, scratch| {
            family.checksums(word, found, scratch).is_ok()
                && found.residues().iter().eq(syndrome.residues())
        })
}

/// How a family is put together, for tools that measure or test it part by part.
#[derive(Debug)]
#[non_exhaustive]
pub enum Parts<'a> {
    /// It has no parts.
    Whole,
    /// A word belongs when each of its rows, as the interleaver splits it, belongs to its family.
    Rows(Vec<&'a dyn Family>, Box<dyn Interleaver>),
    /// A word belongs when it belongs to every level.
    Levels(Vec<&'a dyn BurstCode>),
    /// It has the checksums of the family inside, and a constraint besides.
    Constrained(&'a dyn Family),
    /// It admits just these words, which are different and all lie in its
    /// [usual coset](Family::usual_coset).
    Listed(&'a [Word]),
}

impl<'a> Parts<'a> {
    /// The list that the family's words come from, if there is one. A constraint around the list
    /// may turn some of them away.
    #[doc(hidden)]
    pub fn list(self) -> Option<&'a [Word]> {
        match self {
            Self::Listed(words) => Some(words),
            Self::Constrained(inner) => inner.parts().list(),
            _ => None,
        }
    }
}

impl<F: Family + ?Sized> Family for Box<F> {
    crate::forward!(self => (**self); Family, name, standard_row);
}

impl<F: Family + ?Sized> Family for &F {
    crate::forward!(self => (**self); Family, name, standard_row);
}
