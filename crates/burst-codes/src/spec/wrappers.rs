//! The wrappers and settings around a code: adding them, and reaching the code inside them.

use super::combinators::{Built, boxed};
use super::variants::Spec;
use crate::alphabet_size::AlphabetSize;
use crate::combinators::Times;
use crate::error::BuildError;
use crate::params::{Params, Settings};
use alloc::boxed::Box;

impl Spec {
    /// This composition with `settings`, which override any inside it.
    #[must_use]
    pub fn with(self, settings: Settings) -> Self {
        if settings == Settings::default() {
            return self;
        }
        Self::With(Box::new(self), settings)
    }

    /// The same code, built for `count` bursts of `symbol_bits`-bit symbols. A wrapper is left out
    /// where its number is 1, or where the spec names these symbols already.
    #[must_use]
    #[doc(hidden)]
    pub fn around(self, count: usize, symbol_bits: usize) -> Self {
        let alphabet_size = AlphabetSize::of_bits(symbol_bits);
        let needs_aligning = !alphabet_size.is_some_and(|size| self.is_over(size));
        let mut spec = self;
        if count != 1 {
            spec = Self::Times(Box::new(spec), count);
        }
        if needs_aligning {
            spec = Self::Aligned(Box::new(spec), symbol_bits);
        }
        spec
    }

    /// The same code over an alphabet of any size, unless it is over that already.
    #[must_use]
    #[doc(hidden)]
    pub fn over(self, alphabet_size: AlphabetSize) -> Self {
        if self.is_over(alphabet_size) {
            self
        } else if alphabet_size.is_power_of_two() {
            Self::Aligned(Box::new(self), alphabet_size.stored_bits())
        } else {
            Self::OverAlphabet(Box::new(self), alphabet_size.q())
        }
    }

    /// The number of symbols that the outermost `OverAlphabet` in this spec names.
    #[doc(hidden)]
    pub fn stated_alphabet_size(&self) -> Option<usize> {
        let mut outermost = None;
        self.for_each_part(&mut |part| {
            if let Self::OverAlphabet(_, q) = *part {
                outermost.get_or_insert(q);
            }
        });
        outermost
    }

    /// Whether the spec names this alphabet. Bits need no name.
    fn is_over(&self, alphabet_size: AlphabetSize) -> bool {
        let names_it = |part: &Self| match *part {
            Self::Aligned(_, bits) => AlphabetSize::of_bits(bits) == Some(alphabet_size),
            Self::OverAlphabet(_, q) => q == alphabet_size.q(),
            _ => false,
        };
        alphabet_size == AlphabetSize::BITS || self.any_part(&names_it)
    }

    /// The same code with seeds, if its name stands for one with the matching encoder.
    #[must_use]
    #[doc(hidden)]
    pub fn with_seeds(self) -> Self {
        if let Some(Self::Matched(code)) = self.expand() {
            return *code;
        }
        match self {
            Self::Aligned(code, bits) => Self::Aligned(code.with_seeds().into(), bits),
            Self::OverAlphabet(code, q) => Self::OverAlphabet(code.with_seeds().into(), q),
            other => other,
        }
    }

    /// The code inside all wrappers and settings, and the parameters that it is built with when
    /// this spec is built at `length` bits.
    #[doc(hidden)]
    pub fn innermost(&self, length: usize, params: &Params) -> Result<(&Self, Params), BuildError> {
        if let Self::With(code, settings) = self {
            return code.innermost(length, &params.or(settings));
        }
        let Some(code) = self.wrapped_code() else { return Ok((self, params.clone())) };
        // Only the wrapper knows which parameters it passes on, so it is built to see them.
        let mut passed_on = params.clone();
        self.wrap(length, params, |length, params| {
            passed_on = params.clone();
            code.build(length, params)
        })?;
        code.innermost(length, &passed_on)
    }

    /// Builds this spec with the family that `own` makes in place of its
    /// [innermost](Self::innermost) code.
    #[doc(hidden)]
    pub fn build_around(
        &self,
        length: usize,
        params: &Params,
        own: &dyn Fn(usize, &Params) -> Built,
    ) -> Built {
        if let Self::With(code, settings) = self {
            return code.build_around(length, &params.or(settings), own);
        }
        let Some(code) = self.wrapped_code() else { return own(length, params) };
        let inside = |length, params: &Params| code.build_around(length, params, own);
        match *self {
            // No spec tells the number of bursts of such a family, so its name must.
            Self::Times(_, count) => boxed(Times::from_fn(length, params, count, inside)),
            // As in `around`, a code that keeps to these symbols already needs no wrapper.
            Self::Aligned(_, bits) => {
                let family = inside(length, &params.clone().with_symbol_bits(bits))?;
                if family.channel().symbol_bits() == bits && length.is_multiple_of(bits) {
                    return Ok(family);
                }
                self.wrap(length, params, |_, _| Ok(family))
            }
            _ => self.wrap(length, params, inside),
        }
    }
}
