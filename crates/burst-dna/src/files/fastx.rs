//! The records of FASTA and FASTQ.

use super::lines::Lines;
use super::record::{Entry, parse_qualities};
use std::io;

/// A FASTQ record with more empty lines in a row is broken.
const MOST_EMPTY_LINES: usize = 100;

pub(super) fn next_fasta(lines: &mut Lines) -> io::Result<Option<Entry>> {
    let Some(first) = lines.next_used()? else { return Ok(None) };
    let name = first.trim_start().strip_prefix('>').unwrap_or(&first).trim();
    Ok(Some(Entry { name: Some(name.into()), text: fasta_text(lines, "")?, qualities: None }))
}

/// The lines of a FASTA record after its name, each followed by `joint`.
pub(super) fn fasta_text(lines: &mut Lines, joint: &str) -> io::Result<String> {
    let mut text = String::new();
    while let Some(line) = lines.next_used()? {
        if line.trim_start().starts_with('>') {
            lines.give_back(line);
            break;
        }
        text.extend([line.trim(), joint]);
        lines.check_length(text.len())?;
    }
    Ok(text)
}

pub(super) fn next_fastq(lines: &mut Lines) -> io::Result<Option<Entry>> {
    let Some(first) = lines.next_used()? else { return Ok(None) };
    let Some(name) = first.trim_start().strip_prefix('@') else {
        return Err(io::Error::other(
            "it does not begin with @, so the qualities before it may not match their bases",
        ));
    };
    let mut body = FastqBody { lines, empty_lines: 0 };
    let text = body.bases()?;
    let qualities = body.qualities(text.chars().filter(|found| !found.is_whitespace()).count())?;
    Ok(Some(Entry { name: Some(name.trim().into()), text, qualities }))
}

/// The lines of a FASTQ record after its name.
struct FastqBody<'l, 'a> {
    lines: &'l mut Lines<'a>,
    /// The empty lines in a row that came last.
    empty_lines: usize,
}

impl FastqBody<'_, '_> {
    /// The next line. `lacking` says what the record has if there is none.
    fn line(&mut self, lacking: &str) -> io::Result<String> {
        let Some(line) = self.lines.next()? else {
            return Err(io::Error::other(format!(
                "it has {lacking}, so the file is cut off or is no FASTQ"
            )));
        };
        self.empty_lines = if line.trim().is_empty() { self.empty_lines + 1 } else { 0 };
        if self.empty_lines > MOST_EMPTY_LINES {
            return Err(io::Error::other(format!(
                "it has more than {MOST_EMPTY_LINES} empty lines in a row"
            )));
        }
        Ok(line)
    }

    fn bases(&mut self) -> io::Result<String> {
        let mut text = String::new();
        loop {
            let line = self.line("no line that begins with +")?;
            if line.starts_with('+') {
                return Ok(text);
            }
            text.push_str(line.trim());
            self.lines.check_length(text.len())?;
        }
    }

    /// Qualities may be wrapped, and a line of them may begin with `@` or `+`. So they are read by
    /// their number, which is `wanted`.
    fn qualities(&mut self, wanted: usize) -> io::Result<Option<Vec<u8>>> {
        let mut found = Vec::with_capacity(wanted);
        while found.len() < wanted {
            let line = self.line("fewer qualities than bases")?;
            let qualities = line.trim();
            // A file that was written by hand may have up to three I in place of the qualities.
            let is_stand_in =
                qualities.len() <= 3 && qualities.chars().all(|found| "Ii".contains(found));
            if found.is_empty() && is_stand_in && self.is_at_end_of_record()? {
                return Ok(None);
            }
            found.extend(parse_qualities(qualities));
        }
        if found.len() > wanted {
            return Err(io::Error::other(format!(
                "it has {wanted} bases, but its qualities do not end after as many"
            )));
        }
        Ok(Some(found))
    }

    fn is_at_end_of_record(&mut self) -> io::Result<bool> {
        let Some(next) = self.lines.next()? else { return Ok(true) };
        let is_name = next.starts_with('@');
        self.lines.give_back(next);
        Ok(is_name)
    }
}
