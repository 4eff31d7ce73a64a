//! The number that all strands of a pool carry as their syndrome.
//!
//! It costs no bases. It tells a reader how many strands hold data before any particular strand has
//! been found, and it makes the strands of another pool fail this pool's checks.

use crate::error::PoolError;
use burst_codes::Syndrome;
use serde::{Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

/// The greatest power of two that a label can state.
const LARGEST_POWER: u64 = 12;

/// A code must have room for at least this many bits of the file's check.
const LEAST_CHECK_BITS: u32 = 16;

/// What tells one pool from another. As text it is hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PoolId(u64);

impl fmt::Display for PoolId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.0)
    }
}

impl FromStr for PoolId {
    type Err = PoolError;

    fn from_str(text: &str) -> Result<Self, PoolError> {
        let number = u64::from_str_radix(text.trim(), 16);
        number.map(Self).map_err(|_| {
            PoolError::Invalid(format!(
                "{text:?} is no pool's ID, which has up to 16 hexadecimal digits"
            ))
        })
    }
}

impl Serialize for PoolId {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(pub(crate) u64);

impl From<PoolId> for Label {
    fn from(id: PoolId) -> Self {
        Self(id.0)
    }
}

/// How many values of the check fit in a syndrome with these moduli.
fn room(moduli: &[u64]) -> u64 {
    (moduli.iter().fold(1_u128, |product, &modulus| (product * u128::from(modulus)).min(1 << 64))
        >> Label::SIZE_BITS) as u64
}

impl Label {
    /// The lowest bits of a label give the number of data strands, as 8 bits of a factor and then 4 of
    /// a power of two.
    pub(crate) const SIZE_BITS: u32 = 12;

    /// A label has this many bits, or as many as a strand has checks.
    pub(crate) const MOST_BITS: usize = 64;

    /// The least number of data strands that a label can state, and that is at least `needed`.
    pub(crate) fn round_up(needed: usize) -> usize {
        let power = (0..).find(|power| needed.div_ceil(1 << power) < 256).unwrap_or(0);
        needed.next_multiple_of(1 << power)
    }

    pub(crate) fn fits(moduli: &[u64]) -> bool {
        room(moduli) >> LEAST_CHECK_BITS > 0
    }

    /// `data_strands` is [rounded](Self::round_up), and the label [fits](Self::fits) the moduli.
    pub(crate) fn new(data_strands: usize, check: u64, moduli: &[u64]) -> Self {
        let power = data_strands.ilog2().saturating_sub(7);
        Self(
            (check % room(moduli)) << Self::SIZE_BITS
                | u64::from(power) << 8
                | (data_strands >> power) as u64,
        )
    }

    /// The label that has these digits, if there is one.
    pub(crate) fn of(syndrome: &Syndrome, moduli: &[u64]) -> Option<Self> {
        let mut digits = syndrome.residues().iter().zip(moduli).rev();
        let value = digits.try_fold(0_u64, |value, (&digit, &modulus)| {
            value.checked_mul(modulus)?.checked_add(digit)
        })?;
        let (factor, power) = (value & 0xff, value >> 8 & 0xf);
        (power <= LARGEST_POWER && factor >= if power == 0 { 1 } else { 128 })
            .then_some(Self(value))
    }

    /// Its digits in the mixed radix of `moduli`, the lowest first.
    pub(crate) fn syndrome(self, moduli: &[u64]) -> Syndrome {
        let mut rest = self.0;
        let digit = |modulus: &u64| {
            let digit = rest % modulus;
            rest /= modulus;
            digit
        };
        moduli.iter().map(digit).collect()
    }

    pub(crate) fn data_strands(self) -> usize {
        ((self.0 & 0xff) << (self.0 >> 8 & 0xf)) as usize
    }

    pub(crate) fn id(self) -> PoolId {
        PoolId(self.0)
    }
}
