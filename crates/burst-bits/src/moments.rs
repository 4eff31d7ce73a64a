//! The sums that a checksum is made from.

/// The two sums from which the VT family of checksums is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moments {
    pub(crate) weight: u64,
    pub(crate) weighted_sum: u64,
}

impl Moments {
    /// The number of ones.
    #[inline]
    pub fn weight(self) -> u64 {
        self.weight
    }

    /// The sum of the positions of the ones, with the first position counted as 1.
    #[inline]
    pub fn weighted_sum(self) -> u64 {
        self.weighted_sum
    }
}
