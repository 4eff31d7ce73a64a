//! A family's redundancy, and what each of its components adds to that.

use super::method::{Method, Redundancy};
use crate::interval::Interval;
use burst_codes::{Family, Parts, Syndrome};
use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use std::ops::RangeInclusive;

/// A share of fewer bits than this is an error of rounding, and is not shown.
const NEGLIGIBLE_BITS: f64 = 1e-9;

/// The true redundancy of a family's best coset, n·log q − log |C| for n symbols out of q. This is
/// neither the paper's formula nor what an encoder spends.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Measurement {
    #[serde(serialize_with = "serialize_size")]
    size: Option<BigUint>,
    redundancy: f64,
    method: Method,
    #[serde(skip_serializing_if = "Option::is_none")]
    interval: Option<Interval>,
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

    /// How the redundancy was found.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The 95% confidence interval of an [estimate](Method::Estimate), in bits, if the lab sampled
    /// the share of admitted words.
    ///
    /// It covers the error of that sample alone. An estimate that comes only from a model, such as
    /// the share that a family [states](Family::screened_out) for its screen, has no interval.
    pub fn interval(&self) -> Option<RangeInclusive<f64>> {
        self.interval.map(Interval::range)
    }

    /// The best coset, if it was counted. Of several, it is the least.
    pub fn syndrome(&self) -> Option<&Syndrome> {
        self.syndrome.as_ref()
    }

    /// The shares of the components, which add up to the redundancy.
    pub fn breakdown(&self) -> &[Share] {
        &self.breakdown
    }

    /// A family that is not made of rows. Its constraint takes `constraint_bits` of the `total`.
    pub(super) fn of_whole(family: &dyn Family, constraint_bits: f64, total: Redundancy) -> Self {
        Self {
            size: None,
            redundancy: total.bits,
            method: total.method,
            interval: total.interval,
            syndrome: None,
            breakdown: shares_of_whole(family, constraint_bits, total),
        }
    }

    pub(super) fn with_best_coset(self, syndrome: Syndrome, size: BigUint) -> Self {
        Self { syndrome: Some(syndrome), size: Some(size), ..self }
    }

    /// The code whose rows were measured as `rows`.
    pub(super) fn of_rows(rows: &[Self]) -> Self {
        let nothing = Redundancy::new(0.0, Method::Exact);
        let total = rows.iter().map(Self::total).fold(nothing, Redundancy::plus);
        let syndromes: Option<Vec<&Syndrome>> = rows.iter().map(Self::syndrome).collect();
        Self {
            size: rows.iter().map(Self::size).product(),
            redundancy: total.bits,
            method: total.method,
            interval: total.interval,
            syndrome: syndromes
                .map(|rows| rows.iter().flat_map(|row| row.residues()).copied().collect()),
            breakdown: shares_of_rows(rows),
        }
    }

    fn total(&self) -> Redundancy {
        Redundancy { bits: self.redundancy, method: self.method, interval: self.interval }
    }
}

/// The base-2 logarithm of the number of syndromes.
pub(crate) fn checksum_bits(family: &dyn Family) -> f64 {
    family.moduli().iter().fold(0.0, |bits, &modulus| bits + (modulus as f64).log2())
}

/// The shares of all rows, where neighbouring rows that are alike are shown as one.
fn shares_of_rows(rows: &[Measurement]) -> Vec<Share> {
    let mut shares = Vec::new();
    let mut first = 1;
    for alike in rows.chunk_by(|one, other| one.breakdown == other.breakdown) {
        let last = first + alike.len() - 1;
        let place =
            if first == last { format!("row {first}") } else { format!("rows {first}-{last}") };
        shares.extend(alike[0].breakdown.iter().map(|share| Share {
            component: format!("{place}: {}", share.component),
            bits: share.bits * alike.len() as f64,
            method: share.method,
        }));
        first = last + 1;
    }
    shares
}

fn shares_of_whole(family: &dyn Family, constraint_bits: f64, total: Redundancy) -> Vec<Share> {
    let share = |component: String, bits: f64| Share { component, bits, method: total.method };
    let other_bits = total.bits - constraint_bits;
    let mut shares = vec![share("constraint".into(), constraint_bits)];
    match family.parts() {
        Parts::Levels(levels) => {
            for (level, number) in levels.into_iter().zip(1_usize..) {
                let name = format!("level {number}: {}", level.name());
                shares.push(share(name, checksum_bits(level)));
            }
            shares.push(share("uneven cosets".into(), other_bits - checksum_bits(family)));
        }
        Parts::Constrained(inner) => shares.push(share(inner.name(), other_bits)),
        _ => return vec![share(family.name(), total.bits)],
    }
    shares.retain(|share| share.bits.abs() > NEGLIGIBLE_BITS);
    shares
}
