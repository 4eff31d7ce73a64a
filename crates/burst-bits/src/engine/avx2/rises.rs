//! The sums of a row of symbols, 32 symbols at a time.

use super::{load, sum_lanes};
use crate::engine::portable;
use crate::row_sums::RowSums;
use core::arch::x86_64::*;

const LANES: usize = 32;

/// The position of each symbol in its vector, counted from 1.
const POSITIONS: [u8; LANES] = {
    let mut positions = [0; LANES];
    let mut lane = 0;
    while lane < LANES {
        positions[lane] = lane as u8 + 1;
        lane += 1;
    }
    positions
};

/// Running totals weigh the vectors, as Adler-32 does.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn row_sums(row: &[u8]) -> RowSums {
    let zero = _mm256_setzero_si256();
    let mut symbols = zero;
    let mut rises = zero;
    let mut running = zero;
    let mut within_vectors = zero;
    let (following, _) = row.get(1..).unwrap_or_default().as_chunks();
    for (vector, next) in row.as_chunks().0.iter().zip(following) {
        let vector = load(vector);
        // The subtraction stops at 0, so it gives 0 just where the row does not rise.
        let does_not_rise = _mm256_cmpeq_epi8(_mm256_subs_epu8(load(next), vector), zero);
        let ones = _mm256_andnot_si256(does_not_rise, _mm256_set1_epi8(1));
        let positions = _mm256_andnot_si256(does_not_rise, load(&POSITIONS));
        symbols = _mm256_add_epi64(symbols, _mm256_sad_epu8(vector, zero));
        rises = _mm256_add_epi64(rises, _mm256_sad_epu8(ones, zero));
        running = _mm256_add_epi64(running, rises);
        within_vectors = _mm256_add_epi64(within_vectors, _mm256_sad_epu8(positions, zero));
    }

    // `running` counts each rise once for each vector from its own to the last.
    let rises = sum_lanes(rises);
    let vectors_before = following.len() as u64 * rises - sum_lanes(running);
    let weighted_rises = LANES as u64 * vectors_before + sum_lanes(within_vectors);
    let sums = RowSums { symbols: sum_lanes(symbols), rises, weighted_rises };
    portable::row_sums_after(row, LANES * following.len(), sums)
}
