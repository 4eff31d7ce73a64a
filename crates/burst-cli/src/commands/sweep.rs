//! `simulate` on a channel of independent errors.

use super::random_channel;
use crate::args::{CodeArgs, Simulate, Verify};
use crate::choice::Choice;
use crate::failure::Failure;
use crate::files::target::Target;
use crate::output::Record;
use crate::progress::in_lab;
use burst_codes::Codec;
use burst_lab::{SweepPoint, Until};
use serde_json::json;
use std::io::Write;

/// A sweep's point stops at this many failures, unless it is set.
const USUAL_FAILURES: usize = 100;

pub fn run(args: &Simulate) -> Result<(), Failure> {
    let Verify { unchecked, described } = &args.subject;
    let first = Choice::new(&described.code)?;
    let (alphabet, random) = (first.alphabet, &args.random);
    let rival = |spec: &String| {
        let CodeArgs { length, message_len, alphabet, .. } = described.code;
        Choice::or_length(
            &CodeArgs {
                spec: Some(spec.clone()),
                length,
                message_len,
                alphabet,
                ..CodeArgs::default()
            },
            Some(first.length),
        )
    };
    let rivals = args.versus.iter().map(rival).collect::<Result<Vec<_>, _>>()?;
    let named = |choice: Choice| {
        let choice = choice.unchecked_if(*unchecked);
        choice.code().map(|code| (choice.label(), code))
    };
    let codes = [first].into_iter().chain(rivals).map(named).collect::<Result<Vec<_>, _>>()?;
    let legends: Vec<String> =
        codes.iter().map(|(label, code)| format!("{label}, k = {}", code.message_len())).collect();
    let listed: Vec<(&str, &dyn Codec)> = legends
        .iter()
        .zip(&codes)
        .map(|(legend, (_, code))| (legend.as_str(), code as &dyn Codec))
        .collect();
    let swept = random.swept()?;
    let failures = args.failures.or(swept.as_ref().map(|_| USUAL_FAILURES));
    let until = Until::trials(args.trials as u64)
        .or_failures(failures.map_or(u64::MAX, |count| count as u64));
    let rates = swept.unwrap_or_else(|| vec![random.at(0.0).iter().sum()]);
    let plot = args.plot.as_deref().map(|path| Target::open(Some(path))).transpose()?;
    let sweep = in_lab(|lab| {
        lab.sweep(&listed, &rates, |rate| random_channel(random, rate, alphabet), until, args.seed)
    })?;
    if let Some(mut plot) = plot {
        plot.write_all(sweep.to_svg()?.as_bytes())?;
        plot.commit()?;
    }
    let row = |(index, point): (usize, &SweepPoint)| {
        let ((label, code), found) = (&codes[index / rates.len()], point.simulation());
        let ([deletion, insertion, substitution], failed) =
            (random.at(point.rate()), found.failed());
        json!({
            "code": label, "n": code.length() / alphabet.symbol_bits(), "k": code.message_len(),
            "deletion": deletion, "insertion": insertion, "substitution": substitution,
            "trials": found.trials(), "failed": failed.count(), "miscorrected": found.miscorrected().count(),
            "rate": failed.rate(), "low": failed.interval().start(), "high": failed.interval().end(),
        })
    };
    Record::default().with("seed", args.seed).with("rows", sweep.points().iter().enumerate().map(row).collect::<Vec<_>>()).print_with(
        described.format,
        "A word has failed if its message did not come back. low to high is the 95% interval of that rate.",
    )
}
