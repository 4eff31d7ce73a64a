//! `protect`.

use super::feed::Event;
use super::parity_tables;
use super::pump::{pump, refuse_terminal};
use crate::args::{CodeArgs, EncoderName, Protect, WireName};
use crate::failure::{Failure, say};
use crate::files::source::Source;
use crate::files::target::Target;
use crate::interrupt;
use burst_codes::{CodeSpec, NamedCode, Parameter, Spec};
use burst_lab::OptimalBlocks;
use burst_stream::{BlockCode, Decoder, Encoder, Protection, StreamError};
use std::time::{Duration, Instant};

/// The overhead of a stream that must be of version 2, if none is given.
const DEFAULT_OVERHEAD: f64 = 0.05;

/// Live input that never pauses is passed on this often.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

/// A setting that cannot be used is the user's mistake, and no fault of any data.
fn refusal(error: StreamError) -> Failure {
    match error {
        StreamError::Code(cause) => cause.into(),
        other => Failure::input(other),
    }
}

/// Refuses the codes for alphabets of any size, whichever encoder they would get.
fn refuse_symbols(spec: &Spec) -> Result<(), Failure> {
    let is_for_symbols = |part: &Spec| {
        matches!(
            part,
            Spec::OverAlphabet(..)
                | Spec::DiffSvt
                | Spec::ExactSymbols(_)
                | Spec::ExactSymbolsCertified(_)
        )
    };
    if spec.any_part(&is_for_symbols) {
        return Err(Failure::input(
            "a stream's blocks are bits, so a code over an alphabet of symbols cannot be a \
             stream's block code; -b 32 covers 4 lost or added bytes, and `burst encode` takes \
             such a code for single words",
        ));
    }
    Ok(())
}

fn block_code(args: &CodeArgs) -> Result<BlockCode, Failure> {
    if args.message_len.is_some() {
        return Err(Failure::input("a stream's blocks take their length from -n, not from -k"));
    }
    let mut code = args.clone();
    let named = code
        .spec
        .is_none()
        .then(|| NamedCode::find(code.code.get_or_insert("at-most".into())))
        .flatten();
    if named.is_some_and(|named| {
        named.sizes().contains(&8) && !named.parameters().contains(&Parameter::Redundancy)
    }) {
        code.burst.get_or_insert(8);
    }
    let is_slow = named.is_some_and(|named| named.name() == "crc-certified")
        || code.encoder == Some(EncoderName::Optimal);
    let usual = if is_slow { OptimalBlocks::MAX_LENGTH } else { BlockCode::STANDARD_LENGTH };
    let request = code.request()?.or_bits(Some(usual));
    let spec = request.spec().ok_or_else(|| Failure::input("a stream's code must be a spec"))?;
    refuse_symbols(&spec)?;
    let length = request.bits()?;
    if code.encoder != Some(EncoderName::Optimal) {
        return BlockCode::from_spec(&CodeSpec::new(length, spec)?).map_err(refusal);
    }
    let blocks = OptimalBlocks::new(&spec)?;
    let steps = blocks.steps(length)?;
    let code = BlockCode::custom(&blocks.name(), length, move |length| blocks.code(length));
    if code.is_ok() && steps > Decoder::DEFAULT_BUDGET as f64 {
        say(format_args!(
            "warning: this code is slow to build, so `recover` will need --budget 2^{}",
            steps.log2().ceil()
        ));
    }
    code.map_err(refusal)
}

fn encoder(args: &Protect, is_to_port: bool) -> Result<Encoder, Failure> {
    let is_implied = is_to_port || args.pace.is_some() || args.live || args.wire.is_some();
    let Some(overhead) = args.overhead.or(is_implied.then_some(DEFAULT_OVERHEAD)) else {
        return Ok(Encoder::new(block_code(&args.code)?, args.bit_order.into()));
    };
    let protection = Protection::new(overhead)
        .with_bit_order(args.bit_order.into())
        .with_wire(args.wire.unwrap_or_default().into());
    let protection = if args.live { protection.live() } else { protection };
    let burst = args.code.burst;
    let protection = match args.code {
        CodeArgs { code: Some(_), .. } | CodeArgs { spec: Some(_), .. } => {
            protection.with_code(block_code(&args.code)?)
        }
        _ if args.code != (CodeArgs { burst, ..CodeArgs::default() }) => {
            return Err(Failure::input(
                "a stream with parity picks its blocks by itself, and takes only -b; to choose them, name a code with --code or --spec",
            ));
        }
        _ => burst.into_iter().fold(protection, Protection::with_burst),
    };
    Encoder::with_protection(protection).map_err(refusal)
}

pub fn run(args: &Protect) -> Result<(), Failure> {
    args.code.refuse_words("a stream's header must name its code")?;
    let source = Source::open_link(args.file.as_deref(), args.port.baud)?;
    let mut out = Target::open_link(args.output.as_deref(), &source, args.port.baud)?;
    let mut encoder = Some(encoder(args, out.port().is_some())?);
    if args.overhead.is_some() {
        parity_tables::make_ahead_for(&source);
    }
    let name = out.name.to_lowercase();
    if [".fa", ".fasta", ".fna", ".fq", ".fastq"]
        .iter()
        .any(|ending| name.trim_end_matches(".gz").ends_with(ending))
    {
        say(format_args!(
            "warning: {} will hold a stream of bytes, and no strands; `burst pool write` turns a file into DNA",
            out.name
        ));
    }
    if args.wire != Some(WireName::Text) {
        refuse_terminal(&out)?;
    }
    // A plain file has an end of its own, so a stream that stopped short of it must not pass for
    // whole.
    let is_endless = source.port().is_some() || args.live && source.size().is_none();
    if is_endless {
        let is_slow = out.port().is_some() || args.pace.is_some();
        interrupt::finish_on_signal(
            is_slow.then_some("sending all that has been read; a second Ctrl-C gives that up"),
        );
    }
    if is_endless && args.live {
        out.publish()?;
    }
    let mut flushed = Instant::now();
    pump(source, out, is_endless, args.pace, |event, stream| {
        let is_due = match (event, &mut encoder) {
            (Event::Data(chunk), Some(encoder)) => {
                encoder.push(chunk, stream).map(|()| flushed.elapsed() > LONGEST_WAIT)?
            }
            (Event::Pause, _) => true,
            (_, encoder) => return encoder.take().map_or(Ok(()), |encoder| encoder.finish(stream)),
        };
        if let Some(encoder) = encoder.as_mut().filter(|_| is_due && is_endless && args.live) {
            flushed = Instant::now();
            encoder.flush(stream)?;
        }
        Ok(())
    })
}
