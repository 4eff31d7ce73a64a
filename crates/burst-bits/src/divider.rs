//! What the kernels need to know of a CRC polynomial.
//!
//! A register is read here as a polynomial in x = 1/z, so that bit k is the coefficient of x^k and
//! the modulus G has the constant term 1. A step adds a multiple of G that clears the lowest bits,
//! and shifts them out. That multiplier is the step's *quotient*.

use alloc::boxed::Box;
use burst_core::polynomial::Modulus;
use core::fmt;

/// Entry `[i][byte]` is half of what 64 steps make of `byte` as the register's byte `i`.
type Tables = [[u64; 256]; 8];

/// A modulus with its tables. They take 18 KiB up to degree 64, and 34 KiB above.
#[derive(Clone)]
pub struct Divider {
    pub(crate) modulus: Modulus,
    low: Box<Tables>,
    high: Option<Box<Tables>>,
    /// The quotient of 64 steps from each value of the lowest byte. Entry 1 is the inverse of G.
    pub(crate) quotients: Box<[u64; 256]>,
    /// x^(64i − 256), which moves machine word `i` of 32 bytes into the next 32.
    pub(crate) folds: [u128; 4],
}

/// The table of a linear function of a byte, from its values at the eight bits.
fn spanned(of_bit: impl Fn(usize) -> u64) -> [u64; 256] {
    let (basis, mut table): ([u64; 8], _) = (core::array::from_fn(of_bit), [0; 256]);
    for byte in 1..256_usize {
        table[byte] = table[byte & (byte - 1)] ^ basis[byte.trailing_zeros() as usize];
    }
    table
}

impl Divider {
    /// Makes the tables, which takes a few microseconds.
    pub fn new(modulus: Modulus) -> Self {
        // Entry k is x^(−k).
        let mut powers = [1; 257];
        for power in 1..powers.len() {
            powers[power] = modulus.times_z(powers[power - 1]);
        }
        let half = |shift: u32| {
            let table = |byte: usize| spanned(|bit| (powers[64 - 8 * byte - bit] >> shift) as u64);
            Box::new(core::array::from_fn(table))
        };
        let inverse = (0..64).fold(0, |inverse, step| inverse | (powers[step] as u64 & 1) << step);
        Self {
            modulus,
            low: half(0),
            high: (modulus.degree() > 64).then(|| half(64)),
            quotients: Box::new(spanned(|bit| inverse << bit)),
            folds: core::array::from_fn(|word| powers[256 - 64 * word]),
        }
    }

    /// What 64 steps make of a register that holds `word`, by table.
    #[inline(always)]
    pub(crate) fn remainder_by_table(&self, word: u64) -> u128 {
        let half = |tables: &Tables| {
            let terms = word.to_le_bytes().into_iter().zip(tables);
            u128::from(terms.fold(0, |sum, (byte, table)| sum ^ table[usize::from(byte)]))
        };
        half(&self.low) | self.high.as_deref().map_or(0, half) << 64
    }
}

impl fmt::Debug for Divider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.modulus.coefficients())
    }
}
