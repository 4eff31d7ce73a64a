//! Many short lists of numbers, stored one after another.

/// Lists of numbers. All of them together have fewer than 2^32 entries.
#[derive(Clone, Debug)]
pub struct Lists {
    /// Where each list begins in `entries`, and then where the last one ends.
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lists {
    /// No lists yet, with room for so many `entries`.
    pub fn with_capacity(entries: usize) -> Self {
        Self { entries: Vec::with_capacity(entries), ..Self::default() }
    }

    /// Adds a list at the end.
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.entries.extend(list);
        self.starts.push(u32::try_from(self.entries.len()).expect("callers limit the entries"));
    }

    /// The list with this number.
    #[inline]
    pub fn get(&self, list: u32) -> &[u32] {
        let start = self.starts[list as usize];
        let end = self.starts[list as usize + 1];
        &self.entries[start as usize..end as usize]
    }

    /// The lists in order.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.entries[ends[0] as usize..ends[1] as usize])
    }

    /// How many lists there are.
    pub fn count(&self) -> u32 {
        (self.starts.len() - 1) as u32
    }

    /// How many entries all the lists have together.
    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    /// For each number below `end`, the lists that hold it, ascending.
    pub(crate) fn inverted(&self, end: u32) -> Self {
        // A counting sort. `starts` first holds where each new list ends, and moves to where that
        // list begins while the list is filled from the back.
        let mut starts = vec![0_u32; end as usize + 1];
        for &entry in &self.entries {
            starts[entry as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![0; self.entries.len()];
        for list in (0..self.count()).rev() {
            for &entry in self.get(list) {
                starts[entry as usize] -= 1;
                entries[starts[entry as usize] as usize] = list;
            }
        }
        Self { starts, entries }
    }
}
