//! `info`.

use super::describe;
use crate::args::Described;
use crate::failure::Failure;
use crate::output::Record;
use crate::request::with_length;
use burst_codes::{Build, Certified, Codec, Crc, Dyn, Family, Params, Spec};
use burst_lab::Request;
use burst_lab::bounds::redundancy_bound;

pub fn info(args: &Described) -> Result<(), Failure> {
    let request = args.code.request()?;
    let code = args.code.code_of(&request)?;
    let record = with_length(Record::default(), &request)?
        .with("k", code.message_len())
        .with("encoder_redundancy", Request::spent_by(&code))
        .with("lower_bound", redundancy_bound(code.length(), code.channel()))
        .with("corrects", describe(code.channel(), request.alphabet()))
        .with("type", request.to_string())
        .with("spec", request.spec().and_then(|spec| ron::to_string(&spec).ok()))
        .with("layout", code.layout())
        .with("moduli", Some(code.family().moduli()).filter(|moduli| !moduli.is_empty()));
    let Some(list) = request.list() else {
        return with_crc_figures(record, &request)?.print(args.format);
    };
    let footer = "`burst verify` tells whether the list does correct that.";
    record.with("size", list.words().len().to_string()).print_with(args.format, footer)
}

/// Adds the polynomial and the stated chance of failure, if the code is a CRC code.
pub fn with_crc_figures(record: Record, request: &Request) -> Result<Record, Failure> {
    let length = request.bits()?;
    let Some(spec) = request.spec() else { return Ok(record) };
    // The code has been built by now, so nothing is left to check.
    let (code, params) = spec.innermost(length, &Params::new().unchecked())?;
    let modelled = |model, b| params.clone().with_model(model).with_burst(b);
    let with_polynomial = |record: Record, crc: &Crc| {
        record.with("degree", crc.degree()).with("polynomial", format!("{:#x}", crc.polynomial()))
    };
    match *code {
        Spec::Crc { model, b } => {
            let crc = Crc::<Dyn>::build(length, &modelled(model, b))?;
            Ok(with_polynomial(record, &crc).with("stated_ambiguity", crc.ambiguity()))
        }
        Spec::CrcReplacing(more, fewer) => {
            let crc = Crc::replacing(length, &params, more, fewer)?;
            Ok(with_polynomial(record, &crc).with("stated_ambiguity", crc.ambiguity()))
        }
        Spec::Certified { model, b } => {
            let certified = Certified::<Dyn>::build(length, &modelled(model, b))?;
            let record = with_polynomial(record, certified.crc());
            // The matching encoder has no seed, so the figures for seeds do not hold for it.
            if spec.any_part(&|part| matches!(part, Spec::Matched(_))) {
                return Ok(record);
            }
            Ok(record
                .with("seed_bits", certified.seed_bits())
                .with("stated_refusal", certified.refusal_probability()))
        }
        _ => Ok(record),
    }
}
