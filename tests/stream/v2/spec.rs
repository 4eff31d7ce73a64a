//! The format as its description has it, written the slow way and with nothing from the library.

use xxhash_rust::xxh64::xxh64;

pub const SYNC: [u8; 7] = [0xb5, 0x27, 0x0e, 0xd9, 0x4c, 0xf1, 0x63];

fn word(name: u64, index: u64) -> u64 {
    let mut value = name.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

pub fn scrambled(name: u64, data: &[u8]) -> Vec<u8> {
    let key = (2..).flat_map(|index| word(name, index).to_le_bytes());
    data.iter().zip(key).map(|(byte, key)| byte ^ key).collect()
}

/// The 64 bits after `bytes`.
fn check(name: u64, bytes: &[u8]) -> [u8; 8] {
    let bits = bytes.iter().flat_map(|byte| (0..8).map(move |bit| u64::from(byte >> bit & 1)));
    let step =
        |register: u64, bit| register >> 1 ^ (((register ^ bit) & 1) * 0x98da_8d25_d66c_8986);
    (bits.fold(0xf6c4_38c9_dc83_0f2d, step) ^ word(name, 0)).to_le_bytes()
}

/// A bare block with r = 64.
pub fn block(name: u64, shard: &[u8]) -> Vec<u8> {
    let data = scrambled(name, shard);
    [&data[..], &check(name, &data)].concat()
}

pub fn piece(name: u64, data: &[u8]) -> Vec<u8> {
    let sent = [&[0xd3, 0x5a, data.len() as u8][..], &scrambled(name, data)].concat();
    [&sent[..], &check(name, &[&vec![0; 258 - sent.len()][..], &sent].concat())].concat()
}

#[derive(Clone, Debug, Default)]
pub struct Beacon {
    pub flags: u8,
    pub tag: u32,
    pub offset: u64,
    pub previous: u64,
    pub salt: u32,
    pub length: u32,
    pub parity: u16,
    pub check: u64,
    pub code: Vec<u8>,
}

pub const CLOSED: u8 = 1;
pub const LAST: u8 = 2;
pub const SALTED: u8 = 4;

impl Beacon {
    /// The only group of `file`, in bare blocks.
    pub fn of(file: &[u8], shard: usize, parity: u16) -> Self {
        let (check, length) = (xxh64(file, 0), file.len() as u32);
        let code = vec![(shard / 64) as u8, 64, 24];
        Self {
            flags: CLOSED | LAST,
            tag: check as u32,
            length,
            parity,
            check,
            code,
            ..Self::default()
        }
    }

    pub fn key(&self) -> u64 {
        let seal = if self.flags & SALTED != 0 { self.salt.into() } else { self.check };
        xxh64(
            [self.tag.into(), self.offset, self.previous, seal]
                .map(u64::to_le_bytes)
                .as_flattened(),
            0,
        )
    }

    pub fn name(&self, place: usize) -> u64 {
        let is_parity = self.flags & CLOSED != 0 && place >= self.length as usize;
        self.key()
            .wrapping_add(place as u64 + ((u64::from(is_parity) * u64::from(self.parity)) << 32))
    }

    pub fn at(&self, place: usize) -> Vec<u8> {
        let mut body = vec![2, self.flags];
        body.extend(self.tag.to_le_bytes());
        body.extend(&self.offset.to_le_bytes()[..6]);
        body.extend(self.previous.to_le_bytes());
        body.extend(&place.to_le_bytes()[..3]);
        if self.flags & SALTED != 0 {
            body.extend(self.salt.to_le_bytes());
        }
        if self.flags & CLOSED != 0 {
            body.extend(&self.length.to_le_bytes()[..3]);
            body.extend(self.parity.to_le_bytes());
            body.extend(self.check.to_le_bytes());
        }
        body.extend(&self.code);
        crate::forged::record(b"Hh", &body)
    }
}

/// The element ω(v).
fn element(number: usize) -> u16 {
    const BASIS: [u16; 16] = [
        0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012, 0x6c98, 0x10d8, 0x6a72,
        0xb900, 0xfdb8, 0xfb34, 0xff38, 0x991e,
    ];
    (0..16).filter(|bit| number >> bit & 1 == 1).fold(0, |sum, bit| sum ^ BASIS[bit])
}

fn times(left: u16, right: u16) -> u16 {
    let double = |value: u16| value << 1 ^ ((value >> 15) * 0x2d);
    (0..16).rev().fold(0, |sum, bit| double(sum) ^ ((right >> bit & 1) * left))
}

/// The parity of `shards`. The checks say that c(j) is the sum over the data of c(v) times the
/// Lagrange polynomial of j at ω(v), which is what this works out.
pub fn parity(shards: &[Vec<u8>], count: usize) -> Vec<Vec<u8>> {
    let (size, points) = (shards[0].len(), count.next_power_of_two());
    let numbers: std::collections::HashMap<u16, usize> =
        (0..1 << 16).map(|v| (element(v), v)).collect();
    let inverse = |value| {
        (1..16)
            .fold((1, value), |(product, power), _| {
                let power = times(power, power);
                (times(product, power), power)
            })
            .0
    };
    let spread = |j: usize, v: usize| {
        (0..points)
            .filter(|&other| other != j)
            .fold(1, |product, other| times(product, element(v ^ other)))
    };
    let shard = |j: usize| {
        let weights: Vec<u16> = (0..shards.len())
            .map(|i| times(spread(j, points + i), inverse(spread(j, j))))
            .collect();
        let mut bytes = vec![0; size];
        for chunk in (0..size).step_by(64) {
            let half = (size - chunk).min(64) / 2;
            for (low, high) in (chunk..chunk + half).zip(chunk + half..) {
                let terms = shards.iter().zip(&weights).map(|(shard, &weight)| {
                    times(weight, element(u16::from_le_bytes([shard[low], shard[high]]).into()))
                });
                [bytes[low], bytes[high]] =
                    (numbers[&terms.fold(0, |sum, term| sum ^ term)] as u16).to_le_bytes();
            }
        }
        bytes
    };
    (0..count).map(shard).collect()
}

/// The data shards of `file`, padded, and its parity shards.
pub fn shards(file: &[u8], size: usize, count: usize) -> Vec<Vec<u8>> {
    let data: Vec<Vec<u8>> =
        file.chunks(size).map(|shard| [shard, &vec![0; size - shard.len()]].concat()).collect();
    [data.clone(), parity(&data, count)].concat()
}

/// The byte ranges of an undamaged stream's beacons and of its blocks, if those are whole bytes.
pub fn dissect(stream: &[u8]) -> [Vec<std::ops::Range<usize>>; 2] {
    let ([mut beacons, mut blocks], mut at, mut block) = ([Vec::new(), Vec::new()], 0, 0);
    while at < stream.len() {
        let start = at;
        if stream[at..].starts_with(&SYNC) && stream[at + 7] == b'H' {
            let body = &stream[at + 10..][..stream[at + 8].into()];
            block = match body[1] & 32 {
                0 => 64 * usize::from(body[36]) + usize::from(body[37]) / 8,
                _ => 8 + u32::from_le_bytes(body[36..40].try_into().unwrap()) as usize / 8,
            };
            at += 44 + 2 * body.len();
            beacons.push(start..at);
        } else {
            at += block;
            blocks.push(start..at);
        }
    }
    [beacons, blocks]
}
