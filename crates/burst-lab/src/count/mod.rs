//! How many words a code has.

mod budget;
pub(crate) mod cosets;
pub(crate) mod exact;
pub(crate) mod measurement;
mod method;
mod pigeonhole;
pub(crate) mod runs;
mod sampling;
pub(crate) mod structure;

pub use exact::{best_coset, coset_size};
pub use measurement::{Measurement, Share};
pub use method::Method;

use crate::lab::Lab;
use crate::listed::is_listed;
use crate::numbering::information;
use burst_codes::{BuildError, Family};
use measurement::checksum_bits;
use method::Redundancy;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;
use structure::independent_rows;

/// The base-2 logarithm of a cost that no effort allows. Capping costs here keeps them finite.
const HOPELESS_COST: f64 = 64.0;

/// A row that costs less than this share of the costliest takes nothing from that row's effort.
const NEGLIGIBLE_COST: f64 = 0.25;

impl Lab {
    /// The redundancy of the family's best coset. It is exact where the [`Effort`](crate::Effort)
    /// allows, row by row on a trellis or by enumeration. Beyond that it is the pigeonhole
    /// guarantee. A [list](burst_codes::WordList) is always counted exactly.
    ///
    /// ```
    /// use burst_codes::prelude::*;
    /// use burst_lab::{Lab, Method};
    ///
    /// let measured = Lab::new().measure(&Exact::<U4>::new(64)?)?;
    /// assert_eq!(measured.size(), Some(&514_509_929_982_976_u64.into()));
    /// assert_eq!(measured.method(), Method::Exact);
    /// assert_eq!(measured.breakdown()[2].component(), "rows 2-4: Svt");
    /// # Ok::<(), BuildError>(())
    /// ```
    ///
    /// The guarantee relies on the family's [`constraint`](Family::constraint), which is checked on
    /// some random words of up to 2^22 bits. If the family turns away more than it declares, the
    /// figure is an estimate from a sample, with an [interval](Measurement::interval). If it admits
    /// too few words for that, about one in 2^16 or fewer, the error says what to declare.
    pub fn measure(&self, family: &dyn Family) -> Result<Measurement, BuildError> {
        self.measure_one_of(family, 1)
    }

    /// Measures one of `sharers` families that share the effort.
    fn measure_one_of(
        &self,
        family: &dyn Family,
        sharers: usize,
    ) -> Result<Measurement, BuildError> {
        if let Some(rows) = independent_rows(family) {
            return self.measure_rows(&rows.families, sharers);
        }
        if is_listed(family) || budget::allows_count(self.effort, family, sharers) {
            return self.measure_exactly(family);
        }
        let constraint = pigeonhole::constraint_redundancy(family)?;
        let checksums = Redundancy::new(checksum_bits(family), Method::Pigeonhole);
        let total = constraint.plus(checksums).within(information(family));
        Ok(Measurement::of_whole(family, constraint.bits, total))
    }

    /// Rows are independent, so the best coset of the whole is made of the best coset of each.
    fn measure_rows(
        &self,
        rows: &[&dyn Family],
        sharers: usize,
    ) -> Result<Measurement, BuildError> {
        let costs: Vec<f64> =
            rows.iter().map(|row| exact::cost(*row).min(HOPELESS_COST).exp2()).collect();
        let highest = costs.iter().copied().fold(0.0, f64::max);
        let costly_rows = costs.iter().filter(|&&cost| cost >= highest * NEGLIGIBLE_COST).count();
        let measured: Vec<Measurement> = rows
            .par_iter()
            .zip(self.divided("counting", &costs))
            .map(|(row, lab)| lab.measure_one_of(*row, sharers * costly_rows))
            .collect::<Result<_, _>>()?;
        Ok(Measurement::of_rows(&measured))
    }

    fn measure_exactly(&self, family: &dyn Family) -> Result<Measurement, BuildError> {
        let information = information(family);
        let counted = exact::count_whole::<BigUint>(family, self)?;
        let constraint_bits = information - log2(&counted.admitted);
        let total = Redundancy::new(information - log2(&counted.size), Method::Exact);
        Ok(Measurement::of_whole(family, constraint_bits, total)
            .with_best_coset(counted.syndrome, counted.size))
    }
}

/// The base-2 logarithm of a number that may be too large for a float.
pub(crate) fn log2(value: &BigUint) -> f64 {
    let dropped_bits = value.bits().saturating_sub(u64::BITS.into());
    let leading_bits = (value >> dropped_bits).to_f64().unwrap_or(f64::NAN);
    leading_bits.log2() + dropped_bits as f64
}
