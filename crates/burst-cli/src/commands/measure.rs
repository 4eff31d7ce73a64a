//! `bounds`, `count`, `tune` and `compare`.

use super::alphabet;
use crate::args::{Bounds, Compare, Described, Format, ModelName};
use crate::failure::Failure;
use crate::output::{Plot, Record};
use crate::progress::in_lab;
use crate::request::{of_spec, settings, with_length};
use burst_codes::{Model, Params};
use burst_lab::bounds::Summary;
use burst_lab::{Entry, Measurement, Request};
use clap::ValueEnum;

const THREE_FIGURES: &str = "\
In bits. formula: as the paper prints it. redundancy: of the best coset, by the method shown.
encoder redundancy: n - k, what the encoder spends.";

pub fn bounds(args: &Bounds) -> Result<(), Failure> {
    let (count, alphabet) = (args.count.unwrap_or(1), alphabet(args.alphabet));
    let footer = match (count, alphabet.symbol_bits()) {
        (1, 1) => {
            "Formulas are as the paper prints them, with m = n/b. `burst count` measures a code."
        }
        _ => {
            "In bits, for a code that corrects lost and added symbols. The paper's formulas are for one burst of bits."
        }
    };
    Record::default()
        .with_all(Summary::new(args.length, args.burst, count, alphabet)?)
        .print_with(args.format, footer)
}

/// Prints a measurement with the formula and the encoder's cost beside it.
fn print_measured(
    record: Record,
    request: &Request,
    measured: &Measurement,
    args: &Described,
) -> Result<(), Failure> {
    with_length(record.with("type", request.to_string()), request)?
        .with_all(measured)
        .with("formula", request.formula())
        .with("encoder_redundancy", request.encoder_redundancy(measured))
        .print_with(args.format, THREE_FIGURES)
}

pub fn count(args: &Described) -> Result<(), Failure> {
    let request = args.code.request()?;
    let family = request.family()?;
    print_measured(Record::default(), &request, &in_lab(|lab| lab.measure(&family))?, args)
}

pub fn tune(args: &Described) -> Result<(), Failure> {
    if args.code.run.is_some() {
        return Err(Failure::input("tune chooses the run limit, so it takes no --run"));
    }
    let request = args.code.request()?;
    let bits = request.bits()?;
    let tuning = in_lab(|lab| {
        lab.tune(bits, &Params::new(), |length, params| request.build(length, params))
    })?;
    let mut settings = settings(&args.code);
    settings.run = Some(tuning.run_limit());
    let (symbols, tuned) =
        (bits / request.alphabet().symbol_bits(), request.with_settings(settings));
    let record = Record::default().with("run", tuning.run_limit());
    // With -k, the tuned limit may need another length, or have no fast encoder at any.
    match tuned.bits() {
        Ok(own) if own != bits => {
            let family = tuned.family()?;
            print_measured(record, &tuned, &in_lab(|lab| lab.measure(&family))?, args)
        }
        Ok(_) => print_measured(record, &tuned, tuning.measurement(), args),
        Err(_) => print_measured(record, &tuned.with_length(symbols), tuning.measurement(), args),
    }
}

pub fn compare(args: &Compare) -> Result<(), Failure> {
    let names = args.model.as_ref().map_or(ModelName::value_variants(), std::slice::from_ref);
    let models: Vec<Model> = names.iter().map(|&name| name.into()).collect();
    let (alphabet, count, mut others) =
        (alphabet(args.alphabet), args.count.unwrap_or(1), Vec::new());
    for argument in &args.spec {
        let request = of_spec(argument)?;
        let name = request.spec().and_then(|spec| ron::to_string(&spec).ok()).unwrap_or_default();
        others.push(Entry::request(&name, request.with_burst_count(count).with_alphabet(alphabet)));
    }
    let plot = Plot::open(args.plot.as_deref())?;
    let lengths: Vec<usize> = args.lengths.iter().flat_map(|lengths| lengths.0.clone()).collect();
    let comparison =
        in_lab(|lab| lab.compare_all(alphabet, &lengths, (&models, args.burst, count), others))?;
    plot.draw(|| comparison.to_svg())?;
    let mut rows = serde_json::to_value(comparison).map_err(Failure::input)?;
    for row in rows.as_array_mut().into_iter().flatten() {
        // A note can be long, so a table has it last.
        if let Some(row) = row.as_object_mut().filter(|_| args.format == Format::Table) {
            let note = row.shift_remove_entry("note");
            row.extend(note);
        }
    }
    let footer = format!("{THREE_FIGURES} matched redundancy: the same with --encoder matched.");
    Record::default().with("rows", rows).print_with(args.format, &footer)
}
