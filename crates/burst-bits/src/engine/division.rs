//! A CRC register 64 steps at a time, with any way to take those steps.

use crate::divider::Divider;
use crate::span::{Span, eight_bytes, low_mask};
use crate::word::Bits;
use burst_core::polynomial::low_bits;
use core::ops::ControlFlow;

/// Is told a place where the window fits, and the register there.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(usize, u128) -> ControlFlow<()>;

pub(crate) trait Steps: Copy {
    /// The quotient and the remainder of 64 steps from a register that holds `word`.
    fn divide(self, word: u64) -> (u64, u128);

    /// The register after `words`, if it held `register` before them.
    #[inline(always)]
    fn run(self, register: u128, words: &[[u8; 8]]) -> u128 {
        self.run_singly(register, words)
    }

    #[inline(always)]
    fn run_singly(self, mut register: u128, words: &[[u8; 8]]) -> u128 {
        for word in words {
            register = register >> 64 ^ self.divide(register as u64 ^ u64::from_le_bytes(*word)).1;
        }
        register
    }

    /// The quotient and the register after 1 to 64 steps, from `low` with `high` above it.
    #[inline(always)]
    fn take(self, low: u64, high: u128, count: usize) -> (u64, u128) {
        let (quotient, remainder) = self.divide(low << (64 - count));
        (quotient >> (64 - count), remainder ^ high << (64 - count) ^ u128::from(low) >> count)
    }
}

/// Eight tables at once.
impl Steps for &Divider {
    #[inline(always)]
    fn divide(self, word: u64) -> (u64, u128) {
        let of_byte = |byte: usize| self.quotients[usize::from((word >> (8 * byte)) as u8)];
        let quotient = (0..8).fold(0, |sum, byte| sum ^ of_byte(byte) << (8 * byte));
        (quotient, self.remainder_by_table(word))
    }
}

#[inline(always)]
fn after_few(steps: impl Steps, register: u128, bits: u64, count: usize) -> u128 {
    match count {
        0 => register,
        _ => steps.take(register as u64 ^ bits & low_mask(count), register >> 64, count).1,
    }
}

#[inline(always)]
pub(crate) fn divide(steps: impl Steps, register: u128, bits: &Bits) -> u128 {
    let span = Span::new(bits);
    let (bytes, head) = span.raw();
    let lead = (head.wrapping_neg() % 8).min(span.len());
    let (bytes, len) = (&bytes[head.div_ceil(8)..], span.len() - lead);
    let register = after_few(steps, register, span.peek(0), lead);
    let register = steps.run(register, &bytes.as_chunks().0[..len / 64]);
    after_few(steps, register, eight_bytes(bytes, len / 64 * 8), len % 64)
}

/// A window on its way along a word.
#[derive(Clone, Copy)]
struct Slide<S> {
    steps: S,
    width: usize,
    /// The register's bits that are zero where the window fits.
    spare: usize,
}

impl<S: Steps> Slide<S> {
    /// The quotient and the register after `count` bits have left the window and as many have come.
    #[inline(always)]
    fn by(self, register: u128, [front, back]: [u64; 2], count: usize) -> (u64, u128) {
        let fed = u128::from(front & low_mask(count))
            ^ u128::from(back & low_mask(count)) << (self.width % 128);
        let (low, high) = match self.spare {
            ..64 => ((fed as u64) << self.spare, fed >> ((64 - self.spare) % 64)),
            _ => (0, fed << ((self.spare - 64) % 64)),
        };
        self.steps.take(register as u64 ^ low, register >> 64 ^ high, count)
    }

    /// Which of the `count` places of a step fit. The window fits where the next `spare` bits of the
    /// quotient are zero, and the quotient goes on with as many zeros as the register `after` begins with.
    fn fits(self, quotient: u64, after: u128, count: usize) -> u64 {
        let (mut inside, mut have) = (!quotient & low_mask(count), 1);
        while have < self.spare && inside != 0 {
            let more = have.min(self.spare - have);
            (inside, have) = (inside & inside.checked_shr(more as u32).unwrap_or(0), have + more);
        }
        let first = 64 - quotient.leading_zeros() as usize;
        let end = (count + after.trailing_zeros() as usize + 1).saturating_sub(self.spare);
        inside | low_mask(end.min(count)) & !low_mask(first)
    }
}

#[inline(always)]
pub(crate) fn each_fit(
    (steps, degree): (impl Steps, usize),
    mut register: u128,
    width: usize,
    [front, back]: [&Bits; 2],
    visit: Visit<'_>,
) -> ControlFlow<()> {
    let (front, back) = (Span::new(front), Span::new(back));
    let slide = Slide { steps, width, spare: degree - width };
    // So many zeros in a row fill a lane of this many bits, which is quick to test.
    let lane = 1 << slide.spare.div_ceil(2).min(16).ilog2();
    let (lows, mut fitted) = (u64::MAX / low_mask(lane), false);
    let mut at = 0;
    while at < front.len() {
        let (fed, count) = ([front.peek(at), back.peek(at)], (front.len() - at).min(64));
        let (quotient, after) = match count {
            64 => slide.by(register, fed, 64),
            _ => slide.by(register, fed, count),
        };
        let has_empty_lane = quotient.wrapping_sub(lows) & !quotient & lows << (lane - 1) != 0;
        let mut fits = 0;
        if count < 64 || has_empty_lane || after as u64 & low_mask(lane) == 0 {
            fits = slide.fits(quotient, after, count);
            let mut firsts = fits & !(fits << 1 | u64::from(fitted));
            while firsts != 0 {
                let offset = firsts.trailing_zeros() as usize;
                let there = if offset == 0 { register } else { slide.by(register, fed, offset).1 };
                visit(at + offset, there)?;
                firsts &= firsts - 1;
            }
        }
        (register, at, fitted) = (after, at + count, fits >> (count - 1) & 1 == 1);
    }
    match register & low_bits(slide.spare) == 0 && !fitted {
        true => visit(at, register),
        false => ControlFlow::Continue(()),
    }
}
