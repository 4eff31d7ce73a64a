//! Exact sizes of cosets.

use super::cosets::{self, Cosets};
use crate::lab::Lab;
use burst_codes::{BuildError, Count, Family, Parts, Syndrome, Trellis, count_by_state};
use std::collections::BTreeMap;

/// The trellis, if counting on it is possible and cheaper than enumeration, and what that costs.
pub(crate) fn cheap_trellis(family: &dyn Family) -> Option<(Box<dyn Trellis>, f64)> {
    let trellis = family
        .trellis()
        .filter(|trellis| family.seed_bits() == 0 && trellis.states() <= 1 << 22)?;
    let cost = trellis.additions().log2();
    (cost <= 32.0 && cost <= cosets::cost(family)).then_some((trellis, cost))
}

/// The base-2 logarithm of the additions that counting a family as a whole is worth.
pub(crate) fn cost(family: &dyn Family) -> f64 {
    cheap_trellis(family).map_or_else(|| cosets::cost(family), |(_, cost)| cost)
}

pub(crate) fn syndrome_of_state(trellis: &dyn Trellis, state: usize) -> Syndrome {
    let mut syndrome = Syndrome::default();
    trellis.residues(state, &mut syndrome);
    syndrome
}

fn sizes_on<N: Count>(
    trellis: &dyn Trellis,
    step: &dyn Fn(),
) -> Result<BTreeMap<Syndrome, N>, BuildError> {
    let mut sizes = BTreeMap::new();
    for (state, count) in
        count_by_state::<N>(trellis, step)?.iter().enumerate().filter(|(_, count)| !count.is_zero())
    {
        *sizes.entry(syndrome_of_state(trellis, state)).or_insert_with(N::zero) += count;
    }
    Ok(sizes)
}

/// `count` as an `N`, by doubling.
fn number<N: Count>(count: usize) -> N {
    (0..usize::BITS).rev().fold(N::zero(), |value, bit| {
        value.clone() + value + if count >> bit & 1 == 1 { N::one() } else { N::zero() }
    })
}

pub(crate) struct Counted<N> {
    /// The least of the best cosets.
    pub(crate) syndrome: Syndrome,
    pub(crate) size: N,
    /// The words of all cosets.
    pub(crate) admitted: N,
}

pub(crate) fn count_whole<N: Count>(
    family: &dyn Family,
    lab: &Lab,
) -> Result<Counted<N>, BuildError> {
    let empty = || {
        BuildError::Invalid(format!("{} admits no word of {} bits", family.name(), family.length()))
    };
    if let Some((trellis, _)) = cheap_trellis(family) {
        let stage = lab.stage("counting", family.length() as u64);
        let sizes = sizes_on::<N>(&*trellis, &|| stage.advance(1))?;
        let admitted = sizes.values().fold(N::zero(), |sum, size| sum + size.clone());
        let best = sizes.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
        let (syndrome, size) = best.ok_or_else(empty)?;
        return Ok(Counted { syndrome, size, admitted });
    }
    let cosets = Cosets::of(family, lab)?;
    let largest = cosets.iter().map(<[_]>::len).max().ok_or_else(empty)?;
    let best = cosets
        .iter()
        .filter(|coset| coset.len() == largest)
        .map(|coset| coset[0].syndrome(family))
        .min();
    Ok(Counted {
        syndrome: best.ok_or_else(empty)?,
        size: number(largest),
        admitted: number(cosets.words()),
    })
}

fn check_fits<N: Count>(family: &dyn Family) -> Result<(), BuildError> {
    BuildError::check_range("the length for this number type", family.length(), 1..=N::MAX_LENGTH)
        .map(drop)
}

/// The largest coset and its exact size. Of several, it is the one with the least syndrome.
///
/// Rows are counted apart, on a trellis if they have one. What has none is enumerated, up to 26 bits.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::{BigUint, best_coset};
///
/// assert_eq!(best_coset::<u128>(&Exact::<U2>::new(64)?)?.1, 32_006_670_570_880_080);
/// assert_eq!(best_coset::<BigUint>(&AtMost::<U3>::new(18)?)?.1, 54_u32.into());
/// # Ok::<(), BuildError>(())
/// ```
pub fn best_coset<N: Count>(family: &dyn Family) -> Result<(Syndrome, N), BuildError> {
    check_fits::<N>(family)?;
    let Parts::Rows(rows, _) = family.parts() else {
        return count_whole(family, &Lab::new()).map(|counted| (counted.syndrome, counted.size));
    };
    rows.into_iter().try_fold((Syndrome::default(), N::one()), |(mut syndrome, size), row| {
        let (own, own_size) = best_coset::<N>(row)?;
        own.residues().iter().for_each(|&residue| syndrome.push(residue));
        Ok((syndrome, size * own_size))
    })
}

/// The exact size of one coset, within the limits of [`best_coset`].
pub fn coset_size<N: Count>(family: &dyn Family, syndrome: &Syndrome) -> Result<N, BuildError> {
    check_fits::<N>(family)?;
    syndrome.check(family)?;
    if let Parts::Rows(rows, _) = family.parts() {
        let mut residues = syndrome.residues().iter().copied();
        return rows.into_iter().try_fold(N::one(), |size, row| {
            Ok(size * coset_size(row, &residues.by_ref().take(row.moduli().len()).collect())?)
        });
    }
    Ok(match cheap_trellis(family) {
        Some((trellis, _)) => sizes_on(&*trellis, &|| ())?.remove(syndrome).unwrap_or_else(N::zero),
        None => number(Cosets::of(family, &Lab::new())?.find(family, syndrome).len()),
    })
}
