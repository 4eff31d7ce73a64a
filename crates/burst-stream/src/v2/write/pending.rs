//! The bytes of the file that wait for their group to be closed.

use std::collections::VecDeque;

/// A group leaves while the next is waiting behind it. In one buffer, the waiting bytes would have
/// to move to the front each time, which copies the whole file once more. So each group has a buffer
/// of its own.
pub(super) struct Pending {
    /// The bytes in a full group.
    group_len: usize,
    /// None of them is empty.
    buffers: VecDeque<Vec<u8>>,
    /// An empty buffer, whose memory the next group takes.
    spare: Vec<u8>,
}

impl Pending {
    pub(super) fn new(group_len: usize) -> Self {
        Self { group_len, buffers: VecDeque::new(), spare: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.buffers.iter().map(Vec::len).sum()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.buffers.is_empty()
    }

    pub(super) fn push(&mut self, mut data: &[u8]) {
        while !data.is_empty() {
            match self.buffers.back_mut().filter(|last| last.len() < self.group_len) {
                Some(last) => {
                    let (fitting, rest) =
                        data.split_at(data.len().min(self.group_len - last.len()));
                    last.extend_from_slice(fitting);
                    data = rest;
                }
                None => self.buffers.push_back(std::mem::take(&mut self.spare)),
            }
        }
    }

    /// All the bytes, in several stretches.
    pub(super) fn stretches(&self) -> impl Iterator<Item = &[u8]> {
        self.buffers.iter().map(Vec::as_slice)
    }

    /// The first `count` bytes. If they are more than a full group, buffers are joined.
    pub(super) fn first(&mut self, count: usize) -> &[u8] {
        while self.buffers.front().is_some_and(|first| first.len() < count)
            && let Some(second) = self.buffers.remove(1)
        {
            self.buffers[0].extend_from_slice(&second);
        }
        self.buffers.front().map_or(&[], |first| &first[..count])
    }

    /// Removes the `count` bytes that [`first`](Self::first) has given.
    pub(super) fn remove_first(&mut self, count: usize) {
        let Some(mut first) = self.buffers.pop_front() else { return };
        first.drain(..count);
        if first.is_empty() {
            self.spare = first;
        } else {
            self.buffers.push_front(first);
        }
    }
}
