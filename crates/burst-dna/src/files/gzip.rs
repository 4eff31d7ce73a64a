//! Undoing gzip, and naming the other kinds of compression.

use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// How files begin that are packed in some other way, with what to call them and how to unpack them.
const OTHERS: [(&[u8], &str, &str); 5] = [
    (b"BZh", "bzip2", "bzip2 -dc"),
    (b"\xfd7zXZ\0", "xz", "xz -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -dc"),
    (b"PK\x03\x04", "zip, as an Excel workbook is too", "unzip -p, or save the sheet as CSV"),
    (b"BAM\x01", "BAM", "samtools fastq"),
];

type Source<'a> = Box<dyn Read + 'a>;

/// The members of a gzip file, one after another.
struct Members<R> {
    member: Option<GzDecoder<R>>,
    /// Whether the member is a block of BGZF with data in it. Such a file ends in an empty block.
    has_data: bool,
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let count = member.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut off"),
                _ => error,
            })?;
            if count > 0 || buffer.is_empty() {
                (self.member, self.has_data) = (Some(member), true);
                return Ok(count);
            }
            let is_block = member
                .header()
                .and_then(|header| header.extra())
                .is_some_and(|extra| extra.starts_with(b"BC"));
            let mut rest = member.into_inner();
            // A tape or a block device pads a file with zeros.
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            if !rest.fill_buf()?.is_empty() {
                (self.member, self.has_data) = (Some(GzDecoder::new(rest)), false);
            } else if is_block && self.has_data {
                return Err(io::Error::other(
                    "the BGZF data is cut off: it lacks the empty block at its end",
                ));
            }
        }
        Ok(0)
    }
}

/// Whether `source` begins as gzip does, and all of it. It refuses any of the [`OTHERS`].
fn sniffed(mut source: Source<'_>) -> io::Result<(bool, Source<'_>)> {
    let mut start = vec![0; 1];
    let count = source.read(&mut start)?;
    start.truncate(count);
    // Waiting for more would hold up a short line from a terminal.
    let could_be = |start: &[u8]| {
        OTHERS.iter().any(|(magic, ..)| magic.len() > start.len() && magic.starts_with(start))
    };
    while could_be(&start) && source.by_ref().take(1).read_to_end(&mut start)? > 0 {}
    match OTHERS.iter().find(|(magic, ..)| start.starts_with(magic)) {
        Some((_, name, remedy)) => Err(io::Error::other(format!(
            "it is packed as {name}, and only gzip is read; unpack it with {remedy}"
        ))),
        None => Ok((start == [0x1f], Box::new(Cursor::new(start).chain(source)))),
    }
}

/// `source`, unpacked if it is gzipped.
pub(super) fn unpacked(source: Source<'_>) -> io::Result<Source<'_>> {
    match sniffed(source)? {
        (true, source) => {
            let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 16, source)));
            sniffed(Box::new(Members { member, has_data: false })).map(|(_, inside)| inside)
        }
        (false, source) => Ok(source),
    }
}
