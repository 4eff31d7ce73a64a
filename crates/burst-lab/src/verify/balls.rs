//! Balls of short words, as numbers.
//!
//! A received word is its bits, the first lowest, under a leading 1 that gives its length.

use crate::count::cosets::{Member, with_bits};
use crate::lab::Stage;
use burst_codes::{BurstChannel, BurstCode, Shape};
use std::collections::HashMap;

pub(super) fn number_and_length(received: u64) -> (u64, usize) {
    let length = received.ilog2();
    (received ^ 1 << length, length as usize)
}

/// Visits what one burst that begins before `end` makes of `sent`, some words more than once.
#[inline]
fn after_one(
    channel: &dyn BurstChannel,
    shapes: &[Shape],
    (sent, end): (u64, usize),
    visit: &mut impl FnMut(u64),
) {
    let (number, length) = number_and_length(sent);
    with_bits(number, length, |word| {
        for shape in shapes {
            for start in shape.starts(length).take(end) {
                channel.bursts_at(word, shape.change(), start, &mut |burst| {
                    let end = burst.start().saturating_add(burst.removed());
                    // A burst outside the word or its shape is the channel's mistake.
                    if end <= length && burst.change() == shape.change() {
                        let rest = (sent >> end) << burst.inserted() | burst.inserted_bits() as u64;
                        visit(rest << burst.start() | sent & ((1 << burst.start()) - 1));
                    }
                });
            }
        }
    });
}

/// Visits the word itself and its whole ball, some words more than once.
#[inline]
pub(super) fn for_each_received(
    code: &dyn BurstCode,
    shapes: &[Shape],
    member: Member,
    visit: impl FnMut(u64),
) {
    for_early_bursts(code, shapes, (member, usize::MAX), visit);
}

/// As [`for_each_received`], but it may leave out the words that agree with the sent one up to `end`.
#[inline]
fn for_early_bursts(
    code: &dyn BurstCode,
    shapes: &[Shape],
    (member, end): (Member, usize),
    mut visit: impl FnMut(u64),
) {
    let (sent, channel) = (u64::from(member.number) | 1 << code.length(), code.channel());
    visit(sent);
    let mut latest = Vec::new();
    for _ in 1..channel.most_bursts() {
        for word in std::mem::take(&mut latest).into_iter().chain([sent]) {
            after_one(channel, shapes, (word, usize::MAX), &mut |received| latest.push(received));
        }
        latest.sort_unstable();
        latest.dedup();
    }
    latest.into_iter().for_each(|word| after_one(channel, shapes, (word, usize::MAX), &mut visit));
    after_one(channel, shapes, (sent, end), &mut visit);
}

/// One bit for each received word that begins with given bits. All are clear between passes.
pub(super) struct Marks {
    bits: Vec<u64>,
    /// How many first bits are given. Each of their values takes a pass over the coset.
    prefix_len: usize,
    /// The machine words to clear, until there are so many that clearing all is quicker.
    touched: Vec<u32>,
    ball: Vec<u64>,
}

impl Marks {
    /// For received words of up to `longest` bits.
    pub(super) fn new(longest: usize, prefix_len: usize) -> Self {
        let bits = vec![0; (2_usize << (longest - prefix_len)).div_ceil(64)];
        Self { bits, prefix_len, touched: Vec::new(), ball: Vec::new() }
    }

    /// The index of the first word of `coset` whose ball meets an earlier one's.
    pub(super) fn first_overlap(
        &mut self,
        code: &dyn BurstCode,
        shapes: &[Shape],
        coset: &[Member],
        stage: &Stage,
    ) -> Option<usize> {
        (0..1 << self.prefix_len).fold(None, |found, prefix| {
            self.pass(code, shapes, &coset[..found.unwrap_or(coset.len())], prefix, stage).or(found)
        })
    }

    fn pass(
        &mut self,
        code: &dyn BurstCode,
        shapes: &[Shape],
        coset: &[Member],
        prefix: u64,
        stage: &Stage,
    ) -> Option<usize> {
        let (few, shift, mask) =
            (self.bits.len() / 16, self.prefix_len, (1 << self.prefix_len) - 1);
        let found = coset.iter().zip(1_usize..).position(|(&member, count)| {
            if count.is_multiple_of(256) {
                stage.tick();
            }
            // A word that begins otherwise gets the prefix only from a burst that is no later than the difference.
            let end = match (u64::from(member.number) ^ prefix) & mask {
                0 => usize::MAX,
                difference => difference.trailing_zeros() as usize + 1,
            };
            self.ball.clear();
            for_early_bursts(code, shapes, (member, end), |received| {
                if received & mask == prefix {
                    self.ball.push(received >> shift);
                }
            });
            // All are tested before any is set, so that a word does not meet itself.
            if self.ball.iter().any(|&mark| self.bits[mark as usize / 64] >> (mark % 64) & 1 == 1) {
                return true;
            }
            for mark in &self.ball {
                self.bits[*mark as usize / 64] |= 1 << (mark % 64);
            }
            if self.touched.len() <= few {
                self.touched.extend(self.ball.iter().map(|mark| (mark / 64) as u32));
            }
            false
        });
        if self.touched.len() > few {
            self.bits.fill(0);
        }
        self.touched.drain(..).for_each(|index| self.bits[index as usize] = 0);
        found
    }
}

/// The first word in the ball of `second` that one of `earlier` can become too, and the first of those.
pub(super) fn first_shared(
    code: &dyn BurstCode,
    shapes: &[Shape],
    earlier: &[Member],
    second: Member,
    stage: &Stage,
) -> Option<(Member, u64)> {
    let mut ranks = HashMap::new();
    for_each_received(code, shapes, second, |received| {
        let rank = ranks.len();
        ranks.entry(received).or_insert(rank);
    });
    let shared = earlier.iter().filter_map(|&member| {
        let mut best = None;
        stage.tick();
        for_each_received(code, shapes, member, |received| {
            best = best
                .into_iter()
                .chain(ranks.get(&received).map(|&rank| (rank, member, received)))
                .min();
        });
        best
    });
    shared.min().map(|(_, member, received)| (member, received))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::count::cosets::Cosets;
    use crate::lab::Lab;
    use crate::spec_text::parse_spec;
    use burst_codes::Params;

    #[test]
    fn passes_by_prefix_find_the_same_overlap_as_one_pass() {
        let specs = [
            "With(Crc(model: Window, b: 2), (degree: 7))",
            "With(Crc(model: NonConsecutive, b: 3), (degree: 8))",
            "With(Times(Crc(model: Exact, b: 1), 2), (degree: 8))",
            "With(LevelIntersection([Vt, Crc(model: Exact, b: 3)]), (degree: 4, modulus: 5))",
        ];
        for text in specs {
            let (code, lab) = (
                parse_spec(text).unwrap().0.build(11, &Params::new().unchecked()).unwrap(),
                Lab::new(),
            );
            let (cosets, shapes, stage) =
                (Cosets::of(&code, &lab).unwrap(), code.channel().shapes(), lab.stage("", 1));
            let overlaps = |prefix_len| {
                let mut marks = Marks::new(14, prefix_len);
                Vec::from_iter(
                    cosets.iter().map(|coset| marks.first_overlap(&code, &shapes, coset, &stage)),
                )
            };
            let expected = overlaps(0);
            assert!(expected.iter().flatten().any(|&index| index > 1), "{text}");
            (1..=5).for_each(|prefix_len| assert_eq!(overlaps(prefix_len), expected, "{text}"));
        }
    }
}
