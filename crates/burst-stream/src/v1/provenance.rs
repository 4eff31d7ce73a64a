//! Telling the blocks of this file from those of another with the same code.
//!
//! Version 1 has no tag, so two files with one code have the same header. Only a block that comes a
//! second time can show whether a header began a repeat or another file.

use crate::marked::format::Block;

/// The checks of this many blocks are remembered, in 4 MiB.
const REMEMBERED: u64 = 1 << 20;

/// The file that the incoming blocks belong to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Source {
    #[default]
    Own,
    /// The header has come again, and no block since then has had the index of a known block.
    Unproven,
    Other,
}

#[derive(Default)]
pub(super) struct Provenance {
    pub(super) source: Source,
    /// Where the header last came again.
    pub(super) repeat: Option<u64>,
    /// The check of each block by its index, or 0 for a block that has not come.
    checks: Vec<u32>,
}

impl Provenance {
    /// The stream's own header has come again, at bit `position`.
    pub(super) fn note_header(&mut self, position: u64) {
        if self.checks.is_empty() {
            self.source = Source::Own;
        } else if self.source != Source::Unproven {
            (self.source, self.repeat) = (Source::Unproven, Some(position));
        }
    }

    /// Whether `block` equals the known block with its index, or `None` if no such block is known.
    pub(super) fn matches(&self, block: &Block) -> Option<bool> {
        let earlier = self.checks.get(usize::try_from(block.index()).ok()?)?;
        (*earlier != 0).then(|| *earlier == block.check())
    }

    pub(super) fn remember(&mut self, index: u64, check: u32) {
        if index < REMEMBERED {
            self.checks.resize(self.checks.len().max(index as usize + 1), 0);
            self.checks[index as usize] = check;
        }
    }
}
