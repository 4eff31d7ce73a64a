//! The commands, by subject.

pub mod best_codes;
pub mod check;
pub mod decode;
mod faults;
pub mod info;
pub mod measure;
pub mod merge;
mod overlap;
pub mod pool;
pub mod replay;
pub mod stream;
pub mod sweep;
pub mod words;

use crate::args::{Corrupt, Direction, ModelName, RandomArgs};
use crate::failure::Failure;
use burst_codes::{
    Alphabet, AlphabetSize, BuildError, BurstChannel, Bursts, Independent, Model, OneWay,
};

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

/// One burst of a code's `own` channel, with another `model` or `size` where that is given.
fn changed_bursts(
    own: &dyn BurstChannel,
    model: Option<ModelName>,
    size: Option<usize>,
    alphabet: Alphabet,
) -> Result<Bursts, BuildError> {
    let own_model = Bursts::of(own).map_or(Model::Exact, Bursts::model);
    let size = size.unwrap_or(alphabet.size().symbols_in(own.span()));
    Bursts::in_alphabet(alphabet, model.map_or(own_model, Into::into), size, 1)
}

fn alphabet(given: Option<Alphabet>) -> Alphabet {
    given.unwrap_or(Alphabet::Bits)
}

/// The channel of independent errors, where a sweep is at `swept`.
fn random_channel(
    args: &RandomArgs,
    swept: f64,
    alphabet: Alphabet,
) -> Result<Independent, BuildError> {
    let [deletion, insertion, substitution] = args.at(swept);
    Independent::new(deletion, insertion, substitution)?
        .over(alphabet.size())
        .with_lengths(&args.burst_lengths)
}

/// The channel of independent errors, if a rate is given to `command`, which makes no sweep.
fn given_channel(
    args: &RandomArgs,
    command: &str,
    alphabet: Alphabet,
) -> Result<Option<Independent>, Failure> {
    if args.swept()?.is_some() {
        return Err(Failure::input(format!(
            "{command} takes one rate of each kind; simulate takes a list"
        )));
    }
    Ok(args.is_given().then(|| random_channel(args, 0.0, alphabet)).transpose()?)
}

fn channel_of(args: &Corrupt) -> Result<Box<dyn BurstChannel>, BuildError> {
    let direction = match args {
        Corrupt { insert: true, .. } => Direction::Insertions,
        Corrupt { both: true, .. } | Corrupt { model: ModelName::Window, .. } => Direction::Both,
        _ => Direction::Deletions,
    };
    let size = args.burst.ok_or(BuildError::Missing("the burst size"))?;
    Ok(directed(
        Bursts::in_alphabet(
            alphabet(args.alphabet),
            args.model.into(),
            size,
            args.count.unwrap_or(1),
        )?,
        direction,
    ))
}

/// A channel in words, for a reader of `alphabet`.
fn describe(channel: &dyn BurstChannel, alphabet: Alphabet) -> String {
    if let Some(bursts) = Bursts::of(channel) {
        return bursts.to_string();
    }
    if !channel.has_bursts() {
        return "no burst for certain; it is decoded by probability".into();
    }
    let (unit, size) = match alphabet {
        Alphabet::Numbers(size) if channel.alphabet_size() == size => ("symbols", size),
        _ => ("bits", AlphabetSize::BITS),
    };
    let in_words = |shape: &burst_codes::Shape| {
        let [count, span, removed, inserted] =
            [shape.change().unsigned_abs(), shape.span(), shape.removed(), shape.inserted()]
                .map(|bits| size.symbols_in(bits));
        let verb = if shape.change() < 0 { "lost" } else { "added" };
        match shape.is_pure() {
            true if count == span => format!("{count} {verb}"),
            true => format!("{count} {verb} within {span}"),
            false => format!("{removed} replaced by {inserted}"),
        }
    };
    format!(
        "{}, in {unit}: {}",
        match channel.most_bursts() {
            1 => "one burst".into(),
            count => format!("up to {count} bursts"),
        },
        channel.shapes().iter().map(in_words).collect::<Vec<_>>().join(", ")
    )
}
