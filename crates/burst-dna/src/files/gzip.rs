//! Undoing gzip, and naming the other ways in which a file may be packed.

use flate2::bufread::GzDecoder;
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

/// The byte that gzip begins with. No text does.
const GZIP_START: u8 = 0x1f;

/// How BAM begins, once it is unzipped.
pub(super) const BAM_START: &[u8] = b"BAM\x01";

/// How files begin that cannot be read, with what to call them and what to do.
const REFUSED: [(&[u8], &str, &str); 9] = [
    (b"BZh", "bzip2", "unpack it with bzip2 -dc"),
    (b"\xfd7zXZ\0", "xz", "unpack it with xz -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd", "unpack it with zstd -dc"),
    (
        b"PK\x03\x04",
        "zip, as an Excel workbook is too",
        "unpack it with unzip -p, or save the sheet as CSV",
    ),
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook", "save the sheet as CSV"),
    (b"CRAM\x02", "CRAM", "unpack it with samtools fastq"),
    (b"CRAM\x03", "CRAM", "unpack it with samtools fastq"),
    (b"\x8bPOD\r\n", "POD5", "it holds raw signals, which a basecaller turns into reads"),
    (b"\x89HDF\r\n", "FAST5", "it holds raw signals, which a basecaller turns into reads"),
];

pub(super) type Source<'a> = Box<dyn Read + 'a>;

/// Tells whether a file has turned out to be BGZF that lacks the empty block at its end.
///
/// BGZF is gzip in many small members. Some sequencers never write the empty block, but without it
/// a file that was cut between two members looks whole.
#[derive(Clone, Default)]
pub(super) struct EndBlock(Rc<Cell<bool>>);

impl EndBlock {
    pub(super) fn is_missing(&self) -> bool {
        self.0.get()
    }

    /// What to tell the user, if the block is missing but the last record is whole.
    pub(super) fn warning(&self) -> Option<io::Error> {
        let text = "the BGZF data lacks the empty block at its end. Some sequencers write none, \
                    but the file may also have been cut off between two records";
        self.is_missing().then(|| io::Error::other(text))
    }
}

/// The members of a gzip file, one after another.
struct Members<R> {
    member: Option<GzDecoder<R>>,
    /// Whether the current member has given any data.
    has_data: bool,
    end_block: EndBlock,
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let count = member.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut off"),
                _ => error,
            })?;
            if count > 0 || buffer.is_empty() {
                self.member = Some(member);
                self.has_data = true;
                return Ok(count);
            }
            let is_bgzf = member
                .header()
                .and_then(|header| header.extra())
                .is_some_and(|extra| extra.starts_with(b"BC"));
            let mut rest = member.into_inner();
            // A tape or a block device pads a file with zeros.
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            if rest.fill_buf()?.is_empty() {
                self.end_block.0.set(is_bgzf && self.has_data);
            } else {
                self.member = Some(GzDecoder::new(rest));
                self.has_data = false;
            }
        }
        Ok(0)
    }
}

/// Enough of the start of `source` to tell how it is packed, and then all of `source` again. It
/// refuses any of the [`REFUSED`].
fn with_start(mut source: Source<'_>) -> io::Result<(Vec<u8>, Source<'_>)> {
    let could_go_on = |start: &[u8]| {
        let mut known = REFUSED.iter().map(|(magic, ..)| *magic).chain([BAM_START]);
        known.any(|magic| magic.len() > start.len() && magic.starts_with(start))
    };
    // Waiting for more bytes than that would hold up a short line from a terminal.
    let mut start = Vec::new();
    while could_go_on(&start) && source.by_ref().take(1).read_to_end(&mut start)? > 0 {}
    if let Some((_, name, remedy)) = REFUSED.iter().find(|(magic, ..)| start.starts_with(magic)) {
        return Err(io::Error::other(format!(
            "it is packed as {name}, and only gzip is read; {remedy}"
        )));
    }
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// A file with any gzip undone.
pub(super) struct Unpacked<'a> {
    pub(super) bytes: Source<'a>,
    pub(super) is_bam: bool,
    pub(super) end_block: EndBlock,
}

impl<'a> Unpacked<'a> {
    pub(super) fn new(source: impl Read + 'a) -> io::Result<Self> {
        let end_block = EndBlock::default();
        let (mut start, mut bytes) = with_start(Box::new(source))?;
        if start == [GZIP_START] {
            let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 16, bytes)));
            let members = Members { member, has_data: false, end_block: end_block.clone() };
            (start, bytes) = with_start(Box::new(members))?;
        }
        Ok(Self { bytes, is_bam: start == BAM_START, end_block })
    }
}
