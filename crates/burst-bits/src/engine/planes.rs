//! Counting the ones at each position of many stretches of bytes, all positions at once.
//!
//! The counters are binary numbers, and a *plane* holds one digit of all of them. So adding is done
//! with the gates of a full adder, on whole planes.

/// The bytes whose positions are counted in one call. They are called a *strip*.
pub(crate) const STRIP: usize = 32;

/// A counter for each bit of a strip.
pub(crate) type Counters = [u8; 8 * STRIP];

/// Eight planes count to 255, and eight stretches are added at a time.
pub(crate) const MOST_STRETCHES: usize = 248;

/// The gates for planes of up to a strip's bytes.
pub(super) trait Gates: Copy {
    type Plane: Copy;

    /// The plane that `bytes` begin with.
    fn plane(self, bytes: &[u8]) -> Self::Plane;

    fn xor(self, one: Self::Plane, other: Self::Plane) -> Self::Plane;
    fn and(self, one: Self::Plane, other: Self::Plane) -> Self::Plane;
}

/// The gates on four machine words.
#[derive(Clone, Copy)]
pub(super) struct LimbGates;

impl Gates for LimbGates {
    type Plane = [u64; 4];

    #[inline(always)]
    fn plane(self, bytes: &[u8]) -> [u64; 4] {
        let limbs = bytes[..STRIP].as_chunks().0;
        core::array::from_fn(|limb| u64::from_le_bytes(limbs[limb]))
    }

    #[inline(always)]
    fn xor(self, one: [u64; 4], other: [u64; 4]) -> [u64; 4] {
        core::array::from_fn(|limb| one[limb] ^ other[limb])
    }

    #[inline(always)]
    fn and(self, one: [u64; 4], other: [u64; 4]) -> [u64; 4] {
        core::array::from_fn(|limb| one[limb] & other[limb])
    }
}

/// The eight planes of the counters, the lowest first.
struct Planes<G: Gates> {
    gates: G,
    digits: [G::Plane; 8],
}

impl<G: Gates> Planes<G> {
    /// Adds two planes at this `digit`, and returns the carries.
    #[inline(always)]
    fn add_pair(&mut self, digit: usize, one: G::Plane, other: G::Plane) -> G::Plane {
        let gates = self.gates;
        let own = self.digits[digit];
        let half = gates.xor(one, other);
        self.digits[digit] = gates.xor(own, half);
        // The two carries never come together.
        gates.xor(gates.and(one, other), gates.and(own, half))
    }

    /// Adds a plane at this `digit`, and passes the carries on.
    #[inline(always)]
    fn add(&mut self, digit: usize, mut plane: G::Plane) {
        for own in &mut self.digits[digit..] {
            (*own, plane) = (self.gates.xor(*own, plane), self.gates.and(*own, plane));
        }
    }

    /// Adds the four planes that lie `period` bytes apart in `bytes`. Returns the carries, which are
    /// worth four.
    #[inline(always)]
    fn add_four(&mut self, bytes: &[u8], period: usize) -> G::Plane {
        let gates = self.gates;
        let first = self.add_pair(0, gates.plane(bytes), gates.plane(&bytes[period..]));
        let second =
            self.add_pair(0, gates.plane(&bytes[2 * period..]), gates.plane(&bytes[3 * period..]));
        self.add_pair(1, first, second)
    }
}

/// Counts the ones of the planes that begin at each multiple of `period` in `bytes`. Those are at
/// most [`MOST_STRETCHES`], and zeros follow the last byte.
#[inline(always)]
pub(super) fn count<G: Gates>(gates: G, mut bytes: &[u8], period: usize) -> [G::Plane; 8] {
    // Knowing that the multiples of the period cannot overflow spares the loop its checks.
    let period = period.min(u16::MAX.into());
    let mut planes = Planes { gates, digits: [gates.plane(&[0; STRIP]); 8] };
    while let Some(eight) = bytes.get(..7 * period + period.max(STRIP)) {
        let first = planes.add_four(eight, period);
        let second = planes.add_four(&eight[4 * period..], period);
        let carries = planes.add_pair(2, first, second);
        planes.add(3, carries);
        bytes = &bytes[8 * period..];
    }
    if let Some(four) = bytes.get(..3 * period + period.max(STRIP)) {
        let carries = planes.add_four(four, period);
        planes.add(2, carries);
        bytes = &bytes[4 * period..];
    }
    while !bytes.is_empty() {
        let plane =
            if bytes.len() >= STRIP { gates.plane(bytes) } else { gates.plane(&padded(bytes)) };
        planes.add(0, plane);
        bytes = bytes.get(period..).unwrap_or_default();
    }
    planes.digits
}

#[cold]
fn padded(rest: &[u8]) -> [u8; STRIP] {
    let mut padded = [0; STRIP];
    padded[..rest.len()].copy_from_slice(rest);
    padded
}
