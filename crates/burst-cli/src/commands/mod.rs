//! The commands, by subject.

pub mod check;
pub mod measure;
pub mod stream;
pub mod words;

use crate::args::{Corrupt, Direction, ModelName};
use burst_codes::{BuildError, BurstChannel, Bursts, OneWay};

fn directed<'a>(
    channel: impl BurstChannel + 'a,
    direction: Direction,
) -> Box<dyn BurstChannel + 'a> {
    match direction {
        Direction::Both => Box::new(channel),
        Direction::Deletions => Box::new(OneWay::shortening(channel)),
        Direction::Insertions => Box::new(OneWay::lengthening(channel)),
    }
}

fn channel_of(args: &Corrupt) -> Result<Box<dyn BurstChannel>, BuildError> {
    let direction = match args {
        Corrupt { insert: true, .. } => Direction::Insertions,
        Corrupt { both: true, .. } | Corrupt { model: ModelName::Window, .. } => Direction::Both,
        _ => Direction::Deletions,
    };
    let size = args.burst.ok_or(BuildError::Missing("the burst size"))?;
    Ok(directed(Bursts::new(args.model.into(), size)?, direction))
}

/// A channel in words.
fn describe(channel: &dyn BurstChannel) -> String {
    if let Some(bursts) = Bursts::of(channel) {
        return bursts.to_string();
    }
    let in_words = |shape: &burst_codes::Shape| {
        let (count, verb) =
            (shape.change().unsigned_abs(), if shape.change() < 0 { "lost" } else { "added" });
        match shape.is_pure() {
            true if count == shape.span() => format!("{count} {verb}"),
            true => format!("{count} {verb} within {}", shape.span()),
            false => format!("{} replaced by {}", shape.removed(), shape.inserted()),
        }
    };
    format!(
        "one burst, in bits: {}",
        channel.shapes().iter().map(in_words).collect::<Vec<_>>().join(", ")
    )
}
