//! Words with gaps, a machine word at a time, with any picker.

use super::picker::Picker;
use crate::sink::{Sink, copy_words, make_room, write_le};
use crate::span::Span;
use crate::word::{Bits, Word};
use alloc::vec::Vec;

/// The gaps in words of one length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Places {
    pub(crate) len: usize,
    pub(crate) filled: usize,
    /// The index of each machine word that has a gap or is the last, and its bits that are no gaps.
    pub(crate) words: Vec<(usize, u64)>,
}

#[inline(always)]
pub(crate) fn open_gaps(picker: impl Picker, gaps: &Places, bits: &Bits, out: &mut Word) {
    out.clear();
    let (span, base) = (Span::new(bits), make_room(out, gaps.len));
    let (mut done, mut from) = (0, 0);
    // SAFETY: the indices ascend to that of the word's last machine word, so each is written once,
    // within the room.
    unsafe {
        for &(index, mask) in &gaps.words {
            if index > done {
                copy_words(span.slice(from..from + 64 * (index - done)), base.add(8 * done));
                from += 64 * (index - done);
            }
            write_le(base.add(8 * index), picker.deposit(span.peek(from), mask));
            (done, from) = (index + 1, from + mask.count_ones() as usize);
        }
        out.set_len(gaps.len);
    }
}

#[inline(always)]
pub(crate) fn close_gaps(picker: impl Picker, gaps: &Places, word: &Bits, out: &mut Word) {
    let (span, mut sink) = (Span::new(word), Sink::new(out, gaps.filled));
    let mut done = 0;
    for &(index, mask) in &gaps.words {
        if index > done {
            sink.copy(span.slice(64 * done..64 * index));
        }
        let bits = if 64 * index + 64 <= span.len() {
            // SAFETY: the condition puts that machine word inside the span.
            unsafe { span.whole(index) }
        } else {
            span.peek(64 * index)
        };
        sink.push_exact(picker.extract(bits, mask), mask.count_ones() as usize);
        done = index + 1;
    }
}
