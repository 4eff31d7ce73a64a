//! Moving a message apart around fixed places, and together again.

use crate::engine::dispatch;
use crate::engine::gapped::Places;
use crate::span::low_mask;
use crate::word::{Bits, Word};
use alloc::collections::BTreeMap;

/// Fixed places in words of one length, such as those of parity bits.
///
/// ```
/// use burst_bits::{Bits, Gaps, Word};
///
/// let (gaps, mut word) = (Gaps::new(8, [0, 1, 3]), Word::new());
/// gaps.open(&Bits::from_slice(&[0xff])[..5], &mut word);
/// assert_eq!(word.as_raw_slice(), [0b1111_0100]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gaps(Places);

impl Gaps {
    /// The `places`, in any order, of a word of `len` bits.
    pub fn new(len: usize, places: impl IntoIterator<Item = usize>) -> Self {
        let last = len.checked_sub(1).map(|last| (last / 64, low_mask(last % 64 + 1)));
        let mut words = BTreeMap::from_iter(last);
        let mut filled = len;
        for place in places {
            assert!(place < len, "position outside the word");
            let kept = words.entry(place / 64).or_insert(u64::MAX);
            filled -= (*kept >> (place % 64) & 1) as usize;
            *kept &= !(1 << (place % 64));
        }
        Self(Places { len, filled, words: words.into_iter().collect() })
    }

    /// How many bits of a word are not gaps.
    #[inline]
    pub fn filled(&self) -> usize {
        self.0.filled
    }

    /// Sets `out` to the word that has zeros in the gaps and `bits` around them.
    pub fn open(&self, bits: &Bits, out: &mut Word) {
        assert!(bits.len() == self.0.filled, "the bits do not fill the word");
        let Self(places) = self;
        dispatch!(open_gaps(places, bits, out));
    }

    /// Undoes [`open`](Self::open): appends to `out` the bits of `word` that are in no gap.
    pub fn close(&self, word: &Bits, out: &mut Word) {
        assert!(word.len() == self.0.len, "the word has another length");
        let Self(places) = self;
        dispatch!(close_gaps(places, word, out));
    }
}
