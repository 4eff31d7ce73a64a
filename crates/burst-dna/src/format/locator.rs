//! Finding the wrong values of a Reed–Solomon code. The crate that restores missing ones cannot.
//!
//! The values yᵢ at the points xᵢ are those of a polynomial. With wᵢ = 1 / Π(xᵢ − xⱼ) over the
//! other points, the sums Σ wᵢ·yᵢ·xᵢᵉ are 0 for each e below the number of spare points. If some
//! values are wrong, the sums obey a recurrence whose roots are their points, and the algorithm of
//! Berlekamp and Massey finds that.

use burst_core::noise::noise;
use reed_solomon_simd::engine::tables::{ExpLog, get_exp_log};
use reed_solomon_simd::engine::{DefaultEngine, Engine, GF_MODULUS, GF_ORDER};

/// The most sums that are used. They find half as many wrong values.
const MOST_SUMS: usize = 4096;

/// Each payload counts as one random combination of its numbers. That hides a wrong one once in
/// 65,536, so a second combination is tried on those that are left.
const COMBINATIONS: u32 = 2;

/// GF(2^16), in the crate's basis.
#[derive(Clone, Copy)]
struct Field(&'static ExpLog);

impl Field {
    fn log(self, value: u16) -> u32 {
        self.0.log[usize::from(value)].into()
    }

    /// `value` times the element with this logarithm.
    fn scaled(self, value: u16, log: u32) -> u16 {
        if value == 0 {
            0
        } else {
            self.0.exp[((self.log(value) + log) % u32::from(GF_MODULUS)) as usize]
        }
    }

    fn times(self, one: u16, other: u16) -> u16 {
        if other == 0 { 0 } else { self.scaled(one, self.log(other)) }
    }

    /// The logarithm of 1 over the element with this one.
    fn inverse(log: u32) -> u32 {
        u32::from(GF_MODULUS) - log
    }

    /// The shortest recurrence of `sums`: its coefficients, from that of the newest term.
    fn recurrence(self, sums: &[u16]) -> Vec<u16> {
        let one = self.0.exp[0];
        let (mut current, mut earlier, mut earlier_miss, mut shift) =
            (vec![one], vec![one], one, 1);
        for step in 0..sums.len() {
            let miss = current
                .iter()
                .zip(sums[..=step].iter().rev())
                .fold(0, |miss, (&factor, &sum)| miss ^ self.times(factor, sum));
            if miss != 0 {
                let (before, ratio) =
                    (current.clone(), self.scaled(miss, Self::inverse(self.log(earlier_miss))));
                let grows = 2 * (current.len() - 1) <= step;
                current.resize(if grows { step + 3 - current.len() } else { current.len() }, 0);
                current
                    .iter_mut()
                    .skip(shift)
                    .zip(&earlier)
                    .for_each(|(own, &old)| *own ^= self.times(old, ratio));
                if grows {
                    (earlier, earlier_miss, shift) = (before, miss, 0);
                }
            }
            shift += 1;
        }
        current
    }

    /// The wrong ones among `points`, whose values are `value` of their payloads.
    fn wrong(
        self,
        points: &[(usize, &[u16])],
        spare: usize,
        value: impl Fn(&[u16]) -> u16,
    ) -> Option<Vec<usize>> {
        // For each point, this gives the logarithm of the product of its distances to the marked
        // ones.
        let mut products: Box<[u16; GF_ORDER]> = vec![0; GF_ORDER].try_into().ok()?;
        for &(point, _) in points {
            products[point] = 1;
        }
        DefaultEngine::eval_poly(&mut products, GF_ORDER);
        let term = |&(point, payload): &(usize, &[u16])| {
            self.scaled(value(payload), Self::inverse(products[point].into()))
        };
        let (mut terms, mut sums): (Vec<u16>, Vec<u16>) =
            (points.iter().map(term).collect(), Vec::new());
        loop {
            // Few values are wrong as a rule, so few sums are made at first.
            for _ in sums.len()..(4 * sums.len()).max(32).min(spare).min(MOST_SUMS) {
                sums.push(terms.iter().fold(0, |sum, term| sum ^ term));
                terms
                    .iter_mut()
                    .zip(points)
                    .for_each(|(term, &(point, _))| *term = self.times(*term, point as u16));
            }
            let recurrence = self.recurrence(&sums);
            let (count, is_last) = (recurrence.len() - 1, sums.len() == spare.min(MOST_SUMS));
            if 2 * count + 4 <= sums.len() || is_last {
                let is_root = |point: &usize| {
                    recurrence
                        .iter()
                        .fold(0, |value, &factor| self.times(value, *point as u16) ^ factor)
                        == 0
                };
                let roots: Vec<usize> =
                    points.iter().map(|&(point, _)| point).filter(is_root).collect();
                return (roots.len() == count && 2 * count <= sums.len()).then_some(roots);
            }
        }
    }
}

/// The points whose payloads are wrong, in order, if `spare` points are enough to tell. A
/// polynomial needs all the `points` but `spare` of them.
pub(super) fn wrong_points(points: &[(usize, &[u16])], spare: usize) -> Option<Vec<usize>> {
    let (field, mut points, mut wrong) = (Field(get_exp_log()), points.to_vec(), Vec::new());
    for combination in 0..COMBINATIONS {
        let value = |payload: &[u16]| {
            let scaled = |(at, &number): (usize, &u16)| {
                field.scaled(number, u32::from(noise(combination, at) as u16))
            };
            payload.iter().enumerate().map(scaled).fold(0, |sum, term| sum ^ term)
        };
        wrong.extend(field.wrong(&points, spare - wrong.len(), value)?);
        wrong.sort_unstable();
        points.retain(|(point, _)| wrong.binary_search(point).is_err());
    }
    Some(wrong)
}
