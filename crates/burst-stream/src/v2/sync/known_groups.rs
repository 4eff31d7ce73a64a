//! Telling the groups of this file from those of another.

use burst_frame::beacon::Group;
use std::collections::BTreeMap;

/// Only this many groups are remembered. Earlier ones are known by their tag alone.
const MAX_KNOWN: usize = 1 << 14;

/// The groups that have been admitted, by their offsets.
#[derive(Default)]
pub(crate) struct KnownGroups {
    known: BTreeMap<u64, Group>,
    forgotten_below: u64,
    /// Whether another file with the same tag has shown itself. The tag then proves nothing.
    has_twin: bool,
}

/// Whether `later` is surely the group after `earlier`, or `None` if it is of another file.
fn follows(earlier: &Group, later: &Group) -> Option<bool> {
    let Some(closing) = earlier.closing else { return Some(false) };
    let end = earlier.offset + u64::from(closing.length);
    let is_next = end == later.offset && closing.check == later.previous;
    (!closing.is_last && (is_next || end < later.offset)).then_some(is_next)
}

impl KnownGroups {
    pub(crate) fn admits(&mut self, group: &Group) -> bool {
        if self.known.first_key_value().is_some_and(|(_, known)| known.tag != group.tag) {
            return false;
        }
        if group.offset < self.forgotten_below {
            return true;
        }
        let Some(is_linked) = self.link(group) else {
            self.has_twin = true;
            return false;
        };
        if self.has_twin && !is_linked {
            return false;
        }
        let known = self.known.entry(group.offset).or_insert(*group);
        known.closing = known.closing.or(group.closing);
        if self.known.len() > MAX_KNOWN {
            self.forgotten_below = self.known.pop_first().map_or(0, |(offset, _)| offset + 1);
        }
        true
    }

    /// Whether a check ties `group` to a known one, or `None` if it contradicts one.
    fn link(&self, group: &Group) -> Option<bool> {
        // The same group may come again with other parity.
        let content = |group: &Group| {
            group.closing.map(|closing| (closing.length, closing.check, closing.is_last))
        };
        let same = self.known.get(&group.offset).map_or(Some(false), |known| {
            let agrees = content(known).zip(content(group)).is_none_or(|(one, other)| one == other);
            (known.key() == group.key() && agrees).then_some(true)
        })?;
        let before = self.known.range(..group.offset).next_back();
        let after = self.known.range(group.offset + 1..).next();
        let before = before.map_or(Some(false), |(_, known)| follows(known, group))?;
        let after = after.map_or(Some(false), |(_, known)| follows(group, known))?;
        Some(same || before || after)
    }
}
