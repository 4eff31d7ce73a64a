//! The checksums of rows of symbols, and how one more symbol changes them.
//!
//! A row's sum modulo q tells *which* symbol has slipped. To tell *where*, a row also checks the
//! order of its symbols, by its rises or by its inversions. [`DiffVt`](crate::DiffVt),
//! [`DiffSvt`](crate::DiffSvt), their encoder and their rival test all compute with [`Checks`].
//!
//! A row is a slice with one symbol in each byte. A *place* is an index into the longer of the sent
//! and the received row.

mod inversions;
mod rises;

pub(crate) use inversions::has_odd_inversions;
pub(crate) use rises::Sums;

use crate::alphabet_size::AlphabetSize;
use crate::math::sub_mod;
use crate::word::Slip;
use core::ops::Range;

/// The widest window in which the parity of the inversions finds a slip.
pub(crate) const WINDOW_OF_INVERSIONS: usize = 2;

/// The checksums of one row: the sum of its weighted differences modulo q·`period`, and for a
/// bounded row a parity. Modulo q, that sum is the sum of the symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Checks {
    q: u64,
    period: u64,
    parity: Option<Parity>,
}

/// What a bounded row takes the parity of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parity {
    Rises,
    Inversions,
}

/// A received row, and the symbol that it has lost or gained.
#[derive(Clone, Copy)]
pub(crate) struct Slipped<'a> {
    pub(crate) received: &'a [u8],
    pub(crate) is_lost: bool,
    pub(crate) symbol: u8,
}

/// What the slipped symbol adds to a row's checksums by its place, apart from its own value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Growth {
    /// The growth of the weighted rises, modulo the period.
    weighted_rises: u64,
    flips_parity: bool,
}

impl Slipped<'_> {
    /// All places where the symbol can have slipped.
    pub(crate) fn places(self) -> Range<usize> {
        0..self.received.len() + usize::from(self.is_lost)
    }

    /// The slip of the symbol at `place`.
    pub(crate) fn slip_at(self, place: usize) -> Slip {
        if self.is_lost {
            return Slip::DeletedSymbol { position: place, symbol: self.symbol };
        }
        Slip::Inserted { position: place }
    }
}

impl Checks {
    /// The checksum of a locating row of so many `symbols`.
    pub(crate) fn locating(alphabet_size: AlphabetSize, symbols: usize) -> Self {
        Self { q: alphabet_size.q() as u64, period: symbols as u64, parity: None }
    }

    /// The checksums of a bounded row for a `window`.
    pub(crate) fn bounded(alphabet_size: AlphabetSize, window: usize) -> Self {
        let q = alphabet_size.q() as u64;
        if window <= WINDOW_OF_INVERSIONS {
            return Self { q, period: 1, parity: Some(Parity::Inversions) };
        }
        Self { q, period: window as u64, parity: Some(Parity::Rises) }
    }

    /// The modulus of the sum.
    pub(crate) fn modulus(self) -> u64 {
        self.q * self.period
    }

    /// The residue of the sum of `row`, and its parity, which is 0 for a locating row.
    pub(crate) fn residues(self, row: &[u8]) -> [u64; 2] {
        let sums = Sums::of(row);
        let parity = match self.parity {
            None => 0,
            Some(Parity::Rises) => sums.rises % 2,
            Some(Parity::Inversions) => has_odd_inversions(row).into(),
        };
        [sums.of_differences(self.q) % self.modulus(), parity]
    }

    /// Which symbol has slipped between a row with these `residues` and `received`, and the growth
    /// that its place must give.
    pub(crate) fn compare(
        self,
        residues: [u64; 2],
        received: &[u8],
        is_lost: bool,
    ) -> (Slipped<'_>, Growth) {
        let [sent_sum, sent_parity] = residues;
        let [sum, parity] = self.residues(received);
        let (longer_sum, shorter_sum) = if is_lost { (sent_sum, sum) } else { (sum, sent_sum) };
        let excess = sub_mod(longer_sum, shorter_sum, self.modulus());
        let slipped = Slipped { received, is_lost, symbol: (excess % self.q) as u8 };
        (slipped, Growth { weighted_rises: excess / self.q, flips_parity: parity != sent_parity })
    }

    /// The growth at each of `places`, from the last to the first. After an insertion it means
    /// something only where the slipped symbol stands.
    #[inline]
    pub(crate) fn growths(
        self,
        slipped: Slipped<'_>,
        places: Range<usize>,
    ) -> impl Iterator<Item = (usize, Growth)> {
        let mut by_rises = rises::Walk::new(slipped, places.end);
        let counts_inversions = self.parity == Some(Parity::Inversions);
        let mut by_inversions =
            counts_inversions.then(|| inversions::Walk::new(slipped, places.end));
        places.rev().map(move |place| {
            let (weighted_rises, adds_rise) = by_rises.step_to(place);
            let flips_parity = match &mut by_inversions {
                Some(walk) => walk.step_to(place),
                None => adds_rise && self.parity.is_some(),
            };
            (place, Growth { weighted_rises: self.reduced(weighted_rises), flips_parity })
        })
    }

    /// `value` modulo the period. A locating row's values are nearly all below its period, and a
    /// division for each would take most of its time.
    #[inline]
    fn reduced(self, value: u64) -> u64 {
        if value < self.period { value } else { value % self.period }
    }

    /// Those of `places`, from the last to the first, where undoing the slip gives the `wanted`
    /// growth.
    #[inline]
    pub(crate) fn fitting_places(
        self,
        slipped: Slipped<'_>,
        wanted: Growth,
        places: Range<usize>,
    ) -> impl Iterator<Item = usize> {
        let inside = places.start..places.end.min(slipped.places().end);
        let can_slip =
            move |place: usize| slipped.is_lost || slipped.received[place] == slipped.symbol;
        let fits = move |&(place, growth): &(usize, Growth)| growth == wanted && can_slip(place);
        self.growths(slipped, inside).filter(fits).map(|(place, _)| place)
    }

    /// The last slip among `places` that leads from a row with these `residues` to `received`.
    pub(crate) fn find_slip(
        self,
        residues: [u64; 2],
        received: &[u8],
        is_lost: bool,
        places: Range<usize>,
    ) -> Option<Slip> {
        let (slipped, wanted) = self.compare(residues, received, is_lost);
        let place = self.fitting_places(slipped, wanted, places).next()?;
        Some(slipped.slip_at(place))
    }
}
