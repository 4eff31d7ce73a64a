//! Bare blocks and pieces: data, and one CRC whose coset tells which data it is.

use crate::name::Name;
use burst_core::polynomial::{Divide, Modulus};

/// A shard of a bare block is a multiple of this many bytes.
pub const SHARD_STEP: usize = 64;

/// The burst size in bits, unless a wider one is asked for.
pub const STANDARD_BURST: usize = 24;

/// A CRC has at least this many bits more than its burst.
const SPARE_BITS: usize = 40;

pub const STANDARD_MODULUS: Modulus = Modulus::of_degree(Sizes::new(0, STANDARD_BURST).degree);

pub const PIECE_MARKER: [u8; 2] = [0xd3, 0x5a];

/// The marker and the length.
pub const PIECE_HEAD: usize = PIECE_MARKER.len() + 1;

/// The most data in a piece.
pub const MAX_PIECE: usize = 255;

/// The sizes of bare blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    /// A shard's bytes.
    pub shard: usize,
    /// The CRC's bits.
    pub degree: usize,
    /// The widest edit that is repaired, in bits.
    pub burst: usize,
}

impl Sizes {
    pub const fn new(shard: usize, burst: usize) -> Self {
        Self { shard, degree: (burst + SPARE_BITS).next_multiple_of(8), burst }
    }

    /// The description in a beacon.
    pub const fn to_bytes(self) -> [u8; 3] {
        [(self.shard / SHARD_STEP) as u8, self.degree as u8, self.burst as u8]
    }

    /// The sizes with this description, if they are within the format's limits.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [steps, degree, burst] = <[u8; 3]>::try_from(bytes).ok()?.map(usize::from);
        let is_valid = steps > 0
            && (64..=104).contains(&degree)
            && degree.is_multiple_of(8)
            && (1..=64.min(degree - 8)).contains(&burst);
        is_valid.then_some(Self { shard: steps * SHARD_STEP, degree, burst })
    }
}

fn write_checked(
    crc: &impl Divide,
    register: u128,
    name: Name,
    data: &mut [u8],
    out: &mut impl FnMut(&[u8]),
) {
    name.scramble(data);
    out(data);
    let check = crc.extend(register, data) ^ name.mask();
    out(&check.to_le_bytes()[..crc.modulus().degree() / 8]);
}

/// Writes the block of `shard`, which is left scrambled.
pub fn write_block(crc: &impl Divide, name: Name, shard: &mut [u8], out: &mut impl FnMut(&[u8])) {
    write_checked(crc, crc.modulus().start(), name, shard, out);
}

/// The marker and the length of a piece with `len` bytes of data.
pub fn piece_head(len: usize) -> [u8; PIECE_HEAD] {
    [PIECE_MARKER[0], PIECE_MARKER[1], len as u8]
}

/// The register before the data of a piece. A piece counts as the end of a word of one fixed
/// length, so that one code serves pieces of all lengths.
pub fn piece_register(crc: &impl Divide, len: usize) -> u128 {
    let after_zeros = crc.extend(crc.modulus().start(), &[0; MAX_PIECE][len..]);
    crc.extend(after_zeros, &piece_head(len))
}

/// Writes the piece of 1 to [`MAX_PIECE`] bytes of `data`, which is left scrambled.
pub fn write_piece(crc: &impl Divide, name: Name, data: &mut [u8], out: &mut impl FnMut(&[u8])) {
    out(&piece_head(data.len()));
    write_checked(crc, piece_register(crc, data.len()), name, data, out);
}
