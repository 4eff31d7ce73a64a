//! Records: a few bytes after a marker, with a check of their own.
//!
//! A record is written twice, with a gap wider than any burst between the copies, so one burst
//! leaves a copy whole. Bytes go out lowest bit first, and numbers lowest byte first.

/// The bytes that open every marker. No shift of them by up to 48 bits matches them.
pub const SYNC: [u8; 7] = [0xb5, 0x27, 0x0e, 0xd9, 0x4c, 0xf1, 0x63];

pub const GAP: [u8; 16] = [0x55; 16];

/// The marker, the body's length and the check.
pub const FRAMING_BYTES: usize = 8 + 2 + 4;

/// The kinds of a record's copies, in the order sent.
pub type Kinds = &'static [u8];

/// The header of version 1, and a beacon of version 2.
pub const HEADER: Kinds = b"Hh";

/// A beacon that is sent only once.
pub const LONE_HEADER: Kinds = b"o";

/// The end of version 1.
pub const TRAILER: Kinds = b"Tt";

/// How many bytes [`write`] gives.
pub const fn written_len(kinds: Kinds, body_len: usize) -> usize {
    kinds.len() * (FRAMING_BYTES + body_len + GAP.len()) - GAP.len()
}

/// Writes a copy of each kind. The body is the concatenation of `parts`.
pub fn write(kinds: Kinds, parts: &[&[u8]], out: &mut impl FnMut(&[u8])) {
    let [low, high] = (parts.iter().map(|part| part.len()).sum::<usize>() as u16).to_le_bytes();
    for (copy, &kind) in kinds.iter().enumerate() {
        if copy > 0 {
            out(&GAP);
        }
        out(&SYNC);
        let mut check = crc32fast::Hasher::new();
        for part in [&[kind, low, high][..]].iter().chain(parts) {
            check.update(part);
            out(part);
        }
        out(&check.finalize().to_le_bytes());
    }
}
