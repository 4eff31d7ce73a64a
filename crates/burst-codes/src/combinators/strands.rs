//! The limits that DNA sets on a strand.

use crate::alphabet_size::AlphabetSize;
use crate::components::Screened;
use crate::embedding::{Constraint, WordTest};
use crate::error::BuildError;
use crate::params::{Build, Dyn, MAX_LENGTH, Params};
use crate::run_length::RunRule;
use crate::traits::{BurstCode, Family, PrefixRule};
use crate::word::{Bits, Syndrome};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::ops::RangeInclusive;
use typenum::Unsigned;

/// A limit on a word's symbols.
#[derive(Clone, Copy, Debug)]
enum Rule {
    Run(RunRule),
    Gc { least: usize, most: usize },
}

/// Of so many bases, `counts` are G or C. The state is twice the count so far, plus the first bit of this base.
#[derive(Debug)]
struct GcRule {
    bases: u64,
    counts: RangeInclusive<u64>,
}

impl PrefixRule for GcRule {
    fn next(&self, position: usize, state: u64, bit: bool) -> Option<u64> {
        if position.is_multiple_of(2) {
            return Some(state | u64::from(bit));
        }
        // The two bits of G differ, and so do those of C.
        let count = (state >> 1) + (state & 1 ^ u64::from(bit));
        let later = self.bases.checked_sub(position as u64 / 2 + 1)?;
        (count <= *self.counts.end() && count + later >= *self.counts.start()).then_some(count << 1)
    }
}

/// The numbers of G and C that are from `least` to `most` percent of `bases`.
fn counts(bases: usize, least: usize, most: usize) -> RangeInclusive<u64> {
    (bases as u64 * least as u64).div_ceil(100)..=bases as u64 * most as u64 / 100
}

impl Rule {
    fn holds(self, word: &Bits) -> bool {
        match self {
            Self::Run(RunRule { most, alphabet_size }) => {
                let mut run = (None, 0);
                alphabet_size.unpack(word).all(|symbol| {
                    run = (Some(symbol), if run.0 == Some(symbol) { run.1 + 1 } else { 1 });
                    run.1 <= most
                })
            }
            Self::Gc { least, most } => {
                let found =
                    AlphabetSize::BASES.unpack(word).filter(|base| matches!(base, 1 | 2)).count();
                counts(word.len() / 2, least, most).contains(&(found as u64))
            }
        }
    }

    fn for_prefixes(self, length: usize) -> Box<dyn PrefixRule> {
        match self {
            Self::Run(rule) => Box::new(rule),
            Self::Gc { least, most } => Box::new(GcRule {
                bases: length as u64 / 2,
                counts: counts(length / 2, least, most),
            }),
        }
    }

    fn test(self) -> WordTest {
        Box::new(move |word| self.holds(word))
    }
}

/// A screen that holds of the whole sent word, in either layout.
struct Limit<C> {
    screened: Screened<C, WordTest>,
    rule: Rule,
    name: String,
}

impl<C: Debug> Debug for Limit<C> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple(&self.name).field(&self.screened).finish()
    }
}

impl<C: BurstCode> Limit<C> {
    /// `passing` is the share of all words that meet `rule`.
    fn new(code: C, name: String, passing: f64, rule: Rule) -> Result<Self, BuildError> {
        // Two limits on one word are not quite independent.
        let failing = 1.0 - 0.95 * passing;
        let together = (1.0 - failing) * (1.0 - code.screened_out());
        if together < 1e-3 {
            return Err(BuildError::Invalid(format!(
                "only a share of {together:.1e} of the words of {} bits meets the limits of {name}, too few for the encoder, which tries seeds; use shorter words or looser limits",
                code.length()
            )));
        }
        Ok(Self { screened: Screened::new(code, failing, rule.test())?, rule, name })
    }
}

macro_rules! limit {
    ($name:ident<$($size:ident),+>) => {
        impl<C: BurstCode, $($size: Debug),+> Family for $name<C, $($size),+> {
            crate::forward!(self => self.0.screened; Family; changes constraint, prefix_rules);

            fn constraint(&self) -> Result<Constraint, BuildError> {
                self.0.screened.constraint()?.and(Constraint::on_sent_word(self.0.rule.test()))
            }

            fn prefix_rules(&self, syndrome: &Syndrome) -> Vec<Box<dyn PrefixRule>> {
                let mut rules = self.0.screened.prefix_rules(syndrome);
                rules.push(self.0.rule.for_prefixes(self.length()));
                rules
            }

            fn name(&self) -> String {
                self.0.name.clone()
            }
        }

        impl<C: BurstCode, $($size: Debug),+> BurstCode for $name<C, $($size),+> {
            crate::forward!(self => self.0.screened; BurstCode);
        }
    };
}

/// The words of `C` in which no symbol comes more than `R` times in a row. The symbols are those of
/// `C`'s channel, so [`Aligned`](crate::Aligned) goes inside.
///
/// The encoder tries seeds, as for [`Screened`]. That serves while one word in 1,000 passes, which at
/// `R` = 3 is up to about 550 bases. A longer word is refused when the code is built.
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
pub struct MaxRun<C, R = Dyn>(Limit<C>, PhantomData<fn() -> R>);

limit!(MaxRun<R>);

/// The share of all words of `count` symbols out of `q` that have no run above `most`.
fn share_without_run(count: usize, q: f64, most: usize) -> f64 {
    if count <= most {
        return 1.0;
    }
    // Feller's approximation: the share falls by a factor for each symbol, which is a root of the recurrence.
    let rare = (1.0 - 1.0 / q) * libm::pow(q, -(most as f64));
    let root = (0..200).fold(1.0, |root: f64, _| 1.0 + rare * libm::pow(root, most as f64 + 1.0));
    libm::pow(root, -(count as f64))
}

impl<C: BurstCode, R> MaxRun<C, R> {
    fn with_limit(code: C, most: usize) -> Result<Self, BuildError> {
        let most = BuildError::check_range("the longest run", most, 1..=MAX_LENGTH)?;
        let alphabet_size = code.channel().alphabet_size();
        let symbols = alphabet_size.symbols_in(code.length());
        let passing = share_without_run(symbols, alphabet_size.q() as f64, most);
        let name = format!("MaxRun<{}, U{most}>", code.name());
        Ok(Self(
            Limit::new(code, name, passing, Rule::Run(RunRule { most, alphabet_size }))?,
            PhantomData,
        ))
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

/// The words of `C` in which `Least` to `Most` percent of the bases are G or C. `C` must be
/// [aligned](crate::Aligned) to two bits. [`MaxRun`] has an example, and says how the limit is met.
#[derive(Debug)]
pub struct GcShare<C, Least = Dyn, Most = Dyn>(Limit<C>, PhantomData<fn() -> (Least, Most)>);

limit!(GcShare<Least, Most>);

impl<C: BurstCode, Least, Most> GcShare<C, Least, Most> {
    fn with_limits(code: C, least: usize, most: usize) -> Result<Self, BuildError> {
        BuildError::check_range(
            "the least share of G and C",
            least,
            0..=BuildError::check_range("the greatest share of G and C", most, 0..=100)?,
        )?;
        if code.channel().alphabet_size() != AlphabetSize::BASES {
            return Err(BuildError::Invalid(format!(
                "{} is not aligned to bases of two bits, so it has no G and C",
                code.name()
            )));
        }
        // The count is binomial, and nearly normal.
        let (bases, counts) = ((code.length() / 2) as f64, counts(code.length() / 2, least, most));
        let below = |count: f64| libm::erf((count - bases / 2.0) / libm::sqrt(bases / 2.0)) / 2.0;
        let passing =
            (below(*counts.end() as f64 + 0.5) - below(*counts.start() as f64 - 0.5)).max(0.0);
        let name = format!("GcShare<{}, U{least}, U{most}>", code.name());
        Ok(Self(Limit::new(code, name, passing, Rule::Gc { least, most })?, PhantomData))
    }
}

impl<C: BurstCode> GcShare<C> {
    /// The code that `build` makes, with limits that are chosen at run time.
    pub fn from_fn(
        length: usize,
        params: &Params,
        percent: RangeInclusive<usize>,
        build: impl FnOnce(usize, &Params) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::with_limits(build(length, params)?, *percent.start(), *percent.end())
    }
}

impl<C: BurstCode + Build, Least: Unsigned, Most: Unsigned> Build for GcShare<C, Least, Most> {
    fn build(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::with_limits(C::build(length, params)?, Least::USIZE, Most::USIZE)
    }
}
