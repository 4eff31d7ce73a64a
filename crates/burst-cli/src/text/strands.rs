//! Words in other alphabets than bits.

use crate::failure::Failure;
use crate::files::source::Source;
use burst_dna::{Record, StrandFile};

/// Calls `visit` with each line or record. One that is far longer than a word of `bits` is refused.
pub fn for_each_strand(
    source: Source,
    bits: usize,
    visit: &mut dyn FnMut(Record) -> Result<(), Failure>,
) -> Result<(), Failure> {
    StrandFile::new(source)?.admitting(bits.saturating_mul(4)).try_for_each(|record| visit(record?))
}
