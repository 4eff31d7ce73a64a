//! The format, written again from its page alone, and stored pools.

use crate::*;
use burst_dna::{PoolWriter, StrandFile};

const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

fn f(z: u64) -> u64 {
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

fn bits(number: u64, count: usize) -> impl Iterator<Item = bool> {
    (0..count).map(move |at| number >> at & 1 == 1)
}

fn number(bits: &[bool]) -> u64 {
    bits.iter().take(64).rev().fold(0, |number, &bit| number << 1 | u64::from(bit))
}

/// What all strands of a pool share.
pub struct Layout {
    length: usize,
    numbers: usize,
    label: u64,
}

impl Layout {
    pub fn of(strand: &str, payload_bytes: usize) -> Self {
        let layout = Self { length: strand.len(), numbers: payload_bytes / 2, label: 0 };
        Self { label: number(&layout.split(strand)[0]), ..layout }
    }

    fn seed_bits(&self) -> usize {
        5 + self.length.div_ceil(50)
    }

    fn is_check(&self, position: usize) -> bool {
        let (n, r) = (2 * self.length, 2 * self.length - self.seed_bits() - 20 - 16 * self.numbers);
        let tail = r.min(8 + r / 8).min(24);
        position > n - tail
            || position * (r - tail) / (n - tail) > (position - 1) * (r - tail) / (n - tail)
    }

    /// The syndrome and the message.
    fn split(&self, strand: &str) -> [Vec<bool>; 2] {
        let word = strand
            .chars()
            .map(|base| "ACGT".find(base).unwrap())
            .flat_map(|base| [base >= 2, base % 2 == 1]);
        let (mut hash, mut syndrome, mut message) = (0_u64, Vec::new(), Vec::new());
        for (bit, position) in word.zip(1..) {
            if self.is_check(position) {
                syndrome.push(bit != (hash >> 63 == 1));
            } else {
                message.push(bit);
            }
            hash = f(hash.wrapping_add(GAMMA) ^ u64::from(bit));
        }
        [syndrome, message]
    }

    fn mask(&self, seed: u64, index: u64, at: usize) -> u64 {
        f(f(f(self.label) ^ (seed << 32 | index)).wrapping_add(GAMMA.wrapping_mul(at as u64 + 1)))
    }

    fn read(&self, strand: &str) -> (usize, Vec<u16>) {
        let [syndrome, message] = self.split(strand);
        assert!(number(&syndrome) == self.label && !syndrome.iter().skip(64).any(|&bit| bit));
        let (seed, rest) = message.split_at(self.seed_bits());
        let (seed, (index, payload)) = (number(seed), rest.split_at(20));
        let index = number(index) ^ (self.mask(seed, 1 << 20, 0) % (1 << 20));
        (
            index as usize,
            payload
                .chunks(16)
                .enumerate()
                .map(|(at, bits)| (number(bits) ^ self.mask(seed, index, at)) as u16)
                .collect(),
        )
    }

    pub fn strand(&self, index: usize, payload: &[u16]) -> String {
        let with_seed = |seed: u64| {
            let payload = payload.iter().enumerate().flat_map(|(at, &number)| {
                bits(u64::from(number) ^ self.mask(seed, index as u64, at), 16)
            });
            let mut message = bits(seed, self.seed_bits())
                .chain(bits(index as u64 ^ self.mask(seed, 1 << 20, 0), 20))
                .chain(payload);
            let (mut hash, mut syndrome) = (0_u64, bits(self.label, 64));
            let next = |position| {
                let bit = if self.is_check(position) {
                    syndrome.next().unwrap_or(false) != (hash >> 63 == 1)
                } else {
                    message.next().unwrap()
                };
                hash = f(hash.wrapping_add(GAMMA) ^ u64::from(bit));
                usize::from(bit)
            };
            let word: Vec<usize> = (1..=2 * self.length).map(next).collect();
            word.chunks(2)
                .map(|pair| ['A', 'C', 'G', 'T'][2 * pair[0] + pair[1]])
                .collect::<String>()
        };
        let keeps_limits = |strand: &String| {
            let share = 100 * strand.matches(['G', 'C']).count();
            !["AAAA", "CCCC", "GGGG", "TTTT"].iter().any(|run| strand.contains(run))
                && (40 * self.length..=60 * self.length).contains(&share)
        };
        (0..1 << self.seed_bits()).map(with_seed).find(keeps_limits).unwrap()
    }
}

fn omega(number: usize) -> u32 {
    let basis = [
        0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012, 0x6c98, 0x10d8, 0x6a72,
        0xb900, 0xfdb8, 0xfb34, 0xff38, 0x991e,
    ];
    (0..16).filter(|at| number >> at & 1 == 1).fold(0, |sum, at| sum ^ basis[at])
}

fn times(one: u32, other: u32) -> u32 {
    (0..16)
        .rev()
        .fold(0, |sum, at| (sum << 1) ^ ((sum >> 15) * 0x1002d) ^ ((other >> at & 1) * one))
}

fn inverse(value: u32) -> u32 {
    (0..15)
        .fold((1, value), |(product, power), _| {
            (times(product, times(power, power)), times(power, power))
        })
        .0
}

#[test]
fn a_pool_is_what_its_page_says() {
    for (length, density, size) in
        [(150, 1.25, 200), (150, 0.5, 100), (50, 0.4, 1100), (301, 1.4, 0), (400, 1.5, 450)]
            .into_iter()
            .step_by(by_tier(3, 1))
    {
        let file = file(size, 1);
        let pool =
            PoolWriter::new().with_length(length).with_density(density).write(&file).unwrap();
        let layout = Layout::of(&pool.strands()[0], pool.plan().payload_bytes);
        let (indices, payloads): (Vec<usize>, Vec<Vec<u16>>) =
            pool.strands().iter().map(|strand| layout.read(strand)).unzip();
        assert!(indices.into_iter().eq(0..payloads.len()));

        let count = ((layout.label & 0xff) << (layout.label >> 8 & 0xf)) as usize;
        let mut data =
            [&[1][..], &(payloads.len() as u32).to_le_bytes(), &(size as u32).to_le_bytes()]
                .concat();
        let check = xxhash_rust::xxh64::xxh64(&[&data[..], &file].concat(), 0);
        data.extend(check.to_le_bytes().iter().chain(&file));
        data.resize(count * 2 * layout.numbers, 0);
        assert!(
            payloads[..count].iter().flatten().flat_map(|number| number.to_le_bytes()).eq(data)
        );
        assert_eq!(layout.label >> 12, check % (1 << (pool.plan().check_bits.min(64) - 12)));
        assert_eq!(pool.plan().pool.to_string(), format!("{:08x}", layout.label));

        let points = count.next_power_of_two();
        for parity in [0, 1, payloads.len() - count - 1] {
            let weight = |point: usize| {
                let product = |at: usize| {
                    (0..points)
                        .filter(|&other| other != point)
                        .fold(1, |product, other| times(product, omega(at ^ other)))
                };
                times(product(points + parity), inverse(product(point)))
            };
            let weights: Vec<u32> = (0..count).map(weight).collect();
            for at in 0..layout.numbers {
                let value = weights.iter().zip(&payloads).fold(0, |sum, (&weight, payload)| {
                    sum ^ times(weight, omega(payload[at].into()))
                });
                assert_eq!(value, omega(payloads[count + parity][at].into()));
            }
        }
    }
}

const STORED: &[u8] = b"A pool that was ordered with one release opens with every later one.\n";

/// Never write these again: they stand for pools in freezers.
#[test]
fn stored_pools_open_and_are_still_written() {
    let writers = [
        PoolWriter::new().with_primers(primers()),
        PoolWriter::new().with_length(60).with_density(0.5),
        PoolWriter::new().with_length(300).with_density(0.8).with_checks(153),
    ];
    for (name, writer) in ["150", "60", "300"].into_iter().zip(writers) {
        let path = format!("{}/golden/pools/version-1-{name}.fasta", env!("CARGO_MANIFEST_DIR"));
        let (stored, mut written) = (std::fs::read(path).unwrap(), Vec::new());
        let strands: Vec<String> = StrandFile::new(&stored[..])
            .unwrap()
            .map(|record| record.unwrap().text().into())
            .collect();
        let reader = || {
            if name == "150" {
                PoolReader::new().with_primers(primers())
            } else {
                PoolReader::new()
            }
        };
        assert_whole(&read(reader(), &strands[strands.len() / 2..]), STORED);
        if by_tier(name == "150", true) {
            assert_whole(&read(reader(), &sequence(&strands, 8.0, 0.03, 1)), STORED);
        }
        writer.write(STORED).unwrap().write_fasta(&mut written).unwrap();
        assert!(written == stored, "{name}");
    }
}

#[test]
fn a_pool_of_several_blocks_is_still_written_alike() {
    let pool = PoolWriter::new().with_length(50).with_density(0.6).write(&vec![0; 66_000]).unwrap();
    assert_eq!(
        (pool.plan().blocks, xxhash_rust::xxh64::xxh64(pool.strands().concat().as_bytes(), 0)),
        (2, 0x1006b4b4573f7f58)
    );
    // Strand i lies in block i mod 2, so the odd data strands are restored from the odd parity
    // strands alone.
    let kept = pool.strands().iter().enumerate().filter(|&(index, _)| {
        if index % 2 == 0 { index < pool.plan().needed_strands } else { index > 900 }
    });
    assert_whole(&read(PoolReader::new(), kept.map(|(_, strand)| strand)), &vec![0; 66_000]);
}
