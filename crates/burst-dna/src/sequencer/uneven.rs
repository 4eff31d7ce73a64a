//! Drawing from things that are there in uneven amounts.

use burst_codes::rand::{Rng, RngExt};
use rand_distr::{Distribution, Gamma};

/// A smaller spread counts as none, since the gamma distribution has no such limit.
const LEAST_SPREAD: f64 = 1e-3;

/// Amounts in no particular unit, with a given standard deviation over their mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct Amounts(Option<Gamma<f64>>);

impl Amounts {
    pub(super) fn with_spread(spread: f64) -> Self {
        Self(Gamma::new(spread.powi(-2), 1.0).ok().filter(|_| spread > LEAST_SPREAD))
    }

    pub(super) fn draw(self, rng: &mut impl Rng) -> f64 {
        self.0.map_or(1.0, |gamma| gamma.sample(rng))
    }
}

/// Items that are drawn in proportion to their amounts, and put back.
#[derive(Debug)]
pub(super) struct Urn<T> {
    items: Vec<T>,
    /// For each item, the sum of the amounts up to and with its own.
    ends: Vec<f64>,
}

impl<T> Urn<T> {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), ends: Vec::new() }
    }

    pub(super) fn add(&mut self, item: T, amount: f64) {
        self.items.push(item);
        self.ends.push(self.total() + amount);
    }

    pub(super) fn items(&self) -> &[T] {
        &self.items
    }

    /// The same items, each with its amount times its `factor`. Those without any are left out.
    pub(super) fn scaled(self, factor: impl Fn(&T) -> f64) -> Self {
        let mut scaled = Self::new();
        let mut start = 0.0;
        for (item, end) in self.items.into_iter().zip(self.ends) {
            let amount = (end - start) * factor(&item);
            if amount > 0.0 {
                scaled.add(item, amount);
            }
            start = end;
        }
        scaled
    }

    /// The urn must not be empty.
    pub(super) fn draw(&self, rng: &mut impl Rng) -> &T {
        let place = self.total() * rng.random::<f64>();
        &self.items[self.ends.partition_point(|&end| end < place)]
    }

    fn total(&self) -> f64 {
        self.ends.last().copied().unwrap_or(0.0)
    }
}
