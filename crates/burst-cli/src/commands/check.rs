//! `verify` and `simulate`.

use super::faults::{IN_NUMBERS, Notation, with_notation};
use super::info::with_crc_figures;
use super::{changed_bursts, describe, directed, overlap};
use crate::args::{Format, Simulate, Verify, VerifyCommand};
use crate::failure::{Failure, say};
use crate::output::Record;
use crate::progress::in_lab;
use crate::request::with_length;
use burst_codes::{BuildError, BurstChannel, Codec};
use burst_lab::{Noise, Part, Request, Simulation, Verification};
use serde::{Deserialize, Serialize};
use serde_json::json;

impl Verify {
    /// `request`, unchecked if the flag says so.
    pub(super) fn admit(&self, request: Request) -> Request {
        if self.unchecked { request.unchecked() } else { request }
    }
}

pub fn verify(command: &VerifyCommand) -> Result<(), Failure> {
    let args = &command.subject;
    if args.shard.is_some() {
        args.described.code.refuse_words("--shard deals out the cosets of a family")?;
    }
    let (request, lines) = args.described.code.request_and_lines()?;
    let request = args.admit(request);
    let family = request.family()?;
    let alphabet = request.alphabet();
    let mut heading = with_notation(with_length(Record::default(), &request)?, alphabet);
    if let Some(shard) = args.shard {
        let part = in_lab(|lab| lab.verify_part(&family, shard)).map_err(with_remedy)?;
        return print_part(heading, part);
    }
    // The overlap has the lower limits, so it goes first, and a refusal comes at once.
    let measure = || overlap::measure(&command.overlap, &family, alphabet);
    let measured = command.overlap.overlap.then(measure).transpose()?;
    let (figures, meaning) = measured.unwrap_or_default();

    let mut notation = Notation::of(&heading);
    let verified = in_lab(|lab| lab.verify(&family));
    let report = if request.list().is_some() {
        heading = heading.with("channel", describe(family.channel(), alphabet));
        notation = Notation { alphabet, lines };
        verified?
    } else {
        verified.map_err(with_remedy)?
    };
    print_verification(
        heading.with_all(figures),
        &report,
        &notation,
        &meaning,
        args.described.format,
    )
}

/// Says how to get past a limit that holds for each part.
pub(super) fn with_remedy(error: BuildError) -> Failure {
    match error {
        BuildError::TooCostly { .. } => Failure::input(format!(
            "{error}; most limits hold for each part of --shard I/N, so more parts may go further"
        )),
        other => other.into(),
    }
}

/// What `--shard` writes: all that the result says of the job, and the lab's part.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    pub(super) heading: Record,
    pub(super) part: Part,
}

pub(super) fn print_part(heading: Record, part: Part) -> Result<(), Failure> {
    Record::default().with_all(Written { heading, part }).print(Format::Json)
}

/// A table ends with any fault, and then with `remark`.
pub(super) fn print_verification(
    heading: Record,
    report: &Verification,
    notation: &Notation,
    remark: &str,
    format: Format,
) -> Result<(), Failure> {
    let finding = notation.fault_text(report);
    let fields = notation.fields(report);
    let mut record = Record::default().with_all(fields).with_all(heading.without(&[IN_NUMBERS]));
    if format != Format::Json {
        let brief = |level: &Verification| {
            json!({
                "level_alone": level.name(),
                "ok": level.is_ok(),
                "words": level.words(),
                "cosets": level.cosets(),
                "largest_coset": level.largest_coset(),
                "decoded_words": level.decoded_words(),
            })
        };
        record = record.with("levels", report.levels().iter().map(brief).collect::<Vec<_>>());
    }
    if format.is_table() {
        record = record.without(&["counterexample", "decoder_failure", "warning"]);
    }
    let footer = format!("{}\n\n{remark}", finding.unwrap_or_default());
    let printed = record.print_with(format, footer.trim());
    for part in std::iter::once(report).chain(report.levels()) {
        if let Some(warning) = part.warning() {
            say(format_args!("warning: {}: {warning}", part.name()));
        }
    }
    if report.is_ok() { printed } else { Err(Failure::Data("the code is refuted".into())) }
}

pub fn simulate(args: &Simulate) -> Result<(), Failure> {
    let Verify { shard, described, .. } = &args.subject;
    let request = args.subject.admit(described.code.request()?);
    let code = described.code.code_of(&request)?;
    let needs_rate = |subject: &str| {
        Failure::input(format!("{subject} needs an error rate, such as --deletion 0.01"))
    };
    if !code.channel().has_bursts() {
        return Err(needs_rate(&format!("{request} has no ball, so it")));
    }
    if args.search.is_given() {
        return Err(needs_rate("decoding by probability"));
    }
    let channel = simulated_channel(args, &request, code.channel())?;
    let bursts = args.bursts.unwrap_or(code.channel().most_bursts());
    let noise = Noise::new(&*channel).with_bursts(bursts).with_flips(args.flips);
    let record = with_length(Record::default().with("type", request.to_string()), &request)?
        .with("k", code.message_len())
        .with("channel", describe(&*channel, request.alphabet()))
        .with("bursts", bursts)
        .with("flips", args.flips);
    let heading = with_crc_figures(record, &request)?;
    if let Some(shard) = *shard {
        let part = in_lab(|lab| lab.simulate_part(&code, noise, args.trials, args.seed, shard));
        return print_part(heading, part.map_err(with_remedy)?);
    }
    let simulation = in_lab(|lab| lab.simulate(&code, noise, args.trials, args.seed));
    print_simulation(heading, &simulation.map_err(with_remedy)?, described.format)
}

/// The code's `own` channel, with whatever model, size and direction the flags give it.
fn simulated_channel<'a>(
    args: &Simulate,
    request: &Request,
    own: &'a dyn BurstChannel,
) -> Result<Box<dyn BurstChannel + 'a>, BuildError> {
    if args.channel.is_none() && args.size.is_none() {
        return Ok(directed(own, args.direction));
    }
    let bursts = changed_bursts(own, args.channel, args.size, request.alphabet())?;
    Ok(directed(bursts, args.direction))
}

pub(super) fn print_simulation(
    heading: Record,
    simulation: &Simulation,
    format: Format,
) -> Result<(), Failure> {
    let record = heading.with_all(simulation);
    if !format.is_table() {
        return record.print(format);
    }
    let outcomes = [
        ("corrected", simulation.corrected()),
        ("detected", simulation.detected()),
        ("ambiguous", simulation.ambiguous()),
        ("miscorrected", simulation.miscorrected()),
        ("refused", simulation.refused()),
    ];
    let rows = outcomes.map(|(name, rate)| {
        json!({
            "outcome": name,
            "count": rate.count(),
            "rate": rate.rate(),
            "low": rate.interval().start(),
            "high": rate.interval().end(),
        })
    });
    let record = record.without(&outcomes.map(|(name, _)| name)).with("outcomes", rows);
    record.print_with(
        format,
        "low to high is the 95% confidence interval. Ambiguous words count as detected too.",
    )
}
