//! `simulate` on a channel of independent errors.

use super::check::{print_part, with_remedy};
use super::random_channel;
use crate::args::{CodeArgs, Format, Simulate, Verify};
use crate::failure::{Failure, say};
use crate::output::{Plot, Record};
use crate::progress::in_lab;
use burst_codes::{Codec, SearchSettings};
use burst_lab::{Lab, Sweep, SweepPoint, Until};
use serde_json::json;

/// A sweep's point stops at this many failures, unless it is set.
const USUAL_FAILURES: u64 = 100;

pub fn run(args: &Simulate) -> Result<(), Failure> {
    let Verify { shard, described, .. } = &args.subject;
    let CodeArgs { length, message_len, alphabet, .. } = described.code;
    let rivals = args.versus.iter().map(|spec| CodeArgs {
        spec: Some(spec.clone()),
        length,
        message_len,
        alphabet,
        ..CodeArgs::default()
    });
    let (alphabet, random) = (super::alphabet(alphabet), &args.random);
    let (mut codes, mut first_bits) = (Vec::new(), None);
    for flags in [described.code.clone()].into_iter().chain(rivals) {
        let request = args.subject.admit(flags.request()?.or_bits(first_bits));
        let code = flags.code_of(&request)?;
        if code.channel().symbol_bits() > alphabet.symbol_bits() {
            say(format_args!(
                "warning: {request} corrects whole symbols of {} bits, but the channel strikes smaller ones; --alphabet sets the channel's symbols",
                code.channel().symbol_bits()
            ));
        }
        first_bits.get_or_insert(code.length());
        codes.push((request.label(), code));
    }
    let legends: Vec<String> =
        codes.iter().map(|(label, code)| format!("{label}, k = {}", code.message_len())).collect();
    let listed: Vec<(&str, &dyn Codec)> = legends
        .iter()
        .zip(&codes)
        .map(|(legend, (_, code))| (legend.as_str(), code as &dyn Codec))
        .collect();
    let swept = random.swept()?;
    let mut counts: Vec<usize> = args.reads.iter().cloned().flatten().collect();
    if counts.is_empty() && args.search.is_given() {
        counts.push(1);
    }
    let settings = args.search.over(SearchSettings::new().with_doubt(1.0)?)?;
    let with_reads = |lab: &Lab| {
        if counts.is_empty() {
            lab.clone()
        } else {
            lab.clone().with_reads(&counts).with_search(settings)
        }
    };
    let failures =
        args.failures.or((swept.is_some() || counts.len() > 1).then_some(USUAL_FAILURES));
    let until = Until::trials(args.trials).or_failures(failures.unwrap_or(u64::MAX));
    let rates = swept.unwrap_or_else(|| vec![random.at(0.0).iter().sum()]);
    let mut points = Vec::new();
    for (label, code) in &codes {
        for reads in (0..counts.len().max(1)).map(|index| counts.get(index)) {
            points.extend(rates.iter().map(|&rate| {
                let [deletion, insertion, substitution] = random.at(rate);
                let point = Record::default().with_all(json!({
                    "code": label, "n": code.length() / alphabet.symbol_bits(), "k": code.message_len(),
                    "deletion": deletion, "insertion": insertion, "substitution": substitution,
                }));
                reads.into_iter().fold(point, |point, reads| point.with("reads", reads))
            }));
        }
    }
    let heading = Record::default().with("seed", args.seed).with("rows", points);
    let channel = |rate| random_channel(random, rate, alphabet);
    if let Some(shard) = *shard {
        return print_part(
            heading,
            in_lab(|lab| {
                with_reads(lab).sweep_part(&listed, &rates, channel, until, args.seed, shard)
            })
            .map_err(with_remedy)?,
        );
    }
    let plot = Plot::open(args.plot.as_deref())?;
    print_sweep(
        heading,
        &in_lab(|lab| with_reads(lab).sweep(&listed, &rates, channel, until, args.seed))
            .map_err(with_remedy)?,
        plot,
        described.format,
    )
}

/// `heading` has a row for each point, which gets the outcomes added.
pub(super) fn print_sweep(
    heading: Record,
    sweep: &Sweep,
    plot: Plot,
    format: Format,
) -> Result<(), Failure> {
    plot.draw(|| sweep.to_svg())?;
    let row = |(index, point): (usize, &SweepPoint)| {
        let (found, failed) = (point.simulation(), point.simulation().failed());
        Record::default().with_all(&heading.get("rows")[index]).with_all(json!({
            "trials": found.trials(), "failed": failed.count(), "miscorrected": found.miscorrected().count(),
            "rate": failed.rate(), "low": failed.interval().start(), "high": failed.interval().end(),
        }))
    };
    let rows: Vec<Record> = sweep.points().iter().enumerate().map(row).collect();
    heading.with("rows", rows).print_with(
        format,
        "A word has failed if its message did not come back. low to high is the 95% interval of that rate.",
    )
}
