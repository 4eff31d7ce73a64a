//! `corrupt --raw`.

use super::feed::Event;
use super::pump::{pump, refuse_terminal};
use crate::args::Corrupt;
use crate::commands::channel_of;
use crate::failure::Failure;
use crate::files::source::Source;
use crate::files::target::Target;
use burst_stream::{Corruptor, LinkErrors};

fn link(args: &Corrupt) -> Result<Corruptor, Failure> {
    let order = args.bit_order.unwrap_or_default().into();
    let Some(rate) = args.rate else {
        return Ok(match args.every {
            Some(bytes) => Corruptor::every(bytes, order, channel_of(args)?, args.seed)?,
            None => Corruptor::each_block(channel_of(args)?, args.seed),
        });
    };
    let errors = match (&args.holes, args.burst) {
        (Some(lengths), _) => LinkErrors::holes(lengths.clone()),
        (_, Some(_)) => LinkErrors::bursts(channel_of(args)?),
        _ => LinkErrors::bytes(),
    };
    Ok(Corruptor::at_rate(rate, errors, order, args.seed)?)
}

pub fn run(args: &Corrupt) -> Result<(), Failure> {
    let (mut link, source) = (Some(link(args)?), Source::open(args.file.as_deref())?);
    let out = Target::fed_by(args.output.as_deref(), &source)?;
    refuse_terminal(&out)?;
    let pumped = pump(source, out, false, None, |event, damaged| match (event, &mut link) {
        (Event::Data(chunk), Some(link)) => link.push(chunk, damaged),
        (Event::End, link) => link.take().map_or(Ok(()), |link| link.finish(damaged).map(drop)),
        _ => Ok(()),
    });
    pumped.map_err(|failure| match failure {
        Failure::Data(_) => Failure::input(
            "the input is not a stream from `protect`; to damage any bytes, add --rate P or --every BYTES",
        ),
        other => other,
    })
}
