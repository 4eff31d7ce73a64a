//! The paper's constructions, as types.
//!
//! Each is an alias over public parts, so it shows how to compose a variant. [`Exact`] is for a burst of one
//! size, [`AtMost`] for any size up to it, and [`NonConsecutive`] for scattered bits.

use crate::combinators::{
    DistinctColumns, EachSize, FirstRows, Interleaved, LevelIntersection, Scattered,
};
use crate::components::{Alternating, C21, Levenshtein, RunLimited, Svt, TwoPosition, Vt};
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
