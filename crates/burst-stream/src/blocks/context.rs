//! What a beacon lets the reader look for, and the codes that it has made so far.

use super::bare::Bare;
use super::code::Workshop;
use super::coded::Coded;
use super::kind::Kind;
use super::layout::{Layout, is_within_limits};
use crate::error::StreamError;
use burst_frame::bare::{SHARD_STEP, STANDARD_BURST, Sizes};
use burst_frame::beacon::Beacon;
use std::sync::Arc;

/// The codes of blocks and of pieces.
#[derive(Clone)]
pub(crate) struct Coding {
    pub(crate) blocks: Arc<dyn Kind>,
    pub(crate) pieces: Arc<Bare>,
}

impl Coding {
    pub(crate) fn bare(sizes: Sizes) -> Self {
        let bare = Arc::new(Bare::new(sizes));
        Self { blocks: bare.clone(), pieces: bare }
    }

    pub(crate) fn coded(coded: Coded) -> Self {
        Self { blocks: Arc::new(coded), ..Self::bare(Sizes::new(SHARD_STEP, STANDARD_BURST)) }
    }
}

#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) layout: Layout,
    pub(crate) coding: Coding,
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        self.layout == other.layout && Arc::ptr_eq(&self.coding.pieces, &other.coding.pieces)
    }
}

/// Makes each code once.
pub(crate) struct Contexts {
    pub(crate) shop: Workshop,
    made: Vec<((bool, Vec<u8>), Coding)>,
}

impl Contexts {
    /// Making a code is slow, so a stream cannot ask for more than this many bare ones, or marked ones.
    const MAX_CODES: [usize; 2] = [24, 4];

    pub(crate) fn new(shop: Workshop) -> Self {
        Self { shop, made: Vec::new() }
    }

    fn coding(&mut self, beacon: &Beacon) -> Result<Coding, StreamError> {
        let description = (beacon.is_marked, beacon.code.to_vec());
        if let Some((_, coding)) = self.made.iter().find(|(known, _)| *known == description) {
            return Ok(coding.clone());
        }
        let alike = self.made.iter().filter(|((is_marked, _), _)| *is_marked == beacon.is_marked);
        if alike.count() == Self::MAX_CODES[usize::from(beacon.is_marked)] {
            return Err(StreamError::invalid("the stream changes its code too often"));
        }
        let coding = match beacon.is_marked {
            true => Coding::coded(Coded::from_description(beacon.code, &self.shop)?),
            false => Coding::bare(Sizes::parse(beacon.code).ok_or_else(StreamError::malformed)?),
        };
        self.made.push((description, coding.clone()));
        Ok(coding)
    }

    /// Refuses a beacon that claims more than the format allows.
    pub(crate) fn of(&mut self, beacon: &Beacon) -> Result<Context, StreamError> {
        let coding = self.coding(beacon)?;
        let layout = Layout::new(beacon.group, coding.blocks.shard(), coding.blocks.bits());
        let is_allowed = beacon.group.closing.is_none_or(|closing| {
            is_within_limits(closing.length as usize, layout.shard as usize, closing.parity.into())
        });
        match is_allowed && beacon.place <= layout.end() {
            true => Ok(Context { layout, coding }),
            false => {
                Err(StreamError::invalid("the header claims a group beyond the format's limits"))
            }
        }
    }
}
