//! `simulate` on a channel of independent errors.

use super::check::{print_part, with_remedy};
use super::random_channel;
use crate::args::{CodeArgs, Format, Simulate, Verify};
use crate::failure::{Failure, say};
use crate::output::{Plot, Record};
use crate::progress::in_lab;
use burst_codes::{Alphabet, Codec, SearchSettings};
use burst_lab::{Lab, Sweep, SweepPoint, Until};

/// A sweep's point stops at this many failures, unless it is set.
const USUAL_FAILURES: u64 = 100;

/// One of the codes that a sweep compares.
struct SweptCode {
    label: String,
    /// Its name in a plot, which shows its message length too.
    legend: String,
    code: Box<dyn Codec>,
}

pub fn run(args: &Simulate) -> Result<(), Failure> {
    let Verify { shard, described, .. } = &args.subject;
    let (codes, alphabet) = swept_codes(args)?;
    let listed: Vec<(&str, &dyn Codec)> =
        codes.iter().map(|swept| (swept.legend.as_str(), &*swept.code)).collect();

    let swept_rates = args.random.swept()?;
    let mut counts: Vec<usize> = args.reads.iter().cloned().flatten().collect();
    // Settings for the search ask for decoding by probability, even of a single read.
    if counts.is_empty() && args.search.is_given() {
        counts.push(1);
    }
    let settings = args.search.over(SearchSettings::new().with_doubt(1.0)?)?;
    let with_reads = |lab: &Lab| {
        if counts.is_empty() {
            return lab.clone();
        }
        lab.clone().with_reads(&counts).with_search(settings)
    };
    let is_sweep = swept_rates.is_some() || counts.len() > 1;
    let usual_failures = if is_sweep { USUAL_FAILURES } else { u64::MAX };
    let until = Until::trials(args.trials).or_failures(args.failures.unwrap_or(usual_failures));
    // Without a list of rates there is one point, which stands at the sum of the three rates.
    let rates = swept_rates.unwrap_or_else(|| vec![args.random.at(0.0).iter().sum()]);

    let mut rows = Vec::new();
    for code in &codes {
        rows.extend(rows_of(code, &counts, &rates, args, alphabet));
    }
    let heading = Record::default().with("seed", args.seed).with("rows", rows);
    let channel = |rate| random_channel(&args.random, rate, alphabet);
    if let Some(shard) = *shard {
        let part = in_lab(|lab| {
            with_reads(lab).sweep_part(&listed, &rates, channel, until, args.seed, shard)
        });
        return print_part(heading, part.map_err(with_remedy)?);
    }
    let plot = Plot::open(args.plot.as_deref())?;
    let sweep = in_lab(|lab| with_reads(lab).sweep(&listed, &rates, channel, until, args.seed));
    print_sweep(heading, &sweep.map_err(with_remedy)?, plot, described.format)
}

/// The code that the flags describe, and then those of `--versus`, with their alphabet.
fn swept_codes(args: &Simulate) -> Result<(Vec<SweptCode>, Alphabet), Failure> {
    let first = &args.subject.described.code;
    let first_request = first.request()?;
    let alphabet = first_request.alphabet();
    let rivals = args.versus.iter().map(|spec| CodeArgs {
        spec: Some(spec.clone()),
        length: first.length,
        message_len: first.message_len,
        alphabet: Some(alphabet),
        ..CodeArgs::default()
    });
    let mut codes: Vec<SweptCode> = Vec::new();
    let rivals = rivals.map(|flags| (flags.request(), flags));
    for (request, flags) in [(Ok(first_request), first.clone())].into_iter().chain(rivals) {
        let first_bits = codes.first().map(|first| first.code.length());
        let request = args.subject.admit(request?.or_bits(first_bits));
        let code = flags.code_of(&request)?;
        let own_size = code.channel().alphabet_size();
        if own_size > alphabet.size() {
            say(format_args!(
                "warning: {request} corrects whole symbols of {} bits, but the channel \
                 strikes smaller ones; --alphabet sets the channel's symbols",
                own_size.stored_bits()
            ));
        }
        let label = request.label();
        let legend = format!("{label}, k = {}", code.message_len());
        codes.push(SweptCode { label, legend, code: Box::new(code) });
    }
    Ok((codes, alphabet))
}

/// What is known of a code's points before they are run, in the order in which the lab runs them.
fn rows_of(
    swept: &SweptCode,
    counts: &[usize],
    rates: &[f64],
    args: &Simulate,
    alphabet: Alphabet,
) -> Vec<Record> {
    let row_at = |rate: f64| {
        let [deletion, insertion, substitution] = args.random.at(rate);
        Record::default()
            .with("code", &swept.label)
            .with("n", alphabet.size().symbols_in(swept.code.length()))
            .with("k", swept.code.message_len())
            .with("deletion", deletion)
            .with("insertion", insertion)
            .with("substitution", substitution)
    };
    if counts.is_empty() {
        return rates.iter().map(|&rate| row_at(rate)).collect();
    }
    let mut rows = Vec::new();
    for reads in counts {
        rows.extend(rates.iter().map(|&rate| row_at(rate).with("reads", reads)));
    }
    rows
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
        let simulation = point.simulation();
        let failed = simulation.failed();
        Record::default()
            .with_all(&heading.get("rows")[index])
            .with("trials", simulation.trials())
            .with("failed", failed.count())
            .with("miscorrected", simulation.miscorrected().count())
            .with("rate", failed.rate())
            .with("low", failed.interval().start())
            .with("high", failed.interval().end())
    };
    let rows: Vec<Record> = sweep.points().iter().enumerate().map(row).collect();
    heading.with("rows", rows).print_with(
        format,
        "A word has failed if its message did not come back. low to high is the 95% interval of \
         that rate.",
    )
}
