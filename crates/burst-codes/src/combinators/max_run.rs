//! A limit on the runs of a word's symbols.

use super::limited::{Limit, Limited};
use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;
use crate::params::{Build, Dyn, MAX_LENGTH, Params};
use crate::run_length::RunRule;
use crate::traits::{BurstCode, Family, PrefixRule};
use crate::word::Bits;
use alloc::boxed::Box;
use alloc::format;
use core::fmt::Debug;
use core::marker::PhantomData;
use typenum::Unsigned;

/// The steps towards the factor by which the share of passing words falls. The share decides the
/// length of the seed, so this number is part of the format.
const ITERATIONS: usize = 200;

/// The words of `C` in which no symbol comes more than `R` times in a row. The symbols are those of
/// `C`'s channel, so [`Aligned`](crate::Aligned) goes inside.
///
/// The encoder tries seeds, as for [`Screened`](crate::Screened). So at least one word in 1,000
/// must meet the limit, which at `R` = 3 holds up to about 550 bases. A longer word is refused when
/// the code is built.
///
/// ```
/// use burst_codes::{Aligned, Alphabet, GcShare, MaxRun, prelude::*};
///
/// type Strand = GcShare<MaxRun<Aligned<Crc<AnyEdit<U8>>, U2>, U3>, U40, U60>;
/// let code = Code::<Strand>::new(2 * 150)?;
/// let strand = Alphabet::Dna.format(&code.encode(&Word::repeat(false, code.message_len()))?);
/// assert!(!strand.contains("AAAA") && (60..=90).contains(&strand.matches(['G', 'C']).count()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct MaxRun<C, R = Dyn>(Limited<C, RunRule>, PhantomData<fn() -> R>);

impl<C: BurstCode, R> MaxRun<C, R> {
    fn with_limit(code: C, most: usize) -> Result<Self, BuildError> {
        let most = BuildError::check_range("the longest run", most, 1..=MAX_LENGTH)?;
        let alphabet_size = code.channel().alphabet_size();
        let name = format!("MaxRun<{}, U{most}>", code.name());
        Ok(Self(Limited::new(code, RunRule { most, alphabet_size }, name)?, PhantomData))
    }
}

impl<C: BurstCode> MaxRun<C> {
    /// The code that `build` makes, with a limit that is chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        longest_run: usize,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::with_limit(build(length, params)?, longest_run)
    }
}

impl<C: BurstCode + Build, R: Unsigned> Build for MaxRun<C, R> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_limit(C::build(length, params)?, R::USIZE)
    }
}

impl<C: BurstCode, R: Debug> Family for MaxRun<C, R> {
    crate::forward!(self => self.0; Family, name);
}

impl<C: BurstCode, R: Debug> BurstCode for MaxRun<C, R> {
    crate::forward!(self => self.0; BurstCode);
}

/// Whether no symbol of `word` comes more than `most` times in a row.
#[doc(hidden)]
pub fn meets_max_run(word: &Bits, alphabet_size: AlphabetSize, most: usize) -> bool {
    RunRule { most, alphabet_size }.holds(word)
}

impl Limit for RunRule {
    fn holds(self, word: &Bits) -> bool {
        let mut previous = None;
        let mut run = 0;
        self.alphabet_size.unpack(word).all(|symbol| {
            run = if previous == Some(symbol) { run + 1 } else { 1 };
            previous = Some(symbol);
            run <= self.most
        })
    }

    /// This is Feller's approximation. With each further symbol the share falls by a factor x,
    /// which solves x = 1 + p·x^(most + 1), where p is the chance that too long a run begins at a
    /// given place.
    fn passing_share(self, length: usize) -> f64 {
        let symbols = self.alphabet_size.symbols_in(length);
        if symbols <= self.most {
            return 1.0;
        }
        let q = self.alphabet_size.q() as f64;
        let most = self.most as f64;
        let chance_of_long_run = (1.0 - 1.0 / q) * libm::pow(q, -most);
        let mut factor = 1.0;
        for _ in 0..ITERATIONS {
            factor = 1.0 + chance_of_long_run * libm::pow(factor, most + 1.0);
        }
        libm::pow(factor, -(symbols as f64))
    }

    fn prefix_rule(self, _: usize) -> Box<dyn PrefixRule> {
        Box::new(self)
    }
}
