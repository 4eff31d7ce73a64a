//! Bare blocks and pieces: found by their CRC, and repaired by trapping the burst.

use super::unit::{BlockScheme, Edge, Margin, Unit, Wanted, Way, slips};
use crate::header::record::{Miss, onto};
use crate::marked::format::Workspace;
use crate::marked::search::BlockSearch;
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::kernels::crc::Divider;
use burst_codes::{
    Bits, Build, Burst, BurstCode, Crc, EncodeError, Family, Model, Params, Scratch, Syndrome,
    Word, kernels,
};
use burst_core::polynomial::{Divide, Modulus, low_bits};
use burst_frame::bare::{self, MAX_PIECE, PIECE_HEAD, PIECE_MARKER, Sizes};
use burst_frame::name::Name;
use std::ops::Range;
use std::sync::OnceLock;

const PIECE_PATTERN: u64 = u16::from_le_bytes(PIECE_MARKER) as u64;

/// The positions in `range` where the marker of a piece begins.
pub(crate) fn piece_markers(buffer: &BitBuffer, range: Range<u64>) -> impl Iterator<Item = u64> {
    buffer.find::<PIECE_PATTERN, 16>(range)
}

/// The length that the piece at `start` claims to have.
pub(crate) fn claimed_len(buffer: &BitBuffer, start: u64) -> Option<usize> {
    buffer.read(start + 16, 8).map(|len| len as usize)
}

pub(crate) struct BareScheme {
    sizes: Sizes,
    divider: Divider,
    /// What a block's first bit adds to its mask once it has been pushed out of the block.
    leaving: u128,
    /// What the register's start adds to the mask.
    opening: u128,
    /// The codes of blocks and of pieces. A clean link never needs them.
    block_code: OnceLock<Option<Crc>>,
    piece_code: OnceLock<Option<Crc>>,
}

impl BareScheme {
    pub(crate) fn new(sizes: Sizes) -> Self {
        let modulus = Modulus::of_degree(sizes.degree);
        let past_data = modulus.power_of_z(8 * sizes.shard as u128);
        Self {
            sizes,
            divider: Divider::new(modulus),
            leaving: modulus.times_z_to(past_data, sizes.degree),
            opening: modulus.product(modulus.start(), past_data),
            block_code: OnceLock::new(),
            piece_code: OnceLock::new(),
        }
    }

    pub(crate) fn piece_bits(&self, len: usize) -> u64 {
        (8 * (PIECE_HEAD + len) + self.sizes.degree) as u64
    }

    pub(crate) fn push_piece(&self, name: Name, data: &[u8], bits: &mut Word) {
        bare::write_piece(&self.divider, name, &mut data.to_vec(), &mut onto(bits));
    }

    /// The data in `bits`, and what the check behind it differs from its CRC by.
    fn read(
        &self,
        buffer: &BitBuffer,
        bits: Range<u64>,
        register: u128,
    ) -> Option<(Vec<u8>, u128)> {
        let (mut data, mut check) = (Vec::new(), [0; 16]);
        buffer.copy(bits, &mut data)?;
        let (len, check_len) = (data.len() - self.sizes.degree / 8, self.sizes.degree / 8);
        check[..check_len].copy_from_slice(&data[len..]);
        data.truncate(len);
        let mask = self.divider.extend(register, &data) ^ u128::from_le_bytes(check);
        Some((data, mask))
    }

    /// The name and the place that `mask` stands for, if they are the group's.
    #[inline(never)]
    fn identify(&self, mask: u128, of: &Layout) -> Option<(Name, u32)> {
        let name = Name::from_mask(mask as u64);
        let place = of.place_of::<64>(name)?;
        (name.mask() & low_bits(self.sizes.degree) == mask).then_some((name, place))
    }

    /// The unit in `bits`, whose data begins `head` bits on, if it is undamaged.
    fn intact(
        &self,
        buffer: &BitBuffer,
        bits: Range<u64>,
        (head, register): (u64, u128),
        of: &Layout,
    ) -> Option<Unit> {
        let (mut data, mask) = self.read(buffer, bits.start + head..bits.end, register)?;
        let (name, place) = self.identify(mask, of)?;
        name.scramble(&mut data);
        let (start, end) = (Edge::exactly(bits.start), Edge::exactly(bits.end));
        Some(Unit { start, end, place, data, margin: Margin::INTACT, slip: None })
    }

    /// The undamaged piece whose marker is at `start`.
    pub(crate) fn piece_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
    ) -> Result<Unit, Miss> {
        let len = claimed_len(buffer, start).ok_or(Miss::NotYet)?;
        let bits = start..start + self.piece_bits(len);
        if bits.end > buffer.end() {
            return Err(Miss::NotYet);
        }
        let head = (8 * PIECE_HEAD as u64, bare::piece_register(&self.divider, len));
        let piece = self.intact(buffer, bits, head, of);
        piece.filter(|piece| len > 0 && of.may_have_piece(piece.place)).ok_or(Miss::Absent)
    }

    /// The first of `starts` at which a block is undamaged. The mask rolls along a bit at a time.
    fn roll(&self, buffer: &BitBuffer, starts: Range<u64>, of: &Layout) -> Option<u64> {
        let (modulus, length) = (self.divider.modulus(), self.bits());
        let end = starts.end.min((buffer.end() + 1).checked_sub(length)?);
        let first = Some(starts.start.max(buffer.start())).filter(|&first| first < end)?;
        let mut word = self.read(buffer, first..first + length, 0)?.1;
        for from in (first..end).step_by(64) {
            let count = (end - from).min(64);
            // No bit comes in after the last start on the buffer.
            let coming = count.min(buffer.end() - from - length);
            let mut front = buffer.read(from, count as usize)?;
            let mut back = buffer.read(from + length, coming as usize)?;
            for start in from..from + count {
                let mask = word ^ self.opening;
                if of.may_have(Name::from_mask(mask as u64)) && self.identify(mask, of).is_some() {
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

    fn code<'a>(&self, made: &'a OnceLock<Option<Crc>>, bytes: usize) -> Option<&'a Crc> {
        let Sizes { degree, burst, .. } = self.sizes;
        let params = Params::new().with_model(Model::Window).with_burst(burst).with_degree(degree);
        made.get_or_init(|| Crc::build(8 * bytes + degree, &params).ok()).as_ref()
    }

    /// The coset of `code` that `name` picks.
    fn syndrome(&self, code: &Crc, name: Name) -> Syndrome {
        let mask = name.mask() & low_bits(self.sizes.degree);
        let mut rest = self.divider.extend(mask, &[0; 16][..self.sizes.degree / 8]);
        let digit = |modulus: u64| {
            let residue = rest as u64 & (modulus - 1);
            rest >>= modulus.ilog2();
            residue
        };
        code.moduli().into_iter().map(digit).collect()
    }

    /// Repairs a word of `code` that begins with `unsent` zero bytes and then `head`, trying each
    /// length that a burst can give it.
    fn trap(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        code: &Crc,
        (unsent, head): (usize, &[u8]),
    ) -> Option<Unit> {
        let (syndrome, length) = (self.syndrome(code, wanted.name), code.length() - 8 * unsent);
        let (mut received, mut word, mut scratch) = (Word::new(), Word::new(), Scratch::new());
        let stretch = |from: u64, slip: i64| {
            let bits = (length as u64).checked_add_signed(slip)?;
            match wanted.way {
                Way::Forwards => Some(from..from + bits),
                Way::Backwards => Some(from.checked_sub(bits)?..from),
            }
        };
        let pairs = wanted.from.positions().flat_map(|from| {
            let only = wanted.to.map(|to| to.abs_diff(from) as i64 - length as i64);
            let slips =
                slips(self.span()).filter(move |&slip| only.is_none_or(|only| only == slip));
            slips.map(move |slip| (from, slip))
        });
        let (from, slip, burst) = { pairs }.find_map(|(from, slip)| {
            received.clear();
            received.resize(8 * unsent, false);
            kernels::append(&mut received, buffer.get(stretch(from, slip)?)?);
            let burst = code.correct_into(&received, &syndrome, &mut word, &mut scratch).ok()?;
            let (zeros, sent) = word.as_raw_slice().split_at(unsent);
            (zeros.iter().all(|&byte| byte == 0) && sent.starts_with(head))
                .then_some((from, slip, burst))
        })?;
        let sent = &word.as_raw_slice()[unsent..];

        // A burst near the far end fits other lengths too. The narrowest is the likeliest.
        let to_far_end = burst.map_or(length, |burst| match wanted.way {
            Way::Forwards => code.length() - burst.start(),
            Way::Backwards => burst.start(),
        });
        let is_unsure = wanted.to.is_none() && to_far_end <= 3 * self.sizes.burst;
        let explain = |slip| {
            let (bits, sent) = (stretch(from, slip)?, Bits::from_slice(sent));
            let received = buffer.get(bits.clone())?;
            let burst = Burst::between(sent, received);
            let width = burst.map_or(0, |burst| burst.removed().max(burst.inserted()));
            let fits = width <= self.sizes.burst && (width > 0 || kernels::equal(sent, received));
            fits.then_some((width, burst, bits))
        };
        let mut fitting: Vec<_> = match is_unsure {
            true => slips(self.span()).filter_map(explain).collect(),
            false => explain(slip).into_iter().collect(),
        };
        fitting.sort_by_key(|fit| fit.0);
        let ((_, burst, bits), others) = fitting.split_first()?;
        let (mut start, mut end) = (Edge::exactly(bits.start), Edge::exactly(bits.end));
        match wanted.way {
            Way::Forwards => {
                let ends = slips(self.span()).filter_map(|slip| Some(stretch(from, slip)?.end));
                let to_come = ends.filter(|&end| is_unsure && end > buffer.end());
                end.others.extend(others.iter().map(|fit| fit.2.end).chain(to_come))
            }
            Way::Backwards => start.others.extend(others.iter().map(|fit| fit.2.start)),
        }

        let mut data = sent[head.len()..sent.len() - self.sizes.degree / 8].to_vec();
        wanted.name.scramble(&mut data);
        let unspent = |burst: Burst| Margin((self.sizes.degree - burst.removed()) as u8);
        let (margin, slip) =
            (burst.map_or(Margin::INTACT, unspent), burst.map(|b| b.change() as i64));
        Some(Unit { start, end, place: wanted.place, data, margin, slip })
    }

    /// Repairs a piece with `len` bytes of data.
    pub(crate) fn repair_piece(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        len: usize,
    ) -> Option<Unit> {
        let unsent = MAX_PIECE.checked_sub(len).filter(|_| len > 0)?;
        let code = self.code(&self.piece_code, PIECE_HEAD + MAX_PIECE)?;
        self.trap(buffer, wanted, code, (unsent, &bare::piece_head(len)))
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
        bare::write_block(&self.divider, name, &mut space.bytes, &mut onto(bits));
        Ok(())
    }

    fn intact_at(
        &self,
        buffer: &BitBuffer,
        start: u64,
        of: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.intact(buffer, start..start + self.bits(), (0, self.divider.modulus().start()), of)
    }

    fn first_in(
        &self,
        buffer: &BitBuffer,
        starts: Range<u64>,
        of: &Layout,
        search: &mut BlockSearch,
    ) -> Option<Unit> {
        // Most often one block is damaged, or two. One that began a little earlier would overlap the next.
        let behind = |damaged: u64| {
            let from = starts.start + damaged * self.bits();
            let found = self.roll(
                buffer,
                from..starts.end.min(from + (damaged + 1) * self.span() + 1),
                of,
            )?;
            Some(self.roll(buffer, starts.start..found + 1 - self.bits(), of).unwrap_or(found))
        };
        let start = (1..=2).find_map(behind).or_else(|| self.roll(buffer, starts.clone(), of))?;
        self.intact_at(buffer, start, of, search)
    }

    fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        _: &Layout,
        _: &mut BlockSearch,
    ) -> Option<Unit> {
        self.trap(buffer, wanted, self.code(&self.block_code, self.sizes.shard)?, (0, &[]))
    }
}
