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
pub(crate) use rises::weighted_differences;

use crate::alphabet_size::AlphabetSize;
use crate::math::sub_mod;
use crate::word::Slip;
use burst_bits::symbols::row_sums;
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

    /// A symbol can be lost anywhere, but can have been added only where it stands.
    #[inline]
    fn can_slip_at(self, place: usize) -> bool {
        self.is_lost || self.received[place] == self.symbol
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
        let sums = row_sums(row);
        let parity = match self.parity {
            None => 0,
            Some(Parity::Rises) => sums.rises % 2,
            Some(Parity::Inversions) => has_odd_inversions(row).into(),
        };
        [weighted_differences(sums, self.q) % self.modulus(), parity]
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

    /// The growth at each of `places`, from the last to the first. It is for a bounded row. After
    /// an insertion it means something only where the slipped symbol stands.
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
                None => adds_rise,
            };
            (place, Growth { weighted_rises: weighted_rises % self.period, flips_parity })
        })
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
        let fits = move |&(place, growth): &(usize, Growth)| {
            growth == wanted && slipped.can_slip_at(place)
        };
        self.growths(slipped, inside).filter(fits).map(|(place, _)| place)
    }

    /// The last fitting place in a whole locating row.
    pub(crate) fn locate(self, slipped: Slipped<'_>, wanted: Growth) -> Option<usize> {
        rises::find_place(slipped, wanted.weighted_rises, self.period)
    }
}
