//! What can happen to a word on its way.
//!
//! A [`Burst`] is one error, and a [`BurstChannel`] is a kind of them. Start with [`Bursts`], the
//! channel of an error model, or with [`Deletions`] and [`Insertions`]. The CRC codes and
//! `Searched` take a model as a type: [`Exactly`], [`UpTo`], [`Within`] or [`AnyEdit`]. A
//! [`RandomChannel`], such as [`Independent`], does any number of errors by chance.

pub(crate) mod ball;
mod burst;
mod combine;
mod fills;
mod kinds;
mod model;
mod model_types;
mod random;
mod several;
mod shape;
pub(crate) mod union;

pub use burst::Burst;
pub use combine::{Either, OneWay};
pub(crate) use kinds::NoBursts;
pub use kinds::{Deletions, Insertions, Replacement};
pub use model::Bursts;
pub use model_types::{AnyEdit, ErrorModel, Exactly, Replacing, UpTo, Within};
pub use random::{Independent, RandomChannel};
pub(crate) use several::changes;
pub use shape::Shape;
pub(crate) use union::union_channel;

use crate::alphabet_size::AlphabetSize;
use crate::error::{BuildError, DoesNotFit};
use crate::word::{Bits, Word, length_change};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::ControlFlow;
use rand::{Rng, RngExt};

/// The most bits that one burst of a channel removes or inserts.
pub const MAX_SPAN: usize = 128;

/// A listed ball may take 2 to this power of bits, which is a gibibyte.
const LOG2_MAX_BALL_BITS: u32 = 33;

/// About how many bits a listed word takes beside its own, for its vector and its allocation.
const WORD_OVERHEAD_BITS: f64 = 512.0;

/// A kind of burst. It lists a word's error ball, tests membership in it without listing, and
/// samples it. The ball holds damaged words only, never the word itself.
///
/// [`shape`](Self::shape) alone defines a channel that allows every burst of its shapes. A
/// choosier one also overrides [`bursts_at`](Self::bursts_at), [`sample_at`](Self::sample_at) and
/// [`explain`](Self::explain), all three.
///
/// Those four describe one burst. If a word can take several, override
/// [`most_bursts`](Self::most_bursts), and the ball follows. If they keep to symbols of several
/// bits, give [aligned](Shape::aligned) shapes.
///
/// ```
/// use burst_codes::prelude::*;
///
/// let channel = Deletions::exactly(2)?;
/// let sent = parse_word("00110")?;
/// let ball: Vec<String> = channel.ball(&sent)?.iter().map(|word| format_word(word)).collect();
/// assert_eq!(ball, ["110", "010", "000", "001"]);
///
/// let received = channel.transmit(&sent, &mut seeded_rng(7))?;
/// assert!(channel.contains(&sent, &received));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a channel",
    note = "constructors such as `Deletions::exactly` return a `Result`; is a `?` missing?"
)]
pub trait BurstChannel: Debug + Send + Sync {
    /// The widest burst that makes a word `change` bits longer, if there is any such burst.
    fn shape(&self, change: isize) -> Option<Shape>;

    /// Visits each burst that changes the length by `change` and begins at `start`. Several may
    /// give one received word, and some may change nothing. Their number is exponential in the
    /// shape's size: see [`Shape::patterns`].
    fn bursts_at(&self, sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) {
        if let Some(shape) = self.shape(change) {
            shape.bursts_at(sent, start, visit);
        }
    }

    /// A random one of [`bursts_at`](Self::bursts_at) that changes the word.
    fn sample_at(
        &self,
        sent: &Bits,
        change: isize,
        start: usize,
        rng: &mut dyn Rng,
    ) -> Option<Burst> {
        self.shape(change)?.sample_at(sent, start, rng)
    }

    /// One burst that turns `sent` into `received`, if there is one. Takes linear time.
    fn explain(&self, sent: &Bits, received: &Bits) -> Option<Burst> {
        let change = length_change(sent.len(), received.len());
        self.shape(change)?.explain(sent, received)
    }

    /// How many bursts t a word can take, one after another, from 1 to
    /// [`MAX_COUNT`](crate::MAX_COUNT). They may overlap.
    fn most_bursts(&self) -> usize {
        1
    }

    /// Bursts that turn `sent` into `received` when they are applied in this order, if that is in
    /// its ball. It takes linear time, unless the channel is choosy or its bursts are scattered.
    fn explain_all(&self, sent: &Bits, received: &Bits) -> Option<Vec<Burst>> {
        several::explain(self, self.most_bursts(), sent, received)
    }

    /// Whether `received` is in the ball of `sent`.
    fn contains(&self, sent: &Bits, received: &Bits) -> bool {
        ball::is_made_by_bursts(self, sent, received)
    }

    /// The bits in a symbol that all its shapes keep to.
    fn symbol_bits(&self) -> usize {
        common_alphabet(&self.shapes()).stored_bits()
    }

    /// The size of the alphabet that its bursts keep to. The default is that of the shapes, unless
    /// [`symbol_bits`](Self::symbol_bits) states symbols of another width.
    fn alphabet_size(&self) -> AlphabetSize {
        let of_shapes = common_alphabet(&self.shapes());
        match AlphabetSize::of_bits(self.symbol_bits()) {
            Some(stated) if stated != of_shapes.rounded_up() => stated,
            _ => of_shapes,
        }
    }

    /// All its shapes, from the most deletions to the most insertions.
    fn shapes(&self) -> Vec<Shape> {
        (-(MAX_SPAN as isize)..=MAX_SPAN as isize).filter_map(|change| self.shape(change)).collect()
    }

    /// Whether it has any burst. The channel of a code without a ball, such as
    /// [`Tree`](crate::Tree), has none.
    fn has_bursts(&self) -> bool {
        (0..=MAX_SPAN as isize).any(|size| self.shape(-size).or_else(|| self.shape(size)).is_some())
    }

    /// How many single bursts it has in a word of `length` bits, for estimates of cost.
    #[doc(hidden)]
    fn number_of_bursts(&self, length: usize) -> f64 {
        self.shapes().iter().map(|shape| shape.bursts(length)).sum()
    }

    /// The span of its widest shape, or 0 if it has none.
    fn span(&self) -> usize {
        self.shapes().iter().map(|shape| shape.span()).max().unwrap_or(0)
    }

    /// The most bits by which a burst changes a word's length: the b of the paper's bound.
    fn longest_slip(&self) -> usize {
        self.shapes().iter().map(|shape| shape.change().unsigned_abs()).max().unwrap_or(0)
    }

    /// Visits each word of the ball once, until `visit` breaks.
    fn for_each_in_ball(
        &self,
        sent: &Bits,
        visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        ball::after_bursts(self, sent, visit)
    }

    /// The words of the ball. Refuses a list that could pass 2^33 bits.
    fn ball(&self, sent: &Bits) -> Result<Vec<Word>, BuildError> {
        let words = libm::pow(self.number_of_bursts(sent.len()), self.most_bursts() as f64);
        let bits = words * (sent.len() as f64 + WORD_OVERHEAD_BITS);
        BuildError::check_cost("listing the ball", libm::log2(bits), "bits", LOG2_MAX_BALL_BITS)?;
        let mut ball = Vec::new();
        let _ = self.for_each_in_ball(sent, &mut |received| {
            ball.push(received.to_bitvec());
            ControlFlow::Continue(())
        });
        Ok(ball)
    }

    /// A random burst: first its change of length, then its place, then its content.
    fn sample(&self, sent: &Bits, rng: &mut dyn Rng) -> Result<Burst, DoesNotFit> {
        let mut shapes = self.shapes();
        while !shapes.is_empty() {
            let shape = shapes.swap_remove(rng.random_range(0..shapes.len()));
            let places = shape.starts(sent.len()).len();
            if places == 0 {
                continue;
            }
            // A choosy channel may have nothing at the first place, so go round from there.
            let first = rng.random_range(0..places);
            for start in (first..places).chain(0..first) {
                if let Some(burst) = self.sample_at(sent, shape.change(), start, rng) {
                    return Ok(burst);
                }
            }
        }
        Err(DoesNotFit { length: sent.len() })
    }

    /// `sent` after a random burst, or after as many as it can take.
    fn transmit(&self, sent: &Bits, rng: &mut dyn Rng) -> Result<Word, DoesNotFit> {
        let mut word = self.sample(sent, rng)?.apply(sent)?;
        for _ in 1..self.most_bursts() {
            word = self.sample(&word, rng)?.apply(&word)?;
        }
        Ok(word)
    }
}

/// The size of the largest alphabet that all of `shapes` keep to.
fn common_alphabet(shapes: &[Shape]) -> AlphabetSize {
    let sizes = shapes.iter().map(|shape| shape.alphabet_size());
    sizes.reduce(AlphabetSize::common_with).unwrap_or(AlphabetSize::BITS)
}

/// Makes a box of a channel, and a reference to one, a channel with these methods of the inner one.
macro_rules! forward_channel {
    ($($name:ident($($argument:ident: $ty:ty),*) -> $result:ty;)*) => {
        impl<C: BurstChannel + ?Sized> BurstChannel for Box<C> {
            $(fn $name(&self $(, $argument: $ty)*) -> $result { (**self).$name($($argument),*) })*
        }

        impl<C: BurstChannel + ?Sized> BurstChannel for &C {
            $(fn $name(&self $(, $argument: $ty)*) -> $result { (**self).$name($($argument),*) })*
        }
    };
}

forward_channel! {
    shape(change: isize) -> Option<Shape>;
    bursts_at(sent: &Bits, change: isize, start: usize, visit: &mut dyn FnMut(Burst)) -> ();
    sample_at(sent: &Bits, change: isize, start: usize, rng: &mut dyn Rng) -> Option<Burst>;
    explain(sent: &Bits, received: &Bits) -> Option<Burst>;
    most_bursts() -> usize;
    explain_all(sent: &Bits, received: &Bits) -> Option<Vec<Burst>>;
    contains(sent: &Bits, received: &Bits) -> bool;
    symbol_bits() -> usize;
    alphabet_size() -> AlphabetSize;
    shapes() -> Vec<Shape>;
    number_of_bursts(length: usize) -> f64;
    span() -> usize;
    longest_slip() -> usize;
    for_each_in_ball(sent: &Bits, visit: &mut dyn FnMut(&Bits) -> ControlFlow<()>)
        -> ControlFlow<()>;
    ball(sent: &Bits) -> Result<Vec<Word>, BuildError>;
    sample(sent: &Bits, rng: &mut dyn Rng) -> Result<Burst, DoesNotFit>;
    transmit(sent: &Bits, rng: &mut dyn Rng) -> Result<Word, DoesNotFit>;
}

/// A random number generator that gives the same numbers for a seed on every platform.
pub fn seeded_rng(seed: u64) -> impl Rng + Clone + Debug + Send + Sync {
    <rand::rngs::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(seed)
}

/// A word of `length` uniformly random bits.
pub fn random_word(length: usize, rng: &mut dyn Rng) -> Word {
    let mut bytes = alloc::vec![0; length.div_ceil(8)];
    rng.fill_bytes(&mut bytes);
    let mut word = Word::from_vec(bytes);
    word.truncate(length);
    word
}

impl AlphabetSize {
    /// A word of `length` bits whose symbols are uniformly random. The length should be a whole
    /// number of symbols.
    pub fn random_word(self, length: usize, rng: &mut dyn Rng) -> Word {
        if self.is_power_of_two() {
            return random_word(length, rng);
        }
        let mut word = Word::new();
        for _ in 0..self.symbols_in(length) {
            self.push(&mut word, rng.random_range(0..self.q() as u8));
        }
        word.resize(length, false);
        word
    }
}
