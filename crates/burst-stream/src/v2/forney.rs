//! Rebuilding a few shards by Forney's formula.
//!
//! The Reed–Solomon crate's decoder transforms a whole group twice, however few shards are lost.
//! Encoding takes a fifth of that time. So for a few losses it is quicker to encode the group with
//! zeros in place of the lost shards, and to solve for those from how the parity then differs.
//!
//! The code gives each shard a point of the field. With m the count of parity shards, rounded up to
//! a power of two, parity shard i has the point i, and data shard j has the point m + j. For each
//! polynomial f of a degree below m, the shards c(x) of a codeword meet
//!
//! ```text
//! the sum over all points x of  c(x) · f(x)  =  0
//! ```
//!
//! The difference of the two codewords is unknown at m points: those of the lost shards, and those
//! below m without a parity shard in use. Let L be the polynomial with these roots. For a lost
//! point x, take f(y) = L(y) / (y − x). That leaves c(x) as the only unknown in the sum.

use super::layout::Layout;
use reed_solomon_simd::engine::tables::get_exp_log;
use reed_solomon_simd::engine::utils::xor;
use reed_solomon_simd::engine::{DefaultEngine, Engine, GF_MODULUS, GfElement};

/// The crate computes on so many bytes at a time. It has another layout for a shard's last bytes if
/// they are fewer.
pub(super) const STEP: usize = 64;

/// The work grows as the number of lost shards times m. If that product is more than so many times
/// the number of data shards, the crate's decoder takes over, whose time does not grow.
const MOST_WORK_PER_SHARD: usize = 8;

/// Whether the formula serves for so many `lost` shards of this group.
pub(super) fn serves(lost: usize, layout: &Layout) -> bool {
    let work = lost * first_data_point(layout);
    (layout.shard as usize).is_multiple_of(STEP)
        && work <= MOST_WORK_PER_SHARD * layout.data_shards() as usize
}

/// The number m.
fn first_data_point(layout: &Layout) -> usize {
    (layout.parity_shards() as usize).next_power_of_two()
}

/// A parity shard as it came, minus the one that the data gives with zeros for the lost shards.
pub(super) struct Difference {
    pub(super) index: usize,
    pub(super) bytes: Vec<[u8; STEP]>,
}

/// The `lost` shards, one after the other. There is one of `differences` for each. Where those are
/// only the same bytes of their shards, so is the result.
pub(super) fn lost_shards(
    layout: &Layout,
    lost: &[usize],
    mut differences: Vec<Difference>,
) -> Vec<u8> {
    let first_data_point = first_data_point(layout);
    let mut is_unknown = vec![true; first_data_point];
    for difference in &differences {
        is_unknown[difference.index] = false;
    }
    let unknown_parity = (0..first_data_point).filter(|&point| is_unknown[point]);
    let lost_points = lost.iter().map(|index| first_data_point + index);
    let roots: Vec<usize> = unknown_parity.chain(lost_points).collect();

    // Products are sums of logarithms, and subtraction in the field is xor.
    let logs = &get_exp_log().log;
    let log_of_gap = |one: usize, other: usize| logs[one ^ other];
    let log_of_product = |point: usize| {
        let others = roots.iter().filter(|&&root| root != point);
        let sum: u64 = others.map(|&root| u64::from(log_of_gap(point, root))).sum();
        (sum % u64::from(GF_MODULUS)) as GfElement
    };
    let log_of_inverse = |log: GfElement| GF_MODULUS - log;

    let engine = DefaultEngine::new();
    for difference in &mut differences {
        engine.mul(&mut difference.bytes, log_of_product(difference.index));
    }
    let steps = differences.first().map_or(0, |first| first.bytes.len());
    let mut shards = vec![[0; STEP]; lost.len() * steps];
    let mut term = Vec::new();
    for (number, index) in lost.iter().enumerate() {
        let point = first_data_point + index;
        let sum = &mut shards[number * steps..][..steps];
        for difference in &differences {
            term.clone_from(&difference.bytes);
            engine.mul(&mut term, log_of_inverse(log_of_gap(point, difference.index)));
            xor(sum, &term);
        }
        engine.mul(sum, log_of_inverse(log_of_product(point)));
    }
    shards.into_flattened()
}
