//! `verify --overlap`.

use super::{changed_bursts, describe, directed};
use crate::args::{Direction, OverlapArgs};
use crate::failure::Failure;
use crate::output::Record;
use crate::progress::in_lab;
use burst_codes::{Alphabet, BurstChannel, BurstCode};

/// The figures of the overlap of `code` under the channel that `args` name, and what they mean.
pub(super) fn measure(
    args: &OverlapArgs,
    code: &dyn BurstCode,
    alphabet: Alphabet,
) -> Result<(Record, String), Failure> {
    let own = code.channel();
    let mut both_ways: Box<dyn BurstChannel> = Box::new(own);
    if args.channel.is_some() || args.size.is_some() || args.bursts.is_some() {
        let bursts = changed_bursts(own, args.channel, args.size, alphabet)?;
        both_ways = Box::new(bursts.times(args.bursts.unwrap_or(own.most_bursts()))?);
    }
    let only = match args.direction {
        Direction::Both => "",
        Direction::Deletions => ", but only deletions",
        Direction::Insertions => ", but only insertions",
    };
    let description = describe(&*both_ways, alphabet) + only;
    let channel = directed(both_ways, args.direction);
    let overlap = in_lab(|lab| lab.overlap(code, &*channel))?;
    let record = Record::default().with("overlap_channel", description).with_all(overlap);
    Ok((record, overlap.to_string()))
}
