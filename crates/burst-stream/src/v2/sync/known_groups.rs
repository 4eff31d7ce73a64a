//! Telling the groups of this file from those of another.

use burst_frame::beacon::Group;
use std::collections::BTreeMap;

/// Only this many groups are remembered, which is 30 GiB of a file or three days of live lines.
/// An earlier group is recognised by the file's tag alone.
const MAX_KNOWN: usize = 1 << 14;

/// What the checks in the beacons of two groups tell about those groups. A later variant overrules
/// an earlier one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    /// The groups may belong to one file, but only their tag says so.
    Unknown,
    /// The two are the same group, or neighbours in one file.
    Linked,
    /// The groups cannot belong to one file.
    Contradictory,
}

impl Relation {
    /// The relation of two groups at the same offset. A group may come again with other parity.
    fn at_one_offset(known: &Group, group: &Group) -> Self {
        let content = |group: &Group| {
            group.closing.map(|closing| (closing.length, closing.check, closing.is_last))
        };
        let agrees = content(known).zip(content(group)).is_none_or(|(one, other)| one == other);
        if known.key() == group.key() && agrees { Self::Linked } else { Self::Contradictory }
    }

    fn in_order(earlier: &Group, later: &Group) -> Self {
        let Some(closing) = earlier.closing else { return Self::Unknown };
        let end = earlier.offset + u64::from(closing.length);
        match closing.is_last {
            false if end < later.offset => Self::Unknown,
            false if end == later.offset && closing.check == later.previous => Self::Linked,
            _ => Self::Contradictory,
        }
    }
}

/// The groups that have been admitted, by their offsets. All have the same tag, and no two
/// contradict each other.
#[derive(Clone, Debug, Default)]
pub(crate) struct KnownGroups {
    known: BTreeMap<u64, Group>,
    forgotten_below: u64,
    /// Whether another file with the same tag has been seen. A matching tag then proves nothing.
    is_tag_shared: bool,
}

impl KnownGroups {
    /// Whether this very group has been admitted.
    pub(crate) fn contains(&self, group: &Group) -> bool {
        let same = self.known.get(&group.offset);
        same.is_some_and(|known| Relation::at_one_offset(known, group) == Relation::Linked)
    }

    /// Whether `group` belongs to the file. If so, it is remembered.
    pub(super) fn admit(&mut self, group: &Group) -> bool {
        if self.known.first_key_value().is_some_and(|(_, known)| known.tag != group.tag) {
            return false;
        }
        if group.offset < self.forgotten_below {
            return true;
        }
        let relation = self.relation(group);
        self.is_tag_shared |= relation == Relation::Contradictory;
        if self.is_tag_shared && relation != Relation::Linked {
            return false;
        }
        let known = self.known.entry(group.offset).or_insert(*group);
        known.closing = known.closing.or(group.closing);
        if self.known.len() > MAX_KNOWN {
            self.forgotten_below = self.known.pop_first().map_or(0, |(offset, _)| offset + 1);
        }
        true
    }

    fn relation(&self, group: &Group) -> Relation {
        let same = self.known.get(&group.offset);
        let before = self.known.range(..group.offset).next_back();
        let after = self.known.range(group.offset + 1..).next();
        let relations = [
            same.map(|known| Relation::at_one_offset(known, group)),
            before.map(|(_, known)| Relation::in_order(known, group)),
            after.map(|(_, known)| Relation::in_order(group, known)),
        ];
        relations.into_iter().flatten().max().unwrap_or(Relation::Unknown)
    }
}
