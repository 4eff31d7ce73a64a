//! What stands before the file in the data strands.

use xxhash_rust::xxh64::Xxh64;

const VERSION: u8 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    /// The strands in the pool, and the bytes in the file.
    pub(crate) strands: u32,
    pub(crate) size: u32,
    pub(crate) check: u64,
}

impl Header {
    pub(crate) const LEN: usize = 17;

    /// The bytes before the check.
    const FIELDS_LEN: usize = 9;

    /// `file` has fewer than 2^32 bytes.
    pub(crate) fn of(file: &[u8], strands: u32) -> Self {
        let (header, mut hash) =
            (Self { strands, size: file.len() as u32, check: 0 }, Xxh64::new(0));
        hash.update(&header.to_bytes()[..Self::FIELDS_LEN]);
        hash.update(file);
        Self { check: hash.digest(), ..header }
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        [
            &[VERSION][..],
            &self.strands.to_le_bytes(),
            &self.size.to_le_bytes(),
            &self.check.to_le_bytes(),
        ]
        .concat()
    }

    /// The header at the start of `data`, and the bytes that it says are the file.
    pub(crate) fn split(data: &[u8]) -> Option<(Self, &[u8])> {
        let (strands, rest) = data.strip_prefix(&[VERSION])?.split_first_chunk()?;
        let (size, rest) = rest.split_first_chunk()?;
        let (check, rest) = rest.split_first_chunk()?;
        let header = Self {
            strands: u32::from_le_bytes(*strands),
            size: u32::from_le_bytes(*size),
            check: u64::from_le_bytes(*check),
        };
        Some((header, rest.get(..header.size as usize)?))
    }
}
