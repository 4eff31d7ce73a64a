//! What a beacon lets the reader look for, and the codes that it has made so far.

use super::bare::BareScheme;
use super::marked::MarkedScheme;
use super::named_crc::NamedCrc;
use super::piece::PieceScheme;
use super::unit::BlockScheme;
use crate::error::StreamError;
use crate::marked::code::CodeOptions;
use crate::v2::layout::{Layout, is_within_limits};
use burst_frame::bare::{SHARD_STEP, STANDARD_BURST, Sizes};
use burst_frame::beacon::Beacon;
use std::sync::Arc;

/// The codes of blocks and of pieces.
#[derive(Clone)]
pub(crate) struct Schemes {
    pub(crate) blocks: Arc<dyn BlockScheme>,
    pub(crate) pieces: Arc<PieceScheme>,
}

impl Schemes {
    pub(crate) fn bare(sizes: Sizes) -> Self {
        let crc = Arc::new(NamedCrc::new(sizes));
        let blocks = Arc::new(BareScheme::new(sizes, Arc::clone(&crc)));
        Self { blocks, pieces: Arc::new(PieceScheme::new(crc)) }
    }

    pub(crate) fn coded(coded: MarkedScheme) -> Self {
        Self { blocks: Arc::new(coded), ..Self::bare(Sizes::new(SHARD_STEP, STANDARD_BURST)) }
    }
}

/// All that is needed to find and repair the units of one group.
#[derive(Clone)]
pub(crate) struct GroupFormat {
    pub(crate) layout: Layout,
    pub(crate) schemes: Schemes,
}

impl PartialEq for GroupFormat {
    fn eq(&self, other: &Self) -> bool {
        self.layout == other.layout && Arc::ptr_eq(&self.schemes.pieces, &other.schemes.pieces)
    }
}

/// Makes each code once.
pub(crate) struct SchemeCache {
    pub(crate) options: CodeOptions,
    made: Vec<((bool, Vec<u8>), Schemes)>,
}

impl SchemeCache {
    /// Making a code is slow, so a stream cannot ask for more than this many bare ones, or marked
    /// ones.
    const MAX_CODES: [usize; 2] = [24, 4];

    pub(crate) fn new(options: CodeOptions) -> Self {
        Self { options, made: Vec::new() }
    }

    fn schemes(&mut self, beacon: &Beacon) -> Result<Schemes, StreamError> {
        let description = (beacon.is_marked, beacon.code.to_vec());
        if let Some((_, schemes)) = self.made.iter().find(|(known, _)| *known == description) {
            return Ok(schemes.clone());
        }
        let alike = self.made.iter().filter(|((is_marked, _), _)| *is_marked == beacon.is_marked);
        if alike.count() == Self::MAX_CODES[usize::from(beacon.is_marked)] {
            return Err(StreamError::invalid("the stream changes its code too often"));
        }
        let schemes = if beacon.is_marked {
            Schemes::coded(MarkedScheme::from_description(beacon.code, &self.options)?)
        } else {
            Schemes::bare(Sizes::parse(beacon.code).ok_or_else(StreamError::malformed)?)
        };
        self.made.push((description, schemes.clone()));
        Ok(schemes)
    }

    /// Refuses a beacon that claims more than the format allows.
    pub(crate) fn of(&mut self, beacon: &Beacon) -> Result<GroupFormat, StreamError> {
        let schemes = self.schemes(beacon)?;
        let layout = Layout::new(beacon.group, schemes.blocks.shard(), schemes.blocks.bits());
        let is_allowed = beacon.group.closing.is_none_or(|closing| {
            is_within_limits(closing.length as usize, layout.shard as usize, closing.parity.into())
        });
        if is_allowed && beacon.place <= layout.end() {
            Ok(GroupFormat { layout, schemes })
        } else {
            Err(StreamError::invalid("the header claims a group beyond the format's limits"))
        }
    }
}
