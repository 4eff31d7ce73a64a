//! The conflicts between orbits, as a graph. Two orbits are *neighbours* if a set of one conflicts
//! with a set of the other.

use crate::lists::Lists;
use crate::symmetry::Orbits;
use crate::system::SetSystem;

/// The neighbours are stored only if finding them all takes at most so many visits. There are
/// usually two to four visits for each neighbour, which then takes four bytes.
const MOST_VISITS_TO_STORE: u64 = 1 << 28;

/// Storing is given up at so many neighbours, which take 256 MB.
const MOST_STORED: usize = 1 << 26;

/// Larger systems leave no memory to store neighbours on every core.
const MOST_SETS_TO_STORE: u32 = 1 << 18;

/// The neighbours of each orbit. They are stored if they are few, and else found when asked for.
pub(crate) struct Graph<'a> {
    finder: Finder<'a>,
    stored: Option<Lists>,
    /// How many entries of lists have been read or handed out.
    pub(crate) work: u64,
}

impl<'a> Graph<'a> {
    /// The graph of `orbits`, for a search that will do so much `work` on it.
    pub(crate) fn new(system: &'a SetSystem, orbits: &'a Orbits, work: u64) -> Self {
        let mut finder = Finder::new(system, orbits);
        let visits: u64 = orbits.members.iter().map(|orbit| system.visits(orbit[0])).sum();
        let is_worth_storing = visits <= work.min(MOST_VISITS_TO_STORE);
        if is_worth_storing && system.sets.count() <= MOST_SETS_TO_STORE {
            let stored = finder.find_all();
            return Self { finder, stored, work: visits };
        }
        Self { finder, stored: None, work: 0 }
    }

    /// The neighbours of `orbit`, each once.
    #[inline]
    pub(crate) fn neighbours(&mut self, orbit: u32) -> &[u32] {
        let Some(stored) = &self.stored else {
            self.work += self.finder.visits(orbit);
            let found = self.finder.find(orbit);
            self.work += found.len() as u64;
            return found;
        };
        self.work += stored.get(orbit).len() as u64;
        stored.get(orbit)
    }

    /// The number of neighbours of `orbit` if they are stored, and else a number that grows with
    /// it.
    pub(crate) fn degree(&self, orbit: u32) -> u64 {
        match &self.stored {
            Some(stored) => stored.get(orbit).len() as u64,
            None => self.finder.visits(orbit),
        }
    }
}

/// Finds the neighbours of an orbit. By symmetry, its first set conflicts with all of them.
struct Finder<'a> {
    system: &'a SetSystem,
    orbits: &'a Orbits,
    /// Whether each orbit is among the neighbours that are being gathered. The last entry stands
    /// for the orbits that are left out, and is always set, so that those are never gathered.
    is_found: Vec<bool>,
    found: Vec<u32>,
}

impl<'a> Finder<'a> {
    fn new(system: &'a SetSystem, orbits: &'a Orbits) -> Self {
        let count = orbits.members.count() as usize;
        let mut is_found = vec![false; count];
        is_found.push(true);
        Self { system, orbits, is_found, found: vec![0; count + 1] }
    }

    fn visits(&self, orbit: u32) -> u64 {
        self.system.visits(self.orbits.members.get(orbit)[0])
    }

    fn find(&mut self, orbit: u32) -> &[u32] {
        let mut count = 0;
        self.is_found[orbit as usize] = true;
        self.system.for_each_conflict(self.orbits.members.get(orbit)[0], |set| {
            // A branch here would be mispredicted half of the time. So every orbit is written, and
            // a repeated one is overwritten by the next.
            let neighbour = self.orbits.orbit_of[set as usize];
            self.found[count] = neighbour;
            count += usize::from(!self.is_found[neighbour as usize]);
            self.is_found[neighbour as usize] = true;
        });
        self.is_found[orbit as usize] = false;
        for &neighbour in &self.found[..count] {
            self.is_found[neighbour as usize] = false;
        }
        &self.found[..count]
    }

    /// The neighbours of every orbit, unless they are too many to store.
    fn find_all(&mut self) -> Option<Lists> {
        let mut all = Lists::default();
        for orbit in 0..self.orbits.members.count() {
            let neighbours = self.find(orbit);
            if all.entries() + neighbours.len() > MOST_STORED {
                return None;
            }
            all.push(neighbours.iter().copied());
        }
        Some(all)
    }
}
