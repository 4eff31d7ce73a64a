//! A CRC register 64 steps at a time, with any way to take those steps.

use crate::divider::Divider;
use crate::span::{Span, eight_bytes, low_mask};
use crate::word::Bits;
use burst_core::polynomial::low_bits;
use core::ops::ControlFlow;

/// Is told a place where the window fits, and the register there.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(usize, u128) -> ControlFlow<()>;

pub(crate) trait Steps: Copy {
    /// A register where these steps are quickest to reach it.
    type Held: Copy;

    fn hold(register: u128) -> Self::Held;
    fn release(held: Self::Held) -> u128;

    /// The quotient and the register after 64 steps, from `held` plus `low` with `high` above it.
    fn stride(self, held: Self::Held, low: u64, high: u128) -> (u64, Self::Held);

    /// The quotient and the remainder of 64 steps from a register that holds `word`.
    #[inline(always)]
    fn divide(self, word: u64) -> (u64, u128) {
        let (quotient, held) = self.stride(Self::hold(0), word, 0);
        (quotient, Self::release(held))
    }

    /// The register after `words`, if it held `register` before them.
    #[inline(always)]
    fn run(self, register: u128, words: &[[u8; 8]]) -> u128 {
        self.run_singly(register, words)
    }

    #[inline(always)]
    fn run_singly(self, register: u128, words: &[[u8; 8]]) -> u128 {
        let mut held = Self::hold(register);
        for word in words {
            held = self.stride(held, u64::from_le_bytes(*word), 0).1;
        }
        Self::release(held)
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
    type Held = u128;

    #[inline(always)]
    fn hold(register: u128) -> u128 {
        register
    }

    #[inline(always)]
    fn release(held: u128) -> u128 {
        held
    }

    #[inline(always)]
    fn stride(self, held: u128, low: u64, high: u128) -> (u64, u128) {
        let word = held as u64 ^ low;
        let of_byte = |byte: usize| self.quotients[usize::from((word >> (8 * byte)) as u8)];
        let quotient = (0..8).fold(0, |sum, byte| sum ^ of_byte(byte) << (8 * byte));
        (quotient, held >> 64 ^ high ^ self.remainder_by_table(word))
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
    /// What the bits that leave the window and those that come add to a register, and above its 64
    /// lowest.
    #[inline(always)]
    fn fed(self, front: u64, back: u64) -> (u64, u128) {
        let degree = self.width + self.spare;
        if degree <= 64 {
            // This is the same without wide shifts. A shift by 64 would overflow, so it takes two.
            let low = front << 1 << (self.spare - 1) ^ back << 1 << (degree - 1);
            let high = front >> (64 - self.spare) ^ back >> (64 - degree);
            return (low, high.into());
        }
        let fed = u128::from(front) ^ u128::from(back) << (self.width % 128);
        match self.spare {
            ..64 => ((fed as u64) << self.spare, fed >> ((64 - self.spare) % 64)),
            _ => (0, fed << ((self.spare - 64) % 64)),
        }
    }

    /// The quotient and the register `count` places on.
    #[inline(always)]
    fn by(self, register: u128, [front, back]: [u64; 2], count: usize) -> (u64, u128) {
        let (low, high) = self.fed(front & low_mask(count), back & low_mask(count));
        self.steps.take(register as u64 ^ low, register >> 64 ^ high, count)
    }

    /// Goes on from `at`, a multiple of 64, for as long as a quick test shows that nothing fits.
    #[inline(always)]
    fn skip(self, register: u128, [front, back]: [Span<'_>; 2], at: usize) -> (u128, usize) {
        // So many zeros in a row fill a lane of this many bits.
        let lane = 1 << self.spare.div_ceil(2).min(16).ilog2();
        let (lows, mut held, mut index) = (u64::MAX / low_mask(lane), S::hold(register), at / 64);
        while index < front.len().min(back.len()) / 64 {
            // SAFETY: the condition puts that machine word inside both.
            let (low, high) = unsafe { self.fed(front.whole(index), back.whole(index)) };
            let (quotient, after) = self.steps.stride(held, low, high);
            if quotient.wrapping_sub(lows) & !quotient & lows << (lane - 1) != 0
                || S::release(after) as u64 & low_mask(lane) == 0
            {
                break;
            }
            (held, index) = (after, index + 1);
        }
        (S::release(held), 64 * index)
    }

    /// Which of the `count` places of a step fit. The window fits where the next `spare` bits of
    /// the quotient are zero, and the quotient goes on with as many zeros as the register `after`
    /// begins with.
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
    let (mut at, mut fitted) = (0, false);
    while at < front.len() {
        let from = at;
        (register, at) = slide.skip(register, [front, back], at);
        fitted &= at == from;
        let (fed, count @ 1..) = ([front.peek(at), back.peek(at)], (front.len() - at).min(64))
        else {
            break;
        };
        let (quotient, after) = slide.by(register, fed, count);
        let fits = slide.fits(quotient, after, count);
        let mut firsts = fits & !(fits << 1 | u64::from(fitted));
        while firsts != 0 {
            let offset = firsts.trailing_zeros() as usize;
            let there = if offset == 0 { register } else { slide.by(register, fed, offset).1 };
            visit(at + offset, there)?;
            firsts &= firsts - 1;
        }
        (register, at, fitted) = (after, at + count, fits >> (count - 1) & 1 == 1);
    }
    if register & low_bits(slide.spare) == 0 && !fitted {
        visit(at, register)
    } else {
        ControlFlow::Continue(())
    }
}
