//! Making the reads of one strand face the same way.

use crate::bases::{self, Base};
use crate::error::PoolError;
use crate::primers::Primers;

/// Only this many bases of a read are compared with another, so that the time stays linear.
const COMPARED: usize = 1024;

/// The `reads` of one strand, without their `primers`, and all facing one way. If the primers show
/// that way to be forwards, there is one such list. Otherwise there are two, one for each way, and
/// a decoder must try both.
///
/// ```
/// let ways = burst_dna::orient(&["AACCGTGATTACA", "TGTAATCACGGT"], None)?;
/// assert_eq!(ways, [["AACCGTGATTACA", "ACCGTGATTACA"], ["TGTAATCACGGTT", "TGTAATCACGGT"]]);
/// # Ok::<(), burst_dna::PoolError>(())
/// ```
pub fn orient(
    reads: &[impl AsRef<str>],
    primers: Option<&Primers>,
) -> Result<Vec<Vec<String>>, PoolError> {
    let cut = |read: &str| {
        let mut read = bases::parse(read).map_err(PoolError::NoBase)?;
        let is_forwards = primers
            .and_then(|primers| primers.cut(&mut read))
            .is_some_and(|insert| insert.is_direction_known);
        Ok((read, is_forwards))
    };
    let mut reads: Vec<(Vec<Base>, bool)> =
        reads.iter().map(|read| cut(read.as_ref())).collect::<Result<_, PoolError>>()?;
    let is_known = reads.iter().any(|read| read.1);
    // Any one read may be of another strand, so each is held against a few that face the right way
    // already.
    let mut faced: Vec<Vec<Base>> =
        reads.iter().filter(|read| read.1).take(3).map(|read| read.0.clone()).collect();
    for (read, _) in reads.iter_mut().filter(|read| !read.1) {
        let nearest = |read: &[Base]| {
            let distance = |other: &Vec<Base>| {
                bases::distance(
                    &read[..read.len().min(COMPARED)],
                    &other[..other.len().min(COMPARED)],
                )
            };
            faced.iter().map(distance).min()
        };
        let mut turned = read.clone();
        bases::turn(&mut turned);
        if nearest(&turned) < nearest(read) {
            *read = turned;
        }
        faced.extend((faced.len() < 3).then(|| read.clone()));
    }
    let mut ways = vec![reads.iter().map(|read| bases::letters(&read.0)).collect::<Vec<_>>()];
    if !is_known {
        ways.push(ways[0].iter().map(|read| bases::reverse_complement(read)).collect());
    }
    Ok(ways)
}
