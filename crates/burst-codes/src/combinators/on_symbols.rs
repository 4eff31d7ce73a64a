//! Keeping a code to the words and the bursts of one alphabet. [`Aligned`](super::Aligned) and
//! [`OverAlphabet`](super::OverAlphabet) are two ways to name that alphabet.

use crate::alphabet_size::AlphabetSize;
use crate::channel::{Burst, BurstChannel, Shape, ball};
use crate::embedding::{Constraint, Embedding};
use crate::error::{BuildError, DecodeError, Violation};
use crate::params::Params;
use crate::traits::{BurstCode, Family, Parts, RivalTest, Trellis, correct_by_proposal};
use crate::word::{Bits, Scratch, Syndrome, Word};
use alloc::boxed::Box;
use alloc::format;
use core::ops::ControlFlow;
use rand::Rng;

/// The words of a code over an alphabet, with those of its bursts that keep to the alphabet.
#[derive(Clone, Debug)]
pub(super) struct OnSymbols<C> {
    bursts: SymbolBursts<C>,
    /// Whether the code's words are over the alphabet anyway. Any are if q is a power of two.
    has_same_words: bool,
    /// Whether its bursts keep to the alphabet too, so that this wrapper changes nothing.
    has_same_ball: bool,
}

/// The bursts of `code` that keep to an alphabet.
#[derive(Clone, Debug)]
struct SymbolBursts<C> {
    code: C,
    alphabet_size: AlphabetSize,
}

impl<C: BurstCode> OnSymbols<C> {
    /// The code that `build` makes from `params`, which ask for the alphabet.
    pub(super) fn new(
        length: usize,
        params: &Params,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let alphabet_size = params.alphabet_size()?;
        let code = build(alphabet_size.check_whole("the length n", length)?, params)?;
        let of_code = code.alphabet_size();
        if !of_code.is_power_of_two() && of_code != alphabet_size {
            return Err(BuildError::Invalid(format!(
                "{} is made of {}, and not of {}",
                code.name(),
                of_code.describe(),
                alphabet_size.describe()
            )));
        }
        let has_same_words = alphabet_size.is_power_of_two() || of_code == alphabet_size;
        // Over bits, a code's own test and decoder need not agree with the generic ones bit for
        // bit, and stored words were written with the generic ones.
        let has_same_ball = of_code == alphabet_size
            && alphabet_size != AlphabetSize::BITS
            && code.channel().shapes().iter().all(|shape| shape.alphabet_size() == alphabet_size);
        let wrapper =
            Self { bursts: SymbolBursts { code, alphabet_size }, has_same_words, has_same_ball };
        wrapper.check_bursts()?;
        Ok(wrapper)
    }

    /// Passes if some of the code's bursts are left. A code without any needs its own encoder.
    fn check_bursts(&self) -> Result<(), BuildError> {
        if !self.code().channel().has_bursts() {
            return self.check_same_words("has an encoder for bits only");
        }
        if !self.bursts.has_bursts() {
            return Err(BuildError::Invalid(format!(
                "{} corrects no burst of whole symbols of {} bits",
                self.code().name(),
                self.alphabet_size().stored_bits()
            )));
        }
        Ok(())
    }

    /// Passes if the code's words are over the alphabet. `reason` says why they must be.
    fn check_same_words(&self, reason: &str) -> Result<(), BuildError> {
        if self.has_same_words {
            return Ok(());
        }
        Err(BuildError::Invalid(format!(
            "{} {reason}, so the size of its alphabet must be a power of two, and not {}; codes \
             with rows of symbols take any size, as exact-symbols does",
            self.code().name(),
            self.alphabet_size().q()
        )))
    }

    /// The code inside.
    #[inline]
    pub(super) fn code(&self) -> &C {
        &self.bursts.code
    }
}

impl<C: BurstCode> SymbolBursts<C> {
    /// A choosy channel may not have all the bursts of its shapes.
    fn has(&self, sent: &Bits, burst: Burst) -> bool {
        burst
            .apply(sent)
            .is_ok_and(|received| self.code.channel().explain(sent, &received).is_some())
    }
}

impl<C: BurstCode> BurstChannel for SymbolBursts<C> {
    fn shape(&self, change: isize) -> Option<Shape> {
        self.code.channel().shape(change)?.over(self.alphabet_size)
    }

    fn bursts_at(&self, sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        if let Some(shape) = self.shape(change) {
            shape.bursts_at(sent, start, &mut |burst| {
                if self.has(sent, burst) {
                    visit(burst);
                }
            });
        }
    }

    fn sample_at(
        &self,
        sent: &Bits,
        change: isize,
        start: usize,
        rng: &mut dyn Rng,
    ) -> Option<Burst> {
        self.shape(change)?.sample_at(sent, start, rng).filter(|&burst| self.has(sent, burst))
    }

    fn explain(&self, sent: &Bits, received: &Bits) -> Option<Burst> {
        self.shape(self.code.channel().explain(sent, received)?.change())?.explain(sent, received)
    }

    fn most_bursts(&self) -> usize {
        self.code.channel().most_bursts()
    }

    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        ball::is_made_by_bursts(self, sent, received)
            && self.code.channel().contains(sent, received)
    }

    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        ball::within(self.code.channel(), self, sent, visit)
    }

    fn symbol_bits(&self) -> usize {
        self.alphabet_size.stored_bits()
    }

    fn alphabet_size(&self) -> AlphabetSize {
        self.alphabet_size
    }
}

impl<C: BurstCode> Family for OnSymbols<C> {
    crate::forward!(self => self.code(); Family; changes alphabet_size, checksums, constraint);
    // It only turns words away, so these still hold.
    crate::forward!(self => self.code(); usual_coset, prefix_rules);

    #[inline]
    fn alphabet_size(&self) -> AlphabetSize {
        self.bursts.alphabet_size
    }

    #[inline]
    fn checksums(
        &self,
        word: &Bits,
        out: &mut Syndrome,
        scratch: &mut Scratch,
    ) -> Result<(), Violation> {
        if !self.alphabet_size().admits(word) {
            return Err(Violation::Symbol);
        }
        self.code().checksums(word, out, scratch)
    }

    /// A code for bits would meet its constraint with other symbols than the alphabet's. And its
    /// estimates of what passes a test hold for random bits, which stored symbols are not.
    fn constraint(&self) -> Result<Constraint, BuildError> {
        let constraint = self.code().constraint()?;
        if !constraint.needs_no_embedding() || constraint.seed_bits() + self.code().seed_bits() > 0
        {
            self.check_same_words("has an encoder that chooses among words of bits")?;
        }
        Ok(constraint)
    }

    fn coset_encoder(&self, syndrome: &Syndrome) -> Option<Box<dyn Embedding>> {
        self.has_same_words.then(|| self.code().coset_encoder(syndrome))?
    }

    fn trellis(&self) -> Option<Box<dyn Trellis>> {
        self.has_same_words.then(|| self.code().trellis())?
    }

    fn parts(&self) -> Parts<'_> {
        if self.has_same_words { self.code().parts() } else { Parts::Whole }
    }
}

impl<C: BurstCode> BurstCode for OnSymbols<C> {
    crate::forward!(self => self.code(); BurstCode; changes channel);

    fn channel(&self) -> &dyn BurstChannel {
        &self.bursts
    }

    fn rival_test(&self) -> Option<Box<dyn RivalTest>> {
        self.has_same_ball.then(|| self.code().rival_test())?
    }

    #[inline]
    fn correct_into(
        &self,
        received: &Bits,
        syndrome: &Syndrome,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<Option<Burst>, DecodeError> {
        if !self.alphabet_size().admits(received) {
            return Err(DecodeError::Symbol);
        }
        if self.has_same_ball {
            return self.code().correct_into(received, syndrome, word, scratch);
        }
        correct_by_proposal(self, received, syndrome, word, scratch)
    }
}
