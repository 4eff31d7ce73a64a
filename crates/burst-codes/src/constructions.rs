//! The paper's constructions, as types.
//!
//! Each is an alias over public parts, so it shows how to compose a variant. [`Exact`] is for a
//! burst of one size, [`AtMost`] for any size up to it, and [`NonConsecutive`] for scattered bits.
//! [`ExactCertified`] and [`LenzPolyanskii`] come after the paper, and improve on the first two.
//! [`ExactSymbols`] and [`ExactSymbolsCertified`] are the codes for one size over any alphabet.

use crate::combinators::{
    DistinctColumns, EachSize, FirstRows, Interleaved, LevelIntersection, Located, Matched,
    Scattered, WithoutRivals,
};
use crate::components::{
    Alternating, C21, DiffSvt, DiffVt, Levenshtein, PatternLocator, RunLimited, Svt, TwoPosition,
    Vt,
};
use crate::params::Dyn;
use typenum::{U1, U2, U3, U4};

/// Construction 2: a burst of exactly `B` bits, for about log n + (b − 1) log log n + b bits.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(Code::<Exact<U4>>::new(65536)?.redundancy(), 34);
/// # Ok::<(), BuildError>(())
/// ```
pub type Exact<B> = Interleaved<RunLimited<Vt>, Svt, B>;

/// Construction 2 with a test in place of its run limit: a burst of exactly `B` bits. The windows
/// are a few columns, and the encoder sends only the words that cannot be confused. Testing,
/// encoding and decoding take linear time.
///
/// ```
/// use burst_codes::{ExactCertified, prelude::*};
///
/// let code = Code::<ExactCertified<U4>>::new(1024)?;
/// assert_eq!((code.redundancy(), code.family().moduli()), (19, vec![257, 5, 2, 5, 2, 5, 2]));
/// let message = random_word(code.message_len(), &mut seeded_rng(1));
/// assert_eq!(code.decode(&code.encode(&message)?[4..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type ExactCertified<B> = Matched<WithoutRivals<Interleaved<Vt, Svt, B>>>;

/// Construction 2 with rows of symbols: a burst of exactly `B` symbols, for about log n + b·log q +
/// (b − 1) log log_q n + b bits. It goes inside [`OverAlphabet`](crate::OverAlphabet) or
/// [`Aligned`](crate::Aligned), which set q. After Schoeny, Sala and Dolecek (2017), and Nguyen,
/// Cai and Siegel (2024).
///
/// ```
/// use burst_codes::{ExactSymbols, OverAlphabet, prelude::*};
///
/// // Four lost or added bytes in 255.
/// let code = Code::<OverAlphabet<ExactSymbols<U4>, U256>>::new(8 * 255)?;
/// let message = random_word(code.message_len(), &mut seeded_rng(1));
/// assert_eq!(code.decode(&code.encode(&message)?[32..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type ExactSymbols<B> = Interleaved<RunLimited<DiffVt>, DiffSvt, B>;

/// [`ExactSymbols`] with a test in place of its run limit, as in [`ExactCertified`]: a burst of
/// exactly `B` symbols. Testing, encoding and decoding take linear time.
///
/// ```
/// use burst_codes::{ExactSymbolsCertified, OverAlphabet, prelude::*};
///
/// // Four lost or added bytes in 255. No code can spend less than 39.9 bits.
/// let code = Code::<OverAlphabet<ExactSymbolsCertified<U4>, U256>>::new(8 * 255)?;
/// assert_eq!(code.redundancy(), 42);
/// let message = random_word(code.message_len(), &mut seeded_rng(1));
/// assert_eq!(code.decode(&code.encode(&message)?[32..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type ExactSymbolsCertified<B> = Matched<WithoutRivals<Interleaved<DiffVt, DiffSvt, B>>>;

/// The first construction of Cheng et al.: exactly `B` bits, for b log(n/b + 1).
pub type Cheng1<B> = Interleaved<Vt, Vt, B>;

/// The second construction of Cheng et al.: exactly `B` bits, for n/b + (b − 1) log 3.
pub type Cheng2<B> = Interleaved<Alternating, TwoPosition, B>;

/// The third construction of Cheng et al.: exactly `B` bits, from 2 up.
pub type Cheng3<B> = DistinctColumns<Vt, TwoPosition, B>;

/// Construction 3: the universally run-limited VT rows of levels 3 to `B`.
pub type UniversalVt<B> = FirstRows<RunLimited<Vt>, B>;

/// Construction 4: a burst of at most `B` bits. Below 3 it is Levenshtein's code alone.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert_eq!(Code::<AtMost<U4>>::new(1020)?.redundancy(), 57);
/// # Ok::<(), BuildError>(())
/// ```
pub type AtMost<B> = LevelIntersection<(Levenshtein, EachSize<Exact<Dyn>, U3, B>)>;

/// The paper's baseline C_B(n) for a burst of at most `B` bits.
pub type AtMostBaseline<B> = LevelIntersection<(Levenshtein, EachSize<Cheng1<Dyn>, U3, B>)>;

/// The code of Lenz and Polyanskii (2020): a burst of at most `B` bits, for log n + b(b + 1)/2 ·
/// log log n bits and a constant. That constant is large, so from b = 2 on
/// [`Certified`](crate::Certified) spends less at every length that it reaches.
///
/// ```
/// use burst_codes::{LenzPolyanskii, prelude::*};
///
/// let code = Code::<LenzPolyanskii<U2>>::new(1 << 16)?;
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[1..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type LenzPolyanskii<B> = Located<PatternLocator, Svt, B>;

/// Construction 6: any deletions, or any insertions, within three neighbouring bits.
pub type NonConsecutive3 = LevelIntersection<(Vt, Scattered<C21, U2, U3>, Exact<U3>)>;

/// Construction 7: any deletions, or any insertions, within four neighbouring bits.
pub type NonConsecutive4 =
    LevelIntersection<(Vt, Scattered<C21, U2, U4>, Scattered<C21, U3, U4>, Exact<U4>)>;

/// The paper's code for any deletions, or any insertions, within `B` neighbouring bits, up to 4.
///
/// ```
/// use burst_codes::prelude::*;
///
/// assert!(Code::<NonConsecutive<U3>>::new(1020)?.redundancy() <= 58);
/// # Ok::<(), BuildError>(())
/// ```
pub type NonConsecutive<B> = <B as NonConsecutiveSize>::Code;

/// The sizes for which the paper has a non-consecutive code.
#[diagnostic::on_unimplemented(
    message = "the paper has no non-consecutive code of this size",
    label = "expected `U1` to `U4`",
    note = "from 5 up, two deletions can change more of a row than `C21` corrects; \
            `Crc<Within<B>>` and `Certified<Within<B>>` take larger sizes"
)]
pub trait NonConsecutiveSize {
    /// The code.
    type Code;
}

impl NonConsecutiveSize for U1 {
    type Code = Vt;
}

impl NonConsecutiveSize for U2 {
    type Code = Levenshtein;
}

impl NonConsecutiveSize for U3 {
    type Code = NonConsecutive3;
}

impl NonConsecutiveSize for U4 {
    type Code = NonConsecutive4;
}
