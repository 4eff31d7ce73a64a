//! When to try solving a group. A try reads all parts of the group that have come. So tries must be
//! limited to keep the time linear, however a stream is cut up and repeated.

use super::solver::Unsolved;

/// A try in the middle of a pass waits until the group has grown by 1/`GROWTH` of its size. All
/// tries together then cost a bounded multiple of the group's bytes.
const GROWTH: usize = 32;

/// This many tries at the end of a pass need no such growth. A stream is seldom sent more often
/// than that.
const FREE_TRIES: usize = 8;

/// The most tries at finding a wrong repair, each of which leaves out other shards. They take a few
/// seconds in all.
const SEARCHES: usize = 160;

/// A *pass* is the sender going through a group once, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pass {
    Ongoing,
    Over,
}

#[derive(Clone, Copy)]
struct FailedTry {
    /// How many bytes of the group had come at this try, without repeats.
    bytes: usize,
    cause: Unsolved,
}

pub(super) struct Schedule {
    latest: Option<FailedTry>,
    /// The bytes that have come since the latest try, with repeats.
    new_bytes: usize,
    free_tries: usize,
    pub(super) searches: usize,
}

impl Schedule {
    pub(super) fn new() -> Self {
        Self { latest: None, new_bytes: 0, free_tries: FREE_TRIES, searches: SEARCHES }
    }

    pub(super) fn count(&mut self, bytes: usize) {
        self.new_bytes += bytes;
    }

    pub(super) fn note_failure(&mut self, bytes: usize, cause: Unsolved) {
        (self.latest, self.new_bytes) = (Some(FailedTry { bytes, cause }), 0);
    }

    /// Whether the latest try had enough shards, and they failed the group's check.
    pub(super) fn fails_check(&self) -> bool {
        self.latest.is_some_and(|latest| latest.cause == Unsolved::WrongCheck)
    }

    /// Whether another try could solve a group of `length` bytes that the latest try could not.
    /// After a failed check, another try can succeed without new bytes, since a wrong repair is
    /// searched for only once a pass is over.
    pub(super) fn has_hope(&self, length: usize) -> bool {
        let bytes = self.latest.map_or(0, |latest| latest.bytes) + self.new_bytes;
        bytes >= length && (self.latest.is_none() || self.new_bytes > 0 || self.fails_check())
    }

    /// Whether to try now. Granting a try may use up one of the [`FREE_TRIES`].
    pub(super) fn grants_try(&mut self, length: usize, pass: Pass) -> bool {
        if !self.has_hope(length) {
            return false;
        }
        if pass == Pass::Over && self.free_tries > 0 {
            self.free_tries -= 1;
            return true;
        }
        self.latest.is_none_or(|latest| self.new_bytes > latest.bytes / GROWTH)
    }
}
