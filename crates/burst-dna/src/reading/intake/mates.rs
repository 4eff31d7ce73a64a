//! Finding the two reads of a pair by their names.

use crate::bases::Base;
use crate::files::SHORTEST_MATE;
use std::collections::{HashMap, VecDeque};

/// A read waits for its mate until so many further reads have come. Two files stay that nearly in
/// step even if a filter has taken some reads out of one.
const MOST_WAITING: usize = 1 << 13;

/// No sequencer that reads pairs has more cycles, so a longer read does not wait.
const LONGEST_MATE: usize = 1000;

/// A read as the sequencer wrote it.
#[derive(Debug)]
pub(in crate::reading) struct Raw {
    pub(in crate::reading) bases: Vec<Base>,
    /// A quality for each base, on Phred's scale.
    pub(in crate::reading) qualities: Option<Vec<u8>>,
}

/// What a sequencer has read of one molecule.
#[derive(Debug)]
pub(in crate::reading) enum Reading {
    Single(Vec<Base>),
    Pair([Raw; 2]),
}

/// The reads that wait for their mates.
#[derive(Debug, Default)]
pub(super) struct Mates {
    /// The last reads with their names, the oldest first. One that has met its mate leaves `None`.
    queue: VecDeque<Option<(String, Raw)>>,
    /// How many reads have left the front of the queue.
    passed: usize,
    /// For the name of each waiting read, how many reads entered the queue before it.
    numbers: HashMap<String, usize>,
}

impl Mates {
    /// Takes `read`, and gives its pair if that is now complete. Otherwise it may give a read that
    /// has no mate.
    pub(super) fn add(&mut self, name: &str, read: Raw) -> Option<Reading> {
        if !(SHORTEST_MATE..=LONGEST_MATE).contains(&read.bases.len()) {
            return Some(Reading::Single(read.bases));
        }
        if let Some(number) = self.numbers.remove(name) {
            let (_, first) = self.queue[number - self.passed].take()?;
            return Some(Reading::Pair([first, read]));
        }
        self.numbers.insert(name.into(), self.passed + self.queue.len());
        self.queue.push_back(Some((name.into(), read)));
        if self.queue.len() <= MOST_WAITING {
            return None;
        }
        self.passed += 1;
        let (name, oldest) = self.queue.pop_front()??;
        self.numbers.remove(&name);
        Some(Reading::Single(oldest.bases))
    }

    /// The reads that are still waiting.
    pub(super) fn into_singles(self) -> impl Iterator<Item = Reading> {
        self.queue.into_iter().flatten().map(|(_, read)| Reading::Single(read.bases))
    }
}
