//! The sums of a row of symbols, which has one symbol in each byte.

/// A row *rises* at i if its symbol i is less than the next, where i counts from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RowSums {
    /// The sum of the symbols.
    pub symbols: u64,
    /// The number of rises.
    pub rises: u64,
    /// The sum of each i at which the row rises.
    pub weighted_rises: u64,
}
