//! Sizes that some code is sure to reach, for words that are too long to build the code.

use crate::constructions::correcting;
use crate::count::Method;
use crate::lab::Lab;
use burst_codes::{BurstChannel, Family, Shape};
use num_bigint::BigUint;
use num_traits::{FromPrimitive, One, Pow};
use rayon::prelude::*;

/// A figure that is computed in floats is moved by this part of itself, to the safe side.
const FLOAT_MARGIN: f64 = 1e-9;

/// The bits of a size that are worked out from a redundancy. The later ones are left at zero.
const LEADING_BITS: f64 = 52.0;

/// A size that some code reaches, and the code or the argument that gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct MinSize {
    pub(super) size: BigUint,
    pub(super) source: String,
}

impl Lab {
    /// The largest size that a named code, or the argument of Gilbert and Varshamov, makes sure of.
    pub(super) fn min_size(&self, length: usize, channel: &dyn BurstChannel) -> MinSize {
        // A screened code is too slow to count, and is otherwise only estimated.
        let codes: Vec<_> =
            correcting(channel, length).filter(|code| code.seed_bits() == 0).collect();
        let sizes: Vec<MinSize> =
            codes.par_iter().filter_map(|code| self.sure_size(code)).collect();
        let larger = |best: MinSize, next: MinSize| if next.size > best.size { next } else { best };
        sizes.into_iter().fold(gilbert_varshamov(length, channel), larger)
    }

    /// The size of the best coset of `family`, or a guarantee for that size.
    fn sure_size(&self, family: &dyn Family) -> Option<MinSize> {
        let measured = self.measure(family).ok()?;
        let size = match measured.size() {
            Some(size) => size.clone(),
            None if measured.method() == Method::Estimate => return None,
            None => size_with_redundancy(family, measured.redundancy())?,
        };
        Some(MinSize { size, source: family.name() })
    }
}

/// A whole number that is at most qⁿ/2^redundancy, and very close to it.
fn size_with_redundancy(family: &dyn Family, redundancy: f64) -> Option<BigUint> {
    let information = family.alphabet_size().information_in(family.length());
    // The margin must pass the rounding error of `information`, which grows with the length.
    let log2_size = information - redundancy - FLOAT_MARGIN * (1.0 + information).sqrt();
    let zeros = (log2_size - LEADING_BITS).floor().max(0.0);
    Some(BigUint::from_f64((log2_size - zeros).exp2().floor())? << zeros as usize)
}

/// Take any word, strike out all words whose balls meet its own, and repeat. That gives at least qⁿ
/// words over the most that one round strikes out.
fn gilbert_varshamov(length: usize, channel: &dyn BurstChannel) -> MinSize {
    let alphabet_size = channel.alphabet_size();
    let all_words = BigUint::from(alphabet_size.q()).pow(alphabet_size.symbols_in(length));
    let struck = (most_struck_out(length, channel) * (1.0 + FLOAT_MARGIN)).floor();
    // A count that is too large for a float leaves the one word that every code can have.
    let size = BigUint::from_f64(struck)
        .map_or(BigUint::one(), |struck| (all_words + &struck - 1_u32) / struck);
    MinSize { size, source: "Gilbert-Varshamov".into() }
}

/// A bound on the number of words whose balls meet a given word's, that word included. Each of them
/// is reached by doing bursts and then undoing others.
fn most_struck_out(length: usize, channel: &dyn BurstChannel) -> f64 {
    let shapes = channel.shapes();
    let count = channel.most_bursts();
    if count == 1 {
        // Both bursts must lead to one length. Only at the sent length may one of them be absent.
        let pairs = |shape: &Shape| {
            let received_len = length.saturating_add_signed(shape.change());
            let absent = if shape.change() == 0 { 1.0 } else { 0.0 };
            (shape.bursts(length) + absent) * (undoing_bursts(*shape, received_len) + absent)
        };
        return 1.0 + shapes.iter().map(pairs).sum::<f64>();
    }
    let longest = length + count * channel.longest_slip();
    let doing: f64 = shapes.iter().map(|shape| shape.bursts(longest)).sum();
    let undoing: f64 = shapes.iter().map(|shape| undoing_bursts(*shape, longest)).sum();
    ((1.0 + doing) * (1.0 + undoing)).powi(count as i32)
}

/// How many ways there are to undo a burst of `shape` in a received word of `length` bits.
fn undoing_bursts(shape: Shape, length: usize) -> f64 {
    let mirrored = if shape.is_pure() { Shape::pure } else { Shape::any };
    let mirrored = mirrored(shape.inserted(), shape.removed()).ok();
    let mirrored = mirrored.and_then(|mirrored| mirrored.over(shape.alphabet_size()));
    mirrored.map_or(f64::INFINITY, |mirrored| mirrored.bursts(length))
}
