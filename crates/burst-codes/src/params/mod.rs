//! Making a composition at a given length.
//!
//! [`Build`] makes any part or composition from a length and [`Params`]. A burst size is a type
//! such as `U4`, or [`Dyn`] to take it from the parameters at run time.

pub(crate) mod dim;
mod hints;
mod model;
mod settings;
mod symbols;

pub use dim::{Dim, Dyn};
pub use hints::{Hints, RunLimitHint};
pub use model::Model;
pub use settings::Settings;

use crate::alphabet_size::AlphabetSize;
use crate::error::BuildError;

/// The longest word: 2^31 bits, or 2^28 where pointers have fewer than 64 bits.
pub const MAX_LENGTH: usize = if usize::BITS >= 64 { 1 << 31 } else { 1 << 28 };

/// The largest burst that a code corrects.
pub const MAX_BURST: usize = 64;

/// The most bursts in a word that a code corrects.
pub const MAX_COUNT: usize = 8;

pub(crate) fn check_count(count: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the number of bursts t", count, 1..=MAX_COUNT)
}

/// A type that can be made from a length and [`Params`]. A combinator builds its parts with it, so
/// that a whole composition can be named as a type alone.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be made from a length alone",
    note = "implement `Build` for it, or pass closures that make the parts to the combinator's `from_fn`"
)]
pub trait Build: Sized {
    /// Makes it for words of `length` bits.
    fn build(length: usize, params: &Params) -> Result<Self, BuildError>;

    /// Makes it with the paper's parameters.
    fn new(length: usize) -> Result<Self, BuildError> {
        Self::build(length, &Params::new())
    }

    /// Makes it even if its parts do not add up to a code, so that the failure can be studied.
    fn build_unchecked(length: usize, params: &Params) -> Result<Self, BuildError> {
        Self::build(length, &params.clone().unchecked())
    }
}

/// Passes a word length from 1 to [`MAX_LENGTH`].
pub fn check_length(length: usize) -> Result<usize, BuildError> {
    BuildError::check_range("the length n", length, 1..=MAX_LENGTH)
}

/// Settings for the parts of a composition. Each part reads those that concern it, and takes the
/// paper's value for any that is not set.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let tuned = Exact::<U4>::build(1024, &Params::new().with_run_limit(8))?;
/// assert_eq!(tuned.moduli(), [257, 9, 2, 9, 2, 9, 2]);
///
/// let narrow = Exact::<Dyn>::build(1024, &Params::new().with_burst(4).with_window(8));
/// assert_eq!(
///     narrow.unwrap_err().to_string(),
///     "row 1 locates a burst to within 10 columns, but the other rows accept 8"
/// );
/// # Ok::<(), BuildError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Params {
    burst: Option<usize>,
    model: Option<Model>,
    run_limit: Option<usize>,
    window: Option<usize>,
    modulus: Option<u64>,
    degree: Option<usize>,
    failure_probability: Option<f64>,
    burst_count: Option<usize>,
    symbol_bits: Option<usize>,
    /// If this is set, then `symbol_bits` is its stored bits.
    alphabet_size: Option<AlphabetSize>,
    hash_len: Option<usize>,
    redundancy: Option<usize>,
    unchecked: bool,
    hints: Hints,
}

/// Writes a setter and a getter for each of the plain settings.
macro_rules! settings {
    ($($(#[$doc:meta])* $setter:ident sets $field:ident: $ty:ty;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $setter(mut self, $field: $ty) -> Self {
            self.$field = Some($field);
            self
        }

        #[doc = concat!("The value of [`", stringify!($setter), "`](Self::", stringify!($setter), "), if it is set.")]
        pub fn $field(&self) -> Option<$ty> {
            self.$field
        }
    )*};
}

impl Params {
    /// The paper's parameters.
    pub fn new() -> Self {
        Self::default()
    }

    settings! {
        /// Sets the burst size b of every [`Dyn`].
        with_burst sets burst: usize;
        /// Sets the error model of a code whose model is [`Dyn`].
        with_model sets model: Model;
        /// Sets the modulus of [`Vt`](crate::Vt).
        with_modulus sets modulus: u64;
        /// Sets the degree of a CRC polynomial.
        with_degree sets degree: usize;
        /// Sets how likely a CRC code may be to meet an ambiguous word, or a certified one to
        /// refuse a message.
        with_failure_probability sets failure_probability: f64;
        /// Sets how many bursts t a part corrects, if it has a choice. [`Times`](crate::Times) does
        /// so in a type.
        with_burst_count sets burst_count: usize;
        /// Sets the bytes of a [`Packet`](crate::Packet)'s hash, from 0 to 8. Both ends must agree
        /// on it.
        with_hash_len sets hash_len: usize;
        /// Sets the bits of checks of a [`Tree`](crate::Tree) whose size is [`Dyn`].
        with_redundancy sets redundancy: usize;
    }

    /// Sets the longest run, the paper's f(n).
    #[must_use]
    pub fn with_run_limit(mut self, run_limit: usize) -> Self {
        self.run_limit = Some(run_limit);
        self
    }

    /// The value of [`with_run_limit`](Self::with_run_limit), or else the limit that the
    /// [hints](Self::hints) give.
    pub fn run_limit(&self) -> Option<usize> {
        self.run_limit.or(self.hints.run_limit.given())
    }

    /// Sets the width of the widest [`Window`](crate::Window) that the bounded rows accept, the
    /// paper's P.
    #[must_use]
    pub fn with_window(mut self, window: usize) -> Self {
        self.window = Some(window);
        self
    }

    /// The value of [`with_window`](Self::with_window), or else the width that the
    /// [hints](Self::hints) give.
    pub fn window(&self) -> Option<usize> {
        self.window.or(self.hints.window)
    }

    /// What the enclosing combinators have said to their parts.
    pub fn hints(&self) -> &Hints {
        &self.hints
    }

    /// These parameters for the parts of a combinator, after `change` has been made to the hints.
    #[must_use]
    pub fn hinting(&self, change: impl FnOnce(&mut Hints)) -> Self {
        let mut params = self.clone();
        change(&mut params.hints);
        params
    }

    /// Sets the bits in a symbol, for a part that has a choice. [`Aligned`](crate::Aligned) does so
    /// in a type.
    #[must_use]
    pub fn with_symbol_bits(mut self, symbol_bits: usize) -> Self {
        self.symbol_bits = Some(symbol_bits);
        self.alphabet_size = None;
        self
    }

    /// The bits in a symbol, if they or the size of the alphabet are set.
    pub fn symbol_bits(&self) -> Option<usize> {
        self.symbol_bits
    }

    /// Sets the size of the alphabet, and with it the bits in a symbol.
    /// [`OverAlphabet`](crate::OverAlphabet) does so in a type.
    #[must_use]
    pub fn with_alphabet_size(mut self, alphabet_size: AlphabetSize) -> Self {
        self.symbol_bits = Some(alphabet_size.stored_bits());
        self.alphabet_size = Some(alphabet_size);
        self
    }

    /// The size of the alphabet that [`with_alphabet_size`](Self::with_alphabet_size) or
    /// [`with_symbol_bits`](Self::with_symbol_bits) asks for, or that of bits if neither is set.
    pub fn alphabet_size(&self) -> Result<AlphabetSize, BuildError> {
        if let Some(alphabet_size) = self.alphabet_size {
            return Ok(alphabet_size);
        }
        self.symbol_bits.map_or(Ok(AlphabetSize::BITS), AlphabetSize::from_bits)
    }

    /// The alphabet whose runs a run limit counts. Symbols that are set only by their bits leave a
    /// run limit on bits, as the rows of an aligned binary code need.
    pub(crate) fn alphabet_of_runs(&self) -> AlphabetSize {
        self.alphabet_size.unwrap_or(AlphabetSize::BITS)
    }

    /// These parameters, for a run limit on words over `alphabet_size`.
    pub(crate) fn for_runs_of(&self, alphabet_size: AlphabetSize) -> Self {
        if alphabet_size == AlphabetSize::BITS {
            return Self { alphabet_size: None, ..self.clone() };
        }
        self.clone().with_alphabet_size(alphabet_size)
    }

    /// Admits parts that do not add up to a code.
    #[must_use]
    pub fn unchecked(mut self) -> Self {
        self.unchecked = true;
        self
    }

    /// Whether parts that do not add up to a code are admitted.
    pub fn is_unchecked(&self) -> bool {
        self.unchecked
    }

    /// These parameters, with what is not set in them taken from `settings`.
    #[must_use]
    pub fn or(&self, settings: &Settings) -> Self {
        Self {
            run_limit: self.run_limit.or(settings.run),
            window: self.window.or(settings.window),
            modulus: self.modulus.or(settings.modulus),
            degree: self.degree.or(settings.degree),
            failure_probability: self.failure_probability.or(settings.failure),
            ..self.clone()
        }
    }

    /// The failure probability that is asked for, or `default`.
    pub(crate) fn failure_probability_or(&self, default: f64) -> Result<f64, BuildError> {
        let chance = self.failure_probability.unwrap_or(default);
        if chance > 0.0 && chance < 1.0 {
            return Ok(chance);
        }
        Err(BuildError::Invalid(alloc::format!(
            "the failure probability is {chance}, but must lie between 0 and 1"
        )))
    }
}
