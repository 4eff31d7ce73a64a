//! The name of a shard, which picks its block's coset and its scrambling.

use burst_core::noise::{STRIDE, mix, unmix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub u64);

impl Name {
    /// The name of the data at `place` in the group with this key.
    #[inline]
    pub fn of_data(key: u64, place: u32) -> Self {
        Self(key.wrapping_add(place.into()))
    }

    /// The name of the shard at `place`, one of `count` parity shards.
    #[inline]
    pub fn of_parity(key: u64, place: u32, count: u16) -> Self {
        Self(Self::of_data(key, place).0.wrapping_add(u64::from(count) << 32))
    }

    /// The only name whose [`mask`](Self::mask) begins with these 64 bits.
    #[inline]
    pub fn from_mask(mask: u64) -> Self {
        Self(unmix(mask))
    }

    #[inline]
    fn word(self, index: u64) -> u64 {
        mix(self.0.wrapping_add(index.wrapping_mul(STRIDE)))
    }

    /// What a bare block's CRC is xored with.
    #[inline]
    pub fn mask(self) -> u128 {
        u128::from(self.word(0)) | u128::from(self.word(1)) << 64
    }

    /// Scrambles a shard, or unscrambles it.
    #[inline(always)]
    pub fn scramble(self, shard: &mut [u8]) {
        let (words, rest) = shard.as_chunks_mut();
        let last = self.word(2 + words.len() as u64).to_le_bytes();
        for (word, index) in words.iter_mut().zip(2..) {
            *word = (u64::from_le_bytes(*word) ^ self.word(index)).to_le_bytes();
        }
        rest.iter_mut().zip(last).for_each(|(byte, key)| *byte ^= key);
    }
}
