//! From the text of a capture to the bytes that it spells.

use super::byte_order::ByteOrder;
use super::line::{LineBytes, Style};

/// Text without line ends is converted once there is this much of it.
const LONGEST_LINE: usize = 1 << 16;

/// Turns a stream that was saved as hexadecimal text back into its bytes, chunk by chunk.
///
/// It reads plain digits, logs with a label or a time on each line, the dumps of `xxd`, `hexdump`
/// and `od`, and a logic analyser's table, in UTF-8 or UTF-16.
///
/// ```
/// use burst_stream::{Decoder, Encoder, HexText};
///
/// let stream = Encoder::with_overhead(0.05)?.encode_all(b"hello")?;
/// let (mut hex, mut bytes) = (HexText::new(), Vec::new());
/// for byte in stream {
///     bytes.extend(hex.push(format!("RX<-{byte:02X}\n").as_bytes()));
/// }
/// bytes.extend(hex.finish());
/// assert_eq!(Decoder::new().decode_all(&bytes)?, b"hello");
/// # Ok::<(), burst_stream::StreamError>(())
/// ```
#[derive(Debug, Default)]
pub struct HexText {
    /// The ASCII characters of the line that is not yet complete, without the zeros of UTF-16.
    line: String,
    /// Whether the input is inside a terminal's code for a colour, which is left out.
    is_in_colour: bool,
    style: Style,
    order: ByteOrder,
}

impl HexText {
    /// A converter for one capture.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next chunk of text, and returns the bytes of the lines that are complete. Where
    /// one number holds several bytes, they wait until a stream's header has shown their order.
    pub fn push(&mut self, text: &[u8]) -> Vec<u8> {
        let mut bytes = LineBytes::default();
        for &found in text.iter().filter(|found| (1..128).contains(*found)) {
            if matches!(found, b'\n' | b'\r') {
                self.is_in_colour = false;
                self.end_line(&mut bytes);
            } else if self.is_in_colour || found == b'\x1b' {
                self.is_in_colour = !found.is_ascii_alphabetic();
            } else {
                if self.is_full_before(found) {
                    self.end_line(&mut bytes);
                }
                self.line.push(found.into());
            }
        }
        self.order.push(bytes)
    }

    /// Ends the text, and returns the remaining bytes.
    pub fn finish(&mut self) -> Vec<u8> {
        let mut bytes = self.push(b"\n");
        bytes.extend(self.order.finish());
        bytes
    }

    /// Whether `text` spells the header of a stream.
    pub(crate) fn spells_header(text: &[u8]) -> bool {
        let mut hex = Self::new();
        hex.push(text);
        hex.finish();
        hex.order.is_known()
    }

    /// Whether the line must be cut before the character `next`. No cut parts a byte's digits.
    fn is_full_before(&self, next: u8) -> bool {
        if self.line.len() < LONGEST_LINE {
            return false;
        }
        let is_between_words = !next.is_ascii_alphanumeric();
        if is_between_words || self.line.len() > 2 * LONGEST_LINE {
            return true;
        }
        // The last word is measured at one length only, which keeps the time linear.
        let digits = || self.line.bytes().rev().take_while(u8::is_ascii_hexdigit).count();
        self.line.len() == 2 * LONGEST_LINE && digits().is_multiple_of(2)
    }

    fn end_line(&mut self, bytes: &mut LineBytes) {
        let line = self.style.read(&self.line);
        bytes.big_endian.extend(line.big_endian);
        bytes.little_endian.extend(line.little_endian);
        self.line.clear();
    }
}
