//! Exact sizes of cosets, on a trellis or by enumeration.

use super::cosets::{self, Cosets};
use super::structure::{independent_rows, trellis_of};
use crate::lab::Lab;
use crate::listed::listed_words;
use crate::numbering::information;
use burst_codes::{BuildError, Count, Family, Syndrome, Trellis, count_by_state};
use std::collections::BTreeMap;

/// The most states that [`count_by_state`] takes.
const MOST_STATES: usize = 1 << 22;

/// The base-2 logarithm of the most additions in a count on a trellis, which are some seconds.
const TRELLIS_COST_LIMIT: f64 = 32.0;

/// The family's trellis, if counting on it is possible and cheaper than enumeration.
pub(crate) fn cheap_trellis(family: &dyn Family) -> Option<Box<dyn Trellis>> {
    let trellis = trellis_of(family)?;
    // A trellis knows nothing of a screen, so it would count the screened words too.
    if family.seed_bits() > 0 || trellis.states() > MOST_STATES {
        return None;
    }
    let cost = trellis.additions().log2();
    (cost <= TRELLIS_COST_LIMIT.min(cosets::cost(family))).then_some(trellis)
}

/// The base-2 logarithm of the additions that counting a family as a whole is worth.
pub(crate) fn cost(family: &dyn Family) -> f64 {
    match cheap_trellis(family) {
        Some(trellis) => trellis.additions().log2(),
        None => cosets::cost(family),
    }
}

/// The syndrome of the words that end in `state`.
pub(crate) fn syndrome_of_state(trellis: &dyn Trellis, state: usize) -> Syndrome {
    let mut syndrome = Syndrome::default();
    trellis.residues(state, &mut syndrome);
    syndrome
}

/// The size of each coset that has a word. `on_step` is called once for each bit.
fn coset_sizes<N: Count>(
    trellis: &dyn Trellis,
    on_step: &dyn Fn(),
) -> Result<BTreeMap<Syndrome, N>, BuildError> {
    let mut sizes = BTreeMap::new();
    for (state, count) in count_by_state::<N>(trellis, on_step)?.iter().enumerate() {
        if !count.is_zero() {
            *sizes.entry(syndrome_of_state(trellis, state)).or_insert_with(N::zero) += count;
        }
    }
    Ok(sizes)
}

/// The size of each coset that has a word, if the words of `family` come from a list.
fn listed_sizes<N: Count>(family: &dyn Family) -> Option<BTreeMap<Syndrome, N>> {
    let size = listed_words(family)?.len();
    let only_coset = (size > 0).then(|| (family.usual_coset(), to_count(size)));
    Some(only_coset.into_iter().collect())
}

/// `count` as an `N`. A [`Count`] has no conversions, so the number is built by doubling.
fn to_count<N: Count>(count: usize) -> N {
    let mut value = N::zero();
    for bit in (0..usize::BITS).rev() {
        value = value.clone() + value;
        if count >> bit & 1 == 1 {
            value += &N::one();
        }
    }
    value
}

/// The best coset of a family.
pub(crate) struct Counted<N> {
    /// Of several best cosets, this is the least.
    pub(crate) syndrome: Syndrome,
    pub(crate) size: N,
    /// The words of all cosets.
    pub(crate) admitted: N,
}

/// Counts `family` without looking for rows in it.
pub(crate) fn count_whole<N: Count>(
    family: &dyn Family,
    lab: &Lab,
) -> Result<Counted<N>, BuildError> {
    let counted = if let Some(sizes) = listed_sizes(family) {
        best_of_sizes(sizes)
    } else if let Some(trellis) = cheap_trellis(family) {
        let stage = lab.stage("counting", family.length() as u64);
        best_of_sizes(coset_sizes(&*trellis, &|| stage.advance(1))?)
    } else {
        best_of_enumerated(&Cosets::of(family, lab)?, family)
    };
    counted.ok_or_else(|| {
        BuildError::Invalid(format!("{} admits no word of {} bits", family.name(), family.length()))
    })
}

fn best_of_sizes<N: Count>(sizes: BTreeMap<Syndrome, N>) -> Option<Counted<N>> {
    let admitted = sizes.values().fold(N::zero(), |sum, size| sum + size.clone());
    // The syndromes come in order, so a later one must be larger to win.
    let mut cosets = sizes.into_iter();
    let (syndrome, size) = cosets.next()?;
    let mut best = Counted { syndrome, size, admitted };
    for (syndrome, size) in cosets {
        if size > best.size {
            best.syndrome = syndrome;
            best.size = size;
        }
    }
    Some(best)
}

fn best_of_enumerated<N: Count>(cosets: &Cosets, family: &dyn Family) -> Option<Counted<N>> {
    let size = cosets.iter().map(|coset| coset.len()).max()?;
    let largest = cosets.iter().filter(|coset| coset.len() == size);
    let syndrome = largest.map(|coset| coset[0].syndrome(family)).min()?;
    Some(Counted { syndrome, size: to_count(size), admitted: to_count(cosets.words()) })
}

/// Refuses a family whose sizes could overflow an `N`.
fn check_fits<N: Count>(family: &dyn Family) -> Result<(), BuildError> {
    let size_bits = match family.parts().list() {
        Some(list) => list.len().max(1).ilog2() as usize + 1,
        None => information(family).ceil() as usize,
    };
    BuildError::check_range("the length for this number type", size_bits, 1..=N::MAX_LENGTH)?;
    Ok(())
}

/// The largest coset and its exact size. Of several, it is the one with the least syndrome.
///
/// Rows are counted apart, on a trellis if they have one. A row or a whole family without a
/// trellis is enumerated, up to 2^26 words.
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
    let Some(rows) = independent_rows(family) else {
        let counted = count_whole(family, &Lab::new())?;
        return Ok((counted.syndrome, counted.size));
    };
    let mut syndrome = Syndrome::default();
    let mut size = N::one();
    for row in rows.families {
        let (row_syndrome, row_size) = best_coset::<N>(row)?;
        for &residue in row_syndrome.residues() {
            syndrome.push(residue);
        }
        size = size * row_size;
    }
    Ok((syndrome, size))
}

/// The exact size of one coset, within the limits of [`best_coset`].
pub fn coset_size<N: Count>(family: &dyn Family, syndrome: &Syndrome) -> Result<N, BuildError> {
    check_fits::<N>(family)?;
    syndrome.check(family)?;
    if let Some(rows) = independent_rows(family) {
        let mut residues = syndrome.residues().iter().copied();
        let mut size = N::one();
        for row in rows.families {
            let row_syndrome: Syndrome = residues.by_ref().take(row.moduli().len()).collect();
            size = size * coset_size(row, &row_syndrome)?;
        }
        return Ok(size);
    }
    if let Some(mut sizes) = listed_sizes(family) {
        return Ok(sizes.remove(syndrome).unwrap_or_else(N::zero));
    }
    if let Some(trellis) = cheap_trellis(family) {
        let mut sizes = coset_sizes(&*trellis, &|| ())?;
        return Ok(sizes.remove(syndrome).unwrap_or_else(N::zero));
    }
    let cosets = Cosets::of(family, &Lab::new())?;
    Ok(to_count(cosets.find(family, syndrome).len()))
}
