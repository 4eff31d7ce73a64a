//! The encoder that wastes less than one bit: a message is the rank of its codeword.

use crate::count::cosets::{COST_LIMIT, Cosets};
use crate::count::exact::{cheap_trellis, cost, count_whole, syndrome_of_state};
use crate::lab::Lab;
use burst_codes::SimpleEmbedding;
use burst_codes::{
    Bits, BuildError, BurstCode, Code, Codebook, DecodeError, EncodeError, Family, Interleaver,
    Parts, Scratch, Syndrome, Trellis, Word, kernels,
};
use num_bigint::BigUint;
use num_traits::One;
use rayon::prelude::*;
use std::collections::HashMap;
use std::fmt;

/// Tables are thinned out until they take no more bytes than this, if they can be.
const PREFERRED_BYTES: f64 = (1 << 28) as f64;

/// Between kept tables counts are recomputed, which gets slow beyond this distance.
const MAX_STRIDE: usize = 16;

/// The best coset of `family`, with an encoder for ⌊log |C|⌋ message bits.
///
/// It ranks and unranks through the counting tables, so it takes any run limit, and words up to a
/// few thousand bits. A family without rows or a trellis is listed, up to 24 bits.
///
/// ```
/// use burst_codes::prelude::*;
/// use burst_lab::optimal_code;
///
/// let code = optimal_code(Exact::<U8>::build(1024, &Params::new().with_run_limit(6))?)?;
/// assert_eq!(code.redundancy(), 36);
/// let message = Word::repeat(true, code.message_len());
/// assert_eq!(code.decode(&code.encode(&message)?[8..])?.message(), message);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn optimal_code<F: BurstCode>(family: F) -> Result<Code<F>, BuildError> {
    let Some((rows, interleaver)) = rows_of(&family) else {
        BuildError::check_cost(
            "listing the code",
            family.length() as f64,
            "words",
            Codebook::MAX_LENGTH as u32,
        )?;
        let syndrome = count_whole::<u64>(&family, &Lab::new())?.syndrome;
        let codebook = Codebook::of(&family, &syndrome)?;
        return Code::with_embedding(family, syndrome, Box::new(codebook));
    };
    let stride = stride_for(&rows)?;
    let rows: Vec<(Syndrome, Ranked)> =
        rows.par_iter().map(|row| Ranked::best(*row, stride)).collect::<Result<_, _>>()?;
    let syndrome = rows.iter().flat_map(|(syndrome, _)| syndrome.residues()).copied().collect();
    let rows: Vec<Ranked> = rows.into_iter().map(|(_, row)| row).collect();
    let message_len = rows.iter().map(|row| &row.size).product::<BigUint>().bits() as usize - 1;
    let embedding = Optimal { length: family.length(), message_len, rows, interleaver };
    Code::with_embedding(family, syndrome, Box::new(embedding))
}

/// About how many steps of a nanosecond [`optimal_code`] takes to make its tables for `family`.
pub(crate) fn optimal_steps(family: &dyn Family) -> f64 {
    let additions = match rows_of(family) {
        Some((rows, _)) => rows.into_iter().map(additions_for).sum(),
        None => cost(family).exp2(),
    };
    4.0 * additions
}

type Rows<'a> = (Vec<&'a dyn Family>, Option<Box<dyn Interleaver>>);

/// The parts that are ranked one by one, unless the whole must be listed.
fn rows_of(family: &dyn Family) -> Option<Rows<'_>> {
    match family.parts() {
        Parts::Rows(rows, interleaver) => Some((rows, Some(interleaver))),
        _ => cheap_trellis(family).map(|_| (vec![family], None)),
    }
}

fn additions_for(row: &dyn Family) -> f64 {
    row.trellis().map_or_else(|| cost(row).exp2(), |trellis| trellis.additions())
}

/// How far apart the kept tables are, or why the rows are too long.
fn stride_for(rows: &[&dyn Family]) -> Result<usize, BuildError> {
    let (mut bytes, mut additions) = (0.0, 0.0);
    for row in rows {
        if row.trellis().is_none() && Cosets::check(*row).is_err() {
            return Err(BuildError::Invalid(format!(
                "{} is too long to list, and has no `Family::trellis` to be ranked on",
                row.name()
            )));
        }
        let (length, states) =
            (row.length() as f64, row.trellis().map(|trellis| trellis.states() as f64));
        bytes += states.map_or(0.0, |states| length * states * (length / 16.0 + 48.0));
        additions += additions_for(*row);
    }
    BuildError::check_cost(
        "making the optimal encoder's tables",
        additions.log2(),
        "additions",
        COST_LIMIT - 1,
    )?;
    let stride = ((bytes / PREFERRED_BYTES).ceil() as usize).clamp(1, MAX_STRIDE);
    BuildError::check_cost(
        "keeping the optimal encoder's tables",
        (bytes / stride as f64).log2(),
        "bytes",
        31,
    )?;
    Ok(stride)
}

/// One coset of a row, in order.
struct Ranked {
    length: usize,
    size: BigUint,
    order: Order,
}

enum Order {
    /// Lexicographic, from the first bit.
    Tables(Tables),
    /// Ascending, with the first bit lowest.
    List(Vec<u32>),
}

/// For every `stride`-th position and the last, how many ways lead from each state to the coset.
struct Tables {
    trellis: Box<dyn Trellis>,
    stride: usize,
    kept: Vec<Vec<BigUint>>,
}

type Memo = HashMap<(usize, usize), BigUint>;

impl Tables {
    fn new(trellis: Box<dyn Trellis>, syndrome: &Syndrome, stride: usize) -> Self {
        let ends_well = |state| BigUint::from(syndrome_of_state(&*trellis, state) == *syndrome);
        let mut later: Vec<BigUint> = (0..trellis.states()).map(ends_well).collect();
        let (mut current, mut kept) = (later.clone(), vec![later.clone()]);
        for position in (0..trellis.length()).rev() {
            current.par_iter_mut().with_min_len(2048).enumerate().for_each(|(state, ways)| {
                ways.clone_from(&BigUint::ZERO);
                let nexts = [false, true]
                    .into_iter()
                    .filter_map(|bit| later.get(trellis.next(position, state, bit)?));
                nexts.for_each(|more| *ways += more);
            });
            std::mem::swap(&mut current, &mut later);
            if position.is_multiple_of(stride) {
                kept.push(later.clone());
            }
        }
        kept.reverse();
        Self { trellis, stride, kept }
    }

    /// The ways to finish after reading `bit` in `state`.
    fn ways_after(&self, position: usize, state: usize, bit: bool, memo: &mut Memo) -> BigUint {
        let (Some(state), position) = (self.trellis.next(position, state, bit), position + 1)
        else {
            return BigUint::ZERO;
        };
        if position.is_multiple_of(self.stride) || position == self.trellis.length() {
            return self.kept[position.div_ceil(self.stride)][state].clone();
        }
        if let Some(known) = memo.get(&(position, state)) {
            return known.clone();
        }
        let ways = self.ways_after(position, state, false, memo)
            + self.ways_after(position, state, true, memo);
        memo.insert((position, state), ways.clone());
        ways
    }

    /// Walks a word, whose bits `choose` picks from the ways that begin with a 0.
    fn walk(&self, mut choose: impl FnMut(usize, BigUint) -> bool) -> Option<()> {
        let (mut state, mut memo) = (0, Memo::new());
        for position in 0..self.trellis.length() {
            if position.is_multiple_of(self.stride) {
                memo.clear();
            }
            let bit = choose(position, self.ways_after(position, state, false, &mut memo));
            state = self.trellis.next(position, state, bit)?;
        }
        (self.kept[self.kept.len() - 1][state].is_one()).then_some(())
    }
}

impl Ranked {
    fn best(row: &dyn Family, stride: usize) -> Result<(Syndrome, Self), BuildError> {
        let counted = count_whole::<BigUint>(row, &Lab::new())?;
        let order = match row.trellis().filter(|_| row.seed_bits() == 0) {
            Some(trellis) => Order::Tables(Tables::new(trellis, &counted.syndrome, stride)),
            None => Order::List(
                Cosets::of(row, &Lab::new())?
                    .find(row, &counted.syndrome)
                    .iter()
                    .map(|member| member.number)
                    .collect(),
            ),
        };
        Ok((counted.syndrome, Self { length: row.length(), size: counted.size, order }))
    }

    fn unrank(&self, mut rank: BigUint, word: &mut Word) -> Option<()> {
        word.clear();
        match &self.order {
            Order::List(words) => kernels::append_int(
                word,
                (*words.get(usize::try_from(rank).ok()?)?).into(),
                self.length,
            ),
            Order::Tables(tables) => tables.walk(|_, with_zero| {
                let bit = rank >= with_zero;
                if bit {
                    rank -= with_zero;
                }
                word.push(bit);
                bit
            })?,
        }
        Some(())
    }

    fn rank(&self, word: &Bits) -> Option<BigUint> {
        match &self.order {
            Order::List(words) => words
                .binary_search(&(kernels::read_int(word, 0..self.length) as u32))
                .ok()
                .map(BigUint::from),
            Order::Tables(tables) => {
                let mut rank = BigUint::ZERO;
                tables.walk(|position, with_zero| {
                    if word[position] {
                        rank += with_zero;
                    }
                    word[position]
                })?;
                Some(rank)
            }
        }
    }
}

/// The message is a number, first bit lowest, whose digits in mixed radix are the rows' ranks.
struct Optimal {
    length: usize,
    message_len: usize,
    rows: Vec<Ranked>,
    interleaver: Option<Box<dyn Interleaver>>,
}

impl fmt::Debug for Optimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Optimal").field("message_len", &self.message_len).finish_non_exhaustive()
    }
}

impl Optimal {
    fn interleaver(&self) -> &dyn Interleaver {
        self.interleaver.as_deref().unwrap_or(&burst_codes::ArrayInterleaver)
    }
}

impl SimpleEmbedding for Optimal {
    #[inline]
    fn lengths(&self) -> (usize, usize) {
        (self.message_len, self.length)
    }

    fn write(
        &self,
        message: &Bits,
        word: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), EncodeError> {
        let bytes: Vec<u8> =
            message.chunks(8).map(|byte| kernels::read_int(byte, 0..byte.len()) as u8).collect();
        let mut number = BigUint::from_bytes_le(&bytes);
        scratch.with_rows(self.rows.len(), |rows, _| {
            for (ranked, row) in self.rows.iter().zip(rows.iter_mut()) {
                // This fails only if a trellis disagrees with its family.
                ranked
                    .unrank(&number % &ranked.size, row)
                    .ok_or(EncodeError::UndeclaredConstraint)?;
                number /= &ranked.size;
            }
            self.interleaver().merge(rows, word);
            Ok(())
        })
    }

    fn read(
        &self,
        word: &Bits,
        message: &mut Word,
        scratch: &mut Scratch,
    ) -> Result<(), DecodeError> {
        let number = scratch.with_rows(self.rows.len(), |rows, _| {
            self.interleaver().split(word, rows);
            let mut from_last = self.rows.iter().zip(rows).rev();
            from_last.try_fold(BigUint::ZERO, |number, (ranked, row)| {
                Some(number * &ranked.size + ranked.rank(row)?)
            })
        });
        let number = number
            .filter(|number| number.bits() <= self.message_len as u64)
            .ok_or(DecodeError::NoMessage)?;
        message.extend((0..self.message_len as u64).map(|at| number.bit(at)));
        Ok(())
    }
}
