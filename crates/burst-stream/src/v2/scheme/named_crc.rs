//! The CRC of bare blocks and pieces, whose coset is picked by the unit's name.
//!
//! The check that is sent is the CRC xored with the name's *mask*. So an undamaged unit tells its
//! own name, and a damaged one can be repaired only if its name is known.

use super::scrambling::scramble;
use super::unit::{Edge, Margin, Unit, Wanted, Way, slips};
use crate::v2::layout::Layout;
use crate::wire::bit_buffer::BitBuffer;
use burst_codes::kernels::crc::Divider;
use burst_codes::{
    Bits, Build, Burst, BurstCode, Crc, Family, Model, Params, Scratch, Syndrome, Word, kernels,
};
use burst_core::polynomial::{Divide, Modulus, low_bits};
use burst_frame::bare::Sizes;
use burst_frame::name::Name;
use std::ops::Range;
use std::sync::OnceLock;

/// The code that repairs words with so many bytes before their check. A clean link never builds it.
pub(super) struct LazyCode {
    bytes: usize,
    built: OnceLock<Option<Crc>>,
}

impl LazyCode {
    pub(super) fn new(bytes: usize) -> Self {
        Self { bytes, built: OnceLock::new() }
    }
}

pub(super) struct NamedCrc {
    pub(super) divider: Divider,
    pub(super) degree: usize,
    /// The widest edit that is repaired, in bits.
    pub(super) burst: usize,
}

impl NamedCrc {
    pub(super) fn new(Sizes { degree, burst, .. }: Sizes) -> Self {
        Self { divider: Divider::new(Modulus::of_degree(degree)), degree, burst }
    }

    pub(super) fn mask(&self, name: Name) -> u128 {
        name.mask() & low_bits(self.degree)
    }

    /// What the check at the end of `unit` differs by from the CRC of the data before it.
    #[inline]
    pub(super) fn mask_in(&self, unit: &Bits, register: u128) -> u128 {
        let data_len = unit.len() - self.degree;
        // A CRC has from 64 to 104 bits.
        let middle = data_len + 64;
        let mut check = u128::from(kernels::read_int(unit, data_len..middle));
        if middle < unit.len() {
            check |= u128::from(kernels::read_int(unit, middle..unit.len())) << 64;
        }
        self.divider.after(register, &unit[..data_len]) ^ check
    }

    /// The name and the place that `mask` stands for, if they are the group's.
    fn identify(&self, mask: u128, of: &Layout) -> Option<(Name, u32)> {
        let name = Name::from_mask(mask as u64);
        let place = of.place_of::<64>(name)?;
        (self.mask(name) == mask).then_some((name, place))
    }

    /// The unit in `bits`, whose data begins `head` bits on, if it is undamaged.
    pub(super) fn intact(
        &self,
        buffer: &BitBuffer,
        bits: Range<u64>,
        (head, register): (u64, u128),
        of: &Layout,
    ) -> Option<Unit> {
        let mask = self.mask_in(buffer.get(bits.start + head..bits.end)?, register);
        self.with_mask(buffer, bits, head, mask, of)
    }

    /// As [`intact`](Self::intact), for a unit whose `mask` is known.
    #[inline(never)]
    pub(super) fn with_mask(
        &self,
        buffer: &BitBuffer,
        bits: Range<u64>,
        head: u64,
        mask: u128,
        of: &Layout,
    ) -> Option<Unit> {
        let (name, place) = self.identify(mask, of)?;
        let mut data = Vec::new();
        buffer.copy(bits.start + head..bits.end - self.degree as u64, &mut data)?;
        scramble(name, &mut data);
        Some(Unit::intact(bits, place, data))
    }

    fn build<'a>(&self, code: &'a LazyCode) -> Option<&'a Crc> {
        let params =
            Params::new().with_model(Model::Window).with_burst(self.burst).with_degree(self.degree);
        code.built.get_or_init(|| Crc::build(8 * code.bytes + self.degree, &params).ok()).as_ref()
    }

    /// The coset of `code` that `name` picks.
    fn syndrome(&self, code: &Crc, name: Name) -> Syndrome {
        let mut rest = self.divider.extend(self.mask(name), &[0; 16][..self.degree / 8]);
        let digit = |modulus: u64| {
            let residue = rest as u64 & (modulus - 1);
            rest >>= modulus.ilog2();
            residue
        };
        code.moduli().into_iter().map(digit).collect()
    }

    /// Repairs a word of `code` that begins with `unsent` zero bytes and then `head`, trying each
    /// length that a burst can give it.
    pub(super) fn repair(
        &self,
        buffer: &BitBuffer,
        wanted: Wanted,
        code: &LazyCode,
        (unsent, head): (usize, &[u8]),
    ) -> Option<Unit> {
        let (code, span) = (self.build(code)?, self.burst as u64);
        let (syndrome, length) = (self.syndrome(code, wanted.name), code.length() - 8 * unsent);
        let (mut received, mut word, mut scratch) = (Word::new(), Word::new(), Scratch::new());
        let stretch = |from: u64, slip: i64| {
            let bits = (length as u64).checked_add_signed(slip)?;
            match wanted.way {
                Way::Forwards => Some(from..from + bits),
                Way::Backwards => Some(from.checked_sub(bits)?..from),
            }
        };
        let mut correct = |from: u64, slip: i64| {
            received.clear();
            received.resize(8 * unsent, false);
            kernels::append(&mut received, buffer.get(stretch(from, slip)?)?);
            let burst = code.correct_into(&received, &syndrome, &mut word, &mut scratch).ok()?;
            let (zeros, sent) = word.as_raw_slice().split_at(unsent);
            (zeros.iter().all(|&byte| byte == 0) && sent.starts_with(head))
                .then_some((from, slip, burst))
        };
        let (from, slip, burst) = wanted.from.positions().find_map(|from| match wanted.to {
            Some(to) => {
                let slip = to.abs_diff(from) as i64 - length as i64;
                (slip.unsigned_abs() <= span).then(|| correct(from, slip))?
            }
            None => slips(span).find_map(|slip| correct(from, slip)),
        })?;
        let sent = &word.as_raw_slice()[unsent..];

        // A burst near the far end fits other lengths too. The narrowest is the likeliest.
        let to_far_end = burst.map_or(length, |burst| match wanted.way {
            Way::Forwards => code.length() - burst.start(),
            Way::Backwards => burst.start().saturating_sub(8 * unsent),
        });
        let is_unsure = wanted.to.is_none() && to_far_end <= 3 * self.burst;
        let explain = |from, slip| {
            let (bits, sent) = (stretch(from, slip)?, Bits::from_slice(sent));
            let received = buffer.get(bits.clone())?;
            let burst = Burst::between(sent, received);
            let width = burst.map_or(0, |burst| burst.removed().max(burst.inserted()));
            let fits = width <= self.burst && (width > 0 || kernels::equal(sent, received));
            fits.then_some((width, burst, bits))
        };
        // So does a burst at the near end, if that end is not known exactly.
        let from_elsewhere = |other: u64| {
            let inwards =
                (other as i64 - from as i64) * if wanted.way == Way::Forwards { 1 } else { -1 };
            Some((explain(other, slip - inwards)?.0, other, slip - inwards))
        };
        let (from, slip) =
            if wanted.from.others.is_empty() || length - to_far_end.min(length) > 3 * self.burst {
                (from, slip)
            } else {
                wanted
                    .from
                    .positions()
                    .filter_map(from_elsewhere)
                    .min_by_key(|fit| fit.0)
                    .map(|fit| (fit.1, fit.2))?
            };
        let mut fitting: Vec<_> = if is_unsure {
            slips(span).filter_map(|slip| explain(from, slip)).collect()
        } else {
            explain(from, slip).into_iter().collect()
        };
        fitting.sort_by_key(|fit| fit.0);
        let ((_, burst, bits), others) = fitting.split_first()?;
        let (mut start, mut end) = (Edge::exactly(bits.start), Edge::exactly(bits.end));
        match wanted.way {
            Way::Forwards => {
                let ends = slips(span).filter_map(|slip| Some(stretch(from, slip)?.end));
                let to_come = ends.filter(|&end| is_unsure && end > buffer.end());
                end.others.extend(others.iter().map(|fit| fit.2.end).chain(to_come));
            }
            Way::Backwards => start.others.extend(others.iter().map(|fit| fit.2.start)),
        }

        let mut data = sent[head.len()..sent.len() - self.degree / 8].to_vec();
        scramble(wanted.name, &mut data);
        // The head was known beforehand, so its bits were not guessed.
        let unspent = |burst: Burst| {
            let known = (8 * head.len()).saturating_sub(burst.start());
            Margin((self.degree - burst.removed().saturating_sub(known)) as u8)
        };
        let (margin, slip) =
            (burst.map_or(Margin::INTACT, unspent), burst.map(|b| b.change() as i64));
        Some(Unit { start, end, place: wanted.place, data, margin, slip })
    }
}
