//! Bare blocks: a shard and its CRC, found at any bit by a rolling CRC.

use super::named_crc::{LazyCode, NamedCrc};
use super::unit::{BlockScheme, Unit, Wanted};
use crate::header::record::onto;
use crate::marked::format::Workspace;
use crate::marked::search::BlockSearch;
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::{EncodeError, Word};
use burst_core::polynomial::Divide;
use burst_frame::bare::{self, Sizes};
use burst_frame::name::Name;
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct BareScheme {
    sizes: Sizes,
    crc: Arc<NamedCrc>,
    /// What a block's first bit adds to its mask once it has been pushed out of the block.
    leaving: u128,
    /// What the register's start adds to the mask.
    opening: u128,
    code: LazyCode,
}

impl BareScheme {
    pub(super) fn new(sizes: Sizes, crc: Arc<NamedCrc>) -> Self {
        let modulus = crc.divider.modulus();
        let past_data = modulus.power_of_z(8 * sizes.shard as u128);
        Self {
            sizes,
            crc,
            leaving: modulus.times_z_to(past_data, sizes.degree),
            opening: modulus.product(modulus.start(), past_data),
            code: LazyCode::new(sizes.shard),
        }
    }

    /// The first of `starts` at which a block is undamaged. The mask rolls along a bit at a time.
    fn roll(&self, buffer: &BitBuffer, starts: Range<u64>, of: &Layout) -> Option<u64> {
        let (modulus, length) = (self.crc.divider.modulus(), self.bits());
        let end = starts.end.min((buffer.end() + 1).checked_sub(length)?);
        let first = Some(starts.start.max(buffer.start())).filter(|&first| first < end)?;
        let mut word = self.crc.read(buffer, first..first + length, 0)?.1;
        for from in (first..end).step_by(64) {
            let count = (end - from).min(64);
            // No bit comes in after the last start on the buffer.
            let coming = count.min(buffer.end() - from - length);
            let mut front = buffer.read(from, count as usize)?;
            let mut back = buffer.read(from + length, coming as usize)?;
            for start in from..from + count {
                let mask = word ^ self.opening;
                if of.may_have(Name::from_mask(mask as u64))
                    && self.crc.identify(mask, of).is_some()
                {
                    return Some(start);
                }
                word = modulus.times_z(word)
                    ^ modulus.one() & u128::from(back & 1).wrapping_neg()
                    ^ self.leaving & u128::from(front & 1).wrapping_neg();
                (front, back) = (front >> 1, back >> 1);
            }
        }
        None
    }
}

impl BlockScheme for BareScheme {
    fn shard(&self) -> usize {
        self.sizes.shard
    }

    fn bits(&self) -> u64 {
        (8 * self.sizes.shard + self.sizes.degree) as u64
    }

    fn span(&self) -> u64 {
        self.sizes.burst as u64
    }

    fn description(&self) -> (bool, Vec<u8>) {
        (false, self.sizes.to_bytes().into())
    }

    fn push(
        &self,
        name: Name,
        shard: &[u8],
        bits: &mut Word,
        space: &mut Workspace,
    ) -> Result<(), EncodeError> {
        space.bytes.clear();
        space.bytes.extend_from_slice(shard);
        space.bytes.resize(self.sizes.shard, 0);
        bare::write_block(&self.crc.divider, name, &mut space.bytes, &mut onto(bits));
        Ok(())
    }

    fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.crc.intact(
            buffer,
            start..start + self.bits(),
            (0, self.crc.divider.modulus().start()),
            of,
        )
    }

    fn first_in(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        // Most often one block is damaged, or two. One that began a little earlier would overlap
        // the next.
        let after = |damaged: u64| {
            let from = starts.start + damaged * self.bits();
            let found = self.roll(
                buffer,
                from..starts.end.min(from + (damaged + 1) * self.span() + 1),
                of,
            )?;
            Some(self.roll(buffer, starts.start..found + 1 - self.bits(), of).unwrap_or(found))
        };
        let start = (1..=2).find_map(after).or_else(|| self.roll(buffer, starts.clone(), of))?;
        self.intact_at(buffer, start, of, search)
    }

    fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        _: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.crc.repair(buffer, wanted, &self.code, (0, &[]))
    }
}
