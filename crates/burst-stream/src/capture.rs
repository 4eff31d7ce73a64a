//! Telling from the input's bytes that a link or a terminal program has changed all of a stream.
//!
//! A stream is scrambled, so each byte value is as frequent as any other. Where the remedy is to
//! read the same input in another way, that way is tried, and is advised only if it shows a header.

use crate::diagnosis::{Advice, Diagnosis, Symptom};
use crate::header::search::HeaderSearch;
use crate::hex::text::HexText;
use crate::wire::stamps::blank_stamps;
use burst_frame::Wire;

/// Only this many bytes are kept.
const SAMPLE: usize = 1 << 16;

/// The start of the input.
#[derive(Debug, Default)]
pub(crate) struct Capture {
    sample: Vec<u8>,
}

impl Capture {
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.sample.extend_from_slice(&bytes[..bytes.len().min(SAMPLE - self.sample.len())]);
    }

    /// What is wrong with an input in which no header was found. `latest` is the input's end.
    pub(crate) fn without_header(&self, latest: &[u8]) -> Option<Diagnosis> {
        let parts = [&self.sample[..], latest];
        if parts.into_iter().any(HexText::spells_header) {
            return Some(Advice::Hexadecimal.into());
        }
        if parts.into_iter().any(has_prefixed_stream) {
            return Some(Advice::LastWords.into());
        }
        self.in_form(Wire::Binary)
    }

    /// What is wrong with all of an input that holds a stream in this form.
    pub(crate) fn in_form(&self, wire: Wire) -> Option<Diagnosis> {
        match wire {
            Wire::Text => has_prefixed_stream(&self.sample).then(|| Advice::LastWords.into()),
            Wire::Binary => {
                let symptom = saved_as_text(&self.sample);
                let wire = symptom.map(|_| Wire::Text).or_else(|| safer_wire(&self.sample))?;
                Some(Diagnosis { symptom, advice: Some(Advice::Wire(wire)) })
            }
            _ => None,
        }
    }
}

fn is_base_64(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/".contains(byte)
}

/// Whether the last words of the lines are a stream, and most lines have more before that word
/// than the decoder leaves out by itself.
fn has_prefixed_stream(text: &[u8]) -> bool {
    let mut text = text.to_vec();
    blank_stamps(&mut text);
    let mut last_words = Vec::new();
    let mut lines = 0;
    // A garbled character cuts a line into words too. But only a prefix ends in the same byte on
    // most lines.
    let mut prefixes_ending_in = [0; 256];
    for line in text.split(|&byte| byte == b'\n') {
        let Some(last) = line.iter().rposition(is_base_64) else { continue };
        let separator = line[..last].iter().rposition(|byte| !is_base_64(byte));
        last_words.extend_from_slice(&line[separator.map_or(0, |at| at + 1)..=last]);
        lines += 1;
        if let Some(at) = separator.filter(|&at| line[..at].iter().any(is_base_64)) {
            prefixes_ending_in[usize::from(line[at])] += 1;
        }
    }
    let is_prefixed = prefixes_ending_in.iter().any(|&count| 2 * count > lines);
    is_prefixed && HeaderSearch::new().push(&last_words).is_some()
}

/// The sign that bytes of all values were taken for text, and saved as UTF-8 or UTF-16.
fn saved_as_text(sample: &[u8]) -> Option<Symptom> {
    /// Half of a stream's bytes are above 127, and at least a ninth are control characters other
    /// than blanks. Prose in any script has next to none of the latter.
    const ONE_FOREIGN_IN: usize = 5;
    const ONE_CONTROL_IN: usize = 30;
    let text = as_text(sample)?;
    let count = |is_counted: fn(&char) -> bool| text.chars().filter(is_counted).count();
    let all = count(|_| true);
    let foreign = count(|found| !found.is_ascii());
    let controls = count(|found| found.is_control() && !found.is_whitespace());
    let replaced = count(|found| *found == char::REPLACEMENT_CHARACTER);
    if ONE_FOREIGN_IN * replaced > all {
        return Some(Symptom::ReplacedBytes);
    }
    let is_recoded = ONE_FOREIGN_IN * foreign > all && ONE_CONTROL_IN * controls > all;
    is_recoded.then_some(Symptom::ReencodedBytes)
}

/// The sample as text, if it is valid UTF-8, or UTF-16 as Windows writes it.
fn as_text(sample: &[u8]) -> Option<String> {
    if let Some(wide) = sample.strip_prefix(b"\xff\xfe") {
        let units = wide.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
        return Some(char::decode_utf16(units).flatten().collect());
    }
    match str::from_utf8(sample) {
        Err(error) if error.error_len().is_some() => None,
        // The sample may end inside a character.
        _ => Some(String::from_utf8_lossy(sample).into_owned()),
    }
}

/// The wire form that would get through, if the link does not carry every byte value.
fn safer_wire(sample: &[u8]) -> Option<Wire> {
    let mut counts = [0; 256];
    for &byte in sample {
        counts[usize::from(byte)] += 1;
    }
    let seen = |counts: &[usize]| counts.iter().filter(|&&count| count > 0).count();
    let low = seen(&counts[..128]);
    let high = seen(&counts[128..]);

    // The eighth bit is fixed, or a parity bit. Text has fewer values than that.
    if low + high >= 120 && (0..128).all(|byte| counts[byte].min(counts[byte + 128]) == 0) {
        return Some(Wire::Text);
    }
    if low < 90 || high < 120 {
        return None;
    }
    // With this many bytes, chance hides one of these values once in 10,000 times.
    let is_eaten = sample.len() >= 2800
        && b"\0\r\x11\x13\xff".iter().any(|&byte| counts[usize::from(byte)] == 0);
    // A terminal puts a carriage return before each line feed, and Telnet sends each `ff` twice.
    let pairs = |pair: &[u8]| sample.windows(2).filter(|&found| found == pair).count();
    let is_translated = sample.len() >= 2400
        && (pairs(b"\r\n") == counts[usize::from(b'\n')] || 2 * pairs(b"\xff\xff") >= counts[0xff]);
    (is_eaten || is_translated).then_some(Wire::Escaped)
}
