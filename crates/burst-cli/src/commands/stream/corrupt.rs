//! `corrupt --raw`.

use super::pump::pump;
use crate::args::Corrupt;
use crate::commands::channel_of;
use crate::failure::Failure;
use crate::files::{Source, Target};
use burst_stream::{Corruptor, LinkErrors};
use std::io::Write;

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
    let mut link = link(args)?;
    let source = Source::open(args.file.as_deref())?;
    let (mut out, mut end) = (Target::for_stream(args.output.as_deref(), &source)?, Vec::new());
    let pumped = pump(source, &mut out, |piece, damaged| link.push(piece, damaged));
    pumped.and_then(|()| Ok(link.finish(&mut end)?)).map_err(|failure| match failure {
        Failure::Data(_) => Failure::input(
            "the input is not a stream from `protect`; to damage any bytes, add --rate P or --every BYTES",
        ),
        other => other,
    })?;
    out.write_all(&end)?;
    out.commit()
}
