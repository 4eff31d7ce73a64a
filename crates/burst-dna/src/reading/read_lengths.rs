//! The median and the like of the lengths of some reads.

/// Whether a read of `length` bases may be of a strand that has so many as `strand`.
pub(super) fn is_near(length: usize, strand: usize) -> bool {
    length.abs_diff(strand) <= strand / 8
}

/// The lengths of some reads, the shortest first. If there are none, each figure is 0.
#[derive(Clone, Debug)]
pub(super) struct ReadLengths(Vec<usize>);

impl FromIterator<usize> for ReadLengths {
    fn from_iter<I: IntoIterator<Item = usize>>(lengths: I) -> Self {
        let mut lengths: Vec<usize> = lengths.into_iter().collect();
        lengths.sort_unstable();
        Self(lengths)
    }
}

impl ReadLengths {
    pub(super) fn all(&self) -> &[usize] {
        &self.0
    }

    /// The length that so many `percent` of the reads do not pass.
    pub(super) fn percentile(&self, percent: usize) -> usize {
        self.0.get(self.0.len() * percent / 100).copied().unwrap_or(0)
    }

    pub(super) fn median(&self) -> usize {
        self.percentile(50)
    }

    /// How far the lower quartile is from the upper one.
    pub(super) fn span_of_middle_half(&self) -> usize {
        self.percentile(75) - self.percentile(25)
    }

    /// The mean of the lengths between the quartiles, rounded.
    pub(super) fn mean_of_middle_half(&self) -> usize {
        let quarter = self.0.len() / 4;
        let middle = &self.0[quarter..self.0.len() - quarter];
        (middle.iter().sum::<usize>() + middle.len() / 2) / middle.len().max(1)
    }
}
