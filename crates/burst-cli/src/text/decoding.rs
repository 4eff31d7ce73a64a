//! Reading a whole text.

use crate::failure::Failure;
use crate::files::source::Source;
use burst_dna::text::Text;
use std::path::Path;

/// A whole file, which is `what` and has at most `limit` bytes.
pub fn read_text(path: &Path, what: &str, limit: usize) -> Result<String, Failure> {
    let (mut text, mut whole) = (Text::new(Source::open(Some(path))?), String::new());
    while let Some(piece) = text.next_piece()? {
        whole.push_str(&piece);
        if whole.len() > limit {
            return Err(Failure::input(format!(
                "{}: {what} has at most {limit} bytes",
                path.display()
            )));
        }
    }
    Ok(whole)
}
