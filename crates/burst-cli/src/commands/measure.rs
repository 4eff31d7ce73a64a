//! `count`, `tune` and `compare`.

use super::alphabet;
use crate::args::{Compare, Described, ModelName};
use crate::failure::Failure;
use crate::output::{Plot, Record};
use crate::progress::in_lab;
use crate::request::{in_alphabet, of_spec, settings, with_length};
use burst_codes::{Alphabet, Model, Params};
use burst_lab::{Entry, Measurement, Request};
use clap::ValueEnum;
use serde_json::Value;

/// The footer that tells the three figures of a code apart.
fn three_figures(alphabet: Alphabet) -> String {
    let spent = if matches!(alphabet, Alphabet::Numbers(_)) { "n log q - k" } else { "n - k" };
    format!(
        "In bits. formula: as the paper prints it. redundancy: of the best coset, by the method \
         shown.\nencoder redundancy: {spent}, what the encoder spends."
    )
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
        .print_with(args.format, &three_figures(request.alphabet()))
}

pub fn count(args: &Described) -> Result<(), Failure> {
    let request = args.code.request()?;
    let family = request.family()?;
    let measured = in_lab(|lab| lab.measure(&family))?;
    print_measured(Record::default(), &request, &measured, args)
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
    let symbols = request.alphabet().size().symbols_in(bits);
    let tuned = request.with_settings(settings);
    let record = Record::default().with("run", tuning.run_limit());
    // With -k, the tuned limit may need another length, or have no fast encoder at any.
    match tuned.bits() {
        Ok(own) if own != bits => {
            let family = tuned.family()?;
            let measured = in_lab(|lab| lab.measure(&family))?;
            print_measured(record, &tuned, &measured, args)
        }
        Ok(_) => print_measured(record, &tuned, tuning.measurement(), args),
        Err(_) => print_measured(record, &tuned.with_length(symbols), tuning.measurement(), args),
    }
}

pub fn compare(args: &Compare) -> Result<(), Failure> {
    let names = args.model.as_ref().map_or(ModelName::value_variants(), std::slice::from_ref);
    let models: Vec<Model> = names.iter().map(|&name| name.into()).collect();
    let alphabet = alphabet(args.alphabet);
    let count = args.count.unwrap_or(1);
    let mut others = Vec::new();
    for argument in &args.spec {
        let request = of_spec(argument)?;
        let name = request.spec().and_then(|spec| ron::to_string(&spec).ok()).unwrap_or_default();
        let request = in_alphabet(request.with_burst_count(count), Some(alphabet))?;
        others.push(Entry::request(&name, request));
    }
    let plot = Plot::open(args.plot.as_deref())?;
    let lengths: Vec<usize> = args.lengths.iter().flat_map(|lengths| lengths.0.clone()).collect();
    let comparison =
        in_lab(|lab| lab.compare_all(alphabet, &lengths, (&models, args.burst, count), others))?;
    plot.draw(|| comparison.to_svg())?;
    let mut rows = serde_json::to_value(comparison).map_err(Failure::input)?;
    if args.format.is_table() {
        move_notes_last(&mut rows);
    }
    let footer = format!(
        "{} matched redundancy: the same with --encoder matched.\nbest bound: the least redundancy of any code for that row's channel.",
        three_figures(alphabet)
    );
    Record::default().with("rows", rows).print_with(args.format, &footer)
}

/// A note can be long, so a table has it in the last column.
fn move_notes_last(rows: &mut Value) {
    for row in rows.as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut) {
        let note = row.shift_remove_entry("note");
        row.extend(note);
    }
}
