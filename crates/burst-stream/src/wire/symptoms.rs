//! Telling from its bytes that a link does not carry all of them.
//!
//! A stream is scrambled, so each byte value is as frequent as any other.

use burst_frame::Wire;

/// Only this many bytes are looked at.
const SAMPLE: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Symptoms {
    counts: [u32; 256],
    total: usize,
    /// The line feeds that came without a carriage return before them.
    bare_line_feeds: u32,
    /// The bytes `ff` that came after another. Telnet sends each twice.
    doubled: u32,
    /// How often `0x` has come.
    prefixes: u32,
    /// The latest byte, and the latest that was not a zero of UTF-16.
    latest: u8,
    latest_character: u8,
}

impl Symptoms {
    pub(crate) fn new() -> Self {
        Self {
            counts: [0; 256],
            total: 0,
            bare_line_feeds: 0,
            doubled: 0,
            prefixes: 0,
            latest: 0,
            latest_character: 0,
        }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes.iter().take(SAMPLE - self.total) {
            self.counts[usize::from(byte)] += 1;
            self.bare_line_feeds += u32::from(byte == b'\n' && self.latest != b'\r');
            self.doubled += u32::from(byte & self.latest == 0xff);
            self.prefixes += u32::from([self.latest_character, byte] == *b"0x");
            self.latest_character = if byte == 0 { self.latest_character } else { byte };
            (self.total, self.latest) = (self.total + 1, byte);
        }
    }

    /// Whether the input seems to be text that spells bytes in hexadecimal: a dump, or a table with `0x`.
    pub(crate) fn is_hexadecimal(&self) -> bool {
        let count = |is_counted: fn(&u8) -> bool| -> u32 {
            (0..=u8::MAX).filter(is_counted).map(|byte| self.counts[usize::from(byte)]).sum()
        };
        let (printed, digits) = (count(u8::is_ascii_graphic), count(u8::is_ascii_hexdigit));
        let has = |letter: &u8| {
            self.counts[usize::from(*letter)]
                + self.counts[usize::from(letter.to_ascii_uppercase())]
                > 0
        };
        // The shortest stream has 104 bytes. A dump with a column of characters is two thirds digits, and a
        // logic analyser's row has about 60 characters.
        let is_text = printed >= 200 && count(|byte| !byte.is_ascii()) < printed / 100 + 4;
        is_text
            && b"abcdef".iter().all(has)
            && (5 * digits >= 3 * printed || 100 * self.prefixes >= printed)
    }

    /// The wire form that would get through, if the binary one cannot.
    pub(crate) fn remedy(&self) -> Option<Wire> {
        let seen = |counts: &[u32]| counts.iter().filter(|&&count| count > 0).count();
        let (low, high) = (seen(&self.counts[..128]), seen(&self.counts[128..]));
        // With this many bytes, chance hides one of these values once in 10,000 times.
        let is_eaten = |byte: &u8| self.total >= 2800 && self.counts[usize::from(*byte)] == 0;
        let is_translated = self.total >= 2400
            && (self.bare_line_feeds == 0 || 2 * self.doubled >= self.counts[0xff]);
        // The eighth bit is fixed, or a parity bit. Text has fewer values than that.
        let has_seven_bits = low + high >= 120
            && (0..128).all(|byte| self.counts[byte].min(self.counts[byte + 128]) == 0);
        match (low, high) {
            _ if has_seven_bits => Some(Wire::Text),
            (90.., 120..) if is_translated || b"\0\r\x11\x13\xff".iter().any(is_eaten) => {
                Some(Wire::Escaped)
            }
            _ => None,
        }
    }
}
