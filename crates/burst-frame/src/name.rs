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

    /// The name's sequence of random words. The mask takes the first two, and scrambling the rest.
    #[inline(always)]
    fn words_from(self, index: u64) -> impl FnMut() -> u64 {
        let mut state = self.0.wrapping_add(index.wrapping_mul(STRIDE));
        move || {
            let word = mix(state);
            state = state.wrapping_add(STRIDE);
            word
        }
    }

    /// What a bare block's CRC is xored with.
    #[inline]
    pub fn mask(self) -> u128 {
        let mut next_word = self.words_from(0);
        let low = next_word();
        u128::from(low) | u128::from(next_word()) << 64
    }

    /// Scrambles a shard, or unscrambles it.
    #[inline(always)]
    pub fn scramble(self, shard: &mut [u8]) {
        let mut next_word = self.words_from(2);
        let (words, rest) = shard.as_chunks_mut();
        for word in words {
            *word = (u64::from_le_bytes(*word) ^ next_word()).to_le_bytes();
        }
        for (byte, key) in rest.iter_mut().zip(next_word().to_le_bytes()) {
            *byte ^= key;
        }
    }
}
