//! What a reader needs to start anywhere in a stream of version 2.

use crate::record::{self, Kinds};
use xxhash_rust::xxh64::xxh64;

pub const VERSION: u8 = 2;

/// A piece has a beacon of its own beside it if the last one was this many bytes of the stream ago.
pub const PIECE_SPACING: usize = 1 << 10;

const CLOSED: u8 = 1;
const LAST: u8 = 2;
const SALTED: u8 = 4;
const LIVE: u8 = 8;
const NO_PARITY: u8 = 16;
const MARKED: u8 = 32;

/// A stretch of the file with one check and one set of parity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Group {
    /// Tells this stream from others.
    pub tag: u32,
    /// Where in the file it begins.
    pub offset: u64,
    /// The check of the group before it.
    pub previous: u64,
    /// Stands in for the check in the key of a group that goes out before it is closed.
    pub salt: Option<u32>,
    pub is_live: bool,
    pub lacks_parity: bool,
    pub closing: Option<Closing>,
}

/// What is known of a group only once all its data is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closing {
    /// Its bytes of the file.
    pub length: u32,
    /// The number of its parity shards.
    pub parity: u16,
    pub check: u64,
    pub is_last: bool,
}

impl Group {
    /// What the names of its shards count from.
    pub fn key(&self) -> u64 {
        let seal = self.salt.map(u64::from).or(self.closing.map(|closing| closing.check));
        let fields = [self.tag.into(), self.offset, self.previous, seal.unwrap_or(0)];
        xxh64(fields.map(u64::to_le_bytes).as_flattened(), 0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beacon<'a> {
    pub group: Group,
    /// The place in the group of what follows.
    pub place: u32,
    pub is_marked: bool,
    /// The description of the blocks' code.
    pub code: &'a [u8],
}

/// Takes a number of `bytes` off the front of `body`.
fn take(body: &mut &[u8], bytes: usize) -> Option<u64> {
    let field = body.split_off(..bytes)?;
    Some(field.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

impl<'a> Beacon<'a> {
    pub fn write(&self, kinds: Kinds, out: &mut impl FnMut(&[u8])) {
        let (group, closing) = (&self.group, self.group.closing);
        let flags = [
            (closing.is_some(), CLOSED),
            (closing.is_some_and(|closing| closing.is_last), LAST),
            (group.salt.is_some(), SALTED),
            (group.is_live, LIVE),
            (group.lacks_parity, NO_PARITY),
            (self.is_marked, MARKED),
        ];
        let flags: u8 = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum();
        let fields = [
            (Some(VERSION.into()), 1),
            (Some(flags.into()), 1),
            (Some(group.tag.into()), 4),
            (Some(group.offset), 6),
            (Some(group.previous), 8),
            (Some(self.place.into()), 3),
            (group.salt.map(u64::from), 4),
            (closing.map(|closing| closing.length.into()), 3),
            (closing.map(|closing| closing.parity.into()), 2),
            (closing.map(|closing| closing.check), 8),
        ];
        let (mut body, mut len) = ([0; 40], 0);
        for (number, bytes) in fields {
            if let Some(number) = number {
                body[len..len + bytes].copy_from_slice(&number.to_le_bytes()[..bytes]);
                len += bytes;
            }
        }
        record::write(kinds, &[&body[..len], self.code], out);
    }

    /// The beacon with this body, if it is well formed. Its numbers are not checked.
    pub fn parse(mut body: &'a [u8]) -> Option<Self> {
        let rest = &mut body;
        let (version, flags) = (take(rest, 1)? as u8, take(rest, 1)? as u8);
        let has = |flag: u8| flags & flag != 0;
        let is_complete = has(CLOSED) || has(SALTED) && !has(LAST);
        if version != VERSION || flags >= 2 * MARKED || !is_complete {
            return None;
        }
        let (tag, offset, previous) = (take(rest, 4)? as u32, take(rest, 6)?, take(rest, 8)?);
        let place = take(rest, 3)? as u32;
        let salt = if has(SALTED) { Some(take(rest, 4)? as u32) } else { None };
        let closing = if has(CLOSED) {
            Some(Closing {
                length: take(rest, 3)? as u32,
                parity: take(rest, 2)? as u16,
                check: take(rest, 8)?,
                is_last: has(LAST),
            })
        } else {
            None
        };
        let (is_live, lacks_parity) = (has(LIVE), has(NO_PARITY));
        let group = Group { tag, offset, previous, salt, is_live, lacks_parity, closing };
        Some(Self { group, place, is_marked: has(MARKED), code: body })
    }
}
