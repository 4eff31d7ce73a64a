//! How many words a code has.

pub(crate) mod cosets;
pub(crate) mod exact;
mod method;
mod pigeonhole;
pub(crate) mod runs;

pub use exact::{best_coset, coset_size};
pub use method::Method;

use crate::lab::{Effort, Lab};
use burst_codes::{BuildError, Family, Parts, Syndrome};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;
use serde::{Serialize, Serializer};

/// The true redundancy of a family's best coset, n − log |C|. This is neither the paper's formula
/// nor what an encoder spends.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Measurement {
    #[serde(serialize_with = "serialize_size")]
    size: Option<BigUint>,
    redundancy: f64,
    method: Method,
    syndrome: Option<Syndrome>,
    breakdown: Vec<Share>,
}

fn serialize_size<S: Serializer>(size: &Option<BigUint>, to: S) -> Result<S::Ok, S::Error> {
    size.as_ref().map(BigUint::to_string).serialize(to)
}

/// What one component adds to the redundancy.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Share {
    component: String,
    bits: f64,
    method: Method,
}

impl Share {
    /// The component, and where it is.
    pub fn component(&self) -> &str {
        &self.component
    }

    /// Its redundancy. It is negative for what the best coset gains over the average one.
    pub fn bits(&self) -> f64 {
        self.bits
    }

    /// How the figure was found.
    pub fn method(&self) -> Method {
        self.method
    }
}

impl Measurement {
    /// The number of codewords, if it was counted.
    pub fn size(&self) -> Option<&BigUint> {
        self.size.as_ref()
    }

    /// The redundancy in bits.
    pub fn redundancy(&self) -> f64 {
        self.redundancy
    }

    /// How it was found.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The best coset, if it was counted. Of several, it is the least.
    pub fn syndrome(&self) -> Option<&Syndrome> {
        self.syndrome.as_ref()
    }

    /// The shares of the components, which add up to the redundancy.
    pub fn breakdown(&self) -> &[Share] {
        &self.breakdown
    }

    /// The code whose rows are these.
    fn of_rows(rows: Vec<Self>) -> Self {
        let mut breakdown = Vec::new();
        let mut first = 1;
        for alike in rows.chunk_by(|one, other| one.breakdown == other.breakdown) {
            let last = first + alike.len() - 1;
            let place =
                if first == last { format!("row {first}") } else { format!("rows {first}-{last}") };
            breakdown.extend(alike[0].breakdown.iter().map(|share| Share {
                component: format!("{place}: {}", share.component),
                bits: share.bits * alike.len() as f64,
                method: share.method,
            }));
            first = last + 1;
        }
        let syndromes: Option<Vec<&Syndrome>> = rows.iter().map(Self::syndrome).collect();
        Self {
            size: rows.iter().map(Self::size).product(),
            redundancy: rows.iter().map(Self::redundancy).sum(),
            method: rows.iter().map(Self::method).max().unwrap_or(Method::Exact),
            syndrome: syndromes
                .map(|rows| rows.iter().flat_map(|row| row.residues()).copied().collect()),
            breakdown,
        }
    }
}

fn log2(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    (value >> dropped).to_f64().unwrap_or(f64::NAN).log2() + dropped as f64
}

fn checksum_bits(family: &dyn Family) -> f64 {
    family.moduli().iter().fold(0.0, |bits, &modulus| bits + (modulus as f64).log2())
}

/// Splits the `redundancy` of a family that is not made of rows.
fn shares(family: &dyn Family, constraint: f64, redundancy: f64, method: Method) -> Vec<Share> {
    let mut shares = match family.parts() {
        Parts::Levels(levels) => {
            let of_level = |(level, number): (&dyn burst_codes::BurstCode, usize)| {
                (format!("level {number}: {}", level.name()), checksum_bits(level))
            };
            let mut shares: Vec<_> = levels.into_iter().zip(1..).map(of_level).collect();
            shares.push(("uneven cosets".into(), redundancy - constraint - checksum_bits(family)));
            shares
        }
        Parts::Constrained(inner) => vec![(inner.name(), redundancy - constraint)],
        _ => return vec![Share { component: family.name(), bits: redundancy, method }],
    };
    shares.insert(0, ("constraint".into(), constraint));
    shares
        .into_iter()
        .filter(|(_, bits)| bits.abs() > 1e-9)
        .map(|(component, bits)| Share { component, bits, method })
        .collect()
}

impl Lab {
    /// The redundancy of the family's best coset: exact where the [`Effort`] allows, row by row on
    /// a trellis or by enumeration, and beyond that the pigeonhole guarantee.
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
    pub fn measure(&self, family: &dyn Family) -> Result<Measurement, BuildError> {
        self.measure_part(family, 1)
    }

    /// Measures one of `parts` families that share the effort.
    fn measure_part(&self, family: &dyn Family, parts: usize) -> Result<Measurement, BuildError> {
        if let Parts::Rows(rows, _) = family.parts() {
            let costs: Vec<f64> =
                rows.iter().map(|row| exact::cost(*row).min(64.0).exp2()).collect();
            // Rows that are far cheaper than the dearest take nothing from its share of the effort.
            let dearest = costs.iter().copied().fold(0.0, f64::max);
            let dear = costs.iter().filter(|&&cost| cost >= dearest / 4.0).count();
            let measured = rows
                .par_iter()
                .zip(self.divided("counting", &costs))
                .map(|(row, lab)| lab.measure_part(*row, parts * dear));
            return Ok(Measurement::of_rows(measured.collect::<Result<_, _>>()?));
        }
        let length = family.length() as f64;
        let budget = match self.effort {
            Effort::None => f64::NEG_INFINITY,
            Effort::Quick => 25.0,
            Effort::Thorough => cosets::COST_LIMIT.into(),
        };
        if exact::cost(family) + (parts as f64).log2() <= budget {
            let counted = exact::count_whole::<BigUint>(family, self)?;
            let redundancy = length - log2(&counted.size);
            return Ok(Measurement {
                breakdown: shares(
                    family,
                    length - log2(&counted.admitted),
                    redundancy,
                    Method::Exact,
                ),
                size: Some(counted.size),
                syndrome: Some(counted.syndrome),
                redundancy,
                method: Method::Exact,
            });
        }
        let (constraint, method) = pigeonhole::constraint_redundancy(family)?;
        // The best coset has a word at least.
        let redundancy = (constraint + checksum_bits(family)).min(length);
        Ok(Measurement {
            size: None,
            syndrome: None,
            redundancy,
            method,
            breakdown: shares(family, constraint, redundancy, method),
        })
    }
}
