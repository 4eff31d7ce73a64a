//! The bytes that are ready to be handed out, and the holes among them.

use crate::report::{Fault, Report};
use std::collections::VecDeque;

#[derive(Default)]
pub(crate) struct Output {
    pub(crate) report: Report,
    pub(crate) keep_going: bool,
    pub(crate) max_hole: u64,
    /// How much of the file is settled, as data or as holes.
    settled: u64,
    has_hole: bool,
    /// Bytes to hand out from `handed` on, and runs of zeros with the offsets that they go before.
    ready: Vec<u8>,
    handed: usize,
    zeros: VecDeque<(usize, u64)>,
}

impl Output {
    pub(crate) fn settled(&self) -> u64 {
        self.settled
    }

    pub(crate) fn has_hole(&self) -> bool {
        self.has_hole
    }

    /// Takes the next bytes of the file.
    pub(crate) fn settle(&mut self, data: &[u8]) {
        self.settled = self.settled.saturating_add(data.len() as u64);
        self.report.recovered_bytes += data.len() as u64;
        if self.keep_going || !self.has_hole {
            self.ready.extend_from_slice(data);
        }
    }

    /// Makes a hole of all that has not come before `end`.
    pub(crate) fn give_up_to(&mut self, end: u64) {
        if end > self.settled {
            self.report.add(Fault::Lost(self.settled..end));
            if self.keep_going {
                self.zeros.push_back((self.ready.len(), end - self.settled));
            }
            (self.settled, self.has_hole) = (end, true);
        }
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> usize {
        let mut filled = 0;
        while let space @ [_, ..] = &mut buffer[filled..] {
            match self.zeros.front_mut() {
                Some((_, 0)) => drop(self.zeros.pop_front()),
                Some((offset, left)) if *offset == self.handed => {
                    let count = (*left).min(space.len() as u64);
                    space[..count as usize].fill(0);
                    *left -= count;
                    filled += count as usize;
                }
                None if self.handed == self.ready.len() => break,
                hole => {
                    let data =
                        &self.ready[self.handed..hole.map_or(self.ready.len(), |hole| hole.0)];
                    let count = data.len().min(space.len());
                    space[..count].copy_from_slice(&data[..count]);
                    self.handed += count;
                    filled += count;
                }
            }
        }
        if self.zeros.is_empty() && self.handed == self.ready.len() {
            self.ready.clear();
            self.handed = 0;
        }
        filled
    }
}
