//! What must come next in a salted stream.
//!
//! Flushed data has beacons of one copy, which a single burst destroys. But the contents of such a
//! beacon follow from the stream before it, provided that the sender keeps its salt, as this
//! crate's writer does.

use crate::v2::layout::Layout;
use crate::v2::scheme::group_format::{GroupFormat, Schemes};
use burst_frame::beacon::{Beacon, Group};

#[derive(Clone, Copy)]
pub(super) struct Forecast<'a> {
    pub(super) format: &'a GroupFormat,
    /// The place of the next unit.
    pub(super) place: u32,
    /// The schemes of the latest group that was still open. A closed group may have other schemes
    /// for its parity.
    pub(super) open_schemes: Option<&'a Schemes>,
}

impl Forecast<'_> {
    /// The format of the next group. It is known once the current group is closed.
    pub(super) fn next_group(&self) -> Option<GroupFormat> {
        let group = &self.format.layout.group;
        let closing = group.salt.and(group.closing).filter(|closing| !closing.is_last)?;
        let offset = group.offset + u64::from(closing.length);
        let next = Group { offset, previous: closing.check, closing: None, ..*group };
        let schemes = self.open_schemes.unwrap_or(&self.format.schemes).clone();
        let layout = Layout::new(next, schemes.blocks.shard(), schemes.blocks.bits());
        Some(GroupFormat { layout, schemes })
    }

    /// Whether `body` is that of the beacon before the next unit, in this group or at the start of
    /// the next.
    pub(super) fn has_beacon(&self, body: &[u8]) -> bool {
        let Some(beacon) = Beacon::parse(body) else { return false };
        let is_of = |format: &GroupFormat, place| {
            let (is_marked, code) = format.schemes.blocks.description();
            beacon == Beacon { group: format.layout.group, place, is_marked, code: &code }
        };
        is_of(self.format, self.place) || self.next_group().is_some_and(|next| is_of(&next, 0))
    }
}
