//! Balls of short words, as numbers.
//!
//! A received word is its bits, the first lowest, under a leading 1 that gives its length.

use crate::count::cosets::{Member, with_bits};
use burst_codes::{BurstChannel, BurstCode, Shape};

pub(super) fn number_and_length(received: u64) -> (u64, usize) {
    let length = received.ilog2();
    (received ^ 1 << length, length as usize)
}

/// Visits what one burst makes of `sent`, some words more than once.
#[inline]
fn after_one(channel: &dyn BurstChannel, shapes: &[Shape], sent: u64, visit: &mut impl FnMut(u64)) {
    let (number, length) = number_and_length(sent);
    with_bits(number, length, |word| {
        for shape in shapes {
            for start in shape.starts(length) {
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
    mut visit: impl FnMut(u64),
) {
    let (sent, channel) = (u64::from(member.number) | 1 << code.length(), code.channel());
    visit(sent);
    let mut latest = Vec::new();
    for _ in 1..channel.most_bursts() {
        for word in std::mem::take(&mut latest).into_iter().chain([sent]) {
            after_one(channel, shapes, word, &mut |received| latest.push(received));
        }
        latest.sort_unstable();
        latest.dedup();
    }
    latest.into_iter().chain([sent]).for_each(|word| after_one(channel, shapes, word, &mut visit));
}

/// One bit for each received word. All are clear between cosets.
pub(super) struct Marks {
    bits: Vec<u64>,
    /// The machine words to clear, until there are so many that clearing all is quicker.
    touched: Vec<u32>,
    ball: Vec<u64>,
}

impl Marks {
    pub(super) fn new(longest: usize) -> Self {
        Self {
            bits: vec![0; (2_usize << longest).div_ceil(64)],
            touched: Vec::new(),
            ball: Vec::new(),
        }
    }

    /// The first word of `coset` whose ball meets an earlier one's, and a word where they meet.
    pub(super) fn first_overlap(
        &mut self,
        code: &dyn BurstCode,
        shapes: &[Shape],
        coset: &[Member],
    ) -> Option<(Member, u64)> {
        let few = self.bits.len() / 16;
        let found =
            coset.iter().find_map(|&member| {
                self.ball.clear();
                for_each_received(code, shapes, member, |received| self.ball.push(received));
                // All are tested before any is set, so that a word does not meet itself.
                if let Some(&shared) = self.ball.iter().find(|&&received| {
                    self.bits[received as usize / 64] >> (received % 64) & 1 == 1
                }) {
                    return Some((member, shared));
                }
                for received in &self.ball {
                    self.bits[*received as usize / 64] |= 1 << (received % 64);
                }
                if self.touched.len() <= few {
                    self.touched.extend(self.ball.iter().map(|received| (received / 64) as u32));
                }
                None
            });
        if self.touched.len() > few {
            self.bits.fill(0);
        }
        self.touched.drain(..).for_each(|index| self.bits[index as usize] = 0);
        found
    }
}
