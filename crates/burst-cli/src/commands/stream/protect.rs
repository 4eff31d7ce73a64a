//! `protect`.

use super::optimal::{MAX_OPTIMAL_LENGTH, optimal_block_code};
use super::pump::pump;
use crate::args::{CodeArgs, CodeName, EncoderName, Protect};
use crate::choice::Choice;
use crate::failure::Failure;
use crate::files::{Source, Target};
use burst_codes::CodeSpec;
use burst_stream::{BlockCode, Encoder, Protection, StreamError};
use std::io::Write;

/// A setting that cannot be used is the user's mistake, and no fault of any data.
fn refusal(error: StreamError) -> Failure {
    match error {
        StreamError::Code(cause) => cause.into(),
        other => Failure::input(other),
    }
}

fn block_code(args: &CodeArgs) -> Result<BlockCode, Failure> {
    let mut code = args.clone();
    if code.spec.is_none() {
        let name = *code.code.get_or_insert(CodeName::AtMost);
        if !matches!(
            name,
            CodeName::Vt | CodeName::Levenshtein | CodeName::C21 | CodeName::NonConsecutive
        ) {
            code.burst.get_or_insert(8);
        }
    }
    let is_slow = code.code == Some(CodeName::CrcCertified) || code.encoder == EncoderName::Optimal;
    let choice = Choice::or_length(
        &code,
        Some(if is_slow { MAX_OPTIMAL_LENGTH } else { BlockCode::STANDARD_LENGTH }),
    )?;
    let code = match choice.encoder {
        EncoderName::Fast => BlockCode::from_spec(&CodeSpec::new(choice.length, choice.spec)?),
        EncoderName::Optimal => optimal_block_code(
            &serde_json::to_string(&choice.spec).map_err(Failure::input)?,
            choice.length,
        ),
    };
    code.map_err(refusal)
}

fn encoder(args: &Protect) -> Result<Encoder, Failure> {
    let Some(overhead) = args.overhead else {
        return Ok(Encoder::new(block_code(&args.code)?, args.bit_order.into()));
    };
    let protection = Protection::new(overhead).with_bit_order(args.bit_order.into());
    let burst = args.code.burst;
    let protection = match args.code {
        CodeArgs { code: Some(_), .. } | CodeArgs { spec: Some(_), .. } => {
            protection.with_code(block_code(&args.code)?)
        }
        _ if args.code != (CodeArgs { burst, ..CodeArgs::default() }) => {
            return Err(Failure::input(
                "--overhead picks the blocks by itself, and takes only -b; to choose them, name a code with --code or --spec",
            ));
        }
        _ => burst.into_iter().fold(protection, Protection::with_burst),
    };
    Encoder::with_protection(protection).map_err(refusal)
}

pub fn run(args: &Protect) -> Result<(), Failure> {
    let mut encoder = encoder(args)?;
    let source = Source::open(args.file.as_deref())?;
    let (mut out, mut end) = (Target::for_stream(args.output.as_deref(), &source)?, Vec::new());
    pump(source, &mut out, |piece, stream| encoder.push(piece, stream))?;
    encoder.finish(&mut end)?;
    out.write_all(&end)?;
    out.commit()
}
